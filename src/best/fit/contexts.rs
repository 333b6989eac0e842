//! Building the reference of a grammar from copies of its machines, one for each of the contexts that matter most.
//!
//! The *reference* is the large ε-automaton against which a small one is fitted. Its states are called *nodes*, and its
//! ε-arcs *jumps* (see `fit/mod.rs`). A *machine* is an automaton for the right-hand sides of one nonterminal, whose
//! arcs read a terminal or call another machine (see `machines`).
//!
//! A *context* is the top of the call stack: the latest few calls. For a superset, a call goes to the copy with the
//! longest context that matches, and a copy returns to all its callers, which adds strings. For a subset, a context is
//! the whole stack, and calls without a copy are dropped, which loses strings.
//!
//! The *detour* of a context is how much longer than the shortest sentence a sentence must be to reach it.
//!
//! An *invariant* gives each terminal a weight, so that all sentences have the same total modulo some number, as with
//! the parity of the brackets (see `counting`). The *residue* of a prefix is its total modulo that number.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hashbrown::HashMap;

use super::flow::{Scale, sizes};
use super::machines::{Machine, Site, machines, reachable};
use super::paths::Paths;
use super::reference::{Jump, Outline, Read, Reference};
use crate::approx::Side;
use crate::automaton::{Budget, KeySet, StateId, cost};
use crate::error::Result;
use crate::grammar::{Grammar, Invariant, Nonterminal};
use crate::id::Id;
use crate::sorting::Order;
use crate::symbol::Letter;

// The constants below divide the reference's nodes among their uses. They are round figures, not tuned one by one.

/// The most nodes that a superset spends on the contexts with the least detour, which short sentences need. The rest go
/// to the calls that the most paths make.
const NEAREST_STATES: usize = 12_000;
/// The number of rounds in which that rest is handed out. Each round builds the reference and counts its paths anew.
const BUSIEST_ROUNDS: usize = 8;
/// `machines` substitutes small machines for the calls to them, which makes the callers grow. It stops that once all
/// machines together have one state for every this many nodes of the reference, which leaves room for their copies.
const NODES_PER_MACHINE_STATE: usize = 3;
/// The fifths of the room that are handed out when an invariant is counted, since most contexts then have two copies.
const FIFTHS_WITH_INVARIANT: usize = 3;

/// Builds a reference of about `most_states` nodes. The grammar must be reduced, and its terminals must not overlap;
/// they become the letters.
///
/// `to_count` is given the smallest reference, and picks the invariant that a superset is to keep track of, if any.
pub(super) fn reference(
    grammar: &Grammar,
    side: Side,
    most_states: usize,
    scale: Scale,
    to_count: impl FnOnce(&Reference) -> Result<Option<Invariant>>,
    budget: &Budget,
) -> Result<Reference> {
    let machines = machines(grammar, most_states / NODES_PER_MACHINE_STATE, budget)?;
    let mut contexts = Contexts::new(grammar, &machines, &reachable(&machines, grammar.start()), side, budget)?;
    let sizes = sizes(grammar.terminals());
    let mut room = most_states.saturating_sub(contexts.states());
    if side == Side::Superset && grammar.self_embedding().is_some() {
        let (plain, _) = contexts.outline(budget)?;
        contexts.invariant = to_count(&plain.finish(&sizes, budget)?)?;
        if contexts.invariant.is_some() {
            room = room / 5 * FIFTHS_WITH_INVARIANT;
        }
    }

    // The contexts of short sentences come first. A superset spends any further room where shared copies confuse the
    // most paths, and stops early if no call is left to separate.
    let first_share = if side == Side::Superset { room.min(NEAREST_STATES) } else { room };
    let rounds = if first_share < room { BUSIEST_ROUNDS } else { 0 };
    contexts.add_nearest(first_share, budget)?;
    for _ in 0..rounds {
        let (outline, calls) = contexts.outline(budget)?;
        let reference = outline.finish(&sizes, budget)?;
        if !contexts.add_busiest(&calls, &reference, (room - first_share) / rounds, scale, budget)? {
            return Ok(reference);
        }
    }
    let (outline, _) = contexts.outline(budget)?;
    outline.finish(&sizes, budget)
}

/// A call in the outline, from the context `caller` to the context `callee`, with its jumps there and back.
struct Call {
    caller: usize,
    site: usize,
    callee: usize,
    jumps: [Jump; 2],
}

/// A machine together with the calls that led to it.
struct Context {
    machine: Nonterminal,
    /// The context of the caller, and the call site in its machine. `None` for the empty stack and for shared contexts.
    caller: Option<(usize, usize)>,
    /// The detour, in the unit of [`SYMBOL`], with a small charge for each call.
    detour: usize,
}

