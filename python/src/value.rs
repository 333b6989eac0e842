//! The base of all classes, the way from a value of the engine to its class and back, and pickling.

use std::path::PathBuf;

use fsc::Export;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyFloat, PyInt, PyList, PyString, PyTuple};

use crate::approximation::{Approximation, Facts};
use crate::arguments::wrong_type;
use crate::comparison::Comparison;
use crate::files::write_options;
use crate::grammar::Grammar;
use crate::language::Language;
use crate::package::{self, Any, export};
use crate::session::Session;
use crate::strings::{Difference, Strings};
use crate::transducer::Transducer;
use crate::tree::Tree;
use crate::weighted::Weighted;
use crate::{symbols, work};

export!(_restore; Drawing, Value);

/// That of the arguments of `_restore`. The saved work among them has a version of its own.
const PICKLE_VERSION: u32 = 1;
const REGISTER: &str = "x";
/// A list can hold itself.
const DEEPEST_LIST: usize = 1000;

/// The base of grammars, languages, weighted automata, transducers, trees, drawings and comparisons. None of them can change.
#[pyclass(module = "fscalc", frozen, subclass)]
pub struct Value(pub fsc::Value);

/// A picture of a part of an automaton, or of a production graph.
#[pyclass(module = "fscalc", frozen, extends = Value)]
pub struct Drawing;

#[pymethods]
impl Value {
    /// Writes a file, whole or not at all. Its extension picks the format, and `format` overrides that.
    ///
    /// The keywords are those of the script language:
    #[doc = fsc::help_on_writing!()]
    #[pyo3(signature = (path, format=None, **keywords))]
    fn write(&self, py: Python, path: PathBuf, format: Option<&str>, keywords: Option<&Bound<PyDict>>) -> PyResult<()> {
        let own = self.0.clone();
        let options = write_options(py, format, keywords)?;
        work::run(py, move |context| own.write(&path, &options, context))
    }

    /// The text that `write` would put in a file of that format, such as "att" or "svg".
    #[pyo3(signature = (format, **keywords))]
    fn render(&self, py: Python, format: &str, keywords: Option<&Bound<PyDict>>) -> PyResult<String> {
        let own = self.0.clone();
        let options = write_options(py, Some(format), keywords)?;
        work::run(py, move |context| own.render(&options, context))
    }

    fn __repr__(this: &Bound<Self>) -> PyResult<String> {
        let own = this.get().0.clone();
        let summary = work::run(this.py(), move |context| own.summary(context))?;
        // The class says what kind of value it is.
        let kinds = ["grammar:", "weighted automaton:", "transducer:", "difference with a grammar", "drawing"];
        let rest = kinds.iter().find_map(|kind| summary.strip_prefix(kind)).map_or(format!(" {summary}"), String::from);
        Ok(format!("<fscalc.{}{rest}>", this.get_type().name()?))
    }

    fn _repr_svg_<'py>(this: &Bound<'py, Self>) -> PyResult<Any<'py>> {
        package::call(this.py(), "notebook", "picture", (this,))
    }

    fn __reduce__<'py>(this: &Bound<'py, Self>) -> PyResult<Any<'py>> {
        let py = this.py();
        let own = this.get().0.clone();
        let saved = work::run(py, move |context| {
            let mut session = fsc::Session::with_context(context.clone());
            session.set(REGISTER, &own).and_then(|()| session.to_saved_work())
        })?;
        let facts = this.cast::<Approximation>().ok().map(|approximation| approximation.get().facts(py));
        let is_text = this.cast::<Strings>().is_ok_and(|strings| strings.get().is_text)
            || this.cast::<Transducer>().is_ok_and(|transducer| transducer.get().is_text);
        reduced(py, if is_text { "text" } else { "value" }, saved, facts)
    }
}

impl Drawing {
    pub fn object(py: Python, drawing: fsc::Drawing) -> PyResult<Py<Self>> {
        Py::new(py, PyClassInitializer::from(Value(fsc::Value::Drawing(drawing))).add_subclass(Self))
    }
}

/// What `__reduce__` returns. `kind` is "session", "text" for strings of characters, or "value".
pub fn reduced<'py>(py: Python<'py>, kind: &str, saved: String, facts: Option<Facts<'py>>) -> PyResult<Any<'py>> {
    (package::get(py, "native", "_restore")?, (PICKLE_VERSION, kind, saved, facts)).into_bound_py_any(py)
}

