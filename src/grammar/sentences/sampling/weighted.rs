//! Random derivations from the start, in which each rule is chosen in proportion to its weight.

use rand::distributions::{Distribution, WeightedIndex};
use rand_chacha::ChaCha8Rng;

use super::base::{Next, SamplerBase};
use crate::automaton::Budget;
use crate::error::Result;
use crate::grammar::{Grammar, Item};
use crate::language::seeded;
use crate::symbol::Word;

/// A grammar without weights chooses its rules uniformly for this many steps, and then takes shortest derivations.
/// Uniform choices alone often never end. Changing the value changes what a seed gives.
const FREE_STEPS: usize = 60;
/// A weighted derivation is abandoned after this many steps, since weights need not make derivations end.
const MAX_STEPS: usize = 100_000;

/// Draws sentences from the distribution that a grammar's weights define.
pub(super) struct WeightedSampler {
    base: SamplerBase,
    /// The distribution over the rules of each nonterminal, unless it has no rule with any weight.
    choices: Vec<Option<WeightedIndex<f64>>>,
    random: ChaCha8Rng,
}

impl WeightedSampler {
    pub fn new(grammar: &Grammar, seed: u64) -> Self {
        // Dropping useless rules would shift the weights of the others, so a draw that meets one fails instead.
        let grammar = if grammar.is_weighted() { grammar.clone() } else { grammar.reduced() };
        let choice = |lhs| {
            // Dividing by the heaviest keeps the sum of the weights from overflowing.
            let heaviest = grammar.rules_of(lhs).map(|rule| rule.weight).fold(0.0, f64::max);
            WeightedIndex::new(grammar.rules_of(lhs).map(|rule| rule.weight / heaviest)).ok()
        };
        let choices = grammar.nonterminals().map(choice).collect();
        Self { base: SamplerBase::new(grammar), choices, random: seeded(seed) }
    }

    /// Gives the length of a shortest sentence, or `None` if there is no sentence.
    pub fn shortest_length(&self) -> Option<usize> {
        let start = self.base.grammar.start();
        self.base.shortest_rule(start).map(|_| self.base.shortest_length(start))
    }

    /// Draws one derivation. Gives `None` if it does not end within `max_length` symbols.
    pub fn attempt(&mut self, max_length: usize, budget: &Budget) -> Result<Option<Word>> {
        let Self { base, choices, random } = self;
        let grammar = &base.grammar;
        let mut symbols = Vec::new();
        let mut steps = 0;
        let visit = |item: Item| match item {
            Item::Terminal(_) if symbols.len() == max_length => Next::Abandon,
            Item::Terminal(terminal) => {
                symbols.push(base.symbol(terminal, random));
                Next::Pass
            }
            Item::Nonterminal(lhs) => {
                steps += 1;
                match (&choices[lhs], base.shortest_rule(lhs)) {
                    (_, Some(shortest)) if !grammar.is_weighted() && steps > FREE_STEPS => Next::Expand(shortest),
                    (Some(choice), Some(_)) if steps <= MAX_STEPS => {
                        Next::Expand(grammar.rule_numbers(lhs)[choice.sample(random)] as usize)
                    }
                    _ => Next::Abandon,
                }
            }
        };
        let has_ended = base.derive(&[Item::Nonterminal(grammar.start())], visit, budget)?;
        Ok(has_ended.then(|| symbols.into_iter().collect()))
    }
}
