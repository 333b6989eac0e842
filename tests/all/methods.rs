//! Every method, and every use of a grammar as a language, on random grammars against brute force.

use crate::common::random_grammar::{RandomGrammar, all_strings, spaced};
use crate::common::*;
use fsc::{ErrorKind, Limits, Session};

const LENGTH: usize = 5;

/// Each list goes from loose to tight. `W` stands for the argument `whole`.
const SUPERSETS: [&[&str]; 11] = [
    &["mn(g, W)", "rtn(g, W)", "rtn(g, d=2, W)", "rtn(g, d=3, W)"],
    &["ge(g, only=[], W)", "ge(g, only=[\"A\"], W)", "ge(g, W)", "ge(g, levels=2, W)"],
    &["lr(g, W)", "lr(g, d=2, W)", "lr(g, d=3, W)"],
    &["lr(g, W)", "pw(g, W)"],
    &["ngram(g, n=1, W)", "ngram(g, n=2, W)", "ngram(g, n=3, W)", "ngram(g, n=5, W)"],
    &["rtn(g, W)", "rtn(unfold(g), W)", "rtn(unfold(g, j=2), W)"],
    &["mn(cnf(g), W)", "break_cycles(g, W)"],
    &["mn(cnf(g), W)", "break_cycles(g, edges=\"right\", W)"],
    &["break_cycles(g, edges=\"left\", with=\"any\", W)", "break_cycles(g, edges=\"left\", W)"],
    &["mn(gnf(g), W)", "lookahead(g, W)"],
    &["remove(brackets(g, W), <_,_>)"],
];
/// Each list goes from small to large.
const SUBSETS: [&[&str]; 4] = [
    &["sub(g, d=0, W)", "sub(g, W)", "sub(g, d=2, W)"],
    &["lc(g, d=1, W)", "lc(g, d=2, W)", "lc(g, W)"],
    &["spine(g, W)"],
    &["break_cycles(g, with=\"below\", W)"],
];

/// A session with the grammar `g`, its short sentences `short`, and `upto`, the strings of such lengths.
fn session_for(grammar: &RandomGrammar) -> Session {
    let mut limits = Limits::default();
    limits.max_states = 5000;
    let mut session = Session::with_limits(limits);
    let sentences: String =
        grammar.sentences(LENGTH).keys().map(|sentence| format!(" | \"{}\"", spaced(sentence))).collect();
    run_in(&mut session, &format!("g = {}\nshort = ∅{sentences}\nupto = .^{{0,{LENGTH}}}", grammar.text(false)));
    session
}

/// Whether the script ran to its end. A few random grammars are too much for the exponential methods.
#[track_caller]
fn holds_within_limits(session: &mut Session, grammar: &RandomGrammar, script: &str) -> bool {
    match session.run(script) {
        Err(error) if error.kind() != ErrorKind::Limit => panic!("{error}\ng = {}\n{script}", grammar.text(false)),
        result => result.is_ok(),
    }
}

#[test]
fn methods_lie_on_their_side_and_in_their_order() {
    let mut checked = 0;
    let mut given_up = 0;
    let mut embedding = 0;
    for mut random in cases(120) {
        let grammar = RandomGrammar::new(&mut random);
        let mut session = session_for(&grammar);
        let is_regular = session.run("e = exact(g)").is_ok();
        embedding += usize::from(!is_regular);
        let supersets =
            SUPERSETS.iter().map(|chain| (chain, "short <= x and g <= support(x) and x <= before", "before = .*"));
        let subsets = SUBSETS.iter().map(|chain| (chain, "x & upto <= short and before <= x", "before = ∅"));
        for (whole, (chain, law, start)) in supersets.chain(subsets).flat_map(|each| [(false, each), (true, each)]) {
            run_in(&mut session, start);
            for method in *chain {
                // Brackets make all recursion self-embedding.
                let exactness = if is_regular && !whole && !method.contains("brackets") { "assert x == e" } else { "" };
                let script = format!(
                    "x = {}\nassert {law}\n{exactness}\nbefore = x",
                    method.replace('W', &format!("whole={whole}"))
                );
                checked += 1;
                given_up += usize::from(!holds_within_limits(&mut session, &grammar, &script));
            }
        }
    }
    assert!(given_up * 25 < checked && embedding >= 25, "{given_up} of {checked} given up; {embedding} self-embedding");
}

