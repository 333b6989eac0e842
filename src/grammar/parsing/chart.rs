//! Earley's algorithm with an automaton for input: it parses a sentence, and it proves an approximation sound.
//!
//! An item is a dot and the state that it has reached, with the *set* of states at which its rule began. Moving a dot
//! moves the whole set, a machine word at a time. ε-rules and cycles need no special care: items only ever grow.
//!
//! That is why it does not use `earley`. On those rules, proving `best(g)` sound takes 4 times as long for a treebank of
//! 300 trees, and 1.6 times as long for the grammar of PostgreSQL.

use std::collections::VecDeque;

use hashbrown::HashMap;

use super::input::Input;
use super::trie::{Node, Trie, root};
use crate::automaton::{Budget, SparseBits, StateId};
use crate::error::Result;
use crate::grammar::{Grammar, Nonterminal};

struct Item {
    node: Node,
    state: StateId,
    origins: SparseBits,
    /// The origins whose consequences have not been drawn; the item is in the queue just if there are any.
    news: SparseBits,
    /// Its calls lie at `Chart::calls_made[first_call..]`, once it has been processed.
    first_call: Option<usize>,
}

/// A nonterminal that is wanted at some state.
#[derive(Default)]
struct Call {
    ends: Vec<StateId>,
    /// Each item that waits for it, and the node after it.
    waiting: Vec<(usize, Node)>,
}

#[derive(Default)]
struct Chart<'a> {
    /// The node that stands for each.
    shared: &'a [Node],
    items: Vec<Item>,
    item_at: HashMap<(Node, StateId), usize>,
    calls: Vec<Call>,
    call_at: HashMap<(Nonterminal, StateId), usize>,
    calls_made: Vec<usize>,
    /// The origins from which each nonterminal has reached each state.
    finished: HashMap<(Nonterminal, StateId), SparseBits>,
    queue: VecDeque<usize>,
    steps: usize,
}

impl Grammar {
    /// Whether `input` accepts some sentence.
    pub(crate) fn meets(&self, input: &impl Input, budget: &Budget) -> Result<bool> {
        let mut chart = Chart { shared: self.trie().shared_endings(self.names().len()), ..Chart::default() };
        let top = chart.call(self.start(), 0);
        let mut checked = 0;
        while let Some(item) = chart.queue.pop_front() {
            chart.process(item, self.trie(), input);
            budget.spend(std::mem::take(&mut chart.steps))?;
            let ends = &chart.calls[top].ends;
            if ends[std::mem::replace(&mut checked, ends.len())..].iter().any(|&end| input.is_final(end)) {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

impl Chart<'_> {
    fn add(&mut self, node: Node, state: StateId, origins: &SparseBits) {
        let node = self.shared[node as usize];
        let index = *self.item_at.entry((node, state)).or_insert(self.items.len());
        if index == self.items.len() {
            self.items.push(Item {
                node,
                state,
                origins: SparseBits::default(),
                news: SparseBits::default(),
                first_call: None,
            });
        }
        let item = &mut self.items[index];
        let was_queued = !item.news.is_empty();
        item.origins.absorb(origins, &mut item.news);
        if !was_queued && !item.news.is_empty() {
            self.queue.push_back(index);
        }
        self.steps += 4 + origins.chunks();
    }

    fn call(&mut self, nonterminal: Nonterminal, state: StateId) -> usize {
        let index = *self.call_at.entry((nonterminal, state)).or_insert(self.calls.len());
        if index == self.calls.len() {
            self.calls.push(Call::default());
            self.add(root(nonterminal), state, &SparseBits::of(state));
        }
        index
    }

    fn process(&mut self, index: usize, trie: &Trie, input: &impl Input) {
        let Item { node, state, first_call, .. } = self.items[index];
        let news = std::mem::take(&mut self.items[index].news);
        input.scan(state, &trie.scans[node], |_, target, next| self.add(next, target, &news));
        let first_call = first_call.unwrap_or_else(|| {
            let first = self.calls_made.len();
            for &(nonterminal, next) in &trie.calls[node] {
                let call = self.call(nonterminal, state);
                self.calls[call].waiting.push((index, next));
                self.calls_made.push(call);
            }
            first
        });
        self.items[index].first_call = Some(first_call);
        for (made, &(_, next)) in (first_call..).zip(&trie.calls[node]) {
            let call = self.calls_made[made];
            for end in 0..self.calls[call].ends.len() {
                self.add(next, self.calls[call].ends[end], &news);
            }
        }
        self.steps += 8 + trie.calls[node].len();
        if let Some(lhs) = trie.completes[node as usize] {
            self.complete(lhs, state, &news);
        }
    }

    fn complete(&mut self, lhs: Nonterminal, end: StateId, origins: &SparseBits) {
        let mut new_origins = SparseBits::default();
        self.finished.entry((lhs, end)).or_default().absorb(origins, &mut new_origins);
        for origin in new_origins.states() {
            let call = self.call_at[&(lhs, origin)];
            self.calls[call].ends.push(end);
            for waiting in 0..self.calls[call].waiting.len() {
                let (item, next) = self.calls[call].waiting[waiting];
                // Lent out for the call. An item that moves onto itself is impossible, since less can come after `next`.
                let origins = std::mem::take(&mut self.items[item].origins);
                self.add(next, end, &origins);
                self.items[item].origins = origins;
            }
        }
    }
}
