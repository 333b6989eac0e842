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
use crate::automaton::types::graph::{Class, Graph, NO_STATE, StateId, Transition};
use crate::error::Result;

/// A subset construction that can be paused.
pub(crate) struct Determiniser<'a> {
    subsets: Subsets<'a>,
    moves: Moves,
    final_bits: Vec<u32>,
    /// The subsets that have their arcs.
    pub dfa: Graph,
    /// The steps so far.
    pub work: usize,
}

impl<'a> Determiniser<'a> {
    /// `starts` are sorted.
    pub fn new(nfa: &'a Graph, starts: &[StateId], classes: usize, prunes: bool) -> Self {
        let mut subsets = Subsets::new(nfa, prunes);
        subsets.reached_from(&Chunk::set_of(starts).collect::<Vec<_>>());
        let final_bits = bits_where(nfa.states(), |state| nfa.finals[state as usize]);
        let dfa = Graph { arcs: Rows::with_capacity(nfa.states(), nfa.arcs.items().len()), finals: Vec::new() };
        Self { subsets, moves: Moves::new(nfa, classes), final_bits, dfa, work: 0 }
    }

    /// Goes on until `pauses` holds of the work and the subsets so far. Returns whether `dfa` is complete.
    pub fn run(&mut self, pauses: impl Fn(usize, usize) -> bool, budget: &Budget) -> Result<bool> {
        let Self { subsets, moves, final_bits, dfa, work } = self;
        // The kernels of a batch of subsets, and for each subset the classes that lead to them.
        let (mut kernels, mut batch) = (Rows::default(), Rows::<(Class, u32)>::default());
        while dfa.states() < subsets.all.rows().count() {
            if pauses(*work, subsets.all.rows().count()) {
                return Ok(false);
            }
            while dfa.states() < subsets.all.rows().count()
                && kernels.count() + batch.count() < tuning::KERNELS_PER_BATCH
            {
                let subset = &subsets.all.rows()[dfa.states() as StateId];
                dfa.finals.push(subset.iter().any(|chunk| chunk.bits() & final_bits[chunk.group() as usize] != 0));
                let mut take = |class: Class, kernel: &[Chunk]| {
                    batch.push((class, kernels.count() as u32));
                    kernels.push_row(kernel.iter().copied());
                };
                match Chunk::only_state(subset)
                    .map(|state| &moves.arcs[state])
                    .filter(|arcs| arcs.is_sorted_by(|a, b| a.0 < b.0))
                {
                    Some(arcs) => {
                        subsets.steps += 1 + arcs.len();
                        arcs.iter().for_each(|&(class, targets)| take(class, &[targets]));
                    }
                    None => {
                        subsets.steps += moves.collect(subset);
                        moves.drain(take);
                    }
                }
                batch.end_row();
            }
            if subsets.has_epsilon { &subsets.kernels } else { &subsets.all }.warm(&kernels);
            for arcs in batch.iter() {
                dfa.arcs.push_row(
                    arcs.iter()
                        .map(|&(class, kernel)| Transition { class, target: subsets.reached_from(&kernels[kernel]) }),
                );
                *work += subsets.steps;
                budget.grow(subsets.all.rows().count(), std::mem::take(&mut subsets.steps))?;
            }
            kernels.clear();
            batch.clear();
        }
        Ok(true)
    }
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
    nfa: &'a Graph,
    /// The subset of each kernel of one state, and of each state that is a subset alone: these need no hashing.
    of_lone_kernel: Vec<StateId>,
    of_lone_member: Vec<StateId>,
    pruner: Option<Pruner<'a>>,
    closures: Closures<'a>,
    /// Work not yet reported to the budget.
    steps: usize,
}

impl<'a> Subsets<'a> {
    fn new(nfa: &'a Graph, prunes: bool) -> Self {
        Self {
            nfa,
            of_lone_kernel: vec![NO_STATE; nfa.states()],
            of_lone_member: vec![NO_STATE; nfa.states()],
            all: RowSet::default(),
            has_epsilon: nfa.arcs.items().iter().any(|arc| arc.class == NO_INPUT),
            kernels: RowSet::default(),
            subset_of_kernel: Vec::new(),
            pruner: prunes.then(|| Pruner::new(nfa)),
            closures: Closures::new(nfa),
            steps: 0,
        }
    }

    #[inline]
    fn reached_from(&mut self, kernel: &[Chunk]) -> StateId {
        if let Some(state) = Chunk::only_state(kernel) {
            self.steps += 4;
            if self.of_lone_kernel[state as usize] == NO_STATE {
                let is_closed = self.nfa.arcs[state].last().is_some_and(|arc| arc.class != NO_INPUT);
                self.of_lone_kernel[state as usize] = self.subset_of(kernel, self.has_epsilon && !is_closed);
            }
            return self.of_lone_kernel[state as usize];
        }
        self.steps += 12 + kernel.len();
        if !self.has_epsilon {
            return self.subset_of(kernel, false);
        }
        let (id, is_new) = self.kernels.insert(kernel);
        if is_new {
            let subset = self.subset_of(kernel, true);
            self.subset_of_kernel.push(subset);
        }
        self.subset_of_kernel[id as usize]
    }

    #[inline]
    fn subset_of(&mut self, kernel: &[Chunk], needs_closing: bool) -> StateId {
        let pruned = self
            .pruner
            .as_mut()
            .map_or(kernel, |pruner| pruner.prune(kernel, self.all.rows().count(), &mut self.steps));
        let subset = if needs_closing { self.closures.of(pruned, &mut self.steps) } else { pruned };
        let Some(state) = Chunk::only_state(subset) else { return self.all.insert(subset).0 };
        if self.of_lone_member[state as usize] == NO_STATE {
            self.of_lone_member[state as usize] = self.all.push_unlisted(subset);
        }
        self.of_lone_member[state as usize]
    }
}
