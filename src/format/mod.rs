//! Reading and writing files: one module for each format.

mod abnf;
mod att;
pub(crate) mod cfg;
pub(crate) mod corpus;
mod drawing;
mod ebnf;
mod excerpt;
mod fsg;
pub(crate) mod gbnf;
mod graphviz;
mod jsgf;
mod output;
mod replace;
pub(crate) mod report;
mod sniff;
mod spelt_out;
mod srgs;
pub(crate) mod stream;
mod svg;
pub(crate) mod text;
mod treebank;
mod yacc;

use std::path::{Path, PathBuf};
use std::sync::Arc;

pub(crate) use att::{AttOptions, Tape};
pub(crate) use drawing::Drawing;
use output::Files;
pub(crate) use output::{check_destination, unwritable, write_text};

use crate::approx::exact::exact;
use crate::automaton::Budget;
use crate::compare::Comparison;
use crate::error::{Error, Result, Source};
use crate::grammar::{Grammar, Tree};
use crate::language::pattern::{self, Syntax};
use crate::language::{Language, Weighted};
use crate::symbol::{Label, Word};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Abnf,
    Att,
    AttFoma,
    Cfg,
    Corpus,
    Csv,
    Dot,
    Fsg,
    Gbnf,
    Grxml,
    Html,
    Jsgf,
    Json,
    Nltk,
    Pdf,
    Png,
    Regex,
    Replace,
    Srgs,
    Svg,
    Treebank,
    Yacc,
}

/// Extensions, which are also the values of `format=`.
const NAMES: &[(&str, Format)] = &[
    ("att", Format::Att),
    ("att-foma", Format::AttFoma),
    ("cfg", Format::Cfg),
    ("nltk", Format::Nltk),
    ("pcfg", Format::Cfg),
    ("txt", Format::Corpus),
    ("csv", Format::Csv),
    ("dot", Format::Dot),
    ("gv", Format::Dot),
    ("fsg", Format::Fsg),
    ("html", Format::Html),
    ("gram", Format::Jsgf),
    ("jsgf", Format::Jsgf),
    ("json", Format::Json),
    ("replace", Format::Replace),
    ("svg", Format::Svg),
    ("png", Format::Png),
    ("pdf", Format::Pdf),
    ("ptb", Format::Treebank),
    ("mrg", Format::Treebank),
    ("psd", Format::Treebank),
    ("y", Format::Yacc),
    ("yy", Format::Yacc),
    ("yacc", Format::Yacc),
    ("abnf", Format::Abnf),
    ("gbnf", Format::Gbnf),
    ("regex", Format::Regex),
    ("grxml", Format::Grxml),
    ("srgs", Format::Srgs),
];

impl Format {
    pub fn named(name: &str) -> Result<Self> {
        let names = || NAMES.iter().map(|entry| entry.0);
        NAMES.iter().find(|entry| entry.0.eq_ignore_ascii_case(name)).map(|entry| entry.1).ok_or_else(|| {
            let known = names().collect::<Vec<_>>().join(", ");
            Error::input(format!("`{name}` is not a known format"))
                .suggest(name, names())
                .hint(format!("the formats are {known}"))
        })
    }

    /// The format that was `asked` for, or else the one of the extension.
    pub fn of(path: &Path, asked: Option<&str>) -> Result<Self> {
        match (asked, path.extension().map(|extension| extension.to_string_lossy())) {
            (Some(name), _) => Self::named(name),
            (None, Some(extension)) => Self::named(&extension).map_err(|error| {
                error.hint(format!("the extension of `{}` picks its format; `format=` overrides it", path.display()))
            }),
            (None, None) => Err(Error::input(format!("`{}` has no extension to tell its format", path.display()))
                .hint("name the format, as in `format=\"att\"`")),
        }
    }

    /// Whether its symbols are characters.
    pub fn is_of_characters(self) -> bool {
        matches!(self, Self::Abnf | Self::Gbnf | Self::Regex)
    }

    /// Whether it has nothing but single symbols.
    fn lacks_classes(self) -> bool {
        matches!(
            self,
            Self::Att
                | Self::AttFoma
                | Self::Cfg
                | Self::Nltk
                | Self::Fsg
                | Self::Jsgf
                | Self::Replace
                | Self::Srgs
                | Self::Grxml
                | Self::Abnf
        )
    }

