//! `fsc approx`.

use std::sync::Arc;

use super::arguments::Approx;
use super::subcommands::Job;
use super::terminal::Terminal;
use crate::error::Result;
use crate::format::{Document, Format, MOST_STATES_IN_A_PICTURE, Style};
use crate::grammar::Grammar;
use crate::language::pattern::Syntax;
use crate::script::{Host, Value};

/// The states of a picture, where the usual result is too large for one.
const READABLE_STATES: usize = 20;

pub(super) fn approx(options: &Approx, terminal: &Arc<Terminal>) -> Result<()> {
    let Approx { input, choice, destination, symbols, syntax, lang } = options;
    let job = Job::new(terminal, input)?;
    let asked = destination.format(input.files().chain(&choice.corpus).chain(&symbols.symbols))?;
    let (grammar, source) = job.read_grammar(input, destination)?;

    // AT&T text cannot hold most grammars of characters, and those who have one want a pattern.
    let wants_att = symbols.symbols.is_some() || symbols.epsilon.is_some();
    let wants_pattern = syntax.is_some() || source.is_of_characters() && !wants_att;
    let for_automaton = asked.unwrap_or(if wants_pattern { Format::Regex } else { Format::Att });
    let style = Style {
        att: symbols.options(),
        syntax: Syntax::NAMES.iter().find(|entry| Some(entry.0) == syntax.as_deref()).map(|entry| entry.1),
        language: lang.as_deref(),
        spoken: grammar.spoken(),
    };
    style.check(for_automaton)?;

    let chosen = match for_automaton {
        Format::Regex => choice.expression_for_pattern(syntax.as_deref()),
        _ => choice.expression(),
    };
    let value = match chosen {
        Some(expression) => job.apply(&expression, &grammar)?,
        None => usual_result(&job, &grammar, for_automaton)?,
    };
    let document = value.to_document(&job.budget)?;
    let format = match document {
        _ if asked.is_some() || syntax.is_some() => for_automaton,
        Document::Grammar(_) if source.is_of_characters() => Format::Gbnf,
        Document::Grammar(_) => Format::Cfg,
        Document::Language(_) => for_automaton,
        _ => Format::Att,
    };
    job.write(&document, destination, format, &style)?;

    if let Some(path) = &destination.output {
        terminal.note(&format!("wrote {}: {}", path.display(), value.summary(&job.budget.restarted())?));
    }
    if grammar.is_weighted() && matches!(document, Document::Language(_)) {
        terminal.note("the grammar's weights were dropped; `--method weighted` keeps them");
    }
    Ok(())
}

/// What to make for `format` when no flag says.
fn usual_result(job: &Job, grammar: &Grammar, format: Format) -> Result<Value> {
    let is_regular = grammar.self_embedding().is_none();
    // These hold a network, so no limit on states is called for.
    if is_regular && (format.is_srgs() || format == Format::Gbnf) {
        job.terminal.note("the grammar has no self-embedding, so the result is exact");
        return job.apply("exact(g)", grammar);
    }
    let value = job.apply("best(g)", grammar)?;
    let Value::Language(language, Some(origin)) = &value else { return Ok(value) };
    let is_picture = matches!(format, Format::Svg | Format::Png | Format::Pdf);
    if is_picture && language.regular(&job.budget)?.states() > MOST_STATES_IN_A_PICTURE {
        job.terminal
            .note(&format!("that is too large for a picture, which gets the best {READABLE_STATES} states instead"));
        return job.apply(&format!("best(g, {READABLE_STATES})"), grammar);
    }
    if is_regular && !origin.is_exact {
        job.terminal.note(
            "the grammar has no self-embedding: `-m exact` loses nothing, and stays compact as .gram, .grxml or .replace",
        );
    }
    Ok(value)
}
