//! What can be said of a grammar by its rules alone.

pub(super) mod components;
pub(super) mod embedding;
pub(super) mod first_sets;
pub(super) mod invariants;
pub(super) mod lengths;
pub(super) mod production_graph;
pub(super) mod reduce;
pub(super) mod terminal_set;
