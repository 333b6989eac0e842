//! `fit` and `best`: sound, within their size, and no worse than the published methods.

use crate::common::random_grammar::RandomGrammar;
use crate::common::*;
use fsc::Session;

const COUNTS: &str = "def counts(x) { for n in range(16) { print count(x, len(shortest(g)) + n) } }";
const EIGHTEEN: &str = "g = read(\"examples/grammars/eighteen.cfg\")";

fn looseness(session: &mut Session, language: &str) -> f64 {
    looseness_of(&run_in(session, &format!("{COUNTS}\ncounts({language})")))
}

fn sessions(count: u64) -> impl Iterator<Item = Session> {
    let session = |mut random| {
        let grammar = RandomGrammar::new(&mut random);
        let mut session = with_effort(0.02);
        run_in(&mut session, &format!("g = {}", grammar.text(false)));
        (!grammar.sentences(5).is_empty()).then_some(session)
    };
    cases(100 * count).filter_map(session).take(cases(count).count())
}

#[test]
fn a_fitted_superset_is_sound_and_tightens_with_its_budget() {
    for mut session in sessions(40) {
        let mut before = f64::INFINITY;
        for size in [1, 4, 12, 40] {
            run_in(&mut session, &format!("x = fit(g, {size}); assert g <= support(x) and states(x) <= {size}"));
            let now = looseness(&mut session, "x");
            assert!(now <= before + 0.1, "{size}: {now} after {before}\n{}", run_in(&mut session, "g"));
            before = now;
        }
    }
}

#[test]
fn best_is_no_looser_than_a_method_that_fits_and_its_recipe_makes_it() {
    for (mut session, size) in sessions(20).zip([1, 3, 8, 30].into_iter().cycle()) {
        let recipe = run_in(&mut session, &format!("x = best(g, {size}); recipe(x)"));
        run_in(&mut session, &format!("assert g <= support(x) and states(x) <= {size} and x == {recipe}"));
        for method in ["rtn(g, whole=true)", "ngram(g)"] {
            if run_in(&mut session, &format!("states({method}) <= {size}")) == "true" {
                assert!(looseness(&mut session, "x") <= looseness(&mut session, method) + 1e-9);
            }
        }
    }
}

#[test]
fn a_fitted_subset_holds_only_sentences_and_no_fewer_than_a_method_that_fits() {
    for (mut session, size) in sessions(40).zip([1, 3, 8, 30].into_iter().cycle()) {
        let recipe = run_in(&mut session, &format!("x = best(g, {size}, side=\"below\"); recipe(x)"));
        let script = format!(
            "y = fit(g, {size}, side=\"below\")
            assert x == {recipe} and states(x) <= {size} and states(y) <= {size} 
            for s in words(x | y, 2000, max_length=9) {{ assert s in g }}
            def short(x) {{ total = 0; for n in range(len(shortest(g)) + 9) {{ total = total + count(x, n) }}; return total }}
            for z in [sub(g), lc(g, d=2)] {{ assert states(z) > {size} or short(z) <= short(x) }}"
        );
        run_in(&mut session, &script);
    }
}

#[test]
fn the_eighteen_rules_are_nearly_exact_in_100_states() {
    run(&format!("{EIGHTEEN}; x = fit(g, 100); assert g <= support(x) and count(x, 8) <= 800"));
}

#[test]
fn a_stopped_run_is_sound_and_has_a_recipe() {
    let mut session = with_effort(0.1);
    for stop in ["seconds=0", "seconds=0.05", "rounds=1", "rounds=9"] {
        let recipe =
            run_in(&mut session, &format!("{EIGHTEEN}; x = fit(g, 500, {stop}); assert g <= support(x); recipe(x)"));
        run_in(&mut session, &format!("assert x == {recipe}"));
    }
    assert_says(messages(&format!("{EIGHTEEN}; best(g, seconds=0)")), &["the best so far", "in any order"]);
}

#[test]
fn a_corpus_decides_which_near_misses_count() {
    let mut session = with_effort(0.2);
    run_in(&mut session, "g = grammar { S -> A | B; A -> a A b | c; B -> d B e | f }");
    for (corpus, miss) in [("a a a c b b b", "a a a c b b"), ("d d d f e e e", "d d d f e e")] {
        let recipe = run_in(&mut session, &format!("x = fit(g, 18, corpus=[\"{corpus}\"]); recipe(x)"));
        run_in(
            &mut session,
            &format!("assert g <= support(x) and not \"{miss}\" in x and x == {recipe} and x != fit(g, 18)"),
        );
        run_in(&mut session, &format!("assert \"{corpus}\" in fit(g, 9, side=\"below\", corpus=[\"{corpus}\"])"));
    }
}

