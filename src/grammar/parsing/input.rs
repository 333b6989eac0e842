//! What the parsers read: an automaton, of which a sentence is the simplest.

use super::trie::Node;
use crate::automaton::StateId;
use crate::grammar::Terminal;

/// An automaton over the terminals of a grammar. State 0 is the start.
pub(crate) trait Input {
    /// Calls `take` with the target and the node of each of `scans` whose terminal `state` can read.
    fn scan(&self, state: StateId, scans: &[(Terminal, Node)], take: impl FnMut(Terminal, StateId, Node));
    fn is_final(&self, state: StateId) -> bool;
}

/// The terminals that may stand at each position.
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
