//! Calling functions: matching arguments to parameters, and reading them for a built-in.

use std::path::PathBuf;

use super::execute;
use crate::automaton::Budget;
use crate::error::{Error, Result, Source};
use crate::grammar::Grammar;
use crate::language::Regular;
use crate::script::builtins::{self, Builtin};
use crate::script::syntax::parse;
use crate::script::syntax::{Argument, Expr, ExprKind, Span};
use crate::script::{Number, Registers, Scope, Script, Value};

pub(crate) struct Parameter<'a> {
    pub name: &'a str,
    pub kind: ParameterKind<'a>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum ParameterKind<'a> {
    Required,
    Optional,
    Default(&'a str),
    /// Takes all further arguments, unevaluated.
    Rest,
}

/// The arguments of a built-in. Each way of reading one points an error at that argument.
pub(crate) struct Call<'a> {
    pub scope: &'a Scope<'a>,
    pub budget: &'a Budget,
    pub span: &'a Span,
    values: Vec<(&'a str, Value, Span)>,
    pub rest: Vec<&'a Expr>,
}

impl Scope<'_> {
    /// A register hides a built-in only if it holds a function, so `start = start(g)` does no harm.
    pub(crate) fn call(&self, name: &str, arguments: &[Argument], span: &Span) -> Result<Value> {
        let callee = match (self.register(name), builtins::find(name)) {
            (Some(function @ (Value::Function(_) | Value::Builtin(_))), _) => function.clone(),
            (_, Some(builtin)) => Value::Builtin(builtin),
            (Some(other), None) => {
                let error = Error::input(format!("`{name}` is {}, not a function", other.kind()));
                return Err(error.hint("to concatenate, put a space before the bracket"));
            }
            (None, None) => {
                let error = self.suggest(Error::input(format!("unknown function `{name}`")), name);
                return self.at(&(span.start..span.start + name.len()), Err(error));
            }
        };
        self.apply(&callee, arguments, span)
    }

    fn apply(&self, callee: &Value, arguments: &[Argument], span: &Span) -> Result<Value> {
        match callee {
            Value::Builtin(builtin) => {
                let parameters = builtin.parameters();
                let mut call = self
                    .bind(builtin.name, &parameters, arguments, span)
                    .map_err(|error| with_usage(error, builtin))?;
                for parameter in &parameters {
                    if let (ParameterKind::Default(text), None) = (parameter.kind, call.optional(parameter.name)) {
                        call.values.push((parameter.name, default_value(text), span.clone()));
                    }
                }
                (builtin.run)(&call)
            }
            Value::Function(function) => {
                let kind = |default: &Option<Expr>| {
                    if default.is_some() { ParameterKind::Optional } else { ParameterKind::Required }
                };
                let parameters: Vec<Parameter> =
                    function.parameters.iter().map(|(name, default)| Parameter { name, kind: kind(default) }).collect();
                let call = self.bind(&function.name, &parameters, arguments, span)?;
                let locals = call.values.into_iter().map(|(name, value, _)| (name.into(), value)).collect();
                execute::call(function, locals, self).map_err(|error| match error.place() {
                    Some(_) if self.locals.is_none() => error.hint(format!(
                        "in `{}`, called at {}",
                        function.name,
                        self.script.source.place(span.clone())
                    )),
                    _ => error,
                })
            }
            other => Err(other.unexpected("a function")),
        }
    }

    fn bind<'a>(
        &'a self,
        function: &str,
        parameters: &[Parameter<'a>],
        arguments: &'a [Argument],
        span: &'a Span,
    ) -> Result<Call<'a>> {
        let mut call = Call { scope: self, budget: self.budget, span, values: Vec::new(), rest: Vec::new() };
        let mut unnamed = parameters.iter().peekable();
        for argument in arguments {
            let parameter = match &argument.name {
                Some(name) => parameters.iter().find(|parameter| parameter.name == name).ok_or_else(|| {
                    Error::input(format!("`{function}` has no parameter `{name}`"))
                        .suggest(name, parameters.iter().map(|parameter| parameter.name))
                }),
                None => {
                    let next =
                        unnamed.next_if(|next| next.kind != ParameterKind::Rest).or_else(|| unnamed.peek().copied());
                    next.ok_or_else(|| Error::input(format!("too many arguments for `{function}`")))
                }
            };
            match self.at(&argument.span, parameter)? {
                Parameter { kind: ParameterKind::Rest, .. } => call.rest.push(&argument.value),
                Parameter { name, .. } if call.optional(name).is_some() => {
                    return self.at(&argument.span, Err(Error::input(format!("`{name}` is given twice"))));
                }
                Parameter { name, .. } => {
                    call.values.push((name, self.evaluate(&argument.value)?, argument.value.span.clone()))
                }
            }
        }
        match parameters
            .iter()
            .find(|parameter| parameter.kind == ParameterKind::Required && call.optional(parameter.name).is_none())
        {
            Some(missing) => Err(Error::input(format!("`{function}` needs the argument `{}`", missing.name))),
            None => Ok(call),
        }
    }

    /// Evaluates the text of a method, such as `rtn(g, d=2)` or just `rtn`, with `grammar` for `g`.
    pub fn method(&self, text: &str, grammar: &Grammar) -> Result<Value> {
        let script = Script::in_working_directory(Source::new("<method>", text));
        let mut locals: Registers = self.locals.cloned().unwrap_or_default();
        locals.insert("g".into(), grammar.clone().into());
        let scope = Scope {
            locals: Some(&locals),
            script: &script,
            calls: execute::one_deeper(self.calls, self.budget)?,
            ..*self
        };
        scope.method_in(&parse::expression(&script, self.budget)?, grammar)
    }

    /// The value of `expr`; or, if that is a function, its value for `grammar`.
    pub(crate) fn method_in(&self, expr: &Expr, grammar: &Grammar) -> Result<Value> {
        let value = self.evaluate(expr)?;
        if !matches!(value, Value::Function(_) | Value::Builtin(_)) {
            return Ok(value);
        }
        let grammar = Expr { kind: ExprKind::Constant(grammar.clone().into()), span: expr.span.clone() };
        self.at(
            &expr.span,
            self.apply(&value, &[Argument { name: None, value: grammar, span: expr.span.clone() }], &expr.span),
        )
    }
}

