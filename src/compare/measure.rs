//! What one language gets right and wrong.

use num_bigint::BigUint;
use num_traits::{ToPrimitive, Zero};

use super::attempt;
use super::reference::Reference;
use crate::approx::{Side, exact};
use crate::automaton::{Budget, allowance};
use crate::error::Result;
use crate::language::Regular;
use crate::symbol::{Label, Word};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    Exact,
    Superset,
    Subset,
    /// It loses a sentence and accepts a wrong string.
    Neither,
    /// It loses a sentence, and may or may not be a subset.
    NoSuperset,
    Unknown,
}

/// The search for a shortest string of some kind.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Witness {
    Found(Word),
    /// It is proved that there is none.
    None,
    NotFound,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Share {
    pub value: f64,
    /// For a sampled share, its 95% Wilson interval.
    pub interval: Option<(f64, f64)>,
}

/// The strings of one length. A share is missing where there is nothing to divide by, or no way to know it.
#[derive(Clone, Debug, Default)]
pub(crate) struct AtLength {
    pub strings: Option<BigUint>,
    pub precision: Option<Share>,
    pub recall: Option<Share>,
}

pub(crate) struct Measures {
    pub language: Regular,
    pub arcs: usize,
    pub relation: Relation,
    pub wrongly_accepted: Witness,
    pub lost: Witness,
    pub by_length: Vec<AtLength>,
}

impl Share {
    const ALL: Self = Self { value: 1.0, interval: None };

    fn exact(part: &BigUint, whole: &BigUint) -> Option<Self> {
        let shift = whole.bits().saturating_sub(1000);
        let value = (part >> shift).to_f64()? / (whole >> shift).to_f64()?;
        (!whole.is_zero()).then_some(Self { value, interval: None })
    }

    fn sampled(hits: usize, draws: usize) -> Option<Self> {
        const Z: f64 = 1.959_964;
        if draws == 0 {
            return None;
        }
        let (n, value) = (draws as f64, hits as f64 / draws as f64);
        let centre = (value + Z * Z / (2.0 * n)) / (1.0 + Z * Z / n);
        let radius = Z / (1.0 + Z * Z / n) * (value * (1.0 - value) / n + Z * Z / (4.0 * n * n)).sqrt();
        Some(Self { value, interval: Some(((centre - radius).clamp(0.0, value), (centre + radius).clamp(value, 1.0))) })
    }
}

