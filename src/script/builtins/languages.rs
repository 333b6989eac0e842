//! Functions on languages.

use super::{Builtin, Call, Value};
use crate::automaton::allowance;
use crate::error::{Error, Result};
use crate::grammar::{Grammar, SentencesByLength};
use crate::language::{Listing, Regular, SymbolSet};
use crate::script::Number;

pub(super) const TABLE: &[Builtin] = &[
    Builtin {
        name: "remove",
        parameters: "x, symbols",
        summary: "Each of the symbols becomes ε. `symbols` is a language or a list of single symbols.",
        example: "assert remove('a' <S,1,0> 'b', <_,_,_>) == \"a b\"",
        run: |call| Ok(call.operand("x")?.remove(&symbols(call, "symbols")?, call.budget)?.into()),
    },
    Builtin {
        name: "ignore",
        parameters: "x, symbols",
        summary: "The strings of x with any number of the symbols inserted anywhere.",
        example: "assert \"uh go uh um home\" in ignore(\"go home\", 'uh' | 'um')",
        run: |call| Ok(call.operand("x")?.ignore(&symbols(call, "symbols")?, call.budget)?.into()),
    },
    Builtin {
        name: "substitute",
        parameters: "x, symbol, y",
        summary: "Any string of y in the place of each occurrence of the symbol, which may also be a pattern or a set.",
        example: "assert substitute('NP' 'v', 'NP', 'd'? 'n') == 'd'? 'n' 'v'",
        run: |call| {
            Ok(call.operand("x")?.substitute(&symbols(call, "symbol")?, &call.operand("y")?, call.budget)?.into())
        },
    },
    Builtin {
        name: "reverse",
        parameters: "x",
        summary: "Each string backwards.",
        example: "assert reverse('a' 'b'*) == 'b'* 'a'",
        run: |call| Ok(call.operand("x")?.reverse(call.budget)?.into()),
    },
    Builtin {
        name: "prefixes",
        parameters: "x",
        summary: "All beginnings of strings of x.",
        example: "assert prefixes(\"a b\") == ε | 'a' | \"a b\"",
        run: |call| Ok(call.operand("x")?.prefixes(call.budget)?.into()),
    },
    Builtin {
        name: "suffixes",
        parameters: "x",
        summary: "All endings of strings of x.",
        example: "assert suffixes(\"a b\") == ε | 'b' | \"a b\"",
        run: |call| Ok(call.operand("x")?.suffixes(call.budget)?.into()),
    },
    Builtin {
        name: "states",
        parameters: "x",
        summary: "The states of the minimal deterministic automaton, without a dead state; 0 for ∅.",
        example: "assert states(ε | 'a'+ 'b'+) == 3",
        run: |call| Ok(call.regular("x")?.states().into()),
    },
    Builtin {
        name: "arcs",
        parameters: "x",
        summary: "The arcs of that automaton. A wildcard is one arc.",
        example: "assert arcs(ε | 'a'+ 'b'+) == 4",
        run: |call| Ok(call.regular("x")?.arcs().into()),
    },
    Builtin {
        name: "count",
        parameters: "x, n",
        summary: "The exact number of distinct strings of length n of a language or grammar.\nIt is an error if a wildcard makes them infinitely many.",
        example: "assert count(('a' | 'b')*, 100) == 2^100\nassert count(grammar { S -> S S | a }, 9) == 1",
        run: count,
    },
    Builtin {
        name: "shortest",
        parameters: "x",
        summary: "A shortest string of a language or grammar, or ∅ if there is none.\nFor a wildcard it has a symbol that x does not name, such as `?`.",
        example: "assert shortest('b'+ 'a' | 'c' 'c' 'c') == \"b a\"",
        run: |call| {
            let shortest = match as_grammar(call)? {
                Some(grammar) => grammar.shortest(call.budget)?,
                None => call.regular("x")?.shortest(),
            };
            shortest.map_or_else(|| Ok(Regular::empty(call.budget)?.into()), |word| Ok(word.into()))
        },
    },
    Builtin {
        name: "words",
        parameters: "x, n=20, max_length=?",
        summary: "A list of the first n strings of a language or grammar, by length and then in the order of their symbols.\nA note says when there are more.",
        example: "assert words('a'* 'b', max_length=3) == [\"b\", \"a b\", \"a a b\"]",
        run: words,
    },
    Builtin {
        name: "sample",
        parameters: "x, n=1, seed=0, length=?",
        summary: "A list of n random strings. With `length`, they are uniform among the strings of that length.\nWithout, a language picks among its ten shortest lengths, and a grammar derives them at random, by its weights.",
        example: "for s in sample(grammar { S -> a S [0.5] | b [0.5] }, 5, seed=1) { assert s in 'a'* 'b' }",
        run: sample,
    },
    Builtin {
        name: "table",
        parameters: "x",
        summary: "The transition table of the minimal automaton, as text.",
        example: "print table(ε | 'a'+ 'b'+)",
        run: |call| Ok(Value::text(call.regular("x")?.table(call.budget)?)),
    },
    Builtin {
        name: "regex",
        parameters: "x",
        summary: "An expression for the language, as text. It can be exponentially longer than the automaton is large.",
        example: "assert regex('a' 'a'* | 'a') == \"'a'+\"",
        run: |call| Ok(Value::text(call.regular("x")?.regex(call.budget)?)),
    },
];

