//! Measuring one language against the grammar: its shortest errors, its precision and recall, and the near misses that
//! it catches.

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
use crate::strings::{NoneShorterThan, Operand, Search, Witness};
use crate::symbol::Word;

/// The fewest sampled sentences from which a recall is estimated. A round figure, not tuned: with fewer, the interval
/// would span most of the scale.
const LEAST_DRAWS: usize = 10;
/// The outcome of a search that was not run, or that established nothing.
const NOT_SOUGHT: Witness = Witness::Unknown(NoneShorterThan(0));

/// How a language relates to the language of a grammar, as known by construction or by proof.
///
/// ```
/// use fsc::{CompareOptions, Context, Grammar, Method, Relation};
///
/// let context = Context::new();
/// let grammar = Grammar::from_text("S -> a S b | c", &context)?;
/// let table = grammar.compare(&CompareOptions::new().method(Method::spine()).max_length(3), &context)?;
/// let relation = table.rows().next().unwrap().measures.unwrap().relation;
/// assert_eq!(relation, Relation::Subset);
/// assert_eq!(relation.name(), "subset");
/// # Ok::<(), fsc::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Relation {
    /// The language has all the grammar's sentences, and no other string.
    Exact,
    /// The language has every sentence, and is not known to be exact.
    Superset,
    /// The language has only sentences, and is not known to be exact.
    Subset,
    /// The language lacks a sentence, and has a string that is not a sentence.
    Neither,
    /// The language lacks a sentence, and may or may not be a subset.
    NoSuperset,
    /// The proofs were too costly to tell whether the language is a superset or a subset.
    Unknown,
}

impl Relation {
    /// The relation's name in the column `kind` of a comparison, such as `"superset"`.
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

/// A proportion of some strings, such as a precision or a recall. It is either counted exactly or estimated by
/// sampling.
///
/// ```
/// use fsc::{CompareOptions, Context, Grammar, Method};
///
/// let context = Context::new();
/// let grammar = Grammar::from_text("S -> a S b | c", &context)?;
/// let table = grammar.compare(&CompareOptions::new().method(Method::rtn(1)).max_length(3), &context)?;
/// let measures = table.rows().next().unwrap().measures.unwrap();
///
/// // One of the superset's three strings of length 3 is a sentence. They were counted, so there is no interval.
/// let precision = measures.by_length[3].precision.unwrap();
/// assert!((precision.value - 1.0 / 3.0).abs() < 1e-9);
/// assert_eq!(precision.interval, None);
/// # Ok::<(), fsc::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Share {
    /// The proportion, from 0 to 1.
    pub value: f64,
    /// The bounds of the 95% Wilson confidence interval if the proportion was sampled, and `None` if it is exact.
    pub interval: Option<(f64, f64)>,
}

/// The figures for the strings of one length. A figure is missing if it is unknown, or its denominator is 0.
#[derive(Clone, Debug, Default)]
pub(crate) struct AtLength {
    /// The number of strings that the language has.
    pub strings: Option<BigUint>,
    /// The share of those strings that are sentences.
    pub precision: Option<Share>,
    /// The share of the sentences that the language has.
    pub recall: Option<Share>,
}

/// All that was measured of one language.
#[derive(Clone)]
pub(crate) struct Measures {
    /// The automaton. Like `states` and `arcs`, it is missing for a network that is too large to expand.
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
    /// The outcome of the search for a shortest accepted string that is not a sentence.
    pub wrongly_accepted: Witness,
    /// The outcome of the search for a shortest rejected sentence.
    pub lost: Witness,
    /// The figures for each length from 0.
    pub by_length: Vec<AtLength>,
    /// For a grammar with classes of characters, the figures when each class counts as one symbol.
    pub by_class: Option<Vec<AtLength>>,
}

impl Measures {
    /// The figures that are shown to people: `by_class` if there is that, since it tells rows apart better.
    pub fn telling(&self) -> &[AtLength] {
        self.by_class.as_ref().unwrap_or(&self.by_length)
    }

    /// The share of the near misses that is rejected.
    pub fn caught(&self) -> Option<f64> {
        let misses = self.accepted_misses.as_ref().filter(|misses| !misses.is_empty())?;
        Some(misses.iter().filter(|&&is_accepted| !is_accepted).count() as f64 / misses.len() as f64)
    }

    /// Whether the language is known to be a superset, a subset or both.
    pub fn is_on_a_side(&self) -> bool {
        matches!(self.relation, Relation::Exact | Relation::Superset | Relation::Subset)
    }

