//! Testing many strings against one language.

use super::Language;
use crate::automaton::{Budget, LazyDfa, StateId, Stepper, cost};
use crate::error::Result;
use crate::symbol::{Alphabet, Letter};

pub(crate) enum Matcher {
    Whole(Stepper),
    Lazy(Box<LazyDfa>),
}

impl Matcher {
    /// The matcher, and the alphabet of the letters that it takes.
    pub fn new(language: &Language, budget: &Budget) -> Result<(Self, Alphabet)> {
        Ok(match language.regular_if_cheap(budget)? {
            Some(regular) => (Self::Whole(Stepper::new(regular.dfa())), regular.alphabet().clone()),
            None => {
                let (alphabet, network) = language.network(budget)?;
                (Self::Lazy(Box::new(LazyDfa::new(&network))), alphabet)
            }
        })
    }

    /// Whether some string with one of the given letters at each position is accepted.
    #[inline]
    pub fn accepts<'a>(&mut self, mut word: impl Iterator<Item = &'a [Letter]>, budget: &Budget) -> Result<bool> {
        let stepper = match self {
            Self::Whole(stepper) => &*stepper,
            Self::Lazy(lazy) => return lazy.accepts(word, budget),
        };
        let step = |state: StateId, letter: Letter| stepper.step(state, stepper.dfa().class_of()[letter]);
        let mut state = 0;
        let first_ambiguous = loop {
            match word.next() {
                None => return Ok(stepper.dfa().is_final(state)),
                Some(&[letter]) => match step(state, letter) {
                    Some(next) => state = next,
                    None => return Ok(false),
                },
                Some(letters) => break letters,
            }
        };
        let mut states = vec![state];
        for letters in std::iter::once(first_ambiguous).chain(word) {
            budget.spend(cost::SORT * states.len() * letters.len())?;
            states = states
                .iter()
                .flat_map(|&state| letters.iter().filter_map(move |&letter| step(state, letter)))
                .collect();
            states.sort_unstable();
            states.dedup();
        }
        Ok(states.iter().any(|&state| stepper.dfa().is_final(state)))
    }
}
