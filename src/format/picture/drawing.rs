//! Graphs to be drawn, and their text in Graphviz's DOT language.

use std::fmt::Write;

use crate::automaton::{Budget, Step, cost};
use crate::error::Result;
use crate::grammar::{Colour, Grammar, Piece, Tree};
use crate::id::Id;
use crate::language::{Regular, Transitions, Weighted};
use crate::sorting::Order;
use crate::symbol::{Label, Letter};
use std::sync::Arc;

/// A label is broken into lines of about this many bytes, so that an edge with many symbols does not stretch the
/// picture. The value is a matter of looks.
const LABEL_WIDTH: usize = 28;

/// A graph with labels, which has not been laid out yet.
#[derive(Clone)]
pub(crate) struct Drawing {
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
    /// The start state, at which an arrow from nowhere points. A graph with one is laid out from left to right, and any
    /// other from top to bottom.
    pub start: Option<usize>,
}

#[derive(Clone)]
pub(crate) struct Node {
    pub label: String,
    pub shape: Shape,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Shape {
    State,
    FinalState,
    Box,
    /// A node of a tree.
    Text,
}

/// An edge between two nodes, given by their positions in [`Drawing::nodes`].
#[derive(Clone)]
pub(crate) struct Edge {
    pub from: usize,
    pub to: usize,
    pub label: String,
    pub colour: Ink,
}

/// The colour of an edge.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Ink {
    Black,
    Blue,
    Red,
}

impl Ink {
    pub fn name(self) -> &'static str {
        match self {
            Self::Black => "black",
            Self::Blue => "blue",
            Self::Red => "red",
        }
    }
}

impl Node {
    fn state(label: String, is_final: bool) -> Self {
        Self { label, shape: if is_final { Shape::FinalState } else { Shape::State } }
    }
}

impl Edge {
    pub fn plain(from: usize, to: usize, label: String) -> Self {
        Self { from, to, label, colour: Ink::Black }
    }
}

impl Drawing {
    /// The drawing of a language's automaton. Parallel arcs become one edge, whose label names at most `most_symbols`
    /// and counts the rest.
    pub(in crate::format) fn of_language(
        language: &Regular,
        most_symbols: Option<usize>,
        budget: &Budget,
    ) -> Result<Self> {
        Self::of_transitions(&language.transitions(budget)?, most_symbols, budget)
    }

    /// Like [`Self::of_language`], from the table of arcs. The edges are sorted by their source.
    pub(in crate::format) fn of_transitions(
        transitions: &Transitions,
        most_symbols: Option<usize>,
        budget: &Budget,
    ) -> Result<Self> {
        let expressions = transitions.expressions(budget)?;
        let mut edges = Vec::new();
        for state in 0..transitions.finals.len() {
            for (target, letters) in transitions.bundles(state as u32) {
                let shown = letters.len().min(most_symbols.unwrap_or(usize::MAX));
                budget.spend(cost::SPELL * letters.len())?;
                let name = |&letter: &Letter| match transitions.alphabet.label(letter) {
                    label if !label.is_symbol() => expressions[letter].clone(),
                    label => symbol_name(label),
                };
                let more = (shown < letters.len()).then(|| format!("and {} more", letters.len() - shown));
                edges.push(Edge::plain(state, target as usize, wrap(letters[..shown].iter().map(name).chain(more))));
            }
        }
        let nodes =
            transitions.finals.iter().enumerate().map(|(state, &is_final)| Node::state(state.to_string(), is_final));
        Ok(Self { nodes: nodes.collect(), edges, start: Some(0) })
    }

    /// The drawing of a weighted automaton. A weight other than 1 is shown after a slash.
    pub(in crate::format) fn of_weighted(weighted: &Weighted, budget: &Budget) -> Result<Self> {
        let automaton = weighted.network().flatten(budget)?;
        let with_weight =
            |name: String, weight: f64| if weight == 0.0 { name } else { format!("{name}/{:.3}", weight.exp()) };
        let mut edges = Vec::new();
        for (state, arcs) in automaton.arcs.iter().enumerate() {
            let mut arcs = arcs.to_vec();
            arcs.order_by_key(|arc| arc.target);
            for run in arcs.chunk_by(|a, b| a.target == b.target) {
                let names = run.iter().map(|arc| match arc.step {
                    Some(Step::Read(letter)) => with_weight(symbol_name(weighted.alphabet().label(letter)), arc.weight),
                    _ => with_weight("ε".to_owned(), arc.weight),
                });
                edges.push(Edge::plain(state, run[0].target as usize, wrap(names)));
            }
        }
        let node = |(state, &weight): (usize, &f64)| match weight {
            f64::NEG_INFINITY => Node::state(state.to_string(), false),
            _ => Node::state(with_weight(state.to_string(), weight), true),
        };
        Ok(Self { nodes: automaton.finals.iter().enumerate().map(node).collect(), edges, start: Some(0) })
    }

