//! The `fsc` command: its subcommands, exit codes and limits.

use crate::common::*;
use serde_json::{Value, json};

fn with_anbn() -> Folder {
    let folder = Folder::new();
    folder.put("g.cfg", "S -> a S b | ε");
    folder
}

fn comparison(folder: &Folder, arguments: &[&str]) -> Value {
    serde_json::from_str(&folder.fsc(&[&["compare", "--format", "json"], arguments].concat(), "").success()).unwrap()
}

#[test]
fn a_script_stops_at_its_first_error() {
    let folder = Folder::new();
    folder.put("s.fsc", "print 1\nprint  oops\nprint 3");
    let outcome = folder.fsc(&["s.fsc"], "");
    outcome.fails(2, &["s.fsc:2:8", "print  oops"]);
    assert_eq!(outcome.out, "1\n");
    assert!(!outcome.err.contains('\x1b'));
    folder.fsc(&["-e", "assert 'a' == 'b'"], "").fails(1, &["`a`"]);
    folder.fsc(&["--no-such-flag"], "").fails(2, &["--no-such-flag"]);
    assert_eq!(folder.fsc(&["-e", "x = 1", "-i"], "oops\nprint x +  1\n").success(), "2");
}

#[test]
fn help_version_and_completions() {
    let folder = Folder::new();
    assert_says(folder.fsc(&["--help"], "").success(), &["Examples:", "fsc approx", "--max-memory"]);
    assert_eq!(folder.fsc(&["--version"], "").success(), format!("fsc {}", env!("CARGO_PKG_VERSION")));
    assert_says(folder.fsc(&["completions", "bash"], "").success(), &["--max-size"]);
    assert_says(folder.script("help\nhelp ge"), &["break_cycles", "ge(g, only=?", "Example:"]);
}

#[test]
fn approx_writes_the_format_of_the_extension() {
    let folder = with_anbn();
    folder.fsc(&["approx", "g.cfg", "--method", "rtn(g, d=2)", "-o", "x.att"], "").fails(0, &["3 states"]);
    folder.fsc(&["approx", "g.cfg", "--max-size", "6", "-o", "y.fsg"], "").fails(0, &["best: "]);
    folder.script("assert read(\"x.att\") == ε | 'a'+ 'b'+ and support(read(\"y.fsg\")) == rtn(read(\"g.cfg\"), d=3)");
    assert_eq!(folder.fsc(&["approx", "g.cfg", "-m", "rtn"], "").success(), "0\t0\ta\ta\n0\t1\tb\tb\n0\n1\t1\tb\tb\n1");
    folder.fsc(&["approx", "g.cfg", "-m", "rnt(g)"], "").fails(2, &["`rtn`"]);
}

#[test]
fn compare_measures_each_row() {
    let folder = with_anbn();
    folder.put("corpus.txt", "a b\na a b\n\nb\nc\n");
    let methods = ["rtn", "mn(g)", "ge", "sub", "'a'* 'b'", ".*"].map(|method| ["-m", method]).concat();
    let report = comparison(&folder, &[&["g.cfg", "--corpus", "corpus.txt"], &methods[..]].concat());
    let column = |name: &str| {
        Value::from_iter(report["rows"].as_array().unwrap().iter().map(|row| row.pointer(name).unwrap().clone()))
    };
    assert_eq!(column("/kind"), json!(["superset", "superset", "superset", "subset", "neither", "superset"]));
    assert_eq!(column("/states"), json!([2, 2, 3, 3, 2, 1]));
    assert_eq!(column("/wrongly_accepted"), json!(["a", "a", "a a b", null, "b", "?"]));
    assert_eq!(column("/lost"), json!([null, null, null, "a a b b", "ε", null]));
    assert_eq!(column("/corpus_accepted"), json!([3, 3, 2, 1, 3, 4]));
    assert_eq!(column("/by_length/4/precision"), json!([0.2, 0.2, 1.0 / 3.0, null, 0.0, 0.0625]));
    assert_eq!(column("/by_length/4/recall"), json!([1.0, 1.0, 1.0, 0.0, 0.0, 1.0]));
    assert_eq!((&report["corpus"]["grammatical"], &report["equal"]), (&json!(1), &json!([["rtn", "mn(g)"]])));
    assert!(report["contained"].as_array().unwrap().contains(&json!({ "smaller": "sub", "larger": "ge" })));
}

