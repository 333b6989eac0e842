//! Finding a shortest sentence that an automaton accepts, by processing Earley items shortest first, as in Dijkstra's
//! algorithm.
//!
//! If that is slow, the search starts again as A*: items are ordered by a lower bound on the length of any sentence
//! that they can be part of.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hashbrown::{HashMap, HashSet};

use super::earley::{Earley, Span, Step};
use super::input::Input;
use crate::automaton::{Budget, allowance, cost};
use crate::error::Result;
use crate::grammar::{Grammar, Terminal};
use crate::symbol::{Alphabet, Label, Word};

/// The A* search takes its bound from the automaton, and not from the grammar, if the automaton's shortest string is
/// more than this many symbols longer than the grammar's shortest sentence. The guided search is there for large
/// grammars such as PostgreSQL and CommandTalk; the value itself is a round figure and not tuned.
const FAR: usize = 5;

/// How an item was derived. The numbers are indices into `ShortestFirst::settled`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Reason {
    Predicted,
    Scanned(usize, Terminal),
    Completed(usize, usize),
}

/// An entry of the agenda. The order of the fields is the order of priority.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Item {
    /// The item's length, plus in a guided search a lower bound on what must come before and after it.
    estimate: usize,
    /// The guide's lower bound on what must still be read. Among equal estimates, the item nearest to its end goes
    /// first.
    rest: usize,
    /// The number of symbols that the span has read.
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

/// The heuristic of the search: a lower bound on what must still be read.
#[derive(Default)]
enum Guide {
    #[default]
    None,
    /// For each node of the trie, the least length to the end of its rule.
    Grammar(Vec<usize>),
    /// For each state of the input, the least length to a final state.
    Automaton(Vec<usize>),
}

/// The state of the search.
#[derive(Default)]
struct ShortestFirst {
    guide: Guide,
    agenda: BinaryHeap<Reverse<Item>>,
    /// The lowest estimate so far for each span.
    best: HashMap<Span, usize>,
    /// The items that have been processed, in order.
    settled: Vec<Item>,
}

impl Grammar {
    /// A shortest sentence that `input` accepts, if there is one. `distances` gives the length of the shortest path
    /// from each state of `input` to a final state, and is called only if the search needs a guide.
    pub(crate) fn shortest_accepted(
        &self,
        input: &impl Input,
        distances: impl FnOnce() -> Result<Vec<usize>>,
        budget: &Budget,
    ) -> Result<Option<Word>> {
        // The unguided search goes first, since scripts may rely on which of several shortest sentences it finds.
        if let Some(found) =
            budget.shortcut(allowance::PLAIN_WITNESS, || ShortestFirst::default().run(self, input, budget))?
        {
            return Ok(found);
        }

        let rests = self.trie().shortest_rests(self);
        let distances = distances()?;
        let is_far = distances[0] > rests[self.start()].saturating_add(FAR);
        let guide = if is_far { Guide::Automaton(distances) } else { Guide::Grammar(rests) };
        ShortestFirst { guide, ..ShortestFirst::default() }.run(self, input, budget)
    }
}

impl ShortestFirst {
    fn run(mut self, grammar: &Grammar, input: &impl Input, budget: &Budget) -> Result<Option<Word>> {
        let trie = grammar.trie();
        let mut earley = Earley::new(grammar, input);
        let mut finished = HashSet::new();
        self.offer(0, 0, Reason::Predicted, Span::opening(grammar.start(), 0));
        while let Some(Reverse(item)) = self.agenda.pop() {
            // Skip a stale entry: the span has since been offered with a lower estimate.
            if self.best[&item.span] < item.estimate {
                continue;
            }
            let Span { node, begin, end } = item.span;
            let index = self.settled.len();
            self.settled.push(item);
            let mut completions = 0;
            let mut follow = |next: Span, step: Step<usize>| {
                completions += usize::from(matches!(step, Step::Completed { .. }));
                self.follow(index, next, step);
            };
            earley.advance(item.span, index, |_| true, &mut follow);
            // The first rule to finish a nonterminal between two states is the shortest.
            if let Some(lhs) = trie.completes[node as usize]
                && finished.insert((lhs, begin, end))
            {
                if lhs == grammar.start() && begin == 0 && input.is_final(end) {
                    return self.sentence(index, grammar, budget).map(Some);
                }
                earley.finish(lhs, begin, end, index, follow);
            }
            budget.spend(
                cost::ALLOCATE + cost::VISIT * (completions + trie.scans[node].len() + trie.calls[node].len()),
            )?;
        }
        Ok(None)
    }

    /// Offers the span `next`, which follows by `step` from the settled item at `index`.
    fn follow(&mut self, index: usize, next: Span, step: Step<usize>) {
        let item = self.settled[index];
        match step {
            Step::Scanned(terminal) => {
                self.offer(item.outside(), item.length.saturating_add(1), Reason::Scanned(index, terminal), next)
            }
            Step::Predicted { after, .. } => {
                let up_to_here = item.outside().saturating_add(item.length);
                let outside = match &self.guide {
                    Guide::None => 0,
                    Guide::Grammar(rests) => up_to_here.saturating_add(rests[after as usize]),
                    Guide::Automaton(_) => up_to_here,
                };
                self.offer(outside, 0, Reason::Predicted, next);
            }
            Step::Completed { before, inside } => {
                let length = self.settled[before].length.saturating_add(self.settled[inside].length);
                self.offer(self.settled[before].outside(), length, Reason::Completed(before, inside), next);
            }
        }
    }

    /// Puts `span` on the agenda if this improves its estimate. `outside` is the share of the rule's callers in it.
    fn offer(&mut self, outside: usize, length: usize, reason: Reason, span: Span) {
        let rest = match &self.guide {
            Guide::None => 0,
            Guide::Grammar(rests) => rests[span.node as usize],
            Guide::Automaton(distances) => distances[span.end as usize],
        };
        let estimate = outside.saturating_add(length).saturating_add(rest);
        if self.best.get(&span).is_none_or(|&best| estimate < best) {
            self.best.insert(span, estimate);
            self.agenda.push(Reverse(Item { estimate, rest, length, reason, span }));
        }
    }

    /// The string that the settled item at `index` has read, rebuilt from right to left by following the reasons.
    fn sentence(&self, index: usize, grammar: &Grammar, budget: &Budget) -> Result<Word> {
        budget.reserve(self.settled[index].length.saturating_mul(size_of::<Label>()))?;
        let alphabet = Alphabet::new(grammar.terminals().iter().cloned());
        let mut backwards = Vec::new();
        let mut pending = vec![index];
        while let Some(index) = pending.pop() {
            budget.spend(cost::COPY)?;
            match self.settled[index].reason {
                Reason::Scanned(before, terminal) => {
                    backwards.push(alphabet.example(alphabet.letter_of(&grammar.terminals()[terminal])));
                    pending.push(before);
                }
                // An empty span adds nothing, and its derivation can be exponentially large, so it is not followed.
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
        let budget = Budget::default();
        let mut found = 0;
        for seed in 0..400 {
            let mut random = seeded(seed);
            let mut builder = Builder::default();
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
            assert_eq!(grammar.meets(&outside, &budget).unwrap(), lengths[0].is_some(), "{seed}");
            found += usize::from(lengths[0].is_some());
        }
        assert!(found > 200, "{found}");
    }
}
