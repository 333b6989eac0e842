//! Reasons, trees, differences with a grammar, drawings of parts, and hints.

use crate::common::random_grammar::{RandomGrammar, all_strings, spaced};
use crate::common::*;
use fsc::{ErrorKind, Session};

const SUMS: &str = "g = grammar { E -> E plus T | T; T -> l E r | x }\n";

fn says(call: &str, parts: &[&str]) {
    assert_says(run(&format!("{SUMS}print {call}")), parts);
}

#[test]
fn explain_finds_the_place_and_the_unknown_words() {
    says("explain(g, \"x plsu x\")", &["`x` is right", "word 2", "`plus`, the end", "did you mean `plus`?"]);
    says("explain(g, \"l x\")", &["ends too early", "`plus`, `r`"]);
    says("explain(g, \"x plus x\")", &["is a sentence", "(E (E (T x)) plus (T x))"]);
    says("explain(rtn(g), \"r\")", &["not in the language", "nothing begins with `r`", "`l`, `x`"]);
    says("explain(`[a-c]+;`, \"ab,\")", &["character 3", "[;a-c]"]);
    says("explain(∅, \"x\")", &["no string is accepted at all"]);
}

#[test]
fn explain_blames_rules() {
    says("explain(g, \"l l x r\", rtn(g))", &["`T -> l E r` was begun", "never finished"]);
    says("explain(g, \"x r\", rtn(g))", &["`T -> l E r` was finished at word 2", "did not call it"]);
    says("explain(g, \"y\", .*)", &["no broken rule was found"]);
    says("explain(g, \"l x r\", 'l'? 'x')", &["automaton rejects it", "(T l (E (T x)) r)", "word 3"]);
}

#[test]
fn a_grammar_and_its_automaton_stop_at_the_same_place() {
    for mut random in cases(150) {
        let mut session = Session::new();
        if session.run(&format!("g = {}; x = exact(g)", RandomGrammar::new(&mut random).text(false))).is_err() {
            continue;
        }
        for string in all_strings(3) {
            let [parsed, walked] =
                ["g", "x"].map(|judge| run_in(&mut session, &format!("explain({judge}, \"{}\")", spaced(&string))));
            assert_eq!(parsed.contains("no sentence"), walked.contains("not in"));
            if parsed.contains("no sentence") {
                assert_eq!(
                    parsed.lines().skip(1).take(2).collect::<Vec<_>>(),
                    walked.lines().skip(1).take(2).collect::<Vec<_>>()
                );
            }
        }
    }
}

/// The leaves and the weight of a printed tree, all of whose rules must be the grammar's.
fn weigh(tree: &str, grammar: &RandomGrammar) -> (String, f64) {
    let mut open = vec![String::new()];
    let mut leaves = String::new();
    let mut weight = 1.0;
    for c in tree.chars().filter(|c| !matches!(c, ' ' | '(')) {
        if c == ')' {
            let node = open.pop().unwrap();
            weight *= grammar.rules.iter().find(|rule| format!("{}{}", rule.0, rule.1) == node).unwrap().2;
            continue;
        }
        open.last_mut().unwrap().push(c);
        if c.is_uppercase() { open.push(c.to_string()) } else { leaves.push(c) }
    }
    (leaves, weight)
}

#[test]
fn trees_are_true_distinct_and_in_order() {
    for mut random in cases(150) {
        let grammar = RandomGrammar::new(&mut random);
        let mut session = Session::new();
        run_in(&mut session, &format!("g = {}", grammar.text(true)));
        let sentences = grammar.sentences(4);
        for string in all_strings(4) {
            let printed =
                run_in(&mut session, &format!("for t in parse(g, \"{}\", n=6) {{ print t }}", spaced(&string)));
            let (leaves, weights): (Vec<String>, Vec<f64>) = printed.lines().map(|tree| weigh(tree, &grammar)).unzip();
            assert!(leaves.iter().all(|leaves| *leaves == string));
            assert!(weights.is_sorted_by(|a, b| *a >= b * (1.0 - 1e-6)), "{printed}");
            assert_eq!(printed.lines().collect::<std::collections::HashSet<_>>().len(), weights.len());
            let found = weights.first().unwrap_or(&0.0);
            let best = sentences.get(&string).unwrap_or(&0.0);
            assert!((found - best).abs() <= 1e-6 * best, "{}: {string}", grammar.text(true));
        }
    }
}

