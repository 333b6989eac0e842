//! The typed API, against the script language and against brute force.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use fsc::*;
use rand::Rng;

use crate::common::random_grammar::{RandomGrammar, all_strings, spaced};
use crate::common::*;

fn grammar_of(random: &RandomGrammar, context: &Context) -> Grammar {
    let text = random.text(false);
    Grammar::from_text(&text["grammar {".len()..text.len() - 1], context).unwrap()
}

fn word(letters: &str) -> Word {
    letters.chars().map(String::from).collect()
}

fn methods() -> Vec<Method> {
    let plain =
        [Method::mn(), Method::pw(), Method::break_cycles(), Method::lookahead(), Method::spine(), Method::exact_to(2)];
    let counted = [Method::rtn, Method::ngram, Method::lr, Method::ge, Method::sub, Method::lc];
    let bounded = [Side::Superset, Side::Subset].map(|side| Method::bounded(1, side));
    let all = plain.into_iter().chain(counted.into_iter().flat_map(|method| [method(1), method(2)])).chain(bounded);
    all.flat_map(|method| [method.clone(), method.clone().whole(), method.unfolded(1)]).collect()
}

#[test]
fn a_method_builds_what_its_recipe_says_and_lies_on_its_side() {
    let mut limits = Limits::default();
    limits.max_states = 2000;
    let context = Context::with_limits(limits);
    let methods = methods();
    let mut built = 0;
    for mut random in cases(200) {
        let rules = RandomGrammar::new(&mut random);
        let method = &methods[random.gen_range(0..methods.len())];
        let grammar = grammar_of(&rules, &context);
        let mut session = Session::new();
        run_in(&mut session, &format!("g = {}", rules.text(false)));
        // Some methods are exponential.
        let typed =
            match grammar.approximate(method, &context).and_then(|typed| typed.language(&context).map(|_| typed)) {
                Err(error) if error.kind() == ErrorKind::Limit => continue,
                typed => typed.unwrap(),
            };
        built += 1;
        let scripted = session.language(&typed.recipe()).unwrap();
        assert!(typed.equals(&scripted, &context).unwrap(), "{method} of {grammar}");
        let sentences = rules.sentences(4);
        for letters in all_strings(4) {
            let is_accepted = typed.contains(&word(&letters), &context).unwrap();
            let is_sentence = sentences.contains_key(&letters);
            assert!(
                is_accepted == is_sentence || is_accepted == (typed.side() == Side::Superset),
                "{method} of {grammar}"
            );
        }
    }
    assert!(built > 150, "{built}");
}

#[test]
fn a_witness_is_a_shortest_string_of_one_side_alone() {
    let context = Context::new();
    let mut found = 0;
    for mut random in cases(60) {
        let left = RandomGrammar::new(&mut random);
        let right = RandomGrammar::new(&mut random);
        let of_left = left.sentences(5);
        let other = right.sentences(5);
        let lacking: Vec<String> =
            all_strings(5).into_iter().filter(|s| of_left.contains_key(s) && !other.contains_key(s)).collect();
        let left = grammar_of(&left, &context);
        let right = grammar_of(&right, &context);
        let listed = left.minus(&right, &context).unwrap().words(100, Some(5), &context).unwrap();
        assert_eq!(listed.words, lacking.iter().map(|letters| word(letters)).collect::<Vec<_>>());
        if let Some(first) = lacking.first() {
            let Witness::Found(witness) = left.shortest_outside(&right, &context).unwrap() else { panic!("{left}") };
            assert!(witness.len() == first.len() && listed.words.contains(&witness), "{witness} for {}", spaced(first));
            found += 1;
        }
    }
    assert!(found > 20, "{found}");
}

#[test]
fn a_search_that_cannot_end_says_how_far_it_looked() {
    let mut limits = Limits::default();
    limits.effort = 0.01;
    let context = Context::with_limits(limits);
    // Both have as many `a` as `b`, but no nonterminal of one is like any of the other.
    let [one, other] = ["S -> a S b S | b S a S | ε", "S -> a B | b A | ε; A -> a S | b A A; B -> b S | a B B"]
        .map(|rules| Grammar::from_text(rules, &context).unwrap());
    assert!(matches!(other.shortest_outside(&one, &context).unwrap(), Witness::GaveUp { length } if length > 6));
    assert_says(one.equals(&other, &context).unwrap_err(), &["cannot be decided"]);
}

