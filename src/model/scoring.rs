//! The weights of lines, and the perplexity of a corpus.

use super::distribution::{self, locally_normalised};
use super::training::{parse, parse_terminals, weigher, weights_of};
use crate::automaton::{Budget, Semiring};
use crate::error::Result;
use crate::grammar::{Event, Grammar, Terminal};
use crate::language::{Perplexity, Weighted};
use crate::strings::Subject;
use crate::symbol::{Splitter, Word};

/// The logarithm of each line's weight. In an unweighted grammar, the rules of each nonterminal are equally likely.
pub(crate) fn log_scores(subject: &Subject, lines: &[Word], semiring: Semiring, budget: &Budget) -> Result<Vec<f64>> {
    let mut scores = log_scores_of_symbols(subject, lines, semiring, budget)?;

    // A line without weight may still match once its words are mapped to symbols, such as a phrase of several words.
    // That mapping takes a pass over the alphabet, so it is done only for those lines.
    let unscored: Vec<usize> = (0..lines.len()).filter(|&line| scores[line] == f64::NEG_INFINITY).collect();
    if unscored.is_empty() {
        return Ok(scores);
    }
    let as_they_stand: Vec<Word> = unscored.iter().map(|&line| lines[line].clone()).collect();
    let symbols = subject.symbols_of_lines(&as_they_stand, budget)?;
    if *symbols != as_they_stand {
        for (line, score) in unscored.into_iter().zip(log_scores_of_symbols(subject, &symbols, semiring, budget)?) {
            scores[line] = score;
        }
    }
    Ok(scores)
}

/// The perplexity of `lines`. It is per word and not per symbol, even where a symbol has several words.
pub(crate) fn perplexity(subject: &Subject, lines: &[Word], semiring: Semiring, budget: &Budget) -> Result<Perplexity> {
    Perplexity::of(lines, &log_scores(subject, lines, semiring, budget)?)
}

/// Like [`log_scores`], but takes each string's symbols just as they are.
fn log_scores_of_symbols(subject: &Subject, words: &[Word], semiring: Semiring, budget: &Budget) -> Result<Vec<f64>> {
    match subject {
        Subject::Weighted(weighted) => weighted.log_scores(words, semiring, budget),
        Subject::Language(language) => Weighted::of(language, budget)?.log_scores(words, semiring, budget),
        Subject::Grammar(grammar) => {
            let grammar = &with_weights(grammar);
            let weigh = weigher(grammar, &weights_of(grammar));
            budget.in_batches(words, |words, budget| {
                words.iter().map(|word| parse(grammar, word, budget)?.weight(&weigh, semiring, budget)).collect()
            })
        }
    }
}

fn with_weights(grammar: &Grammar) -> Grammar {
    if grammar.is_weighted() { grammar.clone() } else { locally_normalised(&grammar.reduced()) }
}

/// Scores strings that may have any of several terminals at each position.
pub(crate) struct GrammarScorer {
    /// The weighted grammar, with terminals that do not overlap.
    pub grammar: Grammar,
    weigh: Box<dyn Fn(Event) -> f64>,
    semiring: Semiring,
}

impl GrammarScorer {
    pub fn new(grammar: &Grammar, split: Splitter, semiring: Semiring, budget: &Budget) -> Result<Self> {
        let mut grammar = with_weights(grammar).with_terminals_split(split, budget)?;
        if grammar.has_wildcard() {
            grammar = grammar.disjoint(budget)?;
        } else {
            grammar = distribution::cut_by(&grammar, &[], budget)?;
        }
        Ok(Self { weigh: Box::new(weigher(&grammar, &weights_of(&grammar))), grammar, semiring })
    }

    pub fn log_score(&self, word: &[&[Terminal]], budget: &Budget) -> Result<f64> {
        parse_terminals(&self.grammar, word, budget)?.weight(&self.weigh, self.semiring, budget)
    }
}
