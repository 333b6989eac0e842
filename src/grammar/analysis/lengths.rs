//! How short and how long the sentences of each nonterminal can be.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::automaton::Rows;
use crate::grammar::{Components, Grammar, Item};

/// The length of a nonterminal's shortest sentence, and the first rule of its derivation. These rules form no cycle.
#[derive(Clone, Copy)]
pub(crate) struct Shortest {
    pub length: usize,
    pub rule: usize,
    /// The order in which the nonterminal was settled. It is higher than the rank of each nonterminal in `rule`.
    pub rank: usize,
}

impl Grammar {
    /// The shortest derivation of each nonterminal, or `None` for one that derives no sentence. This is Knuth's
    /// generalisation of Dijkstra's algorithm to grammars.
    pub fn shortest_derivations(&self) -> Vec<Option<Shortest>> {
        let rules = self.rules();
        let uses =
            rules.iter().zip(0_u32..).flat_map(|(rule, number)| rule.nonterminals().map(move |used| (used, number)));
        let uses = Rows::group(self.names().len(), uses);

        // For each rule, `missing` counts the nonterminals that are not settled yet, and `lengths` adds up the rest. A
        // rule is ready when none is missing, and the shortest ready rule settles its left-hand side.
        let mut missing: Vec<usize> = rules.iter().map(|rule| rule.nonterminals().count()).collect();
        let mut lengths: Vec<usize> =
            rules.iter().zip(&missing).map(|(rule, missing)| rule.rhs.len() - missing).collect();
        let mut ready: BinaryHeap<_> =
            (0..rules.len()).filter(|&rule| missing[rule] == 0).map(|rule| Reverse((lengths[rule], rule))).collect();
        let mut shortest = vec![None; self.names().len()];
        let mut rank = 0;
        while let Some(Reverse((length, rule))) = ready.pop() {
            let lhs = rules[rule].lhs;
            if shortest[lhs].is_some() {
                continue;
            }
            shortest[lhs] = Some(Shortest { length, rule, rank });
            rank += 1;
            for user in uses[lhs].iter().map(|&user| user as usize) {
                lengths[user] = lengths[user].saturating_add(length);
                missing[user] -= 1;
                if missing[user] == 0 {
                    ready.push(Reverse((lengths[user], user)));
                }
            }
        }
        shortest
    }

    /// For each nonterminal, whether it derives the empty string.
    pub fn nullable(&self) -> Vec<bool> {
        self.shortest_derivations()
            .iter()
            .map(|shortest| shortest.is_some_and(|shortest| shortest.length == 0))
            .collect()
    }

    /// The length of the longest sentence, or `usize::MAX` if the language is infinite.
    pub fn longest_sentence(&self) -> usize {
        let grammar = self.reduced();
        let components = Components::of(&grammar);
        let mut longest = vec![0_usize; components.count()];
        for component in components.ids() {
            let length = |item: &Item, longest: &[usize]| {
                item.nonterminal().map_or(1, |used| longest[components.id(used) as usize])
            };
            let bound = |longest: &[usize]| {
                let lengths =
                    components.rules(&grammar, component).map(|rule| rule.rhs.iter().map(|item| length(item, longest)));
                lengths.map(|lengths| lengths.fold(0, usize::saturating_add)).max().unwrap_or(0)
            };
            // If a second round of the rules makes the sentences longer, so does every further one.
            let once = bound(&longest);
            longest[component as usize] = once;
            if bound(&longest) > once {
                return usize::MAX;
            }
        }
        longest[components.id(grammar.start()) as usize]
    }
}
