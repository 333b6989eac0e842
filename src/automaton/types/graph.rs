//! States and arcs, as deterministic and nondeterministic automata both store them.

use std::collections::VecDeque;
use std::hash::Hash;

use crate::automaton::tables::rows::{RowSet, Rows};
use crate::id::Id;

pub(crate) type StateId = u32;

crate::id::id_type! {
    /// A set of letters that an automaton treats alike. Arcs carry classes, so a thousand nouns cost one arc.
    Class
}

/// The class of the letters that no arc carries.
pub(crate) const NO_CLASS: Class = Class::NONE;
/// The class of an ε-arc. It is greater than every real class, so ε-arcs sort last.
pub(crate) const NO_INPUT: Class = Class::NONE;

/// Marks the absence of a state in a table.
pub(crate) const NO_STATE: StateId = StateId::MAX;

/// An arc, stored with its source state.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Transition {
    pub class: Class,
    pub target: StateId,
}

/// Arcs are ordered by class and then by target, in one comparison.
impl Ord for Transition {
    #[inline]
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        let key = |arc: &Self| (arc.class.index() as u64) << 32 | u64::from(arc.target);
        key(self).cmp(&key(other))
    }
}

impl PartialOrd for Transition {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

/// The states and arcs of an automaton. State 0 is the start, and each state's arcs are sorted, which puts ε last.
#[derive(Clone, Debug, Default)]
pub(crate) struct Graph {
    pub arcs: Rows<Transition>,
    pub finals: Vec<bool>,
}

impl Graph {
    pub fn states(&self) -> usize {
        self.finals.len()
    }

    /// The number of states plus the number of arcs.
    pub fn size(&self) -> usize {
        self.states() + self.arcs.items().len()
    }

    /// A state's real arcs, which read a letter, and its ε-arcs.
    #[inline]
    pub fn split_arcs(&self, state: StateId) -> (&[Transition], &[Transition]) {
        let arcs = &self.arcs[state];
        arcs.split_at(arcs.partition_point(|arc| arc.class != NO_INPUT))
    }

    pub fn is_deterministic(&self) -> bool {
        let is_function = |arcs: &[Transition]| {
            arcs.is_sorted_by(|a, b| a.class < b.class) && arcs.last().is_none_or(|arc| arc.class != NO_INPUT)
        };
        self.arcs.iter().all(is_function)
    }

    /// The graph with every arc turned round, and with the old start as its one final state. Its start states are the
    /// old final states, which the caller must supply: state 0 has no special role in it.
    pub fn reversed(&self) -> Self {
        let backwards =
            self.arcs.entries().map(|(source, arc)| (arc.target, Transition { class: arc.class, target: source }));
        Self {
            arcs: Rows::group(self.states(), backwards).into_sets(),
            finals: (0..self.states()).map(|state| state == 0).collect(),
        }
    }

    pub fn final_states(&self) -> Vec<StateId> {
        StateId::all(self.states()).filter(|state| self.finals[state.index()]).collect()
    }

    /// The fewest letters that lead from each state to a final one, or `u32::MAX`.
    pub fn distances(&self) -> Vec<u32> {
        // A 0-1 breadth-first search backwards from the final states. An ε-arc costs nothing, so its source goes to the
        // front of the queue, which keeps the queue in order of distance.
        let backwards = self.arcs.entries().map(|(source, arc)| (arc.target, (source, arc.class == NO_INPUT)));
        let sources = Rows::group(self.states(), backwards);
        let mut distances = vec![u32::MAX; self.states()];
        let mut pending: VecDeque<StateId> = self.final_states().into();
        for state in &pending {
            distances[state.index()] = 0;
        }
        while let Some(state) = pending.pop_front() {
            for &(source, is_free) in &sources[state] {
                let distance = distances[state.index()] + u32::from(!is_free);
                if distance < distances[source.index()] {
                    distances[source.index()] = distance;
                    if is_free { pending.push_front(source) } else { pending.push_back(source) }
                }
            }
        }
        distances
    }

    /// Drops the states that lead to no final state. The start stays in any case.
    pub fn without_dead_ends(self) -> Self {
        let live = self.live_states();
        if !live.contains(&false) {
            return self;
        }
        let mut renamed = vec![NO_STATE; self.states()];
        let kept: Vec<StateId> = (0..self.states() as StateId).filter(|&s| s == 0 || live[s as usize]).collect();
        for (&old, new) in kept.iter().zip(0..) {
            renamed[old as usize] = new;
        }
        let mut arcs = Rows::with_capacity(kept.len(), self.arcs.items().len());
        for &state in &kept {
            let useful = self.arcs[state].iter().filter(|arc| live[arc.target as usize]);
            arcs.push_row(useful.map(|arc| Transition { class: arc.class, target: renamed[arc.target as usize] }));
        }
        Self { arcs, finals: kept.iter().map(|&state| self.finals[state as usize]).collect() }
    }

