//! Weighted ε-automata, in parts that call one another. They are never determinised: not all of them can be.

mod cycles;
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

/// An arc whose `step` is `None` for ε. Weights are natural logarithms throughout, so that they do not underflow.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct WeightedArc {
    pub step: Option<Step>,
    pub target: StateId,
    pub weight: f64,
}

/// State 0 is the start. A state that is not final has the final weight −∞, and no arc has that weight.
#[derive(Clone, Debug)]
pub(crate) struct WeightedPart {
    pub arcs: Rows<WeightedArc>,
    pub finals: Vec<f64>,
}

/// Parts that call only earlier parts. The last one is the automaton.
#[derive(Clone, Debug)]
pub(crate) struct WeightedNetwork {
    pub letters: usize,
    pub parts: Vec<WeightedPart>,
}

impl WeightedPart {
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
    pub fn compact_size(&self) -> (usize, usize) {
        self.parts
            .iter()
            .fold((0, 0), |(states, arcs), part| (states + part.finals.len(), arcs + part.arcs.items().len()))
    }

    /// Whether the choices at no state weigh more than 1 together, so that neither do all strings.
    pub fn is_stochastic(&self) -> bool {
        let total =
            |(arcs, stop): (&[WeightedArc], &f64)| stop.exp() + arcs.iter().map(|arc| arc.weight.exp()).sum::<f64>();
        self.parts.iter().flat_map(|part| part.arcs.iter().zip(&part.finals)).all(|state| total(state) < 1.001)
    }

    /// The strings whose weight is not zero.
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
