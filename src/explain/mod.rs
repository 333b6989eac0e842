//! Why a string is accepted or not. The answers are data, and `wording` puts them into words.

mod blame;
mod stop;
mod wording;

pub(crate) use blame::{Blame, BrokenRule};
pub(crate) use stop::{Judge, Rejection};
pub(crate) use wording::excerpt;

use crate::automaton::Budget;
use crate::error::{ErrorKind, Result};
use crate::grammar::{Grammar, Tree};
use crate::language::Language;
use crate::symbol::Word;

#[derive(Clone, Debug)]
pub(crate) struct Explanation {
    pub word: Word,
    pub finding: Finding,
    /// How an approximation of the grammar judges the string.
    pub opinion: Option<Opinion>,
}

#[derive(Clone, Debug)]
pub(crate) enum Finding {
    InLanguage,
    NotInLanguage(Rejection),
    Sentence { tree: Tree, has_others: bool },
    NoSentence(Rejection),
}

#[derive(Clone, Debug)]
pub(crate) enum Opinion {
    Agrees,
    LosesSentence(Rejection),
    AcceptsNonSentence(Blame),
}

pub(crate) fn in_language(language: &Language, word: &Word, budget: &Budget) -> Result<Explanation> {
    let rejection = Judge::of_language(language, None, budget)?.why_not(word, budget)?;
    Ok(Explanation {
        word: word.clone(),
        finding: rejection.map_or(Finding::InLanguage, Finding::NotInLanguage),
        opinion: None,
    })
}

/// Why `word` is a sentence or not; and where `approximation` judges otherwise, why it does.
pub(crate) fn in_grammar(
    grammar: &Grammar,
    word: &Word,
    approximation: Option<&Language>,
    budget: &Budget,
) -> Result<Explanation> {
    let finding = match Judge::of_grammar(grammar, None, budget)?.why_not(word, budget)? {
        Some(rejection) => Finding::NoSentence(rejection),
        None => {
            // Where no tree is the most probable, any will show that the string is a sentence.
            let trees = match grammar.trees(word, 2, budget) {
                Err(error) if error.kind() == ErrorKind::Input => grammar.without_weights().trees(word, 2, budget)?,
                trees => trees?,
            };
            Finding::Sentence {
                has_others: trees.len() > 1,
                tree: trees.into_iter().next().unwrap_or(Tree(Vec::new())),
            }
        }
    };
    let is_sentence = matches!(finding, Finding::Sentence { .. });
    let opinion = match approximation {
        None => None,
        Some(language) if language.contains(word, budget)? == is_sentence => Some(Opinion::Agrees),
        Some(language) if is_sentence => Judge::of_language(language, None, budget)?
            .why_not(word, budget)?
            .map(Rejection::of_sentence)
            .map(Opinion::LosesSentence),
        Some(_) => Some(Opinion::AcceptsNonSentence(blame::broken_rules(grammar, word, budget)?)),
    };
    Ok(Explanation { word: word.clone(), finding, opinion })
}
