//! Functions on languages.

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
        summary: "Each of the symbols becomes ε. `symbols` is a language or a list of single symbols.",
        example: "assert remove('a' <S,1,0> 'b', <_,_,_>) == \"a b\"",
        code: code!(|call, x: Required, symbols: Required| Ok(x
            .operand()?
            .remove(&symbol_set(symbols)?, call.budget)?
            .into())),
    },
    Builtin {
        name: "ignore",
        summary: "The strings of x with any number of the symbols inserted anywhere.",
        example: "assert \"uh go uh um home\" in ignore(\"go home\", 'uh' | 'um')",
        code: code!(|call, x: Required, symbols: Required| Ok(x
            .operand()?
            .ignore(&symbol_set(symbols)?, call.budget)?
            .into())),
    },
    Builtin {
        name: "substitute",
        summary: "Any string of y in the place of each occurrence of the symbol, which may also be a pattern or a set.",
        example: "assert substitute('NP' 'v', 'NP', 'd'? 'n') == 'd'? 'n' 'v'",
        code: code!(|call, x: Required, symbol: Required, y: Required| {
            Ok(x.operand()?.substitute(&symbol_set(symbol)?, &y.operand()?, call.budget)?.into())
        }),
    },
    Builtin {
        name: "reverse",
        summary: "Each string backwards.",
        example: "assert reverse('a' 'b'*) == 'b'* 'a'",
        code: code!(|call, x: Required| match x.value {
            Value::Transducer(transducer) => transducer.reverse(call.budget).map(Value::Transducer),
            _ => x.operand()?.reverse(call.budget).map(Value::from),
        }),
    },
    Builtin {
        name: "prefixes",
        summary: "All beginnings of strings of x.",
        example: "assert prefixes(\"a b\") == ε | 'a' | \"a b\"",
        code: code!(|call, x: Required| Ok(x.operand()?.prefixes(call.budget)?.into())),
    },
    Builtin {
        name: "suffixes",
        summary: "All endings of strings of x.",
        example: "assert suffixes(\"a b\") == ε | 'b' | \"a b\"",
        code: code!(|call, x: Required| Ok(x.operand()?.suffixes(call.budget)?.into())),
    },
    Builtin {
        name: "shuffle",
        summary: "A string of x and one of y, merged in any way that keeps the order of each.",
        example: "assert shuffle(\"a b\", 'c') == \"c a b\" | \"a c b\" | \"a b c\"",
        code: code!(|call, x: Required, y: Required| Ok(x.operand()?.shuffle(&y.operand()?, call.budget)?.into())),
    },
    Builtin {
        name: "left_quotient",
        summary: "What is left of the strings of x that begin with a string of y, once that is cut off.",
        example: "assert left_quotient(\"a b c\" | \"b c\", 'a') == \"b c\"",
        code: code!(|call, x: Required, y: Required| Ok(x
            .operand()?
            .left_quotient(&y.operand()?, call.budget)?
            .into())),
    },
    Builtin {
        name: "right_quotient",
        summary: "What is left of the strings of x that end with a string of y, once that is cut off.",
        example: "assert right_quotient(\"a b c\" | \"a b\", 'c') == \"a b\"",
        code: code!(|call, x: Required, y: Required| Ok(x
            .operand()?
            .right_quotient(&y.operand()?, call.budget)?
            .into())),
    },
    Builtin {
        name: "states",
        summary: "The states of the minimal deterministic automaton, without a dead state; 0 for ∅.\nThat of a transducer is minimal over its pairs of symbols.",
        example: "assert states(ε | 'a'+ 'b'+) == 3",
        code: code!(|call, x: Required| states(call, x).map(Value::from)),
    },
    Builtin {
        name: "arcs",
        summary: "The arcs of that automaton. A wildcard is one arc.",
        example: "assert arcs(ε | 'a'+ 'b'+) == 4",
        code: code!(|call, x: Required| match x.value {
            Value::Transducer(transducer) => Ok(transducer.arcs().into()),
            _ => Ok(x.signed()?.size(call.budget)?.1.into()),
        }),
    },
    Builtin {
        name: "count",
        summary: "The exact number of distinct strings of a language or grammar: of length n, or else of all lengths.\nIt is an error if they are infinitely many, as a wildcard makes them.",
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
        summary: "Whether a language or grammar has only finitely many strings. A wildcard makes them infinitely many.",
        example: "assert is_finite('a' 'b'?) and not is_finite('a'+) and not is_finite(.)",
        code: code!(|call, x: Required| Ok(x.strings()?.is_finite(call.budget)?.into())),
    },
    Builtin {
        name: "symbols",
        summary: "A list of the symbols that occur in the strings of a language or grammar. A class or a wildcard is one item.",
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
        summary: "A shortest string of a language, a grammar, `x - g` or `g - x`, or ∅ if there is none.\nFor a wildcard it has a symbol that x does not name, such as `?`.",
        example: "assert shortest('b'+ 'a' | 'c' 'c' 'c') == \"b a\"",
        code: code!(|call, x: Required| {
            let shortest = x.strings()?.shortest(call.budget)?;
            shortest.map_or_else(|| Ok(Regular::empty(call.budget)?.into()), |word| Ok(word.into()))
        }),
    },
    Builtin {
        name: "words",
        summary: "A list of the first n strings of a language or grammar, by length and then in the order of their symbols.\nA note says when there are more.",
        example: "assert words('a'* 'b', max_length=3) == [\"b\", \"a b\", \"a a b\"]",
        code: code!(|call, x: Required, n: Whole<20>, max_length: Optional| words(call, x, n, max_length)),
    },
    Builtin {
        name: "sample",
        summary: "A list of n random strings. With `length`, they are uniform among the strings of that length.\nWithout, a language picks among its ten shortest lengths, and a grammar or a weighted automaton follows its weights.\nWith `realistic=true`, a grammar gives sentences like those of real files: they reach every construct, come in lists, and nest.",
        example: "for s in sample(grammar { S -> a S [0.5] | b [0.5] }, 5, seed=1) { assert s in 'a'* 'b' }",
        code: code!(|call, x: Required, n: Whole<1>, seed: Whole<0>, length: Optional, realistic: Flag| sample(
            call, x, n, seed, length, realistic
        )),
    },
    Builtin {
        name: "table",
        summary: "The transition table of the minimal automaton, as text.",
        example: "print table(ε | 'a'+ 'b'+)",
        code: code!(|call, x: Required| Ok(Value::text(x.automaton()?.table(call.budget)?))),
    },
    Builtin {
        name: "regex",
        summary: "An expression for the language, as text. It can be exponentially longer than the automaton is large.\nWith `syntax` \"python\", \"pcre\", \"javascript\" or \"rust\", it is a pattern for whole strings of characters.",
        example: "assert regex('a' 'a'* | 'a') == \"'a'+\"",
        code: code!(|call, x: Required, syntax: Optional| {
            let Some(syntax) = syntax.0 else { return Ok(Value::text(x.regular()?.regex(call.budget)?)) };
            let language = x.value.to_grammar().map_or_else(|_| x.language(), |grammar| exact(grammar, call.budget))?;
            let warn = |warning| call.scope.host.warn(warning);
            Ok(Value::text(pattern::write(&language, syntax.choice(&Syntax::NAMES)?, &warn, call.budget)?))
        }),
    },
    Builtin {
        name: "chars",
        summary: "The characters of some text in a row, spaces and all.",
        example: "assert chars(\"a b\") == 'a' ' ' 'b' and chars(\"42\") in `[0-9]+`",
        code: code!(|_, text: Required| Ok(Word::of_chars(text.read(Value::to_text)?).into())),
    },
    Builtin {
        name: "pattern",
        summary: "The whole strings of characters that a regular expression matches, as between backticks.\nWith `syntax` \"python\", \"pcre\", \"javascript\" or \"rust\", it is read as that engine reads it.",
        example: "assert pattern(text(\"a{\", 1 + 1, \"}\")) == `aa`\nassert pattern(\"/^a{2}$/i\", syntax=\"javascript\") == `[aA]{2}`",
        code: code!(|call, text: Required, syntax: Optional| {
            let syntax = syntax.0.map(|syntax| syntax.choice(&Syntax::NAMES)).transpose()?;
            let source = Source::new("<pattern>", text.read(Value::to_text)?);
            let warn = |warning| call.scope.host.warn(warning);
            Ok(pattern::read(&source, &source.text, syntax, &warn, call.budget)?.into())
        }),
    },
];

