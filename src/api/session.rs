//! The script language, for programs.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::{Context, Language};
use crate::automaton::Limits;
use crate::error::{Error, Result};
use crate::script::{Echo, Host, Interpreter, Script};

/// Registers, and the limits under which statements change them.
///
/// ```
/// let mut session = fsc::Session::new();
/// session.run("g = grammar { S -> a S b | ε }")?;
/// assert_eq!(session.run("print g <= ge(g)")?.printed, "true\n");
/// assert_eq!(session.language("ge(g)")?.states(), 3);
/// # Ok::<(), fsc::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Session {
    interpreter: Interpreter,
    context: Context,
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
        Self::with_context(Context::with_limits(limits))
    }

    /// A session that can also be cancelled and watched. Its warnings still go to each [`Output`].
    pub fn with_context(context: Context) -> Self {
        Self { context, ..Self::default() }
    }

    /// Runs statements. Paths in them are relative to the working directory.
    ///
    /// # Errors
    ///
    /// At the first statement that fails. All registers are then as they were before the call.
    pub fn run(&mut self, statements: &str) -> Result<Output, Error> {
        let host = Collector::default();
        self.interpreter.run(&script(statements), Echo::Values, &host, &self.context.budget()?)?;
        Ok(std::mem::take(&mut host.output()))
    }

    /// The language of an expression, which may use the registers. Warnings are dropped.
    ///
    /// # Errors
    ///
    /// If the expression is wrong, passes a limit, or is not a regular language.
    pub fn language(&self, expression: &str) -> Result<Language, Error> {
        let (host, budget) = (Collector::default(), self.context.budget()?);
        let value = self.interpreter.evaluate(&script(expression), &host, &budget)?;
        Language::expanded(&value.to_language(&budget)?, &budget)
    }
}

fn script(text: &str) -> Arc<Script> {
    Script::typed("<input>", text.to_owned())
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
