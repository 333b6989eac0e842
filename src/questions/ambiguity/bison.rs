//! The parser that Bison makes of a grammar with precedences.
//!
//! An ambiguity is *settled* if the precedences choose between its two trees, and *open* if they do not. But
//! precedences do more than choose between two trees. Each one deletes an action from the LALR(1) table. A tree that
//! needs a deleted action is never built, and a state that only deleted shifts lead to is never reached. So an
//! ambiguity is open only if the table still allows both of its trees.

use std::convert::Infallible;
use std::ops::ControlFlow;

use super::lr::LrProof;
use super::lr_states::{Actions, Construction, explore};
use crate::automaton::{Budget, KeySet, allowance, cost, deeper};
use crate::error::Result;
use crate::grammar::{Grammar, Item, Operators, Resolution, RuleTree, Terminal, TerminalSet};
use crate::questions::lowered::LoweredGrammar;

/// An LALR(1) table, after the precedences have resolved its conflicts as they do in Bison.
pub(super) struct Table<'a> {
    grammar: &'a Grammar,
    /// The actions that the precedences leave to each state.
    states: Vec<Actions>,
    /// The terminals that `%nonassoc` makes a syntax error in each state.
    errors: Vec<TerminalSet>,
    /// Whether any precedence has resolved a conflict.
    has_deleted_actions: bool,
}

impl<'a> Table<'a> {
    /// Builds the table. Gives `None` for a grammar without Yacc's declarations, or if that takes too much work.
    pub fn of(lowered: &'a LoweredGrammar, budget: &Budget) -> Result<Option<Self>> {
        if !matches!(lowered.written.operators, Operators::Declared(_)) {
            return Ok(None);
        }
        budget.trial(budget.allowance(allowance::LR_PROOF), || Self::new(lowered, budget))
    }

    fn new(lowered: &'a LoweredGrammar, budget: &Budget) -> Result<Self> {
        let grammar = &lowered.grammar;
        let mut states = Vec::new();
        let mut keep = |state: usize, actions: Actions| {
            // A state can be visited several times, and only its last visit has all its lookaheads.
            states.resize(states.len().max(state + 1), Actions::default());
            states[state] = actions;
            ControlFlow::<Infallible>::Continue(())
        };
        let ControlFlow::Continue(()) = explore(grammar, Construction::Lalr, &mut keep, budget)?;

        let mut table = Self { grammar, states, errors: Vec::new(), has_deleted_actions: false };
        for actions in &mut table.states {
            let mut errors = TerminalSet::default();
            // Bison takes the reductions in the order of their rules. Once one of them has deleted a shift, the later
            // ones have no conflict with that shift any more, and keep their lookahead.
            for (rule, terminal) in actions.shift_reduce_conflicts().collect::<Vec<_>>() {
                budget.spend(cost::LOOKUP + actions.successors.len())?;
                let shift = Item::Terminal(terminal);
                let Some(resolution) = actions.successor(shift).and(lowered.resolution(rule, terminal)) else {
                    continue;
                };
                table.has_deleted_actions = true;
                if resolution != Resolution::Shift {
                    actions.successors.retain(|&(item, _)| item != shift);
                }
                for (reduced, lookaheads) in &mut actions.reductions {
                    if *reduced == rule && resolution != Resolution::Reduce {
                        lookaheads.remove(terminal);
                    }
                }
                if resolution == Resolution::Error {
                    errors.insert(terminal);
                }
            }
            table.errors.push(errors);
        }
        Ok(table)
    }

    /// Gives a proof if no state that can still be reached has a conflict, which is when Bison reports none.
    pub fn proof(&self) -> Option<LrProof> {
        let mut reached = KeySet::from_iter([0]);
        let mut done = 0;
        while let Some(&state) = reached.get_index(done) {
            let actions = &self.states[state];
            if actions.shift_reduce_conflicts().next().is_some() || actions.has_reduce_reduce_conflict() {
                return None;
            }
            reached.extend(actions.successors.iter().map(|&(_, successor)| successor));
            done += 1;
        }
        Some(LrProof { relies_on_precedence: self.has_deleted_actions })
    }

    /// Whether the table has every action that is needed to build `tree`, the tree of a whole sentence.
    pub fn allows(&self, tree: &RuleTree) -> bool {
        self.allows_subtree(tree, 0, &mut &tree.terminals(self.grammar)[..])
    }

    /// Whether the parser can build `tree` from `state`. `unread` begins with the terminals of `tree`, and is advanced
    /// past them.
    fn allows_subtree(&self, tree: &RuleTree, mut state: usize, unread: &mut &[Terminal]) -> bool {
        let mut children = tree.children.iter();
        for &item in &self.grammar.rules()[tree.rule].rhs {
            if item.terminal().is_some() {
                *unread = &unread[1..];
            } else if !children.next().is_some_and(|child| deeper(|| self.allows_subtree(child, state, unread))) {
                return false;
            }
            let Some(successor) = self.states[state].successor(item) else { return false };
            state = successor;
        }
        self.reductions(state, unread).any(|rule| rule == tree.rule)
    }

    /// Gives the rules that `state` reduces by, before the first terminal of `unread`.
    fn reductions(&self, state: usize, unread: &[Terminal]) -> impl Iterator<Item = usize> + use<'_> {
        let next = unread.first().copied().unwrap_or(self.grammar.end_marker());
        let is_error = self.errors[state].contains(next);
        let reductions = self.states[state].reductions.iter();
        reductions.filter(move |(_, lookaheads)| !is_error && lookaheads.contains(next)).map(|&(rule, _)| rule)
    }

    /// Whether the parser ever has a choice while it reads `sentence`. If it has none, it builds at most one tree.
    pub fn has_choice_on(&self, sentence: &[Terminal], budget: &Budget) -> Result<bool> {
        let mut unread = sentence;
        let mut stack = vec![0];
        loop {
            budget.spend(cost::VISIT)?;
            let state = stack[stack.len() - 1];
            let shifted = unread.first().and_then(|&next| self.states[state].successor(Item::Terminal(next)));
            let reductions: Vec<usize> = self.reductions(state, unread).collect();
            match (shifted, &reductions[..]) {
                (Some(successor), []) => {
                    stack.push(successor);
                    unread = &unread[1..];
                }
                // The number after the last rule is no rule of the grammar. It stands for accepting the input, which
                // the next arm handles.
                (None, &[rule]) if rule < self.grammar.rules().len() => {
                    let rule = &self.grammar.rules()[rule];
                    stack.truncate(stack.len() - rule.rhs.len());
                    let below = &self.states[stack[stack.len() - 1]];
                    stack.extend(below.successor(Item::Nonterminal(rule.lhs)));
                }
                // The parser accepts the sentence, or finds a syntax error.
                (None, [] | [_]) => return Ok(false),
                _ => return Ok(true),
            }
        }
    }
}
