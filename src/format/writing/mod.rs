//! Handing a document to the writer of its format.

mod recognisers;
mod source_text;
pub(super) mod spelt_out;

use std::path::Path;

use crate::approx::exact::exact;
use crate::automaton::Budget;
use crate::error::{Error, Result};
use crate::format::automata::{arpa, att, fsg, replace};
use crate::format::grammars::relative_weights::with_relative_weights;
use crate::format::grammars::{bnf, cfg, gbnf, jsgf, srgs};
use crate::format::io::output::{self, Files};
use crate::format::picture::{graphviz, svg};
use crate::format::reading::corpus;
use crate::format::{Context, Document, Drawing, Format, Style, report};
use crate::grammar::Grammar;
use crate::language::{Language, Regular, Weighted};
use crate::model::{self, USUAL_ORDER};
use crate::pattern::{self, Syntax};
use crate::symbol::Word;

/// Writes `document` to `path`, with any files that go with it, such as a symbol table. The files are written whole or
/// not at all.
pub(crate) fn write(document: &Document, path: &Path, format: Format, style: &Style, context: &Context) -> Result<()> {
    style.check(format)?;
    let spelt = prepared(document, format, style, context)?;
    let document = spelt.as_ref().unwrap_or(document);
    let mut files = Files::default();
    match (document, format) {
        (Document::Language(language), Format::Replace) => {
            replace::write(&Weighted::of(language, context.budget)?, path, &mut files, context.budget)?
        }
        (Document::Weighted(weighted), Format::Replace) => replace::write(weighted, path, &mut files, context.budget)?,
        (Document::Language(_) | Document::Weighted(_) | Document::Transducer(_), Format::Att) => {
            let (arcs, symbols) =
                att::write(document, &att::SymbolNames::new(style.options, false, context)?, context.budget)?;
            files.add(path, &arcs)?;
            // The symbol table goes beside the file, unless the user's own table is already there.
            if !style
                .options
                .symbols
                .as_ref()
                .is_some_and(|table| output::is_same_file(table, &path.with_extension("syms")))
            {
                files.add_beside(path, "syms", &symbols)?;
            }
        }
        (_, Format::Png | Format::Pdf) => files.add(path, &picture(document, format, context.budget)?)?,
        _ => files.add(path, &text_of(document, format, style, context)?)?,
    }
    recognisers::remark_on(document, format, style, context)?;
    files.commit()
}

/// `document` converted to the symbols that `format` needs, or `None` if it has those already. Tokens may have to
/// become characters, or classes of characters single symbols.
fn prepared(document: &Document, format: Format, style: &Style, context: &Context) -> Result<Option<Document>> {
    match source_text::over_characters(document, format, style, context)? {
        None => spelt_out::spelt_out(document, format, context.budget),
        over_characters => Ok(over_characters),
    }
}

/// Fails if no language could be written in `format` and `style`, so that the user learns it before any long work. It
/// finds out by writing a trivial language. `is_for_file` says that the result will go to a file.
pub(crate) fn check_holds_languages(format: Format, style: &Style, is_for_file: bool, budget: &Budget) -> Result<()> {
    let document = Document::Language(Regular::word(&Word::default()).into());
    // These formats need the lexer as a transducer, so it must be regular.
    if let (Some(lexer), Format::Att | Format::AttFoma | Format::Regex) = (style.lexer(), format) {
        crate::source_text::texts_of(&Regular::empty(budget)?, lexer, budget)?;
    }
    let style = &Style { file: style.file.filter(|_| style.lexer().is_none()), ..*style };
    match format {
        Format::Replace if is_for_file => style.check(format),
        Format::Png | Format::Pdf if is_for_file => picture(&document, format, budget).map(drop),
        _ => render(&document, format, style, &Context { budget, warn: &drop, note: &|_| {} }).map(drop),
    }
}

/// Gives the text of a `.regex` file. For source text, `is_subset` forbids a pattern that matches more than it should.
fn pattern_file(language: &Language, is_subset: bool, style: &Style, context: &Context) -> Result<String> {
    let syntax = style.options.syntax.unwrap_or(Syntax::Python);
    let text = match style.lexer() {
        Some(lexer) => source_text::pattern(language, lexer, is_subset, syntax, context)?,
        None => {
            let known = style.origin.and_then(|origin| origin.pattern.as_ref());
            pattern::write(language, known, syntax, context.warn, context.budget)?
        }
    };
    // In a file, a space at either end is invisible and easily lost.
    let text = text.strip_prefix(' ').map_or(text.clone(), |rest| format!("\\x20{rest}"));
    Ok(text.strip_suffix(' ').map_or(text.clone(), |rest| format!("{rest}\\x20")) + "\n")
}

