//! The coarsest bisimulation, by refining a partition of the states into *blocks*.
//!
//! A state's *signature* is the set of its arcs with each target replaced by its block. A block whose states differ in
//! signature is split into *pieces*. The largest piece keeps the block's number, so only the predecessors of the other
//! pieces can have a new signature (Hopcroft's idea). Those are called *stale*, and only they are looked at again. A
//! state changes its number only when its block at least halves, which happens O(log n) times.
//!
//! On a deterministic automaton without dead ends, bisimilar means equivalent.

use std::collections::VecDeque;
use std::hash::BuildHasher;
use std::ops::Range;

use foldhash::fast::FixedState;

use crate::automaton::budget::Budget;
use crate::automaton::cost;
use crate::automaton::tables::rows::Rows;
use crate::automaton::types::graph::{StateId, Transition, predecessors};
use crate::error::Result;
use crate::id::Id;

/// Splits the blocks of `block_of` until the states of each have the same signature, and returns each state's block.
///
/// Only arcs are compared, so the given blocks must already separate final states from the others.
pub(crate) fn refine(arcs: &Rows<Transition>, block_of: Vec<u32>, budget: &Budget) -> Result<Vec<u32>> {
    let mut refiner = Refiner::new(arcs, block_of);
    while let Some(block) = refiner.queue.pop_front() {
        let steps = refiner.split(block);
        budget.spend(cost::COPY * steps)?;
    }
    Ok(refiner.block_of)
}

/// A block, as a range of `Refiner::members`. The states before `stale_end` are stale. The rest share one signature.
#[derive(Clone, Copy)]
struct Block {
    start: u32,
    stale_end: u32,
    end: u32,
}

/// The state of a partition refinement.
struct Refiner<'a> {
    arcs: &'a Rows<Transition>,
    /// The sources of the arcs into each state. They are listed at the first split, which never comes if the given
    /// partition is right already.
    predecessors: Option<Rows<StateId>>,
    block_of: Vec<u32>,
    blocks: Vec<Block>,
    /// All states, block by block.
    members: Vec<StateId>,
    /// The position of each state in `members`.
    position: Vec<u32>,
    /// The blocks that have stale states.
    queue: VecDeque<u32>,
    /// The signature being computed, with a class and a block packed into each number. This field and those below are
    /// scratch space for splitting one block.
    signature: Vec<u64>,
    /// The signatures of the block's stale states.
    signatures: Rows<u64>,
    /// For each stale state: the hash of its signature, the signature's number in `signatures`, and the state.
    order: Vec<(u64, u32, StateId)>,
    /// The ranges of `members` into which the block splits.
    pieces: Vec<Range<u32>>,
    /// The states that have been given a new block number.
    moved: Vec<StateId>,
}

impl<'a> Refiner<'a> {
    /// Begins with every state stale. A block of one state cannot split, and is never queued.
    fn new(arcs: &'a Rows<Transition>, block_of: Vec<u32>) -> Self {
        let count = block_of.iter().max().map_or(0, |&last| last as usize + 1);
        let grouped = Rows::group(count, block_of.iter().copied().zip(0..));
        let mut end = 0;
        let all_stale = |members: &[StateId]| {
            let start = end;
            end += members.len() as u32;
            Block { start, stale_end: end, end }
        };
        let blocks: Vec<Block> = grouped.iter().map(all_stale).collect();
        let mut position = vec![0; block_of.len()];
        for (&state, at) in grouped.items().iter().zip(0..) {
            position[state as usize] = at;
        }
        Self {
            arcs,
            predecessors: None,
            queue: (0..count as u32).filter(|&block| grouped[block].len() > 1).collect(),
            members: grouped.items().to_vec(),
            block_of,
            blocks,
            position,
            signature: Vec::new(),
            signatures: Rows::default(),
            order: Vec::new(),
            pieces: Vec::new(),
            moved: Vec::new(),
        }
    }

