//! Which of some languages are equal, and which contain which.

use super::{Made, Measures, Relation, attempt, in_parallel};
use crate::automaton::{Budget, allowance};
use crate::error::Result;
use crate::strings::Witness;

/// The equalities and inclusions among the rows of a comparison. A *group* is the rows that have one language.
#[derive(Clone)]
pub(crate) struct Inclusions {
    /// The rows of each distinct language.
    pub groups: Vec<Vec<usize>>,
    /// The edges of the Hasse diagram: pairs of groups, the smaller first, with no other group between them.
    pub covers: Vec<(usize, usize)>,
    /// How many inclusions were too costly to decide.
    pub undecided: usize,
    /// `within[a][b]` says whether group `a` is known to be contained in group `b`.
    pub within: Vec<Vec<bool>>,
}

/// Groups the rows that are known to have the same language. A row without a result is in no group.
pub(super) fn equal_rows(rows: &[Option<&Made>], budget: &Budget) -> Result<Vec<Vec<usize>>> {
    let mut groups: Vec<(&Made, Vec<usize>)> = Vec::new();
    'rows: for (row, made) in rows.iter().enumerate().filter_map(|(row, made)| Some((row, (*made)?))) {
        for (known, group) in &mut groups {
            let is_equal = match (&made.regular, &known.regular) {
                (Some(one), Some(other)) => {
                    attempt(budget, u64::MAX, |budget| one.equals(other, budget))? == Some(true)
                }
                (None, None) => {
                    made.language.is(&known.language)
                        || [made, known].iter().all(|each| each.relation == Some(Relation::Exact))
                }
                _ => false,
            };
            if is_equal {
                group.push(row);
                continue 'rows;
            }
        }
        groups.push((made, vec![row]));
    }
    Ok(groups.into_iter().map(|group| group.1).collect())
}

/// Whether `small` is contained in `large`, or `None` if that cannot be decided within the allowance. The measurements
/// settle most pairs, so the automata are compared only as a last resort.
fn is_within(small: &Measures, large: &Measures, budget: &Budget) -> Result<Option<bool>> {
    let mut counts = small
        .by_length
        .iter()
        .zip(&large.by_length)
        .filter_map(|(small, large)| small.strings.as_ref().zip(large.strings.as_ref()));
    let mut misses = small.accepted_misses.iter().flatten().zip(large.accepted_misses.iter().flatten());

    // Every subset of the grammar lies within every superset.
    if std::ptr::eq(small, large) || small.wrongly_accepted == Witness::Proved && large.lost == Witness::Proved {
        return Ok(Some(true));
    }

    // The inclusion fails if `small` is known to have a sentence, a wrong string or a near miss that `large` lacks, or
    // more strings of some length.
    let is_refuted = matches!((&small.lost, &large.lost), (Witness::Proved, Witness::Refuted(_)))
        || matches!((&small.wrongly_accepted, &large.wrongly_accepted), (Witness::Refuted(_), Witness::Proved))
        || misses.any(|(&small, &large)| small && !large)
        || !large.has_wildcards && counts.any(|(small, large)| small > large);
    match (&small.regular, &large.regular) {
        _ if is_refuted => Ok(Some(false)),
        (Some(small), Some(large)) => attempt(budget, allowance::INCLUSION, |budget| small.is_within(large, budget)),
        _ => Ok(None),
    }
}

impl Inclusions {
    /// Whether all positions and sizes agree with `rows`, so that indexing by them cannot fail.
    pub(super) fn fits(&self, rows: &[super::Row]) -> bool {
        let count = self.groups.len();
        let is_measured = |&row: &usize| rows.get(row).is_some_and(|row| row.measures.is_some());
        self.groups.iter().all(|group| !group.is_empty() && group.iter().all(is_measured))
            && self.covers.iter().all(|&(lower, upper)| lower.max(upper) < count)
            && self.within.len() == count
            && self.within.iter().all(|row| row.len() == count)
    }

    /// Decides the inclusions between all pairs of `groups`. `measures` has the measurements of each group.
    pub(super) fn among(groups: Vec<Vec<usize>>, measures: &[Measures], budget: &Budget) -> Result<Self> {
        let decided = in_parallel(measures, budget, |small, budget| {
            measures.iter().map(|large| is_within(small, large, budget)).collect::<Result<Vec<_>>>()
        })?;
        let undecided = decided.iter().flatten().filter(|answer| answer.is_none()).count();
        let within: Vec<Vec<bool>> =
            decided.iter().map(|row| row.iter().map(|&answer| answer == Some(true)).collect()).collect();
        let all = 0..groups.len();
        // Two automata of different groups differ, but a network may equal either.
        let differ = |small: usize, large: usize| {
            decided[large][small] == Some(false)
                || measures[small].regular.is_some() && measures[large].regular.is_some()
        };
        let below = |small: usize, large: usize| small != large && within[small][large] && differ(small, large);
        let pairs = all.clone().flat_map(|small| all.clone().map(move |large| (small, large)));
        let covers = pairs.filter(|&(small, large)| {
            below(small, large) && !all.clone().any(|mid| below(small, mid) && below(mid, large))
        });
        Ok(Self { covers: covers.collect(), groups, undecided, within })
    }

    /// Marks each language that lies within a subset as a subset too. If it is also a superset, it is exact.
    pub(super) fn spread_exactness(&self, measures: &mut [Measures]) {
        let subsets: Vec<usize> =
            (0..measures.len()).filter(|&group| measures[group].wrongly_accepted == Witness::Proved).collect();
        for (measured, within) in measures.iter_mut().zip(&self.within) {
            if subsets.iter().any(|&subset| within[subset]) {
                measured.wrongly_accepted = Witness::Proved;
                measured.relation = if measured.lost == Witness::Proved { Relation::Exact } else { Relation::Subset };
            }
        }
    }
}