/// Makes what was pickled again. Pickles name this function, so it keeps its name.
#[pyfunction]
#[pyo3(signature = (version, *state))]
pub fn _restore<'py>(version: u32, state: &Bound<'py, PyTuple>) -> PyResult<Any<'py>> {
    let py = state.py();
    if version != PICKLE_VERSION {
        return Err(package::input_error(
            py,
            format!("this is a pickle of version {version}; a later fscalc may read it"),
        ));
    }
    let (kind, saved, facts): (String, String, Option<Facts>) = state.extract()?;
    let session = work::run(py, move |context| fsc::Session::from_saved_work(&saved, context.clone()))?;
    if kind == "session" {
        return Session(session).into_bound_py_any(py);
    }
    let restored = work::run(py, move |_| session.get(REGISTER))?;
    match (restored.ok_or_else(|| package::input_error(py, "the pickle is damaged"))?, facts) {
        (fsc::Value::Approximation(own), Some(facts)) => Approximation::restored(py, own, facts)?.into_bound_py_any(py),
        (fsc::Value::Language(own), Some(facts)) => {
            Approximation::restored(py, own.into(), facts)?.into_bound_py_any(py)
        }
        (fsc::Value::Language(own), None) => Language::object(py, own, kind == "text")?.into_bound_py_any(py),
        (fsc::Value::Difference(own), _) => Difference::object(py, own, kind == "text")?.into_bound_py_any(py),
        (fsc::Value::Transducer(own), _) => Transducer::object(py, own, kind == "text")?.into_bound_py_any(py),
        (other, _) => object(py, other),
    }
}

pub fn object(py: Python, value: fsc::Value) -> PyResult<Any> {
    match value {
        fsc::Value::Nothing => Ok(py.None().into_bound(py)),
        fsc::Value::Truth(truth) => truth.into_bound_py_any(py),
        fsc::Value::Whole { is_negative: false, magnitude } => symbols::count_object(py, &magnitude),
        fsc::Value::Whole { is_negative: true, magnitude } => symbols::count_object(py, &magnitude)?.neg(),
        fsc::Value::Real(real) => real.into_bound_py_any(py),
        fsc::Value::Text(text) => text.into_bound_py_any(py),
        fsc::Value::Word(word) => symbols::word_object(py, &word, false),
        fsc::Value::List(items) => {
            items.into_iter().map(|item| object(py, item)).collect::<PyResult<Vec<_>>>()?.into_bound_py_any(py)
        }
        fsc::Value::Language(own) => Language::object(py, own, false)?.into_bound_py_any(py),
        fsc::Value::Approximation(own) => Approximation::object(py, own)?.into_bound_py_any(py),
        fsc::Value::Weighted(own) => Weighted::object(py, own)?.into_bound_py_any(py),
        fsc::Value::Transducer(own) => Transducer::object(py, own, false)?.into_bound_py_any(py),
        fsc::Value::Grammar(own) => Grammar::object(py, own)?.into_bound_py_any(py),
        fsc::Value::Difference(own) => Difference::object(py, own, false)?.into_bound_py_any(py),
        fsc::Value::Tree(own) => Tree::object(py, own)?.into_bound_py_any(py),
        fsc::Value::Comparison(own) => Comparison::object(py, own)?.into_bound_py_any(py),
        fsc::Value::Drawing(own) => Drawing::object(py, own)?.into_bound_py_any(py),
        other => Err(package::error(py, "InternalError", format!("{other:?} has no form in Python"))),
    }
}

pub fn of(given: &Any) -> PyResult<fsc::Value> {
    at_depth(given, 0)
}

fn at_depth(given: &Any, depth: usize) -> PyResult<fsc::Value> {
    Ok(if let Ok(own) = given.cast::<Value>() {
        own.get().0.clone()
    } else if given.is_none() {
        fsc::Value::Nothing
    } else if let Ok(truth) = given.cast::<PyBool>() {
        fsc::Value::Truth(truth.is_true())
    } else if given.is_instance_of::<PyInt>() {
        fsc::Value::Whole { is_negative: given.lt(0)?, magnitude: symbols::count(given)? }
    } else if let Ok(real) = given.cast::<PyFloat>() {
        fsc::Value::Real(real.value())
    } else if given.is_instance_of::<PyString>() {
        fsc::Value::Text(given.extract()?)
    } else if given.is_instance_of::<PyTuple>() {
        fsc::Value::Word(symbols::word(given, false)?)
    } else if let Ok(items) = given.cast::<PyList>() {
        if depth >= DEEPEST_LIST {
            return Err(package::input_error(given.py(), format!("lists nest more than {DEEPEST_LIST} deep")));
        }
        fsc::Value::List(items.iter().map(|item| at_depth(&item, depth + 1)).collect::<PyResult<_>>()?)
    } else if given.hasattr("__fspath__")? {
        fsc::Value::Text(given.call_method0("__fspath__")?.extract()?)
    } else {
        return Err(wrong_type(given, "a value of fscalc, a number, a str, a path, a tuple of symbols or a list"));
    })
}
