//! Source text, and the places in it that errors and warnings point at.

use std::fmt;
use std::ops::Range;
use std::sync::OnceLock;

use super::{Error, Result, Warning};

/// A named text: a script, a grammar file, a line of the REPL.
#[derive(Debug)]
pub(crate) struct Source {
    pub name: String,
    pub text: String,
    /// The byte offset of each newline, computed when a line number is first asked for.
    line_ends: OnceLock<Vec<usize>>,
}

impl Source {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self { name: name.into(), text: text.into(), line_ends: OnceLock::new() }
    }

    /// The number of the line on which `part` begins, counted from 1, or `None` if `part` is not a slice of this text.
    pub fn line_of(&self, part: &str) -> Option<usize> {
        let start =
            part.as_ptr().addr().checked_sub(self.text.as_ptr().addr()).filter(|&start| start <= self.text.len())?;
        let ends = self.line_ends.get_or_init(|| memchr::memchr_iter(b'\n', self.text.as_bytes()).collect());
        Some(1 + ends.partition_point(|&end| end < start))
    }

    /// The place of a range of bytes. A range over several lines is cut off at the end of the first.
    pub fn place(&self, span: Range<usize>) -> Place {
        let before = &self.text[..span.start];
        let line_start = before.rfind('\n').map_or(0, |at| at + 1);
        let line_end = self.text[span.start..].find('\n').map_or(self.text.len(), |at| span.start + at);
        Place {
            file: self.name.clone(),
            line: before.bytes().filter(|&byte| byte == b'\n').count() + 1,
            text: self.text[line_start..line_end].to_owned(),
            span: span.start - line_start..span.end.clamp(span.start, line_end) - line_start,
        }
    }

    /// The bytes that `part`, which must be a slice of this text, occupies.
    pub fn span_of(&self, part: &str) -> Range<usize> {
        let start = part.as_ptr() as usize - self.text.as_ptr() as usize;
        start..start + part.len()
    }

    pub fn place_of(&self, part: &str) -> Place {
        self.place(self.span_of(part))
    }

    /// An input error that points at `part`, a slice of this text.
    pub fn error(&self, part: &str, message: impl Into<String>) -> Error {
        Error::input(message).at(|| self.place_of(part))
    }

    /// A warning that points at `part`, a slice of this text.
    pub fn warning(&self, part: &str, message: impl Into<String>) -> Warning {
        Warning::new(message).at(|| self.place_of(part))
    }

    /// `result`, with `part` as the place of an error that has none.
    pub fn locate<T>(&self, part: &str, result: Result<T>) -> Result<T> {
        result.map_err(|error| error.at(|| self.place_of(part)))
    }

    /// The empty slice after the last visible character.
    pub fn end(&self) -> &str {
        &self.text[self.text.trim_end().len()..][..0]
    }
}

/// A stretch of one line of a source.
#[derive(Clone, Debug)]
pub(crate) struct Place {
    pub file: String,
    /// The number of the line, counted from 1.
    pub line: usize,
    /// The whole line.
    pub text: String,
    /// The bytes of `text` that are pointed at.
    pub span: Range<usize>,
}

impl Place {
    /// The column at which the span begins, in characters and counted from 1.
    pub fn column(&self) -> usize {
        self.text[..self.span.start].chars().count() + 1
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column())
    }
}
