//! The formats, and the extensions that name them.

use std::path::Path;

use crate::error::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Abnf,
    Att,
    AttFoma,
    Cfg,
    Corpus,
    Csv,
    Dot,
    Fsg,
    Gbnf,
    Grxml,
    Html,
    Jsgf,
    Json,
    Nltk,
    Pdf,
    Png,
    Regex,
    Replace,
    Srgs,
    Svg,
    Treebank,
    Yacc,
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
    ("gbnf", Format::Gbnf),
    ("regex", Format::Regex),
    ("grxml", Format::Grxml),
    ("srgs", Format::Srgs),
];

impl Format {
    pub fn named(name: &str) -> Result<Self> {
        let names = || NAMES.iter().map(|entry| entry.0);
        NAMES.iter().find(|entry| entry.0.eq_ignore_ascii_case(name)).map(|entry| entry.1).ok_or_else(|| {
            let known = names().collect::<Vec<_>>().join(", ");
            Error::input(format!("`{name}` is not a known format"))
                .suggest(name, names())
                .hint(format!("the formats are {known}"))
        })
    }

    /// The format that was `asked` for, or else the one of the extension.
    pub fn of(path: &Path, asked: Option<&str>) -> Result<Self> {
        match (asked, path.extension().map(|extension| extension.to_string_lossy())) {
            (Some(name), _) => Self::named(name),
            (None, Some(extension)) => Self::named(&extension).map_err(|error| {
                error.hint(format!("the extension of `{}` picks its format; `format=` overrides it", path.display()))
            }),
            (None, None) => Err(Error::input(format!("`{}` has no extension to tell its format", path.display()))
                .hint("name the format, as in `format=\"att\"`")),
        }
    }

    /// Whether its symbols are characters.
    pub fn is_of_characters(self) -> bool {
        matches!(self, Self::Abnf | Self::Gbnf | Self::Regex)
    }

    /// When it is written; `.abnf` can be read as the IETF's notation too.
    pub fn is_srgs(self) -> bool {
        matches!(self, Self::Grxml | Self::Srgs | Self::Abnf)
    }

    /// Whether it has nothing but single symbols.
    pub(super) fn lacks_classes(self) -> bool {
        self.is_srgs()
            || matches!(
                self,
                Self::Att | Self::AttFoma | Self::Cfg | Self::Nltk | Self::Fsg | Self::Jsgf | Self::Replace
            )
    }

    pub fn name(self) -> &'static str {
        NAMES.iter().find(|entry| entry.1 == self).map_or("", |entry| entry.0)
    }
}
