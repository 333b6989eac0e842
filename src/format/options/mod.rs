//! The options of reading and writing. Each is declared here and nowhere else.
//!
//! A row gives a field, a method of the Rust API, a parameter of the built-in, a flag of each subcommand whose formats
//! it applies to, a keyword in Python, and the help for all of them. Scripts may pass options by position, so a new row
//! goes last. The help must be one attribute, so a help that is too long for one `///` line is written as `#[doc]`.

pub(super) mod table;

use std::path::PathBuf;

use crate::format::{Format, Level, Notation, Tape};
use crate::pattern::Syntax;
use table::{Formats, options};

const GRAMMARS: Formats = Formats { name: "grammars", has: Format::holds_grammars };
const TREEBANKS: Formats = Formats { name: "treebanks", has: |format| format == Format::Treebank };
const ATT: Formats = Formats { name: "AT&T text", has: |format| matches!(format, Format::Att | Format::AttFoma) };
const ABNF: Formats = Formats { name: "ABNF", has: |format| format == Format::Abnf };
const ABNF_AND_ANTLR: Formats =
    Formats { name: "ABNF and ANTLR", has: |format| matches!(format, Format::Abnf | Format::Antlr) };
const BNF: Formats = Formats { name: "BNF and EBNF", has: |format| format == Format::Ebnf };
const BNF_AND_ANTLR: Formats =
    Formats { name: "BNF, EBNF and ANTLR", has: |format| matches!(format, Format::Ebnf | Format::Antlr) };
const PATTERNS: Formats = Formats { name: "`.regex`", has: |format| format == Format::Regex };
const SRGS: Formats = Formats { name: "SRGS", has: Format::is_srgs };
const SPEECH: Formats = Formats { name: "the formats of language models", has: Format::holds_models };
const ARPA: Formats = Formats { name: "`.arpa`", has: |format| format == Format::Arpa };

options! {
    /// The options of [`read`](crate::read). It is an error to set one that does not apply to the file's format.
    ///
    /// ```
    /// use fsc::{Context, Document, Format, ReadOptions};
    ///
    /// let file = tempfile::NamedTempFile::new()?;
    /// std::fs::write(file.path(), "S -> a T\nT -> b\n")?;
    ///
    /// let options = ReadOptions::new().format(Format::Cfg).start("T");
    /// let document = fsc::read(file.path(), &options, &Context::new())?;
    /// assert!(matches!(document, Document::Grammar(grammar) if grammar.start() == "T"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ReadOptions, help_on_reading {
        /// The start symbol of a grammar.
        start: Text("NAME") in GRAMMARS, by start;
        /// The number of trees to read from a treebank; by default all of them.
        trees: Count in TREEBANKS;
        /// The number of trees to skip at the beginning of a treebank.
        skip: Offset in TREEBANKS, by skip;
        /// For AT&T text, the OpenFst symbol table that has the names and numbers of its labels.
        symbols: Path in ATT, by symbols;
        /// For AT&T text, the label that stands for ε, the empty string.
        epsilon: Text("NAME") in ATT, by epsilon;
        #[doc = " For AT&T text, \"input\" or \"output\" reads only that side of a transducer; \"acceptor\" says that \
            the fourth column has weights, and \"both\" that it has outputs."]
        side: Choice(Tape) in ATT, by tape;
        /// Another ABNF or ANTLR file, with rules that the grammar uses but does not define; there may be several.
        with: Paths in ABNF_AND_ANTLR, by with;
        /// Whether the numeric values in ABNF, such as %xC3, are bytes of UTF-8 and not characters.
        bytes: Truth in ABNF, by bytes;
        #[doc = " Whether the strings of a BNF, EBNF or ANTLR grammar consist of \"characters\" or \"tokens\"; for \
            ANTLR, \"characters\" means source text, which goes through its lexer."]
        of: Choice(Level) in BNF_AND_ANTLR, by level;
        /// The engine whose syntax a regular expression is written in.
        syntax: Choice(Syntax) in PATTERNS, by syntax;
        /// The notation of BNF or EBNF: "bnf", "extended-bnf", "w3c", "iso" or "wirth"; by default it is detected.
        notation: Choice(Notation) in BNF, by notation;
    }
}

options! {
    /// The options of [`Export`](crate::Export). It is an error to set one that does not apply to the format.
    ///
    /// ```
    /// use fsc::{Context, Export, Format, Grammar, WriteOptions};
    ///
    /// let context = Context::new();
    /// let grammar = Grammar::from_text("S -> hallo", &context)?;
    /// let xml = grammar.render(&WriteOptions::new().format(Format::Grxml).lang("de-DE"), &context)?;
    /// assert!(xml.contains(r#"xml:lang="de-DE""#));
    /// # Ok::<(), fsc::Error>(())
    /// ```
    WriteOptions, help_on_writing {
        /// For AT&T text, an existing OpenFst symbol table to use; a symbol that it lacks is an error.
        symbols: Path in ATT, by symbols;
        /// For AT&T text, the label to write for ε, the empty string.
        epsilon: Text("NAME") in ATT, by epsilon;
        /// The engine in whose syntax a regular expression is written; Python's by default.
        syntax: Choice(Syntax) in PATTERNS, by syntax;
        /// The language tag of SRGS, or "dtmf"; by default that of the grammar's file, or else en-US.
        lang: Text("TAG") in SRGS, by lang;
        /// The order of an n-gram model, from 1 to 6; 3 by default.
        order: Count in ARPA, by order;
        /// A speech recogniser's pronunciation dictionary; a warning lists the written words that it lacks.
        dictionary: Path in SPEECH, by dictionary;
    }
}

impl ReadOptions {
    /// Reads only `count` trees of a treebank, after skipping the first `skip`.
    pub fn trees(self, skip: usize, count: usize) -> Self {
        Self { skip, trees: Some(count), ..self }
    }
}
