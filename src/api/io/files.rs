//! Reading grammars, automata and corpora from files, and the trait `Export` that writes any value.

use std::path::Path;

use crate::api::{
    Approximation, Comparison, Context, Drawing, Grammar, Language, LanguageModel, Transducer, Tree, Value, Weighted,
    Word,
};
use crate::error::{Error, Result};
use crate::format::{self, Format, ReadOptions, Style, Wanted, WriteOptions};

/// The contents of a file, as [`read`] returns them.
///
/// ```
/// use fsc::{Context, Document, ReadOptions};
///
/// let folder = tempfile::tempdir()?;
/// let path = folder.path().join("lines.txt");
/// std::fs::write(&path, "go home\nstop\n")?;
///
/// let document = fsc::read(&path, &ReadOptions::new(), &Context::new())?;
/// assert!(matches!(document, Document::Corpus(lines) if lines.len() == 2));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Document {
    /// A grammar. A treebank is read as the grammar of its trees.
    Grammar(Grammar),
    /// An automaton without weights, or a regular expression.
    Language(Language),
    /// An automaton with weights.
    Weighted(Weighted),
    /// A corpus: one string for each line.
    Corpus(Vec<Word>),
    /// A transducer: an automaton with an input and an output side.
    Transducer(Transducer),
}

/// Reads the grammar, automaton or corpus in a file.
///
/// The file's extension picks the format, unless `options` name one. Warnings about the contents go to
/// [`Context::take_warnings`].
///
/// ```
/// let context = fsc::Context::new();
/// let options = fsc::ReadOptions::new().start("number");
/// let document = fsc::read("examples/grammars/json.abnf", &options, &context)?;
/// assert!(matches!(document, fsc::Document::Grammar(grammar) if !grammar.is_self_embedding()));
/// # Ok::<(), fsc::Error>(())
/// ```
pub fn read(path: impl AsRef<Path>, options: &ReadOptions, context: &Context) -> Result<Document, Error> {
    let path = path.as_ref();
    context.with_files(|files| {
        let (document, _) = format::read(path, options, Wanted::Anything, files)?;
        match document {
            format::Document::Grammar(grammar) => Ok(Document::Grammar(Grammar(grammar))),
            format::Document::Language(language) => Language::expanded(&language, files.budget).map(Document::Language),
            format::Document::Weighted(weighted) => Ok(Document::Weighted(Weighted(weighted))),
            format::Document::Transducer(transducer) => Ok(Document::Transducer(Transducer(transducer))),
            format::Document::Corpus(words) => Ok(Document::Corpus(Word::wrap_all(words))),
            _ => Err(Error::input(format!("`{}` holds no grammar, automaton or corpus", path.display()))),
        }
    })
}

/// The grammar or automaton that a subcommand works on.
pub(crate) struct Input {
    pub value: Value,
    /// Whether the strings consist of characters. The format decides this, since a value without symbols cannot tell.
    pub is_of_characters: bool,
}

/// Reads the grammar or automaton that a subcommand works on. A regular expression is not determinised.
pub(crate) fn open(path: &Path, options: &ReadOptions, context: &Context) -> Result<Input> {
    context.with_files(|files| {
        let (document, format) = format::read(path, options, Wanted::GrammarOrAutomaton, files)?;
        let is_of_characters = document.is_of_characters(format);
        Ok(Input { value: Value::unexpanded(&document.into(), files.budget)?, is_of_characters })
    })
}

/// Reads a list of strings: one for each line of a file, or the sequence of tags of each tree of a treebank.
///
/// The symbols of a line are its words, or its characters if `as_chars` is set. If `path` is a folder, each file in it
/// is one string of characters, which an ANTLR grammar takes as source text.
pub fn read_corpus(
    path: impl AsRef<Path>,
    as_chars: bool,
    options: &ReadOptions,
    context: &Context,
) -> Result<Vec<Word>, Error> {
    context.with_files(|files| format::read_corpus(path.as_ref(), as_chars, options, files)).map(Word::wrap_all)
}

