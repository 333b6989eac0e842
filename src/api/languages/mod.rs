//! Regular languages, weighted automata and transducers, and the symbols and strings that they are made of.

pub(super) mod constraints;
pub(super) mod graph;
pub(super) mod language;
pub(super) mod strings;
pub(super) mod symbols;
pub(super) mod transducer;
pub(super) mod weighted;
