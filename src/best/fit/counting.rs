//! Choosing an invariant for a superset to keep track of, such as the parity of the number of brackets.
//!
//! An invariant gives each terminal a weight, so that all sentences have the same total modulo some number. No fixed
//! depth of nesting catches a bracket that is lost deep inside, but the parity of the brackets does.

use super::draft::Draft;
use super::lanes::{END, LANES, Runner};
use super::near_miss::Editor;
use super::reference::Reference;
use super::target::Target;
use crate::automaton::{Budget, Class, NO_CLASS, allowance};
use crate::error::Result;
use crate::grammar::{Grammar, Invariant};
use crate::id::Id;
use crate::language::seeded;
use crate::symbol::Letter;

// The constants below are round figures, not tuned one by one. `benches/real_files.py` shows the effect of a change.

/// The number of random edits on which the invariants are tried.
const EDITS: usize = 6 * LANES;
/// The number of sentences that those edits are made from.
const SENTENCES: usize = 400;
/// The length, in symbols, up to which those sentences are grown.
const ROOM: usize = 100;
/// A parity doubles many states. It is kept only if it catches at least one in this many edits that would pass
/// otherwise, counted against all edits.
const EDITS_PER_CATCH: usize = 100;
/// A parity is considered only if the budget has a state for each class of letters, since the order of the symbols
/// needs those first. That threshold is clamped between `LEAST_STATES` and `AMPLE_STATES`.
const LEAST_STATES: usize = 64;
const AMPLE_STATES: usize = 500;

/// The parity that catches most of the errors that `plain`, a reference without an invariant, lets through. `None` if
/// no parity is worth its states.
pub(super) fn worth_counting(
    target: &Target,
    grammar: &Grammar,
    plain: &Reference,
    max_size: usize,
    budget: &Budget,
) -> Result<Option<Invariant>> {
    if max_size < plain.classes().clamp(LEAST_STATES, AMPLE_STATES) {
        return Ok(None);
    }
    let chosen = budget.trial(allowance::INVARIANTS, || {
        let invariants = grammar.invariants(2, budget)?;
        if invariants.is_empty() {
            return Ok(None);
        }
        let sentences = target.spell(&grammar.likely_sentences(SENTENCES, ROOM, 1, budget)?);
        let mut broken = Vec::new();
        for edit in accepted_edits(plain, &sentences, budget)? {
            budget.spend(edit.len() * invariants.len())?;
            let is_broken = |invariant: &Invariant| {
                let weight: u32 = edit.iter().map(|letter| invariant.of_terminals[letter.index()]).sum();
                weight % 2 != invariant.of_nonterminals[grammar.start()]
            };
            broken.push(invariants.iter().map(is_broken).collect());
        }
        best_sum(&invariants, &broken, budget)
    })?;
    Ok(chosen.flatten())
}

/// Random edits of `sentences` that `plain` accepts. Those among them that break an invariant are not sentences.
fn accepted_edits(plain: &Reference, sentences: &[Vec<Letter>], budget: &Budget) -> Result<Vec<Vec<Letter>>> {
    let Some(editor) = Editor::new(sentences) else { return Ok(Vec::new()) };
    let mut runner = Runner::new(plain);
    let mut random = seeded(0);
    let edits: Vec<Vec<Letter>> =
        sentences.iter().cycle().take(EDITS).map(|sentence| editor.edited(sentence, &mut random)).collect();
    let mut accepted = Vec::new();
    for batch in edits.chunks(LANES) {
        let classes = |edit: &Vec<Letter>| edit.iter().map(|&letter| plain.class_of[letter]).chain([END]).collect();
        let strings: Vec<Vec<Class>> = batch.iter().map(classes).collect();
        let faults = runner.rejections(&strings.iter().map(Vec::as_slice).collect::<Vec<_>>());
        budget.spend(std::mem::take(&mut runner.steps))?;
        accepted.extend(batch.iter().zip(faults).filter(|(_, fault)| fault.is_none()).map(|(edit, _)| edit.clone()));
    }
    Ok(accepted)
}

/// Greedily builds the sum of `invariants` that catches most edits, and returns it if it catches enough.
///
/// `broken` says for each edit which invariants it breaks. A sum of parities catches an edit that breaks an odd number
/// of its terms.
fn best_sum(invariants: &[Invariant], broken: &[Vec<bool>], budget: &Budget) -> Result<Option<Invariant>> {
    let mut sum: Option<Invariant> = None;
    let mut is_caught = vec![false; broken.len()];
    let mut caught = 0;
    loop {
        budget.spend(broken.len() * invariants.len())?;
        let caught_with =
            |term: usize| broken.iter().zip(&is_caught).filter(|(breaks, is)| breaks[term] != **is).count();
        let best = (0..invariants.len()).max_by_key(|&term| caught_with(term));
        let Some(best) = best.filter(|&term| caught_with(term) > caught) else { break };
        caught = caught_with(best);
        for (breaks, is_caught) in broken.iter().zip(&mut is_caught) {
            *is_caught ^= breaks[best];
        }
        match &mut sum {
            Some(sum) => sum.add(&invariants[best]),
            None => sum = Some(invariants[best].clone()),
        }
    }
    Ok(sum.filter(|_| caught * EDITS_PER_CATCH >= EDITS))
}

/// The draft that growth starts from. It has a state for each residue of the reference's invariant, or one state if
/// there is none. No later change merges two residues, since each node of the reference has only one.
pub(super) fn first_draft(reference: &Reference) -> Draft {
    let mut draft = Draft::universal(reference.classes());
    let Some(invariant) = &reference.invariant else { return draft };
    for _ in 1..invariant.modulus {
        draft.duplicate(0);
    }
    for residue in 0..invariant.modulus {
        for (&class, weight) in reference.class_of.iter().zip(&invariant.of_terminals) {
            if class != NO_CLASS {
                draft.set(residue, &[class], (residue + weight) % invariant.modulus);
            }
        }
    }
    draft
}
