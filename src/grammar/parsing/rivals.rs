//! Rewriting a grammar so that different derivations of one string always give different trees.
//!
//! A tree shows nonterminals and the string's symbols, but not rules. So two rules can give the same tree if they
//! differ only in weight, or in terminals that match the same symbols; such rules are *rivals*. The heavier rule keeps
//! what both match, and the other is restricted to the rest.

use std::cmp::Ordering;

use hashbrown::HashMap;
use smallvec::SmallVec;

use crate::automaton::{Budget, KeySet, cost};
use crate::error::Result;
use crate::grammar::{Builder, Grammar, Item, Nonterminal, Rule, Terminal};
use crate::id::Id;
use crate::sorting::Order;
use crate::symbol::{Label, Word};

/// The terminals that match at each position.
pub(super) type Matches = Vec<SmallVec<[Terminal; 4]>>;

/// A set of symbols, as sorted indices into the distinct symbols of the string.
type Symbols = Vec<usize>;
/// For each terminal on a rule's right-hand side, the symbols that it matches.
type Leaves = Vec<Symbols>;

impl Grammar {
    pub(super) fn matches(&self, word: &Word) -> Matches {
        word.0.iter().map(|symbol| self.terminals_of(symbol)).collect()
    }

    /// A grammar with the same nonterminals and the same trees of `word`, in which each tree has one derivation. Also
    /// returns the terminals of that grammar that match at each position of `word`.
    pub(super) fn without_rivals(&self, word: &Word, budget: &Budget) -> Result<(Self, Matches)> {
        let matches = self.matches(word);
        let share_symbols = matches.iter().any(|terminals| terminals.len() > 1);
        if !share_symbols && !self.trie().has_twins {
            return Ok((self.clone(), matches));
        }

        let symbols: KeySet<&Label> = word.0.iter().collect();
        let mut matched: Vec<Symbols> = vec![Symbols::new(); self.terminals().len()];
        for (number, symbol) in symbols.iter().enumerate() {
            for terminal in self.terminals_of(symbol) {
                matched[terminal].push(number);
            }
        }

        let mut builder = Builder::default();
        let mut sets = KeySet::<Symbols>::default();
        for name in self.names() {
            builder.nonterminal(name);
        }
        for (rule, shares) in self.rules().iter().zip(self.shares(&matched, budget)?) {
            for leaves in shares {
                // Each set of symbols becomes a terminal, whose number is that of the set.
                let mut leaves = leaves.into_iter().map(|set| Label::plain(&sets.insert_full(set).0.to_string()));
                let mut item = |&original: &Item| {
                    if original.terminal().is_some() {
                        leaves.next().map(|leaf| builder.terminal(leaf))
                    } else {
                        Some(original)
                    }
                };
                let rhs = rule.rhs.iter().filter_map(&mut item).collect();
                builder.add_weighted(rule.lhs, rhs, self.is_weighted().then_some(rule.weight));
            }
        }

        let mut terminals: Matches = vec![SmallVec::new(); symbols.len()];
        for (number, set) in sets.iter().enumerate() {
            for &symbol in set {
                terminals[symbol].push(Terminal::new(number));
            }
        }
        let at_position = |symbol: &Label| symbols.get_index_of(symbol).map(|number| terminals[number].clone());
        Ok((builder.finish(self.start()), word.0.iter().filter_map(at_position).collect()))
    }

    /// For each rule, its share: what it matches and no heavier rival does, as a disjoint union. Of two rivals of equal
    /// weight the earlier wins. `matched` has the symbols that each terminal matches.
    fn shares(&self, matched: &[Symbols], budget: &Budget) -> Result<Vec<Vec<Leaves>>> {
        let rules = self.rules();
        let mut order: Vec<usize> = (0..rules.len()).collect();
        order.order_by(|&a, &b| rules[b].weight.partial_cmp(&rules[a].weight).unwrap_or(Ordering::Equal));
        let mut shares = vec![Vec::new(); rules.len()];
        let mut earlier = HashMap::<_, Vec<Leaves>>::new();
        for number in order {
            let rule = &rules[number];
            budget.spend(cost::INTERN * (1 + rule.rhs.len()))?;
            let leaves: Leaves =
                rule.rhs.iter().filter_map(|item| item.terminal()).map(|terminal| matched[terminal].clone()).collect();
            if leaves.iter().any(Vec::is_empty) {
                continue;
            }
            let rivals = earlier.entry(shape(rule)).or_default();
            let mut share = vec![leaves.clone()];
            for rival in rivals.iter() {
                budget.spend(cost::ALLOCATE * share.len() * (1 + leaves.len()))?;
                share = share.into_iter().flat_map(|part| difference(part, rival)).collect();
            }
            rivals.push(leaves);
            shares[number] = share;
        }
        Ok(shares)
    }
}

/// What a tree shows of a rule: its nonterminals, and the places of its terminals.
fn shape(rule: &Rule) -> (Nonterminal, Vec<Option<Nonterminal>>) {
    (rule.lhs, rule.rhs.iter().map(|item| item.nonterminal()).collect())
}

/// What `leaves` matches and `rival` does not, as a disjoint union with one part for each terminal that can be the
/// first at which the rival fails to match.
fn difference(mut leaves: Leaves, rival: &Leaves) -> Vec<Leaves> {
    let split = |symbols: &Symbols, rival: &Symbols| -> (Symbols, Symbols) {
        symbols.iter().partition(|symbol| rival.binary_search(symbol).is_ok())
    };
    if leaves.iter().zip(rival).any(|(symbols, rival)| split(symbols, rival).0.is_empty()) {
        return vec![leaves];
    }
    let mut parts = Vec::new();
    for at in 0..leaves.len() {
        let (common, rest) = split(&leaves[at], &rival[at]);
        if !rest.is_empty() {
            leaves[at] = rest;
            parts.push(leaves.clone());
        }
        leaves[at] = common;
    }
    parts
}
