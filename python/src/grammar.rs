//! The class `Grammar`.

use fsc::Strings as _;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::language::Language;
use crate::package::{self, Any, export};
use crate::strings::Strings;
use crate::transducer::Transducer;
use crate::tree::Tree;
use crate::value::Drawing;
use crate::weighted::Scorer;
use crate::{explanation, symbols, work};

export!(; Grammar);

/// A context-free grammar. `Grammar(rules)` makes one from text such as `"S -> a S b | ε"`.
///
/// The rules stand on separate lines, or are separated by `;`. A bare name is a nonterminal if it has rules, and
/// otherwise a terminal. `[0.5]` after an alternative is its weight. `str(g)` gives the rules as text.
///
/// `g & x` is a grammar for the sentences that are in the language `x`, and `g | h` one for those of two grammars.
#[pyclass(module = "fscalc", frozen, extends = Strings)]
pub struct Grammar(pub fsc::Grammar);

impl Grammar {
    fn of(grammar: fsc::Grammar) -> PyClassInitializer<Self> {
        Strings::initialiser(grammar.clone(), fsc::Value::Grammar(grammar.clone()), grammar.is_text())
            .add_subclass(Self(grammar))
    }

    pub fn object(py: Python, grammar: fsc::Grammar) -> PyResult<Py<Self>> {
        Py::new(py, Self::of(grammar))
    }

    /// Whether a sentence that is given as a `str` is taken as its characters, and not as its words.
    pub fn takes_characters(&self) -> bool {
        self.0.is_text() || self.0.is_source_text()
    }

    pub fn ask<T: Send + 'static>(
        &self,
        py: Python,
        question: impl FnOnce(&fsc::Grammar, &fsc::Context) -> Result<T, fsc::Error> + Send + 'static,
    ) -> PyResult<T> {
        let grammar = self.0.clone();
        work::run(py, move |context| question(&grammar, context))
    }
}

#[pymethods]
impl Grammar {
    #[new]
    fn new(py: Python, rules: String) -> PyResult<PyClassInitializer<Self>> {
        work::run(py, move |context| fsc::Grammar::from_text(&rules, context)).map(Self::of)
    }

    /// Makes a grammar from an iterable of `Rule`s. By default, `start` is the left-hand side of the first rule.
    ///
    /// With `chars=True`, the terminals are characters and the sentences are text. That is also so if a rule has
    /// `Chars`.
    #[staticmethod]
    #[pyo3(signature = (rules, start=None, *, chars=false))]
    fn from_rules(py: Python, rules: &Any, start: Option<String>, chars: bool) -> PyResult<Py<Self>> {
        let rules = rules.try_iter()?.map(|rule| symbols::rule(&rule?, chars)).collect::<PyResult<Vec<_>>>()?;
        let start = start.or_else(|| Some(rules.first()?.lhs.clone()));
        let start = start.ok_or_else(|| package::input_error(py, "without rules, `start` must be given"))?;
        Self::object(py, work::run(py, move |_| fsc::Grammar::from_rules(&start, rules))?)
    }

