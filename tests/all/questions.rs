//! `fsc ambiguity` and `fsc diff`. The proofs alone are tested against brute force beside their code.

use std::collections::BTreeMap;
use std::path::Path;

use fsc::{Ambiguity, Context, Grammar, Item, Limits, Rule, Strings};
use rand::prelude::*;

use crate::common::random_grammar::RandomGrammar;
use crate::common::*;

pub fn hasty() -> Context {
    let mut limits = Limits::default();
    limits.effort = 0.02;
    Context::with_limits(limits)
}

fn grammar(text: &str) -> Grammar {
    Grammar::from_text(text, &Context::new()).unwrap()
}

fn of_random(random: &RandomGrammar) -> Grammar {
    grammar(random.text(false).trim_start_matches("grammar {").trim_end_matches('}'))
}

pub fn file(name: &str, text: &str) -> Grammar {
    let folder = Folder::new();
    folder.put(name, text);
    Grammar::read(folder.path(name), &Context::new()).unwrap()
}

pub fn ambiguity(name: &str, text: &str) -> Ambiguity {
    file(name, text).ambiguity(&Context::new()).unwrap()
}

/// The sentences of up to `length` letters that have two trees, by counting the trees of all short strings up to 2.
pub fn with_two_trees(grammar: &RandomGrammar, length: usize) -> Vec<String> {
    let words: BTreeMap<char, BTreeMap<String, u32>> = "ab".chars().map(|c| (c, [(c.to_string(), 1)].into())).collect();
    let mut known = words.clone();
    loop {
        let mut next = words.clone();
        for (lhs, rhs, _) in &grammar.rules {
            let mut partial = BTreeMap::from([(String::new(), 1)]);
            for symbol in rhs.chars() {
                let mut longer = BTreeMap::new();
                for (start, ways) in &partial {
                    for (more, inner_ways) in
                        known.get(&symbol).into_iter().flatten().filter(|(more, _)| start.len() + more.len() <= length)
                    {
                        *longer.entry(format!("{start}{more}")).or_insert(0) += ways * inner_ways;
                    }
                }
                partial = longer;
            }
            for (sentence, ways) in partial {
                let count = next.entry(*lhs).or_default().entry(sentence).or_default();
                *count = (*count + ways).min(2);
            }
        }
        if next == known {
            let sentences = known.remove(&'A').unwrap_or_default();
            return sentences.into_iter().filter(|&(_, ways)| ways > 1).map(|(sentence, _)| sentence).collect();
        }
        known = next;
    }
}

#[test]
fn ambiguity_agrees_with_brute_force() {
    let context = hasty();
    for mut random in cases(200) {
        let random = RandomGrammar::new(&mut random);
        let parsed = of_random(&random);
        let text = random.text(false);
        let answer = parsed.ambiguity(&context).unwrap();
        for found in answer.ambiguities() {
            assert_eq!(parsed.parse(&found.sentence, 2, &context).unwrap().len(), 2, "{text}: {}", found.sentence);
        }
        let shortest = answer.ambiguities().first().map(|first| first.sentence.len());
        assert_eq!(
            shortest.filter(|&length| length <= 5),
            with_two_trees(&random, 5).iter().map(String::len).min(),
            "{text}"
        );
    }
}

#[test]
fn diff_agrees_with_brute_force() {
    let context = hasty();
    for mut random in cases(150) {
        let old = RandomGrammar::new(&mut random);
        let mut new = RandomGrammar { rules: old.rules.clone() };
        let changed = new.rules.choose_mut(&mut random).unwrap();
        changed.1.insert(random.gen_range(0..=changed.1.len()), *['a', 'b', 'A'].choose(&mut random).unwrap());
        let answer = of_random(&old).diff(&of_random(&new), &context).unwrap();
        for (only, owner, other) in [(answer.only_old(), &old, &new), (answer.only_new(), &new, &old)] {
            let others = other.sentences(6);
            let expected = owner
                .sentences(6)
                .into_keys()
                .filter(|sentence| !others.contains_key(sentence))
                .map(|sentence| sentence.len())
                .min();
            let found = only.sentences.first().map(|(sentence, _)| sentence.len());
            assert_eq!(
                found.filter(|&length| length <= 6),
                expected,
                "{} against {}",
                owner.text(false),
                other.text(false)
            );
        }
    }
}

#[test]
fn each_proof_has_a_grammar_that_needs_it() {
    for (rules, proof) in [
        ("E -> E plus T | T; T -> l E r | x", "it is LR(1)"),
        ("S -> a A d | b B d | a B e | b A e; A -> c; B -> c", "it is LR(1)"),
        ("S -> A x | B y; A -> A a | ε; B -> B a | ε", "from the right"),
        ("P -> a P a | b P b | a | b | ε", "Brabrand"),
        ("S -> a S a | ε", "Brabrand"),
    ] {
        assert_says(grammar(rules).ambiguity(&Context::new()).unwrap(), &["unambiguous", proof]);
    }
}

