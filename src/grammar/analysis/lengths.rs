//! How short and how long the sentences of each nonterminal can be.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::automaton::Rows;
use crate::grammar::{Components, Grammar, Item};

/// The length of a nonterminal's shortest sentence, and the rule that begins it. These rules form no cycle.
#[derive(Clone, Copy)]
pub(crate) struct Shortest {
    pub length: usize,
    pub rule: usize,
    /// It is above that of each nonterminal in the rule.
    pub rank: usize,
}

impl Grammar {
    /// `None` for a nonterminal that derives nothing. Dijkstra's algorithm, with rules for edges.
    pub fn shortest_derivations(&self) -> Vec<Option<Shortest>> {
        let rules = self.rules();
        let uses =
            rules.iter().zip(0_u32..).flat_map(|(rule, number)| rule.nonterminals().map(move |used| (used, number)));
        let uses = Rows::group(self.names().len(), uses);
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

    pub fn nullable(&self) -> Vec<bool> {
        self.shortest_derivations()
            .iter()
            .map(|shortest| shortest.is_some_and(|shortest| shortest.length == 0))
            .collect()
    }

    /// The length of the longest sentence, or `usize::MAX` if there is no end to them.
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
