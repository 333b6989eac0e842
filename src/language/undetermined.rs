//! Languages whose determinisation is put off until their size or their automaton is wanted.
//!
//! Membership, inclusion and the shortest string can all be had without it, and often far sooner.

use std::borrow::Cow;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::{Language, Regular, Signed};
use crate::automaton::{
    AT_ONCE_UP_TO_SIZE, Antichains, Budget, LazyDfa, Lineup, Member, Nfa, Nondeterministic, allowance,
};
use crate::error::{Resource, Result};
use crate::id::Id;
use crate::sorting::Order;
use crate::symbol::{Alphabet, Label, Letter, Word};

/// An intersection of more languages than this is computed at once, so that a loop in a script does not pile up
/// factors. It is a round figure.
const MOST_FACTORS: usize = 8;
/// In `first_string`, a turn of determinisation is this many times as long as a turn of the search, because it starts
/// afresh each time while the search resumes. It is a round figure.
const DETERMINISING_TURN_FACTOR: u64 = 20;

/// Each turn in `first_string` is this many times as long as the last, so that failed turns add only a fraction.
const TURN_GROWTH: u64 = 4;

/// A function that builds the minimal automaton of a pattern.
pub(crate) type Compile = Box<dyn Fn(&Budget) -> Result<Regular> + Send + Sync + UnwindSafe + RefUnwindSafe>;

/// A language whose minimal automaton is built on demand, and then kept.
pub(crate) struct Undetermined {
    pub(super) alphabet: Alphabet,
    form: Form,
    determinised: OnceLock<Regular>,
}

enum Form {
    Automaton {
        automaton: Nondeterministic,
        /// For a pattern, a better way to the minimal automaton than determinising `automaton`.
        compile: Option<Compile>,
        /// The automaton for membership tests, which keeps the states that earlier tests have built.
        lazy: OnceLock<Box<Mutex<LazyDfa>>>,
    },
    /// An intersection of factors. No factor is an intersection itself, and some wanted factor has no wildcards.
    Intersection(Vec<Factor>),
}

/// An operand of an intersection: `language` if it is wanted, and otherwise its complement.
#[derive(Clone)]
struct Factor {
    language: Language,
    is_wanted: bool,
}

impl Undetermined {
    pub(super) fn regular(&self, budget: &Budget) -> Result<Regular> {
        if let Some(regular) = self.determinised.get() {
            return Ok(regular.clone());
        }
        let regular = match &self.form {
            Form::Automaton { compile: Some(compile), .. } => compile(budget)?,
            Form::Automaton { automaton, .. } => {
                Regular::new(self.alphabet.clone(), automaton.clone().into_dfa(budget)?)
            }
            Form::Intersection(factors) => intersection(factors, budget)?.into_language(budget)?.regular(budget)?,
        };
        Ok(self.determinised.get_or_init(|| regular).clone())
    }

    pub(super) fn has_wildcards(&self) -> bool {
        matches!(&self.form, Form::Automaton { automaton, .. } if automaton.uses_any(self.alphabet.patterns()))
    }

    pub(super) fn contains(&self, word: &Word, budget: &Budget) -> Result<bool> {
        match (self.determinised.get(), &self.form) {
            (Some(regular), _) => Ok(regular.contains(word)),
            (None, Form::Automaton { automaton, lazy, .. }) => {
                let letters: Vec<Letter> = word.0.iter().map(|symbol| self.alphabet.letter_of(symbol)).collect();
                let lazy = lazy.get_or_init(|| Mutex::new(LazyDfa::of_automaton(automaton)).into());
                lazy.lock().unwrap_or_else(PoisonError::into_inner).accepts(letters.chunks(1), budget)
            }
            (None, Form::Intersection(factors)) => factors.iter().try_fold(true, |holds, factor| {
                Ok(holds && factor.language.contains(word, budget)? == factor.is_wanted)
            }),
        }
    }

    /// The nondeterministic automaton, unless this language is an intersection or has been determinised.
    pub(super) fn automaton(&self) -> Option<&Nondeterministic> {
        match &self.form {
            Form::Automaton { automaton, .. } if self.determinised.get().is_none() => Some(automaton),
            _ => None,
        }
    }

    /// Whether this language comes from a pattern. Determinising it has then been tried, and may well be exponential.
    pub(super) fn is_pattern(&self) -> bool {
        matches!(self.form, Form::Automaton { compile: Some(_), .. })
    }
}

