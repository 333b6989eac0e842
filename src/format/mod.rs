//! Reading and writing files.
//!
//! `reading` hands a file to the reader of its [`Format`], and gets a [`Document`]. `writing` hands a document to the
//! writer of a format. The readers and writers are in `grammars`, `automata`, `foma`, `picture` and `report`, and all
//! bytes pass through `io`.

mod automata;
pub(crate) mod foma;
pub(crate) mod grammars;
pub(crate) mod io;
mod kinds;
#[macro_use]
mod options;
pub(crate) mod picture;
mod reading;
pub(crate) mod report;
mod writing;

use std::sync::Arc;

pub(crate) use automata::arpa::ngrams_of;
pub use automata::att::Tape;
pub use grammars::bnf::{Level, Notation};
pub(crate) use io::output::{check_destination, check_is_no_input, unwritable, write_text};
pub use kinds::Format;
pub use options::table::{OptionKind, OptionRow, OptionValue};
pub use options::{ReadOptions, WriteOptions};

pub(crate) use picture::drawing::Drawing;
pub(crate) use reading::corpus::read_lexicon;
pub(crate) use reading::rows::read_rows;
pub(crate) use reading::{Wanted, read, read_corpus};
pub(crate) use writing::{check_holds_comparisons, check_holds_languages, check_holds_models, render, write};

use crate::approx::{Origin, Side};
use crate::automaton::Budget;
use crate::compare::Comparison;
use crate::error::{Result, Warning};
use crate::grammar::{Grammar, Provenance, Tree};
use crate::language::{Language, Weighted};
use crate::lexer::{Lexer, Segmentation};
use crate::model::Ngrams;
use crate::symbol::Word;
use crate::transducer::Transducer;

/// What a file can hold.
pub(crate) enum Document {
    Language(Language),
    Weighted(Weighted),
    Transducer(Transducer),
    Grammar(Grammar),
    Ngrams(Arc<Ngrams>),
    Corpus(Vec<Word>),
    Drawing(Arc<Drawing>),
    Trees(Vec<Arc<Tree>>),
    /// One comparison, or a series of them on growing grammars.
    Comparisons(Vec<Arc<Comparison>>),
}

/// The budget that a reader or writer works under, and its channels for messages to the user.
pub(crate) struct Context<'a> {
    pub budget: &'a Budget,
    pub warn: &'a dyn Fn(Warning),
    /// Tells the user how a file was read or written, where that is no cause for a warning.
    pub note: &'a dyn Fn(&str),
}

impl Context<'_> {
    fn warn(&self, message: impl Into<String>) {
        (self.warn)(Warning::new(message));
    }
}

/// How to write a file: the user's options, and what is known about the document's origin.
#[derive(Clone, Copy)]
pub(crate) struct Style<'a> {
    pub options: &'a WriteOptions,
    /// What is known about the file of the grammar from which the document was made.
    pub file: Option<&'a Provenance>,
    /// How the document was made from that grammar, if it is an approximation.
    pub origin: Option<&'a Origin>,
    pub reader: report::Reader<'a>,
}

impl<'a> Style<'a> {
    pub fn new(options: &'a WriteOptions) -> Self {
        Self { options, file: None, origin: None, reader: report::Reader::default() }
    }

    /// The language tag for SRGS, such as `en-US`: the one in the options, or else the one of the grammar's file.
    pub fn spoken(&self) -> Option<&'a str> {
        self.options.lang.as_deref().or_else(|| self.file?.spoken.as_deref())
    }

    /// Fails if an option is out of range, or does not apply to `format`.
    /// The lexer through which the document's tokens become text, if its grammar is one of source text.
    pub fn lexer(&self) -> Option<&'a Arc<Lexer>> {
        if let Segmentation::Lexer(lexer) = &self.file?.segmentation { Some(lexer) } else { None }
    }

    /// Whether the document was made as a subset of a grammar's language. A writer must then add no strings.
    pub fn is_subset(&self) -> bool {
        self.origin.is_some_and(|origin| origin.side == Side::Subset)
    }

    pub fn check(&self, format: Format) -> Result<()> {
        self.options.order.map(Ngrams::check_order).transpose()?;
        self.options.check(format)
    }
}
