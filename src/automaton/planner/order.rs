//! Applying the waiting constraints a group at a time, in a greedy order.
//!
//! The size of an intersection cannot be told in advance. So at each step several groups are applied on trial, and the
//! smallest result is kept.

use hashbrown::HashMap;

use super::{Beginning, Plan};
use crate::automaton::{Budget, Combine, Dfa, KeySet, Rows, allowance, cost, product};
use crate::error::{Result, counted};
use crate::sorting::Order;
use crate::symbol::Letter;

// The next five constants trade the work spent on trials against the risk of a poor order. They are round figures, and
// no measurement of them is recorded.

/// At most this many groups are tried at each step.
const MOST_RIVALS: usize = 32;
/// The steps that a trial gets for each state and arc of the intersection so far, besides a fixed allowance.
const TRIAL_STEPS_PER_ARC: u64 = 1000;
/// Once a trial has succeeded, a later one gets at most this many times its work, besides the fixed allowance.
const RIVAL_WORK_FACTOR: u64 = 4;
/// When every trial has been given up, they are repeated with this many times the allowance.
const RETRY_FACTOR: u64 = 4;
/// In the allowance for merging a group, this many letters of the alphabet count as much as one arc of a constraint.
const LETTERS_PER_ARC: usize = 100;

/// The growth of a group that leaves the number of states as it is. Growth is counted in thousandths.
const NO_GROWTH: usize = 1000;

/// Constraints that are applied in one step, since they see the same hidden letter.
pub(super) struct Group {
    /// The indices of the group's constraints that are still waiting, sorted.
    pub members: Vec<usize>,
    /// The factor by which the group multiplied the states at its latest trial, in thousandths. It is 0 before the
    /// first trial, and `usize::MAX` after one that was given up.
    growth: usize,
}

/// The constraints that have yet to be applied.
pub(super) struct Waiting<'a> {
    plan: &'a Plan<'a>,
    /// For each constraint, the hidden letters that it sees.
    seen: Vec<Vec<Letter>>,
    /// For each letter, how many waiting constraints see it.
    watchers: Vec<usize>,
}

impl Plan<'_> {
    /// Applies all waiting constraints to `beginning`, and deletes the hidden letters. The result is exact.
    pub(super) fn finish(&self, beginning: &Beginning, budget: &Budget) -> Result<Dfa> {
        let (mut waiting, mut groups) = Waiting::new(self, &beginning.waiting, budget)?;
        // Invariant: `language` has only those hidden letters that some waiting constraint sees. Deleting a letter
        // early keeps the automata small, because states that differed only by it can merge.
        let unseen: Vec<Letter> = self.hidden.iter().copied().filter(|&letter| waiting.watchers[letter] == 0).collect();
        let mut language = beginning.language.without_letters(&unseen, budget)?;

        let mut left = beginning.waiting.len();
        while !groups.is_empty() && !language.is_empty() {
            // A group's last growth is the best guess at its next. Groups that have never been tried come first.
            groups.order_by_key(|group| group.growth);
            let stage = format!(
                "the intersection has {} so far, with {} still to apply, such as {}",
                counted(language.states(), "state"),
                counted(left, "constraint"),
                (self.name)(groups[0].members[0])
            );
            let advice = format!("{stage}; {}", self.remedy);
            let choose = || budget.doing(stage, || waiting.cheapest(&language, &mut groups, budget));
            let (position, result) = budget.advising(|| advice, choose)?;
            language = result;

            // A constraint that sees several hidden letters is in several groups, and must leave them all.
            let applied = groups.remove(position).members;
            left -= applied.len();
            for &letter in applied.iter().flat_map(|&number| &waiting.seen[number]) {
                waiting.watchers[letter] -= 1;
            }
            for group in &mut groups {
                budget.spend(group.members.len())?;
                group.members.retain(|number| applied.binary_search(number).is_err());
            }
            groups.retain(|group| !group.members.is_empty());
        }
        Ok(language)
    }
}

