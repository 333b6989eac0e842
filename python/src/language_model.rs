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

/// A language model for a speech recogniser: a weighted automaton or an n-gram model over single words.
///
/// The function `language_model` makes one.
#[pyclass(module = "fscalc", frozen)]
pub struct LanguageModel {
    model: fsc::LanguageModel,
    is_text: bool,
}

/// Makes a `LanguageModel` for a speech recogniser from the grammar `g`, as `fsc model` does.
///
/// This is `model(train(g, corpus), max_arcs)`, except that a terminal of several words, such as 'New York', is split
/// into those words. Without a `corpus`, the grammar's weights are used. With an `order`, the result is an n-gram
/// model, which is written in the ARPA format.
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
    Ok(LanguageModel { model: g.ask(py, move |grammar, context| grammar.language_model(&options, context))?, is_text })
}

#[pymethods]
impl LanguageModel {
    /// The model as a `Weighted` automaton. For an n-gram model, it is the automaton in which the n-grams were counted.
    #[getter]
    fn automaton(&self, py: Python) -> PyResult<Py<Weighted>> {
        Weighted::object(py, self.model.automaton())
    }

    /// Returns a `ModelTest` with the perplexity of the model and of its grammar on `corpus`.
    ///
    /// `corpus` is a list of sentences or the path of a file. Lines that the grammar rejects are left out, with a
    /// warning.
    fn test<'py>(&self, corpus: &Any<'py>) -> PyResult<Any<'py>> {
        let model = self.model.clone();
        let lines = arguments::corpus(corpus, self.is_text)?;
        let tested = work::run(corpus.py(), move |context| model.test(&lines, context))?;
        record(corpus.py(), "ModelTest")?.call1((
            tested.lines,
            tested.of_grammar,
            tested.of_model,
            tested.by_best_paths,
        ))
    }

    /// Writes the model to the file `path`. The arguments are those of `Value.write`.
    #[pyo3(signature = (path, format=None, **options))]
    fn write(&self, py: Python, path: PathBuf, format: Option<&str>, options: Option<&Bound<PyDict>>) -> PyResult<()> {
        let model = self.model.clone();
        let options = write_options(py, format, options)?;
        work::run(py, move |context| model.write(&path, &options, context))
    }

    fn __repr__(&self) -> String {
        format!("<fscalc.LanguageModel {}>", self.model)
    }
}