/// Computes the intersection of `factors`, determinising each.
fn intersection(factors: &[Factor], budget: &Budget) -> Result<Signed> {
    let signed = |factor: &Factor| {
        factor.language.signed(budget).map(|signed| if factor.is_wanted { signed } else { signed.not() })
    };
    factors[1..].iter().try_fold(signed(&factors[0])?, |all, factor| all.and(&signed(factor)?, budget))
}

impl Language {
    fn undetermined(alphabet: Alphabet, form: Form) -> Self {
        Self::Undetermined(Arc::new(Undetermined { alphabet, form, determinised: OnceLock::new() }))
    }

    /// The language of `nfa`. It is determinised now only if that is next to no work.
    pub fn of_nfa(alphabet: Alphabet, nfa: Nfa, budget: &Budget) -> Result<Self> {
        let automaton = nfa.finish(budget)?;
        if automaton.is_deterministic() {
            return Ok(Regular::new(alphabet, automaton.into_dfa(budget)?).into());
        }
        if automaton.size() <= AT_ONCE_UP_TO_SIZE
            && let Some(dfa) = budget.shortcut(allowance::AT_ONCE, || automaton.clone().into_dfa(budget))?
        {
            return Ok(Regular::new(alphabet, dfa).into());
        }
        Ok(Self::undetermined(alphabet, Form::Automaton { automaton, compile: None, lazy: OnceLock::new() }))
    }

    /// The language of a pattern, given as a nondeterministic automaton and as a way to build its minimal one.
    pub fn of_pattern(alphabet: Alphabet, automaton: Nondeterministic, compile: Compile) -> Self {
        Self::undetermined(alphabet, Form::Automaton { automaton, compile: Some(compile), lazy: OnceLock::new() })
    }

    /// Whether this language's determinisation was put off, and is still to be done.
    pub fn is_undetermined(&self) -> bool {
        matches!(self, Self::Undetermined(language) if language.determinised.get().is_none())
    }

    /// The total number of states of the automata in which an undetermined language is kept.
    pub fn undetermined_states(&self) -> usize {
        let states = |factor: &Factor| match &factor.language {
            Self::Whole(regular) | Self::Complement(regular) => regular.states(),
            Self::Undetermined(language) => language.automaton().map_or(0, Nondeterministic::states),
            Self::Combined(combined) => combined.states(),
            Self::Compact(_) | Self::Gathered(_) => 0,
        };
        self.factors(true).iter().map(states).sum()
    }

    /// This language as a list of factors, or its complement if `is_wanted` is false. The complement of an intersection
    /// stays one factor.
    fn factors(&self, is_wanted: bool) -> Vec<Factor> {
        match self {
            Self::Undetermined(language) if is_wanted && self.is_undetermined() => match &language.form {
                Form::Intersection(factors) => factors.clone(),
                Form::Automaton { .. } => vec![Factor { language: self.clone(), is_wanted }],
            },
            Self::Complement(regular) => vec![Factor { language: regular.clone().into(), is_wanted: !is_wanted }],
            _ => vec![Factor { language: self.clone(), is_wanted }],
        }
    }

    /// The intersection with `other`, or the difference if `is_wanted` is false, without computing it yet.
    ///
    /// Gives `None` if the caller should compute it now: when neither operand is undetermined, or when the result would
    /// be too long or not a valid `Form::Intersection`.
    pub fn undetermined_and(&self, other: &Self, is_wanted: bool, budget: &Budget) -> Result<Option<Self>> {
        if !self.is_undetermined() && !other.is_undetermined() {
            return Ok(None);
        }
        let factors = [self.factors(true), other.factors(is_wanted)].concat();
        let is_nested = |factor: &Factor| match &factor.language {
            Self::Undetermined(language) => matches!(language.form, Form::Intersection(_)),
            _ => false,
        };
        let is_bounded = factors.iter().any(|factor| factor.is_wanted && !factor.language.has_wildcards());
        if factors.len() > MOST_FACTORS || !is_bounded || factors.iter().any(is_nested) {
            return Ok(None);
        }
        let alphabet = Alphabet::common(&[self.alphabet(), other.alphabet()], &budget.meter())?;
        Ok(Some(Self::undetermined(alphabet, Form::Intersection(factors))))
    }

