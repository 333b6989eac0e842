//! One symbol, or a pattern of symbols.

use super::{CharSet, escaped, is_visible};
use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use smol_str::SmolStr;

/// A field of a structured symbol; `None` is the wildcard.
pub(crate) type Field = Option<SmolStr>;

/// A symbol or a pattern. The order depends on the text alone, so results never depend on what was named first.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Label(Kind);

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Kind {
    /// The wildcard `.`, which every symbol matches.
    Any,
    Plain(SmolStr, Origin),
    /// A symbol with fields, such as `<a,b>`, or a pattern such as `<a,_>`.
    Structured(Arc<[Field]>),
    /// Two or more characters.
    Class(CharSet),
}

/// What a plain symbol was made as. That decides how strings are shown and exported, but never which symbols are equal.
#[derive(Clone, Copy, Debug)]
enum Origin {
    Word,
    Text,
    /// The name of a token that is one character long. Unlike a character, it stands for other text than itself.
    TokenName,
}

/// All origins compare and hash alike, so that the derived traits of `Kind` ignore them.
impl PartialEq for Origin {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Origin {}

impl PartialOrd for Origin {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Origin {
    fn cmp(&self, _: &Self) -> Ordering {
        Ordering::Equal
    }
}

impl Hash for Origin {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

impl Label {
    pub const ANY: Self = Self(Kind::Any);

    pub fn plain(text: &str) -> Self {
        Self(Kind::Plain(text.into(), Origin::Word))
    }

    /// The plain symbol of a token's name.
    pub fn token(name: &str) -> Self {
        let looks_like_character = name.chars().count() == 1;
        Self(Kind::Plain(name.into(), if looks_like_character { Origin::TokenName } else { Origin::Word }))
    }

    /// Whether this label is a token's name that could be taken for a character.
    pub fn is_token_name(&self) -> bool {
        matches!(self.0, Kind::Plain(_, Origin::TokenName))
    }

    /// The plain symbol of one character of text.
    pub fn character(c: char) -> Self {
        Self(Kind::Plain(SmolStr::new_inline(c.encode_utf8(&mut [0; 4])), Origin::Text))
    }

    /// The label that matches any one character of `set`, or `None` if the set is empty.
    pub fn class(set: CharSet) -> Option<Self> {
        if set.size() > 1 { Some(Self(Kind::Class(set))) } else { set.nth(0).map(Self::character) }
    }

    /// Whether this label was made as a character or a class of characters.
    pub fn is_text(&self) -> bool {
        matches!(self.0, Kind::Class(_) | Kind::Plain(_, Origin::Text))
    }

    /// The character of a plain symbol that is one character long, however it was made.
    pub fn as_char(&self) -> Option<char> {
        let mut chars = self.as_plain()?.chars();
        chars.next().filter(|_| chars.next().is_none())
    }

    /// The characters of a class of several.
    pub fn as_class(&self) -> Option<&CharSet> {
        if let Kind::Class(set) = &self.0 { Some(set) } else { None }
    }

    /// The characters that match this label, if it is a class or a single character.
    pub fn chars(&self) -> Option<CharSet> {
        self.as_class().cloned().or_else(|| Some(CharSet::of([self.as_char()?])))
    }

    /// The character at `index` in a class. Any other label gives itself.
    pub fn nth(&self, index: u32) -> Self {
        self.as_class().and_then(|set| set.nth(index)).map_or_else(|| self.clone(), Self::character)
    }

    /// Some symbol that matches this label.
    pub fn example(&self) -> Self {
        self.filled_with("?")
    }

    /// The characters of a plain symbol that has several.
    pub fn characters(&self) -> Option<Vec<Self>> {
        Some(self.as_plain()?.chars().map(Self::character).collect::<Vec<_>>()).filter(|chars| chars.len() > 1)
    }

    /// A structured symbol, or a pattern if some field is the wildcard.
    pub fn with_fields(fields: impl IntoIterator<Item = Field>) -> Self {
        Self(Kind::Structured(fields.into_iter().collect()))
    }

    pub fn structured<'a>(fields: impl IntoIterator<Item = &'a str>) -> Self {
        Self::with_fields(fields.into_iter().map(|field| Some(field.into())))
    }

    /// The text of a plain symbol.
    pub fn as_plain(&self) -> Option<&str> {
        if let Kind::Plain(text, _) = &self.0 { Some(text) } else { None }
    }

    /// The words of a plain symbol that has spaces among them, such as `New York`.
    pub fn words(&self) -> Option<Vec<Self>> {
        let is_space = |c: char| c == '\t' || c.is_whitespace() && !c.is_control();
        let text = self.as_plain().filter(|text| text.contains(is_space) && !text.trim().is_empty())?;
        Some(text.split_whitespace().map(Self::plain).collect())
    }

    pub fn fields(&self) -> Option<&[Field]> {
        if let Kind::Structured(fields) = &self.0 { Some(fields) } else { None }
    }

    /// The number of fields of a structured symbol or pattern.
    pub fn arity(&self) -> Option<usize> {
        if let Kind::Structured(fields) = &self.0 { Some(fields.len()) } else { None }
    }

