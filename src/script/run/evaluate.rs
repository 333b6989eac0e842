//! Evaluating expressions.

use std::sync::Arc;

use smol_str::SmolStr;

use crate::automaton::{Budget, cost, deeper};
use crate::error::{Error, Result};
use crate::format::{self, cfg};
use crate::language::Regular;
use crate::script::syntax::{Expr, ExprKind, FieldExpr, Operator, Postfix, Span};
use crate::script::{Host, Number, Registers, Script, Value, builtins};
use crate::symbol::{Field, Label, Word};

/// All that an expression can see. It changes nothing, so `compare` can evaluate several at once.
#[derive(Clone, Copy)]
pub(crate) struct Scope<'a> {
    pub(crate) globals: &'a Registers,
    /// The parameters and registers of the running function.
    pub(crate) locals: Option<&'a Registers>,
    pub(crate) script: &'a Arc<Script>,
    pub(crate) host: &'a dyn Host,
    pub(crate) budget: &'a Budget,
    /// How many calls are under way.
    pub(crate) calls: usize,
}

/// A sequence; or a sum, whose terms are kept apart so that `a - b + c` subtracts only `b`.
enum Terms {
    One(Value),
    Sum(Vec<Number>),
}

impl Scope<'_> {
    /// Gives an error that has no place yet this one.
    pub(crate) fn at<T>(&self, span: &Span, result: Result<T>) -> Result<T> {
        result.map_err(|error| error.at(|| self.script.source.place(span.clone())))
    }

    pub(crate) fn warn(&self, span: &Span, warning: Error) {
        self.host.warn(warning.at(|| self.script.source.place(span.clone())));
    }

    /// Runs a reader or writer, whose warnings are about `span` unless they know better.
    pub(crate) fn with_files<T>(&self, span: &Span, work: impl FnOnce(&format::Context) -> Result<T>) -> Result<T> {
        work(&format::Context { budget: self.budget, warn: &|warning| self.warn(span, warning) })
    }

    pub(crate) fn evaluate(&self, expr: &Expr) -> Result<Value> {
        self.at(&expr.span, self.budget.spend(cost::LOOKUP).and_then(|()| deeper(|| self.evaluate_kind(expr))))
    }

    fn evaluate_kind(&self, expr: &Expr) -> Result<Value> {
        Ok(match &expr.kind {
            ExprKind::Constant(value) => value.clone(),
            ExprKind::Register(name) => self.lookup(name)?,
            ExprKind::Structured(fields) => {
                Label::with_fields(fields.iter().map(|field| self.field(field)).collect::<Result<Vec<_>>>()?).into()
            }
            ExprKind::Grammar(body) => {
                let source = &self.script.source;
                self.with_files(&expr.span, |context| cfg::read_inline(source, &source.text[body.clone()], context))?
                    .into()
            }
            ExprKind::List(items) => self.list(items.iter().map(|item| self.evaluate(item)).collect::<Result<_>>()?)?,
            ExprKind::Call { name, arguments } => self.call(name, arguments, &expr.span)?,
            ExprKind::Group(inner) => self.evaluate(inner)?,
            ExprKind::Factor { .. } | ExprKind::Sequence(_) => match self.terms(expr)? {
                Terms::One(value) => value,
                Terms::Sum(terms) => add_up(terms[0].clone(), &terms[1..])?,
            },
            ExprKind::Chain(first, rest) => {
                let step = |left: Value, (operator, right): &(Operator, Expr)| {
                    self.combine(&left, &first.span, *operator, right)
                };
                rest.iter().try_fold(self.evaluate(first)?, step)?
            }
            ExprKind::Union(operands) => {
                let operands = operands.iter().map(|operand| self.regular(&self.evaluate(operand)?, &operand.span));
                Regular::union(&operands.collect::<Result<Vec<_>>>()?, self.budget)?.into()
            }
            ExprKind::Compare(left, comparator, right) => self.relation(left, *comparator, right)?.holds()?.into(),
            ExprKind::Not { times, operand } => (self.truth(operand)? == (times % 2 == 0)).into(),
            ExprKind::And(operands) => (!self.any_is(false, operands)?).into(),
            ExprKind::Or(operands) => self.any_is(true, operands)?.into(),
        })
    }

    pub(crate) fn register(&self, name: &str) -> Option<&Value> {
        self.locals.and_then(|locals| locals.get(name)).or_else(|| self.globals.get(name))
    }

    pub(crate) fn lookup(&self, name: &str) -> Result<Value> {
        self.register(name).cloned().or_else(|| builtins::find(name).map(Value::Builtin)).ok_or_else(|| {
            let error = self.suggest(Error::input(format!("unknown name `{name}`")), name);
            error.hint(format!("a bare name is a register or function; the symbol is written `'{name}'`"))
        })
    }

    pub(crate) fn suggest(&self, error: Error, name: &str) -> Error {
        let registers = self.locals.into_iter().flatten().chain(self.globals).map(|(name, _)| name.as_str());
        error.suggest(
            name,
            registers.chain(builtins::all().map(|builtin| builtin.name)).chain(crate::script::syntax::scan::KEYWORDS),
        )
    }

    pub(crate) fn list(&self, items: Vec<Value>) -> Result<Value> {
        let list = Value::list(items);
        self.budget.limits().check_nesting(list.depth()).map(|()| list)
    }

    pub(crate) fn truth(&self, expr: &Expr) -> Result<bool> {
        self.at(&expr.span, self.evaluate(expr)?.to_truth())
    }

    fn any_is(&self, wanted: bool, operands: &[Expr]) -> Result<bool> {
        operands.iter().try_fold(false, |found, operand| Ok(found || self.truth(operand)? == wanted))
    }

    /// The operand of an operator that knows nothing of weights.
    pub(crate) fn regular(&self, value: &Value, span: &Span) -> Result<Regular> {
        if value.to_list().unwrap_or(std::slice::from_ref(value)).iter().any(|item| matches!(item, Value::Weighted(_)))
        {
            self.warn(span, Error::input("this drops the weights").hint("write `support(w)` to drop them on purpose"));
        }
        self.at(span, value.to_language(self.budget).and_then(|language| language.regular(self.budget)))
    }

    fn field(&self, field: &FieldExpr) -> Result<Field> {
        let expr = match field {
            FieldExpr::Fixed(field) => return Ok(field.clone()),
            FieldExpr::Computed(expr) => expr,
        };
        let text = match self.evaluate(expr)? {
            Value::Number(number) => Ok(number.to_string().into()),
            other => other
                .to_text()
                .map(SmolStr::from)
                .map_err(|_| other.unexpected("text, a number or a plain symbol for a field")),
        };
        self.at(&expr.span, text).map(Some)
    }

    pub(crate) fn combine(&self, left: &Value, left_span: &Span, operator: Operator, right: &Expr) -> Result<Value> {
        if let (Value::Number(left), Operator::Difference) = (left, operator) {
            let terms = match self.terms(right)? {
                Terms::Sum(terms) => terms,
                Terms::One(value) => vec![self.at(&right.span, value.to_number())?.clone()],
            };
            return add_up(left.apply('-', &terms[0])?, &terms[1..]);
        }
        let (left, right) = (self.regular(left, left_span)?, self.regular(&self.evaluate(right)?, &right.span)?);
        let result = match operator {
            Operator::Intersection => left.intersection(&right, self.budget),
            Operator::Difference => left.difference(&right, self.budget),
            Operator::Union => Regular::union(&[left, right], self.budget),
        };
        result.map(Value::from)
    }

    /// To the parser `2 * 3` is `2*` followed by `3`; that its first factor is a number makes it arithmetic.
    fn terms(&self, expr: &Expr) -> Result<Terms> {
        let factors =
            if let ExprKind::Sequence(factors) = &expr.kind { &factors[..] } else { std::slice::from_ref(expr) };
        let mut values =
            factors.iter().map(|factor| self.at(&factor.span, self.factor(factor))).collect::<Result<Vec<_>>>()?;
        match &values[..] {
            [(_, None)] => return Ok(Terms::One(values.remove(0).0)),
            [(Value::Number(_), Some(_)), ..] => {}
            _ => return self.concatenate(values.into_iter().map(|value| value.0).collect(), factors).map(Terms::One),
        }
        let (mut terms, mut pending): (Vec<Number>, _) = (Vec::new(), Some('+'));
        for ((value, operator), factor) in values.iter().zip(factors) {
            let number = self.at(&factor.span, value.to_number())?;
            match (std::mem::replace(&mut pending, *operator), terms.last_mut()) {
                (None, _) => {
                    return self.at(&factor.span, Err(Error::input("expected an operator before this number")));
                }
                (Some(operator @ ('*' | '/')), Some(term)) => {
                    *term = self.at(&factor.span, term.apply(operator, number))?
                }
                _ => terms.push(number.clone()),
            }
        }
        pending.map_or(Ok(Terms::Sum(terms)), |operator| {
            self.at(&expr.span, Err(Error::input(format!("expected a number after `{operator}`"))))
        })
    }

    fn concatenate(&self, values: Vec<Value>, factors: &[Expr]) -> Result<Value> {
        if values.iter().all(|value| matches!(value, Value::Word(_) | Value::Text(..))) {
            let words = values.iter().map(|value| value.to_word(self.budget)).collect::<Result<Vec<Word>>>()?;
            self.budget.reserve(words.iter().map(|word| 4 * size_of_val(&word.0[..])).sum())?;
            return Ok(words.into_iter().flat_map(|word| word.0).collect::<Word>().into());
        }
        let operands = values.iter().zip(factors).map(|(value, factor)| self.regular(value, &factor.span));
        Ok(Regular::concatenation(&operands.collect::<Result<Vec<_>>>()?, self.budget)?.into())
    }

    /// The value, and the arithmetic operator after it if it is a number.
    fn factor(&self, expr: &Expr) -> Result<(Value, Option<char>)> {
        let ExprKind::Factor { complements, base, postfixes } = &expr.kind else {
            return Ok((self.evaluate(expr)?, None));
        };
        let mut value = self.evaluate(base)?;
        for (at, postfix) in postfixes.iter().enumerate() {
            value = match (&value, postfix) {
                (Value::Number(_), Postfix::Mark(mark))
                    if *mark != '?' && at + 1 == postfixes.len() && *complements == 0 =>
                {
                    return Ok((value, Some(*mark)));
                }
                (Value::Number(number), Postfix::Power(exponent)) => {
                    number.apply('^', self.evaluate(exponent)?.to_number()?)?.into()
                }
                (_, Postfix::Index(position)) => self.item(&value, position)?,
                (_, Postfix::Mark('/')) => {
                    return Err(value.unexpected("a number before `/`").hint("foma's `x / y` is `ignore(x, y)`"));
                }
                _ => {
                    let (least, most) = self.bounds(postfix)?;
                    self.regular(&value, &base.span)?.repeat(least, most, self.budget)?.into()
                }
            };
        }
        if *complements > 0 {
            let operand = self.regular(&value, &base.span)?;
            value = if complements % 2 == 1 { operand.complement(self.budget)? } else { operand }.into();
        }
        Ok((value, None))
    }

    fn bounds(&self, postfix: &Postfix) -> Result<(usize, Option<usize>)> {
        let count = |expr: &Expr, least: usize| {
            let (count, limit) =
                (self.at(&expr.span, self.evaluate(expr)?.to_count(least))?, self.budget.limits().max_repeat);
            let too_many = || Error::limit(format!("the limit of {limit} repetitions was reached (--max-repeat)"));
            self.at(&expr.span, if count > limit { Err(too_many()) } else { Ok(count) })
        };
        Ok(match postfix {
            Postfix::Mark('+') => (1, None),
            Postfix::Mark('?') => (0, Some(1)),
            Postfix::Power(times) => count(times, 0).map(|times| (times, Some(times)))?,
            Postfix::Between(least, most) => {
                let least = least.as_ref().map_or(Ok(0), |least| count(least, 0))?;
                (least, most.as_ref().map(|most| count(most, least)).transpose()?)
            }
            _ => (0, None),
        })
    }

    fn item(&self, value: &Value, position: &Expr) -> Result<Value> {
        let items =
            value.to_list().map_err(|error| error.hint("square brackets make and index lists; round ones group"))?;
        let index = self.at(&position.span, self.evaluate(position)?.to_count(0))?;
        items.get(index).cloned().ok_or_else(|| {
            Error::input(format!("there is no item {index} in a list of {}; the first is 0", items.len()))
        })
    }
}

fn add_up(first: Number, rest: &[Number]) -> Result<Value> {
    rest.iter().try_fold(first, |sum, term| sum.apply('+', term)).map(Value::from)
}
