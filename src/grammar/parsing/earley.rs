//! The rules of Earley's algorithm, with an automaton for input.
//!
//! A *span* is a dot, with the states at which its rule began and at which it stands. A *call* is a nonterminal that is
//! wanted at some state. The user keeps the agenda: it hands in each span with a *mark* of its own, such as a cost, and
//! is told the spans that follow, with the marks that they come from. ε-rules need no special care, since a call
//! remembers both who waits for it and where it has finished.

use hashbrown::HashMap;
use smallvec::SmallVec;

use super::input::Input;
use super::trie::{Node, Trie, root};
use crate::automaton::StateId;
use crate::grammar::{Grammar, Nonterminal, Terminal};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Span {
    pub node: Node,
    pub begin: StateId,
    pub end: StateId,
}

impl Span {
    /// The dot before all rules of `nonterminal`.
    pub fn opening(nonterminal: Nonterminal, state: StateId) -> Self {
        Self { node: root(nonterminal), begin: state, end: state }
    }
}

/// Why a span follows.
#[derive(Clone, Copy)]
pub(super) enum Step<M> {
    /// The span that was handed in has read this.
    Scanned(Terminal),
    /// It has called a nonterminal, and will go on at `after`.
    Predicted { after: Node, is_first_caller: bool },
    /// A dot has moved over a finished nonterminal.
    Completed { before: M, inside: M },
}

struct Waiter<M> {
    after: Node,
    begin: StateId,
    mark: M,
}

struct Ending<M> {
    end: StateId,
    mark: M,
}

struct Call<M> {
    waiters: SmallVec<[Waiter<M>; 1]>,
    endings: SmallVec<[Ending<M>; 1]>,
}

impl<M> Default for Call<M> {
    fn default() -> Self {
        Self { waiters: SmallVec::new(), endings: SmallVec::new() }
    }
}

pub(super) struct Earley<'a, I, M> {
    trie: &'a Trie,
    input: &'a I,
    /// Those at each state. A table for each keeps the work on a long sentence within the cache.
    calls: Vec<HashMap<Nonterminal, Call<M>>>,
}

impl<'a, I: Input, M: Copy> Earley<'a, I, M> {
    /// The user begins with the [opening](Span::opening) of the start symbol at state 0.
    pub fn new(grammar: &'a Grammar, input: &'a I) -> Self {
        let first_call = HashMap::from([(grammar.start(), Call::default())]);
        Self { trie: grammar.trie(), input, calls: vec![first_call] }
    }

    fn calls_at(&mut self, state: StateId) -> &mut HashMap<Nonterminal, Call<M>> {
        if self.calls.len() <= state as usize {
            self.calls.resize_with(state as usize + 1, HashMap::new);
        }
        &mut self.calls[state as usize]
    }

    /// Moves the dot of `span` over all that can come next. `may_begin` can rule a nonterminal out, to save work.
    #[inline]
    pub fn advance(
        &mut self,
        span: Span,
        mark: M,
        may_begin: impl Fn(Nonterminal) -> bool,
        mut follow: impl FnMut(Span, Step<M>),
    ) {
        let Span { node, begin, end } = span;
        let trie = self.trie;
        self.input.scan(end, &trie.scans[node], |terminal, target, after| {
            follow(Span { node: after, begin, end: target }, Step::Scanned(terminal));
        });
        for &(called, after) in &trie.calls[node] {
            if !may_begin(called) {
                continue;
            }
            let mut is_first_caller = false;
            let call = self.calls_at(end).entry(called).or_insert_with(|| {
                is_first_caller = true;
                Call::default()
            });
            follow(Span::opening(called, end), Step::Predicted { after, is_first_caller });
            call.waiters.push(Waiter { after, begin, mark });
            for ending in &call.endings {
                let step = Step::Completed { before: mark, inside: ending.mark };
                follow(Span { node: after, begin, end: ending.end }, step);
            }
        }
    }

    /// Moves each dot that waits for `nonterminal` at `begin` on to `end`.
    #[inline]
    pub fn finish(
        &mut self,
        nonterminal: Nonterminal,
        begin: StateId,
        end: StateId,
        mark: M,
        mut follow: impl FnMut(Span, Step<M>),
    ) {
        let call = self.calls_at(begin).entry(nonterminal).or_default();
        call.endings.push(Ending { end, mark });
        for waiter in &call.waiters {
            let step = Step::Completed { before: waiter.mark, inside: mark };
            follow(Span { node: waiter.after, begin: waiter.begin, end }, step);
        }
    }
}

#[cfg(test)]
mod tests {
    use hashbrown::HashSet;
    use rand::Rng;

    use super::*;
    use crate::automaton::Budget;
    use crate::grammar::{Builder, Item, Sentence};
    use crate::language::seeded;
    use crate::symbol::Label;

    #[test]
    fn the_fast_recognisers_agree_with_the_plain_rules() {
        let budget = Budget::default();
        let mut accepted = 0;
        for seed in 0..300 {
            let mut random = seeded(seed);
            let mut builder = Builder::default();
            let names = ["S", "A", "B"].map(|name| builder.nonterminal(name));
            let terminals = ["a", "b"].map(|name| builder.terminal(Label::plain(name)));
            let items = [&names.map(Item::Nonterminal)[..], &terminals, &terminals].concat();
            for lhs in names.repeat(3) {
                builder
                    .add(lhs, (0..random.gen_range(0..4)).map(|_| items[random.gen_range(0..items.len())]).collect());
            }
            let grammar = builder.finish(names[0]);
            let symbols = terminals.map(|item| [item.terminal().unwrap()]);
            for length in 0..8 {
                let word: Vec<&[Terminal]> = (0..length).map(|_| &symbols[random.gen_range(0..2)][..]).collect();
                let expected = meets(&grammar, &Sentence(&word));
                assert_eq!(grammar.meets(&Sentence(&word), &budget).unwrap(), expected, "{seed}");
                assert_eq!(grammar.derives(&word, &budget).unwrap(), expected, "{seed}");
                accepted += usize::from(expected);
            }
        }
        assert!(accepted > 300, "{accepted}");
    }

    /// The plainest recogniser on these rules, which the gains of `chart` and `linear` are measured against.
    fn meets(grammar: &Grammar, input: &impl Input) -> bool {
        let mut earley = Earley::new(grammar, input);
        let mut pending = vec![Span::opening(grammar.start(), 0)];
        let mut seen = HashSet::<Span>::from([pending[0]]);
        let mut finished = HashSet::new();
        while let Some(span) = pending.pop() {
            let mut follow = |next: Span, _: Step<()>| {
                if seen.insert(next) {
                    pending.push(next);
                }
            };
            earley.advance(span, (), |_| true, &mut follow);
            let Some(lhs) = grammar.trie().completes[span.node as usize] else { continue };
            if lhs == grammar.start() && span.begin == 0 && input.is_final(span.end) {
                return true;
            }
            if finished.insert((lhs, span.begin, span.end)) {
                earley.finish(lhs, span.begin, span.end, (), follow);
            }
        }
        false
    }
}
