//! Sets of terminals, for FIRST sets and lookaheads.

use std::sync::Arc;

use crate::grammar::Terminal;
use crate::id::Id;

const BLOCK_BITS: usize = u64::BITS as usize;

/// A sparse set of bits, which clones share until one of them changes.
///
/// A list of 60,000 words has as many terminals as LR states. With a plain bit vector for each, its sets would take
/// memory in proportion to the square of that number.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct TerminalSet(Arc<Vec<Block>>);

/// The members among 64 consecutive terminals. A set has its blocks in rising order, and none that is empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Block {
    number: usize,
    bits: u64,
}

impl Block {
    fn of(terminal: Terminal) -> Self {
        Self { number: terminal.index() / BLOCK_BITS, bits: 1 << (terminal.index() % BLOCK_BITS) }
    }
}

impl TerminalSet {
    pub fn of(terminal: Terminal) -> Self {
        Self(Arc::new(vec![Block::of(terminal)]))
    }

    /// Gives the number of blocks, to which the work of an operation is proportional.
    pub fn blocks(&self) -> usize {
        self.0.len()
    }

    fn bits(&self, number: usize) -> u64 {
        self.0.binary_search_by_key(&number, |block| block.number).map_or(0, |position| self.0[position].bits)
    }

    pub fn contains(&self, terminal: Terminal) -> bool {
        let block = Block::of(terminal);
        self.bits(block.number) & block.bits != 0
    }

    pub fn intersects(&self, other: &Self) -> bool {
        self.0.iter().any(|block| other.bits(block.number) & block.bits != 0)
    }

    fn is_subset(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
            || self.blocks() <= other.blocks() && self.0.iter().all(|block| block.bits & !other.bits(block.number) == 0)
    }

    pub fn iter(&self) -> impl Iterator<Item = Terminal> {
        self.0.iter().flat_map(|block| {
            let offsets = (0..BLOCK_BITS).filter(|offset| block.bits >> offset & 1 == 1);
            offsets.map(|offset| Terminal::new(block.number * BLOCK_BITS + offset))
        })
    }

    pub fn insert(&mut self, terminal: Terminal) {
        self.insert_block(Block::of(terminal));
    }

    fn insert_block(&mut self, added: Block) {
        let blocks = Arc::make_mut(&mut self.0);
        match blocks.binary_search_by_key(&added.number, |block| block.number) {
            Ok(position) => blocks[position].bits |= added.bits,
            Err(position) => blocks.insert(position, added),
        }
    }

    pub fn remove(&mut self, terminal: Terminal) {
        let removed = Block::of(terminal);
        let blocks = Arc::make_mut(&mut self.0);
        if let Ok(position) = blocks.binary_search_by_key(&removed.number, |block| block.number) {
            blocks[position].bits &= !removed.bits;
            if blocks[position].bits == 0 {
                blocks.remove(position);
            }
        }
    }

    /// Adds the members of `other`, and returns whether the set has grown.
    pub fn add(&mut self, other: &Self) -> bool {
        if other.is_subset(self) {
            return false;
        }
        if self.is_subset(other) {
            *self = other.clone();
        } else {
            for &block in other.0.iter() {
                self.insert_block(block);
            }
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use rand::Rng;

    use super::*;
    use crate::language::seeded;

    #[test]
    fn a_terminal_set_agrees_with_a_plain_set() {
        let mut random = seeded(0);
        let mut sets = vec![(TerminalSet::default(), BTreeSet::new()); 30];
        for _ in 0..600 {
            let terminal = Terminal::new(random.gen_range(0..8) * 40);
            let (other, other_members) = sets[random.gen_range(0..30)].clone();
            let (set, members) = &mut sets[random.gen_range(0..30)];
            assert_eq!(set.contains(terminal), members.contains(&terminal));
            assert_eq!(set.intersects(&other), !members.is_disjoint(&other_members));
            match random.gen_range(0..4) {
                0 => {
                    set.insert(terminal);
                    members.insert(terminal);
                }
                1 => {
                    assert_eq!(set.add(&other), !other_members.is_subset(members));
                    members.extend(other_members);
                }
                _ => {
                    set.remove(terminal);
                    members.remove(&terminal);
                }
            }
            assert!(set.iter().eq(members.iter().copied()));
        }
    }
}
