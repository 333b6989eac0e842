//! Chooses the approximation that a grammar gets when the user names no method. The choice depends on what the result
//! is wanted for.

use std::fmt;
use std::time::Duration;

use super::{Best, Corpus, PatternRequest, Request, USUAL_SIZE, best, best_pattern};
use crate::approx::{Approximation, Method, Side};
use crate::automaton::{Budget, allowance};
use crate::error::{Error, Result};
use crate::grammar::Grammar;
use crate::lexer::{Lexer, Segmentation};
use crate::pattern::Syntax;
use crate::source_text::for_pattern;

/// The most states of the automaton that is drawn when the usual result is too large for a picture. It is a round
/// figure, for a picture that can still be read.
const READABLE_STATES: usize = 20;

/// The sizes of the automata over tokens that are tried, in this order, for a pattern of source text. More states make
/// the pattern tighter but far longer. The values are round figures, and not tuned.
const SOURCE_PATTERN_STATES: [usize; 5] = [3, 6, 12, 18, 24];
/// The length at which a pattern of source text counts as too long to use. It is a round figure too.
const LONGEST_SOURCE_PATTERN: usize = 100_000;

/// What the result is wanted for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    /// A format that holds one automaton.
    Automaton,
    /// A format that holds a network of automata which call each other. A network is not expanded, so it needs no limit
    /// on states.
    Network,
    /// Guiding the output of a language model, as GBNF does. Such a format can hold a network too.
    Generating,
    /// Testing strings, which a network can do without being expanded.
    Filter,
    /// A drawing, which can show at most `most_states` states.
    Picture { most_states: usize },
    /// A regular expression in the given syntax.
    Pattern(Syntax),
}

/// What the user has asked of the result.
#[derive(Clone, Default)]
pub(crate) struct Wishes {
    /// The most states that the result may have.
    pub max_size: Option<usize>,
    /// Whether a subset is wanted, and not a superset.
    pub is_below: bool,
    pub corpus: Option<Corpus>,
    /// The time after which the search returns its best result so far.
    pub time: Option<Duration>,
}

/// What [`recommend`] has chosen, and what the user should be told about it.
pub(crate) struct Recommendation {
    pub choice: Choice,
    pub remark: Option<Remark>,
}

pub(crate) enum Choice {
    /// The exact language of a grammar without self-embedding.
    Exact(Approximation),
    /// The result of `best` or `best_pattern`.
    Best(Box<Best>),
    /// No approximation will do, and the format can hold the grammar itself.
    TheGrammar,
}

/// A fact about the choice that the user may not expect.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Remark {
    /// The result is exact, and no approximation.
    IsExact,
    /// A filter lets some wrong lines pass.
    FilterIsApproximate,
    /// The grammar has no self-embedding and so has an exact automaton, but the result is not that one.
    CouldBeExact,
    /// The usual result has `states` states, too many for a picture, so one with at most `max_size` was made.
    TooLargeToDraw { states: usize, max_size: usize },
}

impl fmt::Display for Remark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::IsExact => f.write_str("the grammar has no self-embedding, so the result is exact"),
            Self::FilterIsApproximate => f.write_str(
                "the grammar is self-embedding, so the filter is an approximation; `--method g` parses each line \
                 exactly",
            ),
            Self::CouldBeExact => f.write_str(
                "the grammar has no self-embedding, so `--method exact` gives its exact language, which stays \
                 compact in a .gram, .grxml or .replace file",
            ),
            Self::TooLargeToDraw { states, max_size } => write!(
                f,
                "the usual result has {states} states and is too large for a picture, so the best automaton of up to \
                 {max_size} states is drawn instead"
            ),
        }
    }
}

impl Wishes {
    fn side(&self) -> Side {
        if self.is_below { Side::Subset } else { Side::Superset }
    }

    /// Whether the user has asked for nothing in particular.
    fn are_none(&self) -> bool {
        self.max_size.is_none() && !self.is_below && self.corpus.is_none() && self.time.is_none()
    }

