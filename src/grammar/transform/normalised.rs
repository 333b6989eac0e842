//! Moving weights between rules, so that those of each nonterminal sum to 1.

use crate::automaton::{Budget, allowance, cost};
use crate::error::Result;
use crate::grammar::{Grammar, Nonterminal, Rule};

const TOLERANCE: f64 = 1e-15;

impl Grammar {
    /// Whether the rules of no nonterminal weigh more than 1 together. Without weights they count as equally likely.
    pub fn is_stochastic(&self) -> bool {
        let total = |lhs| self.rules_of(lhs).map(|rule| rule.weight).sum::<f64>();
        !self.is_weighted() || self.nonterminals().all(|lhs| total(lhs) < 1.001)
    }

    /// For a reduced grammar: the one in which every derivation weighs the same fraction of what it does here, and the
    /// total weight by which all were divided. `None` if that total is infinite, or too slow to settle.
    pub fn normalised(&self, budget: &Budget) -> Result<Option<(Self, f64)>> {
        let mut totals = vec![0.0; self.names().len()];
        let weigh = |rule: &Rule, totals: &[f64]| {
            rule.nonterminals().fold(rule.weight, |weight, called| weight * totals[called])
        };
        let settle = || loop {
            budget.spend(cost::VISIT * (1 + self.rules().len()))?;
            let mut has_grown = false;
            for lhs in self.nonterminals().chain(self.nonterminals().rev()) {
                let total: f64 = self.rules_of(lhs).map(|rule| weigh(rule, &totals)).sum();
                has_grown |= total > totals[lhs] * (1.0 + TOLERANCE);
                totals[lhs] = total;
            }
            if !has_grown {
                return Ok(());
            }
        };
        let has_settled = budget.trial(budget.allowance(allowance::TOTAL_WEIGHT), settle)?.is_some();
        let is_usable = |lhs: Nonterminal| totals[lhs].is_normal();
        if !has_settled || !is_usable(self.start()) || !self.rules().iter().all(|rule| is_usable(rule.lhs)) {
            return Ok(None);
        }
        Ok(Some((self.reweighted(|_, rule| weigh(rule, &totals) / totals[rule.lhs]), totals[self.start()])))
    }
}
