//! `fsc approx`, which writes one approximation of a grammar.

use std::sync::Arc;

use super::arguments::Approx;
use super::job::Job;
use super::terminal::Terminal;
use crate::api::command::Host;
use crate::error::Result;
use crate::{Format, Value};

pub(super) fn approx(flags: &Approx, terminal: &Arc<Terminal>) -> Result<()> {
    let Approx { input, reading, choice, output, writing } = flags;
    let job = Job::new(terminal, input, &reading.options)?;
    let mut destination = job.destination(output, writing.options.clone(), &[&choice.corpus])?;
    let (grammar, is_of_characters) = job.read_grammar(&mut destination)?;
    let wishes = destination.wishes(is_of_characters, choice.method.is_some(), &job.context)?;

    if choice.method.is_none() {
        terminal.catch_one_interrupt();
    }
    let value = job.make(&grammar, choice, wishes)?;
    let format = destination.format_for(&value, is_of_characters);
    job.write(&value, &destination, format)?;

    if let Some(path) = destination.file() {
        let summary = value.summary(&job.context.restarted())?;
        let written =
            if destination.spells_tokens(format) { made_from_tokens(format, &value, &summary) } else { summary };
        terminal.note(&format!("wrote {}: {written}", path.display()));
    }
    if grammar.is_weighted() && matches!(value, Value::Approximation(_)) {
        terminal.note("the grammar's weights were dropped; `fsc model` keeps them");
    } else if choice.corpus.is_some() && (format == Format::Fsg || format == Format::Jsgf || format.is_srgs()) {
        terminal
            .note("the corpus was used only to choose the states; `fsc model --corpus` also learns weights from it");
    }
    Ok(())
}

/// Describes a file over characters that was made from `value`, which is over tokens and has that `summary`.
fn made_from_tokens(format: Format, value: &Value, summary: &str) -> String {
    let written = match format {
        Format::Gbnf => "a grammar",
        Format::Regex => "a pattern",
        _ => "an automaton",
    };
    match (value, summary.split_once(": ")) {
        (Value::Grammar(_), Some((kind, size))) => {
            format!("{written} over characters, made from a {kind} over tokens with {size}")
        }
        _ => format!("{written} over characters, made from an automaton over tokens with {summary}"),
    }
}
