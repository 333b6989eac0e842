//! The sentences of a bounded depth of nesting, counted as a reader of JSON would.
//!
//! A rule *encloses* a member of its set if it has other symbols, which cannot all be empty, on both sides of it. Where
//! self-embedding remains without those calls, as in `S -> S S`, every call that is not last counts too.
//!
//! The subset drops what nests deeper. The superset accepts any rest, once a string has rightly begun to nest deeper.

use smol_str::{SmolStr, format_smolstr};

use super::call::Call;
use super::exact::Exact;
use super::{Construction, Side};
use crate::automaton::{Budget, Dfa, KeySet};
use crate::error::Result;
use crate::grammar::{Builder, Components, Expansion, Grammar, Item, Nonterminal, Rule};

/// The numbers are the levels that are left.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    Whole(Nonterminal, usize),
    /// Its beginnings, up to a call that goes too deep.
    Beginning(Nonterminal, usize),
    Superset,
    Anything,
}

struct Nesting {
    grammar: Grammar,
    depth: usize,
    sets: Components,
    /// For each rule, the positions of the calls that go a level deeper.
    deeper_calls: Vec<Vec<usize>>,
    /// For each set, whether it leads to such a call.
    may_nest: Vec<bool>,
}

pub(super) struct Bounded {
    pub depth: usize,
    pub side: Side,
}

impl Construction for Bounded {
    fn call(&self) -> Call {
        Call::of("bounded")
            .with("depth", self.depth)
            .with_some("side", (self.side == Side::Superset).then_some("\"above\""))
    }

    fn side(&self) -> Side {
        self.side
    }

    fn can_be_whole(&self) -> bool {
        false
    }

    /// A grammar without self-embedding, with a copy of each set for each depth.
    fn prepare(&self, grammar: &Grammar, _: bool, budget: &Budget) -> Result<Grammar> {
        let nesting = Nesting::new(grammar.reduced(), self.depth, budget)?;
        let start =
            if self.side == Side::Subset { Key::Whole(nesting.grammar.start(), self.depth) } else { Key::Superset };
        nesting.grammar.derive(start, budget, |&key| nesting.name(key), |&key, out| nesting.expand(key, out))
    }

    fn automaton(&self, grammar: &Grammar, budget: &Budget) -> Result<Dfa> {
        Exact.automaton(grammar, budget)
    }
}

impl Nesting {
    fn new(grammar: Grammar, depth: usize, budget: &Budget) -> Result<Self> {
        let sets = Components::of(&grammar);
        let nullable = grammar.nullable();
        let mut builder = Builder::with_symbols_of(&grammar);
        let hole = Item::Nonterminal(builder.fresh("hole"));
        let mut deeper_calls = Vec::new();
        for rule in grammar.rules() {
            budget.spend(rule.rhs.len())?;
            let is_member = |item: Item| sets.member(sets.id(rule.lhs), item).is_some();
            let is_solid = |&item: &Item| !is_member(item) && item.nonterminal().is_none_or(|other| !nullable[other]);
            let first = rule.rhs.iter().position(is_solid);
            let last = rule.rhs.iter().rposition(is_solid);
            let enclosed: Vec<usize> =
                (first.unwrap_or(0)..last.unwrap_or(0)).filter(|&at| is_member(rule.rhs[at])).collect();
            let mut rhs = rule.rhs.clone();
            for &at in &enclosed {
                rhs[at] = hole;
            }
            builder.add(rule.lhs, rhs);
            deeper_calls.push(enclosed);
        }
        let rest = Components::of(&builder.finish(grammar.start()));
        for (rule, calls) in grammar.rules().iter().zip(&mut deeper_calls) {
            if rest.embeds_itself(rule.lhs) {
                let not_last = 0..rule.rhs.len().saturating_sub(1);
                calls.extend(not_last.filter(|&at| rest.member(rest.id(rule.lhs), rule.rhs[at]).is_some()));
                calls.sort_unstable();
            }
        }
        let mut may_nest = vec![false; sets.count()];
        for id in sets.ids() {
            let nests = |callee: Nonterminal| sets.embeds_itself(callee) || may_nest[sets.id(callee) as usize];
            may_nest[id as usize] = sets.rules(&grammar, id).flat_map(Rule::nonterminals).any(nests);
        }
        Ok(Self { grammar, depth, sets, deeper_calls, may_nest })
    }

    fn name(&self, key: Key) -> SmolStr {
        match key {
            Key::Whole(lhs, left) if left == self.depth => self.grammar.name(lhs).clone(),
            Key::Whole(lhs, left) => format_smolstr!("{}_{left}", self.grammar.name(lhs)),
            Key::Beginning(lhs, left) => format_smolstr!("{}_begun_{left}", self.grammar.name(lhs)),
            Key::Superset => "bounded".into(),
            Key::Anything => "anything".into(),
        }
    }

    fn expand(&self, key: Key, out: &mut Expansion<Key>) {
        match key {
            Key::Whole(lhs, left) | Key::Beginning(lhs, left) => {
                for &rule in self.grammar.rule_numbers(lhs) {
                    self.copy(rule as usize, left, matches!(key, Key::Whole(..)), out);
                }
            }
            Key::Superset => {
                let start = self.grammar.start();
                let depth = self.depth;
                let bodies = [
                    vec![out.item(Key::Whole(start, depth))],
                    vec![out.item(Key::Beginning(start, depth)), out.item(Key::Anything)],
                ];
                for rhs in bodies {
                    out.add(rhs);
                }
            }
            Key::Anything => {
                let again = out.item(Key::Anything);
                let terminals =
                    self.grammar.rules().iter().flat_map(|rule| &rule.rhs).filter(|item| item.terminal().is_some());
                for &terminal in terminals.collect::<KeySet<_>>() {
                    out.add(vec![terminal, again]);
                }
                out.add(Vec::new());
            }
        }
    }

    /// Adds a rule as a whole, or else its beginnings.
    fn copy(&self, number: usize, left: usize, is_whole: bool, out: &mut Expansion<Key>) {
        let rule = &self.grammar.rules()[number];
        let deeper_calls = &self.deeper_calls[number];
        let too_deep = deeper_calls.first().copied().filter(|_| left == 0);
        let left_for = |callee: Nonterminal, at: usize| {
            if self.sets.id(callee) == self.sets.id(rule.lhs) {
                left - usize::from(deeper_calls.binary_search(&at).is_ok())
            } else {
                self.depth
            }
        };
        if is_whole && too_deep.is_some() {
            return;
        }
        let before = &rule.rhs[..too_deep.unwrap_or(rule.rhs.len())];
        let rhs = out.rewritten(before, |callee, at| Key::Whole(callee, left_for(callee, at)));
        for (at, item) in before.iter().enumerate().filter(|_| !is_whole) {
            if let Some(callee) = item.nonterminal().filter(|&callee| self.may_nest[self.sets.id(callee) as usize]) {
                let begun = out.item(Key::Beginning(callee, left_for(callee, at)));
                out.add([&rhs[..at], &[begun]].concat());
            }
        }
        if is_whole || too_deep.is_some() {
            out.add(rhs);
        }
    }
}
