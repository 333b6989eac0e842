//! A language together with how it came from a grammar.

use std::sync::Arc;

use super::Side;
use crate::grammar::Grammar;
use crate::language::{Language, Member};
use crate::pattern::WrittenPattern;

/// A regular language that approximates a grammar.
#[derive(Clone)]
pub(crate) struct Approximation {
    pub language: Language,
    pub origin: Arc<Origin>,
}

impl Approximation {
    /// The language and its origin, in the form used by code that also handles languages of unknown origin.
    pub fn into_parts(self) -> (Language, Option<Arc<Origin>>) {
        (self.language, Some(self.origin))
    }
}

/// The grammar that a language approximates, and how the two are related.
pub(crate) struct Origin {
    pub grammar: Grammar,
    pub side: Side,
    /// Whether the language is known to equal that of the grammar.
    pub is_exact: bool,
    /// The script expression that builds the language, if `best` chose it.
    pub recipe: Option<String>,
    /// The pattern of the language, if `best_pattern` chose the language for it.
    pub pattern: Option<WrittenPattern>,
}

impl Origin {
    /// Whether the language is known to lie on `side` of the grammar.
    pub fn is_on(&self, side: Side) -> bool {
        self.side == side || self.is_exact
    }
}

/// A language, with its origin if it is an approximation.
#[derive(Clone)]
pub(crate) struct Traced {
    pub language: Language,
    pub origin: Option<Arc<Origin>>,
}

impl From<Traced> for Member {
    fn from(Traced { language, origin }: Traced) -> Self {
        let grammar_on = |side| Some(origin.as_ref().filter(|origin| origin.is_on(side))?.grammar.kinship());
        Self { language, superset_of: grammar_on(Side::Superset), subset_of: grammar_on(Side::Subset) }
    }
}
