//! The built-ins that take a list of constraints, each of which is a language that every sentence should lie in.

use super::comparing::{reported, settings};
use super::languages::symbol_set;
use super::{Arg, Builtin, Optional, Value, code};
use crate::compare::compare_constraints;
use crate::error::{Error, Result, counted};
use crate::language::{Connective, Constraints, Intersection, Language, Member, Named};

pub(super) const TABLE: &[Builtin] = &[
    Builtin {
        name: "intersect",
        summary: "The intersection of a list of languages, with the symbols of `hide` removed. It is usually\n\
                  far faster than `&` in a loop: it chooses the order, and removes each hidden symbol as early\n\
                  as it can.\n\
                  An item of the list is a language, a named one `[\"name\", x]`, or a family with one name,\n\
                  `[\"name\", [x, y]]`.\n\
                  With `max_size`, it keeps only the constraints that gain most within that many states, and\n\
                  so gives a superset of the intersection.",
        example: "assert intersect([('a' | <mark> | 'b')*, 'b' => <mark> _, <mark> => 'a' _], hide=<mark>) == ('a' 'b'?)*",
        code: code!(|call, constraints: Required, hide: Optional, max_size: Optional| {
            let list = constraints;
            let constraints = read(constraints, hide, max_size)?;
            let Intersection { language, kept } = constraints.intersect(call.budget)?;
            if constraints.max_size.is_some() {
                call.note(&format!("intersect: {}; {kept}", counted(language.states(), "state")));
            }
            if constraints.max_size.is_some() || constraints.hidden.is_some() {
                return Ok(language.into());
            }
            // The result is just the intersection, so a proof may take the constraints one by one.
            Language::from(language).remembering(Connective::And, members(list)?, call.budget).map(Value::from)
        }),
    },
    Builtin {
        name: "compare_constraints",
        summary: "A table of what each constraint contributes to an approximation of g. It has one row for all\n\
                  constraints together, and for each name a row that leaves that constraint out.\n\
                  Such a row gives a shortest string that only this constraint rejects, or says that the\n\
                  constraint is redundant, rejects nothing, or rejects a sentence.\n\
                  `constraints` and `hide` are as for `intersect`, and the other arguments as for `compare`.",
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

/// Converts the arguments of `intersect`. An error names the item of the list that caused it.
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

/// The languages of a list of constraints that [`read`] has accepted, with what is known of how each was made.
fn members(list: Arg) -> Result<Vec<Member>> {
    let mut members = Vec::new();
    for item in list.value.to_list()? {
        for language in named(item)?.1 {
            members.push(language.to_traced(list.scope.budget)?.into());
        }
    }
    Ok(members)
}

/// The name, if any, and the languages of one item of the list of constraints.
///
/// Elsewhere a list stands for the union of its items. Only a few shapes are allowed here, so that a union is never
/// taken for a family, nor a family for a union.
fn named(item: &Value) -> Result<(Option<&str>, &[Value])> {
    let is_language = |value: &Value| matches!(value, Value::Language(..));
    match item.to_list() {
        Err(_) => Ok((None, std::slice::from_ref(item))),
        Ok([Value::Text(name, _), one]) if is_language(one) => Ok((Some(name), std::slice::from_ref(one))),
        Ok([Value::Text(name, _), Value::List(family, 1)]) => Ok((Some(name), family)),
        Ok(_) => Err(Error::input(
            "a list among the constraints must be a name and a language, or a name and a list of languages",
        )
        .hint("write [\"name\", x] or [\"name\", [x, y]]; `join` makes one list of several, and `|` a union")),
    }
}
