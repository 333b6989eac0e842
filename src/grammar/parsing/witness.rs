//! A shortest sentence that an automaton accepts: Earley's items, taken shortest first as in Dijkstra's algorithm.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hashbrown::{HashMap, HashSet};

use super::chart::Input;
use super::trie::{Node, root};
use crate::automaton::{Budget, StateId, cost};
use crate::error::Result;
use crate::grammar::{Grammar, Nonterminal, Terminal};
use crate::symbol::{Alphabet, Label, Word};

/// A dot, the state at which its rule began, and the state that it has reached.
type Span = (Node, StateId, StateId);

/// How an item came about; the numbers are positions in `Search::settled`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Reason {
    Predicted,
    Scanned(usize, Terminal),
    Completed(usize, usize),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Item {
    length: usize,
    reason: Reason,
    span: Span,
}

#[derive(Default)]
struct Call {
    finished: Vec<usize>,
    waiting: Vec<(usize, Node)>,
}

#[derive(Default)]
struct Search {
    agenda: BinaryHeap<Reverse<Item>>,
    best: HashMap<Span, usize>,
    settled: Vec<Item>,
    calls: HashMap<(Nonterminal, StateId), Call>,
    finished: HashSet<Span>,
}

impl Grammar {
    pub(crate) fn shortest_accepted(&self, input: &impl Input, budget: &Budget) -> Result<Option<Word>> {
        let (trie, mut search) = (self.trie(), Search::default());
        search.offer(Item { length: 0, reason: Reason::Predicted, span: (root(self.start()), 0, 0) });
        while let Some(Reverse(item @ Item { length, span: (node, origin, state), .. })) = search.agenda.pop() {
            if search.best[&item.span] < length {
                continue;
            }
            let index = search.settled.len();
            search.settled.push(item);
            input.scan(state, &trie.scans[node], |terminal, target, next| {
                let reason = Reason::Scanned(index, terminal);
                search.offer(Item { length: length.saturating_add(1), reason, span: (next, origin, target) });
            });
            let mut pairs = Vec::new();
            for &(nonterminal, next) in &trie.calls[node] {
                search.offer(Item { length: 0, reason: Reason::Predicted, span: (root(nonterminal), state, state) });
                let call = search.calls.entry((nonterminal, state)).or_default();
                call.waiting.push((index, next));
                pairs.extend(call.finished.iter().map(|&below| (index, next, below)));
            }
            if let Some(lhs) =
                trie.completes[node as usize].filter(|&lhs| search.finished.insert((root(lhs), origin, state)))
            {
                if lhs == self.start() && origin == 0 && input.is_final(state) {
                    return search.sentence(index, self, budget).map(Some);
                }
                let call = search.calls.entry((lhs, origin)).or_default();
                call.finished.push(index);
                pairs.extend(call.waiting.iter().map(|&(above, next)| (above, next, index)));
            }
            budget.spend(
                cost::ALLOCATE + cost::VISIT * (pairs.len() + trie.scans[node].len() + trie.calls[node].len()),
            )?;
            for (above, next, below) in pairs {
                let (before, inside) = (search.settled[above], search.settled[below]);
                let (length, span) =
                    (before.length.saturating_add(inside.length), (next, before.span.1, inside.span.2));
                search.offer(Item { length, reason: Reason::Completed(above, below), span });
            }
        }
        Ok(None)
    }
}

impl Search {
    fn offer(&mut self, item: Item) {
        if self.best.get(&item.span).is_none_or(|&best| item.length < best) {
            self.best.insert(item.span, item.length);
            self.agenda.push(Reverse(item));
        }
    }

    fn sentence(&self, index: usize, grammar: &Grammar, budget: &Budget) -> Result<Word> {
        budget.reserve(self.settled[index].length.saturating_mul(size_of::<Label>()))?;
        let alphabet = Alphabet::new(grammar.terminals().iter().cloned());
        let (mut backwards, mut pending) = (Vec::new(), vec![index]);
        while let Some(index) = pending.pop() {
            budget.spend(cost::COPY)?;
            match self.settled[index].reason {
                Reason::Scanned(before, terminal) => {
                    backwards.push(alphabet.example(alphabet.letter_of(&grammar.terminals()[terminal])));
                    pending.push(before);
                }
                Reason::Completed(before, inside) if self.settled[index].length > 0 => pending.extend([before, inside]),
                _ => {}
            }
        }
        Ok(backwards.into_iter().rev().collect())
    }
}
