//! Minimisation of deterministic automata: a fast guess by hashing, then exact refinement.
//!
//! A *block* is a set of states that have not been told apart. Hashing never separates equivalent states, but may leave
//! different ones together. Partition refinement then splits its blocks until they are exact, and usually has little to
//! do. Acyclic automata take a shorter route.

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
    // Once the dead ends are gone, a missing arc is the only way to reject everything. Equivalent states then have arcs
    // on exactly the same classes, on which all the methods below rely.
    let mut graph = graph.without_dead_ends();

    // `None` means that hashing has told all states apart, so that the automaton is minimal as it is.
    let block_of = match blocks_of_acyclic(&graph, budget)? {
        Some(exact) => Some(exact),
        None => match guess_blocks(&graph, budget)? {
            (guess, blocks) if blocks < graph.states() => Some(refine(&graph.arcs, guess, budget)?),
            _ => None,
        },
    };

    // Build the quotient. The states of a block are equivalent, so its first state can stand for all of them.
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

/// Debug builds check that a result is minimal if it has at most this many states and arcs. The check repeats the work
/// of minimising, so it is kept to small automata.
const CHECKED_SIZE: usize = 100;

/// Whether refinement alone, without the guess by hashing, tells all states apart.
fn is_minimal(graph: &Graph) -> bool {
    let by_finality = graph.finals.iter().map(|&is_final| u32::from(is_final)).collect();
    refine(&graph.arcs, by_finality, &Budget::default())
        .is_ok_and(|mut blocks| number_by_first_state(&mut blocks).len() == graph.states())
}

/// The exact block of each state, if every arc leads to a later state or to one without arcs, as in a trie. Otherwise
/// `None`.
///
/// Going backwards, the blocks of a state's targets are known before its own. So two states are equivalent exactly if
/// they have the same *signature*: their finality, and the class and target block of each arc.
fn blocks_of_acyclic(graph: &Graph, budget: &Budget) -> Result<Option<Vec<u32>>> {
    if graph.arcs.entries().any(|(source, arc)| arc.target <= source && !graph.arcs[arc.target].is_empty()) {
        return Ok(None);
    }
    budget.spend(cost::SORT * graph.size())?;
    let mut signatures = RowSet::default();
    let mut signature = Vec::new();
    let mut block_of = vec![0; graph.states()];

    // A state without arcs is final, since there are no dead ends. Its signature is given number 0, which `block_of`
    // already holds, so an arc may lead to such a state before the loop has visited it.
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

/// Mixes into each state's hash the hashes of the states on the path that always takes the first arc.
///
/// A round of Moore's algorithm looks only one letter further, so a chain of `n` states would need `n` rounds. Pointer
/// doubling looks twice as far in each round. Equivalent states have equivalent states along their paths, so they still
/// hash alike.
fn hash_along_first_arcs(graph: &Graph, hashes: &mut [u64], budget: &Budget) -> Result<()> {
    let first = |state: StateId| graph.arcs[state].first().map_or(state, |arc| arc.target);
    let mut links: Vec<(u64, StateId)> =
        StateId::all(graph.states()).map(|state| (hashes[state.index()], first(state))).collect();
    let mut next = links.clone();

    // After `k` rounds, a link holds the hash of the first 2^k states of the path, and the state that follows them. A
    // state without arcs links to itself, as do all that are equivalent to it.
    for _ in 0..tuning::DOUBLINGS {
        budget.spend(graph.states() / 2)?;
        for (next, &(hash, far)) in next.iter_mut().zip(&links) {
            let (beyond, farther) = links[far.index()];
            *next = (fold(hash.rotate_left(21) ^ fold(beyond)), farther);
        }
        std::mem::swap(&mut links, &mut next);
    }

    // The lowest bit must go on saying whether the state is final.
    for (hash, link) in hashes.iter_mut().zip(links) {
        *hash = link.0 << 1 | *hash & 1;
    }
    Ok(())
}

/// Groups states by a hash of what they accept up to some length. Returns each state's block and the number of blocks.
/// These are the rounds of Moore's algorithm, but each is one pass over the arcs with no table.
///
/// Equivalent states always hash alike, so a collision can only leave more for the refinement to do. The lowest bit of
/// a hash says whether the state is final. Refinement compares only arcs, so it relies on that bit to keep final and
/// other states apart.
fn guess_blocks(graph: &Graph, budget: &Budget) -> Result<(Vec<u32>, usize)> {
    let mut hashes: Vec<u64> = graph.finals.iter().map(|&is_final| ODD << 1 | u64::from(is_final)).collect();
    let mut next = hashes.clone();
    let mut block_of = vec![0; graph.states()];
    let mut blocks = 1;
    loop {
        // Counting the blocks needs a hash table and a round does not, so several rounds run between two counts.
        for _ in 0..tuning::HASH_ROUNDS_PER_COUNT {
            budget.spend(graph.size() / 2)?;
            if graph.size() < tuning::PARALLEL_FROM_SIZE {
                hash_one_deeper(graph, 0, &hashes, &mut next);
            } else {
                let share = graph.states().div_ceil(tuning::HASH_ROUND_SHARES);
                next.par_chunks_mut(share)
                    .enumerate()
                    .for_each(|(at, next)| hash_one_deeper(graph, at * share, &hashes, next));
            }
            std::mem::swap(&mut hashes, &mut next);
        }

        let before = blocks;
        blocks = number_hashes(&hashes, &mut block_of);
        if blocks == graph.states() {
            return Ok((block_of, blocks));
        }

        // A collision can make the count fall, hence the `min`.
        if !tuning::hashing_pays(before.min(blocks), blocks, graph.states()) {
            return Ok((block_of, blocks));
        }
        if before == 1 && tuning::is_thin(graph.size(), graph.states(), blocks) {
            hash_along_first_arcs(graph, &mut hashes, budget)?;
        }
    }
}

/// The multiplier of Fibonacci hashing: 2^64 divided by the golden ratio, which is odd.
const ODD: u64 = 0x9e37_79b9_7f4a_7c15;

/// Scrambles `value` by a folded multiplication: the two halves of a 128-bit product, combined by XOR.
#[inline]
fn fold(value: u64) -> u64 {
    let product = u128::from(value) * u128::from(ODD);
    product as u64 ^ (product >> 64) as u64
}

/// One round of hashing for the states from `first` on: fills `next` from the classes of each state's arcs and the
/// `hashes` of their targets.
fn hash_one_deeper(graph: &Graph, first: usize, hashes: &[u64], next: &mut [u64]) {
    for (next, state) in next.iter_mut().zip(first..) {
        let terms = graph.arcs[state as u32]
            .iter()
            .map(|arc| fold(hashes[arc.target as usize] ^ (arc.class.index() as u64) << 1));
        *next = fold(terms.fold(ODD, u64::wrapping_add)) << 1 | hashes[state] & 1;
    }
}

/// Gives states with equal hashes the same number in `block_of`, and returns how many numbers there are.
fn number_hashes(hashes: &[u64], block_of: &mut [u32]) -> usize {
    // The table holds the first state with each hash. `spread` moves the finality bit away from the low bits, from
    // which the table takes a position.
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
