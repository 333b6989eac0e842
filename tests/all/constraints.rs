//! The user's own constraints and methods: `intersect`, `approximate`, what each constraint buys, and their operators.

use fsc::{CompareOptions, Constraints, Context, Effect, Grammar, Language, Limits, Method, Session, Value};
use rand::Rng;
use rand::seq::SliceRandom;

use crate::common::random_grammar::{RandomGrammar, all_strings};
use crate::common::*;

fn expression(random: &mut impl Rng, atoms: &[&str], depth: usize) -> String {
    if depth == 0 {
        return (*atoms.choose(random).unwrap()).to_owned();
    }
    let one = expression(random, atoms, depth - 1);
    let other = expression(random, atoms, depth - 1);
    match random.gen_range(0..5) {
        0 => format!("({one} | {other})"),
        1 => format!("({one})*"),
        2 => one,
        _ => format!("({one} {other})"),
    }
}

/// Mostly of the kind that is idle between the symbols that it names.
fn constraint(random: &mut impl Rng) -> String {
    let atoms = ["'a'", "'b'", "<x,1>", "<x,2>", "<y,1>", "<x,_>", "<_,1>", "`[a-c]`", "."];
    let [one, two, three] = [(); 3].map(|()| *atoms.choose(random).unwrap());
    match random.gen_range(0..7) {
        0 => format!("~$({one} {two} {three})"),
        1 => format!("({one} => {two} _)"),
        2 => format!("({one} => _ {two} | .#.)"),
        3 => format!("~$({one} (. - {two})* {three} {two})"),
        4 => format!("ignore(({one} {one})*, . - {one})"),
        5 => format!("('a' | 'b' | <x,1> | <x,2> | {one})*"),
        _ => format!("~({})", expression(random, &atoms, 2)),
    }
}

#[test]
fn intersect_is_remove_of_the_intersection_and_a_budget_gives_a_superset() {
    for mut random in cases(400) {
        let all: Vec<String> = (0..random.gen_range(1..7)).map(|_| constraint(&mut random)).collect();
        let hide = ["∅", "<x,1>", "<_,_>", "<x,_> | 'b'"].choose(&mut random).unwrap();
        let list = all.join(", ");
        let size = random.gen_range(1..8);
        run(&format!(
            "naive = remove({}, {hide}); assert intersect([{list}], hide={hide}) == naive
             small = intersect([{list}], hide={hide}, max_size={size}); assert naive <= small and states(small) <= {size}
             assert small == naive or states(naive) > {size}",
            all.join(" & ")
        ));
    }
    run("assert intersect([]) == .* and intersect([∅, 'a']) == ∅");
}

#[test]
fn a_hidden_symbol_goes_as_soon_as_no_constraint_sees_it() {
    // With all marks in place, the product would have 2^30 states.
    let mut limits = Limits::default();
    limits.max_states = 5000;
    let script = "all = []
        for i in range(30) { all = append(all, ignore((<$i> 'a'+ <$i>)* 'a'*, <_> - <$i>)) }
        assert intersect(all, hide=<_>) == 'a'*";
    run_in(&mut Session::with_limits(limits), script);
}

#[test]
fn a_budget_keeps_what_buys_most_and_says_how_many() {
    let script =
        "x = intersect([('a' | 'b')*, ~$'a'^9, ~$('b' 'b')], max_size=4); assert x == ('a' | 'b')* - $('b' 'b')";
    assert_says(messages(script), &["kept 2 of 3 constraints"]);
    assert_says(failure("intersect([['a', 'b']])"), &["a name and a language", "item 0"]);
    assert_says(failure("intersect(['a'*], hide=\"a b\")"), &["single symbols"]);
}

#[test]
fn ge_within_a_number_of_states_lies_between_ge_and_any_order() {
    for mut random in cases(60) {
        let g = RandomGrammar::new(&mut random).text(false);
        let size = random.gen_range(1..12);
        run(&format!(
            "g = {g}; x = ge(g, max_size={size}); assert g <= support(x) and states(x) <= {size}
             assert states(rtn(g, whole=true)) > {size} or x <= rtn(g, whole=true)
             assert states(ge(g)) > {size} or x == ge(g)"
        ));
    }
    assert_says(messages("ge(grammar { S -> a b S c | d }, max_size=1)"), &["formulae 1–6 alone need"]);
}

