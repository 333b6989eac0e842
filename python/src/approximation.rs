//! Approximations, and the search for the best one.

use fsc::{BestOptions, PatternOptions, Strings as _, Wishes};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;

use crate::arguments::{self, optional, wrong_type};
use crate::grammar::Grammar;
use crate::language::Language;
use crate::package::{self, Any, export, record};
use crate::{symbols, work};

export!(best, best_pattern, fit, recommended; Approximation);

/// A `Language` that was made for a grammar, and lies on one side of it.
#[pyclass(module = "fscalc", frozen, extends = Language)]
pub struct Approximation {
    own: fsc::Approximation,
    /// "above" for a superset, and "below" for a subset.
    #[pyo3(get)]
    side: String,
    /// Whether it is known to have just the strings of what it approximates.
    #[pyo3(get)]
    is_exact: bool,
    /// Whether `seconds` ended the search for it.
    #[pyo3(get)]
    was_stopped: bool,
    /// The script expression in `g` that makes it again under the same effort, if that is known.
    #[pyo3(get)]
    recipe: Option<String>,
    verdict: PyOnceLock<Py<PyAny>>,
}

/// What a pickle has of an approximation besides saved work. The names are the keys of a `dict`.
#[derive(FromPyObject, IntoPyObject)]
#[pyo3(from_item_all)]
pub struct Facts<'py> {
    side: String,
    is_exact: bool,
    was_stopped: bool,
    recipe: Option<String>,
    verdict: Option<Any<'py>>,
}

impl Approximation {
    pub fn object(py: Python, own: fsc::Approximation) -> PyResult<Py<Self>> {
        let recipe = Some(own.recipe()).filter(|recipe| !recipe.is_empty());
        Self::with_recipe(py, own, recipe)
    }

    pub fn with_recipe(py: Python, own: fsc::Approximation, recipe: Option<String>) -> PyResult<Py<Self>> {
        let facts = Facts {
            side: arguments::side_name(own.side()).to_owned(),
            is_exact: own.is_exact(),
            was_stopped: own.was_stopped(),
            recipe,
            verdict: None,
        };
        Self::restored(py, own, facts)
    }

    pub fn restored(py: Python, own: fsc::Approximation, facts: Facts) -> PyResult<Py<Self>> {
        let Facts { side, is_exact, was_stopped, recipe, verdict: known } = facts;
        let verdict = PyOnceLock::new();
        if let Some(known) = known {
            let _ = verdict.set(py, known.unbind());
        }
        let base = Language::of_network(own.clone());
        Py::new(py, base.add_subclass(Self { own, side, is_exact, was_stopped, recipe, verdict }))
    }

    pub fn facts<'py>(&self, py: Python<'py>) -> Facts<'py> {
        Facts {
            side: self.side.clone(),
            is_exact: self.is_exact,
            was_stopped: self.was_stopped,
            recipe: self.recipe.clone(),
            verdict: self.verdict.get(py).map(|verdict| verdict.bind(py).clone()),
        }
    }

    fn measure(&self, py: Python) -> PyResult<fsc::Verdict> {
        let own = self.own.clone();
        work::run(py, move |context| own.verdict(context))
    }

    fn remember(&self, py: Python, verdict: &fsc::Verdict) -> PyResult<&Py<PyAny>> {
        let error = symbols::witness_object(py, &verdict.shortest_error(), self.own.is_text())?;
        let fields = (verdict.states(), self.is_exact, error, verdict.tried(), verdict.right(), verdict.to_string());
        let object = record(py, "Verdict")?.call1(fields)?;
        Ok(self.verdict.get_or_init(py, || object.unbind()))
    }

    /// The verdict on a search is taken at once: it may hold a warning, and a pickle could not take it later.
    fn of_search(py: Python, own: fsc::Approximation) -> PyResult<Py<Self>> {
        let object = Self::object(py, own)?;
        let verdict = object.get().measure(py)?;
        object.get().remember(py, &verdict)?;
        // Its automaton is made already, and testing a sentence is quicker once that is known.
        object.bind(py).as_super().get().expanded(py)?;
        if verdict.is_trivial() {
            package::warn(py, "the result says nothing of the order of symbols; allow it more states or time")?;
        }
        Ok(object)
    }
}

#[pymethods]
impl Approximation {
    /// How good it is. For a method's result, that is measured on first use.
    #[getter]
    fn verdict(&self, py: Python) -> PyResult<&Py<PyAny>> {
        self.verdict.get(py).map_or_else(|| self.remember(py, &self.measure(py)?), Ok)
    }
}

/// The arguments that all searches take.
struct Search<'a, 'py> {
    side: &'a str,
    corpus: Option<Any<'py>>,
    seconds: Option<f64>,
}

impl Search<'_, '_> {
    fn best_options(self, py: Python, max_size: usize, is_text: bool) -> PyResult<BestOptions> {
        let options = BestOptions::new().max_size(max_size).side(arguments::side(py, self.side)?);
        let time = self.seconds.map(|seconds| arguments::seconds(py, seconds)).transpose()?;
        let corpus = self.corpus.map(|corpus| arguments::corpus(&corpus, is_text)).transpose()?;
        Ok(optional(optional(options, time, BestOptions::time), corpus.as_deref(), BestOptions::corpus))
    }