/// The contexts that have been chosen so far. A context is referred to by its position in `all`.
struct Contexts<'a> {
    machines: &'a [Machine],
    side: Side,
    terminals: usize,
    /// For each machine and call site, how much longer than the machine's shortest strings those are that make the
    /// call.
    detours: Vec<Vec<usize>>,
    /// The empty stack comes first; callers come before their callees.
    all: Vec<Context>,
    /// For a context and one of its call sites, the context that extends it by that call, if there is one.
    callees: HashMap<(usize, usize), usize>,
    /// For a superset, the context of each machine that knows nothing of its callers.
    shared: Vec<usize>,
    /// The invariant that is counted, if any. A context then has a copy for each residue with which it can be called. A
    /// copy thus returns only to callers that had the same residue at the call. So even where a path returns to the
    /// wrong caller, the reference accepts no string with a wrong total, such as one that lacks a single bracket.
    invariant: Option<Invariant>,
}

/// The detour of one symbol. Detours are integers in eighths of a symbol, so that a call can cost a fraction.
const SYMBOL: usize = 8;

impl<'a> Contexts<'a> {
    fn new(
        grammar: &Grammar,
        machines: &'a [Machine],
        live: &KeySet<Nonterminal>,
        side: Side,
        budget: &Budget,
    ) -> Result<Self> {
        // The length of each nonterminal's shortest string, capped so that sums of lengths cannot overflow.
        let least: Vec<usize> = grammar
            .shortest_derivations()
            .iter()
            .map(|found| found.map_or(0, |found| found.length.min(1 << 20)))
            .collect();
        let mut detours = vec![Vec::new(); machines.len()];
        for &each in live {
            budget.spend(cost::ALLOCATE * machines[each].dfa.size())?;
            detours[each] = detours_of(&machines[each], &least);
        }
        let bottom = Context { machine: grammar.start(), caller: None, detour: 0 };
        let mut contexts = Self {
            machines,
            side,
            terminals: grammar.terminals().len(),
            detours,
            all: vec![bottom],
            callees: HashMap::new(),
            shared: vec![usize::MAX; machines.len()],
            invariant: None,
        };
        if side == Side::Subset {
            return Ok(contexts);
        }
        // Dijkstra's algorithm finds the least detour with which each machine is called. The machine's shared context
        // gets that detour plus one symbol. So in `add_nearest`, a context that extends it ranks behind an equally near
        // one that knows its whole stack. The extra symbol is not passed on to the shared contexts of the callees.
        let mut nearest = BinaryHeap::from([Reverse((0, grammar.start()))]);
        while let Some(Reverse((detour, machine))) = nearest.pop() {
            if contexts.shared[machine] == usize::MAX {
                contexts.shared[machine] = contexts.all.len();
                contexts.all.push(Context { machine, caller: None, detour: detour + SYMBOL });
                let sites = machines[machine].sites.iter().zip(&contexts.detours[machine]);
                nearest.extend(sites.map(|(site, more)| Reverse((detour + more, site.callee))));
            }
        }
        Ok(contexts)
    }

    /// The number of nodes that one copy of each context takes.
    fn states(&self) -> usize {
        self.all.iter().map(|context| 1 + self.machines[context.machine].dfa.states()).sum()
    }

    /// Adds the context for the call at `site` in `caller`, if its copy fits in `room`, and deducts that copy's nodes.
    fn add(&mut self, caller: usize, site: usize, room: &mut usize) {
        let Context { machine, detour, .. } = self.all[caller];
        let callee = self.machines[machine].sites[site].callee;
        let detour = detour + self.detours[machine][site];
        if let Some(left) = room.checked_sub(1 + self.machines[callee].dfa.states()) {
            *room = left;
            self.callees.insert((caller, site), self.all.len());
            self.all.push(Context { machine: callee, caller: Some((caller, site)), detour });
        }
    }

