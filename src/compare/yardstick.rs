//! What is known of the grammar's own language, worked out once for all rows.

use num_bigint::BigUint;

use super::{Made, Settings, attempt, count_lines, in_parallel};
use crate::automaton::{Budget, allowance};
use crate::error::Result;
use crate::fit::Target;
use crate::grammar::{Grammar, SentencesByLength};
use crate::language::Regular;
use crate::symbol::Word;

const LIKELY: usize = 1000;

pub(super) struct Yardstick<'a> {
    pub grammar: Grammar,
    pub settings: &'a Settings,
    pub is_regular: bool,
    /// The sentences of each length from 0, as far as they could be made, and their numbers.
    pub slices: Vec<Regular>,
    pub sentences: Vec<BigUint>,
    /// For each further length, what a sample says.
    pub drawn: Vec<Drawn>,
    pub near_misses: Vec<Word>,
    /// Made-up sentences like real ones.
    pub likely: Vec<Word>,
    pub grammatical: Option<usize>,
}

/// The sentences among a uniform sample of a superset, which are a uniform sample of the sentences.
#[derive(Default)]
pub(super) struct Drawn {
    pub sentences: Vec<Word>,
    /// The strings of that length of the superset, if there was a sample.
    pub out_of: Option<BigUint>,
}

impl<'a> Yardstick<'a> {
    pub fn new(grammar: &Grammar, settings: &'a Settings, rows: &[Made], budget: &Budget) -> Result<Self> {
        let grammar = grammar.reduced();
        let counting = budget.clone();
        let missing = budget.restarted();
        let target = Target::of_grammar(&grammar, budget)?;
        let likely = attempt(budget, u64::MAX, |budget| target.likely_sentences(LIKELY, settings.seed, budget))?
            .unwrap_or_default();
        let largest = rows.iter().filter_map(Made::superset).max_by_key(|superset| superset.states());
        let (counted, near_misses) = rayon::join(
            {
                let grammar = &grammar;
                move || by_length(grammar, settings.max_length, allowance::SENTENCES_AT_LENGTH, &counting)
            },
            move || attempt(&missing, u64::MAX, |budget| target.near_misses(None, largest, settings.seed, budget)),
        );
        let (slices, sentences) = counted?.into_iter().unzip();
        let near_misses = near_misses?.unwrap_or_default();
        let count = |corpus: &Vec<Word>| -> Result<Option<usize>> {
            let batches: Vec<&[Word]> = corpus.chunks(16).collect();
            let parse = |lines: &&[Word], budget: &Budget| {
                count_lines(lines, budget, |line, budget| grammar.contains(line, budget))
            };
            Ok(in_parallel(&batches, budget, parse)?.into_iter().sum())
        };
        let grammatical = settings.corpus.as_ref().map(count).transpose()?.flatten();
        let is_regular = grammar.self_embedding().is_none();
        Self { grammar, settings, is_regular, slices, sentences, drawn: Vec::new(), near_misses, likely, grammatical }
            .with_draws(&rows.iter().filter_map(Made::superset).collect::<Vec<_>>(), budget)
    }

    /// One that measures lengths alone, against only these of the sentences.
    pub fn for_slices(&self, counted: Vec<(Regular, BigUint)>) -> Self {
        let (slices, sentences) = counted.into_iter().unzip();
        let grammar = self.grammar.clone();
        Self { grammar, slices, sentences, drawn: Vec::new(), near_misses: Vec::new(), likely: Vec::new(), ..*self }
    }

    /// Samples the lengths that were not counted.
    pub fn with_draws(self, supersets: &[&Regular], budget: &Budget) -> Result<Self> {
        let sizes = in_parallel(supersets, budget, |superset, budget| self.counts(superset, budget))?;
        let uncounted: Vec<usize> = (self.slices.len()..=self.settings.max_length).collect();
        let drawn = in_parallel(&uncounted, budget, |&length, budget| self.draw(supersets, &sizes, length, budget))?;
        Ok(Self { drawn, ..self })
    }

    /// The strings of each length, as far as they can be counted. A wildcard counts as one symbol.
    pub fn counts(&self, language: &Regular, budget: &Budget) -> Result<Vec<BigUint>> {
        let mut table = language.counts();
        let mut counts = Vec::new();
        attempt(budget, allowance::COUNT, |budget| {
            for length in 0..=self.settings.max_length {
                counts.push(table.of_length(length, budget)?.clone());
            }
            Ok(())
        })?;
        Ok(counts)
    }

    /// From the tightest superset.
    fn draw(&self, supersets: &[&Regular], sizes: &[Vec<BigUint>], length: usize, budget: &Budget) -> Result<Drawn> {
        let sizes = sizes.iter().enumerate().filter_map(|(index, sizes)| Some((sizes.get(length)?, index)));
        let Some((size, tightest)) = sizes.min().filter(|least| *least.0 > BigUint::ZERO) else {
            return Ok(Drawn::default());
        };
        let sample = self.sentences_in_sample(supersets[tightest], length, budget)?;
        Ok(sample.map_or_else(Drawn::default, |sentences| Drawn { sentences, out_of: Some(size.clone()) }))
    }

    /// Draws strings of a length that `language` has, and keeps the sentences.
    pub fn sentences_in_sample(&self, language: &Regular, length: usize, budget: &Budget) -> Result<Option<Vec<Word>>> {
        let steps = allowance::SAMPLE.saturating_mul((self.settings.samples as u64).div_ceil(1000));
        attempt(budget, steps, |budget| {
            let mut sentences = Vec::new();
            let words = language.sample(self.settings.samples, Some(length), self.settings.seed, budget)?;
            // A sample that cannot be parsed in time shows that in its first tenth.
            for tenth in words.chunks(words.len().div_ceil(10)) {
                budget.within(budget.allowance(steps) / 6, || {
                    for word in tenth {
                        if self.grammar.contains(word, budget)? {
                            sentences.push(word.clone());
                        }
                    }
                    Ok(())
                })?;
            }
            Ok(sentences)
        })
    }
}

/// The sentences of each length and their number, for as many lengths as take at most `steps` each.
pub(super) fn by_length(
    grammar: &Grammar,
    max_length: usize,
    steps: u64,
    budget: &Budget,
) -> Result<Vec<(Regular, BigUint)>> {
    let mut slicer = SentencesByLength::new(grammar, budget)?;
    let mut slices = Vec::new();
    for length in 0..=max_length {
        let counted = attempt(budget, steps, |budget| {
            let slice = slicer.of_length(length, budget)?;
            Ok(slice.count(length, budget)?.map(|count| (slice, count)))
        })?;
        let Some(counted) = counted.flatten() else { break };
        slices.push(counted);
    }
    Ok(slices)
}
