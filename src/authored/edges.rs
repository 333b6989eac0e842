//! The terminals with which the phrases of each nonterminal begin.

use bitvec::vec::BitVec;

use crate::automaton::{Budget, Rows, cost};
use crate::error::Result;
use crate::grammar::{Builder, Grammar, Item, Nonterminal};
use crate::id::Id;

/// A set has a bit for each terminal, and a last one for the end of the input.
pub(crate) struct Edges {
    pub firsts: Vec<BitVec>,
    pub is_nullable: Vec<bool>,
    pub none: BitVec,
}

impl Edges {
    pub fn of(grammar: &Grammar, budget: &Budget) -> Result<Self> {
        let none = BitVec::repeat(false, grammar.terminals().len() + 1);
        let mut edges =
            Self { firsts: vec![none.clone(); grammar.names().len()], is_nullable: grammar.nullable(), none };
        let mut begun_by = Vec::new();
        for rule in grammar.rules() {
            for &item in &rule.rhs {
                match item {
                    Item::Terminal(terminal) => edges.firsts[rule.lhs].set(terminal.index(), true),
                    Item::Nonterminal(used) => begun_by.push((used, rule.lhs)),
                }
                if !edges.may_be_empty(item) {
                    break;
                }
            }
        }
        let users: Rows<Nonterminal, Nonterminal> =
            Rows::group(grammar.names().len(), begun_by.into_iter()).into_sets();
        let mut pending: Vec<Nonterminal> = grammar.nonterminals().collect();
        while let Some(grown) = pending.pop() {
            let own = edges.firsts[grown].clone();
            budget.spend((cost::LOOKUP + own.len() / 16) * (1 + users[grown].len()))?;
            pending.extend(users[grown].iter().filter(|&&user| Self::add(&mut edges.firsts[user], &own)));
        }
        Ok(edges)
    }

    /// Says whether `set` has grown.
    pub fn add(set: &mut BitVec, added: &BitVec) -> bool {
        let mut has_grown = false;
        for (own, &new) in set.as_raw_mut_slice().iter_mut().zip(added.as_raw_slice()) {
            has_grown |= new & !*own != 0;
            *own |= new;
        }
        has_grown
    }

    fn may_be_empty(&self, item: Item) -> bool {
        item.nonterminal().is_some_and(|own| self.is_nullable[own])
    }

    /// The first terminals of a row, and whether it may be empty.
    pub fn of_row(&self, items: &[Item]) -> (BitVec, bool) {
        let mut firsts = self.none.clone();
        for &item in items {
            match item {
                Item::Terminal(terminal) => firsts.set(terminal.index(), true),
                Item::Nonterminal(used) => _ = Self::add(&mut firsts, &self.firsts[used]),
            }
            if !self.may_be_empty(item) {
                return (firsts, false);
            }
        }
        (firsts, true)
    }

    /// The same rules from right to left, whose first terminals are the last ones of `grammar`.
    pub fn mirrored(grammar: &Grammar) -> Grammar {
        let mut builder = Builder::with_symbols_of(grammar);
        for rule in grammar.rules() {
            builder.add(rule.lhs, rule.rhs.iter().rev().copied().collect());
        }
        builder.finish_as_written(grammar.start())
    }
}
