//! Parse trees.

use std::fmt;
use std::sync::Arc;

use super::Symbol;
use crate::grammar;

/// A parse tree. It prints in the Penn Treebank's brackets.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Tree(pub(super) Arc<grammar::Tree>);

/// A step of a walk through a tree.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Piece<'a> {
    /// A node of this nonterminal begins.
    Open(&'a str),
    /// A symbol of the sentence.
    Leaf(Symbol),
    /// The latest node that is open ends.
    Close,
}

impl Tree {
    /// From left to right. The walk is flat, so that no depth of a tree can overflow the stack.
    pub fn pieces(&self) -> impl ExactSizeIterator<Item = Piece<'_>> {
        self.0.0.iter().map(|piece| match piece {
            grammar::Piece::Open(name) => Piece::Open(name),
            grammar::Piece::Leaf(symbol) => Piece::Leaf(Symbol(symbol.clone())),
            grammar::Piece::Close => Piece::Close,
        })
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
