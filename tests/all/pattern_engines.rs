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
        assert_eq!(folder.shell("python3 match.py").success(), "False\n");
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
