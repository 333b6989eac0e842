//! Other people's grammars, which are not in the repository. `FSC_SHARED` names the folder that has them.

use std::path::PathBuf;

use crate::common::*;

fn shared(path: &str) -> Option<PathBuf> {
    let folder = std::env::var_os("FSC_SHARED").map(PathBuf::from);
    if folder.is_none() {
        skip("FSC_SHARED is not set");
    }
    folder.map(|folder| folder.join(path))
}

fn size(expression: &str) -> String {
    run(&format!("x = {expression}; print states(x), arcs(x)"))
}

#[test]
fn nltk_grammars_compile() {
    let Some(folder) = shared("data/nltk") else { return };
    for name in ["basque1.cfg", "basque1.pcfg", "spanish1.cfg", "spanish1.pcfg", "toy.cfg"] {
        let script = format!(
            "g = read({}); assert g <= support(ge(g)) and g <= support(mn(g)) and shortest(g) in rtn(g)",
            quoted(folder.join(name))
        );
        assert_eq!(messages(&script), "", "{name}");
    }
}

#[test]
fn commandtalk_accepts_just_the_sentences_that_parse() {
    let Some(folder) = shared("data/commandtalk") else { return };
    let text = String::from_utf8_lossy(&std::fs::read(folder.join("commandtalk_sentences.txt")).unwrap()).into_owned();
    let lines: Vec<(&str, &str)> =
        text.lines().filter(|line| !line.starts_with('#')).filter_map(|line| line.split_once(" : ")).collect();
    let input: String = lines.iter().map(|line| format!("{}\n", line.1)).collect();
    let parsed: Vec<&str> = lines.iter().filter(|line| line.0 != "0").map(|line| line.1).collect();
    assert_eq!((lines.len(), parsed.len()), (162, 150));
    for method in ["exact(g)", "g"] {
        let outcome =
            Folder::new().fsc(&["filter", folder.join("commandtalk.cfg").to_str().unwrap(), "-m", method], &input);
        outcome.fails(0, &["DYNAMIC_", "and 16 more"]);
        assert_eq!(outcome.out.lines().collect::<Vec<_>>(), parsed);
    }
}

#[test]
fn jsgf_rules_are_their_fsg_files() {
    let Some(folder) = shared("data/jsgf") else { return };
    let read = |name: &str, more: &str| format!("read({}{more})", quoted(folder.join(name)));
    for rule in ["command", "kleene", "nestedRightRecursion", "nulltest", "rightRecursion"] {
        run(&format!(
            "assert exact({}) == support({})",
            read("test.gram", &format!(", start=\"{rule}\"")),
            read(&format!("test.{rule}.fsg"), "")
        ));
    }
    let recursive = format!("exact({})", read("right_recursion_53.gram", ""));
    run(&format!("assert {recursive} == support({})", read("right_recursion_53.fsg", "")));
    assert_eq!(size(&recursive), "11 41");
    run(&format!("assert support({}) < exact({})", read("goforward.fsg", ""), read("goforward.gram", "")));
    run(&format!("assert \"ten of clubs two hearts\" in {}", read("cards.gram", "")));
}

#[test]
fn programming_languages_have_their_sizes() {
    let Some(folder) = shared("data") else { return };
    for (name, rules, depth, expected) in [
        ("yacc/c11.y", 313, 1, "54 2048"),
        ("yacc/c11.y", 313, 2, "118 3525"),
        ("sql/sqlite.cfg", 449, 1, "177 3196"),
        ("sql/postgres.cfg", 3282, 1, "1022 387372"),
    ] {
        let grammar = format!("read({})", quoted(folder.join(name)));
        assert_eq!(run(&format!("len(rules({grammar}))")), rules.to_string());
        assert_eq!(size(&format!("rtn({grammar}, d={depth}, whole=true)")), expected);
    }
}

