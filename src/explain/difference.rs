//! The strings that one side has and the other lacks, where a side is a grammar. They are found length by length.

use crate::approx::exact::exact;
use crate::automaton::{Budget, WordsInOrder, allowance};
use crate::error::{Error, ErrorKind, Result};
use crate::grammar::{Grammar, SentencesByLength};
use crate::language::{Listing, Regular, SAMPLED_LENGTHS, Signed};
use crate::symbol::{Alphabet, Label, Word};
use std::ops::RangeInclusive;

#[derive(Clone)]
pub(crate) enum Strings {
    Regular(Signed),
    Sentences(Grammar),
}

pub(crate) struct Difference {
    pub left: Strings,
    pub right: Strings,
}

/// The strings of one side, a length at a time.
enum Slices<'a> {
    Regular(&'a Signed),
    Sentences(Box<SentencesByLength>),
}

impl Slices<'_> {
    fn of_length(&mut self, length: usize, budget: &Budget) -> Result<Regular> {
        match self {
            Self::Sentences(sentences) => sentences.of_length(length, budget),
            Self::Regular(signed) => {
                let all = Regular::label(Label::ANY).repeat(length, Some(length), budget)?;
                Ok(Signed::from(all).and(signed, budget)?.regular)
            }
        }
    }
}

impl Strings {
    /// The automaton in the place of a grammar, if it has one that is cheap to make.
    pub fn regular_if_cheap(self, budget: &Budget) -> Result<Self> {
        let Self::Sentences(grammar) = &self else { return Ok(self) };
        if grammar.self_embedding().is_some() {
            return Ok(self);
        }
        let automaton =
            budget.trial(budget.allowance(allowance::REFUTATION), || exact(grammar, budget)?.signed(budget))?;
        Ok(automaton.map_or(self, Self::Regular))
    }

    pub fn contains(&self, word: &Word, budget: &Budget) -> Result<bool> {
        match self {
            Self::Regular(signed) => Ok(signed.regular.contains(word) != signed.is_negated),
            Self::Sentences(grammar) => grammar.contains(word, budget),
        }
    }

    fn slices(&self) -> Slices<'_> {
        match self {
            Self::Regular(signed) => Slices::Regular(signed),
            Self::Sentences(grammar) => Slices::Sentences(Box::new(SentencesByLength::new(grammar))),
        }
    }

    /// No string is longer.
    fn longest(&self) -> usize {
        match self {
            Self::Regular(Signed { regular, is_negated: false }) if regular.dfa().is_finite() => regular.states(),
            Self::Regular(_) => usize::MAX,
            Self::Sentences(grammar) => grammar.longest_sentence(),
        }
    }

    fn alphabet(&self) -> Alphabet {
        match self {
            Self::Regular(signed) => signed.regular.alphabet().clone(),
            Self::Sentences(grammar) => Alphabet::new(grammar.terminals().iter().cloned()),
        }
    }
}

impl Difference {
    pub fn contains(&self, word: &Word, budget: &Budget) -> Result<bool> {
        Ok(self.left.contains(word, budget)? && !self.right.contains(word, budget)?)
    }

    pub fn of_length(&self, length: usize, budget: &Budget) -> Result<Regular> {
        self.of_lengths(length..=length, budget)
    }

    fn of_lengths(&self, lengths: impl Iterator<Item = usize>, budget: &Budget) -> Result<Regular> {
        let (mut left, mut right) = (self.left.slices(), self.right.slices());
        let slice =
            |length: usize| left.of_length(length, budget)?.difference(&right.of_length(length, budget)?, budget);
        Regular::union(&lengths.map(slice).collect::<Result<Vec<_>>>()?, budget)
    }

    /// `None` only with a proof that there is no string.
    pub fn shortest(&self, budget: &Budget) -> Result<Option<Word>> {
        match (&self.left, &self.right) {
            (Strings::Sentences(grammar), Strings::Regular(language))
                if grammar.is_within(language.clone(), budget)? =>
            {
                Ok(None)
            }
            (Strings::Sentences(grammar), Strings::Regular(language)) => {
                grammar.shortest_outside(language.clone(), budget)
            }
            _ => Ok(self.search(1, 0..=usize::MAX, budget)?.0.pop()),
        }
    }

