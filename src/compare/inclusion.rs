//! Which of some languages are equal, and which contain which.

use super::{Relation, Row, Witness, attempt, in_parallel};
use crate::automaton::{Budget, allowance};
use crate::error::Result;
use crate::language::Regular;

pub(crate) struct Inclusions {
    /// The rows of each distinct language.
    pub groups: Vec<Vec<usize>>,
    /// Pairs of groups, the smaller first, with no other group between them.
    pub covers: Vec<(usize, usize)>,
    /// How many inclusions were too costly to decide.
    pub undecided: usize,
    /// Whether one group is known to lie within another.
    within: Vec<Vec<bool>>,
}

impl Inclusions {
    pub(super) fn among(languages: &[Option<&Regular>], budget: &Budget) -> Result<Self> {
        let mut groups: Vec<Vec<usize>> = Vec::new();
        let mut distinct: Vec<&Regular> = Vec::new();
        'rows: for (row, language) in
            languages.iter().enumerate().filter_map(|(row, language)| Some((row, (*language)?)))
        {
            for (group, known) in groups.iter_mut().zip(&distinct) {
                if attempt(budget, u64::MAX, |budget| language.equals(known, budget))? == Some(true) {
                    group.push(row);
                    continue 'rows;
                }
            }
            groups.push(vec![row]);
            distinct.push(language);
        }
        let decided = in_parallel(&distinct, budget, |small, budget| {
            let decide =
                |large: &&Regular| attempt(budget, allowance::INCLUSION, |budget| small.is_within(large, budget));
            distinct.iter().map(decide).collect::<Result<Vec<_>>>()
        })?;
        let undecided = decided.iter().flatten().filter(|answer| answer.is_none()).count();
        let within: Vec<Vec<bool>> =
            decided.iter().map(|row| row.iter().map(|&answer| answer == Some(true)).collect()).collect();
        let all = 0..groups.len();
        let below = |small: usize, large: usize| small != large && within[small][large];
        let pairs = all.clone().flat_map(|small| all.clone().map(move |large| (small, large)));
        let covers = pairs.filter(|&(small, large)| {
            below(small, large) && !all.clone().any(|mid| below(small, mid) && below(mid, large))
        });
        Ok(Self { covers: covers.collect(), groups, undecided, within })
    }

    /// A superset that lies within a subset is exact.
    pub(super) fn spread_exactness(&self, rows: &mut [Row]) {
        let is_subset =
            |row: &usize| rows[*row].outcome.as_ref().is_ok_and(|measures| measures.wrongly_accepted == Witness::None);
        let subsets: Vec<usize> =
            (0..self.groups.len()).filter(|&group| self.groups[group].iter().any(is_subset)).collect();
        for (group, within) in self.groups.iter().zip(&self.within) {
            for &row in group.iter().filter(|_| subsets.iter().any(|&subset| within[subset])) {
                if let Ok(measures) = &mut rows[row].outcome {
                    measures.wrongly_accepted = Witness::None;
                    measures.relation = if measures.lost == Witness::None { Relation::Exact } else { Relation::Subset };
                }
            }
        }
    }
}
