//! Proves a grammar unambiguous by the test of Schmitz (2007) for noncanonical unambiguity.
//!
//! Two parsers walk through the dotted rules side by side, on one input. They keep no stack, so at the end of a rule a
//! parser may return to any caller. That allows more walks than there are trees, which keeps the test sound and makes
//! it finite.
//!
//! Where one parser reduces and the other would do something else, they have a *conflict*. A subtree without a conflict
//! is the same for both, and they pass it as one symbol. So they reduce together only where each has had a conflict
//! since it began its rule. If they cannot both reach the end after a conflict, no sentence has two trees.

use bitvec::vec::BitVec;

use crate::automaton::{Budget, KeySet, cost};
use crate::error::{Error, Result};
use crate::grammar::{FirstSets, Grammar, Item, Nonterminal};
use crate::id::Id;

/// The most dotted rules, counted with their lookaheads, for which the test is tried. The table of all pairs of walkers
/// then takes 50 MB.
const MOST_POSITIONS: usize = 10_000;

/// The number of the terminal that follows a rule, or that of the end marker. It is always `None` in the variant of the
/// test that keeps no lookahead.
type Lookahead = Option<usize>;

/// A rule, how many of its items have been read, and the terminal that must follow it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Dotted {
    /// The number of the rule. The number after the last rule stands for an added one that derives the start symbol.
    rule: usize,
    dot: usize,
    lookahead: Lookahead,
}

/// The moves that a parser has at one dotted rule.
#[derive(Default)]
struct Position {
    /// The item after the dot, and the position after that item.
    shift: Option<(Item, usize)>,
    /// The calls that can begin here: one for each lookahead of the nonterminal after the dot.
    calls: Vec<usize>,
    /// If the dot is at the end of its rule, the call that a reduction finishes.
    finishes: Option<usize>,
    /// What a parser here can do next, for each next terminal: reduce by the given rule, or shift if that is `None`.
    actions: KeySet<(Lookahead, Option<usize>)>,
}

/// A nonterminal together with a lookahead.
#[derive(Default)]
struct Call {
    /// The positions at the beginning of its rules.
    beginnings: Vec<usize>,
    /// The positions just after it in all its callers.
    returns: Vec<usize>,
}

/// All positions that can be reached from the start. `dotted` and `positions` are numbered alike, and 0 is the start.
struct Graph {
    dotted: KeySet<Dotted>,
    positions: Vec<Position>,
    calls: Vec<Call>,
}

/// The state of one of the two parsers.
#[derive(Clone, Copy, PartialEq)]
struct Walker {
    position: usize,
    /// Whether the parser has had a conflict since it began its current rule. If so, the walker is called *marked*.
    has_had_conflict: bool,
}

/// Whether the test proves `grammar` unambiguous within `steps`. `false` says nothing about the grammar.
pub(super) fn proves(grammar: &Grammar, steps: u64, budget: &Budget) -> Result<bool> {
    let mirrored = grammar.mirrored();
    // The variant without lookahead has the smallest graph. Lookahead rules out more conflicts, and the mirror image,
    // which has as many trees, may pass where the grammar does not.
    let variants = [(grammar, false), (grammar, true), (&mirrored, true)];
    let share = steps / variants.len() as u64;
    for (variant, keeps_lookahead) in variants {
        let attempt = || Graph::new(variant, keeps_lookahead, budget)?.has_two_walks(budget);
        if budget.trial(budget.allowance(share), attempt)? == Some(false) {
            return Ok(true);
        }
    }
    Ok(false)
}

impl Graph {
    /// Builds the graph breadth first from the start. It is an error if there are too many positions.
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
                    // As in LR(1), the called nonterminal can be followed by the FIRST set of the remaining items, and
                    // by this rule's lookahead if those are nullable.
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

