//! `save`, and `use` of what it wrote.

use crate::common::*;
use fsc::{ErrorKind, Session};
use rand::Rng;

const WORK: &str = include_str!("../released/work.fsc");

/// Prints all that there is to know of its registers, apart from times.
const REPORT: &str = "registers; print g, things, trees, picture, twice, twice('a'), regex(patterns), regex(text)
    print score(weights, \"l x r\"), words(wrong, 3), table(network)";

#[test]
fn everything_comes_back_in_another_process_and_folder() {
    let folder = Folder::new();
    folder.put("here/data.txt", "a b\n");
    folder.put(
        "here/make.fsc",
        format!("{WORK}\npath = \"data.txt\"\ndef load() = read(\"data.txt\")\nsave(\"work.fsc\")"),
    );
    let report = format!("{REPORT}\nprint table, read(path), load()");
    let before = folder.fsc(&["here/make.fsc", "-e", &report], "").success();
    assert!(folder.get("here/work.fsc").starts_with("%fsc work 1\n"));
    std::fs::rename(folder.path("here"), folder.path("moved")).unwrap();
    assert_eq!(folder.script(&format!("use \"moved/work.fsc\"\n{report}")), before);
}

#[test]
fn what_was_released_reads_back() {
    let saved = quoted(root().join("tests/released/2/work.fsc"));
    // A saved drawing keeps the caption that it was made with.
    let restored =
        run(&format!("use {saved}\n{REPORT}")).replace("\\n… marks a state whose other edges are left out", "");
    assert_eq!(restored, run(&format!("{WORK}\n{REPORT}")));
    assert_says(run(&format!("use {saved}; table")), &["superset", "accepts l x"]);
}

#[test]
fn released_maps_and_anonymous_functions_read_back() {
    let saved = quoted(root().join("tests/released/3/data.fsc"));
    run(&format!("use {saved}; add = table[[1, 'a']]; assert add(1) == 3 and table[\"none\"] == nothing"));
}

#[test]
fn what_was_released_is_saved_again_byte_for_byte() {
    for name in ["work.fsc", "tables.fsc"] {
        let folder = Folder::new();
        let released = std::fs::read_to_string(root().join("tests/released/2").join(name)).unwrap();
        folder.put("old.fsc", &released);
        folder.script("use \"old.fsc\"; save(\"new.fsc\")");
        assert_eq!(folder.get("new.fsc"), released, "{name}");
    }
}

#[test]
fn networks_stay_compact_and_what_is_shared_is_stored_once() {
    let folder = Folder::new();
    let doubling: String = (0..60).map(|at| format!("A{at} -> A{0} A{0}; ", at + 1)).collect();
    folder.script(&format!(
        "x = exact(grammar {{ {doubling} A60 -> a | b }}); l = []; for n in range(60) {{ l = [l, l] }}; save(\"w.fsc\")"
    ));
    assert!(folder.get("w.fsc").len() < 20_000);
    assert_says(folder.script("use \"w.fsc\"; x"), &["not expanded"]);
}

#[test]
fn nothing_is_lost() {
    let folder = Folder::new();
    folder.put("script.fsc", "x = 'a'");
    folder.fsc(&["-e", "save(\"script.fsc\")"], "").fails(2, &["not saved work"]);
    assert_eq!(folder.get("script.fsc"), "x = 'a'");
    folder.script("x = 1; save(\"w.fsc\"); x = 2; save(\"w.fsc\"); x = 3; use \"w.fsc\"; assert x == 2");
    folder.put("cut.fsc", folder.get("w.fsc").replace("\"end\"\n", ""));
    folder.fsc(&["cut.fsc"], "").fails(2, &["cut short"]);
    folder.put("later.fsc", "%fsc work 99\n");
    folder.fsc(&["later.fsc"], "").fails(2, &["version 99"]);
}

#[test]
fn damage_is_no_panic() {
    let folder = Folder::new();
    let saved = include_str!("../released/2/work.fsc");
    let digits: Vec<usize> = saved.match_indices(|c: char| c.is_ascii_digit()).map(|found| found.0).collect();
    for mut random in cases(300) {
        let at = digits[random.gen_range(0..digits.len())];
        let path = folder.put("w.fsc", format!("{}{}{}", &saved[..at], random.gen_range(0..12), &saved[at + 1..]));
        if let Err(error) = Session::new().run(&format!("use {path}\n{REPORT}\nprint table")) {
            assert!(matches!(error.kind(), ErrorKind::Input | ErrorKind::Limit), "{error}");
        }
    }
}