    fn request(&self) -> Request {
        let usual = Request::new(self.max_size.unwrap_or(USUAL_SIZE), self.side());
        Request { corpus: self.corpus.clone(), time: self.time, ..usual }
    }
}

/// Tries ever larger automata over tokens, and gives the last one before their pattern over characters gets too long or
/// too costly to write.
fn for_source_pattern(
    grammar: &Grammar,
    lexer: &Lexer,
    syntax: Syntax,
    wishes: &Wishes,
    budget: &Budget,
) -> Result<Best> {
    let mut found = None;
    for max_size in SOURCE_PATTERN_STATES {
        let larger = best(grammar, &Request { max_size, ..wishes.request() }, budget)?;
        let write = || for_pattern(&larger.automaton, lexer, wishes.is_below, syntax, budget);
        let texts = budget.trial(budget.allowance(allowance::SAFE_PATTERN), write)?;

        // If even the smallest automaton fails, it is returned all the same. The caller then writes its pattern, and so
        // gets either a long pattern or the error that explains the failure.
        if texts.is_none_or(|texts| texts.written.pattern.text.len() > LONGEST_SOURCE_PATTERN) {
            return Ok(found.unwrap_or(larger));
        }
        found = Some(larger);
    }
    found.ok_or_else(|| Error::limit("no pattern was found"))
}

/// Chooses and builds the approximation of `grammar` that suits `purpose` and `wishes`.
pub(crate) fn recommend(
    grammar: &Grammar,
    purpose: Purpose,
    wishes: &Wishes,
    budget: &Budget,
) -> Result<Recommendation> {
    let chosen = |best: Best, remark| Recommendation { choice: Choice::Best(best.into()), remark };

    // A pattern is chosen by its length, since that of an automaton with the usual number of states may be hopelessly
    // long. Only an explicit number of states overrides this.
    if let (Purpose::Pattern(syntax), None) = (purpose, wishes.max_size) {
        if let Segmentation::Lexer(lexer) = &grammar.segmentation() {
            return Ok(chosen(for_source_pattern(grammar, lexer, syntax, wishes, budget)?, None));
        }
        let Request { side, corpus, time, .. } = wishes.request();
        let request = PatternRequest { corpus, time, ..PatternRequest::new(side, syntax) };
        return Ok(chosen(best_pattern(grammar, &request, budget)?, None));
    }

    let is_regular = grammar.self_embedding().is_none();
    let is_approximate_filter = |best: &Best| purpose == Purpose::Filter && !is_regular && !best.is_exact;
    if !wishes.are_none() {
        let wished = best(grammar, &wishes.request(), budget)?;
        let remark = is_approximate_filter(&wished).then_some(Remark::FilterIsApproximate);
        return Ok(chosen(wished, remark));
    }

    // A superset would let the language model write source text that is wrong.
    if purpose == Purpose::Generating && grammar.segmentation().has_lexer() {
        return Ok(Recommendation { choice: Choice::TheGrammar, remark: None });
    }

    // These purposes can use a network, so the size of the expanded automaton does not matter.
    if is_regular && matches!(purpose, Purpose::Network | Purpose::Generating | Purpose::Filter) {
        let remark = (purpose != Purpose::Filter).then_some(Remark::IsExact);
        return Ok(Recommendation { choice: Choice::Exact(Method::exact().build(grammar, budget)?), remark });
    }

    let usual = best(grammar, &wishes.request(), budget)?;
    let states = usual.automaton.states();
    if matches!(purpose, Purpose::Picture { most_states } if states > most_states) {
        let readable = best(grammar, &Request::new(READABLE_STATES, Side::Superset), budget)?;
        return Ok(chosen(readable, Some(Remark::TooLargeToDraw { states, max_size: READABLE_STATES })));
    }
    let remark = if is_approximate_filter(&usual) {
        Some(Remark::FilterIsApproximate)
    } else {
        (is_regular && !usual.is_exact).then_some(Remark::CouldBeExact)
    };
    Ok(chosen(usual, remark))
}
