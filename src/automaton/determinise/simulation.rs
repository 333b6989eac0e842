//! Pruning a kernel: dropping each member whose strings another member accepts too.
//!
//! In the subset construction, a *kernel* is the set of states to which the arcs of one subset lead on one class of
//! letters. Its ε-closure gives the next subset (see `subsets`).
//!
//! Removing symbols often gives a hundred subsets for each state of the minimal automaton, which differ only in such
//! members. They are found by *simulation*: `p` is *below* `q` if `q` is final whenever `p` is, and can answer each arc
//! of `p` with an arc on the same class to a state above its target. Then `q` accepts every string that `p` does.
//!
//! The whole relation is quadratic in the number of states, so only the pairs that kernels ask about are looked at. It
//! is a greatest fixed point: a pair is assumed to hold, and is examined again whenever a pair that it relied on is
//! refuted.

use std::ops::Range;

use hashbrown::HashMap;

use super::state_set::{Accumulator, Chunk};
use crate::automaton::budget::tuning;
use crate::automaton::types::graph::{Graph, StateId, Transition};
use crate::id::Id;

/// Prunes kernels for as long as that pays.
pub(crate) struct Pruner<'a> {
    nfa: &'a Graph,
    /// The relation, which is set up only once the subsets have grown many.
    simulation: Option<Box<Simulation<'a>>>,
    /// The steps that pruning has earned by making kernels smaller.
    earned: usize,
    /// The steps that pruning has taken.
    spent: usize,
    /// The latest result of [`Self::prune`].
    pruned: Vec<Chunk>,
}

impl<'a> Pruner<'a> {
    pub fn new(nfa: &'a Graph) -> Self {
        Self { nfa, simulation: None, earned: 0, spent: 0, pruned: Vec::new() }
    }

