//! Reading and writing.

use super::{Arg, Builtin, Optional, Value, code};
use crate::error::Result;
use crate::format::{self, AttOptions, Document, Format, Level, Selection, Style, Tape};
use crate::pattern::Syntax;
use crate::script::work;
use crate::symbol::Word;

pub(super) const TABLE: &[Builtin] = &[
    Builtin {
        name: "read",
        summary: "The grammar, automaton or corpus in a file. The extension picks the format, and `format` overrides it.\n`start` names a grammar's start symbol. `trees` and `skip` choose part of a treebank.\nFor AT&T text, `symbols` is a symbol table, `epsilon` the name of ε, and `side` \"input\", \"output\" or \"acceptor\".\nFor ABNF, `with` names files that define what this one leaves out, and `bytes=true` takes its values as octets of UTF-8.\nFor BNF and EBNF, `of` is \"characters\" or \"tokens\". For a pattern, `syntax` is as for `pattern`.",
        example: "write(grammar { S -> a T; T -> b }, \"g.cfg\")\nassert exact(read(\"g.cfg\", start=\"T\")) == 'b'",
        code: code!(|call,
                     path: Required,
                     format: Optional,
                     start: Optional,
                     trees: Optional,
                     skip: Whole<0>,
                     symbols: Optional,
                     epsilon: Optional,
                     side: Optional,
                     with: Optional,
                     bytes: Optional,
                     of: Optional,
                     syntax: Optional| {
            let others: Vec<&Value> = with.0.map_or(Vec::new(), |with| {
                with.value.to_list().unwrap_or(std::slice::from_ref(with.value)).iter().collect()
            });
            let others = others
                .into_iter()
                .zip(with.0.into_iter().cycle())
                .map(|(value, with)| Arg { value, ..with }.path())
                .collect::<Result<Vec<_>>>()?;
            let (path, table) = (path.path()?, symbols.0.map(Arg::path).transpose()?);
            let side = side.0.map(|side| side.choice(&Tape::NAMES)).transpose()?;
            let att = AttOptions { symbols: table.as_deref(), epsilon: epsilon.read(Value::to_text)?, side };
            let selection = Selection {
                start: start.read(Value::to_text)?,
                att,
                with: &others,
                level: of.0.map(|level| level.choice(&Level::NAMES)).transpose()?,
                bytes: bytes.read(Value::to_truth)?,
                syntax: syntax.0.map(|syntax| syntax.choice(&Syntax::NAMES)).transpose()?,
                is_named: format.0.is_some(),
                ..some_trees(trees, skip)?
            };
            let format = Format::of(&path, format.read(Value::to_text)?)?;
            Ok(call.scope.with_files(call.span, |context| format::read(&path, format, &selection, context))?.into())
        }),
    },
    Builtin {
        name: "corpus",
        summary: "A list of words: the tag sequences of a treebank, or the lines of any other file, with `chars=true` as characters.",
        example: "write([\"a b\", \"c\"], \"lines.txt\")\nassert corpus(\"lines.txt\") == [\"a b\", \"c\"]",
        code: code!(|call, path: Required, format: Optional, trees: Optional, skip: Whole<0>, chars: Flag| {
            let (path, format) = (path.path()?, format.read(Value::to_text)?);
            let selection = Selection { as_chars: chars.truth()?, ..some_trees(trees, skip)? };
            Ok(Value::list(
                call.scope.with_files(call.span, |context| format::read_corpus(&path, format, &selection, context))?,
            ))
        }),
    },
    Builtin {
        name: "write",
        summary: "Writes a language, weighted automaton, grammar, list of words, trees, drawing or comparison, whole or not at all.\n`symbols` and `epsilon` are as for `read`, and `syntax` as for `regex`. `lang` is the language tag of SRGS, or \"dtmf\".\n`order` is that of an n-gram model, 3 by default.",
        example: "write('a'* 'b', \"x.att\")\nassert read(\"x.att\") == 'a'* 'b'",
        code: code!(|call,
                     x: Required,
                     path: Required,
                     format: Optional,
                     symbols: Optional,
                     epsilon: Optional,
                     syntax: Optional,
                     lang: Optional,
                     order: Optional| {
            let (path, table) = (path.path()?, symbols.0.map(Arg::path).transpose()?);
            let att = AttOptions { symbols: table.as_deref(), epsilon: epsilon.read(Value::to_text)?, side: None };
            let options = Style {
                att,
                language: lang.read(Value::to_text)?,
                order: order.read(|order| order.to_count(1))?,
                spoken: x.value.spoken(),
                syntax: syntax.0.map(|syntax| syntax.choice(&Syntax::NAMES)).transpose()?,
                ..Style::default()
            };
            let format = Format::of(&path, format.read(Value::to_text)?)?;
            let document = x.read(|x| match x.as_series() {
                None if format == Format::Treebank && x.to_list().is_ok_and(<[Value]>::is_empty) => {
                    Ok(Document::Trees(Vec::new()))
                }
                None if x.depth() > 0 && format != Format::Corpus && x.as_trees().is_none() => {
                    x.to_language(call.budget).map(Document::Language)
                }
                _ => x.to_document(call.budget),
            })?;
            call.scope.with_files(call.span, |context| format::write(&document, &path, format, &options, context))?;
            Ok(Value::Nothing)
        }),
    },
    Builtin {
        name: "save",
        summary: "Writes every register and `def`, whole or not at all, so that `use` restores them.\nIt replaces only a file that it has written itself.",
        example: "x = 'a'+\nsave(\"work.fsc\")\nx = ∅\nuse \"work.fsc\"\nassert x == 'a'+",
        code: code!(
            |call, path: Required| work::save(call.scope.globals, &path.path()?, call.budget).map(|()| Value::Nothing)
        ),
    },
];

fn some_trees(trees: Optional, skip: Arg) -> Result<Selection<'static>> {
    Ok(Selection { trees: trees.read(|trees| trees.to_count(1))?, skip: skip.count(0)?, ..Selection::default() })
}

/// A list of words, or the path of a corpus. With `as_chars`, its lines are strings of characters.
pub(super) fn corpus_argument(corpus: Arg, as_chars: bool) -> Result<Vec<Word>> {
    corpus.read(|value| match value {
        Value::Text(..) => corpus.scope.with_files(corpus.span, |context| {
            format::read_corpus(&corpus.path()?, None, &Selection { as_chars, ..Selection::default() }, context)
        }),
        Value::List(words, _) => words.iter().map(|word| word.to_word(corpus.scope.budget)).collect(),
        other => Err(other.unexpected("a list of words or the path of a corpus")),
    })
}
