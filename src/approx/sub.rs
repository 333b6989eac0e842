//! The sentences with at most `d` unconstrained rules along each spine (Nederhof 2000, figure 9).
//!
//! A subset. Between two such rules there may be left recursion and then right recursion, or the reverse. The
//! transformed grammar has 6(d + 1) copies of each nonterminal.

use super::call::Call;
use super::{Construction, Side, exact};
use crate::automaton::{Budget, Dfa};
use crate::error::Result;
use crate::grammar::{Grammar, Item, Nonterminal};

/// The default of `d` in the built-in `sub`. It decides only whether a method's name in a table shows `d`.
const USUAL_DEPTH: usize = 1;

pub(crate) struct Sub {
    pub depth: usize,
}

/// The paper's tags ⊤, l, r, lr, rl and ⊥: on which sides symbols have been generated since the last unconstrained
/// rule.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Phase {
    Top,
    Left,
    Right,
    LeftRight,
    RightLeft,
    Bottom,
}

impl Construction for Sub {
    fn call(&self) -> Call {
        Call::of("sub").with_usual("d", self.depth, USUAL_DEPTH)
    }

    fn side(&self) -> Side {
        Side::Subset
    }

    fn automaton(&self, grammar: &Grammar, budget: &Budget) -> Result<Dfa> {
        let name = |key: &(Nonterminal, Phase, usize)| grammar.name(key.0).clone();
        let tagged = grammar.derive((grammar.start(), Phase::Top, 0), budget, name, |&(lhs, phase, used), out| {
            // A nonterminal may always pass on to a later phase, by a unit rule.
            let later: &[Phase] = match phase {
                Phase::Top => &[Phase::Left, Phase::Right],
                Phase::Left => &[Phase::LeftRight],
                Phase::Right => &[Phase::RightLeft],
                Phase::LeftRight | Phase::RightLeft => &[Phase::Bottom],
                Phase::Bottom => &[],
            };
            for &next in later {
                let rhs = vec![out.item((lhs, next, used))];
                out.add(rhs);
            }

            // The middle phases allow only rules that generate symbols on one side of their single member. The last
            // phase allows any rule, but one that has members counts against the depth.
            for rule in grammar.rules_of(lhs) {
                let members = rule.nonterminals().count();
                let is_only_member =
                    |item: Option<&Item>| members == 1 && item.is_some_and(|item| item.nonterminal().is_some());
                let (next, used) = match phase {
                    Phase::Left | Phase::RightLeft if is_only_member(rule.rhs.last()) => (phase, used),
                    Phase::Right | Phase::LeftRight if is_only_member(rule.rhs.first()) => (phase, used),
                    Phase::Bottom if members == 0 || used < self.depth => (Phase::Top, used + 1),
                    _ => continue,
                };
                let rhs = out.rewritten(&rule.rhs, |below, _| (below, next, used));
                out.add(rhs);
            }
        })?;
        exact::compile(&tagged, budget)
    }
}
