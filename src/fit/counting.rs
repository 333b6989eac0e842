//! Which count a superset keeps. No fixed depth catches a lost bracket deep inside, but the parity of brackets does.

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

/// The invariants are tried on so many edits, of so many sentences with so much room.
const EDITS: usize = 6 * LANES;
const SENTENCES: usize = 400;
const ROOM: usize = 100;
/// A parity doubles many states. That pays if it alone catches one edit in so many.
const EDITS_PER_CATCH: usize = 100;
/// The order of the words needs a state for each class of letters first, within these bounds.
const LEAST_STATES: usize = 64;
const AMPLE_STATES: usize = 500;

/// The parity that catches most of the errors which `plain` lets through, if those are worth the states.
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

/// `broken` says for each edit which invariants it breaks. A sum catches it if it breaks an odd number of the terms.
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

/// It has a state for each residue that the reference counts. No later change mixes two, since no node has two.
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
