//! The languages that users hold: immutable, cheap to clone, and over the open alphabet.
//!
//! A [`Regular`] is a minimal automaton with its alphabet. A [`Language`] is either that, or a cheaper form which
//! answers what it can as it is, and builds the minimal automaton only on demand.

mod combined;
mod complement;
mod constraints;
mod counts;
mod derived;
mod from_arcs;
mod gathered;
mod matcher;
mod operators;
mod regex;
mod regular;
mod strings;
mod undetermined;
mod weighted;

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

pub(crate) use combined::{Connective, Kinship, Member};
pub(crate) use complement::Signed;
pub(crate) use constraints::{Constraints, Intersection, Named};
pub(crate) use counts::Counts;
pub(crate) use derived::Surroundings;
pub(crate) use from_arcs::{ArcList, LanguageArc};
pub(crate) use matcher::Matcher;
pub(crate) use operators::SymbolSet;
pub(crate) use regular::{Regular, Transitions};
pub(crate) use strings::{Listing, SAMPLED_LENGTHS, seeded};
pub(crate) use weighted::{Perplexity, Weighted};

use crate::automaton::{Budget, LazyDfa, Network, Part, Step, allowance};
use crate::error::{Error, Resource, Result};
use crate::id::Id;
use crate::symbol::{Alphabet, Letter, Word};

/// A regular language: a minimal automaton, or a form that is turned into one only when that is needed.
#[derive(Clone)]
pub(crate) enum Language {
    /// A minimal automaton.
    Whole(Regular),
    /// A network of automata that call one another.
    Compact(Arc<Compact>),
    /// A nondeterministic automaton or an intersection, whose determinisation has been put off.
    Undetermined(Arc<undetermined::Undetermined>),
    /// All strings that this automaton rejects, where storing their automaton would take too many arcs.
    Complement(Regular),
    /// A set of single symbols, to which more are likely to be added.
    Gathered(Arc<gathered::Gathered>),
    /// An intersection or a union that remembers its operands, for the sake of proofs.
    Combined(Arc<combined::Combined>),
}

/// A network with its alphabet, and what has been computed from it so far.
pub(crate) struct Compact {
    alphabet: Alphabet,
    network: Network,
    expanded: OnceLock<Regular>,
    /// The steps that the last failed expansion took, and its error. An attempt that cannot do better is not repeated.
    failure: Mutex<Option<(u64, Error)>>,
    /// The automaton for membership tests, which keeps the states that earlier tests have built.
    lazy: OnceLock<Mutex<LazyDfa>>,
}

impl Compact {
    /// The minimal automaton of the network. Both a result and a failure are remembered.
    fn expand(&self, budget: &Budget) -> Result<Regular> {
        if let Some(regular) = self.expanded.get() {
            return Ok(regular.clone());
        }
        let failure = || self.failure.lock().unwrap_or_else(PoisonError::into_inner);
        let known = failure().clone();
        let before = budget.work();
        let is_hopeless =
            |(steps, error): &(u64, Error)| error.exhausted() == Some(Resource::States) || budget.work_left() <= *steps;
        if let Some((steps, error)) = known.filter(is_hopeless) {
            // Charge what the attempt would have cost, so that later results do not depend on who tried first.
            budget
                .spend(steps.min(budget.work_left()) as usize)
                .map_err(|stop| if stop.exhausted() == Some(Resource::Work) { error.clone() } else { stop })?;
            return Err(error);
        }
        let dfa = self.network.expand(budget).inspect_err(|error| {
            if matches!(error.exhausted(), Some(Resource::States | Resource::Work)) {
                *failure() = Some((budget.work() - before, error.clone()));
            }
        })?;
        Ok(self.expanded.get_or_init(|| Regular::new(self.alphabet.clone(), dfa)).clone())
    }
}

impl From<Regular> for Language {
    fn from(regular: Regular) -> Self {
        Self::Whole(regular)
    }
}

impl Language {
    pub fn compact(alphabet: Alphabet, network: Network) -> Self {
        Self::Compact(Arc::new(Compact {
            alphabet,
            network,
            expanded: OnceLock::new(),
            failure: Mutex::default(),
            lazy: OnceLock::new(),
        }))
    }

    /// The minimal automaton, which is built now if it has not been.
    pub fn regular(&self, budget: &Budget) -> Result<Regular> {
        match self {
            Self::Whole(regular) => Ok(regular.clone()),
            Self::Compact(compact) => compact.expand(budget),
            Self::Undetermined(language) => language.regular(budget),
            Self::Complement(regular) => regular.complement(budget),
            Self::Gathered(symbols) => Ok(symbols.regular().clone()),
            Self::Combined(combined) => combined.regular(budget),
        }
    }

