//! The budget: limits on states, memory, time and work, and the check for Ctrl-C.
//!
//! Every loop that can blow up reports its work with [`Budget::spend`] or [`Budget::grow`], and passes on the error
//! that they return once a limit is reached. A *trial* is an attempt that is given up after a fixed number of steps.

pub(crate) mod allowance;
pub(crate) mod cost;
mod limits;
mod parallel;
mod progress;
mod stack;
mod trail;
mod trial;
pub(super) mod tuning;

use std::cell::{Cell, RefCell};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

pub use limits::Limits;
pub(crate) use progress::{Progress, Status};
pub(crate) use stack::deeper;
pub(crate) use trail::Trail;
pub(crate) use trial::Allowance;

use crate::error::{Error, ErrorKind, Resource, Result};

/// Steps of work between two looks at the clock, the memory and Ctrl-C: a millisecond or so.
const POLL_INTERVAL: u64 = 1 << 18;

/// A smaller allocation than this is not checked in advance, since reading the memory in use takes a system call.
const CHECKED_ALLOCATION_BYTES: usize = 1 << 20;

fn resident_memory() -> u64 {
    memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64)
}

/// The limits of a computation, and the work that it has done. Each thread works with a clone of its own.
#[derive(Clone)]
pub(crate) struct Budget {
    limits: Limits,
    started: Instant,
    interrupt: Arc<AtomicBool>,
    progress: Option<Progress>,
    /// The steps of work done so far.
    work: Cell<u64>,
    /// The value of `work` at which the limits are next checked.
    next_poll: Cell<u64>,
    /// The amount of work at which the innermost trial is given up.
    trial_end: Cell<u64>,
    /// The size last reported, for the progress display.
    states: Cell<usize>,
    /// The largest size reported, for a profile.
    peak: Cell<usize>,
    status: RefCell<Status>,
    /// When to act as if Ctrl-C had been pressed.
    deadline: Option<Instant>,
    /// When called as a library, the memory that the host program used before this call, which does not count against
    /// the limit. It is `None` for the command, all of whose memory counts.
    hosts_memory: Option<u64>,
    /// A bit for each of the next shortcuts, which is set if that one is to fail.
    #[cfg(test)]
    pub refusals: Cell<u64>,
}

impl Default for Budget {
    fn default() -> Self {
        Self::new(Limits::default(), Arc::default(), None)
    }
}

impl Budget {
    pub fn new(mut limits: Limits, interrupt: Arc<AtomicBool>, progress: Option<Progress>) -> Self {
        // State numbers are 32 bits wide, and the topmost are markers.
        limits.max_states = limits.max_states.min(i32::MAX as usize);
        Self {
            limits,
            started: Instant::now(),
            interrupt,
            progress,
            work: Cell::new(0),
            next_poll: Cell::new(POLL_INTERVAL),
            trial_end: Cell::new(u64::MAX),
            states: Cell::new(0),
            peak: Cell::new(0),
            status: RefCell::default(),
            deadline: None,
            hosts_memory: None,
            #[cfg(test)]
            refusals: Cell::new(0),
        }
    }

    /// This budget for a call from another program. The memory that the program uses already does not count, and
    /// [`Self::resume`] does not clear its request to cancel.
    pub fn for_guest(self) -> Self {
        Self { hosts_memory: Some(resident_memory()), ..self }
    }

    /// This budget with its time limit counted from `started`, for a later part of work that began then.
    pub fn started_at(self, started: Instant) -> Self {
        Self { started, ..self }
    }

    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    /// A budget with the same limits, whose time and work are counted afresh.
    pub fn restarted(&self) -> Self {
        Self {
            status: self.status.clone(),
            hosts_memory: self.hosts_memory,
            ..Self::new(self.limits, self.interrupt.clone(), self.progress.clone())
        }
    }

    /// A budget that is interrupted after `time`, if there is one.
    pub fn interrupted_after(&self, time: Option<Duration>) -> Self {
        Self { deadline: time.and_then(|time| Instant::now().checked_add(time)), ..self.clone() }
    }

