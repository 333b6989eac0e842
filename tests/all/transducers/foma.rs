//! foma's scripts, and our rules, against foma itself.

use std::collections::BTreeSet;
use std::path::Path;

use super::rules::Rules;
use super::strings_up_to;
use crate::common::*;

/// Each input with each output, as `flookup` or `fsc apply` prints them.
fn pairs(printed: &str) -> BTreeSet<&str> {
    printed.lines().filter(|line| !line.is_empty()).collect()
}

#[test]
fn random_rules_rewrite_as_in_foma() {
    if !has_tool("flookup") {
        return;
    }
    let folder = Folder::new();
    folder.put("lines", strings_up_to("abc", 4)[1..].join("\n") + "\n");
    let mut compared = 0;
    for mut random in cases(60) {
        let rules = Rules::random(&mut random);
        folder.put("r.foma", format!("regex {};\n", rules.text(true)));
        folder.put("r.fsc", format!("t = {}", rules.text(false)));
        let expected =
            folder.shell("foma -q -e 'source r.foma' -e 'save stack r.bin' -s > log; flookup -i r.bin < lines");
        // foma crashes on a few of them.
        if expected.code != 0 {
            continue;
        }
        let expected = expected.success();
        compared += 1;
        assert_eq!(
            pairs(&folder.shell("fsc apply r.foma < lines").success()),
            pairs(&expected),
            "{}",
            rules.text(true)
        );
        // In foma, the longest match of one rule need not beat those of another.
        if rules.rules.len() == 1 || !rules.arrow.starts_with('@') {
            assert_eq!(
                pairs(&folder.shell("fsc apply r.fsc < lines").success()),
                pairs(&expected),
                "{}",
                rules.text(false)
            );
        }
    }
    assert!(compared > 40, "{compared}");
}

/// The two sides are the same, and so are the outputs for many inputs, and the inputs for many outputs.
fn check_against_foma(folder: &Folder, script: &Path) {
    let path = quoted(script);
    folder
        .shell(&format!("rm -f f.att; foma -q -e 'source {}' -e 'write att f.att' -s > log", script.display()))
        .success();
    folder.script(&format!(
        "ours = read({path}); theirs = read(\"f.att\")
        assert inputs(ours) == inputs(theirs) and outputs(ours) == outputs(theirs)
        for up in [false, true] {{
            side = inputs(ours)
            if up {{ side = outputs(ours) }}
            if side != ∅ {{
                for x in join([words(side, 15), sample(side, 15)]) {{ assert apply(ours, x, up=up) == apply(theirs, x, up=up) }}
            }}
        }}"
    ));
}

#[test]
fn the_notation_means_what_it_does_in_foma() {
    const SCRIPTS: [&str; 24] = [
        "regex {cat} (s) | \"+N\" %+ 0 | [] ;",
        "regex ~$[a b] & \\c* - [a^2 | b^{1,3} | a^>3 | b^<2] | c c;",
        "regex $.a | $?b c;",
        "regex [a b+]/x | [a b] ./. y;",
        "regex [a b] <> c | [a b c] /// c | a \\\\\\ [a b];",
        "regex [a < b] & [c > d] & [a|b|c|d]^<4;",
        "regex a => b _ c, .#. _ ;",
        "regex [a:b c:0 0:d ?:e f:? ?:? ?].i.r;",
        "regex [{ab} .x. c*] | {xy}:{z};",
        "regex [a:b | c:d] .P. ?:x;",
        "regex [a:b | c:d] .p. x:?;",
        "regex [a:b | a:c | d:e] .O. ~$b .O. ~$e;",
        "regex [a -> b || c _ ].u | [a+ @-> x].l | [a:b].2;",
        "regex a <- b || _ c ,, d (->) e // d _ ;",
        "regex [. a* .] -> x || _ b;",
        "define V [a|e]; define Twice(X) X X; define Either(X, Y) [X | Y]; regex Twice(V) Either(b, V);",
        "regex a; define A\nregex A:b; regex b:c; turn stack\ncompose net",
        "regex a b; regex c; concatenate net\nreverse net\none-plus net",
        "regex a:b; invert net\nupper-side net\nnegate net",
        "regex a; regex b; pop stack\nregex c; union net",
        "regex a b a; substitute symbol x for a",
        "regex `[a b a, a, x];",
        "regex \"a b\" \"\\u00e9\" é;",
        "define Edge [.#. | b]; regex a -> x || Edge _ Edge;",
    ];
    if has_tool("foma") {
        let folder = Folder::new();
        for script in SCRIPTS {
            folder.put("s.foma", script.replace("; ", ";\n") + "\n");
            check_against_foma(&folder, &folder.path("s.foma"));
        }
    }
}

#[test]
fn published_scripts_give_fomas_relation() {
    let Some(shared) = std::env::var_os("FSC_SHARED") else { return skip("FSC_SHARED is not set") };
    if has_tool("foma") {
        let folder = Folder::new();
        for file in Path::new(&shared).join("data/foma").read_dir().unwrap() {
            let path = file.unwrap().path();
            if path.extension().is_some_and(|extension| extension == "xfst") {
                check_against_foma(&folder, &path);
            }
        }
    }
}

