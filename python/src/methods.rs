//! The published methods. With `whole`, one is applied once to all rules, and not to each self-embedding set.

use fsc::{Colour, CycleOptions, GeOptions, Method, StandIn};
use pyo3::prelude::*;

use crate::approximation::Approximation;
use crate::arguments::{self, choice, optional};
use crate::grammar::Grammar;
use crate::package::{Any, export};

export!(
    bounded,
    brackets,
    break_cycles,
    break_cycles_grammar,
    exact,
    exact_to,
    ge,
    lc,
    lookahead,
    lr,
    mn,
    ngram,
    pw,
    rtn,
    spine,
    sub
);

fn apply(py: Python, grammar: &Grammar, method: Method, whole: bool) -> PyResult<Py<Approximation>> {
    let method = if whole { method.whole() } else { method };
    Approximation::object(py, grammar.ask(py, move |own, context| own.approximate(&method, context))?)
}

fn cycle_options(py: Python, edges: Option<Any>, stand_in: &str) -> PyResult<CycleOptions> {
    let colour = |name: &str| choice(py, "edges", name, &[("left", Colour::Left), ("right", Colour::Right)]);
    let stand_ins = [("mn", StandIn::MohriNederhof), ("any", StandIn::Any), ("below", StandIn::Below)];
    let options = CycleOptions::new().stand_in(choice(py, "with_", stand_in, &stand_ins)?);
    let Some(edges) = edges else { return Ok(options) };
    if let Ok(name) = edges.extract::<&str>() {
        return Ok(options.all_edges(colour(name)?));
    }
    let named: Vec<(String, String, String)> = edges.extract()?;
    let edges = named.iter().map(|(from, to, name)| Ok((from.as_str(), to.as_str(), colour(name)?)));
    Ok(options.edges(edges.collect::<PyResult<Vec<_>>>()?))
}

/// The language of a grammar without self-embedding; otherwise an error that shows the self-embedding.
#[pyfunction]
pub fn exact(py: Python, g: &Grammar) -> PyResult<Py<Approximation>> {
    apply(py, g, Method::exact(), false)
}

/// Superset: Grimley Evans' formulae. They follow so many `levels` of each rule's recursion.
///
/// `only` limits the costly formulae 7 and 8 to the rules of some nonterminals, or to rules such as `("S", 1)`. With
/// `max_size`, they apply to the rules that buy most within that many states.
#[pyfunction]
#[pyo3(signature = (g, *, only=None, levels=1, whole=false, max_size=None))]
pub fn ge(
    py: Python,
    g: &Grammar,
    only: Option<Vec<Any>>,
    levels: usize,
    whole: bool,
    max_size: Option<usize>,
) -> PyResult<Py<Approximation>> {
    let mut options = optional(GeOptions::new().levels(levels), max_size, GeOptions::max_size);
    if let Some(only) = only {
        let chosen = |item: &Any| item.extract().map(|name| (name, None)).or_else(|_| item.extract());
        let chosen: Vec<(String, Option<usize>)> = only.iter().map(chosen).collect::<PyResult<_>>()?;
        options = options.only(chosen.iter().map(|(name, number)| (name.as_str(), *number)));
    }
    apply(py, g, Method::ge_with(&options), whole)
}

/// Superset: the language of Mohri and Nederhof's transformation.
#[pyfunction]
#[pyo3(signature = (g, *, whole=false))]
pub fn mn(py: Python, g: &Grammar, whole: bool) -> PyResult<Py<Approximation>> {
    apply(py, g, Method::mn(), whole)
}

/// Superset: Pereira and Wright's LR(0) recogniser, with the loops cut out of its stacks.
#[pyfunction]
#[pyo3(signature = (g, *, whole=false))]
pub fn pw(py: Python, g: &Grammar, whole: bool) -> PyResult<Py<Approximation>> {
    apply(py, g, Method::pw(), whole)
}

/// Superset: Eğecioğlu's lookahead, which remembers what must come after each call.
#[pyfunction]
#[pyo3(signature = (g, *, whole=false))]
pub fn lookahead(py: Python, g: &Grammar, whole: bool) -> PyResult<Py<Approximation>> {
    apply(py, g, Method::lookahead(), whole)
}

/// Subset: the sentences that need no self-embedding.
#[pyfunction]
#[pyo3(signature = (g, *, whole=false))]
pub fn spine(py: Python, g: &Grammar, whole: bool) -> PyResult<Py<Approximation>> {
    apply(py, g, Method::spine(), whole)
}

