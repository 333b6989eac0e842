//! Which states a model has, and where its pools return to. The [module](super) defines the words.
//!
//! A pool is the copy of a machine that returns to the machine's *exit*. An exit is a state without a node, whose arcs
//! are the returns. A call at the end of a rule hands its own return on, so right recursion needs no copies.

use hashbrown::HashMap;
use indexmap::IndexMap;

use super::contract::{Arc, Chain};
use super::flows::{Share, flows};
use super::machines::{Action, Choice, END, Machines, Node};
use crate::automaton::{Budget, KeySet, Rows, StateId, cost};
use crate::error::Result;
use crate::id::Id;

/// The state at which a sentence ends. The exits come next, in the order of their nonterminals.
const FINAL: StateId = 0;

/// A node of a machine together with the state to return to, which stands for the whole call stack.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Place {
    node: Node,
    /// The state to go to once the machine has ended. For [`FINAL`] and the exits, which have no node, the state
    /// itself.
    then: StateId,
}

/// An ε-arc from the exit of a pool to a state that one of its callers returns to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Return {
    exit: StateId,
    target: StateId,
}

/// A share of the flow of `source` that falls into a pool.
struct Fall {
    source: StateId,
    /// The position in `Layout::returns` of the return by which this flow leaves the pool again.
    needs: usize,
    probability: f64,
}

/// The outcome of entering a place.
struct Entry {
    state: StateId,
    /// Whether the place is the end of its machine, so that `state` is the state returned to. A call gives its flow to
    /// that state at once, so none must be passed on here.
    is_return: bool,
    /// The return that is needed, if the place has no state and `state` is in the pool.
    fall: Option<Return>,
}

/// The places that have a state. A state's number is its position in `places`.
struct States<'a> {
    machines: &'a Machines,
    places: KeySet<Place>,
}

impl<'a> States<'a> {
    fn new(machines: &'a Machines) -> Self {
        Self {
            machines,
            places: StateId::all(1 + machines.roots.len()).map(|then| Place { node: END, then }).collect(),
        }
    }

