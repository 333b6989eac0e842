//! The script language, and the errors that it gives.

use crate::common::*;
use fsc::{ErrorKind, Session};

#[test]
fn precedence_is_as_designed() {
    run("assert ~'a'* == ~('a'*) and ~'a' 'b' == (~'a') 'b'
         assert 'a' 'b' & 'a' . == \"a b\" and . - 'a' & 'a' == ∅ and 'a' | 'b' - 'a' == 'a' | 'b'
         assert 'a'^{2,3} == \"a a\" | \"a a a\" and 'a'^{2,} == 'a' 'a'+ and 'a'^{,1} == 'a'? and 'a'^0 == ε
         n = 2
         assert 'a'^n 'b'^(n + 1) == \"a a b b b\" and 'a' + 'b' == 'a'+ 'b'
         assert \"\" == ε and empty == ∅ and '' == ε and 'New York' != \"New York\"");
}

#[test]
fn statements_go_on_within_brackets_and_after_operators() {
    let script = "x = 'a' |  # why\n\n  'b'\ny = ('a'\n  'b')\nz = 'c'\n'd'\nprint x == 'a' | 'b',\n y, z; print states(\n  x,\n)";
    assert_eq!(run(script), "d\ntrue a b c\n2");
}

#[test]
fn numbers_have_their_arithmetic() {
    assert_eq!(
        run("print 10 - 3 + 2, 10 - (3 + 2), 2 + 3 * 4, 2^70, 7 / 2, 6 / 2, -3 + 1, 1 < 2"),
        "9 5 14 1180591620717411303424 3.5 3 -2 true"
    );
}

