//! Parsing strings, and automata in their place.

pub(super) mod chart;
pub(super) mod recogniser;
pub(super) mod trie;
pub(super) mod witness;

pub(super) mod vocabulary;
