//! Looking into grammars, and transformations that keep their language.

use hashbrown::HashSet;

use super::{Arg, Builtin, Call, Optional, Value, code};
use crate::automaton::cost;
use crate::error::{Error, Result, Source};
use crate::format::Drawing;
use crate::format::grammars::cfg;
use crate::grammar::{Builder, Components, Grammar, Item, Nonterminal};
use crate::language::Regular;
use crate::symbol::Label;

pub(super) const TABLE: &[Builtin] = &[
    Builtin {
        name: "analyse",
        summary: "The sets of mutually recursive nonterminals: left, right, cyclic, or self-embedding with a derivation that shows it.",
        example: "print analyse(grammar { S -> a S b | L; L -> L x | y })",
        code: code!(|_, g: Required| Ok(Value::text(g.grammar()?.analysis()))),
    },
    Builtin {
        name: "components",
        summary: "A list of the sets of mutually recursive nonterminals, each a list of names. A set uses only itself and earlier ones.",
        example: "assert components(grammar { S -> a T | L; T -> S b; L -> x }) == [[\"L\"], [\"S\", \"T\"]]",
        code: code!(|_, g: Required| {
            let grammar = g.grammar()?;
            let components = Components::of(&grammar);
            let names =
                |id| Value::list(components.members(id).iter().map(|&each| item(&grammar, Item::Nonterminal(each))));
            Ok(Value::list(components.ids().map(names)))
        }),
    },
    Builtin {
        name: "is_recursive",
        summary: "Whether the rules of that nonterminal lead back to it; without a name, whether those of any do.",
        example: "g = grammar { S -> a L; L -> L x | y }\nassert is_recursive(g, \"L\") and not is_recursive(g, \"S\")",
        code: code!(|_, g: Required, name: Optional| holds_of(g, name, Components::is_recursive)),
    },
    Builtin {
        name: "is_self_embedding",
        summary: "Whether that nonterminal can get symbols on both of its sides; without a name, whether any that a sentence uses can.",
        example: "g = grammar { S -> a S b | L; L -> L x | y }\nassert is_self_embedding(g) and not is_self_embedding(g, \"L\")",
        code: code!(|_, g: Required, name: Optional| match name.0 {
            Some(_) => holds_of(g, name, Components::embeds_itself),
            None => Ok(g.grammar()?.self_embedding().is_some().into()),
        }),
    },
    Builtin {
        name: "from_rules",
        summary: "The grammar of a list of rules, each `[X, rhs]` or as `rules` gives it. The start is by default the first X.",
        example: "g = from_rules([[\"S\", ['a', \"S\"]], [\"S\", []]])\nassert exact(g) == 'a'* and from_rules(rules(g)) == g",
        code: code!(|call, rules: Required, start: Optional| {
            let start = start.read(Value::to_text)?;
            rules.read(|rules| from_rules(call, rules.to_list()?, start)).map(Value::from)
        }),
    },
    Builtin {
        name: "invariants",
        summary: "A list of constraints that every sentence meets: counts of symbols, such as the parity of its brackets.\nEach has `modulus` states, which must be a prime. Every other count that the rules keep follows from them.",
        example: "g = grammar { S -> l S r S | ε }\nfor x in invariants(g) { assert g <= x and not \"l l r\" in x }",
        code: code!(|call, g: Required, modulus: Whole<2>| {
            let grammar = g.grammar()?;
            modulus.read(|modulus| grammar.invariant_languages(modulus.to_count(0)?, call.budget)).map(Value::list)
        }),
    },
    Builtin {
        name: "reduce",
        summary: "The grammar without the rules that take part in no sentence.",
        example: "assert len(rules(reduce(grammar { S -> a | B; B -> b B }))) == 1",
        code: code!(|_, g: Required| same_language(g, g.grammar()?.reduced())),
    },
    Builtin {
        name: "start",
        summary: "The name of the start symbol.",
        example: "g = grammar { S -> a }\nassert <$(start(g)),1> == <S,1>",
        code: code!(|_, g: Required| g.grammar().map(|grammar| item(&grammar, Item::Nonterminal(grammar.start())))),
    },
    Builtin {
        name: "nonterminals",
        summary: "A list of the names of the nonterminals.",
        example: "assert nonterminals(grammar { S -> a B; B -> b }) == [\"S\", \"B\"]",
        code: code!(|_, g: Required| Ok(Value::list(
            g.grammar()?.names().iter().map(|name| Value::text(name.as_str()))
        ))),
    },
    Builtin {
        name: "terminals",
        summary: "A list of the terminals, as symbols. Like any list, it can stand for their union.",
        example: "g = grammar { S -> a S b | ε }\nassert terminals(g)* == ('a' | 'b')*",
        code: code!(|_, g: Required| Ok(Value::list(g.grammar()?.used_terminals().cloned()))),
    },
    Builtin {
        name: "rules",
        summary: "A list with `[X, m, rhs]` for the m-th rule of each nonterminal X, counted from 1.\n`rhs` is a list of terminals, which are symbols, and nonterminals, which are text.",
        example: "for X, m, rhs in rules(grammar { S -> a S b | ε }) { print <$X,$m,0>, len(rhs) }",
        code: code!(|_, g: Required| {
            let grammar = &g.grammar()?;
            let of_nonterminal = |lhs| {
                grammar.rules_of(lhs).zip(1_usize..).map(move |(rule, number)| {
                    let rhs = Value::list(rule.rhs.iter().map(|&each| item(grammar, each)));
                    Value::list([item(grammar, Item::Nonterminal(lhs)), number.into(), rhs])
                })
            };
            Ok(Value::list(grammar.nonterminals().flat_map(of_nonterminal)))
        }),
    },
    Builtin {
        name: "positions",
        summary: "A list with `[before, symbol, after]` for each symbol of a right-hand side.\nThe dots count from 0, and the last is \"z\".",
        example: "assert positions(['a', \"S\"]) == [[0, 'a', 1], [1, \"S\", \"z\"]]",
        code: code!(|call, rhs: Required| {
            let rhs = rhs.read(Value::to_list)?;
            let dot = |at: usize| if at == rhs.len() { Value::text("z") } else { at.into() };
            call.scope.list(
                rhs.iter()
                    .enumerate()
                    .map(|(at, symbol)| Value::list([dot(at), symbol.clone(), dot(at + 1)]))
                    .collect(),
            )
        }),
    },
    Builtin {
        name: "is_terminal",
        summary: "Whether an item of a right-hand side is a terminal.",
        example: "rhs = rules(grammar { S -> a S | b })[0][2]\nassert is_terminal(rhs[0]) and not is_terminal(rhs[1])",
        code: code!(|_, symbol: Required| {
            symbol.read(|symbol| match symbol {
                Value::Word(_) | Value::Language(..) | Value::Text(..) => {
                    Ok((!matches!(symbol, Value::Text(..))).into())
                }
                other => Err(other.unexpected("an item of a right-hand side")),
            })
        }),
    },
    Builtin {
        name: "cfg",
        summary: "The grammar that some text spells, for scripts that make their own rules.",
        example: "assert exact(cfg(text(\"S -> a\", 1, \" | a\", 2))) == 'a1' | 'a2'",
        code: code!(|call, text: Required| {
            let source = Source::new("<text>", text.read(Value::to_text)?);
            Ok(call.scope.with_files(call.span, |context| cfg::read_inline(&source, &source.text, context))?.into())
        }),
    },
    Builtin {
        name: "cnf",
        summary: "The same language, ε included, in Chomsky normal form.",
        example: "assert count(cnf(grammar { S -> a S b | ε }), 0) == 1",
        code: code!(|call, g: Required| same_language(g, unweighted(call, g)?.cnf(call.budget)?)),
    },
    Builtin {
        name: "gnf",
        summary: "The same language, ε included, in Greibach normal form.",
        example: "for X, m, rhs in rules(gnf(grammar { E -> E plus x | x })) { assert is_terminal(rhs[0]) }",
        code: code!(|call, g: Required| same_language(g, unweighted(call, g)?.gnf(call.budget)?)),
    },
    Builtin {
        name: "unfold",
        summary: "The same language, by a grammar whose top j levels of recursion escape approximation.\nWith `whole=true`, the top j levels of all rules do.",
        example: "g = grammar { S -> a S b | ε }\nassert rtn(unfold(g)) == ε | 'a'+ 'b'+",
        code: code!(|call, g: Required, j: Whole<1>, whole: Flag| {
            same_language(g, g.grammar()?.unfold(j.count(0)?, whole.truth()?, call.budget)?)
        }),
    },
    Builtin {
        name: "production_graph",
        summary: "The production graph of `cnf(g)`, with left edges blue and right edges red. It prints as DOT.",
        example: "write(production_graph(grammar { S -> S S | a }), \"graph.dot\")",
        code: code!(|call, g: Required| Ok(Value::Drawing(
            Drawing::of_productions(&g.grammar()?, call.budget)?.into()
        ))),
    },
];

