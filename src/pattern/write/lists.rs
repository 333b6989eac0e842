//! Writing the item of a list once, with lookahead, where it would stand twice.
//!
//! A list `x (s x)*` that is followed by `end` equals `(x (s (?!end) | (?=end)))+`, provided that no text begins both
//! with an `x` and with an `end`. The length of nested lists then doubles with each level, where it would grow
//! fourfold.

use hashbrown::HashMap;

use crate::automaton::{Budget, cost, deeper};
use crate::error::Result;
use crate::language::Regular;
use crate::pattern::term::compile::Compiler;
use crate::pattern::term::{Shape, Term, Terms};
use crate::symbol::Label;

/// The greatest length of a term that is used as the `end` in a lookahead, where it is written twice. The value is a
/// round figure and not tuned.
const LONGEST_END: usize = 40;
/// The least length of an item that is worth writing only once: the saving has to outweigh the two lookaheads. The
/// value is a round figure and not tuned.
const SHORTEST_ITEM: usize = 120;

/// Rewrites the long lists in `term` so that each has its item once.
pub(super) fn with_lookahead(term: Term, terms: &mut Terms, budget: &Budget) -> Result<Term> {
    Rewriter { compiler: Compiler::new(terms), terms, budget, known: HashMap::new() }.rewrite(term, None)
}

/// Rewrites lists, and caches the result for each term and `end`.
struct Rewriter<'a> {
    terms: &'a mut Terms,
    compiler: Compiler,
    budget: &'a Budget,
    known: HashMap<(Term, Option<Term>), Term>,
}

impl Rewriter<'_> {
    /// Rewrites the lists in `term`. `end`, if known, is a short term that is not nullable, and with which the text
    /// after `term` always begins.
    fn rewrite(&mut self, term: Term, end: Option<Term>) -> Result<Term> {
        if self.terms.length(term) < 2 * SHORTEST_ITEM {
            return Ok(term);
        }
        if let Some(&known) = self.known.get(&(term, end)) {
            return Ok(known);
        }
        self.budget.spend(cost::SET_UP)?;
        let result = deeper(|| -> Result<Shape> {
            Ok(match self.terms.shape(term).clone() {
                Shape::Row(items) => Shape::Row(self.row(&items, end)?),
                Shape::Choice(items) => {
                    Shape::Choice(items.iter().map(|&item| self.rewrite(item, end)).collect::<Result<_>>()?)
                }
                Shape::Repeat(body, least, most) => {
                    // If the body can repeat, another copy of it may follow instead of `end`.
                    Shape::Repeat(self.rewrite(body, end.filter(|_| most == Some(1)))?, least, most)
                }
                other => other,
            })
        })?;
        let result = self.terms.make(result);
        Ok(*self.known.entry((term, end)).or_insert(result))
    }

    /// Rewrites the items of a concatenation from last to first, since each item gives the `end` of the one before it.
    fn row(&mut self, mut items: &[Term], mut end: Option<Term>) -> Result<Vec<Term>> {
        let mut backwards = Vec::new();
        while let Some((&last, before)) = items.split_last() {
            if let Some((list, taken)) = end.map(|end| self.list(before, last, end)).transpose()?.flatten() {
                backwards.push(list);
                items = &before[..before.len() - taken];
                end = None;
                continue;
            }
            backwards.push(self.rewrite(last, end)?);
            let next =
                if self.terms.is_nullable(last) { end.map(|end| self.terms.row(&[last, end])) } else { Some(last) };
            items = before;
            end = next.filter(|&next| self.terms.length(next) <= LONGEST_END);
        }
        Ok(backwards.into_iter().rev().collect())
    }

    /// If `last` is `(s x)*` and `before` ends with `x`, returns the rewritten list and the number of items of `before`
    /// that it replaces. Returns `None` if there is no such list, or if rewriting it is not correct or not worthwhile.
    fn list(&mut self, before: &[Term], last: Term, end: Term) -> Result<Option<(Term, usize)>> {
        let Shape::Repeat(body, 0, None) = *self.terms.shape(last) else { return Ok(None) };
        let body = self.terms.items(body);
        let taken = body.iter().rev().zip(before.iter().rev()).take_while(|(one, other)| one == other).count();
        let (separator, item) = body.split_at(body.len() - taken);
        let item = self.terms.row(item);
        if self.terms.length(item) < SHORTEST_ITEM || self.can_begin_alike(item, end)? {
            return Ok(None);
        }
        let item = self.rewrite(item, None)?;
        let [goes_on, stops] = [false, true].map(|is_wanted| self.terms.make(Shape::Ahead(end, is_wanted)));
        let goes_on = self.terms.make(Shape::Row([separator, &[goes_on]].concat()));
        let after = self.terms.make(Shape::Choice(vec![goes_on, stops]));
        let round = self.terms.make(Shape::Row(vec![item, after]));
        Ok(Some((self.terms.make(Shape::Repeat(round, 1, None)), taken)))
    }

    /// Whether some text begins both with a match of `one` and with a match of `other`.
    fn can_begin_alike(&mut self, one: Term, other: Term) -> Result<bool> {
        let anything = Regular::label(Label::ANY).repeat(0, None, self.budget)?;
        let mut beginning = |term| {
            Regular::concatenation(
                &[self.compiler.marked(term, self.terms, self.budget)?, anything.clone()],
                self.budget,
            )
        };
        Ok(!beginning(one)?.intersection(&beginning(other)?, self.budget)?.is_empty())
    }
}
