//! The functions `compare` and `missed`, and the class `Comparison`.

use fsc::{AtLength, CompareOptions, Strings as _};
use pyo3::prelude::*;
use pyo3::types::{PyCFunction, PyDict, PyIterator, PyList, PyTuple};

use crate::arguments::{self, optional, wrong_type};
use crate::grammar::Grammar;
use crate::language::Language;
use crate::package::{Any, export, record};
use crate::symbols;
use crate::value::Value;

export!(compare, missed; Comparison);

/// A table that compares approximations of one grammar, as `compare` returns it.
///
/// Iteration gives each `Row`, so `pandas.DataFrame(table)` works.
#[pyclass(module = "fscalc", frozen, extends = Value)]
pub struct Comparison(fsc::Comparison);

impl Comparison {
    pub fn object(py: Python, comparison: fsc::Comparison) -> PyResult<Py<Self>> {
        let base = PyClassInitializer::from(Value(fsc::Value::Comparison(comparison.clone())));
        Py::new(py, base.add_subclass(Self(comparison)))
    }
}

#[pymethods]
impl Comparison {
    /// A list with a `Row` for each method, in the order in which the methods were given.
    #[getter]
    fn rows<'py>(&self, py: Python<'py>) -> PyResult<Vec<Any<'py>>> {
        let is_text = self.0.grammar().is_text();
        self.0.rows().map(|row| row_object(py, &row, is_text)).collect()
    }

    /// The number of the grammar's sentences of each length, as far as they could be counted. The index is the length.
    #[getter]
    fn sentences<'py>(&self, py: Python<'py>) -> PyResult<Vec<Any<'py>>> {
        self.0.sentences().iter().map(|count| symbols::count_object(py, count)).collect()
    }

    fn __iter__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyIterator>> {
        PyList::new(py, self.rows(py)?)?.try_iter()
    }

    fn __len__(&self) -> usize {
        self.0.rows().len()
    }

    fn __repr__(&self) -> String {
        self.0.to_string()
    }

    fn _repr_html_(&self) -> String {
        self.0.html_table()
    }
}

fn row_object<'py>(py: Python<'py>, row: &fsc::Row, is_text: bool) -> PyResult<Any<'py>> {
    let fields = PyDict::new(py);
    fields.set_item("method", &row.name)?;
    fields.set_item("seconds", row.time.as_secs_f64())?;
    fields.set_item("is_recommended", row.is_recommended)?;
    fields.set_item("limit", row.limit.as_ref().map(fsc::Error::message))?;
    if let Some(effect) = &row.effect {
        fields.set_item("effect", effect.name())?;
        fields.set_item(
            "effect_witness",
            effect.witness().map(|word| symbols::word_object(py, word, is_text)).transpose()?,
        )?;
    }
    if let Some(measures) = &row.measures {
        let lengths = || measures.by_length.iter();
        let strings = lengths().map(|at| at.strings.as_ref().map(|count| symbols::count_object(py, count)).transpose());
        let is_sampled = |at: &AtLength| at.precision.iter().chain(&at.recall).any(|share| share.interval.is_some());
        fields.set_item("kind", measures.relation.name())?;
        fields.set_item("states", measures.states)?;
        fields.set_item("arcs", measures.arcs)?;
        fields.set_item("caught", measures.near_misses_caught)?;
        fields.set_item("held", measures.sentences_held)?;
        fields.set_item("corpus_accepted", measures.corpus_accepted)?;
        fields.set_item("wrongly_accepted", symbols::witness_object(py, &measures.wrongly_accepted, is_text)?)?;
        fields.set_item("lost", symbols::witness_object(py, &measures.lost, is_text)?)?;
        fields.set_item("strings", PyTuple::new(py, strings.collect::<PyResult<Vec<_>>>()?)?)?;
        fields.set_item("precision", PyTuple::new(py, lengths().map(|at| at.precision.map(|share| share.value)))?)?;
        fields.set_item("recall", PyTuple::new(py, lengths().map(|at| at.recall.map(|share| share.value)))?)?;
        fields.set_item("is_sampled", PyTuple::new(py, lengths().map(is_sampled))?)?;
    }
    record(py, "Row")?.call((), Some(&fields))
}

