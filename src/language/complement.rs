//! Complements that are too large to store arc by arc, and the Boolean operators, which need not store them.

use std::sync::Arc;

use super::{Language, Listing, Regular};
use crate::automaton::Budget;
use crate::error::Result;
use crate::symbol::{Label, Word};

/// A complement is built as an automaton if it has at most this many arcs, which take 8 MiB. It is a round figure.
const STORED_ARCS: usize = 1 << 20;
/// A larger complement is still built if it is at most this many times the size of the language's automaton.
const STORED_GROWTH: usize = 16;
/// An intersection remembers its operands only if they are at most this many. A usable pattern would not hold more. It
/// is a round figure.
const MOST_FACTORS: usize = 32;
/// An intersection remembers its operands only if each has at most this many states. A larger one would give no usable
/// pattern. It is a round figure.
const MOST_FACTOR_STATES: usize = 100_000;

/// An automaton, and whether the language is its complement.
#[derive(Clone, Debug)]
pub(crate) struct Signed {
    pub regular: Regular,
    pub is_negated: bool,
}

impl From<Regular> for Signed {
    fn from(regular: Regular) -> Self {
        Self { regular, is_negated: false }
    }
}

impl From<&Regular> for Signed {
    fn from(regular: &Regular) -> Self {
        regular.clone().into()
    }
}

/// The factors to remember with the intersection of `operands`, if they are few, small and over characters. The list is
/// flat: no factor has factors of its own.
fn factors_of(operands: &[&Signed]) -> Option<Arc<[Signed]>> {
    let factors_of_operand = |operand: &&Signed| match operand.regular.factors() {
        Some(factors) if !operand.is_negated => factors.to_vec(),
        _ => vec![Signed { regular: operand.regular.clone().with_factors(None), ..**operand }],
    };
    let factors: Vec<Signed> = operands.iter().flat_map(factors_of_operand).collect();
    let is_character = |label: &Label| label.as_char().is_some() || label.as_class().is_some() || *label == Label::ANY;
    let is_fit = |Signed { regular, .. }: &Signed| {
        regular.states() <= MOST_FACTOR_STATES && regular.alphabet().labels().iter().all(is_character)
    };
    (factors.len() <= MOST_FACTORS && factors.iter().all(is_fit)).then(|| factors.into())
}

impl Language {
    /// This language as an automaton or the complement of one. A complement is not built.
    pub fn signed(&self, budget: &Budget) -> Result<Signed> {
        match self {
            Self::Complement(regular) => Ok(Signed { regular: regular.clone(), is_negated: true }),
            _ => self.regular(budget).map(Signed::from),
        }
    }
}

impl Signed {
    /// Converts to a [`Language`]. A complement is built now only if it is small enough.
    pub fn into_language(self, budget: &Budget) -> Result<Language> {
        let dfa = self.regular.dfa();
        Ok(match self.is_negated {
            false => self.regular.into(),
            true if dfa.states() * dfa.classes() <= STORED_ARCS.max(STORED_GROWTH * dfa.size()) => {
                self.regular.complement(budget)?.with_factors(factors_of(&[&self])).into()
            }
            true => Language::Complement(self.regular),
        })
    }

    pub fn not(&self) -> Self {
        Self { regular: self.regular.clone(), is_negated: !self.is_negated }
    }

    /// The intersection. By De Morgan's laws, no case needs a complement to be built.
    pub fn and(&self, other: &Self, budget: &Budget) -> Result<Self> {
        let left = &self.regular;
        let right = &other.regular;
        let both: Self = match (self.is_negated, other.is_negated) {
            (false, false) => left.intersection(right, budget)?.into(),
            (false, true) => left.difference(right, budget)?.into(),
            (true, false) => right.difference(left, budget)?.into(),
            (true, true) => Self::from(Regular::union(&[left.clone(), right.clone()], budget)?).not(),
        };
        Ok(if both.is_negated { both } else { both.regular.with_factors(factors_of(&[self, other])).into() })
    }

    /// The union of `operands`, as the complement of the intersection of their complements.
    pub fn any(operands: Vec<Self>, budget: &Budget) -> Result<Self> {
        let (negated, plain): (Vec<Self>, Vec<Self>) = operands.into_iter().partition(|operand| operand.is_negated);
        let plain =
            Self::from(Regular::union(&plain.into_iter().map(|operand| operand.regular).collect::<Vec<_>>(), budget)?);
        Ok(negated.iter().try_fold(plain.not(), |none, operand| none.and(&operand.not(), budget))?.not())
    }

    /// The numbers of states and arcs of the minimal automaton, without building it for a complement.
    pub fn size(&self, budget: &Budget) -> Result<(usize, usize)> {
        if !self.is_negated {
            return Ok((self.regular.states(), self.regular.arcs(budget)?));
        }

        // Complementing swaps two states: the one that accepts everything becomes the dead state, which is not stored,
        // and the dead state becomes the one that accepts everything. Every state of the complement then has an arc for
        // each letter, except for the arcs into the new dead state.
        let tidy = self.regular.with_fewest_labels(budget)?;
        let dfa = tidy.dfa();
        let letters = tidy.alphabet().size();
        let members = tidy.dfa().class_members();
        let universal = dfa.universal_state();
        let has_dead_state = dfa.letter_arcs() < dfa.states() * letters;
        let states = tidy.states() + usize::from(has_dead_state) - usize::from(universal.is_some());
        let dying = dfa.all_arcs().filter(|&(source, arc)| Some(arc.target) == universal && Some(source) != universal);
        Ok((states, states * letters - dying.map(|(_, arc)| members[arc.class].len()).sum::<usize>()))
    }

    /// An automaton that agrees with this language on the strings of `length` symbols. Other lengths may differ.
    pub fn at_length(&self, length: usize, budget: &Budget) -> Result<Regular> {
        if !self.is_negated {
            return Ok(self.regular.clone());
        }
        Regular::label(Label::ANY).repeat(length, Some(length), budget)?.difference(&self.regular, budget)
    }

    /// The first `most` strings of at most `max_length` symbols, shortest first.
    pub fn words(&self, most: usize, max_length: usize, budget: &Budget) -> Result<Listing> {
        if !self.is_negated {
            return self.regular.words(most, max_length, budget);
        }
        let mut listing = Listing::default();
        // No gap between the lengths of a language is wider than its automaton has states.
        let mut length = 0;
        let mut last = self.regular.states();
        while length <= last.min(max_length) && !listing.is_cut_short {
            let more = self.at_length(length, budget)?.words(most - listing.words.len(), length, budget)?;
            last = if more.words.is_empty() { last } else { length + 1 + self.regular.states() };
            listing.is_cut_short = more.is_cut_short;
            listing.words.extend(more.words);
            length += 1;
        }
        Ok(listing)
    }

    pub fn shortest(&self, budget: &Budget) -> Result<Option<Word>> {
        if !self.is_negated {
            return self.regular.shortest(budget);
        }
        if self.regular.dfa().universal_state() == Some(0) {
            return Ok(None);
        }
        (0..=self.regular.states())
            .find_map(|length| self.at_length(length, budget).and_then(|strings| strings.shortest(budget)).transpose())
            .transpose()
    }
}
