//! Weighted languages, and the scores of strings.

use std::sync::{Arc, OnceLock};

use super::Language;
use crate::automaton::{
    Budget, Rows, Scorer, Semiring, StateId, Step, WeightedArc, WeightedNetwork, WeightedPart, cost,
};
use crate::error::{Error, Result};
use crate::id::{Id, numbered};
use crate::symbol::{Alphabet, Label, Letter, Splitter, Word};

/// A weighted language: a weighted network with its alphabet, cheap to clone.
#[derive(Clone)]
pub(crate) struct Weighted(Arc<Inner>);

struct Inner {
    alphabet: Alphabet,
    network: WeightedNetwork,
    /// The strings whose weight is not zero, computed on demand.
    support: OnceLock<Language>,
}

/// The perplexity of a corpus for each word, where the end of a line counts as one more word.
pub(crate) struct Perplexity {
    /// The natural logarithm of the perplexity.
    pub logarithm: f64,
    /// The positions of the lines that have weight 0.
    pub left_out: Vec<usize>,
}

impl Perplexity {
    /// The perplexity of `corpus`, given the logarithm of each line's weight in `scores`.
    pub fn of(corpus: &[Word], scores: &[f64]) -> Result<Self> {
        let (scored, left_out): (Vec<usize>, Vec<usize>) =
            (0..corpus.len()).partition(|&line| scores[line].is_finite());
        if scored.is_empty() {
            return Err(Error::input("no line of the corpus has a weight above 0, so there is no perplexity"));
        }
        let words: usize = scored.iter().map(|&line| corpus[line].0.len() + 1).sum();
        Ok(Self { logarithm: -scored.iter().map(|&line| scores[line]).sum::<f64>() / words as f64, left_out })
    }
}

impl Weighted {
    pub fn new(alphabet: Alphabet, network: WeightedNetwork) -> Self {
        Self(Arc::new(Inner { alphabet, network, support: OnceLock::new() }))
    }

    /// The weighted language of one automaton that calls nothing.
    pub fn flat(alphabet: Alphabet, automaton: WeightedPart) -> Self {
        let letters = alphabet.size();
        Self::new(alphabet, WeightedNetwork { letters, parts: vec![automaton] })
    }

    /// The parts of `language`, with the weight 1 everywhere.
    pub fn of(language: &Language, budget: &Budget) -> Result<Self> {
        let (alphabet, network) = language.network(budget)?;
        Ok(Self::new(
            alphabet,
            WeightedNetwork { letters: network.letters, parts: network.parts.iter().map(WeightedPart::of).collect() },
        ))
    }

    pub fn alphabet(&self) -> &Alphabet {
        &self.0.alphabet
    }

    pub fn network(&self) -> &WeightedNetwork {
        &self.0.network
    }

    pub fn reads_wildcards(&self) -> bool {
        let mut steps = self.network().parts.iter().flat_map(|part| part.arcs.items()).filter_map(|arc| arc.step);
        steps.any(|step| matches!(step, Step::Read(letter) if self.alphabet().label(letter).is_wildcard()))
    }

    /// The strings whose weight is not zero.
    pub fn support(&self, budget: &Budget) -> Result<Language> {
        if let Some(support) = self.0.support.get() {
            return Ok(support.clone());
        }
        let support = Language::compact(self.alphabet().clone(), self.network().support(budget)?);
        Ok(self.0.support.get_or_init(|| support).clone())
    }

    /// This weighted language with each symbol that `split` takes apart replaced by the sequence of its pieces.
    pub fn with_symbols_split(&self, split: Splitter, budget: &Budget) -> Result<Self> {
        let old = self.alphabet();
        let phrases: Vec<Option<Vec<Label>>> = old.labels().iter().map(split).collect();
        if phrases.iter().all(Option::is_none) {
            return Ok(self.clone());
        }
        let alphabet =
            Alphabet::common(&[old, &Alphabet::new(phrases.iter().flatten().flatten().cloned())], &budget.meter())?;
        self.over(alphabet, &phrases, budget)
    }

