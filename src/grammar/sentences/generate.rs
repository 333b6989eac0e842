//! Random sentences, by random derivations.

use rand::distributions::{Distribution, WeightedIndex};

use crate::automaton::{Budget, cost};
use crate::error::{Error, Result};
use crate::grammar::{Grammar, Item};
use crate::language::seeded;
use crate::symbol::Word;

/// A grammar without weights chooses its rules uniformly for so many steps, and then takes the shortest way out.
const FREE_STEPS: usize = 60;
/// A weighted derivation of more steps is drawn anew; weights need not make derivations end.
const MAX_STEPS: usize = 100_000;
const MAX_ATTEMPTS: usize = 1000;

impl Grammar {
    /// Each rule is chosen in proportion to its weight.
    pub fn sample(&self, size: usize, seed: u64, budget: &Budget) -> Result<Vec<Word>> {
        // Dropping useless rules would shift the weights of the others; a draw that meets one fails instead.
        let grammar = if self.is_weighted() { self.clone() } else { self.reduced() };
        let shortest = grammar.shortest_derivations();
        if shortest[grammar.start()].is_none() {
            return Err(Error::input("the language is empty, so there is no sentence to draw"));
        }
        let choice = |lhs| {
            let heaviest = grammar.rules_of(lhs).map(|rule| rule.weight).fold(0.0, f64::max);
            WeightedIndex::new(grammar.rules_of(lhs).map(|rule| rule.weight / heaviest)).ok()
        };
        let choices: Vec<Option<WeightedIndex<f64>>> = grammar.nonterminals().map(choice).collect();
        let attempt = |random: &mut dyn rand::RngCore| -> Result<Option<Word>> {
            let (mut word, mut pending, mut steps) = (Word::default(), vec![Item::Nonterminal(grammar.start())], 0);
            while let Some(item) = pending.pop() {
                budget.spend(cost::VISIT)?;
                let lhs = match item {
                    Item::Nonterminal(lhs) => lhs,
                    Item::Terminal(terminal) => {
                        word.0.push(grammar.terminals()[terminal].clone());
                        continue;
                    }
                };
                steps += 1;
                let rule = match (&choices[lhs], shortest[lhs]) {
                    (_, Some(way_out)) if !grammar.is_weighted() && steps > FREE_STEPS => way_out.rule,
                    (Some(choice), Some(_)) if steps <= MAX_STEPS => {
                        grammar.rule_numbers(lhs)[choice.sample(random)] as usize
                    }
                    _ => return Ok(None),
                };
                pending.extend(grammar.rules()[rule].rhs.iter().rev());
            }
            Ok(Some(word))
        };
        let mut random = seeded(seed);
        let draw = |_| {
            (0..MAX_ATTEMPTS).find_map(|_| attempt(&mut random).transpose()).unwrap_or_else(|| {
                Err(Error::input(format!("{MAX_ATTEMPTS} random derivations in a row did not end in a sentence"))
                    .hint("the weights favour recursion or useless rules too much; `length=` draws without them"))
            })
        };
        (0..size).map(draw).collect()
    }
}
