//! What one language gets right and wrong.

use num_bigint::BigUint;
use num_traits::{ToPrimitive, Zero};
use std::cmp::Ordering;

use super::classes::ByClass;
use super::yardstick::{Yardstick, by_length};
use super::{Made, attempt, count_lines};
use crate::approx::exact;
use crate::automaton::{Budget, allowance};
use crate::error::Result;
use crate::grammar::Grammar;
use crate::language::{Language, Regular};
use crate::strings::{Operand, Search, Witness};
use crate::symbol::Word;

/// Fewer sentences say nothing of a recall.
const LEAST_DRAWS: usize = 10;
const NOT_SOUGHT: Witness = Witness::GaveUp { length: 0 };

/// How a language lies to a grammar's, by construction or by proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Relation {
    /// It has just the sentences.
    Exact,
    /// It has every sentence, and is not known to be exact.
    Superset,
    /// It has only sentences, and is not known to be exact.
    Subset,
    /// It loses a sentence and accepts a wrong string.
    Neither,
    /// It loses a sentence, and may or may not be a subset.
    NoSuperset,
    /// The proofs were too costly.
    Unknown,
}

impl Relation {
    /// As the table's column `kind` has it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Exact => "exact",
            Self::Superset => "superset",
            Self::Subset => "subset",
            Self::Neither => "neither",
            Self::NoSuperset => "no superset",
            Self::Unknown => "unknown",
        }
    }
}

/// A share of some strings, counted or sampled.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Share {
    /// From 0 to 1.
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

#[derive(Clone)]
pub(crate) struct Measures {
    /// Missing for a network that is too large to expand, as are its states and arcs.
    pub regular: Option<Regular>,
    pub states: Option<usize>,
    pub arcs: Option<usize>,
    pub has_wildcards: bool,
    /// How many lines of the corpus are accepted.
    pub accepted: Option<usize>,
    /// For each near miss, whether it is accepted.
    pub accepted_misses: Option<Vec<bool>>,
    /// The share of the made-up sentences that is accepted.
    pub held: Option<f64>,
    pub relation: Relation,
    pub wrongly_accepted: Witness,
    pub lost: Witness,
    pub by_length: Vec<AtLength>,
    /// For a grammar with classes of characters, the same with each class counted once.
    pub by_class: Option<Vec<AtLength>>,
}

impl Measures {
    /// The figures that tell rows apart, and so are shown to people.
    pub fn telling(&self) -> &[AtLength] {
        self.by_class.as_ref().unwrap_or(&self.by_length)
    }

    /// The share of the near misses that is rejected.
    pub fn caught(&self) -> Option<f64> {
        let misses = self.accepted_misses.as_ref().filter(|misses| !misses.is_empty())?;
        Some(misses.iter().filter(|&&is_accepted| !is_accepted).count() as f64 / misses.len() as f64)
    }

    /// Whether it is known to be a superset or a subset.
    pub fn is_on_a_side(&self) -> bool {
        matches!(self.relation, Relation::Exact | Relation::Superset | Relation::Subset)
    }

    /// An automaton on one side of the grammar.
    pub(super) fn can_be_chosen(&self) -> bool {
        self.states.is_some_and(|states| states > 0) && self.is_on_a_side()
    }

    /// Whether this is on the same side, no worse in size, strings and near misses, and better in one.
    pub(super) fn beats(&self, other: &Self) -> bool {
        let is_rival = self.relation == other.relation || self.relation == Relation::Exact;
        if !self.can_be_chosen() || !is_rival || other.relation == Relation::Exact {
            return false;
        }
        let lengths = self
            .by_length
            .iter()
            .zip(&other.by_length)
            .filter_map(|(own, other)| own.strings.as_ref().zip(other.strings.as_ref()));
        // Products of the counts compare as the sums of their logarithms do.
        let one = || BigUint::from(1_u8);
        let (own, theirs) = lengths
            .fold((one(), one()), |products, counts| (products.0 * (counts.0 + 1_u8), products.1 * (counts.1 + 1_u8)));
        let strings = if other.relation == Relation::Subset { own.cmp(&theirs) } else { theirs.cmp(&own) };
        let share = if other.relation == Relation::Subset { |own: &Self| own.held } else { Self::caught };
        let misses = share(self).partial_cmp(&share(other)).unwrap_or(Ordering::Equal);
        let merits = [other.states.cmp(&self.states), strings, misses];
        !merits.contains(&Ordering::Less) && (merits.contains(&Ordering::Greater) || self.relation == Relation::Exact)
    }
}

impl Share {
    const ALL: Self = Self { value: 1.0, interval: None };

    fn exact(part: &BigUint, whole: &BigUint) -> Option<Self> {
        let shift = whole.bits().saturating_sub(1000);
        let value = (part >> shift).to_f64()? / (whole >> shift).to_f64()?;
        (!whole.is_zero()).then_some(Self { value, interval: None })
    }

