//! The texts of single matches in the lexer's default mode, as automata whose letters are the lexer's classes.

use crate::automaton::{Budget, Dfa, KeySet, Nfa, Rows, StateId, cost};
use crate::error::Result;
use crate::id::{Id, numbered};
use crate::lexer::{Explored, Lexer};
use crate::symbol::Letter;

/// The whole automaton of a lexer, with its arcs indexed by their targets.
pub(super) struct Matches {
    pub explored: Explored,
    /// The number of the lexer's classes.
    classes: usize,
    /// For each state, the source and the class of every arc that leads to it.
    incoming: Rows<(StateId, Letter)>,
}

impl Matches {
    pub fn of(lexer: &Lexer, budget: &Budget) -> Result<Self> {
        let explored = Explored::of(lexer, budget)?;
        let arcs = numbered::<StateId, _>(&explored.states).flat_map(|(source, state)| {
            numbered::<Letter, _>(&state.targets).filter_map(move |(class, target)| Some(((*target)?, (source, class))))
        });
        Ok(Self { incoming: Rows::group(explored.states.len(), arcs), classes: lexer.classes.len(), explored })
    }

    /// The automaton of the texts that lead from the start of the default mode to one of the states `ends`.
    ///
    /// It searches backwards from `ends`, so that a keyword costs only its few states and not the whole lexer.
    pub fn ending_in(&self, ends: &[StateId], budget: &Budget) -> Result<Dfa> {
        // A state's position in this set is its number in `nfa`, so the start must come first.
        let mut states = KeySet::from_iter([StateId::new(self.explored.starts[0])]);
        let mut nfa = Nfa::new(self.classes);
        for &end in ends {
            let number = states.insert_full(end).0;
            nfa.ensure_states(states.len());
            nfa.set_final(StateId::new(number));
        }

        let mut done = 0;
        while let Some(&target) = states.get_index(done) {
            budget.spend(cost::LOOKUP * self.incoming[target].len())?;
            for &(source, class) in &self.incoming[target] {
                let source = StateId::new(states.insert_full(source).0);
                nfa.ensure_states(states.len());
                nfa.add_arc(source, class, StateId::new(done));
            }
            done += 1;
        }
        nfa.into_dfa(budget)
    }
}
