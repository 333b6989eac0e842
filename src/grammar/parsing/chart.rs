//! An Earley recogniser whose input is an automaton. It parses sentences, and it proves approximations sound.
//!
//! An item is a dot and the state that it has reached, with the *set* of states at which its rule began, called its
//! origins. Moving a dot moves the whole set, a machine word at a time. ε-rules and cycles need no special care,
//! because the sets only ever grow.
//!
//! These sets are why this module does not use `earley`. Built on that module, proving `best(g)` sound takes 4 times as
//! long for a treebank of 300 trees, and 1.6 times as long for the grammar of PostgreSQL.

use std::collections::VecDeque;

use hashbrown::HashMap;

use super::input::Input;
use super::trie::{Node, Trie, root};
use crate::automaton::{Budget, SparseBits, StateId};
use crate::error::Result;
use crate::grammar::{Grammar, Nonterminal};

/// The steps of work that are charged for adding to an item, apart from its origins, and for processing an item, apart
/// from its calls. They are rough estimates of the relative costs.
const STEPS_PER_ADDITION: usize = 4;
const STEPS_PER_PROCESSING: usize = 8;
/// A dot that has reached a state, with all the states at which its rule may have begun.
struct Item {
    node: Node,
    state: StateId,
    origins: SparseBits,
    /// The origins that have not been propagated yet. The item is in the queue exactly if there are any.
    unpropagated: SparseBits,
    /// Where the item's calls begin in `Chart::calls_made`, once it has been processed.
    first_call: Option<usize>,
}

/// A nonterminal that has been predicted at some state.
#[derive(Default)]
struct Call {
    /// The states at which the nonterminal has been completed.
    ends: Vec<StateId>,
    /// Each item that waits for the nonterminal, with the node to which it then moves.
    waiting: Vec<(usize, Node)>,
}

#[derive(Default)]
struct Chart<'a> {
    /// For each node of the trie, the equivalent node that represents it (see `Trie::shared_endings`).
    shared: &'a [Node],
    items: Vec<Item>,
    item_at: HashMap<(Node, StateId), usize>,
    calls: Vec<Call>,
    call_at: HashMap<(Nonterminal, StateId), usize>,
    /// The calls that each processed item makes, so that processing it again needs no lookups.
    calls_made: Vec<usize>,
    /// The origins from which each nonterminal has reached each state.
    finished: HashMap<(Nonterminal, StateId), SparseBits>,
    /// The items that have origins to propagate.
    queue: VecDeque<usize>,
    /// The work that has not been charged to the budget yet.
    steps: usize,
}

impl Grammar {
    /// Whether `input` accepts some sentence of the grammar.
    pub(crate) fn meets(&self, input: &impl Input, budget: &Budget) -> Result<bool> {
        let mut chart = Chart { shared: self.trie().shared_endings(self.names().len()), ..Chart::default() };
        let top = chart.call(self.start(), 0);
        let mut checked = 0;
        while let Some(item) = chart.queue.pop_front() {
            chart.process(item, self.trie(), input);
            budget.spend(std::mem::take(&mut chart.steps))?;
            let ends = &chart.calls[top].ends;
            if ends[checked..].iter().any(|&end| input.is_final(end)) {
                return Ok(true);
            }
            checked = ends.len();
        }
        Ok(false)
    }
}

impl Chart<'_> {
    /// Adds `origins` to the item for `node` at `state`, and queues the item if any of them is new.
    fn add(&mut self, node: Node, state: StateId, origins: &SparseBits) {
        let node = self.shared[node as usize];
        let index = *self.item_at.entry((node, state)).or_insert(self.items.len());
        if index == self.items.len() {
            self.items.push(Item {
                node,
                state,
                origins: SparseBits::default(),
                unpropagated: SparseBits::default(),
                first_call: None,
            });
        }
        let item = &mut self.items[index];
        let was_queued = !item.unpropagated.is_empty();
        item.origins.absorb(origins, &mut item.unpropagated);
        if !was_queued && !item.unpropagated.is_empty() {
            self.queue.push_back(index);
        }
        self.steps += STEPS_PER_ADDITION + origins.chunks();
    }

    /// Predicts `nonterminal` at `state` unless that has been done, and returns the index of the call.
    fn call(&mut self, nonterminal: Nonterminal, state: StateId) -> usize {
        let index = *self.call_at.entry((nonterminal, state)).or_insert(self.calls.len());
        if index == self.calls.len() {
            self.calls.push(Call::default());
            self.add(root(nonterminal), state, &SparseBits::of(state));
        }
        index
    }

    /// Propagates the new origins of an item by scanning, predicting and completing.
    fn process(&mut self, index: usize, trie: &Trie, input: &impl Input) {
        let Item { node, state, first_call, .. } = self.items[index];
        let unpropagated = std::mem::take(&mut self.items[index].unpropagated);
        input.scan(state, &trie.scans[node], |_, target, next| self.add(next, target, &unpropagated));

        // Prediction does not depend on the origins, so it is done only when the item is first processed.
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

        // `complete` moves the item over ends that are found later. The new origins must move over the earlier ones.
        for (made, &(_, next)) in (first_call..).zip(&trie.calls[node]) {
            let call = self.calls_made[made];
            for end in 0..self.calls[call].ends.len() {
                self.add(next, self.calls[call].ends[end], &unpropagated);
            }
        }
        self.steps += STEPS_PER_PROCESSING + trie.calls[node].len();
        if let Some(lhs) = trie.completes[node as usize] {
            self.complete(lhs, state, &unpropagated);
        }
    }

    /// Records that `lhs` leads from each of `origins` to `end`, and advances the items that wait for it there.
    fn complete(&mut self, lhs: Nonterminal, end: StateId, origins: &SparseBits) {
        let mut new_origins = SparseBits::default();
        self.finished.entry((lhs, end)).or_default().absorb(origins, &mut new_origins);
        for origin in new_origins.states() {
            let call = self.call_at[&(lhs, origin)];
            self.calls[call].ends.push(end);
            for waiting in 0..self.calls[call].waiting.len() {
                let (item, next) = self.calls[call].waiting[waiting];
                // The origins are taken out for the call, to satisfy the borrow checker. `add` cannot reach this same
                // item: less of the rule remains after `next`, so it is another node.
                let origins = std::mem::take(&mut self.items[item].origins);
                self.add(next, end, &origins);
                self.items[item].origins = origins;
            }
        }
    }
}