fn item(grammar: &Grammar, item: Item) -> Value {
    match item {
        Item::Terminal(terminal) => grammar.terminals()[terminal].clone().into(),
        Item::Nonterminal(nonterminal) => Value::text(grammar.name(nonterminal).as_str()),
    }
}

fn holds_of(g: Arg, name: Optional, test: fn(&Components, Nonterminal) -> bool) -> Result<Value> {
    let grammar = g.grammar()?;
    let components = Components::of(&grammar);
    Ok(match name.read(|name| grammar.find(name.to_text()?))? {
        Some(nonterminal) => test(&components, nonterminal),
        None => grammar.nonterminals().any(|each| test(&components, each)),
    }
    .into())
}

fn from_rules(call: &Call, rules: &[Value], start: Option<&str>) -> Result<Grammar> {
    let mut builder = Builder::default();
    let mut first = None;
    let mut called = Vec::new();
    let mut defined = HashSet::new();
    for rule in rules {
        let Ok([lhs, Value::List(rhs, _)] | [lhs, Value::Number(_), Value::List(rhs, _)]) = rule.to_list() else {
            return Err(Error::input(format!(
                "expected a rule such as [\"S\", ['a', \"S\"]], but found {}",
                rule.brief()
            )));
        };
        call.budget.spend(cost::INTERN * (1 + rhs.len()))?;
        let lhs = builder.nonterminal(name(lhs)?);
        let mut items = Vec::new();
        for item in rhs.iter() {
            match item {
                Value::Text(..) => {
                    called.push(name(item)?);
                    items.push(Item::Nonterminal(builder.nonterminal(name(item)?)));
                }
                Value::Word(word) => items.extend(word.0.iter().map(|symbol| builder.terminal(symbol.clone()))),
                other => items.push(builder.terminal(terminal(other, call)?)),
            }
        }
        first.get_or_insert(lhs);
        defined.insert(lhs);
        builder.add(lhs, items);
    }
    let undefined =
        called.into_iter().chain(start).find(|name| builder.known(name).is_none_or(|id| !defined.contains(&id)));
    if let Some(name) = undefined {
        call.warn(format!("\"{name}\" is text, and so a nonterminal, but has no rule; the terminal is '{name}'"));
    }
    let start = start.map(|name| builder.nonterminal(name)).or(first);
    Ok(builder.finish(start.ok_or_else(|| Error::input("without rules, `start` must be given"))?))
}

