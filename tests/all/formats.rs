//! Readers and writers.

use crate::common::*;
use rand::Rng;

/// Reads `contents` as a file of that name into `x`, and runs `script`; returns the warnings.
#[track_caller]
fn check(name: &str, contents: impl AsRef<[u8]>, script: &str) -> String {
    let folder = Folder::new();
    messages(&format!("path = {}\nx = read(path)\n{script}", folder.put(name, contents)))
}

#[track_caller]
fn refused(name: &str, contents: impl AsRef<[u8]>, parts: &[&str]) {
    let folder = Folder::new();
    let error = failure(&format!("read({})", folder.put(name, contents)));
    assert_eq!(error.kind(), fsc::ErrorKind::Input);
    assert_says(error, parts);
}

const AWKWARD: &str =
    r#"'New York' 'it\'s' '"' 'a\'b"c' '\\' '<b>' '=1+1' '#' '->' '|' 'ε' '0' '[1]' 'é' '&amp;' '//' ';'"#;

#[test]
fn the_cfg_notation() {
    let text = "# a comment\n% start S\nT → 'S' | \"t\" # S is a terminal here\nS ::= T U\n  | ε\nU->'u'|''|\\\n 'v' 'w'\nU -> 'u'";
    assert_eq!(check("g.cfg", text, "assert exact(x) == ε | ('S' | 't') ('u' | \"v w\")? and len(rules(x)) == 7"), "");
    assert_eq!(check("g.cfg", "S -> ID [ 1 ] ; S' \nS' -> ( x )", "assert exact(x) == \"ID [ 1 ] ; ( x )\""), "");
    assert_says(check("g.cfg", "S -> 'a' b", "assert exact(x) == \"a b\""), &["g.cfg:1:10", "`b`", "terminal"]);
    assert_says(check("g.cfg", "S -> (a b)*", ""), &["no brackets or repetition"]);
    check(
        "g.pcfg",
        "S -> ‘don’t’ “go”[0.5]",
        "assert exact(x) == \"don't go\" and score(weighted(x), \"don't go\") == 0.5",
    );
    refused("g.cfg", "S -> a\nS a", &["g.cfg:2:3", "`->`"]);
    refused("g.cfg", "S -> 'a", &["g.cfg:1:6", "not closed"]);
    refused("g.cfg", "%start Sentense\nSentence -> a", &["g.cfg:1:8", "`Sentence`"]);
    refused("g.cfg", "# nothing\n", &["no rules"]);
}

#[test]
fn what_is_written_reads_back() {
    let folder = Folder::new();
    for language in ["∅", "ε", "'a'* 'b' | 'c'", AWKWARD, "'a\\tb'+"] {
        for (name, back) in [("x.att", "y"), ("x.cfg", "exact(y)"), ("x.gram", "exact(y)")] {
            folder.script(&format!("x = {language}; write(x, \"{name}\"); y = read(\"{name}\"); assert {back} == x"));
        }
    }
    for language in ["~'a'", ". - 'a' - <S,1>", "<S,1,z> <x> <> <'a b',','> '<s>'", ".* 'a'"] {
        folder.script(&format!("x = {language}; write(x, \"x.att\"); assert read(\"x.att\") == x"));
    }
    folder.script("g = mn_grammar(grammar { S -> 'S' S \"'\" [0.3] | 'b' Nil [0.2] | ε [1e-9] }); write(g, \"g.pcfg\"); assert text(read(\"g.pcfg\")) == text(g)");
    folder.script(
        "g = grammar { %start T; %nonterminal gone; S -> a; T -> S gone | S }; assert text(cfg(text(g))) == text(g)",
    );
}

#[test]
fn what_a_format_cannot_hold_is_refused_and_the_old_file_stays() {
    let folder = Folder::new();
    let cases = [
        ("<S,_>", "att"),
        (". - <S,_>", "att"),
        ("'@0@'", "att"),
        ("'<eps>'", "att"),
        ("'<S,1>'", "att"),
        ("'a\\nb'", "att"),
        (".", "fsg"),
        ("'a b'", "fsg"),
        (".", "gram"),
        (".", "replace"),
        ("'a'^200", "svg"),
    ];
    for (language, extension) in cases {
        let name = format!("old.{extension}");
        folder.put(&name, "precious");
        folder.fsc(&["-e", &format!("write({language}, \"{name}\")")], "").fails(2, &["error"]);
        assert_eq!(folder.get(&name), "precious");
    }
    std::fs::create_dir(folder.path("old.syms")).unwrap();
    folder.fsc(&["-e", "write('a', \"old.att\")"], "").fails(2, &["old.syms"]);
    assert_eq!(folder.get("old.att"), "precious");
    assert!(
        folder.path("").read_dir().unwrap().all(|entry| entry
            .unwrap()
            .file_name()
            .to_str()
            .unwrap()
            .starts_with("old."))
    );
}

