//! Files as other tools write and accept them: read as meant where that is certain, and with a warning where not.

use crate::common::*;

/// Reads `contents` into `x` with further `arguments`, asserts `claim`, and returns the warnings.
#[track_caller]
fn read(name: &str, contents: &str, arguments: &str, claim: &str) -> String {
    let folder = Folder::new();
    messages(&format!("x = read({}{arguments})\nassert {claim}", folder.put(name, contents)))
}

#[test]
fn att_epsilons() {
    let numbers = "0 1 1 1\n1 2 0 0\n2\n";
    assert_says(read("x.att", numbers, "", "x == \"1 0\""), &["epsilon=\"0\""]);
    assert_eq!(read("x.att", numbers, ", epsilon=\"0\"", "x == '1'"), "");
    assert_eq!(read("x.att", "0\t1\ta\ta\t0.000000\t\n1\t2\tε\tε\t0.000000\t\n2\t0.000000\n", "", "x == 'a'"), "");
    assert_says(read("x.att", "0\t1\tε\tε\n1\n", "", "x == 'ε'"), &["epsilon=\"ε\""]);
    let k2 = "0 1 5 -0.693147180560\n1 2 0 0\n2 3 -1 0\n3\n";
    assert_eq!(read("x.att", k2, "", "support(x) == '5' and score(x, '5') == 0.5"), "");
    let empty = "0\t1\ta\ta\n1\t2\t\u{200b}\t\u{200b}\n2\n";
    assert_says(read("x.att", empty, "", "'a' in x"), &["x.att:2", "epsilon=\"\""]);
    assert_eq!(read("x.att", empty, ", epsilon=\"\"", "x == 'a' and score(x, 'a') == 1"), "");
}

#[test]
fn att_transducers() {
    assert_says(read("x.att", "0\t1\tone\t1\n1\n", "", "'one' in x"), &["side="]);
    assert_eq!(read("x.att", "0\t1\tone\t1\n1\n", ", side=\"output\"", "x == '1'"), "");
    assert_eq!(read("x.att", "0\t1\tone\t1\n1\n", ", side=\"acceptor\"", "score(x, 'one', log=true) == -1"), "");
    read("x.att", "0 1 a a\n1 0 #0 <eps>\n1\n", ", side=\"output\"", "x == 'a'+");
    read("x.att", "0 1 a a\n1 0 #0 <eps>\n1\n", ", side=\"input\"", "x == 'a' ('#0' 'a')*");
}

#[test]
fn att_symbol_tables() {
    let folder = Folder::new();
    folder.put("words.txt", "- 0\nyes 1\nno 2\n");
    folder.put("numbers.att", "0 1 2 2\n1 2 0 0\n2\n");
    folder.put("names.att", "0 1 no no\n1 2 - -\n2\n");
    folder.put("names.syms", folder.get("words.txt"));
    folder.script("assert read(\"numbers.att\", symbols=\"words.txt\") == 'no' and read(\"names.att\") == 'no'");
    assert_eq!(folder.fsc(&["filter", "numbers.att", "--symbols", "words.txt"], "no\n2\n").out, "no\n");
    folder.put("g.cfg", "S -> yes S [0.5] | no [0.5]");
    folder.fsc(&["approx", "g.cfg", "-m", "weighted", "--symbols", "words.txt", "-o", "g.att"], "").success();
    assert_says(folder.get("g.att"), &["\t-\t-"]);
    folder.script("assert support(read(\"g.att\")) == 'yes'* 'no'");
    folder.fsc(&["-e", "write('maybe', \"x.att\", symbols=\"words.txt\")"], "").fails(2, &["'maybe'", "words.txt"]);
    folder.fsc(&["-e", "write('0', \"x.att\", epsilon=\"0\")"], "").fails(2, &["the name of ε"]);
}

#[test]
fn filter_tells_a_text_file_by_its_content() {
    let folder = Folder::new();
    for (name, contents) in
        [("G.fst.txt", "0\t1\ta\ta\n1\n"), ("grammar.txt", "# mine\nS -> a"), ("lines.txt", "a\n0 1 b")]
    {
        folder.put(name, contents);
        assert_eq!(folder.fsc(&["filter", name], "a\nS -> a\n1\n").success(), "a");
    }
    assert_eq!(folder.fsc(&["filter", "grammar.txt", "--from", "txt"], "a\nS -> a\n").success(), "S -> a");
    assert_says(read("g.txt", "S -> a", "", "x == [\"S -> a\"]"), &["format=\"cfg\""]);
}

