//! The first string that some automata accept and others reject, without determinising any (De Wulf et al. 2006).
//!
//! A string leads to *tuples*, each with one state of every wanted automaton, and to one *subset* of the states of the
//! unwanted ones. Strings are tried by length and then in order. If an earlier string has led to the same tuple with a
//! part of the subset, it does at least as well whatever follows, so the tuple is dropped. The subsets that remain for a
//! tuple are its *antichain*.

use crate::automaton::budget::Budget;
use crate::automaton::cost;
use crate::automaton::determinise::Nondeterministic;
use crate::automaton::determinise::state_set::{Accumulator, Chunk};
use crate::automaton::tables::rows::{RowSet, Rows};
use crate::automaton::types::graph::{Class, Graph, NO_CLASS, StateId, Transition};
use crate::error::Result;
use crate::id::Id;
use crate::symbol::Letter;

/// One of the automata.
pub(crate) struct Member<'a> {
    pub automaton: &'a Nondeterministic,
    /// Its own letter for each of the search's.
    pub letters: Vec<Letter>,
    pub is_wanted: bool,
}

/// An automaton whose ε-arcs are followed when a state is first needed.
struct View<'a> {
    graph: &'a Graph,
    /// Its class for each column.
    classes: Vec<Class>,
    closed: Vec<Option<Closed>>,
    closure: Accumulator,
}

#[derive(Clone)]
struct Closed {
    arcs: Box<[Transition]>,
    is_final: bool,
}

impl View<'_> {
    /// The arcs that read something, and whether the state is final.
    #[inline]
    fn state(&mut self, state: StateId, steps: &mut usize) -> (&[Transition], bool) {
        let arcs = &self.graph.arcs[state];
        if arcs.last().is_none_or(|arc| arc.class != NO_CLASS) {
            return (arcs, self.graph.finals[state.index()]);
        }
        let closed = self.closed[state.index()].get_or_insert_with(|| {
            *steps += self.closure.add_closure(self.graph, state, &mut Vec::new());
            let (mut arcs, mut is_final) = (Vec::new(), false);
            self.closure.drain(|chunk| {
                for member in chunk.states() {
                    arcs.extend(self.graph.split_arcs(member).0);
                    is_final |= self.graph.finals[member.index()];
                }
            });
            *steps += cost::SORT * arcs.len();
            arcs.sort_unstable();
            arcs.dedup();
            Closed { arcs: arcs.into(), is_final }
        });
        (&closed.arcs, closed.is_final)
    }

    #[inline]
    fn targets(&mut self, state: StateId, column: Column, steps: &mut usize) -> impl Iterator<Item = StateId> {
        let class = self.classes[column.index()];
        let (arcs, _) = self.state(state, steps);
        arcs[arcs.partition_point(|arc| arc.class < class)..]
            .iter()
            .take_while(move |arc| arc.class == class)
            .map(|arc| arc.target)
    }
}

/// Letters that all the automata treat alike. Columns are in the order of their first letters.
type Column = u32;
type Tuple = u32;
type Subset = u32;

/// A string that is worth continuing.
struct Node {
    /// The node before it, and its last column.
    from: Option<(usize, Column)>,
    subset: Subset,
}

/// It can be paused, by a limit on its budget, and run again.
pub(crate) struct Antichains<'a> {
    wanted: Vec<View<'a>>,
    /// Each with the number that its first state has in a subset.
    unwanted: Vec<(View<'a>, StateId)>,
    first_letters: Vec<Letter>,
    /// The columns of each class of the first wanted automaton.
    columns: Rows<Column, Class>,
    tuples: RowSet<StateId>,
    subsets: RowSet<Chunk>,
    /// For each tuple: subsets, each after a fingerprint in which a part has no further bits.
    antichains: Vec<Vec<(u64, Subset)>>,
    nodes: Vec<Node>,
    tuples_of: Rows<Tuple>,
    done: usize,
    accumulator: Accumulator,
    steps: usize,
}

