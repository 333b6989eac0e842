//! The methods of approximation.

use std::sync::Arc;

use super::grammars::unweighted;
use super::{Builtin, Call, Value};
use crate::approx::cycles::{BreakCycles, Edges, StandIn};
use crate::approx::{Method, Side, approximate, exact, ge, lc, lookahead, lr, mn, ngram, rtn, spine, sub};
use crate::error::{Error, Result};
use crate::grammar::Colour;
use crate::language::Language;
use crate::script::run::call::choose;
use crate::script::value::Origin;

pub(super) const TABLE: &[Builtin] = &[
    Builtin {
        name: "exact",
        parameters: "g, whole=false",
        summary: "The language of a grammar without self-embedding; otherwise an error that shows the self-embedding.\n`whole` changes nothing, since nothing is approximated.",
        example: "assert exact(grammar { L -> L x | y }) == 'y' 'x'*",
        run: |call| {
            call.truth("whole")?;
            from_grammar(call, exact::exact(call.grammar()?, call.budget)?, Side::Superset, None)
        },
    },
    Builtin {
        name: "ge",
        parameters: "g, only=?, levels=1, whole=false",
        summary: "Superset: Grimley Evans' formulae 1–8. `only` limits 7–8 to the rules of the listed nonterminals,\nand `levels` is how many levels of recursion of each rule they follow.",
        example: "g = grammar { S -> a S b | ε }\nassert ge(g) == ε | 'a'+ 'b'+\nassert ge(g, only=[]) == 'a'* 'b'*\nassert ge(g, levels=2) < ge(g)",
        run: |call| {
            let only = call.read_optional("only", |names| {
                names.to_list()?.iter().map(|name| name.to_text().map(Into::into)).collect()
            })?;
            run(call, &ge::GrimleyEvans { only, levels: call.count("levels", 1)? })
        },
    },
    Builtin {
        name: "mn",
        parameters: "g, whole=false",
        summary: "Superset: the language of Mohri and Nederhof's transformation.",
        example: "assert mn(grammar { A -> a B a; B -> b A | b }) == ('a' 'b')+ 'a'*",
        run: |call| run(call, &mn::MohriNederhof),
    },
    Builtin {
        name: "mn_grammar",
        parameters: "g, whole=false",
        summary: "The transformed grammar itself, with its weights. `A'` stands for whatever follows an `A`.",
        example: "g = grammar { S -> a S b | c }\nprint mn_grammar(g)\nassert exact(mn_grammar(g)) == mn(g)",
        run: |call| Ok(mn::mn_grammar(call.grammar()?, call.truth("whole")?).into()),
    },
    Builtin {
        name: "rtn",
        parameters: "g, d=1, whole=false",
        summary: "Superset: the recursive transition network with a history of fewer than d calls.",
        example: "g = grammar { S -> a S b | ε }\nassert rtn(g) == 'a'* 'b'*\nassert rtn(g, d=2) == ε | 'a'+ 'b'+",
        run: |call| run(call, &rtn::Rtn { depth: call.count("d", 1)? }),
    },
    Builtin {
        name: "rtn_grammar",
        parameters: "g, whole=false",
        summary: "A grammar for `rtn(g)`: the transformation with a copy `B^A` of each nonterminal for each entry `A`.",
        example: "g = grammar { A -> a B a; B -> b A | b }\nassert exact(rtn_grammar(g)) == ('a' 'b')+ 'a'+",
        run: |call| Ok(mn::rtn_grammar(call.grammar()?, call.truth("whole")?, call.budget)?.into()),
    },
    Builtin {
        name: "lr",
        parameters: "g, d=1, whole=false",
        summary: "Superset: the LR(0) recogniser that keeps only the top d symbols of its stack.",
        example: "assert lr(grammar { S -> a S b | ε }) == ε | 'a'+ 'b'+",
        run: |call| run(call, &lr::Lr::Top(call.count("d", 1)?)),
    },
    Builtin {
        name: "pw",
        parameters: "g, whole=false",
        summary: "Superset: Pereira and Wright's LR(0) recogniser, with the loops cut out of its stacks.",
        example: "assert states(pw(grammar { S -> a S a | b S b | ε })) == 9",
        run: |call| run(call, &lr::Lr::WithoutLoops),
    },
    Builtin {
        name: "pw_unfolded_states",
        parameters: "g",
        summary: "The states of Pereira and Wright's unfolded recogniser for the whole grammar, which is what `pw` costs.",
        example: "assert pw_unfolded_states(grammar { S -> a S b | ε }) == 5",
        run: |call| Ok(lr::Lr::WithoutLoops.unfolded_states(call.grammar()?, call.budget)?.into()),
    },
    Builtin {
        name: "ngram",
        parameters: "g, n=2, whole=false",
        summary: "Superset: the strings all of whose n-grams, with boundary marks, occur in sentences.",
        example: "assert ngram(grammar { S -> a S b | c }) == 'a'* 'c' 'b'*",
        run: |call| run(call, &ngram::Ngram { n: call.count("n", 1)? }),
    },
    Builtin {
        name: "break_cycles",
        parameters: "g, edges=?, with=\"mn\", whole=false",
        summary: "Eğecioğlu's cycle-breaking on `cnf(g)`. `edges` is \"left\", \"right\", a list such as `[[\"A\", \"B\", \"left\"]]`,\nor by default a small set. `with` is \"mn\" or \"any\" for a superset, and \"below\" for a subset.",
        example: "g = grammar { S -> a S b | c }\nassert g <= break_cycles(g) and break_cycles(g) <= mn(g)",
        run: |call| run(call, &break_cycles(call)?),
    },
    Builtin {
        name: "break_cycles_grammar",
        parameters: "g, edges=?, with=\"mn\", whole=false",
        summary: "The grammar behind `break_cycles`.",
        example: "print break_cycles_grammar(grammar { S -> a S b | c }, with=\"any\")",
        run: |call| Ok(break_cycles(call)?.grammar(&unweighted(call)?, call.truth("whole")?, call.budget)?.into()),
    },
    Builtin {
        name: "lookahead",
        parameters: "g, whole=false",
        summary: "Superset: Eğecioğlu's lookahead on `gnf(g)`, which remembers what must come after each call.",
        example: "g = grammar { A -> a B B | a; B -> b B A | b }\nassert lookahead(g) <= 'a' | 'a' 'b' ('a' | 'b')*",
        run: |call| run(call, &lookahead::Lookahead),
    },
    Builtin {
        name: "spine",
        parameters: "g, whole=false",
        summary: "Subset: the sentences that need no self-embedding.",
        example: "assert spine(grammar { E -> E plus T | T; T -> open E close | x }) == 'x' ('plus' 'x')*",
        run: |call| run(call, &spine::Spine),
    },
    Builtin {
        name: "sub",
        parameters: "g, d=1, whole=false",
        summary: "Subset: at most d rules along a spine that are neither left- nor right-recursive.",
        example: "assert sub(grammar { S -> a S b | ε }, d=2) == ε | \"a b\" | \"a a b b\"",
        run: |call| run(call, &sub::Sub { depth: call.count("d", 0)? }),
    },
    Builtin {
        name: "lc",
        parameters: "g, d=3, whole=false",
        summary: "Subset: the left-corner recogniser with at most d rules on its stack. Left and right recursion use none.",
        example: "assert lc(grammar { S -> a S b | ε }, d=2) == ε | \"a b\"",
        run: |call| run(call, &lc::LeftCorner { height: call.count("d", 1)? }),
    },
];

