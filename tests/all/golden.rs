//! The results of a separate implementation, and the figures of the papers.

use crate::common::*;
use rand::seq::SliceRandom;

fn grammar(name: &str) -> String {
    format!("g = read({})\n", quoted(root().join(format!("tests/golden/grammars/{name}.cfg"))))
}

#[test]
fn every_row_holds() {
    let table = include_str!("../golden/expected.tsv");
    assert!(table.lines().count() > 280);
    for row in table.lines().skip(1) {
        let [name, expression, states, arcs, counts] = row.split('\t').collect::<Vec<_>>()[..] else { panic!("{row}") };
        let size = if expression == "g" { "\"- -\"" } else { "states(x), arcs(x)" };
        let count: Vec<String> = (0..=8).map(|length| format!("count(x, {length})")).collect();
        let printed = run(&format!("{}x = {expression}\nprint {size}, {}", grammar(name), count.join(", ")));
        assert_eq!(printed, format!("{states} {arcs} {counts}"), "{name}: {expression}");
    }
}

#[test]
fn the_library_equals_the_built_in() {
    for file in files_in("tests/golden/grammars").iter().filter(|file| !file.ends_with("eighteen.cfg")) {
        run(&format!(
            "use \"grimley-evans.fsc\"\ng = read({})\nassert grimley_evans(g) == ge(g, whole=true)",
            quoted(file)
        ));
    }
}

/// A bad order of the rules passes the limit on states by far.
#[test]
fn ge_finishes_the_eighteen_rules_in_any_order() {
    let lines = include_str!("../golden/grammars/eighteen.cfg").lines().filter_map(|line| line.split_once("->"));
    let mut rules: Vec<String> =
        lines.flat_map(|(lhs, all)| all.split('|').map(move |rhs| format!("{lhs} -> {rhs}"))).collect();
    for mut random in cases(6) {
        rules.shuffle(&mut random);
        let script = format!("x = ge(grammar {{ %start S; {} }}); print states(x), arcs(x)", rules.join("; "));
        assert_eq!(Folder::new().fsc(&["--max-states", "30000"], script).success(), "45 141");
    }
}

#[test]
fn best_beats_each_method_on_the_eighteen_rules() {
    let script = format!(
        "{}x = best(g, max_size=100)\nassert states(x) <= 100 and g <= support(x) and count(x, 8) <= 889\n",
        grammar("eighteen")
    );
    let mut session = fsc::Session::new();
    let recipe = run_in(&mut session, &(script + "print recipe(x)"));
    run_in(&mut session, &format!("assert x == {recipe}"));
}

#[test]
fn every_script_runs_from_its_file_and_by_name() {
    let folder = Folder::new();
    for file in files_in("scripts") {
        let printed = folder.fsc(&[file.to_str().unwrap()], "").success();
        let by_name = folder.script(&format!("use {}", quoted(file.file_name().unwrap())));
        assert_eq!(printed.lines().count(), by_name.lines().count(), "{}", file.display());
    }
}

#[test]
fn the_experiment_takes_any_treebank() {
    let folder = Folder::new().with_examples();
    let table = folder.script(
        "use \"experiment\"\nexperiment(\"examples/grammars/tiny.ptb\", \"out.html\", sizes=[1, 6, 50], held_out=2)",
    );
    assert_says(&table, &["left out: 50", "3 rules", "11 rules", "rtn(g)"]);
    let grammar_row: Vec<&str> =
        table.lines().find(|line| line.starts_with("grammar")).unwrap().split_whitespace().collect();
    assert_eq!(grammar_row, ["grammar", "0%", "100%"]);
    // Two plots, each for a wide and for a narrow page.
    assert_eq!(folder.get("out.html").matches("<svg").count(), 4);
}
