//! What a grammar gets for each purpose, when no method is named.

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

/// The states of a picture, where the usual result is too large for one.
const READABLE_STATES: usize = 20;

/// The states over tokens that are tried for a pattern of source text, and the most characters of that.
const SOURCE_PATTERN_STATES: [usize; 5] = [3, 6, 12, 18, 24];
const LONGEST_SOURCE_PATTERN: usize = 100_000;

/// What the result is wanted for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    Automaton,
    /// A format that holds parts which call each other, so that no limit on states is called for.
    Network,
    /// Guiding a language model, as GBNF does. It holds parts as well.
    Generating,
    /// Testing strings, for which a network need not be expanded either.
    Filter,
    Picture {
        most_states: usize,
    },
    Pattern(Syntax),
}

/// What the user has said of the result.
#[derive(Clone, Default)]
pub(crate) struct Wishes {
    pub max_size: Option<usize>,
    pub is_below: bool,
    pub corpus: Option<Corpus>,
    pub time: Option<Duration>,
}

pub(crate) struct Recommendation {
    pub choice: Choice,
    pub remark: Option<Remark>,
}

pub(crate) enum Choice {
    Exact(Approximation),
    Best(Box<Best>),
    /// No approximation will do, and the format can hold the grammar itself.
    TheGrammar,
}

/// What the user may not expect of the choice.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Remark {
    IsExact,
    /// A filter lets some wrong lines pass.
    FilterIsApproximate,
    /// The grammar's own language is regular, but did not fit.
    CouldBeExact,
    /// The usual result has so many states, and this one no more than `max_size`.
    TooLargeToDraw {
        states: usize,
        max_size: usize,
    },
}

impl fmt::Display for Remark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::IsExact => f.write_str("the grammar has no self-embedding, so the result is exact"),
            Self::FilterIsApproximate => f.write_str("the grammar is self-embedding, so the filter is an approximation; `-m g` is exact"),
            Self::CouldBeExact => f.write_str("the grammar has no self-embedding: `-m exact` loses nothing, and stays compact as .gram, .grxml or .replace"),
            Self::TooLargeToDraw { states, max_size } => write!(f, "the usual result has {states} states: too large for a picture, which gets the best {max_size} states instead"),
        }
    }
}

impl Wishes {
    fn side(&self) -> Side {
        if self.is_below { Side::Subset } else { Side::Superset }
    }

    fn are_none(&self) -> bool {
        self.max_size.is_none() && !self.is_below && self.corpus.is_none() && self.time.is_none()
    }

    fn request(&self) -> Request {
        let usual = Request::new(self.max_size.unwrap_or(USUAL_SIZE), self.side());
        Request { corpus: self.corpus.clone(), time: self.time, ..usual }
    }
}

/// The largest of some small automata over tokens whose pattern over characters is short enough.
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
        // The smallest will do even so, and writing it says why that fails.
        if texts.is_none_or(|texts| texts.written.pattern.text.len() > LONGEST_SOURCE_PATTERN) {
            return Ok(found.unwrap_or(larger));
        }
        found = Some(larger);
    }
    found.ok_or_else(|| Error::limit("no pattern was found"))
}

pub(crate) fn recommend(
    grammar: &Grammar,
    purpose: Purpose,
    wishes: &Wishes,
    budget: &Budget,
) -> Result<Recommendation> {
    let chosen = |best: Best, remark| Recommendation { choice: Choice::Best(best.into()), remark };
    // Only a number of states asks for an automaton, whose pattern may be hopelessly long.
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
    // A superset would let the model write source text that is wrong.
    if purpose == Purpose::Generating && grammar.segmentation().has_lexer() {
        return Ok(Recommendation { choice: Choice::TheGrammar, remark: None });
    }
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