#[test]
fn a_subset_is_within_its_grammar_by_construction() {
    let context = &Context::new();
    let grammar = Grammar::from_text("S -> S S | a S b | ε", context).unwrap();
    let subset = grammar.approximate(&Method::lc(3), context).unwrap();
    assert!(subset.is_within(&grammar, context).unwrap() && !subset.equals(&grammar, context).unwrap());
    assert_eq!(subset.shortest_outside(&grammar, context).unwrap(), Witness::None);
    let rules = "g = grammar { S -> S S | a S b | ε }";
    run(&format!("{rules}; assert lc(g) <= g and g > spine(g) and best(g, 9, side=\"below\") < g and not rtn(g) <= g"));
    // Its origin says nothing of another grammar.
    assert_says(
        failure(&format!("{rules}; lc(g) <= grammar {{ S -> a S b S | b S a S | ε }}")),
        &["cannot be decided"],
    );
}

#[test]
fn the_operators_are_those_of_scripts() {
    let context = &Context::new();
    let mut session = Session::new();
    run_in(&mut session, "x = 'a' ('b' | <p,_>)* . 'c'?; y = 'a' 'b'+; s = 'b' | 'c'");
    let [x, y, s] = ["x", "y", "s"].map(|name| session.language(name).unwrap());
    let cases = [
        ("x | y", x.union(&y, context)),
        ("x & y", x.intersection(&y, context)),
        ("x - y", x.difference(&y, context)),
        ("~x", x.complement(context)),
        ("y x", y.concat(&x, context)),
        ("y^{2,3}", y.repeat(2, Some(3), context)),
        ("reverse(x)", x.reverse(context)),
        ("prefixes(x)", x.prefixes(context)),
        ("suffixes(y)", y.suffixes(context)),
        ("remove(x, s)", x.remove(&s, context)),
        ("ignore(y, s)", y.ignore(&s, context)),
        ("substitute(x, s, y)", x.substitute(&s, &y, context)),
        (".", Ok(Language::any_symbol())),
        ("∅", Language::from_words(&[], context)),
    ];
    for (expression, typed) in cases {
        let typed = typed.unwrap();
        let scripted = session.language(expression).unwrap();
        assert!(typed.equals(&scripted, context).unwrap() && typed.arcs() == scripted.arcs(), "{expression}");
    }
}

#[test]
fn a_walk_over_the_arcs_accepts_what_the_language_does() {
    let context = Context::new();
    let language = Session::new().language("`[a-c]`+ 'word' | (. - 'a' - 'x') 'x'").unwrap();
    let transitions = language.transitions(&context).unwrap();
    let matches = |label: &Label, text: &str| match label {
        Label::Symbol(symbol) => symbol.as_str() == Some(text),
        Label::Chars(ranges) => text.parse().is_ok_and(|c: char| ranges.iter().any(|range| range.contains(&c))),
        _ => false,
    };
    let step = |state: usize, text: &&str| {
        let label = transitions.labels().iter().find(|label| matches(label, text)).unwrap_or(&Label::Any);
        transitions.arcs(state).find(|arc| arc.0 == label).map(|arc| arc.1)
    };
    let symbols = ["a", "b", "c", "x", "word", "other"];
    let mut accepted = 0;
    for mut random in cases(500) {
        let string: Vec<&str> = (0..random.gen_range(0..4)).map(|_| symbols[random.gen_range(0..6)]).collect();
        let is_accepted = string.iter().try_fold(0, step).is_some_and(|state| transitions.is_final(state));
        assert_eq!(is_accepted, language.accepts(&string), "{string:?}");
        accepted += usize::from(is_accepted);
    }
    assert!(accepted > 10);
    assert_eq!(
        (0..transitions.states() + 1).map(|state| transitions.arcs(state).len()).sum::<usize>(),
        language.arcs()
    );
}

