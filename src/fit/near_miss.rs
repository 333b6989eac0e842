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
    /// Where the reference rejects each.
    pub faults: Vec<usize>,
    sentences: Rows<Class>,
    /// For each string.
    overlaps: Vec<Overlap>,
}

/// What a near miss has in common with the sentence that it was made of: so many symbols at each end.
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
    /// Their numbers.
    pub strings: Vec<u32>,
    /// The states along each sentence.
    paths: Rows<StateId>,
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
        let mut misses = Self::default();
        let mut last_sentence = None;
        for (string, fault, sentence) in found {
            if last_sentence.replace(sentence) != Some(sentence) {
                misses.sentences.push_row(sentences[sentence].iter().copied());
            }
            let letters = &string[..string.len() - 1];
            misses.overlaps.push(Overlap::of(letters, &sentences[sentence], misses.sentences.count() - 1));
            misses.strings.push_row(string);
            misses.faults.push(fault);
        }
        Ok(misses)
    }

    /// Each is run only from its edit, and only until it is back on the path of its sentence.
    pub fn accepted_by(&self, draft: &Draft, budget: &Budget) -> Result<Accepted> {
        let step = |state: StateId, class: Class| if state == NOWHERE { NOWHERE } else { draft.row(state)[class] };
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
                if rest.len() <= overlap.ending.index() && state == path[path.len() - 1 - rest.len()] {
                    state = path[path.len() - 1];
                    break;
                }
                (state, rest) = (step(state, *class), after);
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
