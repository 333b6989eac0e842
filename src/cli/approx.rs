//! `fsc approx`.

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
    let is_as_it_is = destination.is_for_generating() && !choice.says_anything();
    let value = if is_as_it_is { Value::Grammar(grammar.clone()) } else { job.make(&grammar, choice, wishes)? };
    let format = destination.format_for(&value, is_of_characters);
    job.write(&value, &destination, format)?;

    if let Some(path) = destination.file() {
        // The summary has the size before that.
        let spelt = if destination.spells_tokens(format) { ", over characters; over tokens it is" } else { "" };
        terminal.note(&format!("wrote {}{spelt}: {}", path.display(), value.summary(&job.context.restarted())?));
    }
    if grammar.is_weighted() && matches!(value, Value::Approximation(_)) {
        terminal.note("the grammar's weights were dropped; `fsc model` keeps them");
    } else if choice.corpus.is_some() && (format == Format::Fsg || format == Format::Jsgf || format.is_srgs()) {
        terminal.note("the corpus chose the states, and gave no weights; `fsc model --corpus` learns those");
    }
    Ok(())
}
