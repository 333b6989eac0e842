//! BNF and EBNF.

use crate::common::random_grammar::RandomGrammar;
use crate::common::*;

/// What is said while `rules` are read as `g`, and `check` is run.
#[track_caller]
fn said(rules: &str, options: &str, check: &str) -> String {
    let folder = Folder::new();
    messages(&format!("g = read({}{options}); {check}", folder.put("g.ebnf", rules)))
}

#[track_caller]
fn fault(rules: &str, options: &str) -> fsc::Error {
    let folder = Folder::new();
    failure(&format!("read({}{options})", folder.put("g.ebnf", rules)))
}

#[test]
fn each_notation_of_characters_has_its_language() {
    let cases = [
        ("<a number> ::= <digit> | <digit><a  number>\n<digit> ::= 0 | 1", "[01]+"),
        ("<n> ::= [ '-' ] <d> { <d> }\n<d> ::= '0' | ... | '9'", "-?[0-9]+"),
        ("/* c */\n[1] n ::= ( #x41 | [^a-z#x20] )? d+ [ wfc: x ]\n[2a] d ::= [0-9] # c", "[^a-z ]?[0-9]+"),
        ("(* a (* b *) *) two digits = 2 * one digit, {'x'}-, ['.'];\none digit = \"0\" | \"1\";", r"[01]{2}x+\.?"),
        ("n = d { d | \"_\" } .\nd = \"0\" … \"7\" .", "[0-7][0-7_]*"),
        ("s ::= '\"' [^\"\\]* '\\' '\"'", r#""[^"\\]*\\""#),
        ("s ::= sign [digit] (\"a\"...\"c\")*\nsign ::= \"+\"\ndigit ::= [0-9]", r"\+[0-9]?[a-c]*"),
        ("c ::= C* - (C* '--' C*)\nC ::= [a-c-] - 'b'", "(-?[ac])*-?"),
    ];
    for (rules, pattern) in cases {
        let notes = said(rules, "", &format!("assert g == `{pattern}`"));
        assert!(notes.contains("grammar of characters") && notes.lines().count() == 1, "{rules}: {notes}");
    }
    assert_says(said(r#"s = "\"", {"\n"}, [a-b];"#, "", r#"assert g == `"\n*[ab]`"#), &["taken as an escape"]);
}

#[test]
fn in_a_grammar_of_tokens_a_name_without_a_rule_is_one() {
    let list = "assert g == 'ID' (',' 'ID')* 'end'?";
    assert_says(said("l = ID, {',', ID}, ['end'];", "", list), &["grammar of tokens", "are tokens: ID"]);
    assert_says(
        said("l ::= ID (',' ID)* 'end'?\n@terminals\nID ::= L+\nL ::= 'a'\n@pass ' '", "", list),
        &["are tokens: ID"],
    );
    assert_says(said("l ::= ID (',' ID)* 'end'?\nID ::= [a-z]+", ", of=\"tokens\"", list), &["are tokens: ID"]);
    assert_says(said("<l> ::= <ID> { , <ID> } [ end ]", "", list), &["taken as an option"]);
    said("<l> ::= <ID> [ { , <ID> }... ] [ end ]", "", list);
    said("<b> ::= { {<ID>}+ } | <ID> [ x ] || ( y ) * z", "", "assert g == '{' 'ID'+ '}' | \"ID [ x ] || ( y ) * z\"");
    said("l ::= ID\n@terminals\nID ::= 'ab'", ", start=\"ID\"", "assert g == `ab`");
    assert_says(fault("l = ID, 'a';", ", of=\"characters\""), &["g.ebnf:1:5", "`ID` is used but not defined"]);
}

#[test]
fn a_comment_does_not_change_the_notation() {
    for comment in
        ["/* the 'usual' one */", "\n// 'a' [e]", "\n; see 'x'", "# the 'usual' one", "(* 'it' *)", "; the 'usual' one"]
    {
        said(&format!("<e> ::= ( <e> ) | x {comment}"), "", "assert \"( x )\" in g and count(g, 1) == 1");
    }
    assert_says(said("<e> ::= x // just an x", "", "assert g == 'x'"), &["g.ebnf:1:11", "taken for a comment"]);
    said("<e> ::= x // y | # if <e> | ; end if", "", "assert \"# if x // y\" in g and \"; end if\" in g");
    for comment in ["/* see [num] */", "(* [ 'a' ] *)", "# [num] \"\\n\"", "\n/*\na = b\nc = d\n*/"] {
        let notes = said(&format!("num ::= '1' [eE] '2' {comment}"), "", "assert g == `1[eE]2`");
        assert_eq!(notes.lines().count(), 1, "{notes}");
    }
    said("num ::= '[num' [#/*] '#' [eE]", "", r"assert g == `\[num[#/*]#[eE]`");
}

#[test]
fn the_notation_can_be_named() {
    for (rules, notation, language) in [
        ("<s> ::= [ a ] ( b | c ) <x>*", "bnf", r#""[ a ] ( b" | "c ) x *""#),
        ("<s> ::= [ a ] ( b c )", "extended-bnf", r#"'a'? "b c""#),
        ("s ::= [ab] ab\nab ::= 'c'", "w3c", "`[ab]c`"),
        ("s ::= [ab] 'x'", "wirth", "'ab'? 'x'"),
        ("s = [a-b], 'x';", "iso", "'a-b'? 'x'"),
    ] {
        let notes = said(rules, &format!(", notation=\"{notation}\""), &format!("assert g == {language}"));
        assert!(!notes.contains("taken as"), "{notes}");
    }
}

#[test]
fn a_bar_that_begins_a_choice_is_doubtful() {
    let iso = "s = 'a', t;\nt =\n | 'b';";
    let w3c = "s ::= 'a' t\nt ::=\n | 'b'\n | 'c'";
    assert_says(said(iso, "", "assert g == `ab?`"), &["g.ebnf:3:2", "an empty alternative is taken"]);
    assert_says(said(w3c, "", "assert g == `a[bc]`"), &["g.ebnf:3:2", "taken as layout"]);
    assert!(!said(iso, ", notation=\"iso\"", "assert g == `ab?`").contains("bar"));
    assert!(!said(w3c, ", notation=\"bnf\"", "assert g == `a[bc]?`").contains("bar"));
}

#[test]
fn a_class_has_the_escapes_of_patterns() {
    for (body, pattern) in [
        (r"[\p{L}]", r"\p{L}"),
        (r"[^\P{Lu}\pN]", r"\p{Lu}"),
        (r"[\x41-\x43]", "[A-C]"),
        (r"[\u0041-\u0043\x{45}\u{46}\U00000047]", "[A-CEFG]"),
        (r"[\u0041-\uD800]", r"[A-\uD7FF]"),
        (r"[\d]", "[0-9]"),
        (r"[\d-x\.]", "[0-9x.-]"),
        (r"[\w][\s]", r"[[:word:]][[:space:]]"),
        (r"'\' [\d]", r"\\[0-9]"),
        (r"'\u0041' '\x42'", "AB"),
    ] {
        for definer in ["::=", "="] {
            assert_says(
                said(&format!("s {definer} {body}"), "", &format!("assert g == `{pattern}`")),
                &["as an escape"],
            );
        }
    }
    said(r#"s ::= '\' [bn\"] '\u' [0-9]"#, "", r#"assert g == `\\[bn\\"]\\u[0-9]`"#);
    assert_says(said(r"s ::= [\n\q]", "", r"assert g == `[\n\\q]`"), &["g.ebnf:1:10", "begins no escape"]);
    assert_says(fault(r"s ::= [\p{Klingon}]", ""), &["g.ebnf:1:8", "not a known Unicode property"]);
}

#[test]
fn doubled_quotes_links_and_names_of_signs() {
    for rules in [r#"s = """" "a" """"."#, r#"s ::= """" 'a' """""#, r#"s = """ "a" """."#, r#"s = """a"""."#] {
        said(rules, ", of=\"characters\"", "assert g == `\"a\"`");
    }
    assert_says(said(r#"s = "a""b"."#, ", of=\"characters\"", "assert g == `a\"b`"), &["g.ebnf:1:7", "two quotes"]);
    said(r#"s ::= "a""b" """#, "", "assert g == `ab`");
    let linked = "s ::= name '=' name\nname ::= [https://example.org/spec#NT-Name]";
    assert_says(said(linked, "", "assert g == \"name = name\""), &["are tokens: name"]);
    assert_says(fault(linked, ", of=\"characters\""), &["g.ebnf:2:10", "is prose"]);
    said("<e> ::= <(> <e> <)> | <X> | <:=><<>", "", "assert \"( ( X ) )\" in g and \":= <\" in g");
    said("<e> ::= a <+> b <=> c <>>\n<+> ::= plus\n<>> ::= gt", "", "assert g == \"a plus b <=> c gt\"");
}

#[test]
fn a_class_among_tokens_makes_no_token_of_its_whole_rule() {
    for (rules, language, tokens) in [
        ("stmt ::= 'set' name '=' [01] | 'stop' name", "\"set name =\" ('0' | '1') | \"stop name\"", "name"),
        ("stmt ::= name '=' [+-]? [0-9]+ [^a]", "\"name =\" ('+' | '-')? \"[0-9]+ [^a]\"", "name, [0-9]+, [^a]"),
        ("stmt ::= id ([aA][sS] name)?\nid ::= [a-z] [0-9]*", "'id' \"AS name\"?", "id, AS, name"),
        ("stmt ::= [oO][nN] [aA]'_'[bB] x [ab]*", "\"ON A_B x\" '[ab]*'?", "ON, A_B, x, [ab]*"),
        ("stmt ::= [aA] [sS] x", "\"AS x\"", "AS, x"),
        ("stmt ::= up [01]\nup ::= 'go' x size\nsize ::= [0-9]+ 'px'", "\"go x size\" ('0' | '1')", "x, size"),
        ("stmt ::= x digits\ndigits ::= [0-9] digits?", "\"x digits\"", "x, digits"),
    ] {
        let notes = said(&format!("prog ::= stmt+\n{rules}"), "", &format!("assert g == ({language})+"));
        assert!(notes.ends_with(&format!("are tokens: {tokens}")), "{rules}: {notes}");
    }
    said("s ::= x e\ne ::= [0-9]+ | '(' e ')'", "", "assert \"x ( [0-9]+ )\" in g");
    said("s ::= [aA][sS] [0-9]+", "", "assert g == `[aA][sS][0-9]+`");
}

#[test]
fn all_of_iso_is_read() {
    for (rules, language) in [
        ("s = , 'a', , 'b', ;", "`ab`"),
        ("s = ’x’, {'y'}-, , 'z';", "`xy+z`"),
        ("(* '*)' isn't \"(*\" *) s = 'a'; (* it's *) t = 'b';", "`a`"),
        ("s = (/ 'a' / 'b' /), (:'c'!'d':).", "`[ab]?[cd]*`"),
        ("s = open bracket, 'x', close bracket;", "'open bracket' 'x' 'close bracket'"),
        ("s = letter-vowel, 'x'; letter = 'a'|'b'|'c'; vowel = 'a';", "`[bc]x`"),
        ("s = a-b, c-d; a = 'a'; b = 'b'; c-d = 'c';", "'a-b' 'c'"),
    ] {
        said(rules, "", &format!("assert g == {language}"));
    }
    assert_says(said("s = ID t, 'x'; t = 't';", "", "assert g == \"ID t x\""), &["g.ebnf:1:5", "several names"]);
    for foreign in ["s = 'a' !t; t = 'b';", "s = /a+/;", "s = 'a' /b/;"] {
        assert_says(fault(foreign, ""), &["expected a name"]);
    }
    assert_says(fault("a = \"x\" ; oops", ""), &["g.ebnf:1:11", "a new rule after `;`"]);
}

#[test]
fn iso_and_wirth_are_known_by_their_content() {
    let folder = Folder::new();
    for rules in ["(* c *)\nall of it = 'a', t;\nt = '=' | ';';", "s\n = \"a\" t .\nt = \"=\" | \";\" ."] {
        folder.put("g.txt", rules);
        assert_eq!(folder.fsc(&["filter", "g.txt"], "a=\nb\n").success(), "a=");
    }
}

#[test]
fn a_difference_is_exact_or_an_error() {
    let brackets = "\nb ::= '(' b ')' b | ''";
    said(
        &format!("s ::= b - ('()'*){brackets}"),
        ", of=\"characters\"",
        "assert count(g, 6) == 4 and not chars(\"()()\") in g",
    );
    assert_says(fault(&format!("s ::= [()]* - b{brackets}"), ""), &["g.ebnf:1:13", "may not be regular"]);
    assert_says(fault("s ::= '(' (s - 'a') ')' | [ab]", ""), &["g.ebnf:1:14", "depends on itself"]);
}

#[test]
fn faults_have_a_place() {
    let cases = [
        ("s = 'a', ? any ?;", "g.ebnf:1:10", "is prose"),
        ("s ::= ( 'a'\nt ::= 'b'", "g.ebnf:1:7", "never closed"),
        ("s ::= 'a\n", "g.ebnf:1:7", "not closed"),
        ("s = 'z'..'a';", "g.ebnf:1:8", "range"),
        ("s = 'a' ); (* c", "g.ebnf:1:12", "never closed"),
        ("just words", "g.ebnf:1:1", "expected a rule"),
    ];
    for (rules, place, cause) in cases {
        assert_says(fault(rules, ""), &[place, cause]);
    }
    assert_says(fault(&format!("s ::= 'a'{}", "?".repeat(2000)), ""), &["--max-nesting"]);
}

#[test]
fn what_is_written_reads_back() {
    let folder = Folder::new().with_examples();
    let path = quoted(folder.path("x.ebnf"));
    let round_trip =
        |grammar: &str, check: &str| run(&format!("g = {grammar}; write(g, {path}); h = read({path}); {check}"));
    let same = "for n in range(6) { assert words(g, 200, max_length=n) == words(h, 200, max_length=n) and count(g, n) == count(h, n) }";
    for mut random in cases(40) {
        round_trip(&RandomGrammar::new(&mut random).text(false), same);
    }
    round_trip(&format!("read({})", quoted(folder.path("examples/grammars/json.abnf"))), same);
    round_trip(r#"grammar { 1st -> "it's" '\n' A' '0' | ε; A' -> 'a"' | 1 | 2 | '[x]' }"#, same);
    round_trip(r#"`[\^\]a-f\x00-\x09-]['"\\]'""[^a]`"#, "assert g == h");
}
