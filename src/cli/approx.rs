//! `fsc approx`.

use std::sync::Arc;

use super::arguments::Approx;
use super::subcommands::Job;
use super::terminal::Terminal;
use crate::error::Result;
use crate::format::{Document, Format, Style};
use crate::language::pattern::Syntax;
use crate::script::{Host, Value};

pub(super) fn approx(options: &Approx, terminal: &Arc<Terminal>) -> Result<()> {
    let Approx { input, choice, destination, symbols, syntax, lang } = options;
    let job = Job::new(terminal, input)?;
    let asked = destination.format(input.files().chain(&choice.corpus).chain(&symbols.symbols))?;
    let (grammar, source) = job.read_grammar(input, destination)?;

    // AT&T text cannot hold most grammars of characters, and those who have one want a pattern.
    let wants_pattern = asked.map_or(syntax.is_some() || source.is_of_characters(), |asked| asked == Format::Regex);
    let chosen = if wants_pattern { choice.expression_for_pattern(syntax.as_deref()) } else { choice.expression() };
    let may_be_exact = chosen.is_none() && grammar.self_embedding().is_none();
    let value = match asked {
        // These hold a network, so no limit on states is called for.
        Some(Format::Grxml | Format::Srgs | Format::Abnf | Format::Gbnf) if may_be_exact => {
            terminal.note("the grammar has no self-embedding, so the result is exact");
            job.apply(None, "exact(g)", &grammar)?
        }
        _ => job.apply(chosen, "best(g)", &grammar)?,
    };
    let document = value.to_document(&job.budget)?;
    let format = asked.unwrap_or(match document {
        _ if syntax.is_some() => Format::Regex,
        Document::Grammar(_) if source.is_of_characters() => Format::Gbnf,
        Document::Grammar(_) => Format::Cfg,
        Document::Language(_) if wants_pattern => Format::Regex,
        _ => Format::Att,
    });
    let syntax = Syntax::NAMES.iter().find(|entry| Some(entry.0) == syntax.as_deref()).map(|entry| entry.1);
    job.write(
        &document,
        destination,
        format,
        &Style { att: symbols.options(), syntax, language: lang.as_deref().or(grammar.spoken()) },
    )?;

    if let Some(path) = &destination.output {
        terminal.note(&format!("wrote {}: {}", path.display(), value.summary(&job.budget.restarted())?));
    }
    if may_be_exact && matches!(&value, Value::Language(_, Some(origin)) if !origin.is_exact) {
        terminal.note("the grammar has no self-embedding: `-m exact` loses nothing, and stays compact as .gram, .grxml or .replace");
    }
    if grammar.is_weighted() && matches!(document, Document::Language(_)) {
        terminal.note("the grammar's weights were dropped; `--method weighted` keeps them");
    }
    Ok(())
}
