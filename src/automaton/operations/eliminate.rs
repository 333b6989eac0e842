//! Converting an automaton to a regular expression by state elimination, the cheapest state first.
//!
//! Each arc carries an expression. To *eliminate* a state, each path through it is replaced by an arc that bypasses it.
//! What an expression is, and what it costs, is up to a [`Notation`].

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use crate::automaton::{Budget, cost};
use crate::error::Result;

/// A kind of regular expression that state elimination can build.
pub(crate) trait Notation {
    type Expression;

    /// The expression for the empty string.
    fn epsilon(&mut self) -> Self::Expression;
    /// The union of two expressions.
    fn either(&mut self, one: Self::Expression, other: Self::Expression) -> Self::Expression;
    /// Prepares the expression on a state's loop for [`Self::path`]. It is called once for each state with a loop.
    fn looped(&mut self, cycle: Self::Expression) -> Self::Expression;
    /// The expression for `before`, then any number of turns of the loop if there is one, then `after`.
    fn path(
        &mut self,
        before: &Self::Expression,
        looped: Option<&Self::Expression>,
        after: &Self::Expression,
        budget: &Budget,
    ) -> Result<Self::Expression>;
    /// The approximate length of the expression's text.
    fn length_of(&self, expression: &Self::Expression) -> usize;
    /// The cost of eliminating a state with these arcs. The state that costs least goes first.
    fn cost(incoming: Arcs, cycle: Arcs, outgoing: Arcs) -> u128;
}

/// Some arcs of a state: how many they are, and the length of all their expressions.
#[derive(Clone, Copy, Default)]
pub(crate) struct Arcs {
    pub count: u128,
    pub length: u128,
}

/// The outcome of [`Elimination::run`].
pub(crate) enum Eliminated<E> {
    Expression(E),
    /// No path leads to a final state.
    Nothing,
    /// Some expression grew longer than was allowed.
    TooLong,
}

/// An automaton with expressions on its arcs, whose start is state 0.
///
/// Two extra states, a new start and a new end, are never eliminated. The arc that is left between them is the result.
pub(crate) struct Elimination<N: Notation> {
    pub notation: N,
    states: usize,
    /// For each state, the expression on its arc to each target.
    arcs: Vec<BTreeMap<usize, N::Expression>>,
    /// For each state, its predecessors.
    sources: Vec<BTreeSet<usize>>,
}

impl<N: Notation> Elimination<N> {
    pub fn new(notation: N, states: usize) -> Self {
        let arcs = std::iter::repeat_with(BTreeMap::new).take(states + 2).collect();
        let mut graph = Self { notation, states, arcs, sources: vec![BTreeSet::new(); states + 2] };
        let epsilon = graph.notation.epsilon();
        graph.add(graph.start(), epsilon, 0);
        graph
    }

    fn start(&self) -> usize {
        self.states
    }

    fn end(&self) -> usize {
        self.states + 1
    }

    /// Adds an arc. If the two states have one already, it gets the union of both expressions.
    pub fn add(&mut self, source: usize, expression: N::Expression, target: usize) {
        let joined = match self.arcs[source].remove(&target) {
            Some(known) => self.notation.either(known, expression),
            None => expression,
        };
        self.arcs[source].insert(target, joined);
        self.sources[target].insert(source);
    }

    pub fn set_final(&mut self, state: usize) {
        let epsilon = self.notation.epsilon();
        self.add(state, epsilon, self.end());
    }

    /// Eliminates all states. Gives up once some expression is longer than `longest`.
    pub fn run(mut self, longest: usize, budget: &Budget) -> Result<Eliminated<N::Expression>> {
        let mut queue: BinaryHeap<_> = (0..self.states).map(|state| (Reverse(self.cost(state)), state)).collect();
        while let Some((Reverse(queued_cost), state)) = queue.pop() {
            budget.spend(cost::SET_UP * (1 + self.arcs[state].len() + self.sources[state].len()))?;

            // Eliminating a neighbour changes a state's cost. The queue is not updated then, so the cost is checked
            // now, and a state that has become dearer is queued again.
            let cost = self.cost(state);
            if cost > queued_cost {
                queue.push((Reverse(cost), state));
            } else if self.eliminate(state, longest, budget)? {
                return Ok(Eliminated::TooLong);
            }
        }
        let start = self.start();
        let end = self.end();
        Ok(self.arcs[start].remove(&end).map_or(Eliminated::Nothing, Eliminated::Expression))
    }

    fn cost(&self, state: usize) -> u128 {
        let [mut incoming, mut cycle, mut outgoing] = [Arcs::default(); 3];
        let count = |arcs: &mut Arcs, expression: &N::Expression| {
            arcs.count += 1;
            arcs.length += self.notation.length_of(expression) as u128;
        };
        for &source in &self.sources[state] {
            if source != state {
                count(&mut incoming, &self.arcs[source][&state]);
            }
        }
        for (&target, expression) in &self.arcs[state] {
            count(if target == state { &mut cycle } else { &mut outgoing }, expression);
        }
        N::cost(incoming, cycle, outgoing)
    }

    /// Replaces each path through `state` by an arc. Returns whether an expression has become longer than `longest`.
    fn eliminate(&mut self, state: usize, longest: usize, budget: &Budget) -> Result<bool> {
        let looped = self.arcs[state].remove(&state).map(|cycle| self.notation.looped(cycle));
        self.sources[state].remove(&state);
        let onward = std::mem::take(&mut self.arcs[state]);
        for &target in onward.keys() {
            self.sources[target].remove(&state);
        }
        let mut is_too_long = false;
        for source in std::mem::take(&mut self.sources[state]) {
            let Some(before) = self.arcs[source].remove(&state) else { continue };
            for (&target, after) in &onward {
                let path = self.notation.path(&before, looped.as_ref(), after, budget)?;
                self.add(source, path, target);
                is_too_long |= self.notation.length_of(&self.arcs[source][&target]) > longest;
            }
        }
        Ok(is_too_long)
    }
}
