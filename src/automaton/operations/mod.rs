//! Operations on automata: products, rational operations, counting, searching and conversion to expressions.

pub(super) mod count;
pub(super) mod eliminate;
pub(super) mod lineup;
pub(super) mod product;

pub(super) mod antichains;
mod complement;
mod hide;
mod rational;
