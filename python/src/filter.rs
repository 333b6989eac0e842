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

/// The `lines` that a grammar, language or weighted automaton accepts, as `fsc filter` takes them.
///
/// A symbol of several words matches them in a row, and composed and decomposed accents are the same. A word may stand
/// for any of its tags in `lexicon`, which is a mapping, or a file with a word and its tags on each line.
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

/// The natural logarithm of each line's weight, as `fsc filter --score --log` gives it. The other arguments are those
/// of `accepted`. A grammar is scored exactly; the command's quicker default is `recommended_for_scores(g)`.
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

/// What `fsc filter --score` scores lines with when no method is named: `model(g)`, or `g` if it has a wildcard.
#[pyfunction]
fn recommended_for_scores<'py>(py: Python<'py>, g: &Grammar) -> PyResult<Any<'py>> {
    value::object(py, g.ask(py, fsc::Grammar::recommended_for_scores)?)
}

/// For each line, the `Rejection` that says where it goes wrong, or `None` if it is accepted.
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

/// A `JudgedFile` for each file, as `fsc filter` judges the `paths` that it is given.
///
/// A folder stands for all files below it, apart from hidden ones. The other arguments are those of `accepted`.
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

fn judge(x: &Value, given: &Any, lexicon: Option<Any>, options: FilterOptions) -> PyResult<Vec<(String, Judgement)>> {
    let lines = texts(given, "a list of lines")?;
    let subject = x.0.clone();
    with_lexicon(given.py(), lexicon, options, move |options, context| {
        let judgements = subject.filter(&lines.iter().map(String::as_str).collect::<Vec<_>>(), options, context)?;
        Ok(lines.into_iter().zip(judgements).collect())
    })
}

/// Runs `filter` with `options` and the `lexicon`, which is a mapping or the path of a file.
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

/// One `str` is not taken for the list of its characters.
fn texts(given: &Any, expected: &str) -> PyResult<Vec<String>> {
    if given.extract::<&str>().is_ok() {
        return Err(wrong_type(given, expected));
    }
    given.try_iter()?.map(|text| text?.extract()).collect()
}
