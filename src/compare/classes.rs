//! Counting each class of characters as one symbol.
//!
//! At their true number, the strings that `[^"]*` adds hide all else, and every row has a precision of 99.9%. So the
//! rows are measured again on the strings that use one character, its *example*, of each class.

use num_bigint::BigUint;

use super::yardstick::Yardstick;
use super::{AtLength, Made, Relation, attempt};
use crate::automaton::{Budget, allowance};
use crate::error::Result;
use crate::language::Regular;
use crate::symbol::Label;

pub(super) struct ByClass<'a> {
    /// All strings of examples.
    examples: Regular,
    pub yardstick: Yardstick<'a>,
}

impl<'a> ByClass<'a> {
    /// `None` for a grammar without classes.
    pub fn new(full: &Yardstick<'a>, rows: &[Made], budget: &Budget) -> Result<Option<Self>> {
        if !full.grammar.is_text() {
            return Ok(None);
        }
        let classes = full.grammar.disjoint(budget)?;
        if classes.used_terminals().all(|class| class.example() == *class) {
            return Ok(None);
        }
        let examples = Regular::any_of(classes.used_terminals().map(Label::example));
        let slices = restricted_slices(full.slices.iter(), &examples, budget)?;
        let supersets = rows.iter().filter_map(Made::superset).map(|each| restricted(each, &examples, budget));
        let supersets: Vec<Regular> = supersets.filter_map(Result::transpose).collect::<Result<_>>()?;
        let yardstick = full.for_slices(slices).with_draws(&Vec::from_iter(&supersets), budget)?;
        Ok(Some(Self { examples, yardstick }))
    }

    /// `strings` are those of each length, which a network is measured by.
    pub fn lengths(
        &self,
        made: &Made,
        strings: &[(Regular, BigUint)],
        relation: Relation,
        budget: &Budget,
    ) -> Result<Vec<AtLength>> {
        let strings = match made.regular.as_ref().map(|all| restricted(all, &self.examples, budget)).transpose()? {
            Some(Some(own)) => self.yardstick.strings_of(&own, budget)?,
            _ => restricted_slices(strings.iter().map(|(slice, _)| slice), &self.examples, budget)?,
        };
        self.yardstick.lengths(&strings, relation, budget)
    }
}

fn restricted(language: &Regular, examples: &Regular, budget: &Budget) -> Result<Option<Regular>> {
    attempt(budget, allowance::COUNT, |budget| language.intersection(examples, budget))
}

/// With their numbers, for as many lengths as can be had.
fn restricted_slices<'a>(
    slices: impl Iterator<Item = &'a Regular>,
    examples: &Regular,
    budget: &Budget,
) -> Result<Vec<(Regular, BigUint)>> {
    let mut counted = Vec::new();
    attempt(budget, allowance::COUNT, |budget| {
        for (length, slice) in slices.enumerate() {
            let own = slice.intersection(examples, budget)?;
            let count = own.count(length, budget)?.unwrap_or_default();
            counted.push((own, count));
        }
        Ok(())
    })?;
    Ok(counted)
}