    pub fn name(self) -> &'static str {
        NAMES.iter().find(|entry| entry.1 == self).map_or("", |entry| entry.0)
    }
}

/// What a file can hold.
pub(crate) enum Document {
    Language(Language),
    Weighted(Weighted),
    Grammar(Grammar),
    Corpus(Vec<Word>),
    Drawing(Arc<Drawing>),
    Trees(Vec<Arc<Tree>>),
    /// One comparison, or a series of them on growing grammars.
    Comparisons(Vec<Arc<Comparison>>),
}

/// What every reader and writer works under.
pub(crate) struct Context<'a> {
    pub budget: &'a Budget,
    pub warn: &'a dyn Fn(Error),
}

impl Context<'_> {
    fn warn(&self, message: impl Into<String>) {
        (self.warn)(Error::input(message));
    }
}

/// Which part of a file to read, and how.
#[derive(Default)]
pub(crate) struct Selection<'a> {
    /// The start symbol of a grammar.
    pub start: Option<&'a str>,
    /// So many trees of a treebank, after skipping some.
    pub trees: Option<usize>,
    pub skip: usize,
    pub att: AttOptions<'a>,
    /// Whether the user named the format.
    pub is_named: bool,
    /// Files with the rules that an ABNF file lacks.
    pub with: &'a [PathBuf],
    /// Whether the lines of a corpus are strings of characters.
    pub as_chars: bool,
}

impl Selection<'_> {
    fn check(&self, format: Format) -> Result<()> {
        if format != Format::Treebank && (self.trees.is_some() || self.skip > 0) {
            return Err(Error::input("`trees=` and `skip=` apply to treebanks only"));
        }
        if self.start.is_some()
            && !matches!(
                format,
                Format::Abnf
                    | Format::Gbnf
                    | Format::Grxml
                    | Format::Srgs
                    | Format::Cfg
                    | Format::Nltk
                    | Format::Jsgf
                    | Format::Yacc
                    | Format::Treebank
            )
        {
            return Err(Error::input("`start=` applies to grammars only"));
        }
        if !self.with.is_empty() && format != Format::Abnf {
            return Err(Error::input("`with=` applies to ABNF only"));
        }
        self.att.check(format)
    }
}

/// How to write a file, where its format leaves a choice.
#[derive(Default)]
pub(crate) struct Style<'a> {
    pub att: AttOptions<'a>,
    pub syntax: Option<Syntax>,
    /// The language tag of an SRGS grammar.
    pub language: Option<&'a str>,
}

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
        Format::Abnf => Document::Grammar(abnf::read(&source()?, selection.start, selection.with, context)?),
        Format::Gbnf => Document::Grammar(gbnf::read(
            &text::read_verbatim(path, context.budget.limits())?,
            selection.start,
            context,
        )?),
        Format::Regex => {
            Document::Language(read_pattern(&text::read_verbatim(path, context.budget.limits())?, context)?)
        }
        Format::Grxml | Format::Srgs => Document::Grammar(srgs::read(path, selection.start, context)?),
        Format::Fsg => Document::Weighted(fsg::read(&source()?, context)?),
        Format::Jsgf => Document::Grammar(jsgf::read(path, selection.start, context)?),
        Format::Treebank => Document::Grammar(treebank::grammar(&source()?, selection, context)?),
        Format::Yacc => Document::Grammar(yacc::read(&source()?, selection.start, context)?),
        _ => return Err(Error::input(format!("the format `{}` can be written but not read", format.name()))),
    };
    if let Document::Grammar(grammar) = &mut document {
        grammar.file = path.file_name().map(|name| name.to_string_lossy().into());
    }
    Ok(document)
}

