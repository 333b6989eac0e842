//! The format that a result gets when none is named, and what each format wants of an approximation.

use super::picture::svg;
use super::{Document, Format, Style};
use crate::best::Purpose;
use crate::language::pattern::Syntax;

impl Format {
    pub(crate) fn purpose(self, style: &Style) -> Purpose {
        match self {
            Self::Regex => Purpose::Pattern(style.syntax.unwrap_or(Syntax::Python)),
            Self::Svg | Self::Png | Self::Pdf => Purpose::Picture { most_states: svg::MAX_NODES },
            _ if self == Self::Gbnf || self.is_srgs() => Purpose::Network,
            _ => Purpose::Automaton,
        }
    }
}

impl Style<'_> {
    /// For an automaton of a grammar that was read as `source`.
    pub fn usual_format(&self, source: Format) -> Format {
        // AT&T text cannot hold most grammars of characters, and those who have one want a pattern.
        let wants_att = self.att.symbols.is_some() || self.att.epsilon.is_some();
        if self.syntax.is_some() || source.is_of_characters() && !wants_att { Format::Regex } else { Format::Att }
    }
}

impl Document {
    /// For what was made of a grammar that was read as `source`.
    pub fn usual_format(&self, source: Format, style: &Style) -> Format {
        match self {
            Self::Grammar(_) if source.is_of_characters() => Format::Gbnf,
            Self::Grammar(_) => Format::Cfg,
            Self::Language(_) => style.usual_format(source),
            _ => Format::Att,
        }
    }
}
