//! Removing a terminal that stands for the end of the input, such as ANTLR's `EOF`.

use super::transduce::{Move, Rewriter};
use crate::automaton::Budget;
use crate::error::Result;
use crate::grammar::{Grammar, Terminal};
use crate::symbol::Label;

const BEFORE_END: usize = 0;
const AFTER_END: usize = 1;

struct EndOfInput<'a> {
    terminals: &'a [Label],
    name: &'a str,
}

impl Grammar {
    /// Drops the terminal `name`, and the sentences in which any other symbol follows it.
    pub fn without_end_of_input(&self, name: &str, budget: &Budget) -> Result<Self> {
        self.transduced(&mut EndOfInput { terminals: self.terminals(), name }, budget)
    }
}

impl Rewriter for EndOfInput<'_> {
    fn moves(&mut self, from: usize, terminal: Terminal) -> Result<Vec<Move>> {
        let label = &self.terminals[terminal];
        Ok(if label.as_plain() == Some(self.name) {
            vec![(AFTER_END, None)]
        } else if from == BEFORE_END {
            vec![(BEFORE_END, Some(label.clone()))]
        } else {
            Vec::new()
        })
    }

    fn is_final(&self, _: usize) -> bool {
        true
    }
}
