//! Inclusion and equality, with a string that refutes them.

use super::diff::direction;
use crate::approx::exact::exact;
use crate::approx::{Origin, Side};
use crate::automaton::{Budget, allowance};
use crate::error::{Error, Result};
use crate::language::{Language, Signed};
use crate::questions::inclusion::is_proved;
use crate::strings::{Operand, Search, Witness};
use crate::symbol::{Alphabet, Word};

/// A shortest string that only one of two sides has.
pub(crate) enum Distinction {
    OnlyLeft(Word),
    OnlyRight(Word),
}

impl Distinction {
    /// The shorter, and of equal ones the left.
    pub fn shorter_of(only_left: Option<Word>, only_right: Option<Word>) -> Option<Self> {
        match (only_left, only_right) {
            (Some(left), Some(right)) if right.0.len() < left.0.len() => Some(Self::OnlyRight(right)),
            (Some(left), _) => Some(Self::OnlyLeft(left)),
            (None, right) => right.map(Self::OnlyRight),
        }
    }
}

/// The two sides of a relation.
pub(crate) enum Sides {
    Operands {
        operands: [Operand; 2],
        /// For each side, whether it was made as a subset of the other. That settles what a search leaves open.
        is_subset: [bool; 2],
    },
    /// One is not determinised, and need not be.
    Languages([Language; 2]),
}

impl Sides {
    pub fn of_operands(operands: [Operand; 2], origins: [Option<&Origin>; 2]) -> Self {
        let is_made_within = |origin: Option<&Origin>, other: &Operand| match (origin, other) {
            (Some(origin), Operand::Sentences(grammar)) if origin.side == Side::Subset || origin.is_exact => {
                origin.grammar.is_kin_of(grammar) || origin.grammar.has_same_rules(grammar)
            }
            _ => false,
        };
        let is_subset = [is_made_within(origins[0], &operands[1]), is_made_within(origins[1], &operands[0])];
        Self::Operands { operands, is_subset }
    }

    pub fn swapped(&self) -> Self {
        match self {
            Self::Operands { operands: [left, right], is_subset } => {
                Self::Operands { operands: [right.clone(), left.clone()], is_subset: [is_subset[1], is_subset[0]] }
            }
            Self::Languages([left, right]) => Self::Languages([right.clone(), left.clone()]),
        }
    }

    /// A shortest string, if one is found. Between two grammars it may be a longer one.
    pub fn only_left(&self, budget: &Budget) -> Result<Option<Word>> {
        match self {
            Self::Operands { operands: [Operand::Sentences(left), Operand::Sentences(right)], .. }
                if right.self_embedding().is_some() =>
            {
                Ok(direction(left, right, budget)?.lost.into_iter().next().map(|lost| lost.sentence))
            }
            _ => Ok(self.shortest_only_left(budget)?.found()),
        }
    }

    pub fn shortest_only_left(&self, budget: &Budget) -> Result<Witness> {
        match self {
            Self::Operands { operands: [left, right], is_subset } => match shortest_outside(left, right, budget)? {
                Witness::GaveUp { .. } if is_subset[0] => Ok(Witness::None),
                answer => Ok(answer),
            },
            Self::Languages([left, right]) => Ok(left.shortest_outside(right, budget)?.into()),
        }
    }

    /// `None` if that cannot be decided.
    fn decide_left_within(&self, budget: &Budget) -> Result<Option<bool>> {
        match self {
            Self::Operands { operands: [left, right], is_subset } => {
                Ok(decide_inclusion(left, right, budget)?.or(is_subset[0].then_some(true)))
            }
            Self::Languages(_) => Ok(Some(self.only_left(budget)?.is_none())),
        }
    }

    /// An error if that cannot be decided.
    pub fn is_left_within(&self, budget: &Budget) -> Result<bool> {
        self.decide_left_within(budget)?.ok_or_else(undecided)
    }

    pub fn is_left_properly_within(&self, budget: &Budget) -> Result<bool> {
        Ok(self.is_left_within(budget)? && !self.swapped().is_left_within(budget)?)
    }

    pub fn are_equal(&self, budget: &Budget) -> Result<bool> {
        let forwards = self.decide_left_within(budget)?;
        // If one direction cannot be decided, the other may still show a difference.
        if forwards == Some(false) || !self.swapped().is_left_within(budget)? {
            return Ok(false);
        }
        forwards.ok_or_else(undecided)
    }

    pub fn left_alphabet(&self) -> Alphabet {
        match self {
            Self::Operands { operands: [left, _], .. } => left.alphabet(),
            Self::Languages([left, _]) => left.alphabet().clone(),
        }
    }
}

/// Looks for a shortest string of `left` that `right` lacks. Only a self-embedding grammar on the right can make the
/// search give up.
fn shortest_outside(left: &Operand, right: &Operand, budget: &Budget) -> Result<Witness> {
    let grammar = match right {
        Operand::Regular(language) => return Ok(left.shortest_outside(language, budget)?.into()),
        Operand::Sentences(grammar) => grammar,
    };
    if matches!(left, Operand::Sentences(left) if left.has_same_rules(grammar)) {
        return Ok(Witness::None);
    }
    if grammar.self_embedding().is_none() {
        return Ok(left.shortest_outside(&exact(grammar, budget)?.signed(budget)?, budget)?.into());
    }
    let found = Search::new(left, right).shortest(budget.allowance(allowance::REFUTATION), budget)?;
    match (&found, left) {
        (Witness::GaveUp { .. }, Operand::Sentences(left)) if is_proved(left, grammar, budget)? => Ok(Witness::None),
        _ => Ok(found),
    }
}

/// Says whether `left` lies within `right`, which is faster than finding a shortest string outside it.
fn decide_inclusion(left: &Operand, right: &Operand, budget: &Budget) -> Result<Option<bool>> {
    Ok(match (left, right) {
        (Operand::Regular(left), Operand::Regular(right)) => {
            let Signed { regular, is_negated } = left.and(&right.not(), budget)?;
            Some(if is_negated { regular.dfa().universal_state() == Some(0) } else { regular.is_empty() })
        }
        (Operand::Sentences(left), Operand::Regular(right)) => Some(left.is_within(right.clone(), budget)?),
        (Operand::Sentences(left), Operand::Sentences(right)) if left.is_kin_of(right) => Some(true),
        (Operand::Sentences(left), Operand::Sentences(right)) if right.self_embedding().is_some() => {
            let found = direction(left, right, budget)?;
            if found.lost.is_empty() { found.is_proved.then_some(true) } else { Some(false) }
        }
        _ => match shortest_outside(left, right, budget)? {
            Witness::Found(_) => Some(false),
            Witness::None => Some(true),
            Witness::GaveUp { .. } => None,
        },
    })
}

fn undecided() -> Error {
    Error::input(
        "inclusion in a self-embedding grammar cannot be decided; no proof was found, and no string that refutes it",
    )
    .hint("`g <= x` can always be decided for a regular x; `count(g, n)` compares by length")
}