fn symbols(call: &Call, name: &str) -> Result<SymbolSet> {
    call.read(name, |_| SymbolSet::new(call.operand(name)?, call.budget))
}

/// `x` if it is a grammar. A network that is costly to expand answers questions about its strings as a grammar, too.
fn as_grammar(call: &Call) -> Result<Option<Grammar>> {
    match call.value("x") {
        Value::Grammar(grammar) => Ok(Some(grammar.clone())),
        Value::Language(language, _) if language.regular_if_cheap(call.budget)?.is_none() => {
            Grammar::of_language(language, call.budget).map(Some)
        }
        _ => Ok(None),
    }
}

/// A language that has all strings of `x` of that length.
fn at_length(call: &Call, length: usize) -> Result<Regular> {
    let slice = |grammar: &Grammar| SentencesByLength::new(grammar).of_length(length, call.budget);
    match (call.value("x"), as_grammar(call)?) {
        (Value::Grammar(grammar), _) => slice(grammar),
        // For a long length, the whole automaton can be far the smaller.
        (_, Some(network)) => {
            call.budget.trial(allowance::NETWORK_AT_LENGTH, || slice(&network))?.map_or_else(|| call.regular("x"), Ok)
        }
        (_, None) => call.regular("x"),
    }
}

fn count(call: &Call) -> Result<Value> {
    let length = call.count("n", 0)?;
    let count = at_length(call, length)?.count(length, call.budget)?.ok_or_else(|| {
        Error::input(format!(
            "there are infinitely many strings of length {length}: a wildcard stands for any symbol, named or not"
        ))
        .hint("intersect the language with the symbols that you mean, as in `x & ('a' | 'b')*`")
    })?;
    Ok(Number::Whole(count.into()).into())
}

fn words(call: &Call) -> Result<Value> {
    let most = call.count("n", 0)?;
    let max_length = call.read_optional("max_length", |length| length.to_count(0))?.unwrap_or(usize::MAX);
    let listing = match as_grammar(call)? {
        Some(grammar) => grammar.words(most, max_length, call.budget)?,
        None => {
            let regular = call.regular("x")?;
            note_wildcards(call, &regular);
            regular.words(most, max_length, call.budget)?
        }
    };
    Ok(listed(call, listing))
}

pub(super) fn listed(call: &Call, listing: Listing) -> Value {
    if listing.is_cut_short {
        call.scope.host.note(&format!("the list was cut short after {}; there are more (`n=`)", listing.words.len()));
    }
    Value::list(listing.words)
}

fn note_wildcards(call: &Call, language: &Regular) {
    if language.has_wildcards() {
        call.scope
            .host
            .note("a wildcard matches infinitely many symbols; `?` stands for those that the language does not name");
    }
}

fn sample(call: &Call) -> Result<Value> {
    let (size, seed) = (call.count("n", 0)?, call.count("seed", 0)? as u64);
    let length = call.read_optional("length", |length| length.to_count(0))?;
    let language = match (call.value("x"), length) {
        (Value::Grammar(grammar), None) => return Ok(Value::list(grammar.sample(size, seed, call.budget)?)),
        (Value::Grammar(_) | Value::Language(..), Some(length)) => at_length(call, length)?,
        _ => call.operand("x")?,
    };
    note_wildcards(call, &language);
    Ok(Value::list(language.sample(size, length, seed, call.budget)?))
}
