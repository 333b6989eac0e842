//! The class `Transducer`, and the function `cross`.

use fsc::{Context, Label, Matches, PairEdge};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::arguments::{choice, wrong_type};
use crate::grammar::Grammar;
use crate::language::Language;
use crate::package::{self, Any, export, record};
use crate::value::Value;
use crate::{symbols, work};

export!(cross; Transducer);

/// A binary operator on transducers, such as composition.
type Operator = fn(&fsc::Transducer, &fsc::Transducer, &Context) -> Result<fsc::Transducer, fsc::Error>;

/// A finite-state transducer, which relates input strings to output strings.
///
/// `Transducer(expression)` makes one from the script language, such as `"'a' -> 'b' || _ 'c'"`. Given a `Language`, it
/// makes the identity that copies that language's strings.
///
/// `@` is composition, and `|`, `+`, `&` and `-` are union, concatenation, intersection and difference. Either operand
/// may also be a language or a sentence, which stands for its identity.
#[pyclass(module = "fscalc", frozen, extends = Value)]
pub struct Transducer {
    inner: fsc::Transducer,
    /// Whether the symbols are characters. A `str` is then taken as its characters, and otherwise as its words.
    #[pyo3(get)]
    pub is_text: bool,
}

impl Transducer {
    fn of(transducer: fsc::Transducer, is_text: bool) -> PyClassInitializer<Self> {
        let is_text = is_text || transducer.is_text();
        PyClassInitializer::from(Value(fsc::Value::Transducer(transducer.clone())))
            .add_subclass(Self { inner: transducer, is_text })
    }

    pub fn object(py: Python, transducer: fsc::Transducer, is_text: bool) -> PyResult<Py<Self>> {
        Py::new(py, Self::of(transducer, is_text))
    }

    fn ask<T: Send + 'static>(
        &self,
        py: Python,
        question: impl FnOnce(&fsc::Transducer, &Context) -> Result<T, fsc::Error> + Send + 'static,
    ) -> PyResult<T> {
        let transducer = self.inner.clone();
        work::run(py, move |context| question(&transducer, context))
    }

    /// Converts the operand of an operator. A language or a sentence stands for its identity. Returns `None` for an
    /// object of any other type.
    fn operand(given: &Any, is_text: bool) -> PyResult<Option<fsc::Transducer>> {
        match given.cast::<Self>() {
            Ok(transducer) => Ok(Some(transducer.get().inner.clone())),
            Err(_) => Ok(Language::operand(given, is_text)?.as_ref().map(Into::into)),
        }
    }

    /// Like `operand`, for the argument of a method, where any other type is a `TypeError`.
    fn other(&self, given: &Any) -> PyResult<fsc::Transducer> {
        Self::operand(given, self.is_text)?.ok_or_else(|| wrong_type(given, "a Transducer, a Language or a sentence"))
    }

    /// Applies a binary operator. Returns `NotImplemented` if an operand cannot be converted.
    fn combine<'py>(&self, left: &Any<'py>, right: &Any<'py>, operator: Operator) -> PyResult<Any<'py>> {
        let py = left.py();
        let left = Self::operand(left, self.is_text)?;
        let right = Self::operand(right, self.is_text)?;
        let Some((left, right)) = left.zip(right) else {
            return Ok(py.NotImplemented().into_bound(py));
        };
        Self::object(py, work::run(py, move |context| operator(&left, &right, context))?, self.is_text)?
            .into_bound_py_any(py)
    }

    fn witness<'py>(&self, py: Python<'py>, found: Option<fsc::Word>) -> PyResult<Option<Any<'py>>> {
        found.map(|word| symbols::word_object(py, &word, self.is_text)).transpose()
    }

    /// The transducer itself, or its inverse if `up` is set.
    fn directed(&self, up: bool) -> fsc::Transducer {
        if up { self.inner.inverse() } else { self.inner.clone() }
    }

    fn pair_objects<'py>(
        &self,
        py: Python<'py>,
        pairs: &[(fsc::Word, fsc::Word)],
    ) -> PyResult<Vec<(Any<'py>, Any<'py>)>> {
        let object = |word| symbols::word_object(py, word, self.is_text);
        pairs.iter().map(|(input, output)| Ok((object(input)?, object(output)?))).collect()
    }
}

fn language(given: &Any, is_text: bool) -> PyResult<fsc::Language> {
    Language::operand(given, is_text)?.ok_or_else(|| wrong_type(given, "a Language or a sentence"))
}

