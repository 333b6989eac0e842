//! The input of the parsers: an automaton, of which a single sentence is the simplest case.

use super::trie::Node;
use crate::automaton::StateId;
use crate::grammar::Terminal;

/// An automaton over the terminals of a grammar. State 0 is the start.
pub(crate) trait Input {
    /// For each entry of `scans` whose terminal can be read from `state`, calls `take` with the terminal, the state
    /// that it leads to, and the entry's node. `scans` is sorted by terminal.
    fn scan(&self, state: StateId, scans: &[(Terminal, Node)], take: impl FnMut(Terminal, StateId, Node));
    fn is_final(&self, state: StateId) -> bool;
}

/// A string as input, given by the terminals that match at each position. Its states are the positions.
pub(crate) struct Sentence<'a>(pub &'a [&'a [Terminal]]);

impl Input for Sentence<'_> {
    fn scan(&self, state: StateId, scans: &[(Terminal, Node)], mut take: impl FnMut(Terminal, StateId, Node)) {
        for terminal in self.0.get(state as usize).copied().unwrap_or_default() {
            if let Ok(at) = scans.binary_search_by_key(terminal, |scan| scan.0) {
                take(*terminal, state + 1, scans[at].1);
            }
        }
    }

    fn is_final(&self, state: StateId) -> bool {
        state as usize == self.0.len()
    }
}
