//! The built-ins that read and write files.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::signature::{Literal, Parameter, ParameterKind};
use super::{Arg, Builtin, Call, Code, Optional, Value, code};
use crate::error::{Error, Result};
use crate::format::io::text;
use crate::format::{self, Format, OptionKind, OptionRow, OptionValue, ReadOptions, Style, Wanted, WriteOptions};
use crate::script::{Map, work};
use crate::symbol::Word;

// These come from the tables of options, which the command and the libraries share. Each length counts the required
// parameters, `format`, and the options.
const READ_PARAMETERS: [Parameter; 2 + ReadOptions::TABLE.len()] = with_options(&["path"], ReadOptions::TABLE);
const WRITE_PARAMETERS: [Parameter; 3 + WriteOptions::TABLE.len()] = with_options(&["x", "path"], WriteOptions::TABLE);

pub(super) const TABLE: &[Builtin] = &[
    Builtin {
        name: "read",
        summary: concat!(
            "Reads the grammar, automaton or corpus in a file. The file's extension picks the format,\n\
             unless `format` names one.",
            help_on_reading!()
        ),
        example: "write(grammar { S -> a T; T -> b }, \"g.cfg\")\nassert exact(read(\"g.cfg\", start=\"T\")) == 'b'",
        code: Code { parameters: &READ_PARAMETERS, run: read },
    },
    Builtin {
        name: "corpus",
        summary: "Reads a list of strings: one for each line of a file, or the sequence of tags of each tree\n\
                  of a treebank. With `chars=true`, the symbols of a line are its characters, and not its\n\
                  words.\n\
                  If `path` is a folder, each file in it is one string of characters.\n\
                  Of a treebank, the first `skip` trees are left out, and at most `trees` are used.",
        example: "write([\"a b\", \"c\"], \"lines.txt\")\nassert corpus(\"lines.txt\") == [\"a b\", \"c\"]",
        code: code!(|call, path: Required, format: Optional, trees: Optional, skip: Whole<0>, chars: Flag| {
            let options = ReadOptions {
                format: format_of(format)?,
                trees: trees.read(|trees| trees.to_count(1))?,
                skip: skip.count(0)?,
                ..ReadOptions::new()
            };
            let path = path.path()?;
            let as_chars = chars.truth()?;
            let lines =
                call.scope.with_files(call.span, |context| format::read_corpus(&path, as_chars, &options, context))?;
            Ok(Value::list(lines))
        }),
    },
    Builtin {
        name: "read_rows",
        summary: "A list of the rows of a TSV or CSV file, each a list of texts. Empty lines are left out.\n\
                  With `header=true`, the first row names the columns, and each further row is a map.\n\
                  The `separator` is a comma for a .csv file, and otherwise a tab. Quotes protect it, except\n\
                  where it is a tab: there they are part of the text.",
        example: "write(compare(grammar { S -> a S b | c }, rtn), \"table.csv\")\nassert number(read_rows(\"table.csv\", header=true)[0][\"states\"]) == 2",
        code: code!(|call, path: Required, header: Flag, separator: Optional| read_rows(call, path, header, separator)),
    },
    Builtin {
        name: "files",
        summary: "A sorted list of the names of the files in a folder, without hidden files and subfolders.\n\
                  Each name also serves as the path of its file, so it can be given to `read` as it is.",
        example: "for name in files(\"examples/grammars\") {\n    if split(name, \".\")[-1] == \"cfg\" { print name, len(rules(read(name))) }\n}",
        code: code!(|_, folder: Required| {
            let path = folder.path()?;
            let names = folder.read(|_| text::file_names(&path))?;
            Ok(Value::list(names.into_iter().map(|name| Value::Text(name.into(), path.as_path().into()))))
        }),
    },
    Builtin {
        name: "read_text",
        summary: "The whole contents of a file, as text.",
        example: "write([\"a b\", \"c\"], \"lines.txt\")\nassert split(read_text(\"lines.txt\"), \"\\n\") == [\"a b\", \"c\", \"\"]",
        code: code!(|call, path: Required| {
            let path = path.path()?;
            let source = text::read_verbatim(&path, call.budget.limits())?;
            Ok(Value::Text(source.text.into(), path.parent().unwrap_or(&path).into()))
        }),
    },
    Builtin {
        name: "write",
        summary: concat!(
            "Writes x to a file. x is a language, a weighted automaton, a transducer, a grammar, a list\n\
             of strings, trees, a drawing or a comparison. The file's extension picks the format, unless\n\
             `format` names one. The file is written completely or not at all.",
            help_on_writing!()
        ),
        example: "write('a'* 'b', \"x.att\")\nassert read(\"x.att\") == 'a'* 'b'",
        code: Code { parameters: &WRITE_PARAMETERS, run: write },
    },
    Builtin {
        name: "save",
        summary: "Writes every register and `def` to a file, from which `use` restores them.\n\
                  The file is written completely or not at all.\n\
                  An existing file is replaced only if it holds saved work.",
        example: "x = 'a'+\nsave(\"work.fsc\")\nx = ∅\nuse \"work.fsc\"\nassert x == 'a'+",
        code: code!(
            |call, path: Required| work::save(call.scope.globals, &path.path()?, call.budget).map(|()| Value::Nothing)
        ),
    },
];

