//! How a text becomes a string of symbols.

use std::sync::Arc;

use super::Lexer;
use crate::automaton::Budget;
use crate::error::Result;
use crate::symbol::{Label, Splitter, Word, words_of_line};

/// The three ways to cut a text into the symbols of a grammar or a language.
#[derive(Clone, Debug, Default)]
pub(crate) enum Segmentation {
    /// Each word between spaces is a symbol.
    #[default]
    Words,
    /// Each character is a symbol.
    Characters,
    /// The text is source text, and each token that the lexer makes of it is a symbol.
    Lexer(Arc<Lexer>),
}

impl Segmentation {
    /// Gives `Characters` or `Words`.
    pub fn plain(is_of_characters: bool) -> Self {
        if is_of_characters { Self::Characters } else { Self::Words }
    }

    /// Whether every character of a text counts, so that its spaces and line ends must reach the reader untouched.
    pub fn takes_characters(&self) -> bool {
        !matches!(self, Self::Words)
    }

    /// Whether texts go through a lexer, so that the symbols are tokens.
    pub fn has_lexer(&self) -> bool {
        matches!(self, Self::Lexer(_))
    }

    /// Gives the function that splits a symbol of a grammar into the words or characters that it matches in a text.
    pub fn splitter(&self) -> Splitter {
        match self {
            Self::Words => Label::words,
            Self::Characters => Label::characters,
            Self::Lexer(_) => |_| None,
        }
    }

    /// Gives the symbols of `text`. Where a lexer cannot go on, the last is [`Lexer::no_token`].
    pub fn symbols(&self, text: &str, budget: &Budget) -> Result<Word> {
        match self {
            Self::Words => Ok(words_of_line(text).map(Label::plain).collect()),
            Self::Characters => Ok(Word::of_chars(text)),
            Self::Lexer(lexer) => lexer.terminals_of(&Word::of_chars(text), budget),
        }
    }
}
