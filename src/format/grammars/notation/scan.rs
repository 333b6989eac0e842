//! The scanner that the notations share. It cuts a text into lexemes, and asks the notation what each one is.

use crate::automaton::{Budget, cost};
use crate::error::{Error, Result, Source};

/// The tokens of one notation.
pub(in crate::format) trait TokenKind: PartialEq {
    /// The token of all brackets, operators and other punctuation. Such *signs* are told apart by their text.
    const SIGN: Self;

    /// The sign that this token stands for, if it is another spelling of one, as ISO's `(/` is of `[`.
    fn alias(&self) -> Option<&'static str> {
        None
    }
}

/// A token with its text, which is a slice of the source.
#[derive(Clone, Copy, Debug)]
pub(in crate::format) struct Lexeme<'a, T> {
    pub token: T,
    pub text: &'a str,
    /// Whether this is the first lexeme on its line.
    pub begins_line: bool,
    /// Whether no white space stands directly before this lexeme.
    pub is_attached: bool,
}

impl<'a, T: TokenKind> Lexeme<'a, T> {
    /// The sign that this lexeme is, or is an alias of.
    pub fn sign(&self) -> Option<&'a str> {
        if self.token == T::SIGN { Some(self.text) } else { self.token.alias() }
    }

    pub fn is(&self, sign: &str) -> bool {
        self.sign() == Some(sign)
    }

    pub fn is_any(&self, signs: &[&str]) -> bool {
        self.sign().is_some_and(|sign| signs.contains(&sign))
    }
}

/// What a notation finds at a position of the text, with its length in bytes.
pub(in crate::format) enum Found<T> {
    Token(T, usize),
    /// Text that makes no lexeme, such as a comment.
    Skipped(usize),
    /// Nothing from here on belongs to the grammar.
    End,
}

/// The position at which the next lexeme or comment begins, with methods that measure what stands there. All lengths
/// are in bytes, and count from this position.
pub(in crate::format) struct Here<'a, 'b, T> {
    pub source: &'b Source,
    /// The text from this position on.
    pub rest: &'a str,
    /// The first character of `rest`. It is never white space.
    pub first: char,
    /// Whether only white space and comments stand before this position on its line.
    pub begins_line: bool,
    /// The lexemes that have been found so far.
    pub before: &'b [Lexeme<'a, T>],
}

/// Cuts `text`, a slice of `source`, into lexemes. White space is skipped, and `look` says what stands everywhere else.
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
    /// Takes the first character alone as a sign.
    pub fn sign(&self) -> Found<T> {
        Found::Token(T::SIGN, self.first.len_utf8())
    }

    /// An error that points at the first character.
    pub fn error(&self, message: impl Into<String>) -> Error {
        self.source.error(&self.rest[..self.first.len_utf8()], message)
    }

    /// Unwraps the `length` of what the first character opens. `None` becomes the error that it is never closed.
    pub fn closed(&self, length: Option<usize>) -> Result<usize> {
        length.ok_or_else(|| self.error(format!("this `{}` is never closed", self.first)))
    }

    /// The length up to and including the first `close` at or after the byte `from`.
    pub fn up_to(&self, from: usize, close: &str) -> Option<usize> {
        self.rest[from..].find(close).map(|at| from + at + close.len())
    }

    /// Like [`Self::up_to`], but `close` must stand on this line.
    pub fn up_to_on_line(&self, from: usize, close: char) -> Option<usize> {
        let at = from + self.rest[from..].find([close, '\n'])?;
        self.rest[at..].starts_with(close).then(|| at + close.len_utf8())
    }

    /// The length up to and including the first `close` that no backslash escapes. The first character, which is the
    /// opening quote or bracket, is not looked at.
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

    /// The length up to the first character at or after the byte `from` for which `belongs` is false.
    pub fn run(&self, from: usize, belongs: impl Fn(char) -> bool) -> usize {
        self.rest[from..].find(|c| !belongs(c)).map_or(self.rest.len(), |at| from + at)
    }

    /// Skips the rest of the line.
    pub fn rest_of_line(&self) -> Found<T> {
        Found::Skipped(self.run(0, |c| c != '\n'))
    }

    pub fn is_at_c_comment(&self) -> bool {
        self.rest.starts_with("//") || self.rest.starts_with("/*")
    }

    /// Skips the `//` or `/* … */` comment that begins here.
    pub fn c_comment(&self) -> Result<Found<T>> {
        let unclosed = || self.source.error(&self.rest[..2], "this comment is never closed");
        c_comment_length(self.rest).map(Found::Skipped).ok_or_else(unclosed)
    }
}

/// The length of the comment that begins `text` with `//` or `/*`, or `None` if it is never closed.
pub(in crate::format) fn c_comment_length(text: &str) -> Option<usize> {
    if text.starts_with("//") { Some(text.find('\n').unwrap_or(text.len())) } else { Some(text[2..].find("*/")? + 4) }
}

/// The text of a lexeme without its first and last character, which are its quotes or brackets.
pub(in crate::format) fn inside(text: &str) -> &str {
    let mut chars = text.chars();
    chars.next();
    chars.next_back();
    chars.as_str()
}
