//! The regular expressions of a script, as one list of nodes. A node refers only to earlier ones.

use std::ops::Range;
use std::rc::Rc;

use super::tokens::Arrow;
use crate::error::{Error, Place, Result, Source};
use crate::symbol::{Label, Word};
use crate::transducer::{Tape, Transducer};

/// A position in [`Nodes`].
pub(super) type Node = usize;

pub(super) enum Kind {
    Word(Word),
    AnySymbol,
    /// The content of a file.
    Ready(Transducer),
    Union(Vec<Node>),
    Concatenation(Vec<Node>),
    Repeat(Node, usize, Option<usize>),
    Side(Node, Tape),
    Unary(Unary, Node),
    Binary(Binary, Node, Node),
    /// The old symbol, and the new one or ε.
    Rename(Node, Label, Option<Label>),
    Restriction(Node, Vec<[Node; 2]>),
    Replace(Vec<Rules>),
}

#[derive(Clone, Copy)]
pub(super) enum Unary {
    Complement,
    OtherSymbol,
    Contains,
    ContainsOnce,
    ContainsAtMostOnce,
    Reverse,
    Inverse,
    Prefixes,
    Symbols,
    IsIdentity,
    IsFunction,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Binary {
    Compose,
    LenientCompose,
    Cross,
    Intersect,
    Minus,
    PriorityUnion(Tape),
    Shuffle,
    Precedes,
    Ignore,
    IgnoreInside,
    LeftQuotient,
    RightQuotient,
    InterleavedQuotient,
    /// `` substitute defined ``: the first with the second in the place of a symbol.
    Insert(Node),
}

/// Rules that share their contexts.
pub(super) struct Rules {
    pub rules: Vec<Rule>,
    pub contexts: Vec<[Node; 2]>,
    pub tapes: [Tape; 2],
}

pub(super) struct Rule {
    pub left: Node,
    pub arrow: Arrow,
    pub right: Right,
    /// Whether the left side stands in `[.` and `.]`.
    pub is_dotted: bool,
}

pub(super) enum Right {
    /// The left side is a transducer.
    Nothing,
    Language(Node),
    Marks(Node, Node),
}

struct Entry {
    kind: Kind,
    source: Rc<Source>,
    span: Range<usize>,
    /// Whether it has a name, and so may be wanted again.
    is_shared: bool,
}

#[derive(Default)]
pub(super) struct Nodes(Vec<Entry>);

impl Nodes {
    /// `text` is a slice of `source`.
    pub fn add(&mut self, kind: Kind, source: &Rc<Source>, text: &str) -> Node {
        self.0.push(Entry { kind, source: source.clone(), span: source.span_of(text), is_shared: false });
        self.0.len() - 1
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    pub fn kind(&self, node: Node) -> &Kind {
        &self.0[node].kind
    }

    pub fn share(&mut self, node: Node) -> Node {
        self.0[node].is_shared = true;
        node
    }

    pub fn is_shared(&self, node: Node) -> bool {
        self.0[node].is_shared
    }

    pub fn place(&self, node: Node) -> Place {
        self.0[node].source.place(self.0[node].span.clone())
    }
}

/// The names by which foma knows ε, a symbol that is copied, and a symbol that is not.
pub(super) const EPSILON_NAME: &str = "@_EPSILON_SYMBOL_@";
const IDENTITY_NAME: &str = "@_IDENTITY_SYMBOL_@";
const UNKNOWN_NAME: &str = "@_UNKNOWN_SYMBOL_@";

/// Gives what a name in an expression stands for, if it is not defined.
pub(super) fn atom(text: &str) -> Result<Kind> {
    match text {
        EPSILON_NAME => Ok(Kind::Word(Word::default())),
        IDENTITY_NAME => Ok(Kind::AnySymbol),
        _ => Ok(Kind::Word(Word(vec![symbol(text)?]))),
    }
}

/// Gives the one symbol of that name. It is an error if foma means something else by it.
pub(super) fn symbol(text: &str) -> Result<Label> {
    if [EPSILON_NAME, IDENTITY_NAME, UNKNOWN_NAME].contains(&text) {
        return Err(Error::input(format!("`{text}` is a name that foma reserves, and cannot stand for a symbol here"))
            .hint("write `0` for ε, `?` for any symbol, and `?:?` for any pair of symbols"));
    }
    if crate::format::automata::att::symbols::is_flag(text) {
        return Err(Error::input(format!("`{text}` is a flag diacritic, and those are not read"))
            .hint("let foma `eliminate flags` and `write att`, and read that file"));
    }
    Ok(Label::plain(text))
}
