//! Source texts: the strings of characters that a lexer splits into the token sequences of a grammar or a language.

use std::sync::Arc;

use super::{Drawn, FirstStrings, Strings};
use crate::automaton::Budget;
use crate::error::{Error, Result};
use crate::lexer::{Lexer, Segmentation};
use crate::source_text::{Speller, coverage, sample};
use crate::symbol::Word;

/// The number of token sequences that are tried if no text is found for the shortest one. It is a round figure, and not
/// tuned.
const TRIED_FOR_SHORTEST: usize = 1000;

/// The texts that `lexer` splits into one of the sequences in `tokens`.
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
    /// The error for an attempt to count source texts.
    pub(super) fn uncountable() -> Error {
        Error::input("source texts cannot be counted")
            .hint("without `of=\"characters\"`, the strings are sequences of tokens, which can be counted")
    }

    pub(super) fn contains(&self, word: &Word, budget: &Budget) -> Result<bool> {
        let terminals = self.lexer.terminals_of(word, budget)?;
        Ok(terminals.0.last() != Some(&Lexer::no_token()) && self.tokens.contains(&terminals, budget)?)
    }

    /// A text with as few tokens as possible. It need not have the fewest characters.
    pub(super) fn shortest(&self, budget: &Budget) -> Result<Option<Word>> {
        let mut speller = Speller::new(&self.lexer, 0, budget)?;
        let Some(shortest) = self.tokens.shortest(budget)? else { return Ok(None) };
        if let Some(text) = speller.text(&shortest, budget)? {
            return Ok(Some(text));
        }
        let first = self.first(TRIED_FOR_SHORTEST, usize::MAX, budget)?.listing.words.into_iter().next();
        first.map(Some).ok_or_else(|| {
            Error::input("no text was found that the lexer splits into any of the shortest sequences of tokens")
        })
    }

    /// One text for each of the first token sequences. A sequence for which no text is found is left out.
    pub(super) fn first(&self, most: usize, max_length: usize, budget: &Budget) -> Result<FirstStrings> {
        let mut first = self.tokens.first(most, max_length, budget)?;
        let mut speller = Speller::new(&self.lexer, 0, budget)?;
        for tokens in std::mem::take(&mut first.listing.words) {
            first.listing.words.extend(speller.text(&tokens, budget)?);
        }
        Ok(first)
    }

    /// Draws `size` texts. `length` counts tokens, and not characters.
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

        // No text gives a token that is only declared, or that an earlier rule of the lexer hides. The rules that use
        // such a token are dropped, so that no draws are wasted on them.
        let has_text: Vec<bool> = grammar.terminals().iter().map(|terminal| speller.can_spell(terminal)).collect();
        let spelt = grammar
            .with_rules_where(|rule| rule.rhs.iter().filter_map(|item| item.terminal()).all(|token| has_text[token]));
        let draw = |size, seed| match length {
            None => spelt.realistic_sample(size, seed, budget),
            Some(_) => Ok(Strings::Grammar(spelt.clone()).sample(size, length, seed, budget)?.words),
        };
        let words = sample(&mut speller, size, seed, &draw, budget)?;
        Ok(Drawn { coverage: Some(coverage(&words, grammar, &self.lexer, budget)?), words, has_wildcards: false })
    }
}
