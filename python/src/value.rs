//! The base class `Value`, the conversions between the engine's values and Python's objects, and pickling.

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

/// The version of the arguments that a pickle passes to `_restore`. The saved work among them has a separate version.
const PICKLE_VERSION: u32 = 1;
/// The register in which a pickled value is stored in its saved work.
const REGISTER: &str = "x";
/// The deepest nesting of lists that is converted. A Python list can contain itself, so without a bound the conversion
/// could overflow the stack. The value is a round figure, and equals the default of `max_nesting`.
const DEEPEST_LIST: usize = 1000;

/// The base class of grammars, languages, weighted automata, transducers, trees, drawings and comparisons.
///
/// All of them are immutable, and can be pickled and written to files.
#[pyclass(module = "fscalc", frozen, subclass)]
pub struct Value(pub fsc::Value);

/// A drawing of a part of an automaton, or of a grammar's production graph.
///
/// A notebook shows it, and `write` saves it as DOT, SVG, PNG or PDF.
#[pyclass(module = "fscalc", frozen, extends = Value)]
pub struct Drawing;

#[pymethods]
impl Value {
    /// Writes the value to the file `path`, completely or not at all.
    ///
    /// The file's extension picks the format, unless `format` names one. The keywords are:
    #[doc = fsc::help_on_writing!()]
    #[pyo3(signature = (path, format=None, **keywords))]
    fn write(&self, py: Python, path: PathBuf, format: Option<&str>, keywords: Option<&Bound<PyDict>>) -> PyResult<()> {
        let value = self.0.clone();
        let options = write_options(py, format, keywords)?;
        work::run(py, move |context| value.write(&path, &options, context))
    }

    /// Returns the text that `write` would put into a file of that `format`, such as "att" or "svg".
    ///
    /// The keywords are those of `write`.
    #[pyo3(signature = (format, **keywords))]
    fn render(&self, py: Python, format: &str, keywords: Option<&Bound<PyDict>>) -> PyResult<String> {
        let value = self.0.clone();
        let options = write_options(py, Some(format), keywords)?;
        work::run(py, move |context| value.render(&options, context))
    }

    fn __repr__(this: &Bound<Self>) -> PyResult<String> {
        let value = this.get().0.clone();
        let summary = work::run(this.py(), move |context| value.summary(context))?;
        // The name of the class already says what kind of value it is, so that is cut from the summary.
        let kinds = ["grammar:", "weighted automaton:", "transducer:", "difference with a grammar", "drawing"];
        let rest = kinds.iter().find_map(|kind| summary.strip_prefix(kind)).map_or(format!(" {summary}"), String::from);
        Ok(format!("<fscalc.{}{rest}>", this.get_type().name()?))
    }

    fn _repr_svg_<'py>(this: &Bound<'py, Self>) -> PyResult<Any<'py>> {
        package::call(this.py(), "notebook", "picture", (this,))
    }

    fn __reduce__<'py>(this: &Bound<'py, Self>) -> PyResult<Any<'py>> {
        let py = this.py();
        let value = this.get().0.clone();
        let saved = work::run(py, move |context| {
            let mut session = fsc::Session::with_context(context.clone());
            session.set(REGISTER, &value).and_then(|()| session.to_saved_work())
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

/// The result of `__reduce__`: `_restore` and its arguments.
///
/// `kind` is "session", "text" for a value whose strings are of characters, or "value". `saved` is the saved work.
pub fn reduced<'py>(py: Python<'py>, kind: &str, saved: String, facts: Option<Facts<'py>>) -> PyResult<Any<'py>> {
    (package::get(py, "native", "_restore")?, (PICKLE_VERSION, kind, saved, facts)).into_bound_py_any(py)
}

/// Restores a pickled object. Existing pickles refer to this function by name, so it must never be renamed.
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
        (fsc::Value::Approximation(approximation), Some(facts)) => {
            Approximation::restored(py, approximation, facts)?.into_bound_py_any(py)
        }
        (fsc::Value::Language(language), Some(facts)) => {
            Approximation::restored(py, language.into(), facts)?.into_bound_py_any(py)
        }
        (fsc::Value::Language(language), None) => Language::object(py, language, kind == "text")?.into_bound_py_any(py),
        (fsc::Value::Difference(difference), _) => {
            Difference::object(py, difference, kind == "text")?.into_bound_py_any(py)
        }
        (fsc::Value::Transducer(transducer), _) => {
            Transducer::object(py, transducer, kind == "text")?.into_bound_py_any(py)
        }
        (other, _) => object(py, other),
    }
}

