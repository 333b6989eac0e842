//! One symbol, or a pattern of symbols.

use std::fmt;
use std::sync::Arc;

use smol_str::SmolStr;

/// A field of a structured symbol; `None` is the wildcard.
pub(crate) type Field = Option<SmolStr>;

/// A symbol or a pattern. The order depends on the text alone, so results never depend on what was named first.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Label(Kind);

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Kind {
    Any,
    Plain(SmolStr),
    Structured(Arc<[Field]>),
}

impl Label {
    pub const ANY: Self = Self(Kind::Any);

    pub fn plain(text: &str) -> Self {
        Self(Kind::Plain(text.into()))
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
        if let Kind::Plain(text) = &self.0 { Some(text) } else { None }
    }

    /// The words of a plain symbol that has spaces among them, such as `New York`.
    pub fn words(&self) -> Option<Vec<Self>> {
        let text = self.as_plain().filter(|text| text.contains([' ', '\t']) && !text.trim_ascii().is_empty())?;
        Some(text.split_ascii_whitespace().map(Self::plain).collect())
    }

    /// The number of fields of a structured symbol or pattern.
    pub fn arity(&self) -> Option<usize> {
        if let Kind::Structured(fields) = &self.0 { Some(fields.len()) } else { None }
    }

    /// How many symbols match, unless they are infinitely many.
    pub fn size(&self) -> Option<u32> {
        (!self.is_wildcard()).then_some(1)
    }

    /// Whether just one symbol matches.
    pub fn is_symbol(&self) -> bool {
        self.size() == Some(1)
    }

    /// Whether infinitely many symbols match.
    pub fn is_wildcard(&self) -> bool {
        match &self.0 {
            Kind::Any => true,
            Kind::Plain(_) => false,
            Kind::Structured(fields) => fields.iter().any(Option::is_none),
        }
    }

    /// Whether every symbol that matches `other` matches `self`.
    pub(super) fn covers(&self, other: &Self) -> bool {
        match (&self.0, &other.0) {
            (Kind::Any, _) => true,
            (Kind::Structured(mine), Kind::Structured(theirs)) => {
                mine.len() == theirs.len() && mine.iter().zip(&**theirs).all(|(a, b)| a.is_none() || a == b)
            }
            _ => self == other,
        }
    }

    /// The label of the symbols that match both, if it is neither of the two and there are any.
    pub(super) fn overlap(&self, other: &Self) -> Option<Self> {
        let (Kind::Structured(mine), Kind::Structured(theirs)) = (&self.0, &other.0) else { return None };
        let pairs = || mine.iter().zip(&**theirs);
        let unify = mine.len() == theirs.len() && pairs().all(|(a, b)| a.is_none() || b.is_none() || a == b);
        (unify && !self.covers(other) && !other.covers(self))
            .then(|| Self::with_fields(pairs().map(|(a, b)| a.clone().or_else(|| b.clone()))))
    }

    /// Grows strictly from a label to any other that it covers.
    pub(super) fn specificity(&self) -> usize {
        match &self.0 {
            Kind::Any => 0,
            Kind::Plain(_) => 1,
            Kind::Structured(fields) => 1 + fields.iter().flatten().count(),
        }
    }

    /// The symbol that has `filler` in place of each wildcard.
    pub(super) fn filled_with(&self, filler: &str) -> Self {
        match &self.0 {
            Kind::Any => Self::plain(filler),
            Kind::Plain(_) => self.clone(),
            Kind::Structured(fields) => Self::structured(fields.iter().map(|f| f.as_deref().unwrap_or(filler))),
        }
    }

    /// The label as a script writes it.
    pub fn literal(&self) -> String {
        match &self.0 {
            Kind::Plain(text) => quoted(text, '\''),
            _ => self.to_string(),
        }
    }

    /// The bare text of a plain symbol, and the literal of any other label.
    pub fn text(&self) -> SmolStr {
        match &self.0 {
            Kind::Plain(text) => text.clone(),
            _ => self.to_string().into(),
        }
    }
}

/// Quotes a plain symbol only where a row of symbols would be ambiguous without.
impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Kind::Any => f.write_str("."),
            Kind::Plain(text) if text == "ε" || text.contains(char::is_whitespace) => f.write_str(&self.literal()),
            Kind::Plain(text) => f.write_str(text),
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
    let (mut out, mut chars) = (String::new(), text.chars().peekable());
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
