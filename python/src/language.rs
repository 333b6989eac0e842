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

/// A binary operator on languages, such as union.
type Operator = fn(&fsc::Language, &fsc::Language, &Context) -> Result<fsc::Language, fsc::Error>;

/// Union or intersection, in the form for languages and in the form for approximations.
struct Connective(
    Operator,
    fn(&fsc::Approximation, &fsc::Approximation, &Context) -> Result<fsc::Approximation, fsc::Error>,
);

const AND: Connective = Connective(fsc::Language::intersection, fsc::Approximation::intersection);
const OR: Connective = Connective(fsc::Language::union, fsc::Approximation::union);

/// A regular language. `Language(expression)` makes one from the script language, such as `"'a'+ 'b'?"`.
///
/// The operators `|`, `&`, `-` and `+` are union, intersection, difference and concatenation. Either operand may also
/// be a sentence. `~x` is the complement, which includes the strings of symbols that `x` never names.
#[pyclass(module = "fscalc", frozen, subclass, extends = Strings)]
pub struct Language {
    /// The language as it was made. A method's result may be a network, which is expanded only when that is needed.
    pub unexpanded: fsc::Approximation,
    /// The minimal automaton, once it has been built.
    expanded: OnceLock<fsc::Language>,
    /// Whether the language is an approximation, or was made from one by `&` or `|`. A proof can then use that.
    has_pedigree: bool,
    /// Whether the symbols are characters. This is stored because a language that was made from text stays text, even
    /// if no character is left in it to show that.
    pub is_text: bool,
}

impl Language {
    fn of(language: fsc::Language, is_text: bool) -> PyClassInitializer<Self> {
        let is_text = is_text || language.is_text();
        let subclass = Self {
            unexpanded: language.clone().into(),
            expanded: language.clone().into(),
            has_pedigree: false,
            is_text,
        };
        Strings::initialiser(language.clone(), fsc::Value::Language(language), is_text).add_subclass(subclass)
    }

    /// Like `of`, for an approximation whose minimal automaton need not have been built.
    pub fn of_network(network: fsc::Approximation) -> PyClassInitializer<Self> {
        Self::with_pedigree(network, false)
    }

    /// Like `of_network`. With `is_text`, the language is text even if its symbols do not show that.
    fn with_pedigree(network: fsc::Approximation, is_text: bool) -> PyClassInitializer<Self> {
        let is_text = is_text || network.is_text();
        let subclass = Self { unexpanded: network.clone(), expanded: OnceLock::new(), has_pedigree: true, is_text };
        Strings::initialiser(network.clone(), fsc::Value::Approximation(network), is_text).add_subclass(subclass)
    }

    pub fn object(py: Python, language: fsc::Language, is_text: bool) -> PyResult<Py<Self>> {
        Py::new(py, Self::of(language, is_text))
    }

    /// The language that `make` computes from this one. It is text if this one is.
    fn derive(
        &self,
        py: Python,
        make: impl FnOnce(&fsc::Language, &Context) -> Result<fsc::Language, fsc::Error> + Send + 'static,
    ) -> PyResult<Py<Self>> {
        Self::object(py, self.ask(py, make)?, self.is_text)
    }

    /// The minimal automaton, which is built on first use.
    pub fn expanded(&self, py: Python) -> PyResult<fsc::Language> {
        if let Some(known) = self.expanded.get() {
            return Ok(known.clone());
        }
        let unexpanded = self.unexpanded.clone();
        let expanded = work::run(py, move |context| unexpanded.language(context))?;
        Ok(self.expanded.get_or_init(|| expanded).clone())
    }

