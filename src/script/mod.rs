//! The script language: its syntax, its evaluation and its built-in functions.
//!
//! A *register* is a variable of a script. A *doubt* is a warning about something that is valid, but probably not what
//! its author meant. `docs/language.md` describes the language.

mod builtins;
mod habits;
mod help;
mod profile;
mod report;
mod run;
mod syntax;
mod value;
mod work;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

pub(crate) use builtins::entrants_of_text;
pub(crate) use help::topics as help_topics;
pub(crate) use profile::Profile;
pub(crate) use report::report_best;
pub(crate) use run::evaluate::Scope;
use run::execute;
use smol_str::SmolStr;
use syntax::parse;
pub(crate) use syntax::scan;
pub(crate) use value::Value;
use value::heading::{Heading, ParameterKind};
pub(crate) use value::map::Map;
pub(crate) use value::number::Number;

use crate::automaton::Budget;
use crate::error::{Error, Result, Source, Warning};
use crate::format::io::text;

/// The program that runs a script, and receives its output, warnings and notes.
pub(crate) trait Host: Sync {
    /// Shows a line of the script's output.
    fn print(&self, line: &str) -> Result<()>;
    /// Reports something that is probably a mistake, but does not stop the script.
    fn warn(&self, warning: Warning);
    /// Passes on a remark that is not part of the output. A host may drop it.
    fn note(&self, note: &str);

    /// Passes on a note that a limit has left a list incomplete. A host that shows no notes must warn instead.
    fn note_incomplete(&self, note: &str) {
        self.note(note);
    }

    /// The number of columns into which printed tables should fit, if there is a limit.
    fn width(&self) -> Option<usize> {
        None
    }

    /// The value of `args`: what follows `--` on the command line.
    fn arguments(&self) -> &[String] {
        &[]
    }

    /// The profile in which lines and calls are to be timed, if the script is being profiled.
    fn profile(&self) -> Option<&Profile> {
        None
    }
}

/// The text of a script, and where it came from.
pub(crate) struct Script {
    pub source: Source,
    /// The folder to which the paths in the script are relative.
    pub folder: Arc<Path>,
    /// The places that have already drawn a warning, so that a loop does not repeat it.
    doubted: Mutex<Vec<syntax::Span>>,
}

impl Script {
    pub fn new(source: Source, folder: &Path) -> Arc<Self> {
        Arc::new(Self { source, folder: folder.into(), doubted: Mutex::default() })
    }

    /// Whether [`Self::remember_doubt`] has been called for `span`.
    pub fn has_doubted(&self, span: &syntax::Span) -> bool {
        self.doubted.lock().unwrap_or_else(PoisonError::into_inner).contains(span)
    }

    /// Records that the expression at `span` has drawn a warning.
    pub fn remember_doubt(&self, span: &syntax::Span) {
        self.doubted.lock().unwrap_or_else(PoisonError::into_inner).push(span.clone());
    }

    /// A script whose paths are relative to the working directory.
    pub fn in_working_directory(source: Source) -> Arc<Self> {
        Self::new(source, Path::new(""))
    }

    /// A script of statements that were typed or piped in. `name` stands for its file in messages.
    pub fn typed(name: &str, text: String) -> Arc<Self> {
        Self::in_working_directory(Source::new(name, scan::normalise(text)))
    }

    /// Reads a script or saved work. A script is normalised, but saved work must keep every character.
    pub fn from_file(path: &Path, budget: &Budget) -> Result<Arc<Self>> {
        let source = text::read_verbatim(path, budget.limits())?;
        let source = if work::is_saved_work(&source.text) {
            source
        } else {
            Source::new(source.name, scan::normalise(source.text))
        };
        Ok(Self::new(source, path.parent().unwrap_or(Path::new(""))))
    }
}

/// The file that a script in `folder` means by `name`.
///
/// `~/` is the home folder, unless `folder` has a subfolder called `~`. The name of a standard stream stays as it is.
fn path_in(folder: &Path, name: &str) -> PathBuf {
    match name.strip_prefix("~/").filter(|_| !folder.join("~").is_dir()).zip(dirs::home_dir()) {
        Some((rest, home)) => home.join(rest),
        None if text::is_standard_stream(Path::new(name)) => name.into(),
        None => folder.join(name),
    }
}

