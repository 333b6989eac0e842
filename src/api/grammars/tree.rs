//! Parse trees.

use std::fmt;
use std::sync::Arc;

use crate::api::Symbol;
use crate::error::{Error, Result};
use crate::grammar;

/// A parse tree. It prints in the bracket notation of the Penn Treebank.
///
/// ```
/// let context = fsc::Context::new();
/// let grammar = fsc::Grammar::from_text("S -> a S b | c", &context)?;
/// let trees = grammar.parse(&"a c b".into(), 1, &context)?;
/// assert_eq!(trees[0].to_string(), "(S a (S c) b)");
/// # Ok::<(), fsc::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Tree(pub(in crate::api) Arc<grammar::Tree>);

/// One step of a depth-first, left-to-right walk through a [`Tree`].
///
/// ```
/// use fsc::{Piece, Tree};
///
/// let tree = Tree::from_pieces([Piece::Open("S"), Piece::Leaf("a".into()), Piece::Close])?;
/// assert_eq!(tree.to_string(), "(S a)");
/// assert_eq!(tree.pieces().next(), Some(Piece::Open("S")));
/// # Ok::<(), fsc::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Piece<'a> {
    /// The beginning of a node, with the name of its nonterminal.
    Open(&'a str),
    /// A leaf, which is a symbol of the sentence.
    Leaf(Symbol),
    /// The end of the innermost node that is still open.
    Close,
}

impl Tree {
    /// Builds a tree from the steps of a walk through it, such as [`Self::pieces`] gives.
    ///
    /// It is an error unless the pieces begin with a [`Piece::Open`] and end with the [`Piece::Close`] that matches it.
    pub fn from_pieces<'a>(pieces: impl IntoIterator<Item = Piece<'a>>) -> Result<Self, Error> {
        let unbalanced = || Error::input("the pieces of a tree must begin with an `Open`, and end with its `Close`");
        let mut walk = Vec::new();
        let mut depth = 0_usize;
        for piece in pieces {
            // The only piece that may stand outside all nodes is the first, which opens the root.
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

    /// The steps of a depth-first walk through the tree, from left to right.
    ///
    /// The walk is a flat sequence, so a tree of any depth can be processed without recursion.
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
