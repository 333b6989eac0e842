//! Growing a superset, round by round: trim, redirect, and split the states where that gains most.

use hashbrown::HashMap;

use super::draft::{Draft, NOWHERE};
use super::flow::{Flow, Link, Scale};
use super::lanes::Runner;
use super::near_miss::NearMisses;
use super::reference::Reference;
use super::split::{Entrance, Split, Survey, reach};
use super::view::View;
use crate::automaton::{Budget, Rows, StateId, cost};
use crate::error::Result;
use crate::id::{Id, numbered};
use crate::language::seeded;
use crate::sorting::Order;

/// Halving the accepted near misses counts so many times as much as halving the strings.
const MISS_WEIGHT: f64 = 3.0;
/// Below this share, accepted near misses count for less and less: the reference lets some through as well.
const MISS_FLOOR: f64 = 0.005;
/// Where work allows, a round splits no more than one state in so many; and never more than one in three.
const STATES_PER_SPLIT: usize = 32;
/// The first states decide most. Of those beyond them, a round splits a larger share.
const FIRST_STATES: usize = 100;
const LATER_STATES_PER_SPLIT: usize = 12;
/// So many states are examined for each that is split, and at least so many.
const EXAMINED_PER_SPLIT: usize = 2;
const LEAST_EXAMINED: usize = 16;
/// The share of its weight that splitting a state is hoped to gain, before it has been examined.
const FIRST_HOPE: f64 = 0.3;
/// The search ends after so many rounds without a better result, with and without room for more states.
const PATIENCE_WITH_ROOM: usize = 16;
const PATIENCE_WHEN_FULL: usize = 1;
/// A draft counts as full with one state in so many to spare, and then a round must gain so much to count as better.
const STATES_PER_SPARE: usize = 50;
const LEAST_GAIN: f64 = 0.02;
/// It also ends when one such part of its allowance has gained less than this.
const PARTS_OF_ALLOWANCE: u64 = 4;
const LEAST_GAIN_OF_PART: f64 = 0.01;
/// Or when so many rounds have, beyond the first states. Gains may pause for five rounds, and then go on.
const STALLED_ROUNDS: u64 = 10;

/// A state from one round to the next: a hash of its label.
type Key = u64;

pub(super) struct Growth<'a> {
    reference: &'a Reference,
    misses: &'a NearMisses,
    scale: Scale,
    max_size: usize,
    draft: Draft,
    round: u64,
    /// The amount of work at which to be done, the allowance until then, and what the last round took.
    end: u64,
    allowance: u64,
    last_cost: u64,
    /// The share of its weight that a split of each state gained when it was last examined.
    hopes: HashMap<Key, f64>,
    /// A state that comes back with as many entrances was split in vain, and is trusted less each time.
    trust: HashMap<(Key, usize), f64>,
    idle_rounds: usize,
    best_objective: f64,
    milestone: Milestone,
    pub best: Draft,
}

/// The latest round that had gained [`LEAST_GAIN_OF_PART`] over the milestone before.
struct Milestone {
    objective: f64,
    work: u64,
    round: u64,
}

impl<'a> Growth<'a> {
    pub fn new(
        reference: &'a Reference,
        misses: &'a NearMisses,
        scale: Scale,
        max_size: usize,
        allowance: u64,
        budget: &Budget,
    ) -> Self {
        let draft = super::counting::first_draft(reference);
        let end = budget.work().saturating_add(allowance);
        Self {
            reference,
            misses,
            scale,
            max_size,
            best: draft.clone(),
            draft,
            round: 0,
            end,
            allowance,
            last_cost: 0,
            hopes: HashMap::new(),
            trust: HashMap::new(),
            idle_rounds: 0,
            best_objective: f64::INFINITY,
            milestone: Milestone { objective: f64::INFINITY, work: budget.work(), round: 0 },
        }
    }

