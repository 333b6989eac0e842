//! `fsc ambiguity` and `fsc diff`. Each gives its exit code.

use std::path::Path;
use std::sync::Arc;

use super::arguments::{Ambiguity, Diff, Question};
use super::terminal::Terminal;
use crate::api::command::{Host, open};
use crate::error::{ErrorKind, Result};
use crate::{Context, Grammar};

pub(super) fn ambiguity(flags: &Ambiguity, terminal: &Arc<Terminal>) -> Result<u8> {
    let context = terminal.context();
    let answer = read(&flags.grammar, &flags.question, &context)?.ambiguity(&context)?;
    print_answer(&if flags.question.format == "json" { answer.to_json() } else { answer.to_string() }, terminal)?;
    Ok(exit_code(answer.is_ambiguous()))
}

pub(super) fn diff(flags: &Diff, terminal: &Arc<Terminal>) -> Result<u8> {
    let context = terminal.context();
    let paths = [&flags.old, &flags.new];
    let [old, new] = paths.map(|path| read(path, &flags.question, &context));
    let answer = old?.diff(&new?, &context)?;
    let [old, new] = paths.map(|path| path.display().to_string());
    let text = if flags.question.format == "json" { answer.to_json() } else { answer.in_words([&old, &new]) };
    print_answer(&text, terminal)?;
    Ok(exit_code(answer.is_same().map(|is_same| !is_same)))
}

/// The exit code is the answer too, so it must stay the same when the reader of the output has gone.
fn print_answer(text: &str, terminal: &Terminal) -> Result<()> {
    match terminal.print(text) {
        Err(error) if error.kind() == ErrorKind::OutputClosed => Ok(()),
        other => other,
    }
}

fn read(path: &Path, flags: &Question, context: &Context) -> Result<Grammar> {
    let mut options = flags.reading.options.clone();
    if let Some(name) = &flags.from {
        options = options.format(name.parse()?);
    }
    let hint = format!("`{}` must hold a grammar", path.display());
    open(path, &options, context)?.value.to_grammar(context).map_err(|error| error.hint(hint))
}

fn exit_code(has_witness: Option<bool>) -> u8 {
    has_witness.map_or(3, u8::from)
}
