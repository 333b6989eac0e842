//! Patterns as Python, PCRE and JavaScript read them, against those engines.

use crate::common::*;
use fsc::{Context, Language, Syntax};
use rand::Rng;
use rand::seq::SliceRandom;

const CHARACTERS: &str = "abAB01 \n-.,{}][&#_é٣ſK😀\u{a0}\u{1}\r";
/// Separated by `¦`. Most mean different things to the three, and some are errors to one.
const ATOMS: &str = concat!(
    r"a¦b¦A¦k¦s¦0¦-¦é¦😀¦.¦ ¦#¦{¦}¦]¦^¦$¦\d¦\D¦\w¦\W¦\s¦\S¦\b¦\B¦\A¦\Z¦\n¦\x41¦\101¦\01¦\0¦\12¦\-¦\ ¦\.¦\v¦\h¦\R¦\cJ¦",
    r"\u0041¦\u{41}¦\x{41}¦\ud83d\ude00¦\p{L}¦\Qa.\E¦(?#a)¦[ab]¦[^a]¦[^[\]]¦[]a]¦[^]¦[\w-.]¦[+--]¦[a&&b]¦[a b]¦[\W\d]¦",
    r"[^\S\n]¦[a-]¦[\1-\12]¦[[:alpha:]]¦[[:^lower:]]¦[A-Z]¦[^k]¦[a[b]]¦[\b]"
);
const COUNTS: &str = "*¦+¦?¦*?¦{2}¦{1,2}¦{,2}¦{2,}¦{,}¦{1, 2}¦*+¦?+¦{1,2}+¦ +";
const OPENINGS: &str = "(¦(¦(?:¦(?:¦(?=¦(?!¦(?>¦(?i:¦(?s:¦(?x:¦(?m:¦(?-i:";

fn pick<'a>(random: &mut impl Rng, forms: &'a str) -> &'a str {
    forms.split('¦').collect::<Vec<_>>().choose(random).unwrap()
}

fn random_pattern(random: &mut impl Rng, depth: usize, is_javascript: bool) -> String {
    if depth == 0 {
        return pick(random, ATOMS).to_owned();
    }
    let [one, other] = [depth - 1, 0].map(|depth| random_pattern(random, depth, is_javascript));
    match random.gen_range(0..7_u32) {
        0 | 1 => format!("{one}|{other}"),
        2 => one + &other,
        3 => other + &one,
        4 | 5 => one + pick(random, COUNTS),
        // Few versions of Node have flags in a group.
        _ => format!("{}{one})", pick(random, if is_javascript { "(¦(?:¦(?=¦(?!¦(?<!" } else { OPENINGS })),
    }
}

fn texts() -> Vec<String> {
    let singles = CHARACTERS.chars().map(String::from);
    let pairs = singles.clone().flat_map(|first| CHARACTERS.chars().map(move |second| format!("{first}{second}")));
    let longer = ["", "aaa", "a{,2}", "a{,}", "a{1, 2}", "p{L}", "a\r\n", "a\n\n", "aab", "a]]", "x41", "u0041"];
    singles.clone().chain(pairs).chain(longer.map(String::from)).collect()
}

/// `command` prints a line for each of the patterns: a digit for each text, or `error`.
fn agrees_with(syntax: Syntax, flag_sets: &str, with_flags: fn(&str, &str) -> String, command: &str) {
    let make = |mut random| {
        with_flags(&random_pattern(&mut random, 3, syntax == Syntax::Javascript), pick(&mut random, flag_sets))
    };
    let patterns: Vec<String> = cases(1000).map(make).collect();
    let texts = texts();
    let folder = Folder::new();
    folder.put("cases.json", serde_json::json!({ "patterns": patterns, "texts": texts }).to_string());
    let answers = folder.shell(command).success();
    let context = Context::new();
    let mut compared = 0;
    assert_eq!(answers.lines().count(), patterns.len());
    for (pattern, expected) in patterns.iter().zip(answers.lines()).filter(|case| case.1 != "error") {
        let language = match Language::from_pattern_in(syntax, pattern, &context) {
            Ok(language) => language,
            Err(error)
                if ["is not read", "not regular", "cannot be repeated"]
                    .iter()
                    .any(|why| error.message().contains(why)) =>
            {
                continue;
            }
            Err(error) => panic!("{pattern}: {error}"),
        };
        compared += 1;
        for (text, answer) in texts.iter().zip(expected.chars()) {
            assert_eq!(language.accepts(text.chars().map(String::from)), answer == '1', "{pattern} on {text:?}");
        }
    }
    let valid = answers.lines().filter(|&line| line != "error").count();
    assert!(valid > patterns.len() / 4 && compared > valid * 9 / 10, "{compared} of {valid}");
}

fn inline(pattern: &str, flags: &str) -> String {
    if flags.is_empty() { pattern.to_owned() } else { format!("(?{flags}){pattern}") }
}

#[test]
fn python_reads_them_alike() {
    let command = r#"python3 -W ignore -c 'import json, re
cases = json.load(open("cases.json", encoding="utf-8"))
for p in cases["patterns"]:
    try: print("".join(str(int(bool(re.fullmatch(p, t)))) for t in cases["texts"]))
    except re.error: print("error")'"#;
    if has_tool("python3") {
        agrees_with(Syntax::Python, "¦¦i¦x¦s¦m¦a¦ai", inline, command);
    }
}

