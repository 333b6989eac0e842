//! The built-ins for lists, text and numbers.

use std::cmp::Ordering;

use smol_str::SmolStr;

use super::{Builtin, Call, Optional, Value, code};
use crate::automaton::{Budget, cost, deeper};
use crate::error::{Error, Result};
use crate::script::Number;
use crate::script::syntax::Expr;
use crate::symbol::{Label, Word};

/// `round` writes out at most this many decimal places. More would change no `f64`: the smallest begins at place 324,
/// and 17 significant digits determine any of them.
const MOST_DECIMAL_PLACES: usize = 400;

pub(super) const TABLE: &[Builtin] = &[
    Builtin {
        name: "len",
        summary: "The number of items in a list, of symbols in a string, of keys in a map, or of rows in a\n\
                  comparison.",
        example: "assert len([1, 2]) == 2 and len(\"a b c\") == 3",
        code: code!(|call, x: Required| x.read(|x| x.length(call.budget)).map(Value::from)),
    },
    Builtin {
        name: "range",
        summary: "A list of the whole numbers from `from` up to, but not including, `to`.\n\
                  `range(n)` is `range(0, n)`.",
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
        summary: "A copy of the list with x added at its end.",
        example: "assert append([1], 2) == [1, 2]",
        code: code!(|call, list: Required, x: Required| {
            let items = list.read(Value::to_list)?;
            call.budget.spend(cost::SORT * items.len())?;
            call.scope.list(items.iter().chain([x.value]).cloned().collect())
        }),
    },
    Builtin {
        name: "join",
        summary: "One list with the items of all the given lists, in order.\n\
                  To extend a list that a register holds, write `list += other`.",
        example: "assert join([1], [], [2, 3]) == [1, 2, 3]",
        code: code!(|call, lists: Rest| {
            let mut items = Vec::new();
            for expr in lists {
                let list = call.scope.evaluate(expr)?;
                let more = call.scope.at(&expr.span, list.to_list())?;
                call.budget.reserve(2 * (items.len() + more.len()) * size_of::<Value>())?;
                call.budget.spend(cost::SORT * more.len())?;
                items.extend_from_slice(more);
            }
            call.scope.list(items)
        }),
    },
    Builtin {
        name: "sort",
        summary: "The list sorted in ascending order, or descending with `reverse=true`. Its items may be\n\
                  numbers, texts, strings or lists.\n\
                  With a function as `key`, items are compared by the function's result for each.",
        example: "assert sort([3, 1, 2], reverse=true) == [3, 2, 1]\nassert sort([\"a b\", \"c\"], key=len) == [\"c\", \"a b\"]",
        code: code!(|call, list: Required, key: Optional, reverse: Flag| {
            sorted(call, list.read(Value::to_list)?, key, reverse.truth()?).map(Value::list)
        }),
    },
    Builtin {
        name: "min",
        summary: "The least of several values, or of the items of one list.\n\
                  With a function as `key`, items are compared by the function's result for each.",
        example: "assert min(3, 2) == 2 and min(['a'*, 'a'], key=states) == 'a'*",
        code: code!(|call, values: Rest, key: Optional| extreme(call, values, key, false)),
    },
    Builtin {
        name: "max",
        summary: "The greatest of several values, or of the items of one list.\n\
                  With a function as `key`, items are compared by the function's result for each.",
        example: "assert max([1, 3, 2]) == 3",
        code: code!(|call, values: Rest, key: Optional| extreme(call, values, key, true)),
    },
    Builtin {
        name: "fields",
        summary: "A list of the fields of a structured symbol such as `<S,1>`. A field that spells a whole\n\
                  number becomes a number, and any other becomes text.",
        example: "assert fields(<S,1,z>) == [\"S\", 1, \"z\"]",
        code: code!(|call, symbol: Required| {
            let word = symbol.word()?;
            let fields = if let [symbol] = &word.0[..] { symbol.fields() } else { None };
            let fields =
                symbol.read(|other| fields.ok_or_else(|| other.unexpected("a structured symbol, such as <S,1>")))?;
            let value = |text: &SmolStr| match text.parse::<usize>() {
                // `01` stays text, since as a number it would turn into the different field `1`.
                Ok(number) if number.to_string() == *text => number.into(),
                _ => Value::text(text.as_str()),
            };
            call.scope.list(fields.iter().flatten().map(value).collect())
        }),
    },
    Builtin {
        name: "text",
        summary: "The parts joined into one text without spaces, each as `print` shows it.\n\
                  If the result is used as a path, it is relative to the same folder as its first part.",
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
        summary: "The single symbol whose name is the whole text, spaces included.",
        example: "assert symbol(\"New York\") == 'New York'",
        code: code!(|_, text: Required| {
            text.read(Value::to_text)
                .map(|text| if text.is_empty() { Word::default().into() } else { Label::plain(text).into() })
        }),
    },
    Builtin {
        name: "round",
        summary: "The number x rounded to `digits` decimal places.",
        example: "assert round(2 / 3, 2) == 0.67",
        code: code!(|_, x: Required, digits: Whole<0>| {
            let digits = digits.count(0)?.min(MOST_DECIMAL_PLACES);
            if let Value::Number(Number::Whole(_)) = x.value {
                return Ok(x.value.clone());
            }
            let value = x.read(|x| x.to_number()?.real())?;
            Ok(Number::parse(&format!("{value:.digits$}")).into())
        }),
    },
];

