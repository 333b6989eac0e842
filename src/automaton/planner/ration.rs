//! A superset of the intersection within a number of states.
//!
//! Each group is applied alone, and all hidden letters are removed from that. These *offers* are intersected while the
//! result fits, those first that take away most strings for their states. The constraints of a group that does not
//! fit may then be added one by one.

use super::order::Waiting;
use super::{Beginning, Plan};
use crate::automaton::{Budget, Combine, Dfa, KeySet, allowance, product};
use crate::error::Result;
use crate::id::Id;
use crate::sorting::Order;

/// An automaton on the way to one that fits may be so many times as large.
const ROOM_ON_THE_WAY: usize = 4;
/// Offers are made in turns of so many, until the allowance is used up.
const OFFERS_PER_TURN: usize = 32;
/// Strings are counted up to so many symbols more than the shortest has.
const COUNTED_LENGTHS: usize = 16;
const LONGEST_COUNTED: usize = 250;
/// One constraint of a group that is split may take one part in this many of the allowance, so that a few which blow
/// up leave work for the others. It is a round figure.
const SHARE_FOR_ONE_CONSTRAINT: u64 = 16;
/// An offer that adds no state still counts as this much growth.
const LEAST_GROWTH: f64 = 0.01;

/// How much of a list of constraints a result has.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Kept {
    pub constraints: usize,
    pub of: usize,
    /// Whether it is the intersection itself.
    pub is_all: bool,
    /// The states that the base alone has, if those are too many.
    pub least_states: Option<usize>,
}

impl Kept {
    pub fn all(constraints: usize) -> Self {
        Self { constraints, of: constraints, is_all: true, least_states: None }
    }
}

struct Offer {
    members: Vec<usize>,
    /// `None` if it takes nothing away.
    language: Option<Dfa>,
    worth: f64,
}

/// The superset while it is being tightened.
struct Rationed {
    /// The language so far, without the hidden letters.
    language: Dfa,
    /// Whether each constraint has been applied to it.
    is_kept: Vec<bool>,
    max_size: usize,
}

impl Rationed {
    /// Intersects the language with `offered` if the result fits, and returns whether it did.
    fn accept(&mut self, offered: &Dfa, budget: &Budget) -> Result<bool> {
        let room = self.max_size.saturating_mul(ROOM_ON_THE_WAY);
        let intersect = |budget: &Budget| product(&self.language, offered, Combine::Intersection, budget);
        match budget.small_trial(u64::MAX, room, intersect)? {
            Some(both) if both.states() <= self.max_size => {
                self.language = both;
                Ok(true)
            }
            _ => Ok(false),
        }
    }
}

