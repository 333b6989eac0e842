//! Evaluating expressions. The operators, calls and comparisons have files of their own, which extend [`Scope`].

use std::sync::Arc;

use smol_str::SmolStr;

use crate::approx::Traced;
use crate::automaton::{Budget, cost, deeper};
use crate::error::{Error, Result, Warning};
use crate::format::grammars::cfg;
use crate::format::{self};
use crate::language::{Regular, Signed};
use crate::pattern;
use crate::script::syntax::{Expr, ExprKind, FieldExpr, Span, Subscript};
use crate::script::{Host, Map, Registers, Script, Value, builtins, habits};
use crate::symbol::{Field, Label};

/// All that an expression can see. Evaluation changes no register, so `compare` can evaluate several at once.
#[derive(Clone, Copy)]
pub(crate) struct Scope<'a> {
    /// The registers of the top level.
    pub(crate) globals: &'a Registers,
    /// The parameters and registers of the running function, or `None` at the top level.
    pub(crate) locals: Option<&'a Registers>,
    pub(crate) script: &'a Arc<Script>,
    pub(crate) host: &'a dyn Host,
    pub(crate) budget: &'a Budget,
    /// How many calls are under way, for the limit on nested calls.
    pub(crate) calls: usize,
}

impl Scope<'_> {
    /// Makes the error in `result` point at `span`, unless it already has a place.
    pub(crate) fn at<T>(&self, span: &Span, result: Result<T>) -> Result<T> {
        result.map_err(|error| error.at(|| self.script.source.place(span.clone())))
    }

    /// Gives a warning that points at `span`, unless it already has a place.
    pub(crate) fn warn(&self, span: &Span, warning: Warning) {
        self.host.warn(warning.at(|| self.script.source.place(span.clone())));
    }

    /// Runs a reader or a writer of files. Its warnings point at `span`, unless they have a place of their own.
    pub(crate) fn with_files<T>(&self, span: &Span, work: impl FnOnce(&format::Context) -> Result<T>) -> Result<T> {
        work(&format::Context {
            budget: self.budget,
            warn: &|warning| self.warn(span, warning),
            note: &|note| self.host.note(note),
        })
    }

    /// The value of `expr`. An error points at the innermost expression that caused it.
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
            ExprKind::Pattern(span) => {
                let source = &self.script.source;
                let warn = |warning| self.host.warn(warning);
                pattern::read(source, &source.text[span.clone()], None, &warn, self.budget)?.into()
            }
            ExprKind::List(items) => self.list(items.iter().map(|item| self.evaluate(item)).collect::<Result<_>>()?)?,
            ExprKind::Call { name, arguments } => self.call(name, arguments, &expr.span)?,
            ExprKind::Map(entries) => {
                let mut map = Map::default();
                for (key, value) in entries {
                    let [key_value, value] = [self.evaluate(key)?, self.evaluate(value)?];
                    self.at(&key.span, map.insert(key_value, value))?;
                }
                self.nested(map.into())?
            }
            ExprKind::Lambda(function, names) => {
                let kept = names.iter().filter_map(|name| Some((name.clone(), self.register(name)?.clone())));
                self.nested(Value::Function(function.capturing(kept.collect()).into()))?
            }
            ExprKind::Index(whole, subscripts) => {
                let mut value = self.evaluate(whole)?;
                for subscript in subscripts {
                    value = self.part(&value, subscript)?;
                }
                value
            }
            ExprKind::Operation { first, of_languages, of_numbers } => match self.evaluate(first)? {
                Value::Number(first) => self.calculate(first, of_numbers)?.into(),
                first => self.operate(of_languages, &mut Some(first))?,
            },
            ExprKind::Negated { .. } | ExprKind::Factor { .. } | ExprKind::Sequence(_) | ExprKind::Chain(..) => {
                self.operate(expr, &mut None)?
            }
            ExprKind::Union(operands) => {
                let values = operands.iter().map(|operand| Ok((self.evaluate(operand)?, &operand.span)));
                self.unite(&values.collect::<Result<Vec<_>>>()?)?
            }
            ExprKind::Restriction(centre, contexts) => {
                let centre = self.regular(&self.evaluate(centre)?, &centre.span)?;
                centre.restricted_to_contexts(&self.surroundings(contexts)?, self.budget)?.into()
            }
            ExprKind::Replace(sets) => self.replacement(sets)?,
            ExprKind::CommaInDoubt => {
                return Err(Error::input("this comma could separate two items, or two parallel rules")
                    .hint("put each item into round brackets"));
            }
            ExprKind::Compose(operands) => self.composition(operands)?,
            ExprKind::Compare(left, comparator, right) => self.relation(left, *comparator, right)?.holds()?.into(),
            ExprKind::Not { times, operand } => (self.truth(operand)? == (times % 2 == 0)).into(),
            ExprKind::And(operands) => (!self.any_is(false, operands)?).into(),
            ExprKind::Or(operands) => self.any_is(true, operands)?.into(),
        })
    }

    /// The value of a register. A local one hides one of the top level.
    pub(crate) fn register(&self, name: &str) -> Option<&Value> {
        self.locals.and_then(|locals| locals.get(name)).or_else(|| self.globals.get(name))
    }

    /// The value of a name that no register hides: `args`, `nothing` or a built-in.
    fn predefined(&self, name: &str) -> Option<Value> {
        match name {
            "args" => Some(Value::list(self.host.arguments().iter().map(|word| Value::text(word.as_str())))),
            "nothing" => Some(Value::Nothing),
            _ => builtins::find(name).map(Value::from),
        }
    }

    /// The register or else the predefined value called `name`. For an unknown name, the error guesses what was meant.
    pub(crate) fn lookup(&self, name: &str) -> Result<Value> {
        self.register(name).cloned().or_else(|| self.predefined(name)).ok_or_else(|| {
            // foma's operators `.o.` and `.x.` parse as a register between two wildcards.
            let is_operator = matches!(name, "o" | "x") && self.script.source.text.contains(&format!(".{name}."));
            let error = Error::input(format!("unknown name `{name}`"));
            if let Some(hint) = habits::of_name(if is_operator { "compose" } else { name }) {
                return error.hint(hint);
            }
            if habits::begins_grammar_rule(name, &self.script.source.text) {
                return error.hint(
                    "the rules of a grammar stand within `grammar { … }`; a replace rule has `'a'` for a symbol",
                );
            }
            let error = self.suggest(error, name);
            error.hint(format!("a bare name is a register or function; the symbol is written `'{name}'`"))
        })
    }

    /// Adds a hint to the error for the unknown `name`: our spelling of another tool's name, or a similar known name.
    pub(crate) fn suggest(&self, error: Error, name: &str) -> Error {
        if let Some(hint) = habits::of_name(name) {
            return error.hint(hint);
        }
        let registers = self.locals.into_iter().flatten().chain(self.globals).map(|(name, _)| name.as_str());
        error.suggest(
            name,
            registers.chain(builtins::all().map(|builtin| builtin.name)).chain(crate::script::syntax::scan::KEYWORDS),
        )
    }

    /// A list of `items`. It is an error if it passes the limit on nesting.
    pub(crate) fn list(&self, items: Vec<Value>) -> Result<Value> {
        self.nested(Value::list(items))
    }

    /// `value` itself. It is an error if the values within it pass the limit on nesting.
    pub(crate) fn nested(&self, value: Value) -> Result<Value> {
        self.budget.limits().check_nesting(value.depth()).map(|()| value)
    }

    /// The value of `expr`, which must be `true` or `false`.
    pub(crate) fn truth(&self, expr: &Expr) -> Result<bool> {
        self.at(&expr.span, self.evaluate(expr)?.to_truth())
    }

    /// Whether some operand has the truth value `wanted`. Those after the first that has it are not evaluated.
    fn any_is(&self, wanted: bool, operands: &[Expr]) -> Result<bool> {
        operands.iter().try_fold(false, |found, operand| Ok(found || self.truth(operand)? == wanted))
    }

    /// The value as a minimal automaton, for an operator that ignores weights. Warns if it has any.
    pub(crate) fn regular(&self, value: &Value, span: &Span) -> Result<Regular> {
        self.at(span, self.traced(value, span)?.language.regular(self.budget))
    }

    /// Like [`Self::regular`], for an operator that can take a complement without its automaton being built.
    pub(crate) fn signed(&self, value: &Value, span: &Span) -> Result<Signed> {
        self.at(span, self.traced(value, span)?.language.signed(self.budget))
    }

    /// The value as a language, with what is known of how it was made. Warns if that drops weights.
    pub(crate) fn traced(&self, value: &Value, span: &Span) -> Result<Traced> {
        if value.to_list().unwrap_or(std::slice::from_ref(value)).iter().any(|item| matches!(item, Value::Weighted(_)))
        {
            let hint = "write `support(w)` to drop them on purpose; `multiply(w, x)` intersects and keeps them";
            self.warn(span, Warning::new("this drops the weights").hint(hint));
        }
        self.at(span, value.to_traced(self.budget))
    }

    /// The value of a field of a structured symbol.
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

    /// The item or the slice of `value` that `subscript` names.
    fn part(&self, value: &Value, subscript: &Subscript) -> Result<Value> {
        match subscript {
            Subscript::Item(index) => value.item(&self.evaluate(index)?, self.budget),
            Subscript::Slice { from, to } => {
                let from = from.as_ref().map(|from| self.evaluate(from)).transpose()?;
                let to = to.as_ref().map(|to| self.evaluate(to)).transpose()?;
                value.slice(from.as_ref(), to.as_ref(), self.budget)
            }
        }
    }
}
