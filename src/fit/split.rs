//! The best way to split one state.
//!
//! Half of the lanes get continuations that are drawn by their share in the looseness, and half get those of the near
//! misses that pass through the state. The reference says which of them it allows after each incoming arc. The arcs are
//! then put in two groups, so that the groups rule out the most.

use foldhash::fast::FixedState;
use indexmap::IndexMap;
use rand::Rng;

use super::draft::NOWHERE;
use super::flow::{Flow, pick, running_sums};
use super::lanes::{END, LANES, Lanes, Runner};
use super::near_miss::{NearMisses, Visit};
use super::reference::Reference;
use super::view::View;
use crate::automaton::{Class, Rows, StateId, cost};
use crate::id::Id;

const HALF: usize = LANES / 2;
const DRAWN: Lanes = Lanes([u64::MAX, u64::MAX, 0, 0]);

/// A state, and the number of one of its bundles. The arrow at the start comes from [`NOWHERE`].
pub(super) type Entrance = (StateId, u32);

/// All that is known of the draft in one round.
pub(super) struct Survey<'a> {
    pub reference: &'a Reference,

    pub views: &'a [View],
    pub flow: &'a Flow,
    pub misses: &'a NearMisses,
    pub visits: &'a Rows<Visit>,
    /// What one accepted near miss adds to the objective.
    pub miss_weight: f64,
    pub entrances: Rows<Entrance>,
}

pub(super) struct Split {
    pub gain: f64,
    /// What leads to the new state.
    pub moved: Vec<Entrance>,
}

/// Entrances, and what they have in common.
#[derive(Clone, Copy, Default)]
struct Group {
    allowed: Lanes,
    flow: f64,
    /// The near misses that came this way.
    own: Lanes,
}

impl Group {
    #[inline]
    fn join(&mut self, other: &Self) {
        self.allowed |= other.allowed;
        self.flow += other.flow;
        self.own |= other.own;
    }
}

/// How far ahead a continuation looks. A fault far ahead takes more splits to catch, so it is seen less often.
pub(super) fn reach(random: &mut impl Rng) -> usize {
    (0..8).take_while(|_| random.gen_bool(0.75)).count()
}

