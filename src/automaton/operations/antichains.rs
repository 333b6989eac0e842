//! Searching for the first string that the wanted automata of a [lineup](super::lineup) accept and the others reject.
//! Such a string is a *witness*. This decides inclusion and emptiness without determinising.
//!
//! A string leads to *tuples*, each with one state of every wanted automaton, and to one *subset* of the states of the
//! unwanted one. Strings are tried by length and then in order. Suppose that an earlier string has led to the same
//! tuple with a subset that is contained in the present one. Every continuation that makes the present string a witness
//! then makes the earlier one a witness too, so the tuple is dropped (De Wulf et al. 2006). The minimal subsets that
//! have been met with a tuple are its *antichain*.
//!
//! The search runs in *passes*. The first ones look only for a witness of little more than the least possible length.
//! They can ignore every state that is too far from a final one, and so find a short witness without visiting most of
//! the automata. The last pass has no bound on the length.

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

/// For each bounded pass, by how many letters a witness may exceed the least possible length. Every pass starts afresh,
/// so more passes repeat more work, while larger gaps let a pass visit more states than it needs. The passes were
/// prompted by a large automaton with a witness of 11 letters; the values are round figures.
const SLACKS: [u32; 8] = [0, 1, 2, 3, 4, 6, 8, 12];
/// After a pass of this many steps, the next pass is the unbounded one, so that a search with no witness does not
/// repeat much work. It is a round figure.
const LONG_PASS: u64 = 10_000_000;
/// The `reach` of the unbounded pass. It admits every distance except `u32::MAX`, that of a state which reaches no
/// final state.
const ANY_LENGTH: u32 = u32::MAX - 1;

/// The number of a tuple in `Antichains::tuples`. If only one automaton is wanted, it is simply that automaton's state.
type Tuple = u32;
/// The number of a subset in `Antichains::subsets`.
type Subset = u32;

/// A node of the search tree: a string that is worth continuing.
struct Node {
    /// The node of the string without its last letter, and that letter's column. The empty string has `None`.
    from: Option<(usize, Class)>,
    /// The states of the unwanted automaton that the string leads to.
    subset: Subset,
    /// How many more letters the pass allows.
    reach: u32,
}

/// The state of one breadth-first search.
#[derive(Default)]
struct Pass {
    /// The antichain of each tuple, as pairs of a fingerprint and a subset. See `Antichains::keeps_any`.
    antichains: Vec<Vec<(u64, Subset)>>,
    /// Replaces `antichains` if the unwanted automaton is deterministic. Its subsets have at most one state, so it is
    /// enough to recognise a pair that was met before.
    pairs: HashSet<(Tuple, Subset)>,
    /// The nodes in the order of their strings, which is also the queue.
    nodes: Vec<Node>,
    /// For each node, the tuples that its string leads to and that were not dropped.
    tuples_of: Rows<Tuple>,
    /// How many nodes have been continued.
    done: usize,
    /// The steps of work that this pass has taken.
    steps: u64,
    /// Whether the bound on the length has excluded a string, or a state of a wanted automaton. If it has not, a pass
    /// that finds no witness proves that there is none. Excluded states of the unwanted automaton do not count; see
    /// `Antichains::find_unwanted_moves`.
    was_cut: bool,
}

/// A search for a witness. If a limit of its budget stops it, it can be run again and goes on where it stopped.
pub(crate) struct Antichains {
    lineup: Lineup,
    tuples: RowSet<StateId>,
    subsets: RowSet<Chunk>,
    /// How many passes have begun.
    passes: usize,
    pass: Pass,
    /// For each column, the tuples that it leads to from the node being continued.
    moves: Vec<Vec<Tuple>>,
    /// The columns that have any `moves`, in descending order.
    columns: Vec<Class>,
    /// For each of `columns`, the states of the unwanted automaton that it leads to.
    unwanted_moves: Vec<Vec<StateId>>,
    /// For each tuple, the last `turn` in which it was met. This skips duplicates without clearing a set each time.
    met: Vec<u64>,
    /// The number of calls of `keeps_any` so far.
    turn: u64,
    accumulator: Accumulator,
    /// Work not yet reported to the budget.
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

        // An empty pass that counts as cut short makes `run` begin the first real one.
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

