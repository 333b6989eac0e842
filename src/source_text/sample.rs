//! Drawing random source texts to test with, and measuring how many of the parser's rules they use.

use std::fmt;

use hashbrown::HashSet;

use super::Speller;
use crate::automaton::{Budget, allowance};
use crate::error::{Error, Result, counted};
use crate::grammar::{Grammar, Piece};
use crate::lexer::Lexer;
use crate::symbol::Word;

/// At most this many rounds are drawn, each with as many sentences as there are texts wanted. Where the lexer has
/// modes, many sentences of tokens have no text. More rounds succeed more often, but delay the error for a hopeless
/// grammar. The value is a round figure, and not tuned.
const ROUNDS: u64 = 200;

/// Draws `size` source texts. `draw(count, seed)` gives `count` random sentences of tokens, and those for which
/// `speller` finds no text are replaced by further ones.
pub(crate) fn sample(
    speller: &mut Speller,
    size: usize,
    seed: u64,
    draw: &dyn Fn(usize, u64) -> Result<Vec<Word>>,
    budget: &Budget,
) -> Result<Vec<Word>> {
    let mut texts = Vec::new();
    for round in 0..ROUNDS {
        // The seeds of later rounds are far from those that people choose, so samples with neighbouring seeds do not
        // share rounds.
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
        "only {} of the {size} source texts could be drawn: for nearly all sentences of tokens, no text was found \
         that lexes to those tokens",
        texts.len()
    ))
    .hint("read the grammar without `of=\"characters\"` to draw sentences of token names instead"))
}

/// How many of the parser's rules a sample uses. Only the rules that the grammar's author wrote are counted, and not
/// the nonterminals that were made for groups and repetitions.
pub(crate) struct Coverage {
    used: usize,
    all: usize,
    /// Whether the allowance ran out before all texts were parsed, so that `used` is only a lower bound.
    is_partial: bool,
}

/// Parses `texts`, and counts the rules in their trees. Of a text with several trees, only the first counts.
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
