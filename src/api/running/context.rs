//! Limits, cancelling, progress and warnings.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crate::automaton::{self, Budget, Limits, Status, Trail};
use crate::error::{Error, ErrorKind, Result, Warning};
use crate::format;
use crate::script::Host;

/// What a call works under: its limits, a way to cancel it, and where its progress and warnings go.
///
/// Each call has the limits to itself. Clones share the cancelling and the warnings.
///
/// ```
/// let context = fsc::Context::new();
/// let remote = context.clone();
/// let context = context.on_progress(move |progress| {
///     if progress.states > 10_000 {
///         remote.cancel();
///     }
/// });
/// let error = fsc::Language::from_pattern("[ab]*a[ab]{22}", &context).unwrap_err();
/// assert_eq!(error.kind(), fsc::ErrorKind::Interrupted);
/// ```
#[derive(Clone, Default)]
pub struct Context {
    limits: Limits,
    is_cancelled: Arc<AtomicBool>,
    /// The wrapper keeps `Session` safe to unwind, as it was released.
    progress: Option<Arc<AssertUnwindSafe<automaton::Progress>>>,
    warnings: Arc<Mutex<Vec<Error>>>,
    command: Option<Command>,
}

/// A command has the process to itself: all its memory counts, and its calls share one clock.
#[derive(Clone)]
struct Command {
    /// Takes warnings and notes as they arise.
    host: Arc<AssertUnwindSafe<Arc<dyn Host + Send>>>,
    started: Instant,
}

/// What a call is doing.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// The size of the automaton under construction.
    pub states: usize,
    /// A line for people, where there is more to say than that size.
    pub activity: Option<&'a str>,
    /// The time since the call began; in a comparison, since this row did.
    pub elapsed: Duration,
    /// What to say if this takes long.
    pub(crate) advice: Option<&'a str>,
    /// A row of a comparison that has just been finished.
    pub(crate) finished: Option<&'a str>,
    trail: &'a AssertUnwindSafe<Trail>,
}

impl Progress<'_> {
    /// The line of a script, and then the calls and loops that led there, from the innermost.
    pub(crate) fn trail(&self) -> Vec<String> {
        self.trail.described()
    }
}

impl Context {
    /// Under the default limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// Under `limits`.
    pub fn with_limits(limits: Limits) -> Self {
        Self { limits, ..Self::default() }
    }

    /// Its clock starts now. A signal handler may set `interrupt`, and work that answers Ctrl-C clears it.
    pub(crate) fn for_command(limits: Limits, interrupt: Arc<AtomicBool>, host: Arc<dyn Host + Send>) -> Self {
        let command = Command { host: Arc::new(AssertUnwindSafe(host)), started: Instant::now() };
        Self { limits, is_cancelled: interrupt, command: Some(command), ..Self::default() }
    }

    /// With the full time again.
    pub(crate) fn restarted(&self) -> Self {
        let command = self.command.clone().map(|command| Command { started: Instant::now(), ..command });
        Self { command, ..self.clone() }
    }

    pub(crate) fn limits(&self) -> &Limits {
        &self.limits
    }

    /// It is an error if Ctrl-C has been pressed or the time is up.
    pub(crate) fn check(&self) -> Result<()> {
        self.budget()?.poll()
    }

    /// Has `report` called after each millisecond or so of work, from whichever thread does that work.
    #[must_use]
    pub fn on_progress(self, report: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        let convert = move |status: &Status| {
            report(Progress {
                states: status.states,
                activity: status.activity.as_deref(),
                elapsed: status.elapsed,
                advice: status.advice.as_deref(),
                finished: status.finished.as_deref(),
                trail: &AssertUnwindSafe(status.trail.clone()),
            });
        };
        Self { progress: Some(Arc::new(AssertUnwindSafe(Arc::new(convert)))), ..self }
    }

    /// Ends the calls that are under way, and all later ones, with [`ErrorKind::Interrupted`].
    ///
    /// Those that have something to show return that instead: `best` and `fit` their best so far, and `compare` its
    /// finished rows.
    pub fn cancel(&self) {
        self.is_cancelled.store(true, Ordering::Relaxed);
    }

    /// The warnings since they were last taken. They tell where a file may not mean what it seems to, so show them.
    pub fn take_warnings(&self) -> Vec<Error> {
        std::mem::take(&mut self.warnings())
    }

    fn warnings(&self) -> MutexGuard<'_, Vec<Error>> {
        self.warnings.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// For one call.
    pub(in crate::api) fn budget(&self) -> Result<Budget> {
        if self.is_cancelled.load(Ordering::Relaxed) {
            return Err(Error::new(ErrorKind::Interrupted, "interrupted"));
        }
        let progress = self.progress.as_ref().map(|progress| progress.0.clone());
        let budget = Budget::new(self.limits, self.is_cancelled.clone(), progress);
        Ok(match &self.command {
            Some(command) => budget.started_at(command.started),
            None => budget.for_guest(),
        })
    }

    pub(in crate::api) fn host(&self) -> Option<&dyn Host> {
        self.command.as_ref().map(|command| &***command.host as &dyn Host)
    }

    pub(in crate::api) fn warn(&self, warning: Warning) {
        match self.host() {
            Some(host) => host.warn(warning),
            None => self.warnings().push(warning.into_error()),
        }
    }

    /// For what a program can ask of the result itself, and so is not told.
    pub(in crate::api) fn note(&self, note: &str) {
        if let Some(host) = self.host() {
            host.note(note);
        }
    }

    /// A note that a program could learn of in no other way, and so gets among its warnings.
    pub(in crate::api) fn remark(&self, note: &str) {
        match self.host() {
            Some(host) => host.note(note),
            None => self.warn(Warning::new(note)),
        }
    }

    /// Runs a reader or a writer.
    pub(in crate::api) fn with_files<T>(&self, work: impl FnOnce(&format::Context) -> Result<T>) -> Result<T> {
        work(&format::Context {
            budget: &self.budget()?,
            warn: &|warning| self.warn(warning),
            note: &|note| self.remark(note),
        })
    }
}

impl fmt::Debug for Context {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Context");
        fields.field("limits", &self.limits).field("is_cancelled", &self.is_cancelled).finish_non_exhaustive()
    }
}
