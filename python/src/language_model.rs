//! Language models as `fsc model` makes them.

use std::path::PathBuf;

use fsc::{Export, ModelOptions};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::arguments::{self, optional};
use crate::files::write_options;
use crate::grammar::Grammar;
use crate::package::{Any, export, record};
use crate::weighted::Weighted;
use crate::work;

export!(language_model; LanguageModel);

/// A model for a speech recogniser, whose symbols are single words.
#[pyclass(module = "fscalc", frozen)]
pub struct LanguageModel {
    own: fsc::LanguageModel,
    is_text: bool,
}

/// What `fsc model` makes: `model(train(g, corpus))`, with each terminal such as 'New York' as its words.
///
/// With an `order` it is an n-gram model, which is written as ARPA.
#[pyfunction]
#[pyo3(signature = (g, corpus=None, *, max_arcs=None, order=None, ignore_case=false))]
fn language_model(
    py: Python,
    g: &Grammar,
    corpus: Option<Any>,
    max_arcs: Option<usize>,
    order: Option<usize>,
    ignore_case: bool,
) -> PyResult<LanguageModel> {
    let is_text = g.takes_characters();
    let lines = corpus.map(|corpus| arguments::corpus(&corpus, is_text)).transpose()?;
    let options = optional(ModelOptions::new().ignore_case(ignore_case), lines.as_deref(), ModelOptions::corpus);
    let options = optional(optional(options, max_arcs, ModelOptions::max_arcs), order, ModelOptions::order);
    Ok(LanguageModel { own: g.ask(py, move |own, context| own.language_model(&options, context))?, is_text })
}

#[pymethods]
impl LanguageModel {
    /// The model itself, or that in which its n-grams were counted.
    #[getter]
    fn automaton(&self, py: Python) -> PyResult<Py<Weighted>> {
        Weighted::object(py, self.own.automaton())
    }

    /// Its perplexity and the grammar's, on the lines that the grammar accepts.
    fn test<'py>(&self, corpus: &Any<'py>) -> PyResult<Any<'py>> {
        let own = self.own.clone();
        let lines = arguments::corpus(corpus, self.is_text)?;
        let tested = work::run(corpus.py(), move |context| own.test(&lines, context))?;
        record(corpus.py(), "ModelTest")?.call1((
            tested.lines,
            tested.of_grammar,
            tested.of_model,
            tested.by_best_paths,
        ))
    }

    /// As `Value.write`.
    #[pyo3(signature = (path, format=None, **options))]
    fn write(&self, py: Python, path: PathBuf, format: Option<&str>, options: Option<&Bound<PyDict>>) -> PyResult<()> {
        let own = self.own.clone();
        let options = write_options(py, format, options)?;
        work::run(py, move |context| own.write(&path, &options, context))
    }

    fn __repr__(&self) -> String {
        format!("<fscalc.LanguageModel {}>", self.own)
    }
}
