//! The formats, and the extensions that name them.

use std::path::Path;
use std::str::FromStr;

use crate::error::{Error, Result};

/// A kind of file. It parses from its extension, such as `"att"`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// The IETF's ABNF when it is read, unless it has the header of SRGS; SRGS's ABNF when it is written.
    Abnf,
    /// ANTLR 4, as a grammar of tokens.
    Antlr,
    /// AT&T text, for OpenFst and HFST.
    Att,
    /// AT&T text as foma takes it.
    AttFoma,
    /// Rules such as `S -> a S b | ε`, with or without weights.
    Cfg,
    /// Plain text: a sentence on each line, or the table of a comparison.
    Corpus,
    /// A comparison, with a line for each row.
    Csv,
    /// Graphviz's language.
    Dot,
    /// BNF and the EBNF of the W3C, of ISO and of Wirth when it is read; the W3C's when it is written.
    Ebnf,
    /// Pocketsphinx's finite-state grammars.
    Fsg,
    /// llama.cpp's grammars.
    Gbnf,
    /// SRGS's XML.
    Grxml,
    /// A comparison as a page.
    Html,
    /// The Java Speech Grammar Format.
    Jsgf,
    /// A comparison.
    Json,
    /// `Cfg` as NLTK reads it.
    Nltk,
    /// A picture, which needs Graphviz.
    Pdf,
    /// A picture, which needs Graphviz.
    Png,
    /// A regular expression over characters.
    Regex,
    /// A network as the parts for OpenFst's `fstreplace`.
    Replace,
    /// SRGS's ABNF.
    Srgs,
    /// A picture.
    Svg,
    /// Trees in the Penn Treebank's brackets.
    Treebank,
    /// Yacc and Bison.
    Yacc,
    /// An n-gram model of a grammar or a weighted automaton.
    Arpa,
    /// A script of foma or xfst.
    Foma,
}

/// Extensions, which are also the values of `format=`.
const NAMES: &[(&str, Format)] = &[
    ("att", Format::Att),
    ("att-foma", Format::AttFoma),
    ("cfg", Format::Cfg),
    ("nltk", Format::Nltk),
    ("pcfg", Format::Cfg),
    ("txt", Format::Corpus),
    ("csv", Format::Csv),
    ("dot", Format::Dot),
    ("gv", Format::Dot),
    ("fsg", Format::Fsg),
    ("html", Format::Html),
    ("gram", Format::Jsgf),
    ("jsgf", Format::Jsgf),
    ("json", Format::Json),
    ("replace", Format::Replace),
    ("svg", Format::Svg),
    ("png", Format::Png),
    ("pdf", Format::Pdf),
    ("ptb", Format::Treebank),
    ("mrg", Format::Treebank),
    ("psd", Format::Treebank),
    ("y", Format::Yacc),
    ("yy", Format::Yacc),
    ("yacc", Format::Yacc),
    ("abnf", Format::Abnf),
    ("ebnf", Format::Ebnf),
    ("bnf", Format::Ebnf),
    ("g4", Format::Antlr),
    ("gbnf", Format::Gbnf),
    ("regex", Format::Regex),
    ("grxml", Format::Grxml),
    ("srgs", Format::Srgs),
    ("arpa", Format::Arpa),
    ("foma", Format::Foma),
    ("xfst", Format::Foma),
];

impl Format {
    pub(crate) fn named(name: &str) -> Result<Self> {
        if name.eq_ignore_ascii_case("fcfg") {
            return Err(Error::input("`.fcfg` is for grammars with features, and those are not read"));
        }
        if name.eq_ignore_ascii_case("lexc") {
            return Err(Error::input("lexc is not read").hint("let foma read it and `write att`, and read that file"));
        }
        let names = || NAMES.iter().map(|entry| entry.0);
        NAMES.iter().find(|entry| entry.0.eq_ignore_ascii_case(name)).map(|entry| entry.1).ok_or_else(|| {
            let known = names().collect::<Vec<_>>().join(", ");
            Error::input(format!("`{name}` is not a known format"))
                .suggest(name, names())
                .hint(format!("the formats are {known}"))
        })
    }

    /// The format that was `asked` for, or else the one of the extension.
    pub(crate) fn of(path: &Path, asked: Option<Self>) -> Result<Self> {
        match (asked, path.extension().map(|extension| extension.to_string_lossy())) {
            (Some(format), _) => Ok(format),
            (None, Some(extension)) => Self::named(&extension).map_err(|error| {
                error.hint(format!("the extension of `{}` picks its format; `format=` overrides it", path.display()))
            }),
            (None, None) => Err(Error::input(format!("`{}` has no extension to tell its format", path.display()))
                .hint("name the format, as in `format=\"att\"`")),
        }
    }

    /// When it is read.
    pub(crate) fn holds_grammars(self) -> bool {
        use Format::{Abnf, Antlr, Cfg, Ebnf, Gbnf, Grxml, Jsgf, Nltk, Srgs, Treebank, Yacc};
        matches!(self, Abnf | Antlr | Cfg | Ebnf | Gbnf | Grxml | Jsgf | Nltk | Srgs | Treebank | Yacc)
    }

    /// When it is written.
    pub(crate) fn holds_models(self) -> bool {
        use Format::{Arpa, Att, AttFoma, Dot, Fsg, Jsgf, Pdf, Png, Replace, Svg};
        self.is_srgs() || matches!(self, Arpa | Att | AttFoma | Dot | Fsg | Jsgf | Pdf | Png | Replace | Svg)
    }

    pub(crate) fn all() -> impl Iterator<Item = Self> {
        NAMES.iter().map(|&(_, format)| format)
    }

    /// When it is written; `.abnf` can be read as the IETF's notation too.
    pub(crate) fn is_srgs(self) -> bool {
        matches!(self, Self::Grxml | Self::Srgs | Self::Abnf)
    }

    /// Whether it is for something else than automata and grammars, which an expression can give too.
    pub(crate) fn is_for_other_values(self) -> bool {
        matches!(self, Self::Corpus | Self::Csv | Self::Json | Self::Html | Self::Treebank)
    }

    /// Whether it has nothing but single symbols.
    pub(super) fn lacks_classes(self) -> bool {
        self.is_srgs()
            || matches!(
                self,
                Self::Att | Self::AttFoma | Self::Cfg | Self::Nltk | Self::Fsg | Self::Jsgf | Self::Replace
            )
    }

    pub(crate) fn name(self) -> &'static str {
        NAMES.iter().find(|entry| entry.1 == self).map_or("", |entry| entry.0)
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::named(name)
    }
}
