//! A language together with how it came from a grammar.

use std::any::Any;
use std::sync::Arc;

use super::Side;
use crate::grammar::Grammar;
use crate::language::{Language, Making, Member};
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

impl Making for Origin {}

impl Origin {
    /// Makes an operand of `&` or `|` that remembers the `origin` of its language.
    pub fn member(language: Language, origin: Option<Arc<Self>>) -> Member {
        Member { language, origin: origin.map(|origin| origin as Arc<dyn Making>) }
    }

    /// The origin that [`Self::member`] has stored.
    pub fn of_member(member: &Member) -> Option<&Self> {
        let origin: &dyn Any = member.origin.as_deref()?;
        origin.downcast_ref()
    }
}
