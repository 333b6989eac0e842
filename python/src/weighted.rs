//! Weighted automata, scores and training.

use fsc::{Strings as _, Word};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use crate::arguments::{self, wrong_type};
use crate::grammar::Grammar;
use crate::language::Language;
use crate::package::{self, Any, export};
use crate::value::Value;
use crate::{graph, symbols, work};

export!(model, train, weighted; Weighted);

/// An automaton whose arcs have weights, from a `Graph`. It may have ε-arcs, and is never determinised.
#[pyclass(module = "fscalc", frozen, extends = Value)]
pub struct Weighted(fsc::Weighted);

impl Weighted {
    fn of(own: fsc::Weighted) -> PyClassInitializer<Self> {
        PyClassInitializer::from(Value(fsc::Value::Weighted(own.clone()))).add_subclass(Self(own))
    }

    pub fn object(py: Python, own: fsc::Weighted) -> PyResult<Py<Self>> {
        Py::new(py, Self::of(own))
    }

    fn ask<T: Send + 'static>(
        &self,
        py: Python,
        question: impl FnOnce(&fsc::Weighted, &fsc::Context) -> Result<T, fsc::Error> + Send + 'static,
    ) -> PyResult<T> {
        let own = self.0.clone();
        work::run(py, move |context| question(&own, context))
    }
}

#[pymethods]
impl Weighted {
    #[new]
    fn new(py: Python, graph: &Any) -> PyResult<PyClassInitializer<Self>> {
        let graph = graph::of(graph)?;
        work::run(py, move |context| fsc::Weighted::from_graph(&graph, context)).map(Self::of)
    }

    /// A `pynini.Fst` that is an acceptor. Its weights are taken as negative natural logarithms.
    ///
    /// Its symbol table names the labels. `token_type` is another table, "byte" or "utf8"; by default it is pynini's own.
    #[staticmethod]
    #[pyo3(signature = (fst, token_type=None))]
    fn from_pynini<'py>(fst: &Any<'py>, token_type: Option<Any<'py>>) -> PyResult<Any<'py>> {
        package::call(fst.py(), "pynini", "weighted_of", (fst, token_type))
    }

    /// As `Language.to_pynini`, with negative natural logarithms for weights. With `arc_type="log"`, paths add up.
    #[pyo3(signature = (*, symbols=None, token_type=None, arc_type="standard"))]
    fn to_pynini<'py>(
        this: &Bound<'py, Self>,
        symbols: Option<Any<'py>>,
        token_type: Option<Any<'py>>,
        arc_type: &str,
    ) -> PyResult<Any<'py>> {
        package::call(this.py(), "pynini", "fst_of", (this, symbols, token_type, arc_type))
    }

    /// Its states as it is stored; of a network, those of all its parts.
    #[getter]
    fn states(&self) -> usize {
        self.0.states()
    }

    /// Its arcs as it is stored, ε-arcs included.
    #[getter]
    fn arcs(&self) -> usize {
        self.0.arcs()
    }

    /// Whether its strings are of characters.
    #[getter]
    fn is_text(&self) -> bool {
        self.0.is_text()
    }

    /// All its arcs and final states as data. A network is expanded for that.
    fn graph<'py>(&self, py: Python<'py>) -> PyResult<Any<'py>> {
        graph::object(py, &self.ask(py, fsc::Weighted::graph)?, self.0.is_text())
    }

    /// The strings whose weight is not 0.
    fn support(&self, py: Python) -> PyResult<Py<Language>> {
        Language::object(py, self.ask(py, fsc::Weighted::support)?, self.0.is_text())
    }

    /// `n` random strings, in proportion to their weights.
    #[pyo3(signature = (n=1, *, seed=0))]
    fn sample<'py>(&self, py: Python<'py>, n: usize, seed: u64) -> PyResult<Vec<Any<'py>>> {
        symbols::word_objects(py, &self.ask(py, move |own, context| own.sample(n, seed, context))?, self.0.is_text())
    }

    /// The weight of the best path for `sentence`, or with `semiring="sum"` of all. `log` gives its logarithm.
    #[pyo3(signature = (sentence, *, semiring="best", log=false))]
    fn score(&self, sentence: &Any, semiring: &str, log: bool) -> PyResult<f64> {
        Scorer::Automaton(self.0.clone()).score(sentence, semiring, log)
    }

    /// The score of each sentence, which is far quicker than a call for each.
    #[pyo3(signature = (sentences, *, semiring="best", log=false))]
    fn score_each(&self, sentences: &Any, semiring: &str, log: bool) -> PyResult<Vec<f64>> {
        Scorer::Automaton(self.0.clone()).score_each(sentences, semiring, log)
    }

    /// The perplexity per word, with the end of a line as one more. Lines of weight 0 are left out, with a warning.
    #[pyo3(signature = (corpus, *, semiring="best"))]
    fn perplexity(&self, corpus: &Any, semiring: &str) -> PyResult<f64> {
        Scorer::Automaton(self.0.clone()).perplexity(corpus, semiring)
    }

    fn __contains__(&self, sentence: &Any) -> PyResult<bool> {
        Ok(self.score(sentence, "best", true)?.is_finite())
    }
}

