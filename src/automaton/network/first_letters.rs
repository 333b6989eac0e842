//! Which parts of a network can begin with a letter. Running a network on demand follows no other call.

use bitvec::vec::BitVec;

use super::Step;
use crate::automaton::tables::rows::{KeySet, Rows};
use crate::automaton::types::graph::StateId;
use crate::symbol::Letter;

pub(crate) struct FirstLetters {
    /// Whether each part accepts the empty string.
    pub nullable: Vec<bool>,
    /// The parts that can read each letter first themselves, and those that can call each part first.
    readers: Rows<u32, Letter>,
    callers: Rows<u32>,
}

impl FirstLetters {
    /// `arcs` and `is_final` describe a state of a part; an arc without a step is ε.
    pub fn new<I: Iterator<Item = (Option<Step>, StateId)>>(
        letters: usize,
        parts: usize,
        arcs: impl Fn(usize, StateId) -> I,
        is_final: impl Fn(usize, StateId) -> bool,
    ) -> Self {
        let mut readers = Vec::new();
        let mut callers = Vec::new();
        let mut nullable = Vec::<bool>::new();
        for part in 0..parts {
            let mut front: KeySet<StateId> = KeySet::from_iter([0]);
            let mut done = 0;
            while let Some(&state) = front.get_index(done) {
                for (step, target) in arcs(part, state) {
                    match step {
                        Some(Step::Read(letter)) => readers.push((letter, part as u32)),
                        Some(Step::Call(callee)) => {
                            callers.push((callee, part as u32));
                            if nullable[callee as usize] {
                                front.insert(target);
                            }
                        }
                        None => _ = front.insert(target),
                    }
                }
                done += 1;
            }
            nullable.push(front.iter().any(|&state| is_final(part, state)));
        }
        Self {
            nullable,
            readers: Rows::group(letters, readers.iter().copied()),
            callers: Rows::group(parts, callers.iter().copied()),
        }
    }

    /// The parts that have a string which begins with one of `letters`.
    pub fn of(&self, letters: &[Letter]) -> BitVec {
        let mut parts = BitVec::repeat(false, self.nullable.len());
        let mut pending: Vec<u32> = letters.iter().flat_map(|&letter| &self.readers[letter]).copied().collect();
        while let Some(part) = pending.pop() {
            if !parts.replace(part as usize, true) {
                pending.extend(&self.callers[part]);
            }
        }
        parts
    }
}
