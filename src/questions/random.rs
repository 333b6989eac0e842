//! Small random grammars, for the tests of proofs.

use rand::Rng;
use rand_chacha::ChaCha8Rng;

use crate::grammar::{Builder, Grammar, Item};
use crate::language::seeded;
use crate::symbol::Label;

/// A seeded random generator for each of `count` test cases. `FSC_CASES` multiplies their number.
pub(crate) fn cases(count: u64) -> impl Iterator<Item = ChaCha8Rng> {
    (0..count * std::env::var("FSC_CASES").map_or(1, |factor| factor.parse().unwrap())).map(seeded)
}

/// A small reduced grammar. It has enough terminals to be unambiguous fairly often.
pub(crate) fn grammar(random: &mut ChaCha8Rng) -> Grammar {
    let mut builder = Builder::default();
    let names: Vec<_> = ["A", "B", "C"][..random.gen_range(1..=3)].iter().map(|name| builder.fresh(name)).collect();
    let terminals = ["a", "b", "c"].map(|name| builder.terminal(Label::plain(name)));
    for &lhs in &names {
        for number in 0..random.gen_range(1..=3) {
            // The first rule of each nonterminal has only terminals, so every nonterminal derives a string.
            let item = |random: &mut ChaCha8Rng| match random.gen_range(if number == 0 { 0..3 } else { 0..5 }) {
                terminal @ 0..3 => terminals[terminal],
                _ => Item::Nonterminal(names[random.gen_range(0..names.len())]),
            };
            builder.add(lhs, (0..random.gen_range(0..5)).map(|_| item(random)).collect());
        }
    }
    builder.finish(names[0]).reduced()
}
