//! Reading and writing.

use std::path::Path;

use crate::api::{
    Approximation, Comparison, Context, Drawing, Grammar, Language, LanguageModel, Transducer, Tree, Value, Weighted,
    Word,
};
use crate::error::{Error, Result};
use crate::format::{self, Format, ReadOptions, Style, Wanted, WriteOptions};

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
    /// An automaton with two sides.
    Transducer(Transducer),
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

/// What a command works on.
pub(crate) struct Input {
    pub value: Value,
    /// Whether its format is one of characters. Its symbols cannot tell where it has none.
    pub is_of_characters: bool,
}

/// As [`read`], for one who wants no corpus. A pattern is not determinised.
pub(crate) fn open(path: &Path, options: &ReadOptions, context: &Context) -> Result<Input> {
    context.with_files(|files| {
        let (document, format) = format::read(path, options, Wanted::GrammarOrAutomaton, files)?;
        let is_of_characters = document.is_of_characters(format);
        Ok(Input { value: Value::unexpanded(&document.into(), files.budget)?, is_of_characters })
    })
}

/// The tag sequences of a treebank, or the lines of any other file: as words, or `as_chars`.
///
/// Of a folder, each file is one string of characters. For an ANTLR grammar, those are source text.
pub fn read_corpus(
    path: impl AsRef<Path>,
    as_chars: bool,
    options: &ReadOptions,
    context: &Context,
) -> Result<Vec<Word>, Error> {
    context.with_files(|files| format::read_corpus(path.as_ref(), as_chars, options, files)).map(Word::wrap_all)
}

/// Writing a grammar, a language, an approximation, a weighted automaton, a transducer, a model, a tree, a drawing,
/// a comparison, or any [`Value`] that is one of these or a list.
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

    /// The text of that file. `options` must name the format.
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

pub(in crate::api) mod sealed {
    use crate::automaton::Budget;
    use crate::error::Result;
    use crate::format::{Document, Format};

    pub struct Inner {
        pub(in crate::api) document: Document,
        pub(in crate::api) file: Option<std::sync::Arc<crate::grammar::Provenance>>,
        pub(in crate::api) origin: Option<std::sync::Arc<crate::approx::Origin>>,
    }

    /// Keeps the crate's own type out of the public trait.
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

/// Each is written as the variant of [`Value`] that has its name.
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
