//! What follows from how a language was made: that it holds every sentence of a grammar, or only sentences.

use super::{Side, Traced};
use crate::automaton::{Budget, deeper};
use crate::error::Result;
use crate::grammar::Grammar;
use crate::language::{Connective, Kinship, Language, Member};

/// The fixed cost of one proof, as a number of states of its automaton. It keeps a large grammar from being prepared
/// anew for each of hundreds of tiny constraints. It is a round figure, and not tuned.
const STATES_PER_PROOF: usize = 4;

/// Whether the way in which `x` was made shows that it lies on `side` of `grammar`.
pub(crate) fn is_made_on(side: Side, x: &Traced, grammar: &Grammar) -> bool {
    is_member_on(side, &x.clone().into(), grammar.kinship())
        || x.origin.as_ref().is_some_and(|origin| origin.is_on(side) && origin.grammar.has_same_rules(grammar))
}

/// Whether `member` was made on `side` of the grammar, or by `&` and `|` of enough languages that were.
///
/// An intersection is a superset if all its operands are, and a subset if any is. For a union it is the other way round.
fn is_member_on(side: Side, member: &Member, grammar: Kinship) -> bool {
    let made_for = if side == Side::Superset { member.superset_of } else { member.subset_of };
    if made_for == Some(grammar) {
        return true;
    }
    let Language::Combined(combined) = &member.language else { return false };
    let is_on_side = |inner: &Member| deeper(|| is_member_on(side, inner, grammar));
    if (combined.connective == Connective::And) == (side == Side::Superset) {
        combined.members.iter().all(is_on_side)
    } else {
        combined.members.iter().any(is_on_side)
    }
}

/// The languages that must each hold every sentence of `grammar` for `x` to hold them all. They are the operands of an
/// intersection, without those that were made as supersets.
pub(crate) fn left_to_prove(x: &Traced, grammar: &Grammar) -> Vec<Language> {
    if is_made_on(Side::Superset, x, grammar) {
        return Vec::new();
    }
    match &x.language {
        // The members of an intersection are never intersections themselves.
        Language::Combined(combined) if combined.connective == Connective::And => {
            let is_open = |member: &&Member| !is_member_on(Side::Superset, member, grammar.kinship());
            combined.members.iter().filter(is_open).map(|member| member.language.clone()).collect()
        }
        other => vec![other.clone()],
    }
}

/// Whether `x` holds every sentence of `grammar`.
pub(crate) fn holds_all_sentences(x: &Traced, grammar: &Grammar, budget: &Budget) -> Result<bool> {
    let mut languages = left_to_prove(x, grammar);

    // The operands are proved one by one only if they are smaller together than the automaton of the whole.
    if let Language::Combined(whole) = &x.language
        && whole.is_built()
    {
        let mut states = 0;
        for language in &languages {
            states += STATES_PER_PROOF + language.signed(budget)?.regular.states();
        }
        if states > whole.states() {
            languages = vec![x.language.clone()];
        }
    }

    for language in languages {
        if !super::by_parts::holds_all_sentences(&language, grammar, budget)? {
            return Ok(false);
        }
    }
    Ok(true)
}
