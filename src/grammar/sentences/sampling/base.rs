//! What all samplers share: the shortest phrase of each nonterminal, and the leftmost derivation.

use rand::Rng;

use crate::automaton::{Budget, cost};
use crate::error::Result;
use crate::grammar::{Grammar, Item, Nonterminal, Rule, Shortest, Terminal};
use crate::symbol::Label;

/// A grammar, with the shortest derivations that let a sampler bring any derivation to an end.
pub(crate) struct SamplerBase {
    pub grammar: Grammar,
    /// The shortest derivation of each nonterminal that derives any string.
    shortest: Vec<Option<Shortest>>,
}

/// A place where a nonterminal stands on a right-hand side.
#[derive(Clone, Copy, Default)]
pub(super) struct Occurrence {
    pub rule: usize,
    pub position: usize,
}

/// What a sampler does with the leftmost item of a derivation.
pub(super) enum Next {
    /// Replaces the nonterminal by the right-hand side of that rule.
    Expand(usize),
    /// Goes on to the next item, without expanding this one.
    Pass,
    /// Gives the derivation up.
    Abandon,
}

impl SamplerBase {
    pub(super) fn new(grammar: Grammar) -> Self {
        Self { shortest: grammar.shortest_derivations(), grammar }
    }

    /// Gives the length of a shortest phrase, or `usize::MAX` if the nonterminal derives no string.
    pub fn shortest_length(&self, nonterminal: Nonterminal) -> usize {
        self.shortest[nonterminal].map_or(usize::MAX, |shortest| shortest.length)
    }

    /// Gives the length of the shortest string that `items` derive, or `usize::MAX` if they derive none.
    pub fn shortest_length_of(&self, items: &[Item]) -> usize {
        let length = |item: &Item| item.nonterminal().map_or(1, |used| self.shortest_length(used));
        items.iter().map(length).fold(0, usize::saturating_add)
    }

    /// Gives the first rule of a shortest derivation. Taking only such rules always ends a derivation.
    pub(super) fn shortest_rule(&self, nonterminal: Nonterminal) -> Option<usize> {
        self.shortest[nonterminal].map(|shortest| shortest.rule)
    }

    /// Gives how much longer the shortest phrase by `rule` is than the shortest phrase of its left-hand side.
    pub(super) fn excess(&self, rule: &Rule) -> usize {
        self.shortest_length_of(&rule.rhs) - self.shortest_length(rule.lhs)
    }

    /// Gives each nonterminal on the right-hand side of one rule, with its place.
    pub(super) fn occurrences_in(&self, rule: usize) -> impl Iterator<Item = (Nonterminal, Occurrence)> + Clone {
        let items = self.grammar.rules()[rule].rhs.iter().enumerate();
        items.filter_map(move |(position, item)| Some((item.nonterminal()?, Occurrence { rule, position })))
    }

    /// Gives a random symbol that the terminal matches.
    pub(super) fn symbol(&self, terminal: Terminal, random: &mut impl Rng) -> Label {
        let label = &self.grammar.terminals()[terminal];
        label.nth(label.as_class().map_or(0, |set| random.gen_range(0..set.size()))).example()
    }

    /// Runs a leftmost derivation of `items`, and asks `visit` about each item. Returns whether it came to an end.
    #[inline]
    pub(super) fn derive(&self, items: &[Item], mut visit: impl FnMut(Item) -> Next, budget: &Budget) -> Result<bool> {
        let mut pending: Vec<Item> = items.iter().rev().copied().collect();
        while let Some(item) = pending.pop() {
            budget.spend(cost::VISIT)?;
            match visit(item) {
                Next::Expand(rule) => pending.extend(self.grammar.rules()[rule].rhs.iter().rev()),
                Next::Pass => {}
                Next::Abandon => return Ok(false),
            }
        }
        Ok(true)
    }
}
