//! The strings that one side has and the other lacks, where at least one side is a grammar. Such a difference is not
//! computed as a whole; each question is answered from the two sides.

use super::operand::{Operand, Slices};
use super::search::{Reach, Search};
use crate::automaton::{Budget, allowance};
use crate::error::{Error, Result};
use crate::grammar::Grammar;
use crate::language::{Regular, SAMPLED_LENGTHS};
use crate::symbol::Word;

/// In drawing a sample, the attempt to build the automaton of the difference gets one part in this many of the
/// allowance. The value is a round figure, and not tuned.
const SHARE_OF_AUTOMATON: u64 = 4;

/// The strings of `left` that are not in `right`.
pub(crate) struct Difference {
    pub left: Operand,
    pub right: Operand,
}

impl Difference {
    /// Whether this is a grammar minus a regular language, which is context-free again.
    pub fn has_grammar(&self) -> bool {
        matches!((&self.left, &self.right), (Operand::Sentences(_), Operand::Regular(_)))
    }

    /// A grammar for the difference. It is an error unless [`Self::has_grammar`] holds.
    pub fn grammar(&self, budget: &Budget) -> Result<Grammar> {
        let (Operand::Sentences(grammar), Operand::Regular(taken)) = (&self.left, &self.right) else {
            return Err(Error::input(
                "the result of subtracting a grammar may not be context-free, and so need not have a grammar",
            )
            .hint("`g - x` has a grammar if x is a regular language"));
        };
        grammar.within(&taken.not(), budget)
    }

    pub fn contains(&self, word: &Word, budget: &Budget) -> Result<bool> {
        Ok(self.left.contains(word, budget)? && !self.right.contains(word, budget)?)
    }

    pub fn of_length(&self, length: usize, budget: &Budget) -> Result<Regular> {
        self.of_lengths(length..=length, budget)
    }

    fn of_lengths(&self, lengths: impl Iterator<Item = usize>, budget: &Budget) -> Result<Regular> {
        let mut left = Slices::of(&self.left);
        let mut right = Slices::of(&self.right);
        let slice =
            |length: usize| left.of_length(length, budget)?.difference(&right.of_length(length, budget)?, budget);
        Regular::union(&lengths.map(slice).collect::<Result<Vec<_>>>()?, budget)
    }

    /// A shortest string. Gives `None` only if it is proved that there is none, and an error if the search is given up.
    pub fn shortest(&self, budget: &Budget) -> Result<Option<Word>> {
        if let Operand::Regular(right) = &self.right {
            return self.left.shortest_outside(right, budget);
        }
        Ok(self.first(1, usize::MAX, budget)?.0.pop())
    }

    /// Whether it can always be decided if the difference is empty.
    fn is_decidable(&self) -> bool {
        matches!(self.right, Operand::Regular(_))
    }

    /// The first `most` strings. It is an error if the search is given up with nothing found.
    pub fn first(&self, most: usize, max_length: usize, budget: &Budget) -> Result<(Vec<Word>, Reach)> {
        // The search alone could never tell that an infinite left side has no such string. So emptiness is decided
        // first where that is possible, which also gives the length to start at, and a string to fall back on.
        let mut shortest = None;
        if self.is_decidable() {
            shortest = self.shortest(budget)?;
            if shortest.is_none() {
                return Ok((Vec::new(), Reach::Complete));
            }
        }

        let lengths = shortest.as_ref().map_or(0, |word| word.0.len())..=max_length;
        let search = Search::new(&self.left, &self.right).among_lengths(lengths);
        match (search.first(most, budget.allowance(allowance::DIFFERENCE), budget)?, shortest) {
            ((words, Reach::GaveUp { .. }), Some(shortest)) if words.is_empty() => {
                let length = shortest.0.len();
                Ok((vec![shortest], Reach::OneShortest { length }))
            }
            ((words, reach @ Reach::GaveUp { .. }), None) if words.is_empty() => {
                Err(Error::limit(format!("no string was found, but there may be one: {reach}"))
                    .hint("a higher --effort searches further; `words(…, max_length=n)` asks about short strings only"))
            }
            (found, _) => Ok(found),
        }
    }

    /// Draws `size` strings, which have the given `length` if there is one.
    ///
    /// It draws from the automaton of that length, or of the first few lengths, if that can be built. Otherwise it uses
    /// rejection sampling: strings of the left side are drawn until enough of them are not in the right.
    pub fn sample(&self, size: usize, length: Option<usize>, seed: u64, budget: &Budget) -> Result<Vec<Word>> {
        let lengths = match length {
            Some(length) => length..=length,
            None => match self.shortest(budget)? {
                Some(shortest) => shortest.0.len()..=shortest.0.len() + SAMPLED_LENGTHS - 1,
                None => return Regular::empty(budget)?.sample(size, None, seed, budget),
            },
        };
        let allowance = budget.allowance(allowance::DIFFERENCE);
        if let Some(strings) =
            budget.shortcut(allowance / SHARE_OF_AUTOMATON, || self.of_lengths(lengths.clone(), budget))?
        {
            return strings.sample(size, length, seed, budget);
        }

        let mut words = Vec::new();
        let mut drawn = 0;
        let draw = || {
            let mut left = Slices::of(&self.left);
            let pool = match (&self.left, length) {
                (Operand::Sentences(_), None) => None,
                _ => Some(Regular::union(
                    &lengths.map(|length| left.of_length(length, budget)).collect::<Result<Vec<_>>>()?,
                    budget,
                )?),
            };
            while words.len() < size {
                // The batches grow with the number drawn, and each has a new seed so that it does not repeat the last.
                let count = size.max(drawn);
                let seed = seed.wrapping_add(drawn as u64);
                let batch = match (&pool, &self.left) {
                    (Some(pool), _) => pool.sample(count, length, seed, budget)?,
                    (None, Operand::Sentences(grammar)) => grammar.sample(count, seed, budget)?,
                    (None, Operand::Regular(_)) => Vec::new(),
                };
                for word in batch {
                    drawn += 1;
                    if words.len() < size && !self.right.contains(&word, budget)? {
                        words.push(word);
                    }
                }
            }
            Ok(())
        };
        budget.trial(allowance, draw)?.map(|()| words.clone()).ok_or_else(|| {
            Error::limit(format!(
                "only {} of {drawn} random strings lay in the difference when the allowance of work ran out",
                words.len()
            ))
            .hint("a higher --effort draws more; `words` lists the first strings")
        })
    }
}