#[test]
fn att_text() {
    let folder = Folder::new();
    folder.script("write('a b' (. - 'c')?, \"x.att\")");
    let space = "a@_SPACE_@b\ta@_SPACE_@b";
    assert_eq!(
        folder.get("x.att"),
        format!("0\t1\t{space}\n1\t2\t@_IDENTITY_SYMBOL_@\t@_IDENTITY_SYMBOL_@\n1\t2\t{space}\n1\n2\n3\t3\tc\tc\n")
    );
    assert_eq!(folder.get("x.syms"), "@0@\t0\n@_IDENTITY_SYMBOL_@\t1\na@_SPACE_@b\t2\nc\t3\n");

    check("x.att", "7 99999999999 a\n99999999999 0 <eps>\n0 0 b\n0\n", "assert x == 'a' 'b'*");
    check("x.att", "0\t1\tNew York\tNew York\t0.000000\n1\t0.000000\n", "assert x == 'New York'");
    check(
        "x.att",
        "0 1 a 0.693147180560\n0 1 b Infinity\n0 1 c\n1\n",
        "assert support(x) == 'a' | 'c' and score(x, \"a\") == 0.5",
    );
    check("x.att", "0\t1\ta 0.693147180560\n1\n", "assert score(x, \"a\") == 0.5");
    assert_says(check("x.att", "", "assert x == ∅"), &["is empty"]);
    check("x.att", "0\t1\ta\tb\n1", "assert x == 'a':'b'");
    refused("x.att", "0 1 a a\n1 x b b", &["x.att:2:3", "state"]);
    refused("x.att", "0 1 1 2\n1", &["output label or a weight"]);
    refused("x.att", "0 1 a a 0,5\n1", &["comma"]);
}

const JSGF_HEAD: &str = "#JSGF V1.0;\ngrammar main;\n";

