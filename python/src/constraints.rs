//! Constraints and methods of one's own.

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

/// Also says whether any of them is of characters.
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

fn items<'py>(given: &Any<'py>) -> PyResult<Vec<Any<'py>>> {
    // Iterating over a language gives its strings, perhaps for ever.
    if given.is_instance_of::<value::Value>() {
        return Err(wrong_type(given, "a list of languages"));
    }
    given.try_iter()?.collect()
}

/// The intersection of some languages, without the symbols of `hide`. It chooses the order, and removes those early.
///
/// `constraints` is a list, or a `dict` with a language or a list for each name. With `max_size`, it keeps those that
/// buy most within that many states; a warning then says that the result is a superset.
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

/// What each constraint buys: a row for all of them, and a row without each name, with its `effect`.
///
/// The arguments are those of `intersect` and `compare`.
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
    Comparison::object(py, g.ask(py, move |own, context| own.compare_constraints(&constraints, &options, context))?)
}

enum Failure {
    Engine(fsc::Error),
    Function(PyErr),
}

impl From<fsc::Error> for Failure {
    fn from(error: fsc::Error) -> Self {
        Self::Engine(error)
    }
}

/// A method of your own. `f` gets each self-embedding component as a `Grammar`, and returns a `Language`.
///
/// Lower nonterminals are terminals there. The result is an `Approximation` if its side is proved; otherwise it is a
/// plain `Language`, with a warning.
#[pyfunction]
#[pyo3(signature = (g, f, *, whole=false))]
pub fn approximate<'py>(g: &Grammar, f: &Any<'py>, whole: bool) -> PyResult<Any<'py>> {
    let py = f.py();
    // The function runs on the engine's thread, where the caller's `with fscalc.limits(…)` must still hold.
    let function = f.clone().unbind();
    let variables = py.import("contextvars")?.call_method0("copy_context")?.unbind();
    let call = move |py: Python, component: &fsc::Grammar| {
        let result = variables.bind(py).call_method1("run", (&function, Grammar::object(py, component.clone())?))?;
        if result.is_instance_of::<Language>() { value::of(&result) } else { Err(wrong_type(&result, "a Language")) }
    };
    let result = g.ask(py, move |own, context| {
        let method = |component: &fsc::Grammar| Python::attach(|py| call(py, component)).map_err(Failure::Function);
        match own.approximate_by(method, whole, context) {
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
