//! The format that a result gets when none is named, and what each format wants of an approximation.

use crate::best::Purpose;
use crate::format::picture::svg;
use crate::format::{Document, Format, WriteOptions};
use crate::pattern::Syntax;

impl Format {
    /// What an approximation that is written in this format will be used for, which decides the default method.
    pub(crate) fn purpose(self, syntax: Option<Syntax>) -> Purpose {
        match self {
            Self::Regex => Purpose::Pattern(syntax.unwrap_or(Syntax::Python)),
            Self::Svg | Self::Png | Self::Pdf => Purpose::Picture { most_states: svg::MAX_NODES },
            Self::Gbnf => Purpose::Generating,
            _ if self == Self::Ebnf || self.is_srgs() => Purpose::Network,
            _ => Purpose::Automaton,
        }
    }
}

impl WriteOptions {
    /// The format for a grammar's automaton if the user names none. `is_of_characters` says whether the grammar's
    /// terminals are characters.
    pub(crate) fn usual_format(&self, is_of_characters: bool) -> Format {
        // AT&T text cannot hold most grammars of characters, and those who have one want a pattern.
        let wants_att = self.symbols.is_some() || self.epsilon.is_some();
        if self.syntax.is_some() || is_of_characters && !wants_att { Format::Regex } else { Format::Att }
    }
}

impl Document {
    /// Whether the strings of this document, which was read as `format`, consist of characters.
    pub fn is_of_characters(&self, format: Format) -> bool {
        match format {
            Format::Ebnf => matches!(self, Self::Grammar(grammar) if grammar.is_text()),
            Format::Antlr => matches!(self, Self::Grammar(grammar) if grammar.segmentation().has_lexer()),
            _ => matches!(format, Format::Abnf | Format::Gbnf | Format::Regex),
        }
    }
}
