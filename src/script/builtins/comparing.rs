//! Comparing approximations.

use std::sync::Arc;

use super::files::corpus_argument;
use crate::ErrorKind;
use crate::approx::Side;
use crate::fit::Target;
use crate::format::report;

use super::{Builtin, Call, Value, code};
use crate::automaton::{Budget, allowance};
use crate::compare::{self, Comparison, Entrant, Relation, Settings, Way};
use crate::error::{Error, Result};
use crate::grammar::Grammar;
use crate::script::Scope;
use crate::script::syntax::{Expr, ExprKind, Span};

pub(super) const TABLE: &[Builtin] = &[Builtin {
    name: "compare",
    summary: "A table of approximations: size, time, precision or recall, a shortest error, and inclusions.\nEach method is a language, a function of the grammar, text such as \"rtn(g, d=2)\", or a list of these;\nby default all are run. `corpus` is a file or a list of words.",
    example: "g = grammar { S -> a S b | ε }\nprint compare(g, ge, rtn(g, d=3), 'a'* 'b'*)\nwrite(compare(g), \"report.html\")",
    code: code!(|call,
                 g: Required,
                 methods: Rest,
                 corpus: Optional,
                 max_length: Whole<8>,
                 samples: Whole<1000>,
                 seed: Whole<0>| {
        let settings = Settings {
            max_length: max_length.count(0)?,
            samples: samples.count(1)?,
            seed: seed.count(0)? as u64,
            corpus: corpus.0.map(|corpus| corpus_argument(corpus, g.value.is_text())).transpose()?,
        };
        run_compare(call, g.grammar()?, methods, settings)
    }),
}];

#[derive(Clone, Copy, PartialEq)]
enum Cost {
    Modest,
    /// More than that of the method before.
    Dearer,
    Exponential,
}

/// Each row's ways, the preferred first.
const USUAL_METHODS: [(Cost, &[&str]); 16] = [
    (Cost::Modest, &["ngram(g, n=2)", "ngram(g, n=2, whole=true)"]),
    (Cost::Dearer, &["ngram(g, n=3)", "ngram(g, n=3, whole=true)"]),
    (Cost::Modest, &["mn(g)", "mn(g, whole=true)"]),
    (Cost::Modest, &[WHOLE_RTN]),
    (Cost::Modest, &["rtn(g)"]),
    (Cost::Dearer, &["rtn(g, d=2)", "rtn(g, d=2, whole=true)"]),
    (Cost::Dearer, &["rtn(unfold(g))", "rtn(unfold(g), whole=true)"]),
    (Cost::Modest, &["lr(g)", "lr(g, whole=true)"]),
    (Cost::Dearer, &["lr(g, d=2)", "lr(g, d=2, whole=true)"]),
    (Cost::Exponential, &["pw(g)", "pw(g, whole=true)"]),
    (Cost::Exponential, &["ge(g)", "ge(g, whole=true)"]),
    (Cost::Exponential, &["break_cycles(g)", "break_cycles(g, whole=true)"]),
    (Cost::Exponential, &["lookahead(g)", "lookahead(g, whole=true)"]),
    (Cost::Exponential, &["spine(g)", "spine(g, whole=true)"]),
    (Cost::Modest, &["sub(g)", "sub(g, whole=true)", "sub(g, d=0, whole=true)"]),
    (Cost::Modest, &["lc(g)", "lc(g, whole=true)", "lc(g, d=2, whole=true)"]),
];
const WHOLE_RTN: &str = "rtn(g, whole=true)";

/// The ways to fill one row, each with its allowance.
type Plan<'a> = (Cost, Vec<(Pending<'a>, u64)>);

/// A method that has not been run yet.
enum Pending<'a> {
    Text(String),
    Expression(&'a Expr),
    Ready(String, Value, Span),
}

fn run_compare(call: &Call, grammar: &Grammar, methods: &[&Expr], settings: Settings) -> Result<Value> {
    let mut pending = Vec::new();
    for &expr in methods {
        match &expr.kind {
            ExprKind::List(items) => items.iter().try_for_each(|item| defer(call.scope, item, &mut pending))?,
            _ => defer(call.scope, expr, &mut pending)?,
        }
    }
    Ok(Value::Comparison(run(call.scope, grammar, pending, settings)?))
}

/// Arguments are evaluated by the comparison itself, so that each is timed and has a budget of its own.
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