#[test]
fn ambiguity_cycles_and_heavy_weights() {
    run("g = grammar { S -> S S | a }; assert len(parse(g, 'a'^7, n=1000)) == 132 and len(parse(g, 'a'^80)) == 10");
    run("assert len(parse(grammar { S -> S S | S | ε | a }, 'a'^20, n=50)) == 50");
    assert_eq!(run("parse(grammar { S -> A [1] | B [0.5]; A -> a [1]; B -> a [4] }, 'a')"), "[(S (B a)), (S (A a))]");
    assert_says(failure("parse(grammar { S -> S [2] | a [1] }, 'a')"), &["weighs more than 1"]);
    let doubling: String = (0..70).map(|at| format!("A{at} -> A{0} A{0}; ", at + 1)).collect();
    assert_eq!(failure(&format!("parse(grammar {{ {doubling} A70 -> ε }}, ε)")).kind(), ErrorKind::Limit);
}

#[test]
fn trees_are_written_and_drawn() {
    let folder = Folder::new();
    folder.script("t = parse(grammar { S -> '(' E ')' 'New York'; E -> ε }, '(' ')' 'New York'); write(t, \"t.ptb\"); write(t[0], \"t.svg\")");
    assert_eq!(folder.get("t.ptb"), "(S -LRB- (E) -RRB- New_York)\n");
    assert_says(folder.get("t.svg"), &["<svg", "New York"]);
    if has_python_module("nltk") {
        let leaves =
            folder.shell("python3 -c \"import nltk; print(len(nltk.Tree.fromstring(open('t.ptb').read()).leaves()))\"");
        assert_eq!(leaves.success(), "3");
    }
}

#[test]
fn differences_with_a_grammar_agree_with_brute_force() {
    for mut random in cases(80) {
        let grammar = RandomGrammar::new(&mut random);
        let mut session = Session::new();
        run_in(&mut session, &format!("g = {}; x = 'a' ('a' | 'b')*", grammar.text(false)));
        let sentences = grammar.sentences(4);
        for (difference, is_sentence) in [("x - g", false), ("g - x", true)] {
            let mut strings = all_strings(4);
            strings.retain(|string| {
                sentences.contains_key(string) == is_sentence && string.starts_with('a') != is_sentence
            });
            let list: Vec<String> = strings.iter().map(|string| format!("\"{}\"", spaced(string))).collect();
            let longest = strings.iter().filter(|string| string.len() == 4).count();
            run_in(
                &mut session,
                &format!(
                    "d = {difference}; assert words(d, 99, max_length=4) == [{}] and count(d, 4) == {longest}
                 if {longest} > 0 {{ for s in sample(d, 3, length=4) {{ assert s in d }}; assert shortest(d) in d }}",
                    list.join(", ")
                ),
            );
        }
    }
}

#[test]
fn a_search_that_is_given_up_claims_nothing() {
    let script = "g = grammar { S -> a S b | a S | S b | ε }; shortest('a'* 'b'* - g)";
    let error = with_effort(0.01).run(script).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
    assert_says(error, &["there may be one", "every string shorter than"]);
    run(&format!("{SUMS}assert shortest(g - rtn(g)) == ∅ and shortest(\"l x r\" - g) == ∅"));
}

#[test]
fn the_subcommands_explain_and_use_scripts() {
    let folder = Folder::new();
    folder.put("g.cfg", "E -> l E r | x");
    folder.put("mine.fsc", "print \"loaded\"\ndef shallow(g) = rtn(g) - .* 'l' 'l' .*");
    let outcome = folder.fsc(
        &["filter", "g.cfg", "--use", "mine.fsc", "-m", "shallow", "--explain", "--ignore-case"],
        "X\nL y\nl l x r r\n",
    );
    assert_says(
        &outcome.err,
        &["line 2", "`y` is an unknown word", "line 3", "is a sentence, but the filter rejects it"],
    );
    assert_eq!(outcome.success(), "X");
    assert!(folder.fsc(&["approx", "g.cfg", "--use", "mine.fsc", "-m", "shallow"], "").success().starts_with("0\t"));
    assert_says(
        folder.fsc(&["compare", "g.cfg", "--use", "grimley-evans", "-m", "grimley_evans"], "").success(),
        &["superset"],
    );
    folder
        .fsc(&["approx", "g.cfg", "--use", "mine.fsc", "-o", "mine.fsc", "--format", "att"], "")
        .fails(2, &["would be lost"]);
}

#[test]
fn a_part_of_a_large_automaton_is_drawn() {
    let folder = Folder::new();
    folder.fsc(&["-e", "write('a'^500, \"x.svg\")"], "").fails(2, &["drawing(x)"]);
    assert_says(folder.script("drawing('a'^500, states=3)"), &["3 of 501 states and 2 of 500 edges", "2…"]);
    assert_says(
        folder.script("drawing('a'^500, states=1, along=\"a a b\")"),
        &["color=blue", "no arc for symbol 3, b"],
    );
    folder.script("write(drawing('a'^500, along='a'^500), \"x.svg\")");
    if has_tool("dot") {
        folder.script("write('a'+, \"x.png\"); write(drawing('a'^500), \"x.pdf\")");
        assert!(std::fs::read(folder.path("x.png")).unwrap().starts_with(b"\x89PNG"));
        assert!(std::fs::read(folder.path("x.pdf")).unwrap().starts_with(b"%PDF"));
    }
}

