//! A small automaton within a large alphabet.

use crate::automaton::{Class, Dfa, NO_CLASS, StateId};
use crate::id::Id;
use crate::symbol::Letter;

/// No larger constraint counts as local.
const LOCAL_STATES: usize = 64;

/// It takes room only for the letters that it names, however many others there are.
pub(crate) struct Constraint {
    /// Its own letters play no part.
    pub(super) dfa: Dfa,
    /// The class of all letters but the exceptions.
    pub(super) usual: Class,
    /// By letter.
    pub(super) exceptions: Vec<(Letter, Class)>,
    /// The first state that the usual letters leave as it is.
    pub(super) idle: Option<StateId>,
}

impl Constraint {
    /// Of `letters` letters, those in `named` have a class of `dfa` each, and all others have the class `usual`.
    pub fn new(dfa: Dfa, usual: Class, mut named: Vec<(Letter, Class)>, letters: usize) -> Self {
        named.retain(|&(_, class)| class != usual);
        named.sort_unstable();
        named.dedup();
        let mut constraint = Self { dfa, usual, exceptions: named, idle: None };
        if 2 * constraint.exceptions.len() > letters {
            constraint.make_commonest_usual(letters);
        }
        let mut states = StateId::all(constraint.dfa.states());
        constraint.idle = states.find(|&state| constraint.dfa.step(state, constraint.usual) == Some(state));
        constraint
    }

    /// A constraint that was written over a closed alphabet names nearly every letter.
    fn make_commonest_usual(&mut self, letters: usize) {
        let classes: Vec<Class> = Letter::all(letters).map(|letter| self.class_of(letter)).collect();
        let mut members = vec![0; self.dfa.classes()];
        for &class in classes.iter().filter(|&&class| class != NO_CLASS) {
            members[class] += 1;
        }
        if let Some(commonest) = Class::all(members.len()).max_by_key(|&class| members[class]) {
            self.usual = commonest;
            self.exceptions = Letter::all(letters).zip(classes).filter(|&(_, class)| class != commonest).collect();
        }
    }

    fn class_of(&self, letter: Letter) -> Class {
        match self.exceptions.binary_search_by_key(&letter, |&(named, _)| named) {
            Ok(at) => self.exceptions[at].1,
            Err(_) => self.usual,
        }
    }

    pub(super) fn size(&self) -> usize {
        self.dfa.size() + self.exceptions.len()
    }

    /// Whether a few usual letters make it forget all: they lead from every state to the idle one, or are rejected.
    pub(super) fn is_local(&self) -> bool {
        let states = self.dfa.states();
        let forgets = |state: StateId| {
            let end = (0..states).try_fold(state, |at, _| self.dfa.step(at, self.usual));
            end.is_none() || end == self.idle
        };
        states <= LOCAL_STATES && self.idle.is_some() && StateId::all(states).all(forgets)
    }

    /// Those of `hidden`, which is sorted, that do not loop on every state.
    pub(super) fn seen_among(&self, hidden: &[Letter]) -> Vec<Letter> {
        let mut loops = vec![0; self.dfa.classes()];
        for (source, arc) in self.dfa.all_arcs() {
            loops[arc.class] += usize::from(arc.target == source);
        }
        let sees = |class: Class| class == NO_CLASS || loops[class] < self.dfa.states();
        if sees(self.usual) {
            return hidden.iter().copied().filter(|&letter| sees(self.class_of(letter))).collect();
        }
        let seen =
            self.exceptions.iter().filter(|&&(letter, class)| sees(class) && hidden.binary_search(&letter).is_ok());
        seen.map(|&(letter, _)| letter).collect()
    }
}