#[test]
fn ge_takes_single_rules() {
    run("g = grammar { S -> U | a S b | c S d | e; U -> U u }; x = ge(g, only=[[\"S\", 2]])
         assert not \"a e\" in x and \"c e\" in x
         assert ge(g, only=rules(g)) == ge(g)");
    assert_says(failure("ge(grammar { S -> a }, only=[[\"S\", 2]])"), &["has 1 rule", "no rule 2"]);
}

#[test]
fn a_function_is_a_method_like_any_other() {
    for mut random in cases(40) {
        let g = RandomGrammar::new(&mut random).text(false);
        run(&format!(
            "use \"grimley-evans\"; g = {g}
             assert approximate(g, grimley_evans) == ge(g) and approximate(g, grimley_evans, whole=true) == ge(g, whole=true)
             assert approximate(g, lr) == lr(g) and approximate(g, spine) == spine(g)
             assert intersect(join([frame(reduce(g))], local_formulae(reduce(g))), hide=<_,_,_>) == rtn(g, whole=true)"
        ));
    }
    // A stand-in is no terminal of the same name, a class may be cut, and other symbols are left out.
    run("g = grammar { S -> 'L' S L | c; L -> x }; assert approximate(g, rtn) == rtn(g)
         g = grammar { S -> `[a-z]` S L | '0'; L -> '1' }; def no_q(c) = rtn(c) - $'q'
         assert approximate(g, no_q) == rtn(g) - $'q'
         def anything(c) = .*
         assert approximate(grammar { S -> a S b | c }, anything) == ('a' | 'b' | 'c')*");
}

#[test]
fn the_side_of_a_function_is_proved() {
    let said = messages("def short(c) = .^{0,3}\nx = approximate(grammar { S -> a S b | c }, short)");
    assert_says(said, &["loses `a a c b b`, a sentence of the component of `S`"]);

    let context = Context::new();
    let grammar = Grammar::from_text("S -> a S b | c", &context).unwrap();
    for method in [Method::rtn(1), Method::spine()] {
        let made = grammar.approximate_by(
            |part| part.approximate(&method, &context).map(Value::Approximation),
            false,
            &context,
        );
        assert!(matches!(made, Ok(Value::Approximation(result)) if result.side() == method.side()));
    }
    let made =
        grammar.approximate_by(|_| Ok::<_, fsc::Error>(Value::Language(Language::any_symbol())), false, &context);
    assert!(matches!(made, Ok(Value::Language(_))));
}

#[test]
fn each_constraint_is_shown_with_what_it_does() {
    let context = Context::new();
    let session = Session::new();
    let grammar = Grammar::from_text("S -> a S b | c", &context).unwrap();
    let mut constraints = Constraints::new();
    for (name, text) in [
        ("order", "~$('b' 'a')"),
        ("order", "~$('c' 'a')"),
        ("implied", "~$('b' 'a' 'a')"),
        ("typo", "~$('a' 'd')"),
        ("short", "~$'a'^3"),
        ("short too", "~$'b'^3"),
    ] {
        constraints = constraints.with(Some(name), &session.language(text).unwrap());
    }
    let table = grammar.compare_constraints(&constraints, &CompareOptions::new().max_length(3), &context).unwrap();
    let effects: Vec<Option<Effect>> = table.rows().map(|row| row.effect).collect();
    let lost = Effect::Loses("a a a c b b b".into());
    let expected = [Effect::Rejects("b a".into()), Effect::Redundant, Effect::Idle("d".into()), lost.clone(), lost];
    assert_eq!(effects, [None].into_iter().chain(expected.map(Some)).collect::<Vec<_>>());
    assert_says(&table, &["without typo", "does nothing: the grammar has no d", "alone rejects b a"]);

    let mut saved = Session::new();
    saved.set("t", &Value::Comparison(table.clone())).unwrap();
    let restored = Session::from_saved_work(&saved.to_saved_work().unwrap(), context).unwrap();
    assert!(matches!(restored.get("t"), Ok(Some(Value::Comparison(same))) if same.to_string() == table.to_string()));
}

#[test]
fn restriction_shuffle_and_quotients_agree_with_their_definitions() {
    let strings = all_strings(5);
    for mut random in cases(40) {
        let mut session = Session::new();
        let context = Context::new();
        let texts = [(); 4].map(|()| expression(&mut random, &["'a'", "'b'", "."], 1));
        run_in(&mut session, &format!("x = {}; l = {}; r = {}; e = {}", texts[0], texts[1], texts[2], texts[3]));
        let language = |text: &str| session.language(text).unwrap();
        let has = |language: &Language, letters: &str| language.accepts(letters.chars().map(String::from));
        let [x, l, e, before, after] = ["x", "l", "e", ".* l", "r .*"].map(language);
        let [restricted, shuffled] = ["x => l _ r, .#. e _", "shuffle(x, l)"].map(language);
        let [left, right] = ["left_quotient(x, l & .^{0,2})", "right_quotient(x, l & .^{0,2})"].map(language);
        for string in &strings {
            let stretches = (0..=string.len()).flat_map(|end| (0..=end).map(move |start| (start, end)));
            let is_allowed = |(start, end): (usize, usize)| {
                let head = &string[..start];
                let tail = &string[end..];
                !has(&x, &string[start..end]) || has(&before, head) && has(&after, tail) || has(&e, head)
            };
            assert_eq!(has(&restricted, string), stretches.into_iter().all(is_allowed), "{texts:?} {string}");

            let picked = |mask: usize, bit: usize| -> String {
                string.chars().enumerate().filter(|(at, _)| mask >> at & 1 == bit).map(|(_, c)| c).collect()
            };
            let is_merged = (0..1 << string.len()).any(|mask| has(&x, &picked(mask, 0)) && has(&l, &picked(mask, 1)));
            assert_eq!(has(&shuffled, string), is_merged, "{texts:?} {string}");

            let cuts = || strings.iter().filter(|cut| cut.len() <= 2 && has(&l, cut));
            assert_eq!(has(&left, string), cuts().any(|cut| has(&x, &format!("{cut}{string}"))), "{texts:?} {string}");
            assert_eq!(has(&right, string), cuts().any(|cut| has(&x, &format!("{string}{cut}"))), "{texts:?} {string}");
        }
        assert!(fsc::Strings::equals(&language("$x"), &language(".* x .*"), &context).unwrap());
    }
}

#[test]
fn contexts_have_an_edge_and_end_where_a_list_goes_on() {
    run("assert ('a' => (.#. | 'b') 'c' _) == ('a' => .#. 'c' | 'b' 'c' _)
         assert ('a' => . _) == ~('a' .*) and ('a' => _ .#.) == ~$('a' .)
         assert len(['a' => 'b' _, <x,_> _ 'c', 'd' => _ 'e', 'f']) == 3");
    assert_says(failure("'a' => 'b' .#. _"), &["beyond the edge"]);
    assert_says(failure("'a' => 'b'"), &["a context"]);
    // Outside a rule, these mean what they always have.
    run("_ = 'a'; x = _ .#. a comment\nassert x == 'a' .");
}

#[test]
fn grammars_are_data() {
    for mut random in cases(60) {
        let [g, h] = [(); 2].map(|()| RandomGrammar::new(&mut random).text(false));
        let x = expression(&mut random, &["'a'", "'b'", "."], 2);
        run(&format!(
            "g = {g}; h = {h}; x = {x}; assert from_rules(rules(g), start=start(g)) == g
             both = g & x; either = g | h; rest = reduce(g - x)
             for s in words(('a' | 'b')*, n=31) {{
                 assert (s in both) == (s in g and s in x) and (s in either) == (s in g or s in h)
                 assert (s in rest) == (s in g and not s in x)
             }}
             assert both <= x and g - x <= ~x"
        ));
    }
    assert_eq!(run("print rules(grammar { S -> 'S' S | ε })"), "[[\"S\", 1, ['S', \"S\"]], [\"S\", 2, []]]");
    assert_eq!(run("print words('a'+, n=2)"), "[\"a\", \"a a\"]");
    assert_says(messages("from_rules([[\"S\", [\"a\"]]])"), &["has no rule; the terminal is 'a'"]);
    assert_says(failure("g = grammar { S -> a S b | c }; g & g"), &["need not have a grammar"]);
}

#[test]
fn loops_and_updates() {
    run("n = 0; odd = []
         while true { n += 1; if n > 7 { break }; if n % 2 == 0 { continue }; odd += [n] }
         assert odd == [1, 3, 5, 7] and -7 % 3 == 2 and 1 + 7 % 4 * 2 == 7
         def first_large(xs) { for x in xs { while x > 2 { return x } } }
         assert first_large(odd) == 3 and max(odd) == 7 and min(2, 1.5) == 1.5
         assert sort([[2, \"a\"], [1, \"b\"], [1, \"a\"]]) == [[1, \"a\"], [1, \"b\"], [2, \"a\"]]");
    assert_says(failure("def f() { break }\nfor x in [1] { f() }"), &["only within a loop"]);
    assert_says(failure("sort([1, \"a\"])"), &["in order"]);
    assert_says(failure("x = 'a'; x += 'b'"), &["`x |= y`"]);
}

#[test]
fn new_words_are_still_names() {
    let script = "while = 'a'; profile = 'b'; break = 1; min = 2; def join(x) = 3
        while profile; for i in [1, 2] { break }; print min, join(0), while+==while+";
    assert_eq!(run(script), "a b\n1\n1\n2 3 true");
}

#[test]
fn what_grows_in_place_is_not_shared() {
    let mut session = Session::new();
    run_in(
        &mut session,
        "xs = [1]; ys = xs; xs = append(append(xs, 2), xs); xs += [3]; assert ys == [1] and xs == [1, 2, [1], 3]
         s = 'a' | 'b'; s |= 'c'; t = s; s |= <d>; s = s | \"e\"; assert t == 'a' | 'b' | 'c' and s == t | <d> | 'e'
         s |= \"f g\"; assert count(s) == 6
         def more() { t |= 'z'; xs += [0]; return t }
         assert 'z' in more() and not 'z' in t and len(xs) == 4",
    );
    assert!(session.run("xs += [4]; t |= 'y'; xs = append(xs, unknown)").is_err());
    run_in(&mut session, "assert len(xs) == 4 and count(t) == 3");
}

#[test]
fn a_limit_names_the_calls_the_loops_and_the_operands() {
    let folder = Folder::new();
    folder.put("x.fsc", "def nth(s, n) = .* s .^n\nfor s, n in [['a', 2], ['b', 20]] {\n    x = nth(s, n)\n}\n");
    let outcome = folder.fsc(&["x.fsc", "--max-states", "500", "--profile"], "");
    outcome.fails(
        3,
        &["x.fsc:1:", "of (1 state), 'b', (21 states)", "in `nth`, called at x.fsc:3:9 with s = 'b', n = 20"],
    );
    outcome
        .fails(3, &["in a loop with s = 'b', n = 20", "500         2  x.fsc:3  x = nth(s, n)", "500         2  nth"]);
    assert_says(run("profile { x = .* 'a' .^5 }"), &["64         1  <input>:1"]);
}

#[test]
fn default_keeps_the_usual_rows_beside_ones_own() {
    let folder = Folder::new();
    folder.put("g.cfg", "S -> a S b | c");
    assert_says(
        folder.fsc(&["compare", "g.cfg", "-m", "default", "-m", "'a'* . 'b'*"], "").success(),
        &["pw(g)", "'a'* . 'b'*"],
    );
}

#[test]
fn a_group_that_does_not_fit_keeps_the_constraints_that_do() {
    let first = "first = (<k> 'p' <j> | <j> 'r' <k>)* 'q'";
    let count = "count = ignore(((<k> | <j>)^22)*, . - <_>)";
    // This constraint names only hidden symbols, so it takes something away only together with the first.
    let order = "order = ~$(<j> <j>)";
    for list in ["first, count", "count, first"] {
        let script = format!("{first}; {count}; assert intersect([{list}], hide=<_>, max_size=5) == ('p' | 'r')* 'q'");
        assert_says(messages(&script), &["kept 1 of 2"]);
    }
    for list in ["first, count, order", "order, count, first"] {
        run(&format!(
            "{first}; {count}; {order}; x = intersect([{list}], hide=<_>, max_size=5)
            assert intersect([{list}], hide=<_>) <= x and x <= 'r'* 'p'* 'q'"
        ));
    }
}

#[test]
fn ignoring_longer_strings_is_putting_them_in_for_a_mark() {
    const LANGUAGES: [&str; 8] = ["∅", "ε", "\"a b\"", "'a'+ 'b'?", "'b' | \"c a\"", ". 'a'", "~$'a'", "('a' 'b')*"];
    for language in LANGUAGES {
        for inserted in LANGUAGES {
            run(&format!(
                "x = ({language}) & ~$<mark>; y = ({inserted}) & ~$<mark>
                 assert ignore(x, y) == substitute(ignore(x, <mark>), <mark>, y)"
            ));
        }
    }
    run("assert not \"you go know\" in ignore('go', \"you know\")");
}
