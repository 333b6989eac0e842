//! The inference rules of Earley's algorithm (scan, predict and complete), with an automaton for input.
//!
//! A *span* is an Earley item: a dot, with the state at which its rule began and the state that it has reached. A
//! *call* is a nonterminal that has been predicted at some state.
//!
//! The code that uses this module keeps the agenda. It hands in each span with a *mark* of its choice, such as a cost,
//! and is told which spans follow and from which marks. ε-rules need no special care, since a call remembers both the
//! spans that wait for it and the states at which it has finished.

use hashbrown::HashMap;
use smallvec::SmallVec;

use super::input::Input;
use super::trie::{Node, Trie, root};
use crate::automaton::StateId;
use crate::grammar::{Grammar, Nonterminal, Terminal};

/// An Earley item: the dot `node`, in a rule that has been read from state `begin` to state `end`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Span {
    pub node: Node,
    pub begin: StateId,
    pub end: StateId,
}

impl Span {
    /// The span with the dot before all rules of `nonterminal`, at `state`.
    pub fn opening(nonterminal: Nonterminal, state: StateId) -> Self {
        Self { node: root(nonterminal), begin: state, end: state }
    }
}

/// The inference rule by which a span follows. `M` is the type of the marks.
#[derive(Clone, Copy)]
pub(super) enum Step<M> {
    /// The span that was handed in has read this terminal.
    Scanned(Terminal),
    /// The span that was handed in has called a nonterminal, and will continue at the dot `after`.
    Predicted { after: Node, is_first_caller: bool },
    /// A dot has moved over a finished nonterminal. The marks are those of the waiting span and of the nonterminal.
    Completed { before: M, inside: M },
}

/// A span that waits for a call, and that moves to the dot `after` when the call finishes.
struct Waiter<M> {
    after: Node,
    begin: StateId,
    mark: M,
}

/// A state at which a call has finished.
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

/// The calls that have been made while parsing one input.
pub(super) struct Earley<'a, I, M> {
    trie: &'a Trie,
    input: &'a I,
    /// The calls at each state. A separate table for each state keeps the work on a long sentence within the cache.
    calls: Vec<HashMap<Nonterminal, Call<M>>>,
}

impl<'a, I: Input, M: Copy> Earley<'a, I, M> {
    /// A parser that has called the start symbol at state 0. Its [opening](Span::opening) must be handed in first.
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

    /// Scans and predicts from `span`, and passes each span that results to `follow`. That includes completions over
    /// calls that have already finished. `may_begin` can rule out a nonterminal, to save work.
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

    /// Completes `nonterminal` from `begin` to `end`: each span that waits for it is advanced and passed to `follow`.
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

    /// The plainest recogniser that this module allows. The gains of `chart` and `linear` are measured against it.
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
