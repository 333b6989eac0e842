//! `Session`, through which a program runs the script language.

use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::api::{Context, Language, Value};
use crate::automaton::Limits;
use crate::error::{Error, Result, Warning};
use crate::script::{Echo, Host, Interpreter, Profile, Script};

/// An interpreter of the script language. It keeps its registers, which are the scripts' variables, between calls.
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
    pub(in crate::api) interpreter: Interpreter,
    pub(in crate::api) context: Context,
}

/// The output and the messages of the statements that a [`Session`] has run in one call.
///
/// ```
/// let output = fsc::Session::new().run("print 1 + 1")?;
/// assert_eq!(output.printed, "2\n");
/// assert!(output.warnings.is_empty());
/// # Ok::<(), fsc::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Output {
    /// The text that the `fsc` command would write to standard output.
    pub printed: String,
    /// The warnings and notes that the `fsc` command would write to standard error.
    pub messages: Vec<String>,
    /// The warnings among the `messages`. A note that a list is incomplete counts as a warning.
    pub warnings: Vec<Error>,
}

impl Session {
    /// A session with no registers and the default [`Limits`].
    pub fn new() -> Self {
        Self::default()
    }

    /// A session in which each call is bound by `limits`.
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

    /// A session that runs under `context`, through which it can be cancelled and its progress watched.
    ///
    /// The warnings of [`Self::run`] and [`Self::run_file`] go to their [`Output`], and not to the context.
    pub fn with_context(context: Context) -> Self {
        Self { context, ..Self::default() }
    }

    /// Replaces the context that later calls run under. The registers stay.
    pub fn set_context(&mut self, context: Context) {
        self.context = context;
    }

    /// Runs statements, and returns their output. Paths in them are relative to the working directory.
    ///
    /// # Errors
    ///
    /// The first statement that fails ends the run. All registers are then as they were before the call.
    pub fn run(&mut self, statements: &str) -> Result<Output, Error> {
        self.run_script(&script(statements))
    }

    /// Runs a script file or loads a file of [saved work](Self::save), and returns the output.
    ///
    /// Paths in the file are relative to its folder. After an error, all registers are as they were before the call.
    pub fn run_file(&mut self, path: impl AsRef<Path>) -> Result<Output, Error> {
        self.run_script(&Script::from_file(path.as_ref(), &self.context.budget()?)?)
    }

    fn run_script(&mut self, script: &Arc<Script>) -> Result<Output> {
        let host = Collector::default();
        self.interpreter.run(script, Echo::Values, &host, &self.context.budget()?)?;
        Ok(std::mem::take(&mut host.output()))
    }

    /// Evaluates an expression, which may use the registers. Warnings go to the session's [`Context`].
    pub fn evaluate(&self, expression: &str) -> Result<Value, Error> {
        let budget = self.context.budget()?;
        Value::of(&self.interpreter.evaluate(&script(expression), &Messages(&self.context), &budget)?, &budget)
    }

    /// The names of the registers, in sorted order.
    pub fn registers(&self) -> impl Iterator<Item = &str> {
        self.interpreter.register_names()
    }

    /// The value of the register `name`, or `None` if there is no such register.
    ///
    /// It is an error if the register holds a function.
    pub fn get(&self, name: &str) -> Result<Option<Value>, Error> {
        self.interpreter.register(name).map(|value| Value::of(value, &self.context.budget()?)).transpose()
    }

    /// Sets the register `name` to `value`. It is an error if `name` is not a valid name in a script.
    pub fn set(&mut self, name: &str, value: &Value) -> Result<(), Error> {
        self.interpreter.set_register(name, value.to_script(&self.context.budget()?)?)
    }

    /// Writes all registers to a file of saved work, from which [`Self::run_file`] restores them.
    ///
    /// The file is written completely or not at all. An existing file is replaced only if it holds saved work.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.interpreter.save(path.as_ref(), &self.context.budget()?)
    }

    /// All registers as the text of a file of [saved work](Self::save). Every later release can read that text.
    pub fn to_saved_work(&self) -> Result<String, Error> {
        self.interpreter.saved(&self.context.budget()?)
    }

    /// Restores a session from text that [`Self::to_saved_work`] has made. The session runs under `context`.
    pub fn from_saved_work(text: &str, context: Context) -> Result<Self, Error> {
        Ok(Self { interpreter: Interpreter::restored(text, &context.budget()?)?, context })
    }

    /// Evaluates an expression, which may use the registers, to a regular language. Warnings are dropped.
    ///
    /// # Errors
    ///
    /// The call fails if the expression is invalid, reaches a limit, or is not a regular language.
    pub fn language(&self, expression: &str) -> Result<Language, Error> {
        let host = Collector::default();
        let budget = self.context.budget()?;
        let value = self.interpreter.evaluate(&script(expression), &host, &budget)?;
        Language::expanded(&value.to_language(&budget)?, &budget)
    }
}

fn script(text: &str) -> Arc<Script> {
    Script::typed("<input>", text.to_owned())
}

/// A host that gathers a script's output and messages into an `Output`.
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

    fn warn(&self, warning: Warning) {
        self.note(&warning.to_string());
        self.output().warnings.push(warning.into_error());
    }

    fn note(&self, note: &str) {
        self.output().messages.push(note.to_owned());
    }

    fn note_incomplete(&self, note: &str) {
        self.warn(Warning::new(note));
    }
}

/// A host that passes a script's messages on to a context. What the script prints is shown only if that is the
/// command's context, and is otherwise dropped.
pub(in crate::api) struct Messages<'a>(pub &'a Context);

impl Host for Messages<'_> {
    fn print(&self, line: &str) -> Result<()> {
        self.0.host().map_or(Ok(()), |host| host.print(line))
    }

    fn warn(&self, warning: Warning) {
        self.0.warn(warning);
    }

    fn note(&self, note: &str) {
        self.0.note(note);
    }

    fn note_incomplete(&self, note: &str) {
        self.0.remark(note);
    }

    fn arguments(&self) -> &[String] {
        self.0.host().map_or(&[], |host| host.arguments())
    }

    fn width(&self) -> Option<usize> {
        self.0.host()?.width()
    }

    fn profile(&self) -> Option<&Profile> {
        self.0.host()?.profile()
    }
}
