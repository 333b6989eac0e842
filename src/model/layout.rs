//! Which states a model has, and where its pools return to. The [module](super) defines the words.
//!
//! A pool is the copy of a machine that returns to the machine's *exit*. An exit is a state without a node, whose arcs
//! are the returns. A call at the end of a rule hands its own return on, so right recursion needs no copies.

use hashbrown::HashMap;
use indexmap::IndexMap;

use super::contract::{Arc, Chain};
use super::flows::flows;
use super::machines::{Action, Choice, END, Machines, Node};
use crate::automaton::{Budget, KeySet, Rows, StateId, cost};
use crate::error::Result;
use crate::id::Id;

/// Where a sentence ends. The exits come next, in the order of their nonterminals.
const FINAL: StateId = 0;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Place {
    node: Node,
    /// Where to go on once the machine has ended. For [`FINAL`] and the exits, which have no node, the state itself.
    then: StateId,
}

/// A return from an exit to a state.
type Return = (StateId, StateId);

/// How a place is entered.
struct Entry {
    state: StateId,
    /// It is the end of its machine. A call gives its flow to the return at once, so none is passed on here.
    is_return: bool,
    fall: Option<Return>,
}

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

    fn in_pool(&self, place: Place) -> Place {
        Place { then: StateId::new(1 + self.machines.owners[place.node].index()), ..place }
    }

    /// A place that has no state yet gets one if `admit` says so, and otherwise falls.
    fn enter(&mut self, place: Place, admit: &mut impl FnMut(Place) -> bool) -> Entry {
        if place.node == END {
            return Entry { state: place.then, is_return: true, fall: None };
        }
        if let Some(state) = self.places.get_index_of(&place) {
            return Entry { state: StateId::new(state), is_return: false, fall: None };
        }
        let pool = self.in_pool(place);
        let falls = place != pool && !admit(place);
        let state = self.places.insert_full(if falls { pool } else { place }).0;
        Entry { state: StateId::new(state), is_return: false, fall: falls.then_some((pool.then, place.then)) }
    }

    /// The place after `choice`, and then for a call the place that is called. The arc leads to the last of them.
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

    /// Lets flow run from the start, and makes each state through which at least `threshold` runs for each of its arcs.
    /// Returns whether that took at most `most_arcs`.
    fn grow(&mut self, threshold: f64, most_arcs: usize, budget: &Budget) -> Result<bool> {
        let (machines, mut arcs) = (self.machines, 0);
        let mut offered: HashMap<Place, f64> = HashMap::new();
        let start = self.enter(self.first_place(), &mut |_| true).state;
        let mut pending = vec![0.0_f64; self.places.len()];
        pending[start.index()] = 1.0;
        let mut is_moving = true;
        while std::mem::take(&mut is_moving) {
            budget.spend(pending.len())?;
            let mut state = 0;
            while let Some(&flow) = pending.get(state.index()) {
                if flow.abs() >= threshold / 2.0 {
                    (pending[state.index()], is_moving) = (0.0, true);
                    let (choices, then) = (self.choices(state), self.places[state.index()].then);
                    budget.grow(self.places.len(), 2 * cost::LOOKUP * choices.len())?;
                    for choice in choices {
                        let (flow, mut admitted) = (flow * choice.probability, Vec::new());
                        let mut admit = |place: Place| {
                            let (earlier, size) =
                                (offered.entry(place).or_default(), machines.choices[place.node].len());
                            let is_enough = *earlier + flow >= threshold * size as f64;
                            if is_enough {
                                admitted.push((place, *earlier));
                                arcs += size;
                            }
                            *earlier += flow;
                            is_enough
                        };
                        let entries = self.take(choice, then, &mut admit);
                        pending.resize(self.places.len(), 0.0);
                        let entered = entries.iter().flatten().filter(|entry| !entry.is_return);
                        for entry in entered {
                            pending[entry.state.index()] += flow;
                        }
                        // What fell from a place before would have stayed in it, so it is taken back from the pool.
                        for (place, earlier) in admitted {
                            pending[self.places.insert_full(place).0] += earlier;
                            if let Some(pool) = self.places.get_index_of(&self.in_pool(place)) {
                                pending[pool] -= earlier;
                            }
                        }
                    }
                    if arcs > most_arcs {
                        return Ok(false);
                    }
                }
                state += 1;
            }
        }
        Ok(true)
    }
}

pub(super) struct Layout {
    start: StateId,
    /// All but the returns. A state that cannot be reached has none.
    arcs: Vec<(StateId, Arc)>,
    states: usize,
    /// The shares of its flow that a state passes on, and those that fall.
    onward: Vec<(StateId, (StateId, f64))>,
    falls: Vec<(StateId, usize, f64)>,
    /// Each with a weight, which is 1 until they are weighed.
    returns: IndexMap<Return, f64>,
}

impl Layout {
    /// With a `threshold` of 0 nothing falls. `None` if it has more than `most_arcs`.
    pub fn new(machines: &Machines, threshold: f64, most_arcs: usize, budget: &Budget) -> Result<Option<Self>> {
        let mut states = States::new(machines);
        if threshold > 0.0 && !states.grow(threshold, most_arcs, budget)? {
            return Ok(None);
        }
        let start = states.enter(states.first_place(), &mut |_| true).state;
        let mut layout = Self {
            start,
            arcs: Vec::new(),
            states: 0,
            onward: Vec::new(),
            falls: Vec::new(),
            returns: IndexMap::new(),
        };
        let (mut pending, mut is_reached) = (vec![start], Vec::new());
        while let Some(source) = pending.pop() {
            is_reached.resize(states.places.len(), false);
            if std::mem::replace(&mut is_reached[source.index()], true) {
                continue;
            }
            let then = states.places[source.index()].then;
            for choice in states.choices(source) {
                budget.grow(states.places.len(), 3 * cost::LOOKUP)?;
                let mut target = source;
                for entry in states.take(choice, then, &mut |_| threshold == 0.0).into_iter().flatten() {
                    target = entry.state;
                    if !entry.is_return {
                        pending.push(target);
                        layout.onward.push((source, (target, choice.probability)));
                    }
                    let fall = entry.fall.map(|fall| layout.returns.insert_full(fall, 1.0).0);
                    layout.falls.extend(fall.map(|fall| (source, fall, choice.probability)));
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

    /// Gives each return the flow that fell from there.
    pub fn weigh_returns(&mut self, budget: &Budget) -> Result<()> {
        let flows = flows(&Rows::group(self.states, self.onward.iter().copied()), &[self.start], budget)?;
        // However unlikely a return is, some sentence needs it.
        for weight in self.returns.values_mut() {
            *weight = f64::MIN_POSITIVE.sqrt();
        }
        for &(source, fall, share) in &self.falls {
            self.returns[fall] += flows[source.index()] * share;
        }
        Ok(())
    }

    /// Whether no pool has to guess.
    pub fn is_exact(&self) -> bool {
        self.returns.keys().map(|&(exit, _)| exit).collect::<KeySet<_>>().len() == self.returns.len()
    }

    pub fn chain(&self) -> Chain {
        let mut totals = vec![0.0; self.states];
        for (&(exit, _), weight) in &self.returns {
            totals[exit.index()] += weight;
        }
        let returns = self.returns.iter().map(|(&(exit, target), weight)| {
            (exit, Arc { terminal: None, target, probability: weight / totals[exit.index()] })
        });
        Chain {
            arcs: Rows::group(self.states, self.arcs.iter().copied().chain(returns)),
            start: self.start,
            end: FINAL,
        }
    }
}
