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
use super::reference::{Node, Reference};
use super::view::View;
use crate::automaton::{Class, Rows, StateId, cost};
use crate::id::Id;

const HALF: usize = LANES / 2;
const DRAWN: Lanes = Lanes([u64::MAX, u64::MAX, 0, 0]);

/// A string is followed so many symbols beyond the fault of its near miss.
const BEYOND_FAULT: usize = 3;

/// The arrow at the start comes from [`NOWHERE`].
#[derive(Clone, Copy, Default)]
pub(super) struct Entrance {
    pub source: StateId,
    /// A position among the bundles of `source`.
    pub bundle: u32,
}

/// The last letter by which a near miss came to a state, and the lane of its continuation.
#[derive(Clone, Copy)]
struct Arrival {
    class: Class,
    lane: usize,
}

/// The arrivals from each state.
type Arrivals = IndexMap<StateId, Vec<Arrival>, FixedState>;

/// Entrances after which the reference allows the same lanes. No split tells them apart.
#[derive(Default)]
struct Alike {
    group: Group,
    entrances: Vec<Entrance>,
}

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
        let mut strings: Vec<&[Class]> = drawn.iter().map(Vec::as_slice).collect();
        let arrivals = self.add_near_misses(state, &mut strings);
        let starts = self.nodes_after_entrances(state);
        let mut steps = cost::SET_UP * HALF + 2 * starts.len();
        let viable = runner.viable(&starts, &strings);
        let alike = self.sort_entrances(state, viable, &arrivals, &mut steps);

        // Each near miss that has a lane stands for those that have none.
        let visits = self.visits[state].len();
        let with_lane = strings.len() - drawn.len();
        let per_visit = self.miss_weight * visits as f64 / with_lane.max(1) as f64;
        let groups: Vec<Group> = alike.iter().map(|alike| alike.group).collect();
        let (gain, is_moved) = divide(&groups, per_visit, &mut steps);
        runner.steps += steps;
        let mut moved = Vec::new();
        for (alike, is_moved) in alike.into_iter().zip(is_moved) {
            if is_moved {
                moved.extend(alike.entrances);
            }
        }
        Split { gain, moved }
    }

    /// Adds the continuations of some near misses that pass through `state`, evenly spread over all of them.
    fn add_near_misses<'s>(&'s self, state: StateId, strings: &mut Vec<&'s [Class]>) -> Arrivals {
        let visits = &self.visits[state];
        let mut arrivals = Arrivals::default();
        let count = visits.len().min(HALF);
        for visit in (0..count).map(|at| &visits[at * visits.len() / count]) {
            let string = &self.misses.strings[visit.string];
            let position = visit.position.index();
            let arrival = Arrival { class: string[position.saturating_sub(1)], lane: strings.len() };
            arrivals.entry(visit.source).or_default().push(arrival);
            let end = string.len().min(self.misses.faults[visit.string.index()] + BEYOND_FAULT);
            strings.push(&string[position..end]);
        }
        arrivals
    }

    /// The entrances of `state`, those from one source together.
    fn entrances_by_source(&self, state: StateId) -> impl Iterator<Item = (StateId, &[Entrance])> {
        self.entrances[state].chunk_by(|a, b| a.source == b.source).map(|run| (run[0].source, run))
    }

    /// The label, and more: a redirected arc may reach nodes that the label does not list, but stands for.
    fn nodes_after_entrances(&self, state: StateId) -> Vec<Node> {
        let mut nodes = self.views[state.index()].label.clone();
        for (source, entrances) in self.entrances_by_source(state).filter(|&(source, _)| source != NOWHERE) {
            let view = &self.views[source.index()];
            let mut is_used = vec![false; view.moves.count()];
            for used in entrances.iter().flat_map(|entrance| &view.moves_of[entrance.bundle]) {
                is_used[used.index()] = true;
            }
            for (targets, _) in view.moves.iter().zip(is_used).filter(|&(_, is_used)| is_used) {
                nodes.extend(targets);
            }
        }
        nodes
    }

    /// `viable` has the lanes that the reference allows from each node.
    fn sort_entrances(&self, state: StateId, viable: &[Lanes], arrivals: &Arrivals, steps: &mut usize) -> Vec<Alike> {
        let mut by_allowed: IndexMap<Lanes, Alike, FixedState> = IndexMap::default();
        let mut add = |entrance: Entrance, group: Group| {
            let alike = by_allowed.entry(group.allowed).or_default();
            alike.group.join(&group);
            alike.entrances.push(entrance);
        };
        for (source, entrances) in self.entrances_by_source(state) {
            let arrivals = arrivals.get(&source).map_or(&[][..], Vec::as_slice);
            if source == NOWHERE {
                let allowed = self.reference.start.map_or(Lanes::default(), |node| viable[node.index()]);
                add(entrances[0], Group { allowed, flow: 1.0, own: lanes_of(arrivals.iter()) });
                continue;
            }
            let view = &self.views[source.index()];
            let flow = self.flow.along(source, state);
            let mut after_move: Vec<Option<Lanes>> = vec![None; view.moves.count()];
            for &entrance in entrances {
                let moves = &view.moves_of[entrance.bundle];
                let classes = &view.classes_of[entrance.bundle];
                let mut allowed = Lanes::default();
                for &each in moves {
                    let unite =
                        || view.moves[each].iter().fold(Lanes::default(), |all, node| all | viable[node.index()]);
                    allowed |= *after_move[each.index()].get_or_insert_with(unite);
                }
                *steps += cost::LOOKUP + 2 * moves.len() + arrivals.len();
                let own = lanes_of(arrivals.iter().filter(|arrival| classes.binary_search(&arrival.class).is_ok()));
                add(entrance, Group { allowed, flow: flow * view.bundles[entrance.bundle.index()].size, own });
            }
        }
        by_allowed.into_values().collect()
    }

    /// Beginnings of strings from `state`. One that is empty rules nothing out.
    fn draw(&self, state: StateId, random: &mut impl Rng) -> Vec<Vec<Class>> {
        let onward = &self.flow.onward;
        let mut tables = hashbrown::HashMap::new();
        let lengths = running_sums(
            onward.iter().zip(&self.flow.demand).map(|(onward, demand)| onward[state.index()] * demand[state.index()]),
        );
        let draw_one = |_| {
            let mut string = Vec::new();
            let mut at = state;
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

fn lanes_of<'a>(arrivals: impl Iterator<Item = &'a Arrival>) -> Lanes {
    arrivals.fold(Lanes::default(), |all, arrival| all | Lanes::of(arrival.lane))
}

/// Two groups, by a local search whose move sends all items that allow one lane to the same side.
fn divide(items: &[Group], per_visit: f64, steps: &mut usize) -> (f64, Vec<bool>) {
    const MOVES: usize = 4;
    let ruled_out = |group: &Group| {
        group.flow * (!group.allowed & DRAWN).count() / HALF as f64 + per_visit * (!group.allowed & group.own).count()
    };
    let mut whole = Group::default();
    for item in items {
        whole.join(item);
    }
    let everywhere = items.iter().fold(!Lanes::default(), |all, item| all & item.allowed);
    // A lane that all items allow, or none, parts nothing.
    let telling = whole.allowed & !everywhere;
    let mut sides = vec![false; items.len()];
    let mut value = ruled_out(&whole);
    for turn in 0..MOVES {
        let mut best = None;
        for lane in (0..LANES).filter(|&lane| telling.has(lane)) {
            let mut allowing = Group::default();
            let mut others = [Group::default(); 2];
            for (item, &side) in items.iter().zip(&sides) {
                if item.allowed.has(lane) {
                    allowing.join(item);
                } else {
                    others[usize::from(side)].join(item);
                }
            }
            *steps += cost::LOOKUP + items.len();
            // At first one side is empty, so only a move to that side changes anything.
            let destinations: &[bool] = if turn == 0 { &[true] } else { &[true, false] };
            for &side in destinations {
                let mut joined = others[usize::from(side)];
                joined.join(&allowing);
                let new_value = ruled_out(&joined) + ruled_out(&others[usize::from(!side)]);
                if new_value > value * (1.0 + 1e-9) {
                    value = new_value;
                    best = Some((lane, side));
                }
            }
        }
        let Some((lane, side)) = best else { break };
        for (item, own) in items.iter().zip(&mut sides) {
            if item.allowed.has(lane) {
                *own = side;
            }
        }
    }
    (value - ruled_out(&whole), sides)
}
