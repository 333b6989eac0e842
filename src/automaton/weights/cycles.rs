//! Removing the cycles of ε-arcs from a weighted automaton, while keeping the other ε-arcs. Removing all ε-arcs would
//! give each state the arcs of nearly every other.
//!
//! Some states are chosen as *hubs*, so that every ε-cycle passes through one. Every state also gets a *twin*. A path
//! that comes to a hub jumps straight to the twin of the last hub that it would visit in that strongly connected
//! component, by one arc that has the weight of all the ways there. It goes on among the twins, which lack the
//! component's ε-arcs into hubs and so have no cycle. Any arc that is on no ε-cycle leads back to the original states.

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

/// How far from 1 the weights at a state may sum in a language model. It allows for rounding, and is a round figure.
const SUM_TOLERANCE: f64 = 1e-6;
/// Once the paths to a state weigh more than this together, their sum is taken to diverge. A cycle of weight `w` gives
/// `1 / (1 - w)`, so only a cycle within about a millionth of 1 is refused wrongly.
const DIVERGENT_WEIGHT: f64 = 1e6;

/// A function that gives, for each state that a given state reaches, the logarithm of the weight of getting there.
type WeighPaths = fn(&Rows<WeightedArc>, StateId, &Budget) -> Result<IndexMap<StateId, f64>>;

