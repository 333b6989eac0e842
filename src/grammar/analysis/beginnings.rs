//! Which nonterminals can begin with a terminal, so that a parser need not try the others.

use bitvec::vec::BitVec;
use hashbrown::HashMap;

use crate::automaton::{Budget, Rows, cost};
use crate::error::Result;
use crate::grammar::{Grammar, Item, Nonterminal, Terminal};
use crate::id::Id;

/// For each symbol, the nonterminals with a rule in which it can come first.
pub(crate) struct Beginnings {
    of_terminals: Rows<Nonterminal, Terminal>,
    of_nonterminals: Rows<Nonterminal, Nonterminal>,
    nullable: BitVec,
}

/// The nonterminals that are worth trying at each position of a sentence, and at its end.
pub(crate) struct Lookahead {
    sets: Vec<BitVec>,
    set_at: Vec<u32>,
}

impl Beginnings {
    pub fn of(grammar: &Grammar) -> Self {
        let (nullable, mut terminals, mut nonterminals) = (grammar.nullable(), Vec::new(), Vec::new());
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
            nullable: nullable.into_iter().collect(),
        }
    }

    /// Those that can begin with one of `terminals`, or be empty.
    fn before(&self, terminals: &[Terminal], budget: &Budget) -> Result<BitVec> {
        let mut found: BitVec = BitVec::repeat(false, self.nullable.len());
        let mut pending: Vec<Nonterminal> =
            terminals.iter().flat_map(|&first| &self.of_terminals[first]).copied().collect();
        while let Some(nonterminal) = pending.pop() {
            budget.spend(cost::COPY)?;
            if !found.replace(nonterminal.index(), true) {
                pending.extend(&self.of_nonterminals[nonterminal]);
            }
        }
        Ok(found | &self.nullable)
    }

    /// `sentence` has the terminals that may stand at each position.
    pub fn lookahead(&self, sentence: &[&[Terminal]], budget: &Budget) -> Result<Lookahead> {
        let mut numbers: HashMap<&[Terminal], u32> = HashMap::new();
        let mut lookahead = Lookahead { sets: Vec::new(), set_at: Vec::with_capacity(sentence.len() + 1) };
        for &terminals in sentence.iter().chain([&&[][..]]) {
            let number = *numbers.entry(terminals).or_insert(lookahead.sets.len() as u32);
            if number.index() == lookahead.sets.len() {
                lookahead.sets.push(self.before(terminals, budget)?);
            }
            lookahead.set_at.push(number);
        }
        Ok(lookahead)
    }
}

impl Lookahead {
    #[inline]
    pub fn allows(&self, nonterminal: Nonterminal, position: usize) -> bool {
        self.sets[self.set_at[position].index()][nonterminal.index()]
    }
}