#[test]
fn best_is_sound_and_meets_its_targets_with_100_states() {
    let Some(folder) = shared("") else { return };
    for (grammar, misses, looseness, caught) in [("sql/sqlite.cfg", "sqlite", 9.4, 96), ("yacc/c11.y", "c11", 11.5, 88)]
    {
        let grammar = folder.join("data").join(grammar);
        let misses = folder.join(format!("precision/{misses}.txt"));
        let counts = run(&format!(
            "g = read({}); x = best(g, 100); assert states(x) <= 100 and g <= support(x)
            misses = corpus({}); caught = 0
            for s in misses {{ if not s in x {{ caught = caught + 1 }} }}
            assert 100 * caught >= {caught} * len(misses)
            for n in range(16) {{ print count(x, len(shortest(g)) + n) }}",
            quoted(grammar),
            quoted(misses)
        ));
        assert!(looseness_of(&counts) <= looseness, "{counts}");
    }
}

#[test]
fn the_treebank_table_holds() {
    let Some(treebank) = shared("data/gum/gum.ptb") else { return };
    for (trees, rules, rtn, mn) in [
        (12, 64, Some("94 704"), "94 704"),
        (35, 226, Some("68 613"), "766 11161"),
        (120, 455, Some("1007 26491"), "4672 134582"),
        (300, 819, Some("295 7916"), "4098 129225"),
        (1000, 1932, Some("24 922"), "10 376"),
        (3038, 3622, None, "27 888"),
    ] {
        let grammar = format!("read({}, trees={trees})", quoted(&treebank));
        assert_eq!(run(&format!("len(rules({grammar}))")), rules.to_string());
        assert_eq!(size(&format!("mn({grammar})")), mn);
        assert!(rtn.is_none_or(|rtn| size(&format!("rtn({grammar})")) == rtn), "{trees}");
    }
}

#[test]
fn the_automata_of_the_benchmark_have_their_sizes() {
    let Some(folder) = shared("bench") else { return };
    for (name, expected) in [
        ("nth-from-end", "1048576 2097152"),
        ("lexicon", "10560 17478"),
        ("long-and-thin", "60000 89872"),
        ("dense-arcs", "71 6270"),
        ("tangled", "472 925"),
        ("pw-eighteen", "13 38"),
        ("rtn-gum-all", "27 888"),
        ("rtn2-gum-35", "110 1287"),
        ("rtn3-gum-12", "128 945"),
        ("rtn2-sqlite", "751 14996"),
        ("rtn-postgres", "1022 387372"),
        ("rtn-commandtalk", "25520 9997875"),
    ] {
        assert_eq!(size(&format!("read({})", quoted(folder.join(format!("{name}.att"))))), expected, "{name}");
    }
}

#[test]
fn the_scripts_of_the_benchmark_have_their_sizes() {
    let Some(folder) = shared("bench") else { return };
    for (name, expected) in [("ge-eighteen", "45 141"), ("ge-mirror-8", "6561 52488"), ("ge-right-linear-60", "1 60")] {
        assert_eq!(run(&std::fs::read_to_string(folder.join(format!("{name}.fsc"))).unwrap()), expected, "{name}");
    }
}