/// Fails if a comparison cannot be written in `format`.
pub(crate) fn check_holds_comparisons(format: Format) -> Result<()> {
    match format {
        Format::Corpus | Format::Csv | Format::Json | Format::Html => Ok(()),
        _ => Err(unfit(&Document::Comparisons(Vec::new()), format)),
    }
}

/// Fails if a language model cannot be written in `format` and `style`.
pub(crate) fn check_holds_models(format: Format, style: &Style) -> Result<()> {
    if format.holds_models() {
        return style.check(format);
    }
    Err(Error::input(format!("a language model cannot be written as `{}`", format.name()))
        .hint("write it as att, fsg, arpa, gram, grxml or srgs"))
}

/// Draws `document` as PNG or PDF, for which it runs Graphviz.
fn picture(document: &Document, format: Format, budget: &Budget) -> Result<Vec<u8>> {
    let drawing = match document {
        Document::Language(language) => svg::drawing_of(&language.regular(budget)?, budget)?,
        Document::Weighted(weighted) => Drawing::of_weighted(weighted, budget)?,
        Document::Transducer(transducer) => svg::drawing_of(&transducer.as_written(), budget)?,
        Document::Grammar(grammar) => Drawing::of_productions(grammar, budget)?,
        Document::Drawing(drawing) => (**drawing).clone(),
        Document::Trees(trees) => Drawing::of_trees(trees),
        Document::Corpus(_) | Document::Comparisons(_) | Document::Ngrams(_) => return Err(unfit(document, format)),
    };
    svg::check(&drawing)?;
    graphviz::run(&drawing, format.name(), budget)?.ok_or_else(|| {
        Error::input(format!("`{}` needs Graphviz, whose `dot` is not installed or failed", format.name()))
            .hint("`.svg` needs no other program")
    })
}

/// The text that [`write()`] would put into the main file, without the files that go with it.
pub(crate) fn render(document: &Document, format: Format, style: &Style, context: &Context) -> Result<String> {
    style.check(format)?;
    let spelt = prepared(document, format, style, context)?;
    let document = spelt.as_ref().unwrap_or(document);
    let text = text_of(document, format, style, context)?;
    recognisers::remark_on(document, format, style, context)?;
    Ok(text)
}