/// Which results are shown without a `print`.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Echo {
    /// The value of each statement that is a bare expression.
    Values,
    /// The values of bare expressions, and also a summary of each assignment at the top level.
    Assignments,
}

/// The variables of a script or of a function call, by name.
pub(crate) type Registers = BTreeMap<SmolStr, Value>;

/// The evaluator behind scripts, the REPL and the subcommands. It keeps the registers from one run to the next.
#[derive(Clone, Default)]
pub(crate) struct Interpreter {
    registers: Registers,
}

impl Interpreter {
    /// Runs a script. After an error, every register is as it was before the run.
    pub fn run(&mut self, script: &Arc<Script>, echo: Echo, host: &dyn Host, budget: &Budget) -> Result<()> {
        let before = self.registers.clone();
        self.run_keeping_progress(script, echo, host, budget).inspect_err(|_| self.registers = before)
    }

    /// Runs a script. After an error, the registers are as the statements before the error left them.
    pub fn run_keeping_progress(
        &mut self,
        script: &Arc<Script>,
        echo: Echo,
        host: &dyn Host,
        budget: &Budget,
    ) -> Result<()> {
        execute::run(script, &mut self.registers, echo, host, budget)
    }

    /// The value of a script that is a single expression.
    pub fn evaluate(&self, script: &Arc<Script>, host: &dyn Host, budget: &Budget) -> Result<Value> {
        self.scope(script, host, budget).evaluate(&parse::expression(script, budget)?)
    }

    /// The scope in which an expression at the top level of `script` is evaluated.
    pub fn scope<'a>(&'a self, script: &'a Arc<Script>, host: &'a dyn Host, budget: &'a Budget) -> Scope<'a> {
        Scope { globals: &self.registers, locals: None, script, host, budget, calls: 0 }
    }

    /// An interpreter with the registers in `text`, which comes from [`Self::saved`].
    pub fn restored(text: &str, budget: &Budget) -> Result<Self> {
        if !work::is_saved_work(text) {
            return Err(Error::input("this text is not saved work"));
        }
        let script = Script::in_working_directory(Source::new("<saved work>", text));
        Ok(Self { registers: work::restore(&script, budget)? })
    }

    /// The text that [`Self::save`] would write to a file in the working directory.
    pub fn saved(&self, budget: &Budget) -> Result<String> {
        work::saved(&self.registers, Path::new(""), budget)
    }

    /// Writes every register to `path` as saved work.
    pub fn save(&self, path: &Path, budget: &Budget) -> Result<()> {
        work::save(&self.registers, path, budget)
    }

    pub fn register(&self, name: &str) -> Option<&Value> {
        self.registers.get(name)
    }

    /// Sets a register. It is an error if a script could not spell `name`.
    pub fn set_register(&mut self, name: &str, value: Value) -> Result<()> {
        if !parse::is_name(name) {
            return Err(Error::input(format!("`{name}` cannot be the name of a register")));
        }
        self.registers.insert(name.into(), value);
        Ok(())
    }

    pub fn register_names(&self) -> impl Iterator<Item = &str> {
        self.registers.keys().map(SmolStr::as_str)
    }

    /// The name of each function with the names of its parameters, for completion.
    ///
    /// A `def` comes later in the list than a built-in that it hides.
    pub fn parameter_names(&self) -> impl Iterator<Item = (&str, Vec<&str>)> {
        let named = |heading: Heading| {
            heading.parameters.iter().filter(|each| each.kind != ParameterKind::Rest).map(|each| each.name).collect()
        };
        let defined = self.registers.iter().filter_map(move |(name, value)| match value {
            Value::Function(function) => {
                Some((name.as_str(), function.parameters.iter().map(|each| each.0.as_str()).collect()))
            }
            Value::Builtin(heading) => Some((name.as_str(), named(**heading))),
            _ => None,
        });
        builtins::all().map(move |builtin| (builtin.name, named(builtin.heading()))).chain(defined)
    }
}

pub(crate) fn builtin_names() -> impl Iterator<Item = &'static str> {
    builtins::all().map(|builtin| builtin.name)
}
