//! A superset of the intersection that fits into a given number of states.
//!
//! The *base* is the language to which the constraints are applied, and the *hidden* letters are those to be deleted
//! from the strings of the result. A *local* constraint forgets what it has read after a few letters that it does not
//! name; all of those are applied first, if they fit. Of the other constraints, a *group* is those that are affected by
//! one hidden letter, or a single one that is affected by none. Groups can overlap, since several hidden letters may
//! affect one constraint. `planner/mod.rs` has the full definitions.
//!
//! Each group is applied alone, and all hidden letters are deleted from the result. That language is the group's
//! *offer*, and is a superset of the whole intersection. The offers are then intersected greedily as long as the result
//! fits, beginning with those that exclude the most strings for the states that they add. The constraints of a group
//! that does not fit may then be added one by one.
//!
//! Deleting letters does not commute with intersection. So where there are hidden letters, the result can be a proper
//! superset even if every offer was taken.

use super::order::Waiting;
use super::{Beginning, Plan};
use crate::automaton::{Budget, Combine, Dfa, KeySet, allowance, product};
use crate::error::Result;
use crate::id::Id;
use crate::sorting::Order;

// The constants of this file are round figures, and no measurement of them is recorded.

/// Before it is minimised, a product may have this many times the states that the result may have. More room finds more
/// products that fit once they are minimal, and wastes more work on those that do not.
const ROOM_ON_THE_WAY: usize = 4;
/// Offers are computed in parallel, in turns of this many, until the allowance is used up. One offer may take one part
/// in this many of the allowance.
const OFFERS_PER_TURN: usize = 32;
/// To value an offer, strings are counted up to this many symbols beyond the length of the shortest. Each further
/// length shows more of what a constraint excludes, and costs a pass over the automaton.
const COUNTED_LENGTHS: usize = 16;
/// No longer strings than this are counted, however long the shortest is.
const LONGEST_COUNTED: usize = 250;
/// One constraint of a group that is split may take one part in this many of the allowance, so that a few which blow
/// up leave work for the others.
const SHARE_FOR_ONE_CONSTRAINT: u64 = 16;
/// An offer that adds no state still counts as this much growth, so that its worth is no division by zero.
const LEAST_GROWTH: f64 = 0.01;

/// How many constraints of a list were applied to a result.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Kept {
    /// The number of constraints that were applied.
    pub constraints: usize,
    /// The number of constraints in the list.
    pub of: usize,
    /// Whether the result is known to be the exact intersection, and not just a superset.
    pub is_all: bool,
    /// The number of states of the base alone, if even that is more than was allowed.
    pub least_states: Option<usize>,
}

impl Kept {
    /// The report for the exact intersection of a list of `constraints` constraints.
    pub fn all(constraints: usize) -> Self {
        Self { constraints, of: constraints, is_all: true, least_states: None }
    }
}

/// The result of applying one group alone.
struct Offer {
    /// The indices of the group's constraints.
    members: Vec<usize>,
    /// The result without the hidden letters, or `None` if the group excludes no string.
    language: Option<Dfa>,
    /// By how much the group lowers `log_strings`, divided by the logarithm of its growth in states.
    worth: f64,
}

