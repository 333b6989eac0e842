//! Written GBNF under a parser like llama.cpp's, which keeps a stack for each alternative that is still possible.

use std::collections::{BTreeSet, HashMap};

use crate::common::random_grammar::{RandomGrammar, all_strings};
use crate::common::*;

/// Each symbol is a character in quotes, or the name of a rule.
type Rules = HashMap<String, Vec<Vec<String>>>;
type Stacks = BTreeSet<Vec<String>>;

/// Reads strings without escapes, groups, `*` and `?`, and makes rules of the last three as llama.cpp does.
fn rules_of(text: &str) -> Rules {
    fn alternatives<'a>(tokens: &mut impl Iterator<Item = &'a str>, rules: &mut Rules) -> Vec<Vec<String>> {
        let mut all = vec![Vec::new()];
        while let Some(token) = tokens.next().filter(|&token| token != ")") {
            let row: &mut Vec<String> = all.last_mut().unwrap();
            let body = match token {
                "|" => {
                    all.push(Vec::new());
                    continue;
                }
                "(" => alternatives(tokens, rules),
                "?" => vec![vec![row.pop().unwrap()], Vec::new()],
                "*" => vec![vec![row.pop().unwrap(), format!("#{}", rules.len())], Vec::new()],
                _ if token.starts_with('"') => vec![token.trim_matches('"').chars().map(|c| format!("'{c}")).collect()],
                name => vec![vec![name.to_owned()]],
            };
            row.push(format!("#{}", rules.len()));
            rules.insert(format!("#{}", rules.len()), body);
        }
        all
    }
    let mut rules = Rules::new();
    let token = regex::Regex::new(r#""[^"]*"|[\w-]+|\S"#).unwrap();
    for (name, body) in text.lines().map(|line| line.split_once(" ::= ").unwrap()) {
        let body = alternatives(&mut token.find_iter(body).map(|found| found.as_str()), &mut rules);
        rules.insert(name.to_owned(), body);
    }
    rules
}

/// Replaces rules on top until a character is there. Left recursion would never end.
fn advance(mut stack: Vec<String>, rules: &Rules, depth: usize, stacks: &mut Stacks) {
    assert!(depth < 200, "left recursion");
    let Some(name) = stack.pop_if(|top| !top.starts_with('\'')) else {
        stacks.insert(stack);
        return;
    };
    for alternative in &rules[&name] {
        advance(stack.iter().chain(alternative.iter().rev()).cloned().collect(), rules, depth + 1, stacks);
    }
}

fn stacks_after(text: &str, rules: &Rules) -> Stacks {
    let mut stacks = Stacks::new();
    advance(vec!["root".to_owned()], rules, 0, &mut stacks);
    for c in text.chars() {
        for mut stack in std::mem::take(&mut stacks) {
            if stack.pop() == Some(format!("'{c}")) {
                advance(stack, rules, 0, &mut stacks);
            }
        }
    }
    stacks
}

fn written(rules: &str) -> String {
    let folder = Folder::new();
    run(&format!("write(grammar {{ {rules} }}, {})", quoted(folder.path("g.gbnf"))));
    folder.get("g.gbnf")
}

#[test]
fn left_recursion_becomes_a_repetition() {
    let text = written("e -> e '+' t | t; t -> t '*' f | f; f -> '(' e ')' | 'x'");
    assert_eq!(text, "root ::= e\ne ::= t (\"+\" t)*\nt ::= f (\"*\" f)*\nf ::= \"(\" e \")\" | \"x\"\n");
}

#[test]
fn stacks_do_not_grow_with_the_depth_of_brackets() {
    for rules in [
        "e -> e '+' t | t; t -> t '*' f | f; f -> '(' e ')' | 'x'",
        "e -> t '+' e | t; t -> f '*' t | f; f -> '(' e ')' | 'x'",
        "e -> sum | t; sum -> e '+' t; t -> '(' e ')' | '(' e ',' e ')' | 'x'",
        "e -> set | sum; set -> f '=' e; sum -> sum '+' f | f; f -> '(' e ')' | 'x'",
    ] {
        let gbnf = rules_of(&written(rules));
        let [shallow, deep] = [2, 12].map(|depth| stacks_after(&("(".repeat(depth) + "x"), &gbnf).len());
        assert!(shallow == deep && deep > 0, "{rules}: {shallow} and {deep}");
    }
}

#[test]
fn stacks_do_not_grow_along_a_chain_of_operators() {
    let folder = Folder::new();
    folder.put("E.g4", "grammar E; e: e '+' e | e '*' e | '-' e | e '!' | '(' e ')' | 'x';");
    let of_source = folder.fsc(&["approx", "E.g4", "--of", "characters", "-m", "g", "--format", "gbnf"], "").out;
    for text in [written("e -> e '+' e | e '*' e | '-' e | e '!' | '(' e ')' | 'x'"), of_source] {
        let gbnf = rules_of(&text);
        let [short, long] = [2, 6].map(|times| stacks_after(&("x+-x!*".repeat(times) + "x"), &gbnf).len());
        assert!(short == long && long > 0, "{text}: {short} and {long}");
    }
}

#[test]
fn random_grammars_keep_their_sentences() {
    for mut random in cases(150) {
        let grammar = RandomGrammar::new(&mut random);
        let text = written(grammar.text(false).trim_start_matches("grammar {").trim_end_matches('}'));
        // A class stands only for the empty language here.
        if text.contains('[') {
            assert!(grammar.sentences(4).is_empty());
            continue;
        }
        let rules = rules_of(&text);
        let sentences = grammar.sentences(4);
        for string in all_strings(4) {
            let is_accepted = stacks_after(&string, &rules).contains(&Vec::new());
            assert_eq!(is_accepted, sentences.contains_key(&string), "{string} in {text}");
        }
    }
}