    /// Splits a block by signature, and returns the steps that it took.
    fn split(&mut self, id: u32) -> usize {
        let block = self.blocks[id as usize];
        self.sign_stale_states(block);
        self.sort_into_pieces(block);

        // The largest piece keeps the number, so that the signatures of its predecessors stay valid.
        let largest = (0..self.pieces.len()).max_by_key(|&piece| self.pieces[piece].len());
        self.moved.clear();
        for (index, piece) in self.pieces.iter().enumerate() {
            let settled = Block { start: piece.start, stale_end: piece.start, end: piece.end };
            if Some(index) == largest {
                self.blocks[id as usize] = settled;
                continue;
            }
            for &state in &self.members[piece.start as usize..piece.end as usize] {
                self.block_of[state as usize] = self.blocks.len() as u32;
                self.moved.push(state);
            }
            self.blocks.push(settled);
        }
        self.signatures.items().len() + 2 * self.order.len() + self.mark_predecessors()
    }

    /// Fills `signatures` and `order` for the stale states of `block`.
    fn sign_stale_states(&mut self, block: Block) {
        self.signatures.clear();
        self.order.clear();
        for (&state, row) in self.members[block.start as usize..block.stale_end as usize].iter().zip(0..) {
            let pack =
                |arc: &Transition| (arc.class.index() as u64) << 32 | u64::from(self.block_of[arc.target as usize]);
            self.signature.clear();
            self.signature.extend(self.arcs[state].iter().map(pack));

            // A signature is a set. That of a deterministic state is sorted and free of repeats as it comes.
            if !self.signature.is_sorted_by(|a, b| a < b) {
                self.signature.sort_unstable();
                self.signature.dedup();
            }
            self.order.push((FixedState::default().hash_one(&self.signature), row, state));
            self.signatures.push_row(self.signature.iter().copied());
        }
    }

    /// Reorders the block's members so that equal signatures are adjacent, and records each run in `pieces`.
    fn sort_into_pieces(&mut self, block: Block) {
        let signature = |entry: &(u64, u32, StateId)| &self.signatures[entry.1];

        // Sorting by hash is cheaper than comparing signatures. Each run of one hash is checked below, so the result is
        // exact all the same.
        self.order.sort_unstable_by_key(|entry| entry.0);
        self.pieces.clear();
        let mut start = block.start;
        let mut add_piece = |length: usize| {
            self.pieces.push(start..start + length as u32);
            start += length as u32;
        };
        for run in self.order.chunk_by_mut(|a, b| a.0 == b.0) {
            if run[1..].iter().all(|entry| signature(entry) == signature(&run[0])) {
                add_piece(run.len());
            } else {
                // Two signatures share a hash.
                run.sort_unstable_by_key(signature);
                for piece in run.chunk_by(|a, b| signature(a) == signature(b)) {
                    add_piece(piece.len());
                }
            }
        }

        // A stale state has an arc into a newly numbered block and the other states have none. So those others differ
        // from every stale state, and are a piece of their own.
        if block.stale_end < block.end {
            self.pieces.push(block.stale_end..block.end);
        }
        for (&(_, _, state), at) in self.order.iter().zip(block.start..) {
            self.members[at as usize] = state;
            self.position[state as usize] = at;
        }
    }

    /// Marks the predecessors of the moved states as stale, and queues their blocks. Returns the steps of work done.
    fn mark_predecessors(&mut self) -> usize {
        if self.moved.is_empty() {
            return 0;
        }
        let predecessors = self.predecessors.get_or_insert_with(|| predecessors(self.arcs));
        let mut steps = 0;
        for &moved in &self.moved {
            steps += predecessors[moved].len();
            for &state in &predecessors[moved] {
                let id = self.block_of[state as usize];
                let block = &mut self.blocks[id as usize];
                let at = self.position[state as usize];

                // Skip a state that is stale already, or alone in its block.
                if at < block.stale_end || block.end - block.start == 1 {
                    continue;
                }

                // A block is queued when it gets its first stale state.
                if block.stale_end == block.start {
                    self.queue.push_back(id);
                }

                // Swap the state with the first one that is not stale, and extend the stale range over it.
                self.position[self.members[block.stale_end as usize] as usize] = at;
                self.position[state as usize] = block.stale_end;
                self.members.swap(at as usize, block.stale_end as usize);
                block.stale_end += 1;
            }
        }
        steps
    }
}
