//! Standard output, and on standard error the warnings, errors and progress.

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

/// Work that takes less shows no progress.
const QUIET_TIME: Duration = Duration::from_millis(400);
/// Work that takes longer says what is growing, and what to try.
const ADVICE_TIME: Duration = Duration::from_secs(3);

/// Putting the trail into words takes time, so it is done no more often.
const TRAIL_TIME: Duration = Duration::from_millis(50);

pub(super) struct Terminal {
    limits: Limits,
    interrupt: Arc<AtomicBool>,
    has_screen: bool,
    /// Advice is given once for each context.
    has_advised: AtomicBool,
    progress: Mutex<Waiting>,
    /// Where a script was when it last reported, and when that was.
    trail: Mutex<(Instant, Vec<String>)>,
    profile: Option<Profile>,
}

/// What is on the screen while the user waits, and goes when something is printed.
struct Waiting {
    /// Since when nothing has been printed.
    quiet_since: Instant,
    spinner: Option<ProgressBar>,
    /// The rows of a comparison so far, which stand above the spinner.
    rows: Vec<String>,
}

impl Waiting {
    fn new() -> Self {
        Self { quiet_since: Instant::now(), spinner: None, rows: Vec::new() }
    }

    /// The latest rows that fit the screen, each with its line end. What has scrolled away could not be cleared.
    fn shown_rows(&self) -> String {
        let (height, _) = console::Term::stderr().size();
        let first = self.rows.len().saturating_sub(usize::from(height).saturating_sub(2));
        self.rows[first..].iter().map(|row| format!("{row}\n")).collect()
    }
}

pub(super) fn wants_colour(stream: &impl IsTerminal) -> bool {
    let is_set = |name: &str, test: fn(&str) -> bool| std::env::var(name).is_ok_and(|value| test(&value));
    stream.is_terminal() && !is_set("NO_COLOR", |value| !value.is_empty()) && !is_set("TERM", |value| value == "dumb")
}

impl Terminal {
    pub fn new(limits: Limits, has_profile: bool) -> Arc<Self> {
        Arc::new(Self {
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

    fn trail(&self, status: &Progress) -> String {
        let (made, steps) = &mut *self.trail.lock().unwrap_or_else(PoisonError::into_inner);
        if made.elapsed() >= TRAIL_TIME {
            (*steps, *made) = (status.trail(), Instant::now());
        }
        steps.join("; ")
    }

    /// From now on, Ctrl-C ends the computation and not the process.
    pub fn catch_interrupts(&self) {
        if let Err(error) = signal_hook::flag::register(signal_hook::consts::SIGINT, self.interrupt.clone()) {
            self.note(&format!("Ctrl-C will end the program: {error}"));
        }
    }

    /// The same, but a second Ctrl-C ends the process, in case it waits for something.
    pub fn catch_one_interrupt(&self) {
        // If this fails, so does catching, and that is reported.
        let _ = signal_hook::flag::register_conditional_default(signal_hook::consts::SIGINT, self.interrupt.clone());
        self.catch_interrupts();
    }

    /// For one run or one input. Its clock starts now.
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

    fn show_progress(&self, status: Progress) {
        if let Some(advice) = status.advice.filter(|_| status.elapsed >= ADVICE_TIME)
            && !self.has_advised.swap(true, Ordering::Relaxed)
        {
            self.note(advice);
        }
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

    pub fn end_progress(&self) {
        if let Some(spinner) = std::mem::replace(&mut *self.progress(), Waiting::new()).spinner {
            spinner.finish_and_clear();
        }
    }

    pub fn write(&self, bytes: &[u8]) -> Result<()> {
        self.end_progress();
        let mut output = std::io::stdout().lock();
        output.write_all(bytes).and_then(|()| output.flush()).map_err(|error| unwritable(Path::new("<stdout>"), &error))
    }

    pub fn report(&self, error: &Error) {
        if error.kind() != ErrorKind::OutputClosed {
            self.diagnose(Level::ERROR, error.diagnostic());
        }
    }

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

    /// If standard error is gone too, there is nobody left to tell.
    fn complain(&self, text: &str) {
        self.end_progress();
        let _ = writeln!(std::io::stderr(), "{text}");
    }
}

impl Host for Terminal {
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
