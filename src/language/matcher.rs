//! Testing many strings against one language.

use super::Language;
use crate::automaton::{Budget, LazyDfa, StateId, Stepper, allowance, cost};
use crate::error::Result;
use crate::symbol::{Alphabet, Letter};

pub(crate) enum Matcher {
    Whole(Stepper),
    Lazy(Box<LazyDfa>),
    Waiting(Box<Waiting>),
}

/// An automaton that is run as it is, until that has cost enough for its determinisation to be worth a try.
pub(crate) struct Waiting {
    lazy: LazyDfa,
    language: Language,
    steps: u64,
    next_try: u64,
}

impl Waiting {
    fn determinised(&mut self, budget: &Budget) -> Result<Option<Stepper>> {
        if self.steps < self.next_try || self.next_try > allowance::WHILE_MATCHING {
            return Ok(None);
        }
        self.next_try *= 4;
        let regular = budget.trial(self.next_try, || self.language.regular(budget))?;
        regular.map(|regular| Ok(Stepper::new(&regular.refined(self.language.alphabet(), budget)?))).transpose()
    }
}

impl Matcher {
    /// The matcher, and the alphabet of the letters that it takes.
    pub fn new(language: &Language, budget: &Budget) -> Result<(Self, Alphabet)> {
        if let Language::Undetermined(undetermined) = language
            && let Some(automaton) = undetermined.automaton()
        {
            let lazy = LazyDfa::of_automaton(automaton);
            let matcher = if undetermined.is_pattern() {
                Self::Lazy(lazy.into())
            } else {
                Self::Waiting(
                    Waiting { lazy, language: language.clone(), steps: 0, next_try: allowance::AT_ONCE }.into(),
                )
            };
            return Ok((matcher, language.alphabet().clone()));
        }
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
            Self::Waiting(waiting) => {
                let before = budget.work();
                let is_accepted = waiting.lazy.accepts(word, budget)?;
                waiting.steps += budget.work() - before;
                if let Some(stepper) = waiting.determinised(budget)? {
                    *self = Self::Whole(stepper);
                }
                return Ok(is_accepted);
            }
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
