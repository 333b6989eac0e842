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

/// A `Language` that is known to be a superset or a subset of a grammar, or of another language.
///
/// Functions such as `best` and `rtn` return one.
#[pyclass(module = "fscalc", frozen, extends = Language)]
pub struct Approximation {
    approximation: fsc::Approximation,
    /// "above" if the approximation is a superset, and "below" if it is a subset.
    #[pyo3(get)]
    side: String,
    /// Whether the approximation is known to have exactly the strings of what it approximates.
    #[pyo3(get)]
    is_exact: bool,
    /// Whether the search for the approximation was ended early by its `seconds`.
    #[pyo3(get)]
    was_stopped: bool,
    /// A script expression that makes the approximation again from its grammar `g`, under the same `effort`, or `None`
    /// if that is not known.
    #[pyo3(get)]
    recipe: Option<String>,
    /// The `Verdict` record, once it has been measured.
    verdict: PyOnceLock<Py<PyAny>>,
}

/// What a pickle stores of an approximation besides its saved work. The field names are the keys of a `dict` in
/// existing pickles, so they must not change.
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
    pub fn object(py: Python, approximation: fsc::Approximation) -> PyResult<Py<Self>> {
        let recipe = Some(approximation.recipe()).filter(|recipe| !recipe.is_empty());
        Self::with_recipe(py, approximation, recipe)
    }

    pub fn with_recipe(py: Python, approximation: fsc::Approximation, recipe: Option<String>) -> PyResult<Py<Self>> {
        let facts = Facts {
            side: arguments::side_name(approximation.side()).to_owned(),
            is_exact: approximation.is_exact(),
            was_stopped: approximation.was_stopped(),
            recipe,
            verdict: None,
        };
        Self::restored(py, approximation, facts)
    }

    /// Makes the Python object from an approximation and its `facts`, which may come from a pickle.
    pub fn restored(py: Python, approximation: fsc::Approximation, facts: Facts) -> PyResult<Py<Self>> {
        let Facts { side, is_exact, was_stopped, recipe, verdict: known } = facts;
        let verdict = PyOnceLock::new();
        if let Some(known) = known {
            let _ = verdict.set(py, known.unbind());
        }
        let base = Language::of_network(approximation.clone());
        Py::new(py, base.add_subclass(Self { approximation, side, is_exact, was_stopped, recipe, verdict }))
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
        let approximation = self.approximation.clone();
        work::run(py, move |context| approximation.verdict(context))
    }

    /// Converts `verdict` to its record and stores that, unless one is stored already. Returns the stored record.
    fn remember(&self, py: Python, verdict: &fsc::Verdict) -> PyResult<&Py<PyAny>> {
        let error = symbols::witness_object(py, &verdict.shortest_error(), self.approximation.is_text())?;
        let fields = (verdict.states(), self.is_exact, error, verdict.tried(), verdict.right(), verdict.to_string());
        let object = record(py, "Verdict")?.call1(fields)?;
        Ok(self.verdict.get_or_init(py, || object.unbind()))
    }

    /// Makes the Python object for the result of a search, and measures it at once.
    ///
    /// The verdict may call for a warning, and it could not be measured in the same way after pickling.
    fn of_search(py: Python, approximation: fsc::Approximation) -> PyResult<Py<Self>> {
        let object = Self::object(py, approximation)?;
        let verdict = object.get().measure(py)?;
        object.get().remember(py, &verdict)?;
        // The search has built the automaton already, and `in` is faster once the base class has stored it.
        object.bind(py).as_super().get().expanded(py)?;
        if verdict.is_trivial() {
            package::warn(py, "the result accepts nothing, or its symbols in any order; allow it more states or time")?;
        }
        Ok(object)
    }
}

#[pymethods]
impl Approximation {
    /// A `Verdict` on how good the approximation is. For the result of a method, it is measured on first use.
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

/// Returns the tightest superset of `g` that is found within `max_size` states, or with `side="below"` the largest
/// subset.
///
/// `corpus` is a list or a file of the sentences that matter most; the result is fitted to them. After `seconds`, the
/// best result so far is returned. The result's `verdict` says how good it is.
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
    Approximation::of_search(py, g.ask(py, move |grammar, context| grammar.best(&options, context))?)
}

/// Builds a tight superset of the grammar or language `x` within `max_size` states, or with `side="below"` a subset.
///
/// Unlike `best`, it does not also try the published methods. `rounds` limits the rounds of refinement. The other
/// arguments are those of `best`.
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
    let options = |is_text| {
        search.best_options(py, max_size, is_text).map(|options| optional(options, rounds, BestOptions::rounds))
    };
    let fitted = if let Ok(grammar) = x.cast::<Grammar>() {
        let options = options(grammar.get().takes_characters())?;
        grammar.get().ask(py, move |grammar, context| grammar.fit(&options, context))?
    } else if let Ok(language) = x.cast::<Language>() {
        let options = options(language.get().is_text)?;
        let expanded = language.get().expanded(py)?;
        work::run(py, move |context| expanded.fit(&options, context))?
    } else {
        return Err(wrong_type(x, "a Grammar or a Language"));
    };
    Approximation::of_search(py, fitted)
}

/// Like `best`, but limits the length of the result's regular expression, and not its number of states.
///
/// In the given `syntax`, the expression has at most `max_length` characters; by default the search aims at 15,000. The
/// result's `to_re()` or `regex(syntax)` gives that expression.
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
    Approximation::of_search(py, g.ask(py, move |grammar, context| grammar.best_pattern(&options, context))?)
}

/// Returns the approximation of `g` that the `fsc` command makes when no method is named.
///
/// `purpose` is "filter", a format such as "fsg", or the engine of a regular expression such as "pcre". The keywords
/// are those of `best`. If any is given, the result comes from `best`, or for a regular expression without `max_size`
/// from `best_pattern`.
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
    Approximation::of_search(py, g.ask(py, move |grammar, context| grammar.recommended(&wishes, context))?)
}
