//! Handing a file to the reader of its format.

pub(super) mod corpus;
pub(super) mod rows;

use std::path::Path;
use std::sync::Arc;

use crate::error::{Error, Result, Source};
use crate::format::automata::{att, fsg};
use crate::format::grammars::{abnf, antlr, bnf, cfg, gbnf, jsgf, srgs, treebank, yacc};
use crate::format::io::text;
use crate::format::{Context, Document, Format, ReadOptions};
use crate::language::Language;
use crate::pattern::{self, Syntax};
use crate::symbol::{Label, Word};

/// The kinds of document that the caller of [`read`] can use.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Wanted {
    Anything,
    /// The caller cannot use a corpus, so even the format of a `.txt` file is detected from its content.
    GrammarOrAutomaton,
}

/// Reads the file at `path`. Returns its content, and the format in which it was read.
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
                    "`{}` is read as a list of sentences, but looks like another format; to read it as that, write \
                     `format=\"{}\"`",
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
        Format::Foma => crate::format::foma::read(path, context)?,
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

/// Reads a file that holds one regular expression. Blank lines before and after it are skipped.
fn read_pattern(source: &Source, syntax: Option<Syntax>, context: &Context) -> Result<Language> {
    let lines: Vec<&str> = source.text.lines().filter(|line| !line.trim().is_empty()).collect();
    let Some(first) = lines.first() else {
        return Err(Error::input(format!("`{}` holds no pattern", source.name)));
    };
    let last = &lines[lines.len() - 1];
    let text = &source.text[source.span_of(first).start..source.span_of(last).end];
    // Such white space is usually there by accident, except under the flag `x`, which ignores it.
    if (text.trim() != text || lines.len() > 1) && !text.contains("(?x") {
        let doubt = source.warning(last, "line ends, and spaces at either end, are taken as part of the pattern");
        (context.warn)(doubt.hint("remove them, or write `\\n` and `\\x20`"));
    }
    pattern::read(source, text, syntax, context.warn, context.budget)
}

/// Reads a list of strings. A treebank gives its sequences of tags. Any other file gives its lines, as words or, with
/// `as_chars`, as characters. A folder gives one string of characters for each of its files.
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
