//! From an expression to plain rules.

use super::expression::{Alternative, Expr};
use super::rules::{Row, Rules, WeightedRow, evenly};
use crate::automaton::deeper;
use crate::error::{Result, Source};
use crate::grammar::Nonterminal;

/// The methods up to [`Self::define`] say how a notation differs.
pub(in crate::format) trait Lower<'a> {
    type Leaf;

    fn rules(&mut self) -> &mut Rules<'a>;

    /// That of the rule that is being lowered.
    fn source(&self) -> &Source;

    fn leaf(&mut self, leaf: &Self::Leaf) -> Result<Row>;

    fn choice(&mut self, alternatives: &[Alternative<Self::Leaf>]) -> Result<Vec<WeightedRow>> {
        let mut rows = Vec::new();
        for Alternative { body, weight } in alternatives {
            self.rules().is_weighted |= weight.is_some();
            rows.push(WeightedRow { row: self.row(body)?, weight: weight.unwrap_or(1.0) });
        }
        Ok(rows)
    }

    /// Its helpers are called after `name`.
    fn define(&mut self, lhs: Nonterminal, name: &str, body: &Expr<Self::Leaf>) -> Result<()> {
        let line = self.source().line_of(name);
        self.rules().begin(lhs, name, line);
        let alternatives = self.alternatives(body)?;
        self.rules().add(lhs, alternatives);
        Ok(())
    }

    fn alternatives(&mut self, expr: &Expr<Self::Leaf>) -> Result<Vec<WeightedRow>> {
        match expr {
            Expr::Choice(alternatives) => self.choice(alternatives),
            only => Ok(evenly(vec![self.row(only)?])),
        }
    }

    fn row(&mut self, expr: &Expr<Self::Leaf>) -> Result<Row> {
        deeper(|| match expr {
            Expr::Leaf(leaf) => self.leaf(leaf),
            Expr::Row(items) => {
                let mut row = Row::new();
                for item in items {
                    row.extend(self.row(item)?);
                }
                self.rules().budget.spend(row.len())?;
                Ok(row)
            }
            Expr::Choice(alternatives) => {
                let rows = self.choice(alternatives)?;
                Ok(self.rules().choice(rows))
            }
            Expr::Repeat { body, count, span } => {
                self.rules().is_weighted |= count.again.is_some();
                let row = self.row(body)?;
                let repeated = self.rules().repeat(row, *count);
                repeated.map_err(|error| error.at(|| self.source().place(span.clone())))
            }
        })
    }
}
