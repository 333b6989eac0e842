//! Source text, through the lexer of an ANTLR grammar.

use std::path::{Path, PathBuf};

use fsc::{Context, Document, Export, Format, Grammar, Level, Method, ReadOptions, Strings, Word, WriteOptions};
use rand::prelude::*;

use crate::common::*;
use crate::transducers::strings_up_to;

const JSON: &str = "g = read(\"examples/grammars/Json.g4\", of=\"characters\")";

fn of_source(path: &Path, start: Option<&str>, context: &Context) -> Grammar {
    let options = ReadOptions::new().level(Level::Characters);
    let options = start.into_iter().fold(options, |options, start| options.start(start));
    let Document::Grammar(grammar) = fsc::read(path, &options, context).unwrap() else { panic!() };
    grammar
}

/// The parser takes any tokens.
fn with_lexer(rules: &str) -> Grammar {
    let folder = Folder::new();
    folder.put("T.g4", format!("grammar T; all: .* EOF; {rules}"));
    of_source(&folder.path("T.g4"), None, &Context::new())
}

fn tokens(grammar: &Grammar, text: &str) -> Option<String> {
    grammar.tokens(text, &Context::new()).ok().map(|word| word.to_string())
}

#[test]
fn the_lexer_is_antlrs() {
    type Texts<'a> = &'a [(&'a str, Option<&'a str>)];
    let cases: [(&str, Texts); 12] = [
        ("IF:'if'; ID:[a-z]+; W:' '->skip;", &[("if iff i", Some("IF ID ID")), ("a?", None), ("", Some("ε"))]),
        ("ID:[a-z]+; s:'if' '+' '++';", &[("if+++x", Some("if ++ + ID"))]),
        ("C:'/*' .*? '*/'; X:.;", &[("/*a*/b*/", Some("C X X X")), ("/*a", Some("X X X"))]),
        ("A:'a' 'b'?? ; B:'b'; P:'p' [pq]+? 'q';", &[("ab", Some("A B")), ("pqq", Some("P")), ("pqqq", None)]),
        ("C:'(' (C|.)*? ')'; X:'x';", &[("(a(b)c)x", Some("C X")), ("(()", Some("C"))]),
        (
            "N:D+; fragment D:[0-9]->skip; L:[\\p{Lu}\\-]; E:~[a-z\\u{1F600}];",
            &[("12É-é", Some("N L L E")), ("😀", None)],
        ),
        (
            "options{caseInsensitive=true;} A:'ab' [x-z]; B options{caseInsensitive=false;}:'q'; O:~'k';",
            &[("AbYqQ", Some("A B O")), ("K", None)],
        ),
        ("H:'#'->channel(HIDDEN); A:'a'|'b'->type(C); C:'c';", &[("#ab#", Some("A C"))]),
        (
            "Q:'<'->more,pushMode(M); A:'a'; mode M; S:'>'->popMode; I:.->more;",
            &[("a<a<>a", Some("A S A")), ("a<a", Some("A"))],
        ),
        ("O:'('->pushMode(DEFAULT_MODE); C:')'->popMode;", &[("(())", Some("O O C C")), ("())", None)]),
        ("L:'#' ~'\\n'* ('\\n'|EOF); H:'#'; A:'a';", &[("a#a", Some("A L")), ("#", Some("L")), ("#\na", Some("L A"))]),
        ("E:'a'*; B:'b'; S:'\u{a0}';", &[("aab\u{a0}", Some("E B S")), ("c", None), (" ", None)]),
    ];
    for (rules, texts) in cases {
        let grammar = with_lexer(rules);
        for &(text, expected) in texts {
            assert_eq!(tokens(&grammar, text).as_deref(), expected, "{rules} on `{text}`");
        }
    }
}

/// Rules over `a`, `b` and the space, with every command.
fn random_lexer(random: &mut impl Rng) -> String {
    const BODIES: [&str; 12] = [
        "'a'",
        "'b'",
        "'ab'",
        "[ab]+",
        "'a' .*? 'b'",
        "'a'+ 'b'",
        "' '",
        "' '+",
        "'b' ~' '* (' '|EOF)",
        "'aba'",
        "'b' 'a'??",
        ".",
    ];
    const COMMANDS: [&str; 9] =
        ["", "", "", "", "->skip", "->more", "->mode(M)", "->mode(DEFAULT_MODE),channel(1)", "->type(T0)"];
    let mut rules = "T0:'bb'; W:' '->skip;".to_owned();
    for number in 1..8 {
        let mode = if number == 5 { "mode M;" } else { "" };
        rules += &format!("{mode} T{number}:{} {};", BODIES.choose(random).unwrap(), COMMANDS.choose(random).unwrap());
    }
    rules
}

