//! One side of an inclusion or a difference.

use crate::approx::exact::exact;
use crate::automaton::{Budget, allowance};
use crate::error::Result;
use crate::grammar::{Grammar, SentencesByLength};
use crate::language::{Regular, Signed};
use crate::symbol::{Alphabet, Label, Word};

/// A set of strings that can be compared with another, or subtracted from it.
#[derive(Clone)]
pub(crate) enum Operand {
    /// A regular language, or the complement of one.
    Regular(Signed),
    /// The sentences of a grammar.
    Sentences(Grammar),
}

impl From<&Regular> for Operand {
    fn from(regular: &Regular) -> Self {
        Self::Regular(regular.into())
    }
}

impl From<&Grammar> for Operand {
    fn from(grammar: &Grammar) -> Self {
        Self::Sentences(grammar.clone())
    }
}

impl Operand {
    /// Replaces a grammar by its exact automaton, if it has one that is cheap to make.
    pub fn regular_if_cheap(self, budget: &Budget) -> Result<Self> {
        let Self::Sentences(grammar) = &self else { return Ok(self) };
        if grammar.self_embedding().is_some() {
            return Ok(self);
        }
        let automaton =
            budget.shortcut(budget.allowance(allowance::EXACT_OPERAND), || exact(grammar, budget)?.signed(budget))?;
        Ok(automaton.map_or(self, Self::Regular))
    }

    pub fn contains(&self, word: &Word, budget: &Budget) -> Result<bool> {
        match self {
            Self::Regular(signed) => Ok(signed.regular.contains(word) != signed.is_negated),
            Self::Sentences(grammar) => grammar.contains(word, budget),
        }
    }

    /// Gives a shortest string that the regular language `other` lacks. That can always be decided.
    pub fn shortest_outside(&self, other: &Signed, budget: &Budget) -> Result<Option<Word>> {
        match self {
            Self::Regular(signed) => signed.and(&other.not(), budget)?.shortest(budget),
            // Deciding that there is none is quicker than a search that finds none.
            Self::Sentences(grammar) if grammar.is_within(other.clone(), budget)? => Ok(None),
            Self::Sentences(grammar) => grammar.shortest_outside(other.clone(), budget),
        }
    }

    /// The automaton of these strings, unless they are given by a grammar or as a complement.
    pub(super) fn automaton(&self) -> Option<&Regular> {
        if let Self::Regular(Signed { regular, is_negated: false }) = self { Some(regular) } else { None }
    }

    /// A lower bound on the length of the strings. It is 0 unless they are given by an automaton.
    pub(super) fn least_length(&self, budget: &Budget) -> Result<usize> {
        let Some(regular) = self.automaton() else { return Ok(0) };
        let shortest = regular.dfa().shortest(|letter| letter, budget)?;
        Ok(shortest.map_or(0, |letters| letters.len()))
    }

    /// Whether there are finitely many strings. For a complement this is not worked out, and the answer is `false`.
    pub(super) fn is_finite(&self) -> bool {
        match self {
            Self::Regular(Signed { regular, is_negated }) => {
                !is_negated && regular.dfa().is_finite() && !regular.has_wildcards()
            }
            Self::Sentences(grammar) => grammar.longest_sentence() < usize::MAX && !grammar.reduced().has_wildcard(),
        }
    }

    /// An upper bound on the length of the strings, or `usize::MAX` if none is known.
    pub(super) fn longest(&self) -> usize {
        match self {
            Self::Regular(Signed { regular, is_negated: false }) if regular.dfa().is_finite() => regular.states(),
            Self::Regular(_) => usize::MAX,
            Self::Sentences(grammar) => grammar.longest_sentence(),
        }
    }

    pub fn alphabet(&self) -> Alphabet {
        match self {
            Self::Regular(signed) => signed.regular.alphabet().clone(),
            Self::Sentences(grammar) => Alphabet::new(grammar.terminals().iter().cloned()),
        }
    }
}

/// Gives the strings of an operand one length at a time. The strings of one length are a *slice*.
pub(super) struct Slices<'a> {
    pub operand: &'a Operand,
    /// The slices of the first lengths, if the caller has them already.
    pub known: &'a [Regular],
    /// For a grammar, the tables that are shared between its lengths, once one has been asked for.
    sentences: Option<SentencesByLength>,
}

impl<'a> Slices<'a> {
    pub fn of(operand: &'a Operand) -> Self {
        Self { operand, known: &[], sentences: None }
    }

    /// The automaton of the strings that have exactly `length` symbols.
    pub fn of_length(&mut self, length: usize, budget: &Budget) -> Result<Regular> {
        match (self.known.get(length), self.operand) {
            (Some(known), _) => Ok(known.clone()),
            (None, Operand::Sentences(grammar)) => match &mut self.sentences {
                Some(sentences) => sentences.of_length(length, budget),
                none => none.insert(SentencesByLength::new(grammar, budget)?).of_length(length, budget),
            },
            (None, Operand::Regular(signed)) => {
                let all = Regular::label(Label::ANY).repeat(length, Some(length), budget)?;
                Ok(Signed::from(all).and(signed, budget)?.regular)
            }
        }
    }
}