/// The parameters of `read` or `write`: the `required` ones, then `format`, and then one for each option of `table`.
const fn with_options<O, const N: usize>(required: &[&'static str], table: &[OptionRow<O>]) -> [Parameter<'static>; N] {
    let mut parameters = [Parameter { name: "format", kind: ParameterKind::Optional }; N];
    // The loops use `while`, since a `const fn` cannot use `for`.
    let mut at = 0;
    while at < required.len() {
        parameters[at] = Parameter { name: required[at], kind: ParameterKind::Required };
        at += 1;
    }
    let first = N - table.len();
    at = 0;
    while at < table.len() {
        parameters[first + at].name = table[at].name;
        if matches!(table[at].kind, OptionKind::Offset) {
            parameters[first + at].kind = ParameterKind::Default(Literal::Whole(0));
        }
        at += 1;
    }
    parameters
}

/// Sets each option of `table` for which `call` has an argument. The options are the last parameters of the call.
fn set_options<O>(options: &mut O, table: &[OptionRow<O>], call: &Call) -> Result<()> {
    for (row, position) in table.iter().zip(call.values.len() - table.len()..) {
        let Optional(Some(argument)) = call.optional(position) else { continue };
        let value = match row.kind {
            OptionKind::Text(_) | OptionKind::Choice(_) => OptionValue::Text(argument.read(Value::to_text)?.to_owned()),
            OptionKind::Path => OptionValue::Paths(vec![argument.path()?]),
            OptionKind::Paths => OptionValue::Paths(paths(argument)?),
            OptionKind::Count => OptionValue::Number(argument.count(1)?),
            OptionKind::Offset => OptionValue::Number(argument.count(0)?),
            OptionKind::Truth => OptionValue::Truth(argument.truth()?),
        };
        argument.read(|_| row.set(options, value))?;
    }
    Ok(())
}

/// The paths of an argument that is one path or a list of them.
fn paths(argument: Arg) -> Result<Vec<PathBuf>> {
    let values = argument.value.to_list().unwrap_or(std::slice::from_ref(argument.value));
    values.iter().map(|value| Arg { value, ..argument }.path()).collect()
}

/// The format that the argument `format` names, if it was given.
fn format_of(name: Optional) -> Result<Option<Format>> {
    name.read(|name| Format::named(name.to_text()?))
}

/// The built-in `read`. The positions of its arguments are those of [`READ_PARAMETERS`].
fn read(call: &Call) -> Result<Value> {
    let path = call.given(0).path()?;
    let mut options = ReadOptions { format: format_of(call.optional(1))?, ..ReadOptions::new() };
    set_options(&mut options, ReadOptions::TABLE, call)?;
    let (document, _) =
        call.scope.with_files(call.span, |context| format::read(&path, &options, Wanted::Anything, context))?;
    Ok(document.into())
}

/// The built-in `read_rows`. As paths, the cells are relative to the folder of their file.
fn read_rows(call: &Call, path: Arg, header: Arg, separator: Optional) -> Result<Value> {
    let path = path.path()?;
    let separator = separator.read(|value| match value.to_text()?.as_bytes() {
        &[byte] => Ok(byte),
        _ => Err(Error::input("the separator must be one ASCII character")),
    })?;
    let has_header = header.truth()?;
    let rows = format::read_rows(&path, separator, has_header, call.budget)?;

    let folder: Arc<Path> = path.parent().unwrap_or(&path).into();
    let cells = |row: Vec<String>| row.into_iter().map(|cell| Value::Text(cell.into(), folder.clone()));
    let mut rows = rows.into_iter().map(cells);
    if !has_header {
        return Ok(Value::list(rows.map(Value::list)));
    }
    let names: Vec<Value> = rows.next().into_iter().flatten().collect();
    Ok(Value::list(rows.map(|row| Map::of(names.iter().cloned().zip(row))).collect::<Result<Vec<_>>>()?))
}

/// The built-in `write`. The positions of its arguments are those of [`WRITE_PARAMETERS`].
fn write(call: &Call) -> Result<Value> {
    let x = call.given(0);
    let path = call.given(1).path()?;
    let format = Format::of(&path, format_of(call.optional(2))?)?;
    let mut options = WriteOptions::new();
    set_options(&mut options, WriteOptions::TABLE, call)?;
    let document = x.read(|x| x.to_document(format, call.budget))?;
    let origin = x.value.origin();
    let style =
        Style { file: x.value.provenance().map(AsRef::as_ref), origin: origin.as_deref(), ..Style::new(&options) };
    call.scope.with_files(call.span, |context| format::write(&document, &path, format, &style, context))?;
    Ok(Value::Nothing)
}

/// The strings of the argument `corpus`, cut into symbols as suits `x`.
///
/// The lines of a file become strings of characters if `x` is over characters or source text. The texts in a list do so
/// only if `x` is a grammar of source text.
pub(super) fn corpus_for(x: &Value, corpus: Arg) -> Result<Vec<Word>> {
    let is_source = matches!(x, Value::Grammar(grammar) if grammar.segmentation().has_lexer());
    let (Value::List(lines, _), true) = (corpus.value, is_source) else {
        return corpus_argument(corpus, is_source || x.is_text());
    };
    let word = |line: &Value| {
        if let Value::Text(text, _) = line { Ok(Word::of_chars(text)) } else { line.to_word(corpus.scope.budget) }
    };
    corpus.read(|_| lines.iter().map(word).collect())
}

/// The strings of an argument that is a list of strings, or the path of a corpus. With `as_chars`, the lines of a file
/// become strings of characters.
pub(super) fn corpus_argument(corpus: Arg, as_chars: bool) -> Result<Vec<Word>> {
    corpus.read(|value| match value {
        Value::Text(..) => corpus.scope.with_files(corpus.span, |context| {
            format::read_corpus(&corpus.path()?, as_chars, &ReadOptions::new(), context)
        }),
        Value::List(words, _) => words.iter().map(|word| word.to_word(corpus.scope.budget)).collect(),
        other => Err(other.unexpected("a list of strings or the path of a corpus")),
    })
}