    /// A budget for finishing a result, which neither Ctrl-C nor a deadline stops.
    pub fn uninterrupted(&self) -> Self {
        Self { interrupt: Arc::default(), deadline: None, ..self.clone() }
    }

    /// A copy of this budget whose allowances are `factor` times as large.
    pub fn with_effort(&self, factor: f64) -> Self {
        Self { limits: Limits { effort: self.limits.effort * factor, ..self.limits }, ..self.clone() }
    }

    /// Returns whether Ctrl-C was pressed. In the command it also clears that, so that work which has a partial result
    /// can go on to give it.
    pub fn resume(&self) -> bool {
        match self.hosts_memory {
            Some(_) => self.interrupt.load(Ordering::Relaxed),
            None => self.interrupt.swap(false, Ordering::Relaxed),
        }
    }

    /// The steps of work done so far.
    pub fn work(&self) -> u64 {
        self.work.get()
    }

    /// Records [steps](cost) of work.
    #[inline]
    pub fn spend(&self, steps: usize) -> Result<()> {
        self.work.set(self.work.get().saturating_add(steps as u64));
        if self.work.get() < self.next_poll.get() { Ok(()) } else { self.poll() }
    }

    /// [`Self::spend`], for code that knows nothing of budgets.
    pub fn meter(&self) -> impl Fn(usize) -> Result<()> {
        |steps| self.spend(steps)
    }

    /// Records work on an automaton, or a table like one, that now has `states` states.
    #[inline]
    pub fn grow(&self, states: usize, steps: usize) -> Result<()> {
        if states > self.limits.max_states {
            return Err(self.too_many_states());
        }
        self.states.set(states);
        self.peak.set(self.peak.get().max(states));
        self.spend(steps)
    }

    /// Checks that one allocation of `bytes` would fit.
    pub fn reserve(&self, bytes: usize) -> Result<()> {
        if bytes < CHECKED_ALLOCATION_BYTES { Ok(()) } else { self.check_memory(bytes as u64) }
    }

    /// Looks at the clock, the memory and Ctrl-C now.
    #[cold]
    pub fn poll(&self) -> Result<()> {
        self.next_poll.set(self.work().saturating_add(POLL_INTERVAL).min(self.trial_end.get()));
        if self.interrupt.load(Ordering::Relaxed) || self.deadline.is_some_and(|end| Instant::now() >= end) {
            return Err(Error::new(ErrorKind::Interrupted, "interrupted"));
        }
        if let Some(progress) = &self.progress {
            let mut status = self.status.borrow_mut();
            status.states = self.states.get();
            status.elapsed = self.started.elapsed();
            progress(&status);
        }
        self.check_time_and_trial()?;
        self.check_memory(0)
    }

    pub fn check_time_and_trial(&self) -> Result<()> {
        if let Some(timeout) = self.limits.timeout.filter(|&timeout| self.started.elapsed() > timeout) {
            let seconds = timeout.as_secs_f64();
            return Err(Error::out_of(
                Resource::Time,
                format!("the time limit of {seconds} s was reached (--timeout)"),
            ));
        }
        if self.work() >= self.trial_end.get() {
            return Err(Error::out_of(Resource::Work, "the allowance of work was used up (--effort)"));
        }
        Ok(())
    }

    /// Checks that the memory in use, and `more` bytes besides, is within the limit.
    fn check_memory(&self, more: u64) -> Result<()> {
        let used = resident_memory().saturating_sub(self.hosts_memory.unwrap_or(0));
        if used.saturating_add(more) <= self.limits.max_memory {
            return Ok(());
        }
        let mebibytes = self.limits.max_memory >> 20;
        let setting = self.limits.memory_setting();
        Err(Error::out_of(Resource::Memory, format!("the memory limit of {mebibytes} MiB was reached ({setting})")))
    }

    #[cold]
    fn too_many_states(&self) -> Error {
        Error::out_of(
            Resource::States,
            format!("the limit of {} states was reached (--max-states)", self.limits.max_states),
        )
    }
}
