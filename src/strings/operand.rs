//! One side of an inclusion or a difference.

use crate::approx::exact::exact;
use crate::automaton::{Budget, allowance};
use crate::error::Result;
use crate::grammar::{Grammar, SentencesByLength};
use crate::language::{Regular, Signed};
use crate::symbol::{Alphabet, Label, Word};

#[derive(Clone)]
pub(crate) enum Operand {
    Regular(Signed),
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
    /// The automaton in the place of a grammar, if it has one that is cheap to make.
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

    /// The automaton, if one holds just these strings.
    pub(super) fn automaton(&self) -> Option<&Regular> {
        if let Self::Regular(Signed { regular, is_negated: false }) = self { Some(regular) } else { None }
    }

    /// No string is shorter.
    pub(super) fn least_length(&self, budget: &Budget) -> Result<usize> {
        let shortest = self.automaton().map(|regular| regular.dfa().shortest(|letter| letter, budget)).transpose()?;
        Ok(shortest.flatten().map_or(0, |letters| letters.len()))
    }

    /// `false` also for a complement that is not stored.
    pub(super) fn is_finite(&self) -> bool {
        match self {
            Self::Regular(Signed { regular, is_negated }) => {
                !is_negated && regular.dfa().is_finite() && !regular.has_wildcards()
            }
            Self::Sentences(grammar) => grammar.longest_sentence() < usize::MAX && !grammar.reduced().has_wildcard(),
        }
    }

    /// No string is longer.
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

/// The strings of an operand, a length at a time.
pub(super) struct Slices<'a> {
    pub operand: &'a Operand,
    /// Those of the first lengths, where the caller has them already.
    pub known: &'a [Regular],
    /// What a grammar has worked out for shorter lengths.
    sentences: Option<SentencesByLength>,
}

impl<'a> Slices<'a> {
    pub fn of(operand: &'a Operand) -> Self {
        Self { operand, known: &[], sentences: None }
    }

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