    /// The first strings; and if the search was given up before it had them all, how far it looked.
    pub fn words(&self, most: usize, max_length: usize, budget: &Budget) -> Result<(Listing, Option<String>)> {
        let search = |from: usize| self.search(most.saturating_add(1), from..=max_length, budget);
        let is_decidable = matches!((&self.left, &self.right), (Strings::Sentences(_), Strings::Regular(_)));
        let found = if !is_decidable {
            search(0)?
        } else if let Some(shortest) = self.shortest(budget)? {
            match search(shortest.0.len()) {
                Err(error) if error.exhausted().is_none() && error.kind() == ErrorKind::Limit => {
                    (vec![shortest], Some("only one shortest string could be found; there may be others".to_owned()))
                }
                other => other?,
            }
        } else {
            (Vec::new(), None)
        };
        let (mut words, reach) = found;
        let is_cut_short = words.len() > most;
        words.truncate(most);
        Ok((Listing { words, is_cut_short }, reach))
    }

    /// It is an error if the search is given up with nothing found.
    fn search(
        &self,
        most: usize,
        lengths: RangeInclusive<usize>,
        budget: &Budget,
    ) -> Result<(Vec<Word>, Option<String>)> {
        let (mut left, mut right) = (self.left.slices(), Some(self.right.slices()));
        let (mut words, mut length, last) = (Vec::new(), *lengths.start(), self.left.longest().min(*lengths.end()));
        let search = || {
            while length <= last && words.len() < most {
                let candidates = left.of_length(length, budget)?;
                let lacking = match &mut right {
                    _ if candidates.is_empty() => Some(candidates.clone()),
                    Some(right) => budget.trial(budget.work_left() / 4, || {
                        candidates.difference(&right.of_length(length, budget)?, budget)
                    })?,
                    None => None,
                };
                match lacking {
                    Some(lacking) => words.extend(lacking.words(most - words.len(), length, budget)?.words),
                    None => {
                        right = None;
                        self.test_in_order(&candidates, most, &mut words, budget)?;
                    }
                }
                length += 1;
            }
            Ok(())
        };
        if budget.trial(budget.allowance(allowance::DIFFERENCE), search)?.is_some() {
            return Ok((words, None));
        }
        let reach = format!("the search looked at every string shorter than {length}, and was then given up");
        if words.is_empty() {
            return Err(Error::limit(format!("no string was found, but there may be one: {reach}"))
                .hint("--effort allows more; `words(…, max_length=n)` asks about short strings only"));
        }
        Ok((words, Some(format!("{reach}; there may be more"))))
    }

    /// For a grammar that has too many sentences of that length to hold them all.
    fn test_in_order(&self, candidates: &Regular, most: usize, words: &mut Vec<Word>, budget: &Budget) -> Result<()> {
        // A wildcard then stands only for symbols that the other side does not name.
        let candidates = candidates.aware_of(&self.right.alphabet(), budget)?;
        let mut in_order = WordsInOrder::new(candidates.dfa());
        while words.len() < most
            && let Some(letters) = in_order.next(budget)?
        {
            let word = candidates.example(&letters);
            if !self.right.contains(&word, budget)? {
                words.push(word);
            }
        }
        Ok(())
    }

    /// Where the strings cannot all be held, those of the left side are drawn until enough are not in the right.
    pub fn sample(&self, size: usize, length: Option<usize>, seed: u64, budget: &Budget) -> Result<Vec<Word>> {
        let lengths = match length {
            Some(length) => length..=length,
            None => match self.shortest(budget)? {
                Some(shortest) => shortest.0.len()..=shortest.0.len() + SAMPLED_LENGTHS - 1,
                None => return Regular::empty(budget)?.sample(size, None, seed, budget),
            },
        };
        let allowance = budget.allowance(allowance::DIFFERENCE);
        if let Some(strings) = budget.trial(allowance / 4, || self.of_lengths(lengths.clone(), budget))? {
            return strings.sample(size, length, seed, budget);
        }
        let (mut words, mut drawn) = (Vec::new(), 0);
        let draw = || {
            let mut left = self.left.slices();
            let pool = match (&self.left, length) {
                (Strings::Sentences(_), None) => None,
                _ => Some(Regular::union(
                    &lengths.map(|length| left.of_length(length, budget)).collect::<Result<Vec<_>>>()?,
                    budget,
                )?),
            };
            while words.len() < size {
                let (count, seed) = (size.max(drawn), seed.wrapping_add(drawn as u64));
                let batch = match (&pool, &self.left) {
                    (Some(pool), _) => pool.sample(count, length, seed, budget)?,
                    (None, Strings::Sentences(grammar)) => grammar.sample(count, seed, budget)?,
                    (None, Strings::Regular(_)) => Vec::new(),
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
                "only {} of {drawn} strings drawn lay in the difference, and the search was then given up",
                words.len()
            ))
            .hint("--effort allows more; `words` lists the first strings")
        })
    }
}
