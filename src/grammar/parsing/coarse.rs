//! A quick proof that an automaton accepts no sentence: it accepts none even if a nonterminal may return to any caller.
//!
//! That needs one set of states for each dot, where the chart has a set for each dot and state. It succeeds for an
//! automaton that knows no more of the callers than the plain RTN does, and otherwise it soon fails.

use std::collections::VecDeque;

use super::input::Input;
use super::trie::{Node, root};
use crate::automaton::{Accumulator, Budget, Chunk, Rows, StateId, cost};
use crate::error::Result;
use crate::grammar::Grammar;
use crate::id::Id;

/// The states at each *place*: a dot, or after all dots the end of a nonterminal.
struct Reached<'a> {
    shared: &'a [Node],
    states: usize,
    /// A row of bits is made when its place is first reached.
    sets: Vec<Vec<u32>>,
    /// Those whose consequences have not been drawn.
    news: Vec<Vec<Chunk>>,
    pending: VecDeque<usize>,
}

impl Reached<'_> {
    #[inline]
    fn add(&mut self, place: usize, chunks: &[Chunk]) {
        let place = self.shared.get(place).map_or(place, |node| node.index());
        let set = &mut self.sets[place];
        let news = &mut self.news[place];
        set.resize(self.states.div_ceil(32), 0);
        let was_pending = !news.is_empty();
        for chunk in chunks {
            let bits = &mut set[chunk.group().index()];
            let new = chunk.bits() & !std::mem::replace(bits, *bits | chunk.bits());
            if new != 0 {
                news.push(Chunk::new(chunk.group(), new));
            }
        }
        if !was_pending && !news.is_empty() {
            self.pending.push_back(place);
        }
    }
}

impl Grammar {
    /// `false` is a proof, and `true` none. `input` has so many `states`, and from `doomed` all strings are accepted.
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
            news: vec![Vec::new(); places],
            pending: VecDeque::new(),
        };
        reached.add(root(self.start()).index(), &[Chunk::of(0)]);
        let mut merged = Accumulator::new(states);
        while let Some(place) = reached.pending.pop_front() {
            let mut chunks = Vec::new();
            for chunk in std::mem::take(&mut reached.news[place]) {
                merged.add(chunk);
            }
            if doomed.is_some_and(|doomed| merged.contains(doomed)) {
                return Ok(true);
            }
            merged.drain(|chunk| chunks.push(chunk));
            let news = || chunks.iter().flat_map(|chunk| chunk.states());
            let onward: Vec<usize> = match place.checked_sub(dots) {
                Some(ended) if ended == self.start().index() && news().any(|state| input.is_final(state)) => {
                    return Ok(true);
                }
                Some(ended) => returns[Id::new(ended)].iter().map(|next| next.index()).collect(),
                None => {
                    let node = Node::new(place);
                    let scans = &trie.scans[Node::new(place)];
                    for state in news().take_while(|_| !scans.is_empty()) {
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