    /// Whether each state can reach a final state.
    fn live_states(&self) -> Vec<bool> {
        // States are mostly numbered breadth first, so a few sweeps from the back settle nearly all of them without a
        // table of predecessors. Sweeping ends after `SWEEPS` rounds, or after one that settles less than one in
        // `SLOW_SWEEP_DIVISOR` of the remaining states. Both are round figures.
        const SWEEPS: usize = 4;
        const SLOW_SWEEP_DIVISOR: usize = 8;
        let mut live = self.finals.clone();
        let mut unsettled: Vec<StateId> = (0..self.states() as StateId).rev().filter(|&s| !live[s as usize]).collect();
        for _ in 0..SWEEPS {
            let before = unsettled.len();
            unsettled.retain(|&state| {
                live[state as usize] = self.arcs[state].iter().any(|arc| live[arc.target as usize]);
                !live[state as usize]
            });

            // A sweep that changes nothing has reached the fixed point: the remaining states are dead.
            if unsettled.is_empty() || unsettled.len() == before {
                return live;
            }
            if before - unsettled.len() < before / SLOW_SWEEP_DIVISOR {
                break;
            }
        }

        // Finish with a search backwards from the live states, over the arcs of the unsettled states alone.
        let backwards = unsettled.iter().flat_map(|&state| self.arcs[state].iter().map(move |arc| (arc.target, state)));
        let sources = Rows::group(self.states(), backwards);
        let mut pending: Vec<StateId> = (0..self.states() as StateId).filter(|&s| live[s as usize]).collect();
        while let Some(state) = pending.pop() {
            for &source in &sources[state] {
                if !live[source as usize] {
                    live[source as usize] = true;
                    pending.push(source);
                }
            }
        }
        live
    }

    /// Merges the classes that have the same arcs everywhere, and drops those that have no arc. Updates `class_of`, the
    /// class of each letter, and returns the new number of classes.
    pub fn merge_classes(&mut self, class_of: &mut [Class], classes: usize) -> usize {
        // List each class's pairs of source and target. They come sorted, so equal sets are equal lists.
        let real = self.arcs.entries().filter(|(_, arc)| arc.class != NO_INPUT);
        let columns = Rows::group(
            classes,
            real.map(|(source, arc)| (arc.class, u64::from(source) << 32 | u64::from(arc.target))),
        );
        let (merged, count) = classify(&columns);
        if count < classes {
            for class in class_of.iter_mut().filter(|class| **class != NO_CLASS) {
                *class = merged[*class];
            }
            for arc in self.arcs.items_mut().iter_mut().filter(|arc| arc.class != NO_INPUT) {
                arc.class = merged[arc.class];
            }
            self.arcs = std::mem::take(&mut self.arcs).into_sets();
        }
        count
    }
}

/// For each state, the source of each arc that leads to it.
pub(crate) fn predecessors(arcs: &Rows<Transition>) -> Rows<StateId> {
    Rows::group(arcs.count(), arcs.entries().map(|(source, arc)| (arc.target, source)))
}

/// Gives each row a class: the same one to equal rows, and [`NO_CLASS`] to empty rows. Also returns the number of
/// classes.
pub(crate) fn classify<T: Copy + Eq + Hash, I: Id>(rows: &Rows<T, I>) -> (Vec<Class>, usize) {
    let mut distinct = RowSet::default();
    let classes = rows
        .iter()
        .map(|row| if row.is_empty() { NO_CLASS } else { Class::new(distinct.insert(row).0.index()) })
        .collect();
    (classes, distinct.rows().count())
}

/// Renumbers blocks in the order of their first states, so that the start stays 0, and lists those states.
pub(crate) fn number_by_first_state(block_of: &mut [u32]) -> Vec<StateId> {
    let mut renamed = vec![NO_STATE; block_of.iter().max().map_or(0, |&last| last as usize + 1)];
    let mut firsts = Vec::new();
    for (block, state) in block_of.iter_mut().zip(0..) {
        if renamed[*block as usize] == NO_STATE {
            renamed[*block as usize] = firsts.len() as u32;
            firsts.push(state);
        }
        *block = renamed[*block as usize];
    }
    firsts
}
