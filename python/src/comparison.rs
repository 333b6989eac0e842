//! Comparisons.

use fsc::{AtLength, CompareOptions, Strings as _};
use pyo3::prelude::*;
use pyo3::types::{PyCFunction, PyDict, PyIterator, PyList, PyTuple};

use crate::arguments::{self, optional, wrong_type};
use crate::grammar::Grammar;
use crate::language::Language;
use crate::package::{Any, export, record};
use crate::symbols;
use crate::value::Value;

export!(compare; Comparison);

/// A table of approximations of one grammar. Iteration gives its rows, so `pandas.DataFrame(table)` takes it.
#[pyclass(module = "fscalc", frozen, extends = Value)]
pub struct Comparison(fsc::Comparison);

impl Comparison {
    pub fn object(py: Python, own: fsc::Comparison) -> PyResult<Py<Self>> {
        Py::new(py, PyClassInitializer::from(Value(fsc::Value::Comparison(own.clone()))).add_subclass(Self(own)))
    }
}

#[pymethods]
impl Comparison {
    /// A `Row` for each method, in the order in which they were given.
    #[getter]
    fn rows<'py>(&self, py: Python<'py>) -> PyResult<Vec<Any<'py>>> {
        let is_text = self.0.grammar().is_text();
        self.0.rows().map(|row| row_object(py, &row, is_text)).collect()
    }

    /// How many sentences the grammar has of each length from 0, as far as they could be counted.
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

fn with_row(options: CompareOptions, method: &Any, name: Option<String>, grammar: &Any) -> PyResult<CompareOptions> {
    if let Ok(language) = method.cast::<Language>() {
        let own = &language.get().unexpanded;
        let recipe = method.getattr_opt("recipe")?.map(|recipe| recipe.extract()).transpose()?.flatten();
        return Ok(options.approximation(&name.or(recipe).unwrap_or_else(|| "language".to_owned()), own));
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
    // One of our own functions is run by its name, so that it is timed and a limit stops no other row.
    if method.is_instance_of::<PyCFunction>() && method.getattr("__module__")?.eq("fscalc._native")? {
        return Ok(options.expression(&name));
    }
    with_row(options, &method.call1((grammar,))?, Some(name), grammar)
}

/// Measures approximations against the grammar: by default the published methods, and `best` at several sizes.
///
/// Each of `methods` is a `Language`, a function of the grammar such as `fscalc.rtn`, text such as "rtn(g, d=2)", or a `dict` of
/// languages by name; "default" adds the usual rows. `corpus` is a list of sentences or a path. Where sentences cannot be counted, `samples` are drawn.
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
            Ok(named) => {
                named.iter().try_fold(options, |own, (name, each)| with_row(own, &each, Some(name.extract()?), g))?
            }
            Err(_) => with_row(options, &method, None, g)?,
        };
    }
    Comparison::object(g.py(), g.get().ask(g.py(), move |own, context| own.compare(&options, context))?)
}
