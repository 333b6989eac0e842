//! The built-ins that transform regular languages, or that count, list and show their strings.

use super::transducers::{listed_pairs, proper_transducer};
use super::{Arg, Builtin, Call, Optional, Value, code};
use crate::approx::exact::exact;
use crate::error::{Error, Result, Source};
use crate::language::{Listing, Regular, Signed, SymbolSet};
use crate::model;
use crate::pattern::{self, Syntax};
use crate::script::Number;
use crate::strings::{Drawn, FirstStrings, Reach, Strings};
use crate::symbol::Word;

pub(super) const TABLE: &[Builtin] = &[
    Builtin {
        name: "remove",
        summary: "The strings of x with every occurrence of the given symbols deleted.\n\
                  `symbols` is a list of single symbols, or a language of them.",
        example: "assert remove('a' <S,1,0> 'b', <_,_,_>) == \"a b\"",
        code: code!(|call, x: Required, symbols: Required| Ok(x
            .operand()?
            .remove(&symbol_set(symbols)?, call.budget)?
            .into())),
    },
    Builtin {
        name: "ignore",
        summary: "The strings of x with any number of the given symbols inserted anywhere.\n\
                  `symbols` may have strings of several symbols too, each of which is inserted in one piece.",
        example: "assert \"uh go you know home\" in ignore(\"go home\", 'uh' | \"you know\")",
        code: code!(|call, x: Required, symbols: Required| Ok(x
            .operand()?
            .ignore(&symbols.operand()?, call.budget)?
            .into())),
    },
    Builtin {
        name: "substitute",
        summary: "The strings of x with each occurrence of `symbol` replaced by any string of y.\n\
                  `symbol` may also be a pattern such as `<S,_>`, or a set of symbols.",
        example: "assert substitute('NP' 'v', 'NP', 'd'? 'n') == 'd'? 'n' 'v'",
        code: code!(|call, x: Required, symbol: Required, y: Required| {
            Ok(x.operand()?.substitute(&symbol_set(symbol)?, &y.operand()?, call.budget)?.into())
        }),
    },
    Builtin {
        name: "reverse",
        summary: "The strings of x, each reversed. For a transducer, both inputs and outputs are reversed.",
        example: "assert reverse('a' 'b'*) == 'b'* 'a'",
        code: code!(|call, x: Required| match x.value {
            Value::Transducer(transducer) => transducer.reverse(call.budget).map(Value::Transducer),
            _ => x.operand()?.reverse(call.budget).map(Value::from),
        }),
    },
    Builtin {
        name: "prefixes",
        summary: "The language of all prefixes of the strings of x, from ε to the whole string.",
        example: "assert prefixes(\"a b\") == ε | 'a' | \"a b\"",
        code: code!(|call, x: Required| Ok(x.operand()?.prefixes(call.budget)?.into())),
    },
    Builtin {
        name: "suffixes",
        summary: "The language of all suffixes of the strings of x, from ε to the whole string.",
        example: "assert suffixes(\"a b\") == ε | 'b' | \"a b\"",
        code: code!(|call, x: Required| Ok(x.operand()?.suffixes(call.budget)?.into())),
    },
    Builtin {
        name: "shuffle",
        summary: "All interleavings of a string of x with a string of y, each of which keeps its order.",
        example: "assert shuffle(\"a b\", 'c') == \"c a b\" | \"a c b\" | \"a b c\"",
        code: code!(|call, x: Required, y: Required| Ok(x.operand()?.shuffle(&y.operand()?, call.budget)?.into())),
    },
    Builtin {
        name: "left_quotient",
        summary: "The strings that remain when a prefix in y is cut off a string of x.",
        example: "assert left_quotient(\"a b c\" | \"b c\", 'a') == \"b c\"",
        code: code!(|call, x: Required, y: Required| Ok(x
            .operand()?
            .left_quotient(&y.operand()?, call.budget)?
            .into())),
    },
    Builtin {
        name: "right_quotient",
        summary: "The strings that remain when a suffix in y is cut off a string of x.",
        example: "assert right_quotient(\"a b c\" | \"a b\", 'c') == \"a b\"",
        code: code!(|call, x: Required, y: Required| Ok(x
            .operand()?
            .right_quotient(&y.operand()?, call.budget)?
            .into())),
    },
    Builtin {
        name: "states",
        summary: "The number of states of the minimal deterministic automaton of x. A dead state is not\n\
                  counted, so ∅ has 0. The automaton of a transducer is minimal over its pairs of symbols.",
        example: "assert states(ε | 'a'+ 'b'+) == 3",
        code: code!(|call, x: Required| states(call, x).map(Value::from)),
    },
    Builtin {
        name: "arcs",
        summary: "The number of arcs of the minimal deterministic automaton of x. A wildcard is one arc.",
        example: "assert arcs(ε | 'a'+ 'b'+) == 4",
        code: code!(|call, x: Required| match x.value {
            Value::Transducer(transducer) => Ok(transducer.arcs().into()),
            _ => Ok(x.signed()?.size(call.budget)?.1.into()),
        }),
    },
    Builtin {
        name: "count",
        summary: "The exact number of distinct strings of length n in a language or grammar. Without n,\n\
                  strings of all lengths are counted. It is an error if there are infinitely many, as there\n\
                  are where a string has a wildcard.",
        example: "assert count(('a' | 'b')*, 100) == 2^100\nassert count(grammar { S -> S S | a }, 9) == 1\nassert count(`[a-c]{0,2}`) == 13",
        code: code!(|call, x: Required, n: Optional| {
            let count = match n.read(|n| n.to_count(0))? {
                Some(length) => x.strings()?.count(length, call.budget)?,
                None => x.strings()?.count_all(call.budget)?,
            };
            Ok(Number::Whole(count.into()).into())
        }),
    },
    Builtin {
        name: "is_finite",
        summary: "Whether a language or grammar has only finitely many strings. A wildcard stands for\n\
                  infinitely many symbols, so a language that uses one is not finite.",
        example: "assert is_finite('a' 'b'?) and not is_finite('a'+) and not is_finite(.)",
        code: code!(|call, x: Required| Ok(x.strings()?.is_finite(call.budget)?.into())),
    },
    Builtin {
        name: "symbols",
        summary: "A list of the symbols that occur in the strings of a language or grammar.\n\
                  A class of characters or a wildcard is one item of the list.",
        example: "assert symbols('b' 'a'* - .* 'c') == ['a', 'b']",
        code: code!(|call, x: Required| {
            let as_value = |symbols: Regular| {
                let symbols = Value::from(symbols);
                symbols.to_word(call.budget).map_or(symbols, Value::from)
            };
            Ok(Value::list(x.strings()?.symbols(call.budget)?.into_iter().map(as_value)))
        }),
    },
    Builtin {
        name: "shortest",
        summary: "A shortest string of x, or ∅ if it has none. x is a language, a grammar, or the difference\n\
                  of the two, such as `rtn(g) - g`.\n\
                  A wildcard is filled with a symbol that x does not name, such as `?`.",
        example: "assert shortest('b'+ 'a' | 'c' 'c' 'c') == \"b a\"",
        code: code!(|call, x: Required| {
            let shortest = x.strings()?.shortest(call.budget)?;
            shortest.map_or_else(|| Ok(Regular::empty(call.budget)?.into()), |word| Ok(word.into()))
        }),
    },
    Builtin {
        name: "words",
        summary: "A list of the first n strings of a language or grammar, ordered by length and then by their\n\
                  symbols. Strings longer than `max_length` are left out. A note says if there are more.\n\
                  For a transducer, it lists pairs `[input, output]`, and a length counts the arcs of a path.",
        example: "assert words('a'* 'b', max_length=3) == [\"b\", \"a b\", \"a a b\"]",
        code: code!(|call, x: Required, n: Whole<20>, max_length: Optional| words(call, x, n, max_length)),
    },
    Builtin {
        name: "sample",
        summary: "A list of n random strings of x. The same `seed` gives the same strings.\n\
                  With `length`, all strings of that length are equally likely. Without it, a language picks\n\
                  among its ten shortest lengths, and a grammar or a weighted automaton follows its weights.\n\
                  With `realistic=true`, a grammar gives sentences like those of real files: they use rare\n\
                  constructs too, and have lists and nesting.\n\
                  For a transducer, it draws pairs `[input, output]`, and a length counts the arcs of a path.",
        example: "for s in sample(grammar { S -> a S [0.5] | b [0.5] }, 5, seed=1) { assert s in 'a'* 'b' }",
        code: code!(|call, x: Required, n: Whole<1>, seed: Whole<0>, length: Optional, realistic: Flag| sample(
            call, x, n, seed, length, realistic
        )),
    },
    Builtin {
        name: "table",
        summary: "The transition table of the minimal automaton of x, as text.",
        example: "print table(ε | 'a'+ 'b'+)",
        code: code!(|call, x: Required| Ok(Value::text(x.automaton()?.table(call.budget)?))),
    },
    Builtin {
        name: "regex",
        summary: "A regular expression for x in the notation of scripts, as text. Its length can be\n\
                  exponential in the size of the automaton.\n\
                  With `syntax` \"python\", \"pcre\", \"javascript\" or \"rust\", it is instead a pattern for that\n\
                  engine, which matches whole strings of characters.",
        example: "assert regex('a' 'a'* | 'a') == \"'a'+\"",
        code: code!(|call, x: Required, syntax: Optional| {
            let Some(syntax) = syntax.0 else { return Ok(Value::text(x.regular()?.regex(call.budget)?)) };
            let language = x.value.to_grammar().map_or_else(|_| x.language(), |grammar| exact(grammar, call.budget))?;
            let warn = |warning| call.scope.host.warn(warning);
            let origin = x.value.origin();
            let known = origin.as_ref().and_then(|origin| origin.pattern.as_ref());
            Ok(Value::text(pattern::write(&language, known, syntax.choice(&Syntax::NAMES)?, &warn, call.budget)?))
        }),
    },
    Builtin {
        name: "chars",
        summary: "The string that has one symbol for each character of the text, spaces included.",
        example: "assert chars(\"a b\") == 'a' ' ' 'b' and chars(\"42\") in `[0-9]+`",
        code: code!(|_, text: Required| Ok(Word::of_chars(text.read(Value::to_text)?).into())),
    },
    Builtin {
        name: "pattern",
        summary: "The language of the strings of characters that the regular expression `text` matches in\n\
                  full. It is read like a pattern between backticks, or, with `syntax` \"python\", \"pcre\",\n\
                  \"javascript\" or \"rust\", as that engine reads it.",
        example: "assert pattern(text(\"a{\", 1 + 1, \"}\")) == `aa`\nassert pattern(\"/^a{2}$/i\", syntax=\"javascript\") == `[aA]{2}`",
        code: code!(|call, text: Required, syntax: Optional| {
            let syntax = syntax.0.map(|syntax| syntax.choice(&Syntax::NAMES)).transpose()?;
            let source = Source::new("<pattern>", text.read(Value::to_text)?);
            let warn = |warning| call.scope.host.warn(warning);
            Ok(pattern::read(&source, &source.text, syntax, &warn, call.budget)?.into())
        }),
    },
];

