//! The one error type, and the places in source text that errors point at.

use std::fmt;
use std::ops::Range;

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a run stopped. The command line turns this into its exit code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An `assert` failed.
    Assertion,
    /// A script, file or argument is wrong, or a file cannot be read or written.
    Input,
    /// A limit on states, memory, time or size was reached.
    Limit,
    /// The user pressed Ctrl-C, or the program cancelled.
    Interrupted,
    /// Whoever read the output has gone away.
    OutputClosed,
}

/// A failure, with its cause and, where there is one, its place.
#[derive(Clone, Debug)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    kind: ErrorKind,
    message: String,
    place: Option<Place>,
    hints: Vec<String>,
    exhausted: Option<Resource>,
}

/// What a budget can run out of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Resource {
    States,
    Memory,
    Time,
    Work,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        let message = message.into();
        Self(Box::new(Details { kind, message, place: None, hints: Vec::new(), exhausted: None }))
    }

    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    pub(crate) fn limit(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Limit, message)
    }

    pub(crate) fn out_of(resource: Resource, message: impl Into<String>) -> Self {
        let mut error = Self::limit(message);
        error.0.exhausted = Some(resource);
        error
    }

    pub(crate) fn exhausted(&self) -> Option<Resource> {
        self.0.exhausted
    }

    /// Sets the place, unless a more precise one is known already.
    pub(crate) fn at(mut self, place: impl FnOnce() -> Place) -> Self {
        self.0.place.get_or_insert_with(place);
        self
    }

    pub(crate) fn hint(mut self, hint: impl Into<String>) -> Self {
        self.0.hints.push(hint.into());
        self
    }

    /// Adds a hint that makes sense only if a limit was reached.
    pub(crate) fn hint_on_limit(self, hint: impl Into<String>) -> Self {
        if self.kind() == ErrorKind::Limit { self.hint(hint) } else { self }
    }

    /// Adds "did you mean" if one of `known` is close to `name`.
    pub(crate) fn suggest<'a>(self, name: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        match nearest(name, known) {
            Some(near) => self.hint(format!("did you mean `{near}`?")),
            None => self,
        }
    }

    /// The kind of failure.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The cause, without the place and the hints.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    pub(crate) fn place(&self) -> Option<&Place> {
        self.0.place.as_ref()
    }

    pub(crate) fn hints(&self) -> &[String] {
        &self.0.hints
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(place) = self.place() {
            write!(f, "{place}: ")?;
        }
        f.write_str(self.message())?;
        for hint in self.hints() {
            write!(f, "\n{hint}")?;
        }
        Ok(())
    }
}

impl std::error::Error for Error {}

/// A named text: a script, a grammar file, a line of the REPL.
#[derive(Debug)]
pub(crate) struct Source {
    pub name: String,
    pub text: String,
}

impl Source {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self { name: name.into(), text: text.into() }
    }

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

    /// An input error that points at `part`, a slice of this text.
    pub fn error(&self, part: &str, message: impl Into<String>) -> Error {
        Error::input(message).at(|| self.place(self.span_of(part)))
    }

    /// `result`, with `part` as the place of an error that has none.
    pub fn locate<T>(&self, part: &str, result: Result<T>) -> Result<T> {
        result.map_err(|error| error.at(|| self.place(self.span_of(part))))
    }

    /// The empty slice after the last visible character.
    pub fn end(&self) -> &str {
        &self.text[self.text.trim_end().len()..][..0]
    }

    /// The error for a reader that has `rest` left and wanted something else.
    pub fn unexpected(&self, rest: &str, expected: &str) -> Error {
        match rest.chars().next() {
            Some(c) => self.error(&rest[..c.len_utf8()], format!("expected {expected}, but found `{c}`")),
            None => self.error(self.end(), format!("expected {expected}, but the file ends")),
        }
    }
}

/// A stretch of one line of a source.
#[derive(Clone, Debug)]
pub(crate) struct Place {
    pub file: String,
    pub line: usize,
    pub text: String,
    /// Bytes of `text`.
    pub span: Range<usize>,
}

impl Place {
    pub fn column(&self) -> usize {
        self.text[..self.span.start].chars().count() + 1
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column())
    }
}

/// The known name that `name` is most likely a slip for.
pub(crate) fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let (lower, length) = (name.to_lowercase(), name.chars().count());
    let distance = |other: &str| strsim::damerau_levenshtein(&lower, &other.to_lowercase());
    let plausible = known.into_iter().filter(|other| other.len().abs_diff(name.len()) <= 8);
    let (edits, near) = plausible.map(|other| (distance(other), other)).min()?;
    (edits <= length.div_ceil(3) && edits < length).then_some(near)
}

/// `1 state`, `2 states`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The first few of `names`, saying how many are left out.
pub(crate) fn some_of<T: fmt::Display>(names: impl IntoIterator<Item = T>) -> String {
    const SHOWN: usize = 8;
    let mut names = names.into_iter();
    let shown: Vec<String> = names.by_ref().take(SHOWN).map(|name| name.to_string()).collect();
    match names.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}