impl Plan<'_> {
    /// The result is larger than `max_size` only if the base alone is.
    pub fn run_within(&self, max_size: Option<usize>, budget: &Budget) -> Result<(Dfa, Kept)> {
        let all = self.constraints.len();
        let mut beginning = self.begin(budget)?;
        let Some(max_size) = max_size else { return Ok((self.finish(&beginning, budget)?, Kept::all(all))) };
        let steps = budget.allowance(allowance::ALL_CONSTRAINTS);
        let exact = budget.trial(steps, || self.finish(&beginning, budget))?;
        if let Some(exact) = exact.filter(|exact| exact.states() <= max_size) {
            return Ok((exact, Kept::all(all)));
        }

        let steps = budget.allowance(allowance::OFFERS);
        let first = budget.trial(steps, || beginning.language.without_letters(self.hidden, budget))?;
        let first = first.filter(|first| first.states() <= max_size);
        let are_all_apart = first.is_none();
        let (plain, groups): (Dfa, Vec<Vec<usize>>) = match first {
            Some(first) => {
                let (_, groups) = Waiting::new(self, &beginning.waiting, budget)?;
                (first, groups.into_iter().map(|group| group.members).collect())
            }
            // Even the local constraints are too many, so each must earn its place.
            None => {
                beginning = Beginning { language: self.base.clone(), waiting: (0..all).collect() };
                (self.base.without_letters(self.hidden, budget)?, (0..all).map(|number| vec![number]).collect())
            }
        };
        if plain.states() > max_size {
            let kept = Kept { constraints: 0, of: all, is_all: false, least_states: Some(plain.states()) };
            return Ok((plain, kept));
        }
        let mut rationed = Rationed { language: plain.clone(), is_kept: vec![true; all], max_size };
        for &number in &beginning.waiting {
            rationed.is_kept[number] = false;
        }
        for offer in self.offers(&beginning.language, &plain, &groups, steps, budget)? {
            if let Some(offered) = &offer.language
                && !rationed.accept(offered, budget)?
            {
                continue;
            }
            for number in offer.members {
                rationed.is_kept[number] = true;
            }
        }

        if self.splits_groups && !self.hidden.is_empty() {
            // The members that were kept with another group are tried again too, since the others may need them.
            let is_unfinished = |group: &&Vec<usize>| {
                are_all_apart || group.len() > 1 && group.iter().any(|&number| !rationed.is_kept[number])
            };
            let members: KeySet<usize> = groups.iter().filter(is_unfinished).flatten().copied().collect();
            let singles: Vec<Vec<usize>> = members.into_iter().map(|number| vec![number]).collect();
            let add = || self.add_one_by_one(&beginning.language, &plain, &singles, &mut rationed, budget);
            budget.trial(budget.allowance(allowance::SPLIT_GROUPS), add)?;
        }
        let constraints = rationed.is_kept.iter().filter(|&&is_kept| is_kept).count();
        let is_all = self.hidden.is_empty() && constraints == all;
        Ok((rationed.language, Kept { constraints, is_all, ..Kept::all(all) }))
    }

    /// Tries each of `singles`, together with those before it that fitted.
    ///
    /// A constraint on hidden letters alone takes nothing away by itself. It works only beside one that ties those
    /// letters to the others. So the hidden letters stay in `marked`, and the constraints that work alone come first.
    fn add_one_by_one(
        &self,
        marked: &Dfa,
        plain: &Dfa,
        singles: &[Vec<usize>],
        rationed: &mut Rationed,
        budget: &Budget,
    ) -> Result<()> {
        let steps_for_each = budget.allowance(allowance::SPLIT_GROUPS) / SHARE_FOR_ONE_CONSTRAINT;
        // The other half of the work is for using the offers.
        let offers = self.offers(marked, plain, singles, budget.allowance(allowance::SPLIT_GROUPS) / 2, budget)?;
        let mut marked = marked.clone();
        for offer in offers {
            let apply = || {
                let constrained =
                    product(&marked, &self.together(&offer.members, budget)?, Combine::Intersection, budget)?;
                let language = constrained.without_letters(self.hidden, budget)?;
                Ok((constrained, language))
            };
            if let Some((constrained, language)) = budget.trial(steps_for_each, apply)?
                && rationed.accept(&language, budget)?
            {
                marked = constrained;
                rationed.is_kept[offer.members[0]] = true;
            } else if let Some(alone) = &offer.language
                && rationed.accept(alone, budget)?
            {
                rationed.is_kept[offer.members[0]] = true;
            }
        }
        Ok(())
    }

    /// Gives the offers of `groups`, the best first, until `steps` are used up. `plain` is `marked` without the hidden
    /// letters.
    fn offers(
        &self,
        marked: &Dfa,
        plain: &Dfa,
        groups: &[Vec<usize>],
        steps: u64,
        budget: &Budget,
    ) -> Result<Vec<Offer>> {
        let longest = (plain.graph().distances()[0].index().saturating_add(COUNTED_LENGTHS)).min(LONGEST_COUNTED);
        let strings = log_strings(plain, longest, budget)?;
        let offer = |members: &Vec<usize>, budget: &Budget| {
            let constrained = product(marked, &self.together(members, budget)?, Combine::Intersection, budget)?;
            let language = constrained.without_letters(self.hidden, budget)?;
            if language.states() == plain.states() && product(plain, &language, Combine::Difference, budget)?.is_empty()
            {
                return Ok(Offer { members: members.clone(), language: None, worth: 0.0 });
            }
            let growth = libm::log(language.states() as f64 / plain.states() as f64).max(LEAST_GROWTH);
            let worth = (strings - log_strings(&language, longest, budget)?) / growth;
            Ok(Offer { members: members.clone(), language: Some(language), worth })
        };
        let mut offers = Vec::new();
        let end = budget.work().saturating_add(steps);
        for turn in groups.chunks(OFFERS_PER_TURN) {
            if budget.work() > end {
                break;
            }
            let made = budget.in_batches(turn, |batch, budget| {
                let each = steps / OFFERS_PER_TURN as u64;
                batch.iter().map(|members| budget.trial(each, || offer(members, budget))).collect()
            })?;
            offers.extend(made.into_iter().flatten());
        }
        offers.order_by(|one, other| other.worth.total_cmp(&one.worth));
        Ok(offers)
    }
}

/// The sum of ln(1 + the number of strings) over the lengths up to `longest`.
fn log_strings(dfa: &Dfa, longest: usize, budget: &Budget) -> Result<f64> {
    let members = dfa.class_members();
    // The strings that lead to each state are e^`scale` times as many, which keeps the numbers in range.
    let mut arriving = vec![0.0; dfa.states()];
    let mut scale = 0.0;
    let mut sum = 0.0;
    arriving[0] = 1.0;
    for _ in 0..=longest {
        budget.spend(dfa.size())?;
        let accepted: f64 = dfa.final_states().map(|state| arriving[state.index()]).sum();
        if accepted > 0.0 {
            sum += scale + libm::log(accepted + libm::exp(-scale));
        }
        let mut next = vec![0.0; dfa.states()];
        for (source, arc) in dfa.all_arcs() {
            next[arc.target.index()] += arriving[source.index()] * members[arc.class].len() as f64;
        }
        let total = next.iter().sum::<f64>().max(1.0);
        arriving = next.into_iter().map(|count| count / total).collect();
        scale += libm::log(total);
    }
    Ok(sum)
}
