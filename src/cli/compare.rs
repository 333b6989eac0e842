//! `fsc compare`, which measures several approximations of a grammar and writes a table of them.

use std::sync::Arc;

use super::arguments::Compare;
use super::job::Job;
use super::terminal::Terminal;
use crate::api::command::Host;
use crate::error::{Error, Result, counted};
use crate::{CompareOptions, Limits, WriteOptions};

pub(super) fn compare(flags: &Compare, terminal: &Arc<Terminal>) -> Result<()> {
    let job = Job::new(terminal, &flags.input, &flags.reading.options)?;
    let mut destination = job.destination(&flags.output, WriteOptions::new(), &[&flags.corpus])?;
    let format = destination.format_for_comparison()?;
    let (grammar, _) = job.read_grammar(&mut destination)?;
    let mut options = CompareOptions::new()
        .session(&job.session)
        .max_length(flags.max_length.into())
        .samples(flags.samples as usize, flags.seed);
    for expression in &flags.method {
        options = options.expression(expression);
    }
    if let Some(path) = &flags.corpus {
        options = options.corpus(&job.read_corpus(path, &grammar)?);
    }

    terminal.catch_interrupts();
    let comparison = grammar.compare(&options, &job.context)?;

    // After Ctrl-C, the rows that were finished are shown, but no file is written.
    if let Some(interruption) = comparison.interruption() {
        terminal.print(&comparison.table(terminal.width()))?;
        return Err(interruption);
    }

    destination.command = approx_command(flags, job.context.limits());
    if destination.file().is_none() {
        destination.width = terminal.width();
    }
    job.write(&comparison, &destination, format)?;
    let rows = counted(comparison.rows().len(), "method");
    if let Some(path) = destination.file() {
        let advice = comparison.advice(destination.command.as_deref());
        terminal.note(format!("wrote {}: {rows}\n{advice}", path.display()).trim_end());
    }
    match comparison.faults() {
        0 => Ok(()),
        faults => Err(Error::input(format!("{faults} of {rows} failed"))),
    }
}

/// The start of an `fsc approx` command that rebuilds a row of the table. It has every argument on which the row's
/// automaton depends, apart from the method. Gives `None` if an argument cannot be quoted for a shell.
fn approx_command(flags: &Compare, limits: &Limits) -> Option<String> {
    let mut arguments = flags.input.arguments(flags.reading.arguments());
    let usual = Limits::default();
    if limits.effort != usual.effort {
        arguments.extend(["--effort".to_owned(), limits.effort.to_string()]);
    }
    if limits.max_states != usual.max_states {
        arguments.extend(["--max-states".to_owned(), limits.max_states.to_string()]);
    }
    let quoted = shlex::try_join(arguments.iter().map(String::as_str)).ok()?;
    Some(format!("fsc approx {quoted}"))
}