    /// Whether the language can be recommended: it has an automaton with states, and is a superset or a subset.
    pub(super) fn can_be_chosen(&self) -> bool {
        self.states.is_some_and(|states| states > 0) && self.is_on_a_side()
    }

    /// Whether this language dominates `other`. It must be exact or on the same side, and no worse in states, in
    /// strings, and in near misses caught or sentences held. Unless it is exact, it must be better in one of them.
    pub(super) fn beats(&self, other: &Self) -> bool {
        let is_rival = self.relation == other.relation || self.relation == Relation::Exact;
        if !self.can_be_chosen() || !is_rival || other.relation == Relation::Exact {
            return false;
        }
        let lengths = self
            .by_length
            .iter()
            .zip(&other.by_length)
            .filter_map(|(at, other_at)| at.strings.as_ref().zip(other_at.strings.as_ref()));

        // Strings are compared by looseness. Products of the counts compare as the sums of their logarithms do.
        let mut product = BigUint::from(1_u8);
        let mut other_product = BigUint::from(1_u8);
        for (count, other_count) in lengths {
            product *= count + 1_u8;
            other_product *= other_count + 1_u8;
        }

        // In each of the merits, `Greater` means that this language is the better.
        let strings =
            if other.relation == Relation::Subset { product.cmp(&other_product) } else { other_product.cmp(&product) };
        let share = if other.relation == Relation::Subset { |measures: &Self| measures.held } else { Self::caught };
        let misses = share(self).partial_cmp(&share(other)).unwrap_or(Ordering::Equal);
        let merits = [other.states.cmp(&self.states), strings, misses];
        !merits.contains(&Ordering::Less) && (merits.contains(&Ordering::Greater) || self.relation == Relation::Exact)
    }
}

impl Share {
    const ALL: Self = Self { value: 1.0, interval: None };

    /// The share `part / whole`, or `None` if `whole` is 0.
    fn exact(part: &BigUint, whole: &BigUint) -> Option<Self> {
        // Both numbers are shifted into the range of `f64`, which ends at 1024 bits.
        let shift = whole.bits().saturating_sub(1000);
        let value = (part >> shift).to_f64()? / (whole >> shift).to_f64()?;
        (!whole.is_zero()).then_some(Self { value, interval: None })
    }

    fn times(self, factor: f64) -> Self {
        let scaled = |share: f64| (share * factor).min(1.0);
        Self { value: scaled(self.value), interval: self.interval.map(|(low, high)| (scaled(low), scaled(high))) }
    }

