//! Finding the best way to split one state of the draft in two.
//!
//! A state must accept all that may follow any of its entrances. After a split, each copy need only accept what may
//! follow its share of them. To estimate that gain, 256 continuations from the state are tested, one in each lane. Half
//! are drawn by their share in the looseness, and up to half come from the near misses that pass through the state. The
//! reference says which of them it allows after each entrance. The entrances are then divided into the two groups that
//! rule out most.
//!
//! `fit/mod.rs` defines the words. In particular, a state's *label* is the nodes at which the reference can be in that
//! state. A *move* of the state's view is one set of letters that the label reads, with the nodes that reading it leads
//! to. A *bundle* is those arcs of the state that have the same target and whose letters the same moves read.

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

/// The number of lanes for each of the two kinds of continuation.
const HALF: usize = LANES / 2;
/// The lanes of the randomly drawn continuations: the first half.
const DRAWN: Lanes = Lanes([u64::MAX, u64::MAX, 0, 0]);

// The constants below trade time against the quality of a split. They are round figures, not tuned one by one.

/// The continuation of a near miss ends after this many symbols, counted from its fault.
const BEYOND_FAULT: usize = 3;
/// The largest value of [`reach`].
const LONGEST_REACH: usize = 8;
/// The probability with which [`reach`] goes one symbol further.
const CHANCE_OF_FURTHER_REACH: f64 = 0.75;
/// The most moves that the local search in [`divide`] makes.
const SEARCH_MOVES: usize = 4;
/// A move must raise the value by more than this share, so that a rounding error does not count as a gain.
const ROUNDING_MARGIN: f64 = 1e-9;

/// A way into a state: a bundle of arcs from `source`, or the arrow at the start, whose source is [`NOWHERE`].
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

/// The arrivals of near misses at one state, by the state that they came from.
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
    /// For each state, the visits that accepted near misses pay it shortly before their faults.
    pub visits: &'a Rows<Visit>,
    /// What one accepted near miss adds to the objective, in natural logarithms as the flow is. The objective itself
    /// uses log₁₀, so this is ln 10 times the real amount.
    pub miss_weight: f64,
    pub entrances: Rows<Entrance>,
}

/// A proposal to split a state.
pub(super) struct Split {
    /// An estimate of how far the split lowers the objective, in natural logarithms, and so ln 10 times the real
    /// amount.
    pub gain: f64,
    /// The entrances that are to lead to the new copy of the state.
    pub moved: Vec<Entrance>,
}

/// A summary of some entrances of one state.
#[derive(Clone, Copy, Default)]
struct Group {
    /// The continuations that the reference allows after at least one of the entrances.
    allowed: Lanes,
    /// The total flow along the entrances.
    flow: f64,
    /// The lanes of the near misses that came in by one of the entrances.
    arrived: Lanes,
}

impl Group {
    #[inline]
    fn join(&mut self, other: &Self) {
        self.allowed |= other.allowed;
        self.flow += other.flow;
        self.arrived |= other.arrived;
    }
}

/// Draws how many symbols to look ahead, from a truncated geometric distribution. A fault far ahead takes more splits
/// to catch, so it is looked at less often.
pub(super) fn reach(random: &mut impl Rng) -> usize {
    (0..LONGEST_REACH).take_while(|_| random.gen_bool(CHANCE_OF_FURTHER_REACH)).count()
}

