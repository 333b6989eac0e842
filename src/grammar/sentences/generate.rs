//! Random sentences, by random derivations.

use rand::distributions::{Distribution, WeightedIndex};

use super::realistic::Author;
use crate::automaton::{Budget, allowance, cost};
use crate::error::{Error, Result};
use crate::grammar::analysis::lengths::Shortest;
use crate::grammar::{Grammar, Item};
use crate::language::seeded;
use crate::symbol::{Label, Word};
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

/// A random symbol that matches.
pub(super) fn symbol_of(label: &Label, random: &mut impl Rng) -> Label {
    label.nth(label.as_class().map_or(0, |set| random.gen_range(0..set.size()))).example()
}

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
        let mut symbols = Vec::new();
        let mut pending = vec![Item::Nonterminal(grammar.start())];
        let mut steps = 0;
        while let Some(item) = pending.pop() {
            budget.spend(cost::VISIT)?;
            let lhs = match item {
                Item::Nonterminal(lhs) => lhs,
                Item::Terminal(_) if symbols.len() == max_length => return Ok(None),
                Item::Terminal(terminal) => {
                    symbols.push(symbol_of(&grammar.terminals()[terminal], &mut self.random));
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

fn no_sentence() -> Error {
    Error::input("the language is empty, so there is no sentence to draw")
}

impl Grammar {
    /// Each rule is chosen in proportion to its weight.
    pub fn sample(&self, size: usize, seed: u64, budget: &Budget) -> Result<Vec<Word>> {
        let mut generator = Generator::new(self, seed);
        if generator.least_length().is_none() {
            return Err(no_sentence());
        }
        let draw = |_| {
            (0..MAX_ATTEMPTS).find_map(|_| generator.attempt(usize::MAX, budget).transpose()).unwrap_or_else(|| {
                Err(Error::input(format!("{MAX_ATTEMPTS} random derivations in a row did not end in a sentence"))
                    .hint("the weights favour recursion or useless rules too much; `length=` draws without them"))
            })
        };
        (0..size).map(draw).collect()
    }

    /// Random sentences like those of real files, whatever the weights. They run to about `most_room` symbols.
    fn add_realistic(
        &self,
        size: usize,
        most_room: usize,
        seed: u64,
        sentences: &mut Vec<Word>,
        budget: &Budget,
    ) -> Result<()> {
        let grammar = self.without_weights().reduced();
        if !grammar.rules().is_empty() {
            let mut author = Author::new(&grammar, seed, budget)?;
            for _ in 0..size {
                sentences.push(author.sentence(most_room, budget)?);
            }
        }
        Ok(())
    }

    /// Up to `size` sentences like real ones: by the grammar's weights, or else as [`Self::realistic_sample`] draws them.
    pub fn likely_sentences(&self, size: usize, most_room: usize, seed: u64, budget: &Budget) -> Result<Vec<Word>> {
        let mut sentences = if self.is_weighted() { self.short_sentences(size, seed, budget)? } else { Vec::new() };
        if sentences.is_empty() {
            budget.trial(allowance::LIKELY_SENTENCES, || {
                self.add_realistic(size, most_room, seed, &mut sentences, budget)
            })?;
        }
        Ok(sentences)
    }

    /// Sentences that reach every construct, come in lists, nest deep, and run to hundreds of symbols.
    pub fn realistic_sample(&self, size: usize, seed: u64, budget: &Budget) -> Result<Vec<Word>> {
        let mut sentences = Vec::new();
        self.add_realistic(size, Self::REAL_ROOM, seed, &mut sentences, budget)?;
        if sentences.len() < size { Err(no_sentence()) } else { Ok(sentences) }
    }

    /// The symbols to which the sentences of real files run.
    pub const REAL_ROOM: usize = 400;

    /// Up to `size` random sentences of moderate length; fewer where they are hard to find.
    pub fn short_sentences(&self, size: usize, seed: u64, budget: &Budget) -> Result<Vec<Word>> {
        let mut generator = Generator::new(self, seed);
        let mut sentences = Vec::new();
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
        Ok(sentences)
    }
}