#[test]
fn a_harmless_ambiguity_does_not_hide_the_next() {
    let answer = ambiguity("g.cfg", "S -> if c S | if c S else S | go E\nE -> x\n  | x\n  | E plus E\n");
    let sentences: Vec<String> = answer.ambiguities().iter().map(|found| found.sentence.to_string()).collect();
    assert_eq!(sentences[..3], ["go x", "go x plus x plus x", "if c if c go x else go x"]);
    assert_says(
        &answer,
        &["`go x` has two parse trees; no shorter sentence is ambiguous", "line 2: E -> x\n  line 3: E -> x"],
    );
    assert_says(
        &answer,
        &[
            "(E (E (E x) plus (E x)) plus (E x))",
            "line 4: E -> E plus E, whose parts can divide the phrase in two ways",
        ],
    );
}

#[test]
fn what_the_author_has_settled_is_listed_apart() {
    let rules = "%%\ne: e '+' e | e '*' e | '-' e %prec NEG | 'n';";
    let settled = ambiguity("g.y", &format!("%left '+'\n%left '*'\n%precedence NEG\n{rules}"));
    assert_eq!((settled.is_ambiguous(), settled.settled().len()), (Some(false), 5), "{settled}");
    let open = ambiguity("g.y", &format!("%left '+'\n%precedence '*'\n%precedence NEG\n{rules}"));
    assert_eq!(open.ambiguities()[0].sentence.to_string(), "n * n * n");
    assert!(open.ambiguities().iter().all(|found| found.sentence.to_string().contains("n * n * n")), "{open}");

    let operators = "grammar G; s: e EOF; e: e ('*'|'/') e | '-' e | e '!' | e '?' e ':' e | '(' e ')' | 'n'";
    let settled = ambiguity("G.g4", &format!("{operators};"));
    assert!(settled.is_ambiguous() == Some(false) && !settled.settled().is_empty(), "{settled}");
    let open = ambiguity("G.g4", &format!("{operators} | '(' 'n' ')';"));
    assert_eq!(open.ambiguities()[0].sentence.to_string(), "( n )");
}

#[test]
fn only_the_authors_choices_count() {
    let is_ambiguous = |rules: &str| ambiguity("G.g4", &format!("grammar G; {rules}")).is_ambiguous();
    for rules in ["s: ('a'?)* EOF;", "s: 'a'* 'a'+ 'a'?;", "s: ('a'* 'b'?)+;", "s: t+; t: 'a' (';' | EOF);"] {
        assert_eq!(is_ambiguous(rules), Some(false), "{rules}");
    }
    for rules in
        ["s: 'a' | 'a';", "s: 'b' ('a' | 'a');", "s: t* t2*; t: 'a'; t2: 'a';", "s: t?; t: 'a'?;", "s: 'a' EOF | 'a';"]
    {
        assert_eq!(is_ambiguous(rules), Some(true), "{rules}");
    }
    assert_eq!(ambiguity("g.abnf", "s = %x61-63 / %x63-66\n").ambiguities()[0].sentence.to_string(), "c");
    assert_eq!(ambiguity("g.abnf", "s = *%x61-63 *%x63-66\n").is_ambiguous(), Some(false));
    assert_says(
        ambiguity("g.gram", "#JSGF V1.0;\ngrammar g;\npublic <s> = go [now] | go;"),
        &["line 3: s -> go (now | ε)"],
    );
}

#[test]
fn refactorings_are_proved_the_same() {
    for (old, new) in [
        ("S -> a S b | c", "S -> a T | c; T -> S b"),
        ("S -> l L r | x; L -> L comma S | S", "T -> x | l M r; M -> T comma M | T"),
        ("S -> if S then S | if S then S else S | x", "S -> x | if S then S R; R -> ε | else S"),
        ("E -> E plus E | l E r | x", "E -> T | E plus T; T -> x | l E r"),
        ("S -> l S r | S S | ε", "S -> l S r S | ε"),
        ("S -> a S b | c", "S -> a a S b b | a c b | c"),
    ] {
        assert_eq!(grammar(old).diff(&grammar(new), &Context::new()).unwrap().is_same(), Some(true), "{old}");
    }
    let extended = file("g.ebnf", "v ::= 'x' | '(' (v (',' v)*)? ')'\n");
    let plain = file("g.bnf", "<v> ::= 'x' | '(' ')' | '(' <l> ')'\n<l> ::= <v> | <l> ',' <v>\n");
    assert!(extended.equals(&plain, &Context::new()).unwrap());
    run(
        "g = grammar { S -> a S b S | c }; assert g == cnf(g) and g <= grammar { S -> a S b S | c | d } and not g >= g | 'e'",
    );
    // Each of these is the other's assumption, and neither has a sentence to begin with.
    run("assert grammar { S -> a S b | c T; T -> T d } != grammar { S -> a S b | c T; T -> T d | e }");
}

