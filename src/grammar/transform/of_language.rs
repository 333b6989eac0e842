//! The right-linear grammar of an automaton.

use crate::automaton::{Budget, Step, WeightedNetwork, cost};
use crate::error::{Error, Result};
use crate::grammar::{Builder, Grammar, Item, Nonterminal};
use crate::language::{Language, Weighted};
use crate::symbol::Label;

/// The memory that is reserved for the rule of one arc, in bytes. It is a rough estimate.
const BYTES_PER_RULE: usize = 100;

impl Grammar {
    /// The grammar of a weighted automaton, with one nonterminal for each state of each part, and without ε-cycles.
    ///
    /// Each string keeps its probability if the weights of each state sum to 1, and otherwise the weight of its best
    /// path.
    pub fn of_weighted(weighted: &Weighted, budget: &Budget) -> Result<Self> {
        let grammar = Self::of_paths(weighted, weighted.network(), budget)?;
        if grammar.is_left_recursive() {
            Self::of_paths(weighted, &weighted.network().without_epsilon_cycles(budget)?, budget)
        } else {
            Ok(grammar)
        }
    }

    /// A grammar with one derivation for each path of `network`, whose letters are those of `weighted`.
    pub fn of_paths(weighted: &Weighted, network: &WeightedNetwork, budget: &Budget) -> Result<Self> {
        let mut builder = Builder::default();
        let mut starts = Vec::new();
        for (number, part) in network.parts.iter().enumerate() {
            let states: Vec<Nonterminal> =
                (0..part.finals.len()).map(|state| builder.fresh(&format!("part{number}_{state}"))).collect();
            for (source, arc) in part.arcs.entries() {
                budget.spend(cost::SET_UP)?;
                let first = match arc.step {
                    Some(Step::Read(letter)) => Some(terminal(weighted.alphabet().label(letter), &mut builder)?),
                    Some(Step::Call(callee)) => Some(Item::Nonterminal(starts[callee as usize])),
                    None => None,
                };
                let rhs = first.into_iter().chain([Item::Nonterminal(states[arc.target as usize])]).collect();
                builder.add_weighted(states[source as usize], rhs, Some(arc.weight.exp()));
            }
            for (state, weight) in part.final_states() {
                builder.add_weighted(states[state as usize], Vec::new(), Some(weight.exp()));
            }
            starts.push(states[0]);
        }
        Ok(builder.finish_keeping_repeats(starts[starts.len() - 1]).reduced())
    }

    /// The grammar of `language`, with one nonterminal for each state of each part of its network. The network is not
    /// expanded, so a compact language gives a compact grammar.
    pub fn of_language(language: &Language, budget: &Budget) -> Result<Self> {
        let (alphabet, network) = language.network(budget)?;
        let mut builder = Builder::default();
        let mut states: Vec<Vec<Nonterminal>> = vec![Vec::new(); network.parts.len()];
        for (part, states) in network.parts.iter().zip(&mut states).rev() {
            let name = |state| if state == 0 { part.name.to_string() } else { format!("{}_{state}", part.name) };
            states.extend((0..part.dfa.states()).map(|state| builder.fresh(&name(state))));
        }
        for (part, nonterminals) in network.parts.iter().zip(&states).rev() {
            budget.reserve(BYTES_PER_RULE * part.dfa.letter_arcs())?;
            for (source, step, target) in part.arcs() {
                budget.spend(cost::ALLOCATE)?;
                let first = match step {
                    Step::Call(callee) => Item::Nonterminal(states[callee as usize][0]),
                    Step::Read(letter) => terminal(alphabet.label(letter), &mut builder)?,
                };

                // A state without arcs can only be final, so a rule that leads to it needs no nonterminal at its end.
                let goes_on = !part.dfa.arcs(target).is_empty();
                let rhs =
                    [first].into_iter().chain(goes_on.then_some(Item::Nonterminal(nonterminals[target as usize])));
                builder.add(nonterminals[source as usize], rhs.collect());
            }
            for state in part.dfa.final_states() {
                builder.add(nonterminals[state as usize], Vec::new());
            }
        }
        Ok(builder.finish(states[network.root()][0]).reduced())
    }
}

fn terminal(label: &Label, builder: &mut Builder) -> Result<Item> {
    if label.is_wildcard() {
        Err(Error::input(format!("a grammar cannot hold the wildcard `{label}`")))
    } else {
        Ok(builder.terminal(label.clone()))
    }
}
