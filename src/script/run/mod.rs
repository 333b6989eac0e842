//! Running statements and evaluating expressions.

pub(super) mod call;
pub(super) mod evaluate;
pub(super) mod execute;
pub(super) mod library;
pub(super) mod relations;

mod assign;
mod contexts;
mod operators;
mod steps;
mod text_doubts;
mod transducers;
