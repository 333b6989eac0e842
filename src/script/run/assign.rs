//! Running assignments.
//!
//! A list or a set of symbols that is only added to grows in place. Copying it at each assignment would make a loop
//! that builds it take quadratic time.

use std::sync::Arc;

use smol_str::SmolStr;

use super::execute::Frame;
use crate::automaton::cost;
use crate::error::{Error, Result};
use crate::script::Value;
use crate::script::syntax::{Expr, ExprKind, Operator, Span, Subscript};
use crate::symbol::Word;

impl Frame<'_> {
    /// Runs `name = value`, or `name += value` and its like. `span` is that of the name.
    ///
    /// After an error, the register is as it was.
    pub(super) fn assign(
        &mut self,
        name: &SmolStr,
        span: &Span,
        operator: Option<Operator>,
        value: &Expr,
    ) -> Result<()> {
        let current = self.registers.get(name);

        // `x = append(x, item)` extends the list in place.
        if let (None, Some(Value::List(..))) = (operator, current)
            && let Some(items) = self.appended_to(name, value)
        {
            let items = items.iter().map(|item| self.scope().evaluate(item)).collect::<Result<Vec<_>>>()?;
            return self.extend(name, &items);
        }

        // `x = x | y` is treated as `x |= y`. Any other plain assignment just stores its value.
        let (operator, operand) = match (operator, &value.kind, current) {
            (Some(operator), ..) => (operator, value),
            (None, ExprKind::Union(both), Some(Value::Language(..)))
                if both.len() == 2 && is_register(&both[0], name) =>
            {
                (Operator::Union, &both[1])
            }
            (None, ..) => {
                let value = self.scope().evaluate(value)?;
                self.registers.insert(name.clone(), value);
                return Ok(());
            }
        };

        // An unknown name is reported before the operand is evaluated. The value that was looked up is dropped at once:
        // while it is shared, it cannot grow in place.
        self.scope().at(span, self.scope().lookup(name))?;
        let added = self.scope().evaluate(operand)?;
        if let (Operator::Addition, Some(Value::List(..)), Value::List(items, _)) =
            (operator, self.registers.get(name), &added)
        {
            return self.extend(name, items);
        }
        if let (Operator::Union, Some(Value::Language(language, None))) = (operator, self.registers.get_mut(name))
            && gather(language, &added)
        {
            return Ok(());
        }

        // Nothing can grow in place, so the new value is computed from the old one.
        let scope = self.scope();
        let value = scope.update((&scope.lookup(name)?, span), operator, (&added, &operand.span))?;
        self.registers.insert(name.clone(), value);
        Ok(())
    }

    /// Runs `name[i][j] = value`, or `name[i][j] += value` and its like. `span` is that of the name.
    ///
    /// After an error, the register is as it was.
    pub(super) fn assign_item(
        &mut self,
        (name, span): (&SmolStr, &Span),
        path: &[Subscript],
        operator: Option<Operator>,
        value: &Expr,
    ) -> Result<()> {
        let scope = self.scope();
        let mut indices = Vec::new();
        for subscript in path {
            let Subscript::Item(index) = subscript else {
                return Err(Error::input("a slice cannot be assigned to").hint("`join` makes one list of several"));
            };
            indices.push(scope.evaluate(index)?);
        }
        let mut whole = scope.at(span, scope.lookup(name))?;
        let mut new = scope.evaluate(value)?;
        if let Some(operator) = operator {
            let old = indices.iter().try_fold(whole.clone(), |part, index| part.item(index, scope.budget))?;
            new = scope.update((&old, span), operator, (&new, &value.span))?;
        }
        for part in indices.iter().chain([&new]) {
            self.budget.limits().check_nesting(indices.len() + part.depth())?;
        }

        // The register gives up its value while that changes, so that the value is not shared and need not be copied.
        let was_set = self.registers.remove(name).is_some();
        let result = whole.set_item(&indices, new, self.budget);
        if was_set || result.is_ok() {
            self.registers.insert(name.clone(), whole);
        }
        result
    }

    /// The items `a` and `b`, if `value` is `append(append(name, a), b)`, with any number of calls of `append`.
    fn appended_to<'e>(&self, name: &str, mut value: &'e Expr) -> Option<Vec<&'e Expr>> {
        // A register of that name may hide the built-in.
        if self.scope().register("append").is_some() {
            return None;
        }
        let mut items = Vec::new();
        while !is_register(value, name) {
            let ExprKind::Call { name: function, arguments } = &value.kind else { return None };
            let [list, item] = &arguments[..] else { return None };
            if function != "append" || list.name.is_some() || item.name.is_some() {
                return None;
            }
            items.push(&item.value);
            value = &list.value;
        }
        items.reverse();
        Some(items)
    }

    /// Adds items to the list in the register `name`. The list is copied only if another value shares it.
    fn extend(&mut self, name: &str, added: &[Value]) -> Result<()> {
        let added_depth = 1 + added.iter().map(Value::depth).max().unwrap_or(0);
        self.budget.limits().check_nesting(added_depth)?;
        if let Some(Value::List(items, depth)) = self.registers.get_mut(name) {
            let copied = if Arc::strong_count(items) > 1 { items.len() } else { 0 };
            self.budget.spend(cost::SORT * (copied + added.len()))?;
            if items.len() + added.len() > items.capacity() {
                self.budget.reserve(2 * (items.len() + added.len()) * size_of::<Value>())?;
            }
            Arc::make_mut(items).extend_from_slice(added);
            *depth = added_depth.max(*depth);
        }
        Ok(())
    }
}

/// Whether `expr` is just the register `name`.
fn is_register(expr: &Expr, name: &str) -> bool {
    matches!(&expr.kind, ExprKind::Register(register) if register == name)
}

/// Adds `added` to `language` in place, if it is one symbol and the language is a set of single symbols. Returns
/// whether it did.
fn gather(language: &mut crate::language::Language, added: &Value) -> bool {
    let word = match added {
        Value::Word(word) => (**word).clone(),
        Value::Text(text, _) => Word::from_text(text),
        _ => return false,
    };
    matches!(&word.0[..], [symbol] if language.gather(symbol))
}
