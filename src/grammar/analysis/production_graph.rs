//! The edge-coloured production graph of a grammar in Chomsky normal form (Eğecioğlu 2009, section 5).

use crate::automaton::KeySet;
use crate::grammar::{Grammar, Item, Nonterminal};

/// Whether an edge of a production graph leads to the left or the right symbol of a rule `A -> B C`.
///
/// ```
/// use fsc::{Colour, CycleOptions, Method};
///
/// let method = Method::break_cycles_with(&CycleOptions::new().all_edges(Colour::Right));
/// assert!(method.to_string().contains(r#"edges="right""#));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Colour {
    /// The edge leads from `A` to `B`.
    Left,
    /// The edge leads from `A` to `C`.
    Right,
}

/// An edge from the left-hand side of a rule to one of the two nonterminals on its right-hand side.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Edge {
    pub from: Nonterminal,
    pub to: Nonterminal,
    pub colour: Colour,
}

impl Grammar {
    /// The edges of the production graph of a grammar in Chomsky normal form. The grammar is self-embedding exactly if
    /// some cycle has edges of both colours.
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
