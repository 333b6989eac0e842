//! The profiler: which lines and functions of a script take the time, and which build the largest automata.

use std::fmt::Write;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use indexmap::IndexMap;
use smol_str::SmolStr;

use super::{Host, Script};
use crate::automaton::Budget;
use crate::error::{Result, Warning};
use crate::sorting::Order;

/// The number of rows of each table that are chosen for taking longest. Like the next two constants, it is a round
/// figure that keeps the report to about one screen.
const SLOWEST: usize = 10;
/// The number of further rows that are chosen for building the largest automata.
const LARGEST: usize = 3;
/// The number of characters of a script's line that its row shows.
const TEXT_WIDTH: usize = 60;

/// What a row of the profile measures: a line or a function.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Key {
    /// A line, by the address of its script and the byte at which it begins.
    Line {
        script: usize,
        start: usize,
    },
    Function(SmolStr),
}

/// The measurements of one line or function.
struct Entry {
    title: String,
    /// Keeps the script of a line alive, so that no other script gets the address in the line's key.
    _script: Option<Arc<Script>>,
    runs: usize,
    /// The time of the runs that have finished.
    time: Duration,
    /// The number of states of the largest automaton that any run built.
    peak: usize,
    /// The number of runs that are under way. Only the outermost is timed, so that recursion counts no time twice.
    open: usize,
    /// When the outermost run that is under way began.
    since: Instant,
}

/// The measurements of a script so far. The lock lets the threads of `compare` share it.
#[derive(Default)]
pub(crate) struct Profile(Mutex<IndexMap<Key, Entry>>);

impl Profile {
    fn entries(&self) -> MutexGuard<'_, IndexMap<Key, Entry>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Runs `work`, and charges it to the line of `script` that has the byte `at`.
    pub(super) fn line<T>(&self, script: &Arc<Script>, at: usize, budget: &Budget, work: impl FnOnce() -> T) -> T {
        let start = script.source.text[..at].rfind('\n').map_or(0, |end| end + 1);
        let title = || {
            let place = script.source.place(start..start);
            let text: String = place.text.trim().chars().take(TEXT_WIDTH).collect();
            format!("{}:{}  {text}", place.file, place.line)
        };
        self.measure(Key::Line { script: Arc::as_ptr(script).addr(), start }, &title, Some(script), budget, work)
    }

    /// Runs `work`, and charges it to the function `name`.
    pub(super) fn function<T>(&self, name: &str, budget: &Budget, work: impl FnOnce() -> T) -> T {
        self.measure(Key::Function(name.into()), &|| name.to_owned(), None, budget, work)
    }

    /// Runs `work`, and adds its time and its largest automaton to the entry for `key`.
    fn measure<T>(
        &self,
        key: Key,
        title: &dyn Fn() -> String,
        script: Option<&Arc<Script>>,
        budget: &Budget,
        work: impl FnOnce() -> T,
    ) -> T {
        // The lock is not held during `work`, which measures its own lines and calls.
        let position = self.open(key, title, script);
        let (result, peak) = budget.with_peak(work);
        let entry = &mut self.entries()[position];
        entry.peak = entry.peak.max(peak);
        entry.open -= 1;
        if entry.open == 0 {
            entry.time += entry.since.elapsed();
        }
        result
    }

    /// Records the start of a run, and returns the position of its entry.
    fn open(&self, key: Key, title: &dyn Fn() -> String, script: Option<&Arc<Script>>) -> usize {
        let mut entries = self.entries();
        let now = Instant::now();
        let slot = entries.entry(key);
        let position = slot.index();
        let entry = slot.or_insert_with(|| Entry {
            title: title(),
            _script: script.cloned(),
            runs: 0,
            time: Duration::ZERO,
            peak: 0,
            open: 0,
            since: now,
        });
        if entry.open == 0 {
            entry.since = now;
        }
        entry.open += 1;
        entry.runs += 1;
        position
    }

    /// The profile as text: a table of the lines, and a table of the functions.
    pub fn report(&self) -> String {
        let entries = self.entries();
        let mut text = String::new();
        if entries.is_empty() {
            return "no line of a script was run".to_owned();
        }
        // A run that is still under way counts with the time that it has taken so far.
        let time = |entry: &Entry| entry.time + if entry.open > 0 { entry.since.elapsed() } else { Duration::ZERO };
        for (heading, is_line) in [("line", true), ("function", false)] {
            let of_kind = entries.iter().filter(|(key, _)| matches!(key, Key::Line { .. }) == is_line);
            let mut rows: Vec<(Duration, &Entry)> = of_kind.map(|(_, entry)| (time(entry), entry)).collect();
            rows.order_by_key(|(time, _)| std::cmp::Reverse(*time));
            let mut others = rows.split_off(rows.len().min(SLOWEST));
            others.order_by_key(|(_, entry)| std::cmp::Reverse(entry.peak));
            rows.extend(others.into_iter().take(LARGEST).filter(|(_, entry)| entry.peak > 0));
            if !rows.is_empty() {
                let _ = writeln!(text, "{:>9}  {:>9}  {:>8}  {heading}", "time", "states", "runs");
            }
            for (time, Entry { peak, runs, title, .. }) in rows {
                let _ = writeln!(text, "{:>8.3}s  {peak:>9}  {runs:>8}  {title}", time.as_secs_f64());
            }
        }
        text + "time: includes all that the line or function calls. states: the largest automaton that it built."
    }
}

/// The host within `profile { … }`: it has a profile of its own, and passes everything else on to the outer host.
pub(super) struct Profiling<'a> {
    pub host: &'a dyn Host,
    pub profile: Profile,
}

impl Host for Profiling<'_> {
    fn print(&self, line: &str) -> Result<()> {
        self.host.print(line)
    }

    fn warn(&self, warning: Warning) {
        self.host.warn(warning);
    }

    fn note(&self, note: &str) {
        self.host.note(note);
    }

    fn note_incomplete(&self, note: &str) {
        self.host.note_incomplete(note);
    }

    fn arguments(&self) -> &[String] {
        self.host.arguments()
    }

    fn width(&self) -> Option<usize> {
        self.host.width()
    }

    fn profile(&self) -> Option<&Profile> {
        Some(&self.profile)
    }
}