#[test]
fn filter_matches_words_as_people_write_them() {
    let folder = Folder::new();
    folder.put("g.gram", "#JSGF V1.0; grammar g; public <a> = to (\"New York\" | café);");
    for method in [&[][..], &["-m", "g"], &["--score"]] {
        let filter = |flags: &[&str], input: &str| {
            folder.fsc(&[&["filter", "g.gram", "--count"], method, flags].concat(), input)
        };
        assert_eq!(filter(&[], "to New York\nto cafe\u{301}\nto New\n").success(), "2");
        assert_eq!(filter(&["--ignore-case", "--key"], "u1 TO new york\nu2\tto CAFÉ\nto café\n").success(), "2");
        filter(&[], "to Rome\nTo café\nto to\n")
            .fails(0, &["2 rejected lines had words that the grammar lacks", "`Rome`, `To`"]);
    }
}

#[test]
fn cfg_doubts() {
    for empty in ["%empty", "𝜀"] {
        assert_eq!(read("g.cfg", &format!("S -> a S | {empty}"), "", "exact(x) == 'a'*"), "");
    }
    for name in ["λ", "epsilon", "eps", "ɛ"] {
        assert_says(
            read("g.cfg", &format!("S -> a S | {name}"), "", &format!("exact(x) == 'a'* '{name}'")),
            &["write `ε`"],
        );
    }
    assert_says(read("g.cfg", "S -> Np v | NP\nNP -> n", "", "\"Np v\" in x"), &["`NP`?"]);
    assert_says(read("g.cfg", "S -> aSb | c", "", "'aSb' in x"), &["spaces between"]);
    assert_says(read("g.cfg", "NP -> CD [0.5]\nNP -> # CD [0.5]", "", "ε in x"), &["g.cfg:2:7", "quote it"]);
    assert_says(read("g.cfg", "S -> a [0.5] | b", "", "'b' in x"), &["no weight"]);
    assert_eq!(read("g.cfg", "S -> A saw Sam | λ x # why\nA -> a | # nothing", "", "\"saw Sam\" in x"), "");
}

#[test]
fn cfg_as_nltk_reads_it() {
    assert_eq!(read("g.cfg", "S -> A\\\n A'b c' 'd'\nA -> 'a'", "", "exact(x) == 'a' 'a' 'b c' 'd'"), "");
    assert_eq!(
        read("g.cfg", "S -> S' T' | S\\\nS' -> 'a'\nT' -> 'b'\nS\\ -> 'c'", "", "exact(x) == \"a b\" | 'c'"),
        ""
    );
    assert_eq!(read("g.cfg", "S -> [0.25] 'a' | 'b' [0.75]", "", "score(weighted(x), 'a') == 0.25"), "");
}

