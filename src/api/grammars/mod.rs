//! Grammars: their rules, transformations, parse trees, explanations, language models, ambiguity and differences.

pub(super) mod explanation;
pub(super) mod grammar;
pub(super) mod language_model;
pub(super) mod questions;
pub(super) mod transforms;
pub(super) mod tree;
