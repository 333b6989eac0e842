//! The base class `Strings`, with the questions that grammars, languages and their differences all answer.

use std::collections::VecDeque;
use std::sync::Arc;

use fsc::{Context, Listing, Witness, Word};
use pyo3::IntoPyObjectExt;
use pyo3::basic::CompareOp;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use pyo3::types::PyList;

use crate::grammar::Grammar;
use crate::language::Language;
use crate::package::{self, Any, export};
use crate::value::Value;
use crate::{symbols, work};

export!(; Difference, Strings);

type Shared = Arc<dyn fsc::Strings + Send + Sync>;

/// A set of strings: the base class of `Grammar`, `Language` and `Difference`.
///
/// `s in x` tests a sentence. `x <= y` and `x == y` are decided for all strings, and raise an error if neither a proof
/// nor a counterexample is found. Iteration gives the strings, shortest first.
#[pyclass(module = "fscalc", frozen, subclass, extends = Value)]
pub struct Strings {
    shared: Shared,
    /// Whether the symbols are characters. A `str` is then taken as its characters, and otherwise as its words.
    #[pyo3(get)]
    pub is_text: bool,
}

/// The result of `x - g` or `g - x` for a grammar `g`.
///
/// A difference need not be regular, so it has no automaton. Its strings can still be tested, counted and listed.
#[pyclass(module = "fscalc", frozen, extends = Strings)]
pub struct Difference(fsc::Difference);

#[pymethods]
impl Difference {
    /// Returns a `Grammar` for the strings of `g - x`. For `x - g` with a self-embedding `g` it raises `InputError`.
    fn grammar(&self, py: Python) -> PyResult<Py<Grammar>> {
        let difference = self.0.clone();
        Grammar::object(py, work::run(py, move |context| difference.grammar(context))?)
    }
}

impl Strings {
    /// The base classes' part of a new object. Source text counts as text, since a `str` is then taken as its
    /// characters.
    pub fn initialiser(
        strings: impl fsc::Strings + Send + Sync + 'static,
        value: fsc::Value,
        is_text: bool,
    ) -> PyClassInitializer<Self> {
        let is_text = is_text || strings.is_source_text();
        PyClassInitializer::from(Value(value)).add_subclass(Self { is_text, shared: Arc::new(strings) })
    }

    fn ask<T: Send + 'static>(
        &self,
        py: Python,
        question: impl FnOnce(&dyn fsc::Strings, &Context) -> Result<T, fsc::Error> + Send + 'static,
    ) -> PyResult<T> {
        let strings = self.shared.clone();
        work::run(py, move |context| question(&*strings, context))
    }

    /// Converts the operand of an operator. A sentence stands for the language of just that sentence. Returns `None`
    /// for an object of any other type.
    fn operand(&self, given: &Any) -> PyResult<Option<Shared>> {
        if let Ok(strings) = given.cast::<Self>() {
            return Ok(Some(strings.get().shared.clone()));
        }
        Ok(Language::operand(given, self.is_text)?.map(|language| Arc::new(language) as Shared))
    }
}

impl Difference {
    pub fn object(py: Python, difference: fsc::Difference, is_text: bool) -> PyResult<Py<Self>> {
        let is_text = is_text || fsc::Strings::is_text(&difference);
        let base = Strings::initialiser(difference.clone(), fsc::Value::Difference(difference.clone()), is_text);
        Py::new(py, base.add_subclass(Self(difference)))
    }
}

#[pymethods]
impl Strings {
    fn __contains__(this: &Bound<Self>, sentence: &Any) -> PyResult<bool> {
        let py = this.py();
        let strings = this.get();
        let word = symbols::word(sentence, strings.is_text)?;
        // A language has a fast path on the calling thread, but that does not cut source text into tokens.
        if let Ok(language) = this.cast::<Language>()
            && !strings.shared.is_source_text()
        {
            return language.get().contains(py, &word);
        }
        strings.ask(py, move |strings, context| strings.contains(&word, context))
    }

    /// Returns `[s in self for s in sentences]`, but is faster, above all for a list of `str`.
    fn contains_each(&self, py: Python, sentences: &Any) -> PyResult<Vec<bool>> {
        let is_text = self.is_text;
        if let Ok(lines) =
            sentences.cast::<PyList>().map_err(PyErr::from).and_then(|list| list.extract::<Vec<PyBackedStr>>())
        {
            return self.ask(py, move |strings, context| {
                strings.contains_each_line(&lines.iter().map(|line| &**line).collect::<Vec<_>>(), is_text, context)
            });
        }
        let words = symbols::words(sentences, is_text)?;
        self.ask(py, move |strings, context| strings.contains_each(&words, context))
    }

