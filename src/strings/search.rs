//! The search for strings that a *left* side has and a *right* side lacks, shortest first.
//!
//! With a grammar on the right the question is undecidable, so the search has an allowance, and says how far it got. It
//! has two tactics. *Subtracting* takes all strings of one length at once, as automata, and so gets far even where
//! nearly every string is on both sides. Once a length would take half of the work that is left, it gives way to
//! *testing*, which parses the left side's strings one by one, and so copes with any grammar.

use std::collections::BinaryHeap;
use std::fmt;
use std::ops::RangeInclusive;

use super::operand::{Operand, Slices};
use crate::answer::Answer;
use crate::automaton::{Allowance, Budget, WordsInOrder, cost};
use crate::error::Result;
use crate::language::Regular;
use crate::symbol::{Alphabet, Label, Letter, Word};

/// An acyclic automaton that has at most this many more arcs than states has few strings. Those are tested one by one
/// from the start, without subtracting. The value is a round figure, and not tuned.
const FEW_FORKS: usize = 8;

/// The outcome of the search for a shortest string that only the left side has.
pub(crate) type Witness = Answer<Word, NoneShorterThan>;

/// How far a search got that was given up: it has looked at all strings with fewer symbols than this.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct NoneShorterThan(pub usize);

/// How far the search for a list of strings looked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reach {
    /// The search looked as far as it was asked to.
    Complete,
    /// The search was given up. The list is complete only for strings that are shorter than `length`.
    GaveUp { length: usize },
    /// The search was given up with nothing found, but a decision procedure gave one shortest string, of that `length`.
    OneShortest { length: usize },
}

impl fmt::Display for Reach {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Complete => f.write_str("the search looked at every string"),
            Self::GaveUp { length } => {
                write!(
                    f,
                    "the search looked at every string shorter than {length}, and then used up its allowance of work"
                )
            }
            Self::OneShortest { .. } => f.write_str("only one shortest string could be found"),
        }
    }
}

/// What a search is to find.
#[derive(Clone, Copy, PartialEq)]
enum Wanted {
    /// Any shortest string, with symbols that are easy to read.
    Witness,
    /// The given number of first strings, by length and then in the order of their symbols.
    First(usize),
}

/// A search for strings that only the left side has.
pub(crate) struct Search<'a> {
    left: Slices<'a>,
    right: Slices<'a>,
    wanted: Wanted,
    /// The length that is being looked at.
    length: usize,
    max_length: usize,
    /// The strings that have been found so far.
    found: Vec<Word>,
}

impl<'a> Search<'a> {
    pub fn new(left: &'a Operand, right: &'a Operand) -> Self {
        let left = Slices::of(left);
        let right = Slices::of(right);
        Self { left, right, wanted: Wanted::Witness, length: 0, max_length: usize::MAX, found: Vec::new() }
    }

    /// Limits the search to `lengths`. The caller must know that no shorter string is only on the left.
    pub fn among_lengths(self, lengths: RangeInclusive<usize>) -> Self {
        Self { length: *lengths.start(), max_length: *lengths.end(), ..self }
    }

    /// Supplies the strings of each side's first lengths, one automaton for each length, so that they are not computed
    /// again.
    pub fn knowing(mut self, left: &'a [Regular], right: &'a [Regular]) -> Self {
        self.left.known = left;
        self.right.known = right;
        self
    }

    /// Looks for one shortest string. Finding none is a proof only if the left side has no strings beyond the lengths
    /// that were searched.
    pub fn shortest(mut self, allowance: Allowance, budget: &Budget) -> Result<Witness> {
        let has_ended = budget.trial(allowance, || self.run(budget))?.is_some();
        Ok(match self.found.pop() {
            Some(word) => Witness::Refuted(word),
            None if has_ended && self.left.operand.longest() <= self.max_length => Witness::Proved,
            None => Witness::Unknown(NoneShorterThan(self.length)),
        })
    }

    /// The first `most` strings, by length and then in the order of their symbols.
    pub fn first(mut self, most: usize, allowance: Allowance, budget: &Budget) -> Result<(Vec<Word>, Reach)> {
        self.wanted = Wanted::First(most);
        let has_ended = budget.trial(allowance, || self.run(budget))?.is_some();
        Ok((self.found, if has_ended { Reach::Complete } else { Reach::GaveUp { length: self.length } }))
    }

    /// How many more strings are wanted.
    fn missing(&self) -> usize {
        let most = if let Wanted::First(most) = self.wanted { most } else { 1 };
        most - self.found.len()
    }

    /// Goes through the lengths until enough strings are found or none are left. `length` and `found` stay valid if the
    /// allowance runs out.
    fn run(&mut self, budget: &Budget) -> Result<()> {
        let left = self.left.operand;
        let last = left.longest().min(self.max_length);
        self.length = self.length.max(left.least_length(budget)?);
        let has_few_strings = left.automaton().is_some_and(|regular| {
            regular.dfa().is_finite() && regular.dfa().letter_arcs() <= regular.states() + FEW_FORKS
        });
        let mut is_subtracting = !has_few_strings;
        while self.length <= last && self.missing() > 0 {
            // An automaton can list its strings of all further lengths, so one call of `test` finishes the search. A
            // grammar or a complement must supply its candidates length by length.
            if let Some(all) = left.automaton() {
                is_subtracting = is_subtracting && self.subtract(None, budget)?;
                if !is_subtracting {
                    return self.test(all, budget);
                }
            } else {
                let candidates = self.left.of_length(self.length, budget)?;
                is_subtracting = is_subtracting && self.subtract(Some(candidates.clone()), budget)?;
                if !is_subtracting {
                    self.test(&candidates, budget)?;
                }
            }
            self.length += 1;
        }
        Ok(())
    }

