//! Our exports in the tools that they are for. A test whose tool is missing says so and is skipped.

use crate::common::random_grammar::{RandomGrammar, all_strings, spaced};
use crate::common::*;

const PLAIN: [&str; 5] = ["∅", "ε", "('a' 'b')* 'c'?", "'New York' '\"'+ | 'it\\'s' <S,1>", "'a'^{2,4} - \"a a a\""];
const WILDCARDS: [&str; 3] = ["~'a'", "(. - 'a' - 'b')+ 'c'", ".* 'New York'"];

/// Has a tool turn `x.att` into `y.att`.
fn passes_through(command: &str, languages: &[&str]) {
    let folder = Folder::new();
    for language in languages {
        folder.script(&format!("write({language}, \"x.att\")"));
        folder.shell(&format!("rm -f y.att; {command}")).success();
        folder.script(&format!("assert read(\"y.att\") == {language}"));
    }
}

/// Has a tool intersect `x.att` with one symbol at a time, named by it or not.
fn honours_wildcards(intersect: &str) {
    let folder = Folder::new();
    folder.script("write(. - 'a', \"x.att\"); write('a' | 'new', \"probe.att\")");
    folder.shell(intersect).success();
    folder.script("assert read(\"y.att\") == 'new'");
}

const COMPILE: &str = "fstcompile --isymbols=x.syms --osymbols=x.syms";
const PRINT: &str = "fstprint --isymbols=x.syms --osymbols=x.syms";

#[test]
fn openfst_loads_att() {
    if has_tool("fstcompile") {
        passes_through(&format!("{COMPILE} x.att x.fst; {PRINT} x.fst y.att"), &[&PLAIN[..], &WILDCARDS].concat());
    }
}

#[test]
fn foma_loads_att() {
    if has_tool("foma") {
        passes_through("foma -q -e 'read att x.att' -e 'write att y.att' -s", &[&PLAIN[..], &WILDCARDS].concat());
        honours_wildcards(
            "foma -q -e 'read att x.att' -e 'read att probe.att' -e 'intersect net' -e 'write att y.att' -s",
        );
    }
}

#[test]
fn hfst_loads_att() {
    if has_tool("hfst-txt2fst") {
        passes_through(
            "hfst-txt2fst x.att -o x.hfst; hfst-fst2txt x.hfst -o y.att",
            &[&PLAIN[..], &WILDCARDS].concat(),
        );
        honours_wildcards(
            "hfst-txt2fst x.att -o x.hfst; hfst-txt2fst probe.att -o p.hfst; hfst-conjunct x.hfst p.hfst | hfst-fst2txt -o y.att",
        );
    }
}

#[test]
fn fstreplace_expands_the_compact_form() {
    if !has_tool("fstreplace") {
        return;
    }
    let folder = Folder::new();
    for mut random in cases(8) {
        let method = format!("rtn({})", RandomGrammar::new(&mut random).text(false));
        folder.script(&format!("write({method}, \"x.replace\")"));
        let command = format!(
            "while read part label; do {COMPILE} $part $part.fst; set -- \"$@\" $part.fst $label; done < x.replace
             fstreplace --epsilon_on_replace \"$@\" y.fst; {PRINT} y.fst y.att"
        );
        folder.shell(&command).success();
        folder.script(&format!("assert read(\"y.att\") == {method}"));
    }
}

#[test]
fn openfst_agrees_with_our_scores() {
    if !has_tool("fstshortestdistance") {
        return;
    }
    let folder = Folder::new();
    let grammar =
        "w = weighted(grammar { S -> a S b [0.2] | S T [0.1] | T [0.3] | c [0.4]; T -> S [0.2] | b [0.5] | ε [0.1] })";
    for (sentence, (semiring, arcs)) in
        ["c", "a c b b", "b b"].into_iter().flat_map(|each| [(each, ("best", "standard")), (each, ("sum", "log64"))])
    {
        let script = format!(
            "{grammar}; write(w, \"x.att\"); write(\"{sentence}\", \"s.att\"); score(w, \"{sentence}\", \"{semiring}\", log=true)"
        );
        let ours: f64 = folder.script(&script).parse().unwrap();
        let command = format!(
            "{COMPILE} --arc_type={arcs} x.att | fstarcsort > x.fst; {COMPILE} --arc_type={arcs} s.att s.fst
             fstcompose s.fst x.fst | fstshortestdistance --reverse --delta=1e-9"
        );
        let theirs: f64 = folder.shell(&command).success().split_whitespace().nth(1).unwrap().parse().unwrap();
        assert!((ours + theirs).abs() < 1e-4, "{sentence}, {semiring}: {ours} and {theirs}");
    }
}

