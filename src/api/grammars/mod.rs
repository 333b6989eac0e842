//! Grammars: their rules, transformations, trees, explanations, language models, and the questions about them.

pub(super) mod explanation;
pub(super) mod grammar;
pub(super) mod language_model;
pub(super) mod questions;
pub(super) mod transforms;
pub(super) mod tree;