#[test]
fn yacc_dialects() {
    read("g.y", "%%\ns: 'A' '\\101' '\\x41' '\\012' '\\n' '+' \"+\";", "", r#"exact(x) == "A A A" '\\n'^2 '+' '"+"'"#);
    let text = "%token A, B\n%%\n#line 7 \"g.y\"\ns: A[ x ], B t = { c = u8'}'; n = 1'000; }\n%token C\nt: C";
    read("g.y", text, "", "exact(x) == \"A B C\"");
}

#[test]
fn treebank_dialects() {
    let text = "*x*  Copyright (C) 1990 *x*\n# sent (1\n(S (NN dogs dog) (SYM :\\)) (# #) (.))\n(())\n";
    assert_says(read("t.ptb", text, "", "exact(x) == \"NN SYM # .\""), &["skipped 1 empty tree"]);
    read("t.ptb", "(S (SYM \\) (A a))", "", "exact(x) == \"SYM A\"");
    read("t.psd", "( (CODE <P_1>))\n( (IP (N x)) (ID TEXT,1.1))", "", "exact(x) == 'N'");
}

#[test]
fn sphinx_dialects() {
    let text = "// mine\n/* too */ #JSGF V1.0 whatever;\ngrammar g;;\npublic <a> = a;; stray text\n<b> = <gone>;";
    assert_says(read("g.gram", text, "", "exact(x) == 'a'"), &["part of no rule", "<gone>"]);
    let fsg = "made by me\nFSG_BEGIN\nN 2\nS 0\nF 1\nT 0 1 1.0 a\nFSG_END\nthe end";
    assert_eq!(read("x.fsg", fsg, "", "support(x) == 'a'"), "");
    let folder = Folder::new();
    folder.script("write(grammar { S -> go D [1]; D -> 'p.m.' [0.5] | '?' [0.5] }, \"x.gram\")");
    assert_says(folder.get("x.gram"), &["<S> = go <D>;", "/0.5/ \"p.m.\" | /0.5/ \"?\""]);
}

/// The files in `tests/released/1` were written by the first release.
#[test]
fn what_the_first_release_wrote_reads_back() {
    let cases = [
        ("digits.att", "x == ('0' | '1')* '0'"),
        ("epsilon.att", "x == 'ε' 'New York' <S,1> (. - 'a')"),
        ("minus.att", "x == '1' '-1'"),
        ("weighted.att", "score(x, \"a c b\") == 0.1875"),
        ("weighted.fsg", "score(x, \"a c b\") == 0.1875"),
        ("primes.cfg", "exact(x) == 'a'* 'c' 'b'*"),
        ("weighted.pcfg", "\"a c b\" in x and ε in x and not 'ε' in x and 'eps' in x"),
        ("words.gram", "exact(x) == 'p.m.'+ 'New York'?"),
        ("lines.txt", "x == [\"a b\", ε]"),
    ];
    for (name, claim) in cases {
        let path = quoted(root().join("tests/released/1").join(name));
        assert_eq!(messages(&format!("x = read({path}); assert {claim}")), "", "{name}");
    }
}

/// Those in `tests/released/2` were written by the second.
#[test]
fn what_the_second_release_wrote_reads_back() {
    let order = "def item() = 'tee' | 'heisse milch'; assert exact(x) == 'bitte' item() ('und' item())^{0,2} .*";
    let cases = [
        ("order.grxml", order),
        ("order.srgs", order),
        ("sums.gbnf", "assert x == grammar { root -> S; S -> 'x' '+' S | '(' S ')' | 'x' }"),
        ("dash.regex", "assert x == `[^a-c\\\\]+ `"),
    ];
    for (name, check) in cases {
        let path = quoted(root().join("tests/released/2").join(name));
        assert_eq!(messages(&format!("x = read({path}); {check}")), "", "{name}");
    }
}

#[test]
fn bnf_and_features_do_not_pass_for_plain_rules() {
    let folder = Folder::new();
    let said = |rules: &str| messages(&format!("read({})", folder.put("g.cfg", rules)));
    assert_says(said("<num> ::= <digit> | <digit><num>\n<digit> ::= 0"), &["g.cfg:1:21", "`<digit><num>`", ".bnf"]);
    assert_says(said("<l> ::= <item> { , <item> }\n<item> ::= x"), &["`{` is taken as a terminal"]);
    assert_says(said("<l> ::= x ( a | b )"), &["`(` is taken as a terminal"]);
    assert_says(said("L -> x { , x }"), &["`{` is taken as a terminal"]);
    assert_eq!(said("B -> { B } | [ B ] | x < y"), "");
    assert_eq!(said("<e> ::= ( <e> ) | <e> < <e> | x"), "");

    let features = "% start S\nS -> NP[NUM=?n] VP[NUM=?n]\nNP[NUM=sg] -> 'Kim'\nVP[TENSE=pres, NUM=sg] -> 'walks'";
    for name in ["g.fcfg", "g.cfg"] {
        let path = folder.put(name, features);
        folder.fsc(&["approx", name], "").fails(2, &["features", "not read"]);
        assert_says(failure(&format!("read({path})")), &["features", "not read"]);
    }
    assert_says(said("S -> NP[NUM=sg]\nNP[NUM=sg] -> 'Kim'"), &["part of the name"]);
}
