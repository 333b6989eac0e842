//! How scripts handle data: items, maps, anonymous functions, errors, arguments, tables and arcs.

use fsc::{ErrorKind, Session, Value};
use rand::prelude::*;

use crate::common::*;

#[test]
fn indices_and_slices_of_lists_and_strings_agree_with_counting_by_hand() {
    let letters = ["a", "b", "c", "d"];
    let mut script = String::from("s = 'a' 'b' 'c' 'd'; l = ['a', 'b', 'c', 'd']\n");
    let from_start = |index: i32| if index < 0 { index + 4 } else { index };
    for from in -6..=6 {
        if (-4..4).contains(&from) {
            let letter = letters[from_start(from) as usize];
            script += &format!("assert s[{from}] == '{letter}' and l[{from}] == '{letter}'\n");
        } else {
            assert_says(failure(&format!("[1, 2, 3, 4][{from}]")), &[&format!("no item {from} in a list of 4")]);
        }
        for to in -6..=6 {
            let kept: Vec<&str> = (0..4)
                .filter(|&at| from_start(from) <= at && at < from_start(to))
                .map(|at| letters[at as usize])
                .collect();
            script += &format!(
                "t = \"{}\"; assert s[{from}:{to}] == t and l[{from}:{to}] == map(t, def(x) = x)\n",
                kept.join(" ")
            );
        }
    }
    run(&script);
    run("l = range(5); i = 1
         assert l[i + 1:] == [2, 3, 4] and l[:-i] == [0, 1, 2, 3] and l[:] == l and l[2^i:i * 3][0] == 2
         assert l[states('a':'b'):] == [2, 3, 4] and \"x y z\"[1:] == \"y z\" and l[10^30:] == []
         out = []; for symbol in chars(\"hi\") <A,1> { out += [symbol] }; assert out == ['h', 'i', <A,1>]");
    assert_says(failure("for s in 'a'* { print s }"), &["words(x, n)"]);
    assert_says(failure("'a' ['b' | 'c']"), &["round ones group"]);
}

#[test]
fn assigning_an_item_changes_one_register_and_nothing_after_an_error() {
    run("l = [[1, 2], [3]]; copy = l; l[0][-1] += 5; l[1] = {\"k\": []}; l[1][\"k\"] += [7]; l[1][\"new\"] = 'a'
         assert l == [[1, 7], {\"new\": 'a', \"k\": [7]}] and copy == [[1, 2], [3]]
         def f() { l[0] = 0; return l[0] }
         assert f() == 0 and l[0] == [1, 7]
         for bad in [\"absent\", 9] {
             before = l
             try { l[1][bad][0] = 1; assert false, \"unreached\" } catch e { assert not 'unreached' in split(e) }
             assert l == before
         }
         flat = [['a'], 'b']; flat[0] = 'c'; assert flat 'd' == \"c d\" | \"b d\"
         big = range(100000); for i in range(100000) { big[i] = 0 }; assert max(big) == 0");
    assert_says(failure("s = \"a b\"; s[0] = 'c'"), &["slices"]);
    assert_says(failure("l = [1]; l[0:] = [2]"), &["a slice cannot"]);
    for growth in
        ["x = [0]; while true { x[0] = x }", "x = {}; while true { x = {1: x} }", "x = 0; while true { x = def() = x }"]
    {
        assert_eq!(failure(growth).kind(), ErrorKind::Limit, "{growth}");
    }
}

#[test]
fn maps_keep_their_order_and_look_keys_up_by_equality() {
    let printed = run("m = {
            \"b c\": 1, 2: 'a':'b',   # a pair may stand in a value
            [1, 'x']: {}, true: nothing,
        }
        m['b' 'c'] += 1
        assert len(m) == 4 and [1, \"x\"] in m and not 3 in m and get(m, 3, 0) == 0 and m[true] == nothing
        assert m != {} and {1: 2, 3: 4} == {3: 4, 1: 2} and {1: 2} != {1: 3} and 0 != nothing
        for key in {1: 2} { print key }
        for key, value in filter(m, def(key) = key in {\"b c\": 0}) { print key, value }
        print {\"a\": [1, {2: \"b\"}]}");
    assert_eq!(printed, "1\nb c 2\n{\"a\": [1, {2: \"b\"}]}");
    assert_says(failure("{\"states\": 1}[\"sates\"]"), &["no key \"sates\"", "states"]);
    assert_says(failure("{'a'*: 1}"), &["found a language"]);
    assert_says(failure("key = []; for n in range(60) { key = [key, key] }; {key: 1}"), &["a key may have at most"]);
    assert_says(failure("{1: 'a' -> 'b', 2: 'c' -> 'd'}"), &["round brackets"]);
}

#[test]
fn the_new_spellings_take_nothing_from_older_scripts() {
    run("try = 1; catch = 2; args = 3; nothing = 4; map = [5]; assert try + catch + args + nothing + map[0] == 15
         if \"a\" in 'a' => _ { 'x':'y' }
         if 'a' == 'a' -> 'a' ... { 'x':'y' }
         for x in ['a'] { x:'y' }
         def filter(x) = x; assert filter(1) == 1");
}

#[test]
fn an_anonymous_function_keeps_the_values_that_it_names() {
    run("def adder(n) = def(x, by=n) = x + by
         all = map(range(3), adder); f = all[2]; assert f(1) == 3 and f(1, by=5) == 6
         k = 1; g = def() = <$k> 'a'^k; k = 2; assert g() == <1> 'a'
         assert sort([\"a b\", \"c\"], key=def(s) = len(s)) == [\"c\", \"a b\"]
         g = grammar { S -> a S b | c }; assert approximate(g, def(c) = rtn(c, d=k)) == rtn(g, d=2)");
    assert_says(failure("filter([1], def(x) = x)"), &["`true` or `false`"]);
}

#[test]
fn saved_work_and_the_library_hold_the_new_values() {
    let mut session = Session::new();
    run_in(
        &mut session,
        "n = 2; m = {[1, 'a']: {\"f\": def(x) = x +\n n # why\n}, 2: nothing}; n = 5; plain = {1: [2]}",
    );
    let mut restored = Session::from_saved_work(&session.to_saved_work().unwrap(), fsc::Context::new()).unwrap();
    run_in(&mut restored, "f = m[[1, 'a']][\"f\"]; assert f(1) == 3 and keys(m) == [[1, 'a'], 2]");
    let plain = restored.get("plain").unwrap().unwrap();
    assert!(matches!(&plain, Value::Map(entries) if entries.len() == 1));
    restored.set("again", &plain).unwrap();
    run_in(&mut restored, "assert again == {1: [2]}");
}

#[test]
fn one_bad_answer_does_not_end_the_grading() {
    let folder = Folder::new();
    folder.put("answers.tsv", "name\tanswer\nann\t\"a\" 'a'*\nbob\t'a' |\n\ncy\t'a'*\ndee\t.* 'a' .^30\n");
    folder.put(
        "grade.fsc",
        "for row in read_rows(args[0], header=true) {
             try { assert evaluate(row[\"answer\"]) == 'a'+ } catch e { print row[\"name\"], e; continue }
             print row[\"name\"], \"right\"
         }",
    );
    let printed = folder.fsc(&["--max-states", "1000", "grade.fsc", "--", "answers.tsv"], "").success();
    assert_says(
        printed,
        &["ann right", "bob expected an expression", "cy assertion failed: `ε`", "dee the limit of 1000"],
    );
    folder.fsc(&["--timeout", "0.2", "-e", "while true { try { while true {} } catch {} }"], "").fails(3, &["timeout"]);
    folder.put("broken.fsc", "assert false");
    assert_eq!(folder.script("for n in range(2) { try { use \"broken\" } catch e { print e } }").lines().count(), 2);
}

#[test]
fn args_are_what_follows_the_dashes_unless_that_is_the_script() {
    let folder = Folder::new();
    folder.put("s.fsc", "print args");
    let printed = |arguments: &[&str]| folder.fsc(arguments, "").success().trim().to_owned();
    assert_eq!(printed(&["s.fsc", "--", "-e", "diff", "a b"]), "[\"-e\", \"diff\", \"a b\"]");
    assert_eq!(printed(&["-e", "print args", "--", "s.fsc"]), "[\"s.fsc\"]");
    assert_eq!(printed(&["--", "s.fsc"]), "[]");
    assert_eq!(printed(&["-e", "print 1", "--", "s.fsc"]), "[]\n1");
}

#[test]
fn habits_of_other_languages_get_a_hint() {
    assert_says(failure("['a'] + ['b']"), &["join(x, y)"]);
    assert_says(failure("x = [1]; x + x"), &["join(x, y)"]);
    assert_says(failure("def f(x) { y = x return y }"), &["`;`", "`return`"]);
    assert_says(failure("try { 1 }"), &["`catch`"]);
    assert_says(failure("m = {1: def(x) = x}; m[1]('a')"), &["into a register"]);
    assert_says(failure("{\"the\": 1}[chars(\"the\")]"), &["`text(s)`"]);
    assert_says(failure("diff('a':'b', 'a')"), &["cannot take a transducer"]);
    run("assert evaluate(\"# a comment\\n'a'+\\n\") == 'a'+");
    assert_eq!(Folder::new().fsc(&["-i"], "try { assert false }\ncatch { print 7 }\n").success().trim(), "7");
    assert_says(failure("number(\"nan\")"), &["not a number"]);
    assert_says(failure("number(\"\")"), &["not a number"]);
}

#[test]
fn results_are_data() {
    run("g = grammar { E -> E plus E | l E r | x }
         t = compare(g, rtn, spine, max_length=3)
         assert map(t, def(row) = row[\"kind\"]) == [\"superset\", \"subset\"] and len(t) == 2 and t[\"rows\"][1] == t[-1]
         assert t[0][\"states\"] == states(rtn(g)) and t[0][\"wrongly_accepted\"] in rtn(g) - g and t[0][\"lost\"] == nothing
         assert t[\"sentences\"][3] == count(g, 3) and t[0][\"precision\"][3] == count(g, 3) / count(rtn(g), 3)
         assert \"loses\" in map(compare_constraints(g, [[\"no l\", ~$'l']], max_length=1), def(row) = row[\"effect\"])
         a = ambiguity(g, data=true)
         assert a[\"verdict\"] == \"ambiguous\" and len(parse(g, a[\"witness\"])) == 2 and a[\"proof\"] == nothing
         assert a[\"ambiguities\"][0][\"rules\"][0][\"body\"] == \"E plus E\"
         d = diff(g, g | 'y', data=true)
         assert d[\"verdict\"] == \"different\" and d[\"witness\"] == 'y' and d[\"only_new\"][\"sentences\"] == [\"y\"]
         assert diff('a'*, 'a'* 'a'*, data=true)[\"witness\"] == nothing");
    assert_says(failure("diff('a', 'b')[\"verdict\"]"), &["data=true"]);
}

#[test]
fn tables_and_folders_are_read_whole_or_refused() {
    let folder = Folder::new();
    std::fs::create_dir_all(folder.path("in/sub")).unwrap();
    folder.put("in/b.csv", "\u{feff}x,\"y, \"\"z\"\"\nmore\"\r\n,2\r\n");
    folder.put("in/a.cfg", "S -> a\n");
    folder.put("in/.hidden", "");
    let printed = folder.script("names = files(\"in\"); print names, read_rows(names[1]), shortest(read(names[0]))");
    assert_eq!(printed.trim(), r#"["a.cfg", "b.csv"] [["x", "y, \"z\"\nmore"], ["", "2"]] a"#);
    for (contents, complaint) in [
        ("a,b\n1\n", "2:1"),
        ("a,a\n1,2\n", "two columns"),
        ("a,b\n\"a\"+,2\n", "after its closing quote"),
        ("a,b\n1,\"2\n3,4\n", "never closed"),
    ] {
        folder.put("bad.csv", contents);
        folder.fsc(&["-e", "read_rows(\"bad.csv\", header=true)"], "").fails(2, &[complaint]);
    }
    folder.fsc(&["-e", "files(\"absent\")"], "").fails(2, &["absent"]);
}

#[test]
fn an_automaton_by_its_arcs_has_the_strings_and_weights_of_its_paths() {
    const LABELS: [&str; 9] = ["'a'", "'b'", "ε", "\"a b\"", "'a'*", "'a'+ | 'b'", ". - 'a'", "∅", "'b'?"];
    for mut random in cases(200) {
        let [first, second, third] = [(); 3].map(|()| *LABELS.choose(&mut random).unwrap());
        run(&format!(
            "p = {first}; q = {second}; r = {third}
             x = from_arcs([[\"s\", p, [1]], [[1], q, [1]], [[1], r, 2]], [2], start=\"s\")
             assert x == p q* r and from_arcs(arc_list(x), final_states(x)) == x

             w = from_arcs([[0, p, 1, 2], [0, q, 1, 3], [1, r, 2]], {{2: 0.5}})
             again = from_arcs(arc_list(w), final_states(w))
             for s in words(('a' | 'b' | 'c')^{{0,3}}, 40) {{
                 total = 0
                 for cut in range(len(s) + 1) {{
                     if s[cut:] in r and s[:cut] in p {{ total += 1 }}
                     if s[cut:] in r and s[:cut] in q {{ total += 1.5 }}
                 }}
                 assert round(score(w, s, semiring=\"sum\"), 6) == total
                 assert round(score(again, s, semiring=\"sum\"), 6) == total
             }}"
        ));
    }
    run("x = `[a-y]+z|[^a]`; assert from_arcs(arc_list(x), final_states(x)) == x");
    assert_says(failure("from_arcs([[1, 'a', 2]], [2])"), &["no arc has the state 0", "start="]);
    assert_says(failure("from_arcs([[0, 'a', 1]], [2])"), &["no arc has the state 2"]);
    assert_says(failure("from_arcs([[0, 'a', 1], [1, 'a', 1, -1]], [1])"), &["not negative", "item 1"]);
}
