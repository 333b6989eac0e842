//! Source texts to test with.

use std::fmt;

use hashbrown::HashSet;

use super::Speller;
use crate::automaton::{Budget, allowance};
use crate::error::{Error, Result, counted};
use crate::grammar::{Grammar, Piece};
use crate::lexer::Lexer;
use crate::symbol::Word;

/// So many times as many sentences are drawn at most as are wanted. With modes, many have no text.
const ROUNDS: u64 = 200;

/// `draw` gives so many sentences of tokens for a seed.
pub(crate) fn sample(
    speller: &mut Speller,
    size: usize,
    seed: u64,
    draw: &dyn Fn(usize, u64) -> Result<Vec<Word>>,
    budget: &Budget,
) -> Result<Vec<Word>> {
    let mut texts = Vec::new();
    for round in 0..ROUNDS {
        // The seeds of later rounds are far from those that people choose.
        for sentence in draw(size, seed.wrapping_add(round << 32))? {
            if texts.len() < size {
                texts.extend(speller.text(&sentence, budget)?);
            }
        }
        if texts.len() == size {
            return Ok(texts);
        }
    }
    Err(Error::input(format!(
        "a text was found for only {} of {size} sentences: the lexer gives hardly any of them",
        texts.len()
    ))
    .hint("without `of=\"characters\"`, the sample has the names of tokens"))
}

/// How many of the rules that the author wrote some texts use.
pub(crate) struct Coverage {
    used: usize,
    all: usize,
    /// Whether not all texts were parsed.
    is_partial: bool,
}

/// Of a text with several trees, it counts the first.
pub(crate) fn coverage(texts: &[Word], grammar: &Grammar, lexer: &Lexer, budget: &Budget) -> Result<Coverage> {
    let written: HashSet<&str> = lexer.definition.parser_rules.iter().map(|name| name.as_str()).collect();
    let mut unused: HashSet<&str> =
        grammar.names().iter().map(|name| name.as_str()).filter(|name| written.contains(name)).collect();
    let all = unused.len();
    let parse_all = || {
        for text in texts {
            for tree in grammar.trees(&lexer.terminals_of(text, budget)?, 1, budget)? {
                for piece in &tree.0 {
                    if let Piece::Open(name) = piece {
                        unused.remove(name.as_str());
                    }
                }
            }
            if unused.is_empty() {
                break;
            }
        }
        Ok(())
    };
    let is_partial = budget.trial(budget.allowance(allowance::COVERAGE), parse_all)?.is_none();
    Ok(Coverage { used: all - unused.len(), all, is_partial })
}

impl fmt::Display for Coverage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let at_least = if self.is_partial { "at least " } else { "" };
        write!(f, "the sample uses {at_least}{} of the parser's {}", self.used, counted(self.all, "rule"))
    }
}