    /// Returns the exact number of distinct strings of length `n`, or without `n` of all lengths.
    ///
    /// Raises `InputError` if there are infinitely many.
    #[pyo3(signature = (n=None))]
    fn count<'py>(&self, py: Python<'py>, n: Option<usize>) -> PyResult<Any<'py>> {
        let count = self.ask(py, move |strings, context| {
            n.map_or_else(|| strings.count_all(context), |n| strings.count(n, context))
        });
        symbols::count_object(py, &count?)
    }

    /// Returns whether there are only finitely many strings. A wildcard stands for infinitely many symbols.
    fn is_finite(&self, py: Python) -> PyResult<bool> {
        self.ask(py, |strings, context| strings.is_finite(context))
    }

    /// Returns the symbols that occur in some string. A class of characters or a wildcard is one item, a `Language`.
    fn symbols<'py>(&self, py: Python<'py>) -> PyResult<Vec<Any<'py>>> {
        let found = self.ask(py, |strings, context| {
            let with_words = |one: fsc::Language| Ok((fsc::Strings::words(&one, 1, None, context)?, one));
            strings.symbols(context)?.into_iter().map(with_words).collect::<Result<Vec<_>, _>>()
        })?;
        let convert = |(listing, language): (Listing, fsc::Language)| {
            let only = listing.words.iter().flat_map(Word::symbols).next();
            match only.filter(|_| !listing.has_more && !listing.has_wildcards) {
                Some(symbol) => symbols::symbol_object(py, &symbol),
                None => Language::object(py, language, self.is_text)?.into_bound_py_any(py),
            }
        };
        found.into_iter().map(convert).collect()
    }

    /// Returns a shortest string, or `None` if it is proved that there is none.
    fn shortest<'py>(&self, py: Python<'py>) -> PyResult<Option<Any<'py>>> {
        let shortest = self.ask(py, |strings, context| strings.shortest(context))?;
        shortest.map(|word| symbols::word_object(py, &word, self.is_text)).transpose()
    }

    /// Returns a shortest string of this set that `other` lacks, or `None` if `self <= other` is proved.
    ///
    /// Raises `LimitError` if the search gives up without either result.
    fn shortest_outside<'py>(&self, other: &Bound<'py, Self>) -> PyResult<Option<Any<'py>>> {
        let py = other.py();
        let other = other.get().shared.clone();
        match self.ask(py, move |strings, context| strings.shortest_outside(&*other, context))? {
            Witness::GaveUp { length } => Err(gave_up(py, length)),
            witness => symbols::witness_object(py, &witness, self.is_text),
        }
    }

    /// Returns the first `n` strings, ordered by length and then by their symbols.
    ///
    /// Strings longer than `max_length` are left out.
    #[pyo3(signature = (n=20, *, max_length=None))]
    fn words<'py>(&self, py: Python<'py>, n: usize, max_length: Option<usize>) -> PyResult<Vec<Any<'py>>> {
        let listing = self.ask(py, move |strings, context| strings.words(n, max_length, context))?;
        if let Some(length) = listing.gave_up_at {
            package::warn(py, format!("the search was given up at length {length}; there may be more strings"))?;
        }
        warn_of_wildcards(py, &listing)?;
        symbols::word_objects(py, &listing.words, self.is_text)
    }

    /// Returns `n` random strings. Equal seeds give equal strings.
    ///
    /// With `length`, all strings of that length are equally likely. Without it, a grammar derives strings according to
    /// its weights, and a language picks among its ten shortest lengths.
    #[pyo3(signature = (n=1, *, seed=0, length=None))]
    fn sample<'py>(&self, py: Python<'py>, n: usize, seed: u64, length: Option<usize>) -> PyResult<Vec<Any<'py>>> {
        let words = self.ask(py, move |strings, context| strings.sample(n, length, seed, context))?;
        symbols::word_objects(py, &words, self.is_text)
    }

    fn __iter__(this: Py<Self>) -> Walk {
        Walk { strings: this, waiting: VecDeque::new(), listed: 0, has_more: true, gave_up_at: None }
    }

    fn __bool__(&self, py: Python) -> PyResult<bool> {
        self.ask(py, |strings, context| Ok(strings.shortest(context)?.is_some()))
    }

    fn __richcmp__<'py>(&self, other: &Any<'py>, operator: CompareOp) -> PyResult<Any<'py>> {
        let py = other.py();
        let Some(other) = self.operand(other)? else { return Ok(py.NotImplemented().into_bound(py)) };
        let holds = self.ask(py, move |strings, context| {
            let (lower, upper): (&dyn fsc::Strings, &dyn fsc::Strings) =
                if matches!(operator, CompareOp::Ge | CompareOp::Gt) { (&*other, strings) } else { (strings, &*other) };
            Ok(match operator {
                CompareOp::Eq => lower.equals(upper, context)?,
                CompareOp::Ne => !lower.equals(upper, context)?,
                CompareOp::Le | CompareOp::Ge => lower.is_within(upper, context)?,
                CompareOp::Lt | CompareOp::Gt => {
                    lower.is_within(upper, context)? && !upper.is_within(lower, context)?
                }
            })
        });
        holds?.into_bound_py_any(py)
    }

    fn __sub__<'py>(this: &Bound<'py, Self>, other: &Any<'py>) -> PyResult<Any<'py>> {
        this.get().difference(this, other)
    }

    fn __rsub__<'py>(this: &Bound<'py, Self>, other: &Any<'py>) -> PyResult<Any<'py>> {
        this.get().difference(other, this)
    }
}

