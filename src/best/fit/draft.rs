//! The draft: the small deterministic automaton that is being fitted, with the operations that trim and redirect it.
//!
//! Each state has a *label*: the nodes at which the reference can be when the draft is in that state. Whatever its
//! shape, the draft accepts all strings of the reference as long as each arc leads to a state whose label covers all
//! nodes that the arc can reach. Every change preserves this invariant.

use std::collections::VecDeque;

use super::reference::{Node, Reference};
use super::view::{Sorter, View};
use crate::automaton::{Budget, Class, Dfa, Nfa, StateId, cost};
use crate::error::Result;
use crate::id::{Id, numbered};
use crate::symbol::Letter;

/// No state: the target of a missing arc, and the source of the arrow at the start.
pub(super) const NOWHERE: StateId = StateId::MAX;

/// A deterministic automaton over the reference's classes, stored as a dense transition table.
#[derive(Clone)]
pub(super) struct Draft {
    classes: usize,
    /// The target for each state and class, state by state; [`NOWHERE`] where there is no arc.
    targets: Vec<StateId>,
    pub finals: Vec<bool>,
    pub start: StateId,
}

impl Draft {
    /// The draft that accepts every string: one final state, with a loop for each class.
    pub fn universal(classes: usize) -> Self {
        Self { classes, targets: vec![0; classes], finals: vec![true], start: 0 }
    }

    pub fn states(&self) -> usize {
        self.finals.len()
    }

    /// The target of `state` for each class.
    #[inline]
    pub fn row(&self, state: StateId) -> &[StateId] {
        &self.targets[state.index() * self.classes..][..self.classes]
    }

    /// Leads the arcs of `state` that read `classes` to `target`.
    pub fn set(&mut self, state: StateId, classes: &[Class], target: StateId) {
        for class in classes {
            self.targets[state.index() * self.classes + class.index()] = target;
        }
    }

    /// Appends a state that has the same arcs as `state`, and is final if that is.
    pub fn duplicate(&mut self, state: StateId) {
        self.targets.extend_from_within(state.index() * self.classes..(state.index() + 1) * self.classes);
        self.finals.push(self.finals[state.index()]);
    }

    /// The minimal automaton, over the letters of the reference.
    pub fn to_dfa(&self, reference: &Reference, budget: &Budget) -> Result<Dfa> {
        let mut nfa = Nfa::new(self.classes);
        nfa.ensure_states(self.states());

        // An `Nfa` starts at state 0, so the start trades numbers with that state.
        let renamed = |state: StateId| {
            if state == self.start {
                0
            } else if state == 0 {
                self.start
            } else {
                state
            }
        };
        for state in StateId::all(self.states()) {
            for (class, &target) in numbered::<Letter, _>(self.row(state)) {
                if target != NOWHERE {
                    nfa.add_arc(renamed(state), class, renamed(target));
                }
            }
            if self.finals[state.index()] {
                nfa.set_final(renamed(state));
            }
        }
        Ok(reference.over_letters(&nfa.into_dfa(budget)?))
    }

    /// Computes the labels, and drops the states and arcs that no string of the reference uses. A state stays final
    /// only if its label has a final node. Returns the view of each remaining state, by its new number.
    pub fn trim(&mut self, reference: &Reference, budget: &Budget) -> Result<Vec<View>> {
        let labels = self.labels(reference, budget)?;
        // A state with an empty label is reached by no string of the reference.
        let kept: Vec<StateId> =
            StateId::all(self.states()).filter(|state| !labels[state.index()].is_empty()).collect();
        let mut renamed = vec![NOWHERE; self.states()];
        for (new, old) in numbered(&kept) {
            renamed[old.index()] = new;
        }

        let views = budget.in_batches(&kept, |batch, budget| {
            let mut sorter = Sorter::new(reference);
            let mut views = Vec::with_capacity(batch.len());
            for &state in batch {
                let target_of = |class: Class| renamed[self.row(state)[class].index()];
                views.push(sorter.view(&labels[state.index()], target_of, budget)?);
            }
            Ok(views)
        })?;

        // The table is made anew from the views, which have only the arcs that some node reads.
        self.targets = vec![NOWHERE; views.len() * self.classes];
        self.finals = views.iter().map(|view| view.label.iter().any(|node| reference.finals[node.index()])).collect();
        self.start = renamed[self.start.index()];
        for (state, view) in numbered(&views) {
            for (bundle, classes) in view.bundles.iter().zip(view.classes_of.iter()) {
                self.set(state, classes, bundle.target);
            }
        }
        Ok(views)
    }

