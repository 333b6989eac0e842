//! The cheapest derivation of every span of a string: Earley's algorithm with costs.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Add;

use bitvec::vec::BitVec;
use hashbrown::HashMap;
use smallvec::SmallVec;

use super::earley::{Earley, Span, Step};
use super::input::Sentence;
use super::trie::{Node, root};
use crate::automaton::{Budget, StateId, cost};
use crate::error::Result;
use crate::grammar::{FirstSetsByTerminal, Grammar, Nonterminal, Terminal};
use crate::id::Id;

/// The scale of costs, which are negative natural logarithms of weights in fixed point. They are integers so that a sum
/// does not depend on the order of its terms. The scale leaves 31 bits for the whole nats.
const UNITS_PER_NAT: f64 = (1_u64 << 32) as f64;
/// The cost of a rule of weight 0, in nats. It is far above that of the least positive `f64`, about 745.
const MOST_NATS: f64 = 1e4;

/// From this length of string on, a nonterminal is completed only before a symbol that can follow it. That keeps right
/// recursion linear, but costs a pass over the grammar for each distinct symbol, which a short string does not repay.
/// The value is a round figure and not tuned.
const LOOK_BEYOND_FROM: usize = 100;

/// The cost of a derivation: its negative log weight, and then its size. Because size breaks ties, only finitely many
/// derivations have any one cost.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Cost {
    units: i64,
    /// The number of rules that the derivation uses.
    pub rules: usize,
}

impl Cost {
    /// The cost of a span that can pass through a cycle that weighs more than 1, and so has no cheapest derivation.
    pub const UNBOUNDED: Self = Self { units: i64::MIN, rules: 0 };

    pub fn of_rule(weight: f64) -> Self {
        Self { units: ((-libm::log(weight)).min(MOST_NATS) * UNITS_PER_NAT).round() as i64, rules: 1 }
    }

    /// This cost less the cost of `part`.
    pub fn without(self, part: Self) -> Self {
        Self { units: self.units.saturating_sub(part.units), rules: self.rules.saturating_sub(part.rules) }
    }
}

impl Add for Cost {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        if self == Self::UNBOUNDED || other == Self::UNBOUNDED {
            return Self::UNBOUNDED;
        }
        Self { units: self.units.saturating_add(other.units), rules: self.rules.saturating_add(other.rules) }
    }
}

/// What is known of one Earley item.
#[derive(Clone, Copy)]
pub(super) struct Dot {
    /// The least cost found so far for the symbols before the dot.
    pub cost: Cost,
    /// How often the item has been taken from the agenda.
    turns: usize,
}

/// The Earley set of one position: everything that ends there.
#[derive(Default)]
pub(super) struct Column {
    /// The items, by their dot and the position at which their rule began.
    pub dots: HashMap<(Node, usize), Dot>,
    /// The least cost of each completed nonterminal, by the position at which it began.
    pub finished: HashMap<(Nonterminal, usize), Cost>,
    /// For each completed nonterminal, the positions at which it began.
    pub origins: HashMap<Nonterminal, SmallVec<[usize; 2]>>,

    /// The items to process. Short spans come first, and among those the cheap ones.
    agenda: BinaryHeap<(usize, Reverse<Cost>, Node)>,
}

impl Column {
    /// Records that `lhs` is complete from `origin` at `cost`. Returns whether that is new or cheaper than before.
    fn finish(&mut self, lhs: Nonterminal, origin: usize, cost: Cost) -> bool {
        match self.finished.get(&(lhs, origin)) {
            Some(&known) if known <= cost => return false,
            Some(_) => {}
            None => self.origins.entry(lhs).or_default().push(origin),
        }
        self.finished.insert((lhs, origin), cost);
        true
    }

    /// Records an item, and puts it on the agenda if it is new or cheaper than before.
    fn offer(&mut self, node: Node, origin: usize, cost: Cost) {
        let is_new = !self.dots.contains_key(&(node, origin));
        let known = self.dots.entry((node, origin)).or_insert(Dot { cost, turns: 0 });
        if is_new || cost < known.cost {
            known.cost = cost;
            self.agenda.push((origin, Reverse(cost), node));
        }
    }
}

