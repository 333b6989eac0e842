//! The arithmetic reading of an expression.
//!
//! `a * b` is a product of numbers, and of languages `a*` followed by `b`. The parser resolves both readings once, and
//! the value of the first operand picks one.

use std::sync::Arc;

use super::{Expr, ExprKind, Operator, Postfix, Span};
use crate::script::value::number::Arithmetic;

/// An instruction for a stack of numbers.
pub(crate) enum Instruction {
    Push(Arc<Expr>),
    Negate(Span),
    Apply(Arithmetic, Span),
}

/// The instructions, or where and why there are none.
pub(crate) type Formula = Result<Vec<Instruction>, (Span, &'static str)>;

#[derive(Default)]
struct Translation {
    done: Vec<Instruction>,
    /// Operators that wait for their right operand, each with its precedence.
    waiting: Vec<(u8, Instruction)>,
    has_operand: bool,
}

const NEGATION: u8 = 3;

/// Dijkstra's shunting yard, over the operands and marks of the reading as a language.
pub(super) fn formula(expr: &Expr) -> Formula {
    let mut translation = Translation::default();
    translation.add(expr)?;
    if !translation.has_operand {
        return Err((expr.span.clone(), "expected a number after the last operator"));
    }
    translation.done.extend(translation.waiting.into_iter().rev().map(|waiting| waiting.1));
    Ok(translation.done)
}

impl Translation {
    fn add(&mut self, expr: &Expr) -> Result<(), (Span, &'static str)> {
        let span = &expr.span;
        let for_languages = || Err((span.clone(), "this operator is for languages, and a number is none"));
        match &expr.kind {
            ExprKind::Chain(first, rest) => {
                self.add(first)?;
                for (operator, right) in rest {
                    if *operator != Operator::Difference {
                        return for_languages();
                    }
                    self.operator(Arithmetic::Subtract, &right.span)?;
                    self.add(right)?;
                }
            }
            ExprKind::Negated { times, operand } => {
                for _ in 0..*times {
                    self.operator(Arithmetic::Subtract, span)?;
                }
                self.add(operand)?;
            }
            ExprKind::Sequence(factors) => {
                for factor in factors {
                    self.add(factor)?;
                }
            }
            ExprKind::Factor { prefixes, base, postfixes } if prefixes.is_empty() => {
                if std::mem::replace(&mut self.has_operand, true) {
                    return Err((base.span.clone(), "expected an operator before this number"));
                }
                self.done.push(Instruction::Push(base.clone()));
                for postfix in postfixes {
                    match postfix {
                        Postfix::Plus => self.operator(Arithmetic::Add, span)?,
                        Postfix::Star => self.operator(Arithmetic::Multiply, span)?,
                        Postfix::Slash => self.operator(Arithmetic::Divide, span)?,
                        Postfix::Percent => self.operator(Arithmetic::Remainder, span)?,
                        Postfix::Power(exponent) => {
                            self.operator(Arithmetic::Power, span)?;
                            self.add(exponent)?;
                        }
                        _ => return for_languages(),
                    }
                }
            }
            _ => return for_languages(),
        }
        Ok(())
    }

    fn operator(&mut self, operator: Arithmetic, span: &Span) -> Result<(), (Span, &'static str)> {
        if !std::mem::take(&mut self.has_operand) {
            if operator != Arithmetic::Subtract {
                return Err((span.clone(), "expected a number between two operators"));
            }
            self.waiting.push((NEGATION, Instruction::Negate(span.clone())));
            return Ok(());
        }
        let precedence = match operator {
            Arithmetic::Add | Arithmetic::Subtract => 1,
            Arithmetic::Multiply | Arithmetic::Divide | Arithmetic::Remainder => 2,
            Arithmetic::Power => NEGATION + 1,
        };
        // Only powers group to the right, and nothing binds tighter than they do.
        while let Some((_, earlier)) =
            self.waiting.pop_if(|earlier| operator != Arithmetic::Power && earlier.0 >= precedence)
        {
            self.done.push(earlier);
        }
        self.waiting.push((precedence, Instruction::Apply(operator, span.clone())));
        Ok(())
    }
}
