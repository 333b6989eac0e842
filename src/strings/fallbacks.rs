//! Tests every question against brute force, on grammars with classes of characters. Shortcuts are made to fail at
//! random, so that the fallback of each is tested too.

use rand::Rng;
use rand::seq::SliceRandom;

use super::{Operand, Reach, Search, Strings, Witness};
use crate::approx::Method;
use crate::automaton::Budget;
use crate::grammar::{Builder, Grammar, Item};
use crate::language::{Regular, seeded};
use crate::symbol::{CharSet, Label, Word};

const LETTERS: &str = "abcd";
const CLASSES: [&str; 7] = ["a", "b", "d", "ab", "bc", "ad", "abcd"];
/// Brute force goes through all strings of up to this length.
const LENGTH: usize = 4;

fn grammar(random: &mut impl Rng) -> Grammar {
    let mut builder = Builder::default();
    let names = ["S", "A"].map(|name| builder.nonterminal(name));
    let classes = CLASSES.map(|chars| builder.terminal(Label::class(CharSet::of(chars.chars())).unwrap()));
    let items = [&names.map(Item::Nonterminal)[..], &names.map(Item::Nonterminal), &classes].concat();
    for (number, lhs) in names.repeat(3).into_iter().enumerate() {
        // The first rule of each nonterminal is a way out.
        let pool = if number < names.len() { &classes[..] } else { &items };
        builder.add(lhs, (0..random.gen_range(0..4)).map(|_| *pool.choose(random).unwrap()).collect());
    }
    builder.finish(names[0])
}

/// A random grammar, network or automaton.
fn subject(random: &mut impl Rng) -> Strings {
    let grammar = grammar(random);
    let budget = Budget::default();
    let network = Method::rtn(1).language(&grammar, &budget).unwrap();
    match random.gen_range(0..4) {
        0 => Strings::Language(network.regular(&budget).unwrap().into()),
        1 => Strings::Language(network),
        _ => Strings::Grammar(grammar),
    }
}

/// All short strings for which `has` holds, in the order in which strings are listed.
fn members(has: impl Fn(&Word) -> bool) -> Vec<Word> {
    let mut all = vec![String::new()];
    let mut longest = vec![String::new()];
    for _ in 0..LENGTH {
        longest = longest.iter().flat_map(|start| LETTERS.chars().map(move |c| format!("{start}{c}"))).collect();
        all.extend(longest.clone());
    }
    all.iter().map(|text| Word::of_chars(text)).filter(has).collect()
}

/// A budget under which no shortcuts fail, or all, or a random choice of them.
fn refusing(random: &mut impl Rng) -> Budget {
    let budget = Budget::default();
    budget.refusals.set([0, u64::MAX, random.r#gen(), random.r#gen()][random.gen_range(0..4)]);
    budget
}

fn check_questions(strings: &Strings, expected: &[Word], random: &mut impl Rng, seed: u64) {
    let budget = refusing(random);
    let most = random.gen_range(0..40);
    let length = random.gen_range(0..=LENGTH);
    let first = strings.first(most, LENGTH, &budget).unwrap();
    assert_eq!(first.listing.words, expected[..most.min(expected.len())], "{seed}");
    assert_eq!((first.listing.is_cut_short, first.reach), (expected.len() > most, Reach::Complete), "{seed}");
    let of_length: Vec<&Word> = expected.iter().filter(|word| word.0.len() == length).collect();
    assert_eq!(strings.count(length, &budget).unwrap(), of_length.len().into(), "{seed}");
    if !of_length.is_empty() {
        let drawn = strings.sample(5, Some(length), seed, &budget).unwrap().words;
        assert!(drawn.len() == 5 && drawn.iter().all(|word| of_length.contains(&word)), "{seed}");
        let shortest = strings.shortest(&budget).unwrap().unwrap();
        assert!(shortest.0.len() == expected[0].0.len() && expected.contains(&shortest), "{seed}");
    }
}

#[test]
fn every_way_gives_the_same_answers() {
    let plain = Budget::default();
    let mut differences = 0;
    for seed in 0..300 {
        let random = &mut seeded(seed);
        let left = subject(random);
        let right = subject(random);
        let in_left = members(|word| left.contains(word, &plain).unwrap());
        check_questions(&left, &in_left, random, seed);

        let lacking: Vec<Word> = in_left.into_iter().filter(|word| !right.contains(word, &plain).unwrap()).collect();
        let left = left.operand(&plain).unwrap();
        let right = right.operand(&plain).unwrap();
        let difference = Strings::difference(left.clone(), right.clone(), &refusing(random)).unwrap();
        check_questions(&difference, &lacking, random, seed);
        let search = Search::new(&left, &right).among_lengths(0..=LENGTH);
        match search.shortest(u64::MAX / 2, &refusing(random)).unwrap() {
            Witness::Refuted(word) => assert!(word.0.len() == lacking[0].0.len() && lacking.contains(&word), "{seed}"),
            _ => assert!(lacking.is_empty(), "{seed}"),
        }
        differences += usize::from(matches!(difference, Strings::Difference(_)) && !lacking.is_empty());
    }
    assert!(differences > 100, "{differences}");
}

#[test]
fn a_wildcard_is_tested_apart_from_the_symbols_that_the_grammar_names() {
    let mut builder = Builder::default();
    let budget = Budget::default();
    let start = builder.nonterminal("S");
    let named = builder.terminal(Label::plain("?"));
    builder.add(start, vec![named]);
    let any = Operand::from(&Regular::label(Label::ANY));
    let grammar = Operand::from(&builder.finish(start));
    assert_eq!(
        Search::new(&any, &grammar).shortest(u64::MAX / 2, &budget).unwrap(),
        Witness::Refuted(Word::from_text("??"))
    );
}
