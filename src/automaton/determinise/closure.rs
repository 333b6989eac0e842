//! ε-closures of kernels, as unions of the closures of single states.

use super::state_set::{Accumulator, Chunk, bits_where};
use crate::automaton::budget::tuning;
use crate::automaton::types::graph::{Graph, StateId};

/// The steps charged for closing a kernel, besides those for its states and chunks. It is an estimate.
const CLOSURE_STEPS: usize = 12;

/// Computes ε-closures, and caches those of single states.
pub(crate) struct Closures<'a> {
    nfa: &'a Graph,
    /// A bit set of the states that are final or have a real arc. No others make a difference to what a subset accepts.
    significant: Vec<u32>,
    /// The range of `chunks` that holds each state's closure, or `(0, 0)` if that has not been computed.
    of_state: Vec<(u32, u32)>,
    chunks: Vec<Chunk>,
    /// Scratch space for the closure of a kernel, for that of one state, and for the walks that make them.
    union: Accumulator,
    single: Accumulator,
    pending: Vec<StateId>,
    subset: Vec<Chunk>,
}

impl<'a> Closures<'a> {
    pub fn new(nfa: &'a Graph) -> Self {
        Self {
            nfa,
            significant: bits_where(nfa.states(), |state| {
                nfa.finals[state as usize] || !nfa.split_arcs(state).0.is_empty()
            }),
            of_state: vec![(0, 0); nfa.states()],
            chunks: Vec::new(),
            union: Accumulator::new(nfa.states()),
            single: Accumulator::new(nfa.states()),
            pending: Vec::new(),
            subset: Vec::new(),
        }
    }

    /// The significant states that `kernel` reaches by ε-arcs, its own members included. Adds the work to `steps`.
    pub fn of(&mut self, kernel: &[Chunk], steps: &mut usize) -> &[Chunk] {
        for state in kernel.iter().flat_map(|chunk| chunk.states()) {
            // `union` is always closed under ε-arcs, so a state in it has its whole closure in it too.
            if self.union.contains(state) {
                continue;
            }
            if self.of_state[state as usize].1 == 0 {
                // All closures together can be quadratic in the number of states. Once the cache is full, a closure is
                // walked straight into the union and not kept.
                if self.chunks.len() >= tuning::CLOSURE_CACHE_CHUNKS {
                    *steps += self.union.add_closure(self.nfa, state, &mut self.pending);
                    continue;
                }
                let start = self.chunks.len() as u32;
                *steps += self.single.add_closure(self.nfa, state, &mut self.pending);
                self.single.drain(|chunk| self.chunks.push(chunk));
                self.of_state[state as usize] = (start, self.chunks.len() as u32);
            }
            let (start, end) = self.of_state[state as usize];
            for &chunk in &self.chunks[start as usize..end as usize] {
                self.union.add(chunk);
            }
            *steps += 1 + (end - start) as usize;
        }

        // Keep only the significant states, so that closures which differ in no others become one subset.
        self.subset.clear();
        self.union.drain(|chunk| {
            let bits = chunk.bits() & self.significant[chunk.group() as usize];
            if bits != 0 {
                self.subset.push(Chunk::new(chunk.group(), bits));
            }
        });
        *steps += CLOSURE_STEPS + self.subset.len();
        &self.subset
    }
}
