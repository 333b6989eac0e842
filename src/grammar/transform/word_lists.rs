//! Sharing the lists of words that recur in the grammar of an automaton, where each arc is a rule. It more than halves
//! the SRGS file of CommandTalk's best automaton of 1,000 states.

use indexmap::IndexMap;

use crate::automaton::{Budget, cost};
use crate::error::Result;
use crate::grammar::{Builder, Grammar, Item, Nonterminal};

/// The least number of words that become a shared list. Fewer are easier to read where they stand. The value is a round
/// figure and not tuned.
const SHORTEST_LIST: usize = 5;

impl Grammar {
    /// Merges the rules of a nonterminal that differ only in their first terminal into one rule, which begins with a
    /// nonterminal for the list of those terminals. Equal lists are shared. The grammar must have no weights.
    pub fn with_word_lists(&self, budget: &Budget) -> Result<Self> {
        let mut builder = Builder::with_symbols_of(self);
        let mut lists: IndexMap<Vec<Item>, Nonterminal> = IndexMap::new();
        for lhs in self.nonterminals() {
            let mut words_before: IndexMap<&[Item], Vec<Item>> = IndexMap::new();
            for rule in self.rules_of(lhs) {
                budget.spend(cost::LOOKUP)?;
                match &rule.rhs[..] {
                    [word @ Item::Terminal(_), rest @ ..] if !rest.is_empty() => {
                        words_before.entry(rest).or_default().push(*word)
                    }
                    other => builder.add(lhs, other.to_vec()),
                }
            }
            for (rest, mut firsts) in words_before {
                if firsts.len() >= SHORTEST_LIST {
                    firsts.sort_unstable();
                    firsts = vec![Item::Nonterminal(*lists.entry(firsts).or_insert_with(|| builder.fresh("words")))];
                }
                for first in firsts {
                    builder.add(lhs, [&[first], rest].concat());
                }
            }
        }
        for (words, list) in lists {
            for word in words {
                builder.add(list, vec![word]);
            }
        }
        Ok(builder.finish(self.start()))
    }
}
