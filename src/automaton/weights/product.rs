//! The product of two weighted automata, in which a string has the product of its two weights.

use super::{WeightedArc, WeightedPart};
use crate::automaton::budget::Budget;
use crate::automaton::cost;
use crate::automaton::tables::rows::{KeySet, Rows};
use crate::automaton::types::graph::StateId;
use crate::error::Result;
use crate::id::Id;

/// A state of the product.
///
/// Between two letters, both automata may follow ε-arcs. If those could interleave freely, one pair of paths would give
/// many paths, and the sum of a string's paths would be too high. So the left automaton takes all its ε-arcs first.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Pair {
    left: StateId,
    right: StateId,
    /// Whether the right automaton has followed an ε-arc since the last letter.
    has_right_moved: bool,
}

impl WeightedPart {
    /// The product with `other`. Both must have the same letters, and no calls.
    pub fn product(&self, other: &Self, budget: &Budget) -> Result<Self> {
        let left_arcs = self.arcs_by_step(budget)?;
        let right_arcs = other.arcs_by_step(budget)?;
        let mut pairs = KeySet::from_iter([Pair { left: 0, right: 0, has_right_moved: false }]);
        let mut arcs = Vec::new();
        let mut finals = Vec::new();
        while let Some(&pair) = pairs.get_index(finals.len()) {
            let source = StateId::new(finals.len());
            finals.push(self.finals[pair.left.index()] + other.finals[pair.right.index()]);
            let arcs_before = arcs.len();
            let mut add = |arc: WeightedArc, next: Pair| {
                arcs.push((source, WeightedArc { target: StateId::new(pairs.insert_full(next).0), ..arc }));
            };

            let [lefts, rights] = [&left_arcs[pair.left.index()][..], &right_arcs[pair.right.index()][..]];
            let (left_epsilons, lefts) = lefts.split_at(lefts.partition_point(|arc| arc.step.is_none()));
            let (right_epsilons, rights) = rights.split_at(rights.partition_point(|arc| arc.step.is_none()));
            for &arc in left_epsilons.iter().filter(|_| !pair.has_right_moved) {
                add(arc, Pair { left: arc.target, ..pair });
            }
            for &arc in right_epsilons {
                add(arc, Pair { right: arc.target, has_right_moved: true, ..pair });
            }

            // A state of a lattice has a few arcs and one of a model thousands, so the few are looked up in the many.
            let is_left_fewer = lefts.len() <= rights.len();
            let (few, many) = if is_left_fewer { (lefts, rights) } else { (rights, lefts) };
            for one in few {
                let first = many.partition_point(|arc| arc.step < one.step);
                for matching in many[first..].iter().take_while(|arc| arc.step == one.step) {
                    let (left, right) = if is_left_fewer { (one, matching) } else { (matching, one) };
                    let next = Pair { left: left.target, right: right.target, has_right_moved: false };
                    add(WeightedArc { weight: left.weight + right.weight, ..*left }, next);
                }
            }
            budget.grow(pairs.len(), cost::LOOKUP * (1 + few.len() + arcs.len() - arcs_before))?;
        }
        Self::new(&arcs, finals).trimmed(budget)
    }

    /// The arcs of each state, sorted by what they read, with the ε-arcs first.
    fn arcs_by_step(&self, budget: &Budget) -> Result<Vec<Vec<WeightedArc>>> {
        budget.spend(cost::ALLOCATE * self.finals.len() + cost::SORT * self.arcs.items().len())?;
        let mut rows: Vec<Vec<WeightedArc>> = self.arcs.iter().map(<[WeightedArc]>::to_vec).collect();
        for row in &mut rows {
            row.sort_by_key(|arc| arc.step);
        }
        Ok(rows)
    }

    /// This automaton with only its start and the states that lie on a path from there to a final state.
    pub fn trimmed(&self, budget: &Budget) -> Result<Self> {
        budget.spend(cost::LOOKUP * (self.finals.len() + self.arcs.items().len()))?;
        let backwards = self.arcs.entries().map(|(source, arc)| (arc.target, source));
        let sources: Rows<StateId> = Rows::group(self.finals.len(), backwards);
        let mut leads_to_final = vec![false; self.finals.len()];
        let mut pending: Vec<StateId> = self.final_states().map(|(state, _)| state).collect();
        while let Some(state) = pending.pop() {
            if !std::mem::replace(&mut leads_to_final[state.index()], true) {
                pending.extend(&sources[state]);
            }
        }

        // The states are numbered in the order in which they are reached from the start.
        let mut kept = KeySet::<StateId>::from_iter([0]);
        let mut arcs = Vec::new();
        let mut finals = Vec::new();
        while let Some(&state) = kept.get_index(finals.len()) {
            for arc in self.arcs[state].iter().filter(|arc| leads_to_final[arc.target.index()]) {
                let target = StateId::new(kept.insert_full(arc.target).0);
                arcs.push((StateId::new(finals.len()), WeightedArc { target, ..*arc }));
            }
            finals.push(self.finals[state.index()]);
        }
        Ok(Self::new(&arcs, finals))
    }
}