#[test]
fn the_recommendation_is_what_the_command_writes() {
    let folder = Folder::new();
    let context = Context::new();
    folder.put("pair.abnf", "pair = 1*DIGIT \",\" 1*DIGIT");
    folder.put("list.cfg", "S -> S and x | x");
    for (grammar, format) in [("pair.abnf", "regex"), ("list.cfg", "grxml"), ("list.cfg", "att")] {
        let written = folder.fsc(&["approx", grammar, "--format", format], "").success();
        let grammar = Grammar::read(folder.path(grammar), &context).unwrap();
        let format = format.parse().unwrap();
        let recommended = grammar.recommended_for(format, &context).unwrap();
        assert_eq!(recommended.render(&WriteOptions::new().format(format), &context).unwrap().trim_end(), written);
    }
}

#[test]
fn what_is_written_reads_back_and_doubts_are_kept() {
    let folder = Folder::new();
    let context = Context::new();
    let language = Language::from_words(&["a b".into(), "c".into()], &context).unwrap();
    language.write(&folder.path("x.data"), &WriteOptions::new().format(Format::Att).epsilon("eps"), &context).unwrap();
    let read_back = read(folder.path("x.data"), &ReadOptions::new().format(Format::Att), &context).unwrap();
    assert!(matches!(read_back, Document::Language(other) if other.equals(&language, &context).unwrap()));
    assert!(context.take_warnings().is_empty());
    Grammar::from_text("S -> 'a' NP", &context).unwrap();
    assert_says(&context.take_warnings()[0], &["`NP`"]);
    assert!(context.take_warnings().is_empty());
}

#[test]
fn weights_are_learnt_and_measured() {
    let context = Context::new();
    let language = Session::new().language("'a'*").unwrap();
    let trained = language.train(&["a".into(), "b".into()], 0.0, &context).unwrap();
    let perplexity = trained.automaton.perplexity(&["b".into(), "a a a".into()], Semiring::Sum, &context).unwrap();
    assert_eq!((trained.rejected, perplexity.left_out), (vec![1], vec![0]));
    assert!((perplexity.value - 2.0).abs() < 1e-9 && perplexity.is_stochastic);
    assert!(trained.automaton.support(&context).unwrap().equals(&language, &context).unwrap());
}

#[test]
fn bad_arguments_are_errors() {
    let context = &Context::new();
    let grammar = Grammar::from_text("S -> a S b | c", context).unwrap();
    let language = Language::any_symbol();
    let difference = language.minus(&grammar, context).unwrap();
    let errors = [
        grammar.approximate(&Method::rtn(0), context).map(drop),
        grammar.approximate(&Method::exact(), context).map(drop),
        grammar.best(&BestOptions::new().max_size(0), context).map(drop),
        grammar.best(&BestOptions::new().corpus(&[]), context).map(drop),
        grammar.compare(&CompareOptions::new().samples(0, 0), context).map(drop),
        grammar.render(&WriteOptions::new(), context).map(drop),
        language.repeat(2, Some(1), context).map(drop),
        language.train(&[], f64::NAN, context).map(drop),
        difference.is_within(&grammar, context).map(drop),
        read(root().join("examples/grammars/tiny.ptb"), &ReadOptions::new().trees(0, 0), context).map(drop),
    ];
    for (number, error) in errors.into_iter().enumerate() {
        assert_eq!(error.map_err(|error| error.kind()), Err(ErrorKind::Input), "{number}");
    }
}

#[test]
fn cancelling_leaves_the_best_so_far_and_ends_all_else() {
    let plain = Context::new();
    let reports = Arc::new(AtomicUsize::new(0));
    let grammar = Grammar::read(root().join("examples/grammars/eighteen.cfg"), &plain).unwrap();
    let remote = Context::new();
    let context = remote.clone().on_progress(move |progress| {
        if progress.activity.is_some() && reports.fetch_add(1, Ordering::Relaxed) == 20 {
            remote.cancel();
        }
    });
    let best = grammar.best(&BestOptions::new(), &context).unwrap();
    assert!(best.was_stopped() && grammar.is_within(&best.language(&plain).unwrap(), &plain).unwrap());
    assert_eq!(grammar.count(3, &context).unwrap_err().kind(), ErrorKind::Interrupted);
    assert_eq!(Session::with_context(context).run("1").unwrap_err().kind(), ErrorKind::Interrupted);
}

