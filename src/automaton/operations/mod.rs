//! What is computed from minimal automata.

pub(super) mod count;
pub(super) mod product;

mod complement;
