//! A superset that is exact up to a length, and accepts all longer strings of the terminals. It is useful when it is
//! intersected with another superset.

use crate::automaton::Budget;
use crate::error::Result;
use crate::grammar::{Grammar, SentencesByLength};
use crate::language::Regular;

pub(super) fn exact_to(grammar: &Grammar, max_length: usize, budget: &Budget) -> Result<Regular> {
    let grammar = grammar.reduced();
    let any = Regular::union(&grammar.used_terminals().cloned().map(Regular::label).collect::<Vec<_>>(), budget)?;
    let mut parts = vec![any.repeat(max_length.saturating_add(1), None, budget)?];
    let mut sentences = SentencesByLength::new(&grammar, budget)?;
    for length in 0..=max_length {
        parts.push(sentences.of_length(length, budget)?);
    }
    Regular::union(&parts, budget)
}
