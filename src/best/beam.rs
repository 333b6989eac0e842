//! The best that the published methods can do within a number of states.
//!
//! Methods catch different errors, so a beam search intersects them while the result fits. All work is counted, not
//! timed, so the result is the same on every machine.

use super::Recipe;
use super::candidates::{Family, any_terminals, baseline, cheap_superset_families, subset_families, superset_families};
use crate::approx::Method;
use crate::automaton::{Budget, allowance};
use crate::best::fit::{Scale, Target};
use crate::error::Result;
use crate::grammar::Grammar;
use crate::language::Regular;
use crate::sorting::Order;

// The constants below trade the time of the search against its breadth. They are round figures, not tuned one by one.

/// The number of bands into which the beam sorts automata by size. Each is √2 times smaller than the one before, and
/// the last takes all that are smaller still.
const SIZE_BANDS: usize = 5;
/// The number of automata that the beam keeps in each band.
const KEPT_PER_BAND: usize = 2;
/// The depth of the beam search: the most candidates that it intersects with the baseline.
const MAX_TERMS: usize = 6;
/// Of the members of a family that fit, this many of the first and this many of the last become candidates.
const KEPT_PER_FAMILY: usize = 4;

/// An intersection is given up when, before minimisation, it has more states than this base plus `PRODUCT_PER_STATE`
/// for each state allowed. It is then unlikely to fit.
const LEAST_PRODUCT: usize = 256;
const PRODUCT_PER_STATE: usize = 3;
/// On a grammar that is not small, intersections are tried only if some candidate is looser than the result of `fit` by
/// at most this, which is about 5% more strings.
const NEAR_LOOSENESS: f64 = 0.02;
/// On a small grammar, the steps that a family gets for each symbol of the rules and each state allowed.
const STEPS_PER_SYMBOL_AND_STATE: usize = 100;
/// The baseline gets this many times the steps of a family, since the search starts from it.
const BASELINE_FACTOR: u64 = 4;
/// A member that takes more than its family's steps divided by this is the last to be tried.
const LAST_MEMBER_DIVISOR: u64 = 3;

/// The result of one method, or the intersection of several.
#[derive(Clone)]
pub(super) struct Found {
    /// The methods that were intersected, each with its own language.
    terms: Vec<(Method, Regular)>,
    pub language: Regular,
    pub looseness: f64,
}

impl Found {
    pub fn recipe(&self) -> Recipe {
        Recipe::of_methods(self.terms.iter().map(|(method, _)| method.clone()))
    }
}

/// A member of the beam, and the candidates that may still tighten it.
struct Branch<'a> {
    found: Found,
    open: Vec<&'a Found>,
}

/// The search among the published methods, for one grammar and one budget of states.
pub(super) struct Beam<'a> {
    grammar: &'a Grammar,
    max_size: usize,
    scale: Scale,
    /// The steps of work that each family of methods may take.
    steps: u64,
    /// The number of symbols in the grammar's rules.
    size: usize,
}

impl<'a> Beam<'a> {
    pub fn new(grammar: &'a Grammar, target: &Target, scale: Scale, max_size: usize) -> Self {
        let steps = match target.size() {
            size @ ..=allowance::SMALL_GRAMMAR => {
                (size.saturating_mul(max_size).saturating_mul(STEPS_PER_SYMBOL_AND_STATE) as u64)
                    .clamp(allowance::FAMILY_AT_LEAST, allowance::FAMILY_AT_MOST)
            }
            _ => allowance::FAMILY_OF_LARGE_GRAMMAR,
        };
        Self { grammar, max_size, scale, steps, size: target.size() }
    }

