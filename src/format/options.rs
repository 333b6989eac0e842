//! The options of reading and writing. Each is declared here and nowhere else.
//!
//! A row gives a field, a method of the Rust API, a parameter of the built-in, a flag of each subcommand whose formats
//! it applies to, a keyword in Python, and the help for all of them. Scripts may pass options by position, so a new row
//! goes last.

use std::path::PathBuf;

use super::option_table::{Formats, options};
use super::{Format, Level, Notation, Tape};
use crate::pattern::Syntax;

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
    /// How to [`read`](crate::read) a file. An option that does not apply to its format is an error.
    ReadOptions, help_on_reading {
        /// The start symbol of a grammar.
        start: Text("NAME") in GRAMMARS, by start;
        /// Use only so many trees of a treebank.
        trees: Count in TREEBANKS;
        /// Skip so many trees of a treebank first.
        skip: Offset in TREEBANKS, by skip;
        /// For AT&T text, an OpenFst symbol table.
        symbols: Path in ATT, by symbols;
        /// For AT&T text, the name of ε.
        epsilon: Text("NAME") in ATT, by epsilon;
        /// For AT&T text, the "input" or "output" side of a transducer; "acceptor" says that the fourth column has weights, and "both" that it has outputs.
        side: Choice(Tape) in ATT, by tape;
        /// An ABNF or ANTLR file with rules that the grammar lacks; there may be several.
        with: Paths in ABNF_AND_ANTLR, by with;
        /// Whether the values of ABNF are octets of UTF-8, and not characters.
        bytes: Truth in ABNF, by bytes;
        /// "characters" or "tokens": what the terminals of BNF or EBNF are, or whether ANTLR's strings are source text.
        of: Choice(Level) in BNF_AND_ANTLR, by level;
        /// The engine that a regular expression was written for.
        syntax: Choice(Syntax) in PATTERNS, by syntax;
        /// Whether BNF or EBNF is "bnf", "extended-bnf", "w3c", "iso" or "wirth"; by default its content tells.
        notation: Choice(Notation) in BNF, by notation;
    }
}

options! {
    /// How to [`Export`](crate::Export). An option that does not apply to the format is an error.
    WriteOptions, help_on_writing {
        /// For AT&T text, the OpenFst symbol table that it must use.
        symbols: Path in ATT, by symbols;
        /// For AT&T text, the name of ε.
        epsilon: Text("NAME") in ATT, by epsilon;
        /// The engine of a regular expression; Python's by default.
        syntax: Choice(Syntax) in PATTERNS, by syntax;
        /// The language tag of SRGS, or "dtmf"; by default that of the grammar's file, or else en-US.
        lang: Text("TAG") in SRGS, by lang;
        /// The order of an n-gram model, from 1 to 6; 3 by default.
        order: Count in ARPA, by order;
        /// A recogniser's dictionary, with a word and its sounds on each line; a warning lists the words that it lacks.
        dictionary: Path in SPEECH, by dictionary;
    }
}

impl ReadOptions {
    /// Only `count` trees of a treebank, after skipping some.
    pub fn trees(self, skip: usize, count: usize) -> Self {
        Self { skip, trees: Some(count), ..self }
    }
}
