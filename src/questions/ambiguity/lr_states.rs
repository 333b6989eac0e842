//! The states of an LR parser (Knuth 1965): sets of dotted rules, each with the terminals that may follow it.

use std::collections::{BTreeMap, VecDeque};
use std::ops::ControlFlow;

use hashbrown::HashMap;
use indexmap::IndexMap;

use crate::automaton::{Budget, cost};
use crate::error::Result;
use crate::grammar::{FirstSets, Grammar, Item, Nonterminal, TerminalSet};
use crate::id::Id;

/// The kind of LR parser, which decides when two states are merged.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Construction {
    /// LALR(1): states with the same dotted rules are merged, and get the union of their lookaheads.
    Lalr,
    /// Canonical LR(1): states that differ in their lookaheads stay apart.
    Canonical,
}

/// What a parser can do in one state.
#[derive(Clone, Default)]
pub(super) struct Actions {
    /// The state that each symbol leads to, sorted by symbol.
    pub successors: Vec<(Item, usize)>,
    /// The rules that are complete, in their order, each with the terminals before which it is reduced. The number
    /// after the last rule stands for accepting the input.
    pub reductions: Vec<(usize, TerminalSet)>,
}

/// A rule, and how many of its items have been read. The number after the last rule stands for an added rule that
/// derives just the start symbol.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct DottedRule {
    rule: u32,
    dot: u32,
}

/// What identifies a state: its kernel, which is the dotted rules that it was reached with.
#[derive(PartialEq, Eq, Hash)]
struct Kernel {
    dotted_rules: Vec<DottedRule>,
    /// The lookaheads of each dotted rule in the canonical construction. Empty in LALR.
    lookaheads: Vec<TerminalSet>,
}

/// The construction of the states, while it is under way.
struct Explorer<'a> {
    grammar: &'a Grammar,
    first_sets: FirstSets,
    /// The right-hand side of the added rule.
    start_rule: [Item; 1],
    construction: Construction,
    /// Each state, with the lookaheads that the dotted rules of its kernel have so far.
    states: IndexMap<Kernel, Vec<TerminalSet>>,
    /// The states that are new, or that have gained lookaheads since their last visit.
    queue: VecDeque<usize>,
    is_queued: Vec<bool>,
    /// The FIRST set of what follows the nonterminal after each dot, and whether that is nullable.
    rests: HashMap<DottedRule, (TerminalSet, bool)>,
}

impl Actions {
    /// The state to which `item` leads, if any.
    pub fn successor(&self, item: Item) -> Option<usize> {
        let position = self.successors.binary_search_by_key(&item, |&(symbol, _)| symbol).ok()?;
        Some(self.successors[position].1)
    }

    /// Whether two rules are reduced before the same terminal.
    pub fn has_reduce_reduce_conflict(&self) -> bool {
        let mut reduced_before = TerminalSet::default();
        for (_, lookaheads) in &self.reductions {
            if lookaheads.intersects(&reduced_before) {
                return true;
            }
            reduced_before.add(lookaheads);
        }
        false
    }

    /// Gives each rule that is reduced before a terminal which can be shifted too, with that terminal.
    pub fn shift_reduce_conflicts(&self) -> impl Iterator<Item = (usize, crate::grammar::Terminal)> {
        self.reductions.iter().flat_map(|(rule, lookaheads)| {
            let shifted = self.successors.iter().filter_map(|(item, _)| item.terminal());
            shifted.filter(|&terminal| lookaheads.contains(terminal)).map(|terminal| (*rule, terminal))
        })
    }
}

/// Builds the states, and calls `visit` with the number and the actions of each until it breaks off. The start state
/// has the number 0.
///
/// In LALR, a state is visited again whenever it has gained lookaheads, so its last visit has them all.
pub(super) fn explore<B>(
    grammar: &Grammar,
    construction: Construction,
    visit: &mut dyn FnMut(usize, Actions) -> ControlFlow<B>,
    budget: &Budget,
) -> Result<ControlFlow<B>> {
    let mut explorer = Explorer {
        grammar,
        first_sets: FirstSets::of(grammar, budget)?,
        start_rule: [Item::Nonterminal(grammar.start())],
        construction,
        states: IndexMap::new(),
        queue: VecDeque::new(),
        is_queued: Vec::new(),
        rests: HashMap::new(),
    };
    let start = DottedRule { rule: grammar.rules().len() as u32, dot: 0 };
    explorer.reach(vec![(start, TerminalSet::of(grammar.end_marker()))]);
    while let Some(state) = explorer.queue.pop_front() {
        explorer.is_queued[state] = false;
        let actions = explorer.actions(state, budget)?;
        if let ControlFlow::Break(reason) = visit(state, actions) {
            return Ok(ControlFlow::Break(reason));
        }
    }
    Ok(ControlFlow::Continue(()))
}

