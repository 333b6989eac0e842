//! Transformations that make one grammar from another: normal forms, removing left recursion, products and unions.

pub(super) mod cnf;
pub(super) mod gnf;
pub(super) mod of_language;
pub(super) mod right_recursive;
pub(super) mod transduce;
pub(super) mod unfold;
mod union;
mod utf8;
mod word_lists;

mod disjoint;
mod end_of_input;
pub(super) mod factored;
pub(super) mod left_corner;
mod normalised;
mod operators;
