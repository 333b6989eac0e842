//! The formats of automata.

pub(super) mod arpa;
pub(super) mod att;
pub(super) mod fsg;
pub(super) mod replace;
