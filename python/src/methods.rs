//! The published methods of approximation, each as a function of a grammar.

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

/// Approximates `grammar` by `method`: all rules at once if `whole`, and otherwise each self-embedding component.
fn apply(py: Python, grammar: &Grammar, method: Method, whole: bool) -> PyResult<Py<Approximation>> {
    let method = if whole { method.whole() } else { method };
    Approximation::object(py, grammar.ask(py, move |grammar, context| grammar.approximate(&method, context))?)
}

/// Converts the arguments `edges` and `with_` of cycle-breaking.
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

/// Returns the exact language of a grammar without self-embedding.
///
/// For any other grammar it raises `InputError`, whose message shows a self-embedding derivation.
#[pyfunction]
pub fn exact(py: Python, g: &Grammar) -> PyResult<Py<Approximation>> {
    apply(py, g, Method::exact(), false)
}

/// Returns a superset of `g`, by Grimley Evans' formulae.
///
/// His costly formulae 7 and 8 require that a rule that has begun also ends, and that a rule that ends has begun. They
/// track `levels` levels of each rule's recursion. `only` limits them to a list of nonterminals, or of rules such as
/// `("S", 1)`. With `max_size`, they are applied to the rules that gain most within that many states.
///
/// With `whole=True`, the method is applied once to all rules, and not to each self-embedding component.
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

/// Returns a superset of `g`: the language of the grammar that Mohri and Nederhof's transformation makes.
///
/// With `whole=True`, the method is applied once to all rules, and not to each self-embedding component.
#[pyfunction]
#[pyo3(signature = (g, *, whole=false))]
pub fn mn(py: Python, g: &Grammar, whole: bool) -> PyResult<Py<Approximation>> {
    apply(py, g, Method::mn(), whole)
}

/// Returns a superset of `g`, by Pereira and Wright's method: the LR(0) recogniser with the loops cut out of its
/// stacks.
///
/// With `whole=True`, the method is applied once to all rules, and not to each self-embedding component.
#[pyfunction]
#[pyo3(signature = (g, *, whole=false))]
pub fn pw(py: Python, g: &Grammar, whole: bool) -> PyResult<Py<Approximation>> {
    apply(py, g, Method::pw(), whole)
}

/// Returns a superset of `g`, by Eğecioğlu's lookahead: each call remembers the symbol that must follow it.
///
/// With `whole=True`, the method is applied once to all rules, and not to each self-embedding component.
#[pyfunction]
#[pyo3(signature = (g, *, whole=false))]
pub fn lookahead(py: Python, g: &Grammar, whole: bool) -> PyResult<Py<Approximation>> {
    apply(py, g, Method::lookahead(), whole)
}

/// Returns a subset of `g`: the sentences that have a derivation without self-embedding.
///
/// With `whole=True`, the method is applied once to all rules, and not to each self-embedding component.
#[pyfunction]
#[pyo3(signature = (g, *, whole=false))]
pub fn spine(py: Python, g: &Grammar, whole: bool) -> PyResult<Py<Approximation>> {
    apply(py, g, Method::spine(), whole)
}

/// Returns a superset of `g`: its recursive transition network, which remembers only the last `d` − 1 calls.
///
/// With `whole=True`, the method is applied once to all rules, and not to each self-embedding component.
#[pyfunction]
#[pyo3(signature = (g, d=1, *, whole=false))]
pub fn rtn(py: Python, g: &Grammar, d: usize, whole: bool) -> PyResult<Py<Approximation>> {
    apply(py, g, Method::rtn(d), whole)
}

/// Returns a superset of `g`: the LR(0) recogniser that keeps only the top `d` symbols of its stack.
///
/// With `whole=True`, the method is applied once to all rules, and not to each self-embedding component.
#[pyfunction]
#[pyo3(signature = (g, d=1, *, whole=false))]
pub fn lr(py: Python, g: &Grammar, d: usize, whole: bool) -> PyResult<Py<Approximation>> {
    apply(py, g, Method::lr(d), whole)
}

