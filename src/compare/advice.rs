//! Which rows of a comparison to take.
//!
//! Rows are judged much as `best` judges: a superset by its strings of all lengths and the near misses that it accepts,
//! and a subset by its strings and the made-up sentences that it holds.

use std::cmp::Reverse;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::{Comparison, Measures, Relation, SMALL_STATES};
use crate::fit::objective;
use crate::strings::Witness;

/// Two flaws that differ by less are as good as equal: 1 is ten times the strings.
const FINEST_FLAW: f64 = 0.001;
/// The small choice may have so much more, for fewer states.
const SMALL_SLACK: f64 = 0.02;

/// For a subset, a tenth more of the made-up sentences counts as much as ten times the strings.
const HELD_WEIGHT: f64 = 10.0;

/// The positions of rows.
#[derive(Clone, Copy)]
pub(crate) struct Advice {
    /// A superset with at most half the states of the tight one.
    pub small: Option<usize>,
    /// A superset, or the exact automaton.
    pub tight: Option<usize>,
    /// The fullest subset, where no row is exact.
    pub subset: Option<usize>,
}

impl Advice {
    pub fn has(&self, row: usize) -> bool {
        [self.small, self.tight, self.subset].contains(&Some(row))
    }
}

#[derive(Clone, Copy)]
struct Candidate<'a> {
    group: usize,
    measures: &'a Measures,
    states: usize,
    /// The lower the better.
    flaw: f64,
}

impl Comparison {
    pub fn advice(&self) -> Advice {
        // Its rows are there to explain, and not to be taken.
        if self.is_of_constraints() {
            return Advice { small: None, tight: None, subset: None };
        }
        let supersets = self.candidates(&[Relation::Superset, Relation::Exact]);
        let tight = closest(&supersets, |one, other| self.inclusions.within[one][other]);
        let exact = tight.filter(|tight| tight.measures.relation == Relation::Exact);
        let small = tight
            .filter(|_| exact.is_none_or(|exact| exact.states > SMALL_STATES))
            .and_then(|tight| smallest_good(&supersets, SMALL_STATES.min(tight.states / 2)));
        let subsets = self.candidates(&[Relation::Subset]);
        let subset = closest(&subsets, |one, other| self.inclusions.within[other][one]).filter(|_| exact.is_none());
        let row = |candidate: Option<Candidate>| Some(self.inclusions.groups[candidate?.group][0]);
        Advice { small: row(small), tight: row(tight), subset: row(subset) }
    }

    /// One for each distinct automaton on that side.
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

    /// What could not be measured is not advised.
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

/// `is_as_close` says whether one group is known to lie between another and the grammar.
fn closest<'a>(candidates: &[Candidate<'a>], is_as_close: impl Fn(usize, usize) -> bool) -> Option<Candidate<'a>> {
    let is_outdone = |own: &Candidate| {
        candidates.iter().any(|other| other.group != own.group && is_as_close(other.group, own.group))
    };
    let rank = |own: &Candidate| {
        let has_errors = own.measures.relation != Relation::Exact;
        (has_errors, (own.flaw / FINEST_FLAW).round() as i64, Reverse(first_error(own.measures)), own.states)
    };
    candidates.iter().copied().filter(|own| !is_outdone(own)).min_by_key(rank)
}

fn smallest_good<'a>(candidates: &[Candidate<'a>], most_states: usize) -> Option<Candidate<'a>> {
    let small = || candidates.iter().copied().filter(|own| own.states <= most_states);
    let least_flaw = small().map(|own| own.flaw).reduce(f64::min)?;
    let good = small().filter(|own| own.flaw <= least_flaw + SMALL_SLACK);
    good.min_by(|one, other| one.states.cmp(&other.states).then(one.flaw.total_cmp(&other.flaw)))
}

/// Its length, which tells rows apart that are right at all measured lengths.
fn first_error(measures: &Measures) -> usize {
    match (&measures.wrongly_accepted, &measures.lost) {
        (Witness::Found(word), _) | (_, Witness::Found(word)) => word.0.len(),
        _ => usize::MAX,
    }
}

fn log10_of_next(count: &BigUint) -> f64 {
    let shift = count.bits().saturating_sub(64);
    libm::log10((count >> shift).to_f64().unwrap_or_default() + 1.0) + shift as f64 * std::f64::consts::LOG10_2
}
