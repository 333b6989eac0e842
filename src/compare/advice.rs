//! Choosing the rows of a comparison to recommend.
//!
//! Each row gets a figure called its *flaw*, much as `best` would judge it. A superset is judged by its strings of all
//! measured lengths and the near misses that it accepts. A subset is judged by its strings and the made-up sentences
//! that it accepts. A difference of 1 in the flaw corresponds to ten times the strings.

use std::cmp::Reverse;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::{Comparison, Measures, Relation, SMALL_STATES};
use crate::best::fit::objective;
use crate::strings::Witness;

// The constants below are round figures, not tuned one by one.

/// Flaws are rounded to multiples of this, so that other criteria decide between rows that are nearly equal.
const FINEST_FLAW: f64 = 0.001;
/// How much more flaw the small recommendation may have than the best small row, in return for fewer states.
const SMALL_SLACK: f64 = 0.02;

/// The weight of the share of made-up sentences that a subset accepts. Ten percentage points more count as much as ten
/// times the strings.
const HELD_WEIGHT: f64 = 10.0;

/// The recommended rows, by their positions.
#[derive(Clone, Copy)]
pub(crate) struct Advice {
    /// A superset with at most half the states of the tight one.
    pub small: Option<usize>,
    /// The tightest superset, which may be exact.
    pub tight: Option<usize>,
    /// The largest subset, if no row is exact.
    pub subset: Option<usize>,
}

impl Advice {
    pub fn has(&self, row: usize) -> bool {
        [self.small, self.tight, self.subset].contains(&Some(row))
    }
}

/// A distinct language that could be recommended.
#[derive(Clone, Copy)]
struct Candidate<'a> {
    group: usize,
    measures: &'a Measures,
    states: usize,
    /// The figure that candidates are ranked by; lower is better.
    flaw: f64,
}

impl Comparison {
    pub fn advice(&self) -> Advice {
        // The rows of a comparison of constraints explain the constraints, and are not meant to be used.
        if self.is_of_constraints() {
            return Advice { small: None, tight: None, subset: None };
        }

        let supersets = self.candidates(&[Relation::Superset, Relation::Exact]);
        let tight = closest(&supersets, |one, other| self.inclusions.within[one][other]);
        let exact = tight.filter(|tight| tight.measures.relation == Relation::Exact);

        // A small alternative is pointless beside an exact automaton that is itself small.
        let small = tight
            .filter(|_| exact.is_none_or(|exact| exact.states > SMALL_STATES))
            .and_then(|tight| smallest_good(&supersets, SMALL_STATES.min(tight.states / 2)));
        let subsets = self.candidates(&[Relation::Subset]);
        let subset = closest(&subsets, |one, other| self.inclusions.within[other][one]).filter(|_| exact.is_none());
        let row = |candidate: Option<Candidate>| Some(self.inclusions.groups[candidate?.group][0]);
        Advice { small: row(small), tight: row(tight), subset: row(subset) }
    }

    /// A candidate for each distinct automaton whose relation to the grammar is among `side`.
    fn candidates(&self, side: &[Relation]) -> Vec<Candidate<'_>> {
        let groups = self.inclusions.groups.iter().enumerate();
        groups
            .filter_map(|(group, rows)| Some((group, self.rows[rows[0]].measures.as_ref()?)))
            .filter(|(_, measures)| measures.can_be_chosen() && side.contains(&measures.relation))
            .filter_map(|(group, measures)| {
                Some(Candidate { group, measures, states: measures.states?, flaw: self.flaw(measures) })
            })
            .collect()
    }

    /// The flaw of a row. It is infinite if the strings of some length could not be counted, which ranks the row last.
    fn flaw(&self, measures: &Measures) -> f64 {
        let lengths = measures.telling();
        let Some(digits) = lengths.iter().map(|at| at.strings.as_ref().map(log10_of_next)).sum::<Option<f64>>() else {
            return f64::INFINITY;
        };
        let looseness = digits / lengths.len() as f64;
        let accepted = |misses: &Vec<bool>| misses.iter().filter(|&&is_accepted| is_accepted).count();
        match measures.relation {
            Relation::Subset => -looseness - HELD_WEIGHT * measures.held.unwrap_or(0.0),
            _ => objective(
                looseness,
                measures.accepted_misses.as_ref().map_or(self.near_misses, accepted),
                self.near_misses,
            ),
        }
    }
}

/// The candidate that is closest to the grammar. Proved inclusions decide first, then exactness, the flaw, the length
/// of the shortest error, and the states.
///
/// `is_as_close` says whether its first group is known to lie between its second group and the grammar.
fn closest<'a>(candidates: &[Candidate<'a>], is_as_close: impl Fn(usize, usize) -> bool) -> Option<Candidate<'a>> {
    let is_outdone = |candidate: &Candidate| {
        candidates.iter().any(|other| other.group != candidate.group && is_as_close(other.group, candidate.group))
    };
    let rank = |candidate: &Candidate| {
        let has_errors = candidate.measures.relation != Relation::Exact;
        (
            has_errors,
            (candidate.flaw / FINEST_FLAW).round() as i64,
            Reverse(first_error(candidate.measures)),
            candidate.states,
        )
    };
    candidates.iter().copied().filter(|candidate| !is_outdone(candidate)).min_by_key(rank)
}

/// Among the candidates with at most `most_states`, the smallest whose flaw is within [`SMALL_SLACK`] of the best.
fn smallest_good<'a>(candidates: &[Candidate<'a>], most_states: usize) -> Option<Candidate<'a>> {
    let small = || candidates.iter().copied().filter(|candidate| candidate.states <= most_states);
    let least_flaw = small().map(|candidate| candidate.flaw).reduce(f64::min)?;
    let good = small().filter(|candidate| candidate.flaw <= least_flaw + SMALL_SLACK);
    good.min_by(|one, other| one.states.cmp(&other.states).then(one.flaw.total_cmp(&other.flaw)))
}

/// The length of the shortest error that was found. It tells apart rows that are right at all measured lengths.
fn first_error(measures: &Measures) -> usize {
    match (&measures.wrongly_accepted, &measures.lost) {
        (Witness::Refuted(word), _) | (_, Witness::Refuted(word)) => word.0.len(),
        _ => usize::MAX,
    }
}

/// Computes log₁₀(1 + `count`), even for a count beyond the range of `f64`.
fn log10_of_next(count: &BigUint) -> f64 {
    let shift = count.bits().saturating_sub(64);
    libm::log10((count >> shift).to_f64().unwrap_or_default() + 1.0) + shift as f64 * std::f64::consts::LOG10_2
}
