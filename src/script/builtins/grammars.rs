//! The built-ins that inspect and build grammars, and the transformations that keep a grammar's language.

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
        summary: "A report on the recursion in g, as text. It lists each set of mutually recursive\n\
                  nonterminals as left-recursive, right-recursive, cyclic or self-embedding. For a\n\
                  self-embedding set it gives a derivation that shows the self-embedding.",
        example: "print analyse(grammar { S -> a S b | L; L -> L x | y })",
        code: code!(|_, g: Required| Ok(Value::text(g.grammar()?.analysis()))),
    },
    Builtin {
        name: "components",
        summary: "A list of the components of g, which are its sets of mutually recursive nonterminals. Each\n\
                  is a list of names, and its rules use only itself and earlier components.",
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
        summary: "Whether the rules of the nonterminal `name` lead back to it, directly or not.\n\
                  Without `name`, whether any nonterminal of g is recursive.",
        example: "g = grammar { S -> a L; L -> L x | y }\nassert is_recursive(g, \"L\") and not is_recursive(g, \"S\")",
        code: code!(|_, g: Required, name: Optional| holds_of(g, name, Components::is_recursive)),
    },
    Builtin {
        name: "is_self_embedding",
        summary: "Whether the nonterminal `name` can derive itself with symbols on both sides.\n\
                  Without `name`, whether any nonterminal that takes part in a sentence can.",
        example: "g = grammar { S -> a S b | L; L -> L x | y }\nassert is_self_embedding(g) and not is_self_embedding(g, \"L\")",
        code: code!(|_, g: Required, name: Optional| match name.0 {
            Some(_) => holds_of(g, name, Components::embeds_itself),
            None => Ok(g.grammar()?.self_embedding().is_some().into()),
        }),
    },
    Builtin {
        name: "from_rules",
        summary: "The grammar of a list of rules. Each is `[X, rhs]`, or `[X, m, rhs]` as `rules` gives it.\n\
                  In the list `rhs`, a symbol such as 'a' is a terminal, and text such as \"S\" a nonterminal.\n\
                  The start symbol is `start`, or by default the X of the first rule.",
        example: "g = from_rules([[\"S\", ['a', \"S\"]], [\"S\", []]])\nassert exact(g) == 'a'* and from_rules(rules(g)) == g",
        code: code!(|call, rules: Required, start: Optional| {
            let start = start.read(Value::to_text)?;
            rules.read(|rules| from_rules(call, rules.to_list()?, start)).map(Value::from)
        }),
    },
    Builtin {
        name: "invariants",
        summary: "A list of languages that each hold every sentence of g. Each checks a count of symbols\n\
                  modulo the prime `modulus`, such as the parity of the brackets, and has that many states.\n\
                  Every other such count that the rules preserve follows from these.",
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
        summary: "The name of the grammar's start symbol, as text.",
        example: "g = grammar { S -> a }\nassert <$(start(g)),1> == <S,1>",
        code: code!(|_, g: Required| g.grammar().map(|grammar| item(&grammar, Item::Nonterminal(grammar.start())))),
    },
    Builtin {
        name: "nonterminals",
        summary: "A list of the names of the grammar's nonterminals, as text.",
        example: "assert nonterminals(grammar { S -> a B; B -> b }) == [\"S\", \"B\"]",
        code: code!(|_, g: Required| Ok(Value::list(
            g.grammar()?.names().iter().map(|name| Value::text(name.as_str()))
        ))),
    },
    Builtin {
        name: "terminals",
        summary: "A list of the grammar's terminals, as symbols. Like any list, it stands for the union of its\n\
                  items where a language is expected.",
        example: "g = grammar { S -> a S b | ε }\nassert terminals(g)* == ('a' | 'b')*",
        code: code!(|_, g: Required| Ok(Value::list(g.grammar()?.used_terminals().cloned()))),
    },
    Builtin {
        name: "rules",
        summary: "A list of the grammar's rules. `[X, m, rhs]` is the m-th rule of the nonterminal X, counted\n\
                  from 1. In the list `rhs`, terminals are symbols and nonterminals are text.",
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
        summary: "A list with `[before, symbol, after]` for each symbol of the right-hand side `rhs`.\n\
                  `before` and `after` are the positions of the dot on either side of the symbol, as in a\n\
                  dotted rule. They count from 0, except that the position at the end is \"z\".",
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
        summary: "Whether an item of a right-hand side, as `rules` gives it, is a terminal.",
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
        summary: "The grammar that `text` spells in the .cfg notation, for scripts that compute their rules.",
        example: "assert exact(cfg(text(\"S -> a\", 1, \" | a\", 2))) == 'a1' | 'a2'",
        code: code!(|call, text: Required| {
            let source = Source::new("<text>", text.read(Value::to_text)?);
            Ok(call.scope.with_files(call.span, |context| cfg::read_inline(&source, &source.text, context))?.into())
        }),
    },
    Builtin {
        name: "cnf",
        summary: "A grammar in Chomsky normal form with the same language as g. If ε is a sentence, it stays\n\
                  one.",
        example: "assert count(cnf(grammar { S -> a S b | ε }), 0) == 1",
        code: code!(|call, g: Required| same_language(g, unweighted(call, g)?.cnf(call.budget)?)),
    },
    Builtin {
        name: "gnf",
        summary: "A grammar in Greibach normal form with the same language as g. If ε is a sentence, it stays\n\
                  one.",
        example: "for X, m, rhs in rules(gnf(grammar { E -> E plus x | x })) { assert is_terminal(rhs[0]) }",
        code: code!(|call, g: Required| same_language(g, unweighted(call, g)?.gnf(call.budget)?)),
    },
    Builtin {
        name: "unfold",
        summary: "A grammar with the same language as g, in which the top j levels of each self-embedding\n\
                  component are copied. A method of approximation then leaves those levels exact.\n\
                  With `whole=true`, the top j levels of all rules are copied.",
        example: "g = grammar { S -> a S b | ε }\nassert rtn(unfold(g)) == ε | 'a'+ 'b'+",
        code: code!(|call, g: Required, j: Whole<1>, whole: Flag| {
            same_language(g, g.grammar()?.unfold(j.count(0)?, whole.truth()?, call.budget)?)
        }),
    },
    Builtin {
        name: "production_graph",
        summary: "A drawing of the production graph of `cnf(g)`. A rule `A -> B C` gives a blue left edge from\n\
                  A to B, and a red right edge from A to C. The drawing prints as Graphviz's DOT.",
        example: "write(production_graph(grammar { S -> S S | a }), \"graph.dot\")",
        code: code!(|call, g: Required| Ok(Value::Drawing(
            Drawing::of_productions(&g.grammar()?, call.budget)?.into()
        ))),
    },
];

