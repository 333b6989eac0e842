//! ε-closures of kernels, as unions of the closures of single states.

use super::state_set::{Accumulator, Chunk, bits_where};
use crate::automaton::budget::tuning;
use crate::automaton::types::graph::{Graph, StateId};

pub(crate) struct Closures<'a> {
    nfa: &'a Graph,
    /// The states that are final or have a real arc. No others make a difference to a subset.
    significant: Vec<u32>,
    /// Where in `chunks` each state's closure lies; empty until it is needed.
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

    /// The significant states that `kernel` reaches without reading.
    pub fn of(&mut self, kernel: &[Chunk], steps: &mut usize) -> &[Chunk] {
        for state in kernel.iter().flat_map(|chunk| chunk.states()) {
            if self.union.contains(state) {
                continue;
            }
            if self.of_state[state as usize].1 == 0 {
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
        self.subset.clear();
        self.union.drain(|chunk| {
            let bits = chunk.bits() & self.significant[chunk.group() as usize];
            if bits != 0 {
                self.subset.push(Chunk::new(chunk.group(), bits));
            }
        });
        *steps += 12 + self.subset.len();
        &self.subset
    }
}
