//! Earley's algorithm for one sentence, in linear time where the grammar allows, and in little memory.
//!
//! The rules of each nonterminal form a trie, in which common prefixes are merged (see `trie`). A *dot* is a node of
//! that trie, and so marks how far the parser has read in all rules that share the prefix before it.
//!
//! A *call* is a nonterminal that was predicted at some position. Its *waiters* are the items that continue once it is
//! finished. An *item* is a dot within a call. Only the items of the current position are kept, and the calls that they
//! can reach.
//!
//! A waiter that does nothing but finish its own call is a *tail*. A call whose waiters are all tails is bypassed, so
//! that right recursion leaves no chain to be walked at every position (after Leo 1991).
//!
//! These savings are why this module does not use `earley`. Built on that module, a sum of 200,000 symbols takes 7
//! times as long, 2,000 statements of PostgreSQL take 2.4 times as long, and right recursion takes quadratic time.

use std::hash::BuildHasher;

use foldhash::fast::FixedState;
use hashbrown::HashSet;

use super::trie::{Node, Trie, root};
use crate::automaton::{Budget, Rows};
use crate::error::Result;
use crate::grammar::analysis::first_sets::FirstSetsByTerminal;
use crate::grammar::{Grammar, Nonterminal, Terminal};
use crate::id::Id;

/// A call, by its index.
type Call = u32;
/// The call that stands for the sentence as a whole. It is the caller of the start symbol.
const SENTENCE: Call = 0;
/// The node of an item that only finishes its call. It sorts after every real node.
const TAIL: Node = Node::MAX;

/// Unreachable calls are dropped when the number of calls exceeds twice those that survived the last collection by this
/// many. A smaller value saves memory and collects more often. It is a round figure and not tuned.
const COLLECT_AFTER: usize = 1 << 14;
/// The parser gives up when items have been derived more than this many times each, on average. The grammar is then
/// highly ambiguous, and `chart` is faster. The value is a round figure and not tuned.
const MOST_REPEATS: usize = 8;
/// The derivations of items that are allowed on top of [`MOST_REPEATS`], so that a little ambiguity early in a string
/// does not end the attempt. The value is a round figure and not tuned.
const FREE_REPEATS: usize = 2000;
/// The steps of work that are charged for each item, and for each derivation of one. It is a rough estimate.
const STEPS_PER_ITEM: usize = 4;

/// A dot within a call: a node in the trie of the called nonterminal's rules, or [`TAIL`]. A waiter is stored as the
/// item that it becomes when the call that it waits for finishes.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Item {
    node: Node,
    call: Call,
}

/// How much of a string the parser could read.
pub(in crate::grammar) struct Progress {
    /// The length of the longest prefix of the string that begins some sentence, provided that the grammar is reduced.
    pub read: usize,
    /// Whether that prefix is itself a sentence.
    pub may_end: bool,
}

/// The tables that are reused from one sentence to the next. They are never cleared: an entry is valid only if it
/// carries the current `stamp`.
#[derive(Debug, Default)]
pub(in crate::grammar) struct Parser {
    firsts: FirstSetsByTerminal,
    /// A number that is different for each position of each sentence.
    stamp: u64,
    /// For each node, a stamp and the first call in which the node was reached at that position.
    first_items: Vec<(u64, Call)>,
    /// For each nonterminal, a stamp and its call at that position.
    calls: Vec<(u64, Call)>,
}

/// The state of parsing one sentence.
struct Run<'a> {
    parser: &'a mut Parser,
    grammar: &'a Grammar,
    trie: &'a Trie,
    /// The waiters of each call that was made before the current position.
    waiters: Rows<Item>,
    /// For each of the earlier calls, the stamp of the position at which it was last finished.
    finished: Vec<u64>,
    /// The waiters of the calls that were made at the current position, each with its call.
    new_waiters: Vec<(Call, Item)>,
    /// The number of calls that were made at the current position.
    new_calls: usize,
    /// The items of the current position, which also serve as its agenda.
    items: Vec<Item>,
    /// The items of the current position whose node had already been reached in another call. Most nodes are reached in
    /// only one call, for which `Parser::first_items` detects duplicates without hashing.
    later_items: HashSet<Item>,
    /// The items that have read the current symbol, and that begin the next position.
    scanned: Vec<Item>,
    /// How often an item has been derived at the current position, duplicates included.
    offers: usize,
}

/// Further results of a parse. A field is filled in only if the caller has set it to `Some`.
#[derive(Default)]
pub(in crate::grammar) struct Notes {
    /// The terminals that can follow, if the whole string was read.
    pub expected: Option<Vec<Terminal>>,
    /// For each position, a hash of the items that begin it and of the waiters behind them. Positions with equal hashes
    /// usually allow the same continuations. That is no guarantee, since `hash_of` leaves some waiters out.
    pub situations: Option<Vec<u64>>,
    /// The lengths of the non-empty prefixes that are sentences.
    pub ends: Option<Vec<usize>>,
}

impl Grammar {
    /// Parses `word`, given as the terminals that match at each position, as far as it can be read. Returns `None` if
    /// the grammar is too ambiguous on it for this parser.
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
    /// Parses `word` position by position. Returns `None` if it gives up because of ambiguity.
    fn over(mut self, word: &[&[Terminal]], notes: &mut Notes, budget: &Budget) -> Result<Option<Progress>> {
        // The call `SENTENCE` has no waiters.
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
                let is_empty_sentence = position == 0 && self.trie.left_corners.is_nullable(self.grammar.start());
                return Ok(Some(Progress { read: position, may_end: is_empty_sentence || is_sentence }));
            }