    fn pattern_options(self, py: Python, syntax: &str, is_text: bool) -> PyResult<PatternOptions> {
        let options = PatternOptions::new(arguments::syntax(py, syntax)?).side(arguments::side(py, self.side)?);
        let time = self.seconds.map(|seconds| arguments::seconds(py, seconds)).transpose()?;
        let corpus = self.corpus.map(|corpus| arguments::corpus(&corpus, is_text)).transpose()?;
        Ok(optional(optional(options, time, PatternOptions::time), corpus.as_deref(), PatternOptions::corpus))
    }
}

/// The tightest superset that is found within `max_size` states, or with `side="below"` the largest subset.
///
/// `corpus` has the sentences that matter. After `seconds`, it returns the best so far. Its `verdict` says how good it is.
#[pyfunction]
#[pyo3(signature = (g, max_size=1000, *, side="above", corpus=None, seconds=None))]
pub fn best(
    py: Python,
    g: &Grammar,
    max_size: usize,
    side: &str,
    corpus: Option<Any>,
    seconds: Option<f64>,
) -> PyResult<Py<Approximation>> {
    let options = Search { side, corpus, seconds }.best_options(py, max_size, g.takes_characters())?;
    Approximation::of_search(py, g.ask(py, move |own, context| own.best(&options, context))?)
}

/// As `best` without the published methods, and so for a `Language` too. It stops after so many `rounds`.
#[pyfunction]
#[pyo3(signature = (x, max_size=1000, *, side="above", corpus=None, seconds=None, rounds=None))]
pub fn fit(
    x: &Any,
    max_size: usize,
    side: &str,
    corpus: Option<Any>,
    seconds: Option<f64>,
    rounds: Option<usize>,
) -> PyResult<Py<Approximation>> {
    let py = x.py();
    let search = Search { side, corpus, seconds };
    let options =
        |is_text| search.best_options(py, max_size, is_text).map(|own| optional(own, rounds, BestOptions::rounds));
    let fitted = if let Ok(grammar) = x.cast::<Grammar>() {
        let options = options(grammar.get().takes_characters())?;
        grammar.get().ask(py, move |own, context| own.fit(&options, context))?
    } else if let Ok(language) = x.cast::<Language>() {
        let options = options(language.get().is_text)?;
        let own = language.get().expanded(py)?;
        work::run(py, move |context| own.fit(&options, context))?
    } else {
        return Err(wrong_type(x, "a Grammar or a Language"));
    };
    Approximation::of_search(py, fitted)
}

/// As `best`, for a language whose pattern in that `syntax` has at most `max_length` characters; some 15,000 by default.
///
/// `to_re()` or `regex(syntax)` of the result gives that pattern.
#[pyfunction]
#[pyo3(signature = (g, max_length=None, *, side="above", syntax="python", corpus=None, seconds=None))]
pub fn best_pattern(
    py: Python,
    g: &Grammar,
    max_length: Option<usize>,
    side: &str,
    syntax: &str,
    corpus: Option<Any>,
    seconds: Option<f64>,
) -> PyResult<Py<Approximation>> {
    let options = Search { side, corpus, seconds }.pattern_options(py, syntax, g.takes_characters())?;
    let options = optional(options, max_length, PatternOptions::max_length);
    Approximation::of_search(py, g.ask(py, move |own, context| own.best_pattern(&options, context))?)
}

/// What the command makes when no method is named. `purpose` is "filter", a format such as "fsg", or the engine of a
/// pattern such as "pcre". With any keyword it uses `best`, or for a pattern `best_pattern`.
#[pyfunction]
#[pyo3(signature = (g, purpose="att", *, max_size=None, side="above", corpus=None, seconds=None))]
pub fn recommended(
    py: Python,
    g: &Grammar,
    purpose: &str,
    max_size: Option<usize>,
    side: &str,
    corpus: Option<Any>,
    seconds: Option<f64>,
) -> PyResult<Py<Approximation>> {
    let wishes = if purpose == "filter" {
        Wishes::for_filter()
    } else if let Ok(syntax) = arguments::syntax(py, purpose) {
        Wishes::for_pattern(syntax)
    } else {
        Wishes::for_format(arguments::format(py, purpose)?)
    };
    let lines = corpus.map(|corpus| arguments::corpus(&corpus, g.takes_characters())).transpose()?;
    let time = seconds.map(|seconds| arguments::seconds(py, seconds)).transpose()?;
    let wishes = optional(wishes.side(arguments::side(py, side)?), max_size, Wishes::max_size);
    let wishes = optional(optional(wishes, lines.as_deref(), Wishes::corpus), time, Wishes::time);
    Approximation::of_search(py, g.ask(py, move |own, context| own.recommended(&wishes, context))?)
}