    /// Returns `n` random sentences that resemble real files: they use rare constructs too, and have lists and nesting.
    #[pyo3(signature = (n=1, *, seed=0))]
    fn realistic_sample<'py>(&self, py: Python<'py>, n: usize, seed: u64) -> PyResult<Vec<Any<'py>>> {
        let words = self.ask(py, move |grammar, context| grammar.realistic_sample(n, seed, context))?;
        symbols::word_objects(py, &words, self.takes_characters())
    }

    /// Converts an `nltk.CFG`, or an `nltk.PCFG` with its probabilities.
    #[staticmethod]
    fn from_nltk<'py>(grammar: &Any<'py>) -> PyResult<Any<'py>> {
        package::call(grammar.py(), "nltk", "grammar_of", (grammar,))
    }

    /// Converts the grammar to an `nltk.CFG`, or to an `nltk.PCFG` if it has weights.
    ///
    /// The weights of each nonterminal's rules must sum to 1.
    fn to_nltk<'py>(this: &Bound<'py, Self>) -> PyResult<Any<'py>> {
        package::call(this.py(), "nltk", "cfg_of", (this,))
    }

    /// Converts the grammar of a `lark.Lark` parser. The terminals are the types of its lexer's tokens.
    ///
    /// `start` picks one of several start symbols. An LALR parser with conflicts may accept fewer strings than its
    /// grammar has, which causes a warning.
    #[staticmethod]
    #[pyo3(signature = (parser, start=None))]
    fn from_lark<'py>(parser: &Any<'py>, start: Option<&str>) -> PyResult<Any<'py>> {
        package::call(parser.py(), "lark", "grammar_of", (parser, start))
    }

    /// The name of the start symbol.
    #[getter]
    fn start(&self) -> &str {
        self.0.start()
    }

    /// A list with each `Rule` of the grammar, in the order in which they were given.
    #[getter]
    fn rules<'py>(&self, py: Python<'py>) -> PyResult<Vec<Any<'py>>> {
        symbols::rule_objects(py, self.0.rules())
    }

    /// The names of the grammar's nonterminals.
    #[getter]
    fn nonterminals(&self) -> Vec<&str> {
        self.0.nonterminals().collect()
    }

    /// The terminals that the grammar's rules use.
    #[getter]
    fn terminals<'py>(&self, py: Python<'py>) -> PyResult<Vec<Any<'py>>> {
        symbols::label_objects(py, &self.0.terminals().collect::<Vec<_>>())
    }

    /// Returns whether some nonterminal can derive itself with symbols on both sides, as in `E -> ( E )`.
    ///
    /// A grammar without self-embedding has a regular language.
    fn is_self_embedding(&self, py: Python) -> PyResult<bool> {
        self.ask(py, |grammar, _| Ok(grammar.is_self_embedding()))
    }

    /// Returns a `Component` for each set of mutually recursive nonterminals.
    ///
    /// The rules of each component use only itself and earlier components.
    fn components<'py>(&self, py: Python<'py>) -> PyResult<Vec<Any<'py>>> {
        let object = |component: fsc::Component| {
            let names = PyTuple::new(py, component.names)?;
            package::record(py, "Component")?.call1((names, component.is_recursive, component.is_self_embedding))
        };
        self.ask(py, |grammar, _| Ok(grammar.components()))?.into_iter().map(object).collect()
    }

    /// Returns a report on the grammar's recursion, as text.
    ///
    /// The report lists the sets of mutually recursive nonterminals, with a derivation for each that is self-embedding.
    fn analyse(&self, py: Python) -> PyResult<String> {
        self.ask(py, |grammar, _| Ok(grammar.analysis()))
    }

    /// Returns up to `n` parse trees of `sentence`: the most probable first, and among equals the smallest.
    #[pyo3(signature = (sentence, n=10))]
    fn parse(&self, py: Python, sentence: &Any, n: usize) -> PyResult<Vec<Py<Tree>>> {
        let word = symbols::word(sentence, self.takes_characters())?;
        let trees = self.ask(py, move |grammar, context| grammar.parse(&word, n, context))?;
        trees.into_iter().map(|tree| Tree::object(py, tree)).collect()
    }

    /// Cuts source text into tokens with the lexer of an ANTLR grammar, and returns their names.
    fn tokens<'py>(&self, py: Python<'py>, text: String) -> PyResult<Any<'py>> {
        symbols::word_object(py, &self.ask(py, move |grammar, context| grammar.tokens(&text, context))?, false)
    }

    /// Returns the lexer of an ANTLR grammar as a `Transducer` from characters to tokens.
    ///
    /// Raises an error if the grammar has no lexer, or if the lexer is not finite-state.
    fn lexer(&self, py: Python) -> PyResult<Py<Transducer>> {
        Transducer::object(py, self.ask(py, fsc::Grammar::lexer)?, true)
    }

    /// Returns an `Explanation` of why the grammar accepts or rejects `sentence`.
    ///
    /// If an `approximation` is given and disagrees with the grammar, the explanation also names the rules that the
    /// wrongly accepted string breaks, or says where the approximation rejects the sentence.
    #[pyo3(signature = (sentence, approximation=None))]
    fn explain<'py>(&self, sentence: &Any<'py>, approximation: Option<&Language>) -> PyResult<Any<'py>> {
        let py = sentence.py();
        let word = symbols::word(sentence, self.takes_characters())?;
        let approximation = approximation.map(|language| language.unexpanded.clone());
        let found = self.ask(py, move |grammar, context| grammar.explain(&word, approximation.as_ref(), context))?;
        explanation::object(py, &found)
    }

    /// Returns a `Drawing` of the production graph of `cnf(self)`.
    ///
    /// A rule `A -> B C` gives a blue left edge from `A` to `B`, and a red right edge from `A` to `C`.
    fn production_graph(&self, py: Python) -> PyResult<Py<Drawing>> {
        Drawing::object(py, self.ask(py, fsc::Grammar::production_graph)?)
    }

    /// Returns a copy of the grammar whose rules have no weights.
    fn support(&self, py: Python) -> PyResult<Py<Self>> {
        Self::object(py, self.0.without_weights())
    }

    /// Returns the weight of `sentence`: that of its best derivation, or with `semiring="sum"` the sum over all.
    ///
    /// With `log=True`, it returns the natural logarithm of the weight.
    #[pyo3(signature = (sentence, *, semiring="best", log=false))]
    fn score(&self, sentence: &Any, semiring: &str, log: bool) -> PyResult<f64> {
        Scorer::Grammar(self.0.clone()).score(sentence, semiring, log)
    }

    /// Returns the `score` of each of `sentences`.
    #[pyo3(signature = (sentences, *, semiring="best", log=false))]
    fn score_each(&self, sentences: &Any, semiring: &str, log: bool) -> PyResult<Vec<f64>> {
        Scorer::Grammar(self.0.clone()).score_each(sentences, semiring, log)
    }

    /// Returns the perplexity per word on `corpus`, which is a list of sentences or the path of a file.
    ///
    /// The end of each line counts as one more word. Lines of weight 0 are left out, with a warning. `semiring` is as
    /// for `score`.
    #[pyo3(signature = (corpus, *, semiring="best"))]
    fn perplexity(&self, corpus: &Any, semiring: &str) -> PyResult<f64> {
        Scorer::Grammar(self.0.clone()).perplexity(corpus, semiring)
    }

    fn __and__<'py>(&self, other: &Any<'py>) -> PyResult<Any<'py>> {
        let py = other.py();
        let Some(other) = Language::operand(other, self.0.is_text())? else {
            return Ok(py.NotImplemented().into_bound(py));
        };
        Self::object(py, self.ask(py, move |grammar, context| grammar.intersection(&other, context))?)?
            .into_bound_py_any(py)
    }

    fn __rand__<'py>(&self, other: &Any<'py>) -> PyResult<Any<'py>> {
        self.__and__(other)
    }

    fn __or__(&self, py: Python, other: &Self) -> PyResult<Py<Self>> {
        let other = other.0.clone();
        Self::object(py, self.ask(py, move |grammar, context| Ok(grammar.union(&other, context)))?)
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }
}
