//! Every claim of a depth, against brute force.

use fsc::{Context, Grammar, Method, Side, Strings, Word};
use rand::prelude::*;

use crate::common::random_grammar::{RandomGrammar, all_strings, spaced};
use crate::common::*;
use crate::transducers::strings_up_to;

/// Ways to write operators, which nest nothing.
const OPERATORS: [&str; 9] = [
    "E -> W E W; W -> p W | ε",
    "E -> E p E",
    "E -> E E",
    "E -> p E",
    "E -> E p",
    "E -> B; B -> E O E; O -> p | p p",
    "E -> E H; H -> p E H | ε",
    "E -> T; T -> T p p T | p E | E",
    "E -> ε",
];
/// Ways to write the one pair of brackets, `l` and `r`.
const BRACKETS: [&str; 4] = ["E -> l E r", "E -> l R; R -> E r", "E -> L r; L -> l E", "E -> E l E r"];

/// The most brackets that are open at any place of the string.
fn depth_of(letters: &str) -> usize {
    let mut open = 0_usize;
    let mut deepest = 0;
    for letter in letters.chars() {
        if letter == 'l' {
            open += 1;
        } else if letter == 'r' {
            open = open.saturating_sub(1);
        }
        deepest = deepest.max(open);
    }
    deepest
}

#[test]
fn only_brackets_count_towards_the_depth() {
    let context = Context::new();
    let strings = strings_up_to("xplr", 6);
    for mut random in cases(40) {
        let count = random.gen_range(1..=3);
        let operators: Vec<&str> = OPERATORS.choose_multiple(&mut random, count).copied().collect();
        let text = format!("E -> x; {}; {}", operators.join("; "), BRACKETS.choose(&mut random).unwrap());
        let grammar = Grammar::from_text(&text, &context).unwrap();
        let depth = random.gen_range(0..=2);
        let [superset, subset] = [Side::Superset, Side::Subset].map(|side| {
            grammar.approximate(&Method::bounded(depth, side), &context).unwrap().language(&context).unwrap()
        });
        for letters in &strings {
            let word = Word::from(spaced(letters).as_str());
            let is_sentence = grammar.contains(&word, &context).unwrap();
            let is_shallow = depth_of(letters) <= depth;
            let case = format!("`{letters}` at depth {depth} of {text}");
            assert_eq!(subset.contains(&word, &context).unwrap(), is_sentence && is_shallow, "{case}");
            if is_sentence || is_shallow {
                assert_eq!(superset.contains(&word, &context).unwrap(), is_sentence, "{case}");
            }
        }
    }
}

#[test]
fn a_superset_is_exact_for_strings_that_are_too_short_to_nest_deeper() {
    const DEPTH: usize = 3;
    let mut limits = fsc::Limits::default();
    limits.max_states = 20_000;
    let context = Context::with_limits(limits);
    let mut checked = 0;
    for mut random in cases(200) {
        let rules = RandomGrammar::new(&mut random);
        let text = rules.text(false);
        let grammar = Grammar::from_text(text.trim_start_matches("grammar {").trim_end_matches('}'), &context).unwrap();
        let Ok(superset) = grammar.approximate(&Method::bounded(DEPTH, Side::Superset), &context) else { continue };
        let sentences = rules.sentences(DEPTH);
        for letters in all_strings(DEPTH) {
            let is_accepted = superset.contains(&Word::from(spaced(&letters).as_str()), &context).unwrap();
            assert_eq!(is_accepted, sentences.contains_key(&letters), "`{letters}` of {text}");
        }
        checked += 1;
    }
    assert!(checked >= 180, "{checked}");
}

#[test]
fn a_pattern_is_exact_to_the_depth_that_its_note_claims() {
    let folder = Folder::new();
    folder.put("e.abnf", "e = %s\"x\" / e %s\"p\" e / %s\"l\" e %s\"r\" / e %s\"pp\" e\n");
    let context = Context::new();
    let grammar = Grammar::read(folder.path("e.abnf"), &context).unwrap();
    let outcome = folder.fsc(&["approx", "e.abnf", "-o", "e.regex"], "");
    let claim = regex::Regex::new(r"exact to a depth of (\d+)").unwrap().captures(&outcome.err).expect(&outcome.err);
    let depth: usize = claim[1].parse().unwrap();
    assert!(depth >= 3, "{}", outcome.err);
    let fsc::Document::Language(pattern) =
        fsc::read(folder.path("e.regex"), &fsc::ReadOptions::new(), &context).unwrap()
    else {
        panic!("a pattern is a language");
    };
    let mut strings = strings_up_to("xplr", 6);
    for opened in 0..=depth {
        for closed in 0..=depth {
            strings.push(format!("xpxp{}x{}", "l".repeat(opened), "r".repeat(closed)));
        }
    }
    for letters in strings.iter().filter(|letters| depth_of(letters) <= depth) {
        let word = Word::from_chars(letters);
        assert_eq!(pattern.contains(&word, &context).unwrap(), grammar.contains(&word, &context).unwrap(), "{letters}");
    }

    folder.put("padded.abnf", "e = *SP (e \"+\" e / \"(\" e \")\" / DIGIT) *SP\n");
    folder.script("assert bounded(read(\"padded.abnf\"), 1) == ` *([0-9]|\\( *[0-9] *(\\+ *[0-9] *)*\\)) *(\\+ *([0-9]|\\( *[0-9] *(\\+ *[0-9] *)*\\)) *)*`");

    folder.put("postfix.abnf", "e = \"x\" / e e \"+\"\n");
    let outcome = folder.fsc(&["approx", "postfix.abnf", "-o", "postfix.regex"], "");
    assert!(outcome.code == 0 && !outcome.err.contains("to a depth"), "{}", outcome.err);
}