/// What gives sentences a weight.
pub enum Scorer {
    Grammar(fsc::Grammar),
    Automaton(fsc::Weighted),
}

impl Scorer {
    fn is_text(&self) -> bool {
        match self {
            Self::Grammar(own) => own.is_text(),
            Self::Automaton(own) => own.is_text(),
        }
    }

    pub fn score(self, sentence: &Any, semiring: &str, log: bool) -> PyResult<f64> {
        let word = symbols::word(sentence, self.is_text())?;
        Ok(self.scores(sentence.py(), vec![word], semiring, log)?[0])
    }

    pub fn score_each(self, sentences: &Any, semiring: &str, log: bool) -> PyResult<Vec<f64>> {
        let words = symbols::words(sentences, self.is_text())?;
        self.scores(sentences.py(), words, semiring, log)
    }

    fn scores(self, py: Python, words: Vec<Word>, semiring: &str, log: bool) -> PyResult<Vec<f64>> {
        let semiring = arguments::semiring(py, semiring)?;
        let logarithms = work::run(py, move |context| match self {
            Self::Grammar(own) => own.log_scores(&words, semiring, context),
            Self::Automaton(own) => own.log_scores(&words, semiring, context),
        })?;
        if !log && logarithms.iter().any(|logarithm| logarithm.is_finite() && !logarithm.exp().is_normal()) {
            package::warn(py, "a score is beyond the range of a float; ask for `log=True`")?;
        }
        Ok(if log { logarithms } else { logarithms.into_iter().map(f64::exp).collect() })
    }

    pub fn perplexity(self, corpus: &Any, semiring: &str) -> PyResult<f64> {
        let py = corpus.py();
        let lines = arguments::corpus(corpus, self.is_text())?;
        let semiring = arguments::semiring(py, semiring)?;
        let count = lines.len();
        let found = work::run(py, move |context| match self {
            Self::Grammar(own) => own.perplexity(&lines, semiring, context),
            Self::Automaton(own) => own.perplexity(&lines, semiring, context),
        })?;
        if !found.is_stochastic {
            package::warn(py, "some weights sum to more than 1, so this perplexity may be too low to compare")?;
        }
        warn_of_lines(py, &found.left_out, count, "have weight 0, and are left out").map(|()| found.value)
    }
}

fn warn_of_lines(py: Python, positions: &[usize], count: usize, what: &str) -> PyResult<()> {
    let Some(first) = positions.first() else { return Ok(()) };
    package::warn(py, format!("{} of {count} sentences {what}; the first has the index {first}", positions.len()))
}

/// The weighted automaton of `mn_grammar(g)`. It is no distribution; `model` gives one.
#[pyfunction]
#[pyo3(signature = (g, *, whole=false))]
pub fn weighted(py: Python, g: &Grammar, whole: bool) -> PyResult<Py<Weighted>> {
    Weighted::object(py, g.ask(py, if whole { fsc::Grammar::weighted_whole } else { fsc::Grammar::weighted })?)
}

/// A language model: the weighted automaton of at most `max_arcs` arcs that is nearest to the grammar's distribution.
///
/// It accepts every sentence, and each state's weights sum to 1.
#[pyfunction]
#[pyo3(signature = (g, max_arcs=None))]
pub fn model(py: Python, g: &Grammar, max_arcs: Option<usize>) -> PyResult<Py<Weighted>> {
    Weighted::object(py, g.ask(py, move |own, context| own.model(max_arcs, context))?)
}

/// Learns weights from `corpus`, which is a list of sentences or the path of a file. `smoothing` is added to each count.
///
/// A `Grammar` learns by inside–outside, and keeps all its sentences. A `Language` becomes a `Weighted` with relative
/// frequencies; or, if `corpus` is a `Grammar`, with the counts that its sentences are expected to give.
#[pyfunction]
#[pyo3(signature = (x, corpus, *, smoothing=0.0))]
pub fn train<'py>(x: &Any<'py>, corpus: &Any<'py>, smoothing: f64) -> PyResult<Any<'py>> {
    const REJECTED: &str = "are rejected, and were not counted";
    let py = x.py();
    if let Ok(grammar) = x.cast::<Grammar>() {
        let lines = arguments::corpus(corpus, grammar.get().0.is_text())?;
        let count = lines.len();
        let trained = grammar.get().ask(py, move |own, context| own.train(&lines, smoothing, context))?;
        warn_of_lines(py, &trained.rejected, count, REJECTED)?;
        return Grammar::object(py, trained.grammar)?.into_bound_py_any(py);
    }
    let own = x.cast::<Language>().map_err(|_| wrong_type(x, "a Grammar or a Language"))?.get().expanded(py)?;
    let automaton = if let Ok(grammar) = corpus.cast::<Grammar>() {
        grammar.get().ask(py, move |grammar, context| own.train_on_grammar(grammar, smoothing, context))?
    } else {
        let lines = arguments::corpus(corpus, own.is_text())?;
        let count = lines.len();
        let trained = work::run(py, move |context| own.train(&lines, smoothing, context))?;
        warn_of_lines(py, &trained.rejected, count, REJECTED)?;
        trained.automaton
    };
    Weighted::object(py, automaton)?.into_bound_py_any(py)
}
