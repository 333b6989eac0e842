//! Growing a superset, round by round.
//!
//! A round trims the draft, measures it, redirects its arcs to tighter states, and splits the states where that gains
//! most. This file decides how many states to split, which ones, and when to stop. `fit/mod.rs` defines the words.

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

// Where no input is named, a constant below is a round figure, not tuned on its own. `benches/precision.py` and
// `benches/real_files.py` show the effect of a change.

/// The weight of near misses in the [`objective`]: halving the accepted near misses counts this many times as much as
/// halving the accepted strings. A higher value catches more errors, at the price of a looser language.
const MISS_WEIGHT: f64 = 3.0;
/// The share of all near misses that the [`objective`] adds to the accepted ones. Without it, the logarithm would
/// reward catching the last few out of all proportion, although the reference itself lets some errors through.
const MISS_FLOOR: f64 = 0.005;
/// While work is plentiful, a round splits one state for every this many. Fewer splits in a round are better informed,
/// but take more rounds.
const STATES_PER_SPLIT: usize = 32;
/// However little work is left, a round splits at most one state for every this many.
const LEAST_STATES_PER_SPLIT: usize = 3;
/// The number of states up to which the draft grows slowly, because the first splits decide most.
const FIRST_STATES: usize = 100;
/// Replaces [`STATES_PER_SPLIT`] for the states beyond [`FIRST_STATES`], so that a large draft fills in fewer rounds.
const LATER_STATES_PER_SPLIT: usize = 12;
/// The largest factor by which a round splits more states, to make up for later rounds costing more.
const MOST_HASTE: f64 = 2.0;
/// The number of states that a round examines for each that it splits. More find better splits, and take longer.
const EXAMINED_PER_SPLIT: usize = 2;
/// The number of states that a round examines even if it splits very few.
const LEAST_EXAMINED: usize = 16;
/// The hope of a state that was never examined: the share of its weight that splitting it is assumed to gain.
const FIRST_HOPE: f64 = 0.3;
/// Each round multiplies every recorded hope by this, so that a state that once gained little is examined again in
/// time. Faster growth spends more work on states that still gain nothing.
const HOPE_GROWTH: f64 = 1.05;
/// Each round also adds this to every recorded hope, so that a hope of 0 recovers too.
const HOPE_INCREMENT: f64 = 0.001;
/// Each split divides the trust of its state by this, so that a split that changed nothing yields to other splits.
const TRUST_DIVISOR: f64 = 10.0;
/// The number of consecutive rounds without a better result that are tolerated while there is room for more states.
const PATIENCE_WITH_ROOM: usize = 16;
/// The number of such rounds that are tolerated once the draft is full, when little can still change.
const PATIENCE_WHEN_FULL: usize = 1;
/// A draft counts as full when the unused states are at most one more than the allowed states divided by this.
const STATES_PER_SPARE: usize = 50;
/// How far a round must lower the objective of a full draft to count as better: about 5% fewer strings.
const LEAST_GAIN: f64 = 0.02;
/// Growth stops when the allowance divided by this has been spent since the last [`Milestone`]. On small grammars the
/// draft never fills, and dozens of late rounds that each gain a thousandth would take up to half of the time.
const PARTS_OF_ALLOWANCE: u64 = 4;
/// How far the objective must fall below the last [`Milestone`] to set a new one: about 2% fewer strings.
const LEAST_GAIN_OF_PART: f64 = 0.01;
/// Beyond [`FIRST_STATES`], growth also stops after too many rounds without a new [`Milestone`]: more than this number
/// times the effort that the user asked for, which is 1 by default. On the JSON grammar of RFC 8259, gains pause for
/// five rounds and then resume; stopping there leaves most states unused.
const STALLED_ROUNDS: u64 = 10;

/// A hash of a state's label. It identifies the state across rounds, in which trimming changes its number.
type Key = u64;

/// A superset in the course of growing, with all that one round hands on to the next.
pub(super) struct Growth<'a> {
    reference: &'a Reference,
    misses: &'a NearMisses,
    scale: Scale,
    max_size: usize,
    draft: Draft,
    /// The number of complete rounds, which also seeds the random choices.
    round: u64,
    /// The reading of the budget's work counter at which growth aims to be done.
    end: u64,
    /// The steps of work from the beginning of growth to `end`.
    allowance: u64,
    /// The steps of work that the last round took.
    last_cost: u64,
    /// The share of its weight that a split of each state gained when it was last examined.
    hopes: HashMap<Key, f64>,
    /// The trust of each state that has been split, by its key and its number of entrances. A state that comes back
    /// with both unchanged was split in vain.
    trust: HashMap<(Key, usize), f64>,
    /// The number of consecutive rounds that gave no better result.
    idle_rounds: usize,
    best_objective: f64,
    milestone: Milestone,
    /// The draft with the lowest objective so far, among those within `max_size` states.
    pub best: Draft,
}

