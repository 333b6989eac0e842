//! The methods of approximation.

use super::grammars::unweighted;
use super::signature::choose;
use super::{Arg, Builtin, Optional, Value, code};
use crate::approx::cycles::{BreakCycles, EdgesToBreak, StandIn};
use crate::approx::{Method, Side, by_function, ge, lr, mn};
use crate::automaton::Kept;
use crate::error::{Error, Result, counted};
use crate::grammar::{Colour, Grammar};

pub(super) const TABLE: &[Builtin] = &[
    Builtin {
        name: "exact",
        summary: "The language of a grammar without self-embedding; otherwise an error that shows the self-embedding.\n`whole` changes nothing, since nothing is approximated.",
        example: "assert exact(grammar { L -> L x | y }) == 'y' 'x'*",
        code: code!(|_, g: Required, whole: Flag| run(g, whole, Method::exact())),
    },
    Builtin {
        name: "ge",
        summary: "Superset: Grimley Evans' formulae 1–8. `only` limits 7–8 to the listed nonterminals, or rules such as `[\"S\", 1]`.\n`levels` is how many levels of recursion of each rule they follow.\nWith `max_size`, they apply to the rules that buy most within that many states.",
        example: "g = grammar { S -> a S b | ε }\nassert ge(g) == ε | 'a'+ 'b'+\nassert ge(g, only=[]) == 'a'* 'b'*\nassert ge(g, levels=2) < ge(g)",
        code: code!(|call, g: Required, only: Optional, levels: Whole<1>, whole: Flag, max_size: Optional| {
            let only = only.read(|items| items.to_list()?.iter().map(chosen_rules).collect())?;
            let ge =
                ge::GrimleyEvans { only, levels: levels.count(1)?, max_size: max_size.read(|size| size.to_count(1))? };
            let method = Method::of_ge(ge).whole_if(whole.truth()?);
            let (approximation, kept) = method.build_and_count(&g.grammar()?, call.budget)?;
            match kept {
                Some(Kept { least_states: Some(states), .. }) => call.warn(format!(
                    "formulae 1–6 alone need {states} states, so this is a far looser superset; `best` fits any size"
                )),
                Some(Kept { constraints, of, .. }) => {
                    call.note(&format!("ge: kept formulae 7–8 for {constraints} of {}", counted(of, "rule")));
                }
                None => {}
            }
            Ok(approximation.into())
        }),
    },
    Builtin {
        name: "approximate",
        summary: "A method of your own. `f` gets each self-embedding component as a grammar, in which lower nonterminals are terminals,\nand returns a language. The result is known as a superset or a subset only where that is proved.",
        example: "g = grammar { S -> a S b | L; L -> x L | y }\ndef any_order(c) = terminals(c)+\nassert approximate(g, any_order) == ('a' | 'b' | 'x'* 'y')+\nassert approximate(g, rtn) == rtn(g)",
        code: code!(|call, g: Required, f: Required, whole: Flag| {
            let function = f.read(Value::to_function)?;
            let mut function = |component: &Grammar| {
                let value = call.scope.apply_to(function, component.clone().into(), f.span)?;
                Ok((call.scope.regular(&value, f.span)?, value.origin()))
            };
            let result = by_function::approximate(&g.grammar()?, &mut function, whole.truth()?, call.budget)?;
            match result.origin {
                Ok(origin) => Ok(Value::Language(result.language, Some(origin))),
                Err(doubt) => {
                    call.scope.warn(call.span, doubt);
                    Ok(result.language.into())
                }
            }
        }),
    },
    Builtin {
        name: "mn",
        summary: "Superset: the language of Mohri and Nederhof's transformation.",
        example: "assert mn(grammar { A -> a B a; B -> b A | b }) == ('a' 'b')+ 'a'*",
        code: code!(|_, g: Required, whole: Flag| run(g, whole, Method::mn())),
    },
    Builtin {
        name: "mn_grammar",
        summary: "The transformed grammar itself, with its weights. `A'` stands for whatever follows an `A`.",
        example: "g = grammar { S -> a S b | c }\nprint mn_grammar(g)\nassert exact(mn_grammar(g)) == mn(g)",
        code: code!(|_, g: Required, whole: Flag| Ok(mn::mn_grammar(&g.grammar()?, whole.truth()?).into())),
    },
    Builtin {
        name: "rtn",
        summary: "Superset: the recursive transition network with a history of fewer than d calls.",
        example: "g = grammar { S -> a S b | ε }\nassert rtn(g) == 'a'* 'b'*\nassert rtn(g, d=2) == ε | 'a'+ 'b'+",
        code: code!(|_, g: Required, d: Whole<1>, whole: Flag| run(g, whole, Method::rtn(d.count(1)?))),
    },
    Builtin {
        name: "rtn_grammar",
        summary: "A grammar for `rtn(g)`: the transformation with a copy `B^A` of each nonterminal for each entry `A`.",
        example: "g = grammar { A -> a B a; B -> b A | b }\nassert exact(rtn_grammar(g)) == ('a' 'b')+ 'a'+",
        code: code!(|call, g: Required, whole: Flag| Ok(
            mn::rtn_grammar(&g.grammar()?, whole.truth()?, call.budget)?.into()
        )),
    },
    Builtin {
        name: "lr",
        summary: "Superset: the LR(0) recogniser that keeps only the top d symbols of its stack.",
        example: "assert lr(grammar { S -> a S b | ε }) == ε | 'a'+ 'b'+",
        code: code!(|_, g: Required, d: Whole<1>, whole: Flag| run(g, whole, Method::lr(d.count(1)?))),
    },
    Builtin {
        name: "pw",
        summary: "Superset: Pereira and Wright's LR(0) recogniser, with the loops cut out of its stacks.",
        example: "assert states(pw(grammar { S -> a S a | b S b | ε })) == 9",
        code: code!(|_, g: Required, whole: Flag| run(g, whole, Method::pw())),
    },
    Builtin {
        name: "pw_unfolded_states",
        summary: "The states of Pereira and Wright's unfolded recogniser for the whole grammar, which is what `pw` costs.",
        example: "assert pw_unfolded_states(grammar { S -> a S b | ε }) == 5",
        code: code!(|call, g: Required| Ok(lr::Lr::WithoutLoops.unfolded_states(&g.grammar()?, call.budget)?.into())),
    },
    Builtin {
        name: "ngram",
        summary: "Superset: the strings all of whose n-grams, with boundary marks, occur in sentences.",
        example: "assert ngram(grammar { S -> a S b | c }) == 'a'* 'c' 'b'*",
        code: code!(|_, g: Required, n: Whole<2>, whole: Flag| run(g, whole, Method::ngram(n.count(1)?))),
    },
    Builtin {
        name: "break_cycles",
        summary: "Eğecioğlu's cycle-breaking on `cnf(g)`. `edges` is \"left\", \"right\", a list such as `[[\"A\", \"B\", \"left\"]]`,\nor by default a small set. `with` is \"mn\" or \"any\" for a superset, and \"below\" for a subset.",
        example: "g = grammar { S -> a S b | c }\nassert g <= break_cycles(g) and break_cycles(g) <= mn(g)",
        code: code!(|_, g: Required, edges: Optional, with: Text<"mn">, whole: Flag| run(
            g,
            whole,
            Method::of(break_cycles(edges, with)?)
        )),
    },
    Builtin {
        name: "break_cycles_grammar",
        summary: "The grammar behind `break_cycles`.",
        example: "print break_cycles_grammar(grammar { S -> a S b | c }, with=\"any\")",
        code: code!(|call, g: Required, edges: Optional, with: Text<"mn">, whole: Flag| Ok(break_cycles(edges, with)?
            .grammar(&unweighted(call, g)?, whole.truth()?, call.budget)?
            .into())),
    },
    Builtin {
        name: "lookahead",
        summary: "Superset: Eğecioğlu's lookahead on `gnf(g)`, which remembers what must come after each call.",
        example: "g = grammar { A -> a B B | a; B -> b B A | b }\nassert lookahead(g) <= 'a' | 'a' 'b' ('a' | 'b')*",
        code: code!(|_, g: Required, whole: Flag| run(g, whole, Method::lookahead())),
    },
    Builtin {
        name: "spine",
        summary: "Subset: the sentences that need no self-embedding.",
        example: "assert spine(grammar { E -> E plus T | T; T -> open E close | x }) == 'x' ('plus' 'x')*",
        code: code!(|_, g: Required, whole: Flag| run(g, whole, Method::spine())),
    },
    Builtin {
        name: "sub",
        summary: "Subset: at most d rules along a spine that are neither left- nor right-recursive.",
        example: "assert sub(grammar { S -> a S b | ε }, d=2) == ε | \"a b\" | \"a a b b\"",
        code: code!(|_, g: Required, d: Whole<1>, whole: Flag| run(g, whole, Method::sub(d.count(0)?))),
    },
    Builtin {
        name: "bounded",
        summary: "Subset: the sentences whose brackets nest at most `depth` deep. A bracket is a rule with symbols of its own\non both sides of a recursive call. With `side=\"above\"`, a superset: also any string that rightly begins to nest deeper.",
        example: "assert bounded(grammar { S -> l S r S | ε }, 1) == \"l r\"*",
        code: code!(|call, g: Required, depth: Whole<3>, side: Text<"below">| {
            let method = Method::bounded(depth.count(0)?, side.choice(&Side::NAMES)?);
            method.build(&g.grammar()?, call.budget).map(Value::from)
        }),
    },
    Builtin {
        name: "exact_to",
        summary: "Superset: just the sentences up to `max_length`, and any longer string of the terminals. Intersect it with another.",
        example: "g = grammar { S -> a S b | ε }\nassert shortest((rtn(g) & exact_to(g, 3)) - g) == \"a a a a\"",
        code: code!(|call, g: Required, max_length: Required| {
            Method::exact_to(max_length.count(0)?).build(&g.grammar()?, call.budget).map(Value::from)
        }),
    },
    Builtin {
        name: "lc",
        summary: "Subset: the left-corner recogniser with at most d rules on its stack. Left and right recursion use none.",
        example: "assert lc(grammar { S -> a S b | ε }, d=2) == ε | \"a b\"",
        code: code!(|_, g: Required, d: Whole<3>, whole: Flag| run(g, whole, Method::lc(d.count(1)?))),
    },
];

