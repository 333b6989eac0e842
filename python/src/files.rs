//! Reading files, and the options for writing them.

use std::path::PathBuf;

use fsc::{Document, Level, ReadOptions, Tape, WriteOptions};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use crate::arguments::{self, choice, optional};
use crate::package::{self, Any};
use crate::{symbols, value, work};

/// The keywords of `write`.
pub struct Style<'a> {
    pub format: Option<&'a str>,
    pub symbols: Option<PathBuf>,
    pub epsilon: Option<&'a str>,
    pub syntax: Option<&'a str>,
    pub lang: Option<&'a str>,
    pub order: Option<usize>,
}

impl Style<'_> {
    pub fn options(self, py: Python) -> PyResult<WriteOptions> {
        let format = self.format.map(|name| arguments::format(py, name)).transpose()?;
        let syntax = self.syntax.map(|name| arguments::syntax(py, name)).transpose()?;
        let options = optional(WriteOptions::new(), format, WriteOptions::format);
        let options = optional(options, syntax, WriteOptions::syntax);
        let options = optional(options, self.symbols, WriteOptions::symbols);
        let options = optional(options, self.epsilon, WriteOptions::epsilon);
        let options = optional(options, self.lang, WriteOptions::lang);
        Ok(optional(options, self.order, WriteOptions::order))
    }
}

fn common_options(py: Python, format: Option<&str>, trees: Option<usize>, skip: usize) -> PyResult<ReadOptions> {
    let format = format.map(|name| arguments::format(py, name)).transpose()?;
    let options = optional(ReadOptions::new().skip(skip), format, ReadOptions::format);
    Ok(optional(options, trees, |options, trees| options.trees(skip, trees)))
}

/// The grammar, automaton or corpus in a file. Its extension picks the format, and `format` overrides that.
///
/// `start` names a grammar's start symbol. `trees` and `skip` choose a part of a treebank. For AT&T text, `symbols` is a
/// symbol table, `epsilon` the name of ε, and `side` "input", "output" or "acceptor". For ABNF and ANTLR, `with_` has
/// the files that define what this one leaves out. `bytes` says that the values of ABNF are octets of UTF-8. For BNF and
/// EBNF, `of` is "characters" or "tokens". For a pattern, `syntax` names its engine.
#[pyfunction]
#[pyo3(signature = (
    path, format=None, *, start=None, trees=None, skip=0, symbols=None, epsilon=None, side=None, with_=None, bytes=None,
    of=None, syntax=None
))]
#[expect(clippy::too_many_arguments, reason = "they are Python's keywords")]
pub fn read<'py>(
    py: Python<'py>,
    path: PathBuf,
    format: Option<&str>,
    start: Option<&str>,
    trees: Option<usize>,
    skip: usize,
    symbols: Option<PathBuf>,
    epsilon: Option<&str>,
    side: Option<&str>,
    with_: Option<Any>,
    bytes: Option<bool>,
    of: Option<&str>,
    syntax: Option<&str>,
) -> PyResult<Any<'py>> {
    let tapes = [("input", Tape::Input), ("output", Tape::Output), ("acceptor", Tape::Acceptor)];
    let tape = side.map(|name| choice(py, "side", name, &tapes)).transpose()?;
    let levels = [("characters", Level::Characters), ("tokens", Level::Tokens)];
    let level = of.map(|name| choice(py, "of", name, &levels)).transpose()?;
    let syntax = syntax.map(|name| arguments::syntax(py, name)).transpose()?;
    let others = with_.map(|given| given.extract::<PathBuf>().map(|one| vec![one]).or_else(|_| given.extract()));

    let options = optional(common_options(py, format, trees, skip)?, start, ReadOptions::start);
    let options = optional(options, symbols, ReadOptions::symbols);
    let options = optional(options, epsilon, ReadOptions::epsilon);
    let options = optional(options, tape, ReadOptions::tape);
    let options = optional(options, bytes, ReadOptions::bytes);
    let options = optional(options, level, ReadOptions::level);
    let options = optional(options, syntax, ReadOptions::syntax);
    let options = others.transpose()?.into_iter().flatten().fold(options, ReadOptions::with);
    match work::run(py, move |context| fsc::read(path, &options, context))? {
        Document::Grammar(own) => value::object(py, fsc::Value::Grammar(own)),
        Document::Language(own) => value::object(py, fsc::Value::Language(own)),
        Document::Weighted(own) => value::object(py, fsc::Value::Weighted(own)),
        Document::Corpus(words) => symbols::word_objects(py, &words, false)?.into_bound_py_any(py),
        other => Err(package::error(py, "InternalError", format!("{other:?} has no form in Python"))),
    }
}

/// The tag sequences of a treebank, or the lines of any other file: as words, or with `chars` as text.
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
    let options = common_options(py, format, trees, skip)?;
    symbols::word_objects(py, &work::run(py, move |context| fsc::read_corpus(path, chars, &options, context))?, chars)
}
