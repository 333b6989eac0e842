//! Saving and restoring the values that refer to no other record: symbols, strings, trees and drawings.

use smol_str::SmolStr;

use super::records::{self, Symbol, Symbols};
use super::{damaged, ensure};
use crate::error::Result;
use crate::format::picture::drawing::{Drawing, Edge, Ink, Node, Shape};
use crate::grammar::{Piece, Tree};
use crate::symbol::{CharSet, Label, Word};

/// Converts both ways between an enum and its record, whose variants have no fields.
macro_rules! stored_as {
    ($live:ty, $record:ty, { $($variant:ident => $stored:ident),* $(,)? }) => {
        impl From<$live> for $record {
            fn from(live: $live) -> Self {
                match live { $(<$live>::$variant => Self::$stored),* }
            }
        }

        impl From<$record> for $live {
            fn from(record: $record) -> Self {
                match record { $(<$record>::$stored => Self::$variant),* }
            }
        }
    };
}
pub(super) use stored_as;

stored_as!(crate::approx::Side, records::Side, { Superset => Superset, Subset => Subset });
stored_as!(Shape, records::Shape, { State => State, FinalState => FinalState, Box => Box, Text => Text });
stored_as!(Ink, records::Ink, { Black => Black, Blue => Blue, Red => Red });

fn save_label(label: &Label) -> Symbol {
    if let Some(set) = label.chars().filter(|_| label.is_text()) {
        Symbol::Text { chars: set.ranges().collect() }
    } else if label.is_token_name() {
        Symbol::Token { token: label.text().into() }
    } else if let Some(text) = label.as_plain() {
        Symbol::Plain(text.into())
    } else if let Some(fields) = label.fields() {
        Symbol::Structured(fields.iter().map(|field| field.as_deref().map(String::from)).collect())
    } else {
        Symbol::Any
    }
}

fn restore_label(symbol: Symbol) -> Result<Label> {
    Ok(match symbol {
        Symbol::Any => Label::ANY,
        Symbol::Plain(text) => Label::plain(&text),
        Symbol::Token { token } => Label::token(&token),
        Symbol::Structured(fields) => Label::with_fields(fields.into_iter().map(|field| field.map(SmolStr::from))),
        Symbol::Text { chars } => {
            let ranges = chars.into_iter().filter(|(first, last)| first <= last);
            let set = CharSet::of_codes(ranges.map(|(first, last)| (first.into(), last.into())));
            Label::class(set).ok_or_else(|| damaged("a class without characters"))?
        }
    })
}

pub(super) fn save_labels(labels: &[Label]) -> Symbols {
    labels.iter().map(save_label).collect()
}

pub(super) fn restore_labels(symbols: Symbols) -> Result<Vec<Label>> {
    symbols.into_iter().map(restore_label).collect()
}

/// The string of `symbols`, none of which may be a wildcard or a class.
pub(super) fn restore_word(symbols: Symbols) -> Result<Word> {
    let labels = restore_labels(symbols)?;
    ensure(labels.iter().all(Label::is_symbol), "a string holds a pattern")?;
    Ok(Word(labels))
}

pub(super) fn save_tree(tree: &Tree) -> Vec<records::Piece> {
    let save = |piece: &Piece| match piece {
        Piece::Open(name) => records::Piece::Open(name.to_string()),
        Piece::Leaf(symbol) => records::Piece::Leaf(save_label(symbol)),
        Piece::Close => records::Piece::Close,
    };
    tree.0.iter().map(save).collect()
}

pub(super) fn restore_tree(pieces: Vec<records::Piece>) -> Result<Tree> {
    let depth_at_end = pieces.iter().try_fold(0_usize, |depth, piece| match piece {
        records::Piece::Open(_) => Some(depth + 1),
        records::Piece::Leaf(_) => (depth > 0).then_some(depth),
        records::Piece::Close => depth.checked_sub(1),
    });
    ensure(depth_at_end == Some(0), "a tree is not balanced")?;
    let restore = |piece| match piece {
        records::Piece::Open(name) => Ok(Piece::Open(name.into())),
        records::Piece::Leaf(symbol) => restore_label(symbol).map(Piece::Leaf),
        records::Piece::Close => Ok(Piece::Close),
    };
    pieces.into_iter().map(restore).collect::<Result<_>>().map(Tree)
}

pub(super) fn save_drawing(drawing: &Drawing) -> records::Drawing {
    let node = |node: &Node| records::Node { label: node.label.clone(), shape: node.shape.into() };
    let edge = |edge: &Edge| records::Edge {
        from: edge.from,
        to: edge.to,
        label: edge.label.clone(),
        colour: edge.colour.into(),
    };
    records::Drawing {
        nodes: drawing.nodes.iter().map(node).collect(),
        edges: drawing.edges.iter().map(edge).collect(),
        start: drawing.start,
    }
}

pub(super) fn restore_drawing(records::Drawing { nodes, edges, start }: records::Drawing) -> Result<Drawing> {
    let mut named = edges.iter().flat_map(|edge| [edge.from, edge.to]).chain(start);
    ensure(named.all(|node| node < nodes.len()), "an edge has no node")?;
    let node = |records::Node { label, shape }| Node { label, shape: shape.into() };
    let edge = |records::Edge { from, to, label, colour }| Edge { from, to, label, colour: colour.into() };
    Ok(Drawing { nodes: nodes.into_iter().map(node).collect(), edges: edges.into_iter().map(edge).collect(), start })
}
