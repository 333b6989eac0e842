//! Comparing the strings of two values, for the built-in `diff`, the subcommand and the libraries.

use crate::automaton::Budget;
use crate::error::{Error, Result};
use crate::questions::{Diff, Term, diff_of_terms};
use crate::script::Value;

impl Value {
    /// How the strings of this grammar or language differ from those of `new`.
    pub fn diff(&self, new: &Self, budget: &Budget) -> Result<Diff> {
        for (one, other) in [(self, new), (new, self)] {
            let has_lexer = one.provenance().is_some_and(|file| file.lexer.is_some());
            if has_lexer && !one.is_text() && other.is_text() && !other.is_context_free() {
                let error = Error::input("the symbols of one side are characters, but those of the other are tokens");
                return Err(error.hint("for an approximation x of g, `inputs(lexer(g) @ x)` is over characters"));
            }
        }
        let term = |value: &Self| match value {
            Self::Grammar(_) | Self::Difference(_) => value.as_rules(budget).map(Term::Grammar),
            Self::Transducer(transducer) if transducer.as_language().is_none() => {
                Err(Error::input("`diff` compares sets of strings, and cannot take a transducer")
                    .hint("in a script, `assert read(\"old.att\") == read(\"new.att\")` compares two transducers"))
            }
            _ => value.to_traced(budget).map(Term::Language),
        };
        let are_weighted = matches!(self, Self::Weighted(_)) || matches!(new, Self::Weighted(_));
        diff_of_terms(term(self)?, term(new)?, are_weighted, budget)
    }
}
