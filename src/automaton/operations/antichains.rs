//! The first string that the wanted automata of a [lineup](super::lineup) accept and the others reject.
//!
//! A string leads to *tuples*, each with one state of every wanted automaton, and to one *subset* of the states of the
//! unwanted one. Strings are tried by length and then in order. If an earlier string has led to the same tuple with a
//! part of the subset, it does at least as well whatever follows, so the tuple is dropped (De Wulf et al. 2006). The
//! subsets that remain for a tuple are its *antichain*.
//!
//! The first *passes* look only for a string of little more than the least length. They can ignore every state that is
//! too far from a final one, and so find a short string without meeting most of the automata.

use hashbrown::HashSet;

use super::lineup::Lineup;
use crate::automaton::budget::Budget;
use crate::automaton::cost;
use crate::automaton::determinise::state_set::{Accumulator, Chunk};
use crate::automaton::tables::rows::{RowSet, Rows};
use crate::automaton::types::graph::{Class, StateId};
use crate::error::Result;
use crate::id::Id;
use crate::symbol::Letter;

/// How much longer than the least the string may be, in each pass but the last.
const SLACKS: [u32; 8] = [0, 1, 2, 3, 4, 6, 8, 12];
/// After a pass of so many steps, the next is the last.
const LONG_PASS: u64 = 10_000_000;
/// Beyond every distance but that of a state which leads nowhere.
const ANY_LENGTH: u32 = u32::MAX - 1;

/// With one wanted automaton, its state.
type Tuple = u32;
type Subset = u32;

/// A string that is worth continuing.
struct Node {
    /// The node before it, and its last column.
    from: Option<(usize, Class)>,
    subset: Subset,
    /// How many more letters the pass allows.
    reach: u32,
}

#[derive(Default)]
struct Pass {
    /// For each tuple: subsets, each after a fingerprint in which a part has no further bits.
    antichains: Vec<Vec<(u64, Subset)>>,
    /// In their place, where the unwanted automaton is deterministic and no subset is a part of another.
    pairs: HashSet<(Tuple, Subset)>,
    nodes: Vec<Node>,
    tuples_of: Rows<Tuple>,
    done: usize,
    steps: u64,
    /// Whether a tuple was dropped only for being too far from the end.
    was_cut: bool,
}

/// It can be paused, by a limit on its budget, and run again.
pub(crate) struct Antichains {
    lineup: Lineup,
    tuples: RowSet<StateId>,
    subsets: RowSet<Chunk>,
    passes: usize,
    pass: Pass,
    /// The tuples that each column leads to from the present node, and the columns that have any.
    moves: Vec<Vec<Tuple>>,
    columns: Vec<Class>,
    /// The states of the unwanted automaton that each of those columns leads to.
    unwanted_moves: Vec<Vec<StateId>>,
    /// The last move in which each tuple was met.
    met: Vec<u64>,
    turn: u64,
    accumulator: Accumulator,
    steps: usize,
}

impl Antichains {
    pub fn new(lineup: Lineup) -> Self {
        let moves = vec![Vec::new(); lineup.first_letters.len()];
        let accumulator = Accumulator::new(lineup.unwanted.states());
        let mut tuples = RowSet::default();
        let mut subsets = RowSet::default();
        tuples.insert(&vec![0; lineup.wanted.len()]);
        subsets.insert(&[Chunk::of(0)]);
        let pass = Pass { was_cut: true, ..Pass::default() };
        Self {
            lineup,
            tuples,
            subsets,
            passes: 0,
            pass,
            unwanted_moves: moves.clone(),
            moves,
            columns: Vec::new(),
            met: Vec::new(),
            turn: 0,
            accumulator,
            steps: 0,
        }
    }

    /// The letters of the string, if there is one.
    pub fn run(&mut self, budget: &Budget) -> Result<Option<Vec<Letter>>> {
        loop {
            while self.pass.done < self.pass.nodes.len() {
                self.pass.steps += self.steps as u64;
                budget.grow(self.pass.nodes.len(), std::mem::take(&mut self.steps))?;
                self.pass.done += 1;
                if let Some(witness) = self.continue_from(self.pass.done - 1) {
                    return Ok(Some(self.letters_to(witness)));
                }
            }
            if !self.pass.was_cut {
                return Ok(None);
            }
            self.begin_pass();
            if self.is_witness(0) {
                return Ok(Some(Vec::new()));
            }
        }
    }

