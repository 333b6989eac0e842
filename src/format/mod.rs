//! Reading and writing files. `reading` and `writing` hand a [`Document`] to the module of its [`Format`].

mod automata;
pub(crate) mod corpus;
pub(crate) mod grammars;
pub(crate) mod io;
mod names;
pub(crate) mod picture;
mod reading;
pub(crate) mod report;
mod sniff;
mod spelt_out;
mod usual;
mod writing;

use std::path::PathBuf;
use std::sync::Arc;

pub(crate) use automata::arpa::ngrams_of;
pub(crate) use automata::att::AttOptions;
pub use automata::att::Tape;
pub use grammars::bnf::Level;
pub(crate) use io::output::{check_destination, check_is_no_input, unwritable, write_text};
pub use names::Format;
pub(crate) use picture::drawing::Drawing;
pub(crate) use reading::{read, read_corpus};
pub(crate) use writing::{check_holds_comparisons, check_holds_languages, check_holds_models, render, write};

use crate::automaton::Budget;
use crate::compare::Comparison;
use crate::error::{Error, Result, Warning};
use crate::grammar::{Grammar, Tree};
use crate::language::{Language, Weighted};
use crate::model::Ngrams;
use crate::pattern::Syntax;
use crate::symbol::Word;

/// What a file can hold.
pub(crate) enum Document {
    Language(Language),
    Weighted(Weighted),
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

/// Which part of a file to read, and how.
#[derive(Default)]
pub(crate) struct Selection<'a> {
    /// The start symbol of a grammar.
    pub start: Option<&'a str>,
    /// So many trees of a treebank, after skipping some.
    pub trees: Option<usize>,
    pub skip: usize,
    pub att: AttOptions<'a>,
    /// Whether the user named the format.
    pub is_named: bool,
    /// Files with the rules that an ABNF or ANTLR file lacks.
    pub with: &'a [PathBuf],
    /// What the terminals of BNF or EBNF are, if the user has said.
    pub level: Option<Level>,
    /// Whether the values of ABNF are octets of UTF-8, if the user has said.
    pub bytes: Option<bool>,
    /// Whether the lines of a corpus are strings of characters.
    pub as_chars: bool,
    /// The engine that a pattern was written for, if the user has said.
    pub syntax: Option<Syntax>,
}

impl Selection<'_> {
    fn check(&self, format: Format) -> Result<()> {
        if format != Format::Treebank && (self.trees.is_some() || self.skip > 0) {
            return Err(Error::input("`trees=` and `skip=` apply to treebanks only"));
        }
        if self.start.is_some()
            && !matches!(
                format,
                Format::Abnf
                    | Format::Antlr
                    | Format::Ebnf
                    | Format::Gbnf
                    | Format::Grxml
                    | Format::Srgs
                    | Format::Cfg
                    | Format::Nltk
                    | Format::Jsgf
                    | Format::Yacc
                    | Format::Treebank
            )
        {
            return Err(Error::input("`start=` applies to grammars only"));
        }
        if !self.with.is_empty() && !matches!(format, Format::Abnf | Format::Antlr) {
            return Err(Error::input("`with=` applies to ABNF and ANTLR only"));
        }
        if self.level.is_some() && format != Format::Ebnf {
            return Err(Error::input("`of=` applies to BNF and EBNF only"));
        }
        if self.syntax.is_some() && format != Format::Regex {
            return Err(Error::input("`syntax=` applies to `.regex` only"));
        }
        if self.bytes.is_some() && format != Format::Abnf {
            return Err(Error::input("`bytes=` applies to ABNF only"));
        }
        self.att.check(format)
    }
}

/// How to write a file, where its format leaves a choice.
#[derive(Default)]
pub(crate) struct Style<'a> {
    pub att: AttOptions<'a>,
    pub syntax: Option<Syntax>,
    /// The language tag of an SRGS grammar, as it was asked for, and as its source has it.
    pub language: Option<&'a str>,
    pub spoken: Option<&'a str>,
    /// That of an n-gram model.
    pub order: Option<usize>,
    pub reader: report::Reader<'a>,
}

impl Style<'_> {
    pub fn check(&self, format: Format) -> Result<()> {
        if self.syntax.is_some() && format != Format::Regex {
            return Err(Error::input("`syntax=` applies to `.regex` only"));
        }
        if self.order.is_some() && format != Format::Arpa {
            return Err(Error::input("`order=` (--order) applies to `.arpa` only"));
        }
        self.order.map(Ngrams::check_order).transpose()?;
        if self.language.is_some() && !format.is_srgs() {
            return Err(Error::input("`lang=` applies to SRGS only"));
        }
        self.att.check(format)
    }
}