impl Survey<'_> {
    /// The most that a split of `state` could gain: its flow, plus the weight of the near misses that visit it.
    pub fn weight(&self, state: StateId) -> f64 {
        self.flow.through(state) + self.miss_weight * self.visits[state].len() as f64
    }

    /// The best split of `state` that the search finds. The work is added to `runner.steps`.
    pub fn best_split(&self, state: StateId, runner: &mut Runner, random: &mut impl Rng) -> Split {
        let drawn = self.draw(state, random);
        let mut strings: Vec<&[Class]> = drawn.iter().map(Vec::as_slice).collect();
        let arrivals = self.add_near_misses(state, &mut strings);

        // One run of the reference tells which continuations it allows from each node, and so after each entrance.
        let starts = self.nodes_after_entrances(state);
        let mut steps = cost::SET_UP * HALF + 2 * starts.len();
        let viable = runner.viable(&starts, &strings);
        let alike = self.sort_entrances(state, viable, &arrivals, &mut steps);

        // The near misses that have a lane are a sample, so each is weighted to stand for its share of all visits.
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

    /// The entrances of `state`, grouped by their source.
    fn entrances_by_source(&self, state: StateId) -> impl Iterator<Item = (StateId, &[Entrance])> {
        self.entrances[state].chunk_by(|a, b| a.source == b.source).map(|run| (run[0].source, run))
    }

    /// The nodes at which the reference can be after an entrance of `state`, with repeats. The label alone is not
    /// enough: a redirected arc may reach nodes that the label covers but does not list.
    ///
    /// The label is included for the arrow at the start. If that leads to `state`, the label has the reference's start
    /// node.
    fn nodes_after_entrances(&self, state: StateId) -> Vec<Node> {
        let mut nodes = self.views[state.index()].label.clone();
        for (source, entrances) in self.entrances_by_source(state).filter(|&(source, _)| source != NOWHERE) {
            let view = &self.views[source.index()];

            // An entrance leads the reference to the nodes of all moves of its bundle. Bundles share moves, so the
            // moves are marked first, and each adds its nodes once.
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

    /// Groups the entrances of `state` by the continuations that the reference allows after them. `viable` has the
    /// lanes that it allows from each node, but is valid only for the nodes that `nodes_after_entrances` gives.
    fn sort_entrances(&self, state: StateId, viable: &[Lanes], arrivals: &Arrivals, steps: &mut usize) -> Vec<Alike> {
        let mut by_allowed: IndexMap<Lanes, Alike, FixedState> = IndexMap::default();
        let mut add = |entrance: Entrance, group: Group| {
            let alike = by_allowed.entry(group.allowed).or_default();
            alike.group.join(&group);
            alike.entrances.push(entrance);
        };
        for (source, entrances) in self.entrances_by_source(state) {
            let arrivals = arrivals.get(&source).map_or(&[][..], Vec::as_slice);

            // Every string comes in by the arrow at the start once, so the flow along it is 1. The arrow leads to
            // `state`, so the reference's start node is in the label of `state`, and `viable` is valid for it.
            if source == NOWHERE {
                let allowed = self.reference.start.map_or(Lanes::default(), |node| viable[node.index()]);
                add(entrances[0], Group { allowed, flow: 1.0, arrived: lanes_of(arrivals.iter()) });
                continue;
            }
            let view = &self.views[source.index()];

            // This is the flow for one symbol. A bundle carries that much for each symbol that it reads.
            let flow = self.flow.along(source, state);

            // The reference allows a lane after an entrance if it does so from some node of some move of the bundle.
            // The bundles of one source share moves, so the lanes that each move allows are computed only once.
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
                let arrived = lanes_of(arrivals.iter().filter(|arrival| classes.binary_search(&arrival.class).is_ok()));
                add(entrance, Group { allowed, flow: flow * view.bundles[entrance.bundle.index()].size, arrived });
            }
        }
        by_allowed.into_values().collect()
    }

    /// Draws [`HALF`] prefixes of the strings that the draft accepts from `state`, in proportion to their share in the
    /// looseness. A prefix is empty if there is nothing to draw, and then rules nothing out.
    fn draw(&self, state: StateId, random: &mut impl Rng) -> Vec<Vec<Class>> {
        let onward = &self.flow.onward;
        let mut tables = hashbrown::HashMap::new();

        // For each length, `onward` counts the strings of that length that the draft accepts from `state`, and `demand`
        // is what one such string adds to the looseness. Their product is that length's part of the flow through
        // `state`.
        let lengths = running_sums(
            onward.iter().zip(&self.flow.demand).map(|(onward, demand)| onward[state.index()] * demand[state.index()]),
        );
        let draw_one = |_| {
            let mut string = Vec::new();
            let mut at = state;

            // The length of the whole string is drawn first. Each arc is then drawn in proportion to the strings of the
            // remaining length that begin with it, which makes all strings of that length equally likely.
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

/// Divides `items` into two sides that rule out as much as possible. Returns the gain over leaving them together, and
/// for each item whether it goes to the new state. `per_visit` is the gain for catching the near miss of one lane.
///
/// This is a greedy local search. A side rules a continuation out only if none of its items allows it, so moving single
/// items would seldom gain anything. A move therefore sends all items that allow one lane to the same side.
fn divide(items: &[Group], per_visit: f64, steps: &mut usize) -> (f64, Vec<bool>) {
    // A side gains its flow times the share of the drawn continuations that it forbids. It also gains a fixed amount
    // for each near miss that comes in by it and whose continuation it forbids.
    let ruled_out = |group: &Group| {
        group.flow * (!group.allowed & DRAWN).count() / HALF as f64
            + per_visit * (!group.allowed & group.arrived).count()
    };
    let mut whole = Group::default();
    for item in items {
        whole.join(item);
    }
    let everywhere = items.iter().fold(!Lanes::default(), |all, item| all & item.allowed);

    // A lane that all items allow, or none, cannot separate them.
    let telling = whole.allowed & !everywhere;

    let mut sides = vec![false; items.len()];
    let mut value = ruled_out(&whole);
    for turn in 0..SEARCH_MOVES {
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
                if new_value > value * (1.0 + ROUNDING_MARGIN) {
                    value = new_value;
                    best = Some((lane, side));
                }
            }
        }

        // Make the best move, or stop at a local optimum.
        let Some((lane, side)) = best else { break };
        for (item, item_side) in items.iter().zip(&mut sides) {
            if item.allowed.has(lane) {
                *item_side = side;
            }
        }
    }
    (value - ruled_out(&whole), sides)
}