#[test]
fn grammars_of_characters_load_and_agree_with_their_cases() {
    let Some(folder) = shared("data") else { return };
    let files = |name: &str| folder.join(name).read_dir().unwrap().map(|entry| entry.unwrap().path());
    for path in files("abnf").chain(files("gbnf")).filter(|path| path.to_str().unwrap().ends_with("bnf")) {
        // RFC 9651 takes `OWS` and `tchar` from HTTP.
        let with = if path.to_str().unwrap().contains("rfc9651") {
            format!(", with={}", quoted(folder.join("abnf/rfc9110-http.abnf")))
        } else {
            String::new()
        };
        run(&format!("g = read({}{with}); assert shortest(g) in g", quoted(path)));
    }
    let mut checked = 0;
    for path in files("abnf/cases") {
        let (name, rule) = path.file_stem().unwrap().to_str().unwrap().rsplit_once('.').unwrap();
        let mut session = fsc::Session::new();
        run_in(
            &mut session,
            &format!("g = read({}, start=\"{rule}\")", quoted(folder.join(format!("abnf/{name}.abnf")))),
        );
        let exact = session.language("exact(g)").ok();
        assert_eq!(exact.is_some(), name.starts_with("rfc3"), "{name}");
        for line in std::fs::read_to_string(&path).unwrap().lines() {
            let case: serde_json::Value = serde_json::from_str(line).unwrap();
            let text = case["text"].as_str().unwrap();
            let pattern: String = text.chars().map(|c| c.escape_unicode().to_string()).collect();
            assert_eq!(run_in(&mut session, &format!("`{pattern}` in g")), case["ok"].to_string(), "{name}: {line}");
            assert!(
                exact.as_ref().is_none_or(|exact| case["ok"] == exact.accepts(text.chars().map(String::from))),
                "{name}: {line}"
            );
            checked += 1;
        }
    }
    assert_eq!(checked, 1109);
}

#[test]
fn the_large_classes_of_json_do_not_hide_its_brackets() {
    let Some(path) = shared("data/abnf/rfc8259-json.abnf") else { return };
    run(&format!("g = read({}); x = fit(g); assert g <= support(x) and len(shortest(x - g)) > 6", quoted(path)));
}

#[test]
fn every_grammar_of_characters_gets_an_answer_by_default() {
    let Some(folder) = shared("data") else { return };
    let files = |name: &str| folder.join(name).read_dir().unwrap().map(|entry| entry.unwrap().path());
    let paths: Vec<PathBuf> = files("abnf").chain(files("gbnf")).collect();
    // One needs `--with`, and the exact pattern of the other has half a million characters.
    let is_usual = |path: &&str| path.ends_with("bnf") && !path.contains("rfc9651") && !path.contains("flat-comments");
    let usual: Vec<&str> = paths.iter().map(|path| path.to_str().unwrap()).filter(is_usual).collect();
    assert_eq!(usual.len(), 18);
    for path in usual {
        let pattern = Folder::new().fsc(&["approx", path, "--effort", "0.2"], "").success();
        assert!((1..100_000).contains(&pattern.len()), "{path}");
    }
}

#[test]
fn the_patterns_of_rfcs_are_short() {
    let Some(folder) = shared("data/abnf") else { return };
    for (name, rule, method, states, longest) in [
        ("rfc3339-datetime", "date-time", "exact", 28, 115),
        ("rfc3986-uri", "URI", "exact", 179, 3098),
        ("rfc5322-email-flat-comments", "addr-spec", "exact", 53, 7281),
        ("rfc8259-json", "JSON-text", "bounded", 445, 17_000),
    ] {
        let path = quoted(folder.join(format!("{name}.abnf")));
        let pattern = run(&format!(
            "x = {method}(read({path}, start=\"{rule}\")); assert states(x) == {states}; regex(x, \"python\")"
        ));
        assert!(pattern.len() < longest, "{name}: {}", pattern.len());
    }
}

