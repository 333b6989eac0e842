//! The sentences that can be derived without self-embedding (Nederhof 2000, figure 7).
//!
//! A subset. A *spine* is a path down a derivation tree within one component. Each nonterminal is tagged with those
//! above it on its spine, so there can be exponentially many tagged nonterminals.

use super::call::Call;
use super::{Construction, Side, exact};
use crate::automaton::{Budget, Dfa};
use crate::error::Result;
use crate::grammar::{Grammar, Nonterminal};

pub(crate) struct Spine;

/// The nonterminals higher on the spine, sorted, each with whether symbols have since been generated to its left and to
/// its right.
type Above = Vec<(Nonterminal, bool, bool)>;

impl Construction for Spine {
    fn call(&self) -> Call {
        Call::of("spine")
    }

    fn side(&self) -> Side {
        Side::Subset
    }

    fn automaton(&self, grammar: &Grammar, budget: &Budget) -> Result<Dfa> {
        let name = |(nonterminal, _): &(Nonterminal, Above)| grammar.name(*nonterminal).clone();
        let tagged = grammar.derive((grammar.start(), Above::new()), budget, name, |(lhs, above), out| {
            let mut above = above.clone();

            // A nonterminal that recurs with symbols on both sides would embed itself, so that copy gets no rules.
            match above.binary_search_by_key(lhs, |higher| higher.0) {
                Ok(at) if above[at] == (*lhs, true, true) => return,
                Ok(_) => {}
                Err(at) => above.insert(at, (*lhs, false, false)),
            }
            for rule in grammar.rules_of(*lhs) {
                let rhs = out.rewritten(&rule.rhs, |below, at| {
                    let widen = |&(higher, left, right): &_| (higher, left || at > 0, right || at + 1 < rule.rhs.len());
                    (below, above.iter().map(widen).collect())
                });
                out.add(rhs);
            }
        })?;
        exact::compile(&tagged, budget)
    }
}