/// Adds a row to `options` for one of the `methods` of `compare`. If `name` is given, `method` must be a language.
fn with_row(options: CompareOptions, method: &Any, name: Option<String>, grammar: &Any) -> PyResult<CompareOptions> {
    if let Ok(language) = method.cast::<Language>() {
        let unexpanded = &language.get().unexpanded;
        let recipe = method.getattr_opt("recipe")?.map(|recipe| recipe.extract()).transpose()?.flatten();
        return Ok(options.approximation(&name.or(recipe).unwrap_or_else(|| "language".to_owned()), unexpanded));
    }
    if name.is_some() {
        return Err(wrong_type(method, "a Language"));
    }
    if let Ok(text) = method.extract() {
        return Ok(options.expression(text));
    }
    if !method.is_callable() {
        return Err(wrong_type(method, "a Language, a function of the grammar, text, or a dict of languages by name"));
    }
    let name = method.getattr_opt("__name__")?.unwrap_or_else(|| method.clone()).to_string();
    // A function of this package is run by its name within the engine, so that it is timed, and so that reaching a
    // limit stops no other row. Any other function is called here.
    if method.is_instance_of::<PyCFunction>() && method.getattr("__module__")?.eq("fscalc._native")? {
        return Ok(options.expression(&name));
    }
    with_row(options, &method.call1((grammar,))?, Some(name), grammar)
}

/// Measures approximations against the grammar `g`, and returns a `Comparison`.
///
/// Each of `methods` is a `Language`, a function of the grammar such as `fscalc.rtn`, text such as "rtn(g, d=2)", or a
/// `dict` of languages by name. If none is given, or for the text "default", the usual published methods are run, and
/// `best` at several sizes.
///
/// `corpus` is a list of sentences or the path of a file, on which each row is tested too. Each length up to
/// `max_length` is measured. What cannot be counted is estimated from `samples` random strings, drawn with `seed`.
#[pyfunction]
#[pyo3(signature = (g, *methods, corpus=None, max_length=8, samples=1000, seed=0))]
pub fn compare(
    g: &Bound<Grammar>,
    methods: &Bound<PyTuple>,
    corpus: Option<Any>,
    max_length: usize,
    samples: usize,
    seed: u64,
) -> PyResult<Py<Comparison>> {
    let corpus = corpus.map(|corpus| arguments::corpus(&corpus, g.get().takes_characters())).transpose()?;
    let options = CompareOptions::new().max_length(max_length).samples(samples, seed);
    let mut options = optional(options, corpus.as_deref(), CompareOptions::corpus);
    for method in methods {
        options = match method.cast::<PyDict>() {
            Ok(named) => named
                .iter()
                .try_fold(options, |options, (name, each)| with_row(options, &each, Some(name.extract()?), g))?,
            Err(_) => with_row(options, &method, None, g)?,
        };
    }
    Comparison::object(g.py(), g.get().ask(g.py(), move |grammar, context| grammar.compare(&options, context))?)
}

/// Returns up to `n` near misses of the grammar `g` that the language `x` accepts, or, if `x` is a subset, sentences
/// that it loses.
///
/// A near miss is a sentence with one symbol changed to make it wrong. Each string is cut down to a short one, and
/// those of different causes come first. `g.explain(s, x)` says what is wrong with each. The search is random, so an
/// empty list proves nothing, and another `seed` may give other strings.
#[pyfunction]
#[pyo3(signature = (g, x, n=10, *, seed=0))]
pub fn missed<'py>(py: Python<'py>, g: &Grammar, x: &Language, n: usize, seed: u64) -> PyResult<Vec<Any<'py>>> {
    let approximation = x.unexpanded.clone();
    let found = g.ask(py, move |grammar, context| grammar.missed(&approximation, n, seed, context))?;
    symbols::word_objects(py, &found.words, g.0.is_text() && !g.0.is_source_text())
}
