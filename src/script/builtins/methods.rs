//! The built-ins that approximate a grammar by a regular language. `docs/methods.md` describes each method.

use super::grammars::unweighted;
use super::signature::choose;
use super::{Arg, Builtin, Optional, Value, code};
use crate::approx::cycles::{BreakCycles, EdgesToBreak, StandIn};
use crate::approx::{Method, Side, by_function, ge, lr, mn};
use crate::automaton::Kept;
use crate::error::{Error, Result, counted};
use crate::grammar::{Colour, Grammar};

/// The lines of a summary that explain the parameter `whole`. It is a macro so that `concat!` can take it.
macro_rules! help_on_whole {
    () => {
        "\nWith `whole=true`, the method is applied once to the whole grammar, and not to each\n\
         self-embedding component separately."
    };
}

pub(super) const TABLE: &[Builtin] = &[
    Builtin {
        name: "exact",
        summary: "The exact language of a grammar without self-embedding. For any other grammar it is an\n\
                  error, which shows a self-embedding derivation.\n\
                  `whole` changes nothing, since nothing is approximated.",
        example: "assert exact(grammar { L -> L x | y }) == 'y' 'x'*",
        code: code!(|_, g: Required, whole: Flag| run(g, whole, Method::exact())),
    },
    Builtin {
        name: "ge",
        summary: concat!(
            "A superset of g, by Grimley Evans' formulae 1–8. Formulae 7–8 require that a rule that has\n\
             begun also ends, and that a rule that ends has begun.\n\
             `only` limits 7–8 to a list of nonterminals, or of rules such as `[\"S\", 1]`.\n\
             `levels` is the number of levels of recursion of each rule that 7–8 keep track of.\n\
             With `max_size`, 7–8 are applied to the rules that gain most within that many states.",
            help_on_whole!()
        ),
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
        summary: concat!(
            "Approximates g by a method of your own. The function `f` gets each self-embedding component\n\
             as a grammar, in which the nonterminals of lower components are terminals, and returns a\n\
             language for it. The result counts as a superset or a subset only where that is proved.",
            help_on_whole!()
        ),
        example: "g = grammar { S -> a S b | L; L -> x L | y }\ndef any_order(c) = terminals(c)+\nassert approximate(g, any_order) == ('a' | 'b' | 'x'* 'y')+\nassert approximate(g, rtn) == rtn(g)",
        code: code!(|call, g: Required, f: Required, whole: Flag| {
            let function = f.read(Value::to_function)?;
            let mut function = |component: &Grammar| {
                let value = call.scope.apply_to(function, component.clone().into(), f.span)?;
                call.scope.traced(&value, f.span)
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
        summary: concat!(
            "A superset of g: the language of the grammar that Mohri and Nederhof's transformation makes.",
            help_on_whole!()
        ),
        example: "assert mn(grammar { A -> a B a; B -> b A | b }) == ('a' 'b')+ 'a'*",
        code: code!(|_, g: Required, whole: Flag| run(g, whole, Method::mn())),
    },
    Builtin {
        name: "mn_grammar",
        summary: concat!(
            "The grammar that Mohri and Nederhof's transformation makes of g. Its language is `mn(g)`,\n\
             and it keeps the weights. A new nonterminal `A'` stands for whatever follows an `A`.",
            help_on_whole!()
        ),
        example: "g = grammar { S -> a S b | c }\nprint mn_grammar(g)\nassert exact(mn_grammar(g)) == mn(g)",
        code: code!(|_, g: Required, whole: Flag| Ok(mn::mn_grammar(&g.grammar()?, whole.truth()?).into())),
    },
    Builtin {
        name: "rtn",
        summary: concat!(
            "A superset of g: its recursive transition network, which remembers only the last d − 1\n\
             calls, and so may return to the wrong caller.",
            help_on_whole!()
        ),
        example: "g = grammar { S -> a S b | ε }\nassert rtn(g) == 'a'* 'b'*\nassert rtn(g, d=2) == ε | 'a'+ 'b'+",
        code: code!(|_, g: Required, d: Whole<1>, whole: Flag| run(g, whole, Method::rtn(d.count(1)?))),
    },
    Builtin {
        name: "rtn_grammar",
        summary: concat!(
            "A grammar whose language is `rtn(g)`. It has a copy `B^A` of each nonterminal B for each\n\
             nonterminal A by which B's component is entered.",
            help_on_whole!()
        ),
        example: "g = grammar { A -> a B a; B -> b A | b }\nassert exact(rtn_grammar(g)) == ('a' 'b')+ 'a'+",
        code: code!(|call, g: Required, whole: Flag| Ok(
            mn::rtn_grammar(&g.grammar()?, whole.truth()?, call.budget)?.into()
        )),
    },
    Builtin {
        name: "lr",
        summary: concat!(
            "A superset of g: the LR(0) recogniser that keeps only the top d symbols of its stack.",
            help_on_whole!()
        ),
        example: "assert lr(grammar { S -> a S b | ε }) == ε | 'a'+ 'b'+",
        code: code!(|_, g: Required, d: Whole<1>, whole: Flag| run(g, whole, Method::lr(d.count(1)?))),
    },
    Builtin {
        name: "pw",
        summary: concat!(
            "A superset of g, by Pereira and Wright's method: the LR(0) recogniser in which a stack that\n\
             holds a state twice is cut back to the first occurrence.",
            help_on_whole!()
        ),
        example: "assert states(pw(grammar { S -> a S a | b S b | ε })) == 9",
        code: code!(|_, g: Required, whole: Flag| run(g, whole, Method::pw())),
    },
    Builtin {
        name: "pw_unfolded_states",
        summary: "The number of states of Pereira and Wright's unfolded recogniser for the whole grammar.\n\
                  It tells how costly `pw` is.",
        example: "assert pw_unfolded_states(grammar { S -> a S b | ε }) == 5",
        code: code!(|call, g: Required| Ok(lr::Lr::WithoutLoops.unfolded_states(&g.grammar()?, call.budget)?.into())),
    },
    Builtin {
        name: "ngram",
        summary: concat!(
            "A superset of g: the strings in which every n-gram also occurs in some sentence. Strings and\n\
             sentences are padded with boundary marks at both ends.",
            help_on_whole!()
        ),
        example: "assert ngram(grammar { S -> a S b | c }) == 'a'* 'c' 'b'*",
        code: code!(|_, g: Required, n: Whole<2>, whole: Flag| run(g, whole, Method::ngram(n.count(1)?))),
    },
    Builtin {
        name: "break_cycles",
        summary: concat!(
            "An approximation of g by Eğecioğlu's method, which breaks cycles in `production_graph(g)`.\n\
             `edges` says which edges are broken: \"left\", \"right\", or a list such as\n\
             `[[\"A\", \"B\", \"left\"]]`. By default it is a small set that suffices.\n\
             `with` picks the regular language that stands in at a broken edge: \"mn\" or \"any\" gives a\n\
             superset, and \"below\" a subset.",
            help_on_whole!()
        ),
        example: "g = grammar { S -> a S b | c }\nassert g <= break_cycles(g) and break_cycles(g) <= mn(g)",
        code: code!(|_, g: Required, edges: Optional, with: Text<"mn">, whole: Flag| run(
            g,
            whole,
            Method::of(break_cycles(edges, with)?)
        )),
    },
    Builtin {
        name: "break_cycles_grammar",
        summary: "A grammar whose language is the result of `break_cycles` for the same arguments.",
        example: "print break_cycles_grammar(grammar { S -> a S b | c }, with=\"any\")",
        code: code!(|call, g: Required, edges: Optional, with: Text<"mn">, whole: Flag| Ok(break_cycles(edges, with)?
            .grammar(&unweighted(call, g)?, whole.truth()?, call.budget)?
            .into())),
    },
    Builtin {
        name: "lookahead",
        summary: concat!(
            "A superset of g, by Eğecioğlu's lookahead method on `gnf(g)`. Each call of a nonterminal\n\
             remembers the symbol that must follow it.",
            help_on_whole!()
        ),
        example: "g = grammar { A -> a B B | a; B -> b B A | b }\nassert lookahead(g) <= 'a' | 'a' 'b' ('a' | 'b')*",
        code: code!(|_, g: Required, whole: Flag| run(g, whole, Method::lookahead())),
    },
    Builtin {
        name: "spine",
        summary: concat!(
            "A subset of g: the sentences that have a derivation without self-embedding.",
            help_on_whole!()
        ),
        example: "assert spine(grammar { E -> E plus T | T; T -> open E close | x }) == 'x' ('plus' 'x')*",
        code: code!(|_, g: Required, whole: Flag| run(g, whole, Method::spine())),
    },
    Builtin {
        name: "sub",
        summary: concat!(
            "A subset of g, by Nederhof's method that limits self-embedding: a path of a parse tree may\n\
             use at most d rules that are neither left- nor right-recursive.",
            help_on_whole!()
        ),
        example: "assert sub(grammar { S -> a S b | ε }, d=2) == ε | \"a b\" | \"a a b b\"",
        code: code!(|_, g: Required, d: Whole<1>, whole: Flag| run(g, whole, Method::sub(d.count(0)?))),
    },
    Builtin {
        name: "bounded",
        summary: "A subset of g: the sentences whose brackets nest at most `depth` deep. A bracket is a rule\n\
                  with non-recursive symbols on both sides of a recursive call.\n\
                  With `side=\"above\"`, it is a superset that is exact to that depth: once a string has\n\
                  correctly begun to nest deeper, any continuation is accepted.",
        example: "assert bounded(grammar { S -> l S r S | ε }, 1) == \"l r\"*",
        code: code!(|call, g: Required, depth: Whole<3>, side: Text<"below">| {
            let method = Method::bounded(depth.count(0)?, side.choice(&Side::NAMES)?);
            method.build(&g.grammar()?, call.budget).map(Value::from)
        }),
    },
    Builtin {
        name: "exact_to",
        summary: "A superset of g that is exact for short strings. It has the sentences of up to `max_length`\n\
                  symbols, and every longer string of the terminals.\n\
                  Intersect another superset with it to remove that superset's shortest errors.",
        example: "g = grammar { S -> a S b | ε }\nassert shortest((rtn(g) & exact_to(g, 3)) - g) == \"a a a a\"",
        code: code!(|call, g: Required, max_length: Required| {
            Method::exact_to(max_length.count(0)?).build(&g.grammar()?, call.budget).map(Value::from)
        }),
    },
    Builtin {
        name: "lc",
        summary: concat!(
            "A subset of g: the left-corner recogniser with at most d unfinished rules on its stack.\n\
             Left and right recursion take no room on the stack.",
            help_on_whole!()
        ),
        example: "assert lc(grammar { S -> a S b | ε }, d=2) == ε | \"a b\"",
        code: code!(|_, g: Required, d: Whole<3>, whole: Flag| run(g, whole, Method::lc(d.count(1)?))),
    },
];

/// Applies `method` to the grammar `g`: to all of it at once if `whole` is true, and otherwise to each component.
fn run(g: Arg, whole: Arg, method: Method) -> Result<Value> {
    let grammar = g.grammar()?;
    method.whole_if(whole.truth()?).build(&grammar, g.scope.budget).map(Value::from)
}

/// The rules that one item of `ge`'s `only` selects. The item is the name of a nonterminal, or an item of `rules(g)`
/// with or without its right-hand side.
fn chosen_rules(item: &Value) -> Result<ge::Chosen> {
    match item.to_list() {
        Ok([name, number] | [name, number, _]) => {
            Ok(ge::Chosen { name: name.to_text()?.into(), number: Some(number.to_count(1)?) })
        }
        Ok(_) => Err(Error::input("a rule is a list such as [\"S\", 1], for the first rule of S")),
        Err(_) => Ok(ge::Chosen { name: item.to_text()?.into(), number: None }),
    }
}

/// The method of breaking cycles that the arguments `edges` and `with` describe.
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
