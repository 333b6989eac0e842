//! Limits, cancelling, progress and warnings.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use crate::automaton::{self, Budget, Limits, Status};
use crate::error::{Error, ErrorKind, Result, Warning};
use crate::format;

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

    /// Has `report` called after each millisecond or so of work, from whichever thread does that work.
    #[must_use]
    pub fn on_progress(self, report: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        let convert = move |status: &Status| {
            report(Progress { states: status.states, activity: status.activity.as_deref(), elapsed: status.elapsed });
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
    pub(super) fn budget(&self) -> Result<Budget> {
        if self.is_cancelled.load(Ordering::Relaxed) {
            return Err(Error::new(ErrorKind::Interrupted, "interrupted"));
        }
        let progress = self.progress.as_ref().map(|progress| progress.0.clone());
        Ok(Budget::new(self.limits, self.is_cancelled.clone(), progress).for_guest())
    }

    pub(super) fn warn(&self, warning: Warning) {
        self.warnings().push(warning.into_error());
    }

    /// Runs a reader or a writer.
    pub(super) fn with_files<T>(&self, work: impl FnOnce(&format::Context) -> Result<T>) -> Result<T> {
        work(&format::Context {
            budget: &self.budget()?,
            warn: &|warning| self.warn(warning),
            note: &|note| self.warn(Warning::new(note)),
        })
    }
}

impl fmt::Debug for Context {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Context");
        fields.field("limits", &self.limits).field("is_cancelled", &self.is_cancelled).finish_non_exhaustive()
    }
}