/// Superset: the recursive transition network, with a history of fewer than `d` calls.
#[pyfunction]
#[pyo3(signature = (g, d=1, *, whole=false))]
pub fn rtn(py: Python, g: &Grammar, d: usize, whole: bool) -> PyResult<Py<Approximation>> {
    apply(py, g, Method::rtn(d), whole)
}

/// Superset: the LR(0) recogniser that keeps only the top `d` symbols of its stack.
#[pyfunction]
#[pyo3(signature = (g, d=1, *, whole=false))]
pub fn lr(py: Python, g: &Grammar, d: usize, whole: bool) -> PyResult<Py<Approximation>> {
    apply(py, g, Method::lr(d), whole)
}

/// Superset: the strings all of whose `n`-grams, with boundary marks, occur in sentences.
#[pyfunction]
#[pyo3(signature = (g, n=2, *, whole=false))]
pub fn ngram(py: Python, g: &Grammar, n: usize, whole: bool) -> PyResult<Py<Approximation>> {
    apply(py, g, Method::ngram(n), whole)
}

/// Subset: at most `d` rules along a spine that are neither left- nor right-recursive.
#[pyfunction]
#[pyo3(signature = (g, d=1, *, whole=false))]
pub fn sub(py: Python, g: &Grammar, d: usize, whole: bool) -> PyResult<Py<Approximation>> {
    apply(py, g, Method::sub(d), whole)
}

/// Subset: the left-corner recogniser with at most `d` rules on its stack.
#[pyfunction]
#[pyo3(signature = (g, d=3, *, whole=false))]
pub fn lc(py: Python, g: &Grammar, d: usize, whole: bool) -> PyResult<Py<Approximation>> {
    apply(py, g, Method::lc(d), whole)
}

/// Subset: the sentences whose brackets nest at most `depth` deep.
///
/// With `side="above"`, a superset: also any string that rightly begins to nest deeper.
#[pyfunction]
#[pyo3(signature = (g, depth=3, *, side="below"))]
pub fn bounded(py: Python, g: &Grammar, depth: usize, side: &str) -> PyResult<Py<Approximation>> {
    apply(py, g, Method::bounded(depth, arguments::side(py, side)?), false)
}

/// Superset: just the sentences up to `max_length`, and any longer string of the terminals.
#[pyfunction]
pub fn exact_to(py: Python, g: &Grammar, max_length: usize) -> PyResult<Py<Approximation>> {
    apply(py, g, Method::exact_to(max_length), false)
}

/// Eğecioğlu's cycle-breaking on `cnf(g)`. `with_` is "mn" or "any" for a superset, and "below" for a subset.
///
/// `edges` is "left", "right", a list such as `[("A", "B", "left")]`, or by default a small set.
#[pyfunction]
#[pyo3(signature = (g, *, edges=None, with_="mn", whole=false))]
pub fn break_cycles(
    py: Python,
    g: &Grammar,
    edges: Option<Any>,
    with_: &str,
    whole: bool,
) -> PyResult<Py<Approximation>> {
    apply(py, g, Method::break_cycles_with(&cycle_options(py, edges, with_)?), whole)
}

/// The grammar behind `break_cycles`.
#[pyfunction]
#[pyo3(signature = (g, *, edges=None, with_="mn", whole=false))]
pub fn break_cycles_grammar(
    py: Python,
    g: &Grammar,
    edges: Option<Any>,
    with_: &str,
    whole: bool,
) -> PyResult<Py<Grammar>> {
    let options = cycle_options(py, edges, with_)?;
    Grammar::object(py, g.ask(py, move |own, context| own.break_cycles_grammar(&options, whole, context))?)
}

/// The RTN approximation with `<open,A>` and `<close,A>` round each nonterminal. It holds every true parse tree.
#[pyfunction]
#[pyo3(signature = (g, d=1, *, whole=false))]
pub fn brackets(py: Python, g: &Grammar, d: usize, whole: bool) -> PyResult<Py<Approximation>> {
    let method = if whole { Method::rtn(d).whole() } else { Method::rtn(d) };
    let trees = g.ask(py, move |own, context| own.bracketed().approximate(&method, context))?;
    Approximation::with_recipe(py, trees, Some(format!("brackets(g, d={d}, whole={whole})")))
}
