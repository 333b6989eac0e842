//! Lists, text and numbers.

use super::{Builtin, Value};
use crate::automaton::cost;
use crate::script::Number;
use crate::symbol::{Label, Word};

pub(super) const TABLE: &[Builtin] = &[
    Builtin {
        name: "len",
        parameters: "x",
        summary: "The items of a list, or the symbols of a word.",
        example: "assert len([1, 2]) == 2 and len(\"a b c\") == 3",
        run: |call| {
            call.read("x", |x| x.to_list().map(<[Value]>::len).or_else(|_| Ok(x.to_word(call.budget)?.0.len())))
                .map(Value::from)
        },
    },
    Builtin {
        name: "range",
        parameters: "from, to=?",
        summary: "The whole numbers from `from` up to but without `to`; or, with one argument, from 0 up to it.",
        example: "assert range(3) == [0, 1, 2] and range(1, 3) == [1, 2]",
        run: |call| {
            let first = call.count("from", 0)?;
            let range = call.read_optional("to", |to| to.to_count(0))?.map_or(0..first, |to| first..to);
            call.budget.reserve(range.len().saturating_mul(2 * size_of::<Value>()))?;
            Ok(Value::list(range))
        },
    },
    Builtin {
        name: "append",
        parameters: "list, x",
        summary: "A list with one more item at its end.",
        example: "assert append([1], 2) == [1, 2]",
        run: |call| {
            let items = call.read("list", Value::to_list)?;
            call.budget.spend(cost::SORT * items.len())?;
            call.scope.list(items.iter().chain([call.value("x")]).cloned().collect())
        },
    },
    Builtin {
        name: "text",
        parameters: "parts...",
        summary: "The parts as `print` shows them, joined without spaces. As a path, it is relative to what its first part is.",
        example: "assert text(\"a\", 1 + 1) == \"a2\"",
        run: |call| {
            let parts = call.rest.iter().map(|part| call.scope.evaluate(part)).collect::<Result<Vec<_>, _>>()?;
            let texts = parts.iter().map(|part| part.show(call.budget)).collect::<Result<Vec<_>, _>>()?;
            call.budget.reserve(2 * texts.iter().map(String::len).sum::<usize>())?;
            let folder =
                if let Some(Value::Text(_, folder)) = parts.first() { folder } else { &call.scope.script.folder };
            Ok(Value::Text(texts.concat().into(), folder.clone()))
        },
    },
    Builtin {
        name: "symbol",
        parameters: "text",
        summary: "The one symbol that has this text, spaces and all.",
        example: "assert symbol(\"New York\") == 'New York'",
        run: |call| {
            call.read("text", Value::to_text)
                .map(|text| if text.is_empty() { Word::default().into() } else { Label::plain(text).into() })
        },
    },
    Builtin {
        name: "round",
        parameters: "x, digits=0",
        summary: "A number rounded to so many decimal places.",
        example: "assert round(2 / 3, 2) == 0.67",
        run: |call| {
            let (value, digits) = (call.read("x", |x| x.to_number()?.real())?, call.count("digits", 0)?.min(400));
            Ok(Number::parse(&format!("{value:.digits$}")).into())
        },
    },
];
