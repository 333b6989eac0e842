//! What follows from how a language was made: that it holds every sentence of a grammar, or only sentences.

use super::{Origin, Side};
use crate::automaton::{Budget, deeper};
use crate::error::Result;
use crate::grammar::Grammar;
use crate::language::{Connective, Language, Member};

/// The fixed cost of one proof, as a number of states of its automaton. It keeps a large grammar from being prepared
/// anew for each of hundreds of tiny constraints. It is a round figure, and not tuned.
const STATES_PER_PROOF: usize = 4;

/// Whether the way in which `member` was made shows that it lies on `side` of `grammar`.
///
/// An intersection is a superset if all its operands are, and a subset if any is. For a union it is the other way round.
pub(crate) fn is_made_on(side: Side, member: &Member, grammar: &Grammar) -> bool {
    if let Some(origin) = Origin::of_member(member)
        && (origin.side == side || origin.is_exact)
    {
        return origin.grammar.is_kin_of(grammar) || origin.grammar.has_same_rules(grammar);
    }
    let Language::Combined(combined) = &member.language else { return false };
    let is_on_side = |inner: &Member| deeper(|| is_made_on(side, inner, grammar));
    if (combined.connective == Connective::And) == (side == Side::Superset) {
        combined.members.iter().all(is_on_side)
    } else {
        combined.members.iter().any(is_on_side)
    }
}

/// The languages that must each hold every sentence of `grammar` for `member` to hold them all. They are the operands
/// of an intersection, without those that were made as supersets.
pub(crate) fn left_to_prove(member: &Member, grammar: &Grammar) -> Vec<Language> {
    if is_made_on(Side::Superset, member, grammar) {
        return Vec::new();
    }
    match &member.language {
        Language::Combined(combined) if combined.connective == Connective::And => {
            combined.members.iter().flat_map(|inner| deeper(|| left_to_prove(inner, grammar))).collect()
        }
        other => vec![other.clone()],
    }
}

/// Whether `member` holds every sentence of `grammar`.
pub(crate) fn holds_all_sentences(member: &Member, grammar: &Grammar, budget: &Budget) -> Result<bool> {
    let mut languages = left_to_prove(member, grammar);

    // The operands are proved one by one only if they are smaller together than the automaton of the whole.
    if let Language::Combined(whole) = &member.language
        && whole.is_built()
    {
        let mut states = 0;
        for language in &languages {
            states += STATES_PER_PROOF + language.signed(budget)?.regular.states();
        }
        if states > whole.states() {
            languages = vec![member.language.clone()];
        }
    }

    for language in languages {
        if !super::by_parts::holds_all_sentences(&language, grammar, budget)? {
            return Ok(false);
        }
    }
    Ok(true)
}
