//! A quick proof that an automaton accepts no sentence: it accepts none even if a nonterminal may return to any caller.
//!
//! That needs one set of states for each dot, where the chart has a set for each dot and state. It succeeds for an
//! automaton that knows no more of the callers than the plain RTN does, and otherwise it soon fails.

use super::chart::Input;
use super::trie::{Node, root};
use crate::automaton::{Budget, Rows, StateId, cost};
use crate::error::Result;
use crate::grammar::Grammar;
use crate::id::Id;

use bitvec::vec::BitVec;

struct Reached<'a> {
    shared: &'a [Node],
    states: usize,
    /// A row is made when its dot is first reached. The ends of the nonterminals come after the dots.
    sets: Vec<BitVec>,
    news: Vec<Vec<StateId>>,
    pending: std::collections::VecDeque<usize>,
}

impl Reached<'_> {
    #[inline]
    fn add(&mut self, place: usize, state: StateId) {
        let place = self.shared.get(place).map_or(place, |node| node.index());
        if self.sets[place].is_empty() {
            self.sets[place] = BitVec::repeat(false, self.states);
        }
        if !self.sets[place].replace(state.index(), true) {
            self.pending.extend(self.news[place].is_empty().then_some(place));
            self.news[place].push(state);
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
        let (dots, shared) = (trie.completes.len(), trie.shared_endings(self.names().len()));
        let returns = trie.calls.items().iter().map(|&(called, next)| (called, shared[next.index()]));
        let returns = Rows::group(self.names().len(), returns).into_sets();
        let places = dots + self.names().len();
        let mut reached = Reached {
            shared,
            states,
            sets: vec![BitVec::new(); places],
            news: vec![Vec::new(); places],
            pending: Default::default(),
        };
        reached.add(root(self.start()).index(), 0);
        while let Some(place) = reached.pending.pop_front() {
            let news = std::mem::take(&mut reached.news[place]);
            let onward: Vec<usize> = match place.checked_sub(dots) {
                Some(ended) if ended == self.start().index() && news.iter().any(|&state| input.is_final(state)) => {
                    return Ok(true);
                }
                Some(ended) => returns[Id::new(ended)].iter().map(|next| next.index()).collect(),
                None => {
                    let (node, scans) = (Node::new(place), &trie.scans[Node::new(place)]);
                    budget.spend(cost::COPY * scans.len() * news.len())?;
                    news.iter().for_each(|&state| {
                        input.scan(state, scans, |_, target, next| reached.add(next.index(), target))
                    });
                    let ended = trie.completes[place].map(|lhs| dots + lhs.index());
                    trie.calls[node].iter().map(|call| root(call.0).index()).chain(ended).collect()
                }
            };
            if doomed.is_some_and(|doomed| news.contains(&doomed)) {
                return Ok(true);
            }
            budget.spend(cost::ALLOCATE + onward.len() * news.len())?;
            onward.into_iter().for_each(|next| news.iter().for_each(|&state| reached.add(next, state)));
        }
        Ok(false)
    }
}