    /// The first of the shortest strings. Named symbols are preferred to examples of wildcards.
    pub fn shortest(&self, budget: &Budget) -> Result<Option<Word>> {
        if self.is_undetermined() {
            first_string(&self.factors(true), budget)
        } else {
            self.signed(budget)?.shortest(budget)
        }
    }

    /// The first of the shortest strings of this language that `other` lacks.
    pub fn shortest_outside(&self, other: &Self, budget: &Budget) -> Result<Option<Word>> {
        if self.is(other) || matches!(self, Self::Whole(regular) if regular.is_empty()) {
            return Ok(None);
        }
        first_string(&[self.factors(true), other.factors(false)].concat(), budget)
    }
}

/// The first of the shortest strings in the intersection of `factors`.
///
/// A search with antichains is usually fastest, but determinisation has techniques of its own that win on some inputs.
/// So the two take turns of growing length. Whenever a factor has been determinised, the search starts again with its
/// minimal automaton.
fn first_string(factors: &[Factor], budget: &Budget) -> Result<Option<Word>> {
    // The search needs a wanted automaton. If there is none, that of all strings is added.
    let everything = Factor { language: Regular::label(Label::ANY).repeat(0, None, budget)?.into(), is_wanted: true };
    let factors: Vec<&Factor> =
        factors.iter().chain(factors.iter().all(|factor| !factor.is_wanted).then_some(&everything)).collect();
    let mut turn = allowance::FIRST_TURN;
    loop {
        let automata = factors.iter().map(|factor| searchable(&factor.language, budget)).collect::<Result<Vec<_>>>()?;
        let alphabet =
            Alphabet::common(&automata.iter().map(|(alphabet, _)| alphabet).collect::<Vec<_>>(), &budget.meter())?;
        let mut members = Vec::new();
        for ((factor_alphabet, automaton), factor) in automata.iter().zip(&factors) {
            members.push(Member {
                automaton,
                letters: alphabet.letters_in(factor_alphabet, &budget.meter())?,
                is_wanted: factor.is_wanted,
            });
        }

        // Wildcards come last, so that the string has named symbols where it can.
        let mut order: Vec<Letter> = Letter::all(alphabet.size()).collect();
        order.order_by_key(|&letter| alphabet.label(letter).is_wildcard());
        let size: usize = automata.iter().map(|(_, automaton)| automaton.size()).sum();
        turn = turn.max(allowance::FIRST_TURN_PER_ARC.saturating_mul(size as u64));
        let mut search = Antichains::new(Lineup::new(&members, order.into_iter(), budget)?);
        let spelt = |letters: Option<Vec<Letter>>| {
            letters.map(|letters| letters.into_iter().map(|letter| alphabet.example(letter)).collect())
        };

        // Choose the factor to determinise. Unwanted ones go first, since only they can make the search exponential.
        let Some(undetermined) =
            factors.iter().filter(|factor| factor.language.is_undetermined()).min_by_key(|factor| factor.is_wanted)
        else {
            return search.run(budget).map(spelt);
        };
        loop {
            if let Some(found) = budget.trial(turn, || search.run(budget))? {
                return Ok(spelt(found));
            }
            match budget
                .within(turn.saturating_mul(DETERMINISING_TURN_FACTOR), || undetermined.language.regular(budget))
            {
                Ok(_) => break,
                Err(error) if error.exhausted() == Some(Resource::Work) => budget.poll()?,
                // More steps would not help the determinisation, so the search goes on alone.
                Err(error) if matches!(error.exhausted(), Some(Resource::States | Resource::Memory)) => {
                    return search.run(budget).map(spelt);
                }
                Err(error) => return Err(error),
            }
            turn = turn.saturating_mul(TURN_GROWTH);
        }
    }
}

/// An automaton of the language, deterministic if it has one, and the alphabet of its letters.
fn searchable<'a>(language: &'a Language, budget: &Budget) -> Result<(Alphabet, Cow<'a, Nondeterministic>)> {
    if let Language::Undetermined(language) = language
        && let Some(automaton) = language.automaton()
    {
        return Ok((language.alphabet.clone(), Cow::Borrowed(automaton)));
    }
    let regular = language.regular(budget)?;
    Ok((regular.alphabet().clone(), Cow::Owned(regular.dfa().into())))
}
