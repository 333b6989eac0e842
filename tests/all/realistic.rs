//! Sentences like real ones, invariants, and the figures that rest on them.

use fsc::{BestOptions, Context, Grammar, Strings, Word};

use crate::common::random_grammar::RandomGrammar;
use crate::common::*;

const QUERIES: &str = "File -> File Stmt ';' | ε
    Stmt -> 'commit' | 'select' Exprs 'from' Name | 'drop' Name 'cascade'
    Exprs -> Expr | Exprs ',' Expr
    Expr -> Name | 'num' | '(' Expr '+' Expr ')' | 'cast' '[' Expr ']'
    Name -> 'id' | Keyword
    Keyword -> 'k1' | 'k2' | 'k3' | 'k4' | 'k5' | 'k6' | 'cascade'";

fn depth(sentence: &[String]) -> i32 {
    let mut open = 0;
    let mut deepest = 0;
    for word in sentence {
        open += i32::from(word == "(" || word == "[") - i32::from(word == ")" || word == "]");
        deepest = deepest.max(open);
    }
    deepest
}

#[test]
fn realistic_sentences_are_sentences_and_the_same_for_a_seed() {
    for mut random in cases(100) {
        let grammar = RandomGrammar::new(&mut random);
        if !grammar.sentences(5).is_empty() {
            let script = "lines = sample(g, 3, 1, realistic=true); for s in lines { assert len(s) > 60 or s in g }
                assert lines == sample(g, 3, 1, realistic=true)";
            run(&format!("g = {}; {script}", grammar.text(false)));
        }
    }
    assert_says(failure("sample(grammar { S -> a S }, realistic=true)"), &["is empty"]);
    assert_says(failure("sample(grammar { S -> a }, length=1, realistic=true)"), &["`length`"]);
}

#[test]
fn they_reach_every_word_prefer_names_come_in_lists_and_nest() {
    let context = Context::new();
    let drawn = Grammar::from_text(QUERIES, &context).unwrap().realistic_sample(500, 0, &context).unwrap();
    let sentences: Vec<Vec<String>> =
        drawn.iter().map(|sentence| sentence.to_string().split(' ').map(String::from).collect()).collect();
    let count = |word: &str| sentences.iter().flatten().filter(|symbol| *symbol == word).count();
    assert!(["commit", "drop", "cast", "+", ",", "num", "k1", "k6"].iter().all(|word| count(word) > 0));
    assert!(count("id") > 5 * count("k1"));
    assert!(count(";") > 2 * sentences.len());
    assert!(sentences.iter().filter(|sentence| depth(sentence) >= 3).count() > sentences.len() / 10);
    assert!(sentences.iter().any(|sentence| sentence.len() > 200));
}

#[test]
fn invariants_are_just_the_counts_that_every_sentence_keeps() {
    for mut random in cases(60) {
        let grammar = RandomGrammar::new(&mut random);
        run(&format!(
            "g = {}; for m in [2, 3] {{ for x in invariants(g, m) {{ assert g <= x and states(x) <= m }} }}",
            grammar.text(false)
        ));
    }
    run("g = grammar { S -> l S r S | x | y y | ε }; found = invariants(g); assert len(found) == 2
         both = found[0] & found[1]; assert \"r l x\" in both and not \"l\" in both and not \"y\" in both
         assert len(invariants(grammar { S -> a S | ε })) == 0
         for x in invariants(grammar { S -> l S r | ε }, 3) { assert not \"l l\" in x }");
    assert_says(failure("invariants(grammar { S -> a }, 4)"), &["a prime"]);
}

#[test]
fn best_catches_a_lost_bracket_at_any_depth() {
    run("g = grammar { S -> l L r | x; L -> L S | ε }; x = best(g, 64); assert g <= x
         for n in [100, 101, 500] { assert not 'l'^n 'x' 'r'^(n - 1) in x }");
}

#[test]
fn the_figure_for_a_corpus_comes_from_lines_that_were_not_fitted_to() {
    let folder = Folder::new();
    folder.put("g.cfg", "S -> a S b | c");
    folder.put("many.txt", "c\na c b\nc\na a c b b\n");
    folder.put("one.txt", "c\nc\n");
    let note = |flags: &str| folder.shell(&format!("fsc approx g.cfg --max-size 4 {flags}")).err;
    assert_says(note(""), &["made-up sentences", "--corpus"]);
    assert_says(note("--corpus many.txt"), &["that it was not fitted to"]);
    assert_says(note("--corpus one.txt"), &["made-up sentences"]);
    assert_says(note("--corpus many.txt --below"), &["Fitted without 1 of them"]);

    // The second distinct line is the one that is kept back, so it cannot change the result.
    let context = Context::new();
    let grammar = Grammar::from_text(QUERIES, &context).unwrap();
    let fitted = |second: &str| {
        let lines: [Word; 2] = ["commit ;".into(), second.into()];
        grammar.fit(&BestOptions::new().max_size(9).corpus(&lines), &context).unwrap()
    };
    let one = fitted("drop id cascade ;");
    let other = fitted("select ( num + cast [ id ] ) , id from k1 ;");
    assert!(one.is_within(&other, &context).unwrap() && other.is_within(&one, &context).unwrap());
}

#[test]
fn a_pattern_checks_on_at_any_depth() {
    let script = r#"x = best_pattern(read("examples/grammars/json.abnf"))
        for n in [1, 4, 30] { assert chars("[")^n chars("]")^n in x and not chars("[")^n chars(" anything") in x }"#;
    run(script);
}

#[test]
fn the_table_says_what_a_subset_holds_and_merges_equal_exact_rows() {
    let folder = Folder::new();
    folder.put("g.cfg", "S -> a S b | c");
    folder.put("r.cfg", "S -> a S | c");
    let table = folder.shell("fsc compare g.cfg -m rtn -m 'bounded(g, 1)' -m 'bounded(g, 3)'").success();
    assert_says(&table, &["Subset (", "% held)", "bounded(g, 1) < bounded(g, 3)"]);
    assert!(!table.contains("< rtn"), "{table}");
    let json = folder.shell("fsc compare g.cfg -m rtn -m 'bounded(g, 1)' --format json").success();
    let rows = &serde_json::from_str::<serde_json::Value>(&json).unwrap()["rows"];
    assert!(rows[0]["sentences_held"] == 1.0 && rows[1]["sentences_held"].as_f64().unwrap() < 0.9);
    assert_eq!(rows[1]["near_misses_caught"], 1.0);
    assert_says(folder.shell("fsc compare r.cfg -m exact -m rtn -m mn").success(), &["exact and 2 more"]);
    assert_says(
        folder.shell("fsc compare g.cfg -m rtn --format html").success(),
        &["accepts every sentence", "<li>caught:"],
    );
}
