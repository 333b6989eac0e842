//! Regular languages.

use std::sync::OnceLock;

use fsc::{Context, Strings as _};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyList, PyString, PyTuple};

use crate::arguments::{self, wrong_type};
use crate::package::{self, Any, export};
use crate::strings::Strings;
use crate::transducer::Transducer;
use crate::value::Drawing;
use crate::{explanation, graph, symbols, work};

export!(chars, pattern; Language);

type Operator = fn(&fsc::Language, &fsc::Language, &Context) -> Result<fsc::Language, fsc::Error>;

/// A regular language, from an expression of the script language such as `"'a'+ 'b'?"`.
///
/// `| & - +` are union, intersection, difference and concatenation, and take a sentence on either side too. `~x` has all
/// other strings, also those of symbols that nothing has named.
#[pyclass(module = "fscalc", frozen, subclass, extends = Strings)]
pub struct Language {
    /// A method's result may be a network, which is expanded only when that is needed.
    pub unexpanded: fsc::Approximation,
    expanded: OnceLock<fsc::Language>,
    /// What is made of text stays text, even where no character is left in it to show that.
    pub is_text: bool,
}

impl Language {
    fn of(own: fsc::Language, is_text: bool) -> PyClassInitializer<Self> {
        let is_text = is_text || own.is_text();
        let language = Self { unexpanded: own.clone().into(), expanded: own.clone().into(), is_text };
        Strings::initialiser(own.clone(), fsc::Value::Language(own), is_text).add_subclass(language)
    }

    pub fn of_network(own: fsc::Approximation) -> PyClassInitializer<Self> {
        let is_text = own.is_text();
        let language = Self { unexpanded: own.clone(), expanded: OnceLock::new(), is_text };
        Strings::initialiser(own.clone(), fsc::Value::Approximation(own), is_text).add_subclass(language)
    }

    pub fn object(py: Python, own: fsc::Language, is_text: bool) -> PyResult<Py<Self>> {
        Py::new(py, Self::of(own, is_text))
    }

    fn derive(
        &self,
        py: Python,
        make: impl FnOnce(&fsc::Language, &Context) -> Result<fsc::Language, fsc::Error> + Send + 'static,
    ) -> PyResult<Py<Self>> {
        Self::object(py, self.ask(py, make)?, self.is_text)
    }

    pub fn expanded(&self, py: Python) -> PyResult<fsc::Language> {
        if let Some(known) = self.expanded.get() {
            return Ok(known.clone());
        }
        let own = self.unexpanded.clone();
        let expanded = work::run(py, move |context| own.language(context))?;
        Ok(self.expanded.get_or_init(|| expanded).clone())
    }

    fn ask<T: Send + 'static>(
        &self,
        py: Python,
        question: impl FnOnce(&fsc::Language, &Context) -> Result<T, fsc::Error> + Send + 'static,
    ) -> PyResult<T> {
        let own = self.expanded(py)?;
        work::run(py, move |context| question(&own, context))
    }

    /// This is called in loops, so it hands nothing over to another thread, and sets up no limits if it can do without.
    pub fn contains(&self, py: Python, word: &fsc::Word) -> PyResult<bool> {
        let symbols: Vec<fsc::Symbol> = word.symbols().collect();
        let plain: Option<Vec<&str>> = symbols.iter().map(fsc::Symbol::as_str).collect();
        match self.expanded.get().zip(plain) {
            Some((automaton, plain)) => Ok(automaton.accepts(plain)),
            None => work::run_here(py, |context| self.unexpanded.contains(word, context)),
        }
    }

    fn of_words(py: Python, words: Vec<fsc::Word>) -> PyResult<fsc::Language> {
        work::run(py, move |context| fsc::Language::from_words(&words, context))
    }

    /// A language, or a sentence for the language of just that. `None` for anything else.
    pub fn operand(given: &Any, is_text: bool) -> PyResult<Option<fsc::Language>> {
        if let Ok(language) = given.cast::<Self>() {
            return language.get().expanded(given.py()).map(Some);
        }
        let is_sentence =
            given.is_instance_of::<PyString>() || given.is_instance_of::<PyTuple>() || given.is_instance_of::<PyList>();
        let word = if is_sentence { symbols::word(given, is_text).ok() } else { None };
        word.map(|word| Self::of_words(given.py(), vec![word])).transpose()
    }

    fn other(&self, given: &Any) -> PyResult<fsc::Language> {
        Self::operand(given, self.is_text)?.ok_or_else(|| wrong_type(given, "a Language or a sentence"))
    }

    pub fn combine<'py>(left: &Any<'py>, right: &Any<'py>, is_text: bool, operator: Operator) -> PyResult<Any<'py>> {
        let py = left.py();
        let is_text = is_text || right.cast::<Self>().is_ok_and(|right| right.get().is_text);
        let (Some(left), Some(right)) = (Self::operand(left, is_text)?, Self::operand(right, is_text)?) else {
            return Ok(py.NotImplemented().into_bound(py));
        };
        Self::object(py, work::run(py, move |context| operator(&left, &right, context))?, is_text)?
            .into_bound_py_any(py)
    }

    /// A language of single symbols, one symbol, or several.
    pub fn symbol_set(given: &Any, is_text: bool) -> PyResult<fsc::Language> {
        if let Ok(language) = given.cast::<Self>() {
            return language.get().expanded(given.py());
        }
        let alone = |symbol: &Any| Ok([symbols::symbol(symbol, is_text)?].into_iter().collect());
        let words = if given.is_instance_of::<PyString>() {
            vec![alone(given)?]
        } else {
            given.try_iter()?.map(|symbol| alone(&symbol?)).collect::<PyResult<_>>()?
        };
        Self::of_words(given.py(), words)
    }
}

