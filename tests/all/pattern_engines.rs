//! Written patterns in the engines that they are for: that they compile, and never make one hang.

use crate::common::*;
use rand::Rng;
use rand::seq::SliceRandom;

/// Prints whether each of `texts`, which are Python expressions, matches. It is killed if it backtracks.
fn python_matches(folder: &Folder, texts: &str) -> String {
    let program = format!(
        "import re, signal\nsignal.alarm(60)\npattern = re.compile(open('x.regex').read()[:-1])\n\
         print(*(int(bool(pattern.fullmatch(text))) for text in [{texts}]))"
    );
    folder.put("match.py", program);
    folder.shell("python3 match.py").success().trim().to_owned()
}

#[test]
fn white_space_that_two_rules_share_does_not_hang_the_engine() {
    let folder = Folder::new();
    folder.put("g.abnf", "value = ws \"[\" ws [value *(ws \",\" ws value)] ws \"]\" ws / ws 1*DIGIT ws\nws = *\" \"\n");
    folder.fsc(&["approx", "g.abnf", "-o", "x.regex"], "").fails(0, &["It is safe"]);
    if has_tool("python3") {
        assert_eq!(python_matches(&folder, "'[' + ' [ 1 ] , ' * 500 + '1' + end for end in (']', '')"), "1 0");
    }
}

/// Loops and choices over two letters, in rules of their own, are nearly always ambiguous.
fn random_rules(random: &mut impl Rng) -> String {
    let mut rules = vec!["r0 ::= \"a\" | \"ab\" | [ab] \"c\"".to_owned()];
    for number in 1..4 {
        let mut item = || {
            let rule = format!("r{}", random.gen_range(0..number));
            let atom = *[&rule, &rule, "\"a\"", "[ab]", "\"ba\""].choose(random).unwrap();
            format!("{atom}{}", ["", "", "*", "+", "?", "{1,2}"].choose(random).unwrap())
        };
        rules.push(format!("r{number} ::= {} {} | {}", item(), item(), item()));
    }
    format!("root ::= r3* \"d\"\n{}\n", rules.join("\n"))
}

#[test]
fn ambiguous_rules_give_patterns_that_reject_in_time() {
    let folder = Folder::new();
    let mut patterns = Vec::new();
    for mut random in cases(60) {
        let rules = random_rules(&mut random);
        let script = format!("print regex(read({}), syntax=\"python\")", folder.put("g.gbnf", &rules));
        assert_eq!(messages(&script), "", "{rules}");
        patterns.push(run(&script));
    }
    folder.put("patterns", patterns.iter().map(|pattern| pattern.trim().to_owned() + "\n").collect::<String>());
    let program = "import re, signal\nsignal.alarm(60)\npumps = ['a', 'b', 'ab', 'aab', 'abb', 'ac', 'abc', 'aac']\n\
        print(any(re.fullmatch(p, pump * 300) for p in open('patterns').read().split() for pump in pumps))";
    folder.put("match.py", program);
    if has_tool("python3") {
        assert_eq!(folder.shell("python3 match.py").success(), "False");
    }
}

#[test]
fn a_pattern_that_cannot_be_made_safe_comes_with_a_text_that_shows_it() {
    let folder = Folder::new();
    // The deterministic automaton has to remember ten letters.
    folder.put("g.gbnf", "root ::= item+\nitem ::= any* \"a\" any{9} \",\"?\nany ::= [ab]\n");
    let approx = |syntax| folder.fsc(&["approx", "g.gbnf", "--syntax", syntax], "");
    approx("python").fails(0, &["can hang a backtracking engine", "\" * 40 + \""]);
    assert!(!approx("rust").err.contains("backtracking"));
}