    /// The letters of the first witness, or `None` if there is no witness.
    pub fn run(&mut self, budget: &Budget) -> Result<Option<Vec<Letter>>> {
        loop {
            while self.pass.done < self.pass.nodes.len() {
                // The budget is asked only between nodes, so that an error leaves the search ready to be resumed.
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

    /// Starts again from the empty string, with the next bound on the length.
    fn begin_pass(&mut self) {
        // Every wanted automaton accepts a witness, so it is at least as long as the shortest string of each.
        let least = self.lineup.wanted.iter().map(|view| view.distances[0]).max().unwrap_or(0);
        let slack = SLACKS.get(self.passes).filter(|_| self.pass.steps < LONG_PASS);
        let reach = slack.map_or(ANY_LENGTH, |&slack| least.saturating_add(slack).min(ANY_LENGTH));
        self.pass = Pass { nodes: vec![Node { from: None, subset: 0, reach }], ..Pass::default() };
        self.pass.tuples_of.push_row([0]);
        self.passes += 1;
    }

    /// Adds the nodes whose strings are one letter longer than that of `source`. Stops at a witness, and returns its
    /// node.
    fn continue_from(&mut self, source: usize) -> Option<usize> {
        let Node { subset, reach, .. } = self.pass.nodes[source];
        let Some(reach) = (if reach == ANY_LENGTH { Some(reach) } else { reach.checked_sub(1) }) else {
            self.pass.was_cut = true;
            return None;
        };
        self.find_moves(source, reach);
        self.find_unwanted_moves(subset, reach);

        // The columns come off in ascending order, which keeps the nodes in the order of their strings.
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

    /// Fills `moves` and `columns` with the successors of the tuples of `node`. A successor is left out if its first
    /// state is more than `reach` letters from a final state.
    fn find_moves(&mut self, node: usize, reach: u32) {
        let Self { lineup, tuples, pass, moves, columns, steps, .. } = self;
        let Some((first, others)) = lineup.wanted.split_first_mut() else { return };
        let width = 1 + others.len();

        // `partial` and `extended` hold tuples end to end, `width` states each.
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
                    // A state that reaches no final state at all would be of no use to a longer pass either.
                    pass.was_cut |= distances[arc.target.index()] <= ANY_LENGTH;
                    continue;
                }
                let targets = &mut moves[arc.class];
                let was_empty = targets.is_empty();
                if width == 1 {
                    targets.push(arc.target);
                } else {
                    // Form the Cartesian product of the targets on this column, one automaton at a time. In the tuples
                    // of `partial`, the states before position `at` have moved and the rest have not.
                    //
                    // These other automata lose only the states that reach no final state at all. Pruning by `reach`
                    // merely saves work, and here it would have to set `was_cut`, but `targets` does not say whether it
                    // has left a state out.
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

    /// Fills `unwanted_moves` with the successors of `subset` on each of `columns`. A state more than `reach` letters
    /// from a final state cannot accept within this pass, and is left out.
    ///
    /// Leaving a state out need not set `was_cut`. A smaller subset accepts less, so it can only make more strings look
    /// like witnesses, and never hides one. Nor does it give a false witness, since no string of this pass is long
    /// enough to lead from that state to a final one.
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

    /// Turns the unwanted moves on `column` into a subset, and returns its number.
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

    /// Collects the tuples for a new node: those on `column` that no earlier string has reached with a subset contained
    /// in `subset`. Returns whether there are any, in which case the caller must add the node.
    fn keeps_any(&mut self, column: Class, subset: Subset) -> bool {
        let Self { subsets, pass, moves, met, turn, steps, lineup, .. } = self;
        let subsets = subsets.rows();
        let before = pass.tuples_of.items().len();
        let chunks = &subsets[subset];

        // The fingerprint folds the subset into 64 bits, with a fixed bit for each state. If one subset is contained in
        // another, so is its fingerprint, which settles most comparisons without reading the subsets.
        let fingerprint = chunks.iter().fold(0, |fingerprint, chunk| {
            fingerprint | u64::from(chunk.bits()).rotate_left(chunk.group().wrapping_mul(23))
        });
        *turn += 1;
        for tuple in moves[column].drain(..) {
            if met[tuple.index()] == *turn {
                continue;
            }
            met[tuple.index()] = *turn;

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

            // Keep the tuple unless a known subset is contained in this one. The known subsets that contain this one
            // can then rule out nothing that it does not, and are dropped.
            if !antichain.iter().any(|&other| is_part(other, (fingerprint, subset))) {
                antichain.retain(|&other| !is_part((fingerprint, subset), other));
                antichain.push((fingerprint, subset));
                pass.tuples_of.push(tuple);
            }
        }
        let keeps_any = pass.tuples_of.items().len() > before;
        if keeps_any {
            pass.tuples_of.end_row();
        }
        keeps_any
    }

    /// Whether the string of `node` is accepted by every wanted automaton and rejected by the unwanted one.
    fn is_witness(&self, node: usize) -> bool {
        let Lineup { wanted, unwanted, .. } = &self.lineup;
        let is_final = |&tuple: &Tuple| match &wanted[..] {
            [only] => only.is_final(tuple),
            _ => wanted.iter().zip(&self.tuples.rows()[tuple]).all(|(view, &state)| view.is_final(state)),
        };
        let mut unwanted_states =
            self.subsets.rows()[self.pass.nodes[node].subset].iter().flat_map(|chunk| chunk.states());
        self.pass.tuples_of[node as u32].iter().any(is_final) && !unwanted_states.any(|state| unwanted.is_final(state))
    }

    /// The string of `node`, with the first letter of each column.
    fn letters_to(&self, node: usize) -> Vec<Letter> {
        let steps = std::iter::successors(self.pass.nodes[node].from, |step| self.pass.nodes[step.0].from);
        let mut letters: Vec<Letter> = steps.map(|step| self.lineup.first_letters[step.1]).collect();
        letters.reverse();
        letters
    }
}

/// Whether the set `part` is contained in the set `whole`. The work is added to `steps`.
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
