//! What scores the lines of a filter when no method is named.

use std::fmt;

use super::{Model, Size, model};
use crate::automaton::Budget;
use crate::error::Result;
use crate::grammar::Grammar;

/// It prints as a note on what the scores mean.
pub(crate) enum Scoring {
    /// The usual language model, which is far quicker than parsing.
    ByModel(Box<Model>),
    /// The grammar itself, since it has no model.
    ByGrammar,
}

impl Scoring {
    pub fn recommended(grammar: &Grammar, budget: &Budget) -> Result<Self> {
        if grammar.has_wildcard() {
            return Ok(Self::ByGrammar);
        }
        Ok(Self::ByModel(model(grammar, Size::Usual, budget)?.into()))
    }
}

impl fmt::Display for Scoring {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::ByGrammar => {
                "the scores are those of the grammar itself, since a grammar with a wildcard has no model"
            }
            Self::ByModel(model) if model.is_exact => {
                "the scores are those of `model(g)`, which has exactly the grammar's probabilities"
            }
            Self::ByModel(_) => {
                "the scores are those of `model(g)`, an approximation that can score non-sentences too; `-m g` is \
                 exact, and slower"
            }
        })
    }
}
