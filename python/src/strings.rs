//! What can be asked of anything that has strings.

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

/// The base of grammars, languages and their differences: a set of strings.
///
/// `<=` and `==` are proofs for all strings, and an error where none is found. Iteration gives the shortest first.
#[pyclass(module = "fscalc", frozen, subclass, extends = Value)]
pub struct Strings {
    shared: Shared,
    /// Whether its strings are of characters. A `str` is then taken as its characters, and otherwise as its words.
    #[pyo3(get)]
    pub is_text: bool,
}

/// `x - g` or `g - x` for a grammar `g`. It need not be regular, so it has no automaton.
#[pyclass(module = "fscalc", frozen, extends = Strings)]
pub struct Difference(fsc::Difference);

#[pymethods]
impl Difference {
    /// A grammar for its strings. `g - x` has one, and `x - g` is an error.
    fn grammar(&self, py: Python) -> PyResult<Py<Grammar>> {
        let own = self.0.clone();
        Grammar::object(py, work::run(py, move |context| own.grammar(context))?)
    }
}

impl Strings {
    pub fn initialiser(
        own: impl fsc::Strings + Send + Sync + 'static,
        value: fsc::Value,
        is_text: bool,
    ) -> PyClassInitializer<Self> {
        let is_text = is_text || own.is_source_text();
        PyClassInitializer::from(Value(value)).add_subclass(Self { is_text, shared: Arc::new(own) })
    }

    fn ask<T: Send + 'static>(
        &self,
        py: Python,
        question: impl FnOnce(&dyn fsc::Strings, &Context) -> Result<T, fsc::Error> + Send + 'static,
    ) -> PyResult<T> {
        let own = self.shared.clone();
        work::run(py, move |context| question(&*own, context))
    }

    /// A sentence stands for its language. `None` for what is neither.
    fn operand(&self, given: &Any) -> PyResult<Option<Shared>> {
        if let Ok(strings) = given.cast::<Self>() {
            return Ok(Some(strings.get().shared.clone()));
        }
        Ok(Language::operand(given, self.is_text)?.map(|language| Arc::new(language) as Shared))
    }
}

impl Difference {
    pub fn object(py: Python, own: fsc::Difference, is_text: bool) -> PyResult<Py<Self>> {
        let is_text = is_text || fsc::Strings::is_text(&own);
        Py::new(
            py,
            Strings::initialiser(own.clone(), fsc::Value::Difference(own.clone()), is_text).add_subclass(Self(own)),
        )
    }
}

#[pymethods]
impl Strings {
    fn __contains__(this: &Bound<Self>, sentence: &Any) -> PyResult<bool> {
        let py = this.py();
        let own = this.get();
        let word = symbols::word(sentence, own.is_text)?;
        if let (Ok(language), false) = (this.cast::<Language>(), own.shared.is_source_text()) {
            return language.get().contains(py, &word);
        }
        own.ask(py, move |own, context| own.contains(&word, context))
    }

    /// `[s in self for s in sentences]`, but faster, and most of all for a list of `str`.
    fn contains_each(&self, py: Python, sentences: &Any) -> PyResult<Vec<bool>> {
        let is_text = self.is_text;
        if let Ok(lines) =
            sentences.cast::<PyList>().map_err(PyErr::from).and_then(|list| list.extract::<Vec<PyBackedStr>>())
        {
            return self.ask(py, move |own, context| {
                own.contains_each_line(&lines.iter().map(|line| &**line).collect::<Vec<_>>(), is_text, context)
            });
        }
        let words = symbols::words(sentences, is_text)?;
        self.ask(py, move |own, context| own.contains_each(&words, context))
    }

