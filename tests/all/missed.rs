//! `missed`, against brute force.

use fsc::{Context, Grammar, Method, Session, Strings};

use crate::common::random_grammar::RandomGrammar;
use crate::common::*;

const STATEMENTS: &str = "g = grammar {
    S -> if E then S | begin L end | x is E
    L -> S | S semi L
    E -> E plus T | T
    T -> x | l E r | x lb E rb
}";

/// Whether one symbol can be deleted from, inserted into or replaced in `letters` to give one of `sentences`.
fn is_one_edit_from<'a>(letters: &str, mut sentences: impl Iterator<Item = &'a String>) -> bool {
    sentences.any(|sentence| {
        let same_start = letters.bytes().zip(sentence.bytes()).take_while(|(one, other)| one == other).count();
        let [one, other] = [&letters[same_start..], &sentence[same_start..]];
        one.get(1..) == Some(other) || other.get(1..) == Some(one) || one.get(1..) == other.get(1..)
    })
}

#[test]
fn each_string_is_a_near_miss_that_is_accepted_or_a_sentence_that_is_lost() {
    const LONGEST: usize = 6;
    let mut limits = fsc::Limits::default();
    limits.effort = 0.02;
    let context = &Context::with_limits(limits);
    let mut listed = [0; 2];
    for mut random in cases(40) {
        let rules = RandomGrammar::new(&mut random);
        let text = rules.text(false);
        let grammar = Grammar::from_text(text.trim_start_matches("grammar {").trim_end_matches('}'), context).unwrap();
        let sentences = rules.sentences(LONGEST + 1);
        for method in [Method::ngram(1).whole(), Method::spine()] {
            let x = grammar.approximate(&method, context).unwrap();
            let missed = grammar.missed(&x, 8, 1, context).unwrap();
            assert!(missed.words.len() <= 8);
            for (at, word) in missed.words.iter().enumerate().filter(|(_, word)| word.len() <= LONGEST) {
                let letters = word.to_string().replace([' ', 'ε'], "");
                assert_eq!(missed.are_lost, method.side() == fsc::Side::Subset);
                assert_eq!(sentences.contains_key(&letters), missed.are_lost, "{word}: {text}");
                assert_eq!(x.contains(word, context).unwrap(), !missed.are_lost, "{word}: {text}");
                assert!(missed.are_lost || is_one_edit_from(&letters, sentences.keys()), "{word}: {text}");
                assert!(!missed.words[..at].contains(word), "{word}: {text}");
                listed[usize::from(missed.are_lost)] += 1;
            }
        }
    }
    assert!(listed[0] >= 60 && listed[1] >= 10, "{listed:?}");
}

#[test]
fn different_causes_come_first_and_are_cut_down() {
    let mut session = Session::new();
    run_in(&mut session, STATEMENTS);
    let first = run_in(&mut session, "found = missed(g, rtn(g), 6); for s in found { assert len(s) <= 7 }; found");
    assert_says(&first, &["\"begin x is x\"", "\"x is x end\"", "\"x is l x\"", "\"x is x lb x\""]);
    run_in(&mut session, "for s in found { assert s in rtn(g) and not s in g }");
    assert_says(run_in(&mut session, "explain(g, found[0], rtn(g))"), &["is no sentence, but", " -> "]);
}

#[test]
fn the_notes_say_what_the_list_holds() {
    let said = |call: &str| messages(&format!("{STATEMENTS}; {call}"));
    assert_says(said("missed(g, spine(g))"), &["sentences that the language rejects"]);
    assert_says(said("missed(g, support(spine(g)))"), &["sentences that the language rejects"]);
    assert_says(said("missed(g, rtn(g) - $'semi')"), &["no superset", "semi"]);
    assert_says(said("missed(grammar { S -> a S | b }, 'a'* 'b')"), &["no error was found"]);
    assert_eq!(run("missed(grammar { S -> S a }, .*)"), "[]");
    run("g = read(\"examples/grammars/json.abnf\"); x = rtn(g)
         found = missed(g, x, 5); assert len(found) == 5
         for s in found { assert s in x and not s in g }");
}

#[test]
fn mined_constraints_hold_and_each_rejects_something() {
    let check = "use \"mine\"
        found = mine(g, x); rest = x
        for name, c in found { assert g <= c and not x <= c; rest &= c }
        assert rest == x & intersect(found)
        for name, c in found { print name }";
    let names =
        run(&format!("{STATEMENTS}; x = ngram(g, n=2)\n{check}\nt = compare_constraints(g, found, max_length=1)"));
    assert_says(names, &["'then'", "'begin'", "'lb'"]);
    let mut mined = 0;
    for mut random in cases(15) {
        let rules = RandomGrammar::new(&mut random);
        if !rules.sentences(6).is_empty() {
            let script = format!("g = {}; x = terminals(g)*\n{check}", rules.text(false));
            mined += run_in(&mut with_effort(0.02), &script).lines().count();
        }
    }
    assert!(mined >= 5, "{mined}");
}
