//! The built-in `compare`, which measures several approximations of one grammar.

use std::sync::Arc;

use super::files::corpus_for;
use super::{Arg, Builtin, Call, Optional, Value, code};

use crate::automaton::Budget;
use crate::compare::{self, Comparison, Entrant, Settings};
use crate::error::Result;
use crate::grammar::Grammar;
use crate::script::Scope;
use crate::script::syntax::{Expr, ExprKind, Span};

pub(super) const TABLE: &[Builtin] = &[Builtin {
    name: "compare",
    summary: "A table that compares approximations of g by size, time, precision or recall, a shortest\n\
              error, and which of them contain which.\n\
              Each method is a language, a function of the grammar, text such as \"rtn(g, d=2)\", or a list\n\
              of these. If none is given, or for the text \"default\", the usual published methods and\n\
              `best` are run.\n\
              `corpus` is a file or a list of strings, on which each method is tested too.\n\
              Each length up to `max_length` is measured. What cannot be counted exactly is estimated from\n\
              `samples` random strings, which are drawn with `seed`.\n\
              A loop over the table, or an index, gives each row as a map with keys such as \"states\".",
    example: "g = grammar { S -> a S b | ε }\nprint compare(g, ge, rtn(g, d=3), 'a'* 'b'*)\nwrite(compare(g), \"report.html\")",
    code: code!(|call,
                 g: Required,
                 methods: Rest,
                 corpus: Optional,
                 max_length: Whole<8>,
                 samples: Whole<1000>,
                 seed: Whole<0>| {
        let settings = settings(g, corpus, max_length, samples, seed)?;
        run_compare(call, &g.grammar()?, methods, settings)
    }),
}];

/// Converts the arguments that `compare` and `compare_constraints` share.
pub(super) fn settings(g: Arg, corpus: Optional, max_length: Arg, samples: Arg, seed: Arg) -> Result<Settings> {
    Ok(Settings {
        max_length: max_length.count(0)?,
        samples: samples.count(1)?,
        seed: seed.count(0)? as u64,
        corpus: corpus.0.map(|corpus| corpus_for(g.value, corpus)).transpose()?,
    })
}

/// A method that has not been run yet.
enum Pending<'a> {
    /// Script text, such as `rtn(g, d=2)`.
    Text(String),
    /// An argument of `compare` that has not been evaluated.
    Expression(&'a Expr),
    /// An item of a list that a register holds: the name of its row, its value, and where the register stands.
    Ready(String, Value, Span),
}

/// Runs the comparison of `methods`, or of the usual methods if there are none.
fn run_compare(call: &Call, grammar: &Grammar, methods: &[&Expr], settings: Settings) -> Result<Value> {
    let mut pending = Vec::new();
    for &expr in methods {
        match &expr.kind {
            // A list that is written out is not evaluated as a whole, so that each of its items is timed alone.
            ExprKind::List(items) => {
                for item in items {
                    defer(call.scope, item, &mut pending)?;
                }
            }
            _ => defer(call.scope, expr, &mut pending)?,
        }
    }

    let mut entrants = if pending.is_empty() { compare::usual_entrants(grammar, call.budget)? } else { Vec::new() };
    for each in pending {
        match each {
            Pending::Text(text) => entrants.extend(entrants_of_text(call.scope, grammar, &text)?),
            other => entrants.push(entrant(call.scope, grammar, other)),
        }
    }
    reported(call.scope, compare::compare(grammar, &entrants, settings, call.budget)?)
}

/// Adds the methods that `expr` stands for to `pending`, without running any.
///
/// The comparison itself evaluates them, so that each is timed and has a budget of its own. Only a constant or a
/// register is looked at here, since it costs nothing and may hold text or a list of methods.
fn defer<'a>(scope: &Scope, expr: &'a Expr, pending: &mut Vec<Pending<'a>>) -> Result<()> {
    let known = if matches!(expr.kind, ExprKind::Constant(_) | ExprKind::Register(_)) {
        Some(scope.evaluate(expr)?)
    } else {
        None
    };
    match known {
        Some(Value::Text(text, _)) => pending.push(Pending::Text(text.to_string())),
        Some(Value::List(items, _)) => pending.extend(items.iter().enumerate().map(|(index, item)| match item {
            Value::Text(text, _) => Pending::Text(text.to_string()),
            Value::Builtin(builtin) => Pending::Ready(builtin.name.to_owned(), item.clone(), expr.span.clone()),
            Value::Function(function) => Pending::Ready(function.name.to_string(), item.clone(), expr.span.clone()),
            _ => Pending::Ready(
                format!("{}[{index}]", &scope.script.source.text[expr.span.clone()]),
                item.clone(),
                expr.span.clone(),
            ),
        })),
        _ => pending.push(Pending::Expression(expr)),
    }
    Ok(())
}

/// The entrant for a method that is given as text, such as `rtn(g, d=2)`, or the usual entrants for `default`.
pub(crate) fn entrants_of_text<'a>(scope: &Scope<'a>, grammar: &'a Grammar, text: &str) -> Result<Vec<Entrant<'a>>> {
    if text.trim() == "default" && scope.register("default").is_none() {
        return compare::usual_entrants(grammar, scope.budget);
    }
    Ok(vec![entrant(scope, grammar, Pending::Text(text.to_owned()))])
}

/// The comparison as a value, after a warning for each row that failed.
///
/// If Ctrl-C cut it short, the finished rows are printed and the interruption is returned as an error.
pub(super) fn reported(scope: &Scope, comparison: Comparison) -> Result<Value> {
    let comparison = Arc::new(comparison);
    for fault in comparison.faults() {
        scope.host.warn(fault);
    }
    if let Some(interruption) = comparison.interruption() {
        scope.host.print(&Value::Comparison(comparison.clone()).show_within(scope.host.width(), scope.budget)?)?;
        return Err(interruption);
    }
    Ok(Value::Comparison(comparison))
}

/// The entrant that runs `pending` in `scope`, under the budget that the comparison gives it.
fn entrant<'a>(scope: &Scope<'a>, grammar: &'a Grammar, pending: Pending<'a>) -> Entrant<'a> {
    let Scope { globals, locals, script, host, calls, .. } = *scope;
    let name = match &pending {
        Pending::Text(name) | Pending::Ready(name, ..) => name.as_str(),
        Pending::Expression(expr) => &script.source.text[expr.span.clone()],
    };
    // An expression may span several lines, but the name of a row must not.
    let name = name.split_whitespace().collect::<Vec<_>>().join(" ");

    let build = move |budget: &Budget| {
        let scope = Scope { globals, locals, script, host, budget, calls };
        let value = match &pending {
            Pending::Text(text) => scope.method(text, grammar)?,
            Pending::Expression(expr) => scope.method_in(expr, grammar)?,
            Pending::Ready(_, value, span) => scope.method_for(value.clone(), span, grammar)?,
        };
        Ok((value.to_language(budget)?, value.origin()))
    };
    Entrant::named(name, build)
}
