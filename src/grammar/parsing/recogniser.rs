//! Testing many lines of words against a grammar or a language. A symbol of several words matches them in a row.

use super::vocabulary::{Spelling, Vocabulary};
use crate::automaton::Budget;
use crate::error::Result;
use crate::grammar::{Builder, Grammar, Item, Terminal};
use crate::language::{Language, Matcher, Weighted};
use crate::symbol::Label;

pub(crate) struct Recogniser {
    pub vocabulary: Vocabulary,
    engine: Engine,
}

enum Engine {
    Automaton(Matcher),
    Parser(Grammar, Vocabulary<Terminal>),
}

impl Recogniser {
    pub fn of_language(language: &Language, spelling: Spelling, budget: &Budget) -> Result<Self> {
        let has_phrases = language.alphabet().labels().iter().any(|label| label.words().is_some());
        let language = if has_phrases {
            Weighted::of(language, budget)?.with_phrases_split(budget)?.support(budget)?
        } else {
            language.clone()
        };
        let (matcher, alphabet) = Matcher::new(&language, budget)?;
        Ok(Self { vocabulary: Vocabulary::of_alphabet(&alphabet, spelling), engine: Engine::Automaton(matcher) })
    }

    pub fn of_grammar(grammar: &Grammar, spelling: Spelling) -> Self {
        let grammar = grammar.with_phrases_split();
        let terminals = Vocabulary::of_grammar(&grammar, spelling);
        Self { vocabulary: Vocabulary::of_grammar(&grammar, spelling), engine: Engine::Parser(grammar, terminals) }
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

impl Grammar {
    /// With the words of each terminal that has several in its place.
    pub fn with_phrases_split(&self) -> Self {
        if self.terminals().iter().all(|terminal| terminal.words().is_none()) {
            return self.clone();
        }
        let mut builder = Builder::with_symbols_of(self);
        for rule in self.rules() {
            let mut split = |&item: &Item| match item.terminal().and_then(|terminal| self.terminals()[terminal].words())
            {
                Some(words) => words.into_iter().map(|word: Label| builder.terminal(word)).collect(),
                None => vec![item],
            };
            let rhs = rule.rhs.iter().flat_map(&mut split).collect();
            builder.add(rule.lhs, rhs);
        }
        builder.finish(self.start())
    }
}
