//! Reading and writing files. `reading` and `writing` hand a [`Document`] to the module of its [`Format`].

mod automata;
pub(crate) mod corpus;
pub(crate) mod foma;
pub(crate) mod grammars;
pub(crate) mod io;
mod names;
mod option_table;
#[macro_use]
mod options;
pub(crate) mod picture;
mod reading;
mod recognisers;
pub(crate) mod report;
mod sniff;
mod source_text;
mod spelt_out;
mod usual;
mod writing;

use std::sync::Arc;

pub(crate) use automata::arpa::ngrams_of;
pub use automata::att::Tape;
pub use grammars::bnf::{Level, Notation};
pub(crate) use io::output::{check_destination, check_is_no_input, unwritable, write_text};
pub use names::Format;
pub use option_table::{OptionKind, OptionRow, OptionValue};
pub use options::{ReadOptions, WriteOptions};

pub(crate) use picture::drawing::Drawing;
pub(crate) use reading::{Wanted, read, read_corpus};
pub(crate) use writing::{check_holds_comparisons, check_holds_languages, check_holds_models, render, write};

use crate::automaton::Budget;
use crate::compare::Comparison;
use crate::error::{Result, Warning};
use crate::grammar::{Grammar, Provenance, Tree};
use crate::language::{Language, Weighted};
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

/// What every reader and writer works under.
pub(crate) struct Context<'a> {
    pub budget: &'a Budget,
    pub warn: &'a dyn Fn(Warning),
    /// Says how a file was read, where that is no cause for doubt.
    pub note: &'a dyn Fn(&str),
}

impl Context<'_> {
    fn warn(&self, message: impl Into<String>) {
        (self.warn)(Warning::new(message));
    }
}

/// How to write a file: what the user has asked for, and what is known without that.
#[derive(Clone, Copy)]
pub(crate) struct Style<'a> {
    pub options: &'a WriteOptions,
    /// That of the grammar from which the document was made.
    pub file: Option<&'a Provenance>,
    /// Whether the document approximates that grammar from below.
    pub is_subset: bool,
    pub reader: report::Reader<'a>,
}

impl<'a> Style<'a> {
    pub fn new(options: &'a WriteOptions) -> Self {
        Self { options, file: None, is_subset: false, reader: report::Reader::default() }
    }

    /// The language tag for SRGS.
    pub fn spoken(&self) -> Option<&'a str> {
        self.options.lang.as_deref().or_else(|| self.file?.spoken.as_deref())
    }

    pub fn check(&self, format: Format) -> Result<()> {
        self.options.order.map(Ngrams::check_order).transpose()?;
        self.options.check(format)
    }
}
