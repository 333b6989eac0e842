//! The built-ins for maps, for applying a function to each item, and for taking text apart.

use super::{Builtin, Value, code};
use crate::automaton::cost;
use crate::error::{Error, Result};
use crate::script::{Map, Number};

pub(super) const TABLE: &[Builtin] = &[
    Builtin {
        name: "map",
        summary: "A list of the results of the function f for each item of x. The items are those of a `for`\n\
                  loop: those of a list, the symbols of a string, the keys of a map, or the rows of a comparison.",
        example: "assert map([1, 2, 3], def(n) = n * n) == [1, 4, 9]",
        code: code!(|call, x: Required, f: Required| {
            let items = x.read(|x| x.items(call.budget))?;
            let function = f.read(Value::to_function)?;
            let results = items.iter().map(|item| call.scope.apply_to(function, item.clone(), f.span));
            call.scope.list(results.collect::<Result<_>>()?)
        }),
    },
    Builtin {
        name: "filter",
        summary: "A list of the items of x for which the function f is true.\n\
                  For a map, f gets each key, and the result is a map with the keys for which it is true.",
        example: "assert filter([\"a\", \"a b\", \"b\"], def(s) = s in $'a') == [\"a\", \"a b\"]",
        code: code!(|call, x: Required, f: Required| {
            let items = x.read(|x| x.items(call.budget))?;
            let function = f.read(Value::to_function)?;
            let mut kept = Vec::new();
            for item in items.iter() {
                if f.read(|_| call.scope.apply_to(function, item.clone(), f.span)?.to_truth())? {
                    kept.push(item.clone());
                }
            }
            let Value::Map(whole) = x.value else { return Ok(Value::list(kept)) };
            let mut map = Map::default();
            for key in kept {
                map.insert(key.clone(), whole.value_of(&key)?.clone())?;
            }
            Ok(map.into())
        }),
    },
    Builtin {
        name: "keys",
        summary: "A list of the keys of the map m, in the order in which they were added.",
        example: "assert keys({\"b\": 1, \"a\": 2}) == [\"b\", \"a\"]",
        code: code!(|call, m: Required| {
            let map = m.read(Value::to_map)?;
            call.budget.spend(cost::SORT * map.len())?;
            Ok(Value::list(map.entries().map(|(key, _)| key.clone())))
        }),
    },
    Builtin {
        name: "get",
        summary: "The value of `key` in the map m. If m lacks that key, it is `default`, or else `nothing`.",
        example: "seen = {}\nfor s in \"a b a\" { seen[s] = get(seen, s, 0) + 1 }\nassert seen == {'a': 2, 'b': 1}",
        code: code!(|_, m: Required, key: Required, default: Optional| {
            let map = m.read(Value::to_map)?;
            let found = key.read(|key| map.get(key))?.or(default.0.map(|default| default.value));
            Ok(found.cloned().unwrap_or(Value::Nothing))
        }),
    },
    Builtin {
        name: "split",
        summary: "A list of the pieces of the text between each `separator`, or without one, of its words.",
        example: "assert split(\"a,b c,\", \",\") == [\"a\", \"b c\", \"\"] and len(split(\"a,b c,\")) == 2",
        code: code!(|call, text: Required, separator: Optional| {
            let whole = text.read(Value::to_text)?;
            call.budget.spend(whole.len())?;
            let pieces: Vec<&str> = match separator.read(Value::to_text)? {
                Some("") => return Err(Error::input("the separator is empty").hint("`chars(text)` has the characters")),
                Some(separator) => whole.split(separator).collect(),
                None => whole.split_whitespace().collect(),
            };
            call.budget.reserve(pieces.len() * 2 * size_of::<Value>())?;
            Ok(Value::list(pieces.into_iter().map(|piece| Value::Text(piece.into(), text.folder()))))
        }),
    },
    Builtin {
        name: "number",
        summary: "The number that the text spells, such as a cell of a table or one of `args`.",
        example: "assert number(\"12\") + number(\"-0.5\") == 11.5",
        code: code!(|_, text: Required| text.read(|value| match value {
            Value::Number(_) => Ok(value.clone()),
            _ => number_in(value.to_text()?.trim()).map(Value::from),
        })),
    },
    Builtin {
        name: "evaluate",
        summary: "The value of the expression that the text spells, such as an answer that is to be graded.\n\
                  The expression sees the registers, and can do all that a script can, such as write a file.",
        example: "assert evaluate(\"'a'* 'a'\") == 'a'+",
        code: code!(|call, text: Required| call.scope.evaluate_text(text.read(Value::to_text)?, &text.folder())),
    },
];

/// The finite number that `text` spells in decimal digits.
fn number_in(text: &str) -> Result<Number> {
    let is_whole = text.strip_prefix(['-', '+']).unwrap_or(text).bytes().all(|byte| byte.is_ascii_digit());
    match text.parse::<f64>() {
        Ok(real) if is_whole || real.is_finite() => Ok(Number::parse(text)),
        _ => Err(Error::input(format!("`{text}` is not a number"))),
    }
}
