//! The readers and writers of grammar files, with a module for each notation. The scanner, parser and lowering that
//! most of the readers share are in `notation`.

pub(super) mod abnf;
pub(crate) mod antlr;
pub(super) mod bnf;
pub(crate) mod cfg;

pub(super) mod gbnf;
pub(super) mod jsgf;
mod notation;
pub(super) mod relative_weights;
pub(super) mod srgs;
mod start;
pub(super) mod treebank;
pub(super) mod yacc;

use crate::grammar::Grammar;

/// The rules of a grammar as text for people: in GBNF for a grammar of characters, and otherwise in the `.cfg`
/// notation.
pub(crate) fn show(grammar: &Grammar) -> String {
    if grammar.is_text() { gbnf::show(grammar) } else { cfg::write(grammar).trim_end().to_owned() }
}
