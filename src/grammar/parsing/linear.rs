//! Earley's algorithm for one sentence, in linear time where the grammar allows, and in little memory.
//!
//! A *call* is a nonterminal that was wanted at some position, with the *waiters* that go on once it is finished. An
//! *item* is a dot within a call. Only the items of the present position are kept, and the calls that they can reach.
//!
//! A waiter that only finishes its own call is a *tail*. A call that has nothing but tails is passed over, so that right
//! recursion leaves no chain to be walked at every position (after Leo 1991).
//!
//! That is why it does not use `earley`. On those rules, a sum of 200,000 symbols takes 7 times as long, 2,000 statements
//! of PostgreSQL 2.4 times as long, and right recursion takes quadratic time.

use std::hash::BuildHasher;

use foldhash::fast::FixedState;
use hashbrown::HashSet;

use super::trie::{Node, Trie, root};
use crate::automaton::{Budget, Rows};
use crate::error::Result;
use crate::grammar::analysis::beginnings::Firsts;
use crate::grammar::{Grammar, Nonterminal, Terminal};
use crate::id::Id;

type Call = u32;
/// The sentence as a whole, which is the caller of the start symbol.
const SENTENCE: Call = 0;
/// In the place of a tail's node.
const TAIL: Node = Node::MAX;

/// Calls that no item reaches are dropped when there are so many more than the last time.
const COLLECT_AFTER: usize = 1 << 14;
/// Where the same items are found again and again, the grammar is highly ambiguous, and the general chart is faster.
const MOST_REPEATS: usize = 8;
const FREE_REPEATS: usize = 2000;
const STEPS_PER_ITEM: usize = 4;

/// Also a waiter.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Item {
    node: Node,
    call: Call,
}

/// How far a string is right.
pub(in crate::grammar) struct Progress {
    /// How many symbols begin some sentence, if the grammar is reduced.
    pub read: usize,
    /// Whether those are a sentence.
    pub may_end: bool,
}

/// Its tables serve one sentence after another. An entry counts only if it has the present position's `stamp`.
#[derive(Debug, Default)]
pub(in crate::grammar) struct Parser {
    firsts: Firsts,
    stamp: u64,
    /// For each node, the first call in which it was reached; and for each nonterminal, its call.
    first_items: Vec<(u64, Call)>,
    calls: Vec<(u64, Call)>,
}

struct Run<'a> {
    parser: &'a mut Parser,
    grammar: &'a Grammar,
    trie: &'a Trie,
    /// Those of the calls before the present position.
    waiters: Rows<Item>,
    /// When each call was last finished.
    finished: Vec<u64>,
    /// Those of the calls of the present position.
    new_waiters: Vec<(Call, Item)>,
    new_calls: usize,
    items: Vec<Item>,
    later_items: HashSet<Item>,
    scanned: Vec<Item>,
    offers: usize,
}

/// What a caller wants to know beyond the progress.
#[derive(Default)]
pub(in crate::grammar) struct Notes {
    /// The terminals that can follow, if the whole string was read.
    pub expected: Option<Vec<Terminal>>,
    /// For each position, a hash of all that decides how the rest is parsed.
    pub situations: Option<Vec<u64>>,
    /// The lengths above 0 of the beginnings that are sentences.
    pub ends: Option<Vec<usize>>,
}

impl Grammar {
    /// `None` if the grammar is too ambiguous on this string, which has the terminals that may stand at each position.
    pub(in crate::grammar) fn progress(
        &self,
        word: &[&[Terminal]],
        notes: &mut Notes,
        budget: &Budget,
    ) -> Result<Option<Progress>> {
        let trie = self.trie();
        let mut parser = trie.idle_parsers().pop().unwrap_or_else(|| Parser {
            first_items: vec![(0, 0); trie.completes.len()],
            calls: vec![(0, 0); self.names().len()],
            ..Parser::default()
        });
        let run = Run {
            parser: &mut parser,
            grammar: self,
            trie,
            waiters: Rows::default(),
            finished: Vec::new(),
            new_waiters: Vec::new(),
            new_calls: 0,
            items: Vec::new(),
            later_items: HashSet::new(),
            scanned: Vec::new(),
            offers: 0,
        };
        let progress = run.over(word, notes, budget);
        trie.idle_parsers().push(parser);
        progress
    }
}

