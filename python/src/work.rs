//! Running calls of the engine for Python: without the GIL, within the user's limits, and interruptible by Ctrl-C.
//!
//! The work goes to a pool of threads, while the calling thread checks for signals and shows progress. Rayon's global
//! pool is never used, since the child of a `fork` would wait for threads that it does not have.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use fsc::{Context, Limits};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::package;

/// How often the calling thread checks for Ctrl-C and reports progress. The value trades the delay of Ctrl-C against
/// taking the GIL often. It is a round figure, not tuned.
const TICK: Duration = Duration::from_millis(50);
/// The stack size of each worker thread, in bytes. It is the usual size for a main thread on Linux, so the engine has
/// as much stack as in the command.
const STACK: usize = 8 << 20;

/// The result of some work, or the payload of its panic.
type Outcome<T> = Result<Result<T, fsc::Error>, Box<dyn Any + Send>>;

/// The thread pools that no call is using. Each call takes a pool for itself, so that a short call never waits behind a
/// long one.
struct IdlePools {
    /// The id of the process that the pools' threads belong to.
    process: u32,
    pools: Vec<ThreadPool>,
}

/// The idle pools. The mutex is locked only under the GIL, so it is never held during a `fork`.
static IDLE: Mutex<IdlePools> = Mutex::new(IdlePools { process: 0, pools: Vec::new() });

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Takes an idle pool, or starts a new one if there is none.
fn take_pool(py: Python) -> PyResult<ThreadPool> {
    let known = {
        let mut idle = locked(&IDLE);
        let process = std::process::id();
        if idle.process != process {
            idle.process = process;
            // After a `fork`, the pools' threads exist only in the parent, so the pools are neither used nor dropped.
            std::mem::forget(std::mem::take(&mut idle.pools));
        }
        idle.pools.pop()
    };
    let build = || ThreadPoolBuilder::new().stack_size(STACK).thread_name(|number| format!("fscalc-{number}")).build();
    known.map_or_else(build, Ok).map_err(|error| package::error(py, "Error", format!("cannot start threads: {error}")))
}

/// The limits that the enclosing `with fscalc.limits(…)` blocks have set, with the defaults for the others.
fn limits(py: Python) -> PyResult<Limits> {
    static CHOSEN: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    let chosen = CHOSEN.import(py, "fscalc._settings", "chosen_limits")?.call0()?;
    let mut limits = Limits::default();
    for pair in chosen.try_iter()? {
        let (name, value): (String, package::Any) = pair?.extract()?;
        match name.as_str() {
            "max_states" => limits.max_states = value.extract()?,
            "max_memory" => limits.max_memory = value.extract()?,
            "max_nesting" => limits.max_nesting = value.extract()?,
            "max_calls" => limits.max_calls = value.extract()?,
            "max_repeat" => limits.max_repeat = value.extract()?,
            "max_file_size" => limits.max_file_size = value.extract()?,
            "effort" => limits.effort = value.extract()?,
            "timeout" => limits.timeout = Duration::try_from_secs_f64(value.extract()?).ok(),
            _ => return Err(package::input_error(py, format!("`{name}` is not the name of a limit"))),
        }
    }
    Ok(limits)
}

/// The latest progress that the work has reported, for the calling thread to show.
#[derive(Clone, Default)]
struct Latest {
    states: usize,
    activity: Option<String>,
}

/// Runs `work` on a pool of threads and waits for it. This is for work that can take long, or use several cores.
///
/// Its warnings become Python's warnings, and an error or a panic becomes an exception.
pub fn run<T: Send + 'static>(
    py: Python,
    work: impl FnOnce(&Context) -> Result<T, fsc::Error> + Send + 'static,
) -> PyResult<T> {
    let latest = Arc::new(Mutex::new(Latest::default()));
    let shared = latest.clone();
    let context = Context::with_limits(limits(py)?).on_progress(move |progress| {
        *locked(&shared) = Latest { states: progress.states, activity: progress.activity.map(String::from) };
    });

    let pool = take_pool(py)?;
    let workers_context = context.clone();
    let (sender, receiver) = channel();
    pool.spawn(move || drop(sender.send(catch_unwind(AssertUnwindSafe(|| work(&workers_context))))));
    let mut watcher = None;
    // After Ctrl-C the call returns at once. The cancelled work ends in the background, and its pool is not used again.
    let outcome = wait(py, receiver, &latest, &mut watcher).inspect_err(|_| context.cancel());
    let closed = watcher.map(|watcher| watcher.call_method0("close")).transpose();
    let outcome = outcome?;
    locked(&IDLE).pools.push(pool);
    closed.and_then(|_| conclude(py, outcome, &context))
}

/// Waits for the outcome without the GIL, and wakes after each `TICK` to check for signals and show progress.
///
/// `watcher` is made only at the first tick, so a short call pays nothing for it. The caller must close it.
fn wait<'py, T: Send>(
    py: Python<'py>,
    mut receiver: Receiver<Outcome<T>>,
    latest: &Mutex<Latest>,
    watcher: &mut Option<package::Any<'py>>,
) -> PyResult<Outcome<T>> {
    let began = Instant::now();
    loop {
        let receiver = &mut receiver;
        match py.detach(move || receiver.recv_timeout(TICK)) {
            Ok(outcome) => return Ok(outcome),
            Err(RecvTimeoutError::Disconnected) => return Ok(Err(Box::new("the work was lost"))),
            Err(RecvTimeoutError::Timeout) => py.check_signals()?,
        }
        let watcher = match watcher {
            Some(watcher) => watcher,
            None => watcher.insert(package::call(py, "settings", "Watcher", ())?),
        };
        let Latest { states, activity } = locked(latest).clone();
        watcher.call_method1("show", (began.elapsed().as_secs_f64(), states, activity))?;
    }
}

/// Runs `work` on the calling thread, without the GIL. This is for short work on one core, which would take longer to
/// hand over than to do.
pub fn run_here<T: Send>(py: Python, work: impl FnOnce(&Context) -> Result<T, fsc::Error> + Send) -> PyResult<T> {
    let context = Context::with_limits(limits(py)?);
    conclude(py, py.detach(|| catch_unwind(AssertUnwindSafe(|| work(&context)))), &context)
}

/// Issues the warnings of finished work, and turns its error or panic into an exception.
fn conclude<T>(py: Python, outcome: Outcome<T>, context: &Context) -> PyResult<T> {
    for warning in &context.take_warnings() {
        package::warn(py, warning)?;
    }
    match outcome {
        Ok(result) => result.map_err(|failure| package::exception(py, &failure)),
        Err(panic) => {
            let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
            Err(package::error(py, "InternalError", format!("a fault in fscalc: {}", text.unwrap_or("a panic"))))
        }
    }
}