/// Returns a superset of `g`: the strings in which every `n`-gram also occurs in some sentence.
///
/// Strings and sentences are padded with boundary marks at both ends.
///
/// With `whole=True`, the method is applied once to all rules, and not to each self-embedding component.
#[pyfunction]
#[pyo3(signature = (g, n=2, *, whole=false))]
pub fn ngram(py: Python, g: &Grammar, n: usize, whole: bool) -> PyResult<Py<Approximation>> {
    apply(py, g, Method::ngram(n), whole)
}

/// Returns a subset of `g`, by Nederhof's method that limits self-embedding.
///
/// A path of a parse tree may use at most `d` rules that are neither left- nor right-recursive.
///
/// With `whole=True`, the method is applied once to all rules, and not to each self-embedding component.
#[pyfunction]
#[pyo3(signature = (g, d=1, *, whole=false))]
pub fn sub(py: Python, g: &Grammar, d: usize, whole: bool) -> PyResult<Py<Approximation>> {
    apply(py, g, Method::sub(d), whole)
}

/// Returns a subset of `g`: the left-corner recogniser with at most `d` unfinished rules on its stack.
///
/// With `whole=True`, the method is applied once to all rules, and not to each self-embedding component.
#[pyfunction]
#[pyo3(signature = (g, d=3, *, whole=false))]
pub fn lc(py: Python, g: &Grammar, d: usize, whole: bool) -> PyResult<Py<Approximation>> {
    apply(py, g, Method::lc(d), whole)
}

/// Returns a subset of `g`: the sentences whose brackets nest at most `depth` deep.
///
/// With `side="above"`, it returns a superset that is exact to that depth: once a string has correctly begun to nest
/// deeper, any continuation is accepted.
#[pyfunction]
#[pyo3(signature = (g, depth=3, *, side="below"))]
pub fn bounded(py: Python, g: &Grammar, depth: usize, side: &str) -> PyResult<Py<Approximation>> {
    apply(py, g, Method::bounded(depth, arguments::side(py, side)?), false)
}

/// Returns a superset of `g` that is exact for short strings.
///
/// The result has the sentences of up to `max_length` symbols, and every longer string of the terminals.
#[pyfunction]
pub fn exact_to(py: Python, g: &Grammar, max_length: usize) -> PyResult<Py<Approximation>> {
    apply(py, g, Method::exact_to(max_length), false)
}

/// Approximates `g` by Eğecioğlu's method, which breaks cycles in `g.production_graph()`.
///
/// `edges` says which edges are broken: "left", "right", or a list such as `[("A", "B", "left")]`. By default it is a
/// small set that suffices. `with_` picks the regular language that stands in at a broken edge: "mn" or "any" gives a
/// superset, and "below" a subset.
///
/// With `whole=True`, the method is applied once to all rules, and not to each self-embedding component.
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

/// Returns a grammar for the language that `break_cycles` gives for the same arguments.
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
    Grammar::object(py, g.ask(py, move |grammar, context| grammar.break_cycles_grammar(&options, whole, context))?)
}

/// Returns a language that approximates the parse trees of `g`, with `<open,A>` and `<close,A>` round each phrase.
///
/// The language has every true tree, and may have bracketings that do not nest properly. `d` and `whole` are as for
/// `rtn`.
#[pyfunction]
#[pyo3(signature = (g, d=1, *, whole=false))]
pub fn brackets(py: Python, g: &Grammar, d: usize, whole: bool) -> PyResult<Py<Approximation>> {
    let method = if whole { Method::rtn(d).whole() } else { Method::rtn(d) };
    let trees = g.ask(py, move |grammar, context| grammar.bracketed().approximate(&method, context))?;
    Approximation::with_recipe(py, trees, Some(format!("brackets(g, d={d}, whole={whole})")))
}
