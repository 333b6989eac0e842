//! A quick proof that an automaton accepts no sentence of a grammar. It shows that the automaton accepts no string even
//! of a superset, in which a nonterminal may return to any of its callers.
//!
//! This needs only one set of states for each dot, where `chart` has a set for each dot and state. The proof succeeds
//! for an automaton that knows no more about the callers than the plain RTN approximation does, and otherwise it soon
//! fails.

use std::collections::VecDeque;

use super::input::Input;
use super::trie::{Node, root};
use crate::automaton::{Accumulator, Budget, Chunk, Rows, StateId, cost};
use crate::error::Result;
use crate::grammar::Grammar;
use crate::id::Id;

/// The states of the input that have been reached at each *place*. The places are the dots of the trie, followed by one
/// for the end of each nonterminal.
struct Reached<'a> {
    /// For each dot, the equivalent dot that represents it (see `Trie::shared_endings`).
    shared: &'a [Node],
    /// The number of states of the input.
    states: usize,
    /// A bit set of states for each place. It is allocated when the place is first reached.
    sets: Vec<Vec<u32>>,
    /// For each place, the states that have not been propagated yet.
    unpropagated: Vec<Vec<Chunk>>,
    /// The places that have states to propagate.
    pending: VecDeque<usize>,
}

impl Reached<'_> {
    /// Adds the states in `chunks` to `place`, and queues the place if any of them is new.
    #[inline]
    fn add(&mut self, place: usize, chunks: &[Chunk]) {
        let place = self.shared.get(place).map_or(place, |node| node.index());
        let set = &mut self.sets[place];
        let unpropagated = &mut self.unpropagated[place];
        set.resize(self.states.div_ceil(32), 0);
        let was_pending = !unpropagated.is_empty();
        for chunk in chunks {
            let bits = &mut set[chunk.group().index()];
            let new = chunk.bits() & !*bits;
            *bits |= chunk.bits();
            if new != 0 {
                unpropagated.push(Chunk::new(chunk.group(), new));
            }
        }
        if !was_pending && !unpropagated.is_empty() {
            self.pending.push_back(place);
        }
    }
}

impl Grammar {
    /// Whether `input` might accept a sentence: `false` proves that it accepts none, while `true` proves nothing.
    ///
    /// `states` is the number of states of `input`. `doomed` is a state from which it accepts every string, if it has
    /// one, and reaching that state ends the attempt.
    pub(in crate::grammar) fn may_meet(
        &self,
        input: &impl Input,
        states: usize,
        doomed: Option<StateId>,
        budget: &Budget,
    ) -> Result<bool> {
        let trie = self.trie();
        let dots = trie.completes.len();
        let shared = trie.shared_endings(self.names().len());
        let returns = trie.calls.items().iter().map(|&(called, next)| (called, shared[next.index()]));
        let returns = Rows::group(self.names().len(), returns).into_sets();
        let places = dots + self.names().len();
        let mut reached = Reached {
            shared,
            states,
            sets: vec![Vec::new(); places],
            unpropagated: vec![Vec::new(); places],
            pending: VecDeque::new(),
        };
        reached.add(root(self.start()).index(), &[Chunk::of(0)]);
        let mut merged = Accumulator::new(states);
        while let Some(place) = reached.pending.pop_front() {
            let mut chunks = Vec::new();
            for chunk in std::mem::take(&mut reached.unpropagated[place]) {
                merged.add(chunk);
            }
            if doomed.is_some_and(|doomed| merged.contains(doomed)) {
                return Ok(true);
            }
            merged.drain(|chunk| chunks.push(chunk));
            let new_states = || chunks.iter().flat_map(|chunk| chunk.states());

            // The end of a nonterminal leads on to the dot after each of its uses, whichever of them called it. A dot
            // leads over its terminals, to the start of each nonterminal that it calls, and to the end of its own.
            let onward: Vec<usize> = match place.checked_sub(dots) {
                Some(ended) if ended == self.start().index() && new_states().any(|state| input.is_final(state)) => {
                    return Ok(true);
                }
                Some(ended) => returns[Id::new(ended)].iter().map(|next| next.index()).collect(),
                None => {
                    let node = Node::new(place);
                    let scans = &trie.scans[Node::new(place)];
                    for state in new_states().take_while(|_| !scans.is_empty()) {
                        budget.spend(cost::VISIT * scans.len())?;
                        input.scan(state, scans, |_, target, next| reached.add(next.index(), &[Chunk::of(target)]));
                    }
                    let ended = trie.completes[place].map(|lhs| dots + lhs.index());
                    trie.calls[node].iter().map(|call| root(call.0).index()).chain(ended).collect()
                }
            };
            budget.spend(cost::ALLOCATE + onward.len() * chunks.len())?;
            for next in onward {
                reached.add(next, &chunks);
            }
        }
        Ok(false)
    }
}