#[test]
fn definitions_become_registers() {
    let folder = Folder::new();
    folder.put("part.xfst", "define Vowel [a | e];\n");
    folder.put("r.foma", "source part.xfst\ndefine Drop-V Vowel -> 0;\ndefine F(X) X X;\n");
    let outcome = folder.fsc(&[], "use \"r.foma\"\nassert Vowel == 'a' | 'e' and apply(Drop_V, \"b a\") == 'b'");
    outcome.fails(0, &["`Drop-V` is the register `Drop_V`"]);
    folder.fsc(&[], "read(\"r.foma\")").fails(2, &["leaves nothing on the stack"]);
}

#[test]
fn a_script_runs_nothing_and_writes_nothing() {
    let folder = Folder::new();
    folder.put("r.foma", "regex a;\nsystem touch ran\nwrite att written.att\nsave stack saved\nprint words > listed\n");
    folder.fsc(&[], "assert read(\"r.foma\") == 'a'").fails(0, &["skipped", "system", "write"]);
    assert_eq!(folder.path("").read_dir().unwrap().count(), 1);
}

#[test]
fn what_is_not_read_is_refused_by_name() {
    let folder = Folder::new();
    for (script, parts) in [
        ("regex a;\nread lexc x.lexc", ["r.foma:2:1", "lexc"]),
        ("regex \"@P.case.nom@\" a;", ["r.foma:1:7", "flag diacritic"]),
        ("regex [a | b;", ["r.foma:1:", "`]`"]),
        ("source r.foma", ["r.foma:1:1", "reads itself"]),
        ("frobnicate net", ["r.foma:1:1", "not a supported command"]),
    ] {
        folder.put("r.foma", script);
        folder.fsc(&[], "read(\"r.foma\")").fails(2, &parts);
    }
    folder.fsc(&[], "read(\"x.lexc\")").fails(2, &["lexc is not read"]);
    folder.put("r.foma", "regex ?* a ?^30;");
    folder.fsc(&["--max-states", "5000"], "read(\"r.foma\")").fails(3, &["r.foma:1:"]);
}

#[test]
fn definitions_that_are_spelt_alike_get_a_register_each() {
    let folder = Folder::new();
    folder.put("r.foma", "define +voi b; define -voi p; define x_y c; define x-y d; define x_y_2 e;");
    let script =
        "use \"r.foma\"; assert _voi_2 == 'b' and _voi == 'p' and x_y == 'c' and x_y_3 == 'd' and x_y_2 == 'e'";
    let outcome = folder.fsc(&[], script);
    assert_says(&outcome.err, &["`+voi` is the register `_voi_2`", "`-voi` is the register `_voi`"]);
    outcome.success();
}

#[test]
fn the_edge_outside_a_context_is_an_error() {
    let folder = Folder::new();
    for rule in ["a -> b .#.", ".#. a -> b", "a -> b ... .#.", "a .#. => b _"] {
        folder.put("r.foma", format!("regex {rule};"));
        folder.fsc(&["apply", "r.foma"], "a").fails(2, &["r.foma:1:", "can neither match nor write"]);
    }
    folder.put("r.foma", "regex [a | .#.] -> b;");
    let outcome = folder.fsc(&["apply", "r.foma"], "a");
    assert_says(&outcome.err, &["warning", "are left out"]);
    assert_eq!(outcome.success(), "a\tb");
}

#[test]
fn the_names_that_foma_reserves_are_no_plain_symbols() {
    let folder = Folder::new();
    for (reserved, plain) in [
        (r#"a "@_EPSILON_SYMBOL_@" b"#, "a b"),
        (r#"a:"@_EPSILON_SYMBOL_@" b"#, "a:0 b"),
        ("a %@%_EPSILON%_SYMBOL%_%@", "a"),
        (r#"a "@_IDENTITY_SYMBOL_@""#, "a ?"),
        (r#""@_IDENTITY_SYMBOL_@" -> c"#, "? -> c"),
    ] {
        folder.put("reserved.foma", format!("regex {reserved};"));
        folder.put("plain.foma", format!("regex {plain};"));
        folder.script(r#"assert read("reserved.foma") == read("plain.foma")"#);
    }
    for script in [r#"regex "@_UNKNOWN_SYMBOL_@";"#, "regex a;\nsubstitute symbol b for @_IDENTITY_SYMBOL_@"] {
        folder.put("r.foma", script);
        folder.fsc(&["apply", "r.foma"], "a").fails(2, &["r.foma:", "a name that foma reserves"]);
    }
}

#[test]
fn a_misspelt_kind_of_substitution_is_an_error() {
    let folder = Folder::new();
    folder.put("r.foma", "define X b c;\nregex a;\nsubstitute defnied X for a");
    folder.fsc(&["apply", "r.foma"], "a").fails(2, &["r.foma:3:", "`substitute defined X for Y`"]);
}
