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

/// An automaton whose arcs have weights, such as probabilities. It may have ε-arcs, and is never determinised.
///
/// `Weighted(graph)` builds one from a `Graph`. The functions `weighted`, `model` and `train` make one from a grammar
/// or a language.
#[pyclass(module = "fscalc", frozen, extends = Value)]
pub struct Weighted(fsc::Weighted);

impl Weighted {
    fn of(automaton: fsc::Weighted) -> PyClassInitializer<Self> {
        PyClassInitializer::from(Value(fsc::Value::Weighted(automaton.clone()))).add_subclass(Self(automaton))
    }

    pub fn object(py: Python, automaton: fsc::Weighted) -> PyResult<Py<Self>> {
        Py::new(py, Self::of(automaton))
    }

    fn ask<T: Send + 'static>(
        &self,
        py: Python,
        question: impl FnOnce(&fsc::Weighted, &fsc::Context) -> Result<T, fsc::Error> + Send + 'static,
    ) -> PyResult<T> {
        let automaton = self.0.clone();
        work::run(py, move |context| question(&automaton, context))
    }
}

#[pymethods]
impl Weighted {
    #[new]
    fn new(py: Python, graph: &Any) -> PyResult<PyClassInitializer<Self>> {
        let graph = graph::of(graph)?;
        work::run(py, move |context| fsc::Weighted::from_graph(&graph, context)).map(Self::of)
    }

    /// Converts a `pynini.Fst` that is an acceptor. Its weights are taken as negative natural logarithms.
    ///
    /// The FST's symbol table names its labels. `token_type` may be another table, "byte" or "utf8"; by default it is
    /// pynini's default token type.
    #[staticmethod]
    #[pyo3(signature = (fst, token_type=None))]
    fn from_pynini<'py>(fst: &Any<'py>, token_type: Option<Any<'py>>) -> PyResult<Any<'py>> {
        package::call(fst.py(), "pynini", "weighted_of", (fst, token_type))
    }