    fn choices(&self, state: StateId) -> &'a [Choice] {
        let node = self.places[state.index()].node;
        if node == END { &[] } else { &self.machines.choices[node] }
    }

    /// The place with the same node in the pool of that node's machine.
    fn in_pool(&self, place: Place) -> Place {
        Place { then: StateId::new(1 + self.machines.owners[place.node].index()), ..place }
    }

    /// Finds the state for `place`. A place that has none yet gets one if `admit` says so, and otherwise falls into the
    /// pool. A place in a pool always gets one.
    fn enter(&mut self, place: Place, admit: &mut impl FnMut(Place) -> bool) -> Entry {
        if place.node == END {
            return Entry { state: place.then, is_return: true, fall: None };
        }
        if let Some(state) = self.places.get_index_of(&place) {
            return Entry { state: StateId::new(state), is_return: false, fall: None };
        }
        let pool = self.in_pool(place);
        let falls = place != pool && !admit(place);
        let (state, _) = self.places.insert_full(if falls { pool } else { place });
        let fall = falls.then_some(Return { exit: pool.then, target: place.then });
        Entry { state: StateId::new(state), is_return: false, fall }
    }

    /// Enters the place after `choice`, and for a call also the start of the called machine, which returns to that
    /// place. The arc for `choice` leads to the last of the entries.
    fn take(&mut self, choice: &Choice, then: StateId, admit: &mut impl FnMut(Place) -> bool) -> [Option<Entry>; 2] {
        let after = self.enter(Place { node: choice.target, then }, admit);
        let called = match choice.action {
            Action::Call(called) => {
                Some(self.enter(Place { node: self.machines.roots[called], then: after.state }, admit))
            }
            _ => None,
        };
        [Some(after), called]
    }

    fn first_place(&self) -> Place {
        Place { node: self.machines.roots[self.machines.start], then: FINAL }
    }

    /// Propagates flow from the start, and gives a state to each place that gets at least `threshold` of flow for each
    /// of its arcs. Returns `false` if those states have more than `most_arcs`.
    fn grow(&mut self, threshold: f64, most_arcs: usize, budget: &Budget) -> Result<bool> {
        let start = self.enter(self.first_place(), &mut |_| true).state;
        let mut growth = Growth { threshold, pending: vec![0.0; self.places.len()], offered: HashMap::new(), arcs: 0 };
        growth.pending[start.index()] = 1.0;
        let mut is_moving = true;
        while is_moving {
            is_moving = false;
            budget.spend(growth.pending.len())?;
            // States are added while this runs, and get their turn in the same sweep.
            let mut state = 0;
            while let Some(&flow) = growth.pending.get(state.index()) {
                // A small flow waits until more has gathered, so each turn passes on at least half the threshold. That
                // ends the sweeps even though there are cycles, since there is only a finite total to pass on.
                //
                // A call does send its flow both to the callee and to the place after the call, but the callee's part
                // vanishes at the end of its machine. So the total is the expected number of visits in a sentence,
                // which `distribution` has made finite. Flow is taken back only once for each admitted place.
                if flow.abs() >= threshold / 2.0 {
                    growth.pending[state.index()] = 0.0;
                    is_moving = true;
                    let choices = self.choices(state);
                    let then = self.places[state.index()].then;
                    budget.grow(self.places.len(), 2 * cost::LOOKUP * choices.len())?;
                    for choice in choices {
                        self.pass_on(flow * choice.probability, choice, then, &mut growth);
                    }
                    if growth.arcs > most_arcs {
                        return Ok(false);
                    }
                }
                state += 1;
            }
        }
        Ok(true)
    }

    /// Sends `flow` along one choice, and gives a state to each place that has now been offered enough.
    fn pass_on(&mut self, flow: f64, choice: &Choice, then: StateId, growth: &mut Growth) {
        let machines = self.machines;
        let mut admitted = Vec::new();
        let mut admit = |place: Place| {
            let earlier = growth.offered.entry(place).or_default();
            let size = machines.choices[place.node].len();
            let is_enough = *earlier + flow >= growth.threshold * size as f64;
            if is_enough {
                admitted.push((place, *earlier));
                growth.arcs += size;
            }
            *earlier += flow;
            is_enough
        };
        let entries = self.take(choice, then, &mut admit);
        growth.pending.resize(self.places.len(), 0.0);
        for entry in entries.iter().flatten() {
            if !entry.is_return {
                growth.pending[entry.state.index()] += flow;
            }
        }

        // The flow that fell from a place before it was admitted belongs to its new state, and is taken back from the
        // pool. Otherwise the places after the pool would be credited with flow that they never get.
        for (place, earlier) in admitted {
            let (state, _) = self.places.insert_full(place);
            growth.pending[state] += earlier;
            if let Some(pool) = self.places.get_index_of(&self.in_pool(place)) {
                growth.pending[pool] -= earlier;
            }
        }
    }
}

/// The flow while states are being made.
struct Growth {
    threshold: f64,
    /// What each state has yet to pass on. It is below 0 where flow was taken back.
    pending: Vec<f64>,
    /// The flow that has reached each place while it had no state.
    offered: HashMap<Place, f64>,
    /// The number of arcs of the admitted places.
    arcs: usize,
}

/// The states and arcs of a model, before its ε-arcs are contracted.
pub(super) struct Layout {
    start: StateId,
    /// All arcs but the returns, each with its source. A state that cannot be reached has none.
    arcs: Vec<(StateId, Arc)>,
    states: usize,
    /// The shares of its flow that each state passes on. A call passes its share both to the callee and to the state
    /// returned to, so flows can be computed before the returns have weights.
    onward: Vec<(StateId, Share)>,
    falls: Vec<Fall>,
    /// The returns from the pools, each with a weight, which is 1 until `weigh_returns` is called.
    returns: IndexMap<Return, f64>,
}