    /// The share of `hits` among `draws`, with its Wilson score interval.
    fn sampled(hits: usize, draws: usize) -> Option<Self> {
        // The 97.5% quantile of the standard normal distribution.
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
    /// Measures one result. `classes` is the second yardstick of a grammar with classes of characters.
    pub fn measure(&self, made: &Made, classes: Option<&ByClass>, budget: &Budget) -> Result<Measures> {
        let has_wildcards = made.language.has_wildcards();
        let is_superset = matches!(made.relation, Some(Relation::Superset | Relation::Exact));
        let is_subset = matches!(made.relation, Some(Relation::Subset | Relation::Exact));
        let mut network = None;

        // For each length, as far as they can be counted: an automaton that includes the strings of that length, and
        // their number. A network that cannot be expanded is turned into a grammar, and cut into lengths as one.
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

        // Search for an error in each direction that the construction does not already exclude.
        let grammar = Operand::from(&self.grammar);
        let network = network.as_ref().map(Operand::from);
        let language_slices: Vec<Regular> = strings.iter().map(|(slice, _)| slice.clone()).collect();
        let lost = match (&made.regular, &network) {
            _ if is_superset => Witness::Proved,
            (Some(regular), _) => self.lost(regular, budget)?,
            (None, Some(network)) => among_known((&grammar, &self.slices), (network, &language_slices), budget)?,
            (None, None) => NOT_SOUGHT,
        };
        let wrongly_accepted = match (&made.regular, &network) {
            _ if is_subset => Witness::Proved,
            (Some(regular), _) => {
                // A superset has wrong strings just at the lengths where its count differs from the grammar's, so the
                // search can skip the lengths before the first such one.
                let counts = strings.iter().zip(&self.sentences).filter(|_| is_superset && !has_wildcards);
                let right_lengths = counts.take_while(|((_, count), sentences)| count == *sentences).count();
                self.wrongly_accepted(regular, right_lengths, budget)?
            }
            (None, Some(network)) => among_known((network, &language_slices), (&grammar, &self.slices), budget)?,
            (None, None) => NOT_SOUGHT,
        };
        let relation = match (&lost, &wrongly_accepted) {
            (Witness::Proved, Witness::Proved) => Relation::Exact,
            (Witness::Proved, _) => Relation::Superset,
            (_, Witness::Proved) => Relation::Subset,
            (Witness::Refuted(_), Witness::Refuted(_)) => Relation::Neither,
            (Witness::Refuted(_), Witness::Unknown(_)) => Relation::NoSuperset,
            (Witness::Unknown(_), _) => Relation::Unknown,
        };
        let by_length = self.lengths(&strings, relation, budget)?;
        let by_class = classes.map(|classes| classes.lengths(made, &strings, relation, budget)).transpose()?;

        // Test the near misses, the made-up sentences and the corpus. The relation settles some without a test.
        let language = made.regular.clone().map_or_else(|| made.language.clone(), Language::from);
        let accepts = |word: &Word, budget: &Budget| language.contains(word, budget);
        let accepted_misses = if is_subset {
            Some(vec![false; self.near_misses.len()])
        } else {
            attempt(budget, allowance::NETWORK_MISSES, |budget| {
                self.near_misses.iter().map(|miss| accepts(miss, budget)).collect()
            })?
        };
        let held = if lost == Witness::Proved {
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

    /// The figures for each length up to the longest asked for. `strings` has, for the first lengths, an automaton that
    /// includes the language's strings of that length, and their number.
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

    /// The `strings` that [`Self::lengths`] needs, for an automaton. A wildcard stands for the grammar's terminals.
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

    /// Searches for a shortest sentence that `language` rejects: first among the counted lengths, which is cheap, and
    /// then by intersection with the grammar.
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

    /// Searches for a shortest string of `language` that is not a sentence. None is shorter than `from_length`.
    fn wrongly_accepted(&self, language: &Regular, from_length: usize, budget: &Budget) -> Result<Witness> {
        let operand = Operand::from(language);
        let grammar = Operand::from(&self.grammar);
        let from = |length: usize, max_length: usize| {
            Search::new(&operand, &grammar).knowing(&[], &self.slices).among_lengths(length..=max_length)
        };

        // The counted lengths come first, since their sentences are at hand as automata.
        let among_counted = match self.slices.len().checked_sub(1) {
            Some(longest) => shortest(from(from_length, longest), 2 * allowance::COUNT, budget)?,
            None => NOT_SOUGHT,
        };
        let Witness::Unknown(NoneShorterThan(length)) = among_counted else { return Ok(among_counted) };

        // Without self-embedding the grammar has an exact automaton, against which inclusion is decidable.
        if self.is_regular {
            let compiled = |budget: &Budget| exact::exact(&self.grammar, budget)?.regular(budget);
            let decide = |budget: &Budget| language.shortest_outside(&compiled(budget)?, budget);
            if let Some(decided) = attempt(budget, allowance::PROOF, decide)? {
                return Ok(decided.into());
            }
        }

        // Otherwise only a search among longer strings is left, which goes on until its allowance is spent.
        shortest(from(length, usize::MAX), allowance::WRONG_STRING, budget)
    }

    /// The precision and recall of `language`, which has `strings` strings of the given `length`.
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

        // If the sentences of this length were counted, both shares are exact.
        if let Some((slice, sentences)) = self.slices.get(length).zip(self.sentences.get(length)) {
            let right = match relation {
                _ if is_subset => Some(strings.clone()),
                _ if is_superset => Some(sentences.clone()),
                _ => attempt(budget, allowance::COUNT, |budget| count(&slice.intersection(language, budget)?, budget))?,
            };
            let share_of = |whole: &BigUint| Share::exact(right.as_ref()?, whole);
            return Ok(AtLength { precision: share_of(&strings), recall: share_of(sentences), strings: Some(strings) });
        }

        // Otherwise they are estimated from samples.
        let drawn = &self.drawn[length - self.slices.len()];
        let precision = match &drawn.out_of {
            _ if strings.is_zero() => None,
            _ if is_subset => Some(Share::ALL),
            // All supersets have the same sentences, so the precision of the tightest serves for each, scaled by the
            // ratio of their numbers of strings.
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

/// Searches for a shortest string of `left` that `right` lacks, among the lengths for which both have an automaton.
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
