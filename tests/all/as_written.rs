//! The questions are about a grammar as its author wrote it, and each answer says what it leaves out.

use fsc::{Context, Document, Piece, ReadOptions};
use rand::prelude::*;

use crate::common::random_grammar::{RandomGrammar, all_strings};
use crate::common::*;
use crate::questions::{ambiguity, file, hasty, with_two_trees};

#[test]
fn the_reader_of_ebnf_neither_hides_an_ambiguity_nor_adds_one() {
    for (rules, witness) in [
        ("root ::= [a-c] | [c-e]", Some("c")),
        ("root ::= 'x' ('a' | 'a') [0-9]?", Some("xa")),
        ("root ::= Name - 'if'\nName ::= L | Name Name\nL ::= [a]", Some("aaa")),
        ("root ::= Name - 'if'\nName ::= 'if' | [a-z]+", None),
        ("root ::= 'if' | Name - 'if'\nName ::= [a-z]+", None),
        ("root ::= 'in' | Name - 'if'\nName ::= [a-z]+", Some("in")),
        ("root ::= 'a' | (Name - 'a') - 'b' | 'b'\nName ::= [a-z]+", None),
        ("s ::= e - '(x)'\ne ::= '(' e ')' | [x-z] | e '!'", None),
    ] {
        let answer = ambiguity("g.ebnf", rules);
        let found = answer.ambiguities().first().map(|found| found.sentence.to_string());
        assert_eq!((found.as_deref(), answer.is_ambiguous()), (witness, Some(witness.is_some())), "{rules}\n{answer}");
    }
    let answer = ambiguity("g.ebnf", "root ::= 'in' | Name - 'if'\nName ::= [a-z]+");
    assert_says(answer, &["root -> (Name - (i f))", "(root (Name i n))"]);
}

#[test]
fn a_difference_has_the_trees_of_the_strings_that_remain() {
    let context = hasty();
    for mut random in cases(120) {
        let grammar = RandomGrammar::new(&mut random);
        let mut text = String::new();
        let taken: Vec<String> = all_strings(3)[1..].iter().filter(|_| random.gen_bool(0.5)).cloned().collect();
        text += &format!("top ::= A - ('c' [a-c] | '{}')\n", taken.join("' | '"));
        for (lhs, rhs, _) in &grammar.rules {
            let items =
                rhs.chars().map(|item| if item.is_uppercase() { format!("{item}") } else { format!("'{item}'") });
            text += &format!("{lhs} ::= '' {}\n", items.collect::<Vec<_>>().join(" "));
        }
        if taken.is_empty() {
            continue;
        }
        let answer = file("g.ebnf", &text).ambiguity(&context).unwrap();
        let mut expected = with_two_trees(&grammar, 5);
        expected.retain(|sentence| !taken.contains(sentence));
        if let Some(shortest) = expected.iter().map(String::len).min() {
            assert!(answer.is_ambiguous() == Some(true) && answer.clear_below() <= shortest, "{text}\n{answer}");
        }
        for found in answer.ambiguities().iter().filter(|found| found.sentence.len() <= 5) {
            let letters: String = found.sentence.symbols().map(|symbol| symbol.to_string()).collect();
            assert!(expected.contains(&letters), "{text}\n{answer}");
        }
    }
}

#[test]
fn a_grammar_of_octets_is_judged_by_its_own_rules() {
    let witness = |rules: &str| {
        let folder = Folder::new();
        folder.put("g.abnf", rules);
        let context = Context::new();
        let read = fsc::read(folder.path("g.abnf"), &ReadOptions::new().bytes(true), &context).unwrap();
        let Document::Grammar(grammar) = read else { panic!("ABNF holds a grammar") };
        let answer = grammar.ambiguity(&context).unwrap();
        assert!(answer.is_ambiguous().is_some(), "{answer}");
        answer.ambiguities().first().map(|found| found.sentence.to_string())
    };
    assert_eq!(witness("s = %xC3.A9 / %xC3 %xA9\n").as_deref(), Some("é"));
    assert_eq!(witness("s = *%x61 *%x61 %xC3.A9\n"), None);
    // The octet that both alternatives have is no character.
    assert_eq!(witness("s = %x61 / %xFF / %xFF\n"), None);
}

