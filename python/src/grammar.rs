//! Grammars.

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

/// A context-free grammar, from rules such as `"S -> a S b | ε"`. They stand on lines of their own, or `;` separates them.
///
/// A bare symbol is a nonterminal if it has rules, and `[0.5]` after a rule is its weight. `str` gives the rules again.
#[pyclass(module = "fscalc", frozen, extends = Strings)]
pub struct Grammar(pub fsc::Grammar);

impl Grammar {
    fn of(own: fsc::Grammar) -> PyClassInitializer<Self> {
        Strings::initialiser(own.clone(), fsc::Value::Grammar(own.clone()), own.is_text()).add_subclass(Self(own))
    }

    pub fn object(py: Python, own: fsc::Grammar) -> PyResult<Py<Self>> {
        Py::new(py, Self::of(own))
    }

    /// Whether a `str` is taken as its characters.
    pub fn takes_characters(&self) -> bool {
        self.0.is_text() || self.0.is_source_text()
    }

    pub fn ask<T: Send + 'static>(
        &self,
        py: Python,
        question: impl FnOnce(&fsc::Grammar, &fsc::Context) -> Result<T, fsc::Error> + Send + 'static,
    ) -> PyResult<T> {
        let own = self.0.clone();
        work::run(py, move |context| question(&own, context))
    }
}

#[pymethods]
impl Grammar {
    #[new]
    fn new(py: Python, rules: String) -> PyResult<PyClassInitializer<Self>> {
        work::run(py, move |context| fsc::Grammar::from_text(&rules, context)).map(Self::of)
    }

    /// The grammar of some `Rule`s. The start is by default the first one's left side.
    ///
    /// With `chars`, its sentences are text, as they are if a rule has `Chars`.
    #[staticmethod]
    #[pyo3(signature = (rules, start=None, *, chars=false))]
    fn from_rules(py: Python, rules: &Any, start: Option<String>, chars: bool) -> PyResult<Py<Self>> {
        let rules = rules.try_iter()?.map(|rule| symbols::rule(&rule?, chars)).collect::<PyResult<Vec<_>>>()?;
        let start = start.or_else(|| Some(rules.first()?.lhs.clone()));
        let start = start.ok_or_else(|| package::input_error(py, "without rules, `start` must be given"))?;
        Self::object(py, work::run(py, move |_| fsc::Grammar::from_rules(&start, rules))?)
    }

