//! The one budget of states, memory, time and Ctrl-C.

pub(crate) mod allowance;
pub(crate) mod cost;
pub(super) mod tuning;

use std::cell::{Cell, RefCell};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::error::{Error, ErrorKind, Resource, Result};
use rayon::prelude::*;

/// Steps of work between two looks at the clock, the memory and Ctrl-C: a millisecond or so.
const POLL_INTERVAL: u64 = 1 << 18;

/// How much a computation may use.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Limits {
    /// The most states of any automaton, intermediate ones included. 10 million by default.
    pub max_states: usize,
    /// The most resident memory that one call may add to the process, in bytes. 4 GiB by default. What other threads
    /// add in the same time counts too.
    pub max_memory: u64,
    /// The longest time for one run. None by default.
    pub timeout: Option<Duration>,
    /// The deepest nesting of brackets in a script or file. 1,000 by default, and never more than 10,000.
    pub max_nesting: usize,
    /// The deepest nesting of calls and of `use`. 10,000 by default.
    pub max_calls: usize,
    /// The largest count in a repetition. A million by default.
    pub max_repeat: usize,
    /// The largest file that is read, in bytes. 1 GiB by default.
    pub max_file_size: u64,
    /// Scales the work that `compare` and `best` allow each method. 1 by default.
    pub effort: f64,
    /// Whether `max_memory` comes from the limit on address space, which no flag lifts.
    pub(crate) is_memory_capped: bool,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            max_states: 10_000_000,
            max_memory: 4 << 30,
            timeout: None,
            max_nesting: 1000,
            max_calls: 10_000,
            max_repeat: 1_000_000,
            max_file_size: 1 << 30,
            effort: 1.0,
            is_memory_capped: false,
        }
    }
}

impl Limits {
    /// Nested values are freed recursively, so their depth has a bound that no flag lifts.
    pub(crate) const NESTING_CEILING: usize = 10_000;

    /// What to change for more memory.
    pub(crate) fn memory_setting(&self) -> &'static str {
        if self.is_memory_capped { "a quarter of `ulimit -v`" } else { "--max-memory" }
    }

    pub(crate) fn check_repeat(&self, count: usize) -> Result<()> {
        match self.max_repeat {
            limit if count > limit => {
                Err(Error::limit(format!("the limit of {limit} repetitions was reached (--max-repeat)")))
            }
            _ => Ok(()),
        }
    }

    pub(crate) fn check_nesting(&self, depth: usize) -> Result<()> {
        match self.max_nesting.min(Self::NESTING_CEILING) {
            limit if depth > limit => {
                Err(Error::limit(format!("the nesting limit of {limit} was reached (--max-nesting)")))
            }
            _ => Ok(()),
        }
    }
}

/// Runs one level of a recursion whose depth the input decides, on more stack if that is needed.
pub(crate) fn deeper<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 4 << 20, work)
}

fn resident_memory() -> u64 {
    memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64)
}

/// What a computation is doing.
#[derive(Clone, Default)]
pub(crate) struct Status {
    /// The size of the automaton under construction.
    pub states: usize,
    /// Shown in place of that size.
    pub activity: Option<Arc<str>>,
    /// What to say if this takes long.
    pub advice: Option<Arc<str>>,
    pub elapsed: Duration,
}

/// Told the status from time to time.
pub(crate) type Progress = Arc<dyn Fn(&Status) + Send + Sync>;

