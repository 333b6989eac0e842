//! Minimisation: a fast guess by hashing, then exact refinement.

pub(super) mod partition;

use hashbrown::HashTable;
use rayon::prelude::*;

use self::partition::refine;
use crate::automaton::budget::Budget;
use crate::automaton::budget::tuning;
use crate::automaton::cost;
use crate::automaton::tables::rows::{RowSet, Rows};
use crate::automaton::types::dfa::Dfa;
use crate::automaton::types::graph::{Class, Graph, StateId, Transition, number_by_first_state};
use crate::error::Result;
use crate::id::Id;

/// The minimal automaton of a deterministic graph, all of whose states are reachable.
pub(crate) fn minimise(graph: Graph, class_of: Vec<Class>, classes: usize, budget: &Budget) -> Result<Dfa> {
    let mut graph = graph.without_dead_ends();
    let block_of = match blocks_of_acyclic(&graph, budget)? {
        Some(exact) => Some(exact),
        None => match guess_blocks(&graph, budget)? {
            (guess, blocks) if blocks < graph.states() => Some(refine(&graph.arcs, guess, budget)?),
            _ => None,
        },
    };
    if let Some(mut block_of) = block_of {
        let firsts = number_by_first_state(&mut block_of);
        let mut arcs = Rows::with_capacity(firsts.len(), firsts.iter().map(|&state| graph.arcs[state].len()).sum());
        for &state in &firsts {
            let rename = |arc: &Transition| Transition { class: arc.class, target: block_of[arc.target as usize] };
            arcs.push_row(graph.arcs[state].iter().map(rename));
        }
        graph = Graph { arcs, finals: firsts.iter().map(|&state| graph.finals[state as usize]).collect() };
    }
    debug_assert!(graph.size() > CHECKED_SIZE || is_minimal(&graph));
    Ok(Dfa::from_minimal(graph, class_of, classes))
}

/// Debug builds check results up to this size.
const CHECKED_SIZE: usize = 100;

/// Whether refinement alone, without the guess by hashing, tells all states apart.
fn is_minimal(graph: &Graph) -> bool {
    let by_finality = graph.finals.iter().map(|&is_final| u32::from(is_final)).collect();
    refine(&graph.arcs, by_finality, &Budget::default())
        .is_ok_and(|mut blocks| number_by_first_state(&mut blocks).len() == graph.states())
}

/// Where every arc leads to a later state or to an end, as in a tree of words, one pass from the back finds the equivalent ones.
fn blocks_of_acyclic(graph: &Graph, budget: &Budget) -> Result<Option<Vec<u32>>> {
    if graph.arcs.entries().any(|(source, arc)| arc.target <= source && !graph.arcs[arc.target].is_empty()) {
        return Ok(None);
    }
    budget.spend(cost::SORT * graph.size())?;
    let mut signatures = RowSet::default();
    let mut signature = Vec::new();
    let mut block_of = vec![0; graph.states()];
    // The states without arcs are all final, and are block 0.
    signatures.insert(&[1]);
    for state in StateId::all(graph.states()).rev() {
        signature.clear();
        signature.push(u64::from(graph.finals[state.index()]));
        signature.extend(
            graph.arcs[state]
                .iter()
                .map(|arc| (arc.class.index() as u64) << 32 | u64::from(block_of[arc.target.index()])),
        );
        block_of[state.index()] = signatures.insert(&signature).0;
    }
    Ok(Some(block_of))
}

/// Mixes into each hash those of all states along first arcs, by doubling. That tells the states of long chains apart.
fn hash_along_first_arcs(graph: &Graph, hashes: &mut [u64], budget: &Budget) -> Result<()> {
    let first = |state: StateId| graph.arcs[state].first().map_or(state, |arc| arc.target);
    let mut links: Vec<(u64, StateId)> =
        StateId::all(graph.states()).map(|state| (hashes[state.index()], first(state))).collect();
    let mut next = links.clone();
    // A state without arcs leads to itself, as do all that are equivalent to it.
    for _ in 0..tuning::DOUBLINGS {
        budget.spend(graph.states() / 2)?;
        for (next, &(hash, far)) in next.iter_mut().zip(&links) {
            let (beyond, farther) = links[far.index()];
            *next = (fold(hash.rotate_left(21) ^ fold(beyond)), farther);
        }
        std::mem::swap(&mut links, &mut next);
    }
    for (hash, link) in hashes.iter_mut().zip(links) {
        *hash = link.0 << 1 | *hash & 1;
    }
    Ok(())
}

/// Groups states by a hash of what they accept up to some length: Moore's rounds, each one pass with no table.
///
/// Equivalent states always hash alike, so a collision can only leave more for the refinement to do. The lowest bit
/// of a hash says whether the state is final, which refinement takes on trust.
fn guess_blocks(graph: &Graph, budget: &Budget) -> Result<(Vec<u32>, usize)> {
    let mut hashes: Vec<u64> = graph.finals.iter().map(|&is_final| ODD << 1 | u64::from(is_final)).collect();
    let mut next = hashes.clone();
    let mut block_of = vec![0; graph.states()];
    let mut blocks = 1;
    loop {
        for _ in 0..tuning::HASH_ROUNDS_PER_COUNT {
            budget.spend(graph.size() / 2)?;
            if graph.size() < tuning::PARALLEL_FROM_SIZE {
                hash_one_deeper(graph, 0, &hashes, &mut next);
            } else {
                let share = graph.states().div_ceil(16);
                next.par_chunks_mut(share)
                    .enumerate()
                    .for_each(|(at, next)| hash_one_deeper(graph, at * share, &hashes, next));
            }
            std::mem::swap(&mut hashes, &mut next);
        }
        let before = std::mem::replace(&mut blocks, number_hashes(&hashes, &mut block_of));
        if blocks == graph.states() {
            return Ok((block_of, blocks));
        }
        if !tuning::hashing_pays(before.min(blocks), blocks, graph.states()) {
            return Ok((block_of, blocks));
        }
        if before == 1 && tuning::is_thin(graph.size(), graph.states(), blocks) {
            hash_along_first_arcs(graph, &mut hashes, budget)?;
        }
    }
}

const ODD: u64 = 0x9e37_79b9_7f4a_7c15;

#[inline]
fn fold(value: u64) -> u64 {
    let product = u128::from(value) * u128::from(ODD);
    product as u64 ^ (product >> 64) as u64
}

/// Fills `next` for the states from `first` on.
fn hash_one_deeper(graph: &Graph, first: usize, hashes: &[u64], next: &mut [u64]) {
    for (next, state) in next.iter_mut().zip(first..) {
        let terms = graph.arcs[state as u32]
            .iter()
            .map(|arc| fold(hashes[arc.target as usize] ^ (arc.class.index() as u64) << 1));
        *next = fold(terms.fold(ODD, u64::wrapping_add)) << 1 | hashes[state] & 1;
    }
}

fn number_hashes(hashes: &[u64], block_of: &mut [u32]) -> usize {
    let mut firsts: HashTable<u32> = HashTable::with_capacity(hashes.len());
    let mut count = 0;
    for (state, &hash) in hashes.iter().enumerate() {
        let spread = |first: &u32| hashes[*first as usize].rotate_right(1).wrapping_mul(5);
        let entry = firsts.entry(spread(&(state as u32)), |&first| hashes[first as usize] == hash, spread);
        let first = *entry.or_insert(state as u32).get() as usize;
        block_of[state] = if first == state { count } else { block_of[first] };
        count += u32::from(first == state);
    }
    count as usize
}
