//! Parsers, whose input is a string or an automaton.
//!
//! `earley` has the inference rules of Earley's algorithm. The parsers that are built on it differ in the order in
//! which they process the items, and in what they keep of each: `all_parses` keeps every derivation, `forest` the least
//! cost, and `witness` a shortest string.
//!
//! Two recognisers answer only yes or no, and have their own tables for speed: `linear` for one sentence, and `chart`
//! for a large automaton. Each says at its top how much faster it is. `coarse` is a quick proof that an automaton
//! accepts no sentence, and needs no parser.

pub(super) mod all_parses;
mod chart;
mod coarse;
pub(super) mod derivations;
mod earley;
mod forest;
pub(super) mod input;
pub(super) mod linear;
pub(super) mod phrases;
pub(super) mod recogniser;
mod rivals;
pub(super) mod tree;
pub(super) mod trie;
pub(super) mod vocabulary;
pub(super) mod witness;
