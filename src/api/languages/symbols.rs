//! Symbols, strings of symbols, and the labels by which arcs and terminals match symbols.

use std::fmt;
use std::ops::RangeInclusive;

use crate::error::{Error, Result};
use crate::symbol::{self, CharSet};

/// What an automaton reads in one step.
///
/// A *plain* symbol is any text, such as the word `dog` or a single character. A *structured* symbol, such as `<S,1>`,
/// is a sequence of fields.
///
/// ```
/// use fsc::Symbol;
///
/// assert_eq!(Symbol::from("New York").as_str(), Some("New York"));
///
/// let structured = Symbol::structured(["S", "1"])?;
/// assert_eq!(structured.to_string(), "<S,1>");
/// assert_eq!(structured.as_str(), None);
/// # Ok::<(), fsc::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Symbol(pub(in crate::api) symbol::Label);

/// A string: a sequence of [`Symbol`]s, such as a whole sentence. It prints as the `fsc` command shows it.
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

/// The set of symbols that an arc of an automaton, or a terminal of a grammar, matches.
///
/// ```
/// use fsc::{Context, Grammar, Label, Language};
///
/// let context = Context::new();
/// let grammar = Grammar::from_text("S -> dog", &context)?;
/// assert_eq!(grammar.terminals().next(), Some(Label::Symbol("dog".into())));
///
/// let digit = Language::from_pattern("[0-9]", &context)?.graph(&context)?;
/// assert_eq!(digit.edges[0].label, Some(Label::Chars(vec!['0'..='9'])));
/// # Ok::<(), fsc::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Label {
    /// Exactly this symbol.
    Symbol(Symbol),
    /// A class of two or more characters: any one character within these ranges.
    Chars(Vec<RangeInclusive<char>>),
    /// Any structured symbol with these fields. A field that is `None` is a wildcard, as in `<S,_>`.
    Pattern(Vec<Option<String>>),
    /// The wildcard that matches any symbol.
    Any,
}

impl Symbol {
    /// Makes the structured symbol with these fields. It is an error if there is no field, or if one is empty.
    pub fn structured<'a>(fields: impl IntoIterator<Item = &'a str>) -> Result<Self, Error> {
        let fields: Vec<&str> = fields.into_iter().collect();
        if fields.is_empty() || fields.contains(&"") {
            return Err(Error::input("a structured symbol needs at least one field, and none may be empty"));
        }
        Ok(Self(symbol::Label::structured(fields)))
    }

    /// The symbol's internal label, or `None` if its text is empty, which stands for ε.
    pub(in crate::api) fn into_label(self) -> Option<symbol::Label> {
        Some(self.0).filter(|label| label.as_plain() != Some(""))
    }

    /// The text of a plain symbol, or `None` for a structured one.
    pub fn as_str(&self) -> Option<&str> {
        self.0.as_plain()
    }

    /// The fields of a structured symbol, or `None` for a plain one.
    pub fn fields(&self) -> Option<Vec<&str>> {
        self.0.fields().map(|fields| fields.iter().flatten().map(AsRef::as_ref).collect())
    }
}

/// Makes one plain symbol of the whole text, spaces included.
impl From<&str> for Symbol {
    fn from(text: &str) -> Self {
        Self(symbol::Label::plain(text))
    }
}

/// Makes the plain symbol of one character.
///
/// The symbol equals the one that is made from a `&str`, but a language that uses it counts as
/// [text](crate::Strings::is_text).
impl From<char> for Symbol {
    fn from(c: char) -> Self {
        Self(symbol::Label::character(c))
    }
}

impl Word {
    /// The string that has one symbol for each character of `text`, spaces included.
    pub fn from_chars(text: &str) -> Self {
        Self(symbol::Word::of_chars(text))
    }

    /// The number of symbols in the string.
    pub fn len(&self) -> usize {
        self.0.0.len()
    }

    /// Whether this is the empty string, ε.
    pub fn is_empty(&self) -> bool {
        self.0.0.is_empty()
    }

    /// The string's symbols, from the first to the last.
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

/// Splits the text at white space, and makes a plain symbol of each part.
impl From<&str> for Word {
    fn from(text: &str) -> Self {
        Self(symbol::Word::from_text(text))
    }
}

/// Makes one plain symbol of each text, spaces included. An empty text stands for ε, and is skipped.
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

    /// The internal label for a terminal of a grammar, or `None` for a symbol whose text is empty, which stands for ε.
    pub(in crate::api) fn to_terminal(&self) -> Result<Option<symbol::Label>, Error> {
        match self {
            Self::Symbol(symbol) => Ok(symbol.clone().into_label()),
            Self::Chars(ranges) => {
                let ranges = ranges.iter().filter(|range| !range.is_empty());
                let set = CharSet::of_codes(ranges.map(|range| ((*range.start()).into(), (*range.end()).into())));
                symbol::Label::class(set).map(Some).ok_or_else(|| Error::input("a class of characters cannot be empty"))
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
