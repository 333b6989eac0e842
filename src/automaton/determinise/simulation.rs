//! Dropping the members of a kernel that accept nothing which another member does not.
//!
//! Removing symbols often gives a hundred subsets for each state of the minimal automaton, which differ only in such
//! members. They are found by simulation: `p` is below `q` if `q` is final whenever `p` is, and can answer each arc of
//! `p` with an arc to a state above its target. Only the pairs that kernels ask about are ever looked at: a pair is
//! assumed to hold, and is examined again whenever a pair that it relied on is refuted.

use std::ops::Range;

use hashbrown::HashMap;

use super::state_set::{Accumulator, Chunk};
use crate::automaton::budget::tuning;
use crate::automaton::types::graph::{Graph, StateId, Transition};
use crate::id::Id;

/// Prunes kernels for as long as that pays.
pub(crate) struct Pruner<'a> {
    nfa: &'a Graph,
    /// Made when the subsets first grow many.
    simulation: Option<Box<Simulation<'a>>>,
    /// The steps that the simulation has earned by its successes, and those that it has taken.
    earned: usize,
    spent: usize,
    pruned: Vec<Chunk>,
}

impl<'a> Pruner<'a> {
    pub fn new(nfa: &'a Graph) -> Self {
        Self { nfa, simulation: None, earned: 0, spent: 0, pruned: Vec::new() }
    }

    /// A kernel that accepts the same strings, given how many subsets there are so far.
    #[inline]
    pub fn prune<'k>(&'k mut self, kernel: &'k [Chunk], subsets: usize, steps: &mut usize) -> &'k [Chunk] {
        let credit = (tuning::pruning_allowance(subsets, self.nfa.size()) + self.earned).saturating_sub(self.spent);
        if credit < tuning::PRUNING_REWARD || !tuning::subsets_are_many(subsets, self.nfa.states()) {
            return kernel;
        }
        let simulation = self.simulation.get_or_insert_with(|| Box::new(Simulation::new(self.nfa)));
        let finished = simulation.prune(kernel, credit.min(MAX_STEPS_AT_ONCE), &mut self.pruned).is_some();
        let spent = std::mem::take(&mut simulation.steps);
        *steps += spent;
        self.spent += spent;
        if !finished || self.pruned == kernel {
            return kernel;
        }
        self.earned += tuning::PRUNING_REWARD;
        &self.pruned
    }
}

/// So that the budget is asked often enough.
const MAX_STEPS_AT_ONCE: usize = 1 << 22;

type PairId = u32;

/// Ends a list of dependents.
const NONE: u32 = u32::MAX;

struct Pair {
    below: StateId,
    above: StateId,
    is_refuted: bool,
    is_queued: bool,
    /// The first entry in `Simulation::dependents` of the pairs that rely on this one.
    dependents: u32,
}

/// A state with its ε-arcs followed.
#[derive(Clone)]
struct Row {
    arcs: Range<u32>,
    /// A bit for being final, and one for each class, modulo 63: a quick way to refute most pairs.
    outline: u64,
}

struct Simulation<'a> {
    nfa: &'a Graph,
    rows: Vec<Option<Row>>,
    arcs: Vec<Transition>,
    pair_ids: HashMap<(StateId, StateId), PairId>,
    pairs: Vec<Pair>,
    /// Linked lists of a pair and the next entry.
    dependents: Vec<(PairId, u32)>,
    /// The assumed pairs that have yet to be examined. While it is empty, all that are not refuted hold.
    queue: Vec<PairId>,
    /// Scratch space for making a row, and for a kernel's members.
    closure: Accumulator,
    pending: Vec<StateId>,
    members: Vec<StateId>,
    steps: usize,
}

impl<'a> Simulation<'a> {
    fn new(nfa: &'a Graph) -> Self {
        Self {
            nfa,
            rows: vec![None; nfa.states()],
            arcs: Vec::new(),
            pair_ids: HashMap::new(),
            pairs: Vec::new(),
            dependents: Vec::new(),
            queue: Vec::new(),
            closure: Accumulator::new(nfa.states()),
            pending: Vec::new(),
            members: Vec::new(),
            steps: 0,
        }
    }

