//! The built-ins for undecidable questions about grammars: ambiguity, and whether two grammars have the same sentences.

use super::{Builtin, Value, code};
use crate::error::Error;
use crate::questions::Diff;
use crate::questions::ambiguity::ambiguity;
use crate::script::value::records;

pub(super) const TABLE: &[Builtin] = &[
    Builtin {
        name: "ambiguity",
        summary: "The report of `fsc ambiguity` on g, as text. It gives sentences with two parse trees, or a\n\
                  proof that there are none, or else says how far the search went.\n\
                  With `data=true`, it is a map. Its \"verdict\" is \"ambiguous\", \"unambiguous\" or \"unknown\", and\n\
                  its \"witness\" is a sentence with two trees, or `nothing`.",
        example: "g = grammar { E -> E plus E | x }\nprint ambiguity(g)\nassert ambiguity(g, data=true)[\"witness\"] == \"x plus x plus x\"",
        code: code!(|call, g: Required, data: Flag| {
            let as_data = data.truth()?;
            let answer = ambiguity(&g.grammar()?, call.budget)?;
            Ok(if as_data { records::of_ambiguity(&answer) } else { Value::text(answer.to_string()) })
        }),
    },
    Builtin {
        name: "is_ambiguous",
        summary: "Whether some sentence of g has two parse trees. It is an error if the search finds neither\n\
                  such a sentence nor a proof that there is none.",
        example: "assert not is_ambiguous(grammar { P -> a P a | b P b | a | b | ε })",
        code: code!(|call, g: Required| {
            let unknown = |()| {
                Error::limit("no sentence with two parse trees was found, and no proof that there is none")
                    .hint("`ambiguity(g)` says how far the search went")
            };
            Ok(ambiguity(&g.grammar()?, call.budget)?.answer().or_fail(unknown)?.is_some().into())
        }),
    },
    Builtin {
        name: "diff",
        summary: "The report of `fsc diff` on two grammars or languages, as text. It gives sentences that only\n\
                  one of them has, or a proof that there are none, or else says how far the search went.\n\
                  With `data=true`, it is a map. Its \"verdict\" is \"same\", \"different\" or \"unknown\", and its\n\
                  \"witness\" is a sentence that only one side has, or `nothing`.",
        example: "print diff(grammar { S -> a S b | c }, grammar { S -> a T | c; T -> S b })",
        code: code!(|call, old: Required, new: Required, data: Flag| {
            let as_data = data.truth()?;
            let answer = old.value.diff(new.value, call.budget)?;
            let in_words = || Value::text(answer.in_words(Diff::USUAL_NAMES).to_string());
            Ok(if as_data { records::of_diff(&answer) } else { in_words() })
        }),
    },
];
