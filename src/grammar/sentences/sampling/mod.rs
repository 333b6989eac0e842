//! Random sentences. Three samplers serve three purposes, on one `base`.
//!
//! - `weighted` derives from the start, and chooses each rule by its weight. That is the grammar's own distribution.
//! - `realistic` makes sentences like those of real files, for fitting and measuring automata.
//! - `through_rules` makes short phrases that use a given rule, for finding witnesses.

mod base;
mod names;
mod realistic;
mod through_rules;
mod weighted;

use realistic::RealisticSampler;
pub(crate) use through_rules::RuleSampler;
use weighted::WeightedSampler;

use crate::automaton::{Budget, allowance};
use crate::error::{Error, Result};
use crate::grammar::Grammar;
use crate::symbol::Word;

// These three constants are round figures, and not tuned.

/// `sample` fails once this many derivations in a row have not ended.
const MAX_ATTEMPTS: usize = 1000;
/// A short sentence has at most this many symbols more than the shortest sentence.
const SHORT_SENTENCE_EXCESS: usize = 40;
/// The search for short sentences makes at most this many attempts for each that is wanted.
const ATTEMPTS_PER_SHORT_SENTENCE: usize = 8;

fn no_sentence() -> Error {
    Error::input("the language is empty, so there is no sentence to draw")
}

impl Grammar {
    /// The rough number of symbols in the longest realistic sentences. It is the size of a small source file in tokens.
    pub const REAL_ROOM: usize = 400;

    /// Draws sentences from the start, and chooses each rule in proportion to its weight.
    pub fn sample(&self, size: usize, seed: u64, budget: &Budget) -> Result<Vec<Word>> {
        let mut sampler = WeightedSampler::new(self, seed);
        if sampler.shortest_length().is_none() {
            return Err(no_sentence());
        }
        let mut draw = || {
            for _ in 0..MAX_ATTEMPTS {
                if let Some(sentence) = sampler.attempt(usize::MAX, budget)? {
                    return Ok(sentence);
                }
            }
            Err(Error::input(format!("{MAX_ATTEMPTS} random derivations in a row did not end in a sentence")).hint(
                "the weights favour recursion or useless rules too much; with `length=`, the weights are not used",
            ))
        };
        (0..size).map(|_| draw()).collect()
    }

    /// Adds sentences like those of real files, whatever the weights. They run to about `most_room` symbols.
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
            let mut sampler = RealisticSampler::new(&grammar, seed, budget)?;
            for _ in 0..size {
                sentences.push(sampler.sentence(most_room, budget)?);
            }
        }
        Ok(())
    }

    /// Draws up to `size` sentences like real ones: by the weights if there are any, and otherwise realistically.
    pub fn likely_sentences(&self, size: usize, most_room: usize, seed: u64, budget: &Budget) -> Result<Vec<Word>> {
        let mut sentences = if self.is_weighted() { self.short_sentences(size, seed, budget)? } else { Vec::new() };
        if sentences.is_empty() {
            budget.trial(allowance::LIKELY_SENTENCES, || {
                self.add_realistic(size, most_room, seed, &mut sentences, budget)
            })?;
        }
        Ok(sentences)
    }

    /// Draws sentences that reach every construct, come in lists, nest deep, and run to hundreds of symbols.
    pub fn realistic_sample(&self, size: usize, seed: u64, budget: &Budget) -> Result<Vec<Word>> {
        let mut sentences = Vec::new();
        self.add_realistic(size, Self::REAL_ROOM, seed, &mut sentences, budget)?;
        if sentences.len() < size { Err(no_sentence()) } else { Ok(sentences) }
    }

    /// Draws up to `size` sentences of moderate length. It gives fewer where they are hard to find.
    pub fn short_sentences(&self, size: usize, seed: u64, budget: &Budget) -> Result<Vec<Word>> {
        let mut sampler = WeightedSampler::new(self, seed);
        let mut sentences = Vec::new();
        let Some(shortest) = sampler.shortest_length() else { return Ok(sentences) };
        budget.trial(allowance::LIKELY_SENTENCES, || {
            for _ in 0..size * ATTEMPTS_PER_SHORT_SENTENCE {
                sentences.extend(sampler.attempt(shortest.saturating_add(SHORT_SENTENCE_EXCESS), budget)?);
                if sentences.len() == size {
                    break;
                }
            }
            Ok(())
        })?;
        Ok(sentences)
    }
}
