//! The script language: syntax, evaluation and built-ins.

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
pub(crate) use value::number::Number;

use crate::automaton::Budget;
use crate::error::{Error, Result, Source, Warning};
use crate::format::io::text;

/// Where the words of a running script go.
pub(crate) trait Host: Sync {
    fn print(&self, line: &str) -> Result<()>;
    fn warn(&self, warning: Warning);
    fn note(&self, note: &str);

    /// A note that a limit has left a list incomplete. A host that shows no notes must warn instead.
    fn note_incomplete(&self, note: &str) {
        self.note(note);
    }

    /// The columns in which what is printed should fit.
    fn width(&self) -> Option<usize> {
        None
    }

    /// Where lines and calls are to be measured, if anywhere.
    fn profile(&self) -> Option<&Profile> {
        None
    }
}

pub(crate) struct Script {
    pub source: Source,
    /// What its paths are relative to.
    pub folder: Arc<Path>,
    /// The places that have drawn a warning, which a loop should not repeat.
    doubted: Mutex<Vec<syntax::Span>>,
}

impl Script {
    pub fn new(source: Source, folder: &Path) -> Arc<Self> {
        Arc::new(Self { source, folder: folder.into(), doubted: Mutex::default() })
    }

    pub fn has_doubted(&self, span: &syntax::Span) -> bool {
        self.doubted.lock().unwrap_or_else(PoisonError::into_inner).contains(span)
    }

    pub fn remember_doubt(&self, span: &syntax::Span) {
        self.doubted.lock().unwrap_or_else(PoisonError::into_inner).push(span.clone());
    }

    pub fn in_working_directory(source: Source) -> Arc<Self> {
        Self::new(source, Path::new(""))
    }

    /// Statements that were typed or piped.
    pub fn typed(name: &str, text: String) -> Arc<Self> {
        Self::in_working_directory(Source::new(name, scan::normalise(text)))
    }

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

/// The file that a script in `folder` means by `name`. `~/` is the home folder, unless a folder is named so.
fn path_in(folder: &Path, name: &str) -> PathBuf {
    match name.strip_prefix("~/").filter(|_| !folder.join("~").is_dir()).zip(dirs::home_dir()) {
        Some((rest, home)) => home.join(rest),
        None if text::is_standard_stream(Path::new(name)) => name.into(),
        None => folder.join(name),
    }
}

/// Which results are shown without being asked for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Echo {
    /// Those of bare expressions.
    Values,
    /// Those of assignments at the top level too.
    Assignments,
}

type Registers = BTreeMap<SmolStr, Value>;

/// The one evaluator behind scripts, the REPL and the subcommands.
#[derive(Clone, Default)]
pub(crate) struct Interpreter {
    registers: Registers,
}

impl Interpreter {
    /// After an error, every register is as it was before.
    pub fn run(&mut self, script: &Arc<Script>, echo: Echo, host: &dyn Host, budget: &Budget) -> Result<()> {
        let before = self.registers.clone();
        self.run_keeping_progress(script, echo, host, budget).inspect_err(|_| self.registers = before)
    }

    /// After an error, the registers are as the statements before it left them.
    pub fn run_keeping_progress(
        &mut self,
        script: &Arc<Script>,
        echo: Echo,
        host: &dyn Host,
        budget: &Budget,
    ) -> Result<()> {
        execute::run(script, &mut self.registers, echo, host, budget)
    }

    pub fn evaluate(&self, script: &Arc<Script>, host: &dyn Host, budget: &Budget) -> Result<Value> {
        self.scope(script, host, budget).evaluate(&parse::expression(script, budget)?)
    }

    pub fn scope<'a>(&'a self, script: &'a Arc<Script>, host: &'a dyn Host, budget: &'a Budget) -> Scope<'a> {
        Scope { globals: &self.registers, locals: None, script, host, budget, calls: 0 }
    }

    /// The registers that [`Self::saved`] gave that text for.
    pub fn restored(text: &str, budget: &Budget) -> Result<Self> {
        if !work::is_saved_work(text) {
            return Err(Error::input("this is no saved work"));
        }
        let script = Script::in_working_directory(Source::new("<saved work>", text));
        Ok(Self { registers: work::restore(&script, budget)? })
    }

    /// What [`Self::save`] would write in the working directory.
    pub fn saved(&self, budget: &Budget) -> Result<String> {
        work::saved(&self.registers, Path::new(""), budget)
    }

    pub fn save(&self, path: &Path, budget: &Budget) -> Result<()> {
        work::save(&self.registers, path, budget)
    }

    pub fn register(&self, name: &str) -> Option<&Value> {
        self.registers.get(name)
    }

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

    /// The names of each function's parameters. A `def` comes after a built-in that it hides.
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
