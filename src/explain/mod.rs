//! Why a string is accepted or not. The answers are data, and `wording` puts them into words.

mod blame;
mod source;
mod stop;
mod wording;

pub(crate) use blame::{Blame, BrokenRule};
pub(crate) use source::{Found, SourceText, Spot};
pub(crate) use stop::{Judge, Rejection};

use crate::automaton::Budget;
use crate::error::{ErrorKind, Result};
use crate::grammar::{Grammar, Tree};
use crate::language::Language;
use crate::lexer::Lexer;
use crate::symbol::Word;

#[derive(Clone, Debug)]
pub(crate) struct Explanation {
    pub word: Word,
    /// For source text, how many tokens it has.
    pub tokens: Option<usize>,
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

/// With a `lexer`, a string of characters is source text.
pub(crate) fn in_language(
    language: &Language,
    lexer: Option<&Lexer>,
    word: &Word,
    budget: &Budget,
) -> Result<Explanation> {
    if let Some((lexer, text)) = lexer.zip(word.as_text()) {
        let source = SourceText::new(lexer, &text, budget)?;
        return Ok(source.explanation(in_language(language, None, &source.terminals(), budget)?));
    }
    let rejection = Judge::of_language(language, None, budget)?.why_not(word, budget)?;
    Ok(Explanation {
        word: word.clone(),
        tokens: None,
        finding: rejection.map_or(Finding::InLanguage, Finding::NotInLanguage),
        opinion: None,
    })
}

/// The first `most` trees of a sentence. Those of source text have the text of each token at its leaf.
pub(crate) fn trees(grammar: &Grammar, word: &Word, most: usize, budget: &Budget) -> Result<Vec<Tree>> {
    let Some((lexer, text)) = grammar.source_lexer().zip(word.as_text()) else {
        return grammar.trees(word, most, budget);
    };
    let source = SourceText::new(lexer, &text, budget)?;
    Ok(grammar
        .trees(&source.terminals(), most, budget)?
        .into_iter()
        .map(|tree| source.tree(grammar.tree_as_written(tree)))
        .collect())
}

/// Why `word` is a sentence or not; and where `approximation` judges otherwise, why it does.
pub(crate) fn in_grammar(
    grammar: &Grammar,
    word: &Word,
    approximation: Option<&Language>,
    budget: &Budget,
) -> Result<Explanation> {
    let Some((lexer, text)) = grammar.source_lexer().zip(word.as_text()) else {
        return of_terminals(grammar, word, approximation, budget);
    };
    let source = SourceText::new(lexer, &text, budget)?;
    let mut of_tokens = of_terminals(grammar, &source.terminals(), approximation, budget)?;
    if let Finding::Sentence { tree, .. } = &mut of_tokens.finding {
        *tree = grammar.tree_as_written(tree.clone());
    }
    Ok(source.explanation(of_tokens))
}

fn of_terminals(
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
    Ok(Explanation { word: word.clone(), tokens: None, finding, opinion })
}
