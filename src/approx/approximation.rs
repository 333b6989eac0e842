//! A language together with how it came from a grammar.

use std::sync::Arc;

use super::Side;
use crate::grammar::Grammar;
use crate::language::Language;

#[derive(Clone)]
pub(crate) struct Approximation {
    pub language: Language,
    pub origin: Arc<Origin>,
}

impl Approximation {
    /// For those who also hold languages of no known origin.
    pub fn into_parts(self) -> (Language, Option<Arc<Origin>>) {
        (self.language, Some(self.origin))
    }
}

pub(crate) struct Origin {
    pub grammar: Grammar,
    pub side: Side,
    /// Whether it is known to be the language of the grammar.
    pub is_exact: bool,
    /// The expression that `best` chose.
    pub recipe: Option<String>,
}
