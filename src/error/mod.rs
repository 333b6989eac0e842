//! Errors, which stop the work, and warnings, which do not. Both say what they have to say as a [`Diagnostic`].

mod source;
mod warning;
mod words;

use std::fmt;

pub(crate) use source::{Place, Source};
pub(crate) use warning::Warning;
pub(crate) use words::{counted, nearest, some_of};

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a run stopped. The command line turns this into its exit code.
///
/// ```
/// use fsc::{ErrorKind, Session};
///
/// let mut session = Session::new();
/// assert_eq!(session.run("assert 1 == 2").unwrap_err().kind(), ErrorKind::Assertion);
/// assert_eq!(session.run("print typo").unwrap_err().kind(), ErrorKind::Input);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An `assert` failed.
    Assertion,
    /// A script, file or argument is wrong, or a file cannot be read or written.
    Input,
    /// A limit on states, memory, time or size was reached.
    Limit,
    /// The user pressed Ctrl-C, or the calling program cancelled the work.
    Interrupted,
    /// The reader of the output has closed it, as `head` does at the end of a pipe.
    OutputClosed,
}

/// A failure or a warning, with its cause and, where there is one, its place in a file or script.
///
/// An error prints as its place, its message, and any hints on what to do.
///
/// ```
/// let error = fsc::Session::new().run("print typo").unwrap_err();
/// assert_eq!(error.kind(), fsc::ErrorKind::Input);
/// assert!(error.message().contains("`typo`"));
/// assert!(error.to_string().starts_with("<input>:1:"));
/// ```
#[derive(Clone, Debug)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    kind: ErrorKind,
    diagnostic: Diagnostic,
    /// The resource that ran out, if that is the cause.
    exhausted: Option<Resource>,
}

/// What an error or a warning says: a message, the place that it is about, and hints on what to do.
#[derive(Clone, Debug)]
pub(crate) struct Diagnostic {
    pub message: String,
    pub place: Option<Place>,
    pub hints: Vec<String>,
}

impl Diagnostic {
    fn new(message: String) -> Self {
        Self { message, place: None, hints: Vec::new() }
    }

    fn suggest<'a>(&mut self, name: &str, known: impl IntoIterator<Item = &'a str>) {
        if let Some(near) = nearest(name, known) {
            self.hints.push(format!("did you mean `{near}`?"));
        }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(place) = &self.place {
            write!(f, "{place}: ")?;
        }
        f.write_str(&self.message)?;
        for hint in &self.hints {
            write!(f, "\n{hint}")?;
        }
        Ok(())
    }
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
        Self(Box::new(Details { kind, diagnostic: Diagnostic::new(message.into()), exhausted: None }))
    }

    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    pub(crate) fn limit(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Limit, message)
    }

    /// The error of a limit that records which resource ran out, so that a caller can choose another method.
    pub(crate) fn out_of(resource: Resource, message: impl Into<String>) -> Self {
        let mut error = Self::limit(message);
        error.0.exhausted = Some(resource);
        error
    }

    /// The resource that ran out, if that caused this error.
    pub(crate) fn exhausted(&self) -> Option<Resource> {
        self.0.exhausted
    }

    /// Sets the place, unless a more precise one is known already.
    pub(crate) fn at(mut self, place: impl FnOnce() -> Place) -> Self {
        self.0.diagnostic.place.get_or_insert_with(place);
        self
    }

    pub(crate) fn hint(mut self, hint: impl Into<String>) -> Self {
        self.0.diagnostic.hints.push(hint.into());
        self
    }

    /// Adds a hint that makes sense only if a limit was reached.
    pub(crate) fn hint_on_limit(self, hint: impl Into<String>) -> Self {
        if self.kind() == ErrorKind::Limit { self.hint(hint) } else { self }
    }

    /// Adds "did you mean" if one of `known` is close to `name`.
    pub(crate) fn suggest<'a>(mut self, name: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        self.0.diagnostic.suggest(name, known);
        self
    }

    /// The kind of failure.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The cause, without the place and the hints.
    pub fn message(&self) -> &str {
        &self.0.diagnostic.message
    }

    pub(crate) fn place(&self) -> Option<&Place> {
        self.0.diagnostic.place.as_ref()
    }

    pub(crate) fn diagnostic(&self) -> &Diagnostic {
        &self.0.diagnostic
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.diagnostic.fmt(f)
    }
}

impl std::error::Error for Error {}