impl<'a> Antichains<'a> {
    /// Some member is wanted. `order` has all letters of the search.
    pub fn new(members: &[Member<'a>], order: impl Iterator<Item = Letter>) -> Self {
        let (mut distinct, mut first_letters) = (RowSet::default(), Vec::new());
        for letter in order {
            let classes: Vec<Class> =
                members.iter().map(|member| member.automaton.class_of[member.letters[letter]]).collect();
            let can_be_read =
                members.iter().zip(&classes).all(|(member, &class)| !member.is_wanted || class != NO_CLASS);
            first_letters.extend((can_be_read && distinct.insert(&classes).1).then_some(letter));
        }
        let (mut wanted, mut unwanted, mut states) = (Vec::new(), Vec::new(), 0);
        for (at, member) in members.iter().enumerate() {
            let graph = &member.automaton.graph;
            let classes = distinct.rows().iter().map(|classes| classes[at]).collect();
            let view =
                View { graph, classes, closed: vec![None; graph.states()], closure: Accumulator::new(graph.states()) };
            if member.is_wanted {
                wanted.push(view);
            } else {
                unwanted.push((view, StateId::new(states)));
                states += graph.states();
            }
        }
        let classes = members.iter().find(|member| member.is_wanted).map_or(0, |member| member.automaton.classes);
        let columns = Rows::group(classes, wanted[0].classes.iter().copied().zip(0..));
        let (mut tuples, mut subsets, mut tuples_of) = (RowSet::default(), RowSet::default(), Rows::default());
        tuples_of.push_row([tuples.insert(&vec![0; wanted.len()]).0]);
        let starts: Vec<StateId> = unwanted.iter().map(|(_, first)| *first).collect();
        let nodes = vec![Node { from: None, subset: subsets.insert(&Chunk::set_of(&starts).collect::<Vec<_>>()).0 }];
        let (antichains, accumulator) = (Vec::new(), Accumulator::new(states));
        Self {
            wanted,
            unwanted,
            first_letters,
            columns,
            tuples,
            subsets,
            antichains,
            nodes,
            tuples_of,
            done: 0,
            accumulator,
            steps: 0,
        }
    }

    /// The letters of the string, if there is one.
    pub fn run(&mut self, budget: &Budget) -> Result<Option<Vec<Letter>>> {
        if self.done == 0 && self.is_witness(0) {
            return Ok(Some(Vec::new()));
        }
        while self.done < self.nodes.len() {
            budget.grow(self.nodes.len(), std::mem::take(&mut self.steps))?;
            let (source, moves) = (self.done, self.moves(self.done));
            self.done += 1;
            for alike in moves.chunk_by(|one, other| one.0 == other.0) {
                let column = alike[0].0;
                let subset = self.subset_after(self.nodes[source].subset, column);
                if self.keeps_any(alike.iter().map(|step| step.1), subset) {
                    self.nodes.push(Node { from: Some((source, column)), subset });
                    if self.is_witness(self.nodes.len() - 1) {
                        return Ok(Some(self.letters_to(self.nodes.len() - 1)));
                    }
                }
            }
        }
        Ok(None)
    }

    /// In order, and each once.
    fn moves(&mut self, node: usize) -> Vec<(Column, Tuple)> {
        let Self { wanted, columns, tuples, steps, .. } = self;
        let (mut moves, width) = (Vec::new(), wanted.len());
        let (first, others) = wanted.split_at_mut(1);
        // Tuples in a row, of which only the first states have moved so far.
        let (mut partial, mut extended): (Vec<StateId>, Vec<StateId>) = (Vec::new(), Vec::new());
        for &tuple in &self.tuples_of[node as u32] {
            let source = tuples.rows()[tuple].to_vec();
            for arc in first[0].state(source[0], steps).0 {
                for &column in &columns[arc.class] {
                    partial.clear();
                    partial.push(arc.target);
                    partial.extend(&source[1..]);
                    for (view, at) in others.iter_mut().zip(1..) {
                        extended.clear();
                        for target in view.targets(source[at], column, steps) {
                            let moved =
                                |(place, &state): (usize, &StateId)| if place % width == at { target } else { state };
                            extended.extend(partial.iter().enumerate().map(moved));
                        }
                        std::mem::swap(&mut partial, &mut extended);
                    }
                    moves.extend(partial.chunks(width).map(|target| (column, tuples.insert(target).0)));
                    *steps += width;
                }
            }
        }
        *steps += cost::ALLOCATE + cost::VISIT * moves.len();
        moves.sort_unstable();
        moves.dedup();
        moves
    }

    /// Calls `visit` with each state of `subset`, as its automaton numbers it.
    fn for_each_member(
        subset: &[Chunk],
        unwanted: &mut [(View, StateId)],
        mut visit: impl FnMut(&mut View, StateId, StateId),
    ) {
        let mut at = 0;
        for state in subset.iter().flat_map(|chunk| chunk.states()) {
            while unwanted.get(at + 1).is_some_and(|next| next.1 <= state) {
                at += 1;
            }
            let (view, first) = &mut unwanted[at];
            visit(view, *first, state - *first);
        }
    }

    fn subset_after(&mut self, subset: Subset, column: Column) -> Subset {
        let Self { subsets, unwanted, accumulator, steps, .. } = self;
        Self::for_each_member(&subsets.rows()[subset], unwanted, |view, first, state| {
            *steps += cost::COPY;
            view.targets(state, column, steps).for_each(|target| accumulator.add(Chunk::of(first + target)));
        });
        let mut chunks = smallvec::SmallVec::<[Chunk; 32]>::new();
        accumulator.drain(|chunk| chunks.push(chunk));
        *steps += cost::LOOKUP + chunks.len();
        subsets.insert(&chunks).0
    }

    /// Gives the next node those of `tuples` that no earlier string has reached with a part of `subset`.
    fn keeps_any(&mut self, tuples: impl Iterator<Item = Tuple>, subset: Subset) -> bool {
        let (subsets, before) = (self.subsets.rows(), self.tuples_of.items().len());
        let chunks = &subsets[subset];
        let print = chunks
            .iter()
            .fold(0, |print, chunk| print | u64::from(chunk.bits()).rotate_left(chunk.group().wrapping_mul(23)));
        self.antichains.resize(self.tuples.rows().count(), Vec::new());
        for tuple in tuples {
            let antichain = &mut self.antichains[tuple.index()];
            self.steps += cost::COPY + antichain.len();
            let is_earlier_part = |&(other_print, other): &(u64, Subset)| {
                other_print & !print == 0 && (other == subset || is_part(&subsets[other], chunks))
            };
            if !antichain.iter().any(is_earlier_part) {
                antichain
                    .retain(|&(other_print, other)| print & !other_print != 0 || !is_part(chunks, &subsets[other]));
                antichain.push((print, subset));
                self.tuples_of.push(tuple);
            }
        }
        let keeps_any = self.tuples_of.items().len() > before;
        if keeps_any {
            self.tuples_of.end_row();
        }
        keeps_any
    }

    fn is_witness(&mut self, node: usize) -> bool {
        let Self { wanted, unwanted, tuples, steps, .. } = self;
        let mut is_final = |&tuple: &Tuple| {
            wanted.iter_mut().zip(&tuples.rows()[tuple]).all(|(view, &state)| view.state(state, steps).1)
        };
        let mut is_witness = self.tuples_of[node as u32].iter().any(&mut is_final);
        if is_witness {
            let subset = &self.subsets.rows()[self.nodes[node].subset];
            Self::for_each_member(subset, unwanted, |view, _, state| is_witness &= !view.state(state, steps).1);
        }
        is_witness
    }

    fn letters_to(&self, node: usize) -> Vec<Letter> {
        let steps = std::iter::successors(self.nodes[node].from, |step| self.nodes[step.0].from);
        let mut letters: Vec<Letter> = steps.map(|step| self.first_letters[step.1.index()]).collect();
        letters.reverse();
        letters
    }
}

fn is_part(part: &[Chunk], whole: &[Chunk]) -> bool {
    let mut whole = whole.iter();
    let is_within = |chunk: &Chunk| {
        whole
            .find(|other| other.group() >= chunk.group())
            .is_some_and(|other| other.with(*chunk) == *other && other.group() == chunk.group())
    };
    part.iter().all(is_within)
}
