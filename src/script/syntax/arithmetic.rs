//! The arithmetic reading of an expression.
//!
//! Between numbers, `a * b` is a product. Between languages, it is `a*` followed by `b`. The parser builds both
//! readings once, and when the script runs, the value of the first operand picks one.

use std::sync::Arc;

use super::{Expr, ExprKind, Operator, Postfix, Span};
use crate::script::value::number::Arithmetic;

/// An instruction of a stack machine over numbers. A span is where an error of the instruction points.
pub(crate) enum Instruction {
    Push(Arc<Expr>),
    Negate(Span),
    Apply(Arithmetic, Span),
}

/// The instructions in postfix order, or, if the expression is not valid arithmetic, the place and text of the error.
pub(crate) type Formula = Result<Vec<Instruction>, (Span, &'static str)>;

/// The state of the shunting-yard algorithm.
#[derive(Default)]
struct Translation {
    /// The instructions that have been put out so far.
    done: Vec<Instruction>,
    /// Operators that wait for their right operand, each with its precedence.
    waiting: Vec<(u8, Instruction)>,
    /// Whether the last thing read was an operand, so that an operator must come next.
    has_operand: bool,
}

/// The precedence of unary minus: above that of products, and below that of powers, so `-2^2` is -4.
const NEGATION: u8 = 3;

/// Translates `expr`, which was parsed as an operation on languages, into arithmetic.
///
/// Its operands and operators are visited from left to right, and regrouped by Dijkstra's shunting-yard algorithm.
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
    /// Reads the operands and operators of `expr`, from left to right.
    fn add(&mut self, expr: &Expr) -> Result<(), (Span, &'static str)> {
        let span = &expr.span;
        let for_languages = || Err((span.clone(), "this operator is for languages, and not for numbers"));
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
                if self.has_operand {
                    return Err((base.span.clone(), "expected an operator before this number"));
                }
                self.has_operand = true;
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

    /// Reads one operator. Waiting operators that bind at least as tightly are complete, and are put out first.
    fn operator(&mut self, operator: Arithmetic, span: &Span) -> Result<(), (Span, &'static str)> {
        if !self.has_operand {
            // With no operand before it, only a minus sign is valid, and it negates what follows.
            if operator != Arithmetic::Subtract {
                return Err((span.clone(), "expected a number between two operators"));
            }
            self.waiting.push((NEGATION, Instruction::Negate(span.clone())));
            return Ok(());
        }

        self.has_operand = false;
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