    /// `n` random sentences like those of real files: they reach every construct, come in lists, and nest.
    #[pyo3(signature = (n=1, *, seed=0))]
    fn realistic_sample<'py>(&self, py: Python<'py>, n: usize, seed: u64) -> PyResult<Vec<Any<'py>>> {
        symbols::word_objects(
            py,
            &self.ask(py, move |own, context| own.realistic_sample(n, seed, context))?,
            self.takes_characters(),
        )
    }

    /// The grammar of an `nltk.CFG`, or with its probabilities of an `nltk.PCFG`.
    #[staticmethod]
    fn from_nltk<'py>(grammar: &Any<'py>) -> PyResult<Any<'py>> {
        package::call(grammar.py(), "nltk", "grammar_of", (grammar,))
    }

    /// An `nltk.CFG`, or an `nltk.PCFG` if it has weights. Those must sum to 1 for each nonterminal.
    fn to_nltk<'py>(this: &Bound<'py, Self>) -> PyResult<Any<'py>> {
        package::call(this.py(), "nltk", "cfg_of", (this,))
    }

    /// The grammar of a `lark.Lark`. Its terminals are the types of the lexer's tokens.
    ///
    /// `start` picks one of several start symbols. An LALR parser with conflicts may accept less, which draws a warning.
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

    /// Its rules, in the order in which they were given.
    #[getter]
    fn rules<'py>(&self, py: Python<'py>) -> PyResult<Vec<Any<'py>>> {
        symbols::rule_objects(py, self.0.rules())
    }

    /// The names of its nonterminals.
    #[getter]
    fn nonterminals(&self) -> Vec<&str> {
        self.0.nonterminals().collect()
    }

    /// The terminals that its rules use.
    #[getter]
    fn terminals<'py>(&self, py: Python<'py>) -> PyResult<Vec<Any<'py>>> {
        symbols::label_objects(py, &self.0.terminals().collect::<Vec<_>>())
    }

    /// Whether a nonterminal can get symbols on both of its sides. If none can, the language is regular.
    fn is_self_embedding(&self, py: Python) -> PyResult<bool> {
        self.ask(py, |own, _| Ok(own.is_self_embedding()))
    }

    /// A `Component` for each set of mutually recursive nonterminals. Each uses only itself and earlier ones.
    fn components<'py>(&self, py: Python<'py>) -> PyResult<Vec<Any<'py>>> {
        let object = |own: fsc::Component| {
            let names = PyTuple::new(py, own.names)?;
            package::record(py, "Component")?.call1((names, own.is_recursive, own.is_self_embedding))
        };
        self.ask(py, |own, _| Ok(own.components()))?.into_iter().map(object).collect()
    }

    /// Text that names the sets of mutually recursive nonterminals, with a derivation for each that is self-embedding.
    fn analyse(&self, py: Python) -> PyResult<String> {
        self.ask(py, |own, _| Ok(own.analysis()))
    }

    /// The first `n` trees of a sentence: the most probable first, and of equal ones the smallest.
    #[pyo3(signature = (sentence, n=10))]
    fn parse(&self, py: Python, sentence: &Any, n: usize) -> PyResult<Vec<Py<Tree>>> {
        let word = symbols::word(sentence, self.takes_characters())?;
        let trees = self.ask(py, move |own, context| own.parse(&word, n, context))?;
        trees.into_iter().map(|tree| Tree::object(py, tree)).collect()
    }

    /// The names of the tokens that the lexer of an ANTLR grammar makes of some source text.
    fn tokens<'py>(&self, py: Python<'py>, text: String) -> PyResult<Any<'py>> {
        symbols::word_object(py, &self.ask(py, move |own, context| own.tokens(&text, context))?, false)
    }

    /// That lexer as a transducer from characters to tokens. It is an error if it is not regular.
    fn lexer(&self, py: Python) -> PyResult<Py<Transducer>> {
        Transducer::object(py, self.ask(py, fsc::Grammar::lexer)?, true)
    }

    /// Why `sentence` is one or not; and where an `approximation` judges otherwise, why it does.
    #[pyo3(signature = (sentence, approximation=None))]
    fn explain<'py>(&self, sentence: &Any<'py>, approximation: Option<&Language>) -> PyResult<Any<'py>> {
        let py = sentence.py();
        let word = symbols::word(sentence, self.takes_characters())?;
        let approximation = approximation.map(|language| language.unexpanded.clone());
        explanation::object(py, &self.ask(py, move |own, context| own.explain(&word, approximation.as_ref(), context))?)
    }

    /// The production graph of `cnf(self)`, with left edges blue and right edges red.
    fn production_graph(&self, py: Python) -> PyResult<Py<Drawing>> {
        Drawing::object(py, self.ask(py, fsc::Grammar::production_graph)?)
    }

    /// The same rules without their weights.
    fn support(&self, py: Python) -> PyResult<Py<Self>> {
        Self::object(py, self.0.without_weights())
    }

    /// The weight of the best derivation of `sentence`, or with `semiring="sum"` of all. `log` gives its logarithm.
    #[pyo3(signature = (sentence, *, semiring="best", log=false))]
    fn score(&self, sentence: &Any, semiring: &str, log: bool) -> PyResult<f64> {
        Scorer::Grammar(self.0.clone()).score(sentence, semiring, log)
    }

    /// The score of each sentence.
    #[pyo3(signature = (sentences, *, semiring="best", log=false))]
    fn score_each(&self, sentences: &Any, semiring: &str, log: bool) -> PyResult<Vec<f64>> {
        Scorer::Grammar(self.0.clone()).score_each(sentences, semiring, log)
    }

    /// The perplexity per word, with the end of a line as one more. Lines of weight 0 are left out, with a warning.
    #[pyo3(signature = (corpus, *, semiring="best"))]
    fn perplexity(&self, corpus: &Any, semiring: &str) -> PyResult<f64> {
        Scorer::Grammar(self.0.clone()).perplexity(corpus, semiring)
    }

    fn __and__<'py>(&self, other: &Any<'py>) -> PyResult<Any<'py>> {
        let py = other.py();
        let Some(other) = Language::operand(other, self.0.is_text())? else {
            return Ok(py.NotImplemented().into_bound(py));
        };
        Self::object(py, self.ask(py, move |own, context| own.intersection(&other, context))?)?.into_bound_py_any(py)
    }

    fn __rand__<'py>(&self, other: &Any<'py>) -> PyResult<Any<'py>> {
        self.__and__(other)
    }

    fn __or__(&self, py: Python, other: &Self) -> PyResult<Py<Self>> {
        let other = other.0.clone();
        Self::object(py, self.ask(py, move |own, context| Ok(own.union(&other, context)))?)
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }
}