pub(super) fn symbol_set(symbols: Arg) -> Result<SymbolSet> {
    symbols.read(|_| SymbolSet::new(symbols.operand()?, symbols.scope.budget))
}

fn states(call: &Call, x: Arg) -> Result<usize> {
    if let Value::Transducer(transducer) = x.value {
        return Ok(transducer.states());
    }
    Ok(match x.signed()? {
        plain @ Signed { is_negated: false, .. } => plain.regular.states(),
        negated => negated.size(call.budget)?.0,
    })
}

fn words(call: &Call, x: Arg, n: Arg, max_length: Optional) -> Result<Value> {
    let most = n.count(0)?;
    let max_length = max_length.read(|length| length.to_count(0))?.unwrap_or(usize::MAX);
    let FirstStrings { listing, reach, has_wildcards } = x.strings()?.first(most, max_length, call.budget)?;
    note_wildcards(call, has_wildcards);
    match reach {
        Reach::Complete => {}
        Reach::GaveUp { .. } => call.note_incomplete(&format!("{reach}; there may be more")),
        Reach::OneShortest { .. } => call.note_incomplete(&format!("{reach}; there may be others")),
    }
    Ok(listed(call, listing))
}

pub(super) fn listed(call: &Call, listing: Listing) -> Value {
    if listing.is_cut_short {
        note_cut_short(call, listing.words.len());
    }
    Value::list(listing.words)
}

