//! Transducers: the operators against a naive relation, and the product as users meet it.

mod files;
mod foma;
mod rules;

use std::collections::BTreeSet;

use fsc::Session;
use rand::prelude::*;
use rand_chacha::ChaCha8Rng;

use crate::common::random_grammar::RandomGrammar;
use crate::common::*;

/// What `.` stands for here. No expression names the last three.
const SYMBOLS: &str = "abcxyz";

/// Each has finitely many outputs for an input.
enum Relation {
    Copy(&'static str),
    Pair(&'static str, &'static str),
    Union(Box<Self>, Box<Self>),
    Row(Box<Self>, Box<Self>),
    Composition(Box<Self>, Box<Self>),
    Priority(Box<Self>, Box<Self>),
    /// Of a relation that reads something each time.
    Star(Box<Self>),
}

fn members(set: &str) -> Vec<String> {
    let symbols = match set {
        "ε" => return vec![String::new()],
        "." => SYMBOLS,
        "`[bc]`" => "bc",
        "`[a-c]`" => "abc",
        one => &one[1..2],
    };
    symbols.chars().map(String::from).collect()
}

impl Relation {
    fn random(random: &mut ChaCha8Rng, depth: usize) -> Self {
        const SETS: [&str; 7] = ["'a'", "'b'", "'c'", ".", "`[bc]`", "`[a-c]`", "ε"];
        let part = |random: &mut ChaCha8Rng| Box::new(Self::random(random, depth - 1));
        match random.gen_range(if depth == 0 { 0..3 } else { 2..9 }) {
            0 => Self::Copy(SETS.choose(random).unwrap()),
            1 | 2 => Self::Pair(SETS.choose(random).unwrap(), SETS.choose(random).unwrap()),
            3 | 4 => Self::Union(part(random), part(random)),
            5 => Self::Row(part(random), part(random)),
            6 => Self::Composition(part(random), part(random)),
            7 => Self::Priority(part(random), part(random)),
            _ => Self::Star(part(random)),
        }
    }

    fn text(&self) -> String {
        match self {
            Self::Copy(set) => set.to_string(),
            Self::Pair(input, output) => format!("({input}):({output})"),
            Self::Union(left, right) => format!("({} | {})", left.text(), right.text()),
            Self::Row(left, right) => format!("({} {})", left.text(), right.text()),
            Self::Composition(left, right) => format!("({} @ {})", left.text(), right.text()),
            Self::Priority(left, right) => format!("priority_union({}, {})", left.text(), right.text()),
            Self::Star(inner) => format!("(.+ @ {})*", inner.text()),
        }
    }