fn with_usage(error: Error, builtin: &Builtin) -> Error {
    let is_about_this_call = error.message().contains(&format!("`{}`", builtin.name));
    if is_about_this_call { error.hint(format!("usage: {}", builtin.signature())) } else { error }
}

fn default_value(text: &str) -> Value {
    match text {
        "true" | "false" => (text == "true").into(),
        _ if text.starts_with('"') => Value::text(text.trim_matches('"')),
        _ => Number::parse(text).into(),
    }
}

impl Call<'_> {
    pub fn optional(&self, name: &str) -> Option<&Value> {
        self.values.iter().find(|argument| argument.0 == name).map(|argument| &argument.1)
    }

    fn argument(&self, name: &str) -> (&Value, &Span) {
        let found = self
            .values
            .iter()
            .find(|argument| argument.0 == name)
            .expect("a built-in reads only its required and default arguments so");
        (&found.1, &found.2)
    }

    pub fn value(&self, name: &str) -> &Value {
        self.argument(name).0
    }

    pub fn read<'a, T>(&'a self, name: &str, convert: impl FnOnce(&'a Value) -> Result<T>) -> Result<T> {
        let (value, span) = self.argument(name);
        self.scope.at(span, convert(value))
    }

    pub fn read_optional<'a, T>(
        &'a self,
        name: &str,
        convert: impl FnOnce(&'a Value) -> Result<T>,
    ) -> Result<Option<T>> {
        self.optional(name).map(|_| self.read(name, convert)).transpose()
    }

    pub fn grammar(&self) -> Result<&Grammar> {
        self.read("g", Value::to_grammar)
    }

    /// For a function that makes a language, and so says when it drops weights.
    pub fn operand(&self, name: &str) -> Result<Regular> {
        let (value, span) = self.argument(name);
        self.scope.regular(value, span)
    }

    /// For a function that only looks at the strings.
    pub fn regular(&self, name: &str) -> Result<Regular> {
        self.read(name, |value| value.to_language(self.budget)?.regular(self.budget))
    }

    pub fn count(&self, name: &str, least: usize) -> Result<usize> {
        self.read(name, |value| value.to_count(least))
    }

    pub fn truth(&self, name: &str) -> Result<bool> {
        self.read(name, Value::to_truth)
    }

    pub fn path(&self, name: &str) -> Result<PathBuf> {
        self.read(name, |value| match value {
            Value::Text(text, folder) => Ok(folder.join(&**text)),
            other => Ok(self.scope.script.folder.join(other.to_text()?)),
        })
    }

    /// The value of the option that the argument names.
    pub fn choice<T: Copy>(&self, name: &str, options: &[(&str, T)]) -> Result<T> {
        self.read(name, |value| choose(value.to_text()?, options))
    }

    pub fn warn(&self, message: impl Into<String>) {
        self.scope.warn(self.span, Error::input(message));
    }
}

pub(crate) fn choose<T: Copy>(text: &str, options: &[(&str, T)]) -> Result<T> {
    options.iter().find(|option| option.0 == text).map(|option| option.1).ok_or_else(|| {
        let names: Vec<String> = options.iter().map(|option| format!("\"{}\"", option.0)).collect();
        Error::input(format!("expected one of {}, but found \"{text}\"", names.join(", ")))
    })
}
