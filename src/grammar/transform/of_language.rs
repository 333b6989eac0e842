//! The right-linear grammar of an automaton.

use crate::automaton::{Budget, Step, cost};
use crate::error::{Error, Result};
use crate::grammar::{Builder, Grammar, Item, Nonterminal};
use crate::language::Language;

impl Grammar {
    /// One nonterminal for each state of each part, so a compact language stays compact.
    pub fn of_language(language: &Language, budget: &Budget) -> Result<Self> {
        let (alphabet, network) = language.network(budget)?;
        let mut builder = Builder::default();
        let mut states: Vec<Vec<Nonterminal>> = vec![Vec::new(); network.parts.len()];
        for (part, states) in network.parts.iter().zip(&mut states).rev() {
            let name = |state| if state == 0 { part.name.to_string() } else { format!("{}_{state}", part.name) };
            states.extend((0..part.dfa.states()).map(|state| builder.fresh(&name(state))));
        }
        for (part, own) in network.parts.iter().zip(&states).rev() {
            budget.reserve(100 * part.dfa.letter_arcs())?;
            for (source, step, target) in part.arcs() {
                budget.spend(cost::ALLOCATE)?;
                let first = match step {
                    Step::Call(callee) => Item::Nonterminal(states[callee as usize][0]),
                    Step::Read(letter) => match alphabet.label(letter) {
                        wildcard if wildcard.is_wildcard() => {
                            return Err(Error::input(format!("a grammar cannot hold the wildcard `{wildcard}`")));
                        }
                        symbol => builder.terminal(symbol.clone()),
                    },
                };
                let goes_on = !part.dfa.arcs(target).is_empty();
                let rhs = [first].into_iter().chain(goes_on.then_some(Item::Nonterminal(own[target as usize])));
                builder.add(own[source as usize], rhs.collect());
            }
            part.dfa.final_states().for_each(|state| builder.add(own[state as usize], Vec::new()));
        }
        Ok(builder.finish(states[network.root()][0]).reduced())
    }
}
