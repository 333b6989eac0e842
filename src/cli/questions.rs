//! `fsc ambiguity` and `fsc diff`. Each prints its answer, and returns the exit code for it.

use std::path::Path;
use std::sync::Arc;

use super::arguments::{Ambiguity, Diff, Question};
use super::terminal::Terminal;
use crate::api::command::{Host, open};
use crate::error::{ErrorKind, Result};
use crate::{Context, ReadOptions, Value};

pub(super) fn ambiguity(flags: &Ambiguity, terminal: &Arc<Terminal>) -> Result<u8> {
    let context = terminal.context();
    let hint = format!("`{}` must hold a grammar", flags.grammar.display());
    let value = read(&flags.grammar, &flags.question, &flags.reading.options, &context)?;
    let answer = value.to_grammar(&context).map_err(|error| error.hint(hint))?.ambiguity(&context)?;
    print_answer(&if flags.question.format == "json" { answer.to_json() } else { answer.to_string() }, terminal)?;
    Ok(exit_code(answer.is_ambiguous()))
}

pub(super) fn diff(flags: &Diff, terminal: &Arc<Terminal>) -> Result<u8> {
    let context = terminal.context();
    let paths = [&flags.old, &flags.new];
    let [old, new] = paths.map(|path| read(path, &flags.question, &flags.reading.options, &context));
    let answer = old?.diff(&new?, &context)?;

    let [old, new] = paths.map(|path| path.display().to_string());
    let text = if flags.question.format == "json" { answer.to_json() } else { answer.in_words([&old, &new]) };
    print_answer(&text, terminal)?;
    Ok(exit_code(answer.is_same().map(|is_same| !is_same)))
}

/// Prints the answer. A closed output is no error here, since that would replace the exit code of the answer by 0.
fn print_answer(text: &str, terminal: &Terminal) -> Result<()> {
    match terminal.print(text) {
        Err(error) if error.kind() == ErrorKind::OutputClosed => Ok(()),
        other => other,
    }
}

/// Reads the grammar, the pattern or the automaton in the file at `path`.
fn read(path: &Path, flags: &Question, reading: &ReadOptions, context: &Context) -> Result<Value> {
    let mut options = reading.clone();
    if let Some(name) = &flags.from {
        options = options.format(name.parse()?);
    }
    Ok(open(path, &options, context)?.value)
}

/// Gives 0 for a proof, 1 for a witness, and 3 if there is neither.
fn exit_code(has_witness: Option<bool>) -> u8 {
    has_witness.map_or(3, u8::from)
}
