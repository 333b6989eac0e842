//! The complement, with every arc stored.

use crate::automaton::budget::Budget;
use crate::automaton::minimise::minimise;
use crate::automaton::tables::rows::Rows;
use crate::automaton::types::dfa::Dfa;
use crate::automaton::types::graph::{Class, Graph, NO_CLASS, StateId, Transition};
use crate::error::Result;
use crate::id::Id;

impl Dfa {
    /// The automaton of all strings that this one rejects. It can have an arc for every state and class.
    pub fn complement(&self, budget: &Budget) -> Result<Self> {
        // Swapping final and other states is right only in a complete automaton. So the letters without a class get the
        // new class `other`, and all missing arcs lead to a new state, `sink`.
        let other = Class::new(self.classes());
        let classes = self.classes() + usize::from(self.class_of().contains(&NO_CLASS));
        let sink = self.states() as StateId;
        let needs_sink = self.size() - self.states() < self.states() * classes;
        let states = self.states() + usize::from(needs_sink);
        budget.reserve(states * classes * size_of::<Transition>())?;
        let mut graph =
            Graph { arcs: Rows::with_capacity(states, states * classes), finals: Vec::with_capacity(states) };
        for state in 0..states as StateId {
            budget.grow(states, classes)?;
            let mut arcs = if state == sink { &[][..] } else { self.arcs(state) }.iter().peekable();
            graph.arcs.push_row(Class::all(classes).map(|class| {
                arcs.next_if(|arc| arc.class == class).copied().unwrap_or(Transition { class, target: sink })
            }));
            graph.finals.push(state == sink || !self.is_final(state));
        }

        // `NO_CLASS` is the greatest class, so `min` turns just that into `other`.
        minimise(graph, self.class_of().iter().map(|&class| class.min(other)).collect(), classes, budget)
    }
}