#[test]
fn compare_knows_exact_results_and_goes_on_past_a_budget() {
    let folder = Folder::new();
    folder.put("g.cfg", "S -> S S | a");
    let report = comparison(&folder, &["g.cfg", "--max-states", "500", "-m", ".* 'a' .^12", "-m", "rtn", "-m", "lc"]);
    assert_eq!([0, 1, 2].map(|row| report["rows"][row]["kind"].as_str().unwrap()), ["over budget", "exact", "exact"]);
    assert_says(&report["rows"][0]["limit"], &["--max-states"]);
}

#[test]
fn a_faulty_method_costs_only_its_own_row() {
    let folder = Folder::new();
    folder.put("g.cfg", "S -> a S b | c");
    folder.put("own.fsc", "def f(g) = rtn(g) & nowhere");
    let outcome = folder.fsc(&["compare", "g.cfg", "--use", "own.fsc", "-m", "f", "-m", "ge", "-o", "x.html"], "");
    outcome.fails(2, &["own.fsc:1:21", "unknown name `nowhere`", "wrote x.html: 2 methods", "-m ge", "1 of 2 methods"]);
    assert_says(folder.get("x.html"), &["Gave up on f: unknown name"]);
    assert_says(
        messages("g = grammar { S -> a }; x = compare(g, ge, nowhere(g))"),
        &["unknown function", "stays empty"],
    );
    assert_says(failure("compare(grammar { S -> a }, nowhere(g))"), &["unknown function"]);
}

#[test]
fn compare_samples_where_it_cannot_count() {
    let folder = Folder::new();
    folder.put(
        "g.cfg",
        "T -> S | U\nU -> u U | v U | w U | z U | ε\nS -> a S a | b S b | c S c | d S d | e S e | x | y S",
    );
    let arguments = [
        "g.cfg",
        "-m",
        "rtn(g, d=4)",
        "-m",
        "exact(grammar { U -> u | U u | U v | U w | U z })",
        "--max-length",
        "12",
        "--samples",
        "300",
    ];
    let counted = comparison(&folder, &arguments);
    let sampled = comparison(&folder, &[&arguments[..], &["--effort", "0.02"]].concat());
    for (row, share) in [(0, "precision"), (1, "recall")] {
        let at = |report: &Value, key: &str| report["rows"][row]["by_length"][12][key].clone();
        let truth = at(&counted, share).as_f64().unwrap();
        let interval = at(&sampled, &format!("{share}_interval"));
        assert!(at(&counted, &format!("{share}_interval")).is_null());
        assert!((interval[0].as_f64().unwrap()..=interval[1].as_f64().unwrap()).contains(&truth), "{truth} {interval}");
    }
}

#[test]
fn results_do_not_depend_on_the_threads() {
    let folder = Folder::new().with_examples();
    let command = "fsc approx examples/grammars/arithmetic.cfg --max-size 60 --effort 0.1 2>&1
        fsc -e \"T = 'a' | 'b'; write(T* 'a' T^17, \\\"x.att\\\")\"; cksum x.att";
    let with_threads =
        |threads: usize| folder.shell(&format!("export RAYON_NUM_THREADS={threads}; {command}")).success();
    assert_eq!(with_threads(1), with_threads(5));
}

#[test]
fn filter_copies_counts_and_scores() {
    let folder = with_anbn();
    let filter = |arguments: &[&str], input: &str| folder.fsc(&[&["filter"], arguments].concat(), input).out;
    let lines = "a  b\na a b\n\nb a\nx";
    assert_eq!(filter(&["g.cfg", "-m", "ge"], lines), "a  b\na a b\n\n");
    assert_eq!(filter(&["g.cfg", "-m", "g"], lines), "a  b\n\n");
    assert_eq!(filter(&["g.cfg", "-m", "ge", "--invert"], lines), "b a\nx\n");
    assert_eq!(filter(&["g.cfg", "--count", "--effort", "0.05"], lines), "2\n");
    folder.fsc(&["filter", "g.cfg", "--max-size", "3"], lines).fails(0, &["`--method g` parses each line exactly"]);
    assert_eq!(filter(&["g.cfg", "--below", "--max-size", "2"], lines), "\n");
    assert_eq!(filter(&["g.cfg", "-m", "ge", "--count"], &"a b\r\nb\r\n".repeat(50_000)), "50000\n");

    folder.put("tags.txt", "can a\ncan b\nfish b c\n");
    for method in ["ge", "g"] {
        assert_eq!(
            filter(&["g.cfg", "-m", method, "--lexicon", "tags.txt"], "can can\nfish can\na fish\ncan\n"),
            "can can\na fish\n"
        );
    }
    folder.script("write(. - 'a', \"x.att\")");
    assert_eq!(filter(&["x.att"], "a\nb\n"), "b\n");
    folder.put("p.pcfg", "S -> a S b [0.25] | c [0.75]");
    assert_eq!(filter(&["p.pcfg", "--score"], "a a c b b\nb\n"), "a a c b b\t0.046875\n");
}