    fn outputs(&self, input: &str) -> BTreeSet<String> {
        let row = |first: &Self, rest: &Self, cuts: std::ops::RangeInclusive<usize>| {
            let mut all = BTreeSet::new();
            for cut in cuts {
                for head in first.outputs(&input[..cut]) {
                    all.extend(rest.outputs(&input[cut..]).iter().map(|tail| format!("{head}{tail}")));
                }
            }
            all
        };
        match self {
            Self::Copy(set) => members(set).into_iter().filter(|member| member == input).collect(),
            Self::Pair(from, to) => {
                members(to).into_iter().filter(|_| members(from).iter().any(|member| member == input)).collect()
            }
            Self::Union(left, right) => &left.outputs(input) | &right.outputs(input),
            Self::Row(left, right) => row(left, right, 0..=input.len()),
            Self::Composition(left, right) => {
                left.outputs(input).iter().flat_map(|middle| right.outputs(middle)).collect()
            }
            Self::Priority(left, right) => {
                Some(left.outputs(input)).filter(|outputs| !outputs.is_empty()).unwrap_or_else(|| right.outputs(input))
            }
            Self::Star(_) if input.is_empty() => [String::new()].into(),
            Self::Star(inner) => row(inner, self, 1..=input.len()),
        }
    }
}

pub fn strings_up_to(symbols: &str, length: usize) -> Vec<String> {
    let mut all = vec![String::new()];
    let mut done = 0;
    while all[done].len() < length {
        all.extend(symbols.chars().map(|symbol| format!("{}{symbol}", all[done])).collect::<Vec<_>>());
        done += 1;
    }
    all
}

/// As a script writes that language.
fn listed(strings: &BTreeSet<String>) -> String {
    strings.iter().fold("∅".to_owned(), |text, string| format!("{text} | chars(\"{string}\")"))
}

/// The string that an expression gives, with known symbols for those that it does not name.
fn witness(session: &Session, expression: &str) -> Option<String> {
    let fsc::Value::Word(word) = session.evaluate(expression).unwrap() else { return None };
    let mut strangers = Vec::new();
    let letter = |symbol: fsc::Symbol| match symbol.as_str().unwrap() {
        named @ ("a" | "b" | "c") => named.to_owned(),
        other => {
            if !strangers.contains(&other.to_owned()) {
                strangers.push(other.to_owned());
            }
            SYMBOLS[3 + strangers.iter().position(|known| known == other).unwrap()..][..1].to_owned()
        }
    };
    Some(word.symbols().map(letter).collect())
}

#[test]
fn operators_give_the_naive_relation() {
    for mut random in cases(150) {
        let relation = Relation::random(&mut random, 3);
        let mut session = Session::new();
        run_in(&mut session, &format!("t = {}; known = `[{SYMBOLS}]*`", relation.text()));
        for input in strings_up_to("abcx", 2) {
            let outputs = relation.outputs(&input);
            if outputs.len() > 300 {
                continue;
            }
            let x = format!("chars(\"{input}\")");
            let text = relation.text();
            run_in(&mut session, &format!("assert apply(t, {x}) & known == {}, \"{text}\"", listed(&outputs)));
            run_in(&mut session, &format!("assert ({x} in inputs(t)) == {}", !outputs.is_empty()));
            if let Some(output) = outputs.first() {
                run_in(&mut session, &format!("assert {x} in apply(t, chars(\"{output}\"), up=true)"));
            }
        }
    }
}

#[test]
fn each_verdict_has_a_true_witness_or_no_short_one() {
    let inputs = strings_up_to("abcx", 2);
    for mut random in cases(300) {
        let [one, other] = [2, 2].map(|depth| Relation::random(&mut random, depth));
        let mut session = Session::new();
        let script = format!("t = {}; u = {}", one.text(), other.text());
        run_in(&mut session, &script);
        let check = |expression: &str, shows: &dyn Fn(&str) -> bool| match witness(&session, expression) {
            Some(input) => assert!(shows(&input), "{script}: {expression} gave `{input}`"),
            None => assert!(!inputs.iter().any(|input| shows(input)), "{script}: {expression} gave nothing"),
        };
        check("ambiguous_input(t)", &|input| one.outputs(input).len() > 1);
        check("changed_input(t)", &|input| one.outputs(input).iter().any(|output| output != input));
        if inputs.iter().any(|input| one.outputs(input) != other.outputs(input)) {
            assert_eq!(run_in(&mut session, "t == u"), "false", "{script}");
        }
        run_in(&mut session, "assert t == inverse(inverse(t)) and t <= t | u");
    }
}

#[test]
fn functions_are_compared_wherever_their_epsilons_stand() {
    run("assert ('a':ε ε:'b')* == (ε:'b' 'a':ε)* and ('a':ε 'a':'b')* == ('a':'b' 'a':ε)*");
    assert_says(failure("assert ('a':'b')* == ε | 'a':'b' ('a':'c')*"), &["different outputs for `a a`"]);
    assert_says(failure("('a':ε)* (ε:'b')* == (ε:'b')* ('a':ε)*"), &["cannot be compared in general"]);
    run("assert ('a':ε)* (ε:'b')* != (ε:'b')* ('a':ε)+ | ε and 'a':'b' < 'a':.");
}

#[test]
fn a_wildcard_is_copied_or_changed() {
    run("assert apply(., 'q') == 'q' and apply(.:., 'q') == . and apply(.:. - ., 'q') == . - 'q'");
    run(
        "assert apply(`[a-c]`:`[a-c]` - `[a-c]`, 'b') == `[ac]` and is_identity((`[ab]`:`[ab]` - .) @ (`[ab]`:`[ab]` - .))",
    );
}

#[test]
fn what_is_not_closed_is_an_error() {
    assert_says(failure("('a':ε)* & ('a':'b')*"), &["intersection", "need not be a transducer"]);
    assert_says(failure("~('a':'b')"), &["found a transducer", "inputs(t)"]);
    assert_says(failure("grammar { S -> a } @ 'a':'b'"), &["apply(t, g)"]);
    assert_says(failure("['a' -> 'b', 'b' -> 'c']"), &["1:12", "round brackets"]);
    run("assert len([('a' -> 'b', 'b' -> 'c'), 'a' -> 'b' || 'c' _, 'd' _, 'e' -> 'f']) == 3");
}

#[test]
fn the_image_of_a_grammar_has_the_images_of_its_sentences() {
    const TRANSDUCERS: [&str; 4] = [
        "'a' -> 'b' 'b' || 'b' _",
        "ε -> 'x' || 'a' _ 'a'",
        "'a'+ @-> '[' ... ']'",
        "('a':'c' | 'b' (ε:'x')? | .:ε 'b')*",
    ];
    for mut random in cases(40) {
        let grammar = RandomGrammar::new(&mut random).text(false);
        let transducer = TRANSDUCERS.choose(&mut random).unwrap();
        // None of these writes fewer than half the symbols that it reads.
        run(&format!(
            "g = {grammar}; t = {transducer}
            assert exact(apply(t, g) & .^{{0,3}}) == apply(t, exact(g & .^{{0,6}})) & .^{{0,3}}"
        ));
    }
    run(
        "g = grammar { S -> a S b | c }; assert apply('a' -> ε, g) <= 'c' 'b'* and not apply('a' (->) ε, g) <= 'c' 'b'*",
    );
}

#[test]
fn brackets_are_a_transducer_too() {
    run("g = grammar { S -> a S b | c }; t = brackets(g, transducer=true)
        assert outputs(t) == brackets(g) and inputs(t) == rtn(g)
        assert apply(t, \"a c b\") == <open,S> 'a' <open,S> 'c' <close,S> 'b' <close,S>");
}

#[test]
fn apply_rewrites_lines() {
    let folder = Folder::new().with_examples();
    folder.put("r.foma", "regex [\"+Pl\" -> s, \"+P\" -> x] .o. ~$q;");
    assert_eq!(folder.fsc(&["apply", "r.foma"], "cat+Pl+P\r\nq\né").out, "cat+Pl+P\tcatsx\n\nq\t+?\n\né\té\n\n");
    let up = folder.fsc(&["apply", "r.foma", "--up"], "as\n").success();
    assert_eq!(up.lines().collect::<BTreeSet<_>>(), ["as\tas", "as\ta+Pl"].into());

    folder.put("endless.fsc", "first = 'a':'b'; t = 'a' (ε:'b')*");
    let endless = folder.fsc(&["apply", "endless.fsc"], "a\n");
    assert_says(&endless.err, &["applying `t`", "line 1 has more outputs than the 100"]);
    assert!(endless.out.starts_with("a\ta\na\tab\n"));
    assert_eq!(folder.fsc(&["apply", "endless.fsc", "-m", "first+", "--words"], "a  a\n").success(), "a  a\tb b");

    folder.fsc(&["apply", "examples/grammars/arithmetic.cfg"], "").fails(2, &["expected a transducer"]);
    folder.fsc(&["apply", "r.foma"], b"a\n\xff\n").fails(2, &["line 2", "UTF-8"]);
}

#[test]
fn many_paths_to_one_output_take_no_time() {
    let folder = Folder::new();
    folder.put("r.fsc", "t = ('a':ε ε:'b' | ε:'b' 'a':ε | 'a':'b')*");
    let input = "a".repeat(200);
    let output = "b".repeat(200);
    assert_eq!(folder.fsc(&["apply", "r.fsc"], &input).success(), format!("{input}\t{output}"));
}
