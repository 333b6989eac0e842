//! Keeping the top levels of recursion out of the approximation (Nederhof 2000, section 5).

use crate::automaton::{Budget, cost};
use crate::error::Result;
use crate::grammar::{Builder, Components, Grammar, Item, Nonterminal};

/// The memory that is reserved for a copy of a rule, and for each symbol in it, in bytes. Both are rough estimates.
const BYTES_PER_RULE: usize = 200;
const BYTES_PER_SYMBOL: usize = 8;

impl Grammar {
    /// An equivalent grammar in which the top `levels` levels of recursion of each self-embedding component are
    /// non-recursive copies of it. With `whole`, all nonterminals count as one component.
    pub fn unfold(&self, levels: usize, whole: bool, budget: &Budget) -> Result<Self> {
        let grammar = self.reduced();
        let components = Components::for_approximation(&grammar, whole);
        let mut builder = Builder::with_symbols_of(&grammar);
        // For each nonterminal, its copies from the top level down, and then itself.
        let mut copies: Vec<Vec<Nonterminal>> = Vec::new();
        for original in grammar.nonterminals() {
            let levels = if components.embeds_itself(original) { levels } else { 0 };
            let size: usize =
                grammar.rules_of(original).map(|rule| BYTES_PER_RULE + BYTES_PER_SYMBOL * rule.rhs.len()).sum();
            budget.reserve(levels.saturating_mul(size))?;
            let fresh = (1..=levels).map(|level| builder.fresh(&format!("{}_{level}", grammar.name(original))));
            copies.push(fresh.chain([original]).collect());
        }

        // Within its component, a copy calls the next level down. Any other component is entered at its top level.
        for rule in grammar.rules() {
            for (level, &lhs) in copies[rule.lhs].iter().enumerate() {
                let copy = |used: Nonterminal| {
                    let level = if components.id(used) == components.id(rule.lhs) { level + 1 } else { 0 };
                    Item::Nonterminal(copies[used].get(level).copied().unwrap_or(used))
                };
                budget.spend(cost::ALLOCATE + rule.rhs.len())?;
                let rhs = rule.rhs.iter().map(|&item| item.nonterminal().map_or(item, copy)).collect();
                builder.add_weighted(lhs, rhs, grammar.is_weighted().then_some(rule.weight));
            }
        }
        Ok(builder.finish(copies[grammar.start()][0]).reduced())
    }
}
