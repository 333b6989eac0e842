//! Intersecting a network with a small automaton, without expanding it.
//!
//! As in the construction of Bar-Hillel, Perles and Shamir, a part gets one copy for each pair of states of the small
//! automaton, the *filter*, between which it can be read. Only the copies that the root needs are made.

use hashbrown::HashMap;

use super::{Network, Part, Step};
use crate::automaton::budget::{Budget, deeper};
use crate::automaton::cost;
use crate::automaton::tables::rows::KeySet;
use crate::automaton::types::dfa::Dfa;
use crate::automaton::types::graph::{Class, StateId};
use crate::automaton::types::nfa::Nfa;
use crate::error::Result;
use crate::id::Id;
use crate::symbol::Letter;

impl Network {
    /// The network of the strings that `filter` accepts too. `class_of` has the filter's class for each letter of the
    /// network.
    pub fn restricted_to(&self, filter: &Dfa, class_of: &[Class], budget: &Budget) -> Result<Self> {
        let arcs = self.parts.iter().map(Part::arcs).collect();
        let mut restriction =
            Restriction { network: self, arcs, filter, class_of, budget, copies: HashMap::new(), parts: Vec::new() };

        // The new root calls any copy of the old root that takes the filter from its start to a final state.
        let ends = restriction.copies_of(self.root() as u32, 0)?;
        let steps: Vec<Step> = ends.iter().filter(|end| filter.is_final(end.0)).map(|end| Step::Call(end.1)).collect();
        let any_of_them = Nfa::from_arcs(
            steps.len(),
            Letter::all(steps.len()).map(|letter| (0, letter.into(), 1)).collect(),
            vec![false, true],
        );
        let mut parts = restriction.parts;
        parts.push(Part { name: self.parts[self.root()].name.clone(), steps, dfa: any_of_them.into_dfa(budget)? });
        Ok(Self { letters: self.letters, parts })
    }
}

/// An intersection of a network with a filter, while it is being built.
struct Restriction<'a> {
    network: &'a Network,
    /// The arcs of each part, sorted by source.
    arcs: Vec<Vec<(StateId, Step, StateId)>>,
    filter: &'a Dfa,
    class_of: &'a [Class],
    budget: &'a Budget,
    /// The results of `copies_of`, by part and by the filter's state at the beginning of the part.
    copies: HashMap<(u32, StateId), Vec<(StateId, u32)>>,
    /// The parts of the new network. A copy is added after all that it calls.
    parts: Vec<Part>,
}

impl Restriction<'_> {
    /// Makes the copies of part `index` that begin with the filter in state `from`. Returns each state in which the
    /// filter can be at the end of the part, with the index of the copy for that state.
    fn copies_of(&mut self, index: u32, from: StateId) -> Result<Vec<(StateId, u32)>> {
        if let Some(known) = self.copies.get(&(index, from)) {
            return Ok(known.clone());
        }

        // Build the product of the part and the filter, breadth first. A call becomes one arc for each state in which
        // the callee can leave the filter.
        let part = &self.network.parts[index as usize];
        let mut pairs: KeySet<(StateId, StateId)> = KeySet::from_iter([(0, from)]);
        let mut steps = KeySet::default();
        let mut arcs = Vec::new();
        let mut source = 0;
        while let Some(&(part_state, filter_state)) = pairs.get_index(source) {
            let all = &self.arcs[index as usize];
            for at in all.partition_point(|arc| arc.0 < part_state)..all.partition_point(|arc| arc.0 <= part_state) {
                let (_, step, target) = self.arcs[index as usize][at];
                self.budget.grow(pairs.len(), cost::LOOKUP)?;
                let onward: Vec<(StateId, Step)> = match step {
                    Step::Read(letter) => Vec::from_iter(
                        self.filter.step(filter_state, self.class_of[letter]).map(|next| (next, Step::Read(letter))),
                    ),
                    Step::Call(callee) => deeper(|| self.copies_of(callee, filter_state))?
                        .into_iter()
                        .map(|(next, copy)| (next, Step::Call(copy)))
                        .collect(),
                };
                for (next, step) in onward {
                    arcs.push((
                        source as StateId,
                        Letter::new(steps.insert_full(step).0).into(),
                        pairs.insert_full((target, next)).0 as StateId,
                    ));
                }
            }
            source += 1;
        }

        // The copies all have these arcs, and differ only in which pairs are final.
        let ends: KeySet<StateId> = pairs.iter().filter(|pair| part.dfa.is_final(pair.0)).map(|pair| pair.1).collect();
        let mut copies = Vec::new();
        for end in ends {
            let finals = pairs
                .iter()
                .map(|&(part_state, filter_state)| filter_state == end && part.dfa.is_final(part_state))
                .collect();
            let dfa = Nfa::from_arcs(steps.len(), arcs.clone(), finals).into_dfa(self.budget)?;
            copies.push((end, self.parts.len() as u32));
            self.parts.push(Part { name: part.name.clone(), steps: steps.iter().copied().collect(), dfa });
        }
        self.copies.insert((index, from), copies.clone());
        Ok(copies)
    }
}
