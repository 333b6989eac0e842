//! The operators, on numbers and on languages.

use super::evaluate::Scope;
use crate::error::{Error, Result};
use crate::language::{Regular, Signed};
use crate::script::syntax::arithmetic::{Formula, Instruction};
use crate::script::syntax::{Expr, ExprKind, Operator, Postfix, Span};
use crate::script::value::number::Arithmetic;
use crate::script::{Number, Value};
use crate::strings::{Operand, Strings};
use crate::symbol::Word;

impl Scope<'_> {
    /// `first` is the value of the first operand.
    pub(super) fn calculate(&self, first: Number, formula: &Formula) -> Result<Number> {
        let instructions = match formula {
            Ok(instructions) => instructions,
            Err((span, cause)) => {
                return self.at(span, Err(Error::input(*cause).hint(format!("the symbol is written `'{first}'`"))));
            }
        };
        let (mut top, mut below) = (first, Vec::new());
        for instruction in &instructions[1..] {
            top = match instruction {
                Instruction::Push(operand) => {
                    below.push(top);
                    self.at(&operand.span, self.evaluate(operand)?.to_number().cloned())?
                }
                Instruction::Negate(span) => {
                    self.at(span, Number::Whole(0.into()).apply(Arithmetic::Subtract, &top))?
                }
                Instruction::Apply(operator, span) => {
                    let left = below.pop().expect("a formula has two operands for each operator");
                    let result = self.at(span, left.apply(*operator, &top))?;
                    self.budget.spend(result.cost())?;
                    result
                }
            };
        }
        Ok(top)
    }

    /// The reading as a language. `first` is the value of the first operand, if that is known.
    pub(super) fn operate(&self, expr: &Expr, first: &mut Option<Value>) -> Result<Value> {
        self.at(&expr.span, self.operate_kind(expr, first))
    }

    fn operate_kind(&self, expr: &Expr, first: &mut Option<Value>) -> Result<Value> {
        match &expr.kind {
            ExprKind::Chain(left, rest) => {
                rest.iter().try_fold(self.operate(left, first)?, |value, (operator, right)| {
                    self.join((&value, &left.span), *operator, (&self.evaluate(right)?, &right.span))
                })
            }
            ExprKind::Sequence(factors) => {
                let values = factors.iter().map(|factor| Ok((self.operate(factor, first)?, &factor.span)));
                self.concatenate(&values.collect::<Result<Vec<_>>>()?)
            }
            ExprKind::Factor { complements, base, postfixes } => {
                let value = first.take().map_or_else(|| self.evaluate(base), Ok)?;
                self.factor(value, *complements, postfixes, &base.span)
            }
            ExprKind::Negated { times, operand } => {
                let value = self.operate(operand, first)?;
                let sign = Number::Whole(if times % 2 == 0 { 1 } else { -1 }.into());
                sign.apply(Arithmetic::Multiply, value.to_number()?).map(Value::from)
            }
            _ => self.evaluate(expr),
        }
    }

    /// The value of a register after `-=`, `&=` or `|=`.
    pub(super) fn update(&self, old: &Value, span: &Span, operator: Operator, operand: &Expr) -> Result<Value> {
        let value = self.evaluate(operand)?;
        if let (Value::Number(old), Operator::Difference) = (old, operator) {
            return old.apply(Arithmetic::Subtract, self.at(&operand.span, value.to_number())?).map(Value::from);
        }
        self.join((old, span), operator, (&value, &operand.span))
    }

    /// Only a difference takes a grammar.
    fn join(&self, left: (&Value, &Span), operator: Operator, right: (&Value, &Span)) -> Result<Value> {
        let budget = self.budget;
        self.doubt_text(left.0, left.1, right.0)?;
        self.doubt_text(right.0, right.1, left.0)?;
        if let (Some(left), Some(right)) = (left.0.as_language(), right.0.as_language())
            && !matches!(operator, Operator::Union)
            && let Some(both) = left.undetermined_and(right, matches!(operator, Operator::Intersection), budget)?
        {
            return Ok(both.into());
        }
        let signed = |(value, span): (&Value, &Span)| self.signed(value, span);
        let language = match operator {
            Operator::Intersection => signed(left)?.and(&signed(right)?, budget)?,
            Operator::Union => Signed::any(vec![signed(left)?, signed(right)?], budget)?,
            Operator::Difference => {
                let (left, right) = (self.operand(left.0, left.1)?, self.operand(right.0, right.1)?);
                return Strings::difference(left, right, budget).map(Value::from);
            }
        };
        language.into_language(budget).map(Value::from)
    }

    /// One side of a difference or an inclusion.
    pub(super) fn operand(&self, value: &Value, span: &Span) -> Result<Operand> {
        match value {
            Value::Grammar(grammar) => Ok(grammar.into()),
            _ => self.signed(value, span).map(Operand::Regular),
        }
    }

    fn concatenate(&self, values: &[(Value, &Span)]) -> Result<Value> {
        if values.iter().all(|value| matches!(value.0, Value::Word(_) | Value::Text(..))) {
            let words = values.iter().map(|value| value.0.to_word(self.budget)).collect::<Result<Vec<Word>>>()?;
            self.budget.reserve(words.iter().map(|word| 4 * size_of_val(&word.0[..])).sum())?;
            return Ok(words.into_iter().flat_map(|word| word.0).collect::<Word>().into());
        }
        let operands = values.iter().map(|(value, span)| self.regular(value, span));
        Ok(Regular::concatenation(&operands.collect::<Result<Vec<_>>>()?, self.budget)?.into())
    }

    fn factor(&self, mut value: Value, complements: usize, postfixes: &[Postfix], span: &Span) -> Result<Value> {
        let mut following = None;
        for (at, postfix) in postfixes.iter().enumerate() {
            let (least, most) = match postfix {
                Postfix::Star => (0, None),
                Postfix::Plus => (1, None),
                Postfix::Question => (0, Some(1)),
                Postfix::Slash => {
                    return Err(value.unexpected("a number before `/`").hint("foma's `x / y` is `ignore(x, y)`"));
                }
                Postfix::Index => return Err(Error::input("expected a list, but found a language")),
                Postfix::Power(exponent) => {
                    let times = match self.count_before_group(exponent) {
                        Some((times, group)) => {
                            following = Some((group, &postfixes[at + 1..]));
                            times.clone()
                        }
                        None => self.evaluate(exponent)?,
                    };
                    self.repetitions(&times, 0, &exponent.span).map(|times| (times, Some(times)))?
                }
                Postfix::Between(least, most) => {
                    let count = |expr: &Expr, least: usize| self.repetitions(&self.evaluate(expr)?, least, &expr.span);
                    let least = least.as_ref().map_or(Ok(0), |least| count(least, 0))?;
                    (least, most.as_ref().map(|most| count(most, least)).transpose()?)
                }
            };
            value = self.regular(&value, span)?.repeat(least, most, self.budget)?.into();
            if following.is_some() {
                break;
            }
        }
        if complements > 0 {
            let operand = self.signed(&value, span)?;
            value = if complements % 2 == 1 { operand.not() } else { operand }.into_language(self.budget)?.into();
        }
        let Some((group, postfixes)) = following else { return Ok(value) };
        let rest = crate::automaton::deeper(|| self.factor(self.evaluate(group)?, 0, postfixes, &group.span))?;
        self.concatenate(&[(value, span), (rest, &group.span)])
    }

    /// In `x^n(y)`, an `n` that holds a number is no function, and `(y)` follows the repetition.
    fn count_before_group<'e>(&self, exponent: &'e Expr) -> Option<(&Value, &'e Expr)> {
        let ExprKind::Factor { base, .. } = &exponent.kind else { return None };
        let ExprKind::Call { name, arguments } = &base.kind else { return None };
        match (self.register(name), &arguments[..]) {
            (Some(count @ Value::Number(_)), [only]) if only.name.is_none() => Some((count, &only.value)),
            _ => None,
        }
    }

    fn repetitions(&self, count: &Value, least: usize, span: &Span) -> Result<usize> {
        let count = self.at(span, count.to_count(least))?;
        self.at(span, self.budget.limits().check_repeat(count)).map(|()| count)
    }
}