#[test]
fn arithmetic_has_the_usual_precedence_and_any_size() {
    run("x = 10; x -= 2 + 3; n = 1; m = 2; xs = [2, 3]
         assert [x, 2^3^2, 2 * -3, 2^-1, -2^2, 2 - -3, xs[0]^xs[1] + 1, 2^{3}] == [5, 512, -6, 0.5, -4, 5, 9, 8]
         assert n<m and 'a'^len([1,2]) == \"a a\" and 'a'^2^3 == 'a'^6 and ~'a'^m('b')* == (~\"a a\") 'b'*
         assert round(10^20+1) == 10^20+1 and 10^20+1 != 1e20 and 10^400 > 0.5
         assert 10^400 / (3 * 10^400) == 1 / 3 and 1 / 10^400 < 1e-300 and 0.5 * 10^400 / 10^399 == 5");
}

/// An expression with as few brackets as its precedence allows, that precedence, and its value.
fn random_arithmetic(random: &mut impl rand::Rng, depth: usize) -> (String, u8, f64) {
    if depth == 0 {
        let number = random.gen_range(1..5);
        return ([number.to_string(), format!("n[{number}]")][random.gen_range(0..2)].clone(), 5, f64::from(number));
    }
    let wrap = |(text, level, _): &(String, u8, f64), least: u8| {
        if *level < least { format!("({text})") } else { text.clone() }
    };
    let right_depth = random.gen_range(0..depth);
    let a = random_arithmetic(random, depth - 1);
    let b = random_arithmetic(random, right_depth);
    match random.gen_range(0..6) {
        0 => (format!("{} + {}", wrap(&a, 1), wrap(&b, 2)), 1, a.2 + b.2),
        1 => (format!("{} - {}", wrap(&a, 1), wrap(&b, 2)), 1, a.2 - b.2),
        2 => (format!("{}*{}", wrap(&a, 2), wrap(&b, 3)), 2, a.2 * b.2),
        3 if b.2.abs() > 0.01 => (format!("{} / {}", wrap(&a, 2), wrap(&b, 3)), 2, a.2 / b.2),
        4 if (0.1..9.0).contains(&a.2) && b.2.abs() < 9.0 => {
            (format!("{}^{}", wrap(&a, 5), wrap(&b, 3)), 4, a.2.powf(b.2))
        }
        _ => (format!("-{}", wrap(&a, 3)), 3, -a.2),
    }
}

#[test]
fn random_arithmetic_agrees_with_a_model() {
    for mut random in cases(1000) {
        let (text, _, value) = random_arithmetic(&mut random, 4);
        let ours: f64 = run(&format!("n = range(5); x = 1; x -= {text}; print 1 - x")).parse().unwrap();
        assert!((ours - value).abs() <= 1e-7 * (1.0 + value.abs()), "{text}: {ours}, not {value}");
    }
}

#[test]
fn functions_have_registers_of_their_own() {
    let script = "x = 1; states = 5
        def f(a, b=a + 1) { x = a * b; for i in range(9) { if i == 2 { return x + i } } }
        def factorial(n) { if n == 0 { return 1 }
                           else { return n * factorial(n - 1) } }
        def reverse(x) = \"mine\"
        print f(2), f(b=1, a=3), x, factorial(5), states('a'), reverse('a')";
    assert_eq!(run(script), "8 5 1 120 2 mine");
}

#[test]
fn quotes_and_fields() {
    assert_eq!(run(r"x = 'S'; m = 2; print 'it\'s' 'a\\b' '#' <$x,$m,$(m + 1),'a b'>"), r"it's a\b # <S,2,3,'a b'>");
    run("assert exact(grammar { E' -> '}' \"'\" ';' | '|' # }\n }) == '}' '\\'' ';' | '|'");
}

#[test]
fn words_stand_wherever_languages_do() {
    run("x = 'a'+ 'b'
         assert shortest(x) 'c'* <= x 'c'* and words(x, 2) == \"a b\" | \"a a b\" and sample(x) in x and sample(x, 3) <= x");
}

#[test]
fn an_error_changes_no_register() {
    let mut session = Session::new();
    run_in(&mut session, "x = 'a'");
    assert_eq!(session.run("x = 'b'; y = 'c'; x -= oops").unwrap_err().kind(), ErrorKind::Input);
    assert_eq!(run_in(&mut session, "registers"), "x = \"a\"");
}

#[test]
fn paths_are_relative_to_the_script_that_wrote_them() {
    let folder = Folder::new();
    folder.put("lib/own.cfg", "S -> own");
    folder.put("lib/lib.fsc", "def both(path) = exact(read(\"own.cfg\")) exact(read(path))");
    folder.put("work/given.cfg", "S -> given");
    folder.put("work/main.fsc", "use \"../lib/lib.fsc\"\nprint shortest(both(\"given.cfg\"))");
    assert_eq!(folder.fsc(&["work/main.fsc"], "").success(), "own given");
}

#[test]
fn grammars_compare_where_that_can_be_decided() {
    run("g = grammar { S -> a S b | ε }
         assert \"a b\" | ε <= g and not 'a'* 'b'* <= g and g != 'a'* 'b'* and g == grammar { S -> ε | a S b }
         assert g != grammar { S -> a S b | a b } and grammar { S -> S a | a } == grammar { T -> a T | a }");
}

#[test]
fn errors_name_the_place_and_the_cause() {
    let scripts = [
        "x = 'a'\nprint stats(x)",
        "total = 'a'\ny = totl 'b'",
        "x = a b",
        "x = ('a' | 'b'\ny = 'c'",
        "x = 'a' | | 'b'",
        "x = 'a'\n  | 'b'",
        "x = 'a",
        "x = ‘a’",
        "x = <S,1",
        "x = <S,,1>",
        "x = 'a'^",
        "x = 'a'^{3,2}",
        "for x 'a' { }",
        "print 'a' 3",
        "states ('a')",
        "rtn(grammar { S -> a }, depth=2)",
        "rtn(grammar { S -> a }, d=0)",
        "ge(grammar { Start -> a }, only=[\"Strat\"])",
        "remove('a')",
        "count(.*, 2)",
        "remove('a', \"a b\")",
        "grammar { S -> a } 'b'",
        "g = grammar {\n  S -> a\n  T b\n}",
        "def f(x) = x oops\nf('a')",
        "read(\"missing.cfg\")",
        "write('a', \"x.atx\")",
        "assert 'a'* == 'a'+",
        "assert 'a' | \"b c\" <= 'a'+, \"too much\"",
        "assert grammar { S -> a S b | ε } <= ε | \"a b\"",
        "assert states('a') == 3",
        "assert \"b\" in 'a'",
    ];
    let folder = Folder::new();
    let transcript = scripts.map(|script| {
        folder.put("bad.fsc", script);
        let outcome = folder.fsc(&["bad.fsc"], "");
        format!("{script}\n---- exit {}\n{}", outcome.code, outcome.err)
    });
    insta::assert_snapshot!(transcript.join("\n====\n"));
}

#[test]
fn a_witness_for_a_wildcard_is_no_sentence() {
    assert_says(failure("assert . <= grammar { S -> '?' | 'a' S 'b' }"), &["`??` is in the left"]);
    run("assert . - '?' - 'a' != ∅ and '?' <= grammar { S -> '?' | 'a' S 'b' }");
}

#[test]
fn wildcards_match_in_networks_and_lists() {
    let folder = Folder::new();
    let path = folder.put("w.att", "0\t1\t@_IDENTITY_SYMBOL_@\t@_IDENTITY_SYMBOL_@\t0.5\n1\n");
    run(&format!("assert parse(support(read({path})), \"x\") == [\"x\"]"));
    run("assert <S,1> in [<S,_>] and \"a a\" in ['b', 'a'*] and not 'c' in ['a'*] and 'a'* in ['a'*]");
}

#[test]
fn compare_runs_the_functions_that_a_list_holds() {
    let table = run("def f(g) = rtn(g); methods = [f, ge]; def f(g) = ∅; def ge(g) = ∅
                     compare(grammar { S -> a S b | c }, methods)");
    assert_eq!(table.lines().filter(|line| line.contains("  superset")).count(), 2, "{table}");
}

#[test]
fn sentences_too_long_to_list_are_a_limit() {
    let rules: String = (0..70).map(|at| format!("A{at} -> A{0} A{0}; ", at + 1)).collect();
    assert_eq!(failure(&format!("words(grammar {{ {rules} A70 -> a }})")).kind(), ErrorKind::Limit);
    run(&format!("assert words(grammar {{ {rules} A70 -> a }}, max_length=9) == []"));
}

#[test]
fn what_foma_reads_otherwise_keeps_its_meaning_and_warns() {
    assert_says(messages("assert 'a' ?* 'b' == 'a'* 'b'"), &["<input>:1:12", "any symbol is `.`"]);
    assert_says(messages("assert len('a' <> 'b') == 3"), &["`shuffle(x, y)`"]);
    assert_eq!(messages("'a'?* ' ?' `a ?` \"<>\" # ? <>\ng = grammar { S -> a ? < > }"), "");

    assert_says(failure("S -> 'a' S"), &["grammar { … }"]);
}

#[test]
fn text_that_meets_its_characters_warns_once() {
    let with_x = |statement: &str| messages(&format!("x = `[a-z]+`; {statement}"));
    for statement in [
        "for i in range(3) { assert not \"cat\" in x }",
        "assert not \"cat\" in ['a', x]",
        "assert not x >= \"cat\"",
        "assert x - \"cat\" == x",
        "x &= \"cat\"",
        "assert score(x, \"cat\") == 0",
    ] {
        assert_eq!(with_x(statement).matches("`chars(\"cat\")`").count(), 1, "{statement}");
    }
    assert_eq!(with_x("assert \"a\" in x and chars(\"cat\") in x and not \"Cat\" in x and not \"ab\" in 'a' 'b'"), "");
}

#[test]
fn a_field_that_has_forgotten_its_dollar_warns() {
    assert_says(messages("def f(X) = <X,1>"), &["<input>:1:13", "the parameter", "`$X`"]);
    assert_says(messages("for a, b in [] { if true { x = <1,b> } }"), &["the loop variable", "`$b`"]);
    assert_eq!(messages("def f(X) = <'X',$X,f>; y = <X,1>; for a in [<a,1>] { }; z = <a,1>"), "");
    for script in files_in("scripts") {
        assert!(!messages(&format!("use {}", quoted(script))).contains("this field"));
    }
}

#[test]
fn a_hint_does_not_mislead() {
    assert_says(messages("x = 'c'; y = 'a' .x. 'b'"), &["<input>:1:19", "`x:y`"]);
    assert_eq!(messages("x = 'c'; y = 'a' . x . '.x.'"), "");
    assert_says(failure("grammar(1)"), &["`grammar { S"]);
    for call in ["foo(1)", "word1 = 1; word2(1)", "grammar(1)"] {
        let error = failure(call).to_string();
        assert!(!error.contains("did you mean") || error.contains("`words`"), "{error}");
    }
    assert_says(failure("prnt(1)"), &["`print`"]);
    assert_says(failure("~$"), &["expected an expression"]);
    assert_says(failure("use x"), &["a file name"]);
}

#[test]
fn an_optional_plus_is_a_star() {
    assert_eq!(run("regex('a'+ 'b'*)"), "'a'+ 'b'*");
    assert_eq!(run("regex('a'* 'b'*)"), "'a'* 'b'*");
}

#[test]
fn help_takes_a_call_and_an_operator() {
    assert_eq!([run("help(ge)"), run("help(\"ge\")"), run("help()")], [run("help ge"), run("help ge"), run("help")]);
    assert_eq!(run("def help(x) = 7\nhelp(ge)"), "7");
    assert_says(
        Folder::new().fsc(&["-i"], "help <=\nhelp &\nprint 1 + 1\n").success(),
        &["inclusion", "intersection", "\n2"],
    );
}
