//! Reading and writing.

use std::path::{Path, PathBuf};

use super::{Approximation, Comparison, Context, Drawing, Grammar, Language, Tree, Weighted, Word};
use crate::error::{Error, Result};
use crate::format::{self, AttOptions, Format, Level, Selection, Style, Tape};
use crate::pattern::Syntax;

/// What a file holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Document {
    /// Also that of a treebank.
    Grammar(Grammar),
    /// An automaton without weights, or a regular expression.
    Language(Language),
    /// An automaton with weights.
    Weighted(Weighted),
    /// A sentence for each line.
    Corpus(Vec<Word>),
}

/// How to [`read`] a file. An option that does not apply to its format is an error.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct ReadOptions {
    format: Option<Format>,
    start: Option<String>,
    with: Vec<PathBuf>,
    bytes: Option<bool>,
    level: Option<Level>,
    skip: usize,
    trees: Option<usize>,
    names: Names,
    tape: Option<Tape>,
    syntax: Option<Syntax>,
}

/// How to [`Export`]. An option that does not apply to the format is an error.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct WriteOptions {
    format: Option<Format>,
    syntax: Option<Syntax>,
    lang: Option<String>,
    order: Option<usize>,
    names: Names,
}

/// How AT&T text names its symbols.
#[derive(Clone, Debug, Default)]
struct Names {
    symbols: Option<PathBuf>,
    epsilon: Option<String>,
}

impl Names {
    fn options(&self, side: Option<Tape>) -> AttOptions<'_> {
        AttOptions { symbols: self.symbols.as_deref(), epsilon: self.epsilon.as_deref(), side }
    }
}

fn format_of(path: &Path, asked: Option<Format>) -> Result<Format> {
    asked.map_or_else(|| Format::of(path, None), Ok)
}

/// The grammar, automaton or corpus in a file. Doubts about it go to [`Context::take_warnings`].
///
/// ```
/// let context = fsc::Context::new();
/// let options = fsc::ReadOptions::new().start("number");
/// let document = fsc::read("examples/grammars/json.abnf", &options, &context)?;
/// assert!(matches!(document, fsc::Document::Grammar(grammar) if !grammar.is_self_embedding()));
/// # Ok::<(), fsc::Error>(())
/// ```
pub fn read(path: impl AsRef<Path>, options: &ReadOptions, context: &Context) -> Result<Document, Error> {
    let (path, selection) = (path.as_ref(), options.selection()?);
    context.with_files(|files| match format::read(path, format_of(path, options.format)?, &selection, files)? {
        format::Document::Grammar(grammar) => Ok(Document::Grammar(Grammar(grammar))),
        format::Document::Language(language) => Language::expanded(&language, files.budget).map(Document::Language),
        format::Document::Weighted(weighted) => Ok(Document::Weighted(Weighted(weighted))),
        format::Document::Corpus(words) => Ok(Document::Corpus(Word::wrap_all(words))),
        _ => Err(Error::input(format!("`{}` holds no grammar, automaton or corpus", path.display()))),
    })
}

/// The tag sequences of a treebank, or the lines of any other file: as words, or `as_chars`.
pub fn read_corpus(
    path: impl AsRef<Path>,
    as_chars: bool,
    options: &ReadOptions,
    context: &Context,
) -> Result<Vec<Word>, Error> {
    let (selection, format) = (Selection { as_chars, ..options.selection()? }, options.format.map(Format::name));
    context.with_files(|files| format::read_corpus(path.as_ref(), format, &selection, files)).map(Word::wrap_all)
}

impl ReadOptions {
    fn selection(&self) -> Result<Selection<'_>> {
        if self.trees == Some(0) {
            return Err(Error::input("a treebank's grammar needs at least 1 tree"));
        }
        Ok(Selection {
            start: self.start.as_deref(),
            trees: self.trees,
            skip: self.skip,
            att: self.names.options(self.tape),
            is_named: self.format.is_some(),
            with: &self.with,
            bytes: self.bytes,
            level: self.level,
            as_chars: false,
            syntax: self.syntax,
        })
    }

    /// The extension tells the format, and the file all else.
    pub fn new() -> Self {
        Self::default()
    }

    /// The format, whatever the extension.
    pub fn format(self, format: Format) -> Self {
        Self { format: Some(format), ..self }
    }

    /// The start symbol of a grammar.
    pub fn start(self, name: &str) -> Self {
        Self { start: Some(name.to_owned()), ..self }
    }

    /// Adds an ABNF or ANTLR file with rules that this one lacks.
    pub fn with(mut self, path: impl Into<PathBuf>) -> Self {
        self.with.push(path.into());
        self
    }

    /// Whether the values of ABNF are octets of UTF-8, and not characters.
    pub fn bytes(self, are_octets: bool) -> Self {
        Self { bytes: Some(are_octets), ..self }
    }

    /// What the terminals of BNF or EBNF are, where its content is not to decide.
    pub fn level(self, level: Level) -> Self {
        Self { level: Some(level), ..self }
    }

    /// Only `count` trees of a treebank, after skipping some.
    pub fn trees(self, skip: usize, count: usize) -> Self {
        Self { skip, trees: Some(count), ..self }
    }

    /// All trees of a treebank but the first so many.
    pub fn skip(self, skip: usize) -> Self {
        Self { skip, ..self }
    }

    /// The OpenFst symbol table of AT&T text.
    pub fn symbols(mut self, path: impl Into<PathBuf>) -> Self {
        self.names.symbols = Some(path.into());
        self
    }

    /// The name of ε in AT&T text.
    pub fn epsilon(mut self, name: &str) -> Self {
        self.names.epsilon = Some(name.to_owned());
        self
    }

    /// The engine that a regular expression was written for.
    pub fn syntax(self, syntax: Syntax) -> Self {
        Self { syntax: Some(syntax), ..self }
    }

    /// Which labels of AT&T text to take.
    pub fn tape(self, tape: Tape) -> Self {
        Self { tape: Some(tape), ..self }
    }
}

