//! Lowering an expression to plain context-free rules, with a helper nonterminal for each group and repetition.

use super::expression::{Alternative, Expr};
use super::rules::{Row, Rules, WeightedRow, evenly};
use crate::automaton::deeper;
use crate::error::{Result, Source};
use crate::grammar::Nonterminal;

/// The lowering of one notation. A reader implements `rules`, `source` and `leaf`, and may override `choice`. The
/// methods from [`Self::define`] on are the shared algorithm.
pub(in crate::format) trait Lower<'a> {
    type Leaf;

    /// The collection that the plain rules are added to.
    fn rules(&mut self) -> &mut Rules<'a>;

    /// The file of the rule that is being lowered.
    fn source(&self) -> &Source;

    /// The sequence of symbols that a leaf stands for.
    fn leaf(&mut self, leaf: &Self::Leaf) -> Result<Row>;

    /// Lowers each alternative of a choice to a sequence of symbols with its weight.
    fn choice(&mut self, alternatives: &[Alternative<Self::Leaf>]) -> Result<Vec<WeightedRow>> {
        let mut sequences = Vec::new();
        for Alternative { body, weight } in alternatives {
            self.rules().is_weighted |= weight.is_some();
            sequences.push(WeightedRow { row: self.row(body)?, weight: weight.unwrap_or(1.0) });
        }
        Ok(sequences)
    }

    /// Adds the rules that make `lhs` derive `body`. Helper nonterminals are named after `name`, which must be a slice
    /// of the source, and gives the rules their line.
    fn define(&mut self, lhs: Nonterminal, name: &str, body: &Expr<Self::Leaf>) -> Result<()> {
        self.define_on_line(lhs, name, self.source().line_of(name), body)
    }

    /// Does what [`Self::define`] does, for a name that is not spelt so in the source.
    fn define_on_line(
        &mut self,
        lhs: Nonterminal,
        name: &str,
        line: Option<usize>,
        body: &Expr<Self::Leaf>,
    ) -> Result<()> {
        self.rules().begin(lhs, name, line);
        let alternatives = self.alternatives(body)?;
        self.rules().add(lhs, alternatives);
        Ok(())
    }

    /// Lowers `expr` to the right-hand sides of one nonterminal. A choice at the top needs no helper.
    fn alternatives(&mut self, expr: &Expr<Self::Leaf>) -> Result<Vec<WeightedRow>> {
        match expr {
            Expr::Choice(alternatives) => self.choice(alternatives),
            only => Ok(evenly(vec![self.row(only)?])),
        }
    }

    /// Lowers `expr` to one sequence of symbols, and adds the rules of the helpers in it.
    fn row(&mut self, expr: &Expr<Self::Leaf>) -> Result<Row> {
        deeper(|| match expr {
            Expr::Leaf(leaf) => self.leaf(leaf),
            Expr::Row(items) => {
                let mut sequence = Row::new();
                for item in items {
                    sequence.extend(self.row(item)?);
                }
                self.rules().budget.spend(sequence.len())?;
                Ok(sequence)
            }
            Expr::Choice(alternatives) => {
                let sequences = self.choice(alternatives)?;
                Ok(self.rules().choice(sequences))
            }
            Expr::Repeat { body, count, span } => {
                self.rules().is_weighted |= count.again.is_some();
                let sequence = self.row(body)?;
                let repeated = self.rules().repeat(sequence, *count);
                repeated.map_err(|error| error.at(|| self.source().place(span.clone())))
            }
        })
    }
}