/// Calls the writer for this kind of document and `format`. The document must have been through [`prepared`].
fn text_of(document: &Document, format: Format, style: &Style, context: &Context) -> Result<String> {
    let budget = context.budget;
    if let (Document::Grammar(grammar), false) = (document, matches!(format, Format::Dot | Format::Svg)) {
        check_is_plain(grammar)?;
    }
    match (document, format) {
        (Document::Language(language), Format::Regex) => pattern_file(language, style.is_subset(), style, context),
        // A grammar is written exactly, so like a subset it must not gain any texts.
        (Document::Grammar(grammar), Format::Regex) => pattern_file(&exact(grammar, budget)?, true, style, context),
        (Document::Language(language), Format::Gbnf) => gbnf::write(&Grammar::of_language(language, budget)?, context),
        (
            document @ (Document::Language(_) | Document::Weighted(_) | Document::Grammar(_)),
            Format::Grxml | Format::Srgs | Format::Abnf,
        ) => srgs::write(document, format == Format::Grxml, style.spoken(), context),
        (Document::Grammar(grammar), Format::Ebnf) => bnf::write(grammar, context),
        (Document::Language(language), Format::Ebnf) => bnf::write(&Grammar::of_language(language, budget)?, context),
        (Document::Grammar(grammar), Format::Gbnf) => gbnf::write(grammar, context),
        (Document::Transducer(transducer), Format::Dot | Format::Svg) => {
            text_of(&Document::Language(transducer.as_written().into()), format, style, context)
        }
        (Document::Language(_) | Document::Weighted(_) | Document::Transducer(_), Format::Att | Format::AttFoma) => Ok(
            att::write(document, &att::SymbolNames::new(style.options, format == Format::AttFoma, context)?, budget)?.0,
        ),
        (Document::Language(language), Format::Fsg) => fsg::write(&language.regular(budget)?, context),
        (Document::Weighted(weighted), Format::Fsg) => fsg::write_weighted(weighted, context),
        (Document::Language(language), Format::Cfg) => Ok(cfg::write_file(&plain_grammar(language, budget)?)),
        (Document::Language(language), Format::Nltk) => cfg::write_for_nltk(&plain_grammar(language, budget)?),
        (Document::Grammar(grammar), Format::Nltk) => cfg::write_for_nltk(grammar),
        (Document::Language(language), Format::Jsgf) => jsgf::write(&plain_grammar(language, budget)?, context),
        (Document::Grammar(grammar), Format::Cfg) => Ok(cfg::write_file(grammar)),
        (Document::Weighted(weighted), Format::Jsgf) => {
            jsgf::write(&with_relative_weights(Grammar::of_weighted(weighted, budget)?, "JSGF", context)?, context)
        }
        (Document::Weighted(weighted), Format::Arpa) => {
            arpa::write(&arpa::ngrams_of(weighted, style.options.order.unwrap_or(USUAL_ORDER), budget)?, context)
        }
        (Document::Ngrams(ngrams), Format::Arpa) => arpa::write(ngrams, context),
        (Document::Grammar(grammar), Format::Arpa) => {
            let model = model::model(grammar, model::Size::ForNgrams, budget)?;
            if let Some(mending) = model.mending {
                (context.note)(&mending.to_string());
            }
            text_of(&Document::Weighted(model.automaton), format, style, context)
        }
        (Document::Language(_), Format::Arpa) => {
            Err(Error::input("`.arpa` holds probabilities, and a language has none")
                .hint("use `fsc model`, or write `model(g)` or `train(x, corpus)`"))
        }
        (Document::Grammar(grammar), Format::Jsgf) => jsgf::write(grammar, context),
        (Document::Corpus(words), Format::Corpus) => corpus::write(words),
        (Document::Comparisons(series), Format::Corpus) => Ok(report::table(series, style.reader) + "\n"),
        (Document::Comparisons(series), Format::Csv) => report::csv(series),
        (Document::Comparisons(series), Format::Json) => Ok(report::json(series)),
        (Document::Comparisons(series), Format::Html) => report::html(series, style.reader, &budget.restarted()),
        (Document::Trees(trees), Format::Treebank | Format::Corpus) => {
            Ok(trees.iter().map(|tree| tree.to_string() + "\n").collect())
        }
        (Document::Trees(trees), Format::Dot | Format::Svg) => {
            text_of(&Document::Drawing(Drawing::of_trees(trees).into()), format, style, context)
        }
        (_, Format::Png | Format::Pdf) => {
            Err(Error::input("PNG and PDF can be written only to a file").hint("name one with `-o`"))
        }
        (Document::Drawing(drawing), Format::Dot) => Ok(drawing.dot()),
        (Document::Drawing(drawing), Format::Svg) => svg::render(drawing, budget),
        (Document::Language(language), Format::Dot) => {
            Ok(Drawing::of_language(&language.regular(budget)?, None, budget)?.dot())
        }
        (Document::Language(language), Format::Svg) => svg::of_language(&language.regular(budget)?, budget),
        (Document::Weighted(weighted), Format::Dot | Format::Svg) => {
            text_of(&Document::Drawing(Drawing::of_weighted(weighted, budget)?.into()), format, style, context)
        }
        (Document::Grammar(grammar), Format::Dot | Format::Svg) => {
            text_of(&Document::Drawing(Drawing::of_productions(grammar, budget)?.into()), format, style, context)
        }
        _ => Err(unfit(document, format)),
    }
}

/// The error that `format` cannot hold this kind of document, with the formats that can.
fn unfit(document: &Document, format: Format) -> Error {
    let (what, formats) = match document {
        Document::Language(_) => {
            ("a language", "att, fsg, gram, cfg, ebnf, gbnf, grxml, srgs, regex, replace, dot or svg")
        }
        Document::Weighted(_) => (
            "a weighted automaton",
            "att, fsg, arpa, gram, grxml, srgs, replace, dot or svg; `support(w)` drops the weights",
        ),
        Document::Grammar(_) => (
            "a grammar",
            "cfg, gram, ebnf, gbnf, grxml, srgs, dot or svg; or make an automaton of it first, as with `best(g)`",
        ),
        Document::Transducer(_) => {
            ("a transducer", "att, att-foma, dot or svg; `inputs(t)` and `outputs(t)` are languages")
        }
        Document::Ngrams(_) => ("an n-gram model", "arpa"),
        Document::Corpus(_) => ("a list of strings", "txt"),
        Document::Drawing(_) => ("a drawing", "dot, svg, png or pdf"),
        Document::Trees(_) => ("a tree", "ptb, dot, svg, png or pdf"),
        Document::Comparisons(_) => ("a comparison", "html, csv, json or txt"),
    };
    Error::input(format!("{what} cannot be written as `{}`", format.name())).hint(format!("write it as {formats}"))
}

/// A grammar for `language`, for the notations that have no structured symbols. It is an error if it needs one.
fn plain_grammar(language: &Language, budget: &Budget) -> Result<Grammar> {
    let grammar = Grammar::of_language(language, budget)?;
    check_is_plain(&grammar).map(|()| grammar)
}

/// Fails if a rule of `grammar` has a structured symbol such as `<S,1,0>`.
fn check_is_plain(grammar: &Grammar) -> Result<()> {
    let structured = grammar.used_terminals().find(|terminal| terminal.arity().is_some());
    structured.map_or(Ok(()), |symbol| {
        Err(Error::input(format!("a grammar file cannot hold the structured symbol `{symbol}`")))
    })
}
