//! ANTLR 4.

use crate::common::*;

#[test]
fn a_combined_grammar_is_one_of_tokens() {
    let folder = Folder::new();
    let rules = r#"grammar G; options { language = Java; } tokens { INDENT } @parser::members { String s = "}"; /* } */ }
        item[int p] returns [int[] v] @init { x('{'); } : <assoc=right> a+=ID '+' b=ID # Sum | {ok()}? ~('+' | ID | 'if')+? ;
        catch [E e] { } finally { }
        top : (options { greedy = false; } : item[1] 'if')?? . EOF ;
        ID : [a-z\]'] + ; PLUS : '+' -> channel(X) ; fragment F : ';' ; MORE : '-' -> type(PLUS) ;"#;
    let check = "assert g == ((\"ID PLUS ID\" | 'INDENT'+) 'if')? ('ID' | 'PLUS' | 'if' | 'INDENT')";
    assert_says(
        messages(&format!("g = read({}); {check}", folder.put("G.g4", rules))),
        &["G.g4:2:", "predicates are taken as true"],
    );
}

#[test]
fn a_parser_finds_its_lexer_and_its_imports() {
    let folder = Folder::new();
    folder.put("L.g4", "lexer grammar L; import Signs; A : 'a' ; mode M; B : 'b' ;");
    folder.put("Signs.g4", "lexer grammar Signs; SEMI : ';' ;");
    folder.put("Base.g4", "parser grammar Base; import P; line : B ; word : 'b' ;");
    let parser =
        "parser grammar P; import Base; options { tokenVocab = L; } all : line* ; line : 'a' word (';' | EOF) ;";
    let path = folder.put("P.g4", parser);
    assert_eq!(messages(&format!("assert read({path}) == \"A B SEMI\"* \"A B\"?")), "");
    run(&format!("assert read({path}, start=\"word\") == 'B'"));
    folder.fsc(&["approx", "P.g4", "-o", "L.g4", "--format", "att"], "").fails(2, &["is an input as well"]);
    folder.fsc(&["approx", "L.g4"], "").fails(2, &["no rules of a parser"]);
    folder.put("far/P.g4", "parser grammar P; options { tokenVocab = L; } all : 'a' ;");
    folder.fsc(&["approx", "far/P.g4"], "").fails(2, &["P.g4:1:42", "no file `L.g4`"]);
    assert_eq!(folder.fsc(&["filter", "far/P.g4", "--with", "L.g4"], "a\nA\n").success(), "A");
}

#[test]
fn the_start_is_the_rule_that_reaches_most() {
    let folder = Folder::new();
    let cases = [
        ("lit:'a'; e:lit|'(' e ')'; s:e ';'; b:'{' s* '}'; f:'fn' b; unit:f+;", "unit", "note"),
        ("top:('a'|b) EOF; b:'b'|'x' top; hint:'h' EOF;", "top", "note"),
        ("b:'b'|'x' top; top:('a'|b) EOF;", "top", "note"),
        ("lib:'lib' EOF; src:m+ EOF; m:'module' i* 'end'; i:'x'|m;", "src", "note"),
        ("spare:a a; all:a EOF; a:'a';", "all", "note"),
        ("one:a EOF; two:a a EOF; a:'a';", "one", "`two` could be meant"),
        ("spare:'x' all; all:a b EOF; a:'a'; b:'b';", "spare", "`all` could be meant"),
        ("a:b EOF; b:'b'; c:'c'; d:'d'; e:'e';", "a", "no rule uses `c`, `d`, `e`"),
    ];
    for (rules, start, remark) in cases {
        let path = folder.put("G.g4", format!("grammar G; {rules}"));
        let said =
            folder.fsc(&["-e", &format!("assert words(read({path})) == words(read({path}, start=\"{start}\"))")], "");
        assert_says(&said.err, &[&format!("the start is `{start}`"), remark]);
        said.success();
    }
    let path = folder.put("G.g4", "grammar G; doc:stmt+; stmt:'go' ';'|comment; comment:'#' 'text' EOF;");
    assert_eq!(messages(&format!("assert \"go ; # text\" in read({path})")), "");
}

#[test]
fn the_name_of_a_token_is_never_a_character() {
    let folder = Folder::new();
    folder.put("G.g4", "grammar G; top: A '=' B EOF; A:'x'; B:[0-9]+;");
    folder.put("g.y", "%token A B\n%%\ntop: A '=' B;");
    folder.put("g.ebnf", "top ::= A '=' B");
    for file in ["G.g4", "g.y", "g.ebnf"] {
        for output in ["x.regex", "x.gbnf"] {
            folder.fsc(&["approx", file, "-o", output], "").fails(2, &["is the name of a token"]);
        }
        folder.script(&format!("x = exact(read(\"{file}\")); save(\"x.fsc\")"));
        folder.fsc(&["-e", "use \"x.fsc\"; regex(x, syntax=\"pcre\")"], "").fails(2, &["is the name of a token"]);
        let spelt = "use \"x.fsc\"; regex(substitute(substitute(x, 'A', `A`), 'B', `[0-9]`), syntax=\"pcre\")";
        assert_eq!(folder.script(spelt), "A=[0-9]");
    }
}

#[test]
fn a_wildcard_matches_only_what_reaches_the_parser() {
    let folder = Folder::new();
    let lexer = "A:'a'; B:'b'; C:'c' -> channel(0); WS:' ' -> skip; NOTE:'#' -> pushMode(M), channel(HIDDEN);
        D:'d' -> skip | 'e'; E:'f' -> channel(2); F:'g' -> type(E); G:'h' -> type(WS), skip;";
    for (rules, language) in [
        ("s: . EOF;", "'A' | 'B' | 'C' | 'D' | 'E'"),
        ("s: a·b; a·b: ~(A<x=y>|B);", "'C' | 'D' | 'E'"),
        ("s: e\u{301}‿; e\u{301}‿: ~'a'<x=y>;", "'B' | 'C' | 'D' | 'E'"),
    ] {
        run(&format!("assert read({}) == {language}", folder.put("G.g4", format!("grammar G; {rules} {lexer}"))));
    }
}

#[test]
fn faults_have_a_place() {
    let folder = Folder::new();
    let cases = [
        ("grammar G; a : b ;", "G.g4:1:16", "`b` is used but not defined"),
        ("grammar G; a : ( A ;", "G.g4:1:16", "never closed"),
        ("grammar G; a : A { ;", "G.g4:1:18", "never closed"),
        ("grammar G; a : A b : B ;", "G.g4:1:20", "found `:`"),
        ("a : A ;", "G.g4:1:1", "grammar NAME"),
        ("", "G.g4:1:1", "expected"),
    ];
    for (rules, place, cause) in cases {
        assert_says(failure(&format!("read({})", folder.put("G.g4", rules))), &[place, cause]);
    }
}
