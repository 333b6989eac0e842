//! The notations of grammars. `ebnf` turns the options and repetitions of several of them into plain rules.

pub(super) mod abnf;
pub(crate) mod cfg;
mod ebnf;
pub(super) mod gbnf;
pub(super) mod jsgf;
pub(super) mod srgs;
pub(super) mod treebank;
pub(super) mod yacc;

use crate::grammar::Grammar;

/// The rules for people, in the notation that suits them.
pub(crate) fn show(grammar: &Grammar) -> String {
    if grammar.is_text() { gbnf::show(grammar) } else { cfg::write(grammar).trim_end().to_owned() }
}
