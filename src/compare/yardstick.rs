//! What is known of the grammar's own language, worked out once for all rows.

use num_bigint::BigUint;

use super::{Made, Settings, attempt, count_lines, in_parallel};
use crate::automaton::{Budget, allowance};
use crate::best::fit::Target;
use crate::error::Result;
use crate::grammar::{Grammar, SentencesByLength};
use crate::language::Regular;
use crate::symbol::Word;

/// The number of made-up sentences that a subset is tested on. It gives a share to within about three percentage
/// points.
const LIKELY: usize = 1000;
/// The lines of a corpus that are parsed as one parallel job. A round figure, not tuned.
const LINES_PER_BATCH: usize = 16;
/// A sample is parsed in this many parts, so that one that is too costly is given up after the first.
const SAMPLE_PARTS: usize = 10;
/// Each part may take the sample's allowance divided by this: somewhat more than its even share, since parts vary.
const PART_DIVISOR: u64 = 6;

/// The sentences, samples and near misses that every row is measured against.
pub(super) struct Yardstick<'a> {
    pub grammar: Grammar,
    pub settings: &'a Settings,
    /// Whether the grammar is free of self-embedding, and so has an exact automaton.
    pub is_regular: bool,
    /// For each length from 0, as far as they could be built, an automaton of the sentences of that length.
    pub slices: Vec<Regular>,
    /// The number of sentences in each of `slices`.
    pub sentences: Vec<BigUint>,
    /// A sample of the sentences for each length after those of `slices`.
    pub drawn: Vec<Drawn>,
    pub near_misses: Vec<Word>,
    /// Made-up sentences that resemble real ones.
    pub likely: Vec<Word>,
    /// The number of lines of the corpus that are sentences.
    pub grammatical: Option<usize>,
}

/// The sentences among a uniform sample of a superset, which are a uniform sample of the sentences.
#[derive(Default)]
pub(super) struct Drawn {
    pub sentences: Vec<Word>,
    /// The number of strings of that length in the superset that was sampled, or `None` if there is no sample.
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

        // Counting the sentences and making near misses are independent, and each has its own budget.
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
            let batches: Vec<&[Word]> = corpus.chunks(LINES_PER_BATCH).collect();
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

    /// A yardstick for precision and recall alone, with `counted` in place of the sentences of each length.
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

    /// The number of strings of each length, as far as they can be counted. A wildcard counts as one symbol.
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

    /// Samples the sentences of `length`, by rejection from the superset with the fewest strings of that length.
    /// `sizes` has the counts of each superset by length.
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
            for part in words.chunks(words.len().div_ceil(SAMPLE_PARTS)) {
                budget.within(budget.allowance(steps) / PART_DIVISOR, || {
                    for word in part {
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