/// Prints the lines of standard input that Pocketsphinx accepts, and saves its automaton as `y.fsg`.
const SPHINX: &str = "import sys, pocketsphinx as ps
ps.set_loglevel('FATAL')
math, path = ps.LogMath(), sys.argv[1]
fsg = (ps.FsgModel.readfile if path.endswith('.fsg') else ps.FsgModel.jsgf_read_file)(path, math, 1.0)
fsg.writefile('y.fsg')
print([line.strip() for line in sys.stdin if fsg.accept(line.strip())])";

#[test]
fn pocketsphinx_loads_fsg_and_jsgf() {
    if !has_python_module("pocketsphinx") {
        return;
    }
    let folder = Folder::new();
    folder.put("sphinx.py", SPHINX);
    folder.put("lines.txt", all_strings(4)[1..].iter().map(|word| spaced(word) + "\n").collect::<String>());
    let mut cases: Vec<(String, &str)> =
        ["∅", "ε", "'\"' 'it\\'s'+"].map(|language| (language.to_owned(), "x.fsg")).into();
    cases.extend(
        ["∅", "ε", "'it\\'s'+", "grammar { S -> S a | T b; T -> S b | a }"]
            .map(|language| (language.to_owned(), "x.gram")),
    );
    for grammar in crate::common::cases(10)
        .map(|mut random| RandomGrammar::new(&mut random))
        .filter(|grammar| !grammar.sentences(4).is_empty())
    {
        let [plain, weighted] = [false, true].map(|weights| grammar.text(weights));
        cases.extend([(format!("rtn({plain})"), "x.fsg"), (format!("weighted({weighted})"), "x.fsg")]);
        cases.extend([(format!("rtn({plain})"), "x.gram"), (format!("mn_grammar({plain})"), "x.gram")]);
    }
    for (value, name) in cases {
        folder.script(&format!("write({value}, \"{name}\")"));
        let accepted = folder.shell(&format!("python3 sphinx.py {name} < lines.txt")).success().replace('\'', "\"");
        let script = format!(
            "x = {value}; assert x == read(\"y.fsg\"); for s in corpus(\"lines.txt\") {{ assert (s in x) == (s in {accepted}) }}"
        );
        folder.script(&script);
    }
}

#[test]
fn the_treebank_example_loads_in_pocketsphinx() {
    let folder = Folder::new().with_examples();
    folder.fsc(&["examples/treebank-to-fsg.fsc"], "").success();
    if has_python_module("pocketsphinx") {
        folder.put("sphinx.py", SPHINX);
        assert_eq!(
            folder.shell("printf 'DT NN VBZ\\nVBZ DT\\n' | python3 sphinx.py examples/tiny.fsg").success(),
            "['DT NN VBZ']"
        );
    }
}