impl Explorer<'_> {
    fn rhs(&self, rule: u32) -> &[Item] {
        self.grammar.rules().get(rule.index()).map_or(&self.start_rule, |rule| &rule.rhs)
    }

    /// Works out the actions of `state`, and queues the successors that are new or gain lookaheads by that.
    fn actions(&mut self, state: usize, budget: &Budget) -> Result<Actions> {
        let mut actions = Actions::default();
        let mut kernels = BTreeMap::<Item, Vec<(DottedRule, TerminalSet)>>::new();
        for (dotted, lookaheads) in self.closure(state, budget)? {
            budget.grow(self.states.len(), 3 * cost::INTERN + lookaheads.blocks())?;
            match self.rhs(dotted.rule).get(dotted.dot.index()) {
                Some(&next) => {
                    kernels.entry(next).or_default().push((DottedRule { dot: dotted.dot + 1, ..dotted }, lookaheads));
                }
                None => actions.reductions.push((dotted.rule.index(), lookaheads)),
            }
        }
        actions.reductions.sort_unstable_by_key(|&(rule, _)| rule);
        for (item, kernel) in kernels {
            actions.successors.push((item, self.reach(kernel)));
        }
        // This pays for the visitor, which compares each reduction with each shift.
        budget.spend(actions.reductions.len() * actions.successors.len())?;
        Ok(actions)
    }

    /// Gives the number of the state with that kernel, and queues it if it is new or has gained lookaheads.
    fn reach(&mut self, mut kernel: Vec<(DottedRule, TerminalSet)>) -> usize {
        kernel.sort_unstable_by_key(|&(dotted, _)| dotted);
        let (dotted_rules, lookaheads): (Vec<DottedRule>, Vec<TerminalSet>) = kernel.into_iter().unzip();
        let distinguishing = if self.construction == Construction::Lalr { Vec::new() } else { lookaheads.clone() };
        let entry = self.states.entry(Kernel { dotted_rules, lookaheads: distinguishing });
        let state = entry.index();

        // `is_queued` has not been extended yet, so its length is the number that a new state gets.
        let mut has_grown = state == self.is_queued.len();
        for (known, added) in entry.or_insert_with(|| lookaheads.clone()).iter_mut().zip(&lookaheads) {
            has_grown |= known.add(added);
        }
        self.is_queued.resize(self.states.len(), false);
        if has_grown && !self.is_queued[state] {
            self.is_queued[state] = true;
            self.queue.push_back(state);
        }
        state
    }

    /// Gives the dotted rules of a state's kernel and all that they predict, each with its lookaheads.
    fn closure(&mut self, state: usize, budget: &Budget) -> Result<Vec<(DottedRule, TerminalSet)>> {
        let Some((kernel, lookaheads)) = self.states.get_index(state) else { return Ok(Vec::new()) };
        let mut items: Vec<(DottedRule, TerminalSet)> =
            kernel.dotted_rules.iter().copied().zip(lookaheads.iter().cloned()).collect();

        // All rules of a predicted nonterminal have the same lookaheads, so those are kept once for the nonterminal.
        let mut predicted = IndexMap::<Nonterminal, TerminalSet>::new();
        let mut pending = Vec::new();
        for (dotted, lookaheads) in &items {
            pending.extend(self.predict(*dotted, lookaheads, &mut predicted));
        }
        while let Some(lhs) = pending.pop() {
            let lookaheads = predicted[&lhs].clone();
            budget.spend(cost::LOOKUP * (2 + self.grammar.rule_numbers(lhs).len()))?;
            for &rule in self.grammar.rule_numbers(lhs) {
                pending.extend(self.predict(DottedRule { rule, dot: 0 }, &lookaheads, &mut predicted));
            }
        }
        for (lhs, lookaheads) in predicted {
            for &rule in self.grammar.rule_numbers(lhs) {
                items.push((DottedRule { rule, dot: 0 }, lookaheads.clone()));
            }
        }
        Ok(items)
    }

    /// Passes lookaheads to the nonterminal after the dot: the FIRST set of what follows it, and `lookaheads` too if
    /// that is nullable. Returns the nonterminal if it has gained any.
    fn predict(
        &mut self,
        dotted: DottedRule,
        lookaheads: &TerminalSet,
        predicted: &mut IndexMap<Nonterminal, TerminalSet>,
    ) -> Option<Nonterminal> {
        let called = self.rhs(dotted.rule).get(dotted.dot.index())?.nonterminal()?;
        if !self.rests.contains_key(&dotted) {
            let rest = self.first_sets.of_sequence(&self.rhs(dotted.rule)[dotted.dot.index() + 1..]);
            self.rests.insert(dotted, rest);
        }
        let (first_set, is_nullable) = &self.rests[&dotted];
        let known = predicted.entry(called).or_default();
        let mut has_grown = known.add(first_set);
        if *is_nullable {
            has_grown |= known.add(lookaheads);
        }
        has_grown.then_some(called)
    }
}