    /// Returns whether another round may pay. `best` changes only when the round is complete.
    pub fn round(&mut self, budget: &Budget) -> Result<bool> {
        let work_before = budget.work();
        let mut views = self.draft.trim(self.reference, budget)?;
        let mut flow = self.flow(&views, budget)?;
        let accepted = self.misses.accepted_by(&self.draft, budget)?.strings.len();
        let misses = self.misses.faults.len() as f64;
        let states = self.draft.states();
        let objective = objective(flow.looseness, accepted, self.misses.faults.len());
        let improved = (states <= self.max_size && objective < self.best_objective).then(|| self.draft.clone());
        budget.announce(format!(
            "fitting: {states} states, looseness {:.2}, {:.0}% of near misses caught",
            flow.looseness,
            100.0 - 100.0 * accepted as f64 / misses.max(1.0)
        ));

        let goes_on = self.may_go_on(objective, improved.is_some(), budget);
        if goes_on {
            if self.redirect(&mut views, &flow, budget)? {
                flow = self.flow(&views, budget)?;
            }
            self.split(&views, &flow, budget)?;
        }
        if let Some(draft) = improved {
            self.best = draft;
            self.best_objective = objective;
        }
        self.round += 1;
        self.last_cost = budget.work() - work_before;
        Ok(goes_on)
    }

    /// Takes note of what the draft has reached, and says whether the gains are still worth the work.
    fn may_go_on(&mut self, objective: f64, is_best: bool, budget: &Budget) -> bool {
        let is_full = self.draft.states() + 1 + self.max_size / STATES_PER_SPARE >= self.max_size;
        let least_gain = if is_full { LEAST_GAIN } else { 0.0 };
        let has_paid = is_best && objective < self.best_objective - least_gain;
        self.idle_rounds = if has_paid { 0 } else { self.idle_rounds + 1 };
        let patience = if is_full { PATIENCE_WHEN_FULL } else { PATIENCE_WITH_ROOM };

        if objective < self.milestone.objective - LEAST_GAIN_OF_PART {
            self.milestone = Milestone { objective, work: budget.work(), round: self.round };
        }
        let has_stalled = budget.work() - self.milestone.work > self.allowance / PARTS_OF_ALLOWANCE
            || self.draft.states() > FIRST_STATES
                && self.round - self.milestone.round > budget.allowance(STALLED_ROUNDS);
        // The pace aims at the end, and may miss it by as much again.
        let has_work_left = budget.work() < self.end.saturating_add(self.allowance);
        self.idle_rounds <= patience && !has_stalled && has_work_left
    }

    /// Surveys the draft, and splits the states where that gains most.
    fn split(&mut self, views: &[View], flow: &Flow, budget: &Budget) -> Result<()> {
        let mut random = seeded(self.round);
        let accepted = self.misses.accepted_by(&self.draft, budget)?;
        let visits = self.misses.visits(&accepted, &self.draft, || reach(&mut random));
        budget.spend(cost::COPY * visits.items().len())?;
        let survey = Survey {
            reference: self.reference,
            views,
            flow,
            misses: self.misses,
            visits: &visits,
            miss_weight: MISS_WEIGHT / (accepted.strings.len() as f64 + floor(self.misses.faults.len())),
            entrances: entrances(views, self.draft.start),
        };
        let splits = self.choose_splits(&survey, budget)?;
        self.apply(&splits, views);
        Ok(())
    }

    fn flow(&self, views: &[View], budget: &Budget) -> Result<Flow> {
        let mut arcs = Rows::default();
        let mut sizes = vec![0.0; views.len()];
        let mut targets = Vec::new();
        for view in views {
            for bundle in &view.bundles {
                if sizes[bundle.target.index()] == 0.0 {
                    targets.push(bundle.target);
                }
                sizes[bundle.target.index()] += bundle.size;
            }
            for target in targets.drain(..) {
                arcs.push(Link { target, symbols: sizes[target.index()] });
                sizes[target.index()] = 0.0;
            }
            arcs.end_row();
        }
        Flow::new(self.scale, &arcs, &self.draft.finals, self.draft.start, budget)
    }

    /// Leads each arc to the state that accepts least.
    fn redirect(&mut self, views: &mut [View], flow: &Flow, budget: &Budget) -> Result<bool> {
        let volumes: Vec<f64> = StateId::all(views.len()).map(|state| flow.volume(state)).collect();
        let mut order: Vec<StateId> = StateId::all(views.len()).collect();
        order.order_by_key(|state| views[state.index()].label.len());
        order.order_by(|a, b| volumes[a.index()].total_cmp(&volumes[b.index()]));
        self.draft.redirect(views, &order, self.reference, budget)
    }

    /// As few splits as will fill the budget of states within the allowance of work.
    fn pace(&self, live: usize, budget: &Budget) -> usize {
        let room = self.max_size.saturating_sub(live);
        let rounds_left = (self.end.saturating_sub(budget.work()) as f64 / self.last_cost.max(1) as f64).max(1.0);
        // Later rounds cost more.
        let haste = (self.max_size as f64 / live as f64).sqrt().min(2.0);
        let needed = (haste * room as f64 / rounds_left) as usize;
        let later = live.saturating_sub(FIRST_STATES);
        let usual = (live - later) / STATES_PER_SPLIT + later / LATER_STATES_PER_SPLIT;
        needed.max(usual).clamp(1, (live / 3).max(1)).min(room)
    }

