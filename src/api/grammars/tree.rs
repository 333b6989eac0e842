//! Parse trees.

use std::fmt;
use std::sync::Arc;

use crate::api::Symbol;
use crate::error::{Error, Result};
use crate::grammar;

/// A parse tree. It prints in the Penn Treebank's brackets.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Tree(pub(in crate::api) Arc<grammar::Tree>);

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
    /// The tree that has this walk. It must open one node, and end where it closes that.
    pub fn from_pieces<'a>(pieces: impl IntoIterator<Item = Piece<'a>>) -> Result<Self, Error> {
        let unbalanced = || Error::input("a tree must open one node, and end where it closes that");
        let mut walk = Vec::new();
        let mut depth = 0_usize;
        for piece in pieces {
            if depth == 0 && !(walk.is_empty() && matches!(piece, Piece::Open(_))) {
                return Err(unbalanced());
            }
            walk.push(match piece {
                Piece::Open(name) => {
                    depth += 1;
                    grammar::Piece::Open(name.into())
                }
                Piece::Leaf(symbol) => grammar::Piece::Leaf(symbol.0),
                Piece::Close => {
                    depth -= 1;
                    grammar::Piece::Close
                }
            });
        }
        if depth > 0 || walk.is_empty() { Err(unbalanced()) } else { Ok(Self(grammar::Tree(walk).into())) }
    }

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
