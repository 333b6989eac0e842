//! The test of Schmitz (2007), for noncanonical unambiguity.
//!
//! Two parsers walk through the dotted rules side by side, on one input. Each forgets its stack, and so may return to any
//! caller. Where one reduces and the other would do something else, they have a *conflict*. A subtree without a conflict is
//! the same for both, and they pass it as one symbol. So they reduce together only where each has had a conflict since it
//! began its rule. If they cannot both reach the end after one, no sentence has two trees.

use bitvec::vec::BitVec;

use crate::automaton::{Budget, KeySet, cost};
use crate::error::{Error, Result};
use crate::grammar::{FirstSets, Grammar, Item, Nonterminal};
use crate::id::Id;

/// Their pairs take a table of 50 MB.
const MOST_POSITIONS: usize = 10_000;

/// The terminal that follows a rule, or the end of the input. `None` throughout where that is not kept.
type Lookahead = Option<usize>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Dotted {
    /// That after the last is the rule of the whole input.
    rule: usize,
    dot: usize,
    lookahead: Lookahead,
}

/// A dotted rule, with its ways on. A *call* is a nonterminal with a lookahead.
#[derive(Default)]
struct Position {
    shift: Option<(Item, usize)>,
    calls: Vec<usize>,
    /// The call that it finishes.
    finishes: Option<usize>,
    /// What a parser here can do next: shift that terminal, or reduce by that rule before it.
    actions: KeySet<(Lookahead, Option<usize>)>,
}

#[derive(Default)]
struct Call {
    beginnings: Vec<usize>,
    returns: Vec<usize>,
}

struct Graph {
    dotted: KeySet<Dotted>,
    positions: Vec<Position>,
    calls: Vec<Call>,
}

/// One parser.
#[derive(Clone, Copy, PartialEq)]
struct Walker {
    position: usize,
    has_had_conflict: bool,
}

/// `false` also if it takes more than so many `steps` to find out.
pub(super) fn proves(grammar: &Grammar, steps: u64, budget: &Budget) -> Result<bool> {
    let mirrored = grammar.mirrored();
    for (own, keeps_lookahead) in [(grammar, false), (grammar, true), (&mirrored, true)] {
        let attempt = || Graph::new(own, keeps_lookahead, budget)?.has_two_walks(budget);
        if budget.trial(budget.allowance(steps / 3), attempt)? == Some(false) {
            return Ok(true);
        }
    }
    Ok(false)
}

impl Graph {
    fn new(grammar: &Grammar, keeps_lookahead: bool, budget: &Budget) -> Result<Self> {
        let first_sets = FirstSets::of(grammar, budget)?;
        let whole = [Item::Nonterminal(grammar.start())];
        let first = Dotted {
            rule: grammar.rules().len(),
            dot: 0,
            lookahead: keeps_lookahead.then_some(grammar.terminals().len()),
        };
        let mut graph = Self { dotted: KeySet::from_iter([first]), positions: Vec::new(), calls: Vec::new() };
        let mut calls = KeySet::<(Nonterminal, Lookahead)>::default();
        while let Some(&here) = graph.dotted.get_index(graph.positions.len()) {
            budget.spend(2 * cost::SET_UP)?;
            if graph.dotted.len() > MOST_POSITIONS {
                return Err(Error::limit("the grammar has too many dotted rules"));
            }
            let rule = grammar.rules().get(here.rule);
            let mut position = Position::default();
            let rest = &rule.map_or(&whole[..], |rule| &rule.rhs)[here.dot..];
            match rest.first() {
                None => {
                    position.finishes = rule.and_then(|rule| calls.get_index_of(&(rule.lhs, here.lookahead)));
                    position.actions.insert((here.lookahead, Some(here.rule)));
                }
                Some(&next) => {
                    position.shift = Some((next, graph.dotted.insert_full(Dotted { dot: here.dot + 1, ..here }).0))
                }
            }
            match position.shift {
                Some((Item::Terminal(terminal), _)) => {
                    _ = position.actions.insert((keeps_lookahead.then_some(terminal.index()), None))
                }
                Some((Item::Nonterminal(called), after)) => {
                    let (firsts, may_be_empty) = first_sets.of_sequence(&rest[1..]);
                    let mut lookaheads: KeySet<Lookahead> =
                        firsts.iter().map(|first| keeps_lookahead.then_some(first.index())).collect();
                    lookaheads.extend(may_be_empty.then_some(here.lookahead));
                    for lookahead in lookaheads {
                        let (call, is_new) = calls.insert_full((called, lookahead));
                        if is_new {
                            let begin = |&rule: &u32| {
                                graph.dotted.insert_full(Dotted { rule: rule.index(), dot: 0, lookahead }).0
                            };
                            graph.calls.push(Call {
                                beginnings: grammar.rule_numbers(called).iter().map(begin).collect(),
                                returns: Vec::new(),
                            });
                        }
                        graph.calls[call].returns.push(after);
                        position.calls.push(call);
                    }
                }
                None => {}
            }
            graph.positions.push(position);
        }
        graph.spread_actions(budget)?;
        Ok(graph)
    }