/// The superset while it is being tightened.
struct Rationed {
    /// The language so far, without the hidden letters.
    language: Dfa,
    /// Whether each constraint has been applied to it.
    is_kept: Vec<bool>,
    /// The most states that `language` may have.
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
    /// Computes the intersection without the hidden letters, or a superset of it if that is needed to stay within
    /// `max_size` states. The result has more states than that only if the base alone has.
    pub fn run_within(&self, max_size: Option<usize>, budget: &Budget) -> Result<(Dfa, Kept)> {
        let all = self.constraints.len();
        let mut beginning = self.begin(budget)?;
        let Some(max_size) = max_size else { return Ok((self.finish(&beginning, budget)?, Kept::all(all))) };

        // The exact intersection is the best answer, so it gets a short try first.
        let steps = budget.allowance(allowance::ALL_CONSTRAINTS);
        let exact = budget.trial(steps, || self.finish(&beginning, budget))?;
        if let Some(exact) = exact.filter(|exact| exact.states() <= max_size) {
            return Ok((exact, Kept::all(all)));
        }

        // Find the language to start from, `plain`. If possible, that has all the local constraints already.
        let steps = budget.allowance(allowance::OFFERS);
        let with_local = budget.trial(steps, || beginning.language.without_letters(self.hidden, budget))?;
        let with_local = with_local.filter(|with_local| with_local.states() <= max_size);
        let are_all_apart = with_local.is_none();
        let (plain, groups): (Dfa, Vec<Vec<usize>>) = match with_local {
            Some(with_local) => {
                let (_, groups) = Waiting::new(self, &beginning.waiting, budget)?;
                (with_local, groups.into_iter().map(|group| group.members).collect())
            }
            // Even the local constraints do not fit together. Start from the base, and make each constraint a group.
            None => {
                beginning = Beginning { language: self.base.clone(), waiting: (0..all).collect() };
                (self.base.without_letters(self.hidden, budget)?, (0..all).map(|number| vec![number]).collect())
            }
        };
        if plain.states() > max_size {
            let kept = Kept { constraints: 0, of: all, is_all: false, least_states: Some(plain.states()) };
            return Ok((plain, kept));
        }

        // Take the offers greedily, the best first. One that excludes nothing is kept at no cost.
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

        // Without hidden letters there is nothing to split: each group is a single constraint, whose offer has been
        // tried already.
        if self.splits_groups && !self.hidden.is_empty() {
            // Groups overlap, so some members of a group that did not fit may have been kept with another group. They
            // are tried again too, since the other members may need them.
            let is_unfinished = |group: &&Vec<usize>| {
                are_all_apart || group.len() > 1 && group.iter().any(|&number| !rationed.is_kept[number])
            };
            let members: KeySet<usize> = groups.iter().filter(is_unfinished).flatten().copied().collect();
            let singles: Vec<Vec<usize>> = members.into_iter().map(|number| vec![number]).collect();
            let add = || self.add_one_by_one(&beginning.language, &plain, &singles, &mut rationed, budget);
            budget.trial(budget.allowance(allowance::SPLIT_GROUPS), add)?;
        }

        let constraints = rationed.is_kept.iter().filter(|&&is_kept| is_kept).count();
        // With hidden letters, constraints that were applied separately may each have placed them differently.
        let is_all = self.hidden.is_empty() && constraints == all;
        Ok((rationed.language, Kept { constraints, is_all, ..Kept::all(all) }))
    }

    /// Tries to add each constraint of `singles` to `rationed`, together with those before it that fitted. `marked` is
    /// the language to start from, and `plain` is the same without the hidden letters.
    ///
    /// A constraint on hidden letters alone excludes nothing by itself. It works only beside one that ties those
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
            // If the constraint does not fit together with the earlier ones, its weaker offer still may.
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

    /// Computes the offers of `groups` until `steps` are used up, and returns them with the best first. A group that is
    /// too costly makes no offer. The groups are applied to `marked`, and `plain` is `marked` without the hidden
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
            // `language` lies within `plain`. Both are minimal, so they can be equal only if their sizes are.
            if language.states() == plain.states() && product(plain, &language, Combine::Difference, budget)?.is_empty()
            {
                return Ok(Offer { members: members.clone(), language: None, worth: 0.0 });
            }
            let growth = libm::log(language.states() as f64 / plain.states() as f64).max(LEAST_GROWTH);
            let worth = (strings - log_strings(&language, longest, budget)?) / growth;
            Ok(Offer { members: members.clone(), language: Some(language), worth })
        };

        // The allowance is checked between turns, so which offers are made does not depend on the number of cores.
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

/// A measure of how large a language is: the sum of ln(1 + the number of its strings of length n), for n up to
/// `longest`. The logarithm keeps the longest strings from outweighing all others.
fn log_strings(dfa: &Dfa, longest: usize, budget: &Budget) -> Result<f64> {
    let members = dfa.class_members();
    // Dynamic programming over the length. The number of strings of the present length that lead to a state is its
    // entry in `arriving` times e^`scale`. The counts grow exponentially, and would overflow without that scale.
    let mut arriving = vec![0.0; dfa.states()];
    let mut scale = 0.0;
    let mut sum = 0.0;
    arriving[0] = 1.0;
    for _ in 0..=longest {
        budget.spend(dfa.size())?;
        let accepted: f64 = dfa.final_states().map(|state| arriving[state.index()]).sum();
        if accepted > 0.0 {
            // This is ln(1 + accepted · e^scale), written so that e^scale is never computed.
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
