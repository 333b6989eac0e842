//! Intersections and unions that remember their operands.
//!
//! A grammar lies within `x & y` exactly if it lies within both, and that is often known of `x` from how it was made.
//! So a proof can take such a language apart. It then needs no automaton of the whole, which is why that automaton is
//! built only on demand if an operand is a large network.

use std::sync::{Arc, OnceLock};

use super::{Language, Regular, Signed};
use crate::automaton::{Budget, allowance, deeper};
use crate::error::Result;
use crate::symbol::{Alphabet, Word};

/// A combination forgets its operands once they are more than this many, counting the nested ones. That bounds the
/// memory that a loop such as `x &= y` holds on to. It is a round figure.
const MOST_MEMBERS: usize = 500;

/// The operator of a [`Combined`] language.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Connective {
    And,
    Or,
}

/// A name for the language of a grammar. Two grammars have the same one only if they are known to have the same
/// sentences.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Kinship {
    /// The serial number of the rules from which the grammar was made.
    pub rules: u64,
    /// The number of the start symbol among the nonterminals of those rules.
    pub start: usize,
}

/// One operand of a [`Combined`] language.
#[derive(Clone)]
pub(crate) struct Member {
    pub language: Language,
    /// The grammar that the operand was made to be a superset of.
    pub superset_of: Option<Kinship>,
    /// The grammar that the operand was made to be a subset of.
    pub subset_of: Option<Kinship>,
}

/// An intersection or a union, with its operands.
pub(crate) struct Combined {
    pub connective: Connective,
    pub members: Vec<Member>,
    /// The number of members, with those of nested combinations.
    size: usize,
    /// The common alphabet of the members.
    alphabet: Alphabet,
    automaton: OnceLock<Regular>,
}

impl Combined {
    /// Whether the automaton of the whole has been built.
    pub fn is_built(&self) -> bool {
        self.automaton.get().is_some()
    }

    /// The number of states of the automaton of the whole, or 0 if that has not been built.
    pub fn states(&self) -> usize {
        self.automaton.get().map_or(0, Regular::states)
    }

    pub(super) fn alphabet(&self) -> &Alphabet {
        self.automaton.get().map_or(&self.alphabet, Regular::alphabet)
    }

    pub(super) fn regular(&self, budget: &Budget) -> Result<Regular> {
        if let Some(regular) = self.automaton.get() {
            return Ok(regular.clone());
        }
        let regular = deeper(|| computed(self.connective, &self.members, budget))?.regular(budget)?;
        Ok(self.automaton.get_or_init(|| regular).clone())
    }

    pub(super) fn contains(&self, word: &Word, budget: &Budget) -> Result<bool> {
        if let Some(regular) = self.automaton.get() {
            return Ok(regular.contains(word));
        }
        // One member that accepts decides a union, and one that rejects decides an intersection.
        let deciding = self.connective == Connective::Or;
        for member in &self.members {
            if deeper(|| member.language.contains(word, budget))? == deciding {
                return Ok(deciding);
            }
        }
        Ok(!deciding)
    }

    /// Whether some arc stands for infinitely many symbols. The answer is exact even before the automaton is built,
    /// since an intersection is put off only if one of its members has no wildcard.
    pub(super) fn has_wildcards(&self) -> bool {
        match (self.automaton.get(), self.connective) {
            (Some(regular), _) => regular.has_wildcards(),
            (None, Connective::And) => false,
            (None, Connective::Or) => self.members.iter().any(|member| deeper(|| member.language.has_wildcards())),
        }
    }
}

/// Computes the intersection or the union of `members` now.
fn computed(connective: Connective, members: &[Member], budget: &Budget) -> Result<Language> {
    let mut operands = Vec::new();
    for member in members {
        operands.push(member.language.signed(budget)?);
    }
    if connective == Connective::Or {
        return Signed::any(operands, budget)?.into_language(budget);
    }
    let mut result = operands[0].clone();
    for operand in &operands[1..] {
        result = result.and(operand, budget)?;
    }
    result.into_language(budget)
}

impl Language {
    /// The intersection or the union of `operands`, of which there must be at least one.
    pub fn combined(connective: Connective, operands: Vec<Member>, budget: &Budget) -> Result<Self> {
        let mut is_costly = false;
        for operand in &operands {
            is_costly |= operand.language.is_costly_to_expand(budget)?;
        }
        let has_known_wildcards =
            connective == Connective::Or || operands.iter().any(|operand| !operand.language.has_wildcards());
        if is_costly && has_known_wildcards && size_of_members(&operands) <= MOST_MEMBERS {
            return Self::with_members(connective, operands, OnceLock::new(), budget);
        }
        computed(connective, &operands, budget)?.remembering(connective, operands, budget)
    }

    /// This language together with its `operands`, of which it must be the intersection or the union.
    pub fn remembering(self, connective: Connective, operands: Vec<Member>, budget: &Budget) -> Result<Self> {
        match self {
            Self::Whole(regular) if size_of_members(&operands) <= MOST_MEMBERS => {
                Self::with_members(connective, operands, regular.into(), budget)
            }
            other => Ok(other),
        }
    }

    fn with_members(
        connective: Connective,
        operands: Vec<Member>,
        automaton: OnceLock<Regular>,
        budget: &Budget,
    ) -> Result<Self> {
        let alphabet = match automaton.get() {
            Some(regular) => regular.alphabet().clone(),
            None => {
                let alphabets: Vec<&Alphabet> = operands.iter().map(|operand| operand.language.alphabet()).collect();
                Alphabet::common(&alphabets, &budget.meter())?
            }
        };
        let size = size_of_members(&operands);

        // An operand with the same operator gives way to its members, so that its automaton can be freed.
        let mut members = Vec::new();
        for operand in operands {
            match &operand.language {
                Self::Combined(inner) if inner.connective == connective => members.extend_from_slice(&inner.members),
                _ => members.push(operand),
            }
        }
        Ok(Self::Combined(Arc::new(Combined { connective, members, size, alphabet, automaton })))
    }

    /// Whether this is a network that a quick attempt cannot expand, or a combination that waits for such a network.
    pub fn is_costly_to_expand(&self, budget: &Budget) -> Result<bool> {
        match self {
            Self::Combined(combined) => Ok(!combined.is_built()),
            Self::Compact(_) => Ok(budget.shortcut(allowance::GLANCE, || self.regular(budget))?.is_none()),
            _ => Ok(false),
        }
    }

    /// This language without the memory of its operands. The automaton of a combination is built now.
    pub fn without_members(&self, budget: &Budget) -> Result<Self> {
        match self {
            Self::Combined(combined) => combined.regular(budget).map(Self::Whole),
            other => Ok(other.clone()),
        }
    }
}

/// The number of `members`, in which a combination counts as all of its members.
fn size_of_members(members: &[Member]) -> usize {
    let size = |member: &Member| if let Language::Combined(inner) = &member.language { inner.size } else { 1 };
    members.iter().map(size).sum()
}
