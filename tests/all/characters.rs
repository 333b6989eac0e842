//! Grammars of characters in, and regular expressions out.

use crate::common::random_grammar::RandomGrammar;
use crate::common::*;
use rand::Rng;
use rand::seq::SliceRandom;

const AWKWARD: [char; 12] = ['a', 'b', ']', '-', '^', '\\', '\n', '\r', ':', '/', 'é', '😀'];

fn random_pattern(random: &mut impl Rng, depth: usize) -> String {
    let mut character = || format!("\\x{{{:x}}}", u32::from(*AWKWARD.choose(random).unwrap()));
    let one = character();
    let other = character();
    if depth == 0 {
        let forms = [
            one.clone(),
            one.clone(),
            format!("[{one}{other}]"),
            format!("[^{one}]"),
            "[--a]".to_owned(),
            "(?s:.)".to_owned(),
            "(?:)".to_owned(),
        ];
        return forms.choose(random).unwrap().clone();
    }
    let x = random_pattern(random, depth - 1);
    let y = random_pattern(random, depth - 1);
    match random.gen_range(0..6) {
        0 | 1 => format!("(?:{x}|{y})"),
        2 | 3 => x + &y,
        _ => format!("(?:{x}){}", ["*", "+", "?", "{2}", "{1,3}"].choose(random).unwrap()),
    }
}

/// All strings of up to two awkward characters, and some longer ones.
fn texts() -> Vec<String> {
    let mut random = cases(1).next().unwrap();
    let pairs = AWKWARD.iter().flat_map(|a| AWKWARD.map(|b| format!("{a}{b}")));
    let longer = (0..150).map(|at| (0..3 + at % 3).map(|_| AWKWARD.choose(&mut random).unwrap()).collect());
    [String::new()].into_iter().chain(AWKWARD.map(String::from)).chain(pairs).chain(longer).collect()
}

fn zero_ended<'a>(texts: impl IntoIterator<Item = &'a String>) -> String {
    texts.into_iter().map(|text| format!("{text}\0")).collect()
}

/// Has `command` copy the records of `in` that the pattern in `x.regex` matches.
fn agrees_with(syntax: &str, count: u64, command: &str) {
    let folder = Folder::new();
    let texts = texts();
    folder.put("in", zero_ended(&texts));
    for mut random in cases(count) {
        let pattern = random_pattern(&mut random, 3);
        let oracle = regex::Regex::new(&format!("^(?:{pattern})$")).unwrap();
        folder.script(&format!("write(`{pattern}`, \"x.regex\", syntax=\"{syntax}\")"));
        let expected = zero_ended(texts.iter().filter(|text| oracle.is_match(text)));
        assert_eq!(folder.shell(command).out, expected, "{pattern} as {}", folder.get("x.regex"));
    }
}

#[test]
fn a_pattern_means_what_the_regex_crate_takes_it_for() {
    agrees_with("rust", 60, "fsc filter -z x.regex < in");
    for mut random in cases(300) {
        let pattern = random_pattern(&mut random, 4);
        let ours = run(&format!("regex(`{pattern}`, \"rust\")"));
        let [ours, theirs] = [&ours, &pattern].map(|text| regex::Regex::new(&format!("^(?:{text})$")).unwrap());
        assert!(texts().iter().all(|text| ours.is_match(text) == theirs.is_match(text)), "{pattern} as {ours}");
    }
}

const PYTHON: &str = r#"python3 -W error -c 'import re, sys
p = re.compile(open("x.regex").read().strip("\n"))
sys.stdout.buffer.write(b"".join(t + b"\0" for t in open("in", "rb").read().split(b"\0")[:-1] if p.fullmatch(t.decode())))'"#;

#[test]
fn python_agrees() {
    if has_tool("python3") {
        agrees_with("python", 40, PYTHON);
    }
}