    fn begin_pass(&mut self) {
        let least = self.lineup.wanted.iter().map(|view| view.distances[0]).max().unwrap_or(0);
        let slack = SLACKS.get(self.passes).filter(|_| self.pass.steps < LONG_PASS);
        let reach = slack.map_or(ANY_LENGTH, |&slack| least.saturating_add(slack).min(ANY_LENGTH));
        self.pass = Pass { nodes: vec![Node { from: None, subset: 0, reach }], ..Pass::default() };
        self.pass.tuples_of.push_row([0]);
        self.passes += 1;
    }

    /// Adds the nodes after `source`, up to one whose string is the answer.
    fn continue_from(&mut self, source: usize) -> Option<usize> {
        let Node { subset, reach, .. } = self.pass.nodes[source];
        let Some(reach) = (if reach == ANY_LENGTH { Some(reach) } else { reach.checked_sub(1) }) else {
            self.pass.was_cut = true;
            return None;
        };
        self.find_moves(source, reach);
        self.find_unwanted_moves(subset, reach);
        while let Some(column) = self.columns.pop() {
            let subset = self.subset_after(column);
            if self.keeps_any(column, subset) {
                self.pass.nodes.push(Node { from: Some((source, column)), subset, reach });
                if self.is_witness(self.pass.nodes.len() - 1) {
                    return Some(self.pass.nodes.len() - 1);
                }
            }
        }
        None
    }

    /// Leaves the first column last.
    fn find_moves(&mut self, node: usize, reach: u32) {
        let Self { lineup, tuples, pass, moves, columns, steps, .. } = self;
        let Some((first, others)) = lineup.wanted.split_first_mut() else { return };
        let width = 1 + others.len();
        // Tuples in a row, of which only the first states have moved so far.
        let mut source = Vec::new();
        let mut partial = Vec::new();
        let mut extended = Vec::new();
        for &tuple in &pass.tuples_of[node as u32] {
            source.clear();
            source.extend(if width == 1 { std::slice::from_ref(&tuple) } else { &tuples.rows()[tuple] });
            let (arcs, distances) = first.arcs(source[0], steps);
            *steps += cost::COPY + arcs.len();
            for arc in arcs {
                if distances[arc.target.index()] > reach {
                    pass.was_cut |= distances[arc.target.index()] <= ANY_LENGTH;
                    continue;
                }
                let targets = &mut moves[arc.class];
                let was_empty = targets.is_empty();
                if width == 1 {
                    targets.push(arc.target);
                } else {
                    partial.clear();
                    partial.extend([arc.target].iter().chain(&source[1..]));
                    for (view, at) in others.iter_mut().zip(1..) {
                        extended.clear();
                        for target in view.targets(source[at], arc.class, ANY_LENGTH, steps) {
                            let moved =
                                |(place, &state): (usize, &StateId)| if place % width == at { target } else { state };
                            extended.extend(partial.iter().enumerate().map(moved));
                        }
                        std::mem::swap(&mut partial, &mut extended);
                    }
                    *steps += cost::VISIT * (width + partial.len());
                    targets.extend(partial.chunks(width).map(|target| tuples.insert(target).0));
                }
                if was_empty && !targets.is_empty() {
                    columns.push(arc.class);
                }
            }
        }
        columns.sort_unstable_by(|one, other| other.cmp(one));
        let count = if width == 1 { first.states() } else { tuples.rows().count() };
        pass.antichains.resize(count, Vec::new());
        self.met.resize(count, 0);
    }

