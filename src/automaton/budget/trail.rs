//! How the work came to where it is: for the spinner, and for the error at a limit or at Ctrl-C.

use std::fmt::{self, Display};
use std::sync::Arc;

use super::Budget;
use crate::error::{ErrorKind, Result};

/// An endless recursion would otherwise give a thousand.
const MOST_STEPS_SHOWN: usize = 8;

/// It is put into words only if somebody asks.
type Description = Arc<dyn Display + Send + Sync>;

/// Cheap to clone, however deep the work is.
#[derive(Clone, Default)]
pub(crate) struct Trail {
    line: Option<Description>,
    innermost: Option<Arc<Step>>,
}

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
    /// Runs `work` as a step of the trail.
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

    /// Runs a statement. An error has its place already, so only the spinner shows this.
    pub fn at_line<T>(&self, line: impl Display + Send + Sync + 'static, work: impl FnOnce() -> T) -> T {
        let outer = self.status.borrow_mut().trail.line.replace(Arc::new(line));
        let result = work();
        self.status.borrow_mut().trail.line = outer;
        result
    }

    /// Also gives the states of the largest automaton that `work` built on this thread.
    pub fn with_peak<T>(&self, work: impl FnOnce() -> T) -> (T, usize) {
        let outer = self.peak.replace(0);
        let result = work();
        let peak = self.peak.get();
        self.peak.set(peak.max(outer));
        (result, peak)
    }
}