#[test]
fn the_transducer_gives_the_tokens_of_the_lexer() {
    let context = Context::new();
    let texts = strings_up_to("ab ", 5);
    for mut random in cases(40) {
        let rules = random_lexer(&mut random);
        let grammar = with_lexer(&rules);
        let lines: Vec<&str> = texts.iter().map(String::as_str).collect();
        for (text, outputs) in
            texts.iter().zip(grammar.lexer(&context).unwrap().rewrite(&lines, false, &context).unwrap())
        {
            let expected = tokens(&grammar, text).map(|tokens| tokens.replace([' ', 'ε'], ""));
            assert_eq!(outputs, Vec::from_iter(expected), "{rules} on `{text}`");
        }
    }
}

fn generating(grammar: &Grammar, context: &Context) -> Option<Grammar> {
    let folder = Folder::new();
    grammar.write(&folder.path("g.gbnf"), &WriteOptions::new().format(Format::Gbnf), context).ok()?;
    Some(Grammar::read(folder.path("g.gbnf"), context).unwrap())
}

#[test]
fn gbnf_allows_only_right_texts() {
    let context = Context::new();
    let mut tried = 0;
    for mut random in cases(40) {
        let rules = random_lexer(&mut random);
        let folder = Folder::new();
        folder.put("T.g4", format!("grammar T; s: (T0 | T1 s T2 | T3? T4)* EOF?; {rules}"));
        let grammar = of_source(&folder.path("T.g4"), None, &context);
        let Some(written) = generating(&grammar, &context) else { continue };
        for text in written.words(150, None, &context).unwrap().words {
            assert!(grammar.contains(&text, &context).unwrap(), "{rules} on `{text}`");
            tried += 1;
        }
    }
    assert!(tried > 1000, "{tried}");
    let json = generating(&of_source(&root().join("examples/grammars/Json.g4"), None, &context), &context).unwrap();
    assert!(json.contains(&Word::from_chars("{\"a\": [1,true,\nnull]}"), &context).unwrap());
}

/// The folder and the parser's file of each.
fn real_grammars() -> Vec<(PathBuf, PathBuf)> {
    let Some(shared) = std::env::var_os("FSC_SHARED") else {
        skip("FSC_SHARED is not set");
        return Vec::new();
    };
    let is_parser = |path: &PathBuf| {
        path.extension().is_some_and(|extension| extension == "g4") && !path.to_string_lossy().ends_with("Lexer.g4")
    };
    let parser = |folder: &Path| folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).find(is_parser).unwrap();
    let folders = Path::new(&shared).join("data/antlr").read_dir().unwrap().map(|entry| entry.unwrap().path());
    folders.map(|folder| (folder.clone(), parser(&folder))).collect()
}

#[test]
fn real_texts_get_antlrs_tokens_and_verdicts() {
    let context = Context::new();
    for (folder, parser) in real_grammars() {
        let rows = std::fs::read_to_string(folder.join("texts.jsonl")).unwrap();
        let rows: Vec<serde_json::Value> = rows.lines().map(|row| serde_json::from_str(row).unwrap()).collect();
        let grammar = of_source(&parser, rows[0]["start"].as_str(), &context);
        for (number, row) in rows.iter().enumerate() {
            let text = row["text"].as_str().unwrap();
            let place = format!("{}, row {}", folder.display(), number + 1);
            let expected = row["tokens"].as_str().map(Word::from);
            assert_eq!(grammar.tokens(text, &context).ok(), expected, "{place}");
            assert_eq!(
                Some(grammar.contains(&Word::from_chars(text), &context).unwrap()),
                row["ok"].as_bool(),
                "{place}"
            );
        }
    }
}

#[test]
fn samples_of_real_grammars_are_accepted_and_so_are_those_of_their_gbnf() {
    let context = Context::new();
    for (folder, parser) in real_grammars() {
        let grammar = of_source(&parser, None, &context);
        let mut texts = grammar.sample(10, None, 1, &context).unwrap();
        if ["sqlite", "dot", "promql"].iter().any(|name| folder.ends_with(name)) {
            texts.extend(generating(&grammar, &context).unwrap().realistic_sample(30, 1, &context).unwrap());
        }
        for text in texts {
            assert!(grammar.contains(&text, &context).unwrap(), "{}: {text}", parser.display());
        }
    }
}

