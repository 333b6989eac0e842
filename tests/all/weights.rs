//! Weighted approximation and bracketed output.

use crate::common::random_grammar::{RandomGrammar, all_strings, spaced};
use crate::common::*;
use fsc::Session;

#[test]
fn no_sentence_scores_below_its_best_derivation() {
    let folder = Folder::new();
    let att = quoted(folder.path("w.att"));
    let fsg = quoted(folder.path("w.fsg"));
    for mut random in cases(200) {
        let grammar = RandomGrammar::new(&mut random);
        let mut session = Session::new();
        let script = format!(
            "g = {}; w = weighted(g); write(w, {att}); write(w, {fsg}); a = read({att}); f = read({fsg})",
            grammar.text(true)
        );
        run_in(&mut session, &(script + "\nassert support(w) == mn(g); whole = weighted(g, whole=true)"));
        let is_regular = session.run("exact(g)").is_ok();
        let sentences = grammar.sentences(4);
        for word in all_strings(4) {
            let printed = run_in(
                &mut session,
                &format!("s = \"{}\"; print score(w, s), score(a, s), score(f, s), score(whole, s)", spaced(&word)),
            );
            let scores: Vec<f64> = printed.split(' ').map(|score| score.parse().unwrap()).collect();
            let best = sentences.get(&word).copied().unwrap_or(0.0);
            let is_near = |a: f64, b: f64| (a - b).abs() <= 1e-9 * a;
            let context = format!("{} `{word}`: {printed}, {best}", grammar.text(true));
            assert!(scores.iter().all(|&score| score >= best * (1.0 - 1e-9)), "{context}");
            assert!(is_near(scores[0], scores[1]) && is_near(scores[0], scores[2]), "{context}");
            assert!(!is_regular || is_near(scores[0], best), "{context}");
        }
    }
}

#[test]
fn the_sum_does_not_depend_on_whether_weights_are_equal() {
    run(
        "w = weighted(grammar { S -> a S b [0.25] | a S c [0.25] | d [0.5] }); assert score(w, \"a d b\", \"sum\") == 0.25",
    );
    let mut compared = 0;
    for mut random in cases(150) {
        let mut grammar = RandomGrammar::new(&mut random);
        let mut sums = |nudge: f64| {
            for (rule, at) in grammar.rules.iter_mut().zip(0..) {
                rule.2 = 0.001 * (1.0 + nudge * f64::from(at));
            }
            let words = all_strings(3).into_iter().map(|word| format!("; score(w, \"{}\", \"sum\")", spaced(&word)));
            let printed = run(&format!("w = weighted({}){}", grammar.text(true), words.collect::<String>()));
            printed.lines().map(|sum| sum.parse().unwrap()).collect::<Vec<f64>>()
        };
        for (equal, nudged) in sums(0.0).into_iter().zip(sums(1e-9)) {
            assert!((equal - nudged).abs() <= 1e-5 * nudged, "{equal} and {nudged}: {}", grammar.text(false));
            compared += usize::from(nudged > 0.0);
        }
    }
    assert!(compared > 300, "{compared}");
}

#[test]
fn epsilon_cycles_are_summed() {
    // The total t of S is 0.3 + 0.5 u, and that of T is u = 0.2 + 0.4 t + 0.1 u.
    let script = "w = weighted(grammar { S -> a [0.3] | T [0.5]; T -> a [0.2] | S [0.4] | T [0.1] })
        print score(w, \"a\"), round(score(w, \"a\", semiring=\"sum\"), 9)";
    assert_eq!(run(script), format!("0.3 {:.9}", 0.37 / 0.7));
}

#[test]
fn divergence_is_an_error_only_on_the_way_to_acceptance() {
    let grammar = "w = weighted(grammar { S -> a T [0.5] | a c [0.5]; T -> T [1] | b [0.5] })\n";
    assert_says(failure(&format!("{grammar}score(w, \"a b\", semiring=\"sum\")")), &["diverges"]);
    assert_eq!(run(&format!("{grammar}print score(w, \"a b\"), score(w, \"a c\", semiring=\"sum\")")), "0.25 0.5");
    assert_says(failure("score(weighted(grammar { S -> S [2] | a }), \"a\")"), &["diverges"]);
}

#[test]
fn long_strings_do_not_underflow() {
    let script = "w = weighted(grammar { S -> a S [0.1] | ε [0.5] }); s = 'a'^2000
        assert score(w, s) > 0 and score(w, s) < 1e-300
        print score(w, s), round(score(w, s, log=true), 3)";
    assert_eq!(run(script), "5.000000e-2001 -4605.863");
}

#[test]
fn bad_weights_name_their_rule() {
    for (weight, cause) in
        [("-0.5", "negative"), ("inf", "not finite"), ("NaN", "not finite"), ("1e999", "not finite"), ("0,5", "comma")]
    {
        assert_says(failure(&format!("grammar {{ S -> a [0.5] | b S [{weight}] }}")), &["`S -> b S`", cause]);
    }
}

#[test]
fn dropping_weights_is_said() {
    let weighted = "g = grammar { S -> a [0.5] | b [0.5] }; w = weighted(g)\n";
    for dropping in ["w | 'c'", "w*", "~w", "w & 'a'", "reverse(w)", "w == 'a'", "cnf(g)", "[w] | 'c'"] {
        assert_says(messages(&format!("{weighted}{dropping}")), &["drops the weights"]);
    }
    assert_eq!(messages(&format!("{weighted}assert support(w) | 'c' == 'a' | 'b' | 'c' and \"a\" in w")), "");
}

#[test]
fn training_counts_and_smooths() {
    run("x = 'a'* 'b' | 'c'; lines = [\"a a b\", \"b\"]
         assert score(train(x, lines), \"b\") == 0.5 and score(train(x, lines), \"c\") == 0
         assert score(train(x, lines, smoothing=1), \"c\") == 0.2
         assert perplexity(train('a' | 'b', [\"a\", \"b\"]), [\"a\"]) == round(2^0.5, 11)");
    assert_says(messages("train('a'*, [\"a\", \"a x\"])"), &["1 of 2 lines", "2 (`a x`)"]);
    assert_says(messages("perplexity(weighted(grammar { S -> a S b [0.5] | c [0.5] }), [\"c\"])"), &["more than 1"]);
    assert_says(messages("perplexity(train('a'*, [\"a\"]), [\"a\", \"x\"])"), &["1 of 2 lines"]);
}

#[test]
fn samples_follow_the_weights_and_the_seed() {
    run("g = grammar { S -> a [0.9] | b [0.1] }
         share = score(train('a' | 'b', sample(g, 4000, seed=7)), \"a\")
         assert share > 0.88 and share < 0.92
         assert sample(g, 50, seed=1) == sample(g, 50, seed=1) and sample(g, 50, seed=1) != sample(g, 50, seed=2)");
    assert_says(failure("sample(grammar { S -> S [1] | a [0] })"), &["did not end"]);
}

#[test]
fn bracketings_hold_every_parse_tree() {
    run("x = brackets(grammar { E -> E p E | x })
         leaf = <open,E> 'x' <close,E>
         def node(left, right) = <open,E> left 'p' right <close,E>
         assert node(node(leaf, leaf), leaf) in x and node(leaf, node(leaf, leaf)) in x
         assert parse(x, \"x\", 1) == [leaf] and parse(x, \"x x\") == []");
}
