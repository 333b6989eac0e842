//! The subset construction.
//!
//! The targets of a subset's arcs on one class are a *kernel*. Its ε-closure, less the states that are neither final
//! nor have a real arc, is the next subset. Far fewer kernels exist than arcs, so each is closed only once.

use std::ops::Range;

use super::budget::Budget;
use super::graph::{Class, Graph, StateId, Transition};
use super::nfa::EPSILON;
use super::rows::{RowSet, Rows};
use super::state_set::{Accumulator, Chunk};
use super::tuning;
use crate::error::Result;

pub(super) fn determinise(nfa: Graph, classes: usize, budget: &Budget) -> Result<Graph> {
    let mut subsets = Subsets::new(&nfa);
    let mut moves = Moves::new(&nfa, classes);
    let final_bits = bits_where(&nfa, |state| nfa.finals[state as usize]);
    let mut dfa = Graph::default();
    subsets.reached_from(&[Chunk::of(0)]);
    while dfa.states() < subsets.all.rows().count() {
        let subset = &subsets.all.rows()[dfa.states() as StateId];
        dfa.finals.push(subset.iter().any(|chunk| chunk.bits() & final_bits[chunk.group() as usize] != 0));
        let steps = moves.collect(subset);
        moves.drain(|class, kernel| dfa.arcs.push(Transition { class, target: subsets.reached_from(kernel) }));
        dfa.arcs.end_row();
        budget.grow(subsets.all.rows().count(), steps + std::mem::take(&mut subsets.steps))?;
    }
    Ok(dfa)
}

fn bits_where(nfa: &Graph, test: impl Fn(StateId) -> bool) -> Vec<u32> {
    let mut bits = vec![0; nfa.states().div_ceil(32)];
    (0..nfa.states() as StateId).filter(|&state| test(state)).for_each(|state| bits[state as usize / 32] |= 1 << (state % 32));
    bits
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
            let join = |run: &[Transition]| run.iter().fold(Chunk::default(), |chunk, arc| chunk.with(Chunk::of(arc.target)));
            arcs.push_row(runs.map(|run| (run[0].class, join(run))));
        }
        Self { arcs, kernels: vec![Vec::new(); classes], active: Vec::new(), accumulator: Accumulator::new(nfa.states()) }
    }

    fn collect(&mut self, subset: &[Chunk]) -> usize {
        let mut steps = 0;
        for chunk in subset {
            for state in chunk.states() {
                let arcs = &self.arcs[state];
                steps += 1 + arcs.len();
                for &(class, targets) in arcs {
                    let kernel = &mut self.kernels[class as usize];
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
            let kernel = &mut self.kernels[class as usize];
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
    nfa: &'a Graph,
    all: RowSet<Chunk>,
    /// Without ε-arcs a kernel is its own subset, and nothing below is used.
    has_epsilon: bool,
    kernels: RowSet<Chunk>,
    subset_of_kernel: Vec<StateId>,
    /// The states that are final or have a real arc.
    significant: Vec<u32>,
    /// Where in `closure_chunks` each state's closure lies; empty until it is needed.
    closures: Vec<Range<u32>>,
    closure_chunks: Vec<Chunk>,
    /// Scratch space for the closure of a kernel, for that of one state, and for the walks that make them.
    union: Accumulator,
    single: Accumulator,
    pending: Vec<StateId>,
    subset: Vec<Chunk>,
    /// Work not yet reported to the budget.
    steps: usize,
}

impl<'a> Subsets<'a> {
    fn new(nfa: &'a Graph) -> Self {
        Self {
            nfa,
            all: RowSet::default(),
            has_epsilon: nfa.arcs.items().iter().any(|arc| arc.class == EPSILON),
            kernels: RowSet::default(),
            subset_of_kernel: Vec::new(),
            significant: bits_where(nfa, |state| nfa.finals[state as usize] || !nfa.split_arcs(state).0.is_empty()),
            closures: vec![0..0; nfa.states()],
            closure_chunks: Vec::new(),
            union: Accumulator::new(nfa.states()),
            single: Accumulator::new(nfa.states()),
            pending: Vec::new(),
            subset: Vec::new(),
            steps: 0,
        }
    }

    #[inline]
    fn reached_from(&mut self, kernel: &[Chunk]) -> StateId {
        self.steps += 12 + kernel.len();
        if !self.has_epsilon {
            return self.all.insert(kernel).0;
        }
        let (id, is_new) = self.kernels.insert(kernel);
        if is_new {
            self.close(kernel);
            self.subset_of_kernel.push(self.all.insert(&self.subset).0);
        }
        self.subset_of_kernel[id as usize]
    }

    fn close(&mut self, kernel: &[Chunk]) {
        for state in kernel.iter().flat_map(|chunk| chunk.states()) {
            if self.union.contains(state) {
                continue;
            }
            if self.closures[state as usize].is_empty() {
                if self.closure_chunks.len() >= tuning::CLOSURE_CACHE_CHUNKS {
                    self.steps += walk(self.nfa, state, &mut self.union, &mut self.pending);
                    continue;
                }
                let start = self.closure_chunks.len() as u32;
                self.steps += walk(self.nfa, state, &mut self.single, &mut self.pending);
                self.single.drain(|chunk| self.closure_chunks.push(chunk));
                self.closures[state as usize] = start..self.closure_chunks.len() as u32;
            }
            let Range { start, end } = self.closures[state as usize];
            self.closure_chunks[start as usize..end as usize].iter().for_each(|&chunk| self.union.add(chunk));
            self.steps += 1 + (end - start) as usize;
        }
        self.subset.clear();
        self.union.drain(|chunk| {
            let bits = chunk.bits() & self.significant[chunk.group() as usize];
            if bits != 0 {
                self.subset.push(Chunk::new(chunk.group(), bits));
            }
        });
        self.steps += 12 + self.subset.len();
    }
}

/// Adds to a set that is closed under ε-arcs the closure of `state`, and returns the steps that it took.
fn walk(nfa: &Graph, state: StateId, closed: &mut Accumulator, pending: &mut Vec<StateId>) -> usize {
    let mut steps = 0;
    closed.add(Chunk::of(state));
    pending.push(state);
    while let Some(state) = pending.pop() {
        for arc in nfa.arcs[state].iter().rev().take_while(|arc| arc.class == EPSILON) {
            steps += 2;
            if !closed.contains(arc.target) {
                closed.add(Chunk::of(arc.target));
                pending.push(arc.target);
            }
        }
    }
    steps
}