#[pymethods]
impl Transducer {
    #[new]
    fn new(expression: &Any) -> PyResult<PyClassInitializer<Self>> {
        if let Ok(given) = expression.cast::<Language>() {
            return Ok(Self::of((&language(expression, false)?).into(), given.get().is_text));
        }
        let text: String =
            expression.cast::<PyString>().map_err(|_| wrong_type(expression, "a str or a Language"))?.extract()?;
        let evaluate = move |context: &Context| {
            let mut session = fsc::Session::with_context(context.clone());
            match session.evaluate(&text)? {
                fsc::Value::Transducer(transducer) => Ok(transducer),
                other => session.set("x", &other).and_then(|()| Ok((&session.language("x")?).into())),
            }
        };
        work::run(expression.py(), evaluate).map(|transducer| Self::of(transducer, false))
    }

    /// Builds a transducer from its arcs, its final states and its start state.
    ///
    /// Each of `edges` is a tuple `(source, input, output, target)`, in which a label is a symbol, or `None` for ε.
    /// With `chars=True`, the symbols are characters.
    #[staticmethod]
    #[pyo3(signature = (edges, finals, start=0, *, chars=false))]
    fn from_edges(edges: &Any, finals: Vec<usize>, start: usize, chars: bool) -> PyResult<Py<Self>> {
        let py = edges.py();
        let mut all = Vec::new();
        let label =
            |symbol: Option<Any>| symbol.map(|symbol| symbols::symbol(&symbol, chars).map(Label::Symbol)).transpose();
        for edge in edges.try_iter()? {
            let (source, input, output, target) = edge?.extract()?;
            all.push(PairEdge { source, input: label(input)?, output: label(output)?, is_copy: false, target });
        }
        Self::object(
            py,
            work::run(py, move |context| fsc::Transducer::from_edges(start, &all, &finals, context))?,
            chars,
        )
    }

