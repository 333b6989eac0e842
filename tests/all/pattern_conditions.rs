//! Anchors, word boundaries and look-around in the patterns that are read, against an engine that has them all.

use crate::common::*;
use rand::Rng;
use rand::seq::SliceRandom;

fn random_pattern(random: &mut impl Rng, depth: usize) -> String {
    if depth == 0 {
        let atoms = ["a", "b", "-", ".", "[ab]*", ".*", "^", "$", r"\b", r"\B"];
        return atoms.choose(random).unwrap().to_string();
    }
    let [one, other] = [(); 2].map(|()| random_pattern(random, depth - 1));
    match random.gen_range(0..9_u32) {
        0 => format!("(?:{one}|{other})"),
        1 => format!("(?:{one}{other})*"),
        2 => format!("(?={one}){other}"),
        3 => format!("(?!{one}){other}"),
        4 => format!("{other}(?<={one})"),
        5 => format!("{other}(?<!{one})"),
        _ => one + &other,
    }
}

#[test]
fn conditions_within_each_other_mean_what_they_do_in_node() {
    if !has_tool("node") {
        return;
    }
    let longer = |texts: &Vec<String>| {
        Some(texts.iter().flat_map(|text| ["a", "b", "-"].map(|c| format!("{text}{c}"))).collect())
    };
    let texts: Vec<String> = std::iter::successors(Some(vec![String::new()]), longer).take(5).flatten().collect();
    let patterns: Vec<String> = cases(300).map(|mut random| random_pattern(&mut random, 3)).collect();
    let folder = Folder::new();
    folder.put("cases.json", serde_json::json!({ "patterns": patterns, "texts": texts }).to_string());
    let script = r#"node -e 'const { patterns, texts } = require("./cases.json");
        for (const p of patterns) console.log(texts.map(t => +new RegExp("^(?:" + p + ")$").test(t)).join(""))'"#;
    let answers = folder.shell(script).success();
    let context = fsc::Context::new();
    assert!(answers.lines().count() == patterns.len() && answers.matches('1').count() > 1000);
    for (pattern, expected) in patterns.iter().zip(answers.lines()) {
        let language = fsc::Language::from_pattern(pattern, &context).unwrap();
        for (text, answer) in texts.iter().zip(expected.chars()) {
            assert_eq!(language.accepts(text.chars().map(String::from)), answer == '1', "{pattern} on {text:?}");
        }
    }
}

#[test]
fn the_usual_idioms_are_read() {
    run(r"assert `^(?=.{1,9}$)([a-z]+\.)+[a-z]+$` == `([a-z]+\.)+[a-z]+` & `.{1,9}`
          assert `(?!admin$)[a-z]+` == `[a-z]+` - `admin` and `[a-z-]+(?<!-)` == `[a-z-]*[a-z]`
          assert `a\bé` == ∅ and `a(?-u:\b)é` == `aé` and `(?m)a$\s^b` == `a\nb`");
    assert_says(failure(r"`\<a\>`"), &["without a backslash"]);
}

#[test]
fn a_warning_says_where_another_engine_reads_a_pattern_differently() {
    for (pattern, warning) in [
        ("(?=-)-?+[0-9]{2}+", "possessive"),
        ("/^[0-9]+$/", "these slashes"),
        ("/[a-z]+/i", "these slashes"),
        ("[a&&b]", "combine classes"),
        ("[a[bc]]", "class within a class"),
        ("(?x)[a b]", "space in this class"),
    ] {
        let said = messages(&format!("x = `{pattern}`"));
        assert_eq!(said.matches(warning).count(), 1, "{pattern}: {said}");
    }
    for pattern in ["(?:a?)+", "a+?", "/usr/[a-z]+/", "/img/s", r"[a b\[&-]", "[ -~]", r"(?x) [a\ b] c", "[[:alpha:]]"]
    {
        assert_eq!(messages(&format!("x = `{pattern}`")), "", "{pattern}");
    }
}
