//! The coarsest bisimulation, by refining a partition with signatures.
//!
//! A state's signature is the set of its arcs with each target replaced by its block. When a block splits, its largest
//! piece keeps the number, and only the predecessors of the others are looked at again (Hopcroft's idea).
//! So a state changes its block O(log n) times. On a deterministic automaton without
//! dead ends, bisimilar means equivalent.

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

/// Splits the blocks of `block_of` until the states of each have the same signature.
pub(crate) fn refine(arcs: &Rows<Transition>, block_of: Vec<u32>, budget: &Budget) -> Result<Vec<u32>> {
    let mut refiner = Refiner::new(arcs, block_of);
    while let Some(block) = refiner.queue.pop_front() {
        let steps = refiner.split(block);
        budget.spend(cost::COPY * steps)?;
    }
    Ok(refiner.block_of)
}

/// A range of `Refiner::members`. Those before `stale_end` may have a new signature; the rest share an old one.
#[derive(Clone, Copy)]
struct Block {
    start: u32,
    stale_end: u32,
    end: u32,
}

struct Refiner<'a> {
    arcs: &'a Rows<Transition>,
    /// Made at the first split, which never comes if the given partition is right already.
    predecessors: Option<Rows<StateId>>,
    block_of: Vec<u32>,
    blocks: Vec<Block>,
    /// All states, block by block, and the position of each there.
    members: Vec<StateId>,
    position: Vec<u32>,
    /// The blocks that have stale states.
    queue: VecDeque<u32>,
    /// Scratch space for one block: its stale states' signatures; their hashes, rows and states; its pieces.
    signature: Vec<u64>,
    signatures: Rows<u64>,
    order: Vec<(u64, u32, StateId)>,
    pieces: Vec<Range<u32>>,
    moved: Vec<StateId>,
}

impl<'a> Refiner<'a> {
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

    fn sign_stale_states(&mut self, block: Block) {
        self.signatures.clear();
        self.order.clear();
        for (&state, row) in self.members[block.start as usize..block.stale_end as usize].iter().zip(0..) {
            let pack =
                |arc: &Transition| (arc.class.index() as u64) << 32 | u64::from(self.block_of[arc.target as usize]);
            self.signature.clear();
            self.signature.extend(self.arcs[state].iter().map(pack));
            if !self.signature.is_sorted_by(|a, b| a < b) {
                self.signature.sort_unstable();
                self.signature.dedup();
            }
            self.order.push((FixedState::default().hash_one(&self.signature), row, state));
            self.signatures.push_row(self.signature.iter().copied());
        }
    }

    fn sort_into_pieces(&mut self, block: Block) {
        let signature = |entry: &(u64, u32, StateId)| &self.signatures[entry.1];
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
        // A stale state leads into a new block and the others do not, so they are a piece of their own.
        if block.stale_end < block.end {
            self.pieces.push(block.stale_end..block.end);
        }
        for (&(_, _, state), at) in self.order.iter().zip(block.start..) {
            self.members[at as usize] = state;
            self.position[state as usize] = at;
        }
    }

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
                if at < block.stale_end || block.end - block.start == 1 {
                    continue;
                }
                if block.stale_end == block.start {
                    self.queue.push_back(id);
                }
                self.position[self.members[block.stale_end as usize] as usize] = at;
                self.position[state as usize] = block.stale_end;
                self.members.swap(at as usize, block.stale_end as usize);
                block.stale_end += 1;
            }
        }
        steps
    }
}
