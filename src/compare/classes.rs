//! Measuring with each class of characters counted as one symbol.
//!
//! At their true number, the strings that `[^"]*` adds hide all others, and every row has a precision of 99.9%. So the
//! rows are measured again on only those strings that use one fixed character of each class, called its *example*.

use num_bigint::BigUint;

use super::yardstick::Yardstick;
use super::{AtLength, Made, Relation, attempt};
use crate::automaton::{Budget, allowance};
use crate::error::Result;
use crate::language::Regular;
use crate::symbol::Label;

/// A second yardstick, restricted to the strings of examples.
pub(super) struct ByClass<'a> {
    /// The language of all strings that consist of examples.
    examples: Regular,
    pub yardstick: Yardstick<'a>,
}

impl<'a> ByClass<'a> {
    /// Restricts the `full` yardstick to the strings of examples. `None` for a grammar without classes.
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

    /// The figures of `made` for each length. `strings` has its unrestricted strings by length, which are used if it
    /// has no automaton, or restricting that is too costly.
    pub fn lengths(
        &self,
        made: &Made,
        strings: &[(Regular, BigUint)],
        relation: Relation,
        budget: &Budget,
    ) -> Result<Vec<AtLength>> {
        let strings = match made.regular.as_ref().map(|all| restricted(all, &self.examples, budget)).transpose()? {
            Some(Some(of_examples)) => self.yardstick.strings_of(&of_examples, budget)?,
            _ => restricted_slices(strings.iter().map(|(slice, _)| slice), &self.examples, budget)?,
        };
        self.yardstick.lengths(&strings, relation, budget)
    }
}

fn restricted(language: &Regular, examples: &Regular, budget: &Budget) -> Result<Option<Regular>> {
    attempt(budget, allowance::COUNT, |budget| language.intersection(examples, budget))
}

/// Restricts each of `slices` to the strings of examples and counts them, for as many lengths as the allowance permits.
fn restricted_slices<'a>(
    slices: impl Iterator<Item = &'a Regular>,
    examples: &Regular,
    budget: &Budget,
) -> Result<Vec<(Regular, BigUint)>> {
    let mut counted = Vec::new();
    attempt(budget, allowance::COUNT, |budget| {
        for (length, slice) in slices.enumerate() {
            let of_examples = slice.intersection(examples, budget)?;
            let count = of_examples.count(length, budget)?.unwrap_or_default();
            counted.push((of_examples, count));
        }
        Ok(())
    })?;
    Ok(counted)
}