#[test]
fn graphviz_loads_dot() {
    if has_tool("dot") {
        let folder = Folder::new();
        folder.script(r#"write('"' '\\' '<b>' '\\N', "x.dot")"#);
        assert_says(folder.shell("dot -Tsvg x.dot").success(), &[">&quot;<", ">\\<", ">&lt;b&gt;<", ">\\N<"]);
    }
}

#[test]
fn bisons_examples_have_bisons_rules() {
    if !has_tool("bison") {
        return;
    }
    let folder = Folder::new();
    let examples = std::env::var("FSC_BISON_EXAMPLES").unwrap_or("/usr/share/doc/bison/examples".to_owned());
    let found = folder.shell(&format!("find {examples} -name '*.y' -o -name '*.yy' || true")).success();
    if found.is_empty() {
        return skip("Bison's examples are not installed");
    }
    for path in found.lines() {
        // Where a rule has the end of the input, its callers are copied so that nothing can follow that.
        if std::fs::read_to_string(path).unwrap().contains("EOF 0") {
            folder.script(&format!("g = read(\"{path}\"); assert \"NUM\" in g and not \"NUM EOF\" in g"));
            continue;
        }
        // Bison's report numbers the rules, and adds one for the start and one for each action within a rule.
        let report = format!(
            "bison -Wnone -d --report=state --report-file=r.txt -o out.c {path} || bison -Wnone -v --report-file=r.txt -o out.c {path}"
        );
        let theirs = folder
            .shell(&format!(
                "{report}; sed '/^Terminals, with/q' r.txt | grep -E '^ +[0-9]+ ' | grep -cvE '^ +[0-9]+ [$@]'"
            ))
            .success();
        assert_eq!(folder.script(&format!("len(rules(read(\"{path}\")))")), theirs, "{path}");
    }
}

#[test]
fn foma_reads_the_spaces_of_its_own_dialect() {
    if has_tool("foma") {
        let folder = Folder::new();
        folder
            .script("write('New York' 'a', \"x.att\", format=\"att-foma\"); assert read(\"x.att\") == 'New York' 'a'");
        assert_says(folder.shell("foma -q -e 'read att x.att' -e 'print words' -s").success(), &["New Yorka"]);
    }
}

/// Prints the lines of standard input that NLTK parses.
const NLTK: &str = "import sys, nltk
g = nltk.CFG.fromstring(open(sys.argv[1]).read())
known = {s for p in g.productions() for s in p.rhs()}
spans = lambda w: nltk.EarleyChartParser(g).chart_parse(w).select(start=0, end=len(w), lhs=g.start(), is_complete=True)
print([line.strip() for line in sys.stdin if set(line.split()) <= known and any(True for _ in spans(line.split()))])";

#[test]
fn nltk_loads_cfg() {
    if !has_python_module("nltk") {
        return;
    }
    let folder = Folder::new();
    folder.put("check.py", NLTK);
    folder.put("lines.txt", all_strings(4)[1..].iter().map(|word| spaced(word) + "\n").collect::<String>());
    let anbn = "grammar { S -> ε | a S b }";
    for (value, format) in
        [(anbn.to_owned(), "cfg"), (format!("rtn({anbn})"), "cfg"), (format!("mn_grammar({anbn})"), "nltk")]
    {
        folder.script(&format!("write({value}, \"x.cfg\", \"{format}\")"));
        let accepted = folder.shell("python3 check.py x.cfg < lines.txt").success().replace('\'', "\"");
        folder.script(&format!("for s in corpus(\"lines.txt\") {{ assert (s in {value}) == (s in {accepted}) }}"));
    }
}

#[test]
fn what_nltk_prints_of_a_learnt_grammar_loads() {
    if !has_python_module("nltk") {
        return;
    }
    let folder = Folder::new();
    folder.put(
        "learn.py",
        r##"import nltk
tree = nltk.Tree.fromstring(r"""(S (`` ``) (NP (# #) (CD 1\/2) (X a'"b)) (VP (VB don't)) (. .) ('' ''))""")
tree.chomsky_normal_form(vertMarkov=1)
grammar = nltk.induce_pcfg(nltk.Nonterminal("S"), tree.productions()[::-1])
open("printed.txt", "w").write(str(grammar))
open("rules.cfg", "w").write("\n".join(map(str, tree.productions())))
print(" ".join(tree.leaves()))"##,
    );
    let sentence = folder.shell("python3 learn.py").success();
    for name in ["printed.txt", "rules.cfg"] {
        let outcome = folder.fsc(&["filter", name, "--score"], format!("{sentence}\n. .\n"));
        assert!(!outcome.err.contains("warning"), "{}", outcome.err);
        assert_eq!(outcome.success(), format!("{sentence}\t1"));
    }
}
