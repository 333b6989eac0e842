//! Johnson's left-corner recogniser with a stack of bounded height (Nederhof 2000, section 4.5).
//!
//! A subset. The stack holds one entry for each rule that is being read. Left recursion climbs from the left corner
//! within one entry, and the last symbol of a goal takes over the goal's entry, so neither left nor right recursion
//! uses up stack. The recogniser is written as a grammar with O(d·|N|·|G|) rules, whose nonterminals record how much of
//! the stack is free.

use hashbrown::HashMap;

use super::call::Call;
use super::{Construction, Side, exact};
use crate::automaton::{Budget, Dfa, KeySet};
use crate::error::Result;
use crate::grammar::{Grammar, Item, Nonterminal, Rule};

/// The default of `d` in the built-in `lc`. It decides only whether a method's name in a table shows `d`.
const USUAL_HEIGHT: usize = 3;

/// The left-corner method, with the greatest height of its stack.
pub(crate) struct LeftCorner {
    pub height: usize,
}

/// A nonterminal of the recogniser's grammar: what remains of `goal` once its left corner `found`, if any, has been
/// read.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Task {
    goal: Nonterminal,
    found: Option<Nonterminal>,
    /// The number of stack entries that the task may use, including its own.
    room: usize,
}

/// What the recogniser needs to know about one goal.
struct Goal<'a> {
    /// The rules of the goal's left corners, by their first symbol. `None` has those that begin with no nonterminal.
    rules: HashMap<Option<Nonterminal>, Vec<&'a Rule>>,
    /// The nonterminals that the goal derives by unit rules, so that finishing one of them can finish the goal.
    same: KeySet<Nonterminal>,
}

impl<'a> Goal<'a> {
    fn new(grammar: &'a Grammar, goal: Nonterminal) -> Self {
        let mut rules: HashMap<_, Vec<&Rule>> = HashMap::new();
        for rule in grammar.left_corners(goal).into_iter().flat_map(|corner| grammar.rules_of(corner)) {
            rules.entry(rule.rhs.first().and_then(|item| item.nonterminal())).or_default().push(rule);
        }
        Self { rules, same: grammar.unit_closure(goal) }
    }
}

impl Construction for LeftCorner {
    fn call(&self) -> Call {
        Call::of("lc").with_usual("d", self.height, USUAL_HEIGHT)
    }

    fn side(&self) -> Side {
        Side::Subset
    }

    fn automaton(&self, grammar: &Grammar, budget: &Budget) -> Result<Dfa> {
        let mut goals: HashMap<Nonterminal, Goal> = HashMap::new();
        let start = Task { goal: grammar.start(), found: None, room: self.height };
        let name = |task: &Task| grammar.name(task.goal).clone();
        let recogniser = grammar.derive(start, budget, name, |&task, out| {
            if task.room == 0 {
                return;
            }
            if task.found == Some(task.goal) {
                out.add(Vec::new());
            }
            let goal = goals.entry(task.goal).or_insert_with(|| Goal::new(grammar, task.goal));
            for rule in goal.rules.get(&task.found).into_iter().flatten() {
                let rest = &rule.rhs[usize::from(task.found.is_some())..];
                let mut rhs = out.rewritten(rest, |goal, _| Task { goal, found: None, room: task.room - 1 });

                // If this rule can finish the goal, its last nonterminal may be a tail call, which reuses the entry.
                if let Some(&Item::Nonterminal(last)) = rest.last().filter(|_| goal.same.contains(&rule.lhs)) {
                    let takes_over = out.item(Task { goal: last, found: None, room: task.room });
                    out.add([&rhs[..rhs.len() - 1], &[takes_over]].concat());
                }

                // In general the rule is read one entry higher, and its left-hand side becomes the new left corner.
                rhs.push(out.item(Task { found: Some(rule.lhs), ..task }));
                out.add(rhs);
            }
        })?;
        exact::compile(&recogniser, budget)
    }
}