/// The argument as a set of single symbols. It is an error if it has a string of another length.
pub(super) fn symbol_set(symbols: Arg) -> Result<SymbolSet> {
    symbols.read(|_| SymbolSet::new(symbols.operand()?, symbols.scope.budget))
}

/// The built-in `states`. A complement is measured without being built.
fn states(call: &Call, x: Arg) -> Result<usize> {
    if let Value::Transducer(transducer) = x.value {
        return Ok(transducer.states());
    }
    Ok(match x.signed()? {
        plain @ Signed { is_negated: false, .. } => plain.regular.states(),
        negated => negated.size(call.budget)?.0,
    })
}

/// The built-in `words`, with notes on whatever the list leaves out.
fn words(call: &Call, x: Arg, n: Arg, max_length: Optional) -> Result<Value> {
    let most = n.count(0)?;
    let max_length = max_length.read(|length| length.to_count(0))?.unwrap_or(usize::MAX);
    if let Some(transducer) = proper_transducer(x.value) {
        let (pairs, has_more) = transducer.first_pairs(most, max_length, call.budget)?;
        if has_more {
            note_cut_short(call, most);
        }
        return Ok(listed_pairs(call, transducer, pairs));
    }
    let FirstStrings { listing, reach, has_wildcards } = x.strings()?.first(most, max_length, call.budget)?;
    note_wildcards(call, has_wildcards);
    match reach {
        Reach::Complete => {}
        Reach::GaveUp { .. } => call.note_incomplete(&format!("{reach}; there may be more")),
        Reach::OneShortest { .. } => call.note_incomplete(&format!("{reach}; there may be others")),
    }
    Ok(listed(call, listing))
}

