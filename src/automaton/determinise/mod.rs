//! From an [`Nfa`] to its minimal [`Dfa`]: shrink it, run the subset construction, and minimise the result.
//!
//! The subset construction can be exponential, and most of this folder serves to avoid that or to make it cheaper.
//! `shrink` merges states beforehand. `subsets` is the construction itself, and defines the words *kernel* and *batch*.
//! It uses `moves` to follow arcs, `closure` for ε-closures, `simulation` to drop redundant members of a subset, and
//! `state_set` to store sets of states.
//!
//! A *real* arc is one that reads a letter, as opposed to an ε-arc.

pub(super) mod closure;
mod moves;
pub(super) mod shrink;
pub(super) mod simulation;
pub(super) mod state_set;
pub(super) mod subsets;

use self::shrink::shrink;
use self::subsets::Determiniser;
use crate::automaton::budget::{Budget, tuning};
use crate::automaton::cost;
use crate::automaton::minimise::minimise;
use crate::automaton::tables::rows::KeySet;
use crate::automaton::types::dfa::Dfa;
use crate::automaton::types::graph::{Class, Graph, NO_CLASS, NO_INPUT};
use crate::automaton::types::nfa::Nfa;
use crate::error::{Resource, Result};
use crate::symbol::Letter;

/// An automaton that is ready to be determinised, or searched as it is.
#[derive(Clone)]
pub(crate) struct Nondeterministic {
    pub(in crate::automaton) graph: Graph,
    /// The class of each letter, or `NO_CLASS` for a letter that no arc carries.
    pub(in crate::automaton) class_of: Vec<Class>,
    /// The number of classes.
    pub(in crate::automaton) classes: usize,
}

impl Nfa {
    /// The minimal deterministic automaton of the same language.
    pub fn into_dfa(self, budget: &Budget) -> Result<Dfa> {
        self.finish(budget)?.into_dfa(budget)
    }

    /// Ends the building of this automaton and groups its letters into classes, without determinising it.
    pub fn finish(self, budget: &Budget) -> Result<Nondeterministic> {
        budget.grow(self.states(), 2 * cost::SET_UP + cost::COPY * self.size())?;
        let (graph, class_of, classes) = self.into_graph(budget)?;
        Ok(Nondeterministic { graph, class_of, classes })
    }
}

impl From<&Dfa> for Nondeterministic {
    fn from(dfa: &Dfa) -> Self {
        Self { graph: dfa.graph().clone(), class_of: dfa.class_of().to_vec(), classes: dfa.classes() }
    }
}

impl Nondeterministic {
    pub fn states(&self) -> usize {
        self.graph.states()
    }

    /// The number of states plus the number of stored arcs.
    pub fn size(&self) -> usize {
        self.graph.size()
    }

    pub fn is_deterministic(&self) -> bool {
        self.graph.is_deterministic()
    }

    /// Drops the states from which no final state can be reached.
    pub fn without_dead_ends(self) -> Self {
        Self { graph: self.graph.without_dead_ends(), ..self }
    }

    /// Whether some accepted string contains one of `letters`.
    pub fn uses_any(&self, letters: &[Letter]) -> bool {
        let classes: Vec<Class> =
            letters.iter().map(|&letter| self.class_of[letter]).filter(|&class| class != NO_CLASS).collect();
        if classes.is_empty() {
            return false;
        }

        // An arc lies on an accepting path if it leads on to a final state and the start reaches it. Dropping the dead
        // ends ensures the first, and a breadth-first search the second.
        let live = self.graph.clone().without_dead_ends();
        let mut reached = KeySet::from_iter([0]);
        let mut done = 0;
        while let Some(&state) = reached.get_index(done) {
            if live.arcs[state].iter().any(|arc| classes.contains(&arc.class)) {
                return true;
            }
            reached.extend(live.arcs[state].iter().map(|arc| arc.target));
            done += 1;
        }
        false
    }