/// An item of a rule as a script value: a terminal is a symbol, and a nonterminal is the text of its name.
fn item(grammar: &Grammar, item: Item) -> Value {
    match item {
        Item::Terminal(terminal) => grammar.terminals()[terminal].clone().into(),
        Item::Nonterminal(nonterminal) => Value::text(grammar.name(nonterminal).as_str()),
    }
}

/// Whether `test` holds of the nonterminal `name`, or, if no name is given, of any nonterminal.
fn holds_of(g: Arg, name: Optional, test: fn(&Components, Nonterminal) -> bool) -> Result<Value> {
    let grammar = g.grammar()?;
    let components = Components::of(&grammar);
    Ok(match name.read(|name| grammar.find(name.to_text()?))? {
        Some(nonterminal) => test(&components, nonterminal),
        None => grammar.nonterminals().any(|each| test(&components, each)),
    }
    .into())
}

/// The built-in `from_rules`.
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

    // A nonterminal without a rule is most likely a terminal that was written in the wrong quotes.
    let undefined =
        called.into_iter().chain(start).find(|name| builder.known(name).is_none_or(|id| !defined.contains(&id)));
    if let Some(name) = undefined {
        call.warn(format!("\"{name}\" is text, and so a nonterminal, but has no rule; the terminal is '{name}'"));
    }

    let start = start.map(|name| builder.nonterminal(name)).or(first);
    Ok(builder.finish(start.ok_or_else(|| Error::input("without rules, `start` must be given"))?))
}

/// The name of a nonterminal, which must not be empty.
fn name(value: &Value) -> Result<&str> {
    Some(value.to_text()?)
        .filter(|name| !name.is_empty())
        .ok_or_else(|| Error::input("the name of a nonterminal cannot be empty"))
}

/// The terminal that a language in a right-hand side stands for. The language must be exactly one symbol, one class of
/// characters, or `.`.
fn terminal(value: &Value, call: &Call) -> Result<Label> {
    let unfit = || value.unexpected("a symbol, a class of characters, `.` or the name of a nonterminal");
    let language = value.as_language().ok_or_else(unfit)?.regular(call.budget)?.with_fewest_labels(call.budget)?;
    let mut labels = language.dfa().live_letters().map(|(_, letter)| language.alphabet().label(letter));
    match (labels.next(), labels.next()) {
        (Some(label), None) if *label == Label::ANY || !label.is_wildcard() => {
            // Using one label is not enough: `'a'+` does that too, and `. - 'a'` has only the label of `.`.
            let is_just_that = language.equals(&Regular::label(label.clone()), call.budget)?;
            if is_just_that { Ok(label.clone()) } else { Err(unfit()) }
        }
        _ => Err(unfit()),
    }
}

/// `result` as a value, with a record that it has the same language as `g`.
fn same_language(g: Arg, result: Grammar) -> Result<Value> {
    Ok(result.made_from(&g.grammar()?).into())
}

/// The grammar `g` without its weights, for a transformation that cannot keep them. Warns if it had any.
pub(super) fn unweighted(call: &Call, g: Arg) -> Result<Grammar> {
    if g.grammar()?.is_weighted() {
        call.warn("this drops the weights; write `support(g)` to drop them on purpose");
    }
    Ok(g.grammar()?.without_weights())
}
