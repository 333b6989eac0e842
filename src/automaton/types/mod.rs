//! The automata themselves: how they are stored, built and read.

pub(super) mod dfa;
pub(super) mod graph;
pub(super) mod nfa;