    /// How many symbols match this label, or `None` if infinitely many do.
    pub fn size(&self) -> Option<u32> {
        (!self.is_wildcard()).then(|| self.as_class().map_or(1, CharSet::size))
    }

    /// Whether just one symbol matches.
    pub fn is_symbol(&self) -> bool {
        self.size() == Some(1)
    }

    /// Whether infinitely many symbols match.
    pub fn is_wildcard(&self) -> bool {
        match &self.0 {
            Kind::Any => true,
            Kind::Plain(..) | Kind::Class(_) => false,
            Kind::Structured(fields) => fields.iter().any(Option::is_none),
        }
    }

    /// Whether every symbol that matches `other` matches `self`.
    pub(super) fn covers(&self, other: &Self) -> bool {
        match (&self.0, &other.0) {
            (Kind::Any, _) => true,
            (Kind::Structured(fields), Kind::Structured(other_fields)) => {
                fields.len() == other_fields.len()
                    && fields.iter().zip(&**other_fields).all(|(a, b)| a.is_none() || a == b)
            }
            _ => self == other,
        }
    }

    /// The unification of two patterns: the label of the symbols that match both. It is `None` if there are no such
    /// symbols, or if one of the two covers the other.
    pub(super) fn overlap(&self, other: &Self) -> Option<Self> {
        let Kind::Structured(fields) = &self.0 else { return None };
        let Kind::Structured(other_fields) = &other.0 else { return None };
        let pairs = || fields.iter().zip(&**other_fields);
        let unify = fields.len() == other_fields.len() && pairs().all(|(a, b)| a.is_none() || b.is_none() || a == b);
        (unify && !self.covers(other) && !other.covers(self))
            .then(|| Self::with_fields(pairs().map(|(a, b)| a.clone().or_else(|| b.clone()))))
    }

    /// A rank for sorting labels from general to specific. A label has a lower rank than any other that it covers.
    pub(super) fn specificity(&self) -> usize {
        match &self.0 {
            Kind::Any => 0,
            Kind::Plain(..) | Kind::Class(_) => 1,
            Kind::Structured(fields) => 1 + fields.iter().flatten().count(),
        }
    }

    /// The symbol that has `filler` in place of each wildcard.
    pub(super) fn filled_with(&self, filler: &str) -> Self {
        match &self.0 {
            Kind::Any => Self::plain(filler),
            Kind::Plain(..) => self.clone(),
            Kind::Class(set) => set.example().map_or_else(|| self.clone(), Self::character),
            Kind::Structured(fields) => Self::structured(fields.iter().map(|f| f.as_deref().unwrap_or(filler))),
        }
    }

    /// The label as a script writes it.
    pub fn literal(&self) -> String {
        match &self.0 {
            Kind::Plain(_, Origin::Text) if !self.as_char().is_some_and(is_visible) => {
                format!("`{}`", escaped(self.as_char().unwrap_or(' '), ""))
            }
            Kind::Class(_) => format!("`{self}`"),
            Kind::Plain(text, _) => quoted(text, '\''),
            _ => self.to_string(),
        }
    }

    /// The bare text of a plain symbol, and the literal of any other label.
    pub fn text(&self) -> SmolStr {
        match &self.0 {
            Kind::Plain(text, _) => text.clone(),
            _ => self.to_string().into(),
        }
    }
}

/// Quotes a plain symbol only where a sequence of symbols would be ambiguous without quotes.
impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Kind::Any => f.write_str("."),
            Kind::Class(set) => f.write_str(&set.bracketed(|c| escaped(c, "\\[]^-`"))),
            Kind::Plain(text, origin)
                if text == "ε"
                    || matches!(origin, Origin::Text) && !text.chars().all(is_visible)
                    || text.contains(char::is_whitespace) =>
            {
                f.write_str(&self.literal())
            }
            Kind::Plain(text, _) => f.write_str(text),
            Kind::Structured(fields) => {
                let shown: Vec<String> = fields.iter().map(show_field).collect();
                write!(f, "<{}>", shown.join(","))
            }
        }
    }
}

fn show_field(field: &Field) -> String {
    let is_bare = |text: &str| !matches!(text, "" | "_") && text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    match field {
        None => "_".to_owned(),
        Some(text) if is_bare(text) => text.to_string(),
        Some(text) => quoted(text, '\''),
    }
}

/// `text` between `quote`s, with the escapes that scripts understand.
pub(crate) fn quoted(text: &str, quote: char) -> String {
    let mut out = String::from(quote);
    for c in text.chars() {
        match c {
            '\n' => out.push_str("\\n"),
            '\r' => out.push_str("\\r"),
            '\t' => out.push_str("\\t"),
            _ if c == quote || c == '\\' => out.extend(['\\', c]),
            _ => out.push(c),
        }
    }
    out.push(quote);
    out
}

/// The inverse of [`quoted`], without the quotes. A backslash before any other character stands for itself.
pub(crate) fn unescaped(text: &str) -> String {
    let mut out = String::new();
    let mut chars = text.chars().peekable();
    while let Some(c) = chars.next() {
        out.push(match chars.next_if(|&next| c == '\\' && "nrt'\"\\".contains(next)) {
            Some('n') => '\n',
            Some('r') => '\r',
            Some('t') => '\t',
            escaped => escaped.unwrap_or(c),
        });
    }
    out
}
