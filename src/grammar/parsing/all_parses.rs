//! All derivations of all strings of an input, packed into one graph, and the inside–outside algorithm on it.
//!
//! A *span* is a dot or a finished nonterminal, with the states of the input at which it begins and ends. A *way* makes
//! a span from the dot before it and one more piece. ε-rules, unit rules and a cyclic input make the graph cyclic, and
//! there the sums are iterated until they settle.

use hashbrown::HashMap;

use super::chart::Input;
use super::trie::{Node, root};
use crate::automaton::{Budget, KeySet, Rows, Semiring, StateId, cost, strong_components};
use crate::error::{Error, Result};
use crate::grammar::{Grammar, Nonterminal, Terminal};
use crate::id::Id;

/// The logarithm of 0.
const ZERO: f64 = f64::NEG_INFINITY;
/// A sum has settled when a round changes it by less than this share.
const SETTLED: f64 = 1e-13;
const MOST_ROUNDS: usize = 100_000;

type Span = u32;
/// The whole input.
const GOAL: Span = 0;

/// What a derivation does, and can be weighed and counted.
#[derive(Clone, Copy)]
pub(crate) enum Event {
    /// By its position among the grammar's rules.
    Rule(u32),
    Read(StateId, Terminal),
    Stop(StateId),
}

#[derive(Clone, Copy, Default)]
enum Piece {
    /// The dot is the first of its rule.
    #[default]
    Nothing,
    Span(Span),
    Event(Event),
}

#[derive(Clone, Copy, Default)]
struct Way {
    before: Option<Span>,
    piece: Piece,
}

impl Way {
    fn spans(self) -> impl Iterator<Item = Span> {
        self.before.into_iter().chain(if let Piece::Span(span) = self.piece { Some(span) } else { None })
    }
}

