//! Approximating by the user's constraints and methods: `intersect`, `compare_constraints` and `approximate`.

use fsc::{CompareOptions, Constraints, Strings as _};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::arguments::{self, optional, wrong_type};
use crate::comparison::Comparison;
use crate::grammar::Grammar;
use crate::language::Language;
use crate::package::{self, Any, export};
use crate::{value, work};

export!(approximate, compare_constraints, intersect);

/// Converts the arguments `constraints` and `hide`. Also returns whether any constraint is a language of characters.
fn read(given: &Any, hide: Option<Any>) -> PyResult<(Constraints, bool)> {
    let mut named: Vec<(Option<String>, Any)> = Vec::new();
    match given.cast::<PyDict>() {
        Ok(families) => {
            for (name, family) in families {
                let name: String = name.extract()?;
                let members = if family.is_instance_of::<Language>() { vec![family] } else { items(&family)? };
                named.extend(members.into_iter().map(|member| (Some(name.clone()), member)));
            }
        }
        Err(_) => named.extend(items(given)?.into_iter().map(|member| (None, member))),
    }
    let mut constraints = Constraints::new();
    let mut is_text = false;
    for (name, member) in named {
        let language = member.cast::<Language>().map_err(|_| wrong_type(&member, "a Language"))?.get();
        is_text |= language.is_text;
        constraints = constraints.with(name.as_deref(), &language.expanded(given.py())?);
    }
    let hide = hide.map(|symbols| Language::symbol_set(&symbols, is_text)).transpose()?;
    Ok((optional(constraints, hide.as_ref(), Constraints::hide), is_text))
}

/// The items of an iterable of languages.
fn items<'py>(given: &Any<'py>) -> PyResult<Vec<Any<'py>>> {
    // A single language is refused: iterating over it would give its strings, perhaps without end.
    if given.is_instance_of::<value::Value>() {
        return Err(wrong_type(given, "a list of languages"));
    }
    given.try_iter()?.collect()
}

/// Returns the intersection of several languages, with the symbols of `hide` removed.
///
/// This is usually far faster than `&` in a loop, since it chooses the order and removes each hidden symbol as early as
/// it can. `constraints` is a list of languages, or a `dict` that maps each name to a language or a list of them.
///
/// With `max_size`, only the constraints that gain most within that many states are applied. A warning then says if the
/// result may be a superset of the intersection.
#[pyfunction]
#[pyo3(signature = (constraints, hide=None, *, max_size=None))]
pub fn intersect(constraints: &Any, hide: Option<Any>, max_size: Option<usize>) -> PyResult<Py<Language>> {
    let py = constraints.py();
    let (constraints, is_text) = read(constraints, hide)?;
    let result = work::run(py, move |context| constraints.intersect(max_size, context))?;
    if !result.is_exact {
        package::warn(py, format!("intersect kept {} of the constraints, so this may be a superset", result.kept))?;
    }
    Language::object(py, result.language, is_text)
}

/// Measures what each constraint contributes to an approximation of `g`, and returns a `Comparison`.
///
/// The table has a row for all constraints together. For each name it also has a row that leaves that constraint out,
/// whose `effect` says what changes. The arguments are those of `intersect` and `compare`.
#[pyfunction]
#[pyo3(signature = (g, constraints, hide=None, *, corpus=None, max_length=8, samples=1000, seed=0))]
pub fn compare_constraints(
    g: &Grammar,
    constraints: &Any,
    hide: Option<Any>,
    corpus: Option<Any>,
    max_length: usize,
    samples: usize,
    seed: u64,
) -> PyResult<Py<Comparison>> {
    let py = constraints.py();
    let (constraints, _) = read(constraints, hide)?;
    let corpus = corpus.map(|corpus| arguments::corpus(&corpus, g.0.is_text())).transpose()?;
    let options = CompareOptions::new().max_length(max_length).samples(samples, seed);
    let options = optional(options, corpus.as_deref(), CompareOptions::corpus);
    let comparison = g.ask(py, move |grammar, context| grammar.compare_constraints(&constraints, &options, context))?;
    Comparison::object(py, comparison)
}

/// Why `approximate` failed: in the engine, or by an exception in the user's function.
enum Failure {
    Engine(fsc::Error),
    Function(PyErr),
}

impl From<fsc::Error> for Failure {
    fn from(error: fsc::Error) -> Self {
        Self::Engine(error)
    }
}

/// Approximates `g` by a method that you supply as the function `f`.
///
/// `f` is called with each self-embedding component as a `Grammar`, in which the nonterminals of lower components are
/// terminals, and must return a `Language`. With `whole=True`, it is called with all rules at once.
///
/// The result is an `Approximation` if it is proved to be a superset or a subset. Otherwise it is a plain `Language`,
/// with a warning.
#[pyfunction]
#[pyo3(signature = (g, f, *, whole=false))]
pub fn approximate<'py>(g: &Grammar, f: &Any<'py>, whole: bool) -> PyResult<Any<'py>> {
    let py = f.py();
    // The function runs on the engine's thread. It is given a copy of the caller's context variables, so that an
    // enclosing `with fscalc.limits(…)` still holds there.
    let function = f.clone().unbind();
    let variables = py.import("contextvars")?.call_method0("copy_context")?.unbind();
    let call = move |py: Python, component: &fsc::Grammar| {
        let result = variables.bind(py).call_method1("run", (&function, Grammar::object(py, component.clone())?))?;
        if result.is_instance_of::<Language>() { value::of(&result) } else { Err(wrong_type(&result, "a Language")) }
    };
    let result = g.ask(py, move |grammar, context| {
        let method = |component: &fsc::Grammar| Python::attach(|py| call(py, component)).map_err(Failure::Function);
        match grammar.approximate_by(method, whole, context) {
            Ok(value) => Ok(Ok(value)),
            Err(Failure::Function(exception)) => Ok(Err(exception)),
            Err(Failure::Engine(error)) => Err(error),
        }
    })??;
    match result {
        fsc::Value::Language(language) => Language::object(py, language, g.0.is_text())?.into_bound_py_any(py),
        other => value::object(py, other),
    }
}