/// The steps of work that a trial may take. Steps are counted, not timed, so trials end alike on every machine.
pub(crate) type Allowance = u64;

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
        self.interrupted_at(time.and_then(|time| Instant::now().checked_add(time)))
    }

    pub fn interrupted_at(&self, deadline: Option<Instant>) -> Self {
        Self { deadline, ..self.clone() }
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.deadline
    }

    /// A budget for finishing a result, which neither Ctrl-C nor a deadline stops.
    pub fn uninterrupted(&self) -> Self {
        Self { interrupt: Arc::default(), deadline: None, ..self.clone() }
    }

    /// The same budget, whose allowances are `factor` times as large.
    pub fn with_effort(&self, factor: f64) -> Self {
        Self { limits: Limits { effort: self.limits.effort * factor, ..self.limits }, ..self.clone() }
    }

    /// A [`Self::trial`] that is also given up once some automaton has more than `states`.
    pub fn small_trial<T>(
        &self,
        allowance: Allowance,
        states: usize,
        attempt: impl FnOnce(&Self) -> Result<T>,
    ) -> Result<Option<T>> {
        let limits = Limits { max_states: self.limits.max_states.min(states), ..self.limits };
        let smaller = Self { limits, ..self.clone() };
        let result = smaller.trial(allowance, || attempt(&smaller))?;
        self.spend((smaller.work() - self.work()) as usize).map(|()| result)
    }

    /// Takes Ctrl-C as answered, for work that has a result to give all the same. Returns whether it was pressed.
    pub fn resume(&self) -> bool {
        match self.hosts_memory {
            Some(_) => self.interrupt.load(Ordering::Relaxed),
            None => self.interrupt.swap(false, Ordering::Relaxed),
        }
    }

    pub fn announce(&self, activity: String) {
        self.status.borrow_mut().activity = Some(activity.into());
    }

    /// Runs `work`, of which the user is told `advice` if it takes long. An attempt that is given up in time needs none.
    pub fn advising<T>(&self, advice: impl FnOnce() -> String, work: impl FnOnce() -> T) -> T {
        if self.is_in_trial() || self.progress.is_none() {
            return work();
        }
        let outer = self.status.borrow_mut().advice.replace(advice().into());
        let result = work();
        self.status.borrow_mut().advice = outer;
        result
    }

    /// Maps `items` on all cores, each with a clone of this budget. Results and errors come in the order of the items.
    pub fn on_all_cores<T: Sync, U: Send>(
        &self,
        items: &[T],
        work: impl Fn(&T, &Self) -> Result<U> + Sync,
    ) -> Result<Vec<U>> {
        let jobs: Vec<(&T, Self)> = items.iter().map(|item| (item, self.clone())).collect();
        let results: Vec<Result<U>> =
            jobs.into_par_iter().with_max_len(1).map(|(item, budget)| work(item, &budget)).collect();
        results.into_iter().collect()
    }

    /// Runs two jobs side by side, and charges the work of both to this budget.
    pub fn both<A: Send, B: Send>(
        &self,
        one: impl FnOnce(&Self) -> Result<A> + Send,
        other: impl FnOnce(&Self) -> Result<B> + Send,
    ) -> Result<(A, B)> {
        let (first, second, before) = (self.clone(), self.clone(), self.work());
        let ((one, first_work), (other, second_work)) =
            rayon::join(move || (one(&first), first.work()), move || (other(&second), second.work()));
        let results = (one?, other?);
        self.spend((first_work - before + (second_work - before)) as usize).map(|()| results)
    }

    /// Shares `items` among the cores, and charges all their work to this budget. The batches do not depend on the cores.
    pub fn in_batches<T: Sync, U: Send>(
        &self,
        items: &[T],
        work: impl Fn(&[T], &Self) -> Result<Vec<U>> + Sync,
    ) -> Result<Vec<U>> {
        const BATCHES: usize = 4;
        let (batches, before): (Vec<&[T]>, u64) =
            (items.chunks(items.len().div_ceil(BATCHES).max(1)).collect(), self.work());
        let mut all = Vec::with_capacity(items.len());
        for (results, steps) in
            self.on_all_cores(&batches, |batch, budget| Ok((work(batch, budget)?, budget.work() - before)))?
        {
            self.spend(steps as usize)?;
            all.extend(results);
        }
        Ok(all)
    }

    /// So many steps, scaled by the effort that the user asked for.
    pub fn allowance(&self, steps: u64) -> Allowance {
        (steps as f64 * self.limits.effort) as Allowance
    }

    /// Whether this work is an attempt that will be given up in time.
    pub fn is_in_trial(&self) -> bool {
        self.trial_end.get() < u64::MAX
    }

    /// The steps until the innermost trial is given up.
    pub fn work_left(&self) -> u64 {
        self.trial_end.get().saturating_sub(self.work())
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
        self.spend(steps)
    }

    /// Checks that one allocation of `bytes` would fit.
    pub fn reserve(&self, bytes: usize) -> Result<()> {
        if bytes < 1 << 20 { Ok(()) } else { self.check_memory(bytes as u64) }
    }

    /// Runs `attempt`, and gives `None` if it needs more than `allowance`, or more states or memory than there are.
    pub fn trial<T>(&self, allowance: Allowance, attempt: impl FnOnce() -> Result<T>) -> Result<Option<T>> {
        match self.within(allowance, attempt) {
            Ok(value) => Ok(Some(value)),
            Err(error) if error.kind() == ErrorKind::Limit => self.check_time_and_trial().map(|()| None),
            Err(error) => Err(error),
        }
    }

    /// A [`Self::trial`] whose caller has another way to the same answer. Tests make these fail, to reach that way.
    pub fn shortcut<T>(&self, allowance: Allowance, attempt: impl FnOnce() -> Result<T>) -> Result<Option<T>> {
        #[cfg(test)]
        if self.refusals.replace(self.refusals.get().rotate_right(1)) & 1 == 1 {
            return Ok(None);
        }
        self.trial(allowance, attempt)
    }

    /// Runs `attempt` with a limit on its work as well.
    pub fn within<T>(&self, allowance: Allowance, attempt: impl FnOnce() -> Result<T>) -> Result<T> {
        let outer_end = self.trial_end.get();
        self.end_trial_at(outer_end.min(self.work().saturating_add(allowance)));
        let result = attempt();
        self.end_trial_at(outer_end);
        result
    }

    fn end_trial_at(&self, end: u64) {
        self.trial_end.set(end);
        self.next_poll.set(self.next_poll.get().min(end));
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
        let (mebibytes, setting) = (self.limits.max_memory >> 20, self.limits.memory_setting());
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
