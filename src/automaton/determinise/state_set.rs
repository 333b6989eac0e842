//! Sets of states as sparse bit sets, which are compact whether a set has few members or many.
//!
//! States are divided into *groups* of 32 consecutive numbers. A set is a slice of [`Chunk`]s, one for each group in
//! which it has members, in ascending order. Equal sets are therefore equal slices.

use smallvec::SmallVec;

use crate::automaton::types::graph::NO_INPUT;
use crate::automaton::types::graph::{Graph, StateId};

/// Sorting one group into place is taken to cost as much as scanning this many. It is a round figure.
const SCAN_GROUPS_PER_TOUCHED: usize = 8;

/// The members of a set within one group. The high 32 bits are the group's number, and the low 32 have a bit for each
/// of its states.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Chunk(u64);

impl Chunk {
    #[inline]
    pub fn new(group: u32, bits: u32) -> Self {
        Self(u64::from(group) << 32 | u64::from(bits))
    }

    #[inline]
    pub fn of(state: StateId) -> Self {
        Self::new(state / 32, 1 << (state % 32))
    }

    /// The chunk of some states of one group.
    pub fn of_all(states: impl Iterator<Item = StateId>) -> Self {
        states.map(Self::of).fold(Self::default(), Self::with)
    }

    #[inline]
    pub fn group(self) -> u32 {
        (self.0 >> 32) as u32
    }

    #[inline]
    pub fn bits(self) -> u32 {
        self.0 as u32
    }

    /// The member of `set`, if it has exactly one.
    #[inline]
    pub fn only_state(set: &[Self]) -> Option<StateId> {
        if let [chunk] = set
            && chunk.bits().is_power_of_two()
        {
            Some(chunk.group() * 32 + chunk.bits().trailing_zeros())
        } else {
            None
        }
    }

    /// The chunks of the set of `states`, which must be sorted.
    pub fn set_of(states: &[StateId]) -> impl Iterator<Item = Self> {
        states.chunk_by(|a, b| a / 32 == b / 32).map(|run| Self::of_all(run.iter().copied()))
    }

    /// The union with a chunk of the same group.
    #[inline]
    pub fn with(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    #[inline]
    pub fn states(self) -> impl Iterator<Item = StateId> {
        let mut bits = self.bits();
        std::iter::from_fn(move || {
            let lowest = (bits != 0).then(|| self.group() * 32 + bits.trailing_zeros());
            bits &= bits.wrapping_sub(1);
            lowest
        })
    }
}

/// For each group of 32 states, the bits of those that pass `test`.
pub(crate) fn bits_where(states: usize, test: impl Fn(StateId) -> bool) -> Vec<u32> {
    let mut bits = vec![0; states.div_ceil(32)];
    for chunk in (0..states as StateId).filter(|&state| test(state)).map(Chunk::of) {
        bits[chunk.group() as usize] |= chunk.bits();
    }
    bits
}

/// A dense bit set that collects chunks in any order, and gives their union back as a sorted sparse set.
pub(crate) struct Accumulator {
    bits: Vec<u32>,
    /// The groups that are not empty, so that emptying costs no more than filling.
    touched: Vec<u32>,
}

impl Accumulator {
    pub fn new(states: usize) -> Self {
        Self { bits: vec![0; states.div_ceil(32)], touched: Vec::new() }
    }

    #[inline]
    pub fn contains(&self, state: StateId) -> bool {
        self.bits[state as usize / 32] & 1 << (state % 32) != 0
    }

    #[inline]
    pub fn add(&mut self, chunk: Chunk) {
        let bits = &mut self.bits[chunk.group() as usize];
        if *bits == 0 {
            self.touched.push(chunk.group());
        }
        *bits |= chunk.bits();
    }

    /// Adds the ε-closure of `state`, and returns the steps of work done. `pending` is scratch space.
    ///
    /// The set must be closed under ε-arcs already, because the search does not go on from a state that is in it.
    pub fn add_closure(&mut self, nfa: &Graph, state: StateId, pending: &mut Vec<StateId>) -> usize {
        let mut steps = 0;
        self.add(Chunk::of(state));
        pending.push(state);
        while let Some(state) = pending.pop() {
            // ε-arcs sort last.
            for arc in nfa.arcs[state].iter().rev().take_while(|arc| arc.class == NO_INPUT) {
                steps += 2;
                if !self.contains(arc.target) {
                    self.add(Chunk::of(arc.target));
                    pending.push(arc.target);
                }
            }
        }
        steps
    }

    /// Calls `take` with each chunk in ascending order, and leaves the accumulator empty.
    #[inline]
    pub fn drain(&mut self, mut take: impl FnMut(Chunk)) {
        // If many groups are in use, scanning all of them is cheaper than sorting the list of those in use.
        if SCAN_GROUPS_PER_TOUCHED * self.touched.len() >= self.bits.len() {
            for (bits, group) in self.bits.iter_mut().zip(0..).filter(|(bits, _)| **bits != 0) {
                take(Chunk::new(group, std::mem::take(bits)));
            }
        } else {
            self.touched.sort_unstable();
            for &group in &self.touched {
                take(Chunk::new(group, std::mem::take(&mut self.bits[group as usize])));
            }
        }
        self.touched.clear();
    }
}

/// A growing set of states.
#[derive(Clone, Debug, Default)]
pub(crate) struct SparseBits(SmallVec<[Chunk; 2]>);

impl SparseBits {
    pub fn of(state: StateId) -> Self {
        Self(smallvec::smallvec![Chunk::of(state)])
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The number of chunks, which is what it costs to go through the set.
    pub fn chunks(&self) -> usize {
        self.0.len()
    }

    pub fn states(&self) -> impl Iterator<Item = StateId> {
        self.0.iter().flat_map(|chunk| chunk.states())
    }

    /// Adds the members of `other` to this set. Those that it did not have yet are also put into `added`.
    pub fn absorb(&mut self, other: &Self, added: &mut Self) {
        let mut at = 0;
        for &chunk in &other.0 {
            let (position, new) = self.insert(at, chunk);
            at = position + 1;
            if new != 0 {
                added.insert(0, Chunk::new(chunk.group(), new));
            }
        }
    }

    /// Adds a chunk whose position is `from` or later. Returns that position, and the bits that were not set before.
    #[inline]
    fn insert(&mut self, from: usize, chunk: Chunk) -> (usize, u32) {
        let at = match self.0.get(from) {
            Some(next) if next.group() >= chunk.group() => from,
            _ => from + self.0[from..].partition_point(|known| known.group() < chunk.group()),
        };
        match self.0.get_mut(at) {
            Some(known) if known.group() == chunk.group() => {
                let new_bits = chunk.bits() & !known.bits();
                *known = known.with(chunk);
                (at, new_bits)
            }
            _ => {
                self.0.insert(at, chunk);
                (at, chunk.bits())
            }
        }
    }
}