fn read_pattern(source: &Source, context: &Context) -> Result<Language> {
    let lines: Vec<&str> = source.text.lines().filter(|line| !line.trim().is_empty()).collect();
    let (Some(first), Some(last)) = (lines.first(), lines.last()) else {
        return Err(Error::input(format!("`{}` holds no pattern", source.name)));
    };
    let text = &source.text[source.span_of(first).start..source.span_of(last).end];
    if (text.trim() != text || lines.len() > 1) && !text.contains("(?x") {
        let doubt = source.error(last, "line ends, and spaces at either end, are taken as part of the pattern");
        (context.warn)(doubt.hint("remove them, or write `\\n` and `\\x20`"));
    }
    Ok(pattern::read(source, text, context.budget)?.into())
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

/// Writes the file and those that go with it, whole or not at all.
pub(crate) fn write(
    document: &Document,
    path: &Path,
    format: Format,
    options: &Style,
    context: &Context,
) -> Result<()> {
    let spelt = if format.lacks_classes() { spelt_out::spelt_out(document, format, context.budget)? } else { None };
    let (document, mut files) = (spelt.as_ref().unwrap_or(document), Files::default());
    match (document, format) {
        (Document::Language(language), Format::Replace) => {
            replace::write(&Weighted::of(language, context.budget)?, path, &mut files, context.budget)?
        }
        (Document::Weighted(weighted), Format::Replace) => replace::write(weighted, path, &mut files, context.budget)?,
        (Document::Language(_) | Document::Weighted(_), Format::Att) => {
            let (arcs, symbols) =
                att::write(document, &att::Spelling::new(&options.att, false, context)?, context.budget)?;
            files.add(path, &arcs)?;
            if !options.att.symbols.is_some_and(|table| output::is_same_file(table, &path.with_extension("syms"))) {
                files.add_beside(path, "syms", &symbols)?;
            }
        }
        (_, Format::Png | Format::Pdf) => files.add(path, &picture(document, format, context.budget)?)?,
        _ => files.add(path, &render(document, format, options, context)?)?,
    }
    files.commit()
}

fn picture(document: &Document, format: Format, budget: &Budget) -> Result<Vec<u8>> {
    let drawing = match document {
        Document::Language(language) => svg::drawing_of(&language.regular(budget)?, budget)?,
        Document::Weighted(weighted) => Drawing::of_weighted(weighted, budget)?,
        Document::Grammar(grammar) => Drawing::of_productions(grammar, budget)?,
        Document::Drawing(drawing) => (**drawing).clone(),
        Document::Trees(trees) => Drawing::of_trees(trees),
        Document::Corpus(_) | Document::Comparisons(_) => return Err(unfit(document, format)),
    };
    svg::check(&drawing)?;
    graphviz::run(&drawing, format.name(), budget)?.ok_or_else(|| {
        Error::input(format!("`{}` needs Graphviz, whose `dot` is not installed or failed", format.name()))
            .hint("`.svg` needs no other program")
    })
}

/// The text of the main file.
pub(crate) fn render(document: &Document, format: Format, options: &Style, context: &Context) -> Result<String> {
    options.att.check(format)?;
    if options.syntax.is_some() && format != Format::Regex {
        return Err(Error::input("`syntax=` applies to `.regex` only"));
    }
    let budget = context.budget;
    let spelt = if format.lacks_classes() { spelt_out::spelt_out(document, format, budget)? } else { None };
    match (spelt.as_ref().unwrap_or(document), format) {
        (Document::Language(language), Format::Regex) => {
            Ok(pattern::write(language, options.syntax.unwrap_or(Syntax::Python), budget)? + "\n")
        }
        (Document::Grammar(grammar), Format::Regex) => {
            render(&Document::Language(exact(grammar, budget)?), format, options, context)
        }
        (Document::Language(language), Format::Gbnf) => gbnf::write(&Grammar::of_language(language, budget)?, context),
        (
            document @ (Document::Language(_) | Document::Weighted(_) | Document::Grammar(_)),
            Format::Grxml | Format::Srgs | Format::Abnf,
        ) => srgs::write(document, format == Format::Grxml, options.language, context),
        (Document::Grammar(grammar), Format::Gbnf) => gbnf::write(grammar, context),
        (document @ (Document::Language(_) | Document::Weighted(_)), Format::Att | Format::AttFoma) => {
            Ok(att::write(document, &att::Spelling::new(&options.att, format == Format::AttFoma, context)?, budget)?.0)
        }
        (Document::Language(language), Format::Fsg) => fsg::write(&language.regular(budget)?, context),
        (Document::Weighted(weighted), Format::Fsg) => fsg::write_weighted(weighted, context),
        (Document::Language(language), Format::Cfg) => Ok(cfg::write_file(&plain_grammar(language, budget)?)),
        (Document::Language(language), Format::Nltk) => cfg::write_for_nltk(&plain_grammar(language, budget)?),
        (Document::Grammar(grammar), Format::Nltk) => cfg::write_for_nltk(grammar),
        (Document::Language(language), Format::Jsgf) => jsgf::write(&plain_grammar(language, budget)?, context),
        (Document::Grammar(grammar), Format::Cfg) => Ok(cfg::write_file(grammar)),
        (Document::Grammar(grammar), Format::Jsgf) => jsgf::write(grammar, context),
        (Document::Corpus(words), Format::Corpus) => corpus::write(words),
        (Document::Comparisons(series), Format::Corpus) => Ok(report::table(series) + "\n"),
        (Document::Comparisons(series), Format::Csv) => report::csv(series),
        (Document::Comparisons(series), Format::Json) => Ok(report::json(series)),
        (Document::Comparisons(series), Format::Html) => report::html(series, &budget.restarted()),
        (Document::Trees(trees), Format::Treebank | Format::Corpus) => {
            Ok(trees.iter().map(|tree| tree.to_string() + "\n").collect())
        }
        (Document::Trees(trees), Format::Dot | Format::Svg) => {
            render(&Document::Drawing(Drawing::of_trees(trees).into()), format, options, context)
        }
        (_, Format::Png | Format::Pdf) => {
            Err(Error::input("a picture of that kind goes only to a file").hint("name one with `-o`"))
        }
        (Document::Drawing(drawing), Format::Dot) => Ok(drawing.dot()),
        (Document::Drawing(drawing), Format::Svg) => svg::render(drawing, budget),
        (Document::Language(language), Format::Dot) => {
            Ok(Drawing::of_language(&language.regular(budget)?, None, budget)?.dot())
        }
        (Document::Language(language), Format::Svg) => svg::of_language(&language.regular(budget)?, budget),
        (Document::Weighted(weighted), Format::Dot | Format::Svg) => {
            render(&Document::Drawing(Drawing::of_weighted(weighted, budget)?.into()), format, options, context)
        }
        (Document::Grammar(grammar), Format::Dot | Format::Svg) => {
            render(&Document::Drawing(Drawing::of_productions(grammar, budget)?.into()), format, options, context)
        }
        _ => Err(unfit(document, format)),
    }
}

fn unfit(document: &Document, format: Format) -> Error {
    let (what, formats) = match document {
        Document::Language(_) => ("a language", "att, fsg, gram, cfg, gbnf, grxml, srgs, regex, replace, dot or svg"),
        Document::Weighted(_) => {
            ("a weighted automaton", "att, fsg, grxml, srgs, replace, dot or svg; `support(w)` drops the weights")
        }
        Document::Grammar(_) => (
            "a grammar",
            "cfg, gram, gbnf, grxml, srgs, dot or svg; or make an automaton of it first, as with `best(g)`",
        ),
        Document::Corpus(_) => ("a list of words", "txt"),
        Document::Drawing(_) => ("a drawing", "dot, svg, png or pdf"),
        Document::Trees(_) => ("a tree", "ptb, dot, svg, png or pdf"),
        Document::Comparisons(_) => ("a comparison", "html, csv, json or txt"),
    };
    Error::input(format!("{what} cannot be written as `{}`", format.name())).hint(format!("write it as {formats}"))
}

/// The grammar of an automaton, for the notations in which all terminals are plain.
fn plain_grammar(language: &Language, budget: &Budget) -> Result<Grammar> {
    let grammar = Grammar::of_language(language, budget)?;
    let structured = grammar.used_terminals().find(|terminal| terminal.arity().is_some()).cloned();
    structured.map_or(Ok(grammar), |symbol| {
        Err(Error::input(format!("a grammar file cannot hold the structured symbol `{symbol}`")))
    })
}
