//! The edge-coloured production graph of a grammar in Chomsky normal form (Eğecioğlu 2009, section 5).

use crate::automaton::KeySet;
use crate::grammar::{Grammar, Item, Nonterminal};

/// Whether an edge leads to the left or the right symbol of a rule `A -> B C`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Colour {
    /// To `B`.
    Left,
    /// To `C`.
    Right,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Edge {
    pub from: Nonterminal,
    pub to: Nonterminal,
    pub colour: Colour,
}

impl Grammar {
    /// The grammar is self-embedding just if some cycle of these edges has both colours.
    pub fn production_graph(&self) -> KeySet<Edge> {
        let mut edges = KeySet::default();
        for rule in self.rules() {
            if let [Item::Nonterminal(left), Item::Nonterminal(right)] = rule.rhs[..] {
                edges.insert(Edge { from: rule.lhs, to: left, colour: Colour::Left });
                edges.insert(Edge { from: rule.lhs, to: right, colour: Colour::Right });
            }
        }
        edges
    }
}
