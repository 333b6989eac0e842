//! Removing left recursion by the left-corner transformation. A rule's *head* is its first symbol, and left recursion
//! is a *cycle* of heads. Left recursion that hides behind a nullable symbol is not removed.
//!
//! A member of a cycle is a *goal* if it is used anywhere but as a head within that cycle. A goal begins with a rule
//! whose head is outside the cycle, and `A/B` derives what remains of the goal `A` once a `B` has been read. Each
//! derivation keeps its weight.

use hashbrown::HashMap;
use indexmap::IndexMap;
use smol_str::format_smolstr;

use crate::automaton::{Budget, cost, strong_components};
use crate::error::Result;
use crate::grammar::{Builder, Grammar, Item, Nonterminal, Rule};

/// A strongly connected component of the graph that leads from each nonterminal to the heads of its rules.
#[derive(Default)]
pub(crate) struct Cycle {
    pub members: Vec<Nonterminal>,
    /// The members that are goals. Each of them gets a copy of the cycle's rules.
    pub goals: Vec<Nonterminal>,
}

fn head_of(rule: &Rule) -> Option<Nonterminal> {
    rule.rhs.first()?.nonterminal()
}

impl Grammar {
    /// Numbers the nonterminals so that the head of a rule ranks no higher than its left-hand side, and the same only
    /// if both are on one cycle.
    pub(super) fn head_ranks(&self) -> Vec<u32> {
        strong_components(self.names().len(), |lhs| self.rules_of(lhs).filter_map(head_of)).0
    }

    /// The cycles of heads, with their goals.
    fn head_cycles(&self) -> Vec<Cycle> {
        let ranks = self.head_ranks();
        let is_recursive = |rule: &Rule| head_of(rule).is_some_and(|head| ranks[head] == ranks[rule.lhs]);
        let mut is_goal = vec![false; ranks.len()];
        let others = self.rules().iter().flat_map(|rule| rule.nonterminals().skip(is_recursive(rule).into()));
        for used in others.chain([self.start()]) {
            is_goal[used] = true;
        }
        let mut cycles: IndexMap<u32, Cycle> = IndexMap::new();
        for member in self.nonterminals().filter(|&lhs| self.rules_of(lhs).any(is_recursive)) {
            let cycle = cycles.entry(ranks[member]).or_default();
            cycle.members.push(member);
            if is_goal[member] {
                cycle.goals.push(member);
            }
        }
        cycles.into_values().collect()
    }

    /// Removes left recursion through heads from a reduced grammar. A cycle that is not `worth_copying` loses only its
    /// direct left recursion, the rules of the form `A -> A …`.
    pub fn without_recursive_heads(&self, worth_copying: impl Fn(&Cycle) -> bool, budget: &Budget) -> Result<Self> {
        let alone = |member: Nonterminal| Cycle { members: vec![member], goals: vec![member] };
        let is_directly_recursive = |&lhs: &Nonterminal| self.rules_of(lhs).any(|rule| head_of(rule) == Some(lhs));
        let split = |cycle: Cycle| {
            if worth_copying(&cycle) {
                vec![cycle]
            } else {
                cycle.members.into_iter().filter(is_directly_recursive).map(alone).collect()
            }
        };
        let cycles: Vec<Cycle> = self.head_cycles().into_iter().flat_map(split).collect();
        let mut is_member = vec![false; self.names().len()];
        for &member in cycles.iter().flat_map(|cycle| &cycle.members) {
            is_member[member] = true;
        }

        let mut builder = Builder::with_symbols_of(self);
        let weight = |rule: &Rule| self.is_weighted().then_some(rule.weight);
        for rule in self.rules().iter().filter(|rule| !is_member[rule.lhs]) {
            builder.add_weighted(rule.lhs, rule.rhs.clone(), weight(rule));
        }
        for (cycle, &goal) in cycles.iter().flat_map(|cycle| cycle.goals.iter().map(move |goal| (cycle, goal))) {
            let name = |found: Nonterminal| format_smolstr!("{}/{}", self.name(goal), self.name(found));
            let rests: HashMap<Nonterminal, Nonterminal> =
                cycle.members.iter().map(|&found| (found, builder.fresh(&name(found)))).collect();

            // For the goal `G`, a rule `A -> B β` with `B` in the cycle becomes `G/B -> β G/A`, and any other rule
            // `A -> α` becomes `G -> α G/A`. Last, `G/G -> ε` ends the goal.
            for rule in cycle.members.iter().flat_map(|&member| self.rules_of(member)) {
                budget.spend(cost::INTERN + rule.rhs.len())?;
                let after_head = head_of(rule).and_then(|head| rests.get(&head).copied());
                let rhs = [&rule.rhs[after_head.is_some().into()..], &[Item::Nonterminal(rests[&rule.lhs])]].concat();
                let lhs = after_head.unwrap_or(goal);
                // A rule `A -> A` adds no sentence, so it matters only for its weight.
                if self.is_weighted() || rhs != [Item::Nonterminal(lhs)] {
                    builder.add_weighted(lhs, rhs, weight(rule));
                }
            }
            builder.add(rests[&goal], Vec::new());
        }
        Ok(builder.finish_keeping_repeats(self.start()).reduced())
    }
}
