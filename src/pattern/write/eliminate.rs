//! A term for an automaton, by eliminating states, the cheapest first.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use crate::automaton::{Budget, Dfa, StateId, cost};
use crate::error::Result;
use crate::id::Id;
use crate::pattern::MAX_LENGTH;
use crate::pattern::term::{Term, Terms};

struct Elimination<'a> {
    terms: &'a mut Terms,
    arcs: Vec<BTreeMap<usize, Term>>,
    sources: Vec<BTreeSet<usize>>,
}

/// `letters` has the term of each letter. `None` once some term is longer than `longest`.
pub(super) fn eliminate(
    dfa: &Dfa,
    letters: &[Term],
    longest: usize,
    terms: &mut Terms,
    budget: &Budget,
) -> Result<Option<Term>> {
    // Lookahead does nothing for what elimination itself multiplies.
    let longest_letter = letters.iter().map(|&letter| terms.length(letter)).max().unwrap_or(0);
    let longest = longest.min(MAX_LENGTH.max(longest_letter.saturating_mul(16)));
    let (start, end, epsilon) = (dfa.states(), dfa.states() + 1, terms.epsilon());
    let mut graph =
        Elimination { terms, arcs: vec![BTreeMap::new(); end + 1], sources: vec![BTreeSet::new(); end + 1] };
    graph.add(start, epsilon, 0);
    let members = dfa.class_members();
    for state in StateId::all(dfa.states()) {
        let mut arcs = dfa.arcs_by_letter(state, &members);
        budget.spend(cost::SET_UP * arcs.len())?;
        arcs.sort_by_key(|arc| arc.1);
        for run in arcs.chunk_by(|a, b| a.1 == b.1) {
            let term = graph.terms.choice(&run.iter().map(|arc| letters[arc.0]).collect::<Vec<_>>());
            graph.add(state.index(), term, run[0].1.index());
        }
    }
    for state in dfa.final_states() {
        graph.add(state.index(), epsilon, end);
    }
    let mut queue: BinaryHeap<_> = (0..start).map(|state| (Reverse(graph.cost(state)), state)).collect();
    while let Some((Reverse(cost), state)) = queue.pop() {
        budget.spend(cost::SET_UP * (1 + graph.arcs[state].len() + graph.sources[state].len()))?;
        match graph.cost(state) {
            higher if higher > cost => queue.push((Reverse(higher), state)),
            _ if graph.remove(state, budget)? > longest => return Ok(None),
            _ => {}
        }
    }
    Ok(Some(graph.arcs[start].get(&end).copied().unwrap_or_else(|| graph.terms.choice(&[]))))
}

impl Elimination<'_> {
    fn add(&mut self, source: usize, term: Term, target: usize) {
        let term = self.arcs[source].get(&target).copied().map_or(term, |known| self.terms.choice(&[known, term]));
        self.arcs[source].insert(target, term);
        self.sources[target].insert(source);
    }

    /// How much text the removal of `state` adds (Delgado and Morais).
    fn cost(&self, state: usize) -> u128 {
        let length = |term: Term| 1 + self.terms.length(term) as u128;
        let incoming: Vec<u128> = self.sources[state]
            .iter()
            .filter(|&&source| source != state)
            .map(|&source| length(self.arcs[source][&state]))
            .collect();
        let outgoing: Vec<u128> =
            self.arcs[state].iter().filter(|arc| *arc.0 != state).map(|arc| length(*arc.1)).collect();
        let (cycle, spare) = (self.arcs[state].get(&state).map_or(0, |&term| length(term)), |count: usize| {
            count.saturating_sub(1) as u128
        });
        incoming.iter().sum::<u128>() * spare(outgoing.len())
            + outgoing.iter().sum::<u128>() * spare(incoming.len())
            + cycle * spare(incoming.len() * outgoing.len())
    }

    /// Returns the length of the longest term that it made.
    fn remove(&mut self, state: usize, budget: &Budget) -> Result<usize> {
        let cycle = self.arcs[state].remove(&state).map(|cycle| self.terms.repeat(cycle, 0, None));
        self.sources[state].remove(&state);
        let (onward, mut longest) = (std::mem::take(&mut self.arcs[state]), 0);
        for &target in onward.keys() {
            self.sources[target].remove(&state);
        }
        for source in std::mem::take(&mut self.sources[state]) {
            let before = self.arcs[source].remove(&state);
            for (&target, &after) in &onward {
                let path = self.terms.row(&before.into_iter().chain(cycle).chain([after]).collect::<Vec<_>>());
                budget.spend(cost::SET_UP * (2 + self.terms.items(path).len()))?;
                self.add(source, path, target);
                longest = longest.max(self.terms.length(self.arcs[source][&target]));
            }
        }
        Ok(longest)
    }
}
