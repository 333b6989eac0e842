//! Pictures of automata, grammars and trees.
//!
//! `drawing` makes a graph of nodes and edges, and `excerpt` one of a part of an automaton. `graphviz` and `svg` lay it
//! out.

pub(crate) mod drawing;
mod excerpt;
pub(super) mod graphviz;
pub(super) mod svg;