fn run(g: Arg, whole: Arg, method: Method) -> Result<Value> {
    let grammar = g.grammar()?;
    method.whole_if(whole.truth()?).build(&grammar, g.scope.budget).map(Value::from)
}

/// A name, or an item of `rules(g)` with or without its right side.
fn chosen_rules(item: &Value) -> Result<ge::Chosen> {
    match item.to_list() {
        Ok([name, number] | [name, number, _]) => {
            Ok(ge::Chosen { name: name.to_text()?.into(), number: Some(number.to_count(1)?) })
        }
        Ok(_) => Err(Error::input("a rule is a list such as [\"S\", 1], for the first rule of S")),
        Err(_) => Ok(ge::Chosen { name: item.to_text()?.into(), number: None }),
    }
}

fn break_cycles(edges: Optional, with: Arg) -> Result<BreakCycles> {
    const COLOURS: [(&str, Colour); 4] =
        [("left", Colour::Left), ("right", Colour::Right), ("l", Colour::Left), ("r", Colour::Right)];
    let edge = |edge: &Value| match edge.to_list() {
        Ok([from, to, colour]) => {
            Ok((from.to_text()?.into(), to.to_text()?.into(), choose(colour.to_text()?, &COLOURS)?))
        }
        _ => Err(Error::input("an edge is a list such as [\"A\", \"B\", \"left\"], for the rules `A -> B …`")),
    };
    let edges = edges.read(|edges| match edges {
        Value::List(edges, _) => edges.iter().map(edge).collect::<Result<_>>().map(EdgesToBreak::Listed),
        other => choose(other.to_text()?, &COLOURS).map(EdgesToBreak::All),
    })?;
    let stand_in = with.choice(&[("mn", StandIn::MohriNederhof), ("any", StandIn::Any), ("below", StandIn::Below)])?;
    Ok(BreakCycles { edges: edges.unwrap_or(BreakCycles::USUAL.edges), stand_in })
}