/// Converts a value of the engine to a Python object.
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
        fsc::Value::Map(entries) => {
            let dict = PyDict::new(py);
            for (key, value) in entries {
                dict.set_item(key_object(py, key)?, object(py, value)?)?;
            }
            Ok(dict.into_any())
        }
        fsc::Value::Language(language) => Language::object(py, language, false)?.into_bound_py_any(py),
        fsc::Value::Approximation(approximation) => Approximation::object(py, approximation)?.into_bound_py_any(py),
        fsc::Value::Weighted(weighted) => Weighted::object(py, weighted)?.into_bound_py_any(py),
        fsc::Value::Transducer(transducer) => Transducer::object(py, transducer, false)?.into_bound_py_any(py),
        fsc::Value::Grammar(grammar) => Grammar::object(py, grammar)?.into_bound_py_any(py),
        fsc::Value::Difference(difference) => Difference::object(py, difference, false)?.into_bound_py_any(py),
        fsc::Value::Tree(tree) => Tree::object(py, tree)?.into_bound_py_any(py),
        fsc::Value::Comparison(comparison) => Comparison::object(py, comparison)?.into_bound_py_any(py),
        fsc::Value::Drawing(drawing) => Drawing::object(py, drawing)?.into_bound_py_any(py),
        other => Err(package::error(py, "InternalError", format!("{other:?} has no form in Python"))),
    }
}

/// Converts the key of a map. A list becomes a tuple, since a `dict` takes no list as a key.
fn key_object(py: Python, key: fsc::Value) -> PyResult<Any> {
    let fsc::Value::List(items) = key else { return object(py, key) };
    let items = items.into_iter().map(|item| key_object(py, item)).collect::<PyResult<Vec<_>>>()?;
    Ok(PyTuple::new(py, items)?.into_any())
}

/// Converts a Python object to a value of the engine.
pub fn of(given: &Any) -> PyResult<fsc::Value> {
    at_depth(given, 0)
}

/// Like `of`, for an object that stands within `depth` lists or dicts.
fn at_depth(given: &Any, depth: usize) -> PyResult<fsc::Value> {
    if depth >= DEEPEST_LIST && (given.is_instance_of::<PyList>() || given.is_instance_of::<PyDict>()) {
        return Err(package::input_error(given.py(), format!("lists nest more than {DEEPEST_LIST} deep")));
    }
    Ok(if let Ok(value) = given.cast::<Value>() {
        value.get().0.clone()
    } else if given.is_none() {
        fsc::Value::Nothing
    } else if let Ok(truth) = given.cast::<PyBool>() {
        // A `bool` is an `int` too, so it must be tested first.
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
        fsc::Value::List(items.iter().map(|item| at_depth(&item, depth + 1)).collect::<PyResult<_>>()?)
    } else if let Ok(dict) = given.cast::<PyDict>() {
        let entries = dict.iter().map(|(key, value)| Ok((at_depth(&key, depth + 1)?, at_depth(&value, depth + 1)?)));
        fsc::Value::Map(entries.collect::<PyResult<_>>()?)
    } else if given.hasattr("__fspath__")? {
        fsc::Value::Text(given.call_method0("__fspath__")?.extract()?)
    } else {
        return Err(wrong_type(
            given,
            "a value of fscalc, a number, a str, a path, a tuple of symbols, a list or a dict",
        ));
    })
}
