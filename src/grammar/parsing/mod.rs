//! Parsing strings, and automata in their place.

pub(super) mod all_parses;
pub(super) mod chart;
mod coarse;
pub(super) mod derivations;
mod forest;
pub(super) mod linear;
pub(super) mod recogniser;
mod rivals;
pub(super) mod tree;
pub(super) mod trie;
pub(super) mod vocabulary;
pub(super) mod witness;