    /// A subset of `kernel` that accepts the same strings, which may be `kernel` itself. `subsets` is the number of
    /// subsets found so far. The work is added to `steps`.
    #[inline]
    pub fn prune<'k>(&'k mut self, kernel: &'k [Chunk], subsets: usize, steps: &mut usize) -> &'k [Chunk] {
        // Pruning is optional and can cost more than it saves. So it runs on credit, which grows with the number of
        // subsets and with each success. Where it never helps, it soon has little left to spend.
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

/// The most steps for pruning one kernel. The budget is not consulted meanwhile, so this bounds the delay of Ctrl-C and
/// of the limits. It is a round figure.
const MAX_STEPS_AT_ONCE: usize = 1 << 22;

type PairId = u32;

/// Ends a list of dependents.
const NONE: u32 = u32::MAX;

/// The claim that the state `above` simulates the state `below`.
struct Pair {
    below: StateId,
    above: StateId,
    is_refuted: bool,
    is_queued: bool,
    /// The first entry in `Simulation::dependents` of the pairs that rely on this one.
    dependents: u32,
}

/// A state with the finality and the real arcs of its whole ε-closure.
#[derive(Clone)]
struct ClosedState {
    /// A range of `Simulation::arcs`, sorted by class.
    arcs: Range<u32>,
    /// Bit 0 says that the state is final, and the other bits which classes it has arcs on, modulo 63. A state cannot
    /// be below one that lacks any of its bits, which refutes most pairs at once.
    outline: u64,
}

/// The part of the simulation relation that has been explored so far.
struct Simulation<'a> {
    nfa: &'a Graph,
    /// The closed form of each state, made at its first use.
    closed_states: Vec<Option<ClosedState>>,
    arcs: Vec<Transition>,
    pair_ids: HashMap<(StateId, StateId), PairId>,
    pairs: Vec<Pair>,
    /// The entries of the linked lists that begin at `Pair::dependents`: a pair, and the position of the next entry.
    dependents: Vec<(PairId, u32)>,
    /// The assumed pairs that have yet to be examined. While it is empty, all that are not refuted hold.
    queue: Vec<PairId>,
    /// Scratch space for closing a state, and for a kernel's members.
    closure: Accumulator,
    pending: Vec<StateId>,
    members: Vec<StateId>,
    steps: usize,
}

impl<'a> Simulation<'a> {
    fn new(nfa: &'a Graph) -> Self {
        Self {
            nfa,
            closed_states: vec![None; nfa.states()],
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

    /// Fills `pruned` with the maximal members of `kernel`. Gives up, with `None`, once `steps` reaches `limit`.
    fn prune(&mut self, kernel: &[Chunk], limit: usize, pruned: &mut Vec<Chunk>) -> Option<()> {
        // An earlier call may have given up with pairs still in the queue. Finish those first.
        self.settle(limit)?;

        // Invariant: no state in `kept` is below another, and every member seen so far is below one in `kept`.
        let mut kept = std::mem::take(&mut self.members);
        kept.clear();
        'members: for state in kernel.iter().flat_map(|chunk| chunk.states()) {
            if self.steps >= limit {
                return None;
            }
            for &other in &kept {
                if self.is_below(state, other, limit)? {
                    // This test comes first, so of two states that simulate each other the earlier one stays.
                    continue 'members;
                }
            }

            // The new state stays, and displaces those that are below it.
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

    /// Whether `above` simulates `below`, or `None` if `limit` is reached before that is known.
    fn is_below(&mut self, below: StateId, above: StateId, limit: usize) -> Option<bool> {
        let Some(pair) = self.assume(below, above) else { return Some(false) };
        self.settle(limit)?;
        Some(!self.pairs[pair as usize].is_refuted)
    }

    /// Examines queued pairs until none is left. The pairs that are not refuted then support one another, and so form a
    /// simulation. Gives `None` if `limit` is reached first; the queue is kept for the next call.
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

    /// The id of the pair, or `None` if it is known not to hold. A new pair is assumed to hold, and is queued.
    #[inline]
    fn assume(&mut self, below: StateId, above: StateId) -> Option<PairId> {
        self.steps += 1;
        if self.closed_state(below).outline & !self.closed_state(above).outline != 0 {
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

    /// Whether the upper state of `pair` can answer each arc of the lower one, given the pairs that are still assumed.
    fn answers_every_arc(&mut self, pair: PairId) -> bool {
        let Pair { below, above, .. } = self.pairs[pair as usize];
        let challenges = self.closed_state(below).arcs;
        let mut answers = self.closed_state(above).arcs;
        self.steps += challenges.len() + answers.len();
        for at in challenges {
            let challenge = self.arcs[at as usize];

            // Both lists are sorted by class, so one pass over the answers serves all challenges.
            answers.start += self.arcs[answers.start as usize..answers.end as usize]
                .iter()
                .take_while(|arc| arc.class < challenge.class)
                .count() as u32;
            let rest = &self.arcs[answers.start as usize..answers.end as usize];
            let same_class = &rest[..rest.iter().take_while(|arc| arc.class == challenge.class).count()];

            // Every state simulates itself, so an arc to the same target is an answer that needs no assumption.
            if same_class.contains(&challenge) {
                continue;
            }

            // Rely on the first answer that is not refuted, and record the reliance. If that answer is refuted later,
            // this pair is queued again and looks for another.
            let mut candidates = answers.start as usize..answers.start as usize + same_class.len();
            let Some(support) = candidates.find_map(|at| self.assume(challenge.target, self.arcs[at].target)) else {
                return false;
            };
            let next = std::mem::replace(&mut self.pairs[support as usize].dependents, self.dependents.len() as u32);
            self.dependents.push((pair, next));
        }
        true
    }

    /// Marks `pair` as false, and queues the pairs that relied on it to be examined again.
    fn refute(&mut self, pair: PairId) {
        self.pairs[pair as usize].is_refuted = true;
        let mut entry = self.pairs[pair as usize].dependents;
        while let Some(&(id, next)) = self.dependents.get(entry as usize) {
            let dependent = &mut self.pairs[id as usize];
            if !dependent.is_refuted && !dependent.is_queued {
                dependent.is_queued = true;
                self.queue.push(id);
            }
            entry = next;
        }
    }

    #[inline]
    fn closed_state(&mut self, state: StateId) -> ClosedState {
        self.closed_states[state as usize].clone().unwrap_or_else(|| self.close_state(state))
    }

    /// Computes and caches the closed form of `state`.
    #[cold]
    fn close_state(&mut self, state: StateId) -> ClosedState {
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
        let closed_state = ClosedState { arcs: self.arcs.len() as u32..(self.arcs.len() + arcs.len()) as u32, outline };
        self.arcs.extend(arcs);
        self.closed_states[state as usize].insert(closed_state).clone()
    }
}