/// Compares methods that are given as text, or the usual ones if there are none.
pub(crate) fn compare_methods(
    scope: &Scope,
    grammar: &Grammar,
    methods: &[String],
    settings: Settings,
) -> Result<Arc<Comparison>> {
    run(scope, grammar, methods.iter().cloned().map(Pending::Text).collect(), settings)
}

/// The ways of each usual method, with their allowances.
fn usual(scope: &Scope, grammar: &Grammar) -> Result<Vec<Plan<'static>>> {
    let is_small = Target::of_grammar(grammar).size() <= allowance::SMALL_GRAMMAR;
    // Without self-embedding, every method by component is exact, and one network serves them all.
    let budget = scope.budget.restarted();
    let exact = || Scope { budget: &budget, ..*scope }.method("exact(g)", grammar);
    let exact = if is_small || grammar.self_embedding().is_some() {
        None
    } else {
        budget.trial(budget.allowance(allowance::METHOD), exact)?
    };
    let way = |text: &&str| {
        let steps = match *text {
            _ if is_small => allowance::METHOD,
            WHOLE_RTN => allowance::USUAL_WHOLE_RTN,
            _ => allowance::USUAL_METHOD,
        };
        match exact.clone().filter(|_| !text.contains("whole")) {
            Some(exact) => (Pending::Ready((*text).to_owned(), exact, 0..0), steps),
            None => (Pending::Text((*text).to_owned()), steps),
        }
    };
    let first = grammar.self_embedding().is_none().then_some((Cost::Modest, &["exact(g)"][..]));
    let row = |(cost, ways): (Cost, &[&str])| {
        let tried = if exact.is_some() && cost == Cost::Exponential { 1 } else { ways.len() };
        // On a small grammar every row can afford a try of its own.
        (if is_small { Cost::Modest } else { cost }, ways[..tried].iter().map(way).collect())
    };
    Ok(first.into_iter().chain(USUAL_METHODS).map(row).collect())
}

fn run(scope: &Scope, grammar: &Grammar, pending: Vec<Pending>, settings: Settings) -> Result<Arc<Comparison>> {
    let mut rows: Vec<_> = pending.into_iter().map(|only| (Cost::Modest, vec![(only, allowance::METHOD)])).collect();
    if rows.is_empty() {
        rows = usual(scope, grammar)?;
    }
    let entrants: Vec<Entrant> = rows
        .iter()
        .map(|(cost, ways)| Entrant {
            ways: ways.iter().map(|(pending, steps)| way(scope, grammar, pending, *steps)).collect(),
            is_dearer: *cost == Cost::Dearer,
            is_exponential: *cost == Cost::Exponential,
        })
        .collect();
    let comparison = Arc::new(compare::compare(grammar, &entrants, settings, scope.budget)?);
    if comparison.is_partial {
        scope.host.print(&report::table(std::slice::from_ref(&comparison)))?;
        return Err(Error::new(
            ErrorKind::Interrupted,
            format!("interrupted after {} of {} rows", comparison.rows.len(), entrants.len()),
        ));
    }
    Ok(comparison)
}

fn way<'a>(scope: &Scope<'a>, grammar: &'a Grammar, pending: &'a Pending, steps: u64) -> Way<'a> {
    let Scope { globals, locals, script, host, calls, .. } = *scope;
    let name = match pending {
        Pending::Text(name) | Pending::Ready(name, ..) => name.as_str(),
        Pending::Expression(expr) => &script.source.text[expr.span.clone()],
    };
    let build = move |budget: &Budget| {
        let scope = Scope { globals, locals, script, host, budget, calls };
        let value = match pending {
            Pending::Text(text) => scope.method(text, grammar)?,
            Pending::Expression(expr) => scope.method_in(expr, grammar)?,
            Pending::Ready(_, value, span) => scope.method_for(value.clone(), span, grammar)?,
        };
        let origin = if let Value::Language(_, origin) = &value { origin.as_deref() } else { None };
        let relation = origin.filter(|origin| origin.grammar.is_kin_of(grammar)).map(|origin| match origin.side {
            _ if origin.is_exact => Relation::Exact,
            Side::Superset => Relation::Superset,
            Side::Subset => Relation::Subset,
        });
        Ok((value.to_language(budget)?, relation))
    };
    Way { name: name.split_whitespace().collect::<Vec<_>>().join(" "), build: Box::new(build), steps }
}
