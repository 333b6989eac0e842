//! The syntax tree. Runs of one operator are flat lists, so only brackets make it deep.

pub(super) mod arithmetic;
pub(super) mod bare_fields;
mod errors;
pub(super) mod parse;
mod rules;
pub(crate) mod scan;

use std::ops::Range;
use std::sync::Arc;

use smol_str::SmolStr;

use crate::script::{Script, Value};
use crate::symbol::Field;
use crate::transducer::{Choice, Tape};

/// Bytes of the script.
pub(crate) type Span = Range<usize>;

pub(crate) struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

pub(crate) enum StatementKind {
    Assign { name: SmolStr, operator: Option<Operator>, value: Expr },
    Print(Vec<Expr>),
    Assert { condition: Expr, message: Option<Expr> },
    Define(Arc<Function>),
    For { names: Vec<SmolStr>, list: Expr, body: Vec<Statement> },
    While { condition: Expr, body: Vec<Statement> },
    Profile(Vec<Statement>),
    If { branches: Vec<(Expr, Vec<Statement>)>, otherwise: Vec<Statement> },
    Return(Expr),
    Use(String),
    Help(Option<String>),
    Registers,
    Show(Expr),
}

pub(crate) struct Function {
    pub(crate) name: SmolStr,
    /// Each with its default.
    pub(crate) parameters: Vec<(SmolStr, Option<Expr>)>,
    pub(crate) body: Vec<Statement>,
    pub(crate) script: Arc<Script>,
    pub(crate) span: Span,
}

impl Function {
    pub fn source(&self) -> &str {
        &self.script.source.text[self.span.clone()]
    }
}

pub(crate) struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

pub(crate) enum ExprKind {
    Constant(Value),
    Register(SmolStr),
    /// A structured symbol with a computed field.
    Structured(Vec<FieldExpr>),
    /// The body of `grammar { … }`.
    Grammar(Span),
    /// What stands between backticks.
    Pattern(Span),
    List(Vec<Expr>),
    Call {
        name: SmolStr,
        arguments: Vec<Argument>,
    },
    Index(Box<Expr>, Vec<Expr>),
    /// Operators whose meaning depends on whether the first operand is a number. Only here stand the next four kinds.
    Operation {
        first: Arc<Expr>,
        of_languages: Box<Expr>,
        of_numbers: arithmetic::Formula,
    },
    Negated {
        times: usize,
        operand: Box<Expr>,
    },
    Factor {
        prefixes: Vec<Prefix>,
        base: Arc<Expr>,
        postfixes: Vec<Postfix>,
    },
    Sequence(Vec<Expr>),
    Chain(Box<Expr>, Vec<(Operator, Expr)>),
    Union(Vec<Expr>),
    Restriction(Box<Expr>, Vec<Context>),
    Replace(Vec<ParallelRules>),
    /// In a list, a comma between two replace rules.
    CommaInDoubt,
    Compose(Vec<Expr>),
    Compare(Box<Expr>, Comparator, Box<Expr>),
    Not {
        times: usize,
        operand: Box<Expr>,
    },
    And(Vec<Expr>),
    Or(Vec<Expr>),
}

pub(crate) enum FieldExpr {
    Fixed(Field),
    Computed(Expr),
}

pub(crate) struct Argument {
    pub name: Option<SmolStr>,
    pub value: Expr,
    pub span: Span,
}

/// Replace rules that share their contexts.
pub(crate) struct ParallelRules {
    pub rules: Vec<ReplaceRule>,
    pub contexts: Vec<Context>,
    /// On which the left and the right of a context are read.
    pub tapes: [Tape; 2],
}

pub(crate) struct ReplaceRule {
    pub matches: Expr,
    pub is_optional: bool,
    pub choice: Choice,
    pub written: Written,
}

/// What a rule writes for a match.
pub(crate) enum Written {
    Instead(Expr),
    Around { before: Option<Expr>, after: Option<Expr> },
}

pub(crate) struct Context {
    pub left: Side,
    pub right: Side,
}

/// What stands on one side of a context's `_`. With no alternative, anything may.
#[derive(Default)]
pub(crate) struct Side {
    pub alternatives: Vec<Vec<Piece>>,
}

pub(crate) enum Piece {
    Plain(Expr),
    /// `.#.`
    Edge(Span),
    /// Brackets with `.#.` within.
    WithEdge(Side, Span),
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Prefix {
    Complement,
    Containment,
}

pub(crate) enum Postfix {
    Star,
    Plus,
    Question,
    Slash,
    Percent,
    /// `:` and the outputs.
    Pair(Expr),
    Power(Expr),
    Between(Option<Expr>, Option<Expr>),
    /// An index after a repetition, where there is no list.
    Index,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Operator {
    Intersection,
    Difference,
    Union,
    /// Only in `+=`.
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
