//! Language models: probabilities of sentences, as grammars, automata and n-grams.
//!
//! `training` learns a grammar's weights, and `distribution` makes any weights a distribution. [`model`] then makes an
//! automaton of the grammar, in three steps:
//!
//! 1. `machines` gives each nonterminal a *machine*: a small automaton whose arcs read a word or call a nonterminal.
//! 2. `layout` makes the model's states. A *place* is a pair of a machine's state, called a *node*, and the state to
//!    return to. There can be infinitely many places, so only those with enough *flow* become states; the flow is the
//!    expected number of visits in a sentence. All other flow *falls* into the machine's *pool*, a copy that all
//!    callers share. A pool has forgotten its caller, and returns to each in proportion to the flow that fell from
//!    there. That guess is the model's only error.
//! 3. `contract` removes the ε-arcs that can go at no cost.
//!
//! The threshold of flow is then searched for, so that the arcs fill the budget.

mod contract;
mod distribution;
mod flows;
mod layout;
mod machines;
mod ngrams;
mod rejected;
mod scoring;
mod speech;
mod training;
mod usual;

use contract::Contracted;
pub(crate) use distribution::{Mending, sample};
use layout::Layout;
use machines::Machines;
pub(crate) use ngrams::{Ngrams, Token, USUAL_ORDER};
pub(crate) use scoring::{GrammarScorer, log_scores, perplexity};
pub(crate) use speech::{Lines, Tested, for_recogniser};
pub(crate) use training::{about_lines, train, train_automaton, train_language};
pub(crate) use usual::Scoring;

use crate::automaton::Budget;
use crate::error::{Error, Result};
use crate::grammar::Grammar;
use crate::language::Weighted;

// The constants below trade a model's size, and the time to build it, against its closeness to the grammar. They are
// round figures, not tuned one by one.

/// By default, a model that cannot be exact may have this many times the arcs of the smallest model.
const USUAL_GROWTH: usize = 50;
/// The bounds on that default number of arcs. The upper one also limits an exact model.
const USUAL_ARCS: std::ops::RangeInclusive<usize> = 1000..=150_000;
/// The arcs of a model in which n-grams are counted. An n-gram sees so little of the past that more arcs would only
/// make the counting slow.
const NGRAM_ARCS: usize = 20_000;
/// The range in which the threshold of flow is searched for, as natural logarithms. A state with less flow than e⁻³⁰
/// changes no printed digit.
const THRESHOLDS: std::ops::Range<f64> = -30.0..2.0;
/// The most steps of bisection. They narrow the threshold to about 0.2%.
const PROBES: usize = 14;
/// The search ends early when a model leaves at most this share of the allowed arcs unused.
const SLACK: f64 = 0.01;
/// A layout is given up when it has more than this many times the allowed arcs, since contraction seldom shrinks it by
/// a larger factor.
const LAID_OUT_PER_ARC: usize = 5;
/// A layout may always have this many arcs before it is given up.
const LEAST_LAID_OUT: usize = 1000;

/// How many arcs a model may have, each final state counting as one more.
#[derive(Clone, Copy)]
pub(crate) enum Size {
    AtMost(usize),
    /// The default, which depends on the size of the grammar.
    Usual,
    /// Enough to count n-grams in.
    ForNgrams,
}

impl From<Option<usize>> for Size {
    fn from(max_arcs: Option<usize>) -> Self {
        max_arcs.map_or(Self::Usual, Self::AtMost)
    }
}

/// A weighted automaton that approximates the distribution of a grammar.
pub(crate) struct Model {
    pub automaton: Weighted,
    /// The grammar that the automaton approximates, with its weights made a probability distribution.
    pub grammar: Grammar,
    /// Whether the automaton gives each string the grammar's probability.
    pub is_exact: bool,
    /// How the grammar's weights were changed, if they were not a probability distribution.
    pub mending: Option<Mending>,
}

/// A layout, and its number of arcs after contraction.
struct Candidate {
    layout: Layout,
    arcs: usize,
}

/// Builds a model of `grammar`: an automaton that accepts every sentence, and whose weights sum to 1 at each state.
pub(crate) fn model(grammar: &Grammar, size: Size, budget: &Budget) -> Result<Model> {
    let (distribution, mending) = distribution::of(grammar, budget)?;
    let machines = Machines::of(&distribution, budget)?;
    let fitting = |threshold: f64, most: usize| -> Result<Option<Candidate>> {
        let laid_out =
            Layout::new(&machines, threshold, most.saturating_mul(LAID_OUT_PER_ARC).max(LEAST_LAID_OUT), budget)?;
        let Some(layout) = laid_out else { return Ok(None) };
        let arcs = Contracted::of(&layout.chain(), budget)?.arcs();
        Ok(if arcs <= most { Some(Candidate { layout, arcs }) } else { None })
    };
    let finish = |mut layout: Layout| {
        layout.weigh_returns(budget)?;
        let automaton = Contracted::of(&layout.chain(), budget)?.into_weighted(&machines.terminals);
        Ok(Model { automaton, grammar: distribution.clone(), is_exact: layout.is_exact(), mending })
    };

    // Without self-embedding there are finitely many places. If all of them fit, the model is exact.
    if distribution.self_embedding().is_none() {
        let most = if let Size::AtMost(most) = size { most } else { *USUAL_ARCS.end() };
        if let Some(exact) = fitting(0.0, most)? {
            return finish(exact.layout);
        }
    }

    // An infinite threshold gives the smallest model, which has nothing but pools.
    let Candidate { layout: mut best, arcs: fewest } =
        fitting(f64::INFINITY, usize::MAX)?.expect("a layout without a limit is finished");
    let most = match size {
        Size::AtMost(most) => most,
        Size::Usual => (USUAL_GROWTH * fewest).clamp(*USUAL_ARCS.start(), *USUAL_ARCS.end()).max(2 * fewest),
        Size::ForNgrams => NGRAM_ARCS.max(2 * fewest),
    };
    if most < fewest {
        return Err(Error::limit(format!(
            "the smallest model of this grammar has {fewest} arcs, and {most} are allowed"
        ))
        .hint("allow more with `max_arcs=` (--max-arcs), or write an n-gram model as `.arpa`"));
    }

    // A lower threshold makes more states, so bisection finds the lowest that fits.
    let mut range = THRESHOLDS;
    for _ in 0..PROBES {
        let middle = range.start.midpoint(range.end);
        match fitting(libm::exp(middle), most)? {
            None => range.start = middle,
            Some(found) if found.arcs as f64 >= (1.0 - SLACK) * most as f64 => return finish(found.layout),
            Some(found) => {
                best = found.layout;
                range.end = middle;
            }
        }
    }
    finish(best)
}