#[test]
fn pcre_compiles_large_counts_and_deep_nesting() {
    let folder = Folder::new();
    let matches = |rules: &str, lines: &[String]| {
        folder.put("g.abnf", rules);
        folder.put("lines", lines.join("\n") + "\n");
        folder.shell("fsc approx g.abnf -m exact --syntax pcre -o x.regex").success();
        // It opens without its engine being named.
        folder.script("assert read(\"x.regex\") == exact(read(\"g.abnf\"))");
        folder.shell("LC_ALL=C.UTF-8 grep -Pxn -f x.regex lines | cut -d: -f1 | xargs").success()
    };
    if !has_tool("grep") {
        return;
    }
    let counts = [0, 1, 63, 64, 65, 2944, 2945, 2999, 3000, 3001];
    assert_eq!(matches("a = 1*3000(\"ab\" / \"c\")\n", &counts.map(|count| "ab".repeat(count))), "2 3 4 5 6 7 8 9");
    let rules: String = (0..300).map(|level| format!("r{level} = \"(\" [r{}] \")\"\n", level + 1)).collect();
    let depths = [1, 300, 301, 302].map(|depth| "(".repeat(depth) + &")".repeat(depth));
    assert_eq!(matches(&(rules + "r300 = \"()\"\n"), &depths), "1 2 3");
}

#[test]
fn a_count_beyond_that_of_pcre_is_split() {
    assert_eq!(run(r#"regex(`a{0,66000}`, syntax="pcre")"#), "(?:a{65535}a{0,465}|a{0,65534})");
    assert_eq!(run(r#"regex(`a{66000,}b`, syntax="pcre")"#), "a{65535}a{465,}b");
    assert_eq!(run(r#"regex(`a{0,66000}`, syntax="python")"#), "a{0,66000}");
}

#[test]
fn subroutines_shorten_the_pattern_of_a_recursive_grammar() {
    let folder = Folder::new().with_examples();
    let length = |syntax: &str| {
        folder
            .shell(&format!("fsc approx examples/grammars/json.abnf -m 'bounded(g, depth=3)' --syntax {syntax}"))
            .success()
            .len()
    };
    assert!(length("pcre") * 3 < length("python"));
}

#[test]
fn what_an_engine_would_not_compile_is_not_written() {
    let folder = Folder::new();
    let rules: String = (0..600).map(|level| format!("r{level} = \"(\" [r{}] \")\"\n", level + 1)).collect();
    folder.put("deep.abnf", rules + "r600 = \"()\"\n");
    let mut random = cases(1).next().unwrap();
    let classes: Vec<&str> =
        (0..12_000).map(|_| *["[ab]", "[bc]", "[cd]", "[de]", "[ef]"].choose(&mut random).unwrap()).collect();
    folder.put("long.gbnf", format!("root ::= {}\n", classes.join(" ")));
    for (file, syntax, engine) in
        [("deep.abnf", "python", "Python"), ("deep.abnf", "rust", "Rust"), ("long.gbnf", "javascript", "JavaScript")]
    {
        folder.fsc(&["approx", file, "-m", "exact", "--syntax", syntax], "").fails(3, &["too large for", engine]);
    }
}

#[test]
fn an_intersection_is_written_with_lookahead_where_that_is_shorter() {
    let host = r"`([a-z0-9]+\.)+[a-z]+` & `.{1,253}` - `.*admin.*`";
    let folder = Folder::new();
    folder.script(&format!("write({host}, \"x.regex\"); assert read(\"x.regex\") == {host}"));
    assert!(folder.get("x.regex").len() < 300, "{}", folder.get("x.regex"));
    if has_tool("python3") {
        let texts = "'a.' * 126 + 'a', 'a.' * 126 + 'ab', 'a.admin', 'a.b\\n'";
        assert_eq!(python_matches(&folder, texts), "1 0 0 0");
    }
    assert_eq!(run("print regex(`[a-c]+` & `[b-d]+`, syntax=\"pcre\")").trim(), "[bc]+");
    assert!(!run("print regex(`[ab]*a[ab]*` & `.{1,9}`, syntax=\"rust\")").contains("(?="));
}
