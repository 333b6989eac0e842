//! The limits that the user sets on a computation.

use std::time::Duration;

use crate::error::{Error, Result};

/// Bounds on the states, memory, time and other resources that one call may use.
///
/// ```
/// use fsc::{Context, ErrorKind, Language, Limits};
///
/// let mut limits = Limits::default();
/// limits.max_states = 1000;
/// let error = Language::from_pattern("[ab]*a[ab]{20}", &Context::with_limits(limits)).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Limit);
/// ```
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
    /// A factor on the work after which optional attempts are given up, such as each method that `compare` and `best`
    /// try. A larger one takes longer and may give a better result. 1 by default.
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

    /// The setting that the memory limit comes from, as an error message names it.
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
