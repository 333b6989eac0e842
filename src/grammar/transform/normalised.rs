//! Moving weights between rules, so that the weights of each nonterminal's rules sum to 1.

use crate::automaton::{Budget, allowance, cost};
use crate::error::Result;
use crate::grammar::{Grammar, Nonterminal, Rule};

/// A total has converged when a round raises it by less than this fraction, a few times the rounding error of an `f64`.
const TOLERANCE: f64 = 1e-15;
/// The weights of a nonterminal's rules count as probabilities if their sum is below this. The excess over 1 allows for
/// weights that were rounded when they were written. It is a round figure and not tuned.
const STOCHASTIC_BELOW: f64 = 1.001;

impl Grammar {
    /// Whether the weights of each nonterminal's rules sum to at most 1. A grammar without weights qualifies, since its
    /// rules count as equally likely.
    pub fn is_stochastic(&self) -> bool {
        let total = |lhs| self.rules_of(lhs).map(|rule| rule.weight).sum::<f64>();
        !self.is_weighted() || self.nonterminals().all(|lhs| total(lhs) < STOCHASTIC_BELOW)
    }

    /// Normalises a reduced grammar. Returns a grammar in which the weight of every derivation is divided by the total
    /// weight of all derivations, and that total. Returns `None` if the total is infinite or converges too slowly.
    pub fn normalised(&self, budget: &Budget) -> Result<Option<(Self, f64)>> {
        let mut totals = vec![0.0; self.names().len()];
        let weigh = |rule: &Rule, totals: &[f64]| {
            rule.nonterminals().fold(rule.weight, |weight, called| weight * totals[called])
        };

        // The total weight of each nonterminal (its partition function) is the least fixed point of the rules, and is
        // approached from 0. Sweeping both ways lets totals travel quickly whichever way the rules are ordered.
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
