//! Decides `<=`, `<` and `==` between any two values that have strings, and finds a string that refutes them.

use super::diff::direction;
use crate::answer::Answer;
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
    /// Picks the shorter of the two strings, and the left one if they are equally long.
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
        /// For each side, whether a method made it as a subset of the other. That decides an inclusion which the search
        /// leaves open.
        is_subset: [bool; 2],
    },
    /// Two languages, of which at least one is not determinised. They can be compared without determinising it.
    Languages([Language; 2]),
}

impl Sides {
    /// Makes the sides from two operands. `origins` says how each was made, if it is an approximation.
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

    /// A string that only the left side has, if one is found. It is a shortest one, except perhaps between two
    /// grammars.
    pub fn only_left(&self, budget: &Budget) -> Result<Option<Word>> {
        match self {
            Self::Operands { operands: [Operand::Sentences(left), Operand::Sentences(right)], .. }
                if right.self_embedding().is_some() =>
            {
                Ok(direction(left, right, budget)?.lost.into_iter().next().map(|lost| lost.sentence))
            }
            _ => Ok(self.shortest_only_left(budget)?.witness()),
        }
    }

    /// Looks for a shortest string that only the left side has.
    pub fn shortest_only_left(&self, budget: &Budget) -> Result<Witness> {
        match self {
            Self::Operands { operands: [left, right], is_subset } => match shortest_outside(left, right, budget)? {
                Witness::Unknown(_) if is_subset[0] => Ok(Witness::Proved),
                answer => Ok(answer),
            },
            Self::Languages([left, right]) => Ok(left.shortest_outside(right, budget)?.into()),
        }
    }

    fn decide_left_within(&self, budget: &Budget) -> Result<Answer<()>> {
        match self {
            Self::Operands { operands: [left, right], is_subset } => match decide_inclusion(left, right, budget)? {
                Answer::Unknown(()) if is_subset[0] => Ok(Answer::Proved),
                answer => Ok(answer),
            },
            Self::Languages(_) => Ok(self.shortest_only_left(budget)?.outcome()),
        }
    }

    /// Whether the left side lies within the right. It is an error if that cannot be decided.
    pub fn is_left_within(&self, budget: &Budget) -> Result<bool> {
        self.decide_left_within(budget)?.holds().ok_or_else(undecided)
    }

    /// Whether the left side lies within the right and differs from it. It is an error if that cannot be decided.
    pub fn is_left_properly_within(&self, budget: &Budget) -> Result<bool> {
        Ok(self.is_left_within(budget)? && !self.swapped().is_left_within(budget)?)
    }

    /// Whether both sides have the same strings. It is an error if that cannot be decided.
    pub fn are_equal(&self, budget: &Budget) -> Result<bool> {
        let both_ways = self.decide_left_within(budget)?.and(|| self.swapped().decide_left_within(budget))?;
        both_ways.holds().ok_or_else(undecided)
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
        return Ok(Witness::Proved);
    }
    if grammar.self_embedding().is_none() {
        return Ok(left.shortest_outside(&exact(grammar, budget)?.signed(budget)?, budget)?.into());
    }
    let found = Search::new(left, right).shortest(budget.allowance(allowance::REFUTATION), budget)?;
    match (&found, left) {
        (Witness::Unknown(_), Operand::Sentences(left)) if is_proved(left, grammar, budget)? => Ok(Witness::Proved),
        _ => Ok(found),
    }
}

/// Says whether `left` lies within `right`, which is faster than finding a shortest string outside it.
fn decide_inclusion(left: &Operand, right: &Operand, budget: &Budget) -> Result<Answer<()>> {
    Ok(match (left, right) {
        (Operand::Regular(left), Operand::Regular(right)) => {
            let Signed { regular, is_negated } = left.and(&right.not(), budget)?;
            Answer::decided(if is_negated { regular.dfa().universal_state() == Some(0) } else { regular.is_empty() })
        }
        (Operand::Sentences(left), Operand::Regular(right)) => Answer::decided(left.is_within(right.clone(), budget)?),
        (Operand::Sentences(left), Operand::Sentences(right)) if left.is_kin_of(right) => Answer::Proved,
        (Operand::Sentences(left), Operand::Sentences(right)) if right.self_embedding().is_some() => {
            direction(left, right, budget)?.answer().outcome()
        }
        _ => shortest_outside(left, right, budget)?.outcome(),
    })
}

/// The error for an inclusion that has neither a proof nor a witness.
fn undecided() -> Error {
    Error::input(
        "inclusion in a self-embedding grammar cannot be decided in general, and here neither a proof nor a \
         counterexample was found",
    )
    .hint("`g <= x` can always be decided for a regular x; `count(g, n)` compares by length")
}
