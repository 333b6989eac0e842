//! Functions on transducers.

use super::{Arg, Builtin, Call, Value, code};
use crate::error::Result;
use crate::language::Regular;
use crate::symbol::Word;
use crate::transducer::Tape;

pub(super) const TABLE: &[Builtin] = &[
    Builtin {
        name: "apply",
        summary: "All that t writes for a string or a language; or with `up=true`, all that it reads to write that.\nFor a grammar, the result is a grammar.",
        example: "t = 'a' -> 'b' || _ 'c'\nassert apply(t, \"a a c\") == \"a b c\"\nassert apply(t, \"b c\", up=true) == \"a c\" | \"b c\"",
        code: code!(|call, t: Required, x: Required, up: Flag| apply(call, t, x, up)),
    },
    Builtin {
        name: "inverse",
        summary: "The transducer with its inputs and outputs exchanged.",
        example: "assert inverse('a':'b') == 'b':'a'",
        code: code!(|_, t: Required| Ok(Value::Transducer(t.transducer()?.inverse()))),
    },
    Builtin {
        name: "inputs",
        summary: "The language of the strings that t reads.",
        example: "assert inputs(('a':'b')+) == 'a'+",
        code: code!(|call, t: Required| Ok(t.transducer()?.side(Tape::Input, call.budget)?.into())),
    },
    Builtin {
        name: "outputs",
        summary: "The language of the strings that t writes.",
        example: "assert outputs(('a':'b')+) == 'b'+",
        code: code!(|call, t: Required| Ok(t.transducer()?.side(Tape::Output, call.budget)?.into())),
    },
    Builtin {
        name: "priority_union",
        summary: "What t does, and what u does for the inputs that t lacks.",
        example: "plural = priority_union('ox':\"ox en\", . ε:'s')\nassert apply(plural, 'ox' | 'cow') == \"ox en\" | \"cow s\"",
        code: code!(|call, t: Required, u: Required| {
            t.transducer()?.priority_union(&u.transducer()?, Tape::Input, call.budget).map(Value::Transducer)
        }),
    },
    Builtin {
        name: "is_function",
        summary: "Whether no input has two outputs. `ambiguous_input` shows one that has.",
        example: "assert is_function('a' -> 'b') and not is_function('a' (->) 'b')",
        code: code!(|call, t: Required| Ok(t.transducer()?.ambiguous_input(call.budget)?.is_none().into())),
    },
    Builtin {
        name: "ambiguous_input",
        summary: "An input with two outputs, or ∅ if t is a function.",
        example: "assert ambiguous_input('a'+ -> 'b') == \"a a\"",
        code: code!(|call, t: Required| witness(call, t.transducer()?.ambiguous_input(call.budget)?)),
    },
    Builtin {
        name: "is_identity",
        summary: "Whether each output is the same as its input. `changed_input` shows one that is not.",
        example: "assert is_identity('a':ε ε:'a') and not is_identity('a' -> 'b')",
        code: code!(|call, t: Required| Ok(t.transducer()?.changed_input(call.budget)?.is_none().into())),
    },
    Builtin {
        name: "changed_input",
        summary: "An input with an output other than itself, or ∅ if t is an identity.",
        example: "assert changed_input('a' -> 'b' || 'c' _) == \"c a\"",
        code: code!(|call, t: Required| witness(call, t.transducer()?.changed_input(call.budget)?)),
    },
];

fn witness(call: &Call, found: Option<Word>) -> Result<Value> {
    found.map_or_else(|| Ok(Regular::empty(call.budget)?.into()), |word| Ok(word.into()))
}

fn apply(call: &Call, t: Arg, x: Arg, up: Arg) -> Result<Value> {
    let transducer = if up.truth()? { t.transducer()?.inverse() } else { t.transducer()? };
    if x.value.is_context_free() {
        let grammar = call.scope.unweighted_grammar(x.value, x.span)?;
        return Ok(transducer.image_of_grammar(&grammar, call.budget)?.into());
    }
    let image = Value::from(transducer.image(&x.operand()?, call.budget)?);
    // The only output of a string is a string too, and prints as one.
    let is_string = matches!(x.value, Value::Word(_) | Value::Text(..));
    Ok(if is_string { image.to_word(call.budget).map_or(image, Value::from) } else { image })
}
