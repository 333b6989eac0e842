//! Parse trees, stored as flat sequences so that no depth of nesting can overflow the stack.

use std::fmt;

use smol_str::SmolStr;

use crate::symbol::Label;

/// An element of a flattened tree: the start of a nonterminal's subtree, a symbol, or the end of a subtree.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Piece {
    Open(SmolStr),
    Leaf(Label),
    Close,
}

/// A parse tree, as its pieces from left to right. Each `Open` has a matching `Close`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Tree(pub Vec<Piece>);

/// Writes the bracket notation of the Penn Treebank, in which a name may hold neither a bracket nor white space.
impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let token = |text: &str| text.replace('(', "-LRB-").replace(')', "-RRB-").replace(char::is_whitespace, "_");
        for (at, piece) in self.0.iter().enumerate() {
            match piece {
                Piece::Open(name) => write!(f, "{}({}", if at == 0 { "" } else { " " }, token(name))?,
                Piece::Leaf(symbol) => match symbol.as_char().filter(|c| c.is_whitespace() || c.is_control()) {
                    Some(invisible) => write!(f, " {}", invisible.escape_unicode())?,
                    None => write!(f, " {}", token(&symbol.text()))?,
                },
                Piece::Close => f.write_str(")")?,
            }
        }
        Ok(())
    }
}