#[test]
fn the_command_has_an_exit_code_for_each_answer() {
    let folder = Folder::new();
    folder.put("old.cfg", "S -> a S b | c\n");
    folder.put("new.y", "%token a b c d\n%%\ns: a s b\n | c\n | d s s;");
    folder.put("hard.cfg", "S -> a S b S | b S a S | ε\n");
    folder.put("same.cfg", "S -> a B | b A | ε\nA -> a S | b A A\nB -> b S | a B B\n");
    let json = |arguments: &[&str]| {
        let outcome = folder.fsc(&[arguments, &["--format", "json", "--effort", "0.05"]].concat(), "");
        let answer: serde_json::Value = serde_json::from_str(&outcome.out).unwrap();
        (outcome.code, answer["verdict"].as_str().unwrap().to_owned(), answer["witness"].to_string())
    };
    let expected = |code: i32, verdict: &str, witness: &str| (code, verdict.to_owned(), witness.to_owned());
    assert_eq!(json(&["ambiguity", "old.cfg"]), expected(0, "unambiguous", "null"));
    assert_eq!(json(&["ambiguity", "hard.cfg"]), expected(1, "ambiguous", r#"["a","b","a","b"]"#));
    assert_eq!(json(&["diff", "old.cfg", "old.cfg"]), expected(0, "same", "null"));
    assert_eq!(json(&["diff", "old.cfg", "new.y"]), expected(1, "different", r#"["d","c","c"]"#));
    assert_eq!(json(&["diff", "hard.cfg", "same.cfg"]), expected(3, "unknown", "null"));
    let told = folder.fsc(&["diff", "old.cfg", "new.y"], "").out;
    assert_says(
        told,
        &["new.y has every sentence of old.cfg", "`d c c` (none is shorter)\n    probably due to line 5: s -> d s s"],
    );
    assert_says(
        folder.fsc(&["diff", "hard.cfg", "same.cfg", "--effort", "0.05"], "").out,
        &["of up to", "longer ones that were tried"],
    );
    folder.fsc(&["ambiguity", "missing.cfg"], "").fails(2, &["missing.cfg"]);
}

#[test]
fn the_exit_code_is_the_answer_even_if_nobody_reads_the_output() {
    let folder = Folder::new();
    folder.put("one.cfg", "S -> S S | a\n");
    folder.put("other.cfg", "S -> a\n");
    for (arguments, expected) in
        [(&["ambiguity", "one.cfg"][..], 1), (&["diff", "one.cfg", "other.cfg"], 1), (&["ambiguity", "other.cfg"], 0)]
    {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_fsc"));
        let status = command.args(arguments).current_dir(folder.path("")).stdout(writer).status().unwrap();
        assert_eq!(status.code(), Some(expected), "{arguments:?}");
    }
}

fn shared(path: &str) -> Option<std::path::PathBuf> {
    let found = std::env::var_os("FSC_SHARED").map(|shared| Path::new(&shared).join("data").join(path));
    if found.is_none() {
        skip("FSC_SHARED is not set");
    }
    found
}

#[test]
fn labelled_cases_get_their_answers_and_shortest_lengths() {
    let Some(folder) = shared("questions") else { return };
    let rows = |name: &str| -> Vec<serde_json::Value> {
        std::fs::read_to_string(folder.join(name))
            .unwrap()
            .lines()
            .map(|row| serde_json::from_str(row).unwrap())
            .collect()
    };
    let context = hasty();
    let of = |text: &serde_json::Value| grammar(text.as_str().unwrap());
    for row in rows("ambiguity.jsonl") {
        let answer = of(&row["grammar"]).ambiguity(&context).unwrap();
        // Its label leaves out that the grammar has the same empty alternative twice.
        let is_mislabelled = row["name"] == "epfl_Quiz2009_11";
        assert_eq!(answer.is_ambiguous(), Some(row["label"] == "ambiguous"), "{}", row["name"]);
        assert_eq!(
            answer.ambiguities().first().map(|first| first.sentence.len() as u64),
            if is_mislabelled { Some(2) } else { row["shortest"].as_u64() },
            "{}",
            row["name"]
        );
    }
    for row in rows("pairs.jsonl") {
        let answer = of(&row["a"]).diff(&of(&row["b"]), &context).unwrap();
        let lengths = [answer.only_old(), answer.only_new()]
            .map(|only| only.sentences.first().map(|(sentence, _)| sentence.len() as u64));
        assert_eq!(lengths.into_iter().flatten().min(), row["shortest"].as_u64(), "{}", row["name"]);
    }
}

#[test]
fn real_grammars_are_asked_about() {
    let (Some(c11), Some(json)) = (shared("yacc/c11.y"), shared("abnf/rfc8259-json.abnf")) else { return };
    let context = Context::new();
    let answer = Grammar::read(json, &context).unwrap().ambiguity(&hasty()).unwrap();
    assert!(answer.ambiguities().iter().any(|found| found.sentence.to_string().contains(['\\', ' '])), "{answer}");

    let c11 = Grammar::read(c11, &context).unwrap();
    let mut random = cases(1).next().unwrap();
    let mut rules: Vec<Rule> = c11.rules().collect();
    for _ in 0..15 {
        let calls =
            |rule: &Rule| rule.rhs.iter().position(|item| matches!(item, Item::Nonterminal(name) if *name != rule.lhs));
        let number = (0..rules.len()).filter(|&number| calls(&rules[number]).is_some()).choose(&mut random).unwrap();
        let rule = rules[number].clone();
        let at = calls(&rules[number]).unwrap();
        let inner = rules.iter().filter(|inner| rule.rhs[at] == Item::Nonterminal(inner.lhs.clone()));
        let inlined: Vec<Rule> = inner
            .map(|inner| Rule::new(&rule.lhs, [&rule.rhs[..at], &inner.rhs, &rule.rhs[at + 1..]].concat(), None))
            .collect();
        rules.splice(number..=number, inlined);
    }
    let inlined = Grammar::from_rules(c11.start(), rules.clone()).unwrap();
    assert_eq!(c11.diff(&inlined, &context).unwrap().is_same(), Some(true));
    let longest = rules.iter_mut().max_by_key(|rule| rule.rhs.len()).unwrap();
    longest.rhs.pop();
    assert_eq!(c11.diff(&Grammar::from_rules(c11.start(), rules).unwrap(), &hasty()).unwrap().is_same(), Some(false));
}

#[test]
fn a_long_list_of_words_takes_little_memory() {
    let folder = Folder::new();
    let words: Vec<String> = (0..60_000).map(|number| format!("w{number}")).collect();
    folder.put("list.cfg", format!("S -> {}\n", words.join(" | ")));
    folder.put("lists.cfg", format!("S -> S W | W\nW -> {}\n", words.join(" | ")));
    for name in ["list.cfg", "lists.cfg"] {
        assert_says(folder.fsc(&["ambiguity", name, "--max-memory", "150M"], "").success(), &["it is LR(1)"]);
    }
}

#[test]
fn diff_of_patterns_gives_the_shortest_witnesses() {
    const PATTERNS: [&str; 7] = ["(a|b)*", "(a*b*)*", "a*b*", "(ab)*a?", "a?(ba)*b?", "[ab]{0,4}", "(a|b)*a(a|b)"];
    let folder = Folder::new();
    let strings = crate::transducers::strings_up_to("ab", 6);
    for old in PATTERNS {
        for new in PATTERNS {
            folder.put("old.regex", old);
            folder.put("new.regex", new);
            let outcome = folder.fsc(&["diff", "old.regex", "new.regex", "--format", "json"], "");
            let answer: serde_json::Value = serde_json::from_str(&outcome.out).unwrap();
            let [old, new] = [old, new].map(|pattern| regex::Regex::new(&format!("^(?:{pattern})$")).unwrap());
            let mut differs = false;
            for (direction, has, lacks) in [("only_old", &old, &new), ("only_new", &new, &old)] {
                let only = strings.iter().filter(|string| has.is_match(string) && !lacks.is_match(string));
                let shortest = only.map(String::len).min();
                let witness = answer[direction]["sentences"][0]["sentence"].as_array();
                assert_eq!(witness.map(Vec::len), shortest, "{has} and {lacks}");
                assert_eq!(answer[direction]["is_proved_empty"], shortest.is_none());
                differs |= shortest.is_some();
            }
            assert_eq!(outcome.code, i32::from(differs));
        }
    }
}

#[test]
fn diff_takes_automata_beside_grammars() {
    let folder = Folder::new().with_examples();
    folder.put("g.cfg", "S -> a S b | c\n");
    folder.put("all.cfg", "S -> a S a | a | a a\n");
    folder
        .script("g = read(\"g.cfg\"); write(rtn(g), \"x.att\"); write(weighted(g), \"w.att\"); write('a'+, \"a.att\")");
    let diff = |old, new| folder.fsc(&["diff", old, new], "");
    assert_says(diff("g.cfg", "x.att").out, &["x.att has every sentence of g.cfg", "`a c` (none is shorter)"]);
    assert_says(diff("w.att", "x.att").success(), &["same", "weights"]);
    assert!(matches!(diff("a.att", "all.cfg").code, 0 | 3));
    folder.put("json.regex", "[0-9]+");
    diff("examples/grammars/Json.g4", "json.regex").fails(2, &["characters", "tokens"]);
}