    /// The tightest intersection of published supersets that the search finds. `to_beat` is the looseness of the result
    /// of `fit`; on a large grammar, the search is skipped if no method comes near it.
    pub fn tightest_superset(&self, to_beat: f64, budget: &Budget) -> Result<Found> {
        let baseline = match self.try_members(&[baseline()], BASELINE_FACTOR * self.steps, budget)?.pop() {
            Some(baseline) => baseline,
            None => self.judge_one(&any_terminals(), self.automaton(&any_terminals(), budget)?, budget)?,
        };

        let is_small = self.size <= allowance::SMALL_GRAMMAR;
        let families = if is_small {
            superset_families(self.grammar)
        } else if self.size <= allowance::HUGE_GRAMMAR {
            cheap_superset_families()
        } else {
            Vec::new()
        };
        let tried = budget.on_all_cores(&families, |family, budget| self.try_family(family, budget))?;
        let candidates = distinct(tried.concat(), budget)?;
        if !is_small && candidates.iter().all(|found| found.looseness > to_beat + NEAR_LOOSENESS) {
            return Ok(baseline);
        }

        // The beam judges by short strings, so it passes over a term that rules out only long ones. Every candidate
        // that still fits is therefore added afterwards.
        let mut tightest = self.intersect(baseline, &candidates, budget)?;
        for more in &candidates {
            tightest = self.extend(&tightest, more, budget)?.unwrap_or(tightest);
        }
        self.without_spare_terms(tightest, budget)
    }

    /// The subsets that fit, each family with its largest last.
    pub fn subsets(&self, budget: &Budget) -> Result<Vec<Found>> {
        let steps = self.steps.max(allowance::FAMILY_OF_SUBSETS);
        let try_members = |members: &Vec<Method>, budget: &Budget| self.try_members(members, steps, budget);
        Ok(budget.on_all_cores(&subset_families(), try_members)?.concat())
    }

    /// The candidates from one family. Its variants on the whole grammar are added if few of its members fit.
    fn try_family(&self, family: &Family, budget: &Budget) -> Result<Vec<Found>> {
        let mut fitting = self.try_members(&family.members, self.steps, budget)?;
        if fitting.len() < KEPT_PER_FAMILY.min(family.whole.len()) {
            fitting.extend(self.try_members(&family.whole, self.steps, budget)?);
        }
        Ok(fitting)
    }

    /// Builds the members of `family` in order, until one is too large or `steps` run out. Returns the first few and
    /// the last few that fit.
    fn try_members(&self, family: &[Method], steps: u64, budget: &Budget) -> Result<Vec<Found>> {
        let mut fitting: Vec<(&Method, Regular)> = Vec::new();
        budget.trial(budget.allowance(steps), || {
            for candidate in family {
                let work_before = budget.work();
                let language = self.automaton(candidate, budget)?;
                if language.states() > self.max_size {
                    break;
                }
                if !fitting.last().map_or(Ok(false), |last| last.1.equals(&language, budget))? {
                    fitting.push((candidate, language));
                }

                // If the next member grows by the same factor as the last, it will be far too large. It would also be
                // the costliest to build.
                if let [_, .., (_, before), (_, last)] = &fitting[..]
                    && last.states().pow(2) / before.states().max(1) > self.max_size.saturating_mul(2)
                {
                    break;
                }

                // The next member would cost several times as much as this one, and would not finish.
                if budget.work() - work_before > budget.allowance(steps) / LAST_MEMBER_DIVISOR {
                    break;
                }
            }
            Ok(())
        })?;
        let first_of_last = fitting.len().saturating_sub(KEPT_PER_FAMILY);
        let kept = fitting.into_iter().enumerate().filter(|&(at, _)| at < KEPT_PER_FAMILY || at >= first_of_last);
        kept.map(|(_, (candidate, language))| self.judge_one(candidate, language, budget)).collect()
    }

    fn automaton(&self, method: &Method, budget: &Budget) -> Result<Regular> {
        method.language(self.grammar, budget)?.regular(budget)
    }

    fn judge_one(&self, candidate: &Method, language: Regular, budget: &Budget) -> Result<Found> {
        self.judge(vec![(candidate.clone(), language.clone())], language, budget)
    }

    fn judge(&self, terms: Vec<(Method, Regular)>, language: Regular, budget: &Budget) -> Result<Found> {
        Ok(Found { looseness: rounded(self.scale.looseness(&language, budget)?), terms, language })
    }