    /// The label of each state: the nodes that are paired with it in the product of the draft and the reference.
    fn labels(&self, reference: &Reference, budget: &Budget) -> Result<Vec<Vec<Node>>> {
        // This is a reachability search in the product, with one bit for each pair of a state and a node.
        let words = reference.nodes().div_ceil(64);
        budget.reserve(8 * words * self.states())?;
        let mut seen = vec![0_u64; words * self.states()];
        let mut is_new = |state: StateId, node: Node| {
            let word = &mut seen[state.index() * words + node.index() / 64];
            let bit = 1 << (node % 64);
            let was_seen = *word & bit != 0;
            *word |= bit;
            !was_seen
        };

        // Each label doubles as a work list: the nodes of a state from position `done[state]` on are still to be
        // processed. A state is queued when it gains such nodes, and then handles all of them together.
        let mut labels = vec![Vec::new(); self.states()];
        let mut done = vec![0; self.states()];
        if let Some(node) = reference.start
            && is_new(self.start, node)
        {
            labels[self.start.index()].push(node);
        }

        let mut queue = VecDeque::from([self.start]);
        let mut sorter = Sorter::new(reference);
        let mut last_seen = vec![0; self.states()];
        let mut turn = 0_u64;
        while let Some(state) = queue.pop_front() {
            let mut steps = cost::VISIT;
            let label = &mut labels[state.index()];

            // Take the ε-closure of the label's new nodes, and group their arcs by the set of letters that they read.
            while let Some(&node) = label.get(done[state.index()]) {
                done[state.index()] += 1;
                label.extend(reference.jumps[node].iter().filter(|&&next| is_new(state, next)));
                steps += cost::COPY + sorter.add(node) + reference.jumps[node].len();
            }

            // The nodes that a set leads to join the label of every state to which the draft goes on a class of that
            // set.
            let row = self.row(state);
            for set in sorter.sets.drain(..) {
                turn += 1;
                steps += reference.sets[set].len() / 2;
                for target in reference.sets[set].iter().map(|&class| row[class]) {
                    // Many classes of a set share a target, which needs the nodes only once. `turn` identifies the set.
                    if last_seen[target.index()] == turn {
                        continue;
                    }
                    last_seen[target.index()] = turn;
                    let label = &mut labels[target.index()];
                    let was_queued = label.len() > done[target.index()];
                    label.extend(sorter.targets[set].iter().filter(|&&node| is_new(target, node)));
                    if !was_queued && label.len() > done[target.index()] {
                        queue.push_back(target);
                    }
                    steps += 2 + sorter.targets[set].len();
                }
                sorter.targets[set].clear();
            }
            budget.grow(self.states(), steps)?;
        }
        Ok(labels)
    }

    /// Leads each bundle to the first state in `order` whose label covers all nodes that the bundle reaches, and
    /// updates `views` to match. Returns whether any arc moved.
    pub fn redirect(
        &mut self,
        views: &mut [View],
        order: &[StateId],
        reference: &Reference,
        budget: &Budget,
    ) -> Result<bool> {
        let holders = Holders::new(views, order, reference, budget)?;
        let mut ranks = vec![0; order.len()];
        for (rank, state) in order.iter().enumerate() {
            ranks[state.index()] = rank;
        }

        // All choices depend only on the labels, which redirecting leaves alone, so they can be made in parallel.
        let chosen = budget.in_batches(views, |batch, budget| {
            batch.iter().map(|view| holders.first_for_each(view, &ranks, budget)).collect()
        })?;
        let mut has_moved = false;
        for (state, (view, ranks)) in views.iter_mut().zip(chosen).enumerate() {
            for ((bundle, classes), rank) in view.bundles.iter_mut().zip(view.classes_of.iter()).zip(ranks) {
                if bundle.target != order[rank] {
                    bundle.target = order[rank];
                    has_moved = true;
                    self.set(state as StateId, classes, bundle.target);
                }
            }
        }
        Ok(has_moved)
    }
}

/// For each node, the set of states that *cover* it, and so accept all that the reference accepts from that node.
///
/// A state is represented by its *rank*, which is its position in the order of preference. So the best state that
/// covers several nodes is the lowest bit in the intersection of their sets.
struct Holders {
    /// The number of 64-bit words in the set of one node.
    words: usize,
    bits: Vec<u64>,
}

impl Holders {
    fn new(views: &[View], order: &[StateId], reference: &Reference, budget: &Budget) -> Result<Self> {
        let words = order.len().div_ceil(64);
        let mut bits = vec![0_u64; words * reference.nodes()];

        // A state covers the nodes of its label.
        for (rank, state) in order.iter().enumerate() {
            let label = &views[state.index()].label;
            budget.spend(2 * label.len())?;
            for node in label {
                bits[node.index() * words + rank / 64] |= 1 << (rank % 64);
            }
        }

        // A node that only jumps is covered by any state that covers all its successors. Jumps lead to higher nodes, so
        // in falling order the successors are finished first.
        for node in Node::all(reference.nodes()).rev() {
            let jumps = &reference.jumps[node];
            if reference.reads[node].is_empty() && !reference.finals[node.index()] && !jumps.is_empty() {
                budget.spend(words * jumps.len())?;
                for word in 0..words {
                    bits[node.index() * words + word] =
                        jumps.iter().fold(u64::MAX, |all, next| all & bits[next.index() * words + word]);
                }
            }
        }
        Ok(Self { words, bits })
    }

    /// For each bundle of `view`, the lowest rank of a state that it may lead to.
    fn first_for_each(&self, view: &View, ranks: &[usize], budget: &Budget) -> Result<Vec<usize>> {
        let words = self.words;
        budget.spend((1 + words / 4) * view.moves.items().len() + 2 * view.moves_of.items().len())?;

        // A state covers a move if it covers all the move's nodes.
        let mut of_moves = vec![u64::MAX; words * view.moves.count()];
        for (nodes, common) in view.moves.iter().zip(of_moves.chunks_mut(words)) {
            for node in nodes {
                for (common, bits) in common.iter_mut().zip(&self.bits[node.index() * words..]) {
                    *common &= bits;
                }
            }
        }

        // A state may be a bundle's target if it covers all the bundle's moves. The present target always does, so the
        // search ends at the word that has its rank.
        let mut firsts = Vec::with_capacity(view.bundles.len());
        for (bundle, moves) in view.bundles.iter().zip(view.moves_of.iter()) {
            let mut first = ranks[bundle.target.index()];
            for word in 0..=first / 64 {
                let mut common = u64::MAX;
                for each in moves {
                    common &= of_moves[each.index() * words + word];
                    if common == 0 {
                        break;
                    }
                }
                if common != 0 {
                    first = 64 * word + common.trailing_zeros() as usize;
                    break;
                }
            }
            firsts.push(first);
        }
        Ok(firsts)
    }
}
