//! Reading files, and the options for writing them.

use std::path::PathBuf;

use fsc::{Document, OptionKind, OptionRow, OptionValue, ReadOptions, WriteOptions};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::arguments::{self, optional};
use crate::package::{self, Any, export};
use crate::{symbols, value, work};

export!(corpus, read);

/// Sets each option of `table` for which `keywords` has a value other than `None`. An unknown keyword is a `TypeError`.
fn set_keywords<O>(options: &mut O, table: &[OptionRow<O>], keywords: Option<&Bound<PyDict>>) -> PyResult<()> {
    for (keyword, given) in keywords.into_iter().flatten() {
        let keyword: String = keyword.extract()?;
        // `with` is a keyword of Python itself, and so is written `with_`.
        let row = table.iter().find(|row| row.name == keyword.trim_end_matches('_'));
        let row = row.ok_or_else(|| PyTypeError::new_err(format!("got an unexpected keyword argument '{keyword}'")))?;
        if given.is_none() {
            continue;
        }
        let value = match row.kind {
            OptionKind::Path => OptionValue::Paths(vec![given.extract()?]),
            OptionKind::Paths => OptionValue::Paths(given.extract().map(|one| vec![one]).or_else(|_| given.extract())?),
            OptionKind::Count | OptionKind::Offset => OptionValue::Number(given.extract()?),
            OptionKind::Truth => OptionValue::Truth(given.extract()?),
            _ => OptionValue::Text(given.extract()?),
        };
        row.set(options, value).map_err(|failure| package::exception(given.py(), &failure))?;
    }
    Ok(())
}

pub fn write_options(py: Python, format: Option<&str>, keywords: Option<&Bound<PyDict>>) -> PyResult<WriteOptions> {
    let format = format.map(|name| arguments::format(py, name)).transpose()?;
    let mut options = optional(WriteOptions::new(), format, WriteOptions::format);
    set_keywords(&mut options, WriteOptions::TABLE, keywords)?;
    Ok(options)
}

fn read_options(py: Python, format: Option<&str>) -> PyResult<ReadOptions> {
    let format = format.map(|name| arguments::format(py, name)).transpose()?;
    Ok(optional(ReadOptions::new(), format, ReadOptions::format))
}

/// Reads the grammar, automaton or corpus in a file. Its extension picks the format, unless `format` names one.
///
/// The keywords are listed below. Write `with_` for `with`, which is reserved in Python.
#[doc = fsc::help_on_reading!()]
#[pyfunction]
#[pyo3(signature = (path, format=None, **keywords))]
pub fn read<'py>(
    py: Python<'py>,
    path: PathBuf,
    format: Option<&str>,
    keywords: Option<&Bound<PyDict>>,
) -> PyResult<Any<'py>> {
    let mut options = read_options(py, format)?;
    set_keywords(&mut options, ReadOptions::TABLE, keywords)?;
    match work::run(py, move |context| fsc::read(path, &options, context))? {
        Document::Grammar(grammar) => value::object(py, fsc::Value::Grammar(grammar)),
        Document::Language(language) => value::object(py, fsc::Value::Language(language)),
        Document::Weighted(weighted) => value::object(py, fsc::Value::Weighted(weighted)),
        Document::Transducer(transducer) => value::object(py, fsc::Value::Transducer(transducer)),
        Document::Corpus(words) => symbols::word_objects(py, &words, false)?.into_bound_py_any(py),
        other => Err(package::error(py, "InternalError", format!("{other:?} has no form in Python"))),
    }
}

/// Reads a list of sentences: one for each line of a file, or the sequence of tags of each tree of a treebank.
///
/// A sentence is a tuple of words, or with `chars=True` a `str` of characters. Of a treebank, the first `skip` trees
/// are left out, and at most `trees` are read.
#[pyfunction]
#[pyo3(signature = (path, format=None, *, trees=None, skip=0, chars=false))]
pub fn corpus<'py>(
    py: Python<'py>,
    path: PathBuf,
    format: Option<&str>,
    trees: Option<usize>,
    skip: usize,
    chars: bool,
) -> PyResult<Vec<Any<'py>>> {
    let options = optional(read_options(py, format)?.skip(skip), trees, |options, trees| options.trees(skip, trees));
    symbols::word_objects(py, &work::run(py, move |context| fsc::read_corpus(path, chars, &options, context))?, chars)
}
