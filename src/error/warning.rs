//! Warnings, which tell the user of a doubt without stopping the work.

use std::fmt;

use super::{Details, Diagnostic, Error, ErrorKind, Place};

/// Says that an input may not mean what it seems to, or that a part of it was left out.
#[derive(Clone, Debug)]
pub(crate) struct Warning(Diagnostic);

impl Warning {
    pub fn new(message: impl Into<String>) -> Self {
        Self(Diagnostic::new(message.into()))
    }

    /// Sets the place, unless a more precise one is known already.
    pub fn at(mut self, place: impl FnOnce() -> Place) -> Self {
        self.0.place.get_or_insert_with(place);
        self
    }

    pub fn hint(mut self, hint: impl Into<String>) -> Self {
        self.0.hints.push(hint.into());
        self
    }

    /// Adds "did you mean" if one of `known` is close to `name`.
    pub fn suggest<'a>(mut self, name: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        self.0.suggest(name, known);
        self
    }

    pub fn message(&self) -> &str {
        &self.0.message
    }

    pub fn diagnostic(&self) -> &Diagnostic {
        &self.0
    }

    /// Turns an error into a warning, for a fault in a part of the input that turns out not to be needed.
    pub fn instead_of(error: Error) -> Self {
        Self(error.0.diagnostic)
    }

    /// This warning as an [`Error`], which is the type in which the public API hands out warnings.
    pub fn into_error(self) -> Error {
        Error(Box::new(Details { kind: ErrorKind::Input, diagnostic: self.0, exhausted: None }))
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
