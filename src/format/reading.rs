//! Handing a file to the reader of its format.

use std::path::Path;
use std::sync::Arc;

use super::automata::{att, fsg};
use super::grammars::{abnf, antlr, bnf, cfg, gbnf, jsgf, srgs, treebank, yacc};
use super::io::text;
use super::{Context, Document, Format, Selection, corpus};
use crate::error::{Error, Result, Source};
use crate::language::Language;
use crate::pattern::{self, Syntax};
use crate::symbol::{Label, Word};

pub(crate) fn read(path: &Path, format: Format, selection: &Selection, context: &Context) -> Result<Document> {
    let format = format.or_srgs(path);
    selection.check(format)?;
    let source = || text::read(path, context.budget.limits());
    let mut document = match format {
        Format::Att | Format::AttFoma => att::read(source()?, path, &selection.att, context)?,
        Format::Cfg | Format::Nltk => Document::Grammar(cfg::read_file(&source()?, selection.start, context)?),
        Format::Corpus => {
            let source = source()?;
            if let Some(other) = Format::by_content(&source.text).filter(|_| !selection.is_named) {
                context.warn(format!(
                    "`{}` is read as a list of sentences; if it is what it looks like, write `format=\"{}\"`",
                    source.name,
                    other.name()
                ));
            }
            Document::Corpus(corpus::read(&source, context.budget)?)
        }
        Format::Abnf => Document::Grammar(abnf::read(&source()?, selection, context)?),
        Format::Ebnf => Document::Grammar(bnf::read(&source()?, selection, context)?),
        Format::Antlr => Document::Grammar(antlr::read(path, selection, context)?),
        Format::Gbnf => Document::Grammar(gbnf::read(
            &text::read_verbatim(path, context.budget.limits())?,
            selection.start,
            context,
        )?),
        Format::Regex => Document::Language(read_pattern(
            &text::read_verbatim(path, context.budget.limits())?,
            selection.syntax,
            context,
        )?),
        Format::Grxml | Format::Srgs => Document::Grammar(srgs::read(path, selection.start, context)?),
        Format::Fsg => Document::Weighted(fsg::read(&source()?, context)?),
        Format::Jsgf => Document::Grammar(jsgf::read(path, selection.start, context)?),
        Format::Treebank => Document::Grammar(treebank::grammar(&source()?, selection, context)?),
        Format::Yacc => Document::Grammar(yacc::read(&source()?, selection.start, context)?),
        _ => return Err(Error::input(format!("the format `{}` can be written but not read", format.name()))),
    };
    if let Document::Grammar(grammar) = &mut document {
        let name = path.file_name().unwrap_or_default().to_string_lossy().into();
        Arc::make_mut(grammar.file.get_or_insert_default()).name = name;
    }
    Ok(document)
}

fn read_pattern(source: &Source, syntax: Option<Syntax>, context: &Context) -> Result<Language> {
    let lines: Vec<&str> = source.text.lines().filter(|line| !line.trim().is_empty()).collect();
    let (Some(first), Some(last)) = (lines.first(), lines.last()) else {
        return Err(Error::input(format!("`{}` holds no pattern", source.name)));
    };
    let text = &source.text[source.span_of(first).start..source.span_of(last).end];
    if (text.trim() != text || lines.len() > 1) && !text.contains("(?x") {
        let doubt = source.warning(last, "line ends, and spaces at either end, are taken as part of the pattern");
        (context.warn)(doubt.hint("remove them, or write `\\n` and `\\x20`"));
    }
    pattern::read(source, text, syntax, context.warn, context.budget)
}

/// The tag sequences of a treebank, or the lines of any other file.
pub(crate) fn read_corpus(
    path: &Path,
    asked: Option<&str>,
    selection: &Selection,
    context: &Context,
) -> Result<Vec<Word>> {
    let format = asked.map_or(Ok(Format::of(path, None).unwrap_or(Format::Corpus)), Format::named)?;
    selection.check(format)?;
    if selection.as_chars && format != Format::Treebank {
        let source = text::read_verbatim(path, context.budget.limits())?;
        context.budget.reserve(size_of::<Label>() * source.text.len())?;
        return Ok(source.text.lines().map(Word::of_chars).collect());
    }
    let source = text::read(path, context.budget.limits())?;
    if format == Format::Treebank {
        treebank::tags(&source, selection, context)
    } else {
        corpus::read(&source, context.budget)
    }
}
