//! Explaining why a string is accepted or not.
//!
//! `stop` finds where a rejected string goes wrong, and `blame` finds the rules that it breaks. `source` relates those
//! answers to source text. All answers are data, and `wording` puts them into words.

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
use crate::lexer::Segmentation;
use crate::symbol::Word;

/// Why a grammar or a language accepts or rejects one string.
#[derive(Clone, Debug)]
pub(crate) struct Explanation {
    /// The string that is explained.
    pub word: Word,
    /// The number of tokens, if the string is source text.
    pub tokens: Option<usize>,
    pub finding: Finding,
    /// How an approximation of the grammar judges the string, if one was given.
    pub opinion: Option<Opinion>,
}

/// Whether the string is accepted, with the evidence. The first two variants are for languages, and the others for
/// grammars. `has_others` says that the sentence has more trees than the one given, and `shown_tree` is that tree
/// without the nodes that a reader has made for groups and repetitions.
#[derive(Clone, Debug)]
pub(crate) enum Finding {
    InLanguage,
    NotInLanguage(Rejection),
    Sentence { tree: Tree, shown_tree: Tree, has_others: bool },
    NoSentence(Rejection),
}

/// How an approximation's judgement of a string compares with its grammar's.
#[derive(Clone, Debug)]
pub(crate) enum Opinion {
    Agrees,
    /// The approximation rejects a sentence of the grammar.
    LosesSentence(Rejection),
    /// The approximation accepts a string that the grammar rejects.
    AcceptsNonSentence(Blame),
}

/// Explains why `word` is in `language` or not. If `segmentation` has a lexer, a string of characters is taken as
/// source text, and its tokens are judged.
pub(crate) fn in_language(
    language: &Language,
    segmentation: &Segmentation,
    word: &Word,
    budget: &Budget,
) -> Result<Explanation> {
    if let Some(source) = SourceText::of(word, segmentation, budget)? {
        return Ok(source.explanation(in_language(language, &Segmentation::Words, &source.terminals(), budget)?));
    }
    let rejection = Judge::of_language(language, None, budget)?.why_not(word, budget)?;
    Ok(Explanation {
        word: word.clone(),
        tokens: None,
        finding: rejection.map_or(Finding::InLanguage, Finding::NotInLanguage),
        opinion: None,
    })
}

/// The first `most` parse trees of `word`. In the trees of source text, each leaf is the text of its token.
pub(crate) fn trees(grammar: &Grammar, word: &Word, most: usize, budget: &Budget) -> Result<Vec<Tree>> {
    let Some(source) = SourceText::of(word, &grammar.segmentation(), budget)? else {
        return grammar.trees(word, most, budget);
    };
    Ok(grammar
        .trees(&source.terminals(), most, budget)?
        .into_iter()
        .map(|tree| source.tree(grammar.tree_as_written(tree)))
        .collect())
}

/// Explains why `word` is a sentence of `grammar` or not. If `approximation` judges it otherwise, that is explained
/// too.
pub(crate) fn in_grammar(
    grammar: &Grammar,
    word: &Word,
    approximation: Option<&Language>,
    budget: &Budget,
) -> Result<Explanation> {
    let Some(source) = SourceText::of(word, &grammar.segmentation(), budget)? else {
        return of_terminals(grammar, word, approximation, budget);
    };
    Ok(source.explanation(of_terminals(grammar, &source.terminals(), approximation, budget)?))
}

/// Does the work of [`in_grammar`] for a string that consists of terminals, and needs no lexing.
fn of_terminals(
    grammar: &Grammar,
    word: &Word,
    approximation: Option<&Language>,
    budget: &Budget,
) -> Result<Explanation> {
    let finding = match Judge::of_grammar(grammar, None, budget)?.why_not(word, budget)? {
        Some(rejection) => Finding::NoSentence(rejection),
        None => {
            // Two trees are enough to tell whether there are several. A cycle that weighs more than 1 is an error,
            // since no tree is then the most probable. But any tree shows that the string is a sentence, so the weights
            // are dropped.
            let trees = match grammar.trees(word, 2, budget) {
                Err(error) if error.kind() == ErrorKind::Input => grammar.without_weights().trees(word, 2, budget)?,
                trees => trees?,
            };
            let has_others = trees.len() > 1;
            let tree = trees.into_iter().next().unwrap_or(Tree(Vec::new()));
            Finding::Sentence { shown_tree: grammar.tree_as_written(tree.clone()), tree, has_others }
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
