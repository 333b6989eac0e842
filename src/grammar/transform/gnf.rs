//! Greibach normal form, by the left-corner transformation, which keeps its size polynomial.

use hashbrown::HashMap;
use smol_str::format_smolstr;

use crate::automaton::{Budget, cost};
use crate::error::Result;
use crate::grammar::{Expansion, Grammar, Item, Nonterminal, Rule, Terminal};

/// A nonterminal of the resulting grammar.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    Start,
    /// The non-empty remainder of `goal` once its left corner `found` has been read.
    Rest {
        goal: Nonterminal,
        found: Nonterminal,
    },
}

/// How a goal of a grammar in Chomsky normal form is read from its left corner upwards.
#[derive(Default)]
struct Corners {
    /// The rules `A -> a` of the goal's left corners.
    first: Vec<(Terminal, Nonterminal)>,
    /// For each `B`, the rules `A -> B C` of the goal's left corners, as `C` and `A`.
    above: HashMap<Nonterminal, Vec<(Nonterminal, Nonterminal)>>,
}

impl Corners {
    fn of(cnf: &Grammar, goal: Nonterminal) -> Self {
        let mut corners = Self::default();
        for rule in cnf.left_corners(goal).into_iter().flat_map(|corner| cnf.rules_of(corner)) {
            match rule.rhs[..] {
                [Item::Terminal(terminal)] => corners.first.push((terminal, rule.lhs)),
                [Item::Nonterminal(left), Item::Nonterminal(right)] => {
                    corners.above.entry(left).or_default().push((right, rule.lhs))
                }
                _ => {}
            }
        }
        corners
    }

    /// The ways to finish `goal` once `found` has been read: with nothing (`None`) if `found` is the goal, and with a
    /// `Key::Rest` if some rule continues after `found`. Keeping these apart avoids ε-rules.
    fn endings(&self, goal: Nonterminal, found: Nonterminal, out: &mut Expansion<Key>) -> Vec<Option<Item>> {
        let more = self.above.contains_key(&found).then(|| Some(out.item(Key::Rest { goal, found })));
        (found == goal).then_some(None).into_iter().chain(more).collect()
    }
}

impl Grammar {
    /// An equivalent grammar in Greibach normal form. Its rules are `A -> a B C …`, and possibly `S -> ε` for a start
    /// symbol that no rule uses.
    ///
    /// A grammar that has that form stays as it is, and no self-embedding is added. Weights are dropped.
    pub fn gnf(&self, budget: &Budget) -> Result<Self> {
        let reduced = self.reduced();
        let is_normal = |rule: &Rule| match &rule.rhs[..] {
            [] => rule.lhs == reduced.start() && !reduced.start_is_used(),
            [first, rest @ ..] => first.terminal().is_some() && rest.iter().all(|item| item.terminal().is_none()),
        };
        if reduced.rules().iter().all(is_normal) {
            return Ok(reduced.without_weights());
        }

        let cnf = reduced.cnf(budget)?;
        let mut corners = Vec::new();
        for goal in cnf.nonterminals() {
            corners.push(Corners::of(&cnf, goal));
            budget.spend(
                corners.last().map_or(0, |last| cost::VISIT * (last.first.len() + cost::COPY * last.above.len())),
            )?;
        }

        let name = |key: &Key| match *key {
            Key::Start => cnf.name(cnf.start()).clone(),
            Key::Rest { goal, found } => format_smolstr!("{}/{}", cnf.name(goal), cnf.name(found)),
        };
        // Adds the rules that read all of `goal` and then `after`. Each begins with a terminal that can begin `goal`.
        let read = |goal: Nonterminal, after: Option<Item>, out: &mut Expansion<Key>| {
            for &(terminal, found) in &corners[goal].first {
                for ending in corners[goal].endings(goal, found, out) {
                    out.add([Some(Item::Terminal(terminal)), ending, after].into_iter().flatten().collect());
                }
            }
        };
        let gnf = cnf.derive(Key::Start, budget, name, |key, out| match *key {
            Key::Start => read(cnf.start(), None, out),
            Key::Rest { goal, found } => {
                // Climb by a rule `parent -> found next`: read `next`, and then finish `goal` from `parent`.
                for &(next, parent) in &corners[goal].above[&found] {
                    for after in corners[goal].endings(goal, parent, out) {
                        read(next, after, out);
                    }
                }
            }
        })?;
        Ok(if cnf.nullable()[cnf.start()] { gnf.with_empty_sentence() } else { gnf })
    }
}