    /// Returns a list with a `PairArc` for each arc, and a list of the final states.
    ///
    /// States are numbered breadth first from the start state, which is 0.
    fn edges<'py>(&self, py: Python<'py>) -> PyResult<(Vec<Any<'py>>, Vec<usize>)> {
        let (edges, finals) = self.ask(py, fsc::Transducer::edges)?;
        let class = record(py, "PairArc")?;
        let mut arcs = Vec::new();
        let label = |label: &Option<Label>| label.as_ref().map(|label| symbols::label_object(py, label)).transpose();
        for edge in &edges {
            py.check_signals()?;
            arcs.push(class.call1((
                edge.source,
                label(&edge.input)?,
                label(&edge.output)?,
                edge.target,
                edge.is_copy,
            ))?);
        }
        Ok((arcs, finals))
    }

    /// Converts a `pynini.Fst` without weights. `token_type` is as for `Language.from_pynini`.
    #[staticmethod]
    #[pyo3(signature = (fst, token_type=None))]
    fn from_pynini<'py>(fst: &Any<'py>, token_type: Option<Any<'py>>) -> PyResult<Any<'py>> {
        package::call(fst.py(), "pynini_pairs", "transducer_of", (fst, token_type))
    }

    /// Converts the transducer to a `pynini.Fst`. The arguments are those of `Language.to_pynini`.
    ///
    /// pynini has no wildcard, so first restrict a replace rule to the symbols that you mean: `sigma.repeat() @ rule`.
    #[pyo3(signature = (*, symbols=None, token_type=None, arc_type="standard"))]
    fn to_pynini<'py>(
        this: &Bound<'py, Self>,
        symbols: Option<Any<'py>>,
        token_type: Option<Any<'py>>,
        arc_type: &str,
    ) -> PyResult<Any<'py>> {
        package::call(this.py(), "pynini_pairs", "fst_of", (this, symbols, token_type, arc_type))
    }

    /// The number of states of the transducer, as a minimal automaton over pairs of symbols.
    #[getter]
    fn states(&self) -> usize {
        self.inner.states()
    }

    /// The number of arcs of the transducer, as a minimal automaton over pairs of symbols.
    #[getter]
    fn arcs(&self) -> usize {
        self.inner.arcs()
    }

    /// Returns all outputs for `x`: a `Language` if `x` is a sentence or a language, and a `Grammar` if it is a
    /// grammar.
    ///
    /// With `up=True`, the transducer runs backwards: the result is all inputs for which it writes a string of `x`.
    #[pyo3(signature = (x, *, up=false))]
    fn apply<'py>(&self, x: &Any<'py>, up: bool) -> PyResult<Any<'py>> {
        let py = x.py();
        let transducer = self.directed(up);
        if let Ok(grammar) = x.cast::<Grammar>() {
            let image = grammar.get().ask(py, move |grammar, context| transducer.apply_to_grammar(grammar, context))?;
            return Grammar::object(py, image)?.into_bound_py_any(py);
        }
        let inputs = language(x, self.is_text)?;
        Language::object(py, work::run(py, move |context| transducer.apply(&inputs, context))?, self.is_text)?
            .into_bound_py_any(py)
    }

    /// Returns the list of outputs for one line of text, as `fsc apply` gives them.
    ///
    /// The line is cut into the longest symbols that the transducer names, or with `words=True` at its spaces. With
    /// `up=True`, the transducer runs backwards.
    #[pyo3(signature = (line, *, up=false, words=false))]
    fn rewrite(&self, py: Python, line: String, up: bool, words: bool) -> PyResult<Vec<String>> {
        Ok(self.rewrite_each(py, vec![line], up, words)?.concat())
    }

    /// Returns the result of `rewrite` for each of `lines`. This is far faster than calling `rewrite` for each.
    #[pyo3(signature = (lines, *, up=false, words=false))]
    fn rewrite_each(&self, py: Python, lines: Vec<String>, up: bool, words: bool) -> PyResult<Vec<Vec<String>>> {
        let transducer = self.directed(up);
        work::run(py, move |context| {
            transducer.rewrite(&lines.iter().map(String::as_str).collect::<Vec<_>>(), words, context)
        })
    }

    /// Returns a replace rule, which rewrites matches within a string as this transducer does, and copies the rest.
    ///
    /// A match is a substring that this transducer reads, and that stands between `left` and `right`. `matches` says
    /// which are rewritten: "all", "optional" for any of them, or from left to right the "longest" or the "shortest".
    #[pyo3(signature = (left=None, right=None, *, matches="all"))]
    fn replace(&self, py: Python, left: Option<Any>, right: Option<Any>, matches: &str) -> PyResult<Py<Self>> {
        let all = [
            ("all", Matches::All),
            ("optional", Matches::Optional),
            ("longest", Matches::Longest),
            ("shortest", Matches::Shortest),
        ];
        let matches = choice(py, "matches", matches, &all)?;
        let side =
            |given: Option<Any>| language(&given.unwrap_or_else(|| PyString::new(py, "").into_any()), self.is_text);
        let contexts = [(side(left)?, side(right)?)];
        let result = self.ask(py, move |transducer, context| transducer.replace(&contexts, matches, context))?;
        Self::object(py, result, self.is_text)
    }

    /// Returns the transducer with its inputs and outputs exchanged.
    fn inverse(&self, py: Python) -> PyResult<Py<Self>> {
        Self::object(py, self.inner.inverse(), self.is_text)
    }

    /// Returns the `Language` of the strings that the transducer reads.
    fn inputs(&self, py: Python) -> PyResult<Py<Language>> {
        Language::object(py, self.ask(py, fsc::Transducer::inputs)?, self.is_text)
    }

    /// Returns the `Language` of the strings that the transducer writes.
    fn outputs(&self, py: Python) -> PyResult<Py<Language>> {
        Language::object(py, self.ask(py, fsc::Transducer::outputs)?, self.is_text)
    }

    /// Returns the concatenation of `least` to `most` copies of this transducer.
    ///
    /// If `most` is `None` there is no upper bound, so `repeat()` is the Kleene star.
    #[pyo3(signature = (least=0, most=None))]
    fn repeat(&self, py: Python, least: usize, most: Option<usize>) -> PyResult<Py<Self>> {
        let result = self.ask(py, move |transducer, context| transducer.repeat(least, most, context))?;
        Self::object(py, result, self.is_text)
    }

    /// Returns the transducer that acts as this one on this one's inputs, and as `other` on all other inputs.
    fn priority_union(&self, py: Python, other: &Any) -> PyResult<Py<Self>> {
        let other = self.other(other)?;
        let result = self.ask(py, move |transducer, context| transducer.priority_union(&other, context))?;
        Self::object(py, result, self.is_text)
    }

    /// Returns an input that has two different outputs, or `None` if the transducer is a function.
    fn ambiguous_input<'py>(&self, py: Python<'py>) -> PyResult<Option<Any<'py>>> {
        self.witness(py, self.ask(py, fsc::Transducer::ambiguous_input)?)
    }

    /// Returns an input that has an output other than itself, or `None` if the transducer is an identity.
    fn changed_input<'py>(&self, py: Python<'py>) -> PyResult<Option<Any<'py>>> {
        self.witness(py, self.ask(py, fsc::Transducer::changed_input)?)
    }

    /// Returns an input for which this transducer and `other` have different outputs, or `None` if the two are equal.
    ///
    /// Raises an error if neither such an input nor a proof is found. That cannot happen if one of the two is a
    /// function.
    fn differing_input<'py>(&self, other: &Any<'py>) -> PyResult<Option<Any<'py>>> {
        let py = other.py();
        let other = self.other(other)?;
        self.witness(py, self.ask(py, move |transducer, context| transducer.differing_input(&other, context))?)
    }

    /// Returns whether the transducer has at most one output for each input.
    fn is_function(&self, py: Python) -> PyResult<bool> {
        Ok(self.ambiguous_input(py)?.is_none())
    }

    /// Returns whether every output of the transducer equals its input.
    fn is_identity(&self, py: Python) -> PyResult<bool> {
        Ok(self.changed_input(py)?.is_none())
    }

    /// Returns the first `n` different pairs of an input and an output, those with the shortest paths first.
    ///
    /// Paths of more than `max_length` arcs are left out. A class of characters or a wildcard is shown by one example.
    #[pyo3(signature = (n=20, *, max_length=None))]
    fn words<'py>(&self, py: Python<'py>, n: usize, max_length: Option<usize>) -> PyResult<Vec<(Any<'py>, Any<'py>)>> {
        self.pair_objects(py, &self.ask(py, move |transducer, context| transducer.words(n, max_length, context))?)
    }

    /// Returns `n` random pairs of an input and an output. Equal seeds give equal pairs.
    ///
    /// With `length`, all paths of that many arcs are equally likely.
    #[pyo3(signature = (n=1, *, seed=0, length=None))]
    fn sample<'py>(
        &self,
        py: Python<'py>,
        n: usize,
        seed: u64,
        length: Option<usize>,
    ) -> PyResult<Vec<(Any<'py>, Any<'py>)>> {
        self.pair_objects(py, &self.ask(py, move |transducer, context| transducer.sample(n, length, seed, context))?)
    }

    fn __eq__<'py>(&self, other: &Any<'py>) -> PyResult<Any<'py>> {
        if !other.is_instance_of::<Self>() && !other.is_instance_of::<Language>() {
            return Ok(other.py().NotImplemented().into_bound(other.py()));
        }
        self.differing_input(other)?.is_none().into_bound_py_any(other.py())
    }

    fn __matmul__<'py>(this: &Bound<'py, Self>, other: &Any<'py>) -> PyResult<Any<'py>> {
        this.get().combine(this, other, fsc::Transducer::compose)
    }

    fn __rmatmul__<'py>(this: &Bound<'py, Self>, other: &Any<'py>) -> PyResult<Any<'py>> {
        this.get().combine(other, this, fsc::Transducer::compose)
    }

    fn __or__<'py>(this: &Bound<'py, Self>, other: &Any<'py>) -> PyResult<Any<'py>> {
        this.get().combine(this, other, fsc::Transducer::union)
    }

    fn __ror__<'py>(this: &Bound<'py, Self>, other: &Any<'py>) -> PyResult<Any<'py>> {
        this.get().combine(other, this, fsc::Transducer::union)
    }

    fn __add__<'py>(this: &Bound<'py, Self>, other: &Any<'py>) -> PyResult<Any<'py>> {
        this.get().combine(this, other, fsc::Transducer::concat)
    }

    fn __radd__<'py>(this: &Bound<'py, Self>, other: &Any<'py>) -> PyResult<Any<'py>> {
        this.get().combine(other, this, fsc::Transducer::concat)
    }

    fn __and__<'py>(this: &Bound<'py, Self>, other: &Any<'py>) -> PyResult<Any<'py>> {
        this.get().combine(this, other, fsc::Transducer::intersection)
    }

    fn __rand__<'py>(this: &Bound<'py, Self>, other: &Any<'py>) -> PyResult<Any<'py>> {
        this.get().combine(other, this, fsc::Transducer::intersection)
    }

    fn __sub__<'py>(this: &Bound<'py, Self>, other: &Any<'py>) -> PyResult<Any<'py>> {
        this.get().combine(this, other, fsc::Transducer::difference)
    }

    fn __rsub__<'py>(this: &Bound<'py, Self>, other: &Any<'py>) -> PyResult<Any<'py>> {
        this.get().combine(other, this, fsc::Transducer::difference)
    }
}

/// Returns the `Transducer` that relates each string of `inputs` to each string of `outputs`.
///
/// Each argument is a language or a sentence. With `chars=True`, or if the other argument is a language of characters,
/// a `str` is taken as its characters.
#[pyfunction]
#[pyo3(signature = (inputs, outputs, *, chars=false))]
pub fn cross(py: Python, inputs: &Any, outputs: &Any, chars: bool) -> PyResult<Py<Transducer>> {
    let is_text =
        chars || [inputs, outputs].iter().any(|side| side.cast::<Language>().is_ok_and(|given| given.get().is_text));
    let inputs = language(inputs, is_text)?;
    let outputs = language(outputs, is_text)?;
    Transducer::object(py, work::run(py, move |context| fsc::Transducer::cross(&inputs, &outputs, context))?, is_text)
}