/// The built-in `min`, or `max` if `is_greatest`. Of equal items it gives the first.
fn extreme(call: &Call, arguments: &[&Expr], key: Optional, is_greatest: bool) -> Result<Value> {
    let values = arguments.iter().map(|argument| call.scope.evaluate(argument)).collect::<Result<Vec<_>>>()?;
    let items = if let [only] = &values[..] { only.to_list()? } else { &values };
    sorted(call, items, key, is_greatest)?
        .into_iter()
        .next()
        .ok_or_else(|| Error::input("an empty list has no least or greatest item"))
}

/// The items sorted by their values under the function `key`, or by themselves. Equal items keep their order.
fn sorted(call: &Call, items: &[Value], key: Optional, is_reversed: bool) -> Result<Vec<Value>> {
    let keys = match key.0 {
        None => items.to_vec(),
        Some(key) => {
            let function = key.read(Value::to_function)?;
            items.iter().map(|item| call.scope.apply_to(function, item.clone(), key.span)).collect::<Result<_>>()?
        }
    };

    // A bottom-up merge sort of the positions. The standard sorts cannot be used, since a comparison can fail.
    let mut runs: Vec<Vec<usize>> = (0..items.len()).map(|position| vec![position]).collect();
    while runs.len() > 1 {
        let mut longer = Vec::new();
        for pair in runs.chunks(2) {
            let mut earlier = &pair[0][..];
            let mut later = pair.get(1).map_or(&[][..], Vec::as_slice);
            let mut merged = Vec::with_capacity(earlier.len() + later.len());
            while let (Some(&one), Some(&other)) = (earlier.first(), later.first()) {
                let found = order(&keys[one], &keys[other], call.budget)?;
                let found = if is_reversed { found.reverse() } else { found };
                // A tie goes to the earlier run, which keeps the sort stable in either direction.
                let run = if found.is_le() { &mut earlier } else { &mut later };
                merged.push(run[0]);
                *run = &run[1..];
            }
            merged.extend(earlier.iter().chain(later));
            longer.push(merged);
        }
        runs = longer;
    }
    Ok(runs.concat().into_iter().map(|position| items[position].clone()).collect())
}

/// Compares two values for sorting, strings and lists lexicographically. Values without an order are an error.
fn order(one: &Value, other: &Value, budget: &Budget) -> Result<Ordering> {
    budget.spend(cost::LOOKUP)?;
    let unordered = || {
        Error::input(format!("cannot put {} and {} in order", one.kind(), other.kind()))
            .hint("`key=` names a function, such as `states`, whose values are compared instead")
    };
    match (one, other) {
        (Value::Number(one), Value::Number(other)) => one.compare(other)?.ok_or_else(unordered),
        (Value::Truth(one), Value::Truth(other)) => Ok(one.cmp(other)),
        (Value::Text(..) | Value::Word(_), Value::Text(..) | Value::Word(_)) => {
            Ok(one.to_word(budget)?.0.cmp(&other.to_word(budget)?.0))
        }
        (Value::List(one, _), Value::List(other, _)) => {
            for (one, other) in one.iter().zip(other.iter()) {
                let found = deeper(|| order(one, other, budget))?;
                if found.is_ne() {
                    return Ok(found);
                }
            }
            Ok(one.len().cmp(&other.len()))
        }
        _ => Err(unordered()),
    }
}