    /// Finds the strings of the present length by a difference of automata. `candidates` are the left side's strings of
    /// that length, if the caller has them. Returns `false` if this is too much work.
    fn subtract(&mut self, candidates: Option<Regular>, budget: &Budget) -> Result<bool> {
        let length = self.length;
        let lacking = budget.shortcut(budget.work_left() / 2, || {
            let candidates = candidates.map_or_else(|| self.left.of_length(length, budget), Ok)?;
            if candidates.is_empty() {
                return Ok(candidates);
            }
            candidates.difference(&self.right.of_length(length, budget)?, budget)
        })?;
        let Some(lacking) = lacking else { return Ok(false) };
        let missing = self.missing();
        match self.wanted {
            Wanted::Witness => self.found.extend(lacking.shortest(budget)?),
            Wanted::First(_) => self.found.extend(lacking.words(missing, length, budget)?.words),
        }
        Ok(true)
    }

    /// Tests those of `candidates` that have the present length or more, one by one.
    ///
    /// Their letters are first refined until the right side treats all symbols of a letter alike. One example then
    /// answers for all strings of a *path*, which is a sequence of letters.
    fn test(&mut self, candidates: &Regular, budget: &Budget) -> Result<()> {
        let candidates = candidates.aware_of(&self.right.operand.alphabet(), budget)?;
        let mut first = FirstOfLength::default();

        // The strings that were found are kept even if the allowance runs out.
        let result = self.test_paths(&candidates, &mut first, budget);
        self.found.extend(first.take(candidates.alphabet()));
        result
    }

    /// Tests one example of each path of `candidates`. The strings of the present length are collected in `first`,
    /// since those of different paths can interleave in the order of symbols.
    fn test_paths(&mut self, candidates: &Regular, first: &mut FirstOfLength, budget: &Budget) -> Result<()> {
        let alphabet = candidates.alphabet();
        // With each class as its first character, paths come in the order of their first strings.
        let by_first = candidates.with_first_chars(1, budget)?;
        let mut paths = WordsInOrder::from_length(by_first.dfa(), self.length);
        while let Some(path) = paths.next(budget)? {
            if path.len() > self.length {
                self.found.extend(first.take(alphabet));
                self.length = path.len().min(self.max_length.saturating_add(1));
            }
            if self.length > self.max_length || self.missing() == 0 {
                return Ok(());
            }
            let path: Vec<Letter> =
                path.iter().map(|&letter| alphabet.letter_of(by_first.alphabet().label(letter))).collect();
            let labels: Vec<&Label> = path.iter().map(|&letter| alphabet.label(letter)).collect();
            if first.is_complete_before(&labels, self.missing()) {
                return Ok(());
            }
            let example = candidates.example(&path);
            if self.right.operand.contains(&example, budget)? {
                continue;
            }
            if self.wanted == Wanted::Witness {
                self.found.push(example);
                return Ok(());
            }
            first.add(&labels, self.missing(), budget)?;
        }
        Ok(())
    }
}

/// The first strings of one length among the paths so far, in a heap with the last of them on top. Wildcards are not
/// yet replaced by examples.
#[derive(Default)]
struct FirstOfLength(BinaryHeap<Word>);

impl FirstOfLength {
    /// Whether the heap has `most` strings that all come before those of `path`, so that no later path can add any.
    fn is_complete_before(&self, path: &[&Label], most: usize) -> bool {
        self.0.len() == most && self.0.peek().is_some_and(|last| *last < nth_string(path, 0))
    }

    /// Adds the strings of `path`, and keeps only the first `most` of all.
    fn add(&mut self, path: &[&Label], most: usize, budget: &Budget) -> Result<()> {
        let strings = path.iter().map(|label| label.size().unwrap_or(1) as usize).fold(1, usize::saturating_mul);
        for number in 0..strings.min(most) {
            budget.spend(cost::ALLOCATE + cost::SORT * path.len())?;
            self.0.push(nth_string(path, number));
            if self.0.len() > most {
                self.0.pop();
            }
        }
        Ok(())
    }

    /// Empties the heap, and gives its strings in order, with an example in the place of each wildcard.
    fn take(&mut self, alphabet: &Alphabet) -> impl Iterator<Item = Word> {
        let symbol =
            |label: Label| if label.is_wildcard() { alphabet.example(alphabet.letter_of(&label)) } else { label };
        let words = std::mem::take(&mut self.0).into_sorted_vec();
        words.into_iter().map(move |word| word.0.into_iter().map(symbol).collect())
    }
}

/// The string of `path` at position `number` in the order of symbols. The number is read in a mixed radix, with the
/// last symbol as the lowest digit.
fn nth_string(path: &[&Label], mut number: usize) -> Word {
    let digit = |label: &&Label| {
        let size = label.size().unwrap_or(1) as usize;
        let symbol = label.nth((number % size) as u32);
        number /= size;
        symbol
    };
    let mut symbols: Vec<Label> = path.iter().rev().map(digit).collect();
    symbols.reverse();
    Word(symbols)
}
