//! The FIRST sets of a network: which parts have a string that begins with a given letter.
//!
//! A network that is run on demand uses them to enter only the calls that can read the next letter.

use bitvec::vec::BitVec;

use super::Step;
use crate::automaton::tables::rows::{KeySet, Rows};
use crate::automaton::types::graph::StateId;
use crate::symbol::Letter;

/// The nullable parts of a network, and the relations from which its FIRST sets follow.
pub(crate) struct FirstLetters {
    /// Whether each part accepts the empty string.
    pub nullable: Vec<bool>,
    /// For each letter, the parts that can read it directly as their first letter.
    readers: Rows<u32, Letter>,
    /// For each part, the parts that can call it before they have read anything.
    callers: Rows<u32>,
}

impl FirstLetters {
    /// Analyses a network. `arcs` and `is_final` take a part and one of its states. An arc without a step is an ε-arc.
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
            // Find the states that the part reaches without reading. It calls only earlier parts, so whether a callee
            // is nullable is known already, and no fixed point is needed.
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