    fn find_unwanted_moves(&mut self, subset: Subset, reach: u32) {
        let Self { subsets, lineup, moves, columns, unwanted_moves, steps, .. } = self;
        for state in subsets.rows()[subset].iter().flat_map(|chunk| chunk.states()) {
            let (arcs, distances) = lineup.unwanted.arcs(state, steps);
            // One walk over the arcs serves all columns, unless a few can be looked up sooner.
            let lookups = cost::SORT * columns.len();
            *steps += lookups.min(arcs.len());
            if arcs.len() <= lookups {
                for arc in arcs {
                    if !moves[arc.class].is_empty() && distances[arc.target.index()] <= reach {
                        unwanted_moves[arc.class].push(arc.target);
                    }
                }
            } else {
                for &column in columns.iter() {
                    unwanted_moves[column].extend(lineup.unwanted.targets(state, column, reach, steps));
                }
            }
        }
    }

    fn subset_after(&mut self, column: Class) -> Subset {
        let Self { subsets, unwanted_moves, accumulator, steps, .. } = self;
        *steps += unwanted_moves[column].len();
        for target in unwanted_moves[column].drain(..) {
            accumulator.add(Chunk::of(target));
        }
        let mut chunks = smallvec::SmallVec::<[Chunk; 32]>::new();
        accumulator.drain(|chunk| chunks.push(chunk));
        *steps += cost::LOOKUP + chunks.len();
        subsets.insert(&chunks).0
    }

    /// Gives the next node those of the column's tuples that no earlier string has reached with a part of `subset`.
    fn keeps_any(&mut self, column: Class, subset: Subset) -> bool {
        let Self { subsets, pass, moves, met, turn, steps, lineup, .. } = self;
        let subsets = subsets.rows();
        let before = pass.tuples_of.items().len();
        let chunks = &subsets[subset];
        let print = chunks
            .iter()
            .fold(0, |print, chunk| print | u64::from(chunk.bits()).rotate_left(chunk.group().wrapping_mul(23)));
        *turn += 1;
        for tuple in moves[column].drain(..).filter(|tuple| std::mem::replace(&mut met[tuple.index()], *turn) != *turn)
        {
            if lineup.unwanted.is_deterministic {
                *steps += cost::LOOKUP;
                if pass.pairs.insert((tuple, subset)) {
                    pass.tuples_of.push(tuple);
                }
                continue;
            }
            let antichain = &mut pass.antichains[tuple.index()];
            *steps += cost::COPY + 2 * antichain.len();
            let mut is_part = |(part_print, part): (u64, Subset), (whole_print, whole): (u64, Subset)| {
                part_print & !whole_print == 0 && (part == whole || is_part(&subsets[part], &subsets[whole], steps))
            };
            if !antichain.iter().any(|&other| is_part(other, (print, subset))) {
                antichain.retain(|&other| !is_part((print, subset), other));
                antichain.push((print, subset));
                pass.tuples_of.push(tuple);
            }
        }
        let keeps_any = pass.tuples_of.items().len() > before;
        if keeps_any {
            pass.tuples_of.end_row();
        }
        keeps_any
    }

    fn is_witness(&self, node: usize) -> bool {
        let Lineup { wanted, unwanted, .. } = &self.lineup;
        let is_final = |&tuple: &Tuple| match &wanted[..] {
            [only] => only.is_final(tuple),
            _ => wanted.iter().zip(&self.tuples.rows()[tuple]).all(|(view, &state)| view.is_final(state)),
        };
        let mut rivals = self.subsets.rows()[self.pass.nodes[node].subset].iter().flat_map(|chunk| chunk.states());
        self.pass.tuples_of[node as u32].iter().any(is_final) && !rivals.any(|state| unwanted.is_final(state))
    }

    fn letters_to(&self, node: usize) -> Vec<Letter> {
        let steps = std::iter::successors(self.pass.nodes[node].from, |step| self.pass.nodes[step.0].from);
        let mut letters: Vec<Letter> = steps.map(|step| self.lineup.first_letters[step.1]).collect();
        letters.reverse();
        letters
    }
}

fn is_part(part: &[Chunk], whole: &[Chunk], steps: &mut usize) -> bool {
    let mut rest = whole.iter();
    let is_within = |chunk: &Chunk| {
        let alike = rest.find(|other| other.group() >= chunk.group()).filter(|other| other.group() == chunk.group());
        alike.is_some_and(|other| other.with(*chunk) == *other)
    };
    let is_part = part.len() <= whole.len() && part.iter().all(is_within);
    *steps += cost::VISIT + whole.len() - rest.len();
    is_part
}
