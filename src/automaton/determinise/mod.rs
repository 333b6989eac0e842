//! From an [`Nfa`] to its minimal [`Dfa`]: shrink, build the subsets, minimise.

pub(super) mod closure;
pub(super) mod shrink;
pub(super) mod simulation;
pub(super) mod state_set;
pub(super) mod subsets;

use self::shrink::shrink;
use self::subsets::Determiniser;
use crate::automaton::budget::{Budget, tuning};
use crate::automaton::cost;
use crate::automaton::minimise::minimise;
use crate::automaton::types::dfa::Dfa;
use crate::automaton::types::graph::{Graph, NO_INPUT};
use crate::automaton::types::nfa::Nfa;
use crate::error::{Resource, Result};

impl Nfa {
    /// The minimal deterministic automaton of the same language.
    pub fn into_dfa(self, budget: &Budget) -> Result<Dfa> {
        budget.grow(self.states(), 2 * cost::SET_UP + cost::COPY * self.size())?;
        let (mut graph, mut class_of, mut classes) = self.into_graph(budget)?;
        let is_large = graph.size() >= tuning::SHRINK_FROM_SIZE;
        if is_large && !graph.is_deterministic() {
            if let Some(mut dfa) = without_shrinking(&graph, classes, budget)? {
                drop(graph);
                classes = dfa.merge_classes(&mut class_of, classes);
                return minimise(dfa, class_of, classes, budget);
            }
            graph = shrink(graph, budget)?;
        }
        if is_large {
            classes = graph.merge_classes(&mut class_of, classes);
        }
        let mut forwards = Determiniser::new(&graph, &[0], classes, true);
        let mut pause = tuning::reverse_from_subsets(graph.states());
        while !forwards.run(|_, subsets| subsets > pause, budget)? {
            if let Some(backwards) =
                budget.trial(forwards.work as u64 / 8, || subsets_of_reverse(&graph, classes, true, budget))?
            {
                drop(forwards);
                // The subsets of the reverse of a deterministic automaton are its minimal automaton (Brzozowski).
                return Ok(Dfa::from_minimal(
                    subsets_of_reverse(&backwards.without_dead_ends(), classes, false, budget)?,
                    class_of,
                    classes,
                ));
            }
            pause = pause.saturating_mul(4);
        }
        let dfa = std::mem::take(&mut forwards.dfa);
        drop(forwards);
        minimise(dfa, class_of, classes, budget)
    }
}

fn subsets_of_reverse(graph: &Graph, classes: usize, prunes: bool, budget: &Budget) -> Result<Graph> {
    budget.spend(cost::SORT * graph.size())?;
    let reversed = graph.reversed();
    let mut determiniser = Determiniser::new(&reversed, &graph.final_states(), classes, prunes);
    determiniser.run(|_, _| false, budget)?;
    Ok(determiniser.dfa)
}

fn without_shrinking(graph: &Graph, classes: usize, budget: &Budget) -> Result<Option<Graph>> {
    let arcs = graph.arcs.items();
    if !tuning::few_are_epsilon(arcs.iter().filter(|arc| arc.class == NO_INPUT).count(), arcs.len()) {
        return Ok(None);
    }
    let mut direct = Determiniser::new(graph, &[0], classes, false);
    match direct.run(|work, subsets| work > tuning::direct_steps(graph.size(), subsets), budget) {
        // Shrinking may yet bring it within the limit.
        Err(error) if error.exhausted() == Some(Resource::States) => Ok(None),
        is_complete => Ok(is_complete?.then_some(direct.dfa)),
    }
}
