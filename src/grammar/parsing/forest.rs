//! The cheapest derivation of every span of a string: Earley's algorithm with costs.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Add;

use bitvec::vec::BitVec;
use hashbrown::HashMap;
use smallvec::SmallVec;

use super::trie::{Node, Trie, root};
use crate::automaton::{Budget, cost};
use crate::error::Result;
use crate::grammar::{Firsts, Grammar, Nonterminal, Terminal};
use crate::id::Id;

/// Costs are whole numbers, so that sums in any order are equal.
const UNITS_PER_NAT: f64 = (1_u64 << 32) as f64;
/// What a weight of 0 costs.
const MOST_NATS: f64 = 1e4;

/// In a longer string, a nonterminal is finished only before a symbol that can follow it. That keeps right recursion
/// linear, and costs a pass over the grammar for each distinct symbol.
const LOOK_BEYOND_FROM: usize = 100;

/// Among derivations of one weight the smaller is the cheaper, so only finitely many have any one cost.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Cost {
    units: i64,
    pub rules: usize,
}

impl Cost {
    /// Of what can pass through a cycle that weighs more than 1, and so has no cheapest derivation.
    pub const UNBOUNDED: Self = Self { units: i64::MIN, rules: 0 };

    pub fn of_rule(weight: f64) -> Self {
        Self { units: ((-libm::log(weight)).min(MOST_NATS) * UNITS_PER_NAT).round() as i64, rules: 1 }
    }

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

/// A dot that wants a nonterminal next.
#[derive(Clone, Copy)]
struct Waiter {
    /// The node after that nonterminal.
    next: Node,
    origin: usize,
    cost: Cost,
}

/// What ends at one position. The numbers in keys are the positions at which it began.
#[derive(Default)]
pub(super) struct Column {
    /// Each with the times that it was processed.
    pub dots: HashMap<(Node, usize), (Cost, usize)>,
    pub finished: HashMap<(Nonterminal, usize), Cost>,
    pub origins: HashMap<Nonterminal, SmallVec<[usize; 2]>>,
    waiting: HashMap<Nonterminal, SmallVec<[Waiter; 1]>>,
    /// Short spans come first, and cheap ones among them.
    agenda: BinaryHeap<(usize, Reverse<Cost>, Node)>,
}

impl Column {
    fn offer(&mut self, node: Node, origin: usize, cost: Cost) {
        let is_new = !self.dots.contains_key(&(node, origin));
        let known = self.dots.entry((node, origin)).or_insert((cost, 0));
        if is_new || cost < known.0 {
            known.0 = cost;
            self.agenda.push((origin, Reverse(cost), node));
        }
    }
}

/// A column for each position that some parse reaches.
pub(super) fn columns(grammar: &Grammar, word: &[SmallVec<[Terminal; 4]>], budget: &Budget) -> Result<Vec<Column>> {
    let trie: &Trie = grammar.trie();
    let mut rule_costs: Vec<Option<Cost>> = vec![None; trie.completes.len()];
    for (rule, &end) in grammar.rules().iter().zip(&trie.ends) {
        let (known, own) = (&mut rule_costs[end as usize], Cost::of_rule(rule.weight));
        *known = Some(known.map_or(own, |known| known.min(own)));
    }
    let (mut done, mut column): (Vec<Column>, Column) = (Vec::new(), Column::default());
    column.offer(root(grammar.start()), 0, Cost::default());
    let mut firsts = Firsts::of(word.iter().flatten(), &trie.beginnings);
    let mut before: HashMap<Option<Terminal>, BitVec> = HashMap::new();
    for next in word.iter().flatten().copied().map(Some).chain([None]).filter(|_| word.len() >= LOOK_BEYOND_FROM) {
        if !before.contains_key(&next) {
            budget.spend(cost::VISIT * grammar.rules().len())?;
            before.insert(next, trie.beginnings.before(next, grammar, &mut firsts));
        }
    }
    while !column.agenda.is_empty() {
        let (position, mut next_column) = (done.len(), Column::default());
        let ahead = word.get(position).map_or(&[][..], SmallVec::as_slice);
        let followed: SmallVec<[&BitVec; 4]> = ahead
            .iter()
            .copied()
            .map(Some)
            .chain((position == word.len()).then_some(None))
            .filter_map(|next| before.get(&next))
            .collect();
        while let Some((origin, Reverse(cost), node)) = column.agenda.pop() {
            let Some((_, times)) = column.dots.get_mut(&(node, origin)).filter(|best| best.0 == cost) else { continue };
            *times += 1;
            if *times > trie.completes.len() && cost != Cost::UNBOUNDED {
                column.offer(node, origin, Cost::UNBOUNDED);
                continue;
            }
            for terminal in ahead {
                if let Ok(at) = trie.scans[node].binary_search_by_key(terminal, |scan| scan.0) {
                    next_column.offer(trie.scans[node][at].1, origin, cost);
                }
            }
            for &(called, next) in trie.calls[node].iter().filter(|call| firsts.allows(call.0, ahead, &trie.beginnings))
            {
                column.waiting.entry(called).or_default().push(Waiter { next, origin, cost });
                column.offer(root(called), position, Cost::default());
                if let Some(&empty) = column.finished.get(&(called, position)) {
                    column.offer(next, origin, cost + empty);
                }
            }
            budget.spend(cost::INTERN * (1 + trie.calls[node].len()))?;
            let Some((lhs, own)) = trie.completes[node as usize].zip(rule_costs[node as usize]) else { continue };
            if !before.is_empty() && !followed.iter().any(|followed| followed[lhs.index()]) {
                continue;
            }
            match column.finished.get(&(lhs, origin)) {
                Some(&known) if known <= cost + own => continue,
                Some(_) => {}
                None => column.origins.entry(lhs).or_default().push(origin),
            }
            column.finished.insert((lhs, origin), cost + own);
            let callers = done.get(origin).unwrap_or(&column).waiting.get(&lhs).cloned().unwrap_or_default();
            budget.spend(cost::LOOKUP * callers.len())?;
            for caller in callers {
                column.offer(caller.next, caller.origin, caller.cost + cost + own);
            }
        }
        column.agenda = BinaryHeap::new();
        done.push(std::mem::replace(&mut column, next_column));
    }
    Ok(done)
}
