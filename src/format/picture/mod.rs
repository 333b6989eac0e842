//! Pictures of automata, grammars and trees.

pub(crate) mod drawing;
mod excerpt;
pub(super) mod graphviz;
pub(super) mod svg;
