//! FIRST sets: the terminals with which the phrases of each nonterminal can begin.
//!
//! [`LeftCorners`] is the relation from which they follow. The proofs of unambiguity need all sets, and get them from
//! [`FirstSets`]. A parser asks only about the terminals of its input, which [`FirstSetsByTerminal`] answers.

use bitvec::vec::BitVec;

use super::terminal_set::TerminalSet;
use crate::automaton::{Budget, Rows, cost};
use crate::error::Result;
use crate::grammar::{Grammar, Item, Nonterminal, Terminal};
use crate::id::Id;

/// For each symbol, the nonterminals with a rule in which only nullable symbols stand before it.
#[derive(Debug)]
pub(crate) struct LeftCorners {
    of_terminals: Rows<Nonterminal, Terminal>,
    of_nonterminals: Rows<Nonterminal, Nonterminal>,
    nullable: Vec<bool>,
}

impl LeftCorners {
    pub fn of(grammar: &Grammar) -> Self {
        let nullable = grammar.nullable();
        let mut terminals = Vec::new();
        let mut nonterminals = Vec::new();
        for rule in grammar.rules() {
            for &item in &rule.rhs {
                match item {
                    Item::Terminal(first) => terminals.push((first, rule.lhs)),
                    Item::Nonterminal(first) => nonterminals.push((first, rule.lhs)),
                }
                if item.nonterminal().is_none_or(|first| !nullable[first]) {
                    break;
                }
            }
        }
        Self {
            of_terminals: Rows::group(grammar.terminals().len(), terminals.iter().copied()).into_sets(),
            of_nonterminals: Rows::group(nullable.len(), nonterminals.iter().copied()).into_sets(),
            nullable,
        }
    }

    #[inline]
    pub fn is_nullable(&self, nonterminal: Nonterminal) -> bool {
        self.nullable[nonterminal]
    }

    /// Gives `seeds`, and all nonterminals that `onward` leads to from them.
    fn closure<'a>(&self, mut seeds: Vec<Nonterminal>, onward: impl Fn(Nonterminal) -> &'a [Nonterminal]) -> BitVec {
        let mut found: BitVec = BitVec::repeat(false, self.nullable.len());
        while let Some(nonterminal) = seeds.pop() {
            if !found.replace(nonterminal.index(), true) {
                seeds.extend(onward(nonterminal));
            }
        }
        found
    }

    /// Gives the nonterminals whose FOLLOW set has `next`. `None` stands for the end of the sentence.
    pub fn before(&self, next: Option<Terminal>, grammar: &Grammar, firsts: &mut FirstSetsByTerminal) -> BitVec {
        if let Some(next) = next {
            firsts.prepare(next, self);
        }
        let mut seeds = Vec::from_iter(next.is_none().then_some(grammar.start()));
        // Each pair has a left-hand side and a nonterminal that can end its rule, and so inherits what follows it.
        let mut endings = Vec::new();
        for rule in grammar.rules() {
            // These two describe the items after the present one.
            let mut begins_with_next = false;
            let mut may_be_empty = true;
            for &item in rule.rhs.iter().rev() {
                let Item::Nonterminal(used) = item else {
                    begins_with_next = item.terminal() == next;
                    may_be_empty = false;
                    continue;
                };
                if begins_with_next {
                    seeds.push(used);
                }
                if may_be_empty {
                    endings.push((rule.lhs, used));
                }
                begins_with_next =
                    begins_with_next && self.nullable[used] || next.is_some_and(|next| firsts.has(next, used));
                may_be_empty &= self.nullable[used];
            }
        }
        let endings = Rows::group(self.nullable.len(), endings.iter().copied());
        self.closure(seeds, |lhs| &endings[lhs])
    }
}

/// The FIRST set of every nonterminal.
pub(crate) struct FirstSets {
    sets: Vec<TerminalSet>,
    left_corners: LeftCorners,
}

impl FirstSets {
    pub fn of(grammar: &Grammar, budget: &Budget) -> Result<Self> {
        let left_corners = LeftCorners::of(grammar);
        let mut sets = vec![TerminalSet::default(); grammar.names().len()];
        for (terminal, &lhs) in left_corners.of_terminals.entries() {
            sets[lhs].insert(terminal);
        }
        // A set that has grown is passed on to the nonterminals that can begin with its nonterminal.
        let mut pending: Vec<Nonterminal> = grammar.nonterminals().collect();
        while let Some(grown) = pending.pop() {
            let set = sets[grown].clone();
            for &lhs in &left_corners.of_nonterminals[grown] {
                budget.spend(cost::LOOKUP + cost::SORT * set.blocks())?;
                if sets[lhs].add(&set) {
                    pending.push(lhs);
                }
            }
        }
        Ok(Self { sets, left_corners })
    }

    /// Gives the FIRST set of a sequence of symbols, and whether the sequence is nullable.
    pub fn of_sequence(&self, items: &[Item]) -> (TerminalSet, bool) {
        let mut set = TerminalSet::default();
        for &item in items {
            match item {
                Item::Terminal(terminal) => {
                    set.insert(terminal);
                    return (set, false);
                }
                Item::Nonterminal(used) => {
                    set.add(&self.sets[used]);
                    if !self.left_corners.is_nullable(used) {
                        return (set, false);
                    }
                }
            }
        }
        (set, true)
    }
}

/// For each terminal that has been prepared, the nonterminals whose FIRST set has it.
#[derive(Debug, Default)]
pub(crate) struct FirstSetsByTerminal(Vec<Option<BitVec>>);

impl FirstSetsByTerminal {
    #[inline]
    pub fn prepare(&mut self, terminal: Terminal, left_corners: &LeftCorners) {
        self.0.resize(left_corners.of_terminals.count(), None);
        self.0[terminal].get_or_insert_with(|| {
            let seeds = left_corners.of_terminals[terminal].to_vec();
            left_corners.closure(seeds, |first| &left_corners.of_nonterminals[first])
        });
    }

    #[inline]
    pub fn has(&self, terminal: Terminal, nonterminal: Nonterminal) -> bool {
        self.0[terminal].as_ref().is_some_and(|firsts| firsts[nonterminal.index()])
    }

    /// Prepares all terminals of a sentence.
    pub fn of<'a>(terminals: impl IntoIterator<Item = &'a Terminal>, left_corners: &LeftCorners) -> Self {
        let mut firsts = Self::default();
        for &terminal in terminals {
            firsts.prepare(terminal, left_corners);
        }
        firsts
    }

    /// Whether a parser needs to predict `nonterminal` before one of `next`: it can begin with that, or be empty.
    #[inline]
    pub fn allows(&self, nonterminal: Nonterminal, next: &[Terminal], left_corners: &LeftCorners) -> bool {
        left_corners.nullable[nonterminal] || next.iter().any(|&terminal| self.has(terminal, nonterminal))
    }
}
