//! Removing the cycles of ε-arcs. Removing all ε-arcs would give each state the arcs of nearly every other.
//!
//! Every cycle passes a *hub*. A hub jumps straight to the last hub of the path, and from there the path goes on in a
//! twin of the cyclic states, whose ε-arcs to hubs are left out.

use std::collections::VecDeque;

use indexmap::IndexMap;

use super::score::ROUNDING;
use super::{WeightedArc, WeightedNetwork, WeightedPart};
use crate::automaton::budget::Budget;
use crate::automaton::cost;
use crate::automaton::network::Step;
use crate::automaton::tables::rows::Rows;
use crate::automaton::tables::scc::strong_components;
use crate::automaton::types::graph::StateId;
use crate::error::{Error, Result};
use crate::id::Id;

/// The weight with which each state is reached from one.
type WeighPaths = fn(&Rows<WeightedArc>, StateId, &Budget) -> Result<IndexMap<StateId, f64>>;

impl WeightedNetwork {
    /// No cycle of the result reads nothing, not even through calls.
    ///
    /// In a language model, each string keeps the sum of its paths. Anywhere else, it keeps the weight of its best path.
    pub fn without_epsilon_cycles(&self, budget: &Budget) -> Result<Self> {
        if let [only] = &self.parts[..]
            && only.sums_to_one()
        {
            return Ok(Self { letters: self.letters, parts: vec![only.without_epsilon_cycles(all_paths, budget)?] });
        }
        // For each part, the weight of the empty string, which its callers take by an ε-arc of their own.
        let mut parts = Vec::new();
        let mut empty_weights = Vec::<f64>::new();
        for part in &self.parts {
            budget.spend(cost::SORT * part.arcs.items().len())?;
            let mut arcs: Vec<(StateId, WeightedArc)> =
                part.arcs.entries().map(|(source, &arc)| (source, arc)).collect();
            for (source, &arc) in part.arcs.entries() {
                if let Some(Step::Call(callee)) = arc.step {
                    arcs.push((
                        source,
                        WeightedArc { step: None, weight: arc.weight + empty_weights[callee.index()], ..arc },
                    ));
                }
            }
            let part = WeightedPart::new(&arcs, part.finals.clone());
            let empty_weight = part.weight_of_empty_string(budget)?;
            let is_root = parts.len() + 1 == self.parts.len();
            let part = if is_root || empty_weight == f64::NEG_INFINITY { part } else { part.without_empty_string() };
            parts.push(part.without_epsilon_cycles(best_paths, budget)?);
            empty_weights.push(empty_weight);
        }
        Ok(Self { letters: self.letters, parts })
    }
}

impl WeightedPart {
    fn sums_to_one(&self) -> bool {
        let total =
            |(arcs, stop): (&[WeightedArc], &f64)| stop.exp() + arcs.iter().map(|arc| arc.weight.exp()).sum::<f64>();
        self.arcs.iter().zip(&self.finals).all(|state| (total(state) - 1.0).abs() < 1e-6)
    }

    fn weight_of_empty_string(&self, budget: &Budget) -> Result<f64> {
        let epsilons = self.arcs.entries().filter(|(_, arc)| arc.step.is_none()).map(|(source, &arc)| (source, arc));
        let paths = best_paths(&Rows::group(self.finals.len(), epsilons), 0, budget)?;
        Ok(paths.iter().map(|(state, path)| path + self.finals[state.index()]).fold(f64::NEG_INFINITY, f64::max))
    }

    /// A first copy of the states, in which none is final, is left by the first arc that reads or calls.
    fn without_empty_string(&self) -> Self {
        let states = self.finals.len() as StateId;
        let mut arcs = Vec::new();
        for (source, &arc) in self.arcs.entries() {
            let later = WeightedArc { target: states + arc.target, ..arc };
            arcs.extend([(source, if arc.step.is_none() { arc } else { later }), (states + source, later)]);
        }
        Self::new(&arcs, [vec![f64::NEG_INFINITY; self.finals.len()], self.finals.clone()].concat())
    }

