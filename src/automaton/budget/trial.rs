//! Attempts that are given up after a number of steps.

use super::{Budget, Limits};
use crate::error::{ErrorKind, Result};

/// The steps of work that a trial may take. Steps are counted, not timed, so trials end alike on every machine.
pub(crate) type Allowance = u64;

impl Budget {
    /// `steps`, multiplied by the effort that the user asked for.
    pub fn allowance(&self, steps: u64) -> Allowance {
        (steps as f64 * self.limits.effort) as Allowance
    }

    /// Whether the current work is inside a trial, and so has a bound on its steps.
    pub fn is_in_trial(&self) -> bool {
        self.trial_end.get() < u64::MAX
    }

    /// The steps until the innermost trial is given up.
    pub fn work_left(&self) -> u64 {
        self.trial_end.get().saturating_sub(self.work())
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

    /// Runs `attempt`, and gives `None` if it needs more than `allowance`, or more states or memory than there are.
    pub fn trial<T>(&self, allowance: Allowance, attempt: impl FnOnce() -> Result<T>) -> Result<Option<T>> {
        match self.within(allowance, attempt) {
            Ok(value) => Ok(Some(value)),
            // The limit may have been the user's timeout or the end of an enclosing trial. Those must stop the caller
            // too, so they are checked again now that this trial's own bound is lifted.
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

    /// Runs `attempt` with at most `allowance` steps. Unlike in [`Self::trial`], running out of them is an error.
    pub fn within<T>(&self, allowance: Allowance, attempt: impl FnOnce() -> Result<T>) -> Result<T> {
        let outer_end = self.trial_end.get();
        self.end_trial_at(outer_end.min(self.work().saturating_add(allowance)));
        let result = attempt();
        self.end_trial_at(outer_end);
        result
    }

    /// Sets the end of the innermost trial, and brings the next poll forward so that the end is not overshot.
    fn end_trial_at(&self, end: u64) {
        self.trial_end.set(end);
        self.next_poll.set(self.next_poll.get().min(end));
    }
}