#[test]
fn an_unclosed_comment_takes_linear_work() {
    let grammar = with_lexer("C:'/*' .*? '*/'; S:'/'; T:'*'; W:' '->skip;");
    let context = Context::new();
    // The square of this would never end.
    assert_eq!(grammar.tokens(&"/* ".repeat(300_000), &context).unwrap().len(), 600_000);
}

#[test]
fn filter_takes_lines_records_and_files() {
    let folder = Folder::new().with_examples();
    let filter = |more: &[&str], input: &str| {
        folder.fsc(&[&["filter", "examples/grammars/Json.g4", "--of", "characters", "-m", "g"], more].concat(), input)
    };
    let by_lines = filter(&["--explain"], "[1, 2]\n[1 2]\n[@]\n");
    assert_says(
        &by_lines.err,
        &["line 2, column 4: `2`, a token `NUMBER`, cannot stand here", "expected there: `,`, `]`"],
    );
    assert_says(&by_lines.err, &["line 3, column 2: no token begins"]);
    assert_eq!(by_lines.success(), "[1, 2]");
    let by_records = filter(&["-z", "--explain"], "[\n1]\0[1,\n]\0");
    assert_says(&by_records.err, &["record 2", "line 2, column 1: `]` cannot stand here"]);
    assert_eq!(by_records.out, "[\n1]\0");

    folder.put("texts/good.json", "{\r\n}\r\n");
    folder.put("texts/inner/short.json", "[1,\n");
    let by_files = filter(&["texts", "examples/package.json", "--explain"], "");
    assert_says(
        &by_files.err,
        &["`texts/inner/short.json` is rejected\n  line 1, column 4: the text ends too early", "line 4, column 34"],
    );
    assert_eq!(by_files.success(), "texts/good.json");
    filter(&["missing.json"], "").fails(2, &["missing.json"]);
    folder
        .fsc(&["filter", "examples/grammars/Json.g4", "-m", "g"], "[1, 2]\n")
        .fails(0, &["use `--of characters` to test source text"]);
}

