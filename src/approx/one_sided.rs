//! The automaton of a set of nonterminals that is recursive on at most one side (Nederhof 2000, section 3).

use crate::automaton::{Budget, Dfa, EPSILON, Nfa, StateId};
use crate::error::Result;
use crate::grammar::{Grammar, Item, Nonterminal, Recursion, Rule};
use crate::id::Id;

/// The states of the automaton for one set that is recursive on at most one side: a start, an end, and its members.
pub(super) struct Layout {
    is_left: bool,
}

impl Layout {
    pub const END: StateId = 1;

    pub fn new(recursion: Recursion) -> Self {
        Self { is_left: recursion == Recursion::Left }
    }

    fn state(member: Nonterminal) -> StateId {
        2 + member.index() as StateId
    }

    pub fn states(set: &Grammar) -> usize {
        2 + set.names().len()
    }

    /// The ε-arc that picks the start symbol. With left recursion a member's state is where it has been read.
    pub fn entry(&self, set: &Grammar) -> (StateId, StateId) {
        if self.is_left { (Self::state(set.start()), Self::END) } else { (0, Self::state(set.start())) }
    }

    /// The ends of the path that reads the terminals of `rule`.
    pub fn path(&self, rule: &Rule) -> (StateId, StateId) {
        let member = rule.nonterminals().next().map(Self::state);
        if self.is_left {
            (member.unwrap_or(0), Self::state(rule.lhs))
        } else {
            (Self::state(rule.lhs), member.unwrap_or(Self::END))
        }
    }
}

pub(super) fn one_sided(set: &Grammar, recursion: Recursion, budget: &Budget) -> Result<Dfa> {
    let layout = Layout::new(recursion);
    let mut nfa = Nfa::new(set.terminals().len());
    nfa.ensure_states(Layout::states(set));
    nfa.set_final(Layout::END);
    let (source, target) = layout.entry(set);
    nfa.add_arc(source, EPSILON, target);
    for rule in set.rules() {
        let (source, target) = layout.path(rule);
        nfa.add_path(source, rule.rhs.iter().copied().filter_map(Item::terminal), target);
    }
    nfa.into_dfa(budget)
}
