//! The right-hand side of a rule, with its groups and repetitions.

use std::ops::{Deref, Range};

use crate::automaton::deeper;

/// The syntax tree of a right-hand side. `L` is the notation's type of leaf: its names, strings and classes.
pub(in crate::format) enum Expr<L> {
    Leaf(L),
    /// A sequence. The empty sequence is ε.
    Row(Vec<Self>),
    /// A choice among alternatives. With no alternatives, it matches nothing.
    Choice(Vec<Alternative<L>>),
    Repeat {
        body: Inner<L>,
        count: Count,
        /// The bytes of the source that state the count, such as `*` or `{2,5}`.
        span: Range<usize>,
    },
}

pub(in crate::format) struct Alternative<L> {
    pub body: Expr<L>,
    /// The weight relative to the other alternatives of the choice. `None` counts as 1.
    pub weight: Option<f64>,
}

/// How often a repetition repeats its body.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::format) struct Count {
    pub least: usize,
    /// The greatest number of repetitions, or `None` if there is no bound.
    pub most: Option<usize>,
    /// The probability of each further repetition beyond `least`. `None` counts as 0.5.
    pub again: Option<f64>,
}

impl Count {
    pub const OPTIONAL: Self = Self::new(0, Some(1));
    pub const ANY: Self = Self::new(0, None);
    pub const SOME: Self = Self::new(1, None);

    pub const fn new(least: usize, most: Option<usize>) -> Self {
        Self { least, most, again: None }
    }

    pub fn of_sign(sign: &str) -> Option<Self> {
        match sign {
            "?" => Some(Self::OPTIONAL),
            "*" => Some(Self::ANY),
            "+" => Some(Self::SOME),
            _ => None,
        }
    }
}

impl<L> Expr<L> {
    pub const EMPTY: Self = Self::Row(Vec::new());

    /// The sequence of `items`. A single item is returned as it is.
    pub fn row(mut items: Vec<Self>) -> Self {
        if items.len() == 1 { items.remove(0) } else { Self::Row(items) }
    }

    /// The choice among `alternatives`. A single alternative without a weight is returned as it is.
    pub fn choice(mut alternatives: Vec<Alternative<L>>) -> Self {
        match alternatives[..] {
            [Alternative { weight: None, .. }] => alternatives.remove(0).body,
            _ => Self::Choice(alternatives),
        }
    }

    pub fn repeated(self, count: Count, span: Range<usize>) -> Self {
        Self::Repeat { body: self.into(), count, span }
    }

    /// The alternatives of a choice. Any other expression is its only alternative.
    pub fn into_alternatives(self) -> Vec<Alternative<L>> {
        match self {
            Self::Choice(alternatives) => alternatives,
            only => vec![only.into()],
        }
    }

    /// This expression and all its subexpressions, breadth first. `within_leaf` gives the expressions that a leaf
    /// holds.
    pub fn parts<'a>(&'a self, within_leaf: impl Fn(&'a L) -> Vec<&'a Self>) -> Vec<&'a Self> {
        let mut parts = vec![self];
        let mut done = 0;
        while let Some(&part) = parts.get(done) {
            match part {
                Self::Leaf(leaf) => parts.extend(within_leaf(leaf)),
                Self::Row(items) => parts.extend(items),
                Self::Choice(alternatives) => parts.extend(alternatives.iter().map(|each| &each.body)),
                Self::Repeat { body, .. } => parts.push(body),
            }
            done += 1;
        }
        parts
    }
}

impl<L> From<Expr<L>> for Alternative<L> {
    fn from(body: Expr<L>) -> Self {
        Self { body, weight: None }
    }
}

/// A boxed subexpression that grows the stack, if need be, when it is dropped. A chain of operators such as `a???`
/// nests without brackets, so a tree can be deep enough for the recursive drop to overflow the stack.
pub(in crate::format) struct Inner<L>(Box<Expr<L>>);

impl<L> From<Expr<L>> for Inner<L> {
    fn from(expr: Expr<L>) -> Self {
        Self(Box::new(expr))
    }
}

impl<L> Deref for Inner<L> {
    type Target = Expr<L>;

    fn deref(&self) -> &Expr<L> {
        &self.0
    }
}

impl<L> Drop for Inner<L> {
    fn drop(&mut self) {
        let expr = std::mem::replace(&mut *self.0, Expr::EMPTY);
        deeper(|| drop(expr));
    }
}
