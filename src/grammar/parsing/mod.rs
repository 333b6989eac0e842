//! Parsing strings, and automata in their place.
//!
//! `earley` has the rules of Earley's algorithm. Its users differ in the order in which they take the spans, and in
//! what they keep of each: `all_parses` every way, `forest` the least cost, and `witness` a shortest string.
//!
//! Two recognisers answer only yes or no, and have tables of their own for speed: `linear` for one sentence, and `chart`
//! for a large automaton. Each gives its gain at its top. `coarse` is a quick proof that needs no parser.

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
