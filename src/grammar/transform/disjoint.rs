//! Cutting classes of characters and the wildcard, so that no two terminals match the same symbol.

use crate::automaton::{Budget, cost};
use crate::error::Result;
use crate::grammar::{Builder, Grammar, Item, Rule};
use crate::symbol::{Alphabet, Label};

impl Grammar {
    /// Whether some terminal is `.`.
    pub fn has_wildcard(&self) -> bool {
        self.used_terminals().any(Label::is_wildcard)
    }

    /// Whether its sentences are text.
    pub fn is_text(&self) -> bool {
        self.terminals().iter().any(Label::is_text)
    }

    /// The same language and weights, with terminals that do not overlap.
    pub fn disjoint(&self, budget: &Budget) -> Result<Self> {
        self.cut_by(&[], budget)
    }

    /// The same, where each terminal also lies within or outside each of `labels`. A class that is cut becomes a nonterminal.
    ///
    /// So does `.`, which then stands beside all other terminals, and may be taken for just the symbols that they leave.
    pub fn cut_by(&self, labels: &[Label], budget: &Budget) -> Result<Self> {
        if self.terminals().iter().all(|terminal| terminal.is_symbol()) {
            return Ok(self.clone());
        }
        let alphabet = Alphabet::new(self.terminals().iter().chain(labels).cloned());
        let pieces = |terminal: &Label| {
            alphabet.letters_of(terminal).into_iter().map(|letter| vec![alphabet.label(letter).clone()]).collect()
        };
        self.with_terminals_replaced(pieces, budget)
    }

    /// With any of the rows of symbols that `alternatives` gives in the place of each terminal.
    pub fn with_terminals_replaced(
        &self,
        alternatives: impl Fn(&Label) -> Vec<Vec<Label>>,
        budget: &Budget,
    ) -> Result<Self> {
        let mut builder = Builder::default();
        for name in self.names() {
            builder.nonterminal(name);
        }
        let mut replacements: Vec<Option<Vec<Item>>> = vec![None; self.terminals().len()];
        let mut helper_rules = Vec::new();
        for rule in self.rules() {
            let mut rhs = Vec::new();
            for &item in &rule.rhs {
                let Item::Terminal(terminal) = item else {
                    rhs.push(item);
                    continue;
                };
                if replacements[terminal].is_none() {
                    let rows = alternatives(&self.terminals()[terminal]);
                    budget.spend(cost::INTERN * rows.len())?;
                    let mut rows: Vec<Vec<Item>> = rows
                        .into_iter()
                        .map(|row| row.into_iter().map(|label| builder.terminal(label)).collect())
                        .collect();
                    if rows.len() != 1 {
                        let helper = builder.fresh("class");
                        helper_rules.extend(rows.drain(..).map(|row| (helper, row)));
                        rows.push(vec![Item::Nonterminal(helper)]);
                    }
                    replacements[terminal] = rows.pop();
                }
                rhs.extend(replacements[terminal].iter().flatten());
            }
            builder.add_weighted(rule.lhs, rhs, self.is_weighted().then_some(rule.weight));
        }
        // Finishing them takes as much again.
        budget.reserve(helper_rules.len() * 2 * size_of::<Rule>())?;
        for (lhs, rhs) in helper_rules {
            builder.add(lhs, rhs);
        }
        Ok(builder.finish_keeping_repeats(self.start()))
    }
}
