//! Testing and scoring many lines, in which a word may stand for its tags or for itself in another case.
//!
//! A symbol of several words, such as `New York`, is split into those words in the grammar or automaton. A line can
//! then be read word by word in one pass, and is accepted if any way of grouping its words into symbols is. That gives
//! the same verdict as going through [`Subject::symbols_of_lines`].

mod reasons;
mod saved_otherwise;
mod strangers;

pub(crate) use reasons::{Name, Reasons};
pub(crate) use saved_otherwise::SavedOtherwise;
pub(crate) use strangers::Strangers;

use crate::automaton::{Budget, Scorer, Semiring};
use crate::error::Result;
use crate::grammar::{Matching, Numbered, Recogniser, Terminal, Vocabulary};
use crate::language::{Language, Weighted};
use crate::lexer::{Lexed, Lexer, Segmentation};
use crate::model::GrammarScorer;
use crate::strings::Subject;
use crate::symbol::words_of_line;

/// Whether a filter accepts one line, and the line's score if one was asked for.
///
/// ```
/// use fsc::{Context, FilterOptions, Grammar, Semiring, Value};
///
/// let context = Context::new();
/// let grammar = Value::Grammar(Grammar::from_text("S -> a [0.25] | b [0.75]", &context)?);
/// let judgements = grammar.filter(&["a", "c"], &FilterOptions::new().score(Semiring::Best), &context)?;
/// assert!(judgements[0].is_accepted && !judgements[1].is_accepted);
/// assert!((judgements[0].log_score.unwrap().exp() - 0.25).abs() < 1e-9);
/// # Ok::<(), fsc::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Judgement {
    /// Whether the line is accepted. If scores were asked for, that means that its weight is above 0.
    pub is_accepted: bool,
    /// The natural logarithm of the line's weight, if scores were asked for.
    pub log_score: Option<f64>,
}

/// Tests or scores one line after another. [`with_filter`] makes one.
pub(crate) struct Filter<'a> {
    judge: Judge<'a>,
    segmentation: Segmentation,
    /// The tokens of the latest line of source text. They are kept so that their memory is used again.
    lexed: Lexed,
}

/// What decides about a line once that has been cut into symbols.
enum Judge<'a> {
    /// Tests words or characters.
    Membership(Recogniser),
    /// Tests the tokens of a lexer, which it takes by the indices of their types.
    Tokens(Numbered),
    /// Scores by the paths of a weighted automaton.
    Paths(Scorer<'a>, Vocabulary),
    /// Scores by the derivations of a grammar.
    Derivations(GrammarScorer, Vocabulary<Terminal>),
}

/// Makes a filter for `subject`, and calls `work` with it. With a `semiring`, the filter gives scores.
///
/// The filter cannot be returned, because a scorer borrows an automaton that lives in this function.
pub(crate) fn with_filter<T>(
    subject: &Subject,
    matching: Matching,
    semiring: Option<Semiring>,
    budget: &Budget,
    work: impl FnOnce(Filter) -> Result<T>,
) -> Result<T> {
    let split: Weighted;
    let judge = match (subject, semiring) {
        (Subject::Grammar(grammar), None) => Judge::Membership(Recogniser::of_grammar(grammar, matching, budget)?),
        (_, None) => Judge::Membership(Recogniser::of_language(&language_of(subject, budget)?, matching, budget)?),
        (Subject::Grammar(grammar), Some(semiring)) => {
            let scorer = GrammarScorer::new(grammar, matching.splitter(), semiring, budget)?;
            let vocabulary = Vocabulary::of_grammar(&scorer.grammar, matching);
            Judge::Derivations(scorer, vocabulary)
        }
        (Subject::Weighted(weighted), Some(semiring)) => {
            split = weighted.with_symbols_split(matching.splitter(), budget)?;
            Judge::Paths(Scorer::new(split.network(), semiring), Vocabulary::of_alphabet(split.alphabet(), matching))
        }
        (Subject::Language(language), Some(semiring)) => {
            let weighted = Weighted::of(&language.regular(budget)?.into(), budget)?;
            return with_filter(&Subject::Weighted(weighted), matching, Some(semiring), budget, work);
        }
    };

    // The lexer gives each token's type as a number, so looking the names up once saves a look-up for every token.
    let judge = match (judge, matching.segmentation) {
        (Judge::Membership(recogniser), Segmentation::Lexer(lexer)) => {
            Judge::Tokens(recogniser.numbering((0..lexer.definition.tokens.len()).map(|kind| name_of(kind, lexer))))
        }
        (judge, _) => judge,
    };
    work(Filter { judge, segmentation: matching.segmentation.clone(), lexed: Lexed::default() })
}

