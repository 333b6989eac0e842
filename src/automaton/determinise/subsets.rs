//! The subset construction.
//!
//! The targets of a subset's arcs on one class are a *kernel*. Its ε-closure, less the states that are neither final
//! nor have a real arc, is the next subset. Far fewer kernels exist than arcs, so each is closed only once.
//!
//! Subsets get their arcs a *batch* at a time. In a long run, all cores make the kernels of several batches and look up
//! those that are known; one core then numbers the new ones, in order, so the result does not depend on the cores.

use std::ops::Range;

use rayon::prelude::*;

use super::closure::Closures;
use super::moves::{Moves, Sorter};
use super::simulation::Pruner;
use super::state_set::{Chunk, bits_where};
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
    /// The final states of the input, as a bit set.
    final_bits: Vec<u32>,
    /// Scratch space, kept so that its allocations are reused.
    batches: Vec<Batch>,
    /// The result so far. State `n` is subset number `n`; subsets that are still waiting for their arcs are missing.
    pub dfa: Graph,
    /// The steps of work done so far.
    pub work: usize,
}

impl<'a> Determiniser<'a> {
    /// Begins at the ε-closure of `starts`, which must be sorted. `prunes` allows pruning kernels by simulation.
    pub fn new(nfa: &'a Graph, starts: &[StateId], classes: usize, prunes: bool) -> Self {
        let mut subsets = Subsets::new(nfa, prunes);
        subsets.reached_from(&Chunk::set_of(starts).collect::<Vec<_>>());
        let final_bits = bits_where(nfa.states(), |state| nfa.finals[state as usize]);
        let dfa = Graph { arcs: Rows::with_capacity(nfa.states(), nfa.arcs.items().len()), finals: Vec::new() };
        Self { subsets, moves: Moves::new(nfa, classes), final_bits, batches: Vec::new(), dfa, work: 0 }
    }

    /// Gives subsets their arcs until none is left, or until `pauses(steps of work, subsets found)` holds. Returns
    /// whether `dfa` is complete. If it is not, another call goes on from the same point.
    pub fn run(&mut self, pauses: impl Fn(usize, usize) -> bool, budget: &Budget) -> Result<bool> {
        let Self { subsets, moves, final_bits, batches, dfa, work } = self;

        // Subsets are numbered as they are found and get their arcs in that order, so the table of subsets is also the
        // queue of a breadth-first search: those from `done` to `found` are waiting.
        while dfa.states() < subsets.all.rows().count() {
            let done = dfa.states();
            let found = subsets.all.rows().count();
            if pauses(*work, found) {
                return Ok(false);
            }

            // Phase 1 computes the kernels of some waiting subsets. It only reads the tables, so several cores can do
            // it at once, and they also look up the kernels that were known before this round.
            let shared = tuning::subsets_per_core(*work, done, found - done);
            let count = if shared.is_some() { tuning::SHARED_BATCHES } else { 1 };
            batches.resize_with(count.max(batches.len()), || Batch::new(moves));
            let known = subsets.known();
            match shared {
                Some(size) => batches.par_iter_mut().enumerate().with_max_len(1).for_each(|(at, batch)| {
                    batch.fill(done + at * size..done + (at + 1) * size, usize::MAX, known, moves);
                    batch.look_up(known);
                }),
                None => {
                    batches[0].fill(done..found, tuning::KERNELS_PER_BATCH, known, moves);
                }
            }

            // Phase 2 runs on one core and in order. It closes and numbers the remaining kernels, and writes the arcs.
            for batch in &batches[..count] {
                let mut warmed = 0;
                for (arcs, &steps) in batch.arcs.iter().zip(&batch.steps) {
                    let subset = &subsets.all.rows()[dfa.states() as StateId];
                    dfa.finals.push(subset.iter().any(|chunk| chunk.bits() & final_bits[chunk.group() as usize] != 0));

                    // A lookup in a large table is a cache miss. Prefetch for a stretch of kernels at once, so that the
                    // misses overlap. `warmed` is the first kernel that has not been prefetched.
                    if arcs.last().is_some_and(|arc| arc.1 >= warmed) {
                        let stretch = batch.stretch(arcs[0].1);
                        warmed = stretch.end;
                        subsets.known().table().warm(
                            stretch
                                .filter(|&kernel| batch.target(kernel).is_none())
                                .map(|kernel| &batch.kernels[kernel]),
                        );
                    }

                    dfa.arcs.push_row(arcs.iter().map(|&(class, kernel)| {
                        let target =
                            batch.target(kernel).unwrap_or_else(|| subsets.reached_from(&batch.kernels[kernel]));
                        Transition { class, target }
                    }));
                    let steps = steps + std::mem::take(&mut subsets.steps);
                    *work += steps;
                    budget.grow(subsets.all.rows().count(), steps)?;
                }
            }
        }
        Ok(true)
    }
}

/// A read-only view of the subsets found so far, which all cores can share.
#[derive(Clone, Copy)]
struct Known<'a> {
    subsets: &'a RowSet<Chunk>,
    /// If the input has ε-arcs, the kernels that have been closed, and the subset of each. Without ε-arcs a kernel is
    /// looked up among the subsets themselves.
    closed: Option<(&'a RowSet<Chunk>, &'a [StateId])>,
}

