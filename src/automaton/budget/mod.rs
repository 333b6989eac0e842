//! The one budget of states, memory, time and Ctrl-C.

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

fn resident_memory() -> u64 {
    memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64)
}

/// What is left of the limits. Each thread works with a clone of its own.
#[derive(Clone)]
pub(crate) struct Budget {
    limits: Limits,
    started: Instant,
    interrupt: Arc<AtomicBool>,
    progress: Option<Progress>,
    work: Cell<u64>,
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
    /// Within another program, the memory that it used before this work. The command counts all that it uses.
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

    /// For a call from another program, whose own memory does not count, and whose interruption is never taken back.
    pub fn for_guest(self) -> Self {
        Self { hosts_memory: Some(resident_memory()), ..self }
    }

    /// For a later part of work whose clock has run since then.
    pub fn started_at(self, started: Instant) -> Self {
        Self { started, ..self }
    }

    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    /// The same limits, with the full time again.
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

    /// The same budget, whose allowances are `factor` times as large.
    pub fn with_effort(&self, factor: f64) -> Self {
        Self { limits: Limits { effort: self.limits.effort * factor, ..self.limits }, ..self.clone() }
    }

    /// Takes Ctrl-C as answered, for work that has a result to give all the same. Returns whether it was pressed.
    pub fn resume(&self) -> bool {
        match self.hosts_memory {
            Some(_) => self.interrupt.load(Ordering::Relaxed),
            None => self.interrupt.swap(false, Ordering::Relaxed),
        }
    }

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
        if bytes < 1 << 20 { Ok(()) } else { self.check_memory(bytes as u64) }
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
            (status.states, status.elapsed) = (self.states.get(), self.started.elapsed());
            progress(&status);
        }
        self.check_time_and_trial()?;
        self.check_memory(0)
    }

    fn check_time_and_trial(&self) -> Result<()> {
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