/// Writes a value to a file, or renders it as text, in any [`Format`] that can hold it.
///
/// The value may be a grammar, a language, an approximation, a weighted automaton, a transducer, a language model, a
/// tree, a drawing, a comparison, or a [`Value`] that is one of these or a list.
///
/// It is an error if the format cannot hold the value. If it holds only a part, the context gets a warning.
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
/// The trait is sealed: only this crate can implement it.
pub trait Export: sealed::HasDocument {
    /// Writes the value to the file `path`, whose extension picks the format unless `options` name one.
    ///
    /// The file, and any that go with it such as a symbol table, are written completely or not at all.
    fn write(&self, path: &Path, options: &WriteOptions, context: &Context) -> Result<(), Error> {
        let format = Format::of(path, options.format)?;
        context.with_files(|files| {
            let sealed::Inner { document, file, origin } =
                self.inner(sealed::Wanted { format, budget: files.budget })?;
            format::write(
                &document,
                path,
                format,
                &Style { file: file.as_deref(), origin: origin.as_deref(), ..Style::new(options) },
                files,
            )
        })
    }

    /// Returns the text that [`Self::write`] would put into a file. `options` must name the format.
    fn render(&self, options: &WriteOptions, context: &Context) -> Result<String, Error> {
        let format = options.format.ok_or_else(|| Error::input("without a file, the options must name the format"))?;
        context.with_files(|files| {
            let sealed::Inner { document, file, origin } =
                self.inner(sealed::Wanted { format, budget: files.budget })?;
            format::render(
                &document,
                format,
                &Style { file: file.as_deref(), origin: origin.as_deref(), ..Style::new(options) },
                files,
            )
        })
    }
}

/// Seals `Export`, and keeps the crate's internal types out of its public signatures.
pub(in crate::api) mod sealed {
    use crate::automaton::Budget;
    use crate::error::Result;
    use crate::format::{Document, Format};

    /// A value in the form that the writers take, with what is known of the grammar and the file that it came from.
    pub struct Inner {
        pub(in crate::api) document: Document,
        pub(in crate::api) file: Option<std::sync::Arc<crate::grammar::Provenance>>,
        pub(in crate::api) origin: Option<std::sync::Arc<crate::approx::Origin>>,
    }

    /// The format that a value is wanted in, and the budget for converting it.
    pub struct Wanted<'a> {
        pub(in crate::api) format: Format,
        pub(in crate::api) budget: &'a Budget,
    }

    pub trait HasDocument {
        fn inner(&self, wanted: Wanted) -> Result<Inner>;
    }
}

impl Export for Value {}

impl sealed::HasDocument for Value {
    fn inner(&self, sealed::Wanted { format, budget }: sealed::Wanted) -> Result<sealed::Inner> {
        // This subset only stands in for its grammar, which GBNF can hold; see `Grammar::recommended`.
        if let Self::Approximation(Approximation { is_grammar_in_gbnf: true, origin: Some(origin), .. }) = self
            && format == Format::Gbnf
        {
            return Self::Grammar(Grammar(origin.grammar.clone())).inner(sealed::Wanted { format, budget });
        }
        let value = self.to_script(budget)?;
        Ok(sealed::Inner {
            document: value.to_document(format, budget)?,
            file: value.provenance().cloned(),
            origin: value.origin(),
        })
    }
}

impl Export for LanguageModel {}

impl sealed::HasDocument for LanguageModel {
    fn inner(&self, _: sealed::Wanted) -> Result<sealed::Inner> {
        Ok(sealed::Inner { document: self.document(), file: self.grammar.0.provenance().cloned(), origin: None })
    }
}

/// Implements `Export` for each type, by writing it as the variant of [`Value`] that has the type's name.
macro_rules! exported_as_values {
    ($($type:ident),*) => {$(
        impl Export for $type {}

        impl sealed::HasDocument for $type {
            fn inner(&self, wanted: sealed::Wanted) -> Result<sealed::Inner> {
                Value::$type(self.clone()).inner(wanted)
            }
        }
    )*};
}

exported_as_values!(Grammar, Language, Approximation, Weighted, Transducer, Tree, Comparison, Drawing);
