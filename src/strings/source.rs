//! The texts that a lexer cuts into the strings of a grammar or a language.

use std::sync::Arc;

use super::{Drawn, FirstStrings, Strings};
use crate::automaton::Budget;
use crate::error::{Error, Result};
use crate::lexer::{Lexer, Segmentation};
use crate::source_text::{Speller, coverage, sample};
use crate::symbol::Word;

/// So many of the first strings of tokens are tried for a shortest text.
const TRIED_FOR_SHORTEST: usize = 1000;

pub(crate) struct Source {
    pub tokens: Strings,
    lexer: Arc<Lexer>,
}

impl Strings {
    /// If `segmentation` has a lexer, gives the texts whose tokens are these strings. Otherwise the strings stay.
    pub fn through(self, segmentation: Segmentation) -> Self {
        match segmentation {
            Segmentation::Lexer(lexer) => Self::Source(Source { tokens: self, lexer }.into()),
            Segmentation::Words | Segmentation::Characters => self,
        }
    }
}

impl Source {
    pub(super) fn uncountable() -> Error {
        Error::input("source texts are not counted")
            .hint("without `of=\"characters\"`, the strings are of tokens, and those are")
    }

    pub(super) fn contains(&self, word: &Word, budget: &Budget) -> Result<bool> {
        let terminals = self.lexer.terminals_of(word, budget)?;
        Ok(terminals.0.last() != Some(&Lexer::no_token()) && self.tokens.contains(&terminals, budget)?)
    }

    /// One of the fewest tokens.
    pub(super) fn shortest(&self, budget: &Budget) -> Result<Option<Word>> {
        let mut speller = Speller::new(&self.lexer, 0, budget)?;
        let Some(shortest) = self.tokens.shortest(budget)? else { return Ok(None) };
        if let Some(text) = speller.text(&shortest, budget)? {
            return Ok(Some(text));
        }
        let first = self.first(TRIED_FOR_SHORTEST, usize::MAX, budget)?.listing.words.into_iter().next();
        first.map(Some).ok_or_else(|| Error::input("no text was found for the shortest strings of tokens"))
    }

    /// One text for each of the first strings of tokens, if one is found.
    pub(super) fn first(&self, most: usize, max_length: usize, budget: &Budget) -> Result<FirstStrings> {
        let mut first = self.tokens.first(most, max_length, budget)?;
        let mut speller = Speller::new(&self.lexer, 0, budget)?;
        for tokens in std::mem::take(&mut first.listing.words) {
            first.listing.words.extend(speller.text(&tokens, budget)?);
        }
        Ok(first)
    }

    /// `length` counts tokens.
    pub(super) fn sample(&self, size: usize, length: Option<usize>, seed: u64, budget: &Budget) -> Result<Drawn> {
        let mut speller = Speller::new(&self.lexer, seed, budget)?;
        let Strings::Grammar(grammar) = &self.tokens else {
            let draw = |size, seed| Ok(self.tokens.sample(size, length, seed, budget)?.words);
            return Ok(Drawn {
                words: sample(&mut speller, size, seed, &draw, budget)?,
                has_wildcards: false,
                coverage: None,
            });
        };
        // A token may be declared and never made, or hidden by an earlier rule.
        let has_text: Vec<bool> = grammar.terminals().iter().map(|terminal| speller.can_spell(terminal)).collect();
        let spelt = grammar
            .with_rules_where(|rule| rule.rhs.iter().filter_map(|item| item.terminal()).all(|own| has_text[own]));
        let draw = |size, seed| match length {
            None => spelt.realistic_sample(size, seed, budget),
            Some(_) => Ok(Strings::Grammar(spelt.clone()).sample(size, length, seed, budget)?.words),
        };
        let words = sample(&mut speller, size, seed, &draw, budget)?;
        Ok(Drawn { coverage: Some(coverage(&words, grammar, &self.lexer, budget)?), words, has_wildcards: false })
    }
}