/// The latest round that lowered the objective by [`LEAST_GAIN_OF_PART`] from the milestone before it.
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

    /// Runs one round, and returns whether another may pay. `best` changes only when the round is complete, so a run
    /// that is stopped after the same number of rounds reproduces an interrupted one.
    pub fn round(&mut self, budget: &Budget) -> Result<bool> {
        let work_before = budget.work();

        // The splits of the last round take effect only here: trimming drops the arcs that each copy does not need. So
        // this is the point at which to judge the draft.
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
            // Redirected arcs change the number of strings through each state, by which the splits are chosen.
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

    /// Records the objective that the draft has reached, and returns whether the gains are still worth the work.
    fn may_go_on(&mut self, objective: f64, is_best: bool, budget: &Budget) -> bool {
        // The first reason to stop: too many rounds in succession without a better result.
        let is_full = self.draft.states() + 1 + self.max_size / STATES_PER_SPARE >= self.max_size;
        let least_gain = if is_full { LEAST_GAIN } else { 0.0 };
        let has_paid = is_best && objective < self.best_objective - least_gain;
        self.idle_rounds = if has_paid { 0 } else { self.idle_rounds + 1 };
        let patience = if is_full { PATIENCE_WHEN_FULL } else { PATIENCE_WITH_ROOM };

        // The second reason: results still improve, but too slowly for the work or the rounds that they take.
        // `Budget::allowance` only multiplies by the user's effort, and so serves for a number of rounds as well as for
        // steps.
        if objective < self.milestone.objective - LEAST_GAIN_OF_PART {
            self.milestone = Milestone { objective, work: budget.work(), round: self.round };
        }
        let has_stalled = budget.work() - self.milestone.work > self.allowance / PARTS_OF_ALLOWANCE
            || self.draft.states() > FIRST_STATES
                && self.round - self.milestone.round > budget.allowance(STALLED_ROUNDS);

        // The third reason: the work is spent. `pace` only aims at `end`, so it may overrun by one more allowance.
        let has_work_left = budget.work() < self.end.saturating_add(self.allowance);
        self.idle_rounds <= patience && !has_stalled && has_work_left
    }

    /// Surveys the draft, and splits the states where that gains most.
    fn split(&mut self, views: &[View], flow: &Flow, budget: &Budget) -> Result<()> {
        let mut random = seeded(self.round);
        let accepted = self.misses.accepted_by(&self.draft, budget)?;
        let visits = self.misses.visits(&accepted, &self.draft, || reach(&mut random));
        budget.spend(cost::COPY * visits.items().len())?;

        // `miss_weight` is the derivative of the objective by the number of accepted near misses, times ln 10: it uses
        // natural logarithms where the objective uses log₁₀. The flow has the same factor, so the two can be added. The
        // factor changes no choice, since gains are never compared with the objective itself.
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

    /// Measures the draft's looseness and flow.
    fn flow(&self, views: &[View], budget: &Budget) -> Result<Flow> {
        // Counting strings needs only the number of symbols between two states, so all bundles of a state that share a
        // target become one link. `sizes` is all zero again after each state.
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

    /// Leads each arc to the state that accepts least among those that are safe for it. Returns whether any arc moved.
    fn redirect(&mut self, views: &mut [View], flow: &Flow, budget: &Budget) -> Result<bool> {
        let volumes: Vec<f64> = StateId::all(views.len()).map(|state| flow.volume(state)).collect();
        let mut order: Vec<StateId> = StateId::all(views.len()).collect();

        // The sorts are stable, so this orders by volume, and equal volumes by the size of the label.
        order.order_by_key(|state| views[state.index()].label.len());
        order.order_by(|a, b| volumes[a.index()].total_cmp(&volumes[b.index()]));
        self.draft.redirect(views, &order, self.reference, budget)
    }

    /// The number of states to split in this round, when the draft has `live` states. It is the usual share of them, or
    /// more if that would not fill the budget of states within the allowance of work.
    fn pace(&self, live: usize, budget: &Budget) -> usize {
        let room = self.max_size.saturating_sub(live);
        let rounds_left = (self.end.saturating_sub(budget.work()) as f64 / self.last_cost.max(1) as f64).max(1.0);

        // `rounds_left` assumes that every round costs as much as the last, but rounds on a larger draft cost more.
        let haste = (self.max_size as f64 / live as f64).sqrt().min(MOST_HASTE);
        let needed = (haste * room as f64 / rounds_left) as usize;

        let later = live.saturating_sub(FIRST_STATES);
        let usual = (live - later) / STATES_PER_SPLIT + later / LATER_STATES_PER_SPLIT;
        needed.max(usual).clamp(1, (live / LEAST_STATES_PER_SPLIT).max(1)).min(room)
    }

    /// Examines the most promising states, and returns the splits that gain most, each with its state.
    fn choose_splits(&mut self, survey: &Survey, budget: &Budget) -> Result<Vec<(StateId, Split)>> {
        let count = self.pace(survey.entrances.iter().filter(|row| !row.is_empty()).count(), budget);
        if count == 0 {
            return Ok(Vec::new());
        }

        // The key is a sum, so it does not depend on the order of the nodes in the label.
        let key = |view: &View| {
            view.label.iter().map(|&node| u64::from(node)).fold(0, |sum: Key, node| sum.wrapping_add(mix(node)))
        };
        let keys: Vec<Key> = survey.views.iter().map(key).collect();
        let trust_key = |state: StateId| (keys[state.index()], survey.entrances[state].len());

        // The draft changes around a state, so an old finding that it gains little must fade.
        for hope in self.hopes.values_mut() {
            *hope = *hope * HOPE_GROWTH + HOPE_INCREMENT;
        }

        // Examining a state means running the reference, so only those with the highest expected gain are examined. A
        // split divides the entrances, and so needs at least two.
        let hope = |state: StateId| survey.weight(state) * self.hopes.get(&keys[state.index()]).unwrap_or(&FIRST_HOPE);
        let divisible = StateId::all(keys.len()).filter(|&state| survey.entrances[state].len() > 1);
        let mut examined: Vec<(f64, StateId)> = divisible.map(|state| (hope(state), state)).collect();
        examined.order_by(|(one, _), (other, _)| other.total_cmp(one));
        examined.truncate((EXAMINED_PER_SPLIT * count).max(LEAST_EXAMINED));

        // Shuffling mixes costly and cheap states in each batch, which balances the cores.
        examined.order_by_key(|&(_, state)| mix(state.into()));

        // Each state has its own seed, so its split does not depend on the batch that it is in.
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

        // Every examined state records its hope, whether or not it is then split.
        for (state, split) in &mut splits {
            split.gain *= self.trust.get(&trust_key(*state)).unwrap_or(&1.0);
            self.hopes.insert(keys[state.index()], split.gain / survey.weight(*state).max(f64::MIN_POSITIVE));
        }
        splits.retain(|(_, split)| split.gain > 0.0);
        splits.order_by(|(_, one), (_, other)| other.gain.total_cmp(&one.gain));
        splits.truncate(count);

        // Trust is lowered in advance. If the split holds, the state has another label or other entrances in the next
        // round, and so a new entry with full trust.
        for &(state, _) in &splits {
            *self.trust.entry(trust_key(state)).or_insert(1.0) /= TRUST_DIVISOR;
        }
        Ok(splits)
    }

    /// Carries out the splits: each state gets a copy, to which the moved entrances lead.
    fn apply(&mut self, splits: &[(StateId, Split)], views: &[View]) {
        // All entrances move before any state is copied, so that each copy inherits arcs that have their new targets.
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

/// The figure that a superset is judged by; lower is better. It adds to the looseness the weighted logarithm of the
/// number of near misses that are `accepted`, out of `misses` in all.
pub(crate) fn objective(looseness: f64, accepted: usize, misses: usize) -> f64 {
    looseness + MISS_WEIGHT * libm::log10(accepted as f64 + floor(misses))
}

/// The number that is added to the accepted near misses before their logarithm is taken. See [`MISS_FLOOR`].
fn floor(misses: usize) -> f64 {
    MISS_FLOOR * misses as f64 + 1.0
}

/// Scrambles the bits of a number, after the finaliser of SplitMix64. Unlike a hasher, it is the same on every machine.
fn mix(value: u64) -> u64 {
    let value = (value ^ value >> 30).wrapping_add(1).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let value = (value ^ value >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    value ^ value >> 31
}

/// The entrances of each state, in the order of their sources, with the arrow at the start last.
fn entrances(views: &[View], start: StateId) -> Rows<Entrance> {
    let arcs = numbered::<StateId, _>(views).flat_map(|(source, view)| {
        numbered(&view.bundles).map(move |(number, bundle)| (bundle.target, Entrance { source, bundle: number }))
    });
    Rows::group(views.len(), arcs.chain([(start, Entrance { source: NOWHERE, bundle: 0 })]))
}
