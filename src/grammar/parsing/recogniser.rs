//! Testing many lines of words against a grammar or a language. A symbol of several words matches them in a row.

use super::vocabulary::{Matching, Vocabulary};
use crate::automaton::Budget;
use crate::error::Result;
use crate::grammar::{Grammar, Terminal};
use crate::language::{Language, Matcher, Weighted};

pub(crate) struct Recogniser {
    pub vocabulary: Vocabulary,
    engine: Engine,
}

enum Engine {
    Automaton(Matcher),
    Parser(Grammar, Vocabulary<Terminal>),
}

impl Recogniser {
    pub fn of_language(language: &Language, matching: Matching, budget: &Budget) -> Result<Self> {
        let (matcher, alphabet) = Matcher::new(&matching.for_lines(language, budget)?, budget)?;
        Ok(Self { vocabulary: Vocabulary::of_alphabet(&alphabet, matching), engine: Engine::Automaton(matcher) })
    }

    pub fn of_grammar(grammar: &Grammar, matching: Matching, budget: &Budget) -> Result<Self> {
        let grammar = grammar.for_lines(matching, budget)?;
        let terminals = Vocabulary::of_grammar(&grammar, matching);
        Ok(Self { vocabulary: Vocabulary::of_grammar(&grammar, matching), engine: Engine::Parser(grammar, terminals) })
    }

    #[inline]
    pub fn accepts<'a>(&mut self, words: impl Iterator<Item = &'a [u8]>, budget: &Budget) -> Result<bool> {
        match &mut self.engine {
            Engine::Automaton(matcher) => matcher.accepts(words.map(|word| self.vocabulary.letters(word)), budget),
            Engine::Parser(grammar, terminals) => {
                grammar.derives(&words.map(|word| terminals.letters(word)).collect::<Vec<_>>(), budget)
            }
        }
    }
}

impl Matching<'_> {
    /// The language with symbols of which each is one word or character of a line.
    pub fn for_lines(&self, language: &Language, budget: &Budget) -> Result<Language> {
        if language.alphabet().labels().iter().all(|label| self.splitter()(label).is_none()) {
            return Ok(language.clone());
        }
        Weighted::of(language, budget)?.with_symbols_split(self.splitter(), budget)?.support(budget)
    }
}

impl Grammar {
    /// With disjoint terminals, each of which is one word or character of a line.
    pub fn for_lines(&self, matching: Matching, budget: &Budget) -> Result<Self> {
        let split = matching.splitter();
        if self.terminals().iter().all(|terminal| split(terminal).is_none()) {
            return self.disjoint(budget);
        }
        self.with_terminals_replaced(
            |terminal| vec![split(terminal).unwrap_or_else(|| vec![terminal.clone()])],
            budget,
        )?
        .disjoint(budget)
    }
}
