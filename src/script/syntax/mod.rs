//! The syntax tree of scripts, and in the submodules the parser that builds it.
//!
//! A run of operators of one precedence is a flat list, so only brackets make the tree deep.

pub(super) mod arithmetic;
pub(super) mod bare_fields;
mod errors;
mod functions;
pub(super) mod parse;
mod rules;
pub(crate) mod scan;

use std::ops::Range;
use std::sync::Arc;

use smol_str::SmolStr;

use crate::script::{Registers, Script, Value};
use crate::symbol::Field;
use crate::transducer::{Choice, Tape};

/// A range of bytes in the text of a script.
pub(crate) type Span = Range<usize>;

pub(crate) struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

/// The kinds of statement. `Assign` has an operator for `+=` and its like, and `AssignItem` has the indices of
/// `x[i][j] = e` too. `Try` names the register that gets the error's message, and `Show` is a bare expression.
pub(crate) enum StatementKind {
    Assign { name: SmolStr, operator: Option<Operator>, value: Expr },
    AssignItem { name: SmolStr, path: Vec<Subscript>, operator: Option<Operator>, value: Expr },
    Print(Vec<Expr>),
    Assert { condition: Expr, message: Option<Expr> },
    Define(Arc<Function>),
    For { names: Vec<SmolStr>, list: Expr, body: Vec<Statement> },
    While { condition: Expr, body: Vec<Statement> },
    Profile(Vec<Statement>),
    If { branches: Vec<(Expr, Vec<Statement>)>, otherwise: Vec<Statement> },
    Try { body: Vec<Statement>, message: Option<SmolStr>, handler: Vec<Statement> },
    Return(Expr),
    Use(String),
    Help(Option<String>),
    Registers,
    Show(Expr),
}

/// A function that a `def` defines.
#[derive(Clone)]
pub(crate) struct Function {
    /// The function's name. An anonymous function is called by its text.
    pub(crate) name: SmolStr,
    /// For an anonymous function, the values that the registers which it names had when it was made. It is `None` for a
    /// function with a name, which reads the registers of the top level when it is called.
    pub(crate) captured: Option<Captured>,
    /// The name of each parameter, and its default if it has one.
    pub(crate) parameters: Arc<[(SmolStr, Option<Expr>)]>,
    pub(crate) body: Arc<[Statement]>,
    /// The script in which the `def` stands, to which all its spans refer.
    pub(crate) script: Arc<Script>,
    pub(crate) span: Span,
}

/// The registers that an anonymous function keeps.
#[derive(Clone, Default)]
pub(crate) struct Captured {
    pub registers: Registers,
    /// How deeply values are nested within the function, as for a list of those registers.
    pub depth: usize,
}

impl Function {
    /// This anonymous function with `registers` as the ones that it keeps.
    pub fn capturing(&self, registers: Registers) -> Self {
        let depth = registers.values().map(|value| 1 + value.depth()).max().unwrap_or(0);
        Self { captured: Some(Captured { registers, depth }), ..self.clone() }
    }
    /// The text of the whole `def`.
    pub fn source(&self) -> &str {
        &self.script.source.text[self.span.clone()]
    }
}

/// An expression, and where it stands in its script.
pub(crate) struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

