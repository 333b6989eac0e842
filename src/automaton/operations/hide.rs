//! Removing letters from all strings.

use crate::automaton::{Budget, Dfa, EPSILON, NO_CLASS, Nfa};
use crate::error::Result;
use crate::symbol::Letter;

impl Dfa {
    /// The automaton of the same strings with every letter of `removed` deleted from them.
    pub fn without_letters(&self, removed: &[Letter], budget: &Budget) -> Result<Self> {
        let mut is_removed = vec![false; self.class_of().len()];
        let mut has_removed = vec![false; self.classes()];
        for &letter in removed.iter().filter(|&&letter| self.class_of()[letter] != NO_CLASS) {
            is_removed[letter] = true;
            has_removed[self.class_of()[letter]] = true;
        }
        if !has_removed.contains(&true) {
            return Ok(self.clone());
        }
        let kept = self.live_letters().filter(|&(_, letter)| !is_removed[letter]);
        let mut has_kept = vec![false; self.classes()];
        for (class, _) in kept.clone() {
            has_kept[class] = true;
        }
        let mut nfa = Nfa::new(self.class_of().len());
        let labels = nfa.labels_for(self, kept);
        nfa.ensure_states(self.states());

        // A class can hold both kept and removed letters. Its arc then becomes a real arc and an ε-arc.
        for (source, arc) in self.all_arcs() {
            if has_kept[arc.class] {
                nfa.add_arc(source, labels[arc.class], arc.target);
            }
            if has_removed[arc.class] {
                nfa.add_arc(source, EPSILON, arc.target);
            }
        }
        for state in self.final_states() {
            nfa.set_final(state);
        }
        nfa.into_dfa(budget)
    }
}
