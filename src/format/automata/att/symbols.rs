//! How labels are spelt in AT&T text. Whatever is written reads back as the same label.

use crate::error::{Error, Result};
use crate::symbol::Label;

pub const EPSILON: &str = "@0@";
const IDENTITY: &str = "@_IDENTITY_SYMBOL_@";
/// A wildcard that is not copied.
pub const UNKNOWN: &str = "@_UNKNOWN_SYMBOL_@";
const ESCAPES: [(&str, &str); 3] = [(" ", "@_SPACE_@"), ("\t", "@_TAB_@"), (":", "@_COLON_@")];

/// `None` for ε.
pub fn parse(text: &str) -> Result<Option<Label>> {
    Ok(match text {
        EPSILON | "<eps>" | "<epsilon>" | "@_EPSILON_SYMBOL_@" => None,
        IDENTITY | UNKNOWN => Some(Label::ANY),
        _ if is_flag(text) => {
            return Err(Error::input(format!("`{text}` is a flag diacritic; eliminate the flags first")));
        }
        _ => {
            let text = ESCAPES.iter().fold(text.to_owned(), |text, (plain, escaped)| text.replace(escaped, plain));
            Some(structured(&text).unwrap_or_else(|| Label::plain(&text)))
        }
    })
}

pub fn spell(label: &Label) -> Result<String> {
    let text = match label.arity() {
        _ if *label == Label::ANY => return Ok(IDENTITY.to_owned()),
        _ if label.is_wildcard() => {
            return Err(Error::input(format!("AT&T text cannot hold the wildcard field of `{label}`"))
                .hint("remove such symbols, or intersect the language with the symbols that you mean"));
        }
        // The comma sets it apart from plain symbols such as `<s>`.
        Some(0 | 1) => {
            format!("{},>", label.to_string().strip_suffix('>').unwrap_or_default())
        }
        _ => label.text().to_string(),
    };
    let text = ESCAPES[..2].iter().fold(text, |text, (plain, escaped)| text.replace(plain, escaped));
    if text.contains(['\n', '\r']) || parse(&text).ok().flatten().as_ref() != Some(label) {
        return Err(Error::input(format!(
            "AT&T text cannot hold the symbol {}: it would be read as something else",
            label.literal()
        )));
    }
    Ok(text)
}

pub fn is_flag(text: &str) -> bool {
    matches!(text.as_bytes(), [b'@', b'P' | b'N' | b'R' | b'D' | b'C' | b'U' | b'E', b'.', _, .., b'@'])
}

/// The structured symbol that is spelt exactly so.
fn structured(text: &str) -> Option<Label> {
    let inside = text.strip_prefix('<')?.strip_suffix('>')?;
    let mut fields = Vec::new();
    let mut field = String::new();
    let mut in_quotes = false;
    let mut chars = inside.chars();
    while let Some(c) = chars.next() {
        match c {
            '\'' => in_quotes = !in_quotes,
            '\\' => field.push(chars.next()?),
            ',' if !in_quotes => fields.push(std::mem::take(&mut field)),
            _ => field.push(c),
        }
    }
    let short = inside.strip_suffix(',');
    if short.is_none() {
        fields.push(field);
    }
    let label = Label::structured(fields.iter().map(String::as_str).filter(|_| inside != ","));
    (label.to_string() == format!("<{}>", short.unwrap_or(inside)) && (fields.len() < 2) == short.is_some())
        .then_some(label)
}
