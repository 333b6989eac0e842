//! Making an ε-automaton smaller before it is determinised.
//!
//! Every state merged here is one member less in thousands of subsets. Each step keeps the language.

use crate::automaton::budget::Budget;
use crate::automaton::cost;
use crate::automaton::minimise::partition::refine;
use crate::automaton::tables::rows::Rows;
use crate::automaton::tables::scc::strong_components;
use crate::automaton::types::graph::NO_INPUT;
use crate::automaton::types::graph::{Graph, NO_STATE, StateId, Transition, number_by_first_state};
use crate::error::Result;

/// An automaton of the same language, in which states that can safely be merged have been.
pub(crate) fn shrink(graph: Graph, budget: &Budget) -> Result<Graph> {
    budget.spend(2 * cost::SORT * graph.size())?;
    let mut graph = graph.without_dead_ends();

    // First contract ε-arcs, in linear time. Bisimulation below treats ε as an ordinary label, so it would not merge
    // the two ends of such an arc.
    for step in [sole_entries, epsilon_cycles, sole_exits] {
        let blocks = step(&graph);
        graph = merge(graph, blocks);
    }

    // Forward bisimulation: states that agree in finality and have the same arcs, up to merging, accept the same
    // strings.
    let same_future = refine(&graph.arcs, graph.finals.iter().map(|&is_final| u32::from(is_final)).collect(), budget)?;
    graph = merge(graph, same_future);

    // Backward bisimulation is the same refinement on the reversed arcs, with the start in place of the final states.
    // The states that it merges are reached by the same strings.
    let backwards =
        graph.arcs.entries().map(|(source, arc)| (arc.target, Transition { class: arc.class, target: source }));
    let is_start = (0..graph.states()).map(|state| u32::from(state == 0)).collect();
    let same_past = refine(&Rows::group(graph.states(), backwards), is_start, budget)?;
    Ok(merge(graph, same_past))
}

/// The block of each state, where states that reach one another by ε-arcs share a block.
fn epsilon_cycles(graph: &Graph) -> Vec<u32> {
    strong_components(graph.states(), |state| graph.split_arcs(state).1.iter().map(|arc| arc.target)).0
}

/// The block of each state, where a state that is not final and whose only arc is an ε-arc joins that arc's target.
fn sole_exits(graph: &Graph) -> Vec<u32> {
    let link = |(arcs, &is_final): (&[Transition], &bool)| match arcs {
        [Transition { class: NO_INPUT, target }] if !is_final => *target,
        _ => NO_STATE,
    };
    follow(graph.arcs.iter().zip(&graph.finals).map(link).collect())
}

/// The block of each state, where a state whose only incoming arc is an ε-arc joins that arc's source.
fn sole_entries(graph: &Graph) -> Vec<u32> {
    let mut entered = vec![false; graph.states()];
    // The start is also entered from outside, so no arc is its only entry.
    entered[0] = true;
    let mut links = vec![NO_STATE; graph.states()];
    for (source, arc) in graph.arcs.entries() {
        let is_first = !std::mem::replace(&mut entered[arc.target as usize], true);
        links[arc.target as usize] = if is_first && arc.class == NO_INPUT { source } else { NO_STATE };
    }
    follow(links)
}

/// For each state, the state at which its chain of `links` ends. `NO_STATE` is no link. A chain that runs into a cycle
/// ends at the state where the cycle was first entered.
fn follow(mut links: Vec<StateId>) -> Vec<StateId> {
    let mut ends = vec![NO_STATE; links.len()];
    let mut chain = Vec::new();
    for mut state in 0..links.len() {
        while ends[state] == NO_STATE {
            chain.push(state);

            // A link is erased as it is followed, so a walk round a cycle stops when it comes back.
            match std::mem::replace(&mut links[state], NO_STATE) {
                NO_STATE => ends[state] = state as StateId,
                next => state = next as usize,
            }
        }
        let end = ends[state];
        for member in chain.drain(..) {
            ends[member] = end;
        }
    }
    ends
}

/// Makes one state of each block, with the arcs of all its members.
fn merge(graph: Graph, mut block_of: Vec<u32>) -> Graph {
    let blocks = number_by_first_state(&mut block_of).len();
    if blocks == graph.states() {
        return graph;
    }
    let mut finals = vec![false; blocks];
    for (&block, is_final) in block_of.iter().zip(&graph.finals) {
        finals[block as usize] |= is_final;
    }
    let renamed = graph.arcs.entries().map(|(source, arc)| {
        (block_of[source as usize], Transition { class: arc.class, target: block_of[arc.target as usize] })
    });

    // An ε-arc within a block has become an ε-loop, which does nothing.
    let useful = renamed.filter(|(source, arc)| arc.class != NO_INPUT || arc.target != *source);
    Graph { arcs: Rows::group(blocks, useful).into_sets(), finals }
}
