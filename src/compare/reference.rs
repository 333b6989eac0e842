//! What is known of the grammar's own language, worked out once for all rows.

use num_bigint::BigUint;

use super::{Settings, attempt, count_lines, in_parallel};
use crate::automaton::{Budget, allowance};
use crate::error::Result;
use crate::grammar::{Grammar, SentencesByLength};
use crate::language::Regular;
use crate::symbol::Word;

pub(super) struct Reference<'a> {
    pub grammar: Grammar,
    pub settings: &'a Settings,
    pub is_regular: bool,
    /// The sentences of each length from 0, as far as they could be made, and their numbers.
    pub slices: Vec<Regular>,
    pub sentences: Vec<BigUint>,
    /// For each further length, sentences drawn uniformly.
    pub drawn: Vec<Vec<Word>>,
    pub grammatical: Option<usize>,
}

impl<'a> Reference<'a> {
    pub fn new<'b>(
        grammar: &Grammar,
        settings: &'a Settings,
        supersets: impl Iterator<Item = &'b Regular>,
        budget: &Budget,
    ) -> Result<Self> {
        let grammar = grammar.reduced();
        let (mut slices, mut sentences) = (Vec::new(), Vec::new());
        let mut slicer = SentencesByLength::new(&grammar);
        for length in 0..=settings.max_length {
            let counted = attempt(budget, allowance::SENTENCES_AT_LENGTH, |budget| {
                let slice = slicer.of_length(length, budget)?;
                Ok((slice.count(length, budget)?.unwrap_or_default(), slice))
            })?;
            let Some((count, slice)) = counted else { break };
            sentences.push(count);
            slices.push(slice);
        }
        drop(slicer);
        let count = |corpus: &Vec<Word>| -> Result<Option<usize>> {
            let batches: Vec<&[Word]> = corpus.chunks(16).collect();
            let parse = |lines: &&[Word], budget: &Budget| {
                count_lines(lines, budget, |line, budget| grammar.contains(line, budget))
            };
            Ok(in_parallel(&batches, budget, parse)?.into_iter().sum())
        };
        let grammatical = settings.corpus.as_ref().map(count).transpose()?.flatten();
        let is_regular = grammar.self_embedding().is_none();
        let mut reference = Self { grammar, settings, is_regular, slices, sentences, drawn: Vec::new(), grammatical };
        let supersets: Vec<&Regular> = supersets.collect();
        let uncounted: Vec<usize> = (reference.slices.len()..=settings.max_length).collect();
        reference.drawn =
            in_parallel(&uncounted, budget, |&length, budget| reference.draw(&supersets, length, budget))?;
        Ok(reference)
    }

    /// The sentences among a uniform sample of a superset are a uniform sample of the sentences.
    fn draw(&self, supersets: &[&Regular], length: usize, budget: &Budget) -> Result<Vec<Word>> {
        let mut sizes = Vec::new();
        for (index, superset) in supersets.iter().enumerate() {
            sizes.extend(
                attempt(budget, allowance::SENTENCES_AT_LENGTH, |budget| superset.count(length, budget))?
                    .flatten()
                    .map(|size| (size, index)),
            );
        }
        match sizes.into_iter().min() {
            Some((size, tightest)) if size > BigUint::ZERO => {
                Ok(self.sentences_in_sample(supersets[tightest], length, budget)?.unwrap_or_default())
            }
            _ => Ok(Vec::new()),
        }
    }

    /// Draws strings of a length that `language` has, and keeps the sentences.
    pub fn sentences_in_sample(&self, language: &Regular, length: usize, budget: &Budget) -> Result<Option<Vec<Word>>> {
        attempt(budget, allowance::SAMPLE.saturating_mul(1 + self.settings.samples as u64 / 1000), |budget| {
            let mut sentences = Vec::new();
            for word in language.sample(self.settings.samples, Some(length), self.settings.seed, budget)? {
                if self.grammar.contains(&word, budget)? {
                    sentences.push(word);
                }
            }
            Ok(sentences)
        })
    }
}