    /// This weighted language over the finer `alphabet`. Where `phrases` has a sequence of symbols for a present
    /// letter, each arc with that letter becomes a path that reads the sequence.
    pub fn over(&self, alphabet: Alphabet, phrases: &[Option<Vec<Label>>], budget: &Budget) -> Result<Self> {
        let old = self.alphabet();
        let network = self.network();
        let coarser = alphabet.letters_in(old, &budget.meter())?;
        let finer = Rows::group(old.size(), numbered::<Letter, _>(&coarser).map(|(fine, &coarse)| (coarse, fine)));
        let split = |part: &WeightedPart| {
            let mut arcs = Vec::new();
            let mut finals = part.finals.clone();
            for (mut source, &(mut arc)) in part.arcs.entries() {
                budget.spend(cost::VISIT)?;
                let Some(Step::Read(letter)) = arc.step else {
                    arcs.push((source, arc));
                    continue;
                };
                let Some((last, words)) = phrases.get(letter.index()).and_then(|words| words.as_ref()?.split_last())
                else {
                    arcs.extend(
                        finer[letter].iter().map(|&fine| (source, WeightedArc { step: Some(Step::Read(fine)), ..arc })),
                    );
                    continue;
                };
                let read = |word: &Label| Some(Step::Read(alphabet.letter_of(word)));
                for word in words {
                    let target = finals.len() as StateId;
                    finals.push(f64::NEG_INFINITY);
                    // The first arc has the weight, so that what summed to 1 still does.
                    arcs.push((source, WeightedArc { step: read(word), target, weight: arc.weight }));
                    source = target;
                    arc.weight = 0.0;
                }
                arc.step = read(last);
                arcs.push((source, arc));
            }
            Ok(WeightedPart::new(&arcs, finals))
        };
        let parts = network.parts.iter().map(split).collect::<Result<_>>()?;
        Ok(Self::new(alphabet.clone(), WeightedNetwork { letters: alphabet.size(), parts }))
    }

    /// The logarithm of each word's weight.
    pub fn log_scores(&self, words: &[Word], semiring: Semiring, budget: &Budget) -> Result<Vec<f64>> {
        let mut scorer = Scorer::new(self.network(), semiring);
        let score = |word: &Word| {
            let letters: Vec<Letter> = word.0.iter().map(|symbol| self.alphabet().letter_of(symbol)).collect();
            scorer.score(letters.chunks(1), budget)
        };
        words.iter().map(score).collect()
    }

    /// The weighted language in which a string has the product of its weights in this one and in `other`. That holds
    /// both for the best path and for the sum over all paths.
    pub fn times(&self, other: &Self, budget: &Budget) -> Result<Self> {
        let alphabet = Alphabet::common(&[self.alphabet(), other.alphabet()], &budget.meter())?;
        let left = self.over(alphabet.clone(), &[], budget)?.network().flatten(budget)?;
        let right = other.over(alphabet.clone(), &[], budget)?.network().flatten(budget)?;
        Ok(Self::flat(alphabet, left.product(&right, budget)?))
    }

    /// This weighted language without the strings that `language` lacks. The other strings keep their weights.
    pub fn restricted_to(&self, language: &Language, budget: &Budget) -> Result<Self> {
        // A network that is costly to expand is first cut down to the strings that matter here, which for a lattice are
        // few. The result must be deterministic, since a second path of a string would double its sum.
        let automaton = if language.is_costly_to_expand(budget)? {
            language.intersection(&self.support(budget)?.regular(budget)?, budget)?
        } else {
            language.regular(budget)?
        };
        self.times(&Self::of(&automaton.into(), budget)?, budget)
    }

    /// The `most` strings whose best paths are heaviest, the heaviest first, each with the logarithm of its weight. A
    /// wildcard is shown by one example.
    pub fn heaviest(&self, most: usize, budget: &Budget) -> Result<Vec<(Word, f64)>> {
        let alphabet = self.alphabet();
        let symbols_of = |letter| alphabet.label(letter).size().unwrap_or(1);
        let symbol = |(letter, position)| alphabet.symbol_at(letter, position);
        let found = self.network().flatten(budget)?.heaviest(most, symbols_of, budget)?;
        Ok(found.into_iter().map(|(symbols, weight)| (symbols.into_iter().map(symbol).collect(), weight)).collect())
    }

    /// Checks a count given for smoothing. It must not be negative, NaN, or so large that sums of it could overflow.
    pub fn check_smoothing(smoothing: f64) -> Result<f64> {
        if (0.0..1e100).contains(&smoothing) {
            Ok(smoothing)
        } else {
            Err(Error::input("expected a number of at least 0"))
        }
    }
}
