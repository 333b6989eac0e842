//! Reading and writing.

use super::{Builtin, Call, Value};
use crate::error::Result;
use crate::format::{self, Document, Format, Selection};
use crate::symbol::Word;

pub(super) const TABLE: &[Builtin] = &[
    Builtin {
        name: "read",
        parameters: "path, format=?, start=?, trees=?, skip=0",
        summary: "The grammar, automaton or corpus in a file. The extension picks the format, and `format` overrides it.\n`start` names a grammar's start symbol. `trees` and `skip` choose part of a treebank.",
        example: "write(grammar { S -> a T; T -> b }, \"g.cfg\")\nassert exact(read(\"g.cfg\", start=\"T\")) == 'b'",
        run: |call| {
            let (path, selection) =
                (call.path("path")?, Selection { start: call.read_optional("start", Value::to_text)?, ..trees(call)? });
            let format = Format::of(&path, asked_format(call)?)?;
            Ok(call.scope.with_files(call.span, |context| format::read(&path, format, &selection, context))?.into())
        },
    },
    Builtin {
        name: "corpus",
        parameters: "path, format=?, trees=?, skip=0",
        summary: "A list of words: the tag sequences of a treebank, or the lines of any other file.",
        example: "write([\"a b\", \"c\"], \"lines.txt\")\nassert corpus(\"lines.txt\") == [\"a b\", \"c\"]",
        run: |call| {
            let (path, format, selection) = (call.path("path")?, asked_format(call)?, trees(call)?);
            Ok(Value::list(
                call.scope.with_files(call.span, |context| format::read_corpus(&path, format, &selection, context))?,
            ))
        },
    },
    Builtin {
        name: "write",
        parameters: "x, path, format=?",
        summary: "Writes a language, weighted automaton, grammar, list of words, drawing or comparison, whole or not at all.",
        example: "write('a'* 'b', \"x.att\")\nassert read(\"x.att\") == 'a'* 'b'",
        run: |call| {
            let path = call.path("path")?;
            let format = Format::of(&path, asked_format(call)?)?;
            let document = call.read("x", |x| match x.as_series() {
                None if x.depth() > 0 && format != Format::Corpus => x.to_language(call.budget).map(Document::Language),
                _ => x.to_document(call.budget),
            })?;
            call.scope.with_files(call.span, |context| format::write(&document, &path, format, context))?;
            Ok(Value::Nothing)
        },
    },
];

fn asked_format<'a>(call: &'a Call) -> Result<Option<&'a str>> {
    call.read_optional("format", Value::to_text)
}

fn trees(call: &Call) -> Result<Selection<'static>> {
    Ok(Selection {
        start: None,
        trees: call.read_optional("trees", |trees| trees.to_count(1))?,
        skip: call.count("skip", 0)?,
    })
}

/// A list of words, or the path of a corpus.
pub(super) fn corpus_argument(call: &Call, name: &str) -> Result<Vec<Word>> {
    call.read(name, |value| match value {
        Value::Text(..) => call.scope.with_files(call.span, |context| {
            format::read_corpus(&call.path(name)?, None, &Selection::default(), context)
        }),
        Value::List(words, _) => words.iter().map(|word| word.to_word(call.budget)).collect(),
        other => Err(other.unexpected("a list of words or the path of a corpus")),
    })
}