    /// The minimal automaton, or `None` if the caller had better work with the language as it is: for a complement, and
    /// for a network that takes more than some 50 ms to expand.
    pub fn regular_if_cheap(&self, budget: &Budget) -> Result<Option<Regular>> {
        match self {
            Self::Complement(_) => Ok(None),
            Self::Undetermined(_) | Self::Combined(_) => self.regular(budget).map(Some),
            _ => budget.shortcut(allowance::GLANCE, || self.regular(budget)),
        }
    }

    /// The language as a network, with its alphabet. Any other form becomes a network of one part.
    pub fn network(&self, budget: &Budget) -> Result<(Alphabet, Network)> {
        if let Self::Compact(compact) = self {
            return Ok((compact.alphabet.clone(), compact.network.clone()));
        }
        let regular = self.regular(budget)?;
        let alphabet = regular.alphabet().clone();
        let dfa = regular.dfa().clone();
        let steps = Letter::all(alphabet.size()).map(Step::Read).collect();
        let network = Network { letters: alphabet.size(), parts: vec![Part { name: "root".into(), steps, dfa }] };
        Ok((alphabet, network))
    }

    pub fn alphabet(&self) -> &Alphabet {
        match self {
            Self::Whole(regular) | Self::Complement(regular) => regular.alphabet(),
            Self::Gathered(symbols) => symbols.regular().alphabet(),
            Self::Combined(combined) => combined.alphabet(),
            Self::Compact(compact) => &compact.alphabet,
            Self::Undetermined(language) => &language.alphabet,
        }
    }

    /// Whether both are the very same network, or the very same undetermined language. Equal languages may give
    /// `false`.
    pub fn is(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Compact(one), Self::Compact(other)) => Arc::ptr_eq(one, other),
            (Self::Undetermined(one), Self::Undetermined(other)) => Arc::ptr_eq(one, other),
            _ => false,
        }
    }

    /// Whether some arc stands for infinitely many symbols.
    pub fn has_wildcards(&self) -> bool {
        let Compact { alphabet, network, .. } = match self {
            Self::Whole(regular) => return regular.has_wildcards(),
            Self::Complement(_) => return true,
            Self::Gathered(_) => return false,
            Self::Combined(combined) => return combined.has_wildcards(),
            Self::Undetermined(language) => return language.has_wildcards(),
            Self::Compact(compact) => &**compact,
        };
        let mut steps = network.parts.iter().flat_map(|part| part.dfa.live_letters().map(|live| part.steps[live.1]));
        steps.any(|step| matches!(step, Step::Read(letter) if alphabet.label(letter).is_wildcard()))
    }

    /// The intersection with a small automaton. A network is restricted first, so only what is left of it is expanded.
    pub fn intersection(&self, small: &Regular, budget: &Budget) -> Result<Regular> {
        match self {
            Self::Whole(regular) => regular.intersection(small, budget),
            Self::Undetermined(_) | Self::Gathered(_) | Self::Combined(_) => {
                self.regular(budget)?.intersection(small, budget)
            }
            Self::Complement(regular) => small.difference(regular, budget),
            Self::Compact(compact) => {
                let alphabet = Alphabet::common(&[small.alphabet(), &compact.alphabet], &budget.meter())?;
                let network = compact.network.refined(&alphabet.letters_in(&compact.alphabet, &budget.meter())?);
                let filter = small.refined(&alphabet, budget)?;
                Ok(Regular::new(alphabet, network.restricted_to(&filter, filter.class_of(), budget)?.expand(budget)?))
            }
        }
    }

    pub fn contains(&self, word: &Word, budget: &Budget) -> Result<bool> {
        match self {
            Self::Whole(regular) => Ok(regular.contains(word)),
            Self::Undetermined(language) => language.contains(word, budget),
            Self::Complement(regular) => Ok(!regular.contains(word)),
            Self::Gathered(symbols) => Ok(symbols.contains(word)),
            Self::Combined(combined) => combined.contains(word, budget),
            Self::Compact(compact) => {
                let letters: Vec<Letter> = word.0.iter().map(|symbol| compact.alphabet.letter_of(symbol)).collect();
                let lazy = compact.lazy.get_or_init(|| Mutex::new(LazyDfa::new(&compact.network)));
                lazy.lock().unwrap_or_else(PoisonError::into_inner).accepts(letters.chunks(1), budget)
            }
        }
    }
}
