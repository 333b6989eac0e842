//! Applying the waiting constraints, the cheapest group first.

use hashbrown::HashMap;

use super::{Beginning, Plan};
use crate::automaton::{Budget, Combine, Dfa, KeySet, Rows, allowance, cost, product};
use crate::error::{Result, counted};
use crate::sorting::Order;
use crate::symbol::Letter;

/// So many groups are tried for each that is applied.
const MOST_RIVALS: usize = 32;
/// Growth is counted in thousandths.
const NO_GROWTH: usize = 1000;

pub(super) struct Group {
    /// The numbers of its constraints that still wait.
    pub members: Vec<usize>,
    /// By how much it last multiplied the states; 0 until it has been tried.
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
    pub(super) fn finish(&self, beginning: &Beginning, budget: &Budget) -> Result<Dfa> {
        let (mut waiting, mut groups) = Waiting::new(self, &beginning.waiting, budget)?;
        let unseen: Vec<Letter> = self.hidden.iter().copied().filter(|&letter| waiting.watchers[letter] == 0).collect();
        let mut language = beginning.language.without_letters(&unseen, budget)?;
        let mut left = beginning.waiting.len();
        while !groups.is_empty() && !language.is_empty() {
            groups.order_by_key(|group| group.growth);
            let stage = format!(
                "the intersection has {}, and {} to go, such as {}",
                counted(language.states(), "state"),
                counted(left, "constraint"),
                (self.name)(groups[0].members[0])
            );
            let advice = format!("{stage}; {}", self.remedy);
            let choose = || budget.doing(stage, || waiting.cheapest(&language, &mut groups, budget));
            let (position, result) = budget.advising(|| advice, choose)?;
            language = result;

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
    /// `numbers` is sorted, and so are the members of each group.
    pub fn new(plan: &'a Plan<'a>, numbers: &[usize], budget: &Budget) -> Result<(Self, Vec<Group>)> {
        let mut seen = vec![Vec::new(); plan.constraints.len()];
        for &number in numbers {
            seen[number] = plan.constraints[number].seen_among(plan.hidden);
            budget.spend(cost::SORT * (plan.constraints[number].size() + seen[number].len()))?;
        }
        let pairs = numbers.iter().flat_map(|&number| seen[number].iter().map(move |&letter| (letter, number)));
        budget.reserve(2 * size_of::<usize>() * seen.iter().map(Vec::len).sum::<usize>())?;
        let by_letter: Rows<usize, Letter> = Rows::group(plan.base.class_of().len(), pairs);

        let mut distinct: KeySet<&[usize]> = by_letter.iter().filter(|members| !members.is_empty()).collect();
        distinct.extend(numbers.iter().filter(|&&number| seen[number].is_empty()).map(std::slice::from_ref));
        let groups = distinct.into_iter().map(|members| Group { members: members.to_vec(), growth: 0 }).collect();
        let watchers = by_letter.iter().map(<[usize]>::len).collect();
        Ok((Self { plan, seen, watchers }, groups))
    }

    /// Tries the first groups, giving up on each that costs much more than the cheapest. Returns the best and its result.
    fn cheapest(&self, language: &Dfa, groups: &mut [Group], budget: &Budget) -> Result<(usize, Dfa)> {
        let mut allowance = allowance::LEAST_FOR_GROUP + 1000 * language.size() as u64;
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
                allowance = allowance.min(allowance::LEAST_FOR_GROUP + 4 * work);
                if best.as_ref().is_none_or(|(_, best)| result.states() < best.states()) {
                    best = Some((position, result));
                }
                // A group that costs nothing needs no rival, which keeps linear grammars quadratic.
                if group.growth <= NO_GROWTH {
                    break;
                }
            }
            if let Some(best) = best {
                return Ok(best);
            }
            // More work cannot help where states or memory ran out; the attempt below reports which.
            if all_gave_up_early {
                break;
            }
            allowance = allowance.saturating_mul(4);
        }
        Ok((0, self.apply(language, &groups[0].members, budget)?))
    }

    /// Applies some constraints, and removes each hidden letter that no other waiting one sees.
    fn apply(&self, language: &Dfa, members: &[usize], budget: &Budget) -> Result<Dfa> {
        let mut language = language.clone();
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

    /// One automaton for all of them, which spares the large one many products. If that is costly, one for each.
    pub fn merged<'m>(&self, members: &'m [usize], budget: &Budget) -> Result<Vec<(&'m [usize], Dfa)>> {
        let size: usize = members.iter().map(|&number| self.plan.constraints[number].size()).sum();
        let steps = allowance::PER_ARC_OF_CONSTRAINT * (size + self.watchers.len() / 100) as u64;
        if members.len() > 1
            && let Some(all) = budget.shortcut(steps, || self.plan.together(members, budget))?
        {
            return Ok(vec![(members, all)]);
        }
        members.chunks(1).map(|one| Ok((one, self.plan.together(one, budget)?))).collect()
    }
}
