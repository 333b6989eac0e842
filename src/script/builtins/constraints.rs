//! Lists of constraints.

use super::comparing::{reported, settings};
use super::languages::symbol_set;
use super::{Arg, Builtin, Optional, Value, code};
use crate::compare::compare_constraints;
use crate::error::{Error, Result, counted};
use crate::language::{Constraints, Intersection, Named};

pub(super) const TABLE: &[Builtin] = &[
    Builtin {
        name: "intersect",
        summary: "The intersection of a list of constraints, without the symbols of `hide`. It chooses the order, and removes each\nof those symbols as early as it can. An item is a language, `[\"name\", x]`, or a family `[\"name\", [x, y]]`.\nWith `max_size`, it keeps the constraints that buy most within that many states, and so gives a superset.",
        example: "assert intersect([('a' | <mark> | 'b')*, 'b' => <mark> _, <mark> => 'a' _], hide=<mark>) == ('a' 'b'?)*",
        code: code!(|call, constraints: Required, hide: Optional, max_size: Optional| {
            let constraints = read(constraints, hide, max_size)?;
            let Intersection { language, kept } = constraints.intersect(call.budget)?;
            if constraints.max_size.is_some() {
                call.note(&format!("intersect: {}; {kept}", counted(language.states(), "state")));
            }
            Ok(language.into())
        }),
    },
    Builtin {
        name: "compare_constraints",
        summary: "What each constraint buys: a comparison with a row for all of them, and a row without each name.\nIt gives a shortest string that only this one rejects, or says that it is redundant, does nothing or loses a sentence.\nThe arguments are those of `intersect` and `compare`.",
        example: "g = grammar { S -> a S b | c }\nprint compare_constraints(g, [[\"one c\", ~$'c' 'c' ~$'c'], [\"a first\", ~$('b' 'a')], [\"typo\", ~$'d']])",
        code: code!(|call,
                     g: Required,
                     constraints: Required,
                     hide: Optional,
                     corpus: Optional,
                     max_length: Whole<8>,
                     samples: Whole<1000>,
                     seed: Whole<0>| {
            let grammar = g.grammar()?;
            let constraints = read(constraints, hide, Optional(None))?;
            let settings = settings(g, corpus, max_length, samples, seed)?;
            reported(call.scope, compare_constraints(&grammar, &constraints, settings, call.budget)?)
        }),
    },
];

fn read(list: Arg, hide: Optional, max_size: Optional) -> Result<Constraints> {
    let mut all = Vec::new();
    let items =
        list.read(|list| list.to_list().map_err(|error| error.hint("two languages are intersected by `x & y`")))?;
    for (position, item) in items.iter().enumerate() {
        let in_item = |error: Error| error.hint(format!("this is item {position} of the list"));
        let (name, members) = list.read(|_| named(item).map_err(in_item))?;
        for member in members {
            let language = list.scope.regular(member, list.span).map_err(in_item)?;
            all.push(Named { name: name.map(Into::into), position, language });
        }
    }
    Ok(Constraints {
        all,
        hidden: hide.0.map(symbol_set).transpose()?,
        max_size: max_size.read(|size| size.to_count(1))?,
    })
}

/// Elsewhere a list stands for a union. So that none is taken for a family, or the other way round, few shapes are allowed.
fn named(item: &Value) -> Result<(Option<&str>, &[Value])> {
    let is_language = |value: &Value| matches!(value, Value::Language(..));
    match item.to_list() {
        Err(_) => Ok((None, std::slice::from_ref(item))),
        Ok([Value::Text(name, _), one]) if is_language(one) => Ok((Some(name), std::slice::from_ref(one))),
        Ok([Value::Text(name, _), Value::List(family, 1)]) => Ok((Some(name), family)),
        Ok(_) => {
            Err(Error::input("a list among the constraints is a name and a language, or a name and a list of them")
                .hint("write [\"name\", x] or [\"name\", [x, y]]; `join` makes one list of several, and `|` a union"))
        }
    }
}
