//! Testing and scoring lines as `fsc filter` does.

use std::path::PathBuf;

use fsc::{FilterOptions, Judgement};
use pyo3::prelude::*;
use pyo3::types::PyMapping;

use crate::arguments::{self, optional, wrong_type};
use crate::package::{Any, export};
use crate::value::Value;
use crate::work;

export!(accepted, scores);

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

/// The natural logarithm of each line's weight, as `fsc filter --score --log` gives it. The rest is as for `accepted`.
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

fn judge(
    x: &Value,
    given: &Any,
    lexicon: Option<Any>,
    mut options: FilterOptions,
) -> PyResult<Vec<(String, Judgement)>> {
    let lines = texts(given, "a list of lines")?;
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
    let own = x.0.clone();
    work::run(given.py(), move |context| {
        if let Some(path) = file {
            options = options.lexicon(path, context)?;
        }
        let judgements = own.filter(&lines.iter().map(String::as_str).collect::<Vec<_>>(), &options, context)?;
        Ok(lines.into_iter().zip(judgements).collect())
    })
}

/// One `str` is not taken for the list of its characters.
fn texts(given: &Any, expected: &str) -> PyResult<Vec<String>> {
    if given.extract::<&str>().is_ok() {
        return Err(wrong_type(given, expected));
    }
    given.try_iter()?.map(|text| text?.extract()).collect()
}
