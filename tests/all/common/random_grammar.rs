//! Small random grammars, with ε-rules, unit cycles and useless rules, and their sentences by brute force.

use std::collections::BTreeMap;

use rand::Rng;

/// Nonterminals are capitals, and the start symbol is `A`.
pub struct RandomGrammar {
    pub rules: Vec<(char, String, f64)>,
}

impl RandomGrammar {
    pub fn new(random: &mut impl Rng) -> Self {
        let nonterminals = &['A', 'B', 'C', 'D'][..random.gen_range(1..=4)];
        let mut rules: Vec<(char, String, f64)> = Vec::new();
        for &lhs in nonterminals {
            for number in 0..random.gen_range(1..=4) {
                // Most nonterminals get a way out, or most languages would be empty.
                let lowest = if number == 0 && random.gen_bool(0.7) { 4 } else { 0 };
                let length = [0, 1, 1, 1, 2, 2, 2, 3, 3][random.gen_range(0..9)];
                let symbols = (0..length).map(|_| match random.gen_range(lowest..9) {
                    0..4 => nonterminals[random.gen_range(0..nonterminals.len())],
                    other => ['a', 'b'][other % 2],
                });
                let rhs: String = symbols.collect();
                if !rules.iter().any(|rule| rule.0 == lhs && rule.1 == rhs) {
                    rules.push((lhs, rhs, f64::from(random.gen_range(1..10)) / 10.0));
                }
            }
        }
        Self { rules }
    }

    pub fn text(&self, weighted: bool) -> String {
        let rule = |(lhs, rhs, weight): &(char, String, f64)| {
            format!("{lhs} -> {}{}", spaced(rhs), if weighted { format!(" [{weight}]") } else { String::new() })
        };
        format!("grammar {{ {} }}", self.rules.iter().map(rule).collect::<Vec<_>>().join("; "))
    }

    /// The sentences of up to `length` letters, each with the weight of its best derivation.
    pub fn sentences(&self, length: usize) -> BTreeMap<String, f64> {
        let mut known: BTreeMap<char, BTreeMap<String, f64>> =
            "ab".chars().map(|c| (c, [(c.to_string(), 1.0)].into())).collect();
        loop {
            let before = known.clone();
            for (lhs, rhs, weight) in &self.rules {
                let mut partial = vec![(String::new(), *weight)];
                for symbol in rhs.chars() {
                    let pieces = || before.get(&symbol).into_iter().flatten();
                    partial = partial
                        .iter()
                        .flat_map(|(start, a)| pieces().map(move |(more, b)| (format!("{start}{more}"), a * b)))
                        .collect();
                    partial.retain(|(sentence, _)| sentence.len() <= length);
                }
                for (sentence, weight) in partial {
                    let best = known.entry(*lhs).or_default().entry(sentence).or_default();
                    *best = best.max(weight);
                }
            }
            if known == before {
                return known.remove(&'A').unwrap_or_default();
            }
        }
    }
}

pub fn spaced(letters: &str) -> String {
    letters.chars().map(String::from).collect::<Vec<_>>().join(" ")
}

/// All strings of `a` and `b` of up to `length` letters, shortest first.
pub fn all_strings(length: usize) -> Vec<String> {
    let spell = |size: usize, bits: usize| (0..size).rev().map(|at| ['a', 'b'][bits >> at & 1]).collect();
    (0..=length).flat_map(|size| (0..1 << size).map(move |bits| spell(size, bits))).collect()
}