impl Survey<'_> {
    /// All that a split of `state` could gain.
    pub fn weight(&self, state: StateId) -> f64 {
        self.flow.through(state) + self.miss_weight * self.visits[state].len() as f64
    }

    pub fn best_split(&self, state: StateId, runner: &mut Runner, random: &mut impl Rng) -> Split {
        let drawn = self.draw(state, random);
        let visits = &self.visits[state];
        let visits: Vec<&Visit> =
            (0..visits.len().min(HALF)).map(|at| &visits[at * visits.len() / visits.len().min(HALF)]).collect();
        let mut strings: Vec<&[Class]> = drawn.iter().map(Vec::as_slice).collect();
        let mut arrivals: IndexMap<StateId, Vec<(Class, usize)>, FixedState> = IndexMap::default();
        for visit in &visits {
            let (string, position) = (&self.misses.strings[visit.string], visit.position.index());
            arrivals.entry(visit.source).or_default().push((string[position.saturating_sub(1)], strings.len()));
            strings.push(&string[position..string.len().min(self.misses.faults[visit.string.index()] + 3)]);
        }
        let mut starts = self.views[state.index()].label.clone();
        let mut steps = cost::SET_UP * HALF;
        // A redirected arc may reach nodes that the label does not list, but stands for.
        for run in self.entrances[state].chunk_by(|a, b| a.0 == b.0).filter(|run| run[0].0 != NOWHERE) {
            let view = &self.views[run[0].0.index()];
            let mut is_used = vec![false; view.moves.count()];
            run.iter().flat_map(|entrance| &view.moves_of[entrance.1]).for_each(|each| is_used[each.index()] = true);
            view.moves.iter().zip(is_used).filter(|each| each.1).for_each(|each| starts.extend(each.0));
        }
        steps += 2 * starts.len();
        let viable = runner.viable(&starts, &strings);

        let mut groups: IndexMap<Lanes, (Group, Vec<Entrance>), FixedState> = IndexMap::default();
        let mut add = |entrance: Entrance, group: Group| {
            let (known, entrances) = groups.entry(group.allowed).or_default();
            known.join(&group);
            entrances.push(entrance);
        };
        for run in self.entrances[state].chunk_by(|a, b| a.0 == b.0) {
            let source = run[0].0;
            let arrivals = arrivals.get(&source).map_or(&[][..], Vec::as_slice);
            let own = |is_own: &dyn Fn(Class) -> bool| {
                arrivals
                    .iter()
                    .filter(|each| is_own(each.0))
                    .fold(Lanes::default(), |all, each| all | Lanes::of(each.1))
            };
            if source == NOWHERE {
                let allowed = self.reference.start.map_or(Lanes::default(), |node| viable[node.index()]);
                add(run[0], Group { allowed, flow: 1.0, own: own(&|_| true) });
                continue;
            }
            let (view, flow) = (&self.views[source.index()], self.flow.along(source, state));
            let mut of_moves: Vec<Option<Lanes>> = vec![None; view.moves.count()];
            for &entrance in run {
                let mut allowed = Lanes::default();
                for &each in &view.moves_of[entrance.1] {
                    let of_nodes =
                        || view.moves[each].iter().fold(Lanes::default(), |all, node| all | viable[node.index()]);
                    allowed |= *of_moves[each.index()].get_or_insert_with(of_nodes);
                }
                steps += cost::LOOKUP + 2 * view.moves_of[entrance.1].len() + arrivals.len();
                let own = own(&|class| view.classes_of[entrance.1].binary_search(&class).is_ok());
                add(entrance, Group { allowed, flow: flow * view.bundles[entrance.1.index()].size, own });
            }
        }
        let per_visit = self.miss_weight * self.visits[state].len() as f64 / visits.len().max(1) as f64;
        let items: Vec<Group> = groups.values().map(|entry| entry.0).collect();
        let (gain, is_moved) = divide(&items, per_visit, &mut steps);
        runner.steps += steps;
        let moved = groups.into_values().zip(is_moved).filter(|each| each.1).flat_map(|each| each.0.1);
        Split { gain, moved: moved.collect() }
    }

    /// Beginnings of strings from `state`. One that is empty rules nothing out.
    fn draw(&self, state: StateId, random: &mut impl Rng) -> Vec<Vec<Class>> {
        let (onward, mut tables) = (&self.flow.onward, hashbrown::HashMap::new());
        let lengths = running_sums(
            onward.iter().zip(&self.flow.demand).map(|(onward, demand)| onward[state.index()] * demand[state.index()]),
        );
        let draw_one = |_| {
            let (mut string, mut at) = (Vec::new(), state);
            let Some(length) = pick(&lengths, random) else { return string };
            for rest in (0..=length).rev().take(1 + reach(random)) {
                if rest == 0 {
                    string.push(END);
                    break;
                }
                let view = &self.views[at.index()];
                let weights = || {
                    running_sums(
                        view.bundles.iter().map(|bundle| bundle.size * onward[rest - 1][bundle.target.index()]),
                    )
                };
                let Some(bundle) = pick(tables.entry((at, rest)).or_insert_with(weights), random) else { break };
                string.push(self.reference.draw_from(&view.classes_of[bundle as u32], random));
                at = view.bundles[bundle].target;
            }
            string
        };
        (0..HALF).map(draw_one).collect()
    }
}

/// Two groups, by a local search whose move sends all items that allow one lane to the same side.
fn divide(items: &[Group], per_visit: f64, steps: &mut usize) -> (f64, Vec<bool>) {
    const MOVES: usize = 4;
    let ruled_out = |group: &Group| {
        group.flow * (!group.allowed & DRAWN).count() / HALF as f64 + per_visit * (!group.allowed & group.own).count()
    };
    let mut whole = Group::default();
    items.iter().for_each(|item| whole.join(item));
    let everywhere = items.iter().fold(!Lanes::default(), |all, item| all & item.allowed);
    let telling = whole.allowed & !everywhere;
    let (mut sides, mut value) = (vec![false; items.len()], ruled_out(&whole));
    for turn in 0..MOVES {
        let mut best = None;
        for lane in (0..LANES).filter(|&lane| telling.has(lane)) {
            let (mut allowing, mut others) = (Group::default(), [Group::default(); 2]);
            for (item, &side) in items.iter().zip(&sides) {
                if item.allowed.has(lane) { &mut allowing } else { &mut others[usize::from(side)] }.join(item);
            }
            *steps += cost::LOOKUP + items.len();
            for side in [true, false].into_iter().take(turn + 1) {
                let mut joined = others[usize::from(side)];
                joined.join(&allowing);
                let new_value = ruled_out(&joined) + ruled_out(&others[usize::from(!side)]);
                if new_value > value * (1.0 + 1e-9) {
                    (value, best) = (new_value, Some((lane, side)));
                }
            }
        }
        let Some((lane, side)) = best else { break };
        items.iter().zip(&mut sides).filter(|(item, _)| item.allowed.has(lane)).for_each(|(_, own)| *own = side);
    }
    (value - ruled_out(&whole), sides)
}
