//! Containers and graph algorithms that know nothing of automata.

pub(super) mod rows;
pub(super) mod scc;
