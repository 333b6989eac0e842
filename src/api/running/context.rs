//! The `Context` of a call: its limits, its cancellation, and its progress reports and warnings.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crate::automaton::{self, Budget, Limits, Status, Trail};
use crate::error::{Error, ErrorKind, Result, Warning};
use crate::format;
use crate::script::Host;

/// The settings that a call runs under: its limits, a way to cancel it, and where its progress and warnings go.
///
/// The limits apply to each call separately. Clones of a context share its warnings, and cancelling one cancels all.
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
    /// The callback for progress. `AssertUnwindSafe` keeps `Context` and `Session` unwind-safe, as the API promises.
    progress: Option<Arc<AssertUnwindSafe<automaton::Progress>>>,
    /// The warnings that have not been taken yet.
    warnings: Arc<Mutex<Vec<Error>>>,
    /// Present only in the context of the `fsc` command.
    command: Option<Command>,
}

/// The part of a context that only the `fsc` command has.
///
/// The command has the process to itself, so all the memory of the process counts towards the limit, and its calls
/// share one clock.
#[derive(Clone)]
struct Command {
    /// Receives warnings and notes as they arise.
    host: Arc<AssertUnwindSafe<Arc<dyn Host + Send>>>,
    /// The moment from which the timeout is measured.
    started: Instant,
}

/// A report on what a running call is doing. [`Context::on_progress`] sets the function that receives these.
///
/// ```
/// use std::sync::Arc;
/// use std::sync::atomic::{AtomicUsize, Ordering};
///
/// let largest = Arc::new(AtomicUsize::new(0));
/// let shared = largest.clone();
/// let context = fsc::Context::new().on_progress(move |progress: fsc::Progress| {
///     shared.fetch_max(progress.states, Ordering::Relaxed);
/// });
/// fsc::Language::from_pattern("[ab]*a[ab]{16}", &context)?;
/// assert!(largest.load(Ordering::Relaxed) > 0);
/// # Ok::<(), fsc::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// The number of states of the automaton under construction.
    pub states: usize,
    /// A one-line description of the work, if there is more to say than the number of states.
    pub activity: Option<&'a str>,
    /// The time since the call began. In a comparison, it is the time since the present row began.
    pub elapsed: Duration,
    /// A hint to show the user if the work takes long.
    pub(crate) advice: Option<&'a str>,
    /// A line about the row of a comparison that has just been finished, if any.
    pub(crate) finished: Option<&'a str>,
    trail: &'a AssertUnwindSafe<Trail>,
}

impl Progress<'_> {
    /// Where a script is: its present line, and then the calls and loops that led there, from the innermost.
    pub(crate) fn trail(&self) -> Vec<String> {
        self.trail.described()
    }
}

impl Context {
    /// A context with the default [`Limits`].
    pub fn new() -> Self {
        Self::default()
    }

    /// A context in which each call is bound by `limits`.
    pub fn with_limits(limits: Limits) -> Self {
        Self { limits, ..Self::default() }
    }

    /// The context of the `fsc` command, whose timeout runs from now.
    ///
    /// A signal handler may set `interrupt`. Work that answers Ctrl-C with its best result so far clears it again.
    pub(crate) fn for_command(limits: Limits, interrupt: Arc<AtomicBool>, host: Arc<dyn Host + Send>) -> Self {
        let command = Command { host: Arc::new(AssertUnwindSafe(host)), started: Instant::now() };
        Self { limits, is_cancelled: interrupt, command: Some(command), ..Self::default() }
    }

    /// A copy of this context in which the command's timeout runs from now.
    pub(crate) fn restarted(&self) -> Self {
        let command = self.command.clone().map(|command| Command { started: Instant::now(), ..command });
        Self { command, ..self.clone() }
    }

    pub(crate) fn limits(&self) -> &Limits {
        &self.limits
    }

    /// Fails if Ctrl-C has been pressed, or the limit on time or memory has been passed.
    pub(crate) fn check(&self) -> Result<()> {
        self.budget()?.poll()
    }

    /// Sets a function that receives a [`Progress`] after each millisecond or so of work.
    ///
    /// `report` is called on whichever thread does that work.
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

    /// Ends the running calls of this context and its clones, and all later ones, with [`ErrorKind::Interrupted`].
    ///
    /// A running call that has a partial result returns that instead. [`Grammar::best`](crate::Grammar::best) and
    /// [`Grammar::fit`](crate::Grammar::fit) return their best automaton so far, and
    /// [`Grammar::compare`](crate::Grammar::compare) its finished rows.
    pub fn cancel(&self) {
        self.is_cancelled.store(true, Ordering::Relaxed);
    }

    /// Removes and returns the warnings that calls have given so far.
    ///
    /// Show them to the user: they point out where an input may not mean what it seems to.
    pub fn take_warnings(&self) -> Vec<Error> {
        std::mem::take(&mut self.warnings())
    }

    fn warnings(&self) -> MutexGuard<'_, Vec<Error>> {
        self.warnings.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// A fresh budget for one call. It is an error if the context has been cancelled.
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

    /// The receiver of the command's messages, or `None` in the context of a library call.
    pub(in crate::api) fn host(&self) -> Option<&dyn Host> {
        self.command.as_ref().map(|command| &***command.host as &dyn Host)
    }

    /// Passes a warning to the command at once, or keeps it for [`Self::take_warnings`].
    pub(in crate::api) fn warn(&self, warning: Warning) {
        match self.host() {
            Some(host) => host.warn(warning),
            None => self.warnings().push(warning.into_error()),
        }
    }

    /// Passes a note to the command. In a library call the note is dropped, since the caller can learn the same from
    /// the result.
    pub(in crate::api) fn note(&self, note: &str) {
        if let Some(host) = self.host() {
            host.note(note);
        }
    }

    /// Passes a note to the command. In a library call it becomes a warning, since the caller could learn of it in no
    /// other way.
    pub(in crate::api) fn remark(&self, note: &str) {
        match self.host() {
            Some(host) => host.note(note),
            None => self.warn(Warning::new(note)),
        }
    }

    /// Runs `work`, which reads or writes a format, with a fresh budget. Its warnings and notes go to this context.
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
