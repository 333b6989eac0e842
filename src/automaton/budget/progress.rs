//! Telling the user what is going on.

use std::sync::Arc;
use std::time::Duration;

use super::{Budget, Trail};

/// What a computation is doing.
#[derive(Clone, Default)]
pub(crate) struct Status {
    /// The number of states of the automaton under construction.
    pub states: usize,
    /// A description of the work, to show in place of the number of states.
    pub activity: Option<Arc<str>>,
    /// What to say if this takes long.
    pub advice: Option<Arc<str>>,
    /// A line for the user about a part of the result that has just been finished. It is reported only once.
    pub finished: Option<String>,
    pub trail: Trail,
    pub elapsed: Duration,
}

/// A callback that is given the status from time to time.
pub(crate) type Progress = Arc<dyn Fn(&Status) + Send + Sync>;

impl Budget {
    /// Sets the description that the progress display shows from its next update on.
    pub fn announce(&self, activity: String) {
        self.status.borrow_mut().activity = Some(activity.into());
    }

    /// Reports a finished part of the result at once, while the rest is still being worked on.
    pub fn announce_finished(&self, part: String) {
        if let Some(progress) = &self.progress {
            progress(&Status { finished: Some(part), ..self.status.borrow().clone() });
        }
    }

    /// Runs `work`, and has `advice` shown to the user if it takes long. A trial gets no advice, since it ends by
    /// itself.
    pub fn advising<T>(&self, advice: impl FnOnce() -> String, work: impl FnOnce() -> T) -> T {
        if self.is_in_trial() || self.progress.is_none() {
            return work();
        }
        let outer = self.status.borrow_mut().advice.replace(advice().into());
        let result = work();
        self.status.borrow_mut().advice = outer;
        result
    }
}
