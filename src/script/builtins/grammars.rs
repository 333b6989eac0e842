//! Looking into grammars, and transformations that keep their language.

use super::{Builtin, Call, Value};
use crate::error::{Result, Source};
use crate::format::{Drawing, cfg};
use crate::grammar::{Grammar, Item};

pub(super) const TABLE: &[Builtin] = &[
    Builtin {
        name: "analyse",
        parameters: "g",
        summary: "The sets of mutually recursive nonterminals: left, right, cyclic, or self-embedding with a derivation that shows it.",
        example: "print analyse(grammar { S -> a S b | L; L -> L x | y })",
        run: |call| Ok(Value::text(call.grammar()?.analysis())),
    },
    Builtin {
        name: "reduce",
        parameters: "g",
        summary: "The grammar without the rules that take part in no sentence.",
        example: "assert len(rules(reduce(grammar { S -> a | B; B -> b B }))) == 1",
        run: |call| same_language(call, call.grammar()?.reduced()),
    },
    Builtin {
        name: "start",
        parameters: "g",
        summary: "The name of the start symbol.",
        example: "g = grammar { S -> a }\nassert <$(start(g)),1> == <S,1>",
        run: |call| call.grammar().map(|grammar| item(grammar, Item::Nonterminal(grammar.start()))),
    },
    Builtin {
        name: "nonterminals",
        parameters: "g",
        summary: "A list of the names of the nonterminals.",
        example: "assert nonterminals(grammar { S -> a B; B -> b }) == [\"S\", \"B\"]",
        run: |call| Ok(Value::list(call.grammar()?.names().iter().map(|name| Value::text(name.as_str())))),
    },
    Builtin {
        name: "terminals",
        parameters: "g",
        summary: "A list of the terminals, as symbols. Like any list, it can stand for their union.",
        example: "g = grammar { S -> a S b | ε }\nassert terminals(g)* == ('a' | 'b')*",
        run: |call| Ok(Value::list(call.grammar()?.used_terminals().cloned())),
    },
    Builtin {
        name: "rules",
        parameters: "g",
        summary: "A list with `[X, m, rhs]` for the m-th rule of each nonterminal X, counted from 1.\n`rhs` is a list of terminals, which are symbols, and nonterminals, which are text.",
        example: "for X, m, rhs in rules(grammar { S -> a S b | ε }) { print <$X,$m,0>, len(rhs) }",
        run: |call| {
            let grammar = call.grammar()?;
            let of_nonterminal = |lhs| {
                grammar.rules_of(lhs).zip(1_usize..).map(move |(rule, number)| {
                    let rhs = Value::list(rule.rhs.iter().map(|&each| item(grammar, each)));
                    Value::list([item(grammar, Item::Nonterminal(lhs)), number.into(), rhs])
                })
            };
            Ok(Value::list(grammar.nonterminals().flat_map(of_nonterminal)))
        },
    },
    Builtin {
        name: "positions",
        parameters: "rhs",
        summary: "A list with `[before, symbol, after]` for each symbol of a right-hand side.\nThe dots count from 0, and the last is \"z\".",
        example: "assert positions(['a', \"S\"]) == [[0, 'a', 1], [1, \"S\", \"z\"]]",
        run: |call| {
            let rhs = call.read("rhs", Value::to_list)?;
            let dot = |at: usize| if at == rhs.len() { Value::text("z") } else { at.into() };
            call.scope.list(
                rhs.iter()
                    .enumerate()
                    .map(|(at, symbol)| Value::list([dot(at), symbol.clone(), dot(at + 1)]))
                    .collect(),
            )
        },
    },
    Builtin {
        name: "is_terminal",
        parameters: "symbol",
        summary: "Whether an item of a right-hand side is a terminal.",
        example: "rhs = rules(grammar { S -> a S | b })[0][2]\nassert is_terminal(rhs[0]) and not is_terminal(rhs[1])",
        run: |call| {
            call.read("symbol", |symbol| match symbol {
                Value::Word(_) | Value::Text(..) => Ok(matches!(symbol, Value::Word(_)).into()),
                other => Err(other.unexpected("an item of a right-hand side")),
            })
        },
    },
    Builtin {
        name: "cfg",
        parameters: "text",
        summary: "The grammar that some text spells, for scripts that make their own rules.",
        example: "assert exact(cfg(text(\"S -> a\", 1, \" | a\", 2))) == 'a1' | 'a2'",
        run: |call| {
            let source = Source::new("<text>", call.read("text", Value::to_text)?);
            Ok(call.scope.with_files(call.span, |context| cfg::read_inline(&source, &source.text, context))?.into())
        },
    },
    Builtin {
        name: "cnf",
        parameters: "g",
        summary: "The same language, ε included, in Chomsky normal form.",
        example: "assert count(cnf(grammar { S -> a S b | ε }), 0) == 1",
        run: |call| same_language(call, unweighted(call)?.cnf(call.budget)?),
    },
    Builtin {
        name: "gnf",
        parameters: "g",
        summary: "The same language, ε included, in Greibach normal form.",
        example: "for X, m, rhs in rules(gnf(grammar { E -> E plus x | x })) { assert is_terminal(rhs[0]) }",
        run: |call| same_language(call, unweighted(call)?.gnf(call.budget)?),
    },
    Builtin {
        name: "unfold",
        parameters: "g, j=1, whole=false",
        summary: "The same language, by a grammar whose top j levels of recursion escape approximation.\nWith `whole=true`, the top j levels of all rules do.",
        example: "g = grammar { S -> a S b | ε }\nassert rtn(unfold(g)) == ε | 'a'+ 'b'+",
        run: |call| {
            same_language(call, call.grammar()?.unfold(call.count("j", 0)?, call.truth("whole")?, call.budget)?)
        },
    },
    Builtin {
        name: "production_graph",
        parameters: "g",
        summary: "The production graph of `cnf(g)`, with left edges blue and right edges red. It prints as DOT.",
        example: "write(production_graph(grammar { S -> S S | a }), \"graph.dot\")",
        run: |call| Ok(Value::Drawing(Drawing::of_productions(call.grammar()?, call.budget)?.into())),
    },
];

fn item(grammar: &Grammar, item: Item) -> Value {
    match item {
        Item::Terminal(terminal) => grammar.terminals()[terminal].clone().into(),
        Item::Nonterminal(nonterminal) => Value::text(grammar.name(nonterminal).as_str()),
    }
}

fn same_language(call: &Call, result: Grammar) -> Result<Value> {
    Ok(result.made_from(call.grammar()?).into())
}

/// The argument of a transformation that cannot carry weights over.
pub(super) fn unweighted(call: &Call) -> Result<Grammar> {
    if call.grammar()?.is_weighted() {
        call.warn("this drops the weights; write `support(g)` to drop them on purpose");
    }
    Ok(call.grammar()?.without_weights())
}
