//! A superset of the intersection within a number of states.
//!
//! Each group is applied alone, and all hidden letters are removed from that. These *offers* are intersected while the
//! result fits, those first that take away most strings for their states.

use super::order::Waiting;
use super::{Beginning, Plan};
use crate::automaton::{Budget, Combine, Dfa, allowance, product};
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
        let (mut language, groups): (Dfa, Vec<Vec<usize>>) = match first.filter(|first| first.states() <= max_size) {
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
        if language.states() > max_size {
            let kept = Kept { constraints: 0, of: all, is_all: false, least_states: Some(language.states()) };
            return Ok((language, kept));
        }
        let mut is_kept = vec![true; all];
        for &number in &beginning.waiting {
            is_kept[number] = false;
        }
        let room = max_size.saturating_mul(ROOM_ON_THE_WAY);
        for offer in self.offers(&beginning.language, &language, &groups, budget)? {
            if let Some(offered) = &offer.language {
                let both = |budget: &Budget| product(&language, offered, Combine::Intersection, budget);
                let both = budget.small_trial(u64::MAX, room, both)?;
                let Some(both) = both.filter(|both| both.states() <= max_size) else { continue };
                language = both;
            }
            for number in offer.members {
                is_kept[number] = true;
            }
        }
        let constraints = is_kept.iter().filter(|&&is_kept| is_kept).count();
        Ok((language, Kept { constraints, is_all: self.hidden.is_empty() && constraints == all, ..Kept::all(all) }))
    }

    /// The best first. `plain` is `marked` without the hidden letters.
    fn offers(&self, marked: &Dfa, plain: &Dfa, groups: &[Vec<usize>], budget: &Budget) -> Result<Vec<Offer>> {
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
        let steps = budget.allowance(allowance::OFFERS);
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