#[test]
fn scripts_take_and_give_source_text() {
    let folder = Folder::new().with_examples();
    let printed = folder.script(&format!(
        "{JSON}; x = rtn(g)
        assert \"[1,2]\" in g and \"[1,2]]\" in x and not \"[1,2]]\" in g and not \"[?]\" in x
        assert len(accepted(x, [\"[ ]\", \"[,]\"])) == 1 and g <= x
        for text in sample(g, 50) {{ assert text in g }}
        print parse(g, \"[1, true]\")[0]; save(\"work.fsc\")"
    ));
    assert_says(printed, &["(document (value (array [ (value 1) , (value true) ])))"]);
    folder.script("use \"work.fsc\"\nassert \"[1,2]\" in g and \"[1,2]\" in x");
    folder.fsc(&[], format!("{JSON}; y = sample(g, 50)")).fails(0, &["the sample uses 5 of the parser's 5 rules"]);
    folder.fsc(&[], format!("{JSON}; g <= `.*`")).fails(2, &["lexer(g) @ x"]);
}

#[test]
fn a_corpus_may_be_a_folder_of_source_files() {
    let folder = Folder::new().with_examples();
    folder.put("texts/deep.json", "[[[[[[1]]]]]]");
    folder.put("texts/.hidden", "not JSON");
    folder
        .fsc(
            &["approx", "examples/grammars/Json.g4", "--below", "--max-size", "20", "--corpus", "texts", "-o", "x.att"],
            "",
        )
        .success();
    folder.script("assert \"[ [ [ [ [ [ NUMBER ] ] ] ] ] ]\" in read(\"x.att\")");
}

#[test]
fn exports_over_characters_are_sound() {
    let folder = Folder::new().with_examples();
    let context = Context::new();
    let grammar = of_source(&root().join("examples/grammars/Json.g4"), None, &context);
    let mut texts = grammar.sample(30, None, 0, &context).unwrap();
    texts.push(Word::from_chars("{\t\"é\" :\r\n[ ] }"));
    for name in ["x.att", "x.regex"] {
        folder
            .fsc(&["approx", "examples/grammars/Json.g4", "--of", "characters", "-m", "rtn", "-o", name], "")
            .success();
        let Document::Language(written) = fsc::read(folder.path(name), &ReadOptions::new(), &context).unwrap() else {
            panic!()
        };
        assert!(texts.iter().all(|text| written.contains(text, &context).unwrap()), "{name}");
        assert!(!written.contains(&Word::from_chars("[1 2]"), &context).unwrap(), "{name}");
    }
    let subset = grammar.approximate(&Method::bounded(2, fsc::Side::Subset), &context).unwrap();
    subset.write(&folder.path("below.att"), &WriteOptions::new(), &context).unwrap();
    let Document::Language(below) = fsc::read(folder.path("below.att"), &ReadOptions::new(), &context).unwrap() else {
        panic!()
    };
    for text in below.sample(50, Some(9), 0, &context).unwrap() {
        let characters: String = text.symbols().map(|symbol| symbol.as_str().unwrap().to_owned()).collect();
        assert!(grammar.contains(&Word::from_chars(&characters), &context).unwrap(), "{characters}");
    }
}

#[test]
fn a_long_pattern_ends_its_tokens_by_lookahead() {
    let folder = Folder::new();
    let context = Context::new();
    folder.put(
        "L.g4",
        r"grammar L; options { caseInsensitive = true; }
        s: b* EOF; b: 'while' e '{' b* '}' | 'return' e ';' | ID '=' e ';'; e: ID | NUM | e '+' e | '(' e ')';
        ID: [a-z]+; NUM: [0-9]+ ('.' [0-9]*)?;
        NOTE: '#' ~[\n]* -> skip; LONG: '/*' .*? '*/' -> skip; WS: [ \n]+ -> skip;",
    );
    let arguments = ["approx", "L.g4", "--of", "characters", "-m", "best(g, 12)", "-o", "x.regex"];
    folder.fsc(&arguments, "").fails(0, &["does not fully enforce the lexer's longest match"]);
    let Document::Language(written) = fsc::read(folder.path("x.regex"), &ReadOptions::new(), &context).unwrap() else {
        panic!()
    };
    let mut texts = of_source(&folder.path("L.g4"), None, &context).sample(50, None, 0, &context).unwrap();
    texts.extend(["RETURN/**/1.;# end", "whilex = 1; # a\nreturn 2;"].map(Word::from_chars));
    assert!(texts.iter().all(|text| written.contains(text, &context).unwrap()));
    for wrong in ["returnx;", "x = # 1;", "while = 1;"] {
        assert!(!written.contains(&Word::from_chars(wrong), &context).unwrap(), "{wrong}");
    }
}

#[test]
fn a_lexer_says_what_it_cannot_do() {
    let folder = Folder::new();
    let with = |rules: &str, script: &str| {
        folder.put("T.g4", format!("grammar T; s: A EOF;\n{rules}"));
        folder.fsc(&[], format!("g = read(\"T.g4\", of=\"characters\"); {script}"))
    };
    with("A:'(' A* ')';", "lexer(g)").fails(2, &["its rule `A` calls itself"]);
    with("A:'('->pushMode(DEFAULT_MODE);", "lexer(g)").fails(2, &["its rule `A` enters a mode within itself"]);
    with("A:{ok()}? 'a';", "assert \"a\" in g").fails(0, &["T.g4:2:3", "the language may differ"]);
    with("A:A 'a'|'b';", "\"b\" in g").fails(2, &["`A` calls itself before it reads"]);
    with("A:[\\p{Nonsense}];", "").fails(2, &["T.g4:2:4", "is not known"]);
    with("A:B;", "").fails(2, &["T.g4:2:3", "`B` is used but not defined"]);
    // A grammar of tokens does without its lexer.
    assert_eq!(folder.fsc(&[], "assert 'A' in read(\"T.g4\")").err, "");
}

#[test]
fn the_classes_of_posix_are_properties() {
    for (property, members, others) in [
        ("p{Alnum}", "aÉ7٣", "_ ½"),
        ("p{blank}", " \t\u{a0}", "\na"),
        ("p{XDigit}", "0aF٣Ａ", "gé"),
        ("P{XDigit}", "gé", "0aF"),
        ("p{Graph}", "a!é", " \n\u{7f}"),
        ("p{Print}", "a! ", "\t\n"),
    ] {
        let grammar = with_lexer(&format!("A: [\\{property}]+; B: .;"));
        assert_eq!(tokens(&grammar, members).as_deref(), Some("A"), "{property}");
        assert!(!tokens(&grammar, others).unwrap().contains('A'), "{property}");
    }
}

/// The files are read from the first.
fn with_files(files: &[(&str, &str)], context: &Context) -> Grammar {
    let folder = Folder::new();
    for (name, text) in files {
        folder.put(name, text);
    }
    of_source(&folder.path(files[0].0), Some("s"), context)
}

fn accepts(grammar: &Grammar, text: &str) -> bool {
    grammar.contains(&Word::from_chars(text), &Context::new()).unwrap()
}

#[test]
fn a_rule_that_is_overridden_gives_no_tokens() {
    let base = "grammar Base; s: stmt EOF; stmt: 'print' ID; END: 'end'; ID: [a-z]+; W: ' ' -> skip;";
    let main = "grammar Main; import Base; stmt: 'show' ID | 'end' '.'; END: 'stop';";
    let grammar = with_files(&[("Main.g4", main), ("Base.g4", base)], &Context::new());
    assert!(accepts(&grammar, "show print") && accepts(&grammar, "end."));
    assert!(!accepts(&grammar, "print x") && !accepts(&grammar, "stop."));
}

#[test]
fn a_literal_of_the_parser_may_be_any_space() {
    for (escape, space) in [("\\u00a0", '\u{a0}'), ("\\u202f", '\u{202f}'), ("\\u200b", '\u{200b}')] {
        for literal in [escape.to_owned(), space.to_string()] {
            let text = format!("grammar G; s: (A '{literal}' A | B ' ' B) EOF; A: 'a'; B: 'b';");
            let grammar = with_files(&[("G.g4", &text)], &Context::new());
            assert!(accepts(&grammar, &format!("a{space}a")) && accepts(&grammar, "b b"), "{literal}");
            assert!(!accepts(&grammar, &format!("b{space}b")) && !accepts(&grammar, "a a"), "{literal}");
        }
    }
}

/// The expected tokens are those of ANTLR 4.13.2.
#[test]
fn the_type_command_is_antlrs() {
    for (rules, text, expected) in [
        ("s: (NE | '<>' 'x')*; NE: '!='; N2: '<>' -> type(NE);", "<>x", "NE x"),
        ("s: ('<>' | NE)*; NE: '!='; N2: '<>' -> type(NE), channel(0);", "<>", "<>"),
        ("s: ('<' | NE)*; NE: '='; N2: '<' -> more;", "<=", "NE"),
        (
            "tokens {Z} s: ('k' | 'j' | Q | X)*; fragment F: 'f'; Q: 'q'; R: [r] -> type(1); S: [s] -> type(3);
            T: 't' -> type(4); X: 'x'; U: [u] -> type(5);",
            "kjqrstxu",
            "k j Q k Q X X T",
        ),
    ] {
        let grammar = with_files(&[("G.g4", &format!("grammar G; {rules}"))], &Context::new());
        assert_eq!(tokens(&grammar, text).as_deref(), Some(expected), "{rules}");
    }
    let lexer = "lexer grammar L; tokens {Z} Q: 'q'; R: [r] -> type(1); S: [s] -> type(2);";
    let parser = "parser grammar P; options {tokenVocab=L;} s: Z Q EOF;";
    assert!(accepts(&with_files(&[("P.g4", parser), ("L.g4", lexer)], &Context::new()), "rs"));
}

#[test]
fn a_token_that_no_rule_makes_is_warned_of() {
    let folder = Folder::new();
    folder.put("P.g4", "parser grammar P; options {tokenVocab=L;} s: A INDENT A EOF; t: A;");
    folder.put("L.g4", "lexer grammar L; options {superClass=Base;} tokens {INDENT} A: 'a';");
    let outcome = folder.fsc(&["filter", "P.g4", "--of", "characters", "-m", "g"], "aa\n");
    assert_says(outcome.err, &["warning: no rule of the lexer makes `INDENT`", "P.g4:1:48", "superclass `Base`"]);
    folder.put("P.g4", "parser grammar P; options {tokenVocab=L;} s: A EOF;");
    let outcome = folder.fsc(&["filter", "P.g4", "--of", "characters", "-m", "g"], "a\n");
    assert_says(outcome.err, &["warning: the lexer's superclass is not run"]);
}

#[test]
fn leaving_a_mode_that_was_never_entered_is_named_as_the_cause() {
    let folder = Folder::new();
    folder.put("G.g4", "grammar G; s: A C EOF; A: 'a'; C: '}' -> popMode;");
    let outcome = folder.fsc(&["filter", "G.g4", "--of", "characters", "-m", "g", "--explain"], "a}\n");
    assert_says(&outcome.err, &["column 2: the token at `}` leaves a mode of the lexer"]);
    assert!(!outcome.err.contains("expected"), "{}", outcome.err);
}
