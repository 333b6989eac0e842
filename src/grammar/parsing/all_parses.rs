//! A packed forest of all derivations of all strings of an input, and the inside–outside algorithm on it.
//!
//! The forest is a hypergraph. A node is called a *part*: a [span](super::earley) or a finished nonterminal, with the
//! states of the input at which it begins and ends. A hyperedge is called a *way*: it makes a part from the span before
//! it and one more piece. ε-rules, unit rules and a cyclic input make the graph cyclic, and on a cycle the sums are
//! iterated until they converge.

use super::earley::{Earley, Span, Step};
use super::input::Input;
use crate::automaton::{Budget, KeySet, Rows, Semiring, StateId, cost, strong_components};
use crate::error::{Error, Result};
use crate::grammar::{Grammar, Nonterminal, Terminal};
use crate::id::Id;

/// The logarithm of 0.
const ZERO: f64 = f64::NEG_INFINITY;
/// A sum has converged when a round changes it by less than this fraction. The value leaves about three digits above
/// the rounding error of an `f64`; a smaller one would cost more rounds. It is not tuned.
const SETTLED: f64 = 1e-13;
/// A cycle whose weights still grow after this many rounds is reported as divergent. A smaller value would reject
/// cycles that weigh just under 1, which converge slowly. It is a round figure and not tuned.
const MOST_ROUNDS: usize = 100_000;
/// A cycle with an enormous weight is reported as divergent sooner: after one round for each of its parts, and this
/// many more. It is a round figure and not tuned.
const SPARE_ROUNDS: usize = 100;

/// A node of the forest, by its index.
type Part = u32;
/// The root of the forest, which stands for the whole input.
const GOAL: Part = 0;

/// A step of a derivation that can be given a weight and be counted.
#[derive(Clone, Copy)]
pub(crate) enum Event {
    /// A rule is used. The number is its index among the grammar's rules.
    Rule(u32),
    /// The input reads this terminal from this state.
    Read(StateId, Terminal),
    /// The input ends in this final state.
    Stop(StateId),
}

/// What a way adds to the span before it.
#[derive(Clone, Copy, Default)]
enum Piece {
    /// Nothing is added, because the dot is at the start of its rule.
    #[default]
    Nothing,
    Part(Part),
    Event(Event),
}

/// One way of deriving a part: the span `before`, if any, followed by `piece`.
#[derive(Clone, Copy, Default)]
struct Way {
    before: Option<Part>,
    piece: Piece,
}

impl Way {
    fn parts(self) -> impl Iterator<Item = Part> {
        self.before.into_iter().chain(if let Piece::Part(part) = self.piece { Some(part) } else { None })
    }
}

/// The packed forest, trimmed to the parts that some complete derivation uses.
pub(crate) struct AllParses {
    /// The ways of deriving each part.
    ways: Rows<Way>,
    /// The strongly connected components of the parts. Each depends only on itself and on earlier ones.
    groups: Rows<Part>,
}

/// What identifies a part while the forest is built.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    Goal,
    Dot(Span),
    Finished { nonterminal: Nonterminal, begin: StateId, end: StateId },
}

/// The forest under construction, including parts that no complete derivation uses.
#[derive(Default)]
struct Chart {
    parts: KeySet<Key>,
    ways: Vec<(Part, Way)>,
}

impl Chart {
    fn add(&mut self, key: Key, before: Option<Part>, piece: Piece) {
        let (part, _) = self.parts.insert_full(key);
        self.ways.push((part as Part, Way { before, piece }));
    }

    /// Notes the way by which `next` follows from the part `from`, which ends at `state`.
    fn follow(&mut self, from: Part, state: StateId, next: Span, step: Step<Part>) {
        let key = Key::Dot(next);
        match step {
            Step::Scanned(terminal) => self.add(key, Some(from), Piece::Event(Event::Read(state, terminal))),
            Step::Predicted { is_first_caller: true, .. } => self.add(key, None, Piece::Nothing),
            Step::Predicted { .. } => {}
            Step::Completed { before, inside } => self.add(key, Some(before), Piece::Part(inside)),
        }
    }
}

impl AllParses {
    /// Parses `input` with `grammar`. `may_begin` can rule out a nonterminal at a state, to save work.
    pub fn new(
        grammar: &Grammar,
        input: &impl Input,
        may_begin: impl Fn(Nonterminal, StateId) -> bool,
        budget: &Budget,
    ) -> Result<Self> {
        let trie = grammar.trie();
        let mut earley = Earley::new(grammar, input);
        let mut chart = Chart::default();
        chart.parts.insert(Key::Goal);
        chart.add(Key::Dot(Span::opening(grammar.start(), 0)), None, Piece::Nothing);
        // The list of parts serves as the agenda: each is processed once, in the order in which they were found.
        let mut part = GOAL;
        while let Some(&key) = chart.parts.get_index(part.index()) {
            let known_ways = chart.ways.len();
            match key {
                Key::Goal => {}
                Key::Dot(span @ Span { node, begin, end }) => {
                    earley.advance(
                        span,
                        part,
                        |called| may_begin(called, end),
                        |next, step| chart.follow(part, end, next, step),
                    );
                    for &rule in &trie.rules_ending[node] {
                        let nonterminal = grammar.rules()[rule.index()].lhs;
                        chart.add(
                            Key::Finished { nonterminal, begin, end },
                            Some(part),
                            Piece::Event(Event::Rule(rule)),
                        );
                    }
                    budget.spend(cost::COPY * trie.calls[node].len())?;
                }
                Key::Finished { nonterminal, begin, end } => {
                    earley.finish(nonterminal, begin, end, part, |next, step| chart.follow(part, end, next, step));
                    if nonterminal == grammar.start() && begin == 0 && input.is_final(end) {
                        chart.add(Key::Goal, Some(part), Piece::Event(Event::Stop(end)));
                    }
                }
            }
            budget.spend(cost::LOOKUP * (1 + chart.ways.len() - known_ways))?;
            part += 1;
        }
        Ok(Self::trimmed(&Rows::group(chart.parts.len(), chart.ways.iter().copied())))
    }

