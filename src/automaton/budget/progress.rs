//! Telling the user what is going on.

use std::sync::Arc;
use std::time::Duration;

use super::{Budget, Trail};

/// What a computation is doing.
#[derive(Clone, Default)]
pub(crate) struct Status {
    /// The size of the automaton under construction.
    pub states: usize,
    /// Shown in place of that size.
    pub activity: Option<Arc<str>>,
    /// What to say if this takes long.
    pub advice: Option<Arc<str>>,
    /// A part of the result that has just been finished, as a line for people. It is told only once.
    pub finished: Option<String>,
    pub trail: Trail,
    pub elapsed: Duration,
}

/// Told the status from time to time.
pub(crate) type Progress = Arc<dyn Fn(&Status) + Send + Sync>;

impl Budget {
    pub fn announce(&self, activity: String) {
        self.status.borrow_mut().activity = Some(activity.into());
    }

    /// Tells at once of a part of the result, while the rest is still being worked on.
    pub fn announce_finished(&self, part: String) {
        if let Some(progress) = &self.progress {
            progress(&Status { finished: Some(part), ..self.status.borrow().clone() });
        }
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
}
