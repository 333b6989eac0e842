//! Questions about a grammar that have no sure answer.

use super::{Builtin, Value, code};
use crate::error::Error;
use crate::questions::ambiguity::ambiguity;
use crate::questions::{Diff, diff};

pub(super) const TABLE: &[Builtin] = &[
    Builtin {
        name: "ambiguity",
        summary: "What `fsc ambiguity` says of a grammar, as text: sentences with two trees, a proof that there are none, or how far it looked.",
        example: "print ambiguity(grammar { E -> E plus E | x })",
        code: code!(|call, g: Required| Ok(Value::text(ambiguity(&g.grammar()?, call.budget)?.to_string()))),
    },
    Builtin {
        name: "is_ambiguous",
        summary: "Whether some sentence has two trees. It is an error if there is neither such a sentence nor a proof.",
        example: "assert not is_ambiguous(grammar { P -> a P a | b P b | a | b | ε })",
        code: code!(|call, g: Required| {
            let unknown = |()| {
                Error::limit("no sentence with two trees was found, and no proof")
                    .hint("`ambiguity(g)` says how far the search went")
            };
            Ok(ambiguity(&g.grammar()?, call.budget)?.answer().or_fail(unknown)?.is_some().into())
        }),
    },
    Builtin {
        name: "diff",
        summary: "What `fsc diff` says of two grammars, as text: sentences that only one has, a proof that there are none, or how far it looked.",
        example: "print diff(grammar { S -> a S b | c }, grammar { S -> a T | c; T -> S b })",
        code: code!(|call, old: Required, new: Required| {
            Ok(Value::text(
                diff(&old.grammar()?, &new.grammar()?, call.budget)?.in_words(Diff::USUAL_NAMES).to_string(),
            ))
        }),
    },
];
