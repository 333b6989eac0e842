//! Grouping errors by their likely cause.
//!
//! The *signs* of a near miss are the repairs of one symbol that make it a sentence again. `( a` and `a )` then have
//! different causes, but `( a` and `f ( a + b` have the same, since adding `)` mends both. The sign of a lost sentence
//! is the symbol at which it is rejected.

use super::case::Case;
use super::search::Search;
use crate::automaton::Budget;
use crate::error::Result;
use crate::grammar::Terminal;
use crate::symbol::Word;

/// One hint at why a string is an error.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sign {
    Lacks(Terminal),
    HasTooMany(Terminal),
    /// The language rejects the sentence at this terminal, or with `None` at its end.
    IsRejectedAt(Option<Terminal>),
}

/// An error that has been cut down.
pub(super) struct Finding {
    pub word: Word,
    pub signs: Vec<Sign>,
    /// The number of errors of the search that this one stands for.
    pub times_found: usize,
    /// Whether no earlier finding has the same string.
    pub is_new: bool,
}

/// The errors that share a sign with the first and shortest of them.
struct Group {
    signs: Vec<Sign>,
    words: Vec<Word>,
    times_found: usize,
}

/// The signs of the error `case`.
pub(super) fn signs(case: &Case, search: &Search, budget: &Budget) -> Result<Vec<Sign>> {
    let Some(edit) = case.edit else {
        return Ok(vec![Sign::IsRejectedAt(search.place_of_rejection(case, budget)?.1)]);
    };
    let miss = case.terminals();
    let (read, expected) = search.grammar.longest_beginning(&miss.chunks(1).collect::<Vec<_>>(), budget)?;

    // A deletion can mend the string only up to the place where the parser stops. Insertions are tried just there.
    let mut signs = Vec::new();
    for at in 0..miss.len().min(read + 1) {
        if search.is_sentence(&[&miss[..at], &miss[at + 1..]].concat(), budget)? {
            signs.push(Sign::HasTooMany(miss[at]));
        }
    }
    for terminal in expected {
        if search.is_sentence(&[&miss[..read], &[terminal], &miss[read..]].concat(), budget)? {
            signs.push(Sign::Lacks(terminal));
        }
    }

    // Undoing the edit is a repair too. A replacement counts as the loss of a symbol, if nothing simpler mends it.
    if edit.inserted.is_none() || signs.is_empty() {
        signs.extend(edit.removed.map(Sign::Lacks));
    }
    if edit.removed.is_none() || signs.len() == 1 && edit.inserted.is_some() {
        signs.extend(edit.inserted.map(Sign::HasTooMany));
    }
    Ok(signs)
}

/// The strings of `findings` in rounds. Each round has one string of each cause, the most frequent cause first.
pub(super) fn different_ones_first(mut findings: Vec<Finding>) -> Vec<Word> {
    findings.sort_by_key(|finding| finding.word.0.len());
    let mut groups: Vec<Group> = Vec::new();
    for Finding { word, signs, times_found, is_new } in findings {
        let known = groups.iter().position(|group| {
            if is_new { group.signs.iter().any(|sign| signs.contains(sign)) } else { group.words.contains(&word) }
        });
        let position = known.unwrap_or(groups.len());
        if known.is_none() {
            groups.push(Group { signs, words: Vec::new(), times_found: 0 });
        }
        groups[position].times_found += times_found;
        if is_new {
            groups[position].words.push(word);
        }
    }
    groups.sort_by_key(|group| std::cmp::Reverse(group.times_found));

    let mut words = Vec::new();
    for round in 0..groups.iter().map(|group| group.words.len()).max().unwrap_or(0) {
        words.extend(groups.iter().filter_map(|group| group.words.get(round)).cloned());
    }
    words
}