#[test]
fn the_memory_of_the_host_does_not_count() {
    let hosts = std::hint::black_box(vec![1_u8; 600 << 20]);
    let mut limits = Limits::default();
    limits.max_memory = 500 << 20;
    assert_eq!(Session::with_limits(limits).language(".* 'a' .^12").unwrap().states(), 1 << 13);
    assert_says(Session::with_limits(limits).run("range(10^8)").unwrap_err(), &["memory limit"]);
    drop(hosts);
}

#[test]
fn values_can_cross_threads_and_panics() {
    fn check<T: Send + Sync + Clone + std::panic::UnwindSafe + std::panic::RefUnwindSafe>(value: T) -> T {
        std::thread::scope(|scope| scope.spawn(|| value.clone()).join().unwrap())
    }
    let context = check(Context::new());
    let grammar = check(Grammar::from_text("S -> a", &context).unwrap());
    assert_eq!(check(check(Session::new()).language("'a'").unwrap()).states(), 2);
    assert!(
        std::thread::spawn(move || grammar.approximate(&Method::exact(), &context)).join().unwrap().unwrap().is_exact()
    );
}

#[test]
fn a_grammar_is_made_again_from_its_rules() {
    let context = Context::new();
    for file in ["json.abnf", "robot.gram", "tiny.ptb"] {
        let grammar = Grammar::read(root().join("examples/grammars").join(file), &context).unwrap();
        let again = Grammar::from_rules(grammar.start(), grammar.rules()).unwrap();
        assert_eq!(again.rules().collect::<Vec<_>>(), grammar.rules().collect::<Vec<_>>());
        assert_eq!(again.count(5, &context).unwrap(), grammar.count(5, &context).unwrap());
    }
    let refusal = |weight| Grammar::from_rules("S", [Rule::new("S", vec![], Some(weight))]).unwrap_err().to_string();
    for weight in [-1.0, f64::NAN, f64::INFINITY] {
        assert_says(refusal(weight), &["a rule of `S`"]);
    }
}

#[test]
fn a_weighted_automaton_is_made_again_from_its_graph() {
    let context = Context::new();
    let grammar = Grammar::from_text("S -> a S b [0.25] | A [0.75]; A -> c A [0.5] | d [0.5]", &context).unwrap();
    let weighted = grammar.weighted(&context).unwrap();
    let again = Weighted::from_graph(&weighted.graph(&context).unwrap(), &context).unwrap();
    let words = ["d", "a c d b", "a d", "b"].map(Word::from);
    let scores = |automaton: &Weighted| automaton.log_scores(&words, Semiring::Sum, &context).unwrap();
    for (one, other) in scores(&weighted).into_iter().zip(scores(&again)) {
        assert!((one.exp() - other.exp()).abs() < 1e-12);
    }
    let wildcard = Edge { source: 0, label: Some(Label::Any), target: 0, log_weight: 0.0 };
    assert!(Weighted::from_graph(&Graph::new(0, vec![wildcard], vec![]), &context).is_err());
    assert!(Weighted::from_graph(&Graph::new(0, vec![], vec![(0, 0.0), (0, -1.0)]), &context).is_err());
    assert!(Weighted::from_graph(&Graph::new(0, vec![], vec![(0, f64::NAN)]), &context).is_err());
}