#[test]
fn bounded_closes_in_on_the_grammar_from_both_sides() {
    let mut checked = 0;
    for mut random in cases(150) {
        let grammar = RandomGrammar::new(&mut random);
        let script = "below = ∅; above = .*
            for depth in range(4) {
                x = bounded(g, depth); y = bounded(g, depth, side=\"above\")
                assert below <= x and x & upto <= short and g <= support(y) and y <= above
                below = x; above = y
            }";
        checked += usize::from(holds_within_limits(&mut session_for(&grammar), &grammar, script));
    }
    assert!(checked >= 130, "{checked}");
    run("g = grammar { S -> l S r S | x S | ε }; flat = 'x'* ('l' 'x'* 'r' 'x'*)*
        assert bounded(g, 1, side=\"above\") == flat | flat 'l' 'x'* 'l' ('l' | 'r' | 'x')*");
}

#[test]
fn transformations_keep_their_promises() {
    for mut random in cases(200) {
        let grammar = RandomGrammar::new(&mut random);
        let script = format!(
            "for whole in [false, true] {{
                 assert exact(rtn_grammar(g, whole)) == rtn(g, whole=whole) and exact(mn_grammar(g, whole)) == mn(g, whole)
                 assert ge(g, only=[], whole=whole) == rtn(g, whole=whole)
             }}
             assert exact(break_cycles_grammar(g)) == break_cycles(g)
             for h in [cnf(g), gnf(g), unfold(g, j=2), unfold(g, j=2, whole=true), reduce(g), cfg(text(g))] {{
                 assert words(h, 100, max_length={LENGTH}) == words(short, 100)
             }}
             for X, m, rhs in rules(cnf(g)) {{
                 if rhs == [] {{ assert X == start(cnf(g)) }} else {{
                     assert len(rhs) <= 2
                     for s in rhs {{ assert is_terminal(s) == (len(rhs) == 1) }}
                 }}
             }}
             for X, m, rhs in rules(gnf(g)) {{
                 if rhs == [] {{ assert X == start(gnf(g)) }}
                 for n, s, n1 in positions(rhs) {{ assert is_terminal(s) == (n == 0) }}
             }}"
        );
        assert!(holds_within_limits(&mut session_for(&grammar), &grammar, &script) || grammar.rules.len() > 4);
    }
}

#[test]
fn a_grammar_is_the_language_of_its_sentences() {
    for mut random in cases(300) {
        let grammar = RandomGrammar::new(&mut random);
        let sentences = grammar.sentences(LENGTH);
        let mut script: String = all_strings(LENGTH)
            .iter()
            .map(|word| format!("assert (\"{}\" in g) == {}\n", spaced(word), sentences.contains_key(word)))
            .collect();
        script += &format!("for n in range({LENGTH} + 1) {{ assert count(g, n) == count(short, n) }}\n");
        if let Some(shortest) = sentences.keys().map(String::len).min() {
            script += &format!(
                "assert len(shortest(g)) == {shortest} and shortest(g) in short\nfor s in sample(g, 3) {{ if len(s) < 30 {{ assert s in g }} }}\n"
            );
        }
        let mut session = session_for(&grammar);
        run_in(&mut session, &script);
        for (regular, holds) in [
            ("~(.* 'a' 'b' .*)", (|word| !word.contains("ab")) as fn(&str) -> bool),
            ("(. .)*", |word| word.len() % 2 == 0),
        ] {
            let lost = session
                .run(&format!("assert g <= {regular}"))
                .err()
                .map(|error| error.to_string().split('`').nth(1).unwrap().replace(' ', ""));
            match sentences.keys().filter(|word| !holds(word)).map(String::len).min() {
                Some(length) => assert!(
                    lost.is_some_and(|lost| lost.len() == length && sentences.contains_key(&lost) && !holds(&lost))
                ),
                None => assert!(lost.is_none_or(|lost| lost.len() > LENGTH && !holds(&lost))),
            }
        }
    }
}

#[test]
fn a_network_accepts_what_its_expansion_does() {
    for mut random in cases(200) {
        let grammar = RandomGrammar::new(&mut random);
        let script = "x = rtn(g); whole = rtn(g) | ∅; b = brackets(g)
            for s in words(('a' | 'b')*, 63) { assert (s in x) == (s in whole) }
            for s in words(short, 2) { assert parse(b, s, 5) == words(b & ignore(s, <_,_>), 5) }";
        assert!(holds_within_limits(&mut session_for(&grammar), &grammar, script));
    }
}

