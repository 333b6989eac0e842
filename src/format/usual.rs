//! The format that a result gets when none is named, and what each format wants of an approximation.

use super::picture::svg;
use super::{Document, Format, Style};
use crate::best::Purpose;
use crate::pattern::Syntax;

impl Format {
    pub(crate) fn purpose(self, style: &Style) -> Purpose {
        match self {
            Self::Regex => Purpose::Pattern(style.syntax.unwrap_or(Syntax::Python)),
            Self::Svg | Self::Png | Self::Pdf => Purpose::Picture { most_states: svg::MAX_NODES },
            _ if matches!(self, Self::Gbnf | Self::Ebnf) || self.is_srgs() => Purpose::Network,
            _ => Purpose::Automaton,
        }
    }
}

impl Style<'_> {
    /// For an automaton of a grammar that `is_of_characters` or not.
    pub fn usual_format(&self, is_of_characters: bool) -> Format {
        // AT&T text cannot hold most grammars of characters, and those who have one want a pattern.
        let wants_att = self.att.symbols.is_some() || self.att.epsilon.is_some();
        if self.syntax.is_some() || is_of_characters && !wants_att { Format::Regex } else { Format::Att }
    }
}

impl Document {
    /// Whether the symbols of what was read as `format` are characters.
    pub fn is_of_characters(&self, format: Format) -> bool {
        match format {
            Format::Ebnf => matches!(self, Self::Grammar(grammar) if grammar.is_text()),
            _ => matches!(format, Format::Abnf | Format::Gbnf | Format::Regex),
        }
    }

    /// For what was made of a grammar that `is_of_characters` or not.
    pub fn usual_format(&self, is_of_characters: bool, style: &Style) -> Format {
        match self {
            Self::Grammar(_) if is_of_characters => Format::Gbnf,
            Self::Grammar(_) => Format::Cfg,
            Self::Language(_) => style.usual_format(is_of_characters),
            _ => Format::Att,
        }
    }
}