    /// The exact number of distinct strings: of length `n`, or else of all lengths. Infinitely many are an error.
    #[pyo3(signature = (n=None))]
    fn count<'py>(&self, py: Python<'py>, n: Option<usize>) -> PyResult<Any<'py>> {
        let count =
            self.ask(py, move |own, context| n.map_or_else(|| own.count_all(context), |n| own.count(n, context)));
        symbols::count_object(py, &count?)
    }

    /// Whether the strings are finitely many. A wildcard makes them infinitely many.
    fn is_finite(&self, py: Python) -> PyResult<bool> {
        self.ask(py, |own, context| own.is_finite(context))
    }

    /// The symbols that occur in some string. A class or a wildcard is one item, which is a `Language`.
    fn symbols<'py>(&self, py: Python<'py>) -> PyResult<Vec<Any<'py>>> {
        let found = self.ask(py, |own, context| {
            let with_words = |one: fsc::Language| Ok((fsc::Strings::words(&one, 1, None, context)?, one));
            own.symbols(context)?.into_iter().map(with_words).collect::<Result<Vec<_>, _>>()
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

    /// A shortest string, or `None` if it is proved that there is none.
    fn shortest<'py>(&self, py: Python<'py>) -> PyResult<Option<Any<'py>>> {
        let shortest = self.ask(py, |own, context| own.shortest(context))?;
        shortest.map(|word| symbols::word_object(py, &word, self.is_text)).transpose()
    }

    /// The witness against `self <= other`: a shortest string that `other` lacks, or `None` if it is proved to lack none.
    fn shortest_outside<'py>(&self, other: &Bound<'py, Self>) -> PyResult<Option<Any<'py>>> {
        let py = other.py();
        let other = other.get().shared.clone();
        match self.ask(py, move |own, context| own.shortest_outside(&*other, context))? {
            Witness::GaveUp { length } => Err(gave_up(py, length)),
            witness => symbols::witness_object(py, &witness, self.is_text),
        }
    }

    /// The first `n` strings, by length and then in the order of their symbols.
    #[pyo3(signature = (n=20, *, max_length=None))]
    fn words<'py>(&self, py: Python<'py>, n: usize, max_length: Option<usize>) -> PyResult<Vec<Any<'py>>> {
        let listing = self.ask(py, move |own, context| own.words(n, max_length, context))?;
        if let Some(length) = listing.gave_up_at {
            package::warn(py, format!("the search was given up at length {length}; there may be more strings"))?;
        }
        warn_of_wildcards(py, &listing)?;
        symbols::word_objects(py, &listing.words, self.is_text)
    }

    /// `n` random strings, the same for the same `seed`. With `length`, they are uniform among those of that length.
    ///
    /// Without, a grammar derives them by its weights, and a language picks among its ten shortest lengths.
    #[pyo3(signature = (n=1, *, seed=0, length=None))]
    fn sample<'py>(&self, py: Python<'py>, n: usize, seed: u64, length: Option<usize>) -> PyResult<Vec<Any<'py>>> {
        symbols::word_objects(
            py,
            &self.ask(py, move |own, context| own.sample(n, length, seed, context))?,
            self.is_text,
        )
    }

    fn __iter__(this: Py<Self>) -> Walk {
        Walk { strings: this, waiting: VecDeque::new(), listed: 0, has_more: true, gave_up_at: None }
    }

    fn __bool__(&self, py: Python) -> PyResult<bool> {
        self.ask(py, |own, context| Ok(own.shortest(context)?.is_some()))
    }

    fn __richcmp__<'py>(&self, other: &Any<'py>, operator: CompareOp) -> PyResult<Any<'py>> {
        let py = other.py();
        let Some(other) = self.operand(other)? else { return Ok(py.NotImplemented().into_bound(py)) };
        let holds = self.ask(py, move |own, context| {
            let (lower, upper): (&dyn fsc::Strings, &dyn fsc::Strings) =
                if matches!(operator, CompareOp::Ge | CompareOp::Gt) { (&*other, own) } else { (own, &*other) };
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
    /// One of the two sides is `self`.
    fn difference<'py>(&self, left: &Any<'py>, right: &Any<'py>) -> PyResult<Any<'py>> {
        let py = left.py();
        let may_be_irregular = |side: &Any| side.is_instance_of::<Self>() && !side.is_instance_of::<Language>();
        if !may_be_irregular(left) && !may_be_irregular(right) {
            return Language::combine(left, right, self.is_text, fsc::Language::difference);
        }
        let (Some(left), Some(right)) = (self.operand(left)?, self.operand(right)?) else {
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

/// An iterator over strings. It lists four times as many whenever it runs out.
#[pyclass(module = "fscalc")]
struct Walk {
    strings: Py<Strings>,
    waiting: VecDeque<Word>,
    listed: usize,
    has_more: bool,
    gave_up_at: Option<usize>,
}

#[pymethods]
impl Walk {
    fn __iter__(this: Py<Self>) -> Py<Self> {
        this
    }

    fn __next__<'py>(&mut self, py: Python<'py>) -> PyResult<Option<Any<'py>>> {
        let strings = self.strings.get();
        if self.waiting.is_empty() && self.has_more {
            let most = (4 * self.listed).max(8);
            let listing = strings.ask(py, move |own, context| own.words(most, None, context))?;
            if self.listed == 0 {
                warn_of_wildcards(py, &listing)?;
            }
            self.waiting.extend(listing.words.into_iter().skip(self.listed));
            self.listed += self.waiting.len();
            (self.has_more, self.gave_up_at) = (listing.has_more && self.listed == most, listing.gave_up_at);
        }
        match (self.waiting.pop_front(), self.gave_up_at) {
            (Some(word), _) => symbols::word_object(py, &word, strings.is_text).map(Some),
            (None, Some(length)) => Err(gave_up(py, length)),
            (None, None) => Ok(None),
        }
    }
}
