//! Listing and drawing the pairs of strings that a transducer relates.
//!
//! The automaton is treated as a language of paths, whose symbols are the numbers of its pairs. Each path then gives
//! one input and one output.

use super::{Pair, Transducer};
use crate::automaton::{Budget, KeySet};
use crate::error::Result;
use crate::language::Regular;
use crate::symbol::{Alphabet, Label, Word};

/// An input, and one of its outputs.
pub(crate) type StringPair = (Word, Word);

/// The paths of a transducer as a language.
struct Paths {
    language: Regular,
    /// What each symbol of that language reads and writes.
    steps: hashbrown::HashMap<Label, [Option<Label>; 2]>,
}

impl Paths {
    fn of(transducer: &Transducer, budget: &Budget) -> Result<Self> {
        let mut spelt = Vec::new();
        for &pair in transducer.pairs.iter() {
            spelt.push(example_of(pair, &transducer.alphabet, budget)?);
        }

        // Paths are listed in the order of their symbols, so each pair is named by its rank, padded with zeros.
        let mut order: Vec<usize> = (0..spelt.len()).collect();
        order.sort_by_key(|&position| &spelt[position]);
        let mut symbols = vec![Label::ANY; spelt.len()];
        for (rank, position) in order.into_iter().enumerate() {
            symbols[position] = Label::plain(&format!("{rank:010}"));
        }
        let language = Regular::over(&symbols, &transducer.dfa);
        Ok(Self { language, steps: symbols.into_iter().zip(spelt).collect() })
    }

    fn pair_of(&self, path: &Word) -> StringPair {
        let side = |tape: usize| path.0.iter().filter_map(|step| self.steps[step][tape].clone()).collect();
        (side(0), side(1))
    }
}

/// One symbol that `pair` can read, and one that it can then write. `None` is ε.
fn example_of(pair: Pair, alphabet: &Alphabet, budget: &Budget) -> Result<[Option<Label>; 2]> {
    let example = |letter| alphabet.symbol_at(letter, 0);
    let input = pair.input.map(example);
    let (Some(read), Some(letter), true) = (&input, pair.output, pair.input == pair.output && !pair.is_copy) else {
        return Ok([input, pair.output.map(example)]);
    };

    // A change within one letter must write another symbol than it reads.
    let label = alphabet.label(letter);
    let written = if label.is_wildcard() {
        let finer = Alphabet::common(&[alphabet, &Alphabet::new([read.clone()])], &budget.meter())?;
        finer.example(finer.letter_of(label))
    } else {
        label.nth(1)
    };
    Ok([input, Some(written)])
}

impl Transducer {
    /// Whether some arc stands for several pairs of symbols. A list shows only one example of them.
    pub fn has_wide_pairs(&self) -> bool {
        let letters = self.pairs.iter().flat_map(|pair| [pair.input, pair.output]);
        letters.flatten().any(|letter| !self.alphabet.label(letter).is_symbol())
    }

    /// The first `most` different pairs of strings, in the order of their paths, which have at most `max_steps` arcs.
    /// Also returns whether there are more.
    pub fn first_pairs(&self, most: usize, max_steps: usize, budget: &Budget) -> Result<(Vec<StringPair>, bool)> {
        let paths = Paths::of(self, budget)?;

        // Paths that differ only in where ε stands give one pair, so more paths than pairs may be needed.
        let mut wanted = most.saturating_add(1);
        loop {
            let listing = paths.language.words(wanted, max_steps, budget)?;
            let pairs: KeySet<StringPair> = listing.words.iter().map(|path| paths.pair_of(path)).collect();
            let has_more = pairs.len() > most;
            if has_more || !listing.is_cut_short {
                return Ok((pairs.into_iter().take(most).collect(), has_more));
            }
            wanted = wanted.saturating_mul(2);
        }
    }

    /// Draws `size` pairs of strings. With `steps`, all paths of that many arcs are equally likely.
    pub fn sample_pairs(
        &self,
        size: usize,
        steps: Option<usize>,
        seed: u64,
        budget: &Budget,
    ) -> Result<Vec<StringPair>> {
        let paths = Paths::of(self, budget)?;
        Ok(paths.language.sample(size, steps, seed, budget)?.iter().map(|path| paths.pair_of(path)).collect())
    }
}
