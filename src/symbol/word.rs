//! A string of symbols.

use std::borrow::Cow;
use std::fmt;

use unicode_normalization::UnicodeNormalization;

use super::Label;

/// A sequence of symbols. None of its labels is a pattern.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Word(pub Vec<Label>);

/// The words of a line of a corpus, or of a filter's input. A lone `ε` is the empty sentence.
#[inline]
pub(crate) fn words_of_line(line: &str) -> impl Iterator<Item = &str> + Clone {
    let line = line.trim();
    Words(if line == "ε" { "" } else { line })
}

/// `word` in Unicode's normal form NFC, in which the words of a line are compared with symbols.
pub(crate) fn composed(word: &str) -> Cow<'_, str> {
    if word.is_ascii() { Cow::Borrowed(word) } else { Cow::Owned(word.nfc().collect()) }
}

/// An iterator over the words of a text that does not begin with white space. It gives what `split_whitespace` does,
/// but is faster because it decodes only what is not ASCII.
#[derive(Clone)]
struct Words<'a>(&'a str);

impl<'a> Iterator for Words<'a> {
    type Item = &'a str;

    #[inline]
    fn next(&mut self) -> Option<&'a str> {
        let rest = self.0;
        if rest.is_empty() {
            return None;
        }

        // Scan bytes while they are printable ASCII. If that stops at anything but a space or the end, the word may go
        // on, so search again by characters.
        let mut length = rest.bytes().position(|byte| !byte.is_ascii_graphic()).unwrap_or(rest.len());
        if rest.as_bytes().get(length).is_some_and(|&byte| byte != b' ') {
            length = rest.find(char::is_whitespace).unwrap_or(rest.len());
        }
        self.0 = rest[length..].trim_start();
        Some(&rest[..length])
    }
}

impl Word {
    /// The space-separated symbols of `text`.
    pub fn from_text(text: &str) -> Self {
        text.split_whitespace().map(Label::plain).collect()
    }

    /// The characters of `text`.
    pub fn of_chars(text: &str) -> Self {
        text.chars().map(Label::character).collect()
    }

    /// The string as text, if every symbol is one character and at least one of them was made as a character.
    pub fn as_text(&self) -> Option<String> {
        self.0.iter().any(Label::is_text).then(|| self.0.iter().map(Label::as_char).collect())?
    }

    /// The string as a line of a corpus, without quotes. Symbols are separated by spaces, unless `as_chars` is set.
    pub fn as_line(&self, as_chars: bool) -> String {
        self.0.iter().map(Label::text).collect::<Vec<_>>().join(if as_chars { "" } else { " " })
    }

    /// The word as a script writes it.
    pub fn literal(&self) -> String {
        if self.0.is_empty() {
            "ε".to_owned()
        } else {
            self.0.iter().map(Label::literal).collect::<Vec<_>>().join(" ")
        }
    }
}

impl FromIterator<Label> for Word {
    fn from_iter<I: IntoIterator<Item = Label>>(symbols: I) -> Self {
        Self(symbols.into_iter().collect())
    }
}

impl fmt::Display for Word {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(text) = self.as_text() {
            // A space at either end, and a lone ε, would be misread.
            let is_lost = |at: usize, c: char| text == "ε" || c == ' ' && (at == 0 || at + 1 == text.len());
            let show = |(at, c): (usize, char)| {
                if is_lost(at, c) { c.escape_unicode().to_string() } else { super::escaped(c, "\\") }
            };
            return f.write_str(&text.char_indices().map(show).collect::<String>());
        }
        let Some((first, rest)) = self.0.split_first() else { return f.write_str("ε") };
        write!(f, "{first}")?;
        for symbol in rest {
            write!(f, " {symbol}")?;
        }
        Ok(())
    }
}

/// A message quotes a string of up to this many symbols whole. These three lengths are chosen for readability.
pub(crate) const QUOTED_WHOLE: usize = 100;
/// How many symbols are quoted from the beginning of a longer string.
const QUOTED_FIRST: usize = 10;
/// How many symbols are quoted from the end of a longer string.
const QUOTED_LAST: usize = 30;

/// A string as a message quotes it, with `…` in place of the middle of a long one.
pub(crate) fn excerpt(symbols: &[Label]) -> String {
    if symbols.len() <= QUOTED_WHOLE {
        return Word(symbols.to_vec()).to_string();
    }
    let first = &symbols[..QUOTED_FIRST];
    let last = &symbols[symbols.len() - QUOTED_LAST..];
    format!("{} … {}", Word(first.to_vec()), Word(last.to_vec()))
}
