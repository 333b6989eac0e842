//! The small automaton while it is being fitted, and what the reference says of it.
//!
//! Each state has a *label*: the nodes at which the reference can be when the draft is in that state. Whatever the
//! draft's shape, it holds the reference's language as long as each arc leads to a state whose label has all nodes
//! that the arc can reach. Every change keeps to that.

use std::collections::VecDeque;

use super::reference::{Node, Reference};
use super::view::{Sorter, View};
use crate::automaton::{Budget, Class, Dfa, Nfa, StateId, cost};
use crate::error::Result;
use crate::id::{Id, numbered};
use crate::symbol::Letter;

pub(super) const NOWHERE: StateId = StateId::MAX;

/// A full table of arcs.
#[derive(Clone)]
pub(super) struct Draft {
    classes: usize,
    targets: Vec<StateId>,
    pub finals: Vec<bool>,
    pub start: StateId,
}

impl Draft {
    /// One state with every arc.
    pub fn universal(classes: usize) -> Self {
        Self { classes, targets: vec![0; classes], finals: vec![true], start: 0 }
    }

    pub fn states(&self) -> usize {
        self.finals.len()
    }

    #[inline]
    pub fn row(&self, state: StateId) -> &[StateId] {
        &self.targets[state.index() * self.classes..][..self.classes]
    }

    pub fn set(&mut self, state: StateId, classes: &[Class], target: StateId) {
        for class in classes {
            self.targets[state.index() * self.classes + class.index()] = target;
        }
    }

    /// A new state with the arcs of `state`.
    pub fn duplicate(&mut self, state: StateId) {
        self.targets.extend_from_within(state.index() * self.classes..(state.index() + 1) * self.classes);
        self.finals.push(self.finals[state.index()]);
    }

    /// The minimal automaton, over the letters of the reference.
    pub fn to_dfa(&self, reference: &Reference, budget: &Budget) -> Result<Dfa> {
        let mut nfa = Nfa::new(self.classes);
        nfa.ensure_states(self.states());
        // The start trades its number with state 0.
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

    /// Works out the labels, and drops the states, arcs and endings that the reference does not use.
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

    /// The pairs of a state and a node that the product reaches.
    fn labels(&self, reference: &Reference, budget: &Budget) -> Result<Vec<Vec<Node>>> {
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
        // Each label is its own work list.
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
            // Close the new part of the label under jumps, and sort what it reads by the set of letters.
            while let Some(&node) = label.get(done[state.index()]) {
                done[state.index()] += 1;
                label.extend(reference.jumps[node].iter().filter(|&&next| is_new(state, next)));
                steps += cost::COPY + sorter.add(node) + reference.jumps[node].len();
            }
            // Pass the nodes after each set on to the states that its classes lead to.
            let row = self.row(state);
            for set in sorter.sets.drain(..) {
                turn += 1;
                steps += reference.sets[set].len() / 2;
                for target in reference.sets[set].iter().map(|&class| row[class]) {
                    // Many classes of a set share a target, which needs the nodes only once.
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

    /// Leads each arc to the first state in `order` whose label allows it. Returns whether any arc moved.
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

/// For each node, a bit for each rank whose state can stand for it.
struct Holders {
    words: usize,
    bits: Vec<u64>,
}

impl Holders {
    fn new(views: &[View], order: &[StateId], reference: &Reference, budget: &Budget) -> Result<Self> {
        let words = order.len().div_ceil(64);
        let mut bits = vec![0_u64; words * reference.nodes()];
        for (rank, state) in order.iter().enumerate() {
            let label = &views[state.index()].label;
            budget.spend(2 * label.len())?;
            for node in label {
                bits[node.index() * words + rank / 64] |= 1 << (rank % 64);
            }
        }
        // A node that can only jump is as good as the nodes that it jumps to.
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

    /// The lowest rank that each bundle may lead to.
    fn first_for_each(&self, view: &View, ranks: &[usize], budget: &Budget) -> Result<Vec<usize>> {
        let words = self.words;
        budget.spend((1 + words / 4) * view.moves.items().len() + 2 * view.moves_of.items().len())?;
        // A state can stand for a move if it holds all its nodes.
        let mut of_moves = vec![u64::MAX; words * view.moves.count()];
        for (nodes, common) in view.moves.iter().zip(of_moves.chunks_mut(words)) {
            for node in nodes {
                for (common, bits) in common.iter_mut().zip(&self.bits[node.index() * words..]) {
                    *common &= bits;
                }
            }
        }
        // And for a bundle if it can stand for all its moves. The present target always can.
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