#[pymethods]
impl Language {
    #[new]
    fn new(py: Python, expression: String) -> PyResult<PyClassInitializer<Self>> {
        let evaluate = move |context: &Context| {
            let mut session = fsc::Session::with_context(context.clone());
            match session.evaluate(&expression)? {
                fsc::Value::Language(language) => Ok(language),
                // Other values can stand for a language, and the session knows which.
                other => session.set("x", &other).and_then(|()| session.language("x")),
            }
        };
        work::run(py, evaluate).map(|own| Self::of(own, false))
    }

    /// The language of just these sentences. With `chars`, each `str` is taken as its characters.
    #[staticmethod]
    #[pyo3(signature = (sentences, *, chars=false))]
    fn from_sentences(py: Python, sentences: &Any, chars: bool) -> PyResult<Py<Self>> {
        Self::object(py, Self::of_words(py, symbols::words(sentences, chars)?)?, chars)
    }

    /// The strings of a `pynini.Fst` that is an acceptor. `Weighted.from_pynini` keeps its weights.
    ///
    /// Its symbol table names the labels. `token_type` is another table, "byte" or "utf8"; by default it is pynini's own.
    #[staticmethod]
    #[pyo3(signature = (fst, token_type=None))]
    fn from_pynini<'py>(fst: &Any<'py>, token_type: Option<Any<'py>>) -> PyResult<Any<'py>> {
        package::call(fst.py(), "pynini", "weighted_of", (fst, token_type))?.call_method0("support")
    }

