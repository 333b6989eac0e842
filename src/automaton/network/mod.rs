//! Networks: minimal automata, called *parts*, that call one another without recursion.
//!
//! This is the compact representation of Nederhof (2000, section 3). Its language is regular, but *expanding* it into
//! one automaton copies a part for every call, which can be exponentially larger.

pub(super) mod expand;
pub(super) mod first_letters;
pub(super) mod lazy;
pub(super) mod restrict;

use smol_str::SmolStr;

use crate::automaton::budget::Budget;
use crate::automaton::tables::rows::{KeySet, Rows};
use crate::automaton::types::dfa::Dfa;
use crate::automaton::types::nfa::Nfa;
use crate::error::Result;
use crate::id::{Id, numbered};
use crate::symbol::Letter;

/// What a letter of a part stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Step {
    /// One letter of the network's alphabet.
    Read(Letter),
    /// Any string of the earlier part with this index.
    Call(u32),
}

/// One automaton of a network. It has letters of its own, each of which reads a letter of the network or calls a part.
#[derive(Clone, Debug)]
pub(crate) struct Part {
    pub name: SmolStr,
    /// The meaning of each letter of `dfa`.
    pub steps: Vec<Step>,
    pub dfa: Dfa,
}

/// Parts that call only earlier parts. The last part is the *root*, whose language is that of the network.
#[derive(Clone, Debug)]
pub(crate) struct Network {
    /// The number of letters in the network's alphabet.
    pub letters: usize,
    pub parts: Vec<Part>,
}

impl Network {
    /// The index of the root part.
    pub fn root(&self) -> usize {
        self.parts.len() - 1
    }

    /// This network over a finer alphabet. `coarser` has, for each new letter, the present letter that includes it.
    pub fn refined(&self, coarser: &[Letter]) -> Self {
        let finer = Rows::group(self.letters, numbered::<Letter, _>(coarser).map(|(fine, &coarse)| (coarse, fine)));
        let refine = |part: &Part| {
            let mut steps = Vec::new();
            let mut classes = Vec::new();
            for (class, part_letter) in part.dfa.live_letters() {
                match part.steps[part_letter] {
                    Step::Read(letter) => steps.extend(finer[letter].iter().copied().map(Step::Read)),
                    call => steps.push(call),
                }
                classes.resize(steps.len(), class);
            }
            Part { name: part.name.clone(), steps, dfa: part.dfa.with_letters(classes) }
        };
        Self { letters: coarser.len(), parts: self.parts.iter().map(refine).collect() }
    }

    /// The network in which each letter is replaced by any one letter of its entry in `sets`. The new alphabet has
    /// `letters` letters. The sets may overlap, so each part is determinised again.
    pub fn substituted(&self, sets: &[Vec<Letter>], letters: usize, budget: &Budget) -> Result<Self> {
        let substitute = |part: &Part| {
            let mut steps = KeySet::default();
            let mut members = Vec::new();
            for (class, part_letter) in part.dfa.live_letters() {
                let new: Vec<Step> = match part.steps[part_letter] {
                    Step::Read(letter) => sets[letter].iter().copied().map(Step::Read).collect(),
                    call => vec![call],
                };
                members.extend(new.into_iter().map(|step| (class, Letter::new(steps.insert_full(step).0))));
            }
            members.sort_unstable();
            members.dedup();
            let mut nfa = Nfa::new(steps.len());
            let labels = nfa.labels_for(&part.dfa, members.iter().copied());
            let end = nfa.add_state();
            nfa.add_between(0, &part.dfa, &labels, end, budget)?;
            nfa.set_final(end);
            Ok(Part { name: part.name.clone(), steps: steps.into_iter().collect(), dfa: nfa.into_dfa(budget)? })
        };
        Ok(Self { letters, parts: self.parts.iter().map(substitute).collect::<Result<_>>()? })
    }

    /// The number of states and the number of arcs, summed over all parts.
    pub fn compact_size(&self) -> (usize, usize) {
        self.parts
            .iter()
            .fold((0, 0), |(states, arcs), part| (states + part.dfa.states(), arcs + part.dfa.letter_arcs()))
    }
}

impl Part {
    /// Every arc as source, step and target, sorted by source.
    pub fn arcs(&self) -> Vec<(u32, Step, u32)> {
        let members = self.dfa.class_members();
        let mut arcs = Vec::with_capacity(self.dfa.size());
        for (source, arc) in self.dfa.all_arcs() {
            arcs.extend(members[arc.class].iter().map(|&letter| (source, self.steps[letter], arc.target)));
        }
        arcs
    }
}