impl WeightedNetwork {
    /// An equivalent network in which no cycle reads nothing, not even through calls.
    ///
    /// In a language model, which is a single part whose weights sum to 1 at every state, each string keeps the sum of
    /// its paths. In any other network, it keeps the weight of its best path.
    pub fn without_epsilon_cycles(&self, budget: &Budget) -> Result<Self> {
        if let [only] = &self.parts[..]
            && only.sums_to_one()
        {
            return Ok(Self { letters: self.letters, parts: vec![only.without_epsilon_cycles(all_paths, budget)?] });
        }

        // A call of a nullable part could hide an ε-cycle. So every part but the root loses the empty string, and each
        // call gets a parallel ε-arc with the weight that the empty string had in the callee.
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
    /// Whether at every state the arcs and the final weight sum to 1.
    fn sums_to_one(&self) -> bool {
        let total =
            |(arcs, stop): (&[WeightedArc], &f64)| stop.exp() + arcs.iter().map(|arc| arc.weight.exp()).sum::<f64>();
        self.arcs.iter().zip(&self.finals).all(|state| (total(state) - 1.0).abs() < SUM_TOLERANCE)
    }

    /// The logarithm of the weight of the best accepting path of ε-arcs.
    fn weight_of_empty_string(&self, budget: &Budget) -> Result<f64> {
        let epsilons = self.arcs.entries().filter(|(_, arc)| arc.step.is_none()).map(|(source, &arc)| (source, arc));
        let paths = best_paths(&Rows::group(self.finals.len(), epsilons), 0, budget)?;
        Ok(paths.iter().map(|(state, path)| path + self.finals[state.index()]).fold(f64::NEG_INFINITY, f64::max))
    }

    /// This part without the empty string. The result has two copies of the states. A path begins in the first, where
    /// no state is final, and moves to the second by its first arc that reads or calls.
    fn without_empty_string(&self) -> Self {
        let states = self.finals.len() as StateId;
        let mut arcs = Vec::new();
        for (source, &arc) in self.arcs.entries() {
            let later = WeightedArc { target: states + arc.target, ..arc };
            arcs.extend([(source, if arc.step.is_none() { arc } else { later }), (states + source, later)]);
        }
        Self::new(&arcs, [vec![f64::NEG_INFINITY; self.finals.len()], self.finals.clone()].concat())
    }

    /// Applies the construction with hubs and twins to this part. Some states of the result cannot be reached.
    fn without_epsilon_cycles(&self, weigh_paths: WeighPaths, budget: &Budget) -> Result<Self> {
        let states = self.finals.len();

        // An ε-arc lies on an ε-cycle exactly if both its ends are in one strongly connected component of the ε-arcs.
        let epsilons = |state: StateId| self.arcs[state].iter().filter(|arc| arc.step.is_none()).map(|arc| arc.target);
        let (component, components) = strong_components(states, epsilons);
        let is_cyclic = |source: StateId, arc: &WeightedArc| {
            arc.step.is_none() && component[source.index()] == component[arc.target.index()]
        };
        let cyclic = self.arcs.entries().filter(|(source, arc)| is_cyclic(*source, arc));
        let cyclic = Rows::group(states, cyclic.map(|(source, &arc)| (source, arc)));

        // A state that two cyclic arcs enter is a hub. A cycle without such a state is a whole component, so it is
        // enough to make one more state of each component a hub.
        let mut entrances = vec![0_usize; states];
        let mut has_hub = vec![false; components];
        for arc in cyclic.items() {
            entrances[arc.target.index()] += 1;
        }
        let mut is_first = |state: usize| !std::mem::replace(&mut has_hub[component[state].index()], true);
        let is_hub: Vec<bool> =
            (0..states).map(|state| entrances[state] > 1 || entrances[state] == 1 && is_first(state)).collect();

        // Original states keep their arcs, except for hubs. Twins have all arcs but the cyclic ones into hubs.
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

        // A hub can only jump to the twins of the hubs of its component, its own twin included. Its final weight is
        // left to that twin, or it would count twice.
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
    // For each state, the weight of the best path so far and its number of arcs.
    let mut best = IndexMap::from([(start, (0.0, 0))]);
    let mut queue = VecDeque::from([(start, 0.0)]);
    while let Some((state, queued)) = queue.pop_front() {
        let (weight, length) = best[&state];

        // A path with as many arcs as there are states repeats a state. It can be the best only if going round that
        // cycle gained weight.
        if length >= best.len() {
            return Err(Error::input("an ε-cycle has a weight above 1"));
        }
        budget.spend(cost::LOOKUP * (1 + arcs[state].len()))?;

        // An entry of the queue is out of date if the state has been improved since. A later entry stands for it.
        for arc in arcs[state].iter().filter(|_| queued == weight) {
            if best.get(&arc.target).is_none_or(|known| weight + arc.weight > known.0 + ROUNDING) {
                best.insert(arc.target, (weight + arc.weight, length + 1));
                queue.push_back((arc.target, weight + arc.weight));
            }
        }
    }
    Ok(best.into_iter().map(|(state, (weight, _))| (state, weight)).collect())
}

/// The summed weight of all paths to each state that `start` reaches. No state's arcs may weigh more than 1 together.
///
/// Weight is pushed along the arcs until what is still moving is negligible, which sums the geometric series of the
/// cycles. The sums are of plain weights, and only the results are logarithms.
fn all_paths(arcs: &Rows<WeightedArc>, start: StateId, budget: &Budget) -> Result<IndexMap<StateId, f64>> {
    #[derive(Default)]
    struct Flow {
        /// The weight that has arrived at the state and has not been passed on yet.
        pending: f64,
        /// The weight that the state has passed on so far.
        passed: f64,
    }
    let mut flows = IndexMap::from([(start, Flow { pending: 1.0, passed: 0.0 })]);
    while flows.values().any(|flow| flow.pending > ROUNDING * flow.passed) {
        for at in 0..flows.len() {
            let Some((&state, flow)) = flows.get_index_mut(at) else { break };
            let pending = std::mem::take(&mut flow.pending);
            flow.passed += pending;
            if flow.passed > DIVERGENT_WEIGHT {
                return Err(Error::input("an ε-cycle has a weight of 1, so the sum over its paths diverges"));
            }
            budget.spend(cost::LOOKUP * (1 + arcs[state].len()))?;
            for arc in &arcs[state] {
                flows.entry(arc.target).or_default().pending += pending * arc.weight.exp();
            }
        }
    }
    Ok(flows.into_iter().map(|(state, flow)| (state, flow.passed.ln())).collect())
}