    /// The minimal automaton as a `pynini.Fst`. Words are numbered by `symbols`, or by a new table that it carries.
    ///
    /// Text has no table, and `token_type` says whether its labels are bytes or code points; by default it is pynini's own.
    #[pyo3(signature = (*, symbols=None, token_type=None, arc_type="standard"))]
    fn to_pynini<'py>(
        this: &Bound<'py, Self>,
        symbols: Option<Any<'py>>,
        token_type: Option<Any<'py>>,
        arc_type: &str,
    ) -> PyResult<Any<'py>> {
        package::call(this.py(), "pynini", "fst_of", (this, symbols, token_type, arc_type))
    }

    /// The states of the minimal deterministic automaton, without a dead state.
    #[getter]
    fn states(&self, py: Python) -> PyResult<usize> {
        Ok(self.expanded(py)?.states())
    }

    /// The arcs of that automaton. A class or a wildcard is one arc.
    #[getter]
    fn arcs(&self, py: Python) -> PyResult<usize> {
        Ok(self.expanded(py)?.arcs())
    }

    /// That automaton as data: its arcs and final states, numbered breadth first from the start.
    fn graph<'py>(&self, py: Python<'py>) -> PyResult<Any<'py>> {
        graph::object(py, &self.ask(py, fsc::Language::graph)?, self.is_text)
    }

    /// The transition table of that automaton, as text.
    fn table(&self, py: Python) -> PyResult<String> {
        self.ask(py, |own, context| own.table(context))
    }

    /// An expression of the script language; or with `syntax`, a pattern for whole strings of characters.
    ///
    /// `syntax` is "python", "pcre", "javascript" or "rust".
    #[pyo3(signature = (syntax=None))]
    fn regex(&self, py: Python, syntax: Option<&str>) -> PyResult<String> {
        let Some(syntax) = syntax else { return self.ask(py, |own, context| own.to_expression(context)) };
        let own = self.unexpanded.clone();
        let syntax = arguments::syntax(py, syntax)?;
        work::run(py, move |context| own.to_pattern(syntax, context))
    }

    /// A compiled `re.Pattern` for its strings of characters. It is anchored, so `match` and `search` take whole strings.
    fn to_re<'py>(&self, py: Python<'py>) -> PyResult<Any<'py>> {
        py.import("re")?.call_method1("compile", (format!("\\A(?:{})\\Z", self.regex(py, Some("python"))?),))
    }

    /// From `least` to `most` of its strings in a row. Without arguments, it is the Kleene star.
    #[pyo3(signature = (least=0, most=None))]
    fn repeat(&self, py: Python, least: usize, most: Option<usize>) -> PyResult<Py<Self>> {
        self.derive(py, move |own, context| own.repeat(least, most, context))
    }

    /// Each string backwards.
    fn reverse(&self, py: Python) -> PyResult<Py<Self>> {
        self.derive(py, fsc::Language::reverse)
    }

    /// All beginnings of its strings.
    fn prefixes(&self, py: Python) -> PyResult<Py<Self>> {
        self.derive(py, fsc::Language::prefixes)
    }

    /// All endings of its strings.
    fn suffixes(&self, py: Python) -> PyResult<Py<Self>> {
        self.derive(py, fsc::Language::suffixes)
    }

    /// The strings that have one of these somewhere.
    fn contained(&self, py: Python) -> PyResult<Py<Self>> {
        self.derive(py, fsc::Language::contained)
    }

    /// The strings in which each occurrence of one of these stands in one of `contexts`.
    ///
    /// A context is a pair: all that stands before the occurrence, from the edge of the string, and all that stands after.
    fn restricted_to(&self, py: Python, contexts: Vec<(Any, Any)>) -> PyResult<Py<Self>> {
        let both = |(before, after): &(Any, Any)| Ok((self.other(before)?, self.other(after)?));
        let contexts = contexts.iter().map(both).collect::<PyResult<Vec<_>>>()?;
        self.derive(py, move |own, context| own.restricted_to(&contexts, context))
    }

    /// A string of each, merged in any way that keeps the order of both.
    fn shuffle(&self, py: Python, other: &Any) -> PyResult<Py<Self>> {
        let other = self.other(other)?;
        self.derive(py, move |own, context| own.shuffle(&other, context))
    }

    /// What is left of its strings that begin with one of `other`, once that is cut off.
    fn left_quotient(&self, py: Python, other: &Any) -> PyResult<Py<Self>> {
        let other = self.other(other)?;
        self.derive(py, move |own, context| own.left_quotient(&other, context))
    }

    /// What is left of its strings that end with one of `other`, once that is cut off.
    fn right_quotient(&self, py: Python, other: &Any) -> PyResult<Py<Self>> {
        let other = self.other(other)?;
        self.derive(py, move |own, context| own.right_quotient(&other, context))
    }

    /// Each of `symbols` becomes ε. They are one symbol, several, or a language of single symbols.
    fn remove(&self, py: Python, symbols: &Any) -> PyResult<Py<Self>> {
        let symbols = Self::symbol_set(symbols, self.is_text)?;
        self.derive(py, move |own, context| own.remove(&symbols, context))
    }

    /// Its strings with any number of `symbols` inserted anywhere.
    fn ignore(&self, py: Python, symbols: &Any) -> PyResult<Py<Self>> {
        let symbols = Self::symbol_set(symbols, self.is_text)?;
        self.derive(py, move |own, context| own.ignore(&symbols, context))
    }

    /// Any string of `replacement` takes the place of each occurrence of one of `symbols`.
    fn substitute(&self, py: Python, symbols: &Any, replacement: &Any) -> PyResult<Py<Self>> {
        let symbols = Self::symbol_set(symbols, self.is_text)?;
        let replacement = self.other(replacement)?;
        self.derive(py, move |own, context| own.substitute(&symbols, &replacement, context))
    }

    /// Of a language made by `brackets`, the strings that are `sentence` once their brackets are removed.
    fn bracketings(&self, py: Python, sentence: &Any) -> PyResult<Py<Self>> {
        let own = self.unexpanded.clone();
        let word = symbols::word(sentence, self.is_text)?;
        Self::object(py, work::run(py, move |context| own.bracketings(&word, context))?, self.is_text)
    }

    /// Of such a language, the transducer that puts the brackets into a sentence.
    fn bracketing(&self, py: Python) -> PyResult<Py<Transducer>> {
        let own = self.unexpanded.clone();
        Transducer::object(py, work::run(py, move |context| own.bracketing(context))?, self.is_text)
    }

    /// Whether it accepts `sentence`; if not, how far that is right and what could come there.
    fn explain<'py>(&self, sentence: &Any<'py>) -> PyResult<Any<'py>> {
        let py = sentence.py();
        let word = symbols::word(sentence, self.is_text)?;
        explanation::object(py, &self.ask(py, move |own, context| own.explain(&word, context))?)
    }

    /// A drawing of so many `states`: those nearest the start, or those `along` a sentence.
    #[pyo3(signature = (states=20, *, along=None))]
    fn drawing(&self, py: Python, states: usize, along: Option<Any>) -> PyResult<Py<Drawing>> {
        let along = along.map(|sentence| symbols::word(&sentence, self.is_text)).transpose()?;
        Drawing::object(py, self.ask(py, move |own, context| own.drawing(states, along.as_ref(), context))?)
    }

    fn __invert__(&self, py: Python) -> PyResult<Py<Self>> {
        self.derive(py, fsc::Language::complement)
    }

    fn __or__<'py>(this: &Bound<'py, Self>, other: &Any<'py>) -> PyResult<Any<'py>> {
        Self::combine(this, other, this.get().is_text, fsc::Language::union)
    }

    fn __ror__<'py>(this: &Bound<'py, Self>, other: &Any<'py>) -> PyResult<Any<'py>> {
        Self::combine(other, this, this.get().is_text, fsc::Language::union)
    }

    fn __and__<'py>(this: &Bound<'py, Self>, other: &Any<'py>) -> PyResult<Any<'py>> {
        Self::combine(this, other, this.get().is_text, fsc::Language::intersection)
    }

    fn __rand__<'py>(this: &Bound<'py, Self>, other: &Any<'py>) -> PyResult<Any<'py>> {
        Self::combine(other, this, this.get().is_text, fsc::Language::intersection)
    }

    fn __add__<'py>(this: &Bound<'py, Self>, other: &Any<'py>) -> PyResult<Any<'py>> {
        Self::combine(this, other, this.get().is_text, fsc::Language::concat)
    }

    fn __radd__<'py>(this: &Bound<'py, Self>, other: &Any<'py>) -> PyResult<Any<'py>> {
        Self::combine(other, this, this.get().is_text, fsc::Language::concat)
    }
}

/// The whole strings of characters that a regular expression matches: a `re.Pattern` with its flags, or its text.
///
/// Text is read as the engine of `syntax` reads it: "python", "pcre", "javascript" or "rust".
#[pyfunction]
#[pyo3(signature = (pattern, syntax="python"))]
pub fn pattern(py: Python, pattern: &Any, syntax: &str) -> PyResult<Py<Language>> {
    let text: String = package::call(py, "re", "text_of", (pattern, syntax))?.extract()?;
    let syntax = arguments::syntax(py, syntax)?;
    Language::object(py, work::run(py, move |context| fsc::Language::from_pattern_in(syntax, &text, context))?, true)
}

/// The language of one string: the characters of `text`, spaces and all.
#[pyfunction]
pub fn chars(py: Python, text: &str) -> PyResult<Py<Language>> {
    Language::object(py, Language::of_words(py, vec![fsc::Word::from_chars(text)])?, true)
}