    /// Converts the automaton to a `pynini.Fst` whose weights are negative natural logarithms.
    ///
    /// With `arc_type="log"`, the weights of alternative paths add up. The other arguments are as for
    /// `Language.to_pynini`.
    #[pyo3(signature = (*, symbols=None, token_type=None, arc_type="standard"))]
    fn to_pynini<'py>(
        this: &Bound<'py, Self>,
        symbols: Option<Any<'py>>,
        token_type: Option<Any<'py>>,
        arc_type: &str,
    ) -> PyResult<Any<'py>> {
        package::call(this.py(), "pynini", "fst_of", (this, symbols, token_type, arc_type))
    }

    /// The number of states as the automaton is stored. For a network of parts, it is the sum over the parts.
    #[getter]
    fn states(&self) -> usize {
        self.0.states()
    }

    /// The number of arcs as the automaton is stored, ε-arcs included.
    #[getter]
    fn arcs(&self) -> usize {
        self.0.arcs()
    }

    /// Whether the automaton's symbols are characters, and not words.
    #[getter]
    fn is_text(&self) -> bool {
        self.0.is_text()
    }

    /// Returns the automaton's arcs and final states as a `Graph`. A network of parts is first expanded.
    fn graph<'py>(&self, py: Python<'py>) -> PyResult<Any<'py>> {
        graph::object(py, &self.ask(py, fsc::Weighted::graph)?, self.0.is_text())
    }

    /// Returns the `Language` of the strings whose weight is not 0.
    fn support(&self, py: Python) -> PyResult<Py<Language>> {
        Language::object(py, self.ask(py, fsc::Weighted::support)?, self.0.is_text())
    }

    /// Returns `n` random strings, drawn in proportion to their weights. Equal seeds give equal strings.
    #[pyo3(signature = (n=1, *, seed=0))]
    fn sample<'py>(&self, py: Python<'py>, n: usize, seed: u64) -> PyResult<Vec<Any<'py>>> {
        let words = self.ask(py, move |automaton, context| automaton.sample(n, seed, context))?;
        symbols::word_objects(py, &words, self.0.is_text())
    }

    /// Returns the `n` heaviest strings, the heaviest first, each as a pair of the string and its weight.
    ///
    /// A string weighs as much as its best path. With `log=True`, the weights are natural logarithms.
    #[pyo3(signature = (n=10, *, log=false))]
    fn likeliest<'py>(&self, py: Python<'py>, n: usize, log: bool) -> PyResult<Vec<(Any<'py>, f64)>> {
        let heaviest = self.ask(py, move |automaton, context| automaton.likeliest(n, context))?;
        let (words, logarithms): (Vec<Word>, Vec<f64>) = heaviest.into_iter().unzip();
        let words = symbols::word_objects(py, &words, self.0.is_text())?;
        Ok(words.into_iter().zip(as_weights(py, logarithms, log)?).collect())
    }

    /// Returns the `Weighted` in which each string has the product of its weights in this one and in `other`.
    ///
    /// If `other` is a `Language`, the result has just the strings of that language, with their present weights.
    fn multiply(&self, other: &Any) -> PyResult<Py<Self>> {
        let py = other.py();
        let product = if let Ok(weighted) = other.cast::<Self>() {
            let factor = weighted.get().0.clone();
            self.ask(py, move |automaton, context| automaton.multiply(&factor, context))?
        } else {
            let language = Language::operand(other, self.0.is_text())?;
            let language = language.ok_or_else(|| wrong_type(other, "a Weighted, a Language or a sentence"))?;
            self.ask(py, move |automaton, context| automaton.restrict(&language, context))?
        };
        Self::object(py, product)
    }

    /// Returns the weight of `sentence`: that of its best path, or with `semiring="sum"` the sum over all its paths.
    ///
    /// With `log=True`, it returns the natural logarithm of the weight.
    #[pyo3(signature = (sentence, *, semiring="best", log=false))]
    fn score(&self, sentence: &Any, semiring: &str, log: bool) -> PyResult<f64> {
        Scorer::Automaton(self.0.clone()).score(sentence, semiring, log)
    }

    /// Returns the `score` of each of `sentences`. This is far faster than calling `score` for each.
    #[pyo3(signature = (sentences, *, semiring="best", log=false))]
    fn score_each(&self, sentences: &Any, semiring: &str, log: bool) -> PyResult<Vec<f64>> {
        Scorer::Automaton(self.0.clone()).score_each(sentences, semiring, log)
    }

    /// Returns the perplexity per word on `corpus`, which is a list of sentences or the path of a file.
    ///
    /// The end of each line counts as one more word. Lines of weight 0 are left out, with a warning. `semiring` is as
    /// for `score`.
    #[pyo3(signature = (corpus, *, semiring="best"))]
    fn perplexity(&self, corpus: &Any, semiring: &str) -> PyResult<f64> {
        Scorer::Automaton(self.0.clone()).perplexity(corpus, semiring)
    }

    fn __contains__(&self, sentence: &Any) -> PyResult<bool> {
        Ok(self.score(sentence, "best", true)?.is_finite())
    }
}

/// A grammar or a weighted automaton, so that the two classes can share their methods for scores.
pub enum Scorer {
    Grammar(fsc::Grammar),
    Automaton(fsc::Weighted),
}

impl Scorer {
    fn is_text(&self) -> bool {
        match self {
            Self::Grammar(grammar) => grammar.is_text(),
            Self::Automaton(automaton) => automaton.is_text(),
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
            Self::Grammar(grammar) => grammar.log_scores(&words, semiring, context),
            Self::Automaton(automaton) => automaton.log_scores(&words, semiring, context),
        })?;
        as_weights(py, logarithms, log)
    }

    pub fn perplexity(self, corpus: &Any, semiring: &str) -> PyResult<f64> {
        let py = corpus.py();
        let lines = arguments::corpus(corpus, self.is_text())?;
        let semiring = arguments::semiring(py, semiring)?;
        let count = lines.len();
        let found = work::run(py, move |context| match self {
            Self::Grammar(grammar) => grammar.perplexity(&lines, semiring, context),
            Self::Automaton(automaton) => automaton.perplexity(&lines, semiring, context),
        })?;
        if !found.is_stochastic {
            package::warn(py, "some weights sum to more than 1, so this perplexity may be too low to compare")?;
        }
        warn_of_lines(py, &found.left_out, count, "have weight 0, and are left out").map(|()| found.value)
    }
}

