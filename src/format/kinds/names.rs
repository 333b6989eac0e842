//! The formats, and the extensions that name them.

use std::path::Path;
use std::str::FromStr;

use crate::error::{Error, Result};

/// A file format. It can be parsed from its extension, such as `"att"`.
///
/// ```
/// use fsc::Format;
///
/// assert_eq!("g4".parse::<Format>()?, Format::Antlr);
/// assert!("docx".parse::<Format>().is_err());
/// # Ok::<(), fsc::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// The IETF's ABNF. A file with the header of SRGS is read as [`Self::Srgs`], and that is also what is written.
    Abnf,
    /// ANTLR 4, as a grammar of tokens.
    Antlr,
    /// AT&T text, for OpenFst and HFST.
    Att,
    /// AT&T text for foma, in which a space within a symbol is not escaped.
    AttFoma,
    /// Rules such as `S -> a S b | ε`, with or without weights.
    Cfg,
    /// Plain text: a sentence on each line, or the table of a comparison.
    Corpus,
    /// A comparison as comma-separated values.
    Csv,
    /// A drawing in Graphviz's DOT language.
    Dot,
    /// BNF, and the EBNF of the W3C, of ISO and of Wirth. All are read, and the W3C's is written.
    Ebnf,
    /// Pocketsphinx's finite-state grammars.
    Fsg,
    /// llama.cpp's grammars.
    Gbnf,
    /// A speech grammar in the XML form of the W3C's SRGS.
    Grxml,
    /// A comparison as a web page.
    Html,
    /// The Java Speech Grammar Format.
    Jsgf,
    /// A comparison as JSON.
    Json,
    /// [`Self::Cfg`], written with only such names as NLTK reads.
    Nltk,
    /// A picture as PDF, which needs Graphviz.
    Pdf,
    /// A picture as PNG, which needs Graphviz.
    Png,
    /// A regular expression over characters.
    Regex,
    /// A network of automata, with a file for each part, as OpenFst's `fstreplace` takes it.
    Replace,
    /// A speech grammar in the ABNF form of the W3C's SRGS.
    Srgs,
    /// A picture as SVG, which needs no other program.
    Svg,
    /// Trees in the Penn Treebank's brackets.
    Treebank,
    /// A grammar for Yacc or Bison.
    Yacc,
    /// An n-gram model in the ARPA format, made from a grammar or a weighted automaton.
    Arpa,
    /// A script of foma or xfst.
    Foma,
}

/// The extensions, which are also the values of `format=`. The first one of a format is its name in messages.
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
    /// The format with the extension `name`, in upper or lower case.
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

    /// The format that was `asked` for, or else the one that the extension of `path` names.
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

    /// Whether reading a file of this format gives a grammar.
    pub(crate) fn holds_grammars(self) -> bool {
        use Format::{Abnf, Antlr, Cfg, Ebnf, Gbnf, Grxml, Jsgf, Nltk, Srgs, Treebank, Yacc};
        matches!(self, Abnf | Antlr | Cfg | Ebnf | Gbnf | Grxml | Jsgf | Nltk | Srgs | Treebank | Yacc)
    }

    /// Whether a language model can be written in this format.
    pub(crate) fn holds_models(self) -> bool {
        use Format::{Arpa, Att, AttFoma, Dot, Fsg, Jsgf, Pdf, Png, Replace, Svg};
        self.is_srgs() || matches!(self, Arpa | Att | AttFoma | Dot | Fsg | Jsgf | Pdf | Png | Replace | Svg)
    }

    /// Every format, once for each of its extensions.
    pub(crate) fn all() -> impl Iterator<Item = Self> {
        NAMES.iter().map(|&(_, format)| format)
    }

    /// Whether this format is written as SRGS. That includes `.abnf`, although it may be read as the IETF's notation.
    pub(crate) fn is_srgs(self) -> bool {
        matches!(self, Self::Grxml | Self::Srgs | Self::Abnf)
    }

    /// Whether this format is written only for values other than automata and grammars: lists of strings, comparisons
    /// and trees.
    pub(crate) fn is_for_other_values(self) -> bool {
        matches!(self, Self::Corpus | Self::Csv | Self::Json | Self::Html | Self::Treebank)
    }

    /// Whether this format has only single symbols, so that classes of characters must be spelt out for it.
    pub(in crate::format) fn lacks_classes(self) -> bool {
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
