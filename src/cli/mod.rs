//! The command line: arguments, the REPL, progress, and the rendering of errors.
//!
//! The command is a client of the library: it uses only the public API, `api::command` and `error`. A test checks that.

mod apply;
mod approx;
mod arguments;
mod compare;
mod editor;
mod file_flags;
mod filter;
mod heap;
mod job;
mod limit_flags;
mod model;
mod questions;
mod repl;
mod terminal;

use std::ffi::OsString;
use std::io::IsTerminal;
use std::process::ExitCode;
use std::sync::Arc;

use arguments::{Arguments, Command};
use clap::{CommandFactory, Parser};
use terminal::Terminal;

use crate::Session;
use crate::api::command::Statements;
use crate::error::{ErrorKind, Result};

/// Runs the `fsc` command. It is not part of the library's API.
pub fn main() -> ExitCode {
    ExitCode::from(run(std::env::args_os().collect()))
}

/// Runs the `fsc` command with the given `arguments`, of which the first is the program's name, and returns its exit
/// code. This is for a process that was started as another program, and that ends afterwards.
pub fn run(arguments: Vec<OsString>) -> u8 {
    let mut arguments = Arguments::parse_from(arguments);
    let script_arguments = arguments.take_script_arguments();
    let limits = arguments.limits.limits();
    heap::prepare(&limits);
    let terminal = Terminal::new(limits, arguments.profile, script_arguments);
    if arguments.command.is_none() && !is_interactive(&arguments) {
        terminal.explain_interrupts();
    }

    // `ambiguity` and `diff` also give their answer as the exit code. All other work exits with 0 unless it fails.
    let mut code = 0;
    let result = match &arguments.command {
        Some(_) if arguments.script.is_some() || !arguments.statements.is_empty() || arguments.interactive => {
            Arguments::command()
                .error(clap::error::ErrorKind::ArgumentConflict, "a script, -e and -i do not go with a subcommand")
                .exit()
        }
        Some(Command::Ambiguity(options)) => questions::ambiguity(options, &terminal).map(|answer| code = answer),
        Some(Command::Diff(options)) => questions::diff(options, &terminal).map(|answer| code = answer),
        Some(Command::Apply(options)) => apply::apply(options, &terminal),
        Some(Command::Approx(options)) => approx::approx(options, &terminal),
        Some(Command::Compare(options)) => compare::compare(options, &terminal),
        Some(Command::Filter(options)) => filter::filter(options, &terminal),
        Some(Command::Model(options)) => model::model(options, &terminal),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Arguments::command(), "fsc", &mut script);
            terminal.write(&script)
        }
        None => run_scripts(&arguments, &terminal),
    };

    terminal.end_progress();
    terminal.report_profile();
    let Err(error) = result else { return code };
    terminal.report(&error);
    match error.kind() {
        ErrorKind::OutputClosed => 0,
        ErrorKind::Assertion => 1,
        ErrorKind::Input => 2,
        ErrorKind::Limit => 3,
        ErrorKind::Interrupted => 130,
    }
}

/// Whether a script or `-e` was given.
fn has_work(arguments: &Arguments) -> bool {
    arguments.script.is_some() || !arguments.statements.is_empty()
}

/// Whether the REPL is to be started.
fn is_interactive(arguments: &Arguments) -> bool {
    arguments.interactive || !has_work(arguments) && std::io::stdin().is_terminal()
}

/// Does the work when there is no subcommand: runs the script and each `-e`, or else standard input, and then the REPL
/// if that is wanted.
fn run_scripts(arguments: &Arguments, terminal: &Arc<Terminal>) -> Result<()> {
    let mut session = Session::with_context(terminal.context());
    let has_work = has_work(arguments);
    let is_interactive = is_interactive(arguments);
    if is_interactive {
        terminal.catch_interrupts();
    }

    let mut all: Vec<Statements> = arguments.script.as_deref().map(Statements::File).into_iter().collect();
    all.extend(arguments.statements.iter().map(|text| Statements::Inline(text)));
    if !has_work && !is_interactive {
        all.push(Statements::StandardInput);
    }
    let mut result = Ok(());
    for statements in all {
        result = session.run_aloud(statements);
        if result.is_err() {
            break;
        }
    }
    if !is_interactive {
        return result;
    }

    // The REPL starts even after an error, with the registers that were set before it.
    if let Err(error) = result {
        terminal.report(&error);
    }
    repl::run(session, terminal)
}
