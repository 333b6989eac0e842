//! Several automata side by side, prepared for a search without determinising any. The string sought must be accepted
//! by all *wanted* automata, and by none of the *unwanted* ones.
//!
//! A *column* is a set of letters that all the automata treat alike. The unwanted ones count as one automaton, their
//! union.

use crate::automaton::budget::Budget;
use crate::automaton::cost;
use crate::automaton::determinise::Nondeterministic;
use crate::automaton::determinise::state_set::Accumulator;
use crate::automaton::tables::rows::{RowSet, Rows};
use crate::automaton::types::graph::{Class, Graph, NO_CLASS, NO_INPUT, StateId, Transition};
use crate::error::Result;
use crate::id::{Id, numbered};
use crate::symbol::Letter;

/// One of the automata of a [`Lineup`].
pub(crate) struct Member<'a> {
    pub automaton: &'a Nondeterministic,
    /// For each letter of the lineup, the corresponding letter of `automaton`.
    pub letters: Vec<Letter>,
    pub is_wanted: bool,
}

/// An automaton whose classes are the columns, and whose ε-arcs are followed when a state is first needed.
pub(super) struct View {
    graph: Graph,
    /// The fewest letters that lead from each state to a final one, or `u32::MAX` if none do.
    pub distances: Vec<u32>,
    pub is_deterministic: bool,
    /// For each state with ε-arcs that has been needed, the real arcs of its ε-closure.
    closed: Vec<Option<Box<[Transition]>>>,
    closure: Accumulator,
}

/// The wanted automata and the union of the unwanted ones, all over the same columns.
pub(crate) struct Lineup {
    pub(super) wanted: Vec<View>,
    pub(super) unwanted: View,
    /// The first letter of each column, in the order given to [`Lineup::new`]. Columns are numbered in that order too.
    pub(super) first_letters: Vec<Letter>,
}

/// The union of some automata, with columns on its arcs. Each automaton comes with its class for each column.
fn union(members: &[(&Nondeterministic, Vec<Class>)], budget: &Budget) -> Result<Graph> {
    let mut union = Graph { arcs: Rows::default(), finals: Vec::new() };

    // A new start state has an ε-arc to the start of each member. A single member needs none, and so stays
    // deterministic if it was.
    if members.len() != 1 {
        let starts = members.iter().scan(1, |next, member| Some(std::mem::replace(next, *next + member.0.states())));
        union.arcs.push_row(starts.map(|start| Transition { class: NO_INPUT, target: StateId::new(start) }));
        union.finals.push(false);
    }
    for (Nondeterministic { graph, classes, .. }, class_of_column) in members {
        let read = numbered::<Class, _>(class_of_column).filter(|(_, class)| **class != NO_CLASS);
        let columns = Rows::group(*classes, read.map(|(column, &class)| (class, column)));
        let first = StateId::new(union.states());
        for arcs in graph.arcs.iter() {
            let before = union.arcs.items().len();
            for arc in arcs {
                let columns = if arc.class == NO_INPUT { &[NO_INPUT] } else { &columns[arc.class] };
                for &class in columns {
                    union.arcs.push(Transition { class, target: first + arc.target });
                }
            }
            union.arcs.end_row();
            budget.spend(union.arcs.items().len() - before)?;
        }
        union.finals.extend(&graph.finals);
    }
    Ok(Graph { arcs: union.arcs.into_sets(), finals: union.finals })
}

impl View {
    fn new(graph: Graph) -> Self {
        Self {
            distances: graph.distances(),
            is_deterministic: graph.is_deterministic(),
            closed: vec![None; graph.states()],
            closure: Accumulator::new(graph.states()),
            graph,
        }
    }

    pub fn states(&self) -> usize {
        self.graph.states()
    }

    /// Whether the ε-closure of `state` has a final state.
    pub fn is_final(&self, state: StateId) -> bool {
        self.distances[state.index()] == 0
    }

    /// The real arcs of the ε-closure of `state`, sorted by column. `distances` is returned with them, because the
    /// caller cannot borrow it while it holds the arcs.
    #[inline]
    pub fn arcs(&mut self, state: StateId, steps: &mut usize) -> (&[Transition], &[u32]) {
        let Self { graph, distances, closed, closure, .. } = self;
        if graph.arcs[state].last().is_none_or(|arc| arc.class != NO_INPUT) {
            return (&graph.arcs[state], distances);
        }
        let closed = closed[state.index()].get_or_insert_with(|| {
            *steps += closure.add_closure(graph, state, &mut Vec::new());
            let mut arcs = Vec::new();
            closure.drain(|chunk| arcs.extend(chunk.states().flat_map(|member| graph.split_arcs(member).0)));
            *steps += cost::SORT * arcs.len();
            arcs.sort_unstable();
            arcs.dedup();
            arcs.into()
        });
        (closed, distances)
    }

    /// The states that `state` leads to on `column` and that are at most `reach` letters from a final state.
    #[inline]
    pub fn targets(
        &mut self,
        state: StateId,
        column: Class,
        reach: u32,
        steps: &mut usize,
    ) -> impl Iterator<Item = StateId> {
        let (arcs, distances) = self.arcs(state, steps);
        let alike =
            arcs[arcs.partition_point(|arc| arc.class < column)..].iter().take_while(move |arc| arc.class == column);
        alike.map(|arc| arc.target).filter(move |target| distances[target.index()] <= reach)
    }
}

impl Lineup {
    /// Lines up `members`, at least one of which must be wanted. `order` lists all letters, in the order in which
    /// strings are to be compared.
    pub fn new(members: &[Member], order: impl Iterator<Item = Letter>, budget: &Budget) -> Result<Self> {
        let mut columns = RowSet::default();
        let mut first_letters = Vec::new();
        for letter in order {
            let classes: Vec<Class> =
                members.iter().map(|member| member.automaton.class_of[member.letters[letter]]).collect();

            // A letter that some wanted automaton never reads is in no string that is sought, and gets no column.
            let can_be_read =
                members.iter().zip(&classes).all(|(member, &class)| !member.is_wanted || class != NO_CLASS);
            if can_be_read && columns.insert(&classes).1 {
                first_letters.push(letter);
            }
        }

        let mut wanted = Vec::new();
        let mut unwanted = Vec::new();
        for (at, member) in members.iter().enumerate() {
            let with_classes = (member.automaton, columns.rows().iter().map(|classes| classes[at]).collect());
            if member.is_wanted {
                wanted.push(View::new(union(&[with_classes], budget)?))
            } else {
                unwanted.push(with_classes)
            }
        }
        Ok(Self { wanted, unwanted: View::new(union(&unwanted, budget)?), first_letters })
    }
}