    fn ask<T: Send + 'static>(
        &self,
        py: Python,
        question: impl FnOnce(&fsc::Language, &Context) -> Result<T, fsc::Error> + Send + 'static,
    ) -> PyResult<T> {
        let language = self.expanded(py)?;
        work::run(py, move |context| question(&language, context))
    }

    /// Whether the language has `word`.
    ///
    /// `in` is often called in a loop, so this never hands the work to another thread. If the automaton is built and
    /// the symbols are plain, it does not set up limits either.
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

    /// Converts the operand of an operator. A sentence stands for the language of just that sentence. Returns `None`
    /// for an object of any other type.
    pub fn operand(given: &Any, is_text: bool) -> PyResult<Option<fsc::Language>> {
        if let Ok(language) = given.cast::<Self>() {
            return language.get().expanded(given.py()).map(Some);
        }
        let is_sentence =
            given.is_instance_of::<PyString>() || given.is_instance_of::<PyTuple>() || given.is_instance_of::<PyList>();
        let word = if is_sentence { symbols::word(given, is_text).ok() } else { None };
        word.map(|word| Self::of_words(given.py(), vec![word])).transpose()
    }

    /// Like `operand`, for the argument of a method, where any other type is a `TypeError`.
    fn other(&self, given: &Any) -> PyResult<fsc::Language> {
        Self::operand(given, self.is_text)?.ok_or_else(|| wrong_type(given, "a Language or a sentence"))
    }

    /// Applies a binary operator. Returns `NotImplemented` if an operand is neither a language nor a sentence.
    pub fn combine<'py>(left: &Any<'py>, right: &Any<'py>, is_text: bool, operator: Operator) -> PyResult<Any<'py>> {
        let py = left.py();
        let is_text = is_text || right.cast::<Self>().is_ok_and(|right| right.get().is_text);
        let left = Self::operand(left, is_text)?;
        let right = Self::operand(right, is_text)?;
        let Some((left, right)) = left.zip(right) else {
            return Ok(py.NotImplemented().into_bound(py));
        };
        Self::object(py, work::run(py, move |context| operator(&left, &right, context))?, is_text)?
            .into_bound_py_any(py)
    }

    /// Applies `&` or `|`. If an operand is an approximation, the result remembers its operands for later proofs.
    fn connect<'py>(left: &Any<'py>, right: &Any<'py>, is_text: bool, connective: Connective) -> PyResult<Any<'py>> {
        let py = left.py();
        let has_pedigree = |given: &Any| given.cast::<Self>().is_ok_and(|language| language.get().has_pedigree);
        if !has_pedigree(left) && !has_pedigree(right) {
            return Self::combine(left, right, is_text, connective.0);
        }
        let is_text = is_text || right.cast::<Self>().is_ok_and(|right| right.get().is_text);
        let unexpanded = |given: &Any| match given.cast::<Self>() {
            Ok(language) => Ok(Some(language.get().unexpanded.clone())),
            Err(_) => Self::operand(given, is_text).map(|language| language.map(Into::into)),
        };
        let Some((left, right)) = unexpanded(left)?.zip(unexpanded(right)?) else {
            return Ok(py.NotImplemented().into_bound(py));
        };
        let result = work::run(py, move |context| connective.1(&left, &right, context))?;
        Py::new(py, Self::with_pedigree(result, is_text))?.into_bound_py_any(py)
    }

    /// Converts a set of symbols, which is given as a language of single symbols, one symbol, or an iterable of
    /// symbols.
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
                // Other values, such as a string or a list, can stand for a language. The session converts them.
                other => session.set("x", &other).and_then(|()| session.language("x")),
            }
        };
        work::run(py, evaluate).map(|language| Self::of(language, false))
    }

    /// Returns the language of exactly these sentences. With `chars=True`, each `str` is taken as its characters.
    #[staticmethod]
    #[pyo3(signature = (sentences, *, chars=false))]
    fn from_sentences(py: Python, sentences: &Any, chars: bool) -> PyResult<Py<Self>> {
        Self::object(py, Self::of_words(py, symbols::words(sentences, chars)?)?, chars)
    }

    /// Returns the language of a `pynini.Fst` that is an acceptor. To keep its weights, use `Weighted.from_pynini`.
    ///
    /// The FST's symbol table names its labels. `token_type` may be another table, "byte" or "utf8"; by default it is
    /// pynini's default token type.
    #[staticmethod]
    #[pyo3(signature = (fst, token_type=None))]
    fn from_pynini<'py>(fst: &Any<'py>, token_type: Option<Any<'py>>) -> PyResult<Any<'py>> {
        package::call(fst.py(), "pynini", "weighted_of", (fst, token_type))?.call_method0("support")
    }

    /// Converts the minimal automaton to a `pynini.Fst`.
    ///
    /// Words are numbered by the symbol table `symbols`, or else by a new table that is attached to the result. A
    /// language of characters needs no table. `token_type` then says whether its labels are bytes ("byte") or code
    /// points ("utf8"); by default it is pynini's default token type.
    #[pyo3(signature = (*, symbols=None, token_type=None, arc_type="standard"))]
    fn to_pynini<'py>(
        this: &Bound<'py, Self>,
        symbols: Option<Any<'py>>,
        token_type: Option<Any<'py>>,
        arc_type: &str,
    ) -> PyResult<Any<'py>> {
        package::call(this.py(), "pynini", "fst_of", (this, symbols, token_type, arc_type))
    }

    /// The number of states of the minimal deterministic automaton. A dead state is not counted.
    #[getter]
    fn states(&self, py: Python) -> PyResult<usize> {
        Ok(self.expanded(py)?.states())
    }

    /// The number of arcs of the minimal deterministic automaton. A class of characters or a wildcard is one arc.
    #[getter]
    fn arcs(&self, py: Python) -> PyResult<usize> {
        Ok(self.expanded(py)?.arcs())
    }

    /// Returns the minimal automaton as a `Graph`. States are numbered breadth first from the start state, which is 0.
    fn graph<'py>(&self, py: Python<'py>) -> PyResult<Any<'py>> {
        graph::object(py, &self.ask(py, fsc::Language::graph)?, self.is_text)
    }

    /// Returns the transition table of the minimal automaton, as text.
    fn table(&self, py: Python) -> PyResult<String> {
        self.ask(py, |language, context| language.table(context))
    }

    /// Returns a regular expression for the language, by default in the notation of the script language.
    ///
    /// With `syntax` "python", "pcre", "javascript" or "rust", it is a pattern for that engine, which must be matched
    /// against whole strings of characters.
    #[pyo3(signature = (syntax=None))]
    fn regex(&self, py: Python, syntax: Option<&str>) -> PyResult<String> {
        let Some(syntax) = syntax else { return self.ask(py, |language, context| language.to_expression(context)) };
        let unexpanded = self.unexpanded.clone();
        let syntax = arguments::syntax(py, syntax)?;
        work::run(py, move |context| unexpanded.to_pattern(syntax, context))
    }

    /// Returns a compiled `re.Pattern` for this language of characters.
    ///
    /// The pattern is anchored at both ends, so `match` and `search` accept only whole strings.
    fn to_re<'py>(&self, py: Python<'py>) -> PyResult<Any<'py>> {
        py.import("re")?.call_method1("compile", (format!("\\A(?:{})\\Z", self.regex(py, Some("python"))?),))
    }

    /// Returns the concatenations of `least` to `most` strings of this language.
    ///
    /// If `most` is `None` there is no upper bound, so `repeat()` is the Kleene star.
    #[pyo3(signature = (least=0, most=None))]
    fn repeat(&self, py: Python, least: usize, most: Option<usize>) -> PyResult<Py<Self>> {
        self.derive(py, move |language, context| language.repeat(least, most, context))
    }

    /// Returns the language of this one's strings, each reversed.
    fn reverse(&self, py: Python) -> PyResult<Py<Self>> {
        self.derive(py, fsc::Language::reverse)
    }

    /// Returns the language of all prefixes of this one's strings, from the empty to the whole string.
    fn prefixes(&self, py: Python) -> PyResult<Py<Self>> {
        self.derive(py, fsc::Language::prefixes)
    }

    /// Returns the language of all suffixes of this one's strings, from the empty to the whole string.
    fn suffixes(&self, py: Python) -> PyResult<Py<Self>> {
        self.derive(py, fsc::Language::suffixes)
    }

    /// Returns the language of all strings that have a string of this language as a substring.
    fn contained(&self, py: Python) -> PyResult<Py<Self>> {
        self.derive(py, fsc::Language::contained)
    }

    /// Returns the language in which every occurrence of a string of this one stands in one of `contexts`.
    ///
    /// A context is a pair of languages or sentences. The first must match everything before the occurrence, from the
    /// beginning of the string, and the second everything after it, up to the end.
    fn restricted_to(&self, py: Python, contexts: Vec<(Any, Any)>) -> PyResult<Py<Self>> {
        let both = |(before, after): &(Any, Any)| Ok((self.other(before)?, self.other(after)?));
        let contexts = contexts.iter().map(both).collect::<PyResult<Vec<_>>>()?;
        self.derive(py, move |language, context| language.restricted_to(&contexts, context))
    }

    /// Returns all interleavings of a string of this language with a string of `other`, each of which keeps its order.
    fn shuffle(&self, py: Python, other: &Any) -> PyResult<Py<Self>> {
        let other = self.other(other)?;
        self.derive(py, move |language, context| language.shuffle(&other, context))
    }

    /// Returns the strings that remain when a prefix in `other` is cut off a string of this language.
    fn left_quotient(&self, py: Python, other: &Any) -> PyResult<Py<Self>> {
        let other = self.other(other)?;
        self.derive(py, move |language, context| language.left_quotient(&other, context))
    }

    /// Returns the strings that remain when a suffix in `other` is cut off a string of this language.
    fn right_quotient(&self, py: Python, other: &Any) -> PyResult<Py<Self>> {
        let other = self.other(other)?;
        self.derive(py, move |language, context| language.right_quotient(&other, context))
    }

    /// Returns the strings of this language with every occurrence of `symbols` deleted.
    ///
    /// `symbols` is one symbol, an iterable of symbols, or a language of single symbols.
    fn remove(&self, py: Python, symbols: &Any) -> PyResult<Py<Self>> {
        let symbols = Self::symbol_set(symbols, self.is_text)?;
        self.derive(py, move |language, context| language.remove(&symbols, context))
    }

    /// Returns the strings of this language with any number of `symbols` inserted anywhere.
    ///
    /// `symbols` is one symbol, an iterable of symbols, or a language. A longer string of that language is inserted in
    /// one piece.
    fn ignore(&self, py: Python, symbols: &Any) -> PyResult<Py<Self>> {
        let symbols = Self::symbol_set(symbols, self.is_text)?;
        self.derive(py, move |language, context| language.ignore(&symbols, context))
    }

    /// Returns the strings of this language with each occurrence of `symbols` replaced by any string of `replacement`.
    ///
    /// `symbols` is one symbol, an iterable of symbols, or a language of single symbols.
    fn substitute(&self, py: Python, symbols: &Any, replacement: &Any) -> PyResult<Py<Self>> {
        let symbols = Self::symbol_set(symbols, self.is_text)?;
        let replacement = self.other(replacement)?;
        self.derive(py, move |language, context| language.substitute(&symbols, &replacement, context))
    }

    /// Returns the bracketings of `sentence`: the strings that equal it once their brackets are removed.
    ///
    /// This is meant for a language that `brackets` has made.
    fn bracketings(&self, py: Python, sentence: &Any) -> PyResult<Py<Self>> {
        let unexpanded = self.unexpanded.clone();
        let word = symbols::word(sentence, self.is_text)?;
        Self::object(py, work::run(py, move |context| unexpanded.bracketings(&word, context))?, self.is_text)
    }

    /// Returns the `Transducer` that inserts brackets into a sentence, in every way that this language allows.
    ///
    /// This is meant for a language that `brackets` has made.
    fn bracketing(&self, py: Python) -> PyResult<Py<Transducer>> {
        let unexpanded = self.unexpanded.clone();
        Transducer::object(py, work::run(py, move |context| unexpanded.bracketing(context))?, self.is_text)
    }

    /// Returns an `Explanation` of whether `sentence` is accepted, and if not, where it goes wrong.
    fn explain<'py>(&self, sentence: &Any<'py>) -> PyResult<Any<'py>> {
        let py = sentence.py();
        let word = symbols::word(sentence, self.is_text)?;
        explanation::object(py, &self.ask(py, move |language, context| language.explain(&word, context))?)
    }

    /// Returns a `Drawing` of a part of the minimal automaton, with as many states as `states` says.
    ///
    /// The drawing has the states nearest the start, or those on and near the path of the sentence `along`.
    #[pyo3(signature = (states=20, *, along=None))]
    fn drawing(&self, py: Python, states: usize, along: Option<Any>) -> PyResult<Py<Drawing>> {
        let along = along.map(|sentence| symbols::word(&sentence, self.is_text)).transpose()?;
        Drawing::object(py, self.ask(py, move |language, context| language.drawing(states, along.as_ref(), context))?)
    }

    fn __invert__(&self, py: Python) -> PyResult<Py<Self>> {
        self.derive(py, fsc::Language::complement)
    }

    fn __or__<'py>(this: &Bound<'py, Self>, other: &Any<'py>) -> PyResult<Any<'py>> {
        Self::connect(this, other, this.get().is_text, OR)
    }

    fn __ror__<'py>(this: &Bound<'py, Self>, other: &Any<'py>) -> PyResult<Any<'py>> {
        Self::connect(other, this, this.get().is_text, OR)
    }

    fn __and__<'py>(this: &Bound<'py, Self>, other: &Any<'py>) -> PyResult<Any<'py>> {
        Self::connect(this, other, this.get().is_text, AND)
    }

    fn __rand__<'py>(this: &Bound<'py, Self>, other: &Any<'py>) -> PyResult<Any<'py>> {
        Self::connect(other, this, this.get().is_text, AND)
    }

    fn __add__<'py>(this: &Bound<'py, Self>, other: &Any<'py>) -> PyResult<Any<'py>> {
        Self::combine(this, other, this.get().is_text, fsc::Language::concat)
    }

    fn __radd__<'py>(this: &Bound<'py, Self>, other: &Any<'py>) -> PyResult<Any<'py>> {
        Self::combine(other, this, this.get().is_text, fsc::Language::concat)
    }
}

/// Returns the language of the strings of characters that a regular expression matches in full.
///
/// `pattern` is a `re.Pattern`, whose flags are honoured, or a `str`. A `str` is read as the engine `syntax` reads it,
/// which is "python", "pcre", "javascript" or "rust".
#[pyfunction]
#[pyo3(signature = (pattern, syntax="python"))]
pub fn pattern(py: Python, pattern: &Any, syntax: &str) -> PyResult<Py<Language>> {
    let text: String = package::call(py, "re", "text_of", (pattern, syntax))?.extract()?;
    let syntax = arguments::syntax(py, syntax)?;
    Language::object(py, work::run(py, move |context| fsc::Language::from_pattern_in(syntax, &text, context))?, true)
}

/// Returns the language of one string, which has a symbol for each character of `text`, spaces included.
#[pyfunction]
pub fn chars(py: Python, text: &str) -> PyResult<Py<Language>> {
    Language::object(py, Language::of_words(py, vec![fsc::Word::from_chars(text)])?, true)
}