    /// Gives separate copies to calls that share one, as far as `room` allows, beginning with those that the most paths
    /// take. Returns whether any context was added.
    fn add_busiest(
        &mut self,
        calls: &[Call],
        reference: &Reference,
        mut room: usize,
        scale: Scale,
        budget: &Budget,
    ) -> Result<bool> {
        let renamed = |jump: Jump| Jump {
            source: reference.renamed[jump.source.index()],
            target: reference.renamed[jump.target.index()],
        };
        let jumps: Vec<Jump> = calls.iter().flat_map(|call| call.jumps).map(renamed).collect();
        let shares = Paths::new(reference, scale, budget)?.shares(&jumps, budget)?;

        // Sum the paths into and out of each call, over all source states and residues of its site.
        let mut sites: indexmap::IndexMap<(usize, usize, usize), f64> = indexmap::IndexMap::new();
        for (call, shares) in calls.iter().zip(shares.chunks(2)) {
            *sites.entry((call.caller, call.site, call.callee)).or_default() += shares[0] + shares[1];
        }
        let mut callers = vec![0_usize; self.all.len()];
        for &(_, _, callee) in sites.keys() {
            callers[callee] += 1;
        }

        // A new copy is ranked by its paths for each node that it costs. It helps only if the present copy has several
        // callers, since only then can a path return to the wrong one.
        sites.retain(|&(caller, site, callee), share| {
            *share /= (1 + self.machines[self.all[callee].machine].dfa.states()) as f64;
            callers[callee] > 1 && *share > 0.0 && !self.callees.contains_key(&(caller, site))
        });
        sites.sort_by(|_, a, _, b| b.total_cmp(a));
        let before = self.all.len();
        for &(caller, site, _) in sites.keys() {
            self.add(caller, site, &mut room);
        }
        Ok(self.all.len() > before)
    }

    /// Adds contexts as far as `room` allows, by a best-first search on the detour. Each doubling of a machine's size
    /// counts as one more symbol of detour.
    fn add_nearest(&mut self, mut room: usize, budget: &Budget) -> Result<()> {
        let machines = self.machines;
        let size = |machine: Nonterminal| 1 + machines[machine].dfa.states();
        let mut queue = BinaryHeap::new();
        let mut offered = 0;

        loop {
            // Queue the calls of the contexts that were added since the last turn.
            for (context, caller) in self.all[offered..].iter().zip(offered..) {
                let sites = &self.machines[context.machine].sites;
                budget.spend(cost::VISIT * (1 + sites.len()))?;
                for (site, &Site { callee, .. }) in sites.iter().enumerate() {
                    let detour = context.detour + self.detours[context.machine][site];
                    queue.push(Reverse((detour + SYMBOL * size(callee).ilog2() as usize, caller, site)));
                }
            }
            offered = self.all.len();
            let Some(Reverse((_, caller, site))) = queue.pop() else { return Ok(()) };
            self.add(caller, site, &mut room);
        }
    }

    /// For each context, the longest other context that is a suffix of it, like a failure link in the Aho–Corasick
    /// automaton. Every chain of links ends at a shared context, which has none.
    fn shorter_contexts(&self) -> Vec<Option<usize>> {
        let mut depths = vec![0; self.all.len()];
        for (index, context) in self.all.iter().enumerate() {
            depths[index] = context.caller.map_or(0, |(caller, _)| depths[caller] + 1);
        }

        // A link is found through the links of the caller, so shallower contexts must be done first.
        let mut order: Vec<usize> = (0..self.all.len()).collect();
        order.order_by_key(|&index| depths[index]);
        let mut shorter = vec![None; self.all.len()];
        shorter[0] = Some(self.shared[self.all[0].machine]);
        for index in order {
            if let Some((caller, site)) = self.all[index].caller {
                let shared = self.shared[self.all[index].machine];
                shorter[index] = Some(self.longest_callee(shorter[caller], site, &shorter).unwrap_or(shared));
            }
        }
        shorter
    }

    /// The context for the call at `site`, from the longest suffix of `caller` that has one.
    fn longest_callee(&self, caller: Option<usize>, site: usize, shorter: &[Option<usize>]) -> Option<usize> {
        std::iter::successors(caller, |&context| shorter[context])
            .find_map(|context| self.callees.get(&(context, site)).copied())
    }