impl Reference<'_> {
    pub fn measure(&self, language: &Regular, side: Option<Side>, budget: &Budget) -> Result<Measures> {
        let lost = if side == Some(Side::Superset) { Witness::None } else { self.lost(language, budget)? };
        let wrongly_accepted =
            if side == Some(Side::Subset) { Witness::None } else { self.wrongly_accepted(language, budget)? };
        let relation = match (&lost, &wrongly_accepted) {
            (Witness::None, Witness::None) => Relation::Exact,
            (Witness::None, _) => Relation::Superset,
            (_, Witness::None) => Relation::Subset,
            (Witness::Found(_), Witness::Found(_)) => Relation::Neither,
            (Witness::Found(_), Witness::NotFound) => Relation::NoSuperset,
            (Witness::NotFound, _) => Relation::Unknown,
        };
        // A wildcard is counted as the grammar's terminals.
        let countable = if language.has_wildcards() {
            attempt(budget, allowance::COUNT, |budget| {
                language.restricted_to(self.grammar.used_terminals().cloned(), budget)
            })?
        } else {
            Some(language.clone())
        };
        let at_length = |length| {
            countable
                .as_ref()
                .map_or(Ok(AtLength::default()), |language| self.at_length(language, relation, length, budget))
        };
        let by_length = (0..=self.settings.max_length).map(at_length).collect::<Result<_>>()?;
        Ok(Measures {
            language: language.clone(),
            arcs: language.arcs(budget)?,
            relation,
            wrongly_accepted,
            lost,
            by_length,
        })
    }

    fn lost(&self, language: &Regular, budget: &Budget) -> Result<Witness> {
        let lost = attempt(budget, allowance::PROOF, |budget| {
            for slice in &self.slices {
                if let Some(word) = slice.shortest_outside(language, budget)? {
                    return Ok(Some(word));
                }
            }
            if self.grammar.is_within(language, budget)? {
                Ok(None)
            } else {
                self.grammar.shortest_outside(language, budget)
            }
        })?;
        Ok(witness(lost))
    }

    fn wrongly_accepted(&self, language: &Regular, budget: &Budget) -> Result<Witness> {
        if self.is_regular {
            let compiled = |budget: &Budget| exact::exact(&self.grammar, budget)?.regular(budget);
            if let Some(found) =
                attempt(budget, allowance::PROOF, |budget| language.shortest_outside(&compiled(budget)?, budget))?
            {
                return Ok(witness(Some(found)));
            }
        }
        let any = Regular::label(Label::ANY);
        let among_slices = attempt(budget, allowance::COUNT, |budget| {
            for (length, slice) in self.slices.iter().enumerate() {
                let strings = language.intersection(&any.repeat(length, Some(length), budget)?, budget)?;
                if let Some(word) = strings.shortest_outside(slice, budget)? {
                    return Ok(Err(word));
                }
            }
            language.intersection(&any.repeat(self.slices.len(), None, budget)?, budget).map(Ok)
        })?;
        match among_slices {
            None => Ok(Witness::NotFound),
            Some(Err(word)) => Ok(Witness::Found(word)),
            Some(Ok(longer)) => Ok(witness(attempt(budget, allowance::WRONG_STRING, |budget| {
                self.grammar.first_lacking(&longer, budget)
            })?)),
        }
    }

    fn at_length(&self, language: &Regular, relation: Relation, length: usize, budget: &Budget) -> Result<AtLength> {
        let count = |language: &Regular, budget: &Budget| Ok(language.count(length, budget)?.unwrap_or_default());
        let Some(strings) = attempt(budget, allowance::COUNT, |budget| count(language, budget))? else {
            return Ok(AtLength::default());
        };
        let is_subset = matches!(relation, Relation::Exact | Relation::Subset);
        let is_superset = matches!(relation, Relation::Exact | Relation::Superset);
        if let Some((slice, sentences)) = self.slices.get(length).zip(self.sentences.get(length)) {
            let right = match relation {
                _ if is_subset => Some(strings.clone()),
                _ if is_superset => Some(sentences.clone()),
                _ => attempt(budget, allowance::COUNT, |budget| count(&slice.intersection(language, budget)?, budget))?,
            };
            let share_of = |whole: &BigUint| Share::exact(right.as_ref()?, whole);
            return Ok(AtLength { precision: share_of(&strings), recall: share_of(sentences), strings: Some(strings) });
        }
        let precision = match () {
            () if strings.is_zero() => None,
            () if is_subset => Some(Share::ALL),
            () => self
                .sentences_in_sample(language, length, budget)?
                .and_then(|right| Share::sampled(right.len(), self.settings.samples)),
        };
        let drawn = &self.drawn[length - self.slices.len()];
        let kept = drawn.iter().filter(|sentence| language.contains(sentence)).count();
        let recall = if is_superset { Some(Share::ALL) } else { Share::sampled(kept, drawn.len()) };
        Ok(AtLength { strings: Some(strings), precision, recall })
    }
}

fn witness(search: Option<Option<Word>>) -> Witness {
    search.map_or(Witness::NotFound, |found| found.map_or(Witness::None, Witness::Found))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_draws_give_no_share() {
        assert!(Share::sampled(0, 0).is_none());
    }

    #[test]
    fn wilson_interval_of_eight_in_ten() {
        let (low, high) = Share::sampled(8, 10).unwrap().interval.unwrap();
        assert!((low - 0.4902).abs() < 1e-4 && (high - 0.9433).abs() < 1e-4, "{low} {high}");
    }
}
