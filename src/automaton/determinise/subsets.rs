//! The subset construction.
//!
//! The targets of a subset's arcs on one class are a *kernel*. Its ε-closure, less the states that are neither final
//! nor have a real arc, is the next subset. Far fewer kernels exist than arcs, so each is closed only once.

use super::closure::Closures;
use super::simulation::Pruner;
use super::state_set::{Accumulator, Chunk, bits_where};
use crate::automaton::budget::Budget;
use crate::automaton::budget::tuning;
use crate::automaton::tables::rows::{RowSet, Rows};
use crate::automaton::types::graph::NO_INPUT;
use crate::automaton::types::graph::{Class, Graph, StateId, Transition};
use crate::error::Result;

pub(crate) fn determinise(nfa: Graph, classes: usize, budget: &Budget) -> Result<Graph> {
    let mut subsets = Subsets::new(&nfa);
    let mut moves = Moves::new(&nfa, classes);
    let final_bits = bits_where(nfa.states(), |state| nfa.finals[state as usize]);
    let mut dfa = Graph::default();
    subsets.reached_from(&[Chunk::of(0)]);
    // The kernels of a batch of subsets, and for each subset the classes that lead to them.
    let (mut kernels, mut batch) = (Rows::default(), Rows::<(Class, u32)>::default());
    while dfa.states() < subsets.all.rows().count() {
        while dfa.states() < subsets.all.rows().count() && kernels.count() + batch.count() < tuning::KERNELS_PER_BATCH {
            let subset = &subsets.all.rows()[dfa.states() as StateId];
            dfa.finals.push(subset.iter().any(|chunk| chunk.bits() & final_bits[chunk.group() as usize] != 0));
            subsets.steps += moves.collect(subset);
            moves.drain(|class, kernel| {
                batch.push((class, kernels.count() as u32));
                kernels.push_row(kernel.iter().copied());
            });
            batch.end_row();
        }
        if subsets.has_epsilon { &subsets.kernels } else { &subsets.all }.warm(&kernels);
        for arcs in batch.iter() {
            dfa.arcs.push_row(
                arcs.iter()
                    .map(|&(class, kernel)| Transition { class, target: subsets.reached_from(&kernels[kernel]) }),
            );
            budget.grow(subsets.all.rows().count(), std::mem::take(&mut subsets.steps))?;
        }
        kernels.clear();
        batch.clear();
    }
    Ok(dfa)
}

/// Sorts the arcs that leave a subset into one kernel for each class.
struct Moves {
    /// Each state's real arcs.
    arcs: Rows<(Class, Chunk)>,
    kernels: Vec<Vec<Chunk>>,
    /// The classes whose kernels are not empty.
    active: Vec<Class>,
    accumulator: Accumulator,
}

impl Moves {
    fn new(nfa: &Graph, classes: usize) -> Self {
        let mut arcs = Rows::with_capacity(nfa.states(), nfa.arcs.items().len());
        for state in 0..nfa.states() as StateId {
            let runs = nfa.split_arcs(state).0.chunk_by(|a, b| a.class == b.class && a.target / 32 == b.target / 32);
            arcs.push_row(runs.map(|run| (run[0].class, Chunk::of_all(run.iter().map(|arc| arc.target)))));
        }
        Self {
            arcs,
            kernels: vec![Vec::new(); classes],
            active: Vec::new(),
            accumulator: Accumulator::new(nfa.states()),
        }
    }

    fn collect(&mut self, subset: &[Chunk]) -> usize {
        let mut steps = 0;
        for chunk in subset {
            for state in chunk.states() {
                let arcs = &self.arcs[state];
                steps += 1 + arcs.len();
                for &(class, targets) in arcs {
                    let kernel = &mut self.kernels[class];
                    match kernel.last_mut() {
                        Some(last) if last.group() == targets.group() => *last = last.with(targets),
                        Some(_) => kernel.push(targets),
                        None => {
                            self.active.push(class);
                            kernel.push(targets);
                        }
                    }
                }
            }
        }
        steps
    }

    fn drain(&mut self, mut take: impl FnMut(Class, &[Chunk])) {
        self.active.sort_unstable();
        for class in self.active.drain(..) {
            let kernel = &mut self.kernels[class];
            if !kernel.is_sorted_by(|a, b| a.group() < b.group()) {
                kernel.drain(..).for_each(|chunk| self.accumulator.add(chunk));
                self.accumulator.drain(|chunk| kernel.push(chunk));
            }
            take(class, kernel);
            kernel.clear();
        }
    }
}

/// Numbers the subsets, and finds the one that a kernel leads to.
struct Subsets<'a> {
    all: RowSet<Chunk>,
    /// Without ε-arcs a kernel is its own subset, so there is nothing to close or to remember.
    has_epsilon: bool,
    kernels: RowSet<Chunk>,
    subset_of_kernel: Vec<StateId>,
    pruner: Pruner<'a>,
    closures: Closures<'a>,
    /// Work not yet reported to the budget.
    steps: usize,
}

impl<'a> Subsets<'a> {
    fn new(nfa: &'a Graph) -> Self {
        Self {
            all: RowSet::default(),
            has_epsilon: nfa.arcs.items().iter().any(|arc| arc.class == NO_INPUT),
            kernels: RowSet::default(),
            subset_of_kernel: Vec::new(),
            pruner: Pruner::new(nfa),
            closures: Closures::new(nfa),
            steps: 0,
        }
    }

    #[inline]
    fn reached_from(&mut self, kernel: &[Chunk]) -> StateId {
        self.steps += 12 + kernel.len();
        if !self.has_epsilon {
            return self.all.insert(self.pruner.prune(kernel, self.all.rows().count(), &mut self.steps)).0;
        }
        let (id, is_new) = self.kernels.insert(kernel);
        if is_new {
            let pruned = self.pruner.prune(kernel, self.all.rows().count(), &mut self.steps);
            let subset = self.closures.of(pruned, &mut self.steps);
            self.subset_of_kernel.push(self.all.insert(subset).0);
        }
        self.subset_of_kernel[id as usize]
    }
}
