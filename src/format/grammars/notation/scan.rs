//! Cutting a text into lexemes.

use crate::automaton::{Budget, cost};
use crate::error::{Error, Result, Source};

/// The tokens of one notation.
pub(in crate::format) trait TokenKind: PartialEq {
    /// A bracket, an operator or other punctuation, which its text tells apart.
    const SIGN: Self;

    /// The sign that it stands for, if it is another way to write one.
    fn alias(&self) -> Option<&'static str> {
        None
    }
}

#[derive(Clone, Copy, Debug)]
pub(in crate::format) struct Lexeme<'a, T> {
    pub token: T,
    pub text: &'a str,
    pub begins_line: bool,
    /// Whether no white space parts it from the one before.
    pub is_attached: bool,
}

impl<'a, T: TokenKind> Lexeme<'a, T> {
    pub fn sign(&self) -> Option<&'a str> {
        if self.token == T::SIGN { Some(self.text) } else { self.token.alias() }
    }

    pub fn is(&self, sign: &str) -> bool {
        self.sign() == Some(sign)
    }

    pub fn is_any(&self, signs: &[&str]) -> bool {
        self.sign().is_some_and(|own| signs.contains(&own))
    }
}

/// What stands at some place, and its length in bytes.
pub(in crate::format) enum Found<T> {
    Token(T, usize),
    /// A comment or its like.
    Skipped(usize),
    /// Nothing from here on belongs to the grammar.
    End,
}

/// The place at which a lexeme begins.
pub(in crate::format) struct Here<'a, 'b, T> {
    pub source: &'b Source,
    pub rest: &'a str,
    /// That of `rest`, which is no white space.
    pub first: char,
    /// Whether only white space and comments stand before it on its line.
    pub begins_line: bool,
    pub before: &'b [Lexeme<'a, T>],
}

/// `text` is a slice of `source`. `look` says what stands at each place that is no white space.
pub(in crate::format) fn scan<'a, T>(
    source: &Source,
    text: &'a str,
    budget: &Budget,
    mut look: impl FnMut(&Here<'a, '_, T>) -> Result<Found<T>>,
) -> Result<Vec<Lexeme<'a, T>>> {
    let mut lexemes = Vec::new();
    let mut rest = text;
    let mut begins_line = true;
    loop {
        let (gap, trimmed) = rest.split_at(rest.len() - rest.trim_start().len());
        begins_line |= gap.contains('\n');
        let Some(first) = trimmed.chars().next() else { return Ok(lexemes) };
        let length = match look(&Here { source, rest: trimmed, first, begins_line, before: &lexemes })? {
            Found::End => return Ok(lexemes),
            Found::Skipped(length) => length,
            Found::Token(token, length) => {
                lexemes.push(Lexeme { token, text: &trimmed[..length], begins_line, is_attached: gap.is_empty() });
                begins_line = false;
                length
            }
        };
        budget.spend(cost::LOOKUP + length)?;
        rest = &trimmed[length..];
    }
}

impl<'a, T: TokenKind> Here<'a, '_, T> {
    /// The first character alone.
    pub fn sign(&self) -> Found<T> {
        Found::Token(T::SIGN, self.first.len_utf8())
    }

    /// An error that points at the first character.
    pub fn error(&self, message: impl Into<String>) -> Error {
        self.source.error(&self.rest[..self.first.len_utf8()], message)
    }

    /// The length of what the first character opens, which is an error if it was not found.
    pub fn closed(&self, length: Option<usize>) -> Result<usize> {
        length.ok_or_else(|| self.error(format!("this `{}` is never closed", self.first)))
    }

    /// The length up to and with `close`, which is looked for from the byte `from` on.
    pub fn up_to(&self, from: usize, close: &str) -> Option<usize> {
        self.rest[from..].find(close).map(|at| from + at + close.len())
    }

    /// The same, but only on this line.
    pub fn up_to_on_line(&self, from: usize, close: char) -> Option<usize> {
        let at = from + self.rest[from..].find([close, '\n'])?;
        self.rest[at..].starts_with(close).then(|| at + close.len_utf8())
    }

    /// The length up to and with the first `close` after the first character that no backslash hides.
    pub fn up_to_unescaped(&self, close: char) -> Option<usize> {
        let mut chars = self.rest.char_indices().skip(1);
        while let Some((at, c)) = chars.next() {
            if c == close {
                return Some(at + c.len_utf8());
            } else if c == '\\' {
                chars.next();
            }
        }
        None
    }

    /// The length up to the first character, from the byte `from` on, that does not belong.
    pub fn run(&self, from: usize, belongs: impl Fn(char) -> bool) -> usize {
        self.rest[from..].find(|c| !belongs(c)).map_or(self.rest.len(), |at| from + at)
    }

    pub fn rest_of_line(&self) -> Found<T> {
        Found::Skipped(self.run(0, |c| c != '\n'))
    }

    pub fn is_at_c_comment(&self) -> bool {
        self.rest.starts_with("//") || self.rest.starts_with("/*")
    }

    pub fn c_comment(&self) -> Result<Found<T>> {
        let unclosed = || self.source.error(&self.rest[..2], "this comment is never closed");
        c_comment_length(self.rest).map(Found::Skipped).ok_or_else(unclosed)
    }
}

/// For a `text` that begins with `//` or `/*`. `None` if the comment is never closed.
pub(in crate::format) fn c_comment_length(text: &str) -> Option<usize> {
    if text.starts_with("//") { Some(text.find('\n').unwrap_or(text.len())) } else { Some(text[2..].find("*/")? + 4) }
}

/// What stands between the first and the last character of a lexeme.
pub(in crate::format) fn inside(text: &str) -> &str {
    let mut chars = text.chars();
    chars.next();
    chars.next_back();
    chars.as_str()
}
