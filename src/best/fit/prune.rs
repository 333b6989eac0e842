//! Shrinking an automaton to a subset, by removing first the states that the fewest strings pass through.
//!
//! The arcs into a removed state lead instead to a *substitute*, if there is one: a state whose language is contained
//! in that of the removed state. Otherwise they are dropped. Neither adds a string.

use hashbrown::HashSet;

use super::flow::{Flow, Scale};
use crate::automaton::{Budget, Dfa, Nfa, StateId, cost};
use crate::error::Result;
use crate::id::Id;
use crate::sorting::Order;
use crate::symbol::Letter;

// The constants below trade time against the strings that are kept. They are round figures, not tuned one by one.

/// The most candidates for a state's substitute that get a full test of inclusion.
const SUBSTITUTES: usize = 8;
/// A test of inclusion gives up after this many pairs of states.
const PAIRS: usize = 300;
/// A substitute is sought among this many states, the next smaller ones by volume.
const NEIGHBOURS: usize = 4000;
/// The estimated loss above which the estimate is not trusted. Flow counts every visit, so it overrates a state in a
/// loop, and could let the only final state go first.
const HEAVY: f64 = 0.1;
/// The number of removals whose loss is measured by carrying them out, when all estimates exceed [`HEAVY`].
const TRIED_OUT: usize = 24;
/// One step removes a state for every this many that are in excess. The flow is measured anew between steps.
const EXCESS_PER_REMOVAL: usize = 6;
/// The number of states that are considered for each that is to be removed.
const CANDIDATES_PER_REMOVAL: usize = 3;
/// The number of further states that are considered, so that a small step has a choice too.
const SPARE_CANDIDATES: usize = 40;

/// A state that may be removed, with an estimate of the share of the strings that would be lost.
#[derive(Clone, Copy)]
struct Removal {
    loss: f64,
    state: StateId,
    substitute: Option<StateId>,
}

/// Removes some states of `dfa`, as one step towards `max_size` states. `sizes` has the number of symbols of each
/// letter, and `wanted` are strings to keep if possible.
///
/// If `dfa` has a string short enough for an automaton of `max_size` states, so has the result.
pub(super) fn pruned(
    dfa: &Dfa,
    sizes: &[f64],
    wanted: &[Vec<Letter>],
    scale: Scale,
    max_size: usize,
    budget: &Budget,
) -> Result<Dfa> {
    let flow = scale.flow(dfa, sizes, budget)?;
    budget.announce(format!("fitting: {} states, looseness {:.2}", dfa.states(), flow.looseness));
    let shares = shares_of(wanted, dfa, budget)?;
    let mut count = (dfa.states().saturating_sub(max_size) / EXCESS_PER_REMOVAL).max(1);

    // The candidates are the states with the least weight, apart from the start. The order is reversed so that, among
    // states that no judged string reaches, the farthest go first.
    let mut lightest: Vec<(f64, StateId)> =
        (1..dfa.states() as StateId).rev().map(|state| (flow.through(state) + shares[state.index()], state)).collect();
    lightest.order_by(|(one, _), (other, _)| one.total_cmp(other));
    let lifeline = lifeline(dfa, max_size, budget)?;
    lightest.truncate((CANDIDATES_PER_REMOVAL * count + SPARE_CANDIDATES).max(lifeline.len() + 1));

    // What is lost with a state is its weight, less what its substitute keeps.
    let finder = Finder::new(dfa, &flow);
    let mut removals = budget.in_batches(&lightest, |batch, budget| {
        let removal = |&(weight, state): &(f64, StateId)| {
            let substitute = finder.substitute(state, budget)?;
            let kept = |other: StateId| {
                flow.onward
                    .iter()
                    .zip(&flow.demand)
                    .map(|(onward, demand)| onward[other.index()] * demand[state.index()])
                    .sum()
            };
            Ok(Removal { loss: weight - substitute.map_or(0.0, kept), state, substitute })
        };
        batch.iter().map(removal).collect()
    })?;
    removals.order_by(|a, b| a.loss.total_cmp(&b.loss));

    // When even the best removal seems costly, the estimates are unreliable, so the true losses are measured.
    if count == 1 && removals.first().is_some_and(|first| first.loss > HEAVY) {
        let tried = removals.len().min(TRIED_OUT);
        for removal in &mut removals[..tried] {
            let left = scale.flow(&without(dfa, &[*removal], 1, budget)?, sizes, budget)?.looseness;
            removal.loss =
                (flow.looseness - left) / flow.looseness.max(f64::MIN_POSITIVE) + shares[removal.state.index()];
        }
        removals[..tried].order_by(|a, b| a.loss.total_cmp(&b.loss));
    }

    let mut smaller = without(dfa, &removals, count, budget)?;

    // Removing a state also removes all states that only it leads to, so a step can overshoot by far. It is then
    // repeated with fewer removals.
    while count > 1 && smaller.states() < max_size {
        count /= 2;
        smaller = without(dfa, &removals, count, budget)?;
    }

    // If no short string is left, later steps could only end with the empty language. The step is then repeated without
    // touching the states of a shortest string.
    if lifeline.is_empty() || !self::lifeline(&smaller, max_size, budget)?.is_empty() {
        return Ok(smaller);
    }
    removals.retain(|removal| !lifeline.contains(&removal.state));
    without(dfa, &removals, count, budget)
}

