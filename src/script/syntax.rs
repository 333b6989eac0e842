//! The syntax tree. Runs of one operator are flat lists, so only brackets make it deep.

use std::ops::Range;
use std::sync::Arc;

use smol_str::SmolStr;

use super::{Script, Value};
use crate::symbol::Field;

/// Bytes of the script.
pub(super) type Span = Range<usize>;

pub(super) struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

pub(super) enum StatementKind {
    Assign { name: SmolStr, operator: Option<Operator>, value: Expr },
    Print(Vec<Expr>),
    Assert { condition: Expr, message: Option<Expr> },
    Define(Arc<Function>),
    For { names: Vec<SmolStr>, list: Expr, body: Vec<Statement> },
    If { branches: Vec<(Expr, Vec<Statement>)>, otherwise: Vec<Statement> },
    Return(Expr),
    Use(String),
    Help(Option<String>),
    Registers,
    Show(Expr),
}

pub(crate) struct Function {
    pub(super) name: SmolStr,
    /// Each with its default.
    pub(super) parameters: Vec<(SmolStr, Option<Expr>)>,
    pub(super) body: Vec<Statement>,
    pub(super) script: Arc<Script>,
}

pub(super) struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

pub(super) enum ExprKind {
    Constant(Value),
    Register(SmolStr),
    /// A structured symbol with a computed field.
    Structured(Vec<FieldExpr>),
    /// The body of `grammar { … }`.
    Grammar(Span),
    List(Vec<Expr>),
    Call {
        name: SmolStr,
        arguments: Vec<Argument>,
    },
    /// Round brackets, which arithmetic must see.
    Group(Box<Expr>),
    Factor {
        complements: usize,
        base: Box<Expr>,
        postfixes: Vec<Postfix>,
    },
    Sequence(Vec<Expr>),
    Chain(Box<Expr>, Vec<(Operator, Expr)>),
    Union(Vec<Expr>),
    Compare(Box<Expr>, Comparator, Box<Expr>),
    Not {
        times: usize,
        operand: Box<Expr>,
    },
    And(Vec<Expr>),
    Or(Vec<Expr>),
}

pub(super) enum FieldExpr {
    Fixed(Field),
    Computed(Expr),
}

pub(super) struct Argument {
    pub name: Option<SmolStr>,
    pub value: Expr,
    pub span: Span,
}

pub(super) enum Postfix {
    /// `*`, `+`, `?` or `/`. Between numbers, all but `?` are arithmetic.
    Mark(char),
    Power(Expr),
    Between(Option<Expr>, Option<Expr>),
    Index(Expr),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Operator {
    Intersection,
    Difference,
    Union,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Comparator {
    Equal,
    Unequal,
    AtMost,
    AtLeast,
    Less,
    Greater,
    In,
}