pub(super) fn note_cut_short(call: &Call, length: usize) {
    call.note_incomplete(&format!("the list was cut short after {length}; there are more (`n=`)"));
}

fn note_wildcards(call: &Call, has_wildcards: bool) {
    if has_wildcards {
        call.note("a wildcard matches infinitely many symbols; `?` stands for those that the language does not name");
    }
}

fn sample(call: &Call, x: Arg, n: Arg, seed: Arg, length: Optional, realistic: Arg) -> Result<Value> {
    let size = n.count(0)?;
    let seed = seed.count(0)? as u64;
    let length = length.read(|length| length.to_count(0))?;
    // Source text is always drawn that way.
    if realistic.truth()? && (x.value.source_lexer().is_none() || length.is_some()) {
        if length.is_some() {
            return Err(Error::input("realistic sentences have any length, so `length` cannot be given too"));
        }
        return x.grammar()?.realistic_sample(size, seed, call.budget).map(Value::list);
    }
    if let (Value::Weighted(weighted), None) = (x.value, length)
        && !weighted.reads_wildcards()
    {
        return model::sample(weighted, size, seed, call.budget).map(Value::list);
    }
    // Otherwise it is drawn from without its weights, of which `operand` warns.
    let strings = if let Value::Weighted(_) = x.value { Strings::Language(x.operand()?.into()) } else { x.strings()? };
    let Drawn { words, has_wildcards, coverage } = strings.sample(size, length, seed, call.budget)?;
    if let Some(coverage) = coverage {
        call.note(&coverage.to_string());
    }
    note_wildcards(call, has_wildcards);
    Ok(Value::list(words))
}
