//! Random sentences, by random derivations.

use rand::distributions::{Distribution, WeightedIndex};

use crate::automaton::{Budget, allowance, cost};
use crate::error::{Error, Result};
use crate::grammar::analysis::lengths::Shortest;
use crate::grammar::{Grammar, Item};
use crate::language::seeded;
use crate::symbol::Word;
use rand::Rng;
use rand_chacha::ChaCha8Rng;

/// A grammar without weights chooses its rules uniformly for so many steps, and then takes the shortest way out.
const FREE_STEPS: usize = 60;
/// A weighted derivation of more steps is drawn anew; weights need not make derivations end.
const MAX_STEPS: usize = 100_000;
const MAX_ATTEMPTS: usize = 1000;

/// Likely sentences are at most so much longer than the shortest, and are given up at so many attempts for each.
const LIKELY_LENGTH: usize = 40;
const ATTEMPTS_PER_LIKELY: usize = 8;

struct Generator {
    grammar: Grammar,
    shortest: Vec<Option<Shortest>>,
    choices: Vec<Option<WeightedIndex<f64>>>,
    random: ChaCha8Rng,
}

impl Generator {
    fn new(grammar: &Grammar, seed: u64) -> Self {
        // Dropping useless rules would shift the weights of the others; a draw that meets one fails instead.
        let grammar = if grammar.is_weighted() { grammar.clone() } else { grammar.reduced() };
        let choice = |lhs| {
            let heaviest = grammar.rules_of(lhs).map(|rule| rule.weight).fold(0.0, f64::max);
            WeightedIndex::new(grammar.rules_of(lhs).map(|rule| rule.weight / heaviest)).ok()
        };
        let choices = grammar.nonterminals().map(choice).collect();
        Self { shortest: grammar.shortest_derivations(), choices, grammar, random: seeded(seed) }
    }

    fn least_length(&self) -> Option<usize> {
        self.shortest[self.grammar.start()].map(|shortest| shortest.length)
    }

    fn attempt(&mut self, max_length: usize, budget: &Budget) -> Result<Option<Word>> {
        let grammar = &self.grammar;
        let (mut symbols, mut pending, mut steps) = (Vec::new(), vec![Item::Nonterminal(grammar.start())], 0);
        while let Some(item) = pending.pop() {
            budget.spend(cost::VISIT)?;
            let lhs = match item {
                Item::Nonterminal(lhs) => lhs,
                Item::Terminal(_) if symbols.len() == max_length => return Ok(None),
                Item::Terminal(terminal) => {
                    let label = &grammar.terminals()[terminal];
                    symbols.push(
                        label.nth(label.as_class().map_or(0, |set| self.random.gen_range(0..set.size()))).example(),
                    );
                    continue;
                }
            };
            steps += 1;
            let rule = match (&self.choices[lhs], self.shortest[lhs]) {
                (_, Some(way_out)) if !grammar.is_weighted() && steps > FREE_STEPS => way_out.rule,
                (Some(choice), Some(_)) if steps <= MAX_STEPS => {
                    grammar.rule_numbers(lhs)[choice.sample(&mut self.random)] as usize
                }
                _ => return Ok(None),
            };
            pending.extend(grammar.rules()[rule].rhs.iter().rev());
        }
        Ok(Some(symbols.into_iter().collect()))
    }
}

impl Grammar {
    /// Each rule is chosen in proportion to its weight.
    pub fn sample(&self, size: usize, seed: u64, budget: &Budget) -> Result<Vec<Word>> {
        let mut generator = Generator::new(self, seed);
        if generator.least_length().is_none() {
            return Err(Error::input("the language is empty, so there is no sentence to draw"));
        }
        let draw = |_| {
            (0..MAX_ATTEMPTS).find_map(|_| generator.attempt(usize::MAX, budget).transpose()).unwrap_or_else(|| {
                Err(Error::input(format!("{MAX_ATTEMPTS} random derivations in a row did not end in a sentence"))
                    .hint("the weights favour recursion or useless rules too much; `length=` draws without them"))
            })
        };
        (0..size).map(draw).collect()
    }

    /// Up to `size` random sentences of moderate length; fewer where they are hard to find.
    pub fn likely_sentences(&self, size: usize, seed: u64, budget: &Budget) -> Result<Vec<Word>> {
        let (mut generator, mut sentences) = (Generator::new(self, seed), Vec::new());
        let Some(least) = generator.least_length() else { return Ok(sentences) };
        budget.trial(allowance::LIKELY_SENTENCES, || {
            for _ in 0..size * ATTEMPTS_PER_LIKELY {
                sentences.extend(generator.attempt(least.saturating_add(LIKELY_LENGTH), budget)?);
                if sentences.len() == size {
                    break;
                }
            }
            Ok(())
        })?;
        if sentences.is_empty() && self.is_weighted() {
            self.without_weights().likely_sentences(size, seed, budget)
        } else {
            Ok(sentences)
        }
    }
}
