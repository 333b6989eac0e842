//! Parsing and explaining long strings. The limits on memory and effort would stop a quadratic parser.

use crate::common::random_grammar::{RandomGrammar, spaced};
use crate::common::*;
use rand::Rng;

#[test]
fn long_sentences_of_random_grammars_are_recognised_and_near_misses_judged_as_the_chart_does() {
    let mut long = 0;
    for mut random in cases(150) {
        let grammar = RandomGrammar::new(&mut random).text(false);
        let string: String =
            (0..random.gen_range(0..14)).map(|_| if random.gen_bool(0.5) { 'a' } else { 'b' }).collect();
        // Inclusion goes through the general chart.
        run(&format!("g = {grammar}; s = \"{}\"; assert (s in g) != (g <= ~s)", spaced(&string)));
        let mut session = fsc::Session::new();
        if session.run(&format!("g = {grammar}; s = sample(bounded(g, depth=1), 1, length=110)[0]")).is_ok() {
            run_in(&mut session, "assert s in g and len(parse(g, s, n=1)) == 1");
            long += 1;
        }
    }
    assert!(long > 15, "{long}");
}

#[test]
fn a_long_flat_array_is_parsed_in_little_memory() {
    let folder = Folder::new().with_examples();
    let array = format!("[{}\"end\"]", "[12, true] , ".repeat(20_000));
    let lines = format!("{array}\n{}\n", &array[..array.len() - 1]);
    let flags = ["--max-memory", "100M", "filter", "examples/grammars/json.abnf", "-m", "g", "--count", "--explain"];
    let outcome = folder.fsc(&flags, lines);
    assert_says(&outcome.err, &["line 2", " … ", "ends too early"]);
    assert!(outcome.err.len() < 1000);
    assert_eq!(outcome.success(), "1");
}

#[test]
fn a_long_string_is_blamed_where_it_goes_wrong() {
    let sum = "x + ".repeat(3000);
    let explain = |text: &str| {
        run(&format!("g = grammar {{ E -> T '+' E | T; T -> '(' E ')' | x }}; print explain(g, \"{text}\", .*)"))
    };
    assert_says(explain(&format!("{sum}( {sum}x")), &["begun at word 6001", "`)` is missing"]);
    assert_says(explain(&format!("{sum}x +")), &["begun at word 6001", "`E` is missing after word 6002"]);
    let groups = "( x ) + ".repeat(1000);
    assert_says(explain(&format!("{groups}( x")), &["begun at word 4001", "`)` is missing after word 4002"]);
    assert_says(explain(&format!("{groups}( ( x")), &["begun at word 4001", "begun at word 4002"]);
    let stray = explain(&format!("{sum}x ) + {sum}x"));
    assert_says(&stray, &["word 6002, `)`, cannot follow", "finished at word 6002 but never begun"]);
    assert!(stray.len() < 1000);
}
