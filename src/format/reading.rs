//! Handing a file to the reader of its format.

use std::path::Path;
use std::sync::Arc;

use super::automata::{att, fsg};
use super::grammars::{abnf, antlr, bnf, cfg, gbnf, jsgf, srgs, treebank, yacc};
use super::io::text;
use super::{Context, Document, Format, ReadOptions, corpus};
use crate::error::{Error, Result, Source};
use crate::language::Language;
use crate::pattern::{self, Syntax};
use crate::symbol::{Label, Word};

/// What the caller can use.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Wanted {
    Anything,
    /// No corpus, so that even a `.txt` file is told by its content.
    GrammarOrAutomaton,
}

/// Also gives the format as which it was read.
pub(crate) fn read(
    path: &Path,
    options: &ReadOptions,
    wanted: Wanted,
    context: &Context,
) -> Result<(Document, Format)> {
    let format = options.format.map_or_else(|| Format::of_input(path, wanted, context), Ok)?.or_srgs(path);
    options.check(format)?;
    let limits = context.budget.limits();
    let start = options.start.as_deref();
    let source = || text::read(path, limits);
    let mut document = match format {
        Format::Att | Format::AttFoma => att::read(source()?, path, options, context)?,
        Format::Cfg | Format::Nltk => Document::Grammar(cfg::read_file(&source()?, start, context)?),
        Format::Corpus => {
            let source = source()?;
            if options.format.is_none()
                && let Some(other) = Format::by_content(&source.text)
            {
                context.warn(format!(
                    "`{}` is read as a list of sentences; if it is what it looks like, write `format=\"{}\"`",
                    source.name,
                    other.name()
                ));
            }
            Document::Corpus(corpus::read(&source, context.budget)?)
        }
        Format::Abnf => Document::Grammar(abnf::read(&source()?, options, context)?),
        Format::Ebnf => Document::Grammar(bnf::read(&source()?, options, context)?),
        Format::Antlr => Document::Grammar(antlr::read(path, options, context)?),
        Format::Gbnf => Document::Grammar(gbnf::read(&text::read_verbatim(path, limits)?, start, context)?),
        Format::Regex => {
            Document::Language(read_pattern(&text::read_verbatim(path, limits)?, options.syntax, context)?)
        }
        Format::Grxml | Format::Srgs => Document::Grammar(srgs::read(path, start, context)?),
        Format::Foma => super::foma::read(path, context)?,
        Format::Fsg => Document::Weighted(fsg::read(&source()?, context)?),
        Format::Jsgf => Document::Grammar(jsgf::read(path, start, context)?),
        Format::Treebank => Document::Grammar(treebank::grammar(&source()?, options, context)?),
        Format::Yacc => Document::Grammar(yacc::read(&source()?, start, context)?),
        _ => return Err(Error::input(format!("the format `{}` can be written but not read", format.name()))),
    };
    if let Document::Grammar(grammar) = &mut document {
        let name = path.file_name().unwrap_or_default().to_string_lossy().into();
        Arc::make_mut(grammar.file.get_or_insert_default()).name = name;
    }
    Ok((document, format))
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

/// The tag sequences of a treebank, or the lines of any other file: as words, or `as_chars`. Of a folder, the characters of each file.
pub(crate) fn read_corpus(path: &Path, as_chars: bool, options: &ReadOptions, context: &Context) -> Result<Vec<Word>> {
    if path.is_dir() {
        options.check(Format::Corpus)?;
        return corpus::read_folder(path, context);
    }
    let format = Format::of(path, options.format).unwrap_or(Format::Corpus);
    options.check(format)?;
    if as_chars && format != Format::Treebank {
        let source = text::read_verbatim(path, context.budget.limits())?;
        context.budget.reserve(size_of::<Label>() * source.text.len())?;
        return Ok(source.text.lines().map(Word::of_chars).collect());
    }
    let source = text::read(path, context.budget.limits())?;
    if format == Format::Treebank {
        treebank::tags(&source, options, context)
    } else {
        corpus::read(&source, context.budget)
    }
}
