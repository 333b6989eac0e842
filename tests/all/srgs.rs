//! SRGS in both forms. The W3C's test set is in `real_inputs.rs`.

use rand::Rng;
use rand::seq::SliceRandom;

use crate::common::random_grammar::RandomGrammar;
use crate::common::*;

fn xml(doctype: &str, rule: &str) -> String {
    format!(
        "<?xml version=\"1.0\"?>{doctype}
         <grammar xmlns=\"http://www.w3.org/2001/06/grammar\" version=\"1.0\" xml:lang=\"en\" root=\"main\">
         <rule id=\"main\" scope=\"public\">{rule}</rule></grammar>"
    )
}

fn abnf(rule: &str) -> String {
    format!("#ABNF 1.0;\nlanguage en;\nroot $main;\npublic $main = {rule};\n")
}

#[test]
fn both_forms_say_the_same() {
    let folder = Folder::new();
    folder.put("a.gram", abnf("(/3/ a {tag} | /1/ \"New York\"!en-GB) b<1-2 /0.25/> $NULL | $VOID c"));
    folder.put(
        "x.grxml",
        xml(
            "",
            "<one-of><item weight=\"3\">a<tag>tag</tag></item><item>\"New York\"</item></one-of>
        <item repeat=\"1-2\" repeat-prob=\"0.25\">b</item><ruleref special=\"NULL\"/>",
        ),
    );
    folder.put("both.grxml", xml("", "<ruleref uri=\"a.gram#main\"/><ruleref special=\"GARBAGE\"/>z"));
    folder.script(
        "x = ('a' | 'New York') 'b'^{1,2}
         assert exact(read(\"a.gram\")) == x and exact(read(\"x.grxml\")) == x and exact(read(\"both.grxml\")) == x .* 'z'
         assert score(weighted(read(\"x.grxml\")), \"a b b\") == 0.1875",
    );
}

#[test]
fn nothing_is_fetched_or_expanded_without_bound() {
    let folder = Folder::new();
    let read = |name: &str, text: String| {
        folder.put(name, text);
        folder.fsc(&["-e", &format!("shortest(read(\"{name}\"))")], "")
    };
    read("r.gram", abnf("$<http://grammars.invalid/g.gram>")).fails(2, &["http://grammars.invalid/g.gram"]);
    read("r.grxml", xml("", "<ruleref uri=\"https://grammars.invalid/g\"/>")).fails(2, &["https://grammars.invalid/g"]);
    folder.put("secret.dtd", "<!ENTITY e \"secret\">");
    assert_eq!(read("d.grxml", xml("<!DOCTYPE grammar SYSTEM \"secret.dtd\">", "a")).success(), "a");
    read("d.grxml", xml("<!DOCTYPE grammar SYSTEM \"secret.dtd\">", "&e;")).fails(2, &["d.grxml"]);
    let laughs: String =
        (1..10).map(|at| format!("<!ENTITY e{at} \"{}\">", format!("&e{};", at - 1).repeat(10))).collect();
    read("b.grxml", xml(&format!("<!DOCTYPE grammar [<!ENTITY e0 \"ha \">{laughs}]>"), "&e9;")).fails(2, &["b.grxml"]);
    read("n.grxml", xml("", &("<item>".repeat(100_000) + &"</item>".repeat(100_000)))).fails(3, &["--max-nesting"]);
    read("n.gram", abnf(&"(".repeat(100_000))).fails(3, &["--max-nesting"]);
}

#[test]
fn grammars_and_automata_come_back() {
    let folder = Folder::new();
    for (mut random, name) in cases(120).zip(["g.grxml", "g.srgs"].into_iter().cycle()) {
        let grammar = RandomGrammar::new(&mut random).text(false);
        let path = quoted(folder.path(name));
        run(&format!(
            "g = {grammar}; write(g, {path}); assert words(read({path}), 99, max_length=4) == words(g, 99, max_length=4)
             x = rtn(g); write(x, {path}); assert exact(read({path})) == x"
        ));
    }
}

#[test]
fn weights_and_awkward_symbols_come_back() {
    let folder = Folder::new();
    for name in ["g.grxml", "g.srgs"] {
        folder.script(&format!(
            "g = grammar {{ S -> a S b [0.25] | c [0.75] }}
             for w, total in [[g, 1], [weighted(g), 3]] {{
                 write(w, \"{name}\"); back = weighted(read(\"{name}\"))
                 assert score(back, \"a c b\") == 0.1875 / total and score(back, \"c\") == 0.75 / total
             }}
             x = ('<' | '&amp;' | '$a' | ']]>' | 'New York' | '//')+; write(x, \"{name}\"); assert exact(read(\"{name}\")) == x"
        ));
    }
    folder.script("write('\"' 'a\"b', \"q.grxml\", lang=\"de\"); assert exact(read(\"q.grxml\")) == '\"' 'a\"b'");
    assert_says(folder.get("q.grxml"), &["xml:lang=\"de\""]);
    folder.fsc(&["-e", "write(. - 'a', \"w.grxml\")"], "").fails(2, &["wildcard"]);
}

#[test]
fn the_language_and_the_mode_are_kept() {
    let folder = Folder::new();
    folder.put("de.gram", abnf("ja<1->").replace("language en", "language de-AT"));
    folder.put("fr.gram", "#JSGF V1.0 UTF-8 fr_CA;\ngrammar g;\npublic <a> = oui;");
    folder.put("pin.gram", abnf("(1 | 2)<4> pound | star").replace("language en", "mode dtmf"));
    let written = |arguments: &str| folder.shell(&format!("fsc approx {arguments}")).success();
    assert_says(written("de.gram --format grxml"), &["xml:lang=\"de-AT\""]);
    assert_says(written("de.gram --format srgs --lang nl"), &["language nl;"]);
    assert_says(written("fr.gram --format srgs"), &["language fr-CA;"]);
    for (name, mode) in [("out.grxml", "mode=\"dtmf\""), ("out.srgs", "mode dtmf;")] {
        folder.script("g = read(\"pin.gram\"); save(\"work.fsc\")");
        folder.script(&format!(
            "use \"work.fsc\"; write(rtn(cnf(g)), \"{name}\"); assert exact(read(\"{name}\")) == ('1' | '2')^4 '#' | '*'"
        ));
        assert_says(folder.get(name), &[mode]);
    }
    folder.shell("fsc approx de.gram --format srgs --lang dtmf").fails(2, &["'ja' is not a telephone key"]);
}

#[test]
fn a_file_that_the_grammar_imports_is_not_overwritten() {
    let folder = Folder::new();
    let jsgf = |name: &str, rest: &str| format!("#JSGF V1.0;\ngrammar {name};\n{rest}");
    for (main, part) in [
        (abnf("$<part.gram>"), abnf("b")),
        (jsgf("main", "import <part.*>;\npublic <a> = <b>;"), jsgf("part", "public <b> = b;")),
    ] {
        folder.put("main.gram", main);
        folder.put("part.gram", &part);
        folder.shell("fsc approx main.gram -o part.gram").fails(2, &["would be lost"]);
        folder.shell("fsc compare main.gram -o part.gram --format csv").fails(2, &["would be lost"]);
        assert_eq!(folder.get("part.gram"), part);
    }
}

#[test]
fn what_is_skipped_though_it_may_count_draws_a_warning() {
    let folder = Folder::new();
    let said = |text: String| messages(&format!("g = read({})", folder.put("g.grxml", text)));
    let twice = said(xml("", "<item repeats=\"2\">a</item><item repeats=\"3\">b</item>"));
    assert_says(&twice, &["g.grxml:3:", "no attribute `repeats`", "`repeat`"]);
    assert_eq!(twice.matches("no attribute").count(), 1);
    assert_says(said(xml("", "<x:optional xmlns:x=\"urn:x\">a</x:optional> b")), &["`<optional>`", "skipped"]);
    assert_says(said(xml("", "a</rule> b <rule id=\"c\">c")), &["text directly within `<grammar>`"]);
    assert_says(said(xml("", "a").replace("\"public\"", "\"Public\"")), &["`Public` is taken as private"]);
    assert_eq!(said(xml("", "<item xml:lang=\"fr\" repeat=\"2\">a</item><tag>b</tag>")), "");
}

#[test]
fn an_automaton_with_garbage_comes_back() {
    let folder = Folder::new();
    let path = quoted(folder.path("g.grxml"));
    for mut random in cases(150) {
        let mut piece =
            || *["'a'", "'b'", "'c'?", "('a' 'b')*", ".*", ".*", "|", "('a' .* | 'b')"].choose(&mut random).unwrap();
        let expression: Vec<String> = (0..6).map(|_| format!("ε {} ε", piece())).collect();
        run(&format!("x = {}; write(x, {path}); assert exact(read({path})) == x", expression.join(" ")));
    }
    for expression in [".", ".+", "(. - 'a')*", "~(.* 'a')", "<a,_>*"] {
        assert_says(failure(&format!("write({expression}, {path})")), &["cannot hold this wildcard"]);
    }
    folder.put("g.gram", abnf("$GARBAGE help $GARBAGE | stop"));
    folder.shell("fsc approx g.gram -m g -o g.abnf").success();
    folder.script("assert exact(read(\"g.abnf\")) == .* 'help' .* | 'stop'");
    folder.shell("fsc approx g.gram --max-size 9 -o x.srgs").success();
    folder.script("assert exact(read(\"x.srgs\")) == .* 'help' .* | 'stop'");
}

#[test]
fn no_rule_calls_itself_before_a_word() {
    let folder = Folder::new();
    folder.put("g.gram", abnf("([a] [b])<0-> $c; $c = $d | x; $d = $c | y"));
    let text = folder.shell("fsc approx g.gram -m g --format srgs").success();
    for alternative in text.split_once("\n\n").unwrap().1.split(['=', '|']).skip(1) {
        assert!(!alternative.starts_with(" $") || alternative.starts_with(" $NULL"), "{text}");
    }
    folder.put("x.srgs", text);
    folder.script("assert exact(read(\"x.srgs\")) == ('a' | 'b')* ('x' | 'y')");
    folder.put("w.gram", abnf("([a])<0- /0.5/>"));
    assert_says(folder.shell("fsc approx w.gram -m g --format srgs").err, &["before it reads a word"]);
}

#[test]
fn characters_are_not_written_as_words_unasked() {
    let folder = Folder::new().with_examples();
    folder.shell("fsc approx examples/grammars/sums.abnf -m rtn -o x.abnf").fails(2, &["each character a word"]);
    folder.script("write(`[ab]c`, \"x.srgs\"); assert exact(read(\"x.srgs\")) == ('a' | 'b') 'c'");
}

#[test]
fn a_list_of_words_is_written_once() {
    let folder = Folder::new();
    let x = "w = ['one', 'two', 'three', 'four', 'five']; x = (w 'a' | 'b' w 'c')^3 w";
    folder.script(&format!("{x}; write(x, \"x.srgs\"); assert exact(read(\"x.srgs\")) == x"));
    assert_eq!(folder.get("x.srgs").matches("three").count(), 2);
}

#[test]
fn a_grammar_without_self_embedding_stays_exact_however_many_states_it_takes() {
    let folder = Folder::new();
    folder.put("g.gram", abnf("(a | b)<0-> a (a | b)<11>"));
    folder.shell("fsc approx g.gram -o x.grxml").success();
    folder.script("x = exact(read(\"x.grxml\")); assert x == exact(read(\"g.gram\")) and states(x) == 4096");
    assert_says(folder.shell("fsc approx g.gram --effort 0.01 -o x.att").err, &["`--method exact`"]);
}

#[test]
fn a_weighted_automaton_loses_its_empty_cycles_but_not_its_scores() {
    let folder = Folder::new();
    let mut compared = 0;
    let att = quoted(folder.path("w.att"));
    let path = quoted(folder.path("w.srgs"));
    for mut random in cases(150) {
        // Light enough for all paths together to have a finite weight.
        let mut arc = |_| {
            let label = ["a", "b", "@0@", "@0@", "@0@"].choose(&mut random).unwrap();
            let from = random.gen_range(0..5);
            let to = random.gen_range(0..5);
            let cost = random.gen_range(3.0..5.0);
            format!("{from}\t{to}\t{label}\t{label}\t{cost}\n")
        };
        folder.put("w.att", format!("0\t1\ta\ta\t3\n{}1\n3\t0.5\n", (0..12).map(&mut arc).collect::<String>()));
        let ratios = run(&format!(
            "w = read({att}); write(w, {path}); back = weighted(read({path})); assert support(back) == support(w)
            for s in words(support(w), 12) {{ print score(back, s, log=true) - score(w, s, log=true) }}"
        ));
        let ratios: Vec<f64> = ratios.lines().map(|line| line.parse().unwrap()).collect();
        assert!(ratios.iter().all(|ratio| (ratio - ratios[0]).abs() < 1e-6), "{ratios:?}\n{}", folder.get("w.att"));
        compared += ratios.len() - 1;
    }
    assert!(compared > 1000, "{compared}");
    folder.put("w.att", "0\t1\t@0@\t@0@\t-1\n1\t0\t@0@\t@0@\n1\n");
    assert_says(failure(&format!("write(read({att}), {path})")), &["ε-cycle has a weight above 1"]);
}

#[test]
fn a_weighted_network_stays_a_network() {
    let folder = Folder::new();
    let levels: String = (1..40).map(|level| format!("L{level} -> L{0} L{0} [0.5] | b [0.5]; ", level - 1)).collect();
    folder.script(&format!(
        "w = weighted(grammar {{ S -> S E [0.25] | L39 [0.75]; E -> e [0.5] | ε [0.25]; {levels} L0 -> a }})
        write(w, \"w.srgs\"); back = weighted(read(\"w.srgs\"))
        def ratio(s) = round(score(back, s) / score(w, s), 9)
        assert ratio(\"b\") == ratio(\"b e e\") and ratio(\"b\") == ratio(\"b b e\") and score(back, \"e\") == 0"
    ));
}

#[test]
fn xml_without_its_namespace_is_read_and_a_comment_splits_no_token() {
    let rules = r#"<rule id="r">he<!-- c -->llo "New<?pi?> York" <item repeat="0-1">now</item></rule>"#;
    let folder = Folder::new();
    let path = folder.put("g.grxml", format!(r#"<grammar version="1.0" xml:lang="en" root="r">{rules}</grammar>"#));
    assert_says(
        messages(&format!("assert read({path}) == 'hello' 'New York' 'now'?")),
        &["g.grxml:1:1", "lacks `xmlns"],
    );
    let other =
        folder.put("other.grxml", format!(r#"<grammar xmlns="urn:other" version="1.0" root="r">{rules}</grammar>"#));
    assert_says(failure(&format!("read({other})")), &["expected `<grammar xmlns"]);
}