    fn choose_splits(&mut self, survey: &Survey, budget: &Budget) -> Result<Vec<(StateId, Split)>> {
        let count = self.pace(survey.entrances.iter().filter(|row| !row.is_empty()).count(), budget);
        if count == 0 {
            return Ok(Vec::new());
        }
        let key = |view: &View| {
            view.label.iter().map(|&node| u64::from(node)).fold(0, |sum: Key, node| sum.wrapping_add(mix(node)))
        };
        let keys: Vec<Key> = survey.views.iter().map(key).collect();
        let trust_key = |state: StateId| (keys[state.index()], survey.entrances[state].len());
        // What is not examined becomes more promising, since its surroundings change.
        for hope in self.hopes.values_mut() {
            *hope = *hope * 1.05 + 0.001;
        }
        let hope = |state: StateId| survey.weight(state) * self.hopes.get(&keys[state.index()]).unwrap_or(&FIRST_HOPE);
        let divisible = StateId::all(keys.len()).filter(|&state| survey.entrances[state].len() > 1);
        let mut examined: Vec<(f64, StateId)> = divisible.map(|state| (hope(state), state)).collect();
        examined.order_by(|(one, _), (other, _)| other.total_cmp(one));
        examined.truncate((EXAMINED_PER_SPLIT * count).max(LEAST_EXAMINED));

        // This mixes heavy and light states in each batch.
        examined.order_by_key(|&(_, state)| mix(state.into()));

        let round = self.round;
        let mut splits = budget.in_batches(&examined, |batch, budget| {
            let mut runner = Runner::new(survey.reference);
            let examine = |&(_, state): &(f64, StateId)| {
                let split = survey.best_split(state, &mut runner, &mut seeded(round << 32 | u64::from(state)));
                budget.spend(std::mem::take(&mut runner.steps))?;
                Ok((state, split))
            };
            batch.iter().map(examine).collect()
        })?;
        for (state, split) in &mut splits {
            split.gain *= self.trust.get(&trust_key(*state)).unwrap_or(&1.0);
            self.hopes.insert(keys[state.index()], split.gain / survey.weight(*state).max(f64::MIN_POSITIVE));
        }
        splits.retain(|(_, split)| split.gain > 0.0);
        splits.order_by(|(_, one), (_, other)| other.gain.total_cmp(&one.gain));
        splits.truncate(count);
        // If a split holds, the state has other entrances next time, and so starts with full trust again.
        for &(state, _) in &splits {
            *self.trust.entry(trust_key(state)).or_insert(1.0) /= 10.0;
        }
        Ok(splits)
    }

    /// A copy takes over the arcs of its original only once those have their new targets.
    fn apply(&mut self, splits: &[(StateId, Split)], views: &[View]) {
        for ((_, split), copy) in splits.iter().zip(views.len() as StateId..) {
            for &Entrance { source, bundle } in &split.moved {
                match source {
                    NOWHERE => self.draft.start = copy,
                    _ => self.draft.set(source, &views[source.index()].classes_of[bundle], copy),
                }
            }
        }
        for (state, _) in splits {
            self.draft.duplicate(*state);
        }
    }
}

/// What a superset is judged by, the lower the better: its looseness, and how many of some near misses it accepts.
pub(crate) fn objective(looseness: f64, accepted: usize, misses: usize) -> f64 {
    looseness + MISS_WEIGHT * libm::log10(accepted as f64 + floor(misses))
}

fn floor(misses: usize) -> f64 {
    MISS_FLOOR * misses as f64 + 1.0
}

/// The finaliser of SplitMix64, which unlike a hasher is the same on every machine.
fn mix(value: u64) -> u64 {
    let value = (value ^ value >> 30).wrapping_add(1).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let value = (value ^ value >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    value ^ value >> 31
}

fn entrances(views: &[View], start: StateId) -> Rows<Entrance> {
    let arcs = numbered::<StateId, _>(views).flat_map(|(source, view)| {
        numbered(&view.bundles).map(move |(number, bundle)| (bundle.target, Entrance { source, bundle: number }))
    });
    Rows::group(views.len(), arcs.chain([(start, Entrance { source: NOWHERE, bundle: 0 })]))
}
