//! Testing and scoring lines as `fsc filter` does.

use std::path::PathBuf;

use fsc::{FilterOptions, Judgement};
use pyo3::prelude::*;
use pyo3::types::PyMapping;

use crate::arguments::{self, optional, wrong_type};
use crate::grammar::Grammar;
use crate::package::{Any, export, record};
use crate::value::{self, Value};
use crate::{explanation, work};

export!(accepted, scores, rejections, judge_files, recommended_for_scores);

/// Returns those of `lines` that `x` accepts, as `fsc filter` does. `x` is a grammar, language or weighted automaton.
///
/// A symbol of several words, such as 'New York', matches those words in sequence. Composed and decomposed accents
/// count as equal.
///
/// A word may also stand for any of its tags in `lexicon`, which is a mapping from words to lists of tags, or a file
/// with a word and its tags on each line. `chars` says whether the symbols of a line are its characters; by default
/// they are if `x.is_text`.
#[pyfunction]
#[pyo3(signature = (x, lines, *, lexicon=None, ignore_case=false, chars=None))]
fn accepted(
    x: &Value,
    lines: &Any,
    lexicon: Option<Any>,
    ignore_case: bool,
    chars: Option<bool>,
) -> PyResult<Vec<String>> {
    let options = optional(FilterOptions::new().ignore_case(ignore_case), chars, FilterOptions::chars);
    let judged = judge(x, lines, lexicon, options)?;
    Ok(judged.into_iter().filter(|(_, judgement)| judgement.is_accepted).map(|(line, _)| line).collect())
}

/// Returns the natural logarithm of the weight that `x` gives each of `lines`, as `fsc filter --score --log` does.
///
/// `semiring` is "best" for the weight of the best path, or "sum" for that of all paths. The other arguments are those
/// of `accepted`. A grammar is scored exactly; the command's faster default is `recommended_for_scores(g)`.
#[pyfunction]
#[pyo3(signature = (x, lines, *, lexicon=None, ignore_case=false, chars=None, semiring="best"))]
fn scores(
    x: &Value,
    lines: &Any,
    lexicon: Option<Any>,
    ignore_case: bool,
    chars: Option<bool>,
    semiring: &str,
) -> PyResult<Vec<f64>> {
    let options = FilterOptions::new().ignore_case(ignore_case).score(arguments::semiring(lines.py(), semiring)?);
    let judged = judge(x, lines, lexicon, optional(options, chars, FilterOptions::chars))?;
    Ok(judged.into_iter().filter_map(|(_, judgement)| judgement.log_score).collect())
}

/// Returns what `fsc filter --score` scores lines with by default: `model(g)`, or `g` itself if it has a wildcard.
#[pyfunction]
fn recommended_for_scores<'py>(py: Python<'py>, g: &Grammar) -> PyResult<Any<'py>> {
    value::object(py, g.ask(py, fsc::Grammar::recommended_for_scores)?)
}

/// Returns a `Rejection` for each of `lines` that says where it goes wrong, or `None` if `x` accepts it.
///
/// The arguments are those of `accepted`.
#[pyfunction]
#[pyo3(signature = (x, lines, *, lexicon=None, ignore_case=false, chars=None))]
fn rejections<'py>(
    x: &Value,
    lines: &Any<'py>,
    lexicon: Option<Any>,
    ignore_case: bool,
    chars: Option<bool>,
) -> PyResult<Vec<Option<Any<'py>>>> {
    let py = lines.py();
    let lines = texts(lines, "a list of lines")?;
    let options = optional(FilterOptions::new().ignore_case(ignore_case), chars, FilterOptions::chars);
    let subject = x.0.clone();
    let found = with_lexicon(py, lexicon, options, move |options, context| {
        subject.rejections(&lines.iter().map(String::as_str).collect::<Vec<_>>(), options, context)
    })?;
    found.into_iter().map(|rejection| rejection.map(|each| explanation::rejection(py, each)).transpose()).collect()
}

/// Tests the whole text of each file against `x`, as `fsc filter` does with paths. Returns a `JudgedFile` for each.
///
/// `paths` is one path or several. A folder stands for all files below it, apart from hidden ones. The other arguments
/// are those of `accepted`.
#[pyfunction]
#[pyo3(signature = (x, paths, *, lexicon=None, ignore_case=false, chars=None))]
fn judge_files<'py>(
    x: &Value,
    paths: &Any<'py>,
    lexicon: Option<Any>,
    ignore_case: bool,
    chars: Option<bool>,
) -> PyResult<Vec<Any<'py>>> {
    let py = paths.py();
    let paths: Vec<PathBuf> = match paths.extract() {
        Ok(only) => vec![only],
        Err(_) => paths.try_iter()?.map(|path| path?.extract()).collect::<PyResult<_>>()?,
    };
    let options = optional(FilterOptions::new().ignore_case(ignore_case), chars, FilterOptions::chars);
    let subject = x.0.clone();
    let judged =
        with_lexicon(py, lexicon, options, move |options, context| subject.filter_files(&paths, options, context))?;
    let mut records = Vec::new();
    for file in judged {
        let rejection = file.rejection.map(|each| explanation::rejection(py, each)).transpose()?;
        records.push(record(py, "JudgedFile")?.call1((file.path, file.judgement.is_accepted, rejection))?);
    }
    Ok(records)
}

/// Filters the lines `given`, and returns each with its judgement.
fn judge(x: &Value, given: &Any, lexicon: Option<Any>, options: FilterOptions) -> PyResult<Vec<(String, Judgement)>> {
    let lines = texts(given, "a list of lines")?;
    let subject = x.0.clone();
    with_lexicon(given.py(), lexicon, options, move |options, context| {
        let judgements = subject.filter(&lines.iter().map(String::as_str).collect::<Vec<_>>(), options, context)?;
        Ok(lines.into_iter().zip(judgements).collect())
    })
}

/// Runs `filter` with `options`, after adding the `lexicon` to them. The lexicon is a mapping or the path of a file.
fn with_lexicon<T: Send + 'static>(
    py: Python,
    lexicon: Option<Any>,
    mut options: FilterOptions,
    filter: impl FnOnce(&FilterOptions, &fsc::Context) -> Result<T, fsc::Error> + Send + 'static,
) -> PyResult<T> {
    let mut file: Option<PathBuf> = None;
    if let Some(lexicon) = lexicon {
        if let Ok(mapping) = lexicon.cast::<PyMapping>() {
            for entry in mapping.items()? {
                let (word, tags): (String, Any) = entry.extract()?;
                options = options.tags(&word, texts(&tags, "a list of tags")?.iter().map(String::as_str));
            }
        } else {
            file = Some(lexicon.extract()?);
        }
    }
    work::run(py, move |context| {
        if let Some(path) = file {
            options = options.lexicon(path, context)?;
        }
        filter(&options, context)
    })
}

/// Converts an iterable of `str`. A single `str` is refused, since it would be taken for the list of its characters.
fn texts(given: &Any, expected: &str) -> PyResult<Vec<String>> {
    if given.extract::<&str>().is_ok() {
        return Err(wrong_type(given, expected));
    }
    given.try_iter()?.map(|text| text?.extract()).collect()
}
