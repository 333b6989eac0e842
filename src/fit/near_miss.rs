//! Near misses: sentences with one word deleted, inserted or replaced.

use rand::Rng;

use super::draft::{Draft, NOWHERE};
use super::lanes::{END, LANES, Runner};
use super::reference::Reference;
use crate::automaton::{Budget, Class, NO_CLASS, Rows, StateId};
use crate::error::Result;
use crate::id::Id;
use crate::language::seeded;

#[derive(Clone, Copy)]
enum Edit {
    Insert,
    Delete,
    Replace,
}

const EDITS: [Edit; 3] = [Edit::Insert, Edit::Delete, Edit::Replace];

/// Makes random edits.
pub(super) struct Editor<T> {
    /// What an edit puts in: each word as often as the sentences have it.
    words: Vec<T>,
}

impl<T: Clone> Editor<T> {
    /// `None` if the sentences have no words.
    pub fn new(sentences: &[impl AsRef<[T]>]) -> Option<Self> {
        let words: Vec<T> = sentences.iter().flat_map(AsRef::as_ref).cloned().collect();
        (!words.is_empty()).then_some(Self { words })
    }

    /// `sentence` after one random edit. It may be a sentence still.
    pub fn edited(&self, sentence: &[T], random: &mut impl Rng) -> Vec<T> {
        // Numbers are drawn as `u32`, since those of `usize` depend on the machine.
        let mut below = |count: usize| random.gen_range(0..count as u32).index();
        let (mut edited, word) = (sentence.to_vec(), self.words[below(self.words.len())].clone());
        let edit = if sentence.is_empty() { Edit::Insert } else { EDITS[below(EDITS.len())] };
        match edit {
            Edit::Insert => edited.insert(below(sentence.len() + 1), word),
            Edit::Delete => {
                edited.remove(below(sentence.len()));
            }
            Edit::Replace => edited[below(sentence.len())] = word,
        }
        edited
    }
}

/// Near misses that the reference rejects, each with [`END`] after it.
#[derive(Default)]
pub(super) struct NearMisses {
    pub strings: Rows<Class>,
    /// Where the reference rejects each.
    pub faults: Vec<usize>,
}

/// A near miss, a position in it, and the state before that from which the draft got there.
#[derive(Clone, Copy, Default)]
pub(super) struct Visit {
    pub string: u32,
    pub position: u32,
    pub source: StateId,
}

/// One edit in so many puts in any word, however rare.
const EDITS_PER_RARE_WORD: usize = 2;
/// So many edits of one sentence share most of their run.
pub(super) const EDITS_IN_A_ROW: usize = 16;

impl NearMisses {
    /// Tries `count` edits, or as many as `allowance` pays for.
    pub fn new(
        reference: &Reference,
        sentences: &[Vec<Class>],
        count: usize,
        allowance: u64,
        budget: &Budget,
    ) -> Result<Self> {
        let words: Vec<Class> = reference.class_of.iter().copied().filter(|&class| class != NO_CLASS).collect();

        let (Some(by_use), Some(evenly)) = (Editor::new(sentences), Editor::new(&[&words])) else {
            return Ok(Self::default());
        };

        // Each batch fills the lanes once, and has its own seed, so that the result does not depend on the threads.
        let batches: Vec<usize> = (0..count.div_ceil(LANES)).collect();
        let found = budget.in_batches(&batches, |share, budget| {
            let (mut runner, mut found) = (Runner::new(reference), Vec::new());
            let end = budget.work() + allowance * share.len() as u64 / batches.len() as u64;
            for &batch in share.iter().take_while(|_| budget.work() < end) {
                let mut random = seeded(batch as u64);
                let edit = |lane: usize| {
                    let sentence = &sentences[(batch * LANES + lane) / EDITS_IN_A_ROW % sentences.len()];
                    let editor = if lane.is_multiple_of(EDITS_PER_RARE_WORD) { &evenly } else { &by_use };
                    [editor.edited(sentence, &mut random), vec![END]].concat()
                };
                let strings: Vec<Vec<Class>> = (0..LANES).map(edit).collect();
                let faults = runner.rejections(&strings.iter().map(Vec::as_slice).collect::<Vec<_>>());
                for (string, fault) in strings.into_iter().zip(faults) {
                    if let Some(fault) = fault {
                        found.push((string, fault));
                    }
                }
                budget.spend(std::mem::take(&mut runner.steps))?;
            }
            Ok(found)
        })?;
        let mut misses = Self::default();
        for (string, fault) in found {
            misses.strings.push_row(string);
            misses.faults.push(fault);
        }
        Ok(misses)
    }

    /// How many the draft accepts; and for each state, their visits at most `reach` symbols before the fault.
    pub fn accepted_by(
        &self,
        draft: &Draft,
        mut reach: impl FnMut() -> usize,
        budget: &Budget,
    ) -> Result<(usize, Rows<Visit>)> {
        budget.spend(self.strings.items().len() / 2)?;
        let (mut accepted, mut visits, mut path) = (0, Vec::new(), Vec::new());
        let step = |state: StateId, &class: &Class| Some(draft.row(state)[class]).filter(|&next| next != NOWHERE);
        for (number, (string, &fault)) in self.strings.iter().zip(&self.faults).enumerate() {
            let letters = &string[..string.len() - 1];
            if !letters.iter().try_fold(draft.start, step).is_some_and(|end| draft.finals[end.index()]) {
                continue;
            }
            accepted += 1;
            // Only a state shortly before the fault can learn to catch it by one split.
            path.clear();
            path.push(draft.start);
            for &class in &letters[..fault] {
                path.push(draft.row(path[path.len() - 1])[class]);
            }
            for position in fault.saturating_sub(reach())..=fault {
                let source = position.checked_sub(1).map_or(NOWHERE, |before| path[before]);
                visits.push((path[position], Visit { string: number as u32, position: position as u32, source }));
            }
        }
        Ok((accepted, Rows::group(draft.states(), visits.iter().copied())))
    }
}