impl<'a> Waiting<'a> {
    /// Sets the constraints with the indices `numbers` waiting, and forms their groups. `numbers` must be sorted.
    pub fn new(plan: &'a Plan<'a>, numbers: &[usize], budget: &Budget) -> Result<(Self, Vec<Group>)> {
        let mut seen = vec![Vec::new(); plan.constraints.len()];
        for &number in numbers {
            seen[number] = plan.constraints[number].seen_among(plan.hidden);
            budget.spend(cost::SORT * (plan.constraints[number].size() + seen[number].len()))?;
        }
        let pairs = numbers.iter().flat_map(|&number| seen[number].iter().map(move |&letter| (letter, number)));
        budget.reserve(2 * size_of::<usize>() * seen.iter().map(Vec::len).sum::<usize>())?;
        let by_letter: Rows<usize, Letter> = Rows::group(plan.base.class_of().len(), pairs);

        // Hidden letters that the same constraints see give one group. A constraint that sees none is a group alone.
        let mut distinct: KeySet<&[usize]> = by_letter.iter().filter(|members| !members.is_empty()).collect();
        distinct.extend(numbers.iter().filter(|&&number| seen[number].is_empty()).map(std::slice::from_ref));
        let groups = distinct.into_iter().map(|members| Group { members: members.to_vec(), growth: 0 }).collect();
        let watchers = by_letter.iter().map(<[usize]>::len).collect();
        Ok((Self { plan, seen, watchers }, groups))
    }

    /// Applies the first few `groups` to `language` on trial, and records their growth. Returns the position of the
    /// group that leaves the fewest states, and its result.
    ///
    /// A trial is given up if it costs much more than the cheapest so far, so a group that blows up wastes little work.
    fn cheapest(&self, language: &Dfa, groups: &mut [Group], budget: &Budget) -> Result<(usize, Dfa)> {
        let mut allowance = allowance::LEAST_FOR_GROUP + TRIAL_STEPS_PER_ARC * language.size() as u64;
        while groups.len() > 1 {
            let mut best: Option<(usize, Dfa)> = None;
            let mut all_gave_up_early = true;
            for (position, group) in groups.iter_mut().enumerate().take(MOST_RIVALS) {
                let work_before = budget.work();
                let result = budget.trial(allowance, || self.apply(language, &group.members, budget))?;
                let work = budget.work() - work_before;
                all_gave_up_early &= work < allowance;
                let Some(result) = result else {
                    group.growth = usize::MAX;
                    continue;
                };
                group.growth = NO_GROWTH * result.states() / language.states();
                allowance = allowance.min(allowance::LEAST_FOR_GROUP + RIVAL_WORK_FACTOR * work);
                if best.as_ref().is_none_or(|(_, best)| result.states() < best.states()) {
                    best = Some((position, result));
                }
                // A group that adds no states is taken at once. Trying all its rivals at every step would multiply the
                // work of `ge` on a left- or right-linear grammar.
                if group.growth <= NO_GROWTH {
                    break;
                }
            }
            if let Some(best) = best {
                return Ok(best);
            }

            // A trial that failed within its allowance ran out of states or memory. If all did, more work cannot help,
            // and the attempt below reports which limit was reached.
            if all_gave_up_early {
                break;
            }
            allowance = allowance.saturating_mul(RETRY_FACTOR);
        }

        // There is no choice left, so the first group is applied under the caller's limits alone.
        Ok((0, self.apply(language, &groups[0].members, budget)?))
    }

    /// Intersects `language` with the constraints `members`, and deletes each hidden letter that no other waiting
    /// constraint sees.
    fn apply(&self, language: &Dfa, members: &[usize], budget: &Budget) -> Result<Dfa> {
        let mut language = language.clone();
        // This may be only a trial, so `self.watchers` must not change. A letter is free to be deleted once all the
        // constraints that see it have been counted here.
        let mut applied_watchers: HashMap<Letter, usize> = HashMap::new();
        for (numbers, constraint) in self.merged(members, budget)? {
            let mut freed = Vec::new();
            for &letter in numbers.iter().flat_map(|&number| &self.seen[number]) {
                let applied = applied_watchers.entry(letter).or_default();
                *applied += 1;
                if *applied == self.watchers[letter] {
                    freed.push(letter);
                }
            }
            language =
                product(&language, &constraint, Combine::Intersection, budget)?.without_letters(&freed, budget)?;
        }
        Ok(language)
    }

    /// The automata to intersect with for the constraints `members`, each with the members that it stands for.
    ///
    /// One automaton for all members is preferred, since the large intersection then goes through only one product. If
    /// that automaton is costly to build, each member gets its own.
    pub fn merged<'m>(&self, members: &'m [usize], budget: &Budget) -> Result<Vec<(&'m [usize], Dfa)>> {
        let size: usize = members.iter().map(|&number| self.plan.constraints[number].size()).sum();
        let steps = allowance::PER_ARC_OF_CONSTRAINT * (size + self.watchers.len() / LETTERS_PER_ARC) as u64;
        if members.len() > 1
            && let Some(all) = budget.shortcut(steps, || self.plan.together(members, budget))?
        {
            return Ok(vec![(members, all)]);
        }
        members.chunks(1).map(|one| Ok((one, self.plan.together(one, budget)?))).collect()
    }
}
