//! Remembering what must come after each call (Eğecioğlu 2009, section 7).
//!
//! A superset, within `mn` of the grammar in Greibach normal form. Each nonterminal of that form is paired with the
//! symbol that follows it, and returns only to a place where that symbol does follow: O(|G|²) rules.

use super::Construction;
use super::call::Call;
use super::rtn::Rtn;
use crate::automaton::{Budget, Dfa};
use crate::error::Result;
use crate::grammar::{Grammar, Item, Nonterminal};

pub(crate) struct Lookahead;

impl Construction for Lookahead {
    fn call(&self) -> Call {
        Call::of("lookahead")
    }

    fn prepare(&self, grammar: &Grammar, _: bool, budget: &Budget) -> Result<Grammar> {
        grammar.gnf(budget)
    }

    fn automaton(&self, grammar: &Grammar, budget: &Budget) -> Result<Dfa> {
        let name = |key: &(Nonterminal, Option<Item>)| grammar.name(key.0).clone();
        let paired = grammar.derive((grammar.start(), None), budget, name, |&(lhs, follower), out| {
            for rule in grammar.rules_of(lhs) {
                let rhs = out.rewritten(&rule.rhs, |callee, at| (callee, rule.rhs.get(at + 1).copied().or(follower)));
                out.add(rhs);
            }
        })?;
        Rtn { depth: 1 }.automaton(&paired, budget)
    }
}
