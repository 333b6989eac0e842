//! Lists, text and numbers.

use super::{Builtin, Value, code};
use crate::automaton::cost;
use crate::script::Number;
use crate::symbol::{Label, Word};

pub(super) const TABLE: &[Builtin] = &[
    Builtin {
        name: "len",
        summary: "The items of a list, or the symbols of a word.",
        example: "assert len([1, 2]) == 2 and len(\"a b c\") == 3",
        code: code!(|call, x: Required| {
            x.read(|x| x.to_list().map(<[Value]>::len).or_else(|_| Ok(x.to_word(call.budget)?.0.len())))
                .map(Value::from)
        }),
    },
    Builtin {
        name: "range",
        summary: "The whole numbers from `from` up to but without `to`; or, with one argument, from 0 up to it.",
        example: "assert range(3) == [0, 1, 2] and range(1, 3) == [1, 2]",
        code: code!(|call, from: Required, to: Optional| {
            let first = from.count(0)?;
            let range = to.read(|to| to.to_count(0))?.map_or(0..first, |to| first..to);
            call.budget.reserve(range.len().saturating_mul(2 * size_of::<Value>()))?;
            Ok(Value::list(range))
        }),
    },
    Builtin {
        name: "append",
        summary: "A list with one more item at its end.",
        example: "assert append([1], 2) == [1, 2]",
        code: code!(|call, list: Required, x: Required| {
            let items = list.read(Value::to_list)?;
            call.budget.spend(cost::SORT * items.len())?;
            call.scope.list(items.iter().chain([x.value]).cloned().collect())
        }),
    },
    Builtin {
        name: "text",
        summary: "The parts as `print` shows them, joined without spaces. As a path, it is relative to what its first part is.",
        example: "assert text(\"a\", 1 + 1) == \"a2\"",
        code: code!(|call, parts: Rest| {
            let parts = parts.iter().map(|part| call.scope.evaluate(part)).collect::<Result<Vec<_>, _>>()?;
            let texts = parts.iter().map(|part| part.show(call.budget)).collect::<Result<Vec<_>, _>>()?;
            call.budget.reserve(2 * texts.iter().map(String::len).sum::<usize>())?;
            let folder =
                if let Some(Value::Text(_, folder)) = parts.first() { folder } else { &call.scope.script.folder };
            Ok(Value::Text(texts.concat().into(), folder.clone()))
        }),
    },
    Builtin {
        name: "symbol",
        summary: "The one symbol that has this text, spaces and all.",
        example: "assert symbol(\"New York\") == 'New York'",
        code: code!(|_, text: Required| {
            text.read(Value::to_text)
                .map(|text| if text.is_empty() { Word::default().into() } else { Label::plain(text).into() })
        }),
    },
    Builtin {
        name: "round",
        summary: "A number rounded to so many decimal places.",
        example: "assert round(2 / 3, 2) == 0.67",
        code: code!(|_, x: Required, digits: Whole<0>| {
            let digits = digits.count(0)?.min(400);
            if let Value::Number(Number::Whole(_)) = x.value {
                return Ok(x.value.clone());
            }
            let value = x.read(|x| x.to_number()?.real())?;
            Ok(Number::parse(&format!("{value:.digits$}")).into())
        }),
    },
];
