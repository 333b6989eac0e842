//! Weighted ε-automata, in parts that call one another. They are never determinised: not all of them can be.
//!
//! Weights are stored as natural logarithms, so that long products do not underflow. Comments speak of the weights
//! themselves: "weight 1" is stored as 0, and "weight 0" as −∞.

mod cycles;
mod heaviest;
mod product;
pub(super) mod score;

use crate::automaton::budget::Budget;
use crate::automaton::cost;
use crate::automaton::network::{Network, Part, Step};
use crate::automaton::tables::rows::{KeySet, Rows};
use crate::automaton::types::graph::StateId;
use crate::automaton::types::nfa::EPSILON;
use crate::automaton::types::nfa::Nfa;
use crate::error::Result;
use crate::id::Id;
use crate::symbol::Letter;

/// A sum of weights below this counts as at most 1. The margin allows for rounded weights, and is a round figure.
const STOCHASTIC_BOUND: f64 = 1.001;

/// An arc with the logarithm of its weight. `step` is `None` for an ε-arc.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct WeightedArc {
    pub step: Option<Step>,
    pub target: StateId,
    pub weight: f64,
}

/// One weighted automaton, whose start is state 0. No arc has the logarithm −∞.
#[derive(Clone, Debug)]
pub(crate) struct WeightedPart {
    pub arcs: Rows<WeightedArc>,
    /// The logarithm of each state's final weight, which is −∞ for a state that is not final.
    pub finals: Vec<f64>,
}

/// Weighted parts that call only earlier parts. The last part is the root, at which every path begins.
#[derive(Clone, Debug)]
pub(crate) struct WeightedNetwork {
    pub letters: usize,
    pub parts: Vec<WeightedPart>,
}

impl WeightedPart {
    /// A part with the given arcs, each paired with its source. Arcs of weight 0 are dropped.
    pub fn new(arcs: &[(StateId, WeightedArc)], finals: Vec<f64>) -> Self {
        let possible = arcs.iter().copied().filter(|(_, arc)| arc.weight > f64::NEG_INFINITY);
        Self { arcs: Rows::group(finals.len(), possible), finals }
    }

    /// The part with the arcs and final states of `part`, each of weight 1.
    pub fn of(part: &Part) -> Self {
        let weigh = |(source, step, target)| (source, WeightedArc { step: Some(step), target, weight: 0.0 });
        let final_weight = |state| if part.dfa.is_final(state) { 0.0 } else { f64::NEG_INFINITY };
        Self::new(
            &part.arcs().into_iter().map(weigh).collect::<Vec<_>>(),
            (0..part.dfa.states() as StateId).map(final_weight).collect(),
        )
    }

    pub fn final_states(&self) -> impl Iterator<Item = (StateId, f64)> {
        (0..).zip(self.finals.iter().copied()).filter(|&(_, weight)| weight > f64::NEG_INFINITY)
    }
}

impl WeightedNetwork {
    /// The number of states and the number of arcs, summed over all parts.
    pub fn compact_size(&self) -> (usize, usize) {
        self.parts
            .iter()
            .fold((0, 0), |(states, arcs), part| (states + part.finals.len(), arcs + part.arcs.items().len()))
    }

    /// Whether at every state the arcs and the final weight sum to at most 1, so that all strings together do too.
    pub fn is_stochastic(&self) -> bool {
        let total =
            |(arcs, stop): (&[WeightedArc], &f64)| stop.exp() + arcs.iter().map(|arc| arc.weight.exp()).sum::<f64>();
        self.parts
            .iter()
            .flat_map(|part| part.arcs.iter().zip(&part.finals))
            .all(|state| total(state) < STOCHASTIC_BOUND)
    }

    /// The unweighted network of the strings whose weight is not zero.
    pub fn support(&self, budget: &Budget) -> Result<Network> {
        let unweighted = |(part, index): (&WeightedPart, usize)| {
            let steps: KeySet<Step> = part.arcs.items().iter().filter_map(|arc| arc.step).collect();
            let mut nfa = Nfa::new(steps.len());
            nfa.ensure_states(part.finals.len());
            for (state, _) in part.final_states() {
                nfa.set_final(state);
            }
            for (source, arc) in part.arcs.entries() {
                let letter = arc.step.and_then(|step| steps.get_index_of(&step));
                nfa.add_arc(source, letter.map_or(EPSILON, |letter| Letter::new(letter).into()), arc.target);
            }
            Ok(Part {
                name: format!("part {index}").into(),
                steps: steps.into_iter().collect(),
                dfa: nfa.into_dfa(budget)?,
            })
        };
        Ok(Network { letters: self.letters, parts: self.parts.iter().zip(1..).map(unweighted).collect::<Result<_>>()? })
    }

    /// One part without calls that has the same paths.
    pub fn flatten(&self, budget: &Budget) -> Result<WeightedPart> {
        let root = self.parts.len() - 1;
        let mut finals = self.parts[root].finals.clone();
        let mut arcs: Vec<(StateId, WeightedArc)> = Vec::new();
        // A part, the first state of its copy, and the state that the copy returns to.
        let mut pending = vec![(root, 0, None)];
        while let Some((index, first, exit)) = pending.pop() {
            let part = &self.parts[index];
            budget.grow(finals.len(), cost::SORT * (part.finals.len() + part.arcs.items().len()))?;

            // A call becomes an ε-arc, with the call's weight, into a copy of the callee. Calls of one callee that
            // return to the same state share a copy.
            let mut copies = hashbrown::HashMap::new();
            for (source, arc) in part.arcs.entries() {
                let mut arc = WeightedArc { target: first + arc.target, ..*arc };
                if let Some(Step::Call(callee)) = arc.step {
                    arc.step = None;
                    arc.target = *copies.entry((callee, arc.target)).or_insert_with(|| {
                        let copy = finals.len() as StateId;
                        finals.resize(finals.len() + self.parts[callee as usize].finals.len(), f64::NEG_INFINITY);
                        pending.push((callee as usize, copy, Some(arc.target)));
                        copy
                    });
                }
                arcs.push((first + source, arc));
            }

            // The final weights of a callee go on the ε-arcs by which it returns.
            if let Some(target) = exit {
                arcs.extend(
                    part.final_states()
                        .map(|(state, weight)| (first + state, WeightedArc { step: None, target, weight })),
                );
            }
        }
        Ok(WeightedPart::new(&arcs, finals))
    }
}
