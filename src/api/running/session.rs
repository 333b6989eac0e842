//! The script language, for programs.

use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::api::{Context, Language, Value};
use crate::automaton::Limits;
use crate::error::{Error, Result, Warning};
use crate::script::{Echo, Host, Interpreter, Profile, Script};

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
    pub(in crate::api) interpreter: Interpreter,
    pub(in crate::api) context: Context,
}

/// What some statements said.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Output {
    /// What the command would write to standard output.
    pub printed: String,
    /// The warnings and notes that it would write to standard error.
    pub messages: Vec<String>,
    /// Just the warnings among those, and the notes that a list is incomplete.
    pub warnings: Vec<Error>,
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

    /// Later calls work under `context`.
    pub fn set_context(&mut self, context: Context) {
        self.context = context;
    }

    /// Runs statements. Paths in them are relative to the working directory.
    ///
    /// # Errors
    ///
    /// At the first statement that fails. All registers are then as they were before the call.
    pub fn run(&mut self, statements: &str) -> Result<Output, Error> {
        self.run_script(&script(statements))
    }

    /// The same for a file of statements or of saved work. Paths in it are relative to its folder.
    pub fn run_file(&mut self, path: impl AsRef<Path>) -> Result<Output, Error> {
        self.run_script(&Script::from_file(path.as_ref(), &self.context.budget()?)?)
    }

    fn run_script(&mut self, script: &Arc<Script>) -> Result<Output> {
        let host = Collector::default();
        self.interpreter.run(script, Echo::Values, &host, &self.context.budget()?)?;
        Ok(std::mem::take(&mut host.output()))
    }

    /// The value of an expression, which may use the registers. Its warnings go to the context.
    pub fn evaluate(&self, expression: &str) -> Result<Value, Error> {
        let budget = self.context.budget()?;
        Value::of(&self.interpreter.evaluate(&script(expression), &Messages(&self.context), &budget)?, &budget)
    }

    /// The names of the registers, in order.
    pub fn registers(&self) -> impl Iterator<Item = &str> {
        self.interpreter.register_names()
    }

    /// The value of a register, if there is one of that name. It is an error if that is a function.
    pub fn get(&self, name: &str) -> Result<Option<Value>, Error> {
        self.interpreter.register(name).map(|value| Value::of(value, &self.context.budget()?)).transpose()
    }

    /// Sets a register. It is an error if a script could not spell its name.
    pub fn set(&mut self, name: &str, value: &Value) -> Result<(), Error> {
        self.interpreter.set_register(name, value.to_script(&self.context.budget()?)?)
    }

    /// Writes all registers, whole or not at all, for [`Self::run_file`]. It replaces only a file of saved work.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.interpreter.save(path.as_ref(), &self.context.budget()?)
    }

    /// The text of such a file. Every later release reads it.
    pub fn to_saved_work(&self) -> Result<String, Error> {
        self.interpreter.saved(&self.context.budget()?)
    }

    /// A session with the registers of that text.
    pub fn from_saved_work(text: &str, context: Context) -> Result<Self, Error> {
        Ok(Self { interpreter: Interpreter::restored(text, &context.budget()?)?, context })
    }

    /// The language of an expression, which may use the registers. Warnings are dropped.
    ///
    /// # Errors
    ///
    /// If the expression is wrong, passes a limit, or is not a regular language.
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

/// Passes on to a context what a script says. Only a command's shows what is printed.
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

    fn width(&self) -> Option<usize> {
        self.0.host()?.width()
    }

    fn profile(&self) -> Option<&Profile> {
        self.0.host()?.profile()
    }
}
