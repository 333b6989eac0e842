//! A deterministic subset of the reference: the subset construction, carried out only along sampled strings.
//!
//! A state of the result is a *kernel*: the set of nodes that the last letter led to, before its ε-closure is taken.

use hashbrown::HashMap;

use super::flow::{JUDGED_LENGTHS, Scale};
use super::paths::Paths;
use super::reference::{Node, Reference};
use super::view::Sorter;
use crate::automaton::{Budget, Class, Dfa, Nfa, RowSet, StateId, cost};
use crate::error::Result;
use crate::id::Id;
use crate::language::seeded;
use crate::sorting::Order;
use crate::symbol::Letter;

/// Sampling ends after this many consecutive strings without a new kernel. A round figure, not tuned: a higher one
/// finds rarer kernels, and takes longer.
const PATIENCE: usize = 2000;
/// For each node of a kernel that has no state, the number of known kernels beginning with that node that are tried as
/// a substitute. A round figure, not tuned: a higher one keeps more strings, and takes longer.
const SUBSTITUTES: usize = 32;

/// The part of the subset construction that has been carried out.
struct Explorer<'a> {
    reference: &'a Reference,
    /// The kernel of each state, sorted.
    kernels: RowSet<Node>,
    arcs: HashMap<(StateId, Class), StateId>,
    /// Scratch space for `closure`, all `false` between calls.
    seen: Vec<bool>,
}

/// Follows `seeds` and random strings in turn, until there are about `most_states` kernels, `allowance` is spent, or
/// nothing new turns up. The letters of the result are the reference's classes.
pub(super) fn explore(
    reference: &Reference,
    seeds: &[Vec<Class>],
    scale: Scale,
    most_states: usize,
    allowance: u64,
    budget: &Budget,
) -> Result<Dfa> {
    let mut explorer =
        Explorer { reference, kernels: RowSet::default(), arcs: HashMap::new(), seen: vec![false; reference.nodes()] };
    explorer.kernels.insert(reference.start.as_slice());
    let paths = Paths::new(reference, scale, budget)?;
    let mut random = seeded(0);
    let end = budget.work().saturating_add(allowance);
    let mut last_new = 0;
    for turn in 0.. {
        let before = explorer.kernels.rows().count();
        if before >= most_states || budget.work() > end || turn > last_new + PATIENCE {
            break;
        }
        let drawn = paths.draw(scale.shortest + turn % JUDGED_LENGTHS, &mut random);
        for string in seeds.get(turn).into_iter().chain(&drawn) {
            explorer.follow(string, budget)?;
        }
        if explorer.kernels.rows().count() > before {
            last_new = turn;
        }
    }
    explorer.automaton(&paths, most_states, budget)
}

impl Explorer<'_> {
    /// The ε-closure of the kernel of `state`.
    fn closure(&mut self, state: StateId) -> Vec<Node> {
        let mut nodes = self.kernels.rows()[state].to_vec();
        for node in &nodes {
            self.seen[node.index()] = true;
        }
        let mut done = 0;
        while let Some(&node) = nodes.get(done) {
            for &next in &self.reference.jumps[node] {
                if !self.seen[next.index()] {
                    self.seen[next.index()] = true;
                    nodes.push(next);
                }
            }
            done += 1;
        }
        for node in &nodes {
            self.seen[node.index()] = false;
        }
        nodes
    }

    /// Makes a state for each kernel along `string`.
    fn follow(&mut self, string: &[Class], budget: &Budget) -> Result<()> {
        let reference = self.reference;
        let mut state = 0;
        budget.spend(cost::SET_UP * (1 + string.len()))?;
        for &class in string {
            if let Some(&known) = self.arcs.get(&(state, class)) {
                state = known;
                continue;
            }
            let closure = self.closure(state);
            let reads = || closure.iter().flat_map(|&node| &reference.reads[node]);
            budget.spend(cost::COPY * (closure.len() + reads().count()))?;
            let mut kernel: Vec<Node> = reads()
                .filter(|read| reference.sets[read.set].binary_search(&class).is_ok())
                .map(|read| read.target)
                .collect();
            kernel.sort_unstable();
            kernel.dedup();
            let (next, _) = self.kernels.insert(&kernel);
            self.arcs.insert((state, class), next);
            state = next;
        }
        Ok(())
    }

    /// Gives every kernel all its arcs. While there is room, a new kernel becomes a state. After that, the arc goes to
    /// the largest known subset of its kernel, which loses strings but adds none, or is dropped if none is found.
    fn automaton(&mut self, paths: &Paths, most_states: usize, budget: &Budget) -> Result<Dfa> {
        let reference = self.reference;
        let volume = |kernel: &[Node]| kernel.iter().map(|&node| paths.volume(node)).sum::<f64>();
        let volumes: Vec<f64> = self.kernels.rows().iter().map(volume).collect();
        let mut order: Vec<StateId> = StateId::all(volumes.len()).collect();
        order.order_by(|a, b| volumes[b.index()].total_cmp(&volumes[a.index()]));

        // A subset of a kernel begins with one of that kernel's nodes. So an index by the first node finds the
        // candidates, and lists the largest by volume first.
        let mut beginning_with: HashMap<Node, Vec<StateId>> = HashMap::new();
        for state in order {
            if let Some(&node) = self.kernels.rows()[state].first() {
                beginning_with.entry(node).or_default().push(state);
            }
        }

        let mut nfa = Nfa::new(reference.classes());
        let mut sorter = Sorter::new(reference);
        let mut state = 0;
        while state.index() < self.kernels.rows().count() {
            // With the same dummy target for all classes, each bundle has the classes that lead to one kernel.
            let view = sorter.view(&self.closure(state), |_| 0, budget)?;
            for (moves, classes) in view.moves_of.iter().zip(view.classes_of.iter()) {
                let mut kernel: Vec<Node> = moves.iter().flat_map(|&each| &view.moves[each]).copied().collect();
                budget.spend(cost::INTERN + cost::LOOKUP * kernel.len())?;
                kernel.sort_unstable();
                kernel.dedup();
                let target = if self.kernels.rows().count() < most_states {
                    let (target, _) = self.kernels.insert(&kernel);
                    Some(target)
                } else {
                    let is_part = |&other: &StateId| {
                        self.kernels.rows()[other].iter().all(|node| kernel.binary_search(node).is_ok())
                    };
                    let parts = kernel
                        .iter()
                        .filter_map(|node| beginning_with.get(node)?.iter().copied().take(SUBSTITUTES).find(is_part));
                    self.kernels
                        .find(&kernel)
                        .or_else(|| parts.max_by(|a, b| volumes[a.index()].total_cmp(&volumes[b.index()])))
                };
                if let Some(target) = target {
                    for class in classes {
                        nfa.add_arc(state, Letter::new(class.index()), target);
                    }
                }
            }
            nfa.ensure_states(self.kernels.rows().count());
            if view.label.iter().any(|node| reference.finals[node.index()]) {
                nfa.set_final(state);
            }
            state += 1;
        }
        nfa.into_dfa(budget)
    }
}
