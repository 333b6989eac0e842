//! Sorting the arcs that leave a subset into one [kernel](super::subsets) for each class.

use super::state_set::{Accumulator, Chunk};
use crate::automaton::budget::tuning;
use crate::automaton::tables::rows::Rows;
use crate::automaton::types::graph::{Class, Graph, StateId};
use crate::id::Id;

/// The real arcs of an automaton, laid out for computing kernels.
pub(super) struct Moves {
    /// Each state's real arcs, sorted by class. Targets on one class that lie in one group of 32 states share a chunk.
    arcs: Rows<(Class, Chunk)>,
    classes: usize,
    /// The number of groups of 32 states.
    groups: usize,
}

/// One thread's scratch space for [`Moves::kernels`].
pub(super) struct Sorter {
    /// The kernel under construction for each class. All are empty between calls.
    kernels: Vec<Vec<Chunk>>,
    /// The classes whose kernels are not empty.
    active: Vec<Class>,
    accumulator: Accumulator,
    /// For subsets with many arcs: a bit set of targets for each class and group. It is allocated at its first use, and
    /// is all zeros between calls.
    table: Vec<u32>,
}

impl Moves {
    pub fn new(nfa: &Graph, classes: usize) -> Self {
        let mut arcs = Rows::with_capacity(nfa.states(), nfa.arcs.items().len());
        for state in 0..nfa.states() as StateId {
            let runs = nfa.split_arcs(state).0.chunk_by(|a, b| a.class == b.class && a.target / 32 == b.target / 32);
            arcs.push_row(runs.map(|run| (run[0].class, Chunk::of_all(run.iter().map(|arc| arc.target)))));
        }
        Self { arcs, classes, groups: nfa.states().div_ceil(32) }
    }

    pub fn sorter(&self) -> Sorter {
        let kernels = vec![Vec::new(); self.classes];
        let accumulator = Accumulator::new(32 * self.groups);
        Sorter { kernels, active: Vec::new(), accumulator, table: Vec::new() }
    }

    /// Calls `take` with each class on which `subset` has an arc, in ascending order, and with the kernel on that
    /// class. Returns the steps of work done.
    #[inline]
    pub fn kernels(&self, subset: &[Chunk], sorter: &mut Sorter, mut take: impl FnMut(Class, &[Chunk])) -> usize {
        // A single state with one chunk for each class has its kernels ready made.
        if let Some(arcs) = Chunk::only_state(subset).map(|state| &self.arcs[state])
            && arcs.is_sorted_by(|a, b| a.0 < b.0)
        {
            for &(class, targets) in arcs {
                take(class, &[targets]);
            }
            return 1 + arcs.len();
        }

        // The table is scanned whole, so it pays only if the subset has enough arcs to fill it. Their number is
        // estimated from the average number of arcs of a state.
        let members: usize = subset.iter().map(|chunk| chunk.bits().count_ones() as usize).sum();
        let expected_arcs = members * self.arcs.items().len() / self.arcs.count();
        if tuning::table_of_kernels_pays(expected_arcs, self.classes * self.groups) {
            self.through_table(subset, sorter, take)
        } else {
            self.through_lists(subset, sorter, take)
        }
    }

    /// Computes the kernels in a dense table. Each arc costs one bitwise OR, and every cell is read afterwards.
    fn through_table(&self, subset: &[Chunk], sorter: &mut Sorter, mut take: impl FnMut(Class, &[Chunk])) -> usize {
        let table = &mut sorter.table;
        let mut steps = 0;
        table.resize(self.classes * self.groups, 0);
        for chunk in subset {
            for state in chunk.states() {
                let arcs = &self.arcs[state];
                steps += 1 + arcs.len();
                for &(class, targets) in arcs {
                    table[class.index() * self.groups + targets.group() as usize] |= targets.bits();
                }
            }
        }
        for (class, row) in Class::all(self.classes).zip(table.chunks_mut(self.groups)) {
            // Compact the class's cells into a kernel, and zero them for the next call. Every chunk is written, but
            // `length` advances only past one that has members, so the loop needs no branch.
            let kernel = &mut sorter.kernels[class];
            let mut length = 0;
            kernel.resize(self.groups, Chunk::default());
            for (bits, group) in row.iter_mut().zip(0..) {
                kernel[length] = Chunk::new(group, *bits);
                length += usize::from(std::mem::take(bits) != 0);
            }
            if length > 0 {
                take(class, &kernel[..length]);
            }
            kernel.clear();
        }
        steps
    }

    /// Computes the kernels in a list for each class, at a cost that follows the number of arcs and not of classes.
    fn through_lists(&self, subset: &[Chunk], sorter: &mut Sorter, mut take: impl FnMut(Class, &[Chunk])) -> usize {
        let Sorter { kernels, active, accumulator, .. } = sorter;
        let mut steps = 0;
        for chunk in subset {
            for state in chunk.states() {
                let arcs = &self.arcs[state];
                steps += 1 + arcs.len();
                for &(class, targets) in arcs {
                    let kernel = &mut kernels[class];
                    match kernel.last_mut() {
                        Some(last) if last.group() == targets.group() => *last = last.with(targets),
                        Some(_) => kernel.push(targets),
                        None => {
                            active.push(class);
                            kernel.push(targets);
                        }
                    }
                }
            }
        }

        active.sort_unstable();
        for class in active.drain(..) {
            let kernel = &mut kernels[class];

            // Kernels are compared and hashed as slices, so each must have one chunk for each group, in order. Targets
            // from different members of the subset can arrive in any order.
            if !kernel.is_sorted_by(|a, b| a.group() < b.group()) {
                for chunk in kernel.drain(..) {
                    accumulator.add(chunk);
                }
                accumulator.drain(|chunk| kernel.push(chunk));
            }
            take(class, kernel);
            kernel.clear();
        }
        steps
    }
}
