//! Calling built-ins and functions, and matching their arguments to their parameters.

use std::path::Path;

use super::execute;
use super::steps::{Calling, Line, Operands};
use crate::error::{Error, ErrorKind, Result, Source};
use crate::grammar::Grammar;
use crate::script::builtins::signature::Call;
use crate::script::builtins::{self, Builtin};
use crate::script::syntax::{Argument, Expr, ExprKind, Span, parse, scan};
use crate::script::value::heading::{Parameter, ParameterKind};
use crate::script::{Registers, Scope, Script, Value, habits, help};

/// For each parameter its argument, if it has one, and then the unevaluated arguments of a `Rest` parameter.
type Bound<'a> = (Vec<Option<(Value, Span)>>, Vec<&'a Expr>);

impl Scope<'_> {
    /// Evaluates the call `name(arguments)`.
    ///
    /// A register hides a built-in only if it holds a function, so `start = start(g)` does no harm.
    pub(crate) fn call(&self, name: &str, arguments: &[Argument], span: &Span) -> Result<Value> {
        let callee = match (self.register(name), builtins::find(name)) {
            (Some(function @ (Value::Function(_) | Value::Builtin(_))), _) => function.clone(),
            (_, Some(builtin)) => return self.apply_builtin(builtin, arguments, span),
            (Some(other), None) => {
                let error = Error::input(format!("`{name}` is {}, not a function", other.kind()));
                return Err(error.hint("to concatenate, put a space before the bracket"));
            }
            (None, None) if name == "help" && arguments.len() <= 1 => {
                let topic = arguments
                    .first()
                    .map(|topic| self.script.source.text[topic.span.clone()].trim_matches(['"', '\'']));
                return help::on(topic, self).map(Value::text);
            }
            (None, None) => {
                let error = self.unknown_function(name);
                return self.at(&(span.start..span.start + name.len()), Err(error));
            }
        };
        self.apply(&callee, arguments, span)
    }

    /// The error for a call of an unknown function, with a guess at what was meant.
    fn unknown_function(&self, name: &str) -> Error {
        let error = Error::input(format!("unknown function `{name}`"));
        if let Some(hint) = habits::of_name(name) {
            return error.hint(hint);
        }
        // These statements look like calls when a bracket follows.
        let mut known = vec!["print", "assert", "return"];
        known.extend(builtins::all().map(|builtin| builtin.name));
        for (register, value) in self.locals.into_iter().flatten().chain(self.globals) {
            if matches!(value, Value::Function(_) | Value::Builtin(_)) {
                known.push(register);
            }
        }
        error.suggest(name, known)
    }

    /// Calls a built-in, with defaults for the arguments that are missing.
    fn apply_builtin(&self, builtin: &Builtin, arguments: &[Argument], span: &Span) -> Result<Value> {
        let parameters = builtin.code.parameters;
        let (mut values, rest) =
            self.bind(builtin.name, parameters, arguments).map_err(|error| with_usage(error, builtin))?;
        for (parameter, value) in parameters.iter().zip(&mut values) {
            if let (ParameterKind::Default(literal), None) = (parameter.kind, &value) {
                *value = Some((literal.value(), span.clone()));
            }
        }

        // If the call reaches a limit, the error gives the sizes of its automata and grammars.
        let large = values.iter().flatten().map(|(value, _)| value).filter(|value| value.has_size());
        let step = Operands { operation: builtin.name, values: large.cloned().collect() };
        let run = || (builtin.code.run)(&Call { scope: self, budget: self.budget, span, values, rest });
        self.profiled(builtin.name, || if step.values.is_empty() { run() } else { self.budget.doing(step, run) })
    }

    /// Runs `run`, and charges it to `function` if the script is being profiled.
    fn profiled(&self, function: &str, run: impl FnOnce() -> Result<Value>) -> Result<Value> {
        match self.host.profile() {
            Some(profile) => profile.function(function, self.budget, run),
            None => run(),
        }
    }

    /// Calls `callee`, which must be a built-in or a `def`.
    fn apply(&self, callee: &Value, arguments: &[Argument], span: &Span) -> Result<Value> {
        match callee {
            Value::Builtin(heading) => {
                let builtin = builtins::find(heading.name).expect("a heading comes from the table");
                self.apply_builtin(builtin, arguments, span)
            }
            Value::Function(function) => {
                let kind = |default: &Option<Expr>| {
                    if default.is_some() { ParameterKind::Optional } else { ParameterKind::Required }
                };
                let parameters: Vec<Parameter> =
                    function.parameters.iter().map(|(name, default)| Parameter { name, kind: kind(default) }).collect();
                let (values, _) = self.bind(&function.name, &parameters, arguments)?;
                let named = parameters
                    .iter()
                    .zip(values)
                    .filter_map(|(parameter, value)| Some((parameter.name.into(), value?.0)));
                let from = Line { script: self.script.clone(), span: span.clone() };
                let step = Calling { function: function.name.clone(), arguments: named.collect(), from };
                let locals = step.arguments.iter().cloned().collect();
                let result =
                    self.profiled(&function.name, || self.budget.doing(step, || execute::call(function, locals, self)));
                result.map_err(|error| {
                    // The error at a limit already names every call that led to it. Any other error is told only the
                    // outermost call, which is the one made from the top level.
                    let is_fault = matches!(error.kind(), ErrorKind::Input | ErrorKind::Assertion);
                    if is_fault && error.place().is_some() && self.locals.is_none() {
                        let place = self.script.source.place(span.clone());
                        return error.hint(format!("in `{}`, called at {place}", function.name));
                    }
                    error
                })
            }
            other => Err(other.unexpected("a function")),
        }
    }

    /// Matches `arguments` to `parameters` and evaluates them in order, except for those of a `Rest` parameter.
    fn bind<'a>(&self, function: &str, parameters: &[Parameter], arguments: &'a [Argument]) -> Result<Bound<'a>> {
        let mut values = vec![None; parameters.len()];
        let mut rest = Vec::new();
        let mut next_unnamed = 0;
        for argument in arguments {
            let position = match &argument.name {
                Some(name) => parameters.iter().position(|parameter| parameter.name == name).ok_or_else(|| {
                    Error::input(format!("`{function}` has no parameter `{name}`"))
                        .suggest(name, parameters.iter().map(|parameter| parameter.name))
                }),
                None if next_unnamed < parameters.len() => Ok(next_unnamed),
                None => Err(Error::input(format!("too many arguments for `{function}`"))),
            };
            let position = self.at(&argument.span, position)?;
            let Parameter { name, kind } = parameters[position];
            if kind == ParameterKind::Rest {
                // `next_unnamed` stays here, so all further unnamed arguments go to this parameter too.
                rest.push(&argument.value);
                continue;
            }
            if values[position].is_some() {
                return self.at(&argument.span, Err(Error::input(format!("`{name}` is given twice"))));
            }
            values[position] = Some((self.evaluate(&argument.value)?, argument.value.span.clone()));
            next_unnamed += usize::from(argument.name.is_none());
        }
        for (parameter, value) in parameters.iter().zip(&values) {
            if parameter.kind == ParameterKind::Required && value.is_none() {
                return Err(Error::input(format!("`{function}` needs the argument `{}`", parameter.name)));
            }
        }
        Ok((values, rest))
    }

    /// Evaluates the text of a method, such as `rtn(g, d=2)` or just `rtn`, with `grammar` as the register `g`.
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
        let expr = parse::expression(&script, self.budget)?;
        for doubt in habits::doubts(&script.source) {
            self.host.warn(doubt);
        }
        scope.method_in(&expr, grammar)
    }

    /// Evaluates `text` as an expression that sees the present registers. Paths in it are relative to `folder`.
    pub(crate) fn evaluate_text(&self, text: &str, folder: &Path) -> Result<Value> {
        let script = Script::new(Source::new("<text>", scan::normalise(text.to_owned())), folder);
        let scope = Scope { script: &script, calls: execute::one_deeper(self.calls, self.budget)?, ..*self };
        scope.evaluate(&parse::expression(&script, self.budget)?)
    }

    /// The value of `expr`, or, if that is a function, its result for `grammar`.
    pub(crate) fn method_in(&self, expr: &Expr, grammar: &Grammar) -> Result<Value> {
        self.method_for(self.evaluate(expr)?, &expr.span, grammar)
    }

    /// `value` itself, or, if it is a function, its result for `grammar`.
    pub(crate) fn method_for(&self, value: Value, span: &Span, grammar: &Grammar) -> Result<Value> {
        if !matches!(value, Value::Function(_) | Value::Builtin(_)) {
            return Ok(value);
        }
        self.apply_to(&value, grammar.clone().into(), span)
    }

    /// Calls `function` with one argument that has already been evaluated. Errors without a place point at `span`.
    pub(crate) fn apply_to(&self, function: &Value, argument: Value, span: &Span) -> Result<Value> {
        let value = Expr { kind: ExprKind::Constant(argument), span: span.clone() };
        self.at(span, self.apply(function, &[Argument { name: None, value, span: span.clone() }], span))
    }
}

/// Adds the signature of `builtin` to an error that names it. Other errors come from evaluating its arguments.
fn with_usage(error: Error, builtin: &Builtin) -> Error {
    let is_about_this_call = error.message().contains(&format!("`{}`", builtin.name));
    if is_about_this_call { error.hint(format!("usage: {}", builtin.heading().signature())) } else { error }
}