    /// The tightest intersection that the beam finds. It lies within `baseline`.
    fn intersect(&self, baseline: Found, candidates: &[Found], budget: &Budget) -> Result<Found> {
        let mut best = baseline.clone();
        let mut beam = vec![Branch { found: baseline, open: candidates.iter().collect() }];
        for _ in 0..MAX_TERMS {
            let mut next = Vec::new();
            for branch in &beam {
                next.extend(self.children(branch, budget)?);
            }
            // Where short strings do not tell two apart, the larger automaton has the more to say about long ones.
            let states = |branch: &Branch| branch.found.language.states();

            // Among equally loose automata the larger comes first, since it probably rules out more long strings.
            next.order_by(|a, b| a.found.looseness.total_cmp(&b.found.looseness).then(states(b).cmp(&states(a))));
            next.dedup_by(|a, b| a.found.looseness == b.found.looseness && states(a) == states(b));
            beam = self.tightest_of_each_size(next);
            let Some(Branch { found: leader, .. }) = beam.first() else { break };
            if leader.looseness < best.looseness
                || leader.looseness == best.looseness && leader.language.states() > best.language.states()
            {
                best = leader.clone();
            }
        }
        Ok(best)
    }

    /// The intersections of `branch` with each of its open candidates. A candidate that rules out nothing here, or adds
    /// too many states, is not tried on the children.
    fn children<'c>(&self, branch: &Branch<'c>, budget: &Budget) -> Result<Vec<Branch<'c>>> {
        let tighter = budget.on_all_cores(&branch.open, |more, budget| self.extend(&branch.found, more, budget))?;
        let has_tightened = branch.open.iter().zip(&tighter).filter(|(_, found)| found.is_some());
        let open: Vec<&Found> = has_tightened.map(|(&more, _)| more).collect();
        Ok(tighter.into_iter().flatten().map(|found| Branch { found, open: open.clone() }).collect())
    }

    /// Selects the next beam. A small automaton that is still loose has room for more terms, so each band of sizes
    /// keeps its tightest few.
    fn tightest_of_each_size<'c>(&self, mut tightest_first: Vec<Branch<'c>>) -> Vec<Branch<'c>> {
        let mut kept = [0; SIZE_BANDS];
        tightest_first.retain(|branch| {
            let room = self.max_size as f64 / branch.found.language.states().max(1) as f64;
            let band = ((2.0 * room.log2()) as usize).min(SIZE_BANDS - 1);
            kept[band] += 1;
            kept[band] <= KEPT_PER_BAND
        });
        tightest_first
    }

    /// The intersection of `found` and `more`, if it fits and is a proper subset of `found`.
    fn extend(&self, found: &Found, more: &Found, budget: &Budget) -> Result<Option<Found>> {
        let room = self.max_size.saturating_mul(PRODUCT_PER_STATE).saturating_add(LEAST_PRODUCT);
        let tighter = budget.small_trial(budget.allowance(allowance::CHECK), room, |budget| {
            let language = found.language.intersection(&more.language, budget)?;
            if language.states() > self.max_size || language.equals(&found.language, budget)? {
                return Ok(None);
            }
            self.judge([&found.terms[..], &more.terms].concat(), language, budget).map(Some)
        })?;
        Ok(tighter.flatten())
    }

    /// Drops each term that the other terms make redundant. This shortens the recipe, and leaves the language alone.
    fn without_spare_terms(&self, mut found: Found, budget: &Budget) -> Result<Found> {
        for index in (0..found.terms.len()).rev() {
            let mut others =
                found.terms.iter().enumerate().filter(|&(other, _)| other != index).map(|(_, term)| &term.1);
            let Some(first) = others.next() else { break };
            let is_spare = || {
                others
                    .try_fold(first.clone(), |all, term| all.intersection(term, budget))?
                    .equals(&found.language, budget)
            };
            if budget.trial(budget.allowance(allowance::CHECK), is_spare)? == Some(true) {
                found.terms.remove(index);
            }
        }
        Ok(found)
    }
}

/// Keeps the first candidate for each language. Several methods often give the same one.
fn distinct(candidates: Vec<Found>, budget: &Budget) -> Result<Vec<Found>> {
    let mut kept: Vec<Found> = Vec::new();
    'candidates: for found in candidates {
        for earlier in kept.iter().filter(|earlier| earlier.language.states() == found.language.states()) {
            if earlier.language.equals(&found.language, budget)? {
                continue 'candidates;
            }
        }
        kept.push(found);
    }
    Ok(kept)
}

/// Rounds a looseness to 12 decimals, so that equal counts compare equal in whatever order they were summed.
pub(super) fn rounded(looseness: f64) -> f64 {
    (looseness * 1e12).round() / 1e12
}