/// The states that a shortest string passes, or none if they are more than `max_size`.
fn lifeline(dfa: &Dfa, max_size: usize, budget: &Budget) -> Result<HashSet<StateId>> {
    let Some(letters) = dfa.shortest(|letter| letter, budget)?.filter(|letters| letters.len() < max_size) else {
        return Ok(HashSet::new());
    };
    let mut state = 0;
    let mut passed = HashSet::from([state]);
    for letter in letters {
        state = dfa.step(state, dfa.class_of()[letter]).unwrap_or(state);
        passed.insert(state);
    }
    Ok(passed)
}

/// The minimal automaton after the first `count` of `removals` that do not conflict: a substitute is never removed, and
/// a removed state is never a substitute.
fn without(dfa: &Dfa, removals: &[Removal], count: usize, budget: &Budget) -> Result<Dfa> {
    // A state's fate is where its entrances lead afterwards: to itself, to a substitute, or nowhere.
    let mut fates: Vec<Option<StateId>> = StateId::all(dfa.states()).map(Some).collect();
    let mut is_needed = vec![false; dfa.states()];
    let mut removed = 0;
    for &Removal { state, substitute, .. } in removals {
        if removed < count
            && !is_needed[state.index()]
            && substitute.is_none_or(|other| fates[other.index()] == Some(other))
        {
            fates[state.index()] = substitute;
            removed += 1;
            if let Some(other) = substitute {
                is_needed[other.index()] = true;
            }
        }
    }

    let (mut nfa, labels) = Nfa::over_letters_of(dfa);
    nfa.ensure_states(dfa.states());
    for (source, arc) in dfa.all_arcs().filter(|&(source, _)| fates[source.index()] == Some(source)) {
        if let Some(target) = fates[arc.target.index()] {
            nfa.add_arc(source, labels[arc.class], target);
        }
    }
    for state in dfa.final_states() {
        nfa.set_final(state);
    }
    nfa.into_dfa(budget)
}

/// For each state, the share of the accepted strings of `wanted` that passes through it.
fn shares_of(wanted: &[Vec<Letter>], dfa: &Dfa, budget: &Budget) -> Result<Vec<f64>> {
    let accepted: Vec<&Vec<Letter>> = wanted.iter().filter(|string| dfa.accepts(string.iter().copied())).collect();
    let mut shares = vec![0.0; dfa.states()];
    for string in &accepted {
        budget.spend(cost::LOOKUP * string.len())?;
        let mut state = 0;
        for &letter in *string {
            state = dfa.step(state, dfa.class_of()[letter]).unwrap_or(0);
            shares[state.index()] += 1.0 / accepted.len() as f64;
        }
    }
    Ok(shares)
}

/// Finds substitutes for the states of one automaton.
struct Finder<'a> {
    dfa: &'a Dfa,
    /// For each state, a bit for being final, and a bit for the class of each arc, modulo 127. Comparing these refutes
    /// most inclusions at once.
    outlines: Vec<u128>,
    /// The states by falling volume.
    order: Vec<StateId>,
    /// The position of each state in `order`.
    ranks: Vec<usize>,
}

impl<'a> Finder<'a> {
    fn new(dfa: &'a Dfa, flow: &Flow) -> Self {
        let outline = |state: StateId| {
            dfa.arcs(state)
                .iter()
                .fold(u128::from(dfa.is_final(state)), |bits, arc| bits | 2 << (arc.class.index() % 127))
        };
        let volumes: Vec<f64> = StateId::all(dfa.states()).map(|state| flow.volume(state)).collect();
        let mut order: Vec<StateId> = StateId::all(dfa.states()).collect();
        order.order_by(|a, b| volumes[b.index()].total_cmp(&volumes[a.index()]));
        let mut ranks = vec![0; order.len()];
        for (rank, state) in order.iter().enumerate() {
            ranks[state.index()] = rank;
        }
        Self { dfa, outlines: StateId::all(dfa.states()).map(outline).collect(), order, ranks }
    }

    /// A necessary condition for the language of `small` to be contained in that of `large`.
    fn may_be_within(&self, small: StateId, large: StateId) -> bool {
        self.outlines[small.index()] & !self.outlines[large.index()] == 0
    }

    /// The state of the largest volume that is found to accept only strings that `state` accepts.
    fn substitute(&self, state: StateId, budget: &Budget) -> Result<Option<StateId>> {
        let smaller = self.order[self.ranks[state.index()] + 1..].iter().take(NEIGHBOURS);
        budget.spend(smaller.len() / 2)?;
        for &other in smaller.filter(|&&other| self.may_be_within(other, state)).take(SUBSTITUTES) {
            if self.is_within(other, state, budget)? {
                return Ok(Some(other));
            }
        }
        Ok(None)
    }

    /// Whether the language of `small` is contained in that of `large`, by a search through pairs of states. The answer
    /// is also `false` if that takes more than [`PAIRS`] pairs. The caller has checked `may_be_within` for the first
    /// pair.
    fn is_within(&self, small: StateId, large: StateId, budget: &Budget) -> Result<bool> {
        let mut seen = HashSet::<_>::from([(small, large)]);
        let mut pending = vec![(small, large)];
        while let Some((small, large)) = pending.pop() {
            budget.spend(cost::LOOKUP + cost::COPY * self.dfa.arcs(small).len())?;
            for arc in self.dfa.arcs(small) {
                match self.dfa.step(large, arc.class) {
                    Some(target) if target == arc.target => {}
                    Some(target) if seen.len() < PAIRS && self.may_be_within(arc.target, target) => {
                        if seen.insert((arc.target, target)) {
                            pending.push((arc.target, target));
                        }
                    }
                    _ => return Ok(false),
                }
            }
        }
        Ok(true)
    }
}