#[test]
fn the_srgs_test_set() {
    const TWO_ACTIVE_RULES: &str = "it needs two active rules";
    const EXCEPTIONS: [(&str, &str, &str); 8] = [
        ("conformance-3.gram", "help", TWO_ACTIVE_RULES),
        ("conformance-3.grxml", "help", TWO_ACTIVE_RULES),
        ("conformance-4.gram", "help", TWO_ACTIVE_RULES),
        ("conformance-4.grxml", "help", TWO_ACTIVE_RULES),
        ("conformance-5.grxml", "this is a test", "what a foreign element means is a platform's choice"),
        ("no-namespace.grxml", "", "half of all real files lack it too, so it draws only a warning"),
        ("lang-ruleref.gram", "", "it needs the network"),
        ("lang-ruleref.grxml", "", "it needs the network"),
    ];
    let Some(folder) = shared("data/srgs") else { return };
    let cases = std::fs::read_to_string(folder.join("cases.jsonl")).unwrap();
    let scratch = Folder::new();
    assert_eq!(cases.lines().count(), 325);
    for line in cases.lines() {
        let case: serde_json::Value = serde_json::from_str(line).unwrap();
        let name = case["grammar"].as_str().unwrap();
        let text = case["text"].as_str().unwrap();
        let outcome =
            scratch.fsc(&["filter", folder.join(name).to_str().unwrap(), "-m", "g", "-c"], format!("{text}\n"));
        let is_exception = EXCEPTIONS.iter().any(|known| name.ends_with(known.0) && [text, ""].contains(&known.1));
        assert!([0, 2].contains(&outcome.code), "{name}: {}", outcome.err);
        assert_eq!(case["ok"] == (outcome.out == "1\n"), !is_exception, "{name}: {text}");
    }
}

#[test]
fn best_is_exact_on_the_shortest_sentences_of_a_dense_grammar() {
    let Some(path) = shared("data/atis/atis.cfg") else { return };
    let checks = "for n in range(3) { assert count(x, n) == count(g, n) }; for s in sample(g, 300) { assert s in x }";
    run(&format!("g = read({}); x = best(g); {checks}", quoted(path)));
}

#[test]
fn antlr_grammars_judge_their_examples_as_antlr_does() {
    let Some(top) = shared("data/antlr") else { return };
    let scratch = Folder::new();
    let mut count = 0;
    let mut disagreements = Vec::new();
    for folder in top.read_dir().unwrap().map(|entry| entry.unwrap().path()).filter(|path| path.is_dir()) {
        let mut files = folder.read_dir().unwrap().map(|entry| entry.unwrap().path().display().to_string());
        let grammar = files.find(|name| name.ends_with(".g4") && !name.ends_with("Lexer.g4")).unwrap();
        let table = std::fs::read_to_string(folder.join("cases.tsv")).unwrap();
        let cases: Vec<Vec<&str>> = table.lines().map(|line| line.split('\t').collect()).collect();
        let lines: String = cases.iter().enumerate().map(|(number, case)| format!("{number} {}\n", case[2])).collect();
        let accepted = scratch.fsc(&["filter", &grammar, "-m", "g", "--key", "--start", cases[0][0]], lines).success();
        let accepted: Vec<&str> = accepted.lines().filter_map(|line| line.split(' ').next()).collect();
        for (number, case) in cases.iter().enumerate() {
            if accepted.contains(&number.to_string().as_str()) != (case[1] == "true") {
                disagreements.push(format!("{} {}", folder.file_name().unwrap().display(), number + 1));
            }
        }
        count += cases.len();
    }
    assert_eq!((count, disagreements), (644, Vec::new()));
}

#[test]
fn every_bnf_loads_and_semver_is_its_recommended_pattern() {
    let Some(folder) = shared("data/bnf") else { return };
    let files = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    for path in files.filter(|path| !path.file_name().unwrap().to_string_lossy().starts_with("LICENSE")) {
        let level =
            if path.ends_with("semver.bnf") || path.ends_with("npm-range.bnf") { "characters" } else { "tokens" };
        assert_says(
            messages(&format!("assert shortest(read({})) != ∅", quoted(&path))),
            &[&format!("grammar of {level}")],
        );
    }
    let number = "(0|[1-9][0-9]*)";
    let name = "[0-9]*[a-zA-Z-][0-9a-zA-Z-]*";
    let part = format!("({number}|{name})");
    let build = "[0-9a-zA-Z-]+";
    let pattern = format!(r"{number}\.{number}\.{number}(-{part}(\.{part})*)?(\+{build}(\.{build})*)?");
    run(&format!("assert read({}) == `{pattern}`", quoted(folder.join("semver.bnf"))));
}
