//! Testing many strings against one language.

use super::Language;
use crate::automaton::{Budget, LazyDfa, StateId, Stepper, allowance, cost};
use crate::error::Result;
use crate::symbol::{Alphabet, Letter};

/// Each attempt to determinise may take this many times the steps that testing had to cost before it was made.
const ATTEMPT_GROWTH: u64 = 4;

/// A membership test for one language, by whichever method suits the language's form.
pub(crate) enum Matcher {
    /// Runs the minimal automaton.
    Whole(Stepper),
    /// Builds states as the input needs them.
    Lazy(Box<LazyDfa>),
    /// Builds states as the input needs them, but may change to the minimal automaton later.
    Waiting(Box<Waiting>),
}

/// An automaton that is run as it is, until that has cost enough for its determinisation to be worth a try.
pub(crate) struct Waiting {
    lazy: LazyDfa,
    language: Language,
    /// The steps that testing strings has cost so far.
    steps: u64,
    /// The value of `steps` at which determinising is next tried.
    next_try: u64,
}

impl Waiting {
    /// Tries to determinise if that is due. Its allowance follows the cost of testing so far, so failed attempts take
    /// at most a constant factor more.
    fn determinised(&mut self, budget: &Budget) -> Result<Option<Stepper>> {
        if self.steps < self.next_try || self.next_try > allowance::WHILE_MATCHING {
            return Ok(None);
        }
        self.next_try *= ATTEMPT_GROWTH;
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

        // While each position has one letter, a single state is enough.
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

        // From the first position with a choice of letters, follow the set of all states that can be reached.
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
