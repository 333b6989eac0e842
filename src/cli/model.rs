//! `fsc model`, which writes a language model of a grammar.

use std::path::PathBuf;
use std::sync::Arc;

use super::arguments::Model;
use super::job::Job;
use super::terminal::Terminal;
use crate::ModelOptions;
use crate::api::command::Host;
use crate::error::Result;

pub(super) fn model(flags: &Model, terminal: &Arc<Terminal>) -> Result<()> {
    let job = Job::new(terminal, &flags.input, &flags.reading.options)?;
    let mut destination =
        job.destination(&flags.output, flags.writing.options.clone(), &[&flags.corpus, &flags.test])?;
    let (grammar, _) = job.read_grammar(&mut destination)?;
    let (format, order) = destination.format_for_model()?;

    let read = |path: &PathBuf| job.read_corpus(path, &grammar);
    let mut options = ModelOptions::new().ignore_case(flags.ignore_case).explain(flags.explain);
    if let Some(path) = &flags.corpus {
        options = options.corpus(&read(path)?);
    }
    if let Some(max_arcs) = flags.max_arcs {
        options = options.max_arcs(max_arcs as usize);
    }
    if let Some(order) = order {
        options = options.order(order);
    }
    let test = flags.test.as_ref().map(read).transpose()?;

    let model = grammar.language_model(&options, &job.context)?;
    let tested = test.map(|lines| model.test(&lines, &job.context)).transpose()?;
    job.write(&model, &destination, format)?;
    let wrote = destination.file().map_or(String::new(), |path| format!("wrote {}: ", path.display()));
    terminal.note(&format!("{wrote}{model}"));
    if let Some(tested) = tested {
        terminal.note(&tested.to_string());
    }
    Ok(())
}
