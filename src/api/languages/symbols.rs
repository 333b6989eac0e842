//! Symbols, strings of them, and the sets of them that arcs and rules carry.

use std::fmt;
use std::ops::RangeInclusive;

use crate::error::{Error, Result};
use crate::symbol::{self, CharSet};

/// One symbol: a plain one such as `dog` or a character, or a structured one such as `<S,1>`.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Symbol(pub(in crate::api) symbol::Label);

/// A string of symbols. It prints as `fsc` shows it.
///
/// ```
/// use fsc::Word;
///
/// assert_eq!(Word::from("go  home"), ["go", "home"].into_iter().collect());
/// assert_eq!(Word::from_chars("a b").len(), 3);
/// assert_eq!(Word::default().to_string(), "ε");
/// ```
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Word(pub(in crate::api) symbol::Word);

/// The symbols that an arc or a terminal matches.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Label {
    /// Just this one.
    Symbol(Symbol),
    /// Any one of two or more characters.
    Chars(Vec<RangeInclusive<char>>),
    /// The structured symbols with these fields, of which `None` matches any.
    Pattern(Vec<Option<String>>),
    /// Any symbol.
    Any,
}

impl Symbol {
    /// The structured symbol of these fields. There must be one at least, and none may be empty.
    pub fn structured<'a>(fields: impl IntoIterator<Item = &'a str>) -> Result<Self, Error> {
        let fields: Vec<&str> = fields.into_iter().collect();
        if fields.is_empty() || fields.contains(&"") {
            return Err(Error::input("a structured symbol needs at least one field, and none may be empty"));
        }
        Ok(Self(symbol::Label::structured(fields)))
    }

    /// `None` for the empty text, which is ε.
    pub(in crate::api) fn into_label(self) -> Option<symbol::Label> {
        Some(self.0).filter(|label| label.as_plain() != Some(""))
    }

    /// The text of a plain symbol.
    pub fn as_str(&self) -> Option<&str> {
        self.0.as_plain()
    }

    /// The fields of a structured symbol.
    pub fn fields(&self) -> Option<Vec<&str>> {
        self.0.fields().map(|fields| fields.iter().flatten().map(AsRef::as_ref).collect())
    }
}

/// The plain symbol of that text, spaces and all.
impl From<&str> for Symbol {
    fn from(text: &str) -> Self {
        Self(symbol::Label::plain(text))
    }
}

/// The same plain symbol, but what is made of it counts as [text](crate::Strings::is_text).
impl From<char> for Symbol {
    fn from(c: char) -> Self {
        Self(symbol::Label::character(c))
    }
}

impl Word {
    /// Each character of `text` as a symbol, spaces and all.
    pub fn from_chars(text: &str) -> Self {
        Self(symbol::Word::of_chars(text))
    }

    /// The number of its symbols.
    pub fn len(&self) -> usize {
        self.0.0.len()
    }

    /// Whether it is ε.
    pub fn is_empty(&self) -> bool {
        self.0.0.is_empty()
    }

    /// From the first to the last.
    pub fn symbols(&self) -> impl ExactSizeIterator<Item = Symbol> {
        self.0.0.iter().cloned().map(Symbol)
    }

    pub(in crate::api) fn unwrap_all(words: &[Self]) -> Vec<symbol::Word> {
        words.iter().map(|word| word.0.clone()).collect()
    }

    pub(in crate::api) fn wrap_all(words: Vec<symbol::Word>) -> Vec<Self> {
        words.into_iter().map(Self).collect()
    }
}

/// The plain symbols that white space separates.
impl From<&str> for Word {
    fn from(text: &str) -> Self {
        Self(symbol::Word::from_text(text))
    }
}

/// Each text is one plain symbol, spaces and all. An empty one is ε.
impl<S: AsRef<str>> FromIterator<S> for Word {
    fn from_iter<I: IntoIterator<Item = S>>(texts: I) -> Self {
        let texts = texts.into_iter().filter(|text| !text.as_ref().is_empty());
        Self(texts.map(|text| symbol::Label::plain(text.as_ref())).collect())
    }
}

impl FromIterator<Symbol> for Word {
    fn from_iter<I: IntoIterator<Item = Symbol>>(symbols: I) -> Self {
        Self(symbols.into_iter().filter_map(Symbol::into_label).collect())
    }
}

impl Label {
    pub(in crate::api) fn of(label: &symbol::Label) -> Self {
        if label.is_symbol() {
            Self::Symbol(Symbol(label.clone()))
        } else if let Some(set) = label.as_class() {
            Self::Chars(set.ranges().map(|(first, last)| first..=last).collect())
        } else if let Some(fields) = label.fields() {
            Self::Pattern(fields.iter().map(|field| field.as_deref().map(String::from)).collect())
        } else {
            Self::Any
        }
    }

    /// `None` for the empty text, which is ε.
    pub(in crate::api) fn to_terminal(&self) -> Result<Option<symbol::Label>, Error> {
        match self {
            Self::Symbol(symbol) => Ok(symbol.clone().into_label()),
            Self::Chars(ranges) => {
                let ranges = ranges.iter().filter(|range| !range.is_empty());
                let set = CharSet::of_codes(ranges.map(|range| ((*range.start()).into(), (*range.end()).into())));
                symbol::Label::class(set).map(Some).ok_or_else(|| Error::input("a class has no characters"))
            }
            Self::Pattern(_) => Err(Error::input("a terminal cannot have a wildcard field")),
            Self::Any => Ok(Some(symbol::Label::ANY)),
        }
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl fmt::Debug for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Symbol({})", self.0.literal())
    }
}

impl fmt::Display for Word {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl fmt::Debug for Word {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Word({})", self.0.literal())
    }
}
