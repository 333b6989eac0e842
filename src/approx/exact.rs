//! Grammars without self-embedding, compiled as they are (Nederhof 2000, section 3). Linear in the grammar.

use super::call::Call;
use super::driver::{self, Construction, by_construction};
use crate::automaton::{Budget, Dfa, Network};
use crate::error::{Error, Result};
use crate::grammar::Grammar;
use crate::id::Id;
use crate::language::Language;
use crate::symbol::Letter;

pub(super) struct Exact;

impl Construction for Exact {
    fn call(&self) -> Call {
        Call::of("exact")
    }

    fn can_be_whole(&self) -> bool {
        false
    }

    fn automaton(&self, grammar: &Grammar, _: &Budget) -> Result<Dfa> {
        let derivation = grammar.self_embedding().unwrap_or_default();
        Err(Error::input(format!("the grammar is self-embedding: {derivation}"))
            .hint("its language may not be regular; approximate it with `best(g)`, `rtn(g)` or `ge(g)`"))
    }
}

pub(crate) fn exact(grammar: &Grammar, budget: &Budget) -> Result<Language> {
    by_construction(grammar, &Exact, false, budget)
}

/// The automaton of a grammar that a method has freed of self-embedding. Its letters are the terminals.
pub(super) fn compile(grammar: &Grammar, budget: &Budget) -> Result<Dfa> {
    let letters: Vec<Letter> = Letter::all(grammar.terminals().len()).collect();
    let parts =
        driver::parts(&grammar.reduced(), false, &letters, &mut |rules, _| Exact.automaton(rules, budget), budget)?;
    Network { letters: letters.len(), parts }.expand(budget)
}
