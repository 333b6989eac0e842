//! Several automata side by side, without determinising any: some *wanted*, and some *unwanted*.
//!
//! A *column* is the letters that they all treat alike. The unwanted ones count as one automaton, their union.

use crate::automaton::budget::Budget;
use crate::automaton::cost;
use crate::automaton::determinise::Nondeterministic;
use crate::automaton::determinise::state_set::Accumulator;
use crate::automaton::tables::rows::{RowSet, Rows};
use crate::automaton::types::graph::{Class, Graph, NO_CLASS, NO_INPUT, StateId, Transition};
use crate::error::Result;
use crate::id::{Id, numbered};
use crate::symbol::Letter;

/// One of the automata.
pub(crate) struct Member<'a> {
    pub automaton: &'a Nondeterministic,
    /// Its own letter for each of the lineup's.
    pub letters: Vec<Letter>,
    pub is_wanted: bool,
}

/// An automaton whose classes are the columns, and whose ε-arcs are followed when a state is first needed.
pub(super) struct View {
    graph: Graph,
    pub distances: Vec<u32>,
    pub is_deterministic: bool,
    closed: Vec<Option<Box<[Transition]>>>,
    closure: Accumulator,
}

pub(crate) struct Lineup {
    pub(super) wanted: Vec<View>,
    pub(super) unwanted: View,
    /// That of each column. They are in the order that was asked for.
    pub(super) first_letters: Vec<Letter>,
}

/// The union of some automata, each with its class for each column.
fn union(members: &[(&Nondeterministic, Vec<Class>)], budget: &Budget) -> Result<Graph> {
    let mut union = Graph { arcs: Rows::default(), finals: Vec::new() };
    if members.len() != 1 {
        let starts = members.iter().scan(1, |next, member| Some(std::mem::replace(next, *next + member.0.states())));
        union.arcs.push_row(starts.map(|start| Transition { class: NO_INPUT, target: StateId::new(start) }));
        union.finals.push(false);
    }
    for (Nondeterministic { graph, classes, .. }, own) in members {
        let read = numbered::<Class, _>(own).filter(|(_, class)| **class != NO_CLASS);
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

    pub fn is_final(&self, state: StateId) -> bool {
        self.distances[state.index()] == 0
    }

    /// The arcs that read something, by column; and the distances of all states.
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

    /// Those that are at most `reach` letters from a final state.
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
    /// Some member is wanted. `order` has all letters.
    pub fn new(members: &[Member], order: impl Iterator<Item = Letter>, budget: &Budget) -> Result<Self> {
        let mut columns = RowSet::default();
        let mut first_letters = Vec::new();
        for letter in order {
            let classes: Vec<Class> =
                members.iter().map(|member| member.automaton.class_of[member.letters[letter]]).collect();
            let can_be_read =
                members.iter().zip(&classes).all(|(member, &class)| !member.is_wanted || class != NO_CLASS);
            if can_be_read && columns.insert(&classes).1 {
                first_letters.push(letter);
            }
        }
        let mut wanted = Vec::new();
        let mut unwanted = Vec::new();
        for (at, member) in members.iter().enumerate() {
            let own = (member.automaton, columns.rows().iter().map(|classes| classes[at]).collect());
            if member.is_wanted { wanted.push(View::new(union(&[own], budget)?)) } else { unwanted.push(own) }
        }
        Ok(Self { wanted, unwanted: View::new(union(&unwanted, budget)?), first_letters })
    }
}