    /// The production graph of the Chomsky normal form: left edges blue, right edges red.
    pub fn of_productions(grammar: &Grammar, budget: &Budget) -> Result<Self> {
        let cnf = grammar.cnf(budget)?;
        let edges = cnf.production_graph().into_iter().map(|edge| {
            let (label, colour) = if edge.colour == Colour::Left { ("l", Ink::Blue) } else { ("r", Ink::Red) };
            Edge { from: edge.from.index(), to: edge.to.index(), label: label.to_owned(), colour }
        });
        let nodes = cnf.names().iter().map(|name| Node { label: name.to_string(), shape: Shape::Box });
        Ok(Self { nodes: nodes.collect(), edges: edges.collect(), start: None })
    }

    /// The drawing of parse trees, side by side.
    pub(in crate::format) fn of_trees(trees: &[Arc<Tree>]) -> Self {
        let mut drawing = Self { nodes: Vec::new(), edges: Vec::new(), start: None };
        let mut open = Vec::new();
        for piece in trees.iter().flat_map(|tree| &tree.0) {
            let (name, node) = match piece {
                Piece::Open(name) => (name.to_string(), drawing.nodes.len()),
                Piece::Leaf(symbol) => (symbol.to_string(), drawing.nodes.len()),
                Piece::Close => {
                    open.pop();
                    continue;
                }
            };
            drawing.nodes.push(Node { label: wrap(std::iter::once(name)), shape: Shape::Text });
            drawing.edges.extend(open.last().map(|&parent| Edge::plain(parent, node, String::new())));
            if matches!(piece, Piece::Open(_)) {
                open.push(node);
            }
        }
        drawing
    }

    pub(in crate::format) fn is_tree(&self) -> bool {
        self.nodes.first().is_some_and(|node| node.shape == Shape::Text)
    }

    /// The text of this drawing in the DOT language.
    pub fn dot(&self) -> String {
        let mut text = String::from("digraph {\n  node [fontname=Helvetica, fontsize=12, height=0.4, width=0.4];\n");
        text += "  edge [fontname=Helvetica, fontsize=12, arrowsize=0.7];\n";
        if self.is_tree() {
            text += "  ordering=out;\n  ranksep=0.3;\n  edge [arrowhead=none];\n";
        }
        if let Some(start) = self.start {
            let _ = writeln!(text, "  rankdir=LR;\n  start [shape=point, style=invis, width=0];\n  start -> {start};");
        }
        for (number, node) in self.nodes.iter().enumerate() {
            let shape = match node.shape {
                Shape::State => "circle",
                Shape::FinalState => "doublecircle",
                Shape::Box => "box, style=rounded",
                Shape::Text => "plaintext, height=0.25",
            };
            let _ = writeln!(text, "  {number} [label=\"{}\", shape={shape}];", escape(&node.label));
        }
        for Edge { from, to, label, colour } in &self.edges {
            let colours = if *colour == Ink::Black {
                String::new()
            } else {
                format!(", color={0}, fontcolor={0}", colour.name())
            };
            let _ = writeln!(text, "  {from} -> {to} [label=\"{}\"{colours}];", escape(label));
        }
        text + "}\n"
    }
}

/// The text of a symbol on an edge. It is quoted where it could be taken for a wildcard or for several symbols.
fn symbol_name(label: &Label) -> String {
    match label.as_plain() {
        Some(text) if text == "." || text.contains(',') => label.literal(),
        _ => label.to_string(),
    }
}

/// Joins `names` with commas into lines of about [`LABEL_WIDTH`], and replaces control characters.
fn wrap(names: impl Iterator<Item = String>) -> String {
    let mut label = String::new();
    let mut line_start = 0;
    for name in names {
        if label.len() > line_start && label.len() - line_start + name.len() > LABEL_WIDTH {
            label += ",\n";
            line_start = label.len();
        } else if !label.is_empty() {
            label += ", ";
        }
        label += &name;
    }
    label.replace(|c: char| c.is_control() && c != '\n', "\u{fffd}")
}

/// Escapes `label` for DOT, in which both backslashes and HTML entities have a meaning.
fn escape(label: &str) -> String {
    label.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;").replace('\n', "\\n")
}
