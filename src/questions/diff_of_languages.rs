//! `diff` where at least one side is a regular language, such as a pattern or an automaton.
//!
//! Between two regular languages the answer is always decided, and each witness is a shortest one.

use super::diff::{Diff, Direction, diff, direction};
use super::inclusion::Lost;
use super::{Omission, Sides, Term};
use crate::automaton::Budget;
use crate::error::Result;
use crate::grammar::Grammar;
use crate::strings::{NoneShorterThan, Witness};

/// Compares the strings of two grammars or languages. `are_weighted` says whether either language had weights.
pub(crate) fn diff_of_terms(old: Term, new: Term, are_weighted: bool, budget: &Budget) -> Result<Diff> {
    let mut left_out = match (&old, &new) {
        (Term::Grammar(old), Term::Grammar(new)) => return diff(old, new, budget),
        (Term::Grammar(grammar), _) | (_, Term::Grammar(grammar)) => Omission::for_diff(grammar),
        _ => Vec::new(),
    };
    if are_weighted && !left_out.contains(&Omission::Weights) {
        left_out.push(Omission::Weights);
    }
    let sides = Sides { left: old, right: new };
    Ok(Diff { only_old: only_left(&sides, budget)?, only_new: only_left(&sides.swapped(), budget)?, left_out })
}

/// What is known of the strings that only the left side has.
fn only_left(sides: &Sides, budget: &Budget) -> Result<Direction> {
    let without_witness = |is_proved, clear_below| Direction { lost: Vec::new(), is_proved, clear_below, tried: 0 };
    Ok(match (sides.shortest_only_left(budget)?, &sides.left, &sides.right) {
        (Witness::Proved, ..) => without_witness(true, 0),
        (Witness::Refuted(sentence), ..) => {
            let clear_below = sentence.0.len();
            Direction { lost: vec![Lost { sentence, rule: None }], ..without_witness(false, clear_below) }
        }
        // Only the inclusion of a language in a self-embedding grammar stays open. The methods for two grammars may
        // still decide it, with the states of the automaton as nonterminals.
        (Witness::Unknown(NoneShorterThan(length)), Term::Language(left), Term::Grammar(right))
            if !left.language.has_wildcards() =>
        {
            let mut found = direction(&Grammar::of_language(&left.language, budget)?, right, budget)?;
            found.clear_below = found.clear_below.max(length);
            for lost in &mut found.lost {
                // These rules stand in no file, so naming one would not help.
                lost.rule = None;
            }
            found
        }
        (Witness::Unknown(NoneShorterThan(length)), ..) => without_witness(false, length),
    })
}
