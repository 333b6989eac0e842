//! Making near misses, which are sentences with one symbol deleted, inserted or replaced, and running a draft on them.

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

/// Makes random edits of sentences.
pub(super) struct Editor<T> {
    /// The symbols that an edit can put in, each as often as it occurs in the sentences.
    words: Vec<T>,
}

impl<T: Clone> Editor<T> {
    /// `None` if the sentences have no words.
    pub fn new(sentences: &[impl AsRef<[T]>]) -> Option<Self> {
        let words: Vec<T> = sentences.iter().flat_map(AsRef::as_ref).cloned().collect();
        (!words.is_empty()).then_some(Self { words })
    }

    /// Returns `sentence` after one random edit. The result may still be a sentence.
    pub fn edited(&self, sentence: &[T], random: &mut impl Rng) -> Vec<T> {
        // Numbers are drawn as `u32`, since those of `usize` depend on the machine.
        let mut below = |count: usize| random.gen_range(0..count as u32).index();
        let mut edited = sentence.to_vec();
        let word = self.words[below(self.words.len())].clone();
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
    /// For each string, the position at which the reference rejects it.
    pub faults: Vec<usize>,
    /// The sentences that the strings were made from.
    sentences: Rows<Class>,
    /// For each string, what it has in common with its sentence.
    overlaps: Vec<Overlap>,
}

/// The number of the sentence that a near miss was made from, and the lengths of their common prefix (`beginning`) and
/// common suffix (`ending`). The two do not overlap.
#[derive(Clone, Copy)]
struct Overlap {
    sentence: u32,
    beginning: u32,
    ending: u32,
}

impl Overlap {
    fn of(edited: &[Class], sentence: &[Class], number: usize) -> Self {
        let beginning = edited.iter().zip(sentence).take_while(|(one, other)| one == other).count();
        let rests = edited[beginning..].iter().rev().zip(sentence[beginning..].iter().rev());
        let ending = rests.take_while(|(one, other)| one == other).count();
        Self { sentence: number as u32, beginning: beginning as u32, ending: ending as u32 }
    }
}

/// The near misses that a draft accepts.
pub(super) struct Accepted {
    /// The numbers of the accepted strings in [`NearMisses`].
    pub strings: Vec<u32>,
    /// For each sentence, the states that the draft passes on it, beginning with the start.
    paths: Rows<StateId>,
}

/// A near miss passing through a state: the number of the string, the count of symbols read, and the previous state.
#[derive(Clone, Copy, Default)]
pub(super) struct Visit {
    pub string: u32,
    pub position: u32,
    pub source: StateId,
}

/// One edit in this many draws its symbol uniformly and not by frequency, so that rare symbols are trained on too. A
/// round figure, not tuned.
const EDITS_PER_RARE_WORD: usize = 2;
/// The number of consecutive edits of one sentence. They share most of their run, so more are cheaper, but cover fewer
/// sentences. A round figure, not tuned.
pub(super) const EDITS_IN_A_ROW: usize = 16;

impl NearMisses {
    /// Tries `count` edits, or as many as `allowance` pays for, and keeps those that the reference rejects. No draft
    /// could learn to reject the others.
    pub fn new(
        reference: &Reference,
        sentences: &[Vec<Class>],
        count: usize,
        allowance: u64,
        budget: &Budget,
    ) -> Result<Self> {
        let words: Vec<Class> = reference.class_of.iter().copied().filter(|&class| class != NO_CLASS).collect();

        let Some(by_use) = Editor::new(sentences) else { return Ok(Self::default()) };
        let Some(evenly) = Editor::new(&[&words]) else { return Ok(Self::default()) };

        // Each batch fills the lanes once, and has its own seed, so that the result does not depend on the threads.
        let batches: Vec<usize> = (0..count.div_ceil(LANES)).collect();
        let found = budget.in_batches(&batches, |share, budget| {
            let mut runner = Runner::new(reference);
            let mut found = Vec::new();
            let end = budget.work() + allowance * share.len() as u64 / batches.len() as u64;
            for &batch in share.iter().take_while(|_| budget.work() < end) {
                let mut random = seeded(batch as u64);
                let sentence_of = |lane: usize| (batch * LANES + lane) / EDITS_IN_A_ROW % sentences.len();
                let edit = |lane: usize| {
                    let sentence = &sentences[sentence_of(lane)];
                    let editor = if lane.is_multiple_of(EDITS_PER_RARE_WORD) { &evenly } else { &by_use };
                    [editor.edited(sentence, &mut random), vec![END]].concat()
                };
                let strings: Vec<Vec<Class>> = (0..LANES).map(edit).collect();
                let faults = runner.rejections(&strings.iter().map(Vec::as_slice).collect::<Vec<_>>());
                for (lane, (string, fault)) in strings.into_iter().zip(faults).enumerate() {
                    if let Some(fault) = fault {
                        found.push((string, fault, sentence_of(lane)));
                    }
                }
                budget.spend(std::mem::take(&mut runner.steps))?;
            }
            Ok(found)
        })?;

        // Consecutive near misses of one sentence share one stored copy of it.
        let mut misses = Self::default();
        let mut last_sentence = None;
        for (string, fault, sentence) in found {
            if last_sentence != Some(sentence) {
                last_sentence = Some(sentence);
                misses.sentences.push_row(sentences[sentence].iter().copied());
            }
            let letters = &string[..string.len() - 1];
            misses.overlaps.push(Overlap::of(letters, &sentences[sentence], misses.sentences.count() - 1));
            misses.strings.push_row(string);
            misses.faults.push(fault);
        }
        Ok(misses)
    }

