//! The texts of single matches in the lexer's first mode, as automata over its classes.

use crate::automaton::{Budget, Dfa, KeySet, Nfa, Rows, StateId, cost};
use crate::error::Result;
use crate::id::{Id, numbered};
use crate::lexer::{Explored, Lexer};
use crate::symbol::Letter;

pub(super) struct Matches {
    pub explored: Explored,
    classes: usize,
    /// For each state, the arcs that lead to it.
    entries: Rows<(StateId, Letter)>,
}

impl Matches {
    pub fn of(lexer: &Lexer, budget: &Budget) -> Result<Self> {
        let explored = Explored::of(lexer, budget)?;
        let arcs = numbered::<StateId, _>(&explored.states).flat_map(|(source, state)| {
            numbered::<Letter, _>(&state.targets).filter_map(move |(class, target)| Some(((*target)?, (source, class))))
        });
        Ok(Self { entries: Rows::group(explored.states.len(), arcs), classes: lexer.classes.len(), explored })
    }

    /// The texts that lead to one of these states. It works backwards, so that a keyword costs only its own few states.
    pub fn ending_in(&self, ends: &[StateId], budget: &Budget) -> Result<Dfa> {
        let mut states = KeySet::from_iter([StateId::new(self.explored.starts[0])]);
        let mut nfa = Nfa::new(self.classes);
        for &end in ends {
            let number = states.insert_full(end).0;
            nfa.ensure_states(states.len());
            nfa.set_final(StateId::new(number));
        }
        let mut done = 0;
        while let Some(&target) = states.get_index(done) {
            budget.spend(cost::LOOKUP * self.entries[target].len())?;
            for &(source, class) in &self.entries[target] {
                let source = StateId::new(states.insert_full(source).0);
                nfa.ensure_states(states.len());
                nfa.add_arc(source, class, StateId::new(done));
            }
            done += 1;
        }
        nfa.into_dfa(budget)
    }
}
