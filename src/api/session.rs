//! The public Rust API.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::automaton::{Budget, Limits};
use crate::error::{Error, Result};
use crate::language::Regular;
use crate::script::{Echo, Host, Interpreter, Script};
use crate::symbol::Label;

/// Registers, and the limits under which statements change them.
#[derive(Clone, Default)]
pub struct Session {
    interpreter: Interpreter,
    limits: Limits,
}

/// What some statements said.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Output {
    /// What the command would write to standard output.
    pub printed: String,
    /// The warnings and notes that it would write to standard error.
    pub messages: Vec<String>,
}

/// A regular language, as its minimal automaton. It is cheap to clone.
#[derive(Clone, Debug)]
pub struct Language(Regular);

impl Session {
    /// A session without registers, under the default limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// A session whose every call answers to `limits`.
    ///
    /// ```
    /// let mut limits = fsc::Limits::default();
    /// limits.max_states = 1000;
    /// let error = fsc::Session::with_limits(limits).run(".* 'a' .^20").unwrap_err();
    /// assert_eq!(error.kind(), fsc::ErrorKind::Limit);
    /// ```
    pub fn with_limits(limits: Limits) -> Self {
        Self { limits, ..Self::default() }
    }

    /// Runs statements. Paths in them are relative to the working directory.
    ///
    /// # Errors
    ///
    /// At the first statement that fails. All registers are then as they were before the call.
    pub fn run(&mut self, statements: &str) -> Result<Output, Error> {
        let host = Collector::default();
        self.interpreter.run(&script(statements), Echo::Values, &host, &self.budget())?;
        Ok(std::mem::take(&mut host.output()))
    }

    /// The language of an expression, which may use the registers. Warnings are dropped.
    ///
    /// # Errors
    ///
    /// If the expression is wrong, passes a limit, or is not a regular language.
    pub fn language(&self, expression: &str) -> Result<Language, Error> {
        let (host, budget) = (Collector::default(), self.budget());
        let value = self.interpreter.evaluate(&script(expression), &host, &budget)?;
        value.to_language(&budget)?.regular(&budget)?.with_fewest_labels(&budget).map(Language)
    }

    fn budget(&self) -> Budget {
        Budget::new(self.limits, Arc::default(), None)
    }
}

fn script(text: &str) -> Arc<Script> {
    Script::typed("<input>", text.to_owned())
}

impl Language {
    /// The states of the minimal deterministic automaton, without a dead state.
    pub fn states(&self) -> usize {
        self.0.states()
    }

    /// Its arcs, of which a wildcard is one.
    pub fn arcs(&self) -> usize {
        self.0.dfa().letter_arcs()
    }

    /// Whether the language holds the string of these plain symbols.
    pub fn accepts(&self, symbols: impl IntoIterator<Item = impl AsRef<str>>) -> bool {
        self.0.contains(&symbols.into_iter().map(|symbol| Label::plain(symbol.as_ref())).collect())
    }
}

#[derive(Default)]
struct Collector(Mutex<Output>);

impl Collector {
    fn output(&self) -> MutexGuard<'_, Output> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Host for Collector {
    fn print(&self, line: &str) -> Result<()> {
        self.output().printed.extend([line, "\n"]);
        Ok(())
    }

    fn warn(&self, warning: Error) {
        self.note(&warning.to_string());
    }

    fn note(&self, note: &str) {
        self.output().messages.push(note.to_owned());
    }
}
