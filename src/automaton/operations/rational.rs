//! Concatenation, union, repetition and reversal of automata over the same letters.

use crate::automaton::{Budget, Class, Combine, Dfa, EPSILON, NO_CLASS, Nfa, StateId, product};
use crate::error::Result;
use crate::id::Id;
use crate::symbol::Letter;

impl Dfa {
    /// The strings of one letter, which is any of `chosen`.
    pub fn of_letters(letters: usize, chosen: impl IntoIterator<Item = Letter>) -> Self {
        let mut class_of = vec![NO_CLASS; letters];
        for letter in chosen {
            class_of[letter] = Class::new(0);
        }
        if class_of.iter().all(|&class| class == NO_CLASS) {
            return Self::empty(letters);
        }
        Self::of_word(1, &[Letter::new(0)]).with_letters(class_of)
    }

    /// The concatenation of `parts`, of which there must be at least one.
    pub fn concatenation(parts: &[&Self], budget: &Budget) -> Result<Self> {
        let mut nfa = Nfa::new(parts[0].class_of().len());
        let mut end = 0;
        for part in parts {
            end = nfa.append(end, part, budget)?;
        }
        nfa.set_final(end);
        nfa.into_dfa(budget)
    }

    pub fn union(letters: usize, parts: &[&Self], budget: &Budget) -> Result<Self> {
        let mut nfa = Nfa::new(letters);
        for part in parts {
            let end = nfa.append(0, part, budget)?;
            nfa.set_final(end);
        }
        nfa.into_dfa(budget)
    }

    /// From `least` to `most` repetitions of this language. There is no upper bound if `most` is `None`.
    pub fn repeated(&self, least: usize, most: Option<usize>, budget: &Budget) -> Result<Self> {
        if self.is_final(0) && most.unwrap_or(least) > 1 {
            // With ε in the language, every copy can be skipped, so each subset would hold states of all later copies.
            // Up to `most` repetitions of the non-empty strings are the same language. If none of those strings is a
            // prefix of another, their chain of copies is deterministic.
            let non_empty = product(self, &Self::of_word(self.class_of().len(), &[]), Combine::Difference, budget)?;
            if non_empty.final_states().all(|state| non_empty.arcs(state).is_empty()) {
                return non_empty.repeated(0, most, budget);
            }
        }

        // Chain copies of the automaton. The last one leads from `before` to `end`, and becomes a loop if there is no
        // upper bound.
        let (mut nfa, labels) = Nfa::over_letters_of(self);
        let mut before = 0;
        let mut end = 0;
        for done in 0..most.unwrap_or(least.max(1)) {
            if done >= least {
                nfa.set_final(end);
            }
            before = end;
            end = nfa.add_state();
            nfa.add_between(before, self, &labels, end, budget)?;
        }
        nfa.set_final(end);
        if most.is_none() {
            nfa.add_arc(end, EPSILON, before);
        }
        nfa.into_dfa(budget)
    }

    pub fn reversed(&self, budget: &Budget) -> Result<Self> {
        let (mut nfa, labels) = Nfa::over_letters_of(self);
        let first = nfa.add_states(self.states());
        for (source, arc) in self.all_arcs() {
            nfa.add_arc(first + arc.target, labels[arc.class], first + source);
        }
        for state in self.final_states() {
            nfa.add_arc(0, EPSILON, first + state);
        }
        nfa.set_final(first);
        nfa.into_dfa(budget)
    }

    /// The strings of this automaton, with any number of strings of `inserted` put in at any positions.
    pub fn ignoring(&self, inserted: &Self, budget: &Budget) -> Result<Self> {
        let (mut nfa, labels) = Nfa::over_letters_of(self);
        let inserted_labels = nfa.labels_for(inserted, inserted.live_letters());
        let end = nfa.add_state();
        nfa.set_final(end);
        let first = nfa.add_between(0, self, &labels, end, budget)?;
        for state in first..first + self.states() as StateId {
            nfa.add_between(state, inserted, &inserted_labels, state, budget)?;
        }
        nfa.into_dfa(budget)
    }

    /// The shuffle product: a string of each automaton, interleaved in any way that keeps the order within both.
    pub fn shuffled(&self, other: &Self, budget: &Budget) -> Result<Self> {
        let (mut nfa, self_labels) = Nfa::over_letters_of(self);
        let other_labels = nfa.labels_for(other, other.live_letters());
        let pairs = self.states().saturating_mul(other.states());
        budget.grow(pairs, 0)?;
        let pair = |here: StateId, there: StateId| here * other.states() as StateId + there;
        nfa.ensure_states(pairs);
        for here in StateId::all(self.states()) {
            for there in StateId::all(other.states()) {
                budget.spend(crate::automaton::cost::COPY * (1 + self.arcs(here).len() + other.arcs(there).len()))?;
                for arc in self.arcs(here) {
                    nfa.add_arc(pair(here, there), self_labels[arc.class], pair(arc.target, there));
                }
                for arc in other.arcs(there) {
                    nfa.add_arc(pair(here, there), other_labels[arc.class], pair(here, arc.target));
                }
                if self.is_final(here) && other.is_final(there) {
                    nfa.set_final(pair(here, there));
                }
            }
        }
        nfa.into_dfa(budget)
    }
}

impl Nfa {
    /// Adds a copy of `dfa` from `source` to a new state, and returns that state. Both must have the same letters.
    fn append(&mut self, source: StateId, dfa: &Dfa, budget: &Budget) -> Result<StateId> {
        let labels = self.labels_for(dfa, dfa.live_letters());
        let target = self.add_state();
        self.add_between(source, dfa, &labels, target, budget).map(|_| target)
    }
}
