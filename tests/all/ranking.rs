//! The heaviest strings and the products of weighted automata, against the scores of all short strings.

use fsc::{Context, Edge, Graph, Label, Semiring, Session, Weighted, Word};
use rand::prelude::*;

use crate::common::random_grammar::spaced;
use crate::common::*;
use crate::transducers::strings_up_to;

const STATES: usize = 4;

/// An automaton with ε-arcs and several paths for a string. With `has_cycles`, its weights are small enough for all
/// sums to converge. Without, they may exceed 1.
fn random_automaton(random: &mut impl Rng, has_cycles: bool) -> Weighted {
    let mut edges = Vec::new();
    for _ in 0..random.gen_range(4..12) {
        let source = random.gen_range(0..STATES - usize::from(!has_cycles));
        let target = random.gen_range(if has_cycles { 0 } else { source + 1 }..STATES);
        let label = [None, Some("a"), Some("b")].choose(random).unwrap().map(|text| Label::Symbol(text.into()));
        let weight: f64 = random.gen_range(0.01..if has_cycles { 0.08 } else { 5.0 });
        edges.push(Edge { source, label, target, log_weight: weight.ln() });
    }
    let finals = vec![(random.gen_range(0..STATES - 1), 0.5_f64.ln()), (STATES - 1, 0.0)];
    Weighted::from_graph(&Graph::new(0, edges, finals), &Context::new()).unwrap()
}

fn short_words() -> Vec<Word> {
    strings_up_to("ab", 6).iter().map(|letters| spaced(letters).as_str().into()).collect()
}

fn are_near(one: f64, other: f64) -> bool {
    one == other || (one - other).abs() < 1e-9
}

#[test]
fn the_likeliest_strings_are_the_heaviest_each_once() {
    let context = &Context::new();
    let words = short_words();
    let mut listed = 0;
    for mut random in cases(300) {
        let has_cycles = random.r#gen();
        let automaton = random_automaton(&mut random, has_cycles);
        let most = random.gen_range(1..7);
        let (found, weights): (Vec<Word>, Vec<f64>) = automaton.likeliest(most, context).unwrap().into_iter().unzip();
        let scores = automaton.log_scores(&found, Semiring::Best, context).unwrap();
        assert!(found.len() <= most && weights.is_sorted_by(|one, other| one >= other));
        assert!(weights.iter().zip(scores).all(|(&weight, score)| weight.is_finite() && are_near(weight, score)));
        assert!((0..found.len()).all(|at| !found[..at].contains(&found[at])));

        let lightest = if found.len() == most { weights[most - 1] + 1e-9 } else { f64::NEG_INFINITY };
        for (word, score) in words.iter().zip(automaton.log_scores(&words, Semiring::Best, context).unwrap()) {
            assert!(score <= lightest || found.contains(word), "{word} is missing from {found:?}");
        }
        listed += found.len();
    }
    assert!(listed > 600, "{listed}");
}

#[test]
fn a_product_multiplies_the_scores_in_both_semirings() {
    let context = &Context::new();
    let words = short_words();
    let language = Session::new().language("~$('a' 'a')").unwrap();
    let mut weighed = 0;
    for mut random in cases(200) {
        let [left, right] = [true, random.r#gen()].map(|has_cycles| random_automaton(&mut random, has_cycles));
        let product = left.multiply(&right, context).unwrap();
        let restricted = left.restrict(&language, context).unwrap();
        for semiring in [Semiring::Best, Semiring::Sum] {
            let [left, right, product, restricted] =
                [&left, &right, &product, &restricted].map(|each| each.log_scores(&words, semiring, context).unwrap());
            for (at, word) in words.iter().enumerate() {
                assert!(are_near(product[at], left[at] + right[at]), "{word}");
                let kept = if word.to_string().contains("a a") { f64::NEG_INFINITY } else { left[at] };
                assert!(are_near(restricted[at], kept), "{word}");
                weighed += usize::from(product[at].is_finite());
            }
        }
    }
    assert!(weighed > 500, "{weighed}");
}

#[test]
fn scripts_rank_networks_classes_and_ties() {
    run("w = weighted(grammar { S -> A A [1.0]; A -> a [0.75] | b [0.25] })
         assert likeliest(w)[0] == [\"a a\", 0.5625] and len(likeliest(w)) == 4
         assert likeliest(multiply(. 'b', w), 1) == [[\"a b\", 0.1875]] and likeliest(multiply(w, ∅)) == []
         assert likeliest(('a' | 'b')*, 4) == [[ε, 1], [\"a\", 1], [\"b\", 1], [\"a a\", 1]]
         assert likeliest(`[a-z]`, 2) == [[chars(\"a\"), 1], [chars(\"b\"), 1]]");
    assert_says(failure("likeliest(weighted(grammar { S -> a S [2.0] | b [1.0] }))"), &["cycle weighs more than 1"]);
    assert_says(failure("multiply('a', grammar { S -> a })"), &["model(g)"]);
}

#[test]
fn the_pairs_of_a_transducer_are_listed_once_and_drawn() {
    run("assert words('a':'b' | 'c':ε 'd') == [[\"a\", \"b\"], [\"c d\", \"d\"]]
         assert words('a':ε ε:'b' | ε:'b' 'a':ε | 'a':'b') == [[\"a\", \"b\"]]
         assert words(('a':'b')*, max_length=1) == [[ε, ε], [\"a\", \"b\"]] and words('a':'a') == [\"a\"]
         for t in ['a' -> 'b' 'c' || _ 'd', (.:.)+, (`[a-z]`:`[a-z]`)+, ('a':ε | ε:'b')*] {
             pairs = words(t, 30)
             assert len(pairs) == 30
             for input, output in join(pairs, sample(t, 30, seed=1)) { assert output in apply(t, input) }
         }
         assert len(words(.:.)) == 2 and sample('a':'b'*, 2, length=3) == [[\"a a a\", \"b b b\"], [\"a a a\", \"b b b\"]]");
}
