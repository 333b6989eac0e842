//! Completion and highlighting in the REPL.

use std::borrow::Cow;

use hashbrown::HashMap;
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::{Context, Helper, Hinter, Validator};

use crate::script::scan::{self, KEYWORDS, Token};
use crate::script::{Interpreter, builtin_names, help_topics};

#[derive(Helper, Hinter, Validator)]
pub(super) struct Assistant {
    registers: Vec<String>,
    /// For each function, its parameters with `=` after each.
    parameters: HashMap<String, Vec<String>>,
    files: FilenameCompleter,
}

impl Assistant {
    pub fn new(interpreter: &Interpreter) -> Self {
        let spelt = |(function, names): (&str, Vec<&str>)| {
            (function.to_owned(), names.iter().map(|name| format!("{name}=")).collect())
        };
        Self {
            registers: interpreter.register_names().map(String::from).collect(),
            parameters: interpreter.parameter_names().map(spelt).collect(),
            files: FilenameCompleter::new(),
        }
    }
}

impl Completer for Assistant {
    type Candidate = Pair;

    fn complete(&self, line: &str, position: usize, _: &Context) -> rustyline::Result<(usize, Vec<Pair>)> {
        let start = match scan::tokens(&line[..position]).pop().filter(|last| last.1.end == position) {
            Some((Token::Unclosed, span)) if line[span.start..].starts_with('"') => {
                let (at, paths) = self.files.complete_path(&line[span.clone()], span.len())?;
                return Ok((span.start + at, paths));
            }
            Some((Token::Name, span)) => span.start,
            Some((Token::Unclosed | Token::Comment, _)) => return Ok((position, Vec::new())),
            _ => position,
        };
        let mut names: Vec<&str> = help_topics().collect();
        if line[..start].trim() != "help" {
            names.extend(self.registers.iter().map(String::as_str).chain(KEYWORDS).chain(["quit"]));
        }
        let (typed, parameters) =
            (&line[start..position], scan::awaits_argument(&line[..start]).and_then(|name| self.parameters.get(name)));
        let parameters: Vec<&str> =
            parameters.into_iter().flatten().map(String::as_str).filter(|name| name.starts_with(typed)).collect();
        // Among all built-ins, the few parameters would be lost.
        if typed.is_empty() && !parameters.is_empty() {
            names = self.registers.iter().map(String::as_str).collect();
        }
        names.retain(|name| name.starts_with(typed));
        names.extend(parameters);
        names.sort_unstable();
        names.dedup();
        Ok((
            start,
            names.into_iter().map(|name| Pair { display: name.to_owned(), replacement: name.to_owned() }).collect(),
        ))
    }
}

impl Highlighter for Assistant {
    fn highlight<'l>(&self, line: &'l str, _: usize) -> Cow<'l, str> {
        let (mut painted, mut done) = (String::new(), 0);
        for (token, span) in scan::tokens(line) {
            let text = &line[span.clone()];
            let style = match token {
                Token::Comment => "2",
                Token::Quoted | Token::Unclosed => "32",
                Token::Number => "33",
                Token::Name if KEYWORDS.contains(&text) => "1;35",
                Token::Name if builtin_names().any(|name| name == text) => "36",
                _ => continue,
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