pub(super) fn run(call: &Call, method: &dyn Method) -> Result<Value> {
    from_grammar(call, approximate(call.grammar()?, method, call.truth("whole")?, call.budget)?, method.side(), None)
}

pub(super) fn from_grammar(call: &Call, language: Language, side: Side, recipe: Option<String>) -> Result<Value> {
    Ok(Value::Language(language, Some(Arc::new(Origin { grammar: call.grammar()?.clone(), side, recipe }))))
}

fn break_cycles(call: &Call) -> Result<BreakCycles> {
    const COLOURS: [(&str, Colour); 4] =
        [("left", Colour::Left), ("right", Colour::Right), ("l", Colour::Left), ("r", Colour::Right)];
    let edge = |edge: &Value| match edge.to_list() {
        Ok([from, to, colour]) => {
            Ok((from.to_text()?.into(), to.to_text()?.into(), choose(colour.to_text()?, &COLOURS)?))
        }
        _ => Err(Error::input("an edge is a list such as [\"A\", \"B\", \"left\"], for the rules `A -> B …`")),
    };
    let edges = call.read_optional("edges", |edges| match edges {
        Value::List(edges, _) => edges.iter().map(edge).collect::<Result<_>>().map(Edges::Listed),
        other => choose(other.to_text()?, &COLOURS).map(Edges::All),
    })?;
    let stand_in =
        call.choice("with", &[("mn", StandIn::MohriNederhof), ("any", StandIn::Any), ("below", StandIn::Below)])?;
    Ok(BreakCycles { edges: edges.unwrap_or(Edges::Few), stand_in })
}
