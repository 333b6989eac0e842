//! The recursive transition network that forgets all but its latest calls (Nederhof 2000, section 4.1).
//!
//! A superset. The network has O(|G|ᵈ) states before it is determinised.

use super::Construction;
use super::call::Call;
use crate::automaton::{Budget, Dfa, EPSILON, KeySet, Nfa, StateId, cost};
use crate::error::Result;
use crate::grammar::{Grammar, Item, Nonterminal};

pub(crate) struct Rtn {
    /// The history holds fewer than this many calls.
    pub depth: usize,
}

impl Construction for Rtn {
    fn call(&self) -> Call {
        Call::of("rtn").with_unless_one("d", self.depth)
    }

    fn automaton(&self, grammar: &Grammar, budget: &Budget) -> Result<Dfa> {
        let (mut nfa, exits) = network(grammar, self.depth, budget)?;
        nfa.set_final(exits[0]);
        nfa.into_dfa(budget)
    }
}

/// Builds the network, without final states. Also returns the exit state of each copy of a nonterminal, beginning with
/// that of the start symbol.
pub(super) fn network(grammar: &Grammar, depth: usize, budget: &Budget) -> Result<(Nfa, Vec<StateId>)> {
    // A copy is a nonterminal with the history of calls that led to it, latest first. A call is a rule and a position
    // in that rule.
    let mut copies: KeySet<(Nonterminal, Vec<(u32, usize)>)> = KeySet::from_iter([(grammar.start(), Vec::new())]);
    let mut nfa = Nfa::new(grammar.terminals().len());
    // The entry state of each copy. Its exit is the state with the next number.
    let mut entries = vec![0];
    nfa.add_state();
    let mut done = 0;
    while let Some((lhs, history)) = copies.get_index(done).cloned() {
        for &number in grammar.rule_numbers(lhs) {
            let rhs = &grammar.rules()[number as usize].rhs;
            let mut state = entries[done];
            for (at, &item) in rhs.iter().enumerate() {
                state = match item {
                    Item::Terminal(terminal) => {
                        let next = nfa.add_state();
                        nfa.add_arc(state, terminal, next);
                        next
                    }
                    Item::Nonterminal(callee) => {
                        let history = [(number, at)].iter().chain(&history).take(depth - 1).copied().collect();
                        let (copy, is_new) = copies.insert_full((callee, history));
                        if is_new {
                            entries.push(nfa.add_states(2));
                        }
                        nfa.add_arc(state, EPSILON, entries[copy]);
                        entries[copy] + 1
                    }
                };
            }
            nfa.add_arc(state, EPSILON, entries[done] + 1);
            budget.grow(nfa.states(), (cost::LOOKUP + 2 * history.len()) * (1 + rhs.len()))?;
        }
        done += 1;
    }
    Ok((nfa, entries.iter().map(|entry| entry + 1).collect()))
}
