//! A string of symbols.

use std::fmt;

use super::Label;

/// Symbols in a row; none is a pattern.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Word(pub Vec<Label>);

impl Word {
    /// The space-separated symbols of `text`.
    pub fn from_text(text: &str) -> Self {
        text.split_whitespace().map(Label::plain).collect()
    }

    /// The characters of `text`.
    pub fn of_chars(text: &str) -> Self {
        text.chars().map(Label::character).collect()
    }

    /// The text of a string of characters.
    pub fn as_text(&self) -> Option<String> {
        self.0.iter().any(Label::is_text).then(|| self.0.iter().map(Label::as_char).collect())?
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
