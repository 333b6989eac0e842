//! Converting the arguments that several functions share, such as those that name one of a few choices.

use std::path::PathBuf;
use std::time::Duration;

use fsc::{Format, ReadOptions, Semiring, Side, Syntax, Word};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;

use crate::package::{self, Any};
use crate::{symbols, work};

/// The value that the name `given` has among `choices`. The error for an unknown name mentions `argument`.
pub fn choice<T: Copy>(py: Python, argument: &str, given: &str, choices: &[(&str, T)]) -> PyResult<T> {
    choices.iter().find(|(name, _)| *name == given).map(|&(_, chosen)| chosen).ok_or_else(|| {
        let names: Vec<String> = choices.iter().map(|(name, _)| format!("{name:?}")).collect();
        package::input_error(py, format!("`{argument}` must be one of {}, but is {given:?}", names.join(", ")))
    })
}

pub fn side(py: Python, name: &str) -> PyResult<Side> {
    choice(py, "side", name, &[("above", Side::Superset), ("below", Side::Subset)])
}

pub fn side_name(side: Side) -> &'static str {
    if side == Side::Superset { "above" } else { "below" }
}

pub fn syntax(py: Python, name: &str) -> PyResult<Syntax> {
    let all = [
        ("python", Syntax::Python),
        ("pcre", Syntax::Pcre),
        ("javascript", Syntax::Javascript),
        ("rust", Syntax::Rust),
    ];
    choice(py, "syntax", name, &all)
}

pub fn semiring(py: Python, name: &str) -> PyResult<Semiring> {
    choice(py, "semiring", name, &[("best", Semiring::Best), ("sum", Semiring::Sum)])
}

pub fn format(py: Python, name: &str) -> PyResult<Format> {
    name.parse().map_err(|failure| package::exception(py, &failure))
}

pub fn seconds(py: Python, seconds: f64) -> PyResult<Duration> {
    Duration::try_from_secs_f64(seconds)
        .map_err(|_| package::input_error(py, format!("{seconds} is not a valid number of seconds")))
}

/// Converts a corpus, which is either an iterable of sentences or the path of a file of them.
pub fn corpus(given: &Any, is_text: bool) -> PyResult<Vec<Word>> {
    match given.extract::<PathBuf>() {
        Ok(path) => work::run(given.py(), move |context| fsc::read_corpus(path, is_text, &ReadOptions::new(), context)),
        Err(_) => symbols::words(given, is_text),
    }
}

/// Returns `options`, with the builder method `set` applied if the argument was given.
pub fn optional<O, T>(options: O, given: Option<T>, set: impl FnOnce(O, T) -> O) -> O {
    match given {
        Some(value) => set(options, value),
        None => options,
    }
}

/// A `TypeError` that says what was `expected`, and names the type of `found`.
pub fn wrong_type(found: &Any, expected: &str) -> PyErr {
    let name = found.get_type().name().map_or_else(|_| "something else".to_owned(), |name| name.to_string());
    PyTypeError::new_err(format!("expected {expected}, but found {name}"))
}
