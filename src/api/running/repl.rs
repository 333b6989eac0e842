//! The parts of `Session` that only the command and its REPL use: running statements whose output appears at once,
//! completion, and syntax highlighting.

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

/// Where the command gets the statements that it runs.
pub(crate) enum Statements<'a> {
    File(&'a Path),
    /// The text of an `-e` flag.
    Inline(&'a str),
    StandardInput,
}

impl Session {
    /// Runs statements, and shows their output and messages as they arise.
    ///
    /// After an error, the registers keep what the earlier statements assigned.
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

    /// Runs one input of the REPL, and shows each assignment. After an error, every register is as it was before.
    pub(crate) fn run_input(&mut self, input: String) -> Result<()> {
        let script = Script::typed("<repl>", input);
        self.interpreter.run(&script, Echo::Assignments, &Messages(&self.context), &self.context.budget()?)
    }

    /// Runs a script or a built-in library to define its functions, as `--use` does. What it prints becomes notes.
    pub(crate) fn use_library(&mut self, path: &Path) -> Result<()> {
        let statement = format!("use {}", quoted(&path.to_string_lossy(), '"'));
        let script = Script::in_working_directory(Source::new("<--use>", statement));
        self.interpreter.run(&script, Echo::Values, &Aside(&self.context), &self.context.budget()?)
    }

    /// Evaluates the text of `--method`, with `grammar` as the register `g`.
    ///
    /// If `expression` gives a function, that is applied to the grammar. No network is expanded.
    pub(crate) fn method(&self, expression: &str, grammar: &Grammar) -> Result<Value> {
        let script = no_script();
        let budget = self.context.budget()?;
        let value =
            self.interpreter.scope(&script, &Messages(&self.context), &budget).method(expression, &grammar.0)?;
        Value::unexpanded(&value, &budget)
    }

    /// The names of the registers that hold a transducer, in sorted order.
    pub(crate) fn transducer_names(&self) -> Vec<&str> {
        let is_transducer =
            |name: &&str| matches!(self.interpreter.register(name), Some(crate::script::Value::Transducer(_)));
        self.registers().filter(is_transducer).collect()
    }

    /// The names of the registers and of the functions' parameters, for completion.
    pub(crate) fn names(&self) -> Names {
        let mut parameters = HashMap::new();
        for (function, names) in self.interpreter.parameter_names() {
            parameters.insert(function.to_owned(), names.iter().map(|name| format!("{name}=")).collect());
        }
        Names { registers: self.registers().map(String::from).collect(), parameters }
    }
}

/// An empty script in the working directory, for evaluating expressions that stand in no file.
pub(in crate::api) fn no_script() -> Arc<Script> {
    Script::in_working_directory(Source::new("", ""))
}

/// A host that turns what a script prints into notes, so that it is not mixed into the command's result.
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

/// Whether `input` needs another line, because a bracket is open or it ends in an operator.
pub(crate) fn is_unfinished(input: &str) -> bool {
    scan::is_unfinished(input)
}

/// The names in a session that the REPL can complete.
pub(crate) struct Names {
    registers: Vec<String>,
    /// The parameters of each function, each with `=` after it.
    parameters: HashMap<String, Vec<String>>,
}

/// The completions of a line. Each would replace the text from the byte offset `start` up to the cursor.
pub(crate) enum Completion<'a> {
    /// One of these names.
    Names { start: usize, names: Vec<&'a str> },
    /// The path of a file. Its opening quote is at `start`.
    Path { start: usize },
}

impl Names {
    /// The completions of `line`, which is the text up to the cursor.
    pub fn complete(&self, line: &str) -> Completion<'_> {
        // The token that touches the cursor decides what is completed. Nothing is within a comment or a quoted symbol.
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
            // Before anything is typed, the list of all built-ins would hide the few parameters.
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

/// The kinds of text that the REPL colours.
#[derive(Clone, Copy)]
pub(crate) enum Highlight {
    Comment,
    Quoted,
    Number,
    Keyword,
    Builtin,
}

/// The parts of `line` to colour, from left to right, each with its range of bytes.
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
