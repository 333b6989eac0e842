//! A grammar as a language: membership, inclusion in a regular language, and its first sentences.

pub(super) mod by_length;
pub(super) mod outside;
pub(super) mod sampling;

use outside::Outside;

use crate::automaton::{Budget, StateId};
use crate::error::{Error, Result};
use crate::grammar::Sentence;
use crate::grammar::parsing::input::Input;
use crate::grammar::parsing::linear::Notes;
use crate::grammar::parsing::trie::Node;
use crate::grammar::{Grammar, SentencesByLength, Terminal};
use crate::language::{Listing, Regular, Signed};
use crate::symbol::{Label, Word};
use hashbrown::HashMap;
use smallvec::SmallVec;
use std::cell::RefCell;

/// A parser's input that records the furthest position at which the parser looked for a terminal, and the terminals
/// that it looked for there. It has no final state, so the parser never stops early.
struct Watched<'a> {
    sentence: Sentence<'a>,
    furthest: RefCell<(StateId, Vec<Terminal>)>,
}

impl Input for Watched<'_> {
    fn scan(&self, state: StateId, scans: &[(Terminal, Node)], take: impl FnMut(Terminal, StateId, Node)) {
        let mut furthest = self.furthest.borrow_mut();
        if state > furthest.0 {
            *furthest = (state, Vec::new());
        }
        if state == furthest.0 {
            furthest.1.extend(scans.iter().map(|scan| scan.0));
        }
        self.sentence.scan(state, scans, take);
    }

    fn is_final(&self, _: StateId) -> bool {
        false
    }
}

impl Grammar {
    /// Whether `word` is a sentence of this grammar.
    pub fn contains(&self, word: &Word, budget: &Budget) -> Result<bool> {
        let terminals: Vec<_> = word.0.iter().map(|symbol| self.terminals_of(symbol)).collect();
        Ok(!terminals.iter().any(SmallVec::is_empty)
            && self.derives(&terminals.iter().map(SmallVec::as_slice).collect::<Vec<_>>(), budget)?)
    }

    /// The terminals that match a symbol.
    pub fn terminals_of(&self, symbol: &Label) -> SmallVec<[Terminal; 4]> {
        let classes = self.trie().classes.iter().filter(|class| symbol.as_char().is_some_and(|c| class.0.contains(c)));
        self.trie()
            .terminals
            .get(symbol)
            .copied()
            .into_iter()
            .chain(classes.map(|class| class.1))
            .chain(self.trie().terminals.get(&Label::ANY).copied())
            .collect()
    }

    /// Whether some sentence has one of the given terminals at each position.
    pub fn derives(&self, word: &[&[Terminal]], budget: &Budget) -> Result<bool> {
        // The linear parser gives up where the grammar is too ambiguous, and the general one then takes over.
        match self.progress(word, &mut Notes::default(), budget)? {
            Some(progress) => Ok(progress.read == word.len() && progress.may_end),
            None => self.meets(&Sentence(word), budget),
        }
    }

    /// The length of the longest prefix of `word` that begins some sentence, and the terminals that can follow that
    /// prefix. The grammar must be reduced.
    pub fn longest_beginning(&self, word: &[&[Terminal]], budget: &Budget) -> Result<(usize, Vec<Terminal>)> {
        let mut notes = Notes { expected: Some(Vec::new()), ..Notes::default() };

        // The linear parser notes what can follow only if it reads its whole input. So a first run finds the prefix,
        // and a second reads just that.
        let on_prefix = match self.progress(word, &mut Notes::default(), budget)? {
            Some(progress) => self.progress(&word[..progress.read], &mut notes, budget)?,
            None => None,
        };
        let (length, mut next) = match on_prefix {
            Some(progress) => (progress.read as StateId, notes.expected.unwrap_or_default()),
            None => {
                let watched = Watched { sentence: Sentence(word), furthest: RefCell::default() };
                self.meets(&watched, budget)?;
                watched.furthest.into_inner()
            }
        };
        next.sort_unstable();
        next.dedup();
        Ok((length as usize, next))
    }

    /// The lengths of the non-empty prefixes of `word` that are sentences, as far as the linear parser gets.
    pub fn sentence_lengths(&self, word: &[&[Terminal]], budget: &Budget) -> Result<Vec<usize>> {
        let mut notes = Notes { ends: Some(Vec::new()), ..Notes::default() };
        self.progress(word, &mut notes, budget).map(|_| notes.ends.unwrap_or_default())
    }

    /// Shortens `word` by cutting out each stretch after which the parser is in the same situation as before it. Only
    /// the prefix that begins a sentence can be shortened.
    ///
    /// Returns the positions that remain, and the length of that prefix.
    pub fn without_loops(&self, word: &[&[Terminal]], budget: &Budget) -> Result<(Vec<usize>, usize)> {
        let mut notes = Notes { situations: Some(Vec::new()), ..Notes::default() };
        self.progress(word, &mut notes, budget)?;
        let situations = notes.situations.unwrap_or_default();

        // Jumping from each position to the last one with the same situation skips all loops that begin there.
        let last_in: HashMap<u64, usize> = situations.iter().copied().zip(0..).collect();
        let skipped = |position: usize| situations.get(position).map_or(position, |situation| last_in[situation]);
        let positions = std::iter::successors(Some(skipped(0)), |position| Some(skipped(position + 1)));
        Ok((positions.take_while(|&position| position < word.len()).collect(), situations.len() - 1))
    }

    /// Whether every sentence lies in `language`.
    pub fn is_within(&self, language: impl Into<Signed>, budget: &Budget) -> Result<bool> {
        let (grammar, outside) = Outside::of(language.into(), self, budget)?;
        Ok(!outside.meets(&grammar, budget)?)
    }

    /// A shortest sentence that `language` lacks. If there may be none, [`Self::is_within`] says so faster.
    pub fn shortest_outside(&self, language: impl Into<Signed>, budget: &Budget) -> Result<Option<Word>> {
        let (grammar, outside) = Outside::of(language.into(), self, budget)?;
        grammar.shortest_accepted(&outside, || outside.distances(budget), budget)
    }

    /// A shortest sentence, or `None` if there is no sentence.
    pub fn shortest(&self, budget: &Budget) -> Result<Option<Word>> {
        self.shortest_outside(&Regular::empty(budget)?, budget)
    }

    /// The first `most` sentences of at most `max_length` symbols, by length and then in the order of their symbols.
    pub fn words(&self, most: usize, max_length: usize, budget: &Budget) -> Result<Listing> {
        let mut slices = SentencesByLength::new(self, budget)?;
        let mut listing = Listing::default();
        let Some(shortest) = self.shortest_derivations()[self.start()] else { return Ok(listing) };
        if shortest.length <= max_length && most > 0 {
            let too_long = |error: Error| error.hint("even the shortest sentence is too long to spell out");
            budget.grow(shortest.length, 0).map_err(too_long)?;
        }
        let longest = self.longest_sentence();
        for length in shortest.length..=longest.min(max_length) {
            let more = slices.of_length(length, budget)?.words(most - listing.words.len(), length, budget)?;
            listing.words.extend(more.words);

            // If the list is full and longer sentences exist, the next length need not be built to know that it is cut
            // short.
            let surely_more = listing.words.len() == most && length < longest && max_length == usize::MAX;
            if more.is_cut_short || surely_more {
                listing.is_cut_short = true;
                break;
            }
        }
        Ok(listing)
    }
}
