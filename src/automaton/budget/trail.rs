//! The *trail*: the nested activities that the work is in, like a stack trace in the user's terms. The spinner shows
//! it, and so does the error at a limit or at Ctrl-C.

use std::fmt::{self, Display};
use std::sync::Arc;

use super::Budget;
use crate::error::{ErrorKind, Result};

/// The most activities that are shown. An endless recursion would otherwise list thousands.
const MOST_STEPS_SHOWN: usize = 8;

/// The description of an activity, which is formatted only if it is shown.
type Description = Arc<dyn Display + Send + Sync>;

/// The current line of the script, and a shared linked list of activities, which is cheap to clone at any depth.
#[derive(Clone, Default)]
pub(crate) struct Trail {
    line: Option<Description>,
    innermost: Option<Arc<Step>>,
}

/// One activity, and the one that it is a part of.
struct Step {
    what: Description,
    outer: Option<Arc<Step>>,
}

impl fmt::Debug for Trail {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.described()).finish()
    }
}

impl Trail {
    /// The line of the script, and then the steps from the innermost.
    pub fn described(&self) -> Vec<String> {
        let steps = std::iter::successors(self.innermost.as_deref(), |step| step.outer.as_deref());
        let steps = steps.take(MOST_STEPS_SHOWN).map(|step| &step.what);
        self.line.iter().chain(steps).map(ToString::to_string).collect()
    }
}

impl Budget {
    /// Runs `work` with `what` added to the trail. If a limit or Ctrl-C stops it, `what` becomes a hint of the error.
    pub fn doing<T>(&self, what: impl Display + Send + Sync + 'static, work: impl FnOnce() -> Result<T>) -> Result<T> {
        let what: Description = Arc::new(what);
        let outer = self.status.borrow().trail.innermost.clone();
        self.status.borrow_mut().trail.innermost = Some(Arc::new(Step { what: what.clone(), outer: outer.clone() }));
        let result = work();
        self.status.borrow_mut().trail.innermost = outer;
        result.map_err(|error| {
            let is_stop = matches!(error.kind(), ErrorKind::Limit | ErrorKind::Interrupted);
            if is_stop && error.diagnostic().hints.len() < MOST_STEPS_SHOWN {
                return error.hint(what.to_string());
            }
            error
        })
    }

    /// Runs a statement of a script, with `line` on the trail. Only the spinner shows it, since an error has its place
    /// already.
    pub fn at_line<T>(&self, line: impl Display + Send + Sync + 'static, work: impl FnOnce() -> T) -> T {
        let outer = self.status.borrow_mut().trail.line.replace(Arc::new(line));
        let result = work();
        self.status.borrow_mut().trail.line = outer;
        result
    }

    /// Runs `work`, and also returns the number of states of the largest automaton that it built on this thread.
    pub fn with_peak<T>(&self, work: impl FnOnce() -> T) -> (T, usize) {
        let outer = self.peak.replace(0);
        let result = work();
        let peak = self.peak.get();
        self.peak.set(peak.max(outer));
        (result, peak)
    }
}