/// The name of the terminal for the token type with the index `token`.
fn name_of(token: usize, lexer: &Lexer) -> &[u8] {
    lexer.definition.tokens[token].label.as_plain().unwrap_or_default().as_bytes()
}

/// The language of `subject`, without weights. Callers deal with a grammar themselves, since it may have no automaton.
fn language_of(subject: &Subject, budget: &Budget) -> Result<Language> {
    match subject {
        Subject::Language(language) => Ok(language.clone()),
        Subject::Weighted(weighted) => weighted.support(budget),
        Subject::Grammar(grammar) => crate::approx::exact::exact(grammar, budget),
    }
}

impl Filter<'_> {
    /// Cuts `line` into words, characters or tokens, and tests or scores it.
    #[inline]
    pub fn judge(&mut self, line: &str, budget: &Budget) -> Result<Judgement> {
        budget.spend(1 + line.len())?;
        let lexer = match &self.segmentation {
            Segmentation::Words => return self.judge.words(words_of_line(line).map(str::as_bytes), budget),
            Segmentation::Characters => {
                let characters = line.char_indices().map(|(at, c)| &line.as_bytes()[at..at + c.len_utf8()]);
                return self.judge.words(characters, budget);
            }
            Segmentation::Lexer(lexer) => lexer,
        };
        let lexed = &mut self.lexed;
        lexer.scan(line, lexed, budget)?;
        if lexed.stop.is_some() {
            return Ok(self.rejection());
        }
        let kinds = lexed.tokens.iter().map(|token| token.kind as usize);
        match &mut self.judge {
            Judge::Tokens(numbered) => Ok(Judgement { is_accepted: numbered.accepts(kinds, budget)?, log_score: None }),
            scorer => scorer.words(kinds.map(|kind| name_of(kind, lexer)), budget),
        }
    }

    /// The judgement for a line that is rejected without being tested, such as one that cannot be lexed.
    pub fn rejection(&self) -> Judgement {
        let has_scores = matches!(self.judge, Judge::Paths(..) | Judge::Derivations(..));
        Judgement { is_accepted: false, log_score: has_scores.then_some(f64::NEG_INFINITY) }
    }
}

impl Judge<'_> {
    /// Tests or scores the line that consists of `words`.
    #[inline]
    fn words<'w>(&mut self, words: impl Iterator<Item = &'w [u8]>, budget: &Budget) -> Result<Judgement> {
        let log_score = match self {
            Judge::Tokens(_) => unreachable!("a judge of tokens is given their numbers, not words"),
            Judge::Membership(recogniser) => {
                return Ok(Judgement { is_accepted: recogniser.accepts(words, budget)?, log_score: None });
            }
            Judge::Paths(scorer, vocabulary) => scorer.score(words.map(|word| vocabulary.letters(word)), budget)?,
            Judge::Derivations(scorer, vocabulary) => {
                scorer.log_score(&words.map(|word| vocabulary.letters(word)).collect::<Vec<_>>(), budget)?
            }
        };
        Ok(Judgement { is_accepted: log_score.is_finite(), log_score: Some(log_score) })
    }
}
