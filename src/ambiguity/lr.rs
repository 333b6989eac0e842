//! Whether a grammar is LR(1) (Knuth 1965). A parser that never has a choice gives each sentence one tree.
//!
//! States with the same items are merged first, as in LALR(1). That can only add choices between two reductions, so the
//! states are kept apart only if such a choice turns up.

use std::collections::{BTreeMap, VecDeque};

use bitvec::vec::BitVec;
use hashbrown::HashMap;
use indexmap::IndexMap;

use crate::authored::Edges;
use crate::automaton::{Budget, cost};
use crate::error::Result;
use crate::grammar::{Grammar, Item, Nonterminal, Terminal};
use crate::id::Id;

/// A rule, and how many of its items have been read. The rule after the last is that of the whole input.
type Dotted = (u32, u32);

/// Whether the author has chosen between reducing by a rule and shifting a terminal.
type Settles<'a> = &'a dyn Fn(usize, Terminal) -> bool;

#[derive(Clone, Copy, PartialEq)]
enum Conflict {
    ShiftOrReduce,
    TwoReductions,
}

struct Tables<'a> {
    grammar: &'a Grammar,
    edges: &'a Edges,
    whole: [Item; 1],
    merges: bool,
    /// By their dotted rules, and by the lookaheads of those unless it merges. Each has a set of lookaheads for each.
    states: IndexMap<(Vec<Dotted>, Vec<BitVec>), Vec<BitVec>>,
    queue: VecDeque<usize>,
    is_queued: Vec<bool>,
    /// What can come first after each dotted rule, and whether that may be nothing.
    rests: HashMap<Dotted, (BitVec, bool)>,
}

/// `false` also if it takes more than so many `steps` to find out.
pub(super) fn proves(grammar: &Grammar, settles: Settles, steps: u64, budget: &Budget) -> Result<bool> {
    let attempt = || {
        let edges = Edges::of(grammar, budget)?;
        match first_conflict(grammar, &edges, true, settles, budget)? {
            Some(Conflict::TwoReductions) => first_conflict(grammar, &edges, false, settles, budget),
            merged => Ok(merged),
        }
    };
    Ok(budget.trial(budget.allowance(steps), attempt)? == Some(None))
}

fn first_conflict(
    grammar: &Grammar,
    edges: &Edges,
    merges: bool,
    settles: Settles,
    budget: &Budget,
) -> Result<Option<Conflict>> {
    let mut tables = Tables {
        grammar,
        edges,
        whole: [Item::Nonterminal(grammar.start())],
        merges,
        states: IndexMap::new(),
        queue: VecDeque::new(),
        is_queued: Vec::new(),
        rests: HashMap::new(),
    };
    let mut end = edges.none.clone();
    end.set(grammar.terminals().len(), true);
    tables.reach(vec![((grammar.rules().len() as u32, 0), end)]);
    while let Some(state) = tables.queue.pop_front() {
        tables.is_queued[state] = false;
        let items = tables.closure(state, budget)?;
        budget.grow(tables.states.len(), (3 * cost::INTERN + edges.none.len() / 8) * items.len())?;
        let mut reductions = Vec::new();
        let mut successors = BTreeMap::<Item, Vec<(Dotted, BitVec)>>::new();
        for ((rule, dot), lookaheads) in items {
            match tables.rhs(rule).get(dot.index()) {
                Some(&next) => successors.entry(next).or_default().push(((rule, dot + 1), lookaheads)),
                None => reductions.push((rule.index(), lookaheads)),
            }
        }
        let mut reduced_on = edges.none.clone();
        for (rule, lookaheads) in &reductions {
            for terminal in lookaheads.iter_ones().map(Terminal::new) {
                if successors.contains_key(&Item::Terminal(terminal)) && !settles(*rule, terminal) {
                    return Ok(Some(Conflict::ShiftOrReduce));
                }
                if reduced_on.replace(terminal.index(), true) {
                    return Ok(Some(Conflict::TwoReductions));
                }
            }
        }
        for kernel in successors.into_values() {
            tables.reach(kernel);
        }
    }
    Ok(None)
}

impl Tables<'_> {
    fn rhs(&self, rule: u32) -> &[Item] {
        self.grammar.rules().get(rule.index()).map_or(&self.whole, |rule| &rule.rhs)
    }

    /// A state is looked at again whenever it has gained lookaheads.
    fn reach(&mut self, mut kernel: Vec<(Dotted, BitVec)>) {
        kernel.sort_unstable_by_key(|&(dotted, _)| dotted);
        let (core, lookaheads): (Vec<Dotted>, Vec<BitVec>) = kernel.into_iter().unzip();
        let entry = self.states.entry((core, if self.merges { Vec::new() } else { lookaheads.clone() }));
        let state = entry.index();
        let mut has_grown = state == self.is_queued.len();
        for (known, new) in entry.or_insert_with(|| lookaheads.clone()).iter_mut().zip(&lookaheads) {
            has_grown |= Edges::add(known, new);
        }
        self.is_queued.resize(self.states.len(), false);
        if has_grown && !std::mem::replace(&mut self.is_queued[state], true) {
            self.queue.push_back(state);
        }
    }

    /// The dotted rules of a state and all that they predict, each with its lookaheads.
    fn closure(&mut self, state: usize, budget: &Budget) -> Result<Vec<(Dotted, BitVec)>> {
        let Some(((core, _), lookaheads)) = self.states.get_index(state) else { return Ok(Vec::new()) };
        let mut items: Vec<(Dotted, BitVec)> = core.iter().copied().zip(lookaheads.iter().cloned()).collect();
        let mut predicted = IndexMap::<Nonterminal, BitVec>::new();
        let mut pending = Vec::new();
        for (dotted, lookaheads) in &items {
            pending.extend(self.predict(*dotted, lookaheads, &mut predicted));
        }
        while let Some(lhs) = pending.pop() {
            let lookaheads = predicted[&lhs].clone();
            budget.spend(cost::LOOKUP * (2 + self.grammar.rule_numbers(lhs).len()))?;
            for &rule in self.grammar.rule_numbers(lhs) {
                pending.extend(self.predict((rule, 0), &lookaheads, &mut predicted));
            }
        }
        for (lhs, lookaheads) in predicted {
            items.extend(self.grammar.rule_numbers(lhs).iter().map(|&rule| ((rule, 0), lookaheads.clone())));
        }
        Ok(items)
    }

    /// The nonterminal after the dot, if it is new or has gained lookaheads.
    fn predict(
        &mut self,
        (rule, dot): Dotted,
        lookaheads: &BitVec,
        predicted: &mut IndexMap<Nonterminal, BitVec>,
    ) -> Option<Nonterminal> {
        let called = self.rhs(rule).get(dot.index())?.nonterminal()?;
        if !self.rests.contains_key(&(rule, dot)) {
            self.rests.insert((rule, dot), self.edges.of_row(&self.rhs(rule)[dot.index() + 1..]));
        }
        let (firsts, may_be_empty) = &self.rests[&(rule, dot)];
        let known = predicted.entry(called).or_insert_with(|| self.edges.none.clone());
        (Edges::add(known, firsts) | (*may_be_empty && Edges::add(known, lookaheads))).then_some(called)
    }
}
