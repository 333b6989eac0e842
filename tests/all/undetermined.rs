//! Automata and patterns that are searched and run without being determinised, against the same ones determinised.

use crate::common::*;
use rand::Rng;

/// With ε-arcs. A chain that nothing reaches makes it too large to be determinised as it is read.
fn random_automaton(random: &mut impl Rng, letters: &[&str]) -> String {
    let states = random.gen_range(2..7);
    let mut text = String::from("0\t1\t@0@\t@0@\n");
    for _ in 0..random.gen_range(2..5 * states) {
        let letter = letters[random.gen_range(0..letters.len())];
        text += &format!("{}\t{}\t{letter}\t{letter}\n", random.gen_range(0..states), random.gen_range(0..states));
    }
    text.extend((100..1200).map(|state| format!("{state}\t{}\ta\ta\n", state + 1)));
    text + &format!("{}\n", random.gen_range(0..states))
}

#[test]
fn searching_gives_the_answers_and_witnesses_of_the_minimal_automata() {
    let folder = Folder::new();
    let mut witnesses = 0;
    for mut random in cases(120) {
        let letters = [&["a", "b", "@0@"][..], &["a", "b", "c"], &["a", "b", "@_IDENTITY_SYMBOL_@"]];
        let files = [0, 1, 2].map(|at| folder.put(&format!("{at}.att"), random_automaton(&mut random, letters[at])));
        let read = format!("x = read({}); y = read({}); z = read({})", files[0], files[1], files[2]);
        let questions = "print x <= y, y <= x, x == z, x < z, x & y == ∅, x - z == ∅, z <= x, x <= 'a'*, ~'a' <= z
            print shortest(x), shortest(x & y), shortest(y - x), shortest(x & z - y), shortest(z - x), shortest(x - ~y)
            print \"a b\" in x, \"b q\" in z, \"a\" in x - y, x & y - z";
        let determinised = format!("{read}; n = states(x) + states(y) + states(z)");
        assert_eq!(run(&format!("{read}; {questions}")), run(&format!("{determinised}; {questions}")));
        let reason = |start: &str| {
            fsc::Session::new().run(&format!("{start}; assert x == y")).err().map(|error| error.message().to_owned())
        };
        assert_eq!(reason(&read), reason(&determinised));
        witnesses += usize::from(reason(&read).is_some());
    }
    assert!(witnesses > 60, "{witnesses}");
}

fn exponential_pattern() -> String {
    "abcdefghijklmnop".chars().map(|c| format!(".*{c}1.*{c}2.*{c}3")).collect::<Vec<_>>().join("|")
}

#[test]
fn a_pattern_is_run_and_compared_within_a_limit_that_its_automaton_would_pass() {
    let folder = Folder::new();
    for pattern in [exponential_pattern(), format!("^(?:{})$", exponential_pattern())] {
        folder.put("x.regex", pattern);
        let kept = folder.fsc(&["--max-states", "50000", "filter", "x.regex"], "a1 b1 a2 b2 b3\na1 b2 c3\np1p2p3\n");
        assert_eq!(kept.success(), "a1 b1 a2 b2 b3\np1p2p3");
    }
    let script =
        "x = read(\"x.regex\"); assert `(a1|b1)+a2b2[ab]3` - `(a1|b1)+a2b2b3` - `(b1)+a2b2a3` <= x; print shortest(x)";
    assert_eq!(folder.fsc(&["--max-states", "50000", "-e", script], "").success(), "a1a2a3");
    folder.fsc(&["--max-states", "50000", "-e", "states(read(\"x.regex\"))"], "").fails(3, &["--max-states"]);
}
