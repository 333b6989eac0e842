//! All output of the command: results on standard output, and notes, warnings, errors and progress on standard error.
//! The handling of Ctrl-C is here too.
//!
//! The *trail* is the list of lines, calls and loops that a running script is within.

use std::io::{IsTerminal, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use indicatif::{HumanCount, ProgressBar, ProgressStyle};

use crate::api::command::{Host, Profile, unwritable};
use crate::error::{Diagnostic, Error, ErrorKind, Result, Warning};
use crate::{Context, Limits, Progress};

// These three times are round figures, and not tuned.

/// Progress is shown only once nothing has been printed for this long, so that quick work does not flicker.
const QUIET_TIME: Duration = Duration::from_millis(400);
/// Once work has taken this long, a note says what is growing and what to try instead.
const ADVICE_TIME: Duration = Duration::from_secs(3);

/// The least time between two updates of the trail, since putting it into words slows the work down.
const TRAIL_TIME: Duration = Duration::from_millis(50);

/// The command's [`Host`], through which all its output passes.
pub(super) struct Terminal {
    limits: Limits,
    /// Set by Ctrl-C, once that is being caught.
    interrupt: Arc<AtomicBool>,
    /// Whether standard error is a terminal. Progress is shown only then.
    has_screen: bool,
    /// Whether the current context has had its advice, which is given only once.
    has_advised: AtomicBool,
    progress: Mutex<Waiting>,
    /// When the trail was last updated, and its steps.
    trail: Mutex<(Instant, Vec<String>)>,
    /// The measurements for `--profile`.
    profile: Option<Profile>,
    /// What scripts see as `args`.
    script_arguments: Vec<String>,
}

/// The display of progress. It is cleared whenever anything is printed.
struct Waiting {
    /// When the display was last cleared.
    quiet_since: Instant,
    spinner: Option<ProgressBar>,
    /// The rows of a comparison so far, which stand above the spinner.
    rows: Vec<String>,
}

impl Waiting {
    fn new() -> Self {
        Self { quiet_since: Instant::now(), spinner: None, rows: Vec::new() }
    }

    /// The latest rows that fit the screen, each with its newline. Rows that scrolled off the screen could not be
    /// cleared afterwards.
    fn shown_rows(&self) -> String {
        let (height, _) = console::Term::stderr().size();
        let first = self.rows.len().saturating_sub(usize::from(height).saturating_sub(2));
        self.rows[first..].iter().map(|row| format!("{row}\n")).collect()
    }
}

/// Whether to use colour on `stream`: it must be a terminal, and neither `NO_COLOR` nor `TERM=dumb` may be set.
pub(super) fn wants_colour(stream: &impl IsTerminal) -> bool {
    let is_set = |name: &str, test: fn(&str) -> bool| std::env::var(name).is_ok_and(|value| test(&value));
    stream.is_terminal() && !is_set("NO_COLOR", |value| !value.is_empty()) && !is_set("TERM", |value| value == "dumb")
}

impl Terminal {
    pub fn new(limits: Limits, has_profile: bool, script_arguments: Vec<String>) -> Arc<Self> {
        Arc::new(Self {
            script_arguments,
            limits,
            interrupt: Arc::default(),
            has_advised: AtomicBool::new(false),
            has_screen: std::io::stderr().is_terminal(),
            progress: Mutex::new(Waiting::new()),
            trail: Mutex::new((Instant::now(), Vec::new())),
            profile: has_profile.then(Profile::default),
        })
    }

    /// From now on, Ctrl-C says where a script was before it ends the process.
    #[cfg(unix)]
    pub fn explain_interrupts(self: &Arc<Self>) {
        use signal_hook::consts::SIGINT;
        // If this fails, Ctrl-C still ends the process.
        let Ok(mut signals) = signal_hook::iterator::Signals::new([SIGINT]) else { return };
        let terminal = self.clone();
        let _ = std::thread::Builder::new().spawn(move || {
            if signals.forever().next().is_some() {
                let trail = terminal.trail.lock().unwrap_or_else(PoisonError::into_inner).1.join("\n  ");
                if !trail.is_empty() {
                    terminal.note(&format!("interrupted {trail}"));
                }
                terminal.report_profile();
                let _ = signal_hook::low_level::emulate_default_handler(SIGINT);
            }
        });
    }

    #[cfg(not(unix))]
    pub fn explain_interrupts(self: &Arc<Self>) {}

    /// Prints the profile on standard error, if `--profile` was given.
    pub fn report_profile(&self) {
        if let Some(profile) = &self.profile {
            self.complain(&profile.report());
        }
    }

    /// Says where the work was when Ctrl-C ended it.
    pub fn report_trail(&self, interruption: &Error) {
        let Diagnostic { place, hints, .. } = interruption.diagnostic();
        for step in place.iter().map(|place| format!("at {place}")).chain(hints.iter().cloned()) {
            self.complain(&format!("  {step}"));
        }
    }

    /// The trail on one line. It is brought up to date if it is at least [`TRAIL_TIME`] old.
    fn trail(&self, status: &Progress) -> String {
        let (made, steps) = &mut *self.trail.lock().unwrap_or_else(PoisonError::into_inner);
        if made.elapsed() >= TRAIL_TIME {
            *steps = status.trail();
            *made = Instant::now();
        }
        steps.join("; ")
    }

    /// From now on, Ctrl-C ends the computation and not the process.
    pub fn catch_interrupts(&self) {
        if let Err(error) = signal_hook::flag::register(signal_hook::consts::SIGINT, self.interrupt.clone()) {
            self.note(&format!("Ctrl-C will end the program: {error}"));
        }
    }

    /// From now on, the first Ctrl-C ends the computation, and a second one ends the process. The second is for a
    /// process that is blocked, and so does not notice the first.
    pub fn catch_one_interrupt(&self) {
        // If this fails, so does catching, and that is reported.
        let _ = signal_hook::flag::register_conditional_default(signal_hook::consts::SIGINT, self.interrupt.clone());
        self.catch_interrupts();
    }

    /// Makes the context for one run, or for one input of the REPL. Its limit on time counts from now, and an earlier
    /// Ctrl-C is forgotten.
    pub fn context(self: &Arc<Self>) -> Context {
        self.interrupt.store(false, Ordering::Relaxed);
        self.has_advised.store(false, Ordering::Relaxed);
        self.end_progress();
        let terminal = self.clone();
        Context::for_command(self.limits, self.interrupt.clone(), self.clone())
            .on_progress(move |progress| terminal.show_progress(progress))
    }

    fn progress(&self) -> MutexGuard<'_, Waiting> {
        self.progress.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Handles a report of progress: gives advice if that is due, and updates the trail and the spinner.
    fn show_progress(&self, status: Progress) {
        if let Some(advice) = status.advice.filter(|_| status.elapsed >= ADVICE_TIME)
            && !self.has_advised.swap(true, Ordering::Relaxed)
        {
            self.note(advice);
        }

        // The trail is updated even without a screen, since Ctrl-C prints it.
        let trail = self.trail(&status);
        if !self.has_screen {
            return;
        }
        let waiting = &mut *self.progress();
        waiting.rows.extend(status.finished.map(String::from));
        if waiting.quiet_since.elapsed() < QUIET_TIME {
            return;
        }

        let new_rows = (waiting.spinner.is_none() || status.finished.is_some()).then(|| waiting.shown_rows());
        let style = || {
            ProgressStyle::with_template("{prefix}{spinner} {elapsed} {wide_msg}")
                .unwrap_or_else(|_| ProgressStyle::default_spinner())
        };
        let spinner = waiting.spinner.get_or_insert_with(|| ProgressBar::new_spinner().with_style(style()));
        if let Some(rows) = new_rows {
            spinner.set_prefix(rows);
        }
        let working = || format!("working, {} states", HumanCount(status.states as u64));
        spinner.set_message(format!("{} (Ctrl-C stops) {trail}", status.activity.map_or_else(working, String::from)));
        spinner.tick();
    }

    /// Clears the spinner and its rows from the screen.
    pub fn end_progress(&self) {
        if let Some(spinner) = std::mem::replace(&mut *self.progress(), Waiting::new()).spinner {
            spinner.finish_and_clear();
        }
    }

    /// Writes `bytes` to standard output, and flushes it.
    pub fn write(&self, bytes: &[u8]) -> Result<()> {
        self.end_progress();
        let mut output = std::io::stdout().lock();
        output.write_all(bytes).and_then(|()| output.flush()).map_err(|error| unwritable(Path::new("<stdout>"), &error))
    }

    /// Prints an error, unless it is only that the reader of the output has gone.
    pub fn report(&self, error: &Error) {
        if error.kind() != ErrorKind::OutputClosed {
            self.diagnose(Level::ERROR, error.diagnostic());
        }
    }

    /// Prints an error or a warning, with the source line that it points to and its hints.
    fn diagnose(&self, level: Level, diagnostic: &Diagnostic) {
        let mut group = Group::with_title(level.primary_title(&diagnostic.message));
        if let Some(place) = &diagnostic.place {
            let snippet = Snippet::source(&place.text).path(&place.file).line_start(place.line);
            group = group.element(snippet.annotation(AnnotationKind::Primary.span(place.span.clone())));
        }
        let group = group.elements(diagnostic.hints.iter().map(|hint| Level::HELP.message(hint)));
        let renderer = if wants_colour(&std::io::stderr()) { Renderer::styled() } else { Renderer::plain() };
        self.complain(&renderer.render(&[group]));
    }

    /// Prints a line on standard error. A failure is ignored, since there is nowhere left to report it.
    fn complain(&self, text: &str) {
        self.end_progress();
        let _ = writeln!(std::io::stderr(), "{text}");
    }
}

impl Host for Terminal {
    fn arguments(&self) -> &[String] {
        &self.script_arguments
    }
    fn print(&self, line: &str) -> Result<()> {
        self.write(format!("{line}\n").as_bytes())
    }

    fn warn(&self, warning: Warning) {
        self.diagnose(Level::WARNING, warning.diagnostic());
    }

    fn note(&self, note: &str) {
        self.complain(&format!("note: {note}"));
    }

    fn profile(&self) -> Option<&Profile> {
        self.profile.as_ref()
    }

    fn width(&self) -> Option<usize> {
        let stated = std::env::var("COLUMNS").ok().and_then(|columns| columns.parse().ok());
        let measured = || console::Term::stdout().size_checked().map(|(_rows, columns)| columns.into());
        stated.filter(|&columns| columns > 0).or_else(measured)
    }
}