impl Layout {
    /// Lays out the places whose flow reaches `threshold`; if that is 0, all places. `None` if the layout has more than
    /// `most_arcs`.
    pub fn new(machines: &Machines, threshold: f64, most_arcs: usize, budget: &Budget) -> Result<Option<Self>> {
        let mut states = States::new(machines);
        if threshold > 0.0 && !states.grow(threshold, most_arcs, budget)? {
            return Ok(None);
        }

        // `grow` has chosen the states. A depth-first search now makes the arcs of those that are reachable. It admits
        // no more places outside the pools, unless the threshold is 0.
        let start = states.enter(states.first_place(), &mut |_| true).state;
        let mut layout = Self {
            start,
            arcs: Vec::new(),
            states: 0,
            onward: Vec::new(),
            falls: Vec::new(),
            returns: IndexMap::new(),
        };
        let mut pending = vec![start];
        let mut is_reached = Vec::new();
        while let Some(source) = pending.pop() {
            is_reached.resize(states.places.len(), false);
            if is_reached[source.index()] {
                continue;
            }
            is_reached[source.index()] = true;
            let then = states.places[source.index()].then;
            for choice in states.choices(source) {
                budget.grow(states.places.len(), 3 * cost::LOOKUP)?;
                let mut target = source;
                for entry in states.take(choice, then, &mut |_| threshold == 0.0).into_iter().flatten() {
                    target = entry.state;
                    if !entry.is_return {
                        pending.push(target);
                        layout.onward.push((source, Share { target, probability: choice.probability }));
                    }
                    if let Some(fall) = entry.fall {
                        let (needs, _) = layout.returns.insert_full(fall, 1.0);
                        layout.falls.push(Fall { source, needs, probability: choice.probability });
                    }
                }
                let terminal = if let Action::Read(terminal) = choice.action { Some(terminal) } else { None };
                layout.arcs.push((source, Arc { terminal, target, probability: choice.probability }));
            }
            if layout.arcs.len() > most_arcs {
                return Ok(None);
            }
        }
        Ok(Some(Self { states: states.places.len(), ..layout }))
    }

    /// Weighs each return by the flow that needs it: the flow that fell into the pool from places which were to return
    /// to the return's target. A pool then returns to each caller in proportion to how often that caller enters it.
    pub fn weigh_returns(&mut self, budget: &Budget) -> Result<()> {
        let flows = flows(&Rows::group(self.states, self.onward.iter().copied()), &[self.start], budget)?;

        // However unlikely a return is, some sentence needs it, so its weight must stay above 0. The square root of the
        // least normal `f64` is about 10⁻¹⁵⁴. That is negligible beside any flow that matters, but leaves room to
        // divide the weight by its exit's total and multiply it by other probabilities without underflow.
        for weight in self.returns.values_mut() {
            *weight = f64::MIN_POSITIVE.sqrt();
        }
        for fall in &self.falls {
            self.returns[fall.needs] += flows[fall.source.index()] * fall.probability;
        }
        Ok(())
    }

    /// Whether each pool has at most one return, and so never has to guess its caller.
    pub fn is_exact(&self) -> bool {
        self.returns.keys().map(|each| each.exit).collect::<KeySet<_>>().len() == self.returns.len()
    }

    /// The layout as a Markov chain, in which the returns of each exit are normalised to sum to 1.
    pub fn chain(&self) -> Chain {
        let mut totals = vec![0.0; self.states];
        for (&Return { exit, .. }, weight) in &self.returns {
            totals[exit.index()] += weight;
        }
        let returns = self.returns.iter().map(|(&Return { exit, target }, weight)| {
            (exit, Arc { terminal: None, target, probability: weight / totals[exit.index()] })
        });
        Chain {
            arcs: Rows::group(self.states, self.arcs.iter().copied().chain(returns)),
            start: self.start,
            end: FINAL,
        }
    }
}