#[test]
fn the_note_says_what_the_result_is() {
    let note = |script: &str| with_effort(0.05).run(script).unwrap().messages.join("\n");
    assert_says(note("best(grammar { S -> S S | a })"), &["2 states, proved exact"]);
    assert_says(note("best(grammar { S -> a S b | ε }, 3)"), &["3 states", "a shortest one is `a a b`", "near misses"]);
    assert_says(note("best(grammar { S -> a S b | ε }, 1)"), &["in any order"]);
    assert_says(
        note("best(grammar { S -> a S b | ε }, 4, side=\"below\")"),
        &["only sentences", "but not all of them"],
    );
}

#[test]
fn best_finds_a_regular_language_behind_self_embedding() {
    let rules = "S -> NP VP; PP -> p NP; NP -> d n | NP PP; VP -> v NP | VP PP";
    let said = messages(&format!("g = grammar {{ {rules} }}; x = best(g); assert x == rtn(g) and states(x) == 6"));
    assert_says(said, &["proved exact"]);
}

#[test]
fn best_serves_a_corpus_no_worse_than_fit() {
    let grammar =
        "g = grammar { S -> A | B; A -> a A b | c; B -> d B e | f }; lines = [\"d d d f e e e\", \"d d f e e\"]";
    assert_says(messages(&format!("{grammar}; best(g, 18, corpus=lines)")), &["rejects 100%"]);
    assert_says(messages(&format!("{grammar}; best(g, 9, side=\"below\", corpus=lines)")), &["accepts 100%"]);
}

#[test]
fn a_subset_is_empty_only_where_no_sentence_fits() {
    run("assert best(grammar { S -> b | d S | c a S }, 2, side=\"below\") == 'd'* 'b'");
    let long = format!("g = grammar {{ S -> a S b | {} }}", "C ".repeat(80) + "; C -> c | d");
    run(&format!("{long}; x = fit(g, 300, side=\"below\"); assert states(x) > 220 and states(x) <= 300"));
    for mut random in cases(40) {
        let grammar = RandomGrammar::new(&mut random);
        let Some(length) = grammar.sentences(4).keys().map(String::len).min() else { continue };
        for size in [length + 1, length + 2] {
            let fitted = format!("x = fit(g, {size}, side=\"below\"); assert x != ∅ and states(x) <= {size}");
            run_in(&mut with_effort(0.05), &format!("g = {}; {fitted}", grammar.text(false)));
        }
    }
}

#[test]
fn a_recipe_finds_its_corpus_from_any_folder() {
    let folder = Folder::new();
    let grammar = "g = grammar { S -> a S b | c }";
    folder.put("one/lines.txt", "a c b\n");
    folder.put(
        "one/make.fsc",
        format!("{grammar}; x = fit(g, 4, corpus=\"lines.txt\"); print recipe(x); print table(x)"),
    );
    let made = folder.fsc(&["one/make.fsc"], "").success();
    let (recipe, table) = made.split_once('\n').unwrap();
    folder.put("other/again.fsc", format!("{grammar}; print table({recipe})"));
    assert_eq!(folder.fsc(&["other/again.fsc"], "").success(), table);
}

#[test]
fn lines_of_a_corpus_that_are_no_sentences_are_left_out_and_counted() {
    let fit = |lines: &str| messages(&format!("fit(grammar {{ S -> a S b | c }}, 4, corpus=[{lines}])"));
    assert_says(
        fit(r#""a c b", "a c", "a z b", "z""#),
        &["3 of the corpus's 4 lines", "`a c`", "2 for unknown symbols, and 1 for"],
    );
    let said = fit(r#""x y""#);
    assert!(
        said.contains("made-up sentences are used instead") && said.contains("misses: made-up sentences"),
        "{said}"
    );
}

#[test]
fn the_note_on_a_fitted_language_says_nothing_of_sentences() {
    let language = "g = grammar { S -> a S b | c }; x = bounded(g, 6, side=\"above\")";
    for call in ["fit(x, 5)", "fit(x, 5, side=\"below\")", "fit(x, 100)"] {
        let note = messages(&format!("{language}; y = {call}"));
        assert_says(&note, &["the language that it was fitted to"]);
        assert!(!note.contains("sentence"), "{note}");
    }
    assert_says(messages(&format!("{language}; y = fit(x, 5)")), &["and with no grammar"]);
    // This grammar has a regular language, but it is a grammar that was given.
    assert_says(messages("y = fit(grammar { S -> a b c d e }, 3)"), &["every sentence"]);
}