impl Run<'_> {
    fn over(mut self, word: &[&[Terminal]], notes: &mut Notes, budget: &Budget) -> Result<Option<Progress>> {
        self.waiters.end_row();
        self.finished.push(0);
        let mut live_calls = 0;
        let mut hashes = vec![0];
        let mut all_items = 0;
        let mut all_offers = 0;
        for position in 0..=word.len() {
            self.parser.stamp += 1;
            if position == 0 {
                self.call(self.grammar.start(), Item { node: TAIL, call: SENTENCE });
            }
            if let Some(situations) = &mut notes.situations {
                self.hash_new_calls(&mut hashes);
                situations.push(hash_of(&self.scanned, &hashes));
            }
            while let Some(item) = self.scanned.pop() {
                self.offer(item);
            }
            match (word.get(position), &mut notes.expected) {
                (None, Some(expected)) => {
                    self.close(None);
                    let dots = self.items.iter().filter(|item| item.node != TAIL);
                    expected.extend(dots.flat_map(|item| &self.trie.scans[item.node]).map(|scan| scan.0));
                }
                (next, _) => self.close(Some(next.copied().unwrap_or_default())),
            }
            budget.spend(STEPS_PER_ITEM * (self.items.len() + self.offers))?;
            let is_sentence = self.finished[SENTENCE.index()] == self.parser.stamp;
            if let (Some(ends), true) = (&mut notes.ends, is_sentence) {
                ends.push(position);
            }
            if self.scanned.is_empty() {
                let is_empty_sentence = position == 0 && self.trie.beginnings.is_nullable(self.grammar.start());
                return Ok(Some(Progress { read: position, may_end: is_empty_sentence || is_sentence }));
            }
            (all_items, all_offers) = (all_items + self.items.len(), all_offers + std::mem::take(&mut self.offers));
            if all_offers > MOST_REPEATS * all_items + FREE_REPEATS {
                break;
            }
            self.end_position();
            if self.waiters.count() > 2 * live_calls + COLLECT_AFTER && notes.situations.is_none() {
                live_calls = self.collect_garbage();
            }
        }
        Ok(None)
    }

    #[inline]
    fn offer(&mut self, item: Item) {
        self.offers += 1;
        if item.node == TAIL {
            // What is finished where it began is empty, and was passed when it was called.
            let Some(finished) = self.finished.get_mut(item.call.index()) else { return };
            if std::mem::replace(finished, self.parser.stamp) != self.parser.stamp {
                self.items.push(item);
            }
            return;
        }
        let first = &mut self.parser.first_items[item.node.index()];
        if first.0 != self.parser.stamp {
            *first = (self.parser.stamp, item.call);
            self.items.push(item);
        } else if first.1 != item.call && self.later_items.insert(item) {
            self.items.push(item);
        }
    }

    #[inline]
    fn call(&mut self, nonterminal: Nonterminal, waiter: Item) {
        let (stamp, mut call) = self.parser.calls[nonterminal];
        if stamp != self.parser.stamp {
            call = Call::new(self.finished.len() + self.new_calls);
            self.new_calls += 1;
            self.parser.calls[nonterminal] = (self.parser.stamp, call);
            self.offer(Item { node: root(nonterminal), call });
        }
        self.new_waiters.push((call, waiter));
    }

    /// Draws all consequences of the items. Only what can begin with one of `next` is called; without that, everything.
    fn close(&mut self, next: Option<&[Terminal]>) {
        let trie = self.trie;
        let mut done = 0;
        let beginnings = &trie.beginnings;
        for &terminal in next.into_iter().flatten() {
            self.parser.firsts.prepare(terminal, beginnings);
        }
        let moved = |node: Node, call: Call| Item { node: if trie.is_leaf(node) { TAIL } else { node }, call };
        while let Some(&Item { node, call }) = self.items.get(done) {
            done += 1;
            if node == TAIL {
                for at in 0..self.waiters[call].len() {
                    self.offer(self.waiters[call][at]);
                }
                continue;
            }
            let scans = &trie.scans[node];
            for terminal in next.into_iter().flatten() {
                let found = scans.binary_search_by_key(terminal, |scan| scan.0).ok();
                self.scanned.extend(found.map(|at| moved(scans[at].1, call)));
            }
            for &(called, after) in &trie.calls[node] {
                if next.is_none_or(|next| next.iter().any(|&terminal| self.parser.firsts.has(terminal, called))) {
                    self.call(called, moved(after, call));
                }
                if beginnings.is_nullable(called) {
                    self.offer(moved(after, call));
                }
            }
            if trie.completes[node.index()].is_some() {
                self.offer(Item { node: TAIL, call });
            }
        }
    }

    /// Stores the waiters of the new calls, passing over the calls that have only tails.
    fn end_position(&mut self) {
        self.new_waiters.sort_unstable();
        let mut own = std::mem::take(&mut self.items);
        for alike in self.new_waiters.chunk_by(|one, other| one.0 == other.0) {
            own.clear();
            for &(_, waiter) in alike {
                let is_stored =
                    waiter.node == TAIL && waiter.call != SENTENCE && waiter.call.index() < self.waiters.count();
                // They are sorted, and tails come last.
                match is_stored.then(|| &self.waiters[waiter.call]).filter(|further| further[0].node == TAIL) {
                    Some(further) => own.extend(further),
                    None => own.push(waiter),
                }
            }
            if own.len() > 1 {
                own.sort_unstable();
                own.dedup();
            }
            self.waiters.push_row(own.iter().copied());
        }
        own.clear();
        self.items = own;
        self.finished.resize(self.waiters.count(), 0);
        self.new_calls = 0;
        self.new_waiters.clear();
        if !self.later_items.is_empty() {
            self.later_items.clear();
        }
    }

    /// Returns how many calls are left.
    fn collect_garbage(&mut self) -> usize {
        let mut kept = vec![SENTENCE];
        let mut numbers = vec![None; self.waiters.count()];
        numbers[SENTENCE.index()] = Some(SENTENCE);
        let mut renumbered = |item: Item, kept: &mut Vec<Call>| {
            let call = *numbers[item.call.index()].get_or_insert_with(|| {
                kept.push(item.call);
                Call::new(kept.len() - 1)
            });
            Item { call, ..item }
        };
        for item in &mut self.scanned {
            *item = renumbered(*item, &mut kept);
        }
        let mut waiters = Rows::default();
        while let Some(&call) = kept.get(waiters.count()) {
            waiters.push_row(self.waiters[call].iter().map(|&waiter| renumbered(waiter, &mut kept)));
        }
        self.waiters = waiters;
        self.finished.truncate(kept.len());
        kept.len()
    }

    /// Calls that have the same future get the same hash, wherever they were made.
    fn hash_new_calls(&self, hashes: &mut Vec<u64>) {
        while hashes.len() < self.waiters.count() {
            hashes.push(hash_of(&self.waiters[Call::new(hashes.len())], hashes));
        }
    }
}

/// Of a set of items. A call that has no hash yet is left-recursive, and the node says enough of it.
fn hash_of(items: &[Item], hashes: &[u64]) -> u64 {
    let mut parts: Vec<(Node, Option<u64>)> =
        items.iter().map(|item| (item.node, hashes.get(item.call.index()).copied())).collect();
    parts.sort_unstable();
    parts.dedup();
    FixedState::default().hash_one(parts)
}
