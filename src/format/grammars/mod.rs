//! The notations of grammars. `rules` turns the options and repetitions of several of them into plain rules.

pub(super) mod abnf;
pub(super) mod antlr;
pub(super) mod bnf;
pub(crate) mod cfg;
mod escape;
pub(super) mod gbnf;
pub(super) mod jsgf;
pub(super) mod relative_weights;
mod rules;
pub(super) mod srgs;
pub(super) mod treebank;
pub(super) mod yacc;

use crate::error::Warning;
use crate::grammar::Grammar;

/// The rules for people, in the notation that suits them.
pub(crate) fn show(grammar: &Grammar) -> String {
    if grammar.is_text() { gbnf::show(grammar) } else { cfg::write(grammar).trim_end().to_owned() }
}

/// The warning for a first rule that reaches few of the others. `tops` names those that no rule uses.
fn small_start(first: &str, reached: usize, count: usize, tops: &str) -> Warning {
    let others = if tops.is_empty() { String::new() } else { format!("; no rule uses {tops}") };
    Warning::new(format!("the start is the first rule, `{first}`, which reaches only {reached} of {count} rules"))
        .hint(format!("`start=` or --start names another{others}"))
}
