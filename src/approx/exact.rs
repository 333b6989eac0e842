//! Compiling a grammar without self-embedding exactly (Nederhof 2000, section 3). The network is linear in the grammar.

use super::call::Call;
use super::driver::{self, Construction, by_construction};
use crate::automaton::{Budget, Dfa, Network};
use crate::error::{Error, Result};
use crate::grammar::Grammar;
use crate::id::Id;
use crate::language::Language;
use crate::symbol::Letter;

/// The method that approximates nothing. The driver asks it only for a self-embedding component, which is an error.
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

/// The language of `grammar`. Fails if the grammar is self-embedding.
pub(crate) fn exact(grammar: &Grammar, budget: &Budget) -> Result<Language> {
    by_construction(grammar, &Exact, false, budget)
}

/// The automaton of a grammar that a method has freed of self-embedding. The automaton's letters are the terminals.
pub(super) fn compile(grammar: &Grammar, budget: &Budget) -> Result<Dfa> {
    let letters: Vec<Letter> = Letter::all(grammar.terminals().len()).collect();
    let parts =
        driver::parts(&grammar.reduced(), false, &letters, &mut |rules, _| Exact.automaton(rules, budget), budget)?;
    Network { letters: letters.len(), parts }.expand(budget)
}