pub(crate) enum ExprKind {
    Constant(Value),
    Register(SmolStr),
    /// A structured symbol with at least one computed field, such as `<$x,1>`.
    Structured(Vec<FieldExpr>),
    /// `grammar { … }`, with the span of what stands between the braces.
    Grammar(Span),
    /// A pattern of characters, with the span of what stands between the backticks.
    Pattern(Span),
    List(Vec<Expr>),
    /// A map, as its keys and values.
    Map(Vec<(Expr, Expr)>),
    /// An anonymous function, `def(x) = e`, with the names other than its parameters that occur in it.
    Lambda(Function, Vec<SmolStr>),
    Call {
        name: SmolStr,
        arguments: Vec<Argument>,
    },
    /// A value and the subscripts that follow it, as in `x[0][2:]`.
    Index(Box<Expr>, Vec<Subscript>),
    /// Operators that mean one thing for numbers and another for languages, with both readings. The value of the
    /// `first` operand picks one. `Negated`, `Factor`, `Sequence` and `Chain` occur only within `of_languages`.
    Operation {
        first: Arc<Expr>,
        of_languages: Box<Expr>,
        of_numbers: arithmetic::Formula,
    },
    /// An operand after one or more minus signs.
    Negated {
        times: usize,
        operand: Box<Expr>,
    },
    /// An operand with its prefix and postfix operators, as in `~x*`.
    Factor {
        prefixes: Vec<Prefix>,
        base: Arc<Expr>,
        postfixes: Vec<Postfix>,
    },
    /// A concatenation, `x y`.
    Sequence(Vec<Expr>),
    /// A run of `&` and `-`, which is evaluated from left to right.
    Chain(Box<Expr>, Vec<(Operator, Expr)>),
    Union(Vec<Expr>),
    /// A restriction to contexts, `x => l _ r`.
    Restriction(Box<Expr>, Vec<Context>),
    /// Replace rules that apply in parallel. `,,` separates the sets.
    Replace(Vec<ParallelRules>),
    /// A comma between two replace rules in a list, which could separate either items or rules. It is an error.
    CommaInDoubt,
    Compose(Vec<Expr>),
    Compare(Box<Expr>, Comparator, Box<Expr>),
    /// An operand after one or more `not`.
    Not {
        times: usize,
        operand: Box<Expr>,
    },
    And(Vec<Expr>),
    Or(Vec<Expr>),
}

/// What stands between the square brackets after a list, a string or a map.
pub(crate) enum Subscript {
    /// `[i]`: a position or a key.
    Item(Expr),
    /// `[from:to]`, in which either bound may be missing.
    Slice { from: Option<Expr>, to: Option<Expr> },
}

/// A field of a structured symbol: written out, or computed after a `$`.
pub(crate) enum FieldExpr {
    Fixed(Field),
    Computed(Expr),
}

/// An argument of a call, with its name if it is written as `name=value`.
pub(crate) struct Argument {
    pub name: Option<SmolStr>,
    pub value: Expr,
    pub span: Span,
}

/// Replace rules that share their contexts.
pub(crate) struct ParallelRules {
    pub rules: Vec<ReplaceRule>,
    pub contexts: Vec<Context>,
    /// The tapes on which the left side and the right side of a context are read.
    pub tapes: [Tape; 2],
}

/// One replace rule, such as `x -> y`, without its contexts.
pub(crate) struct ReplaceRule {
    /// The language to the left of the arrow.
    pub matches: Expr,
    /// Whether the arrow stands in round brackets, so that a match may also stay.
    pub is_optional: bool,
    pub choice: Choice,
    pub written: Written,
}

/// What a replace rule writes for a match.
pub(crate) enum Written {
    /// A string of this language, in the place of the match.
    Instead(Expr),
    /// The match itself between two marks, as in `x -> '[' ... ']'`.
    Around { before: Option<Expr>, after: Option<Expr> },
}

/// A context, `left _ right`.
pub(crate) struct Context {
    pub left: Side,
    pub right: Side,
}

/// One side of a context's `_`: a union of concatenations. With no alternatives, anything may stand there.
#[derive(Default)]
pub(crate) struct Side {
    pub alternatives: Vec<Vec<Piece>>,
}

/// One operand of a concatenation within a context.
pub(crate) enum Piece {
    Plain(Expr),
    /// `.#.`, the edge of the string.
    Edge(Span),
    /// A group in round brackets with `.#.` within it.
    WithEdge(Side, Span),
}

/// A prefix operator: `~` or `$`.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Prefix {
    Complement,
    Containment,
}

/// What can follow an operand. `Slash` and `Percent` have a meaning only between numbers.
pub(crate) enum Postfix {
    Star,
    Plus,
    Question,
    Slash,
    Percent,
    /// `:y`, the cross product with the outputs y.
    Pair(Expr),
    /// `^n`.
    Power(Expr),
    /// `^{least,most}`, in which either bound may be missing.
    Between(Option<Expr>, Option<Expr>),
    /// An index after another postfix operator. It is an error, since the result of that operator is never a list.
    Index,
}

/// The operator of a chain, or of an assignment such as `&=`.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Operator {
    Intersection,
    Difference,
    Union,
    /// The operator of `+=`. It never occurs in a chain.
    Addition,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Comparator {
    Equal,
    Unequal,
    AtMost,
    AtLeast,
    Less,
    Greater,
    In,
}