#[test]
fn an_answer_says_what_it_leaves_out() {
    for (name, text, expected) in [
        ("g.cfg", "S -> a S b | c", &[][..]),
        ("g.y", "%left '+'\n%%\ne: e '+' e | 'x';", &["precedence"]),
        ("g.y", "%left '+'\n%%\ne: e '+' 'x' | 'x';", &[]),
        ("g.y", "%glr-parser\n%%\ne: 'x' %?{ p };", &["predicates"]),
        ("g.y", "%%\ns: {a();} 'x' 'y' | {b();} 'x' 'z' {c();};", &["actions"]),
        ("G.g4", "grammar G; s: {p}? 'a';", &["predicates", "lexer"]),
        ("G.g4", "grammar G; s: (';'* c ';'*)*; c: 'c';", &["lexer", "loops"]),
        ("g.ebnf", "s ::= NAME 'end'\n@terminals\nNAME ::= [a-z]+", &["lexer"]),
        ("g.gbnf", r#"root ::= ("a" "b"*)* "c"? "d"{2,3}"#, &[]),
        ("g.gbnf", r#"root ::= ("a"?)*"#, &["loops"]),
        ("g.gbnf", r#"root ::= ("a" "b")? "a" ("b" "a")?"#, &["loops"]),
    ] {
        let answer = ambiguity(name, text);
        assert_eq!((answer.is_ambiguous(), &answer.left_out()[..]), (Some(false), expected), "{text}");
        let json: serde_json::Value = serde_json::from_str(&answer.to_json()).unwrap();
        assert_eq!(json["left_out"], serde_json::json!(expected));
        assert_eq!(answer.to_string().contains("this answer leaves out"), !expected.is_empty(), "{answer}");
    }
    assert_says(ambiguity("G.g4", "grammar G; s: (';'* c ';'*)*; c: 'c';"), &["line 1: s -> (';'* c ';'*)*"]);

    let [left, nonassoc] =
        ["%left", "%nonassoc"].map(|kind| file("g.y", &format!("{kind} '<'\n%%\ne: e '<' e | 'x';")));
    let answer = left.diff(&nonassoc, &Context::new()).unwrap();
    assert_eq!((answer.is_same(), answer.left_out()), (Some(true), vec!["precedence"]));
    assert_says(&answer, &["this answer leaves out:\n  precedence"]);
    assert_says(answer.to_json(), &[r#""left_out":["precedence"]"#]);
    let [old, new] = ["a: 'x' | 'y'; b: 'z';", "a: 'x'; b: 'y' | 'z';"]
        .map(|rules| file("g.y", &format!("%start a b\n%%\n{rules}")));
    assert_eq!(old.diff(&new, &Context::new()).unwrap().left_out(), ["starts"]);
    let weighted = file("g.cfg", "S -> a [0.3] | b [0.7]");
    assert_eq!(file("g.cfg", "S -> a | b").diff(&weighted, &Context::new()).unwrap().left_out(), ["weights"]);
}

#[test]
fn a_proof_that_rests_on_precedence_says_so_at_any_effort() {
    let folder = Folder::new();
    // The witness is long, so a search at a low effort ends before it has found that.
    let long = "'k' ".repeat(40);
    folder.put("g.y", format!("%left '+'\n%%\ne: e '+' e | {long};"));
    folder.put("G.g4", format!("grammar G; e: e '+' e | {long};"));
    let mut without_example = 0;
    for name in ["g.y", "G.g4"] {
        for effort in ["0.00005", "0.0001", "0.0003", "0.001", "1"] {
            let outcome = folder.fsc(&["ambiguity", name, "--effort", effort], "");
            if outcome.code == 0 {
                assert_says(&outcome.out, &["apart from what is settled"]);
                without_example += usize::from(!outcome.out.contains("such as"));
            }
        }
    }
    assert!(without_example >= 2, "{without_example}");
}

#[test]
fn each_node_of_a_tree_is_a_rule_and_the_list_says_that_it_may_be_partial() {
    let answer = ambiguity("g.cfg", "S -> a S b | S S | ε");
    assert_says(&answer, &["the list may be partial"]);
    assert!(!answer.to_string().contains("(S a b)"), "{answer}");
    for tree in answer.ambiguities().iter().flat_map(|found| &found.trees) {
        let mut open: Vec<String> = vec![String::new()];
        for piece in tree.pieces() {
            match piece {
                Piece::Open(name) => {
                    open.last_mut().unwrap().push_str(name);
                    open.push(String::new());
                }
                Piece::Leaf(symbol) => open.last_mut().unwrap().push_str(&symbol.to_string()),
                Piece::Close => assert!(["aSb", "SS", ""].contains(&open.pop().unwrap().as_str()), "{tree}"),
            }
        }
    }
    let ladder = ambiguity("g.cfg", "E -> E p E | A\nA -> B\nB -> C\nC -> x");
    assert_says(ladder, &["(E (E (E … x) p (E … x)) p (E … x))", "abbreviates a subtree"]);
}

#[test]
fn every_format_gives_the_line_of_a_rule() {
    let xml = "<grammar xmlns='http://www.w3.org/2001/06/grammar' version='1.0' xml:lang='en' root='s'>\n\n\
        <rule id='s'><one-of><item>a</item><item>a</item></one-of></rule></grammar>";
    for (name, text) in [
        ("g.cfg", "\n\ns -> a | a"),
        ("g.ebnf", "\n\ns ::= 'a' | 'a'"),
        ("g.bnf", "\n\n<the  start> ::= 'a' | 'a'"),
        ("g.abnf", "\n\ns = \"a\" / \"a\"\n"),
        ("g.gbnf", "\n\nroot ::= \"a\" | \"a\""),
        ("G.g4", "grammar G;\n\ns: 'a' | 'a';"),
        ("g.y", "%%\n\ns: 'a' | 'a';"),
        ("g.gram", "#JSGF V1.0;\ngrammar g;\npublic <s> = a | a;"),
        ("g.srgs", "#ABNF 1.0;\nlanguage en; root $s;\n$s = a | a;"),
        ("g.grxml", xml),
    ] {
        assert_eq!(ambiguity(name, text).ambiguities()[0].rules[0].line, Some(3), "{name}");
    }
}

#[test]
fn no_message_shows_the_name_of_a_helper() {
    let folder = Folder::new();
    // With `EOF` in two places, the nonterminals are also copied.
    let antlr = "grammar G; s: stmt+ EOF; stmt: 'do' (',' 'x')* ('(' stmt ')')? end; end: ';' | EOF;";
    let others = [
        ("g.ebnf", "s ::= stmt+\nstmt ::= 'do' (',' 'x')* ('(' stmt ')')? ';'"),
        ("g.gram", "#JSGF V1.0;\ngrammar g;\npublic <s> = <stmt>+; <stmt> = do (\",\" x)* [\"(\" <stmt> \")\"] \";\";"),
    ];
    let with_difference = folder.put("d.ebnf", "Ident ::= Name - Keyword\nKeyword ::= 'if'\nName ::= [a-z]+");
    let analysis = run(&format!("print analyse(read({with_difference}))"));
    assert_says(analysis, &["{(Name - Keyword) in Ident} right-recursive"]);
    let helper = regex::Regex::new(r"\b(s|stmt|end)_\d").unwrap();
    for (name, text) in [("G.g4", antlr)].into_iter().chain(others) {
        let script = format!(
            "g = read({}); print analyse(g); print explain(g, \"do , x ( do ; ) ;\")
            print explain(g, \"do ( do , x ;\", rtn(g)); print explain(g, \"do ; ) ;\", rtn(g)); exact(g)",
            folder.put(name, text)
        );
        let outcome = folder.fsc(&[], script);
        let all = outcome.out + &outcome.err;
        assert!(!helper.is_match(&all), "{all}");
        assert_says(
            &all,
            &["{(',' x)* in stmt} right-recursive", "(stmt do , x", "`stmt -> … ", "self-embedding: stmt"],
        );
    }
}
