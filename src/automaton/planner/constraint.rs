//! A constraint: a small automaton over a large alphabet, of which it names only a few letters.

use crate::automaton::{Class, Dfa, NO_CLASS, StateId};
use crate::id::Id;
use crate::symbol::Letter;

/// A constraint with more states than this never counts as local. The test for being local is quadratic in the states,
/// and a large constraint is more likely to blow up the product of all local ones. The value is a round figure, and not
/// tuned.
const LOCAL_STATES: usize = 64;

/// An automaton that takes memory only for the letters that it names, however many others there are.
pub(crate) struct Constraint {
    /// The states and arcs. Its table from letters to classes is not used: `usual` and `exceptions` take its place.
    pub(super) dfa: Dfa,
    /// The class of all letters but the exceptions.
    pub(super) usual: Class,
    /// The letters that have another class than `usual`, each with its class, sorted by letter.
    pub(super) exceptions: Vec<(Letter, Class)>,
    /// The first state on which the usual letters loop, if there is one.
    pub(super) idle: Option<StateId>,
}

impl Constraint {
    /// A constraint over an alphabet of `letters` letters. `named` gives some of them their class in `dfa`, and all
    /// others have the class `usual`.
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

    /// Makes the class with the most letters the usual one, to shorten the list of exceptions. A constraint that was
    /// written over a closed alphabet needs this, since it names nearly every letter.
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

    /// The number of states, arcs and exceptions together.
    pub(super) fn size(&self) -> usize {
        self.dfa.size() + self.exceptions.len()
    }

    /// Whether the constraint is small, and a run of usual letters makes it forget all that it has read: from every
    /// state, such a run leads to the idle state or is rejected.
    pub(super) fn is_local(&self) -> bool {
        let states = self.dfa.states();
        let forgets = |state: StateId| {
            // The run has as many letters as there are states, so it reaches the idle state if any such run does.
            let end = (0..states).try_fold(state, |at, _| self.dfa.step(at, self.usual));
            end.is_none() || end == self.idle
        };
        states <= LOCAL_STATES && self.idle.is_some() && StateId::all(states).all(forgets)
    }

    /// The letters of `hidden` that the constraint sees, which are those that do not loop on every state. `hidden` must
    /// be sorted.
    pub(super) fn seen_among(&self, hidden: &[Letter]) -> Vec<Letter> {
        let mut loops = vec![0; self.dfa.classes()];
        for (source, arc) in self.dfa.all_arcs() {
            loops[arc.class] += usize::from(arc.target == source);
        }
        let sees = |class: Class| class == NO_CLASS || loops[class] < self.dfa.states();

        // Unless the usual letters are seen, only the exceptions need a look, and they are usually far fewer.
        if sees(self.usual) {
            return hidden.iter().copied().filter(|&letter| sees(self.class_of(letter))).collect();
        }
        let seen =
            self.exceptions.iter().filter(|&&(letter, class)| sees(class) && hidden.binary_search(&letter).is_ok());
        seen.map(|&(letter, _)| letter).collect()
    }
}