impl<'a> Known<'a> {
    /// The table in which kernels are looked up.
    fn table(self) -> &'a RowSet<Chunk> {
        self.closed.map_or(self.subsets, |closed| closed.0)
    }

    /// The subset that `kernel` leads to, if the table has it. Kernels of one state are not kept there.
    fn subset_of(self, kernel: &[Chunk]) -> Option<StateId> {
        let found = self.table().find(kernel)?;
        Some(self.closed.map_or(found, |closed| closed.1[found as usize]))
    }
}

/// The outgoing arcs of some consecutive subsets, with kernels in place of their targets.
struct Batch {
    sorter: Sorter,
    kernels: Rows<Chunk>,
    /// For each subset, its arcs: a class, and the position of that class's kernel in `kernels`.
    arcs: Rows<(Class, u32)>,
    /// For each subset, the steps of work done on it so far.
    steps: Vec<usize>,
    /// The subset of each kernel, where `look_up` found one. The list is empty if `look_up` was not called.
    targets: Vec<Option<StateId>>,
}

impl Batch {
    fn new(moves: &Moves) -> Self {
        Self {
            sorter: moves.sorter(),
            kernels: Rows::default(),
            arcs: Rows::default(),
            steps: Vec::new(),
            targets: Vec::new(),
        }
    }

    /// Replaces the contents with the arcs of `subsets`. Stops early once subsets and kernels together number `most`.
    fn fill(&mut self, subsets: Range<usize>, most: usize, known: Known, moves: &Moves) {
        let Self { sorter, kernels, arcs, steps, targets } = self;
        kernels.clear();
        arcs.clear();
        steps.clear();
        targets.clear();
        for subset in subsets {
            if kernels.count() + arcs.count() >= most {
                break;
            }
            steps.push(moves.kernels(&known.subsets.rows()[subset as StateId], sorter, |class, kernel| {
                arcs.push((class, kernels.count() as u32));
                kernels.push_row(kernel.iter().copied());
            }));
            arcs.end_row();
        }
    }

    /// The kernels from `first` on that are prefetched together.
    fn stretch(&self, first: u32) -> Range<u32> {
        first..(first + tuning::KERNELS_PER_BATCH as u32).min(self.kernels.count() as u32)
    }

    /// Fills `targets` for the kernels that are known, and charges each subset for the lookups that succeeded. The
    /// others are charged when `Subsets::reached_from` repeats them.
    fn look_up(&mut self, known: Known) {
        while self.targets.len() < self.kernels.count() {
            let kernels = self.stretch(self.targets.len() as u32).map(|kernel| &self.kernels[kernel]);
            known.table().warm(kernels.clone());
            self.targets.extend(kernels.map(|kernel| known.subset_of(kernel)));
        }
        for (arcs, steps) in self.arcs.iter().zip(&mut self.steps) {
            let found = arcs.iter().filter(|arc| self.targets[arc.1 as usize].is_some());
            *steps += found.map(|arc| LOOKUP_STEPS + self.kernels[arc.1].len()).sum::<usize>();
        }
    }

    /// The subset that `look_up` found for a kernel, if any.
    #[inline]
    fn target(&self, kernel: u32) -> Option<StateId> {
        *self.targets.get(kernel as usize)?
    }
}

/// The steps charged for looking up a kernel, besides one for each of its chunks. It is an estimate.
const LOOKUP_STEPS: usize = 12;

/// Numbers the subsets, and finds the one that a kernel leads to.
struct Subsets<'a> {
    /// Every subset found so far. Its number is its state in the result.
    all: RowSet<Chunk>,
    /// Without ε-arcs a kernel is its own subset, so there is nothing to close or to remember.
    has_epsilon: bool,
    /// The kernels of two or more states that have been closed. `subset_of_kernel` has the result for each.
    kernels: RowSet<Chunk>,
    subset_of_kernel: Vec<StateId>,
    nfa: &'a Graph,
    /// For each state, the subset that the kernel of just that state leads to, or `NO_STATE` if that is not known yet.
    /// A nearly deterministic input has mostly such kernels, and indexing is cheaper than hashing.
    of_lone_kernel: Vec<StateId>,
    /// For each state, the number of the subset of just that state, or `NO_STATE`. Such subsets are not hashed either.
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

    fn known(&self) -> Known<'_> {
        Known { subsets: &self.all, closed: self.has_epsilon.then_some((&self.kernels, &self.subset_of_kernel)) }
    }

    /// The number of the subset that `kernel` leads to. A new subset gets the next number, and so joins the queue.
    #[inline]
    fn reached_from(&mut self, kernel: &[Chunk]) -> StateId {
        if let Some(state) = Chunk::only_state(kernel) {
            self.steps += 4;
            if self.of_lone_kernel[state as usize] == NO_STATE {
                // ε-arcs sort last. If the last arc is real, the state has no ε-arc and is significant, so it is its
                // own closure.
                let is_closed = self.nfa.arcs[state].last().is_some_and(|arc| arc.class != NO_INPUT);
                self.of_lone_kernel[state as usize] = self.subset_of(kernel, self.has_epsilon && !is_closed);
            }
            return self.of_lone_kernel[state as usize];
        }

        self.steps += LOOKUP_STEPS + kernel.len();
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

    /// Prunes `kernel`, takes its ε-closure if `needs_closing`, and returns the number of the resulting subset.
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