impl WriteOptions {
    /// The extension tells the format, which has its usual style.
    pub fn new() -> Self {
        Self::default()
    }

    /// The format, whatever the extension.
    pub fn format(self, format: Format) -> Self {
        Self { format: Some(format), ..self }
    }

    /// The engine of a regular expression. Python's by default.
    pub fn syntax(self, syntax: Syntax) -> Self {
        Self { syntax: Some(syntax), ..self }
    }

    /// The language tag of SRGS, or `dtmf`. By default that of the grammar's file, or else `en-US`.
    pub fn lang(self, tag: &str) -> Self {
        Self { lang: Some(tag.to_owned()), ..self }
    }

    /// The order of an n-gram model, from 1 to 6; 3 by default.
    pub fn order(self, order: usize) -> Self {
        Self { order: Some(order), ..self }
    }

    /// The OpenFst symbol table that AT&T text must use.
    pub fn symbols(mut self, path: impl Into<PathBuf>) -> Self {
        self.names.symbols = Some(path.into());
        self
    }

    /// The name of ε in AT&T text.
    pub fn epsilon(mut self, name: &str) -> Self {
        self.names.epsilon = Some(name.to_owned());
        self
    }

    fn style<'a>(&'a self, spoken: Option<&'a str>) -> Style<'a> {
        Style {
            att: self.names.options(None),
            syntax: self.syntax,
            language: self.lang.as_deref(),
            spoken,
            order: self.order,
            ..Style::default()
        }
    }
}

/// Writing a grammar, a language, an approximation, a weighted automaton, a tree, a drawing or a comparison.
///
/// What a format cannot hold is an error, and what it holds only in part is a warning in the context.
///
/// ```
/// use fsc::{Context, Export, Format, Language, WriteOptions};
///
/// let context = Context::new();
/// let language = Language::from_words(&["a".into()], &context)?;
/// assert_eq!(language.render(&WriteOptions::new().format(Format::Att), &context)?, "0\t1\ta\ta\n1\n");
/// # Ok::<(), fsc::Error>(())
/// ```
///
/// Only this crate implements it.
pub trait Export: sealed::HasDocument {
    /// Writes the file, and those that go with it, whole or not at all.
    fn write(&self, path: &Path, options: &WriteOptions, context: &Context) -> Result<(), Error> {
        let (format, sealed::Inner { document, spoken }) = (format_of(path, options.format)?, self.inner());
        context.with_files(|files| format::write(&document, path, format, &options.style(spoken), files))
    }

    /// The text of that file. `options` must name the format.
    fn render(&self, options: &WriteOptions, context: &Context) -> Result<String, Error> {
        let format = options.format.ok_or_else(|| Error::input("without a file, the options must name the format"))?;
        let sealed::Inner { document, spoken } = self.inner();
        context.with_files(|files| format::render(&document, format, &options.style(spoken), files))
    }
}

mod sealed {
    pub struct Inner<'a> {
        pub(super) document: crate::format::Document,
        pub(super) spoken: Option<&'a str>,
    }

    pub trait HasDocument {
        fn inner(&self) -> Inner<'_>;
    }
}

macro_rules! has_document {
    ($type:ty, |$own:ident| $document:expr, $spoken:expr) => {
        impl Export for $type {}

        impl sealed::HasDocument for $type {
            fn inner(&self) -> sealed::Inner<'_> {
                let $own = self;
                sealed::Inner { document: $document, spoken: $spoken }
            }
        }
    };
}

has_document!(Grammar, |own| format::Document::Grammar(own.0.clone()), own.0.spoken());
has_document!(Language, |own| format::Document::Language(own.0.clone().into()), None);
has_document!(
    Approximation,
    |own| format::Document::Language(own.language.clone()),
    own.origin.as_ref().and_then(|origin| origin.grammar.spoken())
);
has_document!(Weighted, |own| format::Document::Weighted(own.0.clone()), None);
has_document!(Tree, |own| format::Document::Trees(vec![own.0.clone()]), None);
has_document!(Comparison, |own| format::Document::Comparisons(vec![own.0.clone()]), None);
has_document!(Drawing, |own| format::Document::Drawing(own.0.clone()), None);