/// Its automaton has 2⁴⁰ states.
#[test]
fn what_is_proved_exact_is_not_called_an_approximation() {
    let folder = Folder::new();
    folder.put("g.ebnf", r#"e = "x" | e,"+",e | e,"*",e | e,"!";"#);
    for subcommand in ["filter", "approx"] {
        let said = folder.fsc(&[subcommand, "g.ebnf"], "x+x\n").err;
        assert_says(&said, &["proved exact"]);
        assert!(
            !said.contains("approximation") && !said.contains("non-sentences") && !said.contains("depth of"),
            "{said}"
        );
    }
    assert!(folder.fsc(&["approx", "g.ebnf"], "").success().len() < 30);
}

#[test]
fn a_huge_network_is_expanded_only_on_demand() {
    let folder = Folder::new();
    let levels: String =
        (0..40).map(|level| format!("A{level} -> a A{next} a | b A{next} b\n", next = level + 1)).collect();
    folder.put("g.cfg", levels + "A40 -> c");
    let sentence = format!("{}c{}", "a b ".repeat(20), " b a".repeat(20));
    assert_says(
        folder.script(&format!("x = exact(read(\"g.cfg\")); assert \"{sentence}\" in x; x")),
        &["network of 41 parts"],
    );
    folder.script("x = exact(read(\"g.cfg\")); assert len(shortest(x)) == 81 and count(x, 80) == 0");
    folder.put("tags.txt", "any a b");
    let input = format!("{sentence}\n{sentence} a\n{}\n", sentence.replacen("a b", "any any", 3));
    assert_eq!(folder.fsc(&["filter", "g.cfg", "--count", "--lexicon", "tags.txt"], input).success(), "2");
    folder
        .fsc(&["--max-states", "9999", "-e", "states(exact(read(\"g.cfg\")))"], "")
        .fails(3, &["component of `A2", "whole=true", "best"]);
}

#[test]
fn each_limit_is_named_with_its_flag() {
    let folder = Folder::new();
    let blow_up = "('a'|'b')* 'a' ('a'|'b')^40";
    folder.fsc(&["--max-states", "10000", "-e", blow_up], "").fails(3, &["10000 states", "--max-states"]);
    folder.fsc(&["--max-memory", "60M", "-e", blow_up], "").fails(3, &["60 MiB", "--max-memory"]);
    folder.fsc(&["--timeout", "0.05", "-e", blow_up], "").fails(3, &["--timeout"]);
    folder
        .fsc(&["--timeout", "50ms", "-e", "r = range(99999); for a in r { for b in r { } }"], "")
        .fails(3, &["--timeout"]);
    let pattern = |at: usize| format!("<{}a{}>", "_,".repeat(at), ",_".repeat(23 - at));
    folder
        .fsc(&["--timeout", "0.05", "-e", &(0..24).map(pattern).collect::<Vec<_>>().join(" | ")], "")
        .fails(3, &["--timeout"]);
    folder.fsc(&["-e", "'a'^99999999"], "").fails(3, &["--max-repeat"]);
    folder.fsc(&["-e", "def f(x) = f(x); f(1)"], "").fails(3, &["--max-calls"]);
    folder.fsc(&["-e", "x = []; for i in range(5000) { x = [x] }"], "").fails(3, &["--max-nesting"]);
    folder.fsc(&["--max-file-size", "10"], "print 1234567890").fails(3, &["--max-file-size"]);
    folder.put("a.fsc", "use \"b.fsc\"");
    folder.put("b.fsc", "use \"a.fsc\"");
    folder.fsc(&["a.fsc"], "").fails(3, &["uses itself"]);

    let nested =
        |depth: usize, open: &str, inside: &str| format!("{}{inside}{}", open.repeat(depth), ")".repeat(depth));
    let outcome = folder.fsc(&[], nested(200_000, "(", "'a'"));
    outcome.fails(3, &["--max-nesting", ":1:1001"]);
    assert!(outcome.err.len() < 1000);
    assert_eq!(folder.script(&nested(1000, "(", "'a'")), "a");
    assert_eq!(folder.fsc(&["--max-nesting", "10000"], nested(10_000, "~(", "'a'")).code, 0);
    folder.put("deep.gram", format!("#JSGF V1.0;\ngrammar deep; public <a> = {};", nested(200_000, "(", "a")));
    folder.put("deep.ptb", nested(200_000, "(A ", "a"));
    for name in ["deep.gram", "deep.ptb"] {
        folder.fsc(&["approx", name], "").fails(3, &["--max-nesting"]);
    }
}

#[test]
fn long_chains_do_not_overflow_the_stack() {
    let folder = Folder::new();
    folder.put(
        "g.cfg",
        (0..100_000).map(|at| format!("A{at} -> A{}\n", at + 1)).collect::<String>() + "A100000 -> a | b",
    );
    let script = "g = read(\"g.cfg\"); x = mn(g); assert \"a\" in x and \"a\" in g and g <= support(x) and x == 'a' | 'b'
        assert count(g, 1) == 2 and shortest(g) == 'a' and score(weighted(g), \"b\") == 0.5 and len(rules(cnf(g))) == 2";
    folder.script(script);
    folder.script(&format!("assert {} == 'a'", vec!["'a'"; 20_000].join(" & ")));
    folder.script(&format!("assert {}'a'{} == 'a'*", "~".repeat(20_000), "*".repeat(20_000)));
}

#[cfg(target_os = "linux")]
#[test]
fn a_hostile_environment_is_no_panic() {
    let folder = with_anbn();
    folder.shell("ulimit -v 1000000; fsc -e \"('a'|'b')* 'a' ('a'|'b')^40\"").fails(3, &["ulimit -v"]);
    folder.shell("fsc -e 'print 1' > /dev/full").fails(2, &["No space"]);
    folder.fsc(&["-e", "write('a', \"/dev/full\", format=\"att\")"], "").fails(2, &["No space"]);
    folder.put("old.att", "precious");
    folder.shell("trap '' XFSZ; ulimit -f 1; fsc -e \"write('a'^5000, \\\"old.att\\\")\"").fails(2, &["old.att"]);
    assert_eq!(folder.get("old.att"), "precious");
    for command in ["yes 'a b' | fsc filter g.cfg -m ge", "fsc -e 'for i in range(999999) { print \"a b\" }'"] {
        let outcome = folder.shell(&format!("{{ {command}; echo $? > code; }} | head -n 1"));
        assert_eq!((outcome.out.as_str(), outcome.err.as_str(), folder.get("code").as_str()), ("a b\n", "", "0\n"));
    }
}

#[test]
fn a_bad_destination_is_noticed_before_the_work() {
    let folder = with_anbn();
    folder.fsc(&["approx", "g.cfg", "-m", "rtn", "-o", "./g.cfg"], "").fails(2, &["is an input"]);
    assert_eq!(folder.get("g.cfg"), "S -> a S b | ε");
    for command in ["approx", "compare"] {
        folder.fsc(&[command, "g.cfg", "-m", "oops", "-o", "gone/x.txt"], "").fails(2, &["cannot write `gone/x.txt`"]);
    }
}

#[cfg(unix)]
#[test]
fn graphviz_answers_to_the_clock_and_to_ctrl_c() {
    let folder = Folder::new();
    folder.put("x.svg", "precious");
    let with_dot = |script: &str, command: &str| {
        folder.put("bin/dot", format!("#!/bin/sh\ncat > /dev/null\n{script}\n"));
        folder.shell(&format!("chmod +x bin/dot; PATH=$PWD/bin:$PATH; echo \"write('a', \\\"x.svg\\\")\" | {command}"))
    };
    with_dot("exec sleep 100", "fsc --timeout 0.2").fails(3, &["--timeout"]);
    with_dot("kill -INT $PPID; sleep 0.2; echo '<svg/>'", "fsc -i").fails(0, &["interrupted"]);
    assert_eq!(folder.get("x.svg"), "precious");
}

/// Its exact automaton has 2²⁴ states, and `S` is self-embedding.
fn with_large_grammar() -> Folder {
    let folder = Folder::new();
    let levels: String = (0..24).map(|at| format!("A{at} -> a A{next} a | b A{next} b | c\n", next = at + 1)).collect();
    folder.put("g.cfg", format!("S -> l S r | A0\n{levels}A24 -> c"));
    folder
}

#[test]
fn compare_tries_a_method_whole_and_measures_a_network() {
    let folder = with_large_grammar();
    let report = comparison(&folder, &["g.cfg", "--effort", "0.01"]);
    let row = |name: &str| report["rows"].as_array().unwrap().iter().find(|row| row["method"] == name).unwrap().clone();
    assert!(row("lr(g, whole=true)")["states"].is_u64());
    let network = row("rtn(g)");
    assert_eq!(
        (&network["kind"], &network["states"], &network["wrongly_accepted"]),
        (&json!("superset"), &json!(null), &json!("c r"))
    );
    assert_eq!(network["by_length"][3]["precision"], json!(0.6));
    assert!(network["near_misses_caught"].as_f64() > row("rtn(g, whole=true)")["near_misses_caught"].as_f64());
}

#[test]
fn compare_marks_what_to_choose_and_gives_equal_languages_equal_figures() {
    let folder = with_anbn();
    let methods = ["rtn", "'a'* 'b'*", "ge", "rtn(g) - \"b b b b b b b b b b\"", ".* 'a' .^12", ".* 'b' .^12"]
        .map(|method| ["-m", method])
        .concat();
    let arguments = [&["g.cfg", "--max-states", "3000"], &methods[..]].concat();
    let rows = comparison(&folder, &arguments)["rows"].clone();
    assert_eq!([0, 1, 2, 3].map(|row| rows[row]["unbeaten"] == true), [true, true, true, false]);
    assert_eq!(
        (&rows[0]["by_length"], &rows[0]["near_misses_caught"]),
        (&rows[1]["by_length"], &rows[1]["near_misses_caught"])
    );
    assert_says(
        folder.fsc(&[&["compare"], &arguments[..]].concat(), "").success(),
        &["ge *", "Gave up on .* 'a' .^12; .* 'b' .^12:"],
    );
    assert_says(
        folder.fsc(&["compare", "g.cfg", "-m", "ge", "--format", "html"], "").success(),
        &["approximations of g.cfg"],
    );
}

#[test]
fn slow_work_says_what_is_growing() {
    let folder = with_large_grammar();
    let script = "states(rtn(read(\"g.cfg\")))";
    let outcome = folder
        .shell(&format!("(fsc -e '{script}' & sleep 0.5; kill -STOP $!; sleep 3; kill -CONT $!; sleep 1; kill $!)"));
    assert_says(outcome.err, &["note: the component of `A", "whole=true"]);
}

#[test]
fn a_picture_gets_a_small_automaton_and_a_flag_of_another_format_is_refused() {
    let folder = Folder::new().with_examples();
    let outcome = folder.shell("fsc approx examples/grammars/arithmetic.cfg --effort 0.1 -o x.svg");
    assert_says(&outcome.err, &["too large for a picture", "wrote x.svg"]);
    for flag in ["--lang de", "--syntax rust"] {
        folder.shell(&format!("fsc approx examples/grammars/arithmetic.cfg {flag} -o x.att")).fails(2, &["applies to"]);
    }
}

#[test]
fn a_dash_is_standard_input_or_output() {
    let folder = Folder::new();
    assert_eq!(folder.fsc(&["approx", "-", "-o", "-"], "S -> a").success(), "0\t1\ta\ta\n1");
    assert_eq!(folder.fsc(&["approx", "-", "--from", "abnf"], "a = 2%x30").success(), "00");
    assert_eq!(folder.fsc(&["-"], "print 1 + 1").success(), "2");
    folder.put("sub/count.fsc", "print len(corpus(\"-\"))");
    assert_eq!(folder.fsc(&["sub/count.fsc"], "a\nb c\n").success(), "2");
    folder.fsc(&["approx", "-"], "a = 2%x30").fails(2, &["--from"]);
    folder.fsc(&["filter", "-"], "S -> a").fails(2, &["lines to filter"]);
}

#[test]
fn a_search_that_is_cut_short_names_seconds_and_writes_nothing() {
    let folder = Folder::new().with_examples();
    let approx = "fsc approx examples/grammars/eighteen.cfg --effort 1000 --max-size 100000 -o x.att";
    folder.shell(&format!("{approx} --timeout 0.2")).fails(3, &["time limit", "--seconds"]);
    folder
        .shell(&format!("timeout --foreground --preserve-status -s INT 2 {approx}"))
        .fails(130, &["interrupted", "--seconds"]);
    assert!(!folder.path("x.att").exists());
}

#[test]
fn what_cannot_be_written_is_refused_before_the_work() {
    let folder = Folder::new().with_examples();
    let fsc =
        |command: &str, flags: &str| folder.shell(&format!("fsc {command} examples/grammars/eighteen.cfg {flags}"));
    // The work would reach a limit, and exit with 3.
    let costly = "--max-states 50 -m 'ge(g) & .^100'";
    fsc("approx", "--timeout 0.05 -o x.csv").fails(2, &["a language cannot be written as `csv`"]);
    fsc("approx", &format!("{costly} -o x.y")).fails(2, &["cannot be written as `y`"]);
    fsc("approx", &format!("{costly} --symbols none.syms")).fails(2, &["none.syms"]);
    fsc("approx", &format!("{costly} --format png")).fails(2, &["only to a file"]);
    fsc("approx", &format!("{costly} -o x.grxml --lang 'e n'")).fails(2, &["not a language tag"]);
    fsc("compare", "-m nonsense -o x.att").fails(2, &["a comparison cannot be written as `att`"]);
    assert_eq!(fsc("approx", "-m 'words(g, 1)' --format txt").success().lines().count(), 1);
}

#[test]
fn a_limit_on_address_space_is_named_as_the_cause() {
    let outcome = Folder::new().shell("ulimit -v 800000; fsc -e 'range(10^8)'");
    outcome.fails(3, &["195 MiB", "ulimit -v"]);
    assert!(!outcome.err.contains("--max-memory"));
}

#[test]
fn filter_suggests_chars_where_an_automaton_of_characters_rejects_all() {
    let folder = Folder::new();
    folder.script("write(`[a-c]+`, \"x.att\")");
    folder.fsc(&["filter", "x.att"], "abc\ncab\n").fails(0, &["--chars"]);
    assert!(!folder.fsc(&["filter", "x.att"], "a b\ncab\n").err.contains("--chars"));
}

#[test]
fn compare_gives_up_no_method_that_was_named() {
    let report = comparison(&with_anbn(), &["g.cfg", "--effort", "0.00001", "-m", ".* 'a' .^12", "-m", "best(g, 9)"]);
    assert_eq!(report["rows"][0]["states"], 8192);
    assert_eq!(report["rows"][1]["kind"], "superset");
}

#[test]
fn the_default_table_ends_with_bounded_and_best_whose_names_make_them_again() {
    let folder = with_anbn();
    let report = comparison(&folder, &["g.cfg", "--effort", "0.02"]);
    let rows = report["rows"].as_array().unwrap();
    assert_eq!((&rows[0]["method"], &rows[16]["method"]), (&json!("ngram(g, n=2)"), &json!("bounded(g, depth=3)")));
    for side in ["superset", "subset"] {
        let of_side: Vec<&Value> = rows[17..].iter().filter(|row| row["kind"] == side).collect();
        assert!(of_side.len() > 1 && of_side.is_sorted_by_key(|row| row["states"].as_u64()));
        let again = comparison(&folder, &["g.cfg", "--effort", "0.02", "-m", of_side[0]["method"].as_str().unwrap()]);
        for key in ["states", "wrongly_accepted", "lost"] {
            assert_eq!(again["rows"][0][key], of_side[0][key]);
        }
    }
}

#[test]
fn the_advised_commands_write_the_starred_automata() {
    let folder = Folder::new();
    folder.put("my g.cfg", "T -> t\nS -> a S b | ε");
    let methods = "-m 'rtn(unfold(g, j=5))' -m sub -m rtn -m 'best(g, 4)' -m 'lc(g, d=4)'";
    let table = folder.shell(&format!("fsc compare 'my g.cfg' --start S {methods}")).success();
    let rows: Vec<&str> =
        table.lines().filter(|line| line.contains("set  ")).map(|line| line.split("  ").next().unwrap()).collect();
    assert_eq!(rows, ["rtn", "best(g, 4) *", "rtn(unfold(g, j=5)) *", "sub", "lc(g, d=4) *"]);
    for line in table.lines().take(2) {
        folder.shell(line.split_once(": ").unwrap().1).success();
    }
    folder.script(
        "g = read(\"my g.cfg\", start=\"S\")
        assert read(\"small.att\") == best(g, 4) and read(\"tight.att\") == rtn(unfold(g, j=5))",
    );
}

#[test]
fn a_table_fits_any_usual_width_and_still_names_the_subsets() {
    let folder = with_anbn();
    let methods = "-m 'rtn(unfold(g, j=12), whole=true)' -m 'lc(g, d=9)' --max-length 20";
    for width in [44, 60, 80, 100, 150] {
        let table = folder.shell(&format!("COLUMNS={width} fsc compare g.cfg {methods}")).success();
        assert!(table.lines().all(|line| line.chars().count() <= width || line.starts_with("    -m ")), "{table}");
        assert!(table.lines().all(|line| !line.ends_with("(g,")), "{table}");
        assert!(table.contains("n=20") && (table.contains("Subsets:") || table.contains("  subset  ")), "{table}");
    }
}

#[test]
fn the_page_draws_best_as_one_curve_and_names_the_subsets() {
    let methods = "-m rtn -m 'best(g, 4)' -m 'best(g, 9)' -m 'best(g, 9) & rtn(g)' -m sub";
    let page = with_anbn().shell(&format!("fsc compare g.cfg --format html {methods}")).success();
    let plot = page.split("<h2>").find(|part| part.starts_with("Size against precision")).unwrap();
    assert_says(plot, &["<ol><li>rtn</li><li>best(g, 9) &amp; rtn(g)</li></ol>", "</span> best</li></ul>"]);
    assert!(page.find("Tight (9 states") < page.find("<table>") && page.contains(">Subsets</th>"));
}

#[test]
fn standard_input_is_read_however_it_was_saved() {
    let folder = Folder::new();
    folder.put("r.foma", "regex a -> b;");
    folder.put("g.abnf", "s = 1*%x61\n");
    folder.put("G.g4", "grammar G; s: A+ EOF; A: 'a';");
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    let with_marks = [b"\xef\xbb\xbfa\naa\n".to_vec(), utf16("\u{feff}a\naa\n")];
    for input in &with_marks {
        assert_eq!(folder.fsc(&["filter", "g.abnf"], input).success(), "a\naa");
        assert_eq!(folder.fsc(&["filter", "G.g4", "--of", "characters"], input).success(), "a\naa");
    }
    // Over characters, a grammar may need its carriage returns, so they stay, and a note says so.
    assert_says(folder.fsc(&["filter", "g.abnf"], "a\r\naa\r\n").err, &["carriage return", "in 2 rejected lines"]);
    assert_says(folder.fsc(&["filter", "g.abnf"], b"a\n\xe9\n").err, &["1 rejected line could not be read as UTF-8"]);
    assert!(!folder.fsc(&["filter", "g.abnf"], "a\nb\n").err.contains("rejected line"));
    folder.fsc(&["apply", "r.foma"], b"\xff\xfe\0\0a\0\0\0").fails(2, &["UTF-32"]);
    for input in with_marks.into_iter().chain([b"a\raa\r".to_vec(), b"a\r\naa".to_vec(), utf16("a\r\naa\r\n")]) {
        assert_eq!(folder.fsc(&["apply", "r.foma"], input).success(), "a\tb\n\naa\tbb");
    }
}

#[test]
fn a_line_that_is_too_long_is_told_the_limit() {
    let folder = Folder::new();
    folder.put("x.cfg", "S -> a");
    let outcome = folder.fsc(&["filter", "x.cfg", "--max-file-size", "1000"], "a ".repeat(5000));
    outcome.fails(3, &["the limit of 1000 bytes (--max-file-size)"]);
}
