//! Transducers in files, and in the tools that they are for.

use crate::common::*;

const PLAIN: [&str; 5] = [
    "('a':'b' | 'c':ε ε:'d')* 'e'",
    "'one':'1' | 'two':'2'",
    "'1':'2'",
    "'New York':'NYC' ' ':'_' '_':' '",
    "`[a-c]`:`[bc]`",
];
const WILDCARDS: [&str; 4] = ["'a' -> 'b' || _ 'c'", ".:. - .", "(. - 'a'):'b' | 'c':(. - 'd')", ".:ε (. - 'q')"];

/// Has a tool turn `x.att` into `y.att`.
fn passes_through(format: &str, command: &str) {
    let folder = Folder::new();
    for transducer in PLAIN.iter().chain(&WILDCARDS) {
        folder.script(&format!("write({transducer}, \"x.att\", format=\"{format}\")"));
        folder.shell(&format!("rm -f y.att; {command}")).success();
        let side = if command.starts_with("cp") { "" } else { ", side=\"both\"" };
        let outcome = folder.fsc(&[], format!("assert read(\"y.att\"{side}) == ({transducer})"));
        assert_eq!((outcome.code, outcome.err.as_str()), (0, ""), "{transducer}");
    }
}

#[test]
fn att_reads_back() {
    passes_through("att", "cp x.att y.att");
    passes_through("att-foma", "cp x.att y.att");
}

#[test]
fn other_tools_load_and_run_att() {
    if !has_tool("flookup") || !has_tool("hfst-lookup") || !has_tool("fstcompile") {
        return;
    }
    let compile = "fstcompile --isymbols=x.syms --osymbols=x.syms";
    let print = "fstprint --isymbols=x.syms --osymbols=x.syms";
    passes_through("att-foma", "foma -q -e 'read att x.att' -e 'write att y.att' -s");
    passes_through("att", "hfst-txt2fst x.att -o x.hfst; hfst-fst2txt x.hfst -o y.att");
    passes_through("att", &format!("{compile} x.att x.fst; {print} x.fst y.att"));

    let folder = Folder::new();
    folder.script("t = 'a' -> 'b' || _ 'c'; write(t, \"t.att\"); write(('a' | 'c')* @ t, \"x.att\")");
    let by_foma =
        folder.shell("foma -q -e 'read att t.att' -e 'save stack t.bin' -s > log; echo zaca | flookup -i t.bin");
    assert_eq!(by_foma.success(), "zaca\tzbca");
    assert_says(
        folder.shell("hfst-txt2fst t.att -o t.hfst; echo zaca | hfst-lookup -q t.hfst").success(),
        &["zaca\tzbca\t"],
    );
    folder.put("in.txt", "0 1 a a\n1 2 c c\n2\n");
    folder
        .shell(&format!(
            "{compile} in.txt in.fst; {compile} x.att | fstarcsort | fstcompose in.fst - | {print} > y.att"
        ))
        .success();
    folder.script("assert read(\"y.att\") == \"a c\":\"b c\"");
}

#[test]
fn a_side_keeps_the_exceptions_of_its_wildcard() {
    let folder = Folder::new();
    folder.script("write('a':'b' | (. - 'a' - 'b'):'c', \"x.att\"); assert read(\"x.att\", side=\"input\") == . - 'b'");
}

#[test]
fn weights_are_refused_unless_a_side_is_taken() {
    let folder = Folder::new();
    folder.put("w.att", "0\t1\ta\tb\t1.5\n1\n");
    folder.fsc(&[], "read(\"w.att\")").fails(2, &["weighted transducer", "side="]);
    folder.script("assert score(read(\"w.att\", side=\"output\"), 'b', log=true) == -1.5");
}

#[test]
fn a_transducer_is_measured_drawn_and_saved() {
    let folder = Folder::new();
    let shown = folder.script("t = `[a-z]`:ε (.:. - .) 'a':'b'*; print states('a':'b'*), arcs('a':'b' | 'c'), 'a':'b'; write('a':ε, \"t.dot\"); save(\"w.fsc\")");
    assert_eq!(shown, "1 2 transducer: 2 states, 1 arc: a:b");
    assert_says(folder.get("t.dot"), &["a:ε"]);
    folder.script("use \"w.fsc\"\nassert t == `[a-z]`:ε (.:. - .) 'a':'b'*");
    folder.fsc(&[], "write('a':'b', \"t.fsg\")").fails(2, &["a transducer cannot be written as `fsg`"]);
}

#[test]
fn a_line_with_very_many_outputs_needs_little_more_memory_than_their_text() {
    let folder = Folder::new();
    folder.put("r.foma", "regex a (->) b;");
    let outcome = folder.fsc(&["apply", "r.foma", "--max-memory", "100M"], "a".repeat(100));
    assert_says(&outcome.err, &["more outputs than the 100000"]);
    assert_eq!(outcome.success().lines().count(), 100_000);
}