impl Strings {
    /// Computes `left - right`, one of which is `self`. The result is a `Language` unless a side may not be regular.
    fn difference<'py>(&self, left: &Any<'py>, right: &Any<'py>) -> PyResult<Any<'py>> {
        let py = left.py();
        let may_be_irregular = |side: &Any| side.is_instance_of::<Self>() && !side.is_instance_of::<Language>();
        if !may_be_irregular(left) && !may_be_irregular(right) {
            return Language::combine(left, right, self.is_text, fsc::Language::difference);
        }
        let left = self.operand(left)?;
        let right = self.operand(right)?;
        let Some((left, right)) = left.zip(right) else {
            return Ok(py.NotImplemented().into_bound(py));
        };
        Difference::object(py, work::run(py, move |context| left.minus(&*right, context))?, self.is_text)?
            .into_bound_py_any(py)
    }
}

fn gave_up(py: Python, length: usize) -> PyErr {
    let remedy = "`with fscalc.limits(effort=…)` allows more work";
    package::error(py, "LimitError", format!("the search was given up at length {length}; {remedy}"))
}

fn warn_of_wildcards(py: Python, listing: &Listing) -> PyResult<()> {
    const WARNING: &str = "a wildcard matches infinitely many symbols; `?` stands for those that are not named";
    if listing.has_wildcards { package::warn(py, WARNING) } else { Ok(()) }
}

/// An iterator over the strings of a set, shortest first.
#[pyclass(module = "fscalc")]
struct Walk {
    strings: Py<Strings>,
    /// The strings that have been listed and not yet returned.
    waiting: VecDeque<Word>,
    /// The number of strings that have been listed so far.
    listed: usize,
    has_more: bool,
    gave_up_at: Option<usize>,
}

/// The engine cannot resume a listing, so each refill lists from the beginning, this many times as far as the last.
/// Geometric growth keeps the repeated work within a constant factor. The value is a round figure, not tuned.
const LISTING_GROWTH: usize = 4;
/// The number of strings in the first listing. It is small, so that the first string comes soon, and is not tuned.
const FIRST_LISTING: usize = 8;

#[pymethods]
impl Walk {
    fn __iter__(this: Py<Self>) -> Py<Self> {
        this
    }

    fn __next__<'py>(&mut self, py: Python<'py>) -> PyResult<Option<Any<'py>>> {
        let strings = self.strings.get();
        if self.waiting.is_empty() && self.has_more {
            let most = (LISTING_GROWTH * self.listed).max(FIRST_LISTING);
            let listing = strings.ask(py, move |strings, context| strings.words(most, None, context))?;
            if self.listed == 0 {
                warn_of_wildcards(py, &listing)?;
            }
            self.waiting.extend(listing.words.into_iter().skip(self.listed));
            self.listed += self.waiting.len();
            self.has_more = listing.has_more && self.listed == most;
            self.gave_up_at = listing.gave_up_at;
        }
        match (self.waiting.pop_front(), self.gave_up_at) {
            (Some(word), _) => symbols::word_object(py, &word, strings.is_text).map(Some),
            (None, Some(length)) => Err(gave_up(py, length)),
            (None, None) => Ok(None),
        }
    }
}