    /// Finds the near misses that `draft` accepts.
    pub fn accepted_by(&self, draft: &Draft, budget: &Budget) -> Result<Accepted> {
        let step = |state: StateId, class: Class| if state == NOWHERE { NOWHERE } else { draft.row(state)[class] };

        // Each sentence is run once. A near miss then needs to be run only from its edit on.
        let mut paths = Rows::default();
        for sentence in self.sentences.iter() {
            let mut state = draft.start;
            paths.push(state);
            for &class in sentence {
                state = step(state, class);
                paths.push(state);
            }
            paths.end_row();
        }

        let mut strings = Vec::new();
        let mut steps = paths.items().len();
        for (number, (string, overlap)) in self.strings.iter().zip(&self.overlaps).enumerate() {
            let path: &[StateId] = &paths[overlap.sentence];
            let mut state = path[overlap.beginning.index()];
            let mut rest = &string[overlap.beginning.index()..string.len() - 1];
            while let [class, after @ ..] = rest
                && state != NOWHERE
            {
                // Within the common suffix and in the same state as the sentence, it must also end where that does.
                if rest.len() <= overlap.ending.index() && state == path[path.len() - 1 - rest.len()] {
                    state = path[path.len() - 1];
                    break;
                }
                state = step(state, *class);
                rest = after;
                steps += 1;
            }
            if state != NOWHERE && draft.finals[state.index()] {
                strings.push(number as u32);
            }
        }
        budget.spend(steps + 2 * self.overlaps.len())?;
        Ok(Accepted { strings, paths })
    }

    /// For each state, the visits of the accepted near misses at most `reach` symbols before their faults.
    ///
    /// Only a state shortly before the fault can learn to catch it by one split.
    pub fn visits(&self, accepted: &Accepted, draft: &Draft, mut reach: impl FnMut() -> usize) -> Rows<Visit> {
        let mut visits = Vec::new();
        let mut path = Vec::new();
        for &number in &accepted.strings {
            let overlap = self.overlaps[number.index()];
            let fault = self.faults[number.index()];

            // The path up to the fault is that of the sentence as far as the edit, and is computed from there.
            path.clear();
            path.extend_from_slice(&accepted.paths[overlap.sentence][..=fault.min(overlap.beginning.index())]);
            for &class in &self.strings[number][path.len() - 1..fault] {
                path.push(draft.row(path[path.len() - 1])[class]);
            }
            for position in fault.saturating_sub(reach())..=fault {
                let source = position.checked_sub(1).map_or(NOWHERE, |before| path[before]);
                visits.push((path[position], Visit { string: number, position: position as u32, source }));
            }
        }
        Rows::group(draft.states(), visits.iter().copied())
    }
}
