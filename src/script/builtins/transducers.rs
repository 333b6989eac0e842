//! The built-ins that apply, transform and test transducers.

use super::{Arg, Builtin, Call, Value, code};
use crate::error::Result;
use crate::language::Regular;
use crate::symbol::Word;
use crate::transducer::{StringPair, Tape, Transducer};

pub(super) const TABLE: &[Builtin] = &[
    Builtin {
        name: "apply",
        summary: "All outputs of the transducer t for the string or language x. With `up=true`, t runs\n\
                  backwards: the result is all inputs for which it writes a string of x.\n\
                  If x is a grammar, so is the result.",
        example: "t = 'a' -> 'b' || _ 'c'\nassert apply(t, \"a a c\") == \"a b c\"\nassert apply(t, \"b c\", up=true) == \"a c\" | \"b c\"",
        code: code!(|call, t: Required, x: Required, up: Flag| apply(call, t, x, up)),
    },
    Builtin {
        name: "inverse",
        summary: "The transducer t with its inputs and outputs exchanged.",
        example: "assert inverse('a':'b') == 'b':'a'",
        code: code!(|_, t: Required| Ok(Value::Transducer(t.transducer()?.inverse()))),
    },
    Builtin {
        name: "inputs",
        summary: "The language of the strings that the transducer t reads.",
        example: "assert inputs(('a':'b')+) == 'a'+",
        code: code!(|call, t: Required| Ok(t.transducer()?.side(Tape::Input, call.budget)?.into())),
    },
    Builtin {
        name: "outputs",
        summary: "The language of the strings that the transducer t writes.",
        example: "assert outputs(('a':'b')+) == 'b'+",
        code: code!(|call, t: Required| Ok(t.transducer()?.side(Tape::Output, call.budget)?.into())),
    },
    Builtin {
        name: "priority_union",
        summary: "The transducer that acts as t on the inputs of t, and as u on all other inputs.",
        example: "plural = priority_union('ox':\"ox en\", . ε:'s')\nassert apply(plural, 'ox' | 'cow') == \"ox en\" | \"cow s\"",
        code: code!(|call, t: Required, u: Required| {
            t.transducer()?.priority_union(&u.transducer()?, Tape::Input, call.budget).map(Value::Transducer)
        }),
    },
    Builtin {
        name: "is_function",
        summary: "Whether the transducer t has at most one output for each input.\n\
                  If not, `ambiguous_input` gives an input with two.",
        example: "assert is_function('a' -> 'b') and not is_function('a' (->) 'b')",
        code: code!(|call, t: Required| Ok(t.transducer()?.ambiguous_input(call.budget)?.is_none().into())),
    },
    Builtin {
        name: "ambiguous_input",
        summary: "An input for which the transducer t has two outputs, or ∅ if t is a function.",
        example: "assert ambiguous_input('a'+ -> 'b') == \"a a\"",
        code: code!(|call, t: Required| witness(call, t.transducer()?.ambiguous_input(call.budget)?)),
    },
    Builtin {
        name: "is_identity",
        summary: "Whether every output of the transducer t is the same as its input.\n\
                  If not, `changed_input` gives an input that t changes.",
        example: "assert is_identity('a':ε ε:'a') and not is_identity('a' -> 'b')",
        code: code!(|call, t: Required| Ok(t.transducer()?.changed_input(call.budget)?.is_none().into())),
    },
    Builtin {
        name: "changed_input",
        summary: "An input for which the transducer t has a different output, or ∅ if t is an identity.",
        example: "assert changed_input('a' -> 'b' || 'c' _) == \"c a\"",
        code: code!(|call, t: Required| witness(call, t.transducer()?.changed_input(call.budget)?)),
    },
];

/// The string that a search has found as a value, or ∅ if there is none.
fn witness(call: &Call, found: Option<Word>) -> Result<Value> {
    found.map_or_else(|| Ok(Regular::empty(call.budget)?.into()), |word| Ok(word.into()))
}

/// The built-in `apply`.
fn apply(call: &Call, t: Arg, x: Arg, up: Arg) -> Result<Value> {
    let transducer = if up.truth()? { t.transducer()?.inverse() } else { t.transducer()? };
    if x.value.is_context_free() {
        let grammar = call.scope.unweighted_grammar(x.value, x.span)?;
        return Ok(transducer.image_of_grammar(&grammar, call.budget)?.into());
    }

    let image = Value::from(transducer.image(&x.operand()?, call.budget)?);
    // If one string has just one output, the result is a string and not a language, so that it prints as one.
    let is_string = matches!(x.value, Value::Word(_) | Value::Text(..));
    Ok(if is_string { image.to_word(call.budget).map_or(image, Value::from) } else { image })
}

/// The value as a transducer, unless it is of another kind or only copies, and so stands for a language.
pub(super) fn proper_transducer(value: &Value) -> Option<&Transducer> {
    match value {
        Value::Transducer(transducer) if transducer.as_language().is_none() => Some(transducer),
        _ => None,
    }
}

/// Some `pairs` of `transducer` as a list of lists, with a note if they show only examples of its symbols.
pub(super) fn listed_pairs(call: &Call, transducer: &Transducer, pairs: Vec<StringPair>) -> Value {
    if transducer.has_wide_pairs() {
        call.note("a class or a wildcard is shown by one example; `?` and `??` stand for symbols that are not named");
    }
    Value::list(pairs.into_iter().map(|(input, output)| Value::list([input, output])))
}
