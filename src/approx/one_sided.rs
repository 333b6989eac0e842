//! The exact automaton of a component that is recursive on at most one side (Nederhof 2000, section 3).

use crate::automaton::{Budget, Dfa, EPSILON, Nfa, StateId};
use crate::error::Result;
use crate::grammar::{Grammar, Item, Nonterminal, Recursion, Rule};
use crate::id::Id;

/// The layout of the automaton for such a component. It has a start state, an end state, and a state for each member.
///
/// With left recursion, a member's state is reached when that member has been read. Otherwise it is the state from
/// which the member is read.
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

    /// The source and target of the ε-arc that selects the start symbol of `set`.
    pub fn entry(&self, set: &Grammar) -> (StateId, StateId) {
        if self.is_left { (Self::state(set.start()), Self::END) } else { (0, Self::state(set.start())) }
    }

    /// The source and target of the path that reads the terminals of `rule`.
    pub fn path(&self, rule: &Rule) -> (StateId, StateId) {
        let member = rule.nonterminals().next().map(Self::state);
        if self.is_left {
            (member.unwrap_or(0), Self::state(rule.lhs))
        } else {
            (Self::state(rule.lhs), member.unwrap_or(Self::END))
        }
    }
}

/// The automaton of the component `set`, whose `recursion` must not be self-embedding.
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