/// Parses `word`, given as the terminals that match at each position. Returns a column for each position that some
/// parse reaches, so there are fewer columns if the string goes wrong early.
pub(super) fn columns(grammar: &Grammar, word: &[SmallVec<[Terminal; 4]>], budget: &Budget) -> Result<Vec<Column>> {
    let trie = grammar.trie();
    let rule_costs = cheapest_rules(grammar);
    let mut firsts = FirstSetsByTerminal::of(word.iter().flatten(), &trie.left_corners);
    let followed = followed_nonterminals(grammar, word, &mut firsts, budget)?;
    let terminals: Vec<&[Terminal]> = word.iter().map(SmallVec::as_slice).collect();
    let sentence = Sentence(&terminals);
    let mut earley = Earley::new(grammar, &sentence);

    let mut done = Vec::new();
    let mut column = Column::default();
    column.offer(root(grammar.start()), 0, Cost::default());
    while !column.agenda.is_empty() {
        let position = done.len();
        let mut next_column = Column::default();
        let ahead = terminals.get(position).copied().unwrap_or_default();
        let mut may_end: SmallVec<[&BitVec; 4]> = ahead.iter().filter_map(|&next| followed.get(&Some(next))).collect();
        if position == word.len() {
            may_end.extend(followed.get(&None));
        }

        while let Some((origin, Reverse(cost), node)) = column.agenda.pop() {
            // An entry of the agenda is stale if a cheaper one for the same item has been added since.
            let Some(dot) = column.dots.get_mut(&(node, origin)).filter(|dot| dot.cost == cost) else { continue };
            // A weight above 1 is a negative cost, so an item can improve after it has been processed. Only a cycle
            // that weighs more than 1 makes that happen more often than the trie has dots.
            dot.turns += 1;
            if dot.turns > trie.completes.len() && cost != Cost::UNBOUNDED {
                column.offer(node, origin, Cost::UNBOUNDED);
                continue;
            }
            let span = Span { node, begin: origin as StateId, end: position as StateId };
            let may_begin = |called| firsts.allows(called, ahead, &trie.left_corners);
            earley.advance(span, cost, may_begin, |next, step| match step {
                Step::Scanned(_) => next_column.offer(next.node, origin, cost),
                Step::Predicted { .. } => column.offer(next.node, position, Cost::default()),
                Step::Completed { before, inside } => column.offer(next.node, origin, before + inside),
            });
            budget.spend(cost::INTERN * (1 + trie.calls[node].len()))?;

            let Some((lhs, rule_cost)) = trie.completes[node.index()].zip(rule_costs[node.index()]) else { continue };
            let can_be_followed = followed.is_empty() || may_end.iter().any(|allowed| allowed[lhs.index()]);
            if can_be_followed && column.finish(lhs, origin, cost + rule_cost) {
                let mut callers = 0;
                earley.finish(lhs, span.begin, span.end, cost + rule_cost, |next, step| {
                    if let Step::Completed { before, inside } = step {
                        column.offer(next.node, next.begin.index(), before + inside);
                        callers += 1;
                    }
                });
                budget.spend(cost::LOOKUP * callers)?;
            }
        }

        // Free the memory of the agenda, since the column is kept.
        column.agenda = BinaryHeap::new();
        done.push(column);
        column = next_column;
    }
    Ok(done)
}

/// For each node, the cost of the cheapest rule that ends there.
fn cheapest_rules(grammar: &Grammar) -> Vec<Option<Cost>> {
    let trie = grammar.trie();
    let mut costs: Vec<Option<Cost>> = vec![None; trie.completes.len()];
    for (rule, &end) in grammar.rules().iter().zip(&trie.ends) {
        let rule_cost = Cost::of_rule(rule.weight);
        costs[end.index()] = Some(costs[end.index()].map_or(rule_cost, |known| known.min(rule_cost)));
    }
    costs
}

/// For each terminal of `word`, and for its end (`None`), the nonterminals that have it in their FOLLOW set. The result
/// is empty if `word` is shorter than [`LOOK_BEYOND_FROM`].
fn followed_nonterminals(
    grammar: &Grammar,
    word: &[SmallVec<[Terminal; 4]>],
    firsts: &mut FirstSetsByTerminal,
    budget: &Budget,
) -> Result<HashMap<Option<Terminal>, BitVec>> {
    let mut followed = HashMap::new();
    if word.len() < LOOK_BEYOND_FROM {
        return Ok(followed);
    }
    for next in word.iter().flatten().copied().map(Some).chain([None]) {
        if !followed.contains_key(&next) {
            budget.spend(cost::VISIT * grammar.rules().len())?;
            followed.insert(next, grammar.trie().left_corners.before(next, grammar, firsts));
        }
    }
    Ok(followed)
}