#[test]
fn grep_agrees() {
    if has_tool("grep") {
        agrees_with("pcre", 60, r#"LC_ALL=C.UTF-8 grep -zP "\A$(cat x.regex)\z" in"#);
    }
}

#[test]
fn node_agrees() {
    let script = r#"node -e 'const read = name => require("fs").readFileSync(name, "utf8");
        const p = new RegExp("^" + read("x.regex").slice(0, -1) + "$", "u");
        for (const t of read("in").split("\0").slice(0, -1)) if (p.test(t)) process.stdout.write(t + "\0")'"#;
    if has_tool("node") {
        agrees_with("javascript", 30, script);
    }
}

#[test]
fn patterns_have_anchors_and_lookahead_but_no_back_references() {
    run(r"assert `^a+$` == 'a'+ and `a^b|c$d` == ∅ and `(?!ab)[ab]{2}` == `aa|b[ab]` and `(?=a)\w` == 'a'
          assert count(`[^a]`, 1) == 1112063 and arcs(`[a-m]` | `[n-z]`) == 1 and words(`[b-y]z|a`, 3) == ['a', `bz`, `cz`]");
    assert_says(failure(r"x = `(?=a)(a)\1`"), &["1:14", "not regular"]);
    assert_says(failure(r#"regex('true', "python")"#), &["'true'", "characters"]);
    assert_eq!(run("regex(.* 'a' .*)"), "(. - 'a')* 'a' .*");
}

#[test]
fn characters_are_shown_as_text_and_never_normalised() {
    assert_eq!(
        run("print chars(\"a b\\r\"), chars(\"\u{a0}\"), [chars(\"a\\\"\")], shortest(`x y|zzzz`)"),
        r#"a b\r \u{a0} ["a\""] x y"#
    );
    let folder = Folder::new();
    folder.put("g.gbnf", "root ::= \"a\u{a0}b\" \"\\r\"?");
    assert_eq!(folder.fsc(&["filter", "g.gbnf"], "a b\na\u{a0}b\r\na\u{a0}b\r\r\n").out, "a\u{a0}b\r\n");
    folder.put("g.cfg", "S -> 'if' ' ' x");
    assert_eq!(folder.fsc(&["filter", "g.cfg", "--chars", "--ignore-case"], "IF x\nifx\n").out, "IF x\n");
    folder.script("write(`[a-c ]+`, \"x.att\"); assert read(\"x.att\") == `[a-c ]+`");
    for language in ["`[^a]`", "`\\xa0`"] {
        folder.fsc(&["-e", &format!("write({language}, \"x.att\")")], "").fails(2, &["cannot hold"]);
    }
}

/// The terminals overlap in `y`, so the grammar with them spelt out has the same sentences.
#[test]
fn overlapping_classes_are_right_everywhere() {
    let folder = Folder::new();
    for mut random in cases(40) {
        let grammar = RandomGrammar::new(&mut random);
        let body = |rhs: &str| {
            rhs.chars()
                .map(|c| match c {
                    'a' => "[xy] ".to_owned(),
                    'b' => "[y-{] ".to_owned(),
                    other => format!("{other} "),
                })
                .collect::<String>()
        };
        let rule = |lhs: char| {
            format!(
                "{lhs} ::= {}\n",
                grammar
                    .rules
                    .iter()
                    .filter(|rule| rule.0 == lhs)
                    .map(|rule| body(&rule.1))
                    .collect::<Vec<_>>()
                    .join("| ")
            )
        };
        let defined = "ABCD".chars().filter(|&lhs| grammar.rules.iter().any(|rule| rule.0 == lhs));
        let path = folder.put("g.gbnf", format!("root ::= A\n{}", defined.map(rule).collect::<String>()));
        let spelt = grammar.text(false).replace(" }", "; a -> x | y; b -> y | z | '{' }");
        let copy = quoted(folder.path("copy.gbnf"));
        let report = quoted(folder.path("c.json"));
        let script = format!(
            "g = read({path}); h = {spelt}; write(g, {copy}); copy = read({copy}); above = best(g, 6); below = best(g, 6, \"below\")
            for n in range(5) {{ assert count(g, n) == count(h, n) and count(copy, n) == count(h, n) }}
            for x in [rtn(g), ngram(g), lr(g, whole=true), support(weighted(g)), above] {{ assert g <= support(x) and h <= support(x) }}
            for x in [sub(g), bounded(g, 1), below] {{ for s in words(x, 30) {{ assert s in h and s in g }} }}
            assert (g <= `[xz]*y?`) == (h <= `[xz]*y?`) and pattern(regex(rtn(g), \"pcre\")) == rtn(g)
            if shortest(g) != ∅ {{ for s in sample(g, 5) {{ assert s in h }} }}
            write(compare(g, rtn, sub, max_length=3), {report})"
        );
        run_in(&mut with_effort(0.01), &script);
    }
}

#[test]
fn abnf() {
    let folder = Folder::new();
    let text = "   Top = \"a\" %s\"B\" 2*3digit [tail] 0<never> ; why\n\nAuthor   Standards Track   [Page 7]\n\x0c\nRFC 9999   Title   May 2020\n\n\
                \x20       / %d65.66 %b110000-110001\n   top =/ *2\"-\"\n   TAIL = uri\n   uri = <link, see RFC 1>\n   unused = <prose> nowhere\n";
    let path = folder.put("g.abnf", text);
    let other = folder.put("other.abnf", "link = \"/\" CHAR\nchar = \"c\"");
    run(&format!("assert exact(read({path}, with={other})) == `[aA]B[0-9]{{2,3}}(/[cC])?|AB[01]|-{{0,2}}`"));
    assert_says(failure(&format!("read({path})")), &["g.abnf:10:10", "prose", "with="]);
    assert_says(failure(&format!("read({})", folder.put("bad.abnf", "a = \"x\" /\nb = c"))), &["bad.abnf:1:1", "ends"]);
}

#[test]
fn gbnf() {
    let folder = Folder::new();
    let path =
        folder.put("g.gbnf", "# why\nroot ::=\n  item{2,3} (\"\\x41\" |) .?\nitem ::= | [^a-y\\]-] # not these\n");
    run(&format!("assert exact(read({path})) == `[^a-y\\]-]{{0,3}}A?(?s:.)?`"));
    assert_says(
        failure(&format!("read({})", folder.put("g.gbnf", "root ::= <think> \"a\""))),
        &["1:10", "`<think>`", "token"],
    );
    folder.script(
        "write(grammar { S -> S S | E S '+' | x; E -> ε }, \"g.gbnf\"); assert count(read(\"g.gbnf\"), 4) == 8",
    );
}

#[test]
fn json_of_bounded_depth_is_a_short_pattern() {
    let folder = Folder::new().with_examples();
    folder.shell("fsc approx examples/grammars/json.abnf -m 'bounded(g, depth=3)' -o x.regex").success();
    assert!(folder.get("x.regex").len() < 13_879);
    let texts = ["[[[1, 2], []], {\"a\": [null]}]", " \"\\u00e9\" ", "[[[[]]]]", "[[[1,]]]", "[1,[2],]", "{\"a\":1,}"]
        .map(String::from);
    folder.put("in", zero_ended(&texts));
    if has_tool("python3") {
        assert_eq!(folder.shell(PYTHON).out, zero_ended(&texts[..2]));
    }
}

#[test]
fn the_default_for_a_grammar_of_characters_is_a_usable_pattern() {
    let folder = Folder::new().with_examples();
    let pattern = |flags: &str| {
        let pattern = folder.shell(&format!("fsc approx examples/grammars/json.abnf {flags}")).success();
        assert!(pattern.len() <= 15_000, "{}", pattern.len());
        folder.put("x.regex", pattern);
    };
    let check =
        |law: &str| folder.script(&format!("g = read(\"examples/grammars/json.abnf\"); x = read(\"x.regex\"); {law}"));
    pattern("");
    check("assert g <= support(x) and not `\\[\\[1\\]` in x");
    pattern("--below --syntax rust");
    check("assert bounded(g, 2) <= x and x <= bounded(g, 5)");
    assert_eq!(folder.shell("fsc approx examples/grammars/sums.abnf --start number").success(), r"[0-9]+(?:\.[0-9]+)?");
    assert_says(folder.shell("fsc approx examples/grammars/sums.abnf -m g").success(), &["root ::="]);
}

#[test]
fn the_best_pattern_keeps_to_its_length_and_its_side() {
    for (mut random, length) in cases(24).zip([12, 40, 200].into_iter().cycle()) {
        let mut session = with_effort(0.02);
        run_in(
            &mut session,
            &format!("g = {}", crate::common::random_grammar::RandomGrammar::new(&mut random).text(false)),
        );
        for (side, law) in [("above", "assert g <= support(x)"), ("below", "for s in words(x, 50) { assert s in g }")] {
            let recipe = run_in(&mut session, &format!("x = best_pattern(g, {length}, \"{side}\"); recipe(x)"));
            assert!(
                run_in(&mut session, &format!("{law}\nassert x == {recipe}; regex(x, \"python\")")).len() <= length
            );
        }
    }
}

#[test]
fn doubtful_files_say_how_they_were_read() {
    let folder = Folder::new();
    let read = |name: &str, text: &str| format!("x = read({})", folder.put(name, text));
    let parts_first = "year = 4DIGIT\nday = 2DIGIT\ndate = year \"-\" day\n";
    assert_says(messages(&read("g.abnf", parts_first)), &["`year`", "1 of 3", "no rule uses `date`"]);
    assert_eq!(messages(&(read("x.regex", "\nab\n  \n") + "; assert x == `ab`")), "");
    assert_says(messages(&(read("x.regex", "ab \n") + "; assert x == `ab `")), &["spaces at either end"]);
    assert_says(failure(&read("x.regex", "\n")), &["no pattern"]);
    folder.script("for x in [` `, ` a `, `\\n`, ε] { write(x, \"x.regex\"); assert read(\"x.regex\") == x }");
}

#[test]
fn a_wrong_string_is_found_behind_very_many_right_ones() {
    let folder = Folder::new();
    let path = folder.put(
        "g.gbnf",
        r#"root ::= ([a-m] [0-4] | [n-z] [5-9]){12} pair
        pair ::= "(" pair ")" | "x""#,
    );
    assert_says(run(&format!("compare(read({path}), rtn, max_length=2)")), &["accepts ", "(x\n"]);
}

#[test]
fn no_name_makes_a_group_a_lookahead() {
    run("assert `(?<fsc_ahead>a)b` == `ab` and `(?<look0_0_0>a)(?=b).(?<look1_1_0>c)` == `abc`");
}

#[test]
fn prose_is_a_rule_only_where_it_says_no_more_than_where_to_find_that() {
    let folder = Folder::new();
    let other = folder.put("other.abnf", "host = \"h\"\nq = \"x\"");
    let read = |rule: &str| format!("g = read({}, with={other})", folder.put("g.abnf", rule));
    for cited in [
        "<host>",
        "<host, see [URI], Section 3.2.2>",
        "<host as defined in RFC3986, Appendix A>",
        "<host from [I-D.x]>",
    ] {
        run(&format!("{}; assert g == `[hH]`", read(&format!("v = {cited}"))));
    }
    for described in
        ["<VCHAR except \";\" and \",\">", "<DIGIT from 1 to 5>", "<CHAR in [a-z]>", "<ALPHA in [A-Za-z]>", "<DIGIT 0>"]
    {
        assert_says(failure(&read(&format!("v = *( WSP / {described} )"))), &["g.abnf:1:14", "is prose"]);
    }
    run(&format!("{}; assert g == `[xX]`", read("q = <any CHAR but a quote>")));
}

#[test]
fn a_rule_of_another_file_comes_before_a_core_rule() {
    let folder = Folder::new();
    let other = folder.put("other.abnf", "char = %x78\nDIGIT = <DIGIT, see RFC 5234>");
    let read = |rule: &str| format!("g = read({}, with={other})", folder.put("g.abnf", rule));
    assert_eq!(messages(&format!("{}; assert g == `x+[0-9]`", read("w = 1*char DIGIT"))), "");
    assert_says(messages(&format!("{}; assert g == `x`", read("w = Char"))), &["`Char` is taken to mean `char`"]);
    assert_says(
        messages(&format!("{}; assert 'y' in g", read("w = CHAR"))),
        &["`CHAR` is taken to mean the core rule"],
    );
}

#[test]
fn the_lists_of_http_are_read() {
    let folder = Folder::new();
    for (count, pattern) in [("1#", "0(C0)*"), ("#", "(0(C0)*)?"), ("2#3", "0(C0){1,2}"), ("#1", "0?"), ("#0", "")] {
        let path = folder.put("g.abnf", format!("a = {count}\"0\""));
        let pattern = pattern.replace('C', "[ \\t]*,[ \\t]*");
        run(&format!("assert read({path}) == `{pattern}`"));
    }
    assert_says(failure(&format!("read({})", folder.put("g.abnf", "a = 3#2\"0\""))), &["g.abnf:1:5", "minimum count"]);
}

#[test]
fn abnf_in_octets_is_read_as_the_text_that_they_encode() {
    let folder = Folder::new();
    let path = folder.put("g.abnf", "w = *(ALPHA / two)\ntwo = %xC2-DF %x80-BF");
    assert_says(messages(&format!("read({path})")), &["seems to describe bytes", "bytes=true"]);
    assert_eq!(messages(&format!("assert read({path}, bytes=false) >= `[a-z]Ã©`")), "");
    assert_eq!(messages(&format!("assert read({path}, bytes=true) == `[a-zA-Z\\x80-\\x{{7ff}}]*`")), "");
    assert_eq!(folder.fsc(&["filter", "g.abnf", "--bytes"], "café\n€\n").success(), "café");
    assert_says(
        failure(&format!("read({}, bytes=true)", folder.put("wide.abnf", "w = %x100"))),
        &["wide.abnf:1:5", "too large for an octet"],
    );
    assert_eq!(messages(&format!("read({})", folder.put("latin.abnf", "w = 1*%xC0-FF"))), "");
}

#[test]
fn decoding_octets_agrees_with_encoding_the_text() {
    const OCTETS: [&str; 9] = ["%x61", "%x80-BF", "%x80-FF", "%xC3", "%xA9-AC", "%xE2-F0", "OCTET", "\"é\"", "%x9F.98"];
    const CHARS: [char; 6] = ['a', 'é', 'ü', '€', '😀', '\u{7ff}'];
    let folder = Folder::new();
    let mut accepted = 0;
    for mut random in cases(60) {
        let item = |random: &mut rand_chacha::ChaCha8Rng| {
            let base = if random.gen_bool(0.3) { ["s", "t"].choose(random) } else { OCTETS.choose(random) };
            format!("{}{}", ["", "", "*", "1*3"].choose(random).unwrap(), base.unwrap())
        };
        let mut row = || (0..random.gen_range(1..3)).map(|_| item(&mut random)).collect::<Vec<_>>().join(" ");
        let rules = format!("s = {} / {} / {}\nt = {} / {}", row(), row(), row(), row(), row());
        let path = folder.put("g.abnf", &rules);
        let plain = folder.put("plain.abnf", rules.replace("\"é\"", "(%xC3.A9)"));
        let mut script = format!("g = read({path}, bytes=true); octets = read({plain}, bytes=false)");
        for _ in 0..12 {
            let text: String = (0..random.gen_range(0..3)).map(|_| *CHARS.choose(&mut random).unwrap()).collect();
            let octets: String = text.bytes().map(|octet| format!("\\x{octet:02x}")).collect();
            script += &format!("\nhas = chars(\"{text}\") in g; print has; assert has == (`{octets}` in octets)");
        }
        accepted += run(&script).matches("true").count();
    }
    assert!(accepted > 100, "{accepted}");
}

#[test]
fn gbnf_that_llama_cpp_loads_is_read_as_it_does() {
    let folder = Folder::new();
    let check =
        |rules: &str, pattern: &str| messages(&format!("assert read({}) == `{pattern}`", folder.put("g.gbnf", rules)));
    assert_says(check("root ::= [z-ab] [^9-0]", "b(?s:.)"), &["g.gbnf:1:11", "matches nothing"]);
    assert_says(check("root ::= x\nx ::= \"a\"\nx ::= \"b\"+", "b+"), &["g.gbnf:3:1", "last definition"]);
}

#[test]
fn cutting_many_overlapping_classes_answers_to_the_limits() {
    let folder = Folder::new();
    let classes: Vec<String> = (0..3000).map(|at| format!("[\\u{:04x}-\\u{:04x}]", 0x1000 + at, 0x2000 + at)).collect();
    folder.put("g.gbnf", format!("root ::= \"(\" root \")\" | {}", classes.join(" | ")));
    // An allocation past the limit on address space would abort.
    for command in ["filter g.gbnf -m g", "approx g.gbnf", "-e 'count(read(\"g.gbnf\"), 1)'"] {
        folder
            .shell(&format!("ulimit -v 800000; fsc --max-memory 100M {command} < /dev/null"))
            .fails(3, &["memory limit"]);
    }
}

#[test]
fn a_time_or_a_corpus_still_gives_a_pattern() {
    let folder = Folder::new().with_examples();
    folder.put("lines.txt", "[1, [2]]\n[true, {}]\n");
    let approx =
        |flags: &[&str]| folder.fsc(&[&["approx", "examples/grammars/json.abnf", "-o", "x.regex"], flags].concat(), "");
    approx(&["--seconds", "0.000001"]).fails(0, &["the time is up", "best_pattern: "]);
    folder.script("assert read(\"examples/grammars/json.abnf\") <= read(\"x.regex\")");
    approx(&["--seconds", "300", "--corpus", "lines.txt", "--effort", "0.2"])
        .fails(0, &["best_pattern: ", "near misses: lines of the corpus"]);
}

#[test]
fn a_table_counts_each_class_once_and_its_data_every_character() {
    let folder = Folder::new();
    folder.put("g.gbnf", "root ::= \"(\" root \")\" | [^()]+");
    let script = "c = compare(read(\"g.gbnf\"), rtn, max_length=3); write(c, \"c.json\"); print c";
    let table = folder.script(script);
    // With x for the class: xxx and (x) are sentences, and (xx ((x xx) x)) are not.
    assert_says(&table, &["100%  33.3%  33.3%", "counts as one symbol"]);
    let data: serde_json::Value = serde_json::from_str(&folder.get("c.json")).unwrap();
    assert_eq!(data["sentences"][1], 1_112_062);
    folder.script(&format!("{script}; save(\"work.fsc\")"));
    assert_says(folder.script("use \"work.fsc\"; print c"), &["100%  33.3%  33.3%"]);
}
