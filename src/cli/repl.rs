//! The REPL's loop and history.

use std::io::IsTerminal;
use std::path::PathBuf;
use std::sync::Arc;

use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{ColorMode, CompletionType, Config, Editor};

use super::editor::Assistant;
use super::terminal::{Terminal, wants_colour};
use crate::Session;
use crate::api::command::{Host, is_unfinished};
use crate::error::{Error, ErrorKind, Result};

/// The most inputs that the history keeps. It is a round figure.
const HISTORY_LINES: usize = 5000;

type LineEditor = Editor<Assistant, FileHistory>;

/// Reads and runs inputs until the user leaves. An error in an input is reported, and does not end the loop.
pub(super) fn run(mut session: Session, terminal: &Arc<Terminal>) -> Result<()> {
    let mut editor = line_editor().map_err(unusable)?;
    let mut history = history_file().filter(|_| std::io::stdin().is_terminal());
    if let Some(path) = &history {
        // There is no history before the first run.
        let _ = editor.load_history(path);
        terminal.print(&format!(
            "fsc {}. Type `help` for help, and `quit` or Ctrl-D to leave.",
            env!("CARGO_PKG_VERSION")
        ))?;
    }
    loop {
        editor.set_helper(Some(Assistant::new(session.names())));
        let input = match read_input(&mut editor) {
            Ok(input) if matches!(input.trim(), "quit" | "exit") => return Ok(()),
            Ok(input) => input,
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Eof) => return Ok(()),
            Err(error) => return Err(unusable(error)),
        };
        let saved = editor
            .add_history_entry(&input)
            .and_then(|_| history.as_ref().map_or(Ok(()), |path| editor.append_history(path)));
        if let Err(error) = saved {
            terminal.note(&format!("the history cannot be saved: {error}"));
            history = None;
        }

        // Each input gets a new context, and so the whole limit on time.
        session.set_context(terminal.context());
        match session.run_input(input) {
            Ok(()) => terminal.end_progress(),
            Err(error) if error.kind() == ErrorKind::OutputClosed => return Err(error),
            Err(error) if error.kind() == ErrorKind::Interrupted => {
                terminal.note("interrupted; the registers are as they were before this input");
                terminal.report_trail(&error);
            }
            Err(error) => terminal.report(&error),
        }
    }
}

fn line_editor() -> rustyline::Result<LineEditor> {
    let colour = if wants_colour(&std::io::stdout()) { ColorMode::Enabled } else { ColorMode::Disabled };
    Editor::with_config(
        Config::builder()
            .max_history_size(HISTORY_LINES)?
            .completion_type(CompletionType::List)
            .color_mode(colour)
            .build(),
    )
}

/// Reads one input, which goes on over further lines for as long as it is unfinished.
fn read_input(editor: &mut LineEditor) -> rustyline::Result<String> {
    let mut input = editor.readline("fsc> ")?;
    while is_unfinished(&input) {
        match editor.readline("...> ") {
            Ok(line) => input = format!("{input}\n{line}"),
            Err(ReadlineError::Eof) => break,
            Err(error) => return Err(error),
        }
    }
    Ok(input)
}

/// The path of the history: `FSC_HISTORY`, or else a file in the user's folder for state. Creates its folder.
fn history_file() -> Option<PathBuf> {
    let usual = || Some(dirs::state_dir().or_else(dirs::data_local_dir)?.join("fsc").join("history"));
    let path = std::env::var_os("FSC_HISTORY").map(PathBuf::from).or_else(usual)?;
    // If this fails, so does saving, and that is reported.
    let _ = std::fs::create_dir_all(path.parent()?);
    Some(path)
}

/// The error for a failure of the line editor.
fn unusable(error: ReadlineError) -> Error {
    Error::input(format!("cannot read from the terminal: {error}"))
}
