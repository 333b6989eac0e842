//! What Yacc's declarations mean, against Bison itself.

use fsc::{Context, Strings, Word};
use rand::prelude::*;

use crate::common::*;
use crate::questions::{ambiguity, file, hasty};

#[test]
fn a_conflict_that_the_precedences_leave_is_an_ambiguity() {
    for text in [
        "%no-default-prec\n%token N\n%left '+'\n%%\ne: e '+' e | N;",
        "%token N\n%left '+'\n%%\ne: e '+' e {a();} {b();} | N;",
        "%glr-parser\n%%\ns: a %dprec 1 | b %dprec 1; a: 'x'; b: 'x';",
        "%%\ns: a %dprec 1 | b %dprec 2; a: 'x'; b: 'x';",
        "%start a b\n%%\na: 'x'; b: 'x' | b b;",
    ] {
        assert_eq!(ambiguity("g.y", text).is_ambiguous(), Some(true), "{text}");
    }
}

#[test]
fn what_bison_settles_is_no_ambiguity() {
    for text in [
        "%no-default-prec\n%left '+'\n%%\ne: e '+' e %prec '+' | 'n';",
        "%left '+'\n%%\ne: e '+' {a();} e {b();} | 'n';",
        "%start a b\n%%\na: 'x'; b: 'x';",
        "%left '\\053'\n%%\ne: e '+' e | 'n';",
        "%left '+'\n%%\ne: e '\\x2b' e | 'n';",
        "%glr-parser\n%%\ns: a %dprec 1 | b %dprec 2; a: 'x'; b: 'x';",
        "%glr-parser\n%left '+'\n%%\np: | p s; s: e ';' %dprec 1 | 't' '(' 'i' ')' ';' %dprec 2;
        e: 'i' | 't' '(' e ')' | e '+' e;",
        "%left 'b'\n%%\nS: S 'b' S | S 'b' S 'b' S | 'x';",
    ] {
        let answer = ambiguity("g.y", text);
        assert_eq!(answer.is_ambiguous(), Some(false), "{text}\n{answer}");
    }
}

#[test]
fn the_token_with_the_number_0_is_the_end_of_the_input() {
    let context = Context::new();
    for (declaration, end) in [("%token END 0", "END"), ("%token END 0x0 \"end\"", "\"end\""), ("", "YYEOF")] {
        let grammar = file("g.y", &format!("{declaration}\n%%\ns: line | line s; line: 'a' ';' | 'a' {end};"));
        for (sentence, is_accepted) in [("a", true), ("a ; a", true), ("a a", false), ("a END", false)] {
            assert_eq!(grammar.contains(&Word::from(sentence), &context).unwrap(), is_accepted, "{end}: {sentence}");
        }
    }
}

#[test]
fn many_levels_of_precedence_are_read_in_linear_work() {
    const LEVELS: usize = 30_000;
    let declarations: String = (0..LEVELS).map(|level| format!("%left T{level}\n")).collect();
    let tokens: Vec<String> = (0..LEVELS).map(|level| format!("T{level}")).collect();
    let answer = ambiguity("g.y", &format!("{declarations}%%\ns: {};", tokens.join(" | ")));
    assert_eq!(answer.is_ambiguous(), Some(false));
}

/// A small grammar of operators, with precedences of every kind, and actions within its rules.
fn random_file(random: &mut impl Rng) -> String {
    let mut text = String::from(if random.gen_bool(0.1) { "%no-default-prec\n" } else { "" });
    let mut terminals = ["'a'", "'b'", "'c'"];
    terminals.shuffle(random);
    for terminal in &terminals[..random.gen_range(1..=3)] {
        let kind = ["%left", "%left", "%right", "%nonassoc", "%precedence"].choose(random).unwrap();
        text += &format!("{kind} {terminal}\n");
    }
    text += "%%\n";
    for lhs in ["s", "t"] {
        text += &format!("{lhs}: 'x'");
        for _ in 0..random.gen_range(1..=2) {
            let shape = ["NoN", "NoN", "oN", "No", "oNo", "NoNoN", "oNoN", "NN", "N", ""].choose(random).unwrap();
            text += " |";
            for item in shape.chars() {
                let symbols: &[&str] = if item == 'N' { &[lhs, lhs, lhs, "t"] } else { &terminals };
                text += &format!(" {}", symbols.choose(random).unwrap());
                while random.gen_bool(0.1) {
                    text += " {}";
                }
            }
            if random.gen_bool(0.2) {
                text += &format!(" %prec {}", terminals.choose(random).unwrap());
            }
        }
        text += ";\n";
    }
    text
}

#[test]
fn random_files_are_settled_where_bison_has_no_conflict() {
    if !has_tool("bison") {
        return;
    }
    let folder = Folder::new();
    let context = hasty();
    let mut without_conflict = 0;
    let mut ambiguous = 0;
    for mut random in cases(150) {
        let text = random_file(&mut random);
        folder.put("g.y", &text);
        let has_conflict = |construction: &str| {
            let outcome = folder.shell(&format!("LC_ALL=C bison -Dlr.type={construction} -fsyntax-only g.y"));
            assert_eq!(outcome.code, 0, "{text}{}", outcome.err);
            outcome.err.contains("reduce conflict")
        };
        let answer = file("g.y", &text).ambiguity(&context).unwrap();
        if !has_conflict("lalr") {
            assert_eq!(answer.is_ambiguous(), Some(false), "{text}{answer}");
            without_conflict += 1;
        } else if answer.is_ambiguous() == Some(true) {
            ambiguous += 1;
        } else if answer.proof().as_deref() == Some("it is LR(1)") {
            assert!(!has_conflict("canonical-lr"), "{text}{answer}");
        }
    }
    assert!(without_conflict >= 25 && ambiguous >= 50, "{without_conflict}, {ambiguous}");
}