    /// The minimal deterministic automaton of the same language.
    ///
    /// The route depends on the input, by the rules in `tuning`, but every route gives the same number of states.
    pub fn into_dfa(self, budget: &Budget) -> Result<Dfa> {
        let Self { mut graph, mut class_of, mut classes } = self;

        // Shrinking takes several passes over the automaton. They are wasted on a small or a deterministic one, and on
        // one whose subsets stay small anyway, which a short direct attempt finds out.
        let is_large = graph.size() >= tuning::SHRINK_FROM_SIZE;
        if is_large && !graph.is_deterministic() {
            if let Some(mut dfa) = without_shrinking(&graph, classes, budget)? {
                drop(graph);
                classes = dfa.merge_classes(&mut class_of, classes);
                return minimise(dfa, class_of, classes, budget);
            }
            graph = shrink(graph, budget)?;
        }

        // Each subset gets one kernel for each class, so classes with the same arcs everywhere would repeat work.
        if is_large {
            classes = graph.merge_classes(&mut class_of, classes);
        }

        // Run the subset construction, but pause whenever the subsets have grown suspiciously many. Some automata that
        // blow up forwards are easy backwards, so at each pause the reverse gets a share of the work done so far. The
        // pauses grow geometrically, so the attempts that fail add only a fraction to the total.
        let mut forwards = Determiniser::new(&graph, &[0], classes, true);
        let mut pause = tuning::reverse_from_subsets(graph.states());
        while !forwards.run(|_, subsets| subsets > pause, budget)? {
            if let Some(backwards) = budget.trial(forwards.work as u64 / tuning::REVERSE_WORK_DIVISOR, || {
                subsets_of_reverse(&graph, classes, true, budget)
            })? {
                drop(forwards);

                // Brzozowski's theorem: determinising the reverse of a deterministic automaton whose states are all
                // reachable gives a minimal automaton. That holds for the plain subsets, so this pass does not prune.
                return Ok(Dfa::from_minimal(
                    subsets_of_reverse(&backwards.without_dead_ends(), classes, false, budget)?,
                    class_of,
                    classes,
                ));
            }
            pause = pause.saturating_mul(tuning::REVERSE_PAUSE_GROWTH);
        }

        // Free the table of subsets before minimisation makes tables of its own.
        let dfa = std::mem::take(&mut forwards.dfa);
        drop(forwards);
        minimise(dfa, class_of, classes, budget)
    }
}

/// Determinises the reverse of `graph`. `prunes` says whether kernels may be pruned by simulation.
fn subsets_of_reverse(graph: &Graph, classes: usize, prunes: bool, budget: &Budget) -> Result<Graph> {
    budget.spend(cost::SORT * graph.size())?;
    let reversed = graph.reversed();
    let mut determiniser = Determiniser::new(&reversed, &graph.final_states(), classes, prunes);
    determiniser.run(|_, _| false, budget)?;
    Ok(determiniser.dfa)
}

/// Tries the subset construction on an automaton that has not been shrunk. Gives `None` if the automaton has many
/// ε-arcs, or if the construction does not finish in work that is linear in its size.
fn without_shrinking(graph: &Graph, classes: usize, budget: &Budget) -> Result<Option<Graph>> {
    let arcs = graph.arcs.items();
    if !tuning::few_are_epsilon(arcs.iter().filter(|arc| arc.class == NO_INPUT).count(), arcs.len()) {
        return Ok(None);
    }
    let mut direct = Determiniser::new(graph, &[0], classes, false);
    match direct.run(|work, subsets| work > tuning::direct_steps(graph.size(), subsets), budget) {
        // Too many states is not yet a failure: shrinking may bring the construction within the limit.
        Err(error) if error.exhausted() == Some(Resource::States) => Ok(None),
        is_complete => Ok(is_complete?.then_some(direct.dfa)),
    }
}
