//! Removing the cycles of ε-arcs. Removing all ε-arcs would give each state the arcs of nearly every other.
//!
//! Every cycle passes a *hub*. A hub jumps straight to the last hub of the path, and from there the path goes on in a
//! twin of the cyclic states, whose ε-arcs to hubs are left out.

use std::collections::VecDeque;

use indexmap::IndexMap;

use super::score::ROUNDING;
use super::{WeightedArc, WeightedPart};
use crate::automaton::budget::Budget;
use crate::automaton::cost;
use crate::automaton::tables::rows::Rows;
use crate::automaton::tables::scc::strong_components;
use crate::automaton::types::graph::StateId;
use crate::error::{Error, Result};
use crate::id::Id;

impl WeightedPart {
    /// The best path of each string keeps its weight. Some states of the result cannot be reached.
    pub fn without_epsilon_cycles(&self, budget: &Budget) -> Result<Self> {
        let states = self.finals.len();
        let epsilons = |state: StateId| self.arcs[state].iter().filter(|arc| arc.step.is_none()).map(|arc| arc.target);
        let (component, components) = strong_components(states, epsilons);
        let is_cyclic = |source: StateId, arc: &WeightedArc| {
            arc.step.is_none() && component[source.index()] == component[arc.target.index()]
        };
        let cyclic = self.arcs.entries().filter(|(source, arc)| is_cyclic(*source, arc));
        let cyclic = Rows::group(states, cyclic.map(|(source, &arc)| (source, arc)));

        // A cycle on which no state is entered twice is a whole component.
        let (mut entrances, mut has_hub) = (vec![0_usize; states], vec![false; components]);
        cyclic.items().iter().for_each(|arc| entrances[arc.target.index()] += 1);
        let mut is_first = |state: usize| !std::mem::replace(&mut has_hub[component[state].index()], true);
        let is_hub: Vec<bool> =
            (0..states).map(|state| entrances[state] > 1 || entrances[state] == 1 && is_first(state)).collect();

        let twin = |state: StateId| state + states as StateId;
        let (mut arcs, mut finals) = (Vec::new(), self.finals.repeat(2));
        for (source, &arc) in self.arcs.entries() {
            arcs.extend((!is_hub[source.index()]).then_some((source, arc)));
            if !is_cyclic(source, &arc) {
                arcs.push((twin(source), arc));
            } else if !is_hub[arc.target.index()] {
                arcs.push((twin(source), WeightedArc { target: twin(arc.target), ..arc }));
            }
        }
        for hub in StateId::all(states).filter(|state| is_hub[state.index()]) {
            finals[hub.index()] = f64::NEG_INFINITY;
            let onward = best_paths(&cyclic, hub, budget)?.into_iter().filter(|path| is_hub[path.0.index()]);
            arcs.extend(
                onward.map(|(last, (weight, _))| (hub, WeightedArc { step: None, target: twin(last), weight })),
            );
        }
        Ok(Self::new(&arcs, finals))
    }
}

/// The weight and the number of arcs of the best path to each state that `start` reaches (Bellman and Ford).
fn best_paths(arcs: &Rows<WeightedArc>, start: StateId, budget: &Budget) -> Result<IndexMap<StateId, (f64, usize)>> {
    let (mut best, mut queue) = (IndexMap::from([(start, (0.0, 0))]), VecDeque::from([(start, 0.0)]));
    while let Some((state, queued)) = queue.pop_front() {
        let (weight, length) = best[&state];
        if length >= best.len() {
            return Err(Error::input("an ε-cycle has a weight above 1"));
        }
        budget.spend(cost::LOOKUP * (1 + arcs[state].len()))?;
        for arc in arcs[state].iter().filter(|_| queued == weight) {
            if best.get(&arc.target).is_none_or(|known| weight + arc.weight > known.0 + ROUNDING) {
                best.insert(arc.target, (weight + arc.weight, length + 1));
                queue.push_back((arc.target, weight + arc.weight));
            }
        }
    }
    Ok(best)
}
