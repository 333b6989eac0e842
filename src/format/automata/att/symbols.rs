//! How labels are spelt in AT&T text. Whatever is written reads back as the same label.

use crate::error::{Error, Result};
use crate::symbol::Label;

pub const EPSILON: &str = "@0@";
/// The wildcard that writes the symbol which it reads. It is also the wildcard of an acceptor.
const IDENTITY: &str = "@_IDENTITY_SYMBOL_@";
/// The wildcard on one side of an arc that does not copy its symbol.
pub const UNKNOWN: &str = "@_UNKNOWN_SYMBOL_@";
/// Characters and their escapes. All three are read, but a colon is written as it is.
const ESCAPES: [(&str, &str); 3] = [(" ", "@_SPACE_@"), ("\t", "@_TAB_@"), (":", "@_COLON_@")];

/// The label that `text` spells, or `None` for ε.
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

/// The spelling of `label`. It is an error if that would not read back as the same label.
pub fn spell(label: &Label) -> Result<String> {
    let text = match label.arity() {
        _ if *label == Label::ANY => return Ok(IDENTITY.to_owned()),
        _ if label.is_wildcard() => {
            return Err(Error::input(format!("AT&T text cannot hold the wildcard field of `{label}`"))
                .hint("remove such symbols, or intersect the language with the symbols that you mean"));
        }
        // A structured symbol with fewer than two fields gets a comma, to set it apart from plain ones such as `<s>`.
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

/// Whether `text` is a flag diacritic of foma or HFST, such as `@U.case.nom@`.
pub fn is_flag(text: &str) -> bool {
    matches!(text.as_bytes(), [b'@', b'P' | b'N' | b'R' | b'D' | b'C' | b'U' | b'E', b'.', _, .., b'@'])
}

/// The structured symbol that [`spell`] writes as exactly `text`, if there is one.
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

    // Only the canonical spelling counts, so that any other text in angle brackets stays a plain symbol.
    let short = inside.strip_suffix(',');
    if short.is_none() {
        fields.push(field);
    }
    let label = Label::structured(fields.iter().map(String::as_str).filter(|_| inside != ","));
    (label.to_string() == format!("<{}>", short.unwrap_or(inside)) && (fields.len() < 2) == short.is_some())
        .then_some(label)
}