    /// Keeps only the parts that the goal reaches, renumbers them, and finds their strongly connected components.
    fn trimmed(all: &Rows<Way>) -> Self {
        let mut kept = vec![GOAL];
        let mut numbers = vec![None; all.count()];
        let mut ways = Rows::default();
        while let Some(&part) = kept.get(ways.count()) {
            let mut number = |part: Part| {
                *numbers[part.index()].get_or_insert_with(|| {
                    kept.push(part);
                    Part::new(kept.len() - 1)
                })
            };
            ways.push_row(all[part].iter().map(|way| Way {
                before: way.before.map(&mut number),
                piece: if let Piece::Part(part) = way.piece { Piece::Part(number(part)) } else { way.piece },
            }));
        }

        let (group, count) =
            strong_components(ways.count(), |part| ways[part].iter().flat_map(|way: &Way| way.parts()));
        // The chart first derived each part from parts that it had found earlier, so in the chart's order the sums
        // converge soonest.
        let in_order = numbers.iter().skip(1).flatten().copied().chain([GOAL]);
        Self { groups: Rows::group(count, in_order.map(|part| (group[part.index()], part))), ways }
    }

    /// Whether the input has no derivation at all.
    pub fn is_empty(&self) -> bool {
        self.ways[GOAL].is_empty()
    }

    /// The number of ways in the forest.
    pub fn size(&self) -> usize {
        self.ways.items().len()
    }

    /// The inside weight of each part. Both `weigh` and the result use logarithms.
    fn inside(&self, weigh: &impl Fn(Event) -> f64, semiring: Semiring, budget: &Budget) -> Result<Vec<f64>> {
        let mut inside = vec![ZERO; self.ways.count()];
        let mut weights = Vec::new();
        for group in self.groups.iter() {
            for round in 0.. {
                let mut has_grown = false;
                for &part in group {
                    budget.spend(cost::VISIT * self.ways[part].len())?;
                    weights.clear();
                    weights.extend(self.ways[part].iter().map(|way| weight_of(way, &inside, weigh)));
                    let total = semiring.total(&weights);
                    has_grown |= total > inside[part.index()] + SETTLED * total.abs().max(1.0);
                    inside[part.index()] = total;
                }
                // No part is made directly from itself, so a component of one part has no cycle and needs one round.
                if group.len() == 1 || !has_grown {
                    break;
                }
                if round == MOST_ROUNDS
                    || inside[group[0].index()] > f64::MAX_EXP.into() && round > group.len() + SPARE_ROUNDS
                {
                    return Err(Error::input(
                        "the weight diverges: a cycle of rules that consumes no input weighs 1 or more",
                    ));
                }
            }
        }
        Ok(inside)
    }

    /// The logarithm of the weight of the best derivation or of the sum of all derivations, as `semiring` says.
    pub fn weight(&self, weigh: impl Fn(Event) -> f64, semiring: Semiring, budget: &Budget) -> Result<f64> {
        Ok(self.inside(&weigh, semiring, budget)?[GOAL.index()])
    }

    /// Computes the expected number of times that each event occurs in a derivation, and returns the logarithm of the
    /// total weight. `count` may be called several times for one event, and the amounts add up to its expectation.
    pub fn expect(
        &self,
        weigh: impl Fn(Event) -> f64,
        mut count: impl FnMut(Event, f64),
        budget: &Budget,
    ) -> Result<f64> {
        let inside = self.inside(&weigh, Semiring::Sum, budget)?;
        // This is the outside pass, from the goal downwards. The expected number of uses of a part is divided among its
        // ways in proportion to their inside weights. `pending` is what a part has yet to pass on, and `passed` what it
        // has passed on. Within a cycle, this repeats until the pending amounts are negligible.
        let mut pending = vec![0.0; inside.len()];
        let mut passed = vec![0.0; inside.len()];
        pending[GOAL.index()] = f64::from(u8::from(inside[GOAL.index()] > ZERO));
        for group in (0..self.groups.count() as u32).rev().map(|group| &self.groups[group]) {
            while group.iter().any(|part| pending[part.index()] > SETTLED * passed[part.index()]) {
                for &part in group.iter().rev() {
                    let uses = std::mem::take(&mut pending[part.index()]);
                    passed[part.index()] += uses;
                    budget.spend(cost::VISIT * self.ways[part].len())?;
                    for way in self.ways[part].iter().filter(|_| uses > 0.0) {
                        let share = uses * libm::exp(weight_of(way, &inside, &weigh) - inside[part.index()]);
                        for inner in way.parts() {
                            pending[inner.index()] += share;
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

/// The logarithm of the inside weight of one way.
#[inline]
fn weight_of(way: &Way, inside: &[f64], weigh: &impl Fn(Event) -> f64) -> f64 {
    let piece = match way.piece {
        Piece::Nothing => 0.0,
        Piece::Part(part) => inside[part.index()],
        Piece::Event(event) => weigh(event),
    };
    piece + way.before.map_or(0.0, |before| inside[before.index()])
}
