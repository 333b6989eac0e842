//! Evaluating the operators on transducers, and replace rules.

use super::evaluate::Scope;
use super::steps::Operands;
use crate::error::{Error, Result};
use crate::script::Value;
use crate::script::syntax::{Expr, ParallelRules, ReplaceRule, Span, Written};
use crate::transducer::{Replacement, Rivals, RuleSet, Tape, Transducer, replace};

impl Scope<'_> {
    /// The value as a transducer. A language stands for the transducer that copies its strings, and a list for its
    /// union.
    pub(crate) fn transducer(&self, value: &Value, span: &Span) -> Result<Transducer> {
        match value {
            Value::Transducer(transducer) => Ok(transducer.clone()),
            Value::List(items, 1) if value.is_transducer() => {
                let items = items.iter().map(|item| self.transducer(item, span)).collect::<Result<Vec<_>>>()?;
                Transducer::union(&items.iter().collect::<Vec<_>>(), self.budget)
            }
            _ if value.is_context_free() => self.at(
                span,
                Err(value.unexpected("a transducer").hint("`apply(t, g)` rewrites the sentences of a grammar")),
            ),
            _ => Ok(Transducer::from(&self.regular(value, span)?)),
        }
    }

    /// Converts all the operands to transducers, and applies `combine`, such as their union.
    pub(super) fn of_transducers(
        &self,
        operands: &[(Value, &Span)],
        combine: fn(&[&Transducer], &crate::automaton::Budget) -> Result<Transducer>,
    ) -> Result<Value> {
        let all = operands.iter().map(|(value, span)| self.transducer(value, span)).collect::<Result<Vec<_>>>()?;
        combine(&all.iter().collect::<Vec<_>>(), self.budget).map(Value::Transducer)
    }

    /// Evaluates `t @ u @ …` from left to right.
    pub(super) fn composition(&self, operands: &[Expr]) -> Result<Value> {
        let mut composed = self.transducer(&self.evaluate(&operands[0])?, &operands[0].span)?;
        for operand in &operands[1..] {
            let next = self.transducer(&self.evaluate(operand)?, &operand.span)?;
            let step = Operands {
                operation: "@",
                values: vec![Value::Transducer(composed.clone()), Value::Transducer(next.clone())],
            };
            composed = self.budget.doing(step, || composed.compose(&next, self.budget))?;
        }
        Ok(Value::Transducer(composed))
    }

    /// The transducer that applies all the replace rules of `sets` in parallel.
    pub(super) fn replacement(&self, sets: &[ParallelRules]) -> Result<Value> {
        let mut all = Vec::new();
        for set in sets {
            let rules = set.rules.iter().map(|rule| self.rule(rule)).collect::<Result<_>>()?;
            all.push(RuleSet { rules, contexts: self.surroundings(&set.contexts)?, tapes: set.tapes });
        }
        replace(&all, Rivals::AllRules, self.budget).map(Value::Transducer)
    }

    /// Evaluates the languages of one replace rule, and makes the transducer that rewrites a match.
    fn rule(&self, rule: &ReplaceRule) -> Result<Replacement> {
        let language = |expr: &Expr| self.regular(&self.evaluate(expr)?, &expr.span);
        let matches = language(&rule.matches)?;
        let mapping = match &rule.written {
            Written::Instead(strings) => Transducer::cross(&matches, &language(strings)?, self.budget)?,
            Written::Around { before, after } => {
                let nothing = || Ok::<_, Error>(crate::language::Regular::word(&Default::default()));
                let [before, after] = [before, after].map(|mark| mark.as_ref().map_or_else(nothing, language));
                Transducer::from(&matches).between(&before?, &after?, self.budget)?
            }
        };
        let is_optional = rule.is_optional;
        let choice = rule.choice;
        Ok(Replacement { mapping, tapes: vec![Tape::Input], is_optional, choice, inserts_once: true })
    }
}
