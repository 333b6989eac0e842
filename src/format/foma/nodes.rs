//! The regular expressions of a script, as one list of nodes. A node refers only to earlier ones.

use std::ops::Range;
use std::rc::Rc;

use super::tokens::Arrow;
use crate::error::{Error, Place, Result, Source};
use crate::symbol::{Label, Word};
use crate::transducer::{Tape, Transducer};

/// A position in [`Nodes`].
pub(super) type Node = usize;

/// The operation of a node, with its operands.
pub(super) enum Kind {
    Word(Word),
    AnySymbol,
    /// A net that was read from a file, and needs no computing.
    Ready(Transducer),
    Union(Vec<Node>),
    Concatenation(Vec<Node>),
    /// The operand, and the least and the most number of repetitions.
    Repeat(Node, usize, Option<usize>),
    /// The language on one side of a transducer: `.u` or `.l`.
    Side(Node, Tape),
    Unary(Unary, Node),
    Binary(Binary, Node, Node),
    /// The operand, a symbol in it, and the symbol that takes its place, or `None` for ε.
    Rename(Node, Label, Option<Label>),
    /// `x => l _ r`: the centre, and the left and right side of each context.
    Restriction(Node, Vec<[Node; 2]>),
    /// Replace rules that apply in parallel. In a script, `,,` separates the sets.
    Replace(Vec<Rules>),
}

#[derive(Clone, Copy)]
pub(super) enum Unary {
    Complement,
    /// `\x`: any single symbol that is not in the operand.
    OtherSymbol,
    Contains,
    ContainsOnce,
    ContainsAtMostOnce,
    Reverse,
    Inverse,
    /// `_allfinal(x)`: all prefixes of the operand's strings.
    Prefixes,
    /// `sigma net`: the single symbols that the operand uses.
    Symbols,
    /// `_isidentity(x)`. Like the next test, it gives ε if it holds, and the empty language if not.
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
    /// `x < y`: the strings in which no `y` comes before an `x`.
    Precedes,
    /// `x / y`: the strings of `x`, with strings of `y` inserted anywhere.
    Ignore,
    /// `x ./. y`: like `Ignore`, but with nothing inserted at either end.
    IgnoreInside,
    LeftQuotient,
    RightQuotient,
    InterleavedQuotient,
    /// `substitute defined`: the first operand, with the second in the place of the symbol that this node holds.
    Insert(Node),
}

/// Replace rules that share their contexts.
pub(super) struct Rules {
    pub rules: Vec<Rule>,
    pub contexts: Vec<[Node; 2]>,
    /// The tapes on which the left and the right side of each context are matched.
    pub tapes: [Tape; 2],
}

/// One replace rule, such as `a -> b`.
pub(super) struct Rule {
    pub left: Node,
    pub arrow: Arrow,
    pub right: Right,
    /// Whether the left side stands in `[.` and `.]`, so that its empty string matches only once at each place.
    pub is_dotted: bool,
}

/// What stands after the arrow of a replace rule.
pub(super) enum Right {
    /// Nothing does, since the left side is a transducer that gives the replacements.
    Nothing,
    Language(Node),
    /// `x -> l ... r`: the match is kept, and these two are put before and after it.
    Marks(Node, Node),
}

/// A node, and its place in a script for messages.
struct Entry {
    kind: Kind,
    source: Rc<Source>,
    span: Range<usize>,
    /// Whether the node is a definition or an argument. It may then be used again, so its net is worth keeping.
    is_shared: bool,
}

/// The nodes of a script, and of all files that it reads.
#[derive(Default)]
pub(super) struct Nodes(Vec<Entry>);

impl Nodes {
    /// Adds a node. `text` is the slice of `source` at which an error in it will point.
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

    /// Marks `node` as one that may be used again, and returns it.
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