#[test]
fn grep_reads_them_alike() {
    // Newer versions of grep give `\w` and `\b` Unicode's meaning, so this calls their library as it is.
    let command = r#"python3 -c 'import json, ctypes as c, ctypes.util
pcre = c.CDLL(ctypes.util.find_library("pcre2-8"))
pcre.pcre2_compile_8.restype = pcre.pcre2_match_data_create_8.restype = c.c_void_p
UTF, WHOLE, size = 0x80000, 0xa0000000, c.c_size_t
cases, data = json.load(open("cases.json", encoding="utf-8")), c.c_void_p(pcre.pcre2_match_data_create_8(20, None))
for p in map(str.encode, cases["patterns"]):
    code = pcre.pcre2_compile_8(p, size(len(p)), UTF | WHOLE, c.byref(c.c_int()), c.byref(size()), None)
    matches = lambda t: pcre.pcre2_match_8(c.c_void_p(code), t, size(len(t)), size(0), 0, data, None) >= 0
    print("".join(str(int(matches(t.encode()))) for t in cases["texts"]) if code else "error")'"#;
    if has_tool("python3") && has_tool("grep") {
        agrees_with(Syntax::Pcre, "¦¦i¦x¦s¦m¦U", inline, command);
    }
}

#[test]
fn node_reads_them_alike() {
    let command = r#"node -e 'const { patterns, texts } = require("./cases.json");
        for (const p of patterns) try {
            const [, body, flags] = p.match(/^\/(.*)\/(\w*)$/s);
            new RegExp(body, flags);
            const whole = new RegExp("(?:" + body + ")(?![^])", flags + "y");
            console.log(texts.map(t => (whole.lastIndex = 0, +whole.test(t))).join(""));
        } catch { console.log("error") }'"#;
    if has_tool("node") {
        agrees_with(Syntax::Javascript, "¦¦i¦s¦m¦u¦iu", |pattern, flags| format!("/{pattern}/{flags}"), command);
    }
}

#[test]
fn what_cannot_be_read_exactly_is_refused_by_name() {
    for (syntax, pattern, cause) in [
        (Syntax::Python, "(?:a|bc)*+", "possessive"),
        (Syntax::Python, "(?>a|ab)c", "atomic group"),
        (Syntax::Python, "(?>a+?)", "atomic group"),
        (Syntax::Python, r"[\w-.]", "a range needs"),
        (Syntax::Python, "a(?i)b", "at its start"),
        (Syntax::Python, r"(a)\1", "back-reference"),
        (Syntax::Pcre, "(a(?1)?b)", "recursion"),
        (Syntax::Pcre, "a(?R)?b", "recursion"),
        (Syntax::Pcre, "(?&x)", "no such group"),
        (Syntax::Pcre, r"(*UCP)\w", "verb or option"),
        (Syntax::Javascript, r"\1(a)", "back-reference"),
        (Syntax::Javascript, "/[a--b]/v", "flag `v`"),
        (Syntax::Javascript, "(a", "never closed"),
        (Syntax::Javascript, r"\p{Greek}", r"`\p{Script=Greek}`"),
        (Syntax::Javascript, r"/[\P{letter}]/u", "no such property"),
        (Syntax::Javascript, r"\p{^L}", "no such property"),
        (Syntax::Javascript, r"\p{Age=3.0}", "no such property"),
        (Syntax::Python, "(?<=a+)b", "fixed length"),
        (Syntax::Python, "(?<!a|bc)b", "fixed length"),
        (Syntax::Pcre, "(?<=c|a+)b", "needs a bound"),
        (Syntax::Pcre, "a{0,66000}", "at most 65535"),
    ] {
        assert_says(Language::from_pattern_in(syntax, pattern, &Context::new()).unwrap_err(), &[cause]);
    }
}

#[test]
fn a_script_and_the_filter_name_the_engine() {
    run(r#"assert pattern("-?+[0-9]{2}+", "python") == `-?[0-9]{2}` and pattern("(?>a+)a|b", "pcre") == 'b'
           assert pattern("(?2)(?&x)(?<x>a(?2))(b+)", "pcre") == `b+ab+ab+b+`
           assert pattern("/^..$/", "javascript") - `..` == `[\x{10000}-\x{10ffff}]`
           assert pattern("\p{Script=Greek}\p{Sc}\p{White_Space}", "javascript") == `\p{Greek}\p{Sc}\s`
           assert pattern("a(?<=a|b)(?<!(?:\b)*c)", "python") == `a` and pattern("a(?<=a|bc)", "pcre") == `a`
           assert pattern("^.$", "javascript") >= `😀`"#);
    assert_eq!(messages(r#"x = pattern("[a&&b]", "rust")"#), "");
    let folder = Folder::new();
    let path = folder.put("p.regex", "/^\\d{2}[\\w-.]$/i\n");
    run(&format!("assert read({path}, syntax=\"javascript\") == `[0-9]{{2}}[-.[:word:]]`"));
    assert_eq!(folder.fsc(&["filter", "p.regex", "--syntax", "javascript"], "12-\n١٢-\n").success(), "12-");
}

#[test]
fn a_witness_from_unicodes_digits_is_explained() {
    assert_says(failure(r"assert `\d+` == `[0-9]+`"), &["`٠` is in the left side", "digit to Unicode", "`[0-9]`"]);
    assert_says(failure(r"assert `[A-Za-z0-9_]` >= `\w`"), &["so `\\w` matches it"]);
    assert!(!failure("assert `é` <= `e`").to_string().contains("Unicode"));
    assert!(!failure(r"assert `[^\x00-\xe8]` <= `e`").to_string().contains("Unicode"));
}
