//! The file formats of automata and of n-gram models.

pub(super) mod arpa;
pub(super) mod att;
pub(super) mod fsg;
pub(super) mod replace;
