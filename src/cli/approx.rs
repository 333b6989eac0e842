//! `fsc approx`.

use std::sync::Arc;

use super::arguments::Approx;
use super::subcommands::Job;
use super::terminal::Terminal;
use crate::error::Result;
use crate::format::{self, Document, Format, Style};
use crate::pattern::Syntax;
use crate::script::Host;

pub(super) fn approx(options: &Approx, terminal: &Arc<Terminal>) -> Result<()> {
    let Approx { input, choice, destination, symbols, syntax, lang } = options;
    let job = Job::new(terminal, input)?;
    let asked = destination.format(input.files().chain(&choice.corpus).chain(&symbols.symbols))?;
    let (grammar, is_of_characters) = job.read_grammar(input, destination)?;

    let style = Style {
        att: symbols.options(),
        syntax: Syntax::named(syntax.as_deref()),
        language: lang.as_deref(),
        spoken: grammar.spoken(),
        ..Style::default()
    };
    let for_automaton = asked.unwrap_or_else(|| style.usual_format(is_of_characters));
    style.check(for_automaton)?;
    if choice.method.is_none() || !for_automaton.is_for_other_values() {
        format::check_holds_languages(for_automaton, &style, destination.file().is_some(), &job.budget)?;
    }

    if choice.method.is_none() {
        terminal.catch_one_interrupt();
    }
    let value = job.make(&grammar, choice, for_automaton.purpose(&style))?;
    let document = value.to_document(&job.budget)?;
    let format = if asked.is_some() || syntax.is_some() {
        for_automaton
    } else {
        document.usual_format(is_of_characters, &style)
    };
    job.write(&document, destination, format, &style)?;

    if let Some(path) = destination.file() {
        terminal.note(&format!("wrote {}: {}", path.display(), value.summary(&job.budget.restarted())?));
    }
    if grammar.is_weighted() && matches!(document, Document::Language(_)) {
        terminal.note("the grammar's weights were dropped; `fsc model` keeps them");
    } else if choice.corpus.is_some() && (format == Format::Fsg || format == Format::Jsgf || format.is_srgs()) {
        terminal.note("the corpus chose the states, and gave no weights; `fsc model --corpus` learns those");
    }
    Ok(())
}