    /// Fills `pruned` with the members of `kernel` that are needed. It gives up once `steps` reaches `limit`.
    fn prune(&mut self, kernel: &[Chunk], limit: usize, pruned: &mut Vec<Chunk>) -> Option<()> {
        self.settle(limit)?;
        let mut kept = std::mem::take(&mut self.members);
        kept.clear();
        'members: for state in kernel.iter().flat_map(|chunk| chunk.states()) {
            (self.steps < limit).then_some(())?;
            for &other in &kept {
                if self.is_below(state, other, limit)? {
                    // Of states that accept the same, the first stays.
                    continue 'members;
                }
            }
            let mut at = 0;
            while let Some(&other) = kept.get(at) {
                if self.is_below(other, state, limit)? { _ = kept.remove(at) } else { at += 1 }
            }
            kept.push(state);
        }
        pruned.clear();
        pruned.extend(Chunk::set_of(&kept));
        self.members = kept;
        Some(())
    }

    fn is_below(&mut self, below: StateId, above: StateId, limit: usize) -> Option<bool> {
        let Some(pair) = self.assume(below, above) else { return Some(false) };
        self.settle(limit)?;
        Some(!self.pairs[pair as usize].is_refuted)
    }

    fn settle(&mut self, limit: usize) -> Option<()> {
        while self.steps < limit {
            let Some(pair) = self.queue.pop() else { return Some(()) };
            self.pairs[pair as usize].is_queued = false;
            if !self.answers_every_arc(pair) {
                self.refute(pair);
            }
        }
        None
    }

    /// The pair, unless it is known not to hold.
    #[inline]
    fn assume(&mut self, below: StateId, above: StateId) -> Option<PairId> {
        self.steps += 1;
        if self.row(below).outline & !self.row(above).outline != 0 {
            return None;
        }
        self.steps += 4;
        let id = *self.pair_ids.entry((below, above)).or_insert(self.pairs.len() as PairId);
        if id as usize == self.pairs.len() {
            self.pairs.push(Pair { below, above, is_refuted: false, is_queued: true, dependents: NONE });
            self.queue.push(id);
        }
        (!self.pairs[id as usize].is_refuted).then_some(id)
    }

    fn answers_every_arc(&mut self, pair: PairId) -> bool {
        let Pair { below, above, .. } = self.pairs[pair as usize];
        let challenges = self.row(below).arcs;
        let mut answers = self.row(above).arcs;
        self.steps += challenges.len() + answers.len();
        for at in challenges {
            let challenge = self.arcs[at as usize];
            answers.start += self.arcs[answers.start as usize..answers.end as usize]
                .iter()
                .take_while(|arc| arc.class < challenge.class)
                .count() as u32;
            let rest = &self.arcs[answers.start as usize..answers.end as usize];
            let same_class = &rest[..rest.iter().take_while(|arc| arc.class == challenge.class).count()];
            if same_class.contains(&challenge) {
                continue;
            }
            let mut candidates = answers.start as usize..answers.start as usize + same_class.len();
            let Some(support) = candidates.find_map(|at| self.assume(challenge.target, self.arcs[at].target)) else {
                return false;
            };
            let next = std::mem::replace(&mut self.pairs[support as usize].dependents, self.dependents.len() as u32);
            self.dependents.push((pair, next));
        }
        true
    }

    fn refute(&mut self, pair: PairId) {
        self.pairs[pair as usize].is_refuted = true;
        let mut entry = self.pairs[pair as usize].dependents;
        while let Some(&(id, next)) = self.dependents.get(entry as usize) {
            let dependent = &mut self.pairs[id as usize];
            if !dependent.is_refuted && !std::mem::replace(&mut dependent.is_queued, true) {
                self.queue.push(id);
            }
            entry = next;
        }
    }

    #[inline]
    fn row(&mut self, state: StateId) -> Row {
        self.rows[state as usize].clone().unwrap_or_else(|| self.make_row(state))
    }

    #[cold]
    fn make_row(&mut self, state: StateId) -> Row {
        self.steps += self.closure.add_closure(self.nfa, state, &mut self.pending);
        let mut arcs = Vec::new();
        let mut is_final = false;
        self.closure.drain(|chunk| {
            for member in chunk.states() {
                arcs.extend(self.nfa.split_arcs(member).0);
                is_final |= self.nfa.finals[member as usize];
            }
        });
        self.steps += 4 * arcs.len();
        arcs.sort_unstable();
        arcs.dedup();
        let outline =
            arcs.iter().fold(u64::from(is_final), |outline, arc: &Transition| outline | 2 << (arc.class.index() % 63));
        let row = Row { arcs: self.arcs.len() as u32..(self.arcs.len() + arcs.len()) as u32, outline };
        self.arcs.extend(arcs);
        self.rows[state as usize].insert(row).clone()
    }
}
