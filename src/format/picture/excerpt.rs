//! Drawing a part of an automaton that is too large for one picture.

use super::drawing::{Drawing, Edge, Ink, Node, Shape};
use super::svg::MAX_NODES;
use crate::automaton::{Budget, KeySet, StateId};
use crate::error::Result;
use crate::language::Regular;
use crate::symbol::Word;

// These two constants trade detail against a readable picture, and are not tuned.

/// An edge names at most this many symbols, and counts the rest.
const SYMBOLS_ON_AN_EDGE: usize = 6;
/// Edges that are not needed to connect the picture are added only up to this many for each state.
const EDGES_PER_STATE: usize = 2;

impl Drawing {
    /// The drawing of the states on the path of `along`, or of the start, and of those nearest to them up to
    /// `most_states`. States have the numbers that the built-in `table` shows. A caption says what is left out.
    pub fn of_part(language: &Regular, most_states: usize, along: Option<&Word>, budget: &Budget) -> Result<Self> {
        let transitions = language.transitions(budget)?;
        let whole = Self::of_transitions(&transitions, Some(SYMBOLS_ON_AN_EDGE), budget)?;
        let edges_from = |state: usize| {
            whole.edges.partition_point(|edge| edge.from < state)
                ..whole.edges.partition_point(|edge| edge.from <= state)
        };

        // Follow the path. Its edges come first in `edges`, and `read` has the symbol on which each was first taken.
        let mut states = KeySet::from_iter([0]);
        let mut edges = KeySet::default();
        let mut state = 0;
        let mut ending = String::new();
        let mut read = Vec::new();
        for (at, symbol) in along.iter().flat_map(|word| &word.0).enumerate() {
            let letter = transitions.alphabet.letter_of(symbol);
            let target =
                transitions.arcs[state as StateId].iter().find(|arc| arc.0 == letter).map(|arc| arc.1 as usize);
            let Some(target) = target.filter(|_| states.len() + 1 < MAX_NODES) else {
                let why = if target.is_some() { "the picture is full" } else { "there is no arc" };
                ending = format!("\nthe path ends in state {state}: {why} for symbol {}, {symbol}", at + 1);
                break;
            };
            if let Some(edge) = edges_from(state).find(|&edge| whole.edges[edge].to == target) {
                let is_new = edges.insert(edge);
                if is_new {
                    read.push(symbol.to_string());
                }
            }
            states.insert(target);
            state = target;
        }

        // Add neighbours breadth first, each with the edge that reached it, so that the picture stays connected.
        let mut visited = 0;
        while let Some(&state) = states.get_index(visited) {
            for edge in edges_from(state) {
                if states.len() < most_states && states.insert(whole.edges[edge].to) {
                    edges.insert(edge);
                }
            }
            visited += 1;
        }

        // Add the other edges between the chosen states, as far as there is room.
        let within =
            states.iter().flat_map(|&state| edges_from(state)).filter(|&edge| states.contains(&whole.edges[edge].to));
        for edge in within {
            if edges.len() < EDGES_PER_STATE * states.len().max(most_states) {
                edges.insert(edge);
            }
        }

        let node = |&state: &usize| {
            let mark = if edges_from(state).all(|edge| edges.contains(&edge)) { "" } else { "…" };
            Node { label: format!("{state}{mark}"), shape: whole.nodes[state].shape }
        };
        let edge = |(rank, &edge): (usize, &usize)| {
            let edge = &whole.edges[edge];
            let position = |state: usize| states.get_index_of(&state).unwrap_or(0);
            let label = match read.get(rank) {
                Some(symbol) if edge.label.contains(',') => format!("{symbol}, …"),
                _ => edge.label.clone(),
            };
            let colour = if rank < read.len() { Ink::Blue } else { Ink::Black };
            Edge { from: position(edge.from), to: position(edge.to), label, colour }
        };
        let legend =
            if edges.len() < whole.edges.len() { "\n… marks a state whose other edges are left out" } else { "" };
        let caption = format!(
            "{} of {} states and {} of {} edges{legend}{ending}",
            states.len(),
            whole.nodes.len(),
            edges.len(),
            whole.edges.len()
        );
        Ok(Self {
            nodes: states.iter().map(node).chain([Node { label: caption, shape: Shape::Box }]).collect(),
            edges: edges.iter().enumerate().map(edge).collect(),
            start: Some(0),
        })
    }
}
