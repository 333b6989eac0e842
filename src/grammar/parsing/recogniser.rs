//! Testing many lines of words against a grammar or a language. A symbol that consists of several words matches those
//! words in sequence.

use smallvec::SmallVec;

use super::vocabulary::{Matching, Vocabulary};
use crate::automaton::Budget;
use crate::error::Result;
use crate::grammar::{Grammar, Terminal};
use crate::language::{Language, Matcher, Weighted};
use crate::symbol::{Letter, Splitter};

/// A grammar or a language, prepared for testing lines of words.
pub(crate) enum Recogniser {
    Automaton(Matcher, Vocabulary),
    Parser(Grammar, Vocabulary<Terminal>),
}

impl Recogniser {
    pub fn of_language(language: &Language, matching: Matching, budget: &Budget) -> Result<Self> {
        let (matcher, alphabet) = Matcher::new(&matching.for_lines(language, budget)?, budget)?;
        Ok(Self::Automaton(matcher, Vocabulary::of_alphabet(&alphabet, matching)))
    }

    pub fn of_grammar(grammar: &Grammar, matching: Matching, budget: &Budget) -> Result<Self> {
        let grammar = grammar.for_lines(matching, budget)?;
        let terminals = Vocabulary::of_grammar(&grammar, matching);
        Ok(Self::Parser(grammar, terminals))
    }

    /// Converts to a recogniser that is given each word as its index in `words`, which saves looking the word up.
    pub fn numbering<'a>(self, words: impl Iterator<Item = &'a [u8]>) -> Numbered {
        match self {
            Self::Automaton(matcher, vocabulary) => {
                Numbered::Automaton(matcher, words.map(|word| vocabulary.letters(word).into()).collect())
            }
            Self::Parser(grammar, terminals) => {
                Numbered::Parser(grammar, words.map(|word| terminals.letters(word).into()).collect())
            }
        }
    }

    #[inline]
    pub fn accepts<'a>(&mut self, words: impl Iterator<Item = &'a [u8]>, budget: &Budget) -> Result<bool> {
        match self {
            Self::Automaton(matcher, vocabulary) => matcher.accepts(words.map(|word| vocabulary.letters(word)), budget),
            Self::Parser(grammar, terminals) => {
                grammar.derives(&words.map(|word| terminals.letters(word)).collect::<Vec<_>>(), budget)
            }
        }
    }
}

/// A recogniser that takes words by index, with the letters or terminals that each word may stand for.
pub(crate) enum Numbered {
    Automaton(Matcher, Vec<SmallVec<[Letter; 1]>>),
    Parser(Grammar, Vec<SmallVec<[Terminal; 1]>>),
}

impl Numbered {
    pub fn accepts(&mut self, words: impl Iterator<Item = usize>, budget: &Budget) -> Result<bool> {
        match self {
            Self::Automaton(matcher, letters) => matcher.accepts(words.map(|word| &letters[word][..]), budget),
            Self::Parser(grammar, terminals) => {
                grammar.derives(&words.map(|word| &terminals[word][..]).collect::<Vec<_>>(), budget)
            }
        }
    }
}

impl Matching<'_> {
    /// `language` with its symbols split, so that each is one word or one character of a line.
    pub fn for_lines(&self, language: &Language, budget: &Budget) -> Result<Language> {
        if language.alphabet().labels().iter().all(|label| self.splitter()(label).is_none()) {
            return Ok(language.clone());
        }
        Weighted::of(language, budget)?.with_symbols_split(self.splitter(), budget)?.support(budget)
    }
}

impl Grammar {
    /// An equivalent grammar with disjoint terminals, each of which is one word or one character of a line.
    pub fn for_lines(&self, matching: Matching, budget: &Budget) -> Result<Self> {
        self.with_terminals_split(matching.splitter(), budget)?.disjoint(budget)
    }

    /// The grammar in which each terminal that `split` divides is replaced by the sequence of its parts.
    pub fn with_terminals_split(&self, split: Splitter, budget: &Budget) -> Result<Self> {
        if self.terminals().iter().all(|terminal| split(terminal).is_none()) {
            return Ok(self.clone());
        }
        self.with_terminals_replaced(|terminal| vec![split(terminal).unwrap_or_else(|| vec![terminal.clone()])], budget)
    }
}