#[test]
fn habits_get_our_spelling() {
    let habits = [
        ("define A ['a'|b]:c;", "`A = …`"),
        ("define A 'a'", "`A = …`"),
        ("?*", "`.*`"),
        ("\\'a'", "`. - x`"),
        ("'a' .o. 'b'", "`x @ y`"),
        ("'a'{2,3}", "`x^{2,3}`"),
        ("minimize('a')", "no need"),
    ];
    for (script, hint) in habits {
        Folder::new().fsc(&["-e", script], "").fails(2, &[hint]);
    }
    assert_says(messages("t = [..] -> 'b'"), &["any two symbols", "`ε -> x`"]);
    assert_says(messages(&format!("{SUMS}'x plus x' in g")), &["one symbol", "\"x plus x\""]);
    assert_eq!(messages("'New York' in 'New York' 'City'"), "");
    assert_says(run("help grimley-evans"), &["1997", "grimley_evans(g)"]);
    assert_eq!(run("def f(x) { return x x } # twice\nf"), "def f(x) { return x x }");
    let folder = Folder::new();
    folder.put("home/g.cfg", "S -> a");
    assert_eq!(folder.shell("HOME=$PWD/home fsc -e 'shortest(read(\"~/g.cfg\"))'").success(), "a");
}

#[test]
fn a_search_that_tests_strings_one_by_one_lists_all_of_a_class() {
    let listed = "print words(`[#-&]{3}` - grammar { S -> l S r | '#' '#' '$' }, 3)";
    assert_eq!(run(listed), r####"["###", "##%", "##&"]"####);
    assert_says(messages(listed), &["there are more"]);
}

#[test]
fn a_word_that_only_the_automaton_lacks_is_not_unknown() {
    let said = run("explain(grammar { E -> E plus x | x }, \"x plus x\", \"x\")");
    assert!(said.ends_with("no string of the automaton has `plus`") && !said.contains("unknown"), "{said}");
}

#[test]
fn a_heavy_cycle_matters_only_to_the_trees_that_can_use_it() {
    let grammar = "g = grammar { S -> A b [1] | a c [1]; A -> A [2] | a [1] }";
    assert_eq!(run(&format!("{grammar}; parse(g, \"a c\")")), "[(S a c)]");
    assert_says(failure(&format!("{grammar}; parse(g, \"a b\")")), &["weighs more than 1"]);
    assert_says(run(&format!("{grammar}; explain(g, \"a b\")")), &["is a sentence", "(S (A a) b)"]);
}

#[test]
fn rules_that_print_alike_give_one_tree_and_cost_no_more() {
    let folder = Folder::new();
    let mut session = Session::new();
    let read = |rules: &str| format!("g = read({})", folder.put("g.gbnf", rules));
    let count = |session: &mut Session, text: &str| run_in(session, &format!("len(parse(g, \"{text}\"))"));
    run_in(&mut session, &read("root ::= ([a-z] | [0-9a-f])*"));
    assert_eq!(count(&mut session, &"deadbeef".repeat(40)), "1");
    run_in(&mut session, &read("root ::= [ab] x [ab] | [bc] x [bc] | [a-c] [b] [c]\nx ::= [b]"));
    assert_eq!(
        ["aba", "bbb", "cbb", "bbc", "abc", "cba"].map(|text| count(&mut session, text)),
        ["1", "1", "1", "2", "1", "0"]
    );
    run_in(&mut session, "g = grammar { S -> a S [0.25] | a S [0.5] | ε [1] | a T [0.4]; T -> ε [1] }");
    assert_eq!(count(&mut session, &"a ".repeat(200)), "2");
    assert_eq!(run_in(&mut session, "parse(g, \"a\")"), "[(S a (S)), (S a (T))]");
}

#[test]
fn a_complete_drawing_says_nothing_of_what_is_left_out() {
    assert!(!run("drawing('a' 'b')").contains("left out"));
    assert_says(run("drawing('a'^9, states=3)"), &["left out"]);
}

#[test]
fn cutting_a_long_string_blames_no_rule_that_is_whole() {
    let blame = run("g = grammar { T -> S T | S; S -> p A | p C y | q A | q C w | l T r; A -> a b; C -> A z }
         print explain(g, shortest('l' \"p a b z y\"^25 \"q a b z w\"), .*)");
    assert_says(&blame, &["`S -> l T r`"]);
    assert_eq!(blame.matches(" -> ").count(), 1, "{blame}");
}
