//! From an [`Nfa`] to its minimal [`Dfa`]: shrink, build the subsets, minimise.

pub(super) mod closure;
pub(super) mod shrink;
pub(super) mod simulation;
pub(super) mod state_set;
pub(super) mod subsets;

use self::shrink::shrink;
use self::subsets::determinise;
use crate::automaton::budget::{Budget, tuning};
use crate::automaton::cost;
use crate::automaton::minimise::minimise;
use crate::automaton::types::dfa::Dfa;
use crate::automaton::types::nfa::Nfa;
use crate::error::Result;

impl Nfa {
    /// The minimal deterministic automaton of the same language.
    pub fn into_dfa(self, budget: &Budget) -> Result<Dfa> {
        budget.grow(self.states(), 2 * cost::SET_UP + cost::COPY * self.size())?;
        let (mut graph, mut class_of, mut classes) = self.into_graph(budget)?;
        if graph.size() >= tuning::SHRINK_FROM_SIZE {
            if !graph.is_deterministic() {
                graph = shrink(graph, budget)?;
            }
            classes = graph.merge_classes(&mut class_of, classes);
        }
        minimise(determinise(graph, classes, budget)?, class_of, classes, budget)
    }
}
