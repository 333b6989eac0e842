//! A shortest sentence that an automaton accepts: Earley's items, taken shortest first as in Dijkstra's algorithm.
//!
//! Where that is slow, they are taken by the shortest sentence that they can be part of, as in A*.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hashbrown::{HashMap, HashSet};

use super::chart::Input;
use super::trie::{Node, root};
use crate::automaton::{Budget, StateId, allowance, cost};
use crate::error::Result;
use crate::grammar::{Grammar, Nonterminal, Terminal};
use crate::symbol::{Alphabet, Label, Word};

/// The automaton is the guide if its shortest string is so much longer than the shortest sentence.
const FAR: usize = 5;

/// A dot, the state at which its rule began, and the state that it has reached.
type Span = (Node, StateId, StateId);

/// How an item came about; the numbers are positions in `ShortestFirst::settled`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Reason {
    Predicted,
    Scanned(usize, Terminal),
    Completed(usize, usize),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Item {
    /// The length; in a guided search, with the least that must come before and after.
    estimate: usize,
    /// What must still come; of equal estimates, the one nearest to its end goes first.
    rest: usize,
    length: usize,
    reason: Reason,
    span: Span,
}

impl Item {
    /// The part of the estimate that the rule's callers account for.
    fn outside(&self) -> usize {
        self.estimate.saturating_sub(self.length).saturating_sub(self.rest)
    }
}

#[derive(Default)]
struct Call {
    finished: Vec<usize>,
    waiting: Vec<(usize, Node)>,
}

/// A bound on what must still be read.
#[derive(Default)]
enum Guide {
    #[default]
    None,
    /// From each node to the end of its rule.
    Grammar(Vec<usize>),
    /// From each state to a final one.
    Automaton(Vec<usize>),
}

#[derive(Default)]
struct ShortestFirst {
    guide: Guide,
    agenda: BinaryHeap<Reverse<Item>>,
    /// The lowest estimate so far.
    best: HashMap<Span, usize>,
    settled: Vec<Item>,
    calls: HashMap<(Nonterminal, StateId), Call>,
    finished: HashSet<Span>,
}

impl Grammar {
    /// `distances` gives the least that must be read from each state of `input`.
    pub(crate) fn shortest_accepted(
        &self,
        input: &impl Input,
        distances: impl FnOnce() -> Result<Vec<usize>>,
        budget: &Budget,
    ) -> Result<Option<Word>> {
        // The plain order goes first, since scripts may rely on which of several shortest sentences it finds.
        if let Some(found) =
            budget.shortcut(allowance::PLAIN_WITNESS, || ShortestFirst::default().run(self, input, budget))?
        {
            return Ok(found);
        }
        let (rests, distances) = (self.trie().shortest_rests(self), distances()?);
        let is_far = distances[0] > rests[self.start()].saturating_add(FAR);
        let guide = if is_far { Guide::Automaton(distances) } else { Guide::Grammar(rests) };
        ShortestFirst { guide, ..ShortestFirst::default() }.run(self, input, budget)
    }
}

impl ShortestFirst {
    fn run(mut self, grammar: &Grammar, input: &impl Input, budget: &Budget) -> Result<Option<Word>> {
        let trie = grammar.trie();
        self.offer(0, 0, Reason::Predicted, (root(grammar.start()), 0, 0));
        while let Some(Reverse(item @ Item { length, span: (node, origin, state), .. })) = self.agenda.pop() {
            if self.best[&item.span] < item.estimate {
                continue;
            }
            let (index, outside) = (self.settled.len(), item.outside());
            self.settled.push(item);
            input.scan(state, &trie.scans[node], |terminal, target, next| {
                self.offer(outside, length.saturating_add(1), Reason::Scanned(index, terminal), (next, origin, target));
            });
            let mut pairs = Vec::new();
            for &(nonterminal, next) in &trie.calls[node] {
                let after = if let Guide::Grammar(rests) = &self.guide { rests[next as usize] } else { 0 };
                let around =
                    if let Guide::None = self.guide { 0 } else { outside.saturating_add(length).saturating_add(after) };
                self.offer(around, 0, Reason::Predicted, (root(nonterminal), state, state));
                let call = self.calls.entry((nonterminal, state)).or_default();
                call.waiting.push((index, next));
                pairs.extend(call.finished.iter().map(|&below| (index, next, below)));
            }
            if let Some(lhs) =
                trie.completes[node as usize].filter(|&lhs| self.finished.insert((root(lhs), origin, state)))
            {
                if lhs == grammar.start() && origin == 0 && input.is_final(state) {
                    return self.sentence(index, grammar, budget).map(Some);
                }
                let call = self.calls.entry((lhs, origin)).or_default();
                call.finished.push(index);
                pairs.extend(call.waiting.iter().map(|&(above, next)| (above, next, index)));
            }
            budget.spend(
                cost::ALLOCATE + cost::VISIT * (pairs.len() + trie.scans[node].len() + trie.calls[node].len()),
            )?;
            for (above, next, below) in pairs {
                let (before, inside) = (self.settled[above], self.settled[below]);
                let (length, span) =
                    (before.length.saturating_add(inside.length), (next, before.span.1, inside.span.2));
                self.offer(before.outside(), length, Reason::Completed(above, below), span);
            }
        }
        Ok(None)
    }

    fn offer(&mut self, outside: usize, length: usize, reason: Reason, span: Span) {
        let rest = match &self.guide {
            Guide::None => 0,
            Guide::Grammar(rests) => rests[span.0 as usize],
            Guide::Automaton(distances) => distances[span.2 as usize],
        };
        let estimate = outside.saturating_add(length).saturating_add(rest);
        if self.best.get(&span).is_none_or(|&best| estimate < best) {
            self.best.insert(span, estimate);
            self.agenda.push(Reverse(Item { estimate, rest, length, reason, span }));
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

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::grammar::sentences::outside::Outside;
    use crate::grammar::{Builder, Item};
    use crate::language::{Regular, seeded};

    #[test]
    fn every_guide_finds_a_shortest_sentence() {
        let (budget, mut found) = (Budget::default(), 0);
        for seed in 0..400 {
            let (mut random, mut builder) = (seeded(seed), Builder::default());
            let names = ["S", "A", "B"].map(|name| builder.nonterminal(name));
            let terminals = ["a", "b"].map(|name| builder.terminal(Label::plain(name)));
            let items = [&names.map(Item::Nonterminal)[..], &terminals, &terminals].concat();
            for lhs in names.repeat(3) {
                builder
                    .add(lhs, (0..random.gen_range(0..4)).map(|_| items[random.gen_range(0..items.len())]).collect());
            }
            let symbols = Regular::label(if random.r#gen() { Label::ANY } else { Label::plain("a") });
            let language = symbols.repeat(0, Some(random.gen_range(0..8)), &budget).unwrap();
            let (grammar, outside) = Outside::of((&language).into(), &builder.finish(names[0]), &budget).unwrap();
            let guides = [
                Guide::None,
                Guide::Grammar(grammar.trie().shortest_rests(&grammar)),
                Guide::Automaton(outside.distances(&budget).unwrap()),
            ];
            let lengths = guides.map(|guide| {
                let word =
                    ShortestFirst { guide, ..ShortestFirst::default() }.run(&grammar, &outside, &budget).unwrap()?;
                assert!(grammar.contains(&word, &budget).unwrap() && !language.contains(&word), "{seed}");
                Some(word.0.len())
            });
            assert_eq!(lengths, [lengths[0]; 3], "{seed}");
            found += usize::from(lengths[0].is_some());
        }
        assert!(found > 200, "{found}");
    }
}