/// It has only the spans that some derivation uses.
pub(crate) struct AllParses {
    ways: Rows<Way>,
    /// Spans that depend on each other. Each group depends only on itself and earlier ones.
    groups: Rows<Span>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Kind {
    Goal,
    Dot(Node),
    Finished(Nonterminal),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key {
    kind: Kind,
    begin: StateId,
    end: StateId,
}

/// A nonterminal that is wanted at some state.
#[derive(Default)]
struct Call {
    finished: Vec<Span>,
    /// Each dot that waits for it, and the node after it.
    waiting: Vec<(Span, Node)>,
}

#[derive(Default)]
struct Chart {
    spans: KeySet<Key>,
    ways: Vec<(Span, Way)>,
}

impl Chart {
    fn add(&mut self, key: Key, before: Option<Span>, piece: Piece) {
        self.ways.push((self.spans.insert_full(key).0 as Span, Way { before, piece }));
    }

    fn predict(&mut self, nonterminal: Nonterminal, state: StateId) -> Call {
        self.add(Key { kind: Kind::Dot(root(nonterminal)), begin: state, end: state }, None, Piece::Nothing);
        Call::default()
    }

    fn complete(&mut self, dot: Span, next: Node, finished: Span) {
        let (begin, end) = (self.spans[dot.index()].begin, self.spans[finished.index()].end);
        self.add(Key { kind: Kind::Dot(next), begin, end }, Some(dot), Piece::Span(finished));
    }
}

impl AllParses {
    /// Earley's algorithm, which notes every way. `may_begin` can rule a nonterminal out at a state, to save work.
    pub fn new(
        grammar: &Grammar,
        input: &impl Input,
        may_begin: impl Fn(Nonterminal, StateId) -> bool,
        budget: &Budget,
    ) -> Result<Self> {
        let (trie, mut chart) = (grammar.trie(), Chart::default());
        let goal = Key { kind: Kind::Goal, begin: 0, end: 0 };
        chart.spans.insert(goal);
        let mut calls: HashMap<(Nonterminal, StateId), Call> =
            HashMap::from([((grammar.start(), 0), chart.predict(grammar.start(), 0))]);
        let mut span = GOAL;
        while let Some(&Key { kind, begin, end }) = chart.spans.get_index(span.index()) {
            let known_ways = chart.ways.len();
            match kind {
                Kind::Goal => {}
                Kind::Dot(node) => {
                    input.scan(end, &trie.scans[node], |terminal, target, next| {
                        let read = Piece::Event(Event::Read(end, terminal));
                        chart.add(Key { kind: Kind::Dot(next), begin, end: target }, Some(span), read);
                    });
                    for &(called, next) in trie.calls[node].iter().filter(|call| may_begin(call.0, end)) {
                        let call = calls.entry((called, end)).or_insert_with(|| chart.predict(called, end));
                        call.waiting.push((span, next));
                        for &finished in &call.finished {
                            chart.complete(span, next, finished);
                        }
                    }
                    for &rule in &trie.rules_ending[node] {
                        let kind = Kind::Finished(grammar.rules()[rule.index()].lhs);
                        chart.add(Key { kind, begin, end }, Some(span), Piece::Event(Event::Rule(rule)));
                    }
                    budget.spend(cost::COPY * trie.calls[node].len())?;
                }
                Kind::Finished(nonterminal) => {
                    let call = calls.entry((nonterminal, begin)).or_default();
                    call.finished.push(span);
                    for &(dot, next) in &call.waiting {
                        chart.complete(dot, next, span);
                    }
                    if nonterminal == grammar.start() && begin == 0 && input.is_final(end) {
                        chart.add(goal, Some(span), Piece::Event(Event::Stop(end)));
                    }
                }
            }
            budget.spend(cost::LOOKUP * (1 + chart.ways.len() - known_ways))?;
            span += 1;
        }
        Ok(Self::trimmed(&Rows::group(chart.spans.len(), chart.ways.iter().copied())))
    }

    fn trimmed(all: &Rows<Way>) -> Self {
        let (mut kept, mut numbers, mut ways) = (vec![GOAL], vec![None; all.count()], Rows::default());
        while let Some(&span) = kept.get(ways.count()) {
            let mut number = |span: Span| {
                *numbers[span.index()].get_or_insert_with(|| {
                    kept.push(span);
                    Span::new(kept.len() - 1)
                })
            };
            ways.push_row(all[span].iter().map(|way| Way {
                before: way.before.map(&mut number),
                piece: if let Piece::Span(span) = way.piece { Piece::Span(number(span)) } else { way.piece },
            }));
        }
        let (group, count) =
            strong_components(ways.count(), |span| ways[span].iter().flat_map(|way: &Way| way.spans()));
        // The chart found the parts of a span before the span, and in that order the sums settle soonest.
        let in_order = numbers.iter().skip(1).flatten().copied().chain([GOAL]);
        Self { groups: Rows::group(count, in_order.map(|span| (group[span.index()], span))), ways }
    }

    pub fn is_empty(&self) -> bool {
        self.ways[GOAL].is_empty()
    }

    pub fn size(&self) -> usize {
        self.ways.items().len()
    }

    /// The weight of each span. `weigh` gives logarithms, as does the result.
    fn inside(&self, weigh: &impl Fn(Event) -> f64, semiring: Semiring, budget: &Budget) -> Result<Vec<f64>> {
        let (mut inside, mut weights) = (vec![ZERO; self.ways.count()], Vec::new());
        for group in self.groups.iter() {
            for round in 0.. {
                let mut has_grown = false;
                for &span in group {
                    budget.spend(cost::VISIT * self.ways[span].len())?;
                    weights.clear();
                    weights.extend(self.ways[span].iter().map(|way| weight_of(way, &inside, weigh)));
                    let total = semiring.total(&weights);
                    has_grown |= total > inside[span.index()] + SETTLED * total.abs().max(1.0);
                    inside[span.index()] = total;
                }
                // No span is a part of itself, so one alone is on no cycle.
                if group.len() == 1 || !has_grown {
                    break;
                }
                if round == MOST_ROUNDS || inside[group[0].index()] > f64::MAX_EXP.into() && round > group.len() + 100 {
                    return Err(Error::input(
                        "the weight diverges: some rules can repeat for nothing, and weigh 1 or more",
                    ));
                }
            }
        }
        Ok(inside)
    }

    /// The logarithm of the weight of the best derivation, or of all.
    pub fn weight(&self, weigh: impl Fn(Event) -> f64, semiring: Semiring, budget: &Budget) -> Result<f64> {
        Ok(self.inside(&weigh, semiring, budget)?[GOAL.index()])
    }

    /// Gives `count` the shares of each event's expected number in a derivation, and returns the logarithm of the total.
    pub fn expect(
        &self,
        weigh: impl Fn(Event) -> f64,
        mut count: impl FnMut(Event, f64),
        budget: &Budget,
    ) -> Result<f64> {
        let inside = self.inside(&weigh, Semiring::Sum, budget)?;
        // How often each span is used: what is yet to be passed on to its parts, and what has been.
        let (mut pending, mut passed) = (vec![0.0; inside.len()], vec![0.0; inside.len()]);
        pending[GOAL.index()] = f64::from(u8::from(inside[GOAL.index()] > ZERO));
        for group in (0..self.groups.count() as u32).rev().map(|group| &self.groups[group]) {
            while group.iter().any(|span| pending[span.index()] > SETTLED * passed[span.index()]) {
                for &span in group.iter().rev() {
                    let uses = std::mem::take(&mut pending[span.index()]);
                    passed[span.index()] += uses;
                    budget.spend(cost::VISIT * self.ways[span].len())?;
                    for way in self.ways[span].iter().filter(|_| uses > 0.0) {
                        let share = uses * libm::exp(weight_of(way, &inside, &weigh) - inside[span.index()]);
                        for part in way.spans() {
                            pending[part.index()] += share;
                        }
                        if let Piece::Event(event) = way.piece {
                            count(event, share);
                        }
                    }
                }
            }
        }
        Ok(inside[GOAL.index()])
    }
}

#[inline]
fn weight_of(way: &Way, inside: &[f64], weigh: &impl Fn(Event) -> f64) -> f64 {
    let piece = match way.piece {
        Piece::Nothing => 0.0,
        Piece::Span(span) => inside[span.index()],
        Piece::Event(event) => weigh(event),
    };
    piece + way.before.map_or(0.0, |before| inside[before.index()])
}
