//! Evaluating the operators on numbers, languages and grammars.

use super::evaluate::Scope;
use super::steps::Operands;
use crate::automaton::Combine;
use crate::error::{Error, Result, Warning};
use crate::grammar::Grammar;
use crate::language::{Connective, Language, Regular, Signed};
use crate::script::syntax::arithmetic::{Formula, Instruction};
use crate::script::syntax::{Expr, ExprKind, Operator, Postfix, Prefix, Span};
use crate::script::value::number::Arithmetic;
use crate::script::{Number, Value};
use crate::strings::{Operand, Strings};
use crate::symbol::Word;
use crate::transducer::Transducer;

/// Strings are concatenated only if this many times their size is free in memory, which leaves room for a vector that
/// grows. It is a round figure and not tuned.
const CONCATENATION_MARGIN: usize = 4;

/// The hint for a `+` that follows a list.
const JOIN_HINT: &str = "two lists are joined by `join(x, y)`, or by `x += y`";

impl Scope<'_> {
    /// Evaluates the arithmetic reading of an operation. `first` is the value of its first operand.
    pub(super) fn calculate(&self, first: Number, formula: &Formula) -> Result<Number> {
        let instructions = match formula {
            Ok(instructions) => instructions,
            Err((span, cause)) => {
                return self.at(span, Err(Error::input(*cause).hint(format!("the symbol is written `'{first}'`"))));
            }
        };

        // The stack is `below` with `top` on it. The first instruction pushes the first operand, which has been
        // evaluated already, and is skipped.
        let mut top = first;
        let mut below = Vec::new();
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

    /// Evaluates the reading of an operation as a language.
    ///
    /// `first` holds the value of the leftmost operand if that has been evaluated already. The leftmost factor takes
    /// it, so that nothing is evaluated twice.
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
            ExprKind::Factor { prefixes, base, postfixes } => {
                let value = first.take().map_or_else(|| self.evaluate(base), Ok)?;
                self.factor(value, prefixes, postfixes, &base.span)
            }
            ExprKind::Negated { times, operand } => {
                let value = self.operate(operand, first)?;
                let sign = Number::Whole(if times % 2 == 0 { 1 } else { -1 }.into());
                sign.apply(Arithmetic::Multiply, value.to_number()?).map(Value::from)
            }
            _ => self.evaluate(expr),
        }
    }

    /// The new value of a register that holds `old`, after `+=`, `-=`, `&=` or `|=` with `value`.
    pub(super) fn update(
        &self,
        old: (&Value, &Span),
        operator: Operator,
        (value, span): (&Value, &Span),
    ) -> Result<Value> {
        let with_number =
            |old: &Number, operator| old.apply(operator, self.at(span, value.to_number())?).map(Value::from);
        match (old.0, operator) {
            (Value::Number(old), Operator::Difference) => with_number(old, Arithmetic::Subtract),
            (Value::Number(old), Operator::Addition) => with_number(old, Arithmetic::Add),
            (Value::List(items, _), Operator::Addition) => {
                let added = value.to_list().map_err(|error| error.hint("one item is added by `list += [x]`"));
                self.list([items, self.at(span, added)?].concat())
            }
            (Value::Text(text, folder), Operator::Addition) => {
                let added = self.at(span, value.to_text())?;
                self.budget.reserve(2 * (text.len() + added.len()))?;
                Ok(Value::Text([text, added].concat().into(), folder.clone()))
            }
            _ => self.join(old, operator, (value, span)),
        }
    }

    /// The union of the operands. It is a transducer if one of them is, or else a grammar if one of them is.
    pub(super) fn unite(&self, operands: &[(Value, &Span)]) -> Result<Value> {
        let values = operands.iter().map(|(value, _)| value.clone()).collect();
        self.budget.doing(Operands { operation: "|", values }, || {
            if operands.iter().any(|(value, _)| value.is_transducer()) {
                return self.of_transducers(operands, Transducer::union);
            }
            if operands.iter().any(|(value, _)| value.is_context_free()) {
                let grammars = operands.iter().map(|(value, span)| self.unweighted_grammar(value, span));
                return Ok(Grammar::union(&grammars.collect::<Result<Vec<_>>>()?).into());
            }
            if operands.iter().any(|(value, _)| value.has_pedigree()) {
                let members = operands.iter().map(|(value, span)| self.traced(value, span).map(Into::into));
                return Ok(Language::combined(Connective::Or, members.collect::<Result<_>>()?, self.budget)?.into());
            }
            let operands = operands.iter().map(|(value, span)| self.signed(value, span));
            Ok(Signed::any(operands.collect::<Result<_>>()?, self.budget)?.into_language(self.budget)?.into())
        })
    }

    /// The value as a grammar, for an operation that ignores weights. Warns if the grammar has any.
    pub(crate) fn unweighted_grammar(&self, value: &Value, span: &Span) -> Result<Grammar> {
        let grammar = self.at(span, value.as_rules(self.budget))?;
        if grammar.is_weighted() {
            self.warn(span, Warning::new("this drops the weights").hint("write `support(g)` to drop them on purpose"));
        }
        Ok(grammar)
    }

    /// Applies a binary operator to two languages, grammars or transducers.
    fn join(&self, left: (&Value, &Span), operator: Operator, right: (&Value, &Span)) -> Result<Value> {
        self.doubt_text(left.0, left.1, right.0)?;
        self.doubt_text(right.0, right.1, left.0)?;
        let operands = |operation| Operands { operation, values: vec![left.0.clone(), right.0.clone()] };
        match operator {
            Operator::Intersection | Operator::Difference if left.0.is_transducer() || right.0.is_transducer() => {
                let how = if operator == Operator::Intersection { Combine::Intersection } else { Combine::Difference };
                let left = self.transducer(left.0, left.1)?;
                let right = self.transducer(right.0, right.1)?;
                left.combine(&right, how, self.budget).map(Value::Transducer)
            }
            Operator::Intersection => self.budget.doing(operands("&"), || self.intersect(left, right)),
            Operator::Difference => self.budget.doing(operands("-"), || self.subtract(left, right)),
            Operator::Union => self.unite(&[(left.0.clone(), left.1), (right.0.clone(), right.1)]),
            Operator::Addition => {
                let error = left.0.unexpected("a number, a list or text before `+=`");
                self.at(left.1, Err(error.hint("a union is `x |= y`, and a concatenation `x = x y`")))
            }
        }
    }

    /// `left & right`. It is a grammar if one side is, and an error if both are.
    fn intersect(&self, left: (&Value, &Span), right: (&Value, &Span)) -> Result<Value> {
        let budget = self.budget;
        // If an operand has not been determinised, the intersection may be put off too.
        if let (Some(left), Some(right)) = (left.0.as_language(), right.0.as_language())
            && let Some(both) = left.undetermined_and(right, true, budget)?
        {
            return Ok(both.into());
        }
        let signed = |(value, span): (&Value, &Span)| self.signed(value, span);
        let (rules, regular) = match (left.0.is_context_free(), right.0.is_context_free()) {
            (false, false) if left.0.has_pedigree() || right.0.has_pedigree() => {
                let members = vec![self.traced(left.0, left.1)?.into(), self.traced(right.0, right.1)?.into()];
                return Language::combined(Connective::And, members, budget).map(Value::from);
            }
            (false, false) => {
                return signed(left)?.and(&signed(right)?, budget)?.into_language(budget).map(Value::from);
            }
            (true, false) => (left, right),
            (false, true) => (right, left),
            (true, true) => {
                return Err(Error::input("the intersection of two grammars need not have a grammar")
                    .hint("make one side regular, with `exact(g)` or `best(g)`"));
            }
        };
        Ok(self.unweighted_grammar(rules.0, rules.1)?.within(&signed(regular)?, budget)?.into())
    }

    /// `left - right`, in which either side may be a grammar.
    fn subtract(&self, left: (&Value, &Span), right: (&Value, &Span)) -> Result<Value> {
        // If an operand has not been determinised, the difference may be put off too.
        if let (Some(left), Some(right)) = (left.0.as_language(), right.0.as_language())
            && let Some(rest) = left.undetermined_and(right, false, self.budget)?
        {
            return Ok(rest.into());
        }
        let left = self.operand(left.0, left.1)?;
        let right = self.operand(right.0, right.1)?;
        Strings::difference(left, right, self.budget).map(Value::from)
    }

    /// The value as one side of a difference: a grammar, or a regular language.
    fn operand(&self, value: &Value, span: &Span) -> Result<Operand> {
        match value {
            _ if value.is_context_free() => value.as_rules(self.budget).map(Operand::Sentences),
            _ => self.signed(value, span).map(Operand::Regular),
        }
    }

    /// The concatenation of the values. That of strings and texts is a string, and needs no automaton.
    fn concatenate(&self, values: &[(Value, &Span)]) -> Result<Value> {
        if values.iter().all(|value| matches!(value.0, Value::Word(_) | Value::Text(..))) {
            let words = values.iter().map(|value| value.0.to_word(self.budget)).collect::<Result<Vec<Word>>>()?;
            self.budget.reserve(words.iter().map(|word| CONCATENATION_MARGIN * size_of_val(&word.0[..])).sum())?;
            return Ok(words.into_iter().flat_map(|word| word.0).collect::<Word>().into());
        }
        let step = Operands { operation: "x y", values: values.iter().map(|(value, _)| value.clone()).collect() };
        self.budget.doing(step, || {
            if values.iter().any(|(value, _)| value.is_transducer()) {
                return self.of_transducers(values, Transducer::concatenation);
            }
            let operands = values.iter().map(|(value, span)| self.regular(value, span));
            Ok(Regular::concatenation(&operands.collect::<Result<Vec<_>>>()?, self.budget)?.into())
        })
    }

    /// Applies the postfix operators to `value` from left to right, and then the prefix operators from right to left.
    fn factor(&self, mut value: Value, prefixes: &[Prefix], postfixes: &[Postfix], span: &Span) -> Result<Value> {
        // `[1] + [2]` parses as `[1]+` with the index 2.
        if let [Postfix::Plus, Postfix::Index, ..] = postfixes {
            return Err(Error::input("`+` means repetition here, and does not join lists").hint(JOIN_HINT));
        }

        // In `x^n(y)*` with a number `n`, the parser has taken `n(y)` for a call. The factor really ends after `n`, and
        // `following` then holds the next factor: the group `y` with the remaining postfixes.
        let mut following = None;
        for (at, postfix) in postfixes.iter().enumerate() {
            let (least, most) = match postfix {
                Postfix::Star => (0, None),
                Postfix::Plus => (1, None),
                Postfix::Question => (0, Some(1)),
                Postfix::Slash => {
                    return Err(value.unexpected("a number before `/`").hint("foma's `x / y` is `ignore(x, y)`"));
                }
                Postfix::Percent => return Err(value.unexpected("a number before `%`")),
                Postfix::Index => return Err(Error::input("expected a list, but found a language")),
                Postfix::Pair(outputs) => {
                    let inputs = self.regular(&value, span)?;
                    let outputs = self.regular(&self.evaluate(outputs)?, &outputs.span)?;
                    value = Value::Transducer(Transducer::cross(&inputs, &outputs, self.budget)?);
                    continue;
                }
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
            let repeat = || {
                if value.is_transducer() {
                    self.transducer(&value, span)?.repeat(least, most, self.budget).map(Value::Transducer)
                } else {
                    self.regular(&value, span)?.repeat(least, most, self.budget).map(Value::from)
                }
            };
            let repeated = self.budget.doing(Operands { operation: "x*", values: vec![value.clone()] }, repeat);
            let may_mean_join = matches!((postfix, &value), (Postfix::Plus, Value::List(..)));
            value = repeated.map_err(|error| if may_mean_join { error.hint(JOIN_HINT) } else { error })?;
            if following.is_some() {
                break;
            }
        }

        if value.is_transducer() && prefixes == [Prefix::Containment] {
            value = Value::Transducer(self.transducer(&value, span)?.contained(self.budget)?);
        } else if !prefixes.is_empty() {
            let mut operand = self.signed(&value, span)?;
            for prefix in prefixes.iter().rev() {
                operand = match prefix {
                    Prefix::Complement => operand.not(),
                    Prefix::Containment => {
                        operand.into_language(self.budget)?.regular(self.budget)?.contained(self.budget)?.into()
                    }
                };
            }
            value = operand.into_language(self.budget)?.into();
        }

        let Some((group, postfixes)) = following else { return Ok(value) };
        let rest = crate::automaton::deeper(|| self.factor(self.evaluate(group)?, &[], postfixes, &group.span))?;
        self.concatenate(&[(value, span), (rest, &group.span)])
    }

    /// The value of `n` and the expression `y`, if `exponent` is `n(y)` and the register `n` holds a number.
    ///
    /// Such an exponent is no call: in `x^n(y)`, the group `(y)` follows the repetition.
    fn count_before_group<'e>(&self, exponent: &'e Expr) -> Option<(&Value, &'e Expr)> {
        let ExprKind::Factor { base, .. } = &exponent.kind else { return None };
        let ExprKind::Call { name, arguments } = &base.kind else { return None };
        match (self.register(name), &arguments[..]) {
            (Some(count @ Value::Number(_)), [only]) if only.name.is_none() => Some((count, &only.value)),
            _ => None,
        }
    }

    /// `count` as a number of repetitions, which must be at least `least` and within the limit on repetitions.
    fn repetitions(&self, count: &Value, least: usize, span: &Span) -> Result<usize> {
        let count = self.at(span, count.to_count(least))?;
        self.at(span, self.budget.limits().check_repeat(count)).map(|()| count)
    }
}
