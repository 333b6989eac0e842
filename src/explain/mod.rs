//! Why a string is accepted or not.

mod blame;
mod stop;

pub(crate) use stop::Judge;

use crate::automaton::Budget;
use crate::error::Result;
use crate::grammar::Grammar;
use crate::language::Language;
use crate::symbol::Word;

pub(crate) fn in_language(language: &Language, word: &Word, budget: &Budget) -> Result<String> {
    Ok(match Judge::of_language(language, None, budget)?.why_not(word, budget)? {
        Some(reason) => format!("`{word}` is not in the language\n{reason}"),
        None => format!("`{word}` is in the language"),
    })
}

/// Why `word` is a sentence or not; and where `approximation` judges otherwise, why it does.
pub(crate) fn in_grammar(
    grammar: &Grammar,
    word: &Word,
    approximation: Option<&Language>,
    budget: &Budget,
) -> Result<String> {
    let is_accepted = approximation.map(|language| language.contains(word, budget)).transpose()?;
    let Some(reason) = Judge::of_grammar(grammar, None).why_not(word, budget)? else {
        let trees = grammar.trees(word, 2, budget)?;
        let mut tree: String = trees.iter().take(1).map(ToString::to_string).collect();
        tree += if trees.len() > 1 { "\nit has other trees too; `parse` lists them" } else { "" };
        return Ok(match approximation {
            Some(language) if is_accepted == Some(false) => {
                let stop = Judge::of_language(language, None, budget)?.why_not(word, budget)?.unwrap_or_default();
                format!("`{word}` is a sentence, but the automaton rejects it\n{tree}\nin the automaton, {stop}")
            }
            Some(_) => format!("`{word}` is a sentence, and the automaton accepts it\n{tree}"),
            None => format!("`{word}` is a sentence\n{tree}"),
        });
    };
    Ok(match is_accepted {
        Some(true) => {
            let blame = blame::broken_rules(grammar, word, budget)?;
            format!("`{word}` is no sentence, but the automaton accepts it\n{reason}\n{blame}")
        }
        Some(false) => format!("`{word}` is no sentence, and the automaton rejects it too\n{reason}"),
        None => format!("`{word}` is no sentence\n{reason}"),
    })
}

/// What the symbols of `word` are called.
fn unit(word: &Word) -> &'static str {
    if word.as_text().is_some() { "character" } else { "word" }
}
