//! Proofs that follow from how a language was made, or go part by part, against the proof for the whole automaton.

use fsc::{Context, Grammar, Limits, Method, Session, Strings};
use rand::prelude::*;

use crate::common::random_grammar::RandomGrammar;
use crate::common::*;

/// A grammar whose network is small, while the network's automaton has more than 2^40 states.
fn with_a_huge_automaton() -> String {
    format!("S -> l S r | T; T -> X T | a {}; X -> a | b", "X ".repeat(40))
}

fn random_expression(random: &mut impl Rng, depth: usize) -> String {
    const OPERANDS: [&str; 9] =
        ["rtn(g)", "mn(g)", "ngram(g)", "spine(g)", "lc(g, d=2)", "rtn(h)", "spine(h)", "~$('a' 'a')", "('b' .*)"];
    if depth == 0 || random.gen_bool(0.25) {
        return (*OPERANDS.choose(random).unwrap()).to_owned();
    }
    let left = random_expression(random, depth - 1);
    let right = random_expression(random, depth - 1);
    match random.gen_range(0..3) {
        0 => format!("({left} & {right})"),
        1 => format!("({left} | {right})"),
        _ => format!("intersect([{left}, {right}])"),
    }
}

#[test]
fn what_is_known_from_the_making_agrees_with_the_full_proof() {
    let mut answers = [0; 2];
    for mut random in cases(150) {
        let [g, h] = [(); 2].map(|()| RandomGrammar::new(&mut random));
        let mut session = Session::new();
        let expression = random_expression(&mut random, 3);
        run_in(&mut session, &format!("g = {}; h = {}; x = {expression}", g.text(false), h.text(false)));
        let holds = run_in(&mut session, "assert (g <= x) == (g <= support(x)); g <= x");
        answers[usize::from(holds == "true")] += 1;
        run_in(&mut session, "assert (spine(g) <= x) == (support(spine(g)) <= support(x))");
        if session.run("assert x <= g").is_ok() {
            run_in(&mut session, "for s in words(x & ('a' | 'b' | 'c')^{0,6}, 200) { assert s in g }");
        }
    }
    assert!(answers.iter().all(|&count| count >= 20), "{answers:?}");
}

#[test]
fn a_network_too_large_to_expand_is_proved_and_refuted() {
    let mut limits = Limits::default();
    limits.max_states = 3000;
    let mut session = Session::with_limits(limits);
    let rules = with_a_huge_automaton();
    run_in(
        &mut session,
        &format!(
            "g = grammar {{ {rules} }}; x = rtn(g)
             def loose(c) = terminals(c)*
             assert g <= x and g <= approximate(g, loose) and g <= x & mn(g) and g <= 'z' | x and spine(g) <= g
             assert g <= x & ~$('r' 'l') and not g <= x & ~$('l' 'l') and not x <= ~$'r' and x <= ~$('r' 'l')
             assert g <= support(x) and g <= support(x) | mn(grammar {{ {rules} | z }})
             assert 'a'^41 in x & ~$'b' and not 'a' 'b'^40 in x & ~$'b'

             # Each of these differs from g in one part.
             smaller = grammar {{ {} }}; larger = grammar {{ {rules} | c }}
             assert smaller <= x and not g <= rtn(smaller) and g <= rtn(larger) and not larger <= x",
            rules.replace("l S r | T", "T"),
        ),
    );
    assert_eq!(session.run("states(x & ~$('r' 'l'))").unwrap_err().kind(), fsc::ErrorKind::Limit);
    assert_says(session.run("assert g <= x & ~$('l' 'l')").unwrap_err(), &["`l l a ", "is in the left side"]);
    assert_says(session.run("assert larger <= x").unwrap_err(), &[" c", "is in the left side"]);
}

#[test]
fn a_proof_by_parts_agrees_with_that_for_the_whole_automaton() {
    let mut limits = Limits::default();
    limits.max_states = 3000;
    let mut refuted = 0;
    for mut random in cases(60) {
        // A second alternative of the start symbol makes the network too large to expand, and shares no symbol.
        let inner = [(); 2].map(|()| RandomGrammar::new(&mut random).text(false));
        let huge = format!("grammar {{ T -> X T | p {}; X -> p | q }}", "X ".repeat(40));
        let mut session = Session::with_limits(limits);
        run_in(&mut session, &format!("g = {}; h = {}; huge = {huge}", inner[0], inner[1]));
        for other in ["g", "h"] {
            let expected = run_in(&mut session, &format!("g <= support(rtn({other}))"));
            // Where neither parts nor samples decide, the network is expanded, and that reaches the limit.
            match session.run(&format!("g | huge <= support(rtn({other} | huge))")) {
                Ok(output) => assert_eq!(output.printed.trim(), expected, "{inner:?}"),
                Err(error) => assert!(other == "h" && error.kind() == fsc::ErrorKind::Limit, "{error} {inner:?}"),
            }
            refuted += usize::from(expected == "false");
        }
    }
    assert!(refuted >= 20, "{refuted}");
}

#[test]
fn the_library_proves_through_intersections_and_unions() {
    let mut limits = Limits::default();
    limits.max_states = 3000;
    let context = &Context::with_limits(limits);
    let grammar = Grammar::from_text(&with_a_huge_automaton(), context).unwrap();
    let network = grammar.approximate(&Method::rtn(1), context).unwrap();
    let language = |expression: &str| Session::new().language(expression).unwrap().into();
    let holds = |x: fsc::Approximation| grammar.is_within(&x, context).unwrap();
    assert!(holds(network.intersection(&language("~$('r' 'l')"), context).unwrap()));
    assert!(!holds(network.intersection(&language("~$('l' 'l')"), context).unwrap()));
    assert!(holds(network.union(&language("'z'"), context).unwrap()));
    assert!(network.language(context).is_err());
}
