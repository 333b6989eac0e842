//! Decides `<=`, `<` and `==` between any two values that have strings, and finds a string that refutes them.

use super::diff::direction;
use crate::answer::Answer;
use crate::approx::by_construction::{holds_all_sentences, is_made_on, left_to_prove};
use crate::approx::by_parts::lost_sentence;
use crate::approx::exact::exact;
use crate::approx::{Side, Traced};
use crate::automaton::{Budget, allowance};
use crate::error::{Error, Result};
use crate::grammar::Grammar;
use crate::language::{Language, Signed};
use crate::questions::inclusion::is_proved;
use crate::strings::{Operand, Search, Witness};
use crate::symbol::{Alphabet, Word};

/// A network is compared as a grammar with an automaton of up to this many states. That takes time in the cube of the
/// states at worst, so with a larger automaton the network is expanded. It is a round figure, and not tuned.
const FEW_STATES: usize = 32;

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

/// One side of a relation.
#[derive(Clone)]
pub(crate) enum Term {
    Grammar(Grammar),
    /// A regular language, with what is known of how it was made. Its automaton is built only if that is needed.
    Language(Traced),
}

impl Term {
    fn operand(&self, budget: &Budget) -> Result<Operand> {
        match self {
            Self::Grammar(grammar) => Ok(grammar.into()),
            Self::Language(traced) => traced.language.signed(budget).map(Operand::Regular),
        }
    }
}

/// The two sides of a relation.
pub(crate) struct Sides {
    pub left: Term,
    pub right: Term,
}

impl Sides {
    pub fn swapped(&self) -> Self {
        Self { left: self.right.clone(), right: self.left.clone() }
    }

    /// Whether the way in which the sides were made shows that the left one lies within the right.
    fn is_within_by_construction(&self) -> bool {
        match (&self.left, &self.right) {
            (Term::Grammar(_), Term::Grammar(_)) => false,
            (Term::Grammar(grammar), Term::Language(right)) => is_made_on(Side::Superset, right, grammar),
            (Term::Language(left), Term::Grammar(grammar)) => is_made_on(Side::Subset, left, grammar),
            (Term::Language(left), Term::Language(right)) => left.origin.as_ref().is_some_and(|origin| {
                is_made_on(Side::Subset, left, &origin.grammar) && is_made_on(Side::Superset, right, &origin.grammar)
            }),
        }
    }

    /// The two languages, if one of them is not determinised. They are then compared as they are, since determinising
    /// may blow up.
    fn undetermined_languages(&self) -> Option<(&Language, &Language)> {
        let (Term::Language(left), Term::Language(right)) = (&self.left, &self.right) else { return None };
        let languages = (&left.language, &right.language);
        (left.language.is_undetermined() || right.language.is_undetermined()).then_some(languages)
    }

    /// A string that only the left side has, if one is found. It is a shortest one, except perhaps between two
    /// grammars, or if the right side is too large to expand.
    pub fn only_left(&self, budget: &Budget) -> Result<Option<Word>> {
        match (&self.left, &self.right) {
            (Term::Grammar(left), Term::Grammar(right)) if right.self_embedding().is_some() => {
                Ok(direction(left, right, budget)?.lost.into_iter().next().map(|lost| lost.sentence))
            }
            (Term::Grammar(grammar), Term::Language(right)) if right.language.is_costly_to_expand(budget)? => {
                let mut lost = Vec::new();
                for language in left_to_prove(right, grammar) {
                    lost.extend(lost_sentence(&language, grammar, budget)?);
                }
                Ok(lost.into_iter().min_by_key(|sentence| sentence.0.len()))
            }
            _ => Ok(self.shortest_only_left(budget)?.witness()),
        }
    }

    /// Looks for a shortest string that only the left side has.
    pub fn shortest_only_left(&self, budget: &Budget) -> Result<Witness> {
        if self.is_within_by_construction() {
            return Ok(Witness::Proved);
        }
        if let Some((left, right)) = self.undetermined_languages() {
            return Ok(left.shortest_outside(right, budget)?.into());
        }
        if let (Term::Grammar(grammar), Term::Language(right)) = (&self.left, &self.right)
            && right.language.is_costly_to_expand(budget)?
            && holds_all_sentences(right, grammar, budget)?
        {
            return Ok(Witness::Proved);
        }
        shortest_outside(&self.left.operand(budget)?, &self.right.operand(budget)?, budget)
    }

    fn decide_left_within(&self, budget: &Budget) -> Result<Answer<()>> {
        if self.is_within_by_construction() {
            return Ok(Answer::Proved);
        }
        if self.undetermined_languages().is_some() {
            return Ok(self.shortest_only_left(budget)?.outcome());
        }
        match (&self.left, &self.right) {
            (Term::Grammar(grammar), Term::Language(right)) => {
                Ok(Answer::decided(holds_all_sentences(right, grammar, budget)?))
            }
            // A network is a grammar without recursion, and can be compared with a small automaton as it is.
            (Term::Language(Traced { language: network @ Language::Compact(_), .. }), Term::Language(right))
                if matches!(&right.language, Language::Whole(small) if small.states() <= FEW_STATES)
                    && !network.has_wildcards()
                    && network.is_costly_to_expand(budget)? =>
            {
                let rules = Grammar::of_language(network, budget)?;
                Ok(Answer::decided(rules.is_within(right.language.signed(budget)?, budget)?))
            }
            _ => decide_inclusion(&self.left.operand(budget)?, &self.right.operand(budget)?, budget),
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
        match &self.left {
            Term::Grammar(grammar) => Operand::from(grammar).alphabet(),
            Term::Language(traced) => traced.language.alphabet().clone(),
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