    /// Before a nonterminal, a parser can do what it can at the beginning of each of its rules.
    fn spread_actions(&mut self, budget: &Budget) -> Result<()> {
        for own in 0..self.positions.len() {
            let mut calls = KeySet::from_iter(self.positions[own].calls.iter().copied());
            let mut done = 0;
            let mut actions = std::mem::take(&mut self.positions[own].actions);
            while let Some(&call) = calls.get_index(done) {
                for inner in self.calls[call].beginnings.iter().map(|&beginning| &self.positions[beginning]) {
                    budget.spend(cost::LOOKUP * (1 + inner.calls.len()))?;
                    calls.extend(&inner.calls);
                    if inner.calls.is_empty() {
                        actions.extend(&inner.actions);
                    }
                }
                done += 1;
            }
            self.positions[own].actions = actions;
        }
        Ok(())
    }

    fn has_two_walks(&self, budget: &Budget) -> Result<bool> {
        let count = 2 * self.positions.len();
        budget.reserve(count * count / 8)?;
        budget.spend(count * count / 64)?;
        let mut is_seen: BitVec = BitVec::repeat(false, count * count);
        let fresh = |position: usize| Walker { position, has_had_conflict: false };
        let marked = |position: usize| Walker { position, has_had_conflict: true };
        let end = marked(self.positions[0].shift.map_or(0, |(_, after)| after));
        let mut pending = vec![[fresh(0); 2]];
        let mut returned = KeySet::default();
        while let Some([one, other]) = pending.pop() {
            if [one, other] == [end; 2] {
                return Ok(true);
            }
            let mut steps = cost::LOOKUP;
            // The two are alike, so a pair is kept in one order.
            let mut reach = |one: Walker, other: Walker| {
                let [a, b] = [one, other].map(|own| 2 * own.position + usize::from(own.has_had_conflict));
                steps += cost::VISIT;
                if !is_seen.replace(a.min(b) * count + a.max(b), true) {
                    pending.push([one, other]);
                }
            };
            let [here, there] = [one, other].map(|own| &self.positions[own.position]);
            if let (Some((item, next)), Some((other_item, other_next))) = (here.shift, there.shift)
                && item == other_item
            {
                reach(Walker { position: next, ..one }, Walker { position: other_next, ..other });
            }
            for (moving, waiting) in [(one, other), (other, one)] {
                let own = &self.positions[moving.position];
                for &beginning in own.calls.iter().flat_map(|&call| &self.calls[call].beginnings) {
                    reach(fresh(beginning), waiting);
                }
                let (Some(call), Dotted { rule, lookahead, .. }) = (own.finishes, self.dotted[moving.position]) else {
                    continue;
                };
                if self.positions[waiting.position]
                    .actions
                    .iter()
                    .any(|&(before, reduced)| before == lookahead && reduced != Some(rule))
                {
                    for &after in &self.calls[call].returns {
                        reach(marked(after), marked(waiting.position));
                    }
                }
            }
            if let Some(call) = here.finishes.filter(|_| one == other && one.has_had_conflict)
                && returned.insert(call)
            {
                for &after in &self.calls[call].returns {
                    for &other_after in &self.calls[call].returns {
                        reach(marked(after), marked(other_after));
                    }
                }
            }
            budget.spend(steps)?;
        }
        Ok(false)
    }
}