#[test]
fn many_words_are_judged_as_each_alone() {
    let context = Context::new();
    let grammar = Grammar::from_text("S -> a S b | S S | c", &context).unwrap();
    let network = grammar.approximate(&Method::rtn(2), &context).unwrap();
    let others = network.language(&context).unwrap().complement(&context).unwrap();
    let words = Language::from_pattern("[abcd]{0,5}", &context).unwrap().words(2000, None, &context).unwrap().words;
    for strings in [&grammar as &dyn Strings, &network, &others, &network.minus(&grammar, &context).unwrap()] {
        let alone: Vec<bool> = words.iter().map(|word| strings.contains(word, &context).unwrap()).collect();
        assert!(alone.contains(&true) && alone.contains(&false));
        assert_eq!(strings.contains_each(&words, &context).unwrap(), alone);
        for (gap, as_chars) in [("", true), (" \t", false)] {
            let spelt = |word: &Word| word.symbols().map(|symbol| symbol.to_string() + gap).collect::<String>();
            let lines: Vec<String> = words.iter().map(spelt).collect();
            let lines: Vec<&str> = lines.iter().map(String::as_str).collect();
            assert_eq!(strings.contains_each_line(&lines, as_chars, &context).unwrap(), alone);
        }
    }
}

#[test]
fn registers_go_in_and_out_of_a_session_and_through_saved_work() {
    let mut session = Session::new();
    session
        .run("g = grammar { S -> a S b | c }; all = [true, 0 - 2^70, 0.5, \"t\", 'w', 'a'+, g, ge(g), weighted(g)]")
        .unwrap();
    session.run("rest = [rtn(g) - g, parse(g, \"c\"), drawing('a'), compare(g, rtn)]; def f(x) = x").unwrap();
    let mut other = Session::new();
    for name in ["all", "rest"] {
        other.set(name, &session.get(name).unwrap().unwrap()).unwrap();
    }
    let mut other = Session::from_saved_work(&other.to_saved_work().unwrap(), Context::new()).unwrap();
    assert_eq!(other.run("print all, rest").unwrap().printed, session.run("print all, rest").unwrap().printed);
    assert!(matches!(other.evaluate("all[7]").unwrap(), Value::Approximation(x) if x.side() == Side::Superset));

    assert!(session.get("nothing").unwrap().is_none() && session.get("f").is_err());
    for name in ["", "a b", "for", "1x"] {
        assert!(session.set(name, &Value::Nothing).is_err(), "{name}");
    }
    assert!(Session::from_saved_work("x = 1", Context::new()).is_err());
}

#[test]
fn a_list_that_is_cut_short_comes_with_a_warning() {
    let context = Context::new();
    let mut session = Session::with_context(context.clone());
    for list in ["words('a'*, n=2)", "parse(grammar { S -> S S | a }, \"a a a a\", n=2)"] {
        let note = "the list was cut short after 2; there are more (`n=`)";
        session.evaluate(list).unwrap();
        assert_eq!(context.take_warnings().iter().map(Error::message).collect::<Vec<_>>(), [note]);
        let output = session.run(&format!("x = {list}")).unwrap();
        assert_eq!((output.messages, output.warnings.len()), (vec![note.to_owned()], 1));
    }
    session.evaluate("words('a' | 'b', n=2)").unwrap();
    assert!(context.take_warnings().is_empty());
}

#[test]
fn a_walk_that_is_no_tree_is_refused() {
    let open = Piece::Open("S");
    let leaf = Piece::Leaf("a".into());
    assert_eq!(Tree::from_pieces([open.clone(), leaf.clone(), Piece::Close]).unwrap().to_string(), "(S a)");
    let twice = vec![open.clone(), Piece::Close, open.clone(), Piece::Close];
    for walk in [vec![], vec![leaf], vec![open], vec![Piece::Close], twice] {
        assert!(Tree::from_pieces(walk).is_err());
    }
}

#[test]
fn a_grammar_of_structured_symbols_is_not_written_as_one_of_plain_symbols() {
    let context = Context::new();
    let trees = Grammar::from_text("S -> a", &context).unwrap().bracketed();
    for format in [Format::Cfg, Format::Nltk, Format::Jsgf, Format::Srgs, Format::Ebnf, Format::Gbnf] {
        assert_says(
            trees.render(&WriteOptions::new().format(format), &context).unwrap_err().to_string(),
            &["<open,S>"],
        );
    }
}