    /// Lays out a copy of each context that the start reaches, and links the copies by jumps. The nodes of a copy are
    /// the states of its machine, followed by one exit node.
    fn outline(&self, budget: &Budget) -> Result<(Outline, Vec<Call>)> {
        let is_superset = self.side == Side::Superset;
        let shorter = if is_superset { self.shorter_contexts() } else { vec![None; self.all.len()] };
        let size = |context: usize| self.machines[self.all[context].machine].dfa.states() as StateId;
        let mut outline = Outline::new(self.terminals);
        let mut reads: HashMap<Nonterminal, Vec<(StateId, Read)>> = HashMap::new();
        let modulus = self.invariant.as_ref().map_or(1, |invariant| invariant.modulus);
        outline.invariant = self.invariant.clone();

        // `firsts` has the first node of the copy for each context and residue. `pending` has the copies whose arcs are
        // still to be added, each as its context, its residue on entry and its first node.
        let mut firsts = vec![None; self.all.len() * modulus.index()];
        firsts[0] = Some(outline.add_states(size(0) + 1));
        let mut residues: HashMap<Nonterminal, Vec<u32>> = HashMap::new();
        outline.finals.push(size(0));
        let mut pending = vec![(0, 0, 0)];
        let mut calls = Vec::new();
        while let Some((context, at_entry, first)) = pending.pop() {
            let machine = &self.machines[self.all[context].machine];
            budget.spend(cost::VISIT * machine.dfa.size())?;

            // All copies of a machine have the same arcs on terminals, shifted by their first node.
            let reads = reads.entry(self.all[context].machine).or_insert_with(|| {
                outline.arcs_of(&machine.dfa, |letter| {
                    machine.items[letter].terminal().map(|terminal| Letter::new(terminal.index()))
                })
            });
            for &(source, read) in reads.iter() {
                outline.reads.push((first + source, Read { target: first + read.target, ..read }));
            }
            for state in machine.dfa.final_states() {
                outline.jumps.push(Jump { source: first + state, target: first + size(context) });
            }

            // Each call becomes a jump to the callee's first node, and a jump back from its exit.
            let residues = residues.entry(self.all[context].machine).or_insert_with(|| match &self.invariant {
                Some(invariant) => machine.residues(invariant),
                None => vec![0; machine.dfa.states()],
            });
            for &(source, site) in &machine.calls {
                let Site { callee: called, target } = machine.sites[site];
                let callee = match self.longest_callee(Some(context), site, &shorter) {
                    Some(longest) => longest,
                    None if is_superset => self.shared[called],
                    None => continue,
                };
                // The residue at the call is that on entering this copy, plus the weight of what the machine has read
                // since. The callee's copy for that residue is laid out when it is first called.
                let at_call = (at_entry + residues[source.index()]) % modulus;
                let entry = *firsts[callee * modulus.index() + at_call.index()].get_or_insert_with(|| {
                    let entry = outline.add_states(size(callee) + 1);
                    pending.push((callee, at_call, entry));
                    entry
                });
                let jumps = [
                    Jump { source: first + source, target: entry },
                    Jump { source: entry + size(callee), target: first + target },
                ];
                outline.jumps.extend(jumps);
                calls.push(Call { caller: context, site, callee, jumps });
            }
        }
        Ok((outline, calls))
    }
}

/// For each call site, how much longer than the machine's shortest strings those are that pass it. `least` has the
/// length of each nonterminal's shortest string.
fn detours_of(machine: &Machine, least: &[usize]) -> Vec<usize> {
    let mut lengths = vec![usize::MAX; machine.dfa.classes()];
    for (class, letter) in machine.dfa.live_letters() {
        lengths[class] = lengths[class].min(machine.items[letter].nonterminal().map_or(1, |callee| least[callee]));
    }
    let arcs = || machine.dfa.all_arcs().map(|(source, arc)| (source, arc.target, lengths[arc.class]));
    let before = distances(machine.dfa.states(), [0].into_iter(), arcs());
    let after = distances(
        machine.dfa.states(),
        machine.dfa.final_states(),
        arcs().map(|(from, to, length)| (to, from, length)),
    );
    let mut detours = vec![usize::MAX; machine.sites.len()];

    // `after[0]` is the length of the machine's shortest string. Each call costs half a symbol more, so that a deeper
    // stack always has a greater detour.
    for &(source, site) in &machine.calls {
        let Site { callee, target } = machine.sites[site];
        let length = before[source.index()] + least[callee] + after[target.index()];
        detours[site] = detours[site].min(SYMBOL * length.saturating_sub(after[0]) + SYMBOL / 2);
    }
    detours
}

/// The distance of each state from the nearest of `starts`, by Dijkstra's algorithm. Every state must be reachable.
fn distances(
    states: usize,
    starts: impl Iterator<Item = StateId>,
    arcs: impl Iterator<Item = (StateId, StateId, usize)> + Clone,
) -> Vec<usize> {
    let arcs = crate::automaton::Rows::group(states, arcs.map(|(from, to, length)| (from, (to, length))));
    let mut distances = vec![usize::MAX; states];
    let mut queue: BinaryHeap<_> = starts.map(|state| Reverse((0, state))).collect();
    while let Some(Reverse((distance, state))) = queue.pop() {
        if distances[state.index()] == usize::MAX {
            distances[state.index()] = distance;
            queue.extend(arcs[state].iter().map(|&(next, length)| Reverse((distance + length, next))));
        }
    }
    distances
}
