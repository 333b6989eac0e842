//! Which nonterminals can begin with a terminal, and which can come before it, so that a parser need not try the others.

use bitvec::vec::BitVec;

use crate::automaton::Rows;
use crate::grammar::{Grammar, Item, Nonterminal, Terminal};
use crate::id::Id;

/// For each symbol, the nonterminals with a rule in which it can come first.
#[derive(Debug)]
pub(crate) struct Beginnings {
    of_terminals: Rows<Nonterminal, Terminal>,
    of_nonterminals: Rows<Nonterminal, Nonterminal>,
    nullable: Vec<bool>,
}

impl Beginnings {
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

    /// `seeds`, and all that `onward` leads to from them.
    fn closure<'a>(&self, mut seeds: Vec<Nonterminal>, onward: impl Fn(Nonterminal) -> &'a [Nonterminal]) -> BitVec {
        let mut found: BitVec = BitVec::repeat(false, self.nullable.len());
        while let Some(nonterminal) = seeds.pop() {
            if !found.replace(nonterminal.index(), true) {
                seeds.extend(onward(nonterminal));
            }
        }
        found
    }

    /// The nonterminals that can stand just before `next`, or without one at the end of a sentence.
    pub fn before(&self, next: Option<Terminal>, grammar: &Grammar, firsts: &mut Firsts) -> BitVec {
        if let Some(next) = next {
            firsts.prepare(next, self);
        }
        let mut seeds = Vec::from_iter(next.is_none().then_some(grammar.start()));
        let mut endings = Vec::new();
        for rule in grammar.rules() {
            // Of what comes after an item in its rule.
            let mut begins_with_next = false;
            let mut may_be_empty = true;
            for &item in rule.rhs.iter().rev() {
                let Item::Nonterminal(own) = item else {
                    (begins_with_next, may_be_empty) = (item.terminal() == next, false);
                    continue;
                };
                if begins_with_next {
                    seeds.push(own);
                }
                if may_be_empty {
                    endings.push((rule.lhs, own));
                }
                begins_with_next =
                    begins_with_next && self.nullable[own] || next.is_some_and(|next| firsts.has(next, own));
                may_be_empty &= self.nullable[own];
            }
        }
        let endings = Rows::group(self.nullable.len(), endings.iter().copied());
        self.closure(seeds, |lhs| &endings[lhs])
    }
}

/// For each terminal that has been prepared, the nonterminals that can begin with it.
#[derive(Debug, Default)]
pub(crate) struct Firsts(Vec<Option<BitVec>>);

impl Firsts {
    #[inline]
    pub fn prepare(&mut self, terminal: Terminal, beginnings: &Beginnings) {
        self.0.resize(beginnings.of_terminals.count(), None);
        self.0[terminal].get_or_insert_with(|| {
            beginnings.closure(beginnings.of_terminals[terminal].to_vec(), |first| &beginnings.of_nonterminals[first])
        });
    }

    #[inline]
    pub fn has(&self, terminal: Terminal, nonterminal: Nonterminal) -> bool {
        self.0[terminal].as_ref().is_some_and(|firsts| firsts[nonterminal.index()])
    }

    /// For all terminals of a sentence.
    pub fn of<'a>(terminals: impl IntoIterator<Item = &'a Terminal>, beginnings: &Beginnings) -> Self {
        let mut firsts = Self::default();
        for &terminal in terminals {
            firsts.prepare(terminal, beginnings);
        }
        firsts
    }

    /// Whether it is worth calling before one of `next`: it can begin with that, or be empty.
    #[inline]
    pub fn allows(&self, nonterminal: Nonterminal, next: &[Terminal], beginnings: &Beginnings) -> bool {
        beginnings.nullable[nonterminal] || next.iter().any(|&terminal| self.has(terminal, nonterminal))
    }
}
