//! The heaviest strings of a weighted automaton, where a string weighs as much as its heaviest path.
//!
//! This is the A* search of Mohri and Riley (2002), on pairs of a prefix and a state in place of a determinised
//! automaton. Its estimate is exact: the weight of the heaviest way from the state to the end. So whole strings are met
//! in the order of their weights.

use std::cmp::Ordering;
use std::collections::{BinaryHeap, VecDeque};

use hashbrown::HashSet;

use super::score::ROUNDING;
use super::{WeightedArc, WeightedPart};
use crate::automaton::budget::Budget;
use crate::automaton::cost;
use crate::automaton::network::Step;
use crate::automaton::tables::rows::{KeySet, Rows};
use crate::automaton::types::graph::StateId;
use crate::error::{Error, Result};
use crate::id::Id;
use crate::symbol::Letter;

/// One symbol: a letter, and the symbol's position among those that the letter stands for.
pub(crate) type LetterSymbol = (Letter, u32);

/// A path from the start that the search has still to extend.
struct Path {
    /// The weight of the heaviest whole path that begins with this one.
    promise: f64,
    weight: f64,
    /// The number of paths that were made before this one. Among equal promises the oldest is taken first, so shorter
    /// strings come before longer ones.
    age: usize,
    /// The string that was read before the last arc: 0 for ε, or else one more than its index in the tree of prefixes.
    prefix: usize,
    /// What the last arc reads. It joins the tree of prefixes only if the path is taken up.
    last: Option<LetterSymbol>,
    /// The state at which the path ends, or `None` if it has stopped at a final state.
    state: Option<StateId>,
}

impl Ord for Path {
    fn cmp(&self, other: &Self) -> Ordering {
        self.promise.total_cmp(&other.promise).then(other.age.cmp(&self.age))
    }
}

impl PartialOrd for Path {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Path {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Path {}

impl WeightedPart {
    /// The `most` heaviest strings, each with the logarithm of its weight. The automaton must have no calls.
    ///
    /// `symbols_of` says how many different symbols a letter stands for.
    pub fn heaviest(
        &self,
        most: usize,
        symbols_of: impl Fn(Letter) -> u32,
        budget: &Budget,
    ) -> Result<Vec<(Vec<LetterSymbol>, f64)>> {
        let automaton = self.trimmed(budget)?;
        let to_end = automaton.heaviest_ways_to_end(budget)?;
        let mut prefixes = KeySet::<(usize, LetterSymbol)>::default();
        let mut taken_up = HashSet::new();
        let mut visits = vec![0; to_end.len()];
        let mut found = Vec::new();
        let mut paths_made = 0;
        let start = Path { promise: to_end[0], weight: 0.0, age: 0, prefix: 0, last: None, state: Some(0) };
        let mut queue = BinaryHeap::from([start]);

        while let Some(path) = queue.pop().filter(|_| found.len() < most) {
            // Once `most` prefixes have reached a state, a lighter one can begin none of the heaviest strings from
            // there: the same continuation gives `most` different strings that are at least as heavy.
            if path.state.is_some_and(|state| visits[state.index()] == most) {
                continue;
            }
            let prefix = path.last.map_or(path.prefix, |symbol| prefixes.insert_full((path.prefix, symbol)).0 + 1);
            if !taken_up.insert((prefix, path.state)) {
                continue;
            }
            let Some(state) = path.state else {
                found.push((spelt(prefix, &prefixes), path.weight));
                budget.spend(cost::LOOKUP * found.last().map_or(0, |(symbols, _)| symbols.len()))?;
                continue;
            };
            visits[state.index()] += 1;

            let made_before = paths_made;
            let mut extend = |factor: f64, last: Option<LetterSymbol>, state: Option<StateId>| {
                let weight = path.weight + factor;
                let promise = weight + state.map_or(0.0, |state| to_end[state.index()]);
                paths_made += 1;
                queue.push(Path { promise, weight, age: paths_made, prefix, last, state });
            };
            if automaton.finals[state.index()] > f64::NEG_INFINITY {
                extend(automaton.finals[state.index()], None, None);
            }
            for arc in &automaton.arcs[state] {
                let Some(Step::Read(letter)) = arc.step else {
                    extend(arc.weight, None, Some(arc.target));
                    continue;
                };
                for position in (0..symbols_of(letter)).take(most) {
                    extend(arc.weight, Some((letter, position)), Some(arc.target));
                }
            }
            budget.spend(cost::INTERN + cost::LOOKUP * (paths_made - made_before))?;
        }

        // Rounding can make a promise differ from the weight in the last digit.
        found.sort_by(|one, other| other.1.total_cmp(&one.1));
        Ok(found)
    }

    /// For each state of a trimmed automaton, the logarithm of the weight of its heaviest way to the end.
    ///
    /// Weights may exceed 1, as counts do, so this is the algorithm of Bellman and Ford and not that of Dijkstra.
    fn heaviest_ways_to_end(&self, budget: &Budget) -> Result<Vec<f64>> {
        let states = self.finals.len();
        let backwards = self.arcs.entries().map(|(source, arc)| (arc.target, WeightedArc { target: source, ..*arc }));
        let incoming: Rows<WeightedArc> = Rows::group(states, backwards);
        let mut to_end = self.finals.clone();
        let mut arcs_on_way = vec![0; states];
        let mut queue: VecDeque<StateId> = self.final_states().map(|(state, _)| state).collect();
        let mut is_queued: Vec<bool> = self.finals.iter().map(|&weight| weight > f64::NEG_INFINITY).collect();
        while let Some(state) = queue.pop_front() {
            is_queued[state.index()] = false;
            budget.spend(cost::VISIT * (1 + incoming[state].len()))?;
            for arc in &incoming[state] {
                let source = arc.target.index();
                let weight = arc.weight + to_end[state.index()];
                if weight <= to_end[source] + ROUNDING {
                    continue;
                }
                to_end[source] = weight;

                // A heaviest way with as many arcs as there are states goes round a cycle, and gains by it.
                arcs_on_way[source] = arcs_on_way[state.index()] + 1;
                if arcs_on_way[source] >= states {
                    return Err(Error::input("no string is the heaviest, since a cycle weighs more than 1"));
                }
                if !std::mem::replace(&mut is_queued[source], true) {
                    queue.push_back(arc.target);
                }
            }
        }
        Ok(to_end)
    }
}

/// The symbols of the string `prefix`. Each entry of `prefixes` has a shorter prefix and the symbol that follows it.
fn spelt(mut prefix: usize, prefixes: &KeySet<(usize, LetterSymbol)>) -> Vec<LetterSymbol> {
    let mut symbols = Vec::new();
    while prefix > 0 {
        let (shorter, symbol) = prefixes[prefix - 1];
        symbols.push(symbol);
        prefix = shorter;
    }
    symbols.reverse();
    symbols
}