/// The weights that have these `logarithms`, or with `log` the logarithms themselves.
fn as_weights(py: Python, logarithms: Vec<f64>, log: bool) -> PyResult<Vec<f64>> {
    if !log && logarithms.iter().any(|logarithm| logarithm.is_finite() && !logarithm.exp().is_normal()) {
        package::warn(py, "a score is beyond the range of a float; ask for `log=True`")?;
    }
    Ok(if log { logarithms } else { logarithms.into_iter().map(f64::exp).collect() })
}

/// Warns that the sentences at `positions`, out of `count`, are as `what` says. It does nothing if there are none.
fn warn_of_lines(py: Python, positions: &[usize], count: usize, what: &str) -> PyResult<()> {
    let Some(first) = positions.first() else { return Ok(()) };
    package::warn(py, format!("{} of {count} sentences {what}; the first has the index {first}", positions.len()))
}

/// Approximates `g` by a weighted automaton: that of `mn_grammar(g, whole=whole)`.
///
/// The result is in general not a probability distribution; `model` makes one.
#[pyfunction]
#[pyo3(signature = (g, *, whole=false))]
pub fn weighted(py: Python, g: &Grammar, whole: bool) -> PyResult<Py<Weighted>> {
    Weighted::object(py, g.ask(py, if whole { fsc::Grammar::weighted_whole } else { fsc::Grammar::weighted })?)
}

/// Returns a language model for `g`: a weighted automaton that is as near to its distribution as its size allows.
///
/// The automaton has at most `max_arcs` arcs, by default a number that depends on the grammar. It accepts every
/// sentence, and the weights of each state sum to 1.
#[pyfunction]
#[pyo3(signature = (g, max_arcs=None))]
pub fn model(py: Python, g: &Grammar, max_arcs: Option<usize>) -> PyResult<Py<Weighted>> {
    Weighted::object(py, g.ask(py, move |grammar, context| grammar.model(max_arcs, context))?)
}

/// Learns weights for the grammar or language `x` from `corpus`, which is a list of sentences or the path of a file.
///
/// A `Grammar` is trained by the inside–outside algorithm, and keeps all its sentences. A `Language` becomes a
/// `Weighted` whose arcs have their relative frequencies. Its `corpus` may also be a `Grammar`, whose expected counts
/// are then used. `smoothing` is added to every count.
#[pyfunction]
#[pyo3(signature = (x, corpus, *, smoothing=0.0))]
pub fn train<'py>(x: &Any<'py>, corpus: &Any<'py>, smoothing: f64) -> PyResult<Any<'py>> {
    const REJECTED: &str = "are rejected, and were not counted";
    let py = x.py();
    if let Ok(grammar) = x.cast::<Grammar>() {
        let lines = arguments::corpus(corpus, grammar.get().0.is_text())?;
        let count = lines.len();
        let trained = grammar.get().ask(py, move |grammar, context| grammar.train(&lines, smoothing, context))?;
        warn_of_lines(py, &trained.rejected, count, REJECTED)?;
        return Grammar::object(py, trained.grammar)?.into_bound_py_any(py);
    }
    let language = x.cast::<Language>().map_err(|_| wrong_type(x, "a Grammar or a Language"))?.get().expanded(py)?;
    let automaton = if let Ok(grammar) = corpus.cast::<Grammar>() {
        grammar.get().ask(py, move |grammar, context| language.train_on_grammar(grammar, smoothing, context))?
    } else {
        let lines = arguments::corpus(corpus, language.is_text())?;
        let count = lines.len();
        let trained = work::run(py, move |context| language.train(&lines, smoothing, context))?;
        warn_of_lines(py, &trained.rejected, count, REJECTED)?;
        trained.automaton
    };
    Weighted::object(py, automaton)?.into_bound_py_any(py)
}
