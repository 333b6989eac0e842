//! Terms, and the automata that they stand for.

mod anchors;
pub(super) mod compile;
pub(super) mod conditions;
pub(super) mod positions;
mod terms;

pub(super) use terms::{Shape, Term, Terms};