    /// Some states of the result cannot be reached.
    fn without_epsilon_cycles(&self, weigh_paths: WeighPaths, budget: &Budget) -> Result<Self> {
        let states = self.finals.len();
        let epsilons = |state: StateId| self.arcs[state].iter().filter(|arc| arc.step.is_none()).map(|arc| arc.target);
        let (component, components) = strong_components(states, epsilons);
        let is_cyclic = |source: StateId, arc: &WeightedArc| {
            arc.step.is_none() && component[source.index()] == component[arc.target.index()]
        };
        let cyclic = self.arcs.entries().filter(|(source, arc)| is_cyclic(*source, arc));
        let cyclic = Rows::group(states, cyclic.map(|(source, &arc)| (source, arc)));

        // A cycle on which no state is entered twice is a whole component.
        let mut entrances = vec![0_usize; states];
        let mut has_hub = vec![false; components];
        for arc in cyclic.items() {
            entrances[arc.target.index()] += 1;
        }
        let mut is_first = |state: usize| !std::mem::replace(&mut has_hub[component[state].index()], true);
        let is_hub: Vec<bool> =
            (0..states).map(|state| entrances[state] > 1 || entrances[state] == 1 && is_first(state)).collect();

        let twin = |state: StateId| state + states as StateId;
        let mut arcs = Vec::new();
        let mut finals = self.finals.repeat(2);
        for (source, &arc) in self.arcs.entries() {
            if !is_hub[source.index()] {
                arcs.push((source, arc));
            }
            if !is_cyclic(source, &arc) {
                arcs.push((twin(source), arc));
            } else if !is_hub[arc.target.index()] {
                arcs.push((twin(source), WeightedArc { target: twin(arc.target), ..arc }));
            }
        }
        for hub in StateId::all(states).filter(|state| is_hub[state.index()]) {
            finals[hub.index()] = f64::NEG_INFINITY;
            let onward = weigh_paths(&cyclic, hub, budget)?.into_iter().filter(|path| is_hub[path.0.index()]);
            arcs.extend(onward.map(|(last, weight)| (hub, WeightedArc { step: None, target: twin(last), weight })));
        }
        Ok(Self::new(&arcs, finals))
    }
}

/// The weight of the best path to each state that `start` reaches (Bellman and Ford).
///
/// The scorer's elimination would be repeated for each hub, and is cubic in their number.
fn best_paths(arcs: &Rows<WeightedArc>, start: StateId, budget: &Budget) -> Result<IndexMap<StateId, f64>> {
    // Each with its number of arcs.
    let mut best = IndexMap::from([(start, (0.0, 0))]);
    let mut queue = VecDeque::from([(start, 0.0)]);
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
    Ok(best.into_iter().map(|(state, (weight, _))| (state, weight)).collect())
}

/// The weight of all paths to each state that `start` reaches, where no state's arcs weigh more than 1 together.
fn all_paths(arcs: &Rows<WeightedArc>, start: StateId, budget: &Budget) -> Result<IndexMap<StateId, f64>> {
    #[derive(Default)]
    struct Flow {
        pending: f64,
        passed: f64,
    }
    let mut flows = IndexMap::from([(start, Flow { pending: 1.0, passed: 0.0 })]);
    while flows.values().any(|flow| flow.pending > ROUNDING * flow.passed) {
        for at in 0..flows.len() {
            let Some((&state, flow)) = flows.get_index_mut(at) else { break };
            let pending = std::mem::take(&mut flow.pending);
            flow.passed += pending;
            if flow.passed > 1e6 {
                return Err(Error::input("an ε-cycle has a weight of 1"));
            }
            budget.spend(cost::LOOKUP * (1 + arcs[state].len()))?;
            for arc in &arcs[state] {
                flows.entry(arc.target).or_default().pending += pending * arc.weight.exp();
            }
        }
    }
    Ok(flows.into_iter().map(|(state, flow)| (state, flow.passed.ln())).collect())
}
