//! Transducers.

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

type Operator = fn(&fsc::Transducer, &fsc::Transducer, &Context) -> Result<fsc::Transducer, fsc::Error>;

/// A relation between strings: of an expression of the script language such as `"'a' -> 'b' || _ 'c'"`, or the
/// identity of a language.
///
/// `@` is composition, and `| + & -` are union, concatenation, intersection and difference. Each takes a language or a
/// sentence too, for its identity.
#[pyclass(module = "fscalc", frozen, extends = Value)]
pub struct Transducer {
    own: fsc::Transducer,
    /// Whether a `str` is taken as its characters, and not as words.
    #[pyo3(get)]
    pub is_text: bool,
}

impl Transducer {
    fn of(own: fsc::Transducer, is_text: bool) -> PyClassInitializer<Self> {
        let is_text = is_text || own.is_text();
        PyClassInitializer::from(Value(fsc::Value::Transducer(own.clone()))).add_subclass(Self { own, is_text })
    }

    pub fn object(py: Python, own: fsc::Transducer, is_text: bool) -> PyResult<Py<Self>> {
        Py::new(py, Self::of(own, is_text))
    }

    fn ask<T: Send + 'static>(
        &self,
        py: Python,
        question: impl FnOnce(&fsc::Transducer, &Context) -> Result<T, fsc::Error> + Send + 'static,
    ) -> PyResult<T> {
        let own = self.own.clone();
        work::run(py, move |context| question(&own, context))
    }

    fn operand(given: &Any, is_text: bool) -> PyResult<Option<fsc::Transducer>> {
        match given.cast::<Self>() {
            Ok(transducer) => Ok(Some(transducer.get().own.clone())),
            Err(_) => Ok(Language::operand(given, is_text)?.as_ref().map(Into::into)),
        }
    }

    fn other(&self, given: &Any) -> PyResult<fsc::Transducer> {
        Self::operand(given, self.is_text)?.ok_or_else(|| wrong_type(given, "a Transducer, a Language or a sentence"))
    }

    fn combine<'py>(&self, left: &Any<'py>, right: &Any<'py>, operator: Operator) -> PyResult<Any<'py>> {
        let py = left.py();
        let (Some(left), Some(right)) = (Self::operand(left, self.is_text)?, Self::operand(right, self.is_text)?)
        else {
            return Ok(py.NotImplemented().into_bound(py));
        };
        Self::object(py, work::run(py, move |context| operator(&left, &right, context))?, self.is_text)?
            .into_bound_py_any(py)
    }

    fn witness<'py>(&self, py: Python<'py>, found: Option<fsc::Word>) -> PyResult<Option<Any<'py>>> {
        found.map(|word| symbols::word_object(py, &word, self.is_text)).transpose()
    }

    fn directed(&self, up: bool) -> fsc::Transducer {
        if up { self.own.inverse() } else { self.own.clone() }
    }
}

fn language(given: &Any, is_text: bool) -> PyResult<fsc::Language> {
    Language::operand(given, is_text)?.ok_or_else(|| wrong_type(given, "a Language or a sentence"))
}