    fn times(self, factor: f64) -> Self {
        let scaled = |share: f64| (share * factor).min(1.0);
        Self { value: scaled(self.value), interval: self.interval.map(|(low, high)| (scaled(low), scaled(high))) }
    }

    fn sampled(hits: usize, draws: usize) -> Option<Self> {
        const Z: f64 = 1.959_964;
        if draws == 0 {
            return None;
        }
        let n = draws as f64;
        let value = hits as f64 / draws as f64;
        let centre = (value + Z * Z / (2.0 * n)) / (1.0 + Z * Z / n);
        let radius = Z / (1.0 + Z * Z / n) * (value * (1.0 - value) / n + Z * Z / (4.0 * n * n)).sqrt();
        Some(Self { value, interval: Some(((centre - radius).clamp(0.0, value), (centre + radius).clamp(value, 1.0))) })
    }
}

impl Yardstick<'_> {
    pub fn measure(&self, made: &Made, classes: Option<&ByClass>, budget: &Budget) -> Result<Measures> {
        let has_wildcards = made.language.has_wildcards();
        let is_superset = matches!(made.relation, Some(Relation::Superset | Relation::Exact));
        let is_subset = matches!(made.relation, Some(Relation::Subset | Relation::Exact));
        let mut network = None;
        // For each length as far as it goes, an automaton that has the strings of that length, and their number.
        let strings: Vec<(Regular, BigUint)> = match &made.regular {
            Some(regular) => self.strings_of(regular, budget)?,
            None if is_superset && is_subset => {
                self.slices.iter().cloned().zip(self.sentences.iter().cloned()).collect()
            }
            None if has_wildcards => Vec::new(),
            None => {
                network =
                    attempt(budget, allowance::NETWORK_STRINGS, |budget| Grammar::of_language(&made.language, budget))?;
                let slices = |network| by_length(network, self.settings.max_length, allowance::NETWORK_STRINGS, budget);
                network.as_ref().map(slices).transpose()?.unwrap_or_default()
            }
        };
        let grammar = Operand::from(&self.grammar);
        let network = network.as_ref().map(Operand::from);
        let own_slices: Vec<Regular> = strings.iter().map(|(slice, _)| slice.clone()).collect();
        let lost = match (&made.regular, &network) {
            _ if is_superset => Witness::None,
            (Some(regular), _) => self.lost(regular, budget)?,
            (None, Some(network)) => among_known((&grammar, &self.slices), (network, &own_slices), budget)?,
            (None, None) => NOT_SOUGHT,
        };
        let wrongly_accepted = match (&made.regular, &network) {
            _ if is_subset => Witness::None,
            (Some(regular), _) => {
                // A superset has wrong strings just at the lengths at which its counts are not the grammar's.
                let counts = strings.iter().zip(&self.sentences).filter(|_| is_superset && !has_wildcards);
                let right_lengths = counts.take_while(|((_, own), sentences)| own == *sentences).count();
                self.wrongly_accepted(regular, right_lengths, budget)?
            }
            (None, Some(network)) => among_known((network, &own_slices), (&grammar, &self.slices), budget)?,
            (None, None) => NOT_SOUGHT,
        };
        let relation = match (&lost, &wrongly_accepted) {
            (Witness::None, Witness::None) => Relation::Exact,
            (Witness::None, _) => Relation::Superset,
            (_, Witness::None) => Relation::Subset,
            (Witness::Found(_), Witness::Found(_)) => Relation::Neither,
            (Witness::Found(_), Witness::GaveUp { .. }) => Relation::NoSuperset,
            (Witness::GaveUp { .. }, _) => Relation::Unknown,
        };
        let by_length = self.lengths(&strings, relation, budget)?;
        let by_class = classes.map(|classes| classes.lengths(made, &strings, relation, budget)).transpose()?;

        let language = made.regular.clone().map_or_else(|| made.language.clone(), Language::from);
        let accepts = |word: &Word, budget: &Budget| language.contains(word, budget);
        let accepted_misses = if is_subset {
            Some(vec![false; self.near_misses.len()])
        } else {
            attempt(budget, allowance::NETWORK_MISSES, |budget| {
                self.near_misses.iter().map(|miss| accepts(miss, budget)).collect()
            })?
        };
        let held = if lost == Witness::None {
            Some(1.0)
        } else {
            let count =
                |budget: &Budget| self.likely.iter().map(|sentence| accepts(sentence, budget).map(usize::from)).sum();
            let held: Option<usize> = attempt(budget, allowance::NETWORK_MISSES, count)?;
            held.filter(|_| !self.likely.is_empty()).map(|held| held as f64 / self.likely.len() as f64)
        };
        let accepted =
            self.settings.corpus.as_ref().map(|corpus| count_lines(corpus, budget, accepts)).transpose()?.flatten();
        let regular = made.regular.clone();
        let states = made.regular.as_ref().map(Regular::states);
        let arcs = regular
            .as_ref()
            .map(|regular| attempt(budget, u64::MAX, |budget| regular.arcs(budget)))
            .transpose()?
            .flatten();
        Ok(Measures {
            regular,
            states,
            arcs,
            has_wildcards,
            accepted,
            accepted_misses,
            held,
            relation,
            wrongly_accepted,
            lost,
            by_length,
            by_class,
        })
    }

    /// `strings` has those of each length and their number, as far as they are known.
    pub fn lengths(
        &self,
        strings: &[(Regular, BigUint)],
        relation: Relation,
        budget: &Budget,
    ) -> Result<Vec<AtLength>> {
        let at_length = |length: usize| match strings.get(length) {
            Some((language, count)) => self.at_length(language, count.clone(), relation, length, budget),
            None if relation == Relation::Exact => {
                Ok(AtLength { strings: None, precision: Some(Share::ALL), recall: Some(Share::ALL) })
            }
            None => Ok(AtLength::default()),
        };
        (0..=self.settings.max_length).map(at_length).collect()
    }

    /// A wildcard is counted as the grammar's terminals.
    pub fn strings_of(&self, language: &Regular, budget: &Budget) -> Result<Vec<(Regular, BigUint)>> {
        let restrict = |budget: &Budget| language.restricted_to(self.grammar.used_terminals().cloned(), budget);
        let countable = if language.has_wildcards() {
            attempt(budget, allowance::COUNT, restrict)?
        } else {
            Some(language.clone())
        };
        let Some(countable) = countable else { return Ok(Vec::new()) };
        Ok(self.counts(&countable, budget)?.into_iter().map(|count| (countable.clone(), count)).collect())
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
        Ok(lost.map_or(NOT_SOUGHT, Witness::from))
    }

    /// It is known that no wrong string is shorter than `from_length`.
    fn wrongly_accepted(&self, language: &Regular, from_length: usize, budget: &Budget) -> Result<Witness> {
        let own = Operand::from(language);
        let grammar = Operand::from(&self.grammar);
        let from = |length: usize, max_length: usize| {
            Search::new(&own, &grammar).knowing(&[], &self.slices).among_lengths(length..=max_length)
        };
        let among_counted = match self.slices.len().checked_sub(1) {
            Some(longest) => shortest(from(from_length, longest), 2 * allowance::COUNT, budget)?,
            None => NOT_SOUGHT,
        };
        let Witness::GaveUp { length } = among_counted else { return Ok(among_counted) };
        if self.is_regular {
            let compiled = |budget: &Budget| exact::exact(&self.grammar, budget)?.regular(budget);
            let decide = |budget: &Budget| language.shortest_outside(&compiled(budget)?, budget);
            if let Some(decided) = attempt(budget, allowance::PROOF, decide)? {
                return Ok(decided.into());
            }
        }
        shortest(from(length, usize::MAX), allowance::WRONG_STRING, budget)
    }

    fn at_length(
        &self,
        language: &Regular,
        strings: BigUint,
        relation: Relation,
        length: usize,
        budget: &Budget,
    ) -> Result<AtLength> {
        let count = |language: &Regular, budget: &Budget| Ok(language.count(length, budget)?.unwrap_or_default());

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
        let drawn = &self.drawn[length - self.slices.len()];
        let precision = match &drawn.out_of {
            _ if strings.is_zero() => None,
            _ if is_subset => Some(Share::ALL),
            // All supersets have the same sentences, so the sample of the tightest serves each.
            Some(tightest) if is_superset => Share::sampled(drawn.sentences.len(), self.settings.samples)
                .zip(Share::exact(tightest, &strings))
                .map(|(share, part)| share.times(part.value)),
            _ => self
                .sentences_in_sample(language, length, budget)?
                .and_then(|right| Share::sampled(right.len(), self.settings.samples)),
        };
        let kept = drawn.sentences.iter().filter(|sentence| language.contains(sentence)).count();
        let recall = if is_superset {
            Some(Share::ALL)
        } else {
            Share::sampled(kept, drawn.sentences.len()).filter(|_| drawn.sentences.len() >= LEAST_DRAWS)
        };
        Ok(AtLength { strings: Some(strings), precision, recall })
    }
}

/// A search among the lengths whose strings are known for both sides.
fn among_known(left: (&Operand, &[Regular]), right: (&Operand, &[Regular]), budget: &Budget) -> Result<Witness> {
    let (left, left_slices) = left;
    let (right, right_slices) = right;
    let Some(longest) = left_slices.len().min(right_slices.len()).checked_sub(1) else { return Ok(NOT_SOUGHT) };
    let search = Search::new(left, right).knowing(left_slices, right_slices).among_lengths(0..=longest);
    shortest(search, 2 * allowance::COUNT, budget)
}

fn shortest(search: Search, steps: u64, budget: &Budget) -> Result<Witness> {
    let witness = attempt(budget, u64::MAX, |budget| search.shortest(budget.allowance(steps), budget))?;
    Ok(witness.unwrap_or(NOT_SOUGHT))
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