#[test]
fn ngram_is_its_definition() {
    for mut random in cases(60) {
        let grammar = RandomGrammar::new(&mut random);
        let padded = "p = cfg(text(\"P -> '#' '#' A '#' '#'; \", reduce(g)))";
        let script = format!(
            "{padded}
             T = 'a' | 'b' | '#'
             allowed = T*
             for gram in words(T^3, 27) {{ if p <= ~(.* gram .*) {{ allowed -= .* gram .* }} }}
             assert ngram(g, n=3, whole=true) == remove(allowed & \"# #\" ('a' | 'b')* \"# #\", '#')"
        );
        if !grammar.sentences(8).is_empty() {
            assert!(holds_within_limits(&mut session_for(&grammar), &grammar, &script));
        }
    }
}

/// With little effort, each measurement in turn runs out of work.
#[test]
fn a_comparison_tells_the_truth_at_any_effort() {
    let folder = Folder::new();
    for (mut random, effort) in cases(60).zip([1e-6, 1e-5, 1e-4, 1e-3, 1e-2].into_iter().cycle()) {
        let grammar = RandomGrammar::new(&mut random);
        let mut limits = Limits::default();
        limits.effort = effort;
        let mut script = format!(
            "g = {}; c = compare(g, rtn, ge, sub, lc, 'a'* 'b'*, .*, ∅, max_length={LENGTH}, samples=20)",
            grammar.text(false)
        );
        script.extend(["c.json", "c.csv", "c.txt"].map(|name| format!("; write(c, {})", quoted(folder.path(name)))));
        run_in(&mut Session::with_limits(limits), &script);
        let report = serde_json::from_str::<serde_json::Value>(&folder.get("c.json")).unwrap();
        let sentences = grammar.sentences(LENGTH);
        for row in report["rows"].as_array().unwrap() {
            for (kind, is_sentence) in [("lost", true), ("wrongly_accepted", false)] {
                let witness =
                    row[kind].as_str().map(|word| word.replace([' ', 'ε'], "")).filter(|word| word.len() <= LENGTH);
                assert!(witness.is_none_or(|word| sentences.contains_key(&word) == is_sentence), "{row}");
            }
            for (length, at) in
                row["by_length"].as_array().unwrap().iter().enumerate().filter(|_| row["kind"] == "exact")
            {
                let count = sentences.keys().filter(|sentence| sentence.len() == length).count();
                assert!(at["strings"].is_null() || at["strings"] == count, "{row}");
            }
        }
    }
}

#[test]
fn a_proof_finds_a_long_lost_sentence() {
    let error = failure("g = grammar { S -> a S b | ε }\nassert g <= ~('a'^40 'b'^40)");
    assert_eq!(error.kind(), ErrorKind::Assertion);
    assert_says(error, &[&format!("`{}{}b`", "a ".repeat(40), "b ".repeat(39))]);
}

#[test]
fn left_and_right_recursion_use_no_stack() {
    run("assert lc(grammar { S -> S a | b }, d=1, whole=true) == 'b' 'a'*
         assert lc(grammar { S -> T | b; T -> a S }, d=1, whole=true) == 'a'* 'b'
         assert 'a'* 'l' 'x' 'p'* 'r' <= lc(grammar { S -> a S | S p | l S r | x }, d=2)");
}

#[test]
fn faults_of_other_tools() {
    run("go = exact(grammar { S -> go | go then S })
         assert go == 'go' (\"then go\")* and not \"go then\" in go
         assert exact(grammar { L -> L x | y }) == 'y' 'x'*
         assert words(exact(grammar { S -> 'x' T; T -> 'y' | '' })) == [\"x\", \"x y\"]");
    let unreachable = messages("assert exact(grammar { N -> one; S -> N plus N }) == 'one'");
    assert_says(unreachable, &["unreachable", "`S`", "%start"]);
    let undefined = messages("assert exact(grammar { S -> 'l' S 'r' | Nil }) == ∅");
    assert_says(undefined, &["`Nil`", "the language is empty"]);
    assert_says(messages("words('a'*)"), &["cut short"]);
    assert_says(messages("words(grammar { S -> a S | b }, 2)"), &["cut short"]);
    assert_eq!(messages("words('a'^{0,19}); words(grammar { S -> a | b b }, 2)"), "");
}

#[test]
fn analysis_names_each_kind_of_recursion() {
    let analysis =
        run("print analyse(grammar { S -> a T; T -> S b | L R C; L -> L x | y; R -> x R | y; C -> D | c; D -> C })");
    assert_says(analysis, &["{S, T} self-embedding: S => a T => a S b", "{L} left", "{R} right", "{C, D} cyclic"]);
    assert_says(failure("exact(grammar { S -> a S b | ε })"), &["S => a S b"]);
}

#[test]
fn finiteness_totals_and_symbols_agree_with_the_sentences() {
    let mut finite = 0;
    for mut random in cases(200) {
        let grammar = RandomGrammar::new(&mut random);
        let mut session = session_for(&grammar);
        run_in(&mut session, "assert g <= (∅ | symbols(g))*; for s in symbols(g) { assert not g <= (. - s)* }");
        run_in(&mut session, "x = rtn(g); assert symbols(x) == symbols(g)");
        // No finite language of these grammars has a longer sentence, and no infinite one a wider gap.
        let has_long_ones = run_in(&mut session, "g <= .^{0,81}") == "false";
        assert_eq!(run_in(&mut session, "is_finite(g)") == "true", !has_long_ones, "{}", grammar.text(false));
        if !has_long_ones {
            run_in(&mut session, "n = len(words(g, 10^6)); assert count(g) == n and count(∅ | words(g, 10^6)) == n");
            finite += 1;
        }
    }
    assert!(finite > 30, "{finite}");
    run("assert symbols((. - 'a') 'b')[0] == . - 'a' - 'b' and count(`[ab]{3}` - grammar { S -> a S b | b }) == 7");
    assert_says(failure("count('a'*)"), &["infinitely many"]);
}
