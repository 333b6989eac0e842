//! What only the command and its REPL need of a session: statements that speak as they run, and help with typing.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use hashbrown::HashMap;

use crate::api::running::session::Messages;
use crate::api::{Context, Grammar, Session, Value};
use crate::error::{Result, Source, Warning};
use crate::format::io::text;
use crate::script::scan::{self, KEYWORDS, Token};
use crate::script::{Echo, Host, Script, builtin_names, help_topics};
use crate::symbol::quoted;

pub(crate) enum Statements<'a> {
    File(&'a Path),
    /// Those of `-e`.
    Inline(&'a str),
    StandardInput,
}

impl Session {
    /// After an error, the registers are as the statements before it left them.
    pub(crate) fn run_aloud(&mut self, statements: Statements) -> Result<()> {
        let budget = self.context.budget()?;
        let script = match statements {
            Statements::File(path) => Script::from_file(path, &budget)?,
            Statements::Inline(text) => Script::typed("<-e>", text.to_owned()),
            Statements::StandardInput => {
                let source = text::read_stdin(budget.limits())?;
                Script::typed(&source.name, source.text)
            }
        };
        self.interpreter.run_keeping_progress(&script, Echo::Values, &Messages(&self.context), &budget)
    }

    /// One input of the REPL, which shows each assignment. After an error, every register is as it was before.
    pub(crate) fn run_input(&mut self, input: String) -> Result<()> {
        let script = Script::typed("<repl>", input);
        self.interpreter.run(&script, Echo::Assignments, &Messages(&self.context), &self.context.budget()?)
    }

    /// Runs a script or a built-in library for its functions. What it prints becomes notes.
    pub(crate) fn use_library(&mut self, path: &Path) -> Result<()> {
        let statement = format!("use {}", quoted(&path.to_string_lossy(), '"'));
        let script = Script::in_working_directory(Source::new("<--use>", statement));
        self.interpreter.run(&script, Echo::Values, &Aside(&self.context), &self.context.budget()?)
    }

    /// The value of an expression in `g`, or of a function for it. No network is expanded.
    pub(crate) fn method(&self, expression: &str, grammar: &Grammar) -> Result<Value> {
        let script = no_script();
        let budget = self.context.budget()?;
        let value =
            self.interpreter.scope(&script, &Messages(&self.context), &budget).method(expression, &grammar.0)?;
        Value::unexpanded(&value, &budget)
    }

    /// The registers that hold a transducer, in order.
    pub(crate) fn transducer_names(&self) -> Vec<&str> {
        let is_transducer =
            |name: &&str| matches!(self.interpreter.register(name), Some(crate::script::Value::Transducer(_)));
        self.registers().filter(is_transducer).collect()
    }

    pub(crate) fn names(&self) -> Names {
        let mut parameters = HashMap::new();
        for (function, names) in self.interpreter.parameter_names() {
            parameters.insert(function.to_owned(), names.iter().map(|name| format!("{name}=")).collect());
        }
        Names { registers: self.registers().map(String::from).collect(), parameters }
    }
}

pub(in crate::api) fn no_script() -> Arc<Script> {
    Script::in_working_directory(Source::new("", ""))
}

/// Keeps what a library prints out of the result.
struct Aside<'a>(&'a Context);

impl Host for Aside<'_> {
    fn print(&self, line: &str) -> Result<()> {
        self.0.note(line);
        Ok(())
    }

    fn warn(&self, warning: Warning) {
        self.0.warn(warning);
    }

    fn note(&self, note: &str) {
        self.0.note(note);
    }
}

/// Whether an open bracket or a trailing operator asks for another line.
pub(crate) fn is_unfinished(input: &str) -> bool {
    scan::is_unfinished(input)
}

/// What a session knows that can be typed.
pub(crate) struct Names {
    registers: Vec<String>,
    /// For each function, its parameters with `=` after each.
    parameters: HashMap<String, Vec<String>>,
}

/// What may take the place of the text from the byte `start` on.
pub(crate) enum Completion<'a> {
    Names {
        start: usize,
        names: Vec<&'a str>,
    },
    /// A path, after the quote that stands there.
    Path {
        start: usize,
    },
}

impl Names {
    /// `line` ends at the cursor.
    pub fn complete(&self, line: &str) -> Completion<'_> {
        let start = match scan::tokens(line).pop().filter(|(_, span)| span.end == line.len()) {
            Some((Token::Unclosed, span)) if line[span.start..].starts_with('"') => {
                return Completion::Path { start: span.start };
            }
            Some((Token::Name, span)) => span.start,
            Some((Token::Unclosed | Token::Comment, _)) => {
                return Completion::Names { start: line.len(), names: Vec::new() };
            }
            _ => line.len(),
        };
        let (before, typed) = line.split_at(start);
        let registers = || self.registers.iter().map(String::as_str);
        let mut names: Vec<&str> = help_topics().collect();
        if before.trim() != "help" {
            names.extend(registers().chain(KEYWORDS).chain(["quit"]));
        }
        let parameters = scan::awaits_argument(before).and_then(|function| self.parameters.get(function));
        if let Some(parameters) = parameters.filter(|parameters| !parameters.is_empty()) {
            // Among all built-ins, the few parameters would be lost.
            if typed.is_empty() {
                names = registers().collect();
            }
            names.extend(parameters.iter().map(String::as_str));
        }
        names.retain(|name| name.starts_with(typed));
        names.sort_unstable();
        names.dedup();
        Completion::Names { start, names }
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Highlight {
    Comment,
    Quoted,
    Number,
    Keyword,
    Builtin,
}

/// The parts of a line that stand out, in order.
pub(crate) fn highlights(line: &str) -> Vec<(Highlight, Range<usize>)> {
    let mut parts = Vec::new();
    for (token, span) in scan::tokens(line) {
        let text = &line[span.clone()];
        let highlight = match token {
            Token::Comment => Highlight::Comment,
            Token::Quoted | Token::Unclosed => Highlight::Quoted,
            Token::Number => Highlight::Number,
            Token::Name if KEYWORDS.contains(&text) => Highlight::Keyword,
            Token::Name if builtin_names().any(|name| name == text) => Highlight::Builtin,
            _ => continue,
        };
        parts.push((highlight, span));
    }
    parts
}
