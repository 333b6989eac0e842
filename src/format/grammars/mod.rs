//! The notations of grammars. `ebnf` turns the options and repetitions of several of them into plain rules.

pub(super) mod abnf;
pub(crate) mod cfg;
mod ebnf;
pub(crate) mod gbnf;
pub(super) mod jsgf;
pub(super) mod srgs;
pub(super) mod treebank;
pub(super) mod yacc;