            all_items += self.items.len();
            all_offers += std::mem::take(&mut self.offers);
            if all_offers > MOST_REPEATS * all_items + FREE_REPEATS {
                break;
            }

            self.end_position();

            // A collection renumbers the calls, which would invalidate `hashes`.
            if self.waiters.count() > 2 * live_calls + COLLECT_AFTER && notes.situations.is_none() {
                live_calls = self.collect_garbage();
            }
        }
        Ok(None)
    }

    /// Adds `item` to the current position, unless it is there already.
    #[inline]
    fn offer(&mut self, item: Item) {
        self.offers += 1;
        if item.node == TAIL {
            // A call that finishes at the position where it was made has derived the empty string. `close` has already
            // moved its waiters on, since the nonterminal is nullable.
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

    /// Predicts `nonterminal` at the current position unless that has been done, and adds `waiter` to its call.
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

    /// Closes the current items under prediction and completion, and scans the terminals `next`. A nonterminal is
    /// predicted only if its FIRST set has one of `next`; if `next` is `None`, every nonterminal is.
    fn close(&mut self, next: Option<&[Terminal]>) {
        let trie = self.trie;
        let mut done = 0;
        let left_corners = &trie.left_corners;
        for &terminal in next.into_iter().flatten() {
            self.parser.firsts.prepare(terminal, left_corners);
        }

        // The item for a dot that has moved on to `node`. At a leaf of the trie, all that is left is to finish the
        // call.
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

                // Step over a nullable nonterminal at once (as Aycock and Horspool do), so that no call has to be
                // completed at the position where it was made.
                if left_corners.is_nullable(called) {
                    self.offer(moved(after, call));
                }
            }
            if trie.completes[node.index()].is_some() {
                self.offer(Item { node: TAIL, call });
            }
        }
    }

    /// Stores the waiters of the calls made at the current position, and prepares for the next position.
    ///
    /// A tail whose own call has only tails for waiters is replaced by those waiters. This is Leo's optimisation:
    /// finishing the innermost call of a right recursion then finishes the outermost in one step.
    fn end_position(&mut self) {
        self.new_waiters.sort_unstable();

        // The items are no longer needed, so their vector serves as a buffer.
        let mut buffer = std::mem::take(&mut self.items);
        for alike in self.new_waiters.chunk_by(|one, other| one.0 == other.0) {
            buffer.clear();
            for &(_, waiter) in alike {
                let is_stored =
                    waiter.node == TAIL && waiter.call != SENTENCE && waiter.call.index() < self.waiters.count();
                // Waiters are sorted with tails last, so if the first is a tail, all are.
                match is_stored.then(|| &self.waiters[waiter.call]).filter(|further| further[0].node == TAIL) {
                    Some(further) => buffer.extend(further),
                    None => buffer.push(waiter),
                }
            }
            if buffer.len() > 1 {
                buffer.sort_unstable();
                buffer.dedup();
            }
            self.waiters.push_row(buffer.iter().copied());
        }

        buffer.clear();
        self.items = buffer;
        self.finished.resize(self.waiters.count(), 0);
        self.new_calls = 0;
        self.new_waiters.clear();
        if !self.later_items.is_empty() {
            self.later_items.clear();
        }
    }

    /// Drops the calls that no scanned item can reach, and renumbers the rest. Returns how many are left.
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

        // The entries of `finished` need not follow their calls to the new numbers. They are only ever compared with
        // the current stamp, and a collection runs between two positions, so from here on all of them are out of date.
        self.finished.truncate(kept.len());
        kept.len()
    }

    /// Extends `hashes` to all stored calls, in the order in which they were made. The hash of a call does not depend
    /// on the position at which it was made.
    fn hash_new_calls(&self, hashes: &mut Vec<u64>) {
        let first_new = hashes.len();
        for call in first_new..self.waiters.count() {
            // The calls of one position can wait for each other in a cycle, as in left recursion. So a call is hashed
            // by the waiters of all the new calls that it leads to.
            let mut reached = vec![Call::new(call)];
            let mut waiters: Vec<Item> = Vec::new();
            let mut done = 0;
            while let Some(&next) = reached.get(done) {
                for waiter in &self.waiters[next] {
                    let is_new = (first_new..self.waiters.count()).contains(&waiter.call.index());
                    if is_new && !reached.contains(&waiter.call) {
                        reached.push(waiter.call);
                    }
                    waiters.push(*waiter);
                }
                done += 1;
            }
            let hash = hash_of(&waiters, &hashes[..first_new]);
            hashes.push(hash);
        }
    }
}

/// The hash of a set of items, given the `hashes` of their calls. An item whose call has no hash there counts by its
/// node alone.
fn hash_of(items: &[Item], hashes: &[u64]) -> u64 {
    let mut parts: Vec<(Node, Option<u64>)> =
        items.iter().map(|item| (item.node, hashes.get(item.call.index()).copied())).collect();
    parts.sort_unstable();
    parts.dedup();
    FixedState::default().hash_one(parts)
}