fn name(value: &Value) -> Result<&str> {
    Some(value.to_text()?).filter(|name| !name.is_empty()).ok_or_else(|| Error::input("a nonterminal has no name"))
}

/// A class of characters, or `.`.
fn terminal(value: &Value, call: &Call) -> Result<Label> {
    let unfit = || value.unexpected("a symbol, a class of characters, `.` or the name of a nonterminal");
    let language = value.as_language().ok_or_else(unfit)?.regular(call.budget)?.with_fewest_labels(call.budget)?;
    let mut labels = language.dfa().live_letters().map(|(_, letter)| language.alphabet().label(letter));
    match (labels.next(), labels.next()) {
        (Some(label), None) if *label == Label::ANY || !label.is_wildcard() => {
            let is_just_that = language.equals(&Regular::label(label.clone()), call.budget)?;
            if is_just_that { Ok(label.clone()) } else { Err(unfit()) }
        }
        _ => Err(unfit()),
    }
}

fn same_language(g: Arg, result: Grammar) -> Result<Value> {
    Ok(result.made_from(&g.grammar()?).into())
}

/// The argument of a transformation that cannot carry weights over.
pub(super) fn unweighted(call: &Call, g: Arg) -> Result<Grammar> {
    if g.grammar()?.is_weighted() {
        call.warn("this drops the weights; write `support(g)` to drop them on purpose");
    }
    Ok(g.grammar()?.without_weights())
}
