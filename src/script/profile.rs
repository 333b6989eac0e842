//! Where the time of a script goes, and where its largest automata are built.

use std::fmt::Write;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use indexmap::IndexMap;
use smol_str::SmolStr;

use super::{Host, Script};
use crate::automaton::Budget;
use crate::error::{Result, Warning};
use crate::sorting::Order;

/// Each table has so many rows that took longest, and so many more with the largest automata.
const SLOWEST: usize = 10;
const LARGEST: usize = 3;
const TEXT_WIDTH: usize = 60;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Key {
    /// The address of a script, which its entry keeps alive, and the byte at which the line begins.
    Line {
        script: usize,
        start: usize,
    },
    Function(SmolStr),
}

struct Entry {
    title: String,
    _script: Option<Arc<Script>>,
    runs: usize,
    time: Duration,
    peak: usize,
    /// The runs that are under way, and since when there have been any. Recursion must not count a time twice.
    open: usize,
    since: Instant,
}

#[derive(Default)]
pub(crate) struct Profile(Mutex<IndexMap<Key, Entry>>);

impl Profile {
    fn entries(&self) -> MutexGuard<'_, IndexMap<Key, Entry>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Runs the statement that begins at the byte `at`.
    pub(super) fn line<T>(&self, script: &Arc<Script>, at: usize, budget: &Budget, work: impl FnOnce() -> T) -> T {
        let start = script.source.text[..at].rfind('\n').map_or(0, |end| end + 1);
        let title = || {
            let place = script.source.place(start..start);
            let text: String = place.text.trim().chars().take(TEXT_WIDTH).collect();
            format!("{}:{}  {text}", place.file, place.line)
        };
        self.measure(Key::Line { script: Arc::as_ptr(script).addr(), start }, &title, Some(script), budget, work)
    }

    pub(super) fn function<T>(&self, name: &str, budget: &Budget, work: impl FnOnce() -> T) -> T {
        self.measure(Key::Function(name.into()), &|| name.to_owned(), None, budget, work)
    }

    fn measure<T>(
        &self,
        key: Key,
        title: &dyn Fn() -> String,
        script: Option<&Arc<Script>>,
        budget: &Budget,
        work: impl FnOnce() -> T,
    ) -> T {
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

    /// A table of the lines, and one of the functions.
    pub fn report(&self) -> String {
        let entries = self.entries();
        let mut text = String::new();
        if entries.is_empty() {
            return "no line of a script was run".to_owned();
        }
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
        text + "time: with all that it calls. states: the largest automaton on the way."
    }
}

/// A host with a profile of its own.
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

    fn width(&self) -> Option<usize> {
        self.host.width()
    }

    fn profile(&self) -> Option<&Profile> {
        Some(&self.profile)
    }
}
