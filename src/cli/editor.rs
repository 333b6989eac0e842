//! Completion and highlighting in the REPL.

use std::borrow::Cow;

use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::{Context, Helper, Hinter, Validator};

use crate::api::command::{Completion, Highlight, Names, highlights};

/// The line editor's helper, which completes names and paths and colours the input.
#[derive(Helper, Hinter, Validator)]
pub(super) struct Assistant {
    /// The names that can be completed.
    names: Names,
    files: FilenameCompleter,
}

impl Assistant {
    pub fn new(names: Names) -> Self {
        Self { names, files: FilenameCompleter::new() }
    }
}

impl Completer for Assistant {
    type Candidate = Pair;

    fn complete(&self, line: &str, position: usize, _: &Context) -> rustyline::Result<(usize, Vec<Pair>)> {
        match self.names.complete(&line[..position]) {
            Completion::Path { start } => {
                let (at, paths) = self.files.complete_path(&line[start..position], position - start)?;
                Ok((start + at, paths))
            }
            Completion::Names { start, names } => {
                let pair = |name: &str| Pair { display: name.to_owned(), replacement: name.to_owned() };
                Ok((start, names.into_iter().map(pair).collect()))
            }
        }
    }
}

impl Highlighter for Assistant {
    fn highlight<'l>(&self, line: &'l str, _: usize) -> Cow<'l, str> {
        let mut painted = String::new();
        let mut done = 0;
        for (highlight, span) in highlights(line) {
            let text = &line[span.clone()];

            // These are ANSI codes for dim, green, yellow, bold magenta and cyan.
            let style = match highlight {
                Highlight::Comment => "2",
                Highlight::Quoted => "32",
                Highlight::Number => "33",
                Highlight::Keyword => "1;35",
                Highlight::Builtin => "36",
            };
            painted += &format!("{}\x1b[{style}m{text}\x1b[0m", &line[done..span.start]);
            done = span.end;
        }
        Cow::Owned(painted + &line[done..])
    }

    fn highlight_char(&self, _: &str, _: usize, kind: CmdKind) -> bool {
        kind != CmdKind::MoveCursor
    }
}