#[test]
fn jsgf() {
    let text = format!(
        "{JSGF_HEAD}/** doc */ public <a> = go* {{tag \\}} }} [now] \"New \\\"York\\\"\"+ <NULL> | <VOID> never; // why
         public <left> = <left> x | y; <nest> = l <nest> r | c; <odds> = /3/ a | /1f/ (b | c) | /0/ d;"
    );
    let script = "assert exact(x) == 'go'* 'now'? 'New \"York\"'+ | 'y' 'x'*
        assert words(read(path, start=\"nest\"), 2) == [\"c\", \"l c r\"]
        w = weighted(read(path, start=\"<main.odds>\"))
        assert [score(w, \"a\"), score(w, \"b\")] == [0.75, 0.125] and not \"d\" in w";
    check("g.gram", text, script);
    check("g.jsgf", b"#JSGF V1.0 ISO8859-5 ru;\ngrammar g; public <a> = \xd4\xd0;", "assert exact(x) == 'да'");
    refused(
        "g.gram",
        format!("{JSGF_HEAD}public <a> = <nuber>;\n<number> = one;"),
        &["g.gram:3:15", "<nuber>", "`number`"],
    );
    refused("g.gram", format!("{JSGF_HEAD}public <a> = /2/ a | b;"), &["weights"]);
    refused("g.gram", format!("{JSGF_HEAD}public <a> = /-2/ a;"), &["<a>", "-2"]);
    refused("g.gram", format!("{JSGF_HEAD}public <a> = a\n<b> = b;"), &["g.gram:4:5", "`;`"]);
    refused("g.gram", format!("{JSGF_HEAD}<a> = a;"), &["no public rule"]);
}

#[test]
fn jsgf_says_what_sphinx_will_get_wrong() {
    let folder = Folder::new();
    folder.fsc(&["-e", "write('New York', \"x.gram\")"], "").fails(0, &["\"New York\" needs its quotes"]);
    folder.fsc(&["-e", "write(grammar { S -> a S b | c }, \"x.gram\")"], "").fails(0, &["self-embedding"]);
}

/// A reader may refuse a damaged file, but only as bad input.
#[test]
fn damaged_files_are_no_panic() {
    let folder = Folder::new();
    let samples = [
        ("g.y", YACC),
        ("x.fsg", FSG),
        ("g.abnf", include_str!("../../examples/grammars/json.abnf")),
        ("g.gbnf", "root ::= (a | \"\\u00e9\")+ [^a-c\\]]{1,2} # why\na ::= . |"),
        (
            "g.srgs",
            "#ABNF 1.0 UTF-8;\nlanguage en;\nroot $a;\n$a = /2/ \"b c\"!en [$a]<1-2 /.5/> {t} | $<g.srgs#a> $GARBAGE; // d",
        ),
        (
            "g.grxml",
            "<grammar xmlns='http://www.w3.org/2001/06/grammar' version='1.0' xml:lang='en' root='a'><rule id='a'><item repeat='1-2'>\"b c\" d</item><ruleref uri='#a'/></rule></grammar>",
        ),
        ("x.regex", "^(?!é)(a|[^b-d]{2,})*$"),
        ("g.gram", include_str!("../../examples/grammars/robot.gram")),
        ("t.ptb", include_str!("../../examples/grammars/tiny.ptb")),
        ("g.cfg", "%start S\nS → ‘a’ S \"b\" [0.5] | $'\\'' \\\n T' | ε # c"),
        ("x.att", "0\t1\t<S,'a b'>\t<S,'a b'>\t0.5\n1 0 @0@\n1\n"),
        ("G.g4", include_str!("../../examples/grammars/Json.g4")),
        ("H.g4", "grammar H; s: a+=(A | ~'b')*? {p}? EOF # l; A: [\\p{L}a-c]+ -> type(1), pushMode(M); mode M; B: .;"),
        ("g.ebnf", "/* c */ s ::= (n - 'if')+ [^a-c#x20]?\nn ::= [a-z]+ | \"(\" s \")\""),
        ("g.bnf", "(* c *) s = { n }, [ 'x' ], 2 * \"y\" - 'z' ; n = ? any ? | s ;"),
        (
            "r.foma",
            "define V [a | e]; define f(X) X^2; # c\nregex {ab}:0 f(V) .o. V -> \"+\" ... || .#. _ ?* ,, a @-> %0;",
        ),
        ("c.txt", "the dog\n'New York' barks\n"),
    ];
    let format_of = |name: &str| name.rsplit('.').next().unwrap().parse::<fsc::Format>().unwrap();
    // The error for an unknown format lists the table of formats. Each reader in it needs a sample.
    let unknown = "?".parse::<fsc::Format>().unwrap_err().to_string();
    let extensions: Vec<&str> = unknown.split_once("the formats are ").unwrap().1.split(", ").collect();
    assert!(extensions.len() > 30, "{unknown}");
    for extension in extensions {
        // These two are written differently from their twins, but are read by the same code.
        let reader = match extension {
            "att-foma" => fsc::Format::Att,
            "nltk" => fsc::Format::Cfg,
            _ => format_of(extension),
        };
        if !samples.iter().any(|(name, _)| format_of(name) == reader) {
            let path = folder.put(&format!("x.{extension}"), "a");
            assert_says(failure(&format!("read({path}, format=\"{extension}\")")), &["can be written but not read"]);
        }
    }
    for (mut random, (name, text)) in cases(200 * samples.len() as u64).zip(samples.into_iter().cycle()) {
        let mut chars: Vec<char> = text.chars().collect();
        for _ in 0..3 {
            let at = random.gen_range(0..chars.len());
            let other = random.gen_range(0..chars.len());
            chars[at] = [chars[other], 'é', '\n', '\\'][random.gen_range(0..4)];
        }
        let damaged: String =
            chars[..random.gen_range(chars.len() / 2..2 * chars.len()).min(chars.len())].iter().collect();
        if let Err(error) = fsc::Session::new().run(&format!("read({})", folder.put(name, &damaged))) {
            assert_eq!(error.kind(), fsc::ErrorKind::Input, "{error}\n{damaged}");
        }
    }
}

#[test]
fn jsgf_imports() {
    let folder = Folder::new();
    folder.put(
        "com/acme/other.gram",
        "#JSGF V1.0;\ngrammar com.acme.other;\nimport <main.top>;\npublic <b> = <own> [<top>]; <own> = theirs;",
    );
    folder.put(
        "main.gram",
        format!("{JSGF_HEAD}import <com.acme.other.*>;\npublic <top> = <own> (<b> | <other.b>); <own> = mine;"),
    );
    folder.script("assert exact(read(\"main.gram\")) == (\"mine theirs\")+");
    folder.put("private.gram", "#JSGF V1.0;\ngrammar private;\npublic <a> = <main.own>;");
    folder.fsc(&["-e", "read(\"private.gram\")"], "").fails(2, &["not public"]);
    folder.put("lost.gram", "#JSGF V1.0;\ngrammar lost;\nimport <gone.*>;\npublic <a> = a;");
    folder.fsc(&["-e", "read(\"lost.gram\")"], "").fails(2, &["lost.gram:3", "gone.gram"]);
}

const YACC: &str = r#"%{ char *s = "%%"; %}
%union { int n; }
%token <n> NUM 258 "number" PLUS "+"
%left "+" '*'
%start list
%%
item[result]: "number" { if (x) { puts("}"); c = '}'; /* } */ } }
    | '(' <n>{ $$ = 1; } NUM[inner] PLUS ')' %prec '*'   // a comment: with a colon
list: %empty | list item '\n';
%%
int main() { %% ' }"#;

#[test]
fn yacc() {
    assert_says(check("g.y", YACC, r"assert exact(x) == (('NUM' | '(' 'NUM' 'PLUS' ')') '\\n')*"), &["precedence"]);
    check("g.yy", "%token a\n%%\ns: a 'a';", "assert exact(x) == 'a' '\\'a\\''");
    refused("g.y", "%token A\n%%\ns: A missing;", &["g.y:3:6", "`missing`"]);
    refused("g.y", "%%\ns: { never closed", &["g.y:2:4"]);
}

#[test]
fn treebanks() {
    let script = "assert start(x) == \"S\" and exact(x) == ('N' | 'D' 'N') ('V' | 'V' '-NONE-')
        assert score(weighted(x), \"N V\") == round(4 / 9, 12)
        assert corpus(path, skip=1, trees=1) == [\"D N V -NONE-\"] and len(rules(read(path, trees=1))) == 3";
    let trees = [
        "(S (NP-SBJ (N x)) (VP (V y)))",
        "(S=2 (NP (D a)\n  (N x))\n (VP(V y) (-NONE- *)))",
        "(S (NP (N x)) (VP (V y)))",
    ];
    check("t.ptb", trees.join("\n"), script);
    check("t.mrg", trees.map(|tree| format!("( {tree} )")).join(" "), script);
    check("t.ptb", "(S (A a)) (NP (B b))", "assert exact(x) == 'A' | 'B'");
    refused("t.ptb", "(S (A a))\n(S (A a)", &["t.ptb:2:1", "never closed"]);
    refused("t.ptb", "(S (A a) b)", &["t.ptb:1:10", "no tag"]);
}

const FSG: &str =
    "FSG_BEGIN x\nNUM_STATES 3\nSTART_STATE 2\nFINAL_STATE 0\n# why\nTRANSITION 2 1 0.5 café\nT 1 0 1.0\nFSG_END\n";

#[test]
fn fsg() {
    check("x.fsg", FSG, "assert support(x) == 'café' and score(x, \"café\") == 0.5");
    refused("x.fsg", FSG.replace("0.5", "1.5"), &["x.fsg:6:16", "(0, 1]"]);
    refused("x.fsg", FSG.replace("T 1 0", "T 1 3"), &["x.fsg:7:5", "below 3"]);
    refused("x.fsg", FSG.replace("FSG_END", ""), &["FSG_END"]);
    let folder = Folder::new();
    folder
        .fsc(&["-e", "write(weighted(grammar { S -> a [8] | b [2] | c [1e-300] }), \"x.fsg\")"], "")
        .fails(0, &["above 1", "raised"]);
    assert_says(folder.get("x.fsg"), &[" 1.0 a\n", " 0.25 b\n", " 1e-37 c\n"]);
}

#[test]
fn files_are_read_however_they_were_saved() {
    let samples = [
        ("g.cfg", "S -> 'café' T\nT -> 'b' | ''\n".to_owned(), "exact(x)"),
        ("g.gram", format!("{JSGF_HEAD}public <a> = café [b];\n"), "exact(x)"),
        ("g.y", "%token b\n%%\ns: \"café\" | \"café\" b;\n".to_owned(), "exact(x)"),
        ("t.ptb", "(S (café x))\n(S (café x) (b y))\n".to_owned(), "exact(x)"),
        ("g.gbnf", "root ::= \"café\"\n  \"b\"?\n".to_owned(), "substitute(remove(exact(x), `[caf]`), 'é', 'café')"),
        ("g.abnf", "a = %s\"café\"\n  [%x62]\n".to_owned(), "substitute(remove(exact(x), `[caf]`), 'é', 'café')"),
        ("x.att", "0 1 café café\n1 2 b b\n1\n2\n".to_owned(), "x"),
        ("x.fsg", FSG.replace("FSG_END", "T 1 0 0.5 b\nFSG_END"), "support(x)"),
        ("c.txt", "café\ncafé b\n".to_owned(), "x"),
        ("s.fsc", "x = 'café' |\n 'café' 'b'\n".to_owned(), "x"),
    ];
    let folder = Folder::new();
    for (name, text, language) in samples {
        let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
        let variants = [
            format!("\u{feff}{text}").into_bytes(),
            utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
            utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
            utf16(&text, u16::to_le_bytes),
            text.chars().map(|c| c as u8).collect(),
            text.replace('\n', "\r\n").into_bytes(),
            text.replace('\n', "\r").into_bytes(),
            text.replace(' ', "\t").into_bytes(),
            text.replace(' ', "\u{a0}").into_bytes(),
            format!("\n{}", text.replace('\n', " \n\n")).into_bytes(),
            text.trim_end().into(),
        ];
        for variant in variants {
            let path = folder.put(&name.to_uppercase(), &variant);
            let load = if name == "s.fsc" { format!("use {path}") } else { format!("x = read({path})") };
            run(&format!("{load}\nassert {language} == 'café' 'b'?"));
            if name == "c.txt" {
                folder.put("filter.cfg", "S -> café b");
                assert_eq!(
                    folder.fsc(&["filter", "filter.cfg"], &variant).success().split_whitespace().collect::<Vec<_>>(),
                    ["café", "b"]
                );
            }
        }
    }
    refused("g.cfg", ["S -> é é\nS -> ".as_bytes(), b"\xe9"].concat(), &["g.cfg:2:6", "not UTF-8"]);
    refused("g.cfg", b"S -> caf\xa8\xa6", &["g.cfg:1:9", "save the file as UTF-8"]);
    refused("g.cfg", b"S -> \xf1\xeb\xee\xe2\xee", &["save the file as UTF-8"]);
    check("g.cfg", b"S -> \x93a\xe7\xe3o\x94", "assert exact(x) == 'ação'");
    refused("g.cfg", b"\x7fELF\0\0\0\0\x01", &["not text"]);
}

#[test]
fn symbols_stay_text_in_pictures_and_reports() {
    let folder = Folder::new();
    folder.put("g.cfg", "S -> '=1+1' S '<b>' | '\"' | '&amp;'");
    let script = "g = read(\"g.cfg\"); write(rtn(g), \"x.svg\"); write(rtn(g), \"x.dot\"); c = compare(g, rtn, ge, sub)
        write(c, \"c.html\"); write(c, \"c.csv\"); write(c, \"c.json\")";
    folder.put("s.fsc", script);
    // With Graphviz if it is installed, and then without.
    for command in ["fsc s.fsc", "FSC=$(command -v fsc); PATH=/nowhere $FSC s.fsc"] {
        folder.shell(command).success();
        for name in ["x.svg", "c.html"] {
            assert_says(folder.get(name), &["<svg", "&lt;b&gt;", "&amp;amp;", "=1+1"]);
            assert!(!folder.get(name).contains("<b>"));
        }
    }
    assert_says(folder.get("x.dot"), &["0 -> 1 [label=\"\\\", &amp;amp;\"]"]);
    let html = folder.get("c.html");
    assert_says(&html, &["<table>", "Size against precision", "Precision by length", "Inclusions"]);
    assert!(!html.contains("src=") && !html.contains("<script") && !html.contains("<link"));
    let mut csv = csv::Reader::from_path(folder.path("c.csv")).unwrap();
    let cells: Vec<String> =
        csv.records().flat_map(|record| record.unwrap().iter().map(String::from).collect::<Vec<_>>()).collect();
    assert!(cells.iter().any(|cell| cell.starts_with("'=1+1")) && !cells.iter().any(|cell| cell.starts_with('=')));
}

#[test]
fn the_production_graph_has_coloured_edges() {
    let dot = run("print production_graph(grammar { S -> S T | a; T -> b })");
    assert_says(dot, &["0 -> 0 [label=\"l\", color=blue", "0 -> 1 [label=\"r\", color=red"]);
}