    /// Gives each position before a nonterminal the actions of all positions that it predicts, directly or not. A
    /// parser that waits there may go on with any of them, so each can take part in a conflict.
    fn spread_actions(&mut self, budget: &Budget) -> Result<()> {
        for position in 0..self.positions.len() {
            let mut calls = KeySet::from_iter(self.positions[position].calls.iter().copied());
            let mut done = 0;
            let mut actions = std::mem::take(&mut self.positions[position].actions);
            while let Some(&call) = calls.get_index(done) {
                for inner in self.calls[call].beginnings.iter().map(|&beginning| &self.positions[beginning]) {
                    budget.spend(cost::LOOKUP * (1 + inner.calls.len()))?;
                    calls.extend(&inner.calls);

                    // A position before a nonterminal has no actions but those of the positions that it predicts. Its
                    // calls have just been queued, so this search collects those actions itself.
                    if inner.calls.is_empty() {
                        actions.extend(&inner.actions);
                    }
                }
                done += 1;
            }
            self.positions[position].actions = actions;
        }
        Ok(())
    }

    /// Whether two parsers can both reach the end of some input after a conflict. It is a search of the pairs of
    /// walkers that can be reached from the start.
    fn has_two_walks(&self, budget: &Budget) -> Result<bool> {
        // Each position gives two walkers, with and without a conflict. The table has one bit for each pair.
        let count = 2 * self.positions.len();
        budget.reserve(count * count / 8)?;
        budget.spend(count * count / 64)?;
        let mut is_seen: BitVec = BitVec::repeat(false, count * count);
        let fresh = |position: usize| Walker { position, has_had_conflict: false };
        let marked = |position: usize| Walker { position, has_had_conflict: true };
        let end = marked(self.positions[0].shift.map_or(0, |(_, after)| after));
        let mut pending = vec![[fresh(0); 2]];

        // The calls from which the two have returned together. Where that leads depends only on the call, so once is
        // enough.
        let mut returned = KeySet::default();
        while let Some([one, other]) = pending.pop() {
            if [one, other] == [end; 2] {
                return Ok(true);
            }
            let mut steps = cost::LOOKUP;

            // The two parsers are interchangeable, so a pair is recorded in one order only.
            let mut reach = |one: Walker, other: Walker| {
                let [a, b] = [one, other].map(|walker| 2 * walker.position + usize::from(walker.has_had_conflict));
                steps += cost::VISIT;
                if !is_seen.replace(a.min(b) * count + a.max(b), true) {
                    pending.push([one, other]);
                }
            };
            let [here, there] = [one, other].map(|walker| &self.positions[walker.position]);

            // Both pass the same item: a terminal, or a nonterminal that has the same subtree in both trees.
            if let (Some((item, next)), Some((other_item, other_next))) = (here.shift, there.shift)
                && item == other_item
            {
                reach(Walker { position: next, ..one }, Walker { position: other_next, ..other });
            }

            for (moving, waiting) in [(one, other), (other, one)] {
                // One parser alone enters a rule of the nonterminal after its dot. It has had no conflict in that rule.
                let position = &self.positions[moving.position];
                for &beginning in position.calls.iter().flat_map(|&call| &self.calls[call].beginnings) {
                    reach(fresh(beginning), waiting);
                }

                // One parser alone reduces, if the other can do something else before the same terminal. That is a
                // conflict, and both are marked.
                let Some(call) = position.finishes else { continue };
                let Dotted { rule, lookahead, .. } = self.dotted[moving.position];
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

            // Both reduce by the same rule, with a conflict inside it. Without one, the subtrees would be equal, and
            // passing the nonterminal as one item has covered that more exactly. Each may return to any caller.
            //
            // If only one of the two is marked, the subtrees are equal too. A conflict marks both, so the other has
            // begun the rule since the last conflict, and the two have passed all its items together. The marked one
            // had merely entered the rule before that conflict. The walk in which it waits in the caller instead has
            // the same conflict, thanks to `spread_actions`, and then passes the nonterminal as one item.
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