#[pymethods]
impl Transducer {
    #[new]
    fn new(expression: &Any) -> PyResult<PyClassInitializer<Self>> {
        if let Ok(own) = expression.cast::<Language>() {
            return Ok(Self::of((&language(expression, false)?).into(), own.get().is_text));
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
        work::run(expression.py(), evaluate).map(|own| Self::of(own, false))
    }

    /// Each of `edges` has a state, an input, an output and the next state. `None` is ε.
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

    /// Its arcs and its final states, numbered breadth first from the start, which is 0.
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

    /// The relation of a `pynini.Fst` without weights. `token_type` is as for `Language.from_pynini`.
    #[staticmethod]
    #[pyo3(signature = (fst, token_type=None))]
    fn from_pynini<'py>(fst: &Any<'py>, token_type: Option<Any<'py>>) -> PyResult<Any<'py>> {
        package::call(fst.py(), "pynini_pairs", "transducer_of", (fst, token_type))
    }

    /// As a `pynini.Fst`, with the arguments of `Language.to_pynini`. pynini has no wildcard, so a replace rule needs
    /// the symbols that you mean: `sigma.repeat() @ rule`.
    #[pyo3(signature = (*, symbols=None, token_type=None, arc_type="standard"))]
    fn to_pynini<'py>(
        this: &Bound<'py, Self>,
        symbols: Option<Any<'py>>,
        token_type: Option<Any<'py>>,
        arc_type: &str,
    ) -> PyResult<Any<'py>> {
        package::call(this.py(), "pynini_pairs", "fst_of", (this, symbols, token_type, arc_type))
    }

    /// The states of its minimal automaton over pairs.
    #[getter]
    fn states(&self) -> usize {
        self.own.states()
    }

    /// The arcs of that automaton.
    #[getter]
    fn arcs(&self) -> usize {
        self.own.arcs()
    }

    /// All that it writes for a sentence, a language or a grammar; or with `up`, all that it reads to write that.
    #[pyo3(signature = (x, *, up=false))]
    fn apply<'py>(&self, x: &Any<'py>, up: bool) -> PyResult<Any<'py>> {
        let py = x.py();
        let own = self.directed(up);
        if let Ok(grammar) = x.cast::<Grammar>() {
            let image = grammar.get().ask(py, move |grammar, context| own.apply_to_grammar(grammar, context))?;
            return Grammar::object(py, image)?.into_bound_py_any(py);
        }
        let inputs = language(x, self.is_text)?;
        Language::object(py, work::run(py, move |context| own.apply(&inputs, context))?, self.is_text)?
            .into_bound_py_any(py)
    }

    /// The outputs for a line, as `fsc apply` gives them. It is cut into the longest symbols, or with `words` at spaces.
    #[pyo3(signature = (line, *, up=false, words=false))]
    fn rewrite(&self, py: Python, line: String, up: bool, words: bool) -> PyResult<Vec<String>> {
        Ok(self.rewrite_each(py, vec![line], up, words)?.concat())
    }

    /// The same for many lines, and far faster than one by one.
    #[pyo3(signature = (lines, *, up=false, words=false))]
    fn rewrite_each(&self, py: Python, lines: Vec<String>, up: bool, words: bool) -> PyResult<Vec<Vec<String>>> {
        let own = self.directed(up);
        work::run(py, move |context| own.rewrite(&lines.iter().map(String::as_str).collect::<Vec<_>>(), words, context))
    }

    /// A replace rule: it does what this one does wherever an input stands between `left` and `right`, and copies the rest.
    ///
    /// `matches` is "all", "optional", "longest" or "shortest".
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
        Self::object(py, self.ask(py, move |own, context| own.replace(&contexts, matches, context))?, self.is_text)
    }

    /// With its inputs and outputs exchanged.
    fn inverse(&self, py: Python) -> PyResult<Py<Self>> {
        Self::object(py, self.own.inverse(), self.is_text)
    }

    /// The strings that it reads.
    fn inputs(&self, py: Python) -> PyResult<Py<Language>> {
        Language::object(py, self.ask(py, fsc::Transducer::inputs)?, self.is_text)
    }

    /// The strings that it writes.
    fn outputs(&self, py: Python) -> PyResult<Py<Language>> {
        Language::object(py, self.ask(py, fsc::Transducer::outputs)?, self.is_text)
    }

    /// From `least` to `most` times in a row. Without arguments, it is the Kleene star.
    #[pyo3(signature = (least=0, most=None))]
    fn repeat(&self, py: Python, least: usize, most: Option<usize>) -> PyResult<Py<Self>> {
        Self::object(py, self.ask(py, move |own, context| own.repeat(least, most, context))?, self.is_text)
    }

    /// What it does, and what `other` does for the inputs that it lacks.
    fn priority_union(&self, py: Python, other: &Any) -> PyResult<Py<Self>> {
        let other = self.other(other)?;
        Self::object(py, self.ask(py, move |own, context| own.priority_union(&other, context))?, self.is_text)
    }

    /// An input with two outputs, or `None` if it is a function.
    fn ambiguous_input<'py>(&self, py: Python<'py>) -> PyResult<Option<Any<'py>>> {
        self.witness(py, self.ask(py, fsc::Transducer::ambiguous_input)?)
    }

    /// An input with an output other than itself, or `None` if it is an identity.
    fn changed_input<'py>(&self, py: Python<'py>) -> PyResult<Option<Any<'py>>> {
        self.witness(py, self.ask(py, fsc::Transducer::changed_input)?)
    }

    /// An input on which the two differ, or `None` if they are equal. Unless one is a function, it may be an error instead.
    fn differing_input<'py>(&self, other: &Any<'py>) -> PyResult<Option<Any<'py>>> {
        let py = other.py();
        let other = self.other(other)?;
        self.witness(py, self.ask(py, move |own, context| own.differing_input(&other, context))?)
    }

    /// Whether no input has two outputs.
    fn is_function(&self, py: Python) -> PyResult<bool> {
        Ok(self.ambiguous_input(py)?.is_none())
    }

    /// Whether each output is the same as its input.
    fn is_identity(&self, py: Python) -> PyResult<bool> {
        Ok(self.changed_input(py)?.is_none())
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

/// The transducer from each string of `inputs` to each of `outputs`, which are languages or sentences.
///
/// With `chars`, or beside a language of text, a `str` is taken as its characters.
#[pyfunction]
#[pyo3(signature = (inputs, outputs, *, chars=false))]
pub fn cross(py: Python, inputs: &Any, outputs: &Any, chars: bool) -> PyResult<Py<Transducer>> {
    let is_text =
        chars || [inputs, outputs].iter().any(|side| side.cast::<Language>().is_ok_and(|own| own.get().is_text));
    let inputs = language(inputs, is_text)?;
    let outputs = language(outputs, is_text)?;
    Transducer::object(py, work::run(py, move |context| fsc::Transducer::cross(&inputs, &outputs, context))?, is_text)
}
