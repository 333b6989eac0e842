//! Parse trees.

use fsc::{Piece, Symbol};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::package::{self, Any, export};
use crate::symbols;
use crate::value::Value;

export!(; Tree);

/// A parse tree. `Tree(label, children)` makes one from a nonterminal's name and a list of trees and symbols.
///
/// `str(tree)` gives the bracket notation of the Penn Treebank.
#[pyclass(module = "fscalc", frozen, extends = Value)]
pub struct Tree(fsc::Tree);

enum Child {
    Tree(fsc::Tree),
    Leaf(Symbol),
}

impl Tree {
    fn of(tree: fsc::Tree) -> PyClassInitializer<Self> {
        PyClassInitializer::from(Value(fsc::Value::Tree(tree.clone()))).add_subclass(Self(tree))
    }

    pub fn object(py: Python, tree: fsc::Tree) -> PyResult<Py<Self>> {
        Py::new(py, Self::of(tree))
    }
}

/// Builds a tree from the steps of a walk through it.
fn joined<'a>(py: Python, pieces: impl IntoIterator<Item = Piece<'a>>) -> PyResult<fsc::Tree> {
    fsc::Tree::from_pieces(pieces).map_err(|failure| package::exception(py, &failure))
}

#[pymethods]
impl Tree {
    #[new]
    fn new(py: Python, label: &str, children: Vec<Any>) -> PyResult<PyClassInitializer<Self>> {
        let child = |given: &Any| match given.cast::<Self>() {
            Ok(tree) => Ok(Child::Tree(tree.get().0.clone())),
            Err(_) => symbols::symbol(given, false).map(Child::Leaf),
        };
        let children = children.iter().map(child).collect::<PyResult<Vec<_>>>()?;
        let mut pieces = vec![Piece::Open(label)];
        for child in &children {
            match child {
                Child::Tree(tree) => pieces.extend(tree.pieces()),
                Child::Leaf(symbol) => pieces.push(Piece::Leaf(symbol.clone())),
            }
        }
        pieces.push(Piece::Close);
        joined(py, pieces).map(Self::of)
    }

    /// Converts an `nltk.Tree` whose labels and leaves are `str`.
    ///
    /// A leaf `(word, tag)` of a chunk tree becomes a node `tag` above `word`.
    #[staticmethod]
    fn from_nltk<'py>(tree: &Any<'py>) -> PyResult<Any<'py>> {
        package::call(tree.py(), "nltk", "tree_of", (tree,))
    }

    /// Converts the tree to an `nltk.Tree`.
    fn to_nltk<'py>(&self, py: Python<'py>) -> PyResult<Any<'py>> {
        let class = py.import("nltk")?.getattr("Tree")?;
        // The nodes that have begun and not ended. A finished node or a leaf is appended to the innermost of them.
        let mut open: Vec<Any> = Vec::new();
        let mut root = py.None().into_bound(py);
        for piece in self.0.pieces() {
            let finished = match piece {
                Piece::Open(label) => {
                    open.push(class.call1((label, Vec::<Any>::new()))?);
                    continue;
                }
                Piece::Leaf(symbol) => Some(symbols::symbol_object(py, &symbol)?),
                Piece::Close => open.pop(),
            };
            match (open.last(), finished) {
                (Some(parent), Some(child)) => _ = parent.call_method1("append", (child,))?,
                (_, whole) => root = whole.unwrap_or(root),
            }
        }
        Ok(root)
    }

    /// The name of the nonterminal at the root.
    #[getter]
    fn label(&self) -> &str {
        if let Some(Piece::Open(label)) = self.0.pieces().next() { label } else { "" }
    }

    /// The subtrees and symbols directly below the root, as a tuple.
    #[getter]
    fn children<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let mut children = Vec::new();
        let mut subtree = Vec::new();
        let mut depth = 0;
        // The root's `Open` and `Close` are skipped, so a child is complete whenever the depth returns to 0.
        for piece in self.0.pieces().skip(1).take(self.0.pieces().len().saturating_sub(2)) {
            match &piece {
                Piece::Leaf(symbol) if depth == 0 => {
                    children.push(symbols::symbol_object(py, symbol)?);
                    continue;
                }
                Piece::Leaf(_) => {}
                Piece::Open(_) => depth += 1,
                Piece::Close => depth -= 1,
            }
            subtree.push(piece);
            if depth == 0 {
                children.push(Self::object(py, joined(py, subtree.drain(..))?)?.into_bound_py_any(py)?);
            }
        }
        PyTuple::new(py, children)
    }

    /// Returns the symbols at the leaves, from left to right, as a tuple.
    fn leaves<'py>(&self, py: Python<'py>) -> PyResult<Any<'py>> {
        let leaves =
            self.0.pieces().filter_map(|piece| if let Piece::Leaf(symbol) = piece { Some(symbol) } else { None });
        symbols::word_object(py, &leaves.collect(), false)
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }

    fn __eq__(&self, other: &Self) -> bool {
        self.0 == other.0
    }

    fn __hash__(&self) -> u64 {
        use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
        BuildHasherDefault::<DefaultHasher>::default().hash_one(&self.0)
    }
}