/// The strings of `listing` as a list, with a note if there are more.
pub(super) fn listed(call: &Call, listing: Listing) -> Value {
    if listing.is_cut_short {
        note_cut_short(call, listing.words.len());
    }
    Value::list(listing.words)
}

/// Gives a note that a list stops after `length` items although there are more.
pub(super) fn note_cut_short(call: &Call, length: usize) {
    call.note_incomplete(&format!("the list was cut short after {length}; there are more (`n=`)"));
}

pub(super) fn note_wildcards(call: &Call, has_wildcards: bool) {
    if has_wildcards {
        call.note("a wildcard matches infinitely many symbols; `?` stands for those that the language does not name");
    }
}

/// The built-in `sample`, which picks the sampler that suits x.
fn sample(call: &Call, x: Arg, n: Arg, seed: Arg, length: Optional, realistic: Arg) -> Result<Value> {
    let size = n.count(0)?;
    let seed = seed.count(0)? as u64;
    let length = length.read(|length| length.to_count(0))?;

    if let (Some(transducer), false) = (proper_transducer(x.value), realistic.truth()?) {
        return Ok(listed_pairs(call, transducer, transducer.sample_pairs(size, length, seed, call.budget)?));
    }

    // Source text is always drawn realistically, so a grammar with a lexer takes the general path below.
    if realistic.truth()? && (!x.value.segmentation().has_lexer() || length.is_some()) {
        if length.is_some() {
            return Err(Error::input("realistic sentences have any length, so `length` cannot be given too"));
        }
        return x.grammar()?.realistic_sample(size, seed, call.budget).map(Value::list);
    }

    // The weights of an automaton are followed only if no length is asked for and it reads no wildcard.
    if let (Value::Weighted(weighted), None) = (x.value, length)
        && !weighted.reads_wildcards()
    {
        return model::sample(weighted, size, seed, call.budget).map(Value::list);
    }

    // Any other weighted automaton is sampled without its weights, and `operand` warns of that.
    let strings = if let Value::Weighted(_) = x.value { Strings::Language(x.operand()?.into()) } else { x.strings()? };
    let Drawn { words, has_wildcards, coverage } = strings.sample(size, length, seed, call.budget)?;
    if let Some(coverage) = coverage {
        call.note(&coverage.to_string());
    }
    note_wildcards(call, has_wildcards);
    Ok(Value::list(words))
}
