//! Views: what a set of nodes of the reference can read, and where that leads.

use super::reference::{Node, Read, Reference, SetId};
use crate::automaton::{Budget, Class, Rows, StateId, cost};
use crate::error::Result;
use crate::id::{Id, numbered};

/// The label of a state of the draft, with its outgoing arcs in both automata.
#[derive(Default)]
pub(super) struct View {
    pub label: Vec<Node>,
    /// The moves: for each set of letters that the label reads, the nodes that reading it leads to.
    pub moves: Rows<Node>,
    /// The arcs, bundled where they have the same moves and the same target.
    pub bundles: Vec<Bundle>,
    /// For each bundle, the classes that its arcs read, in rising order.
    pub classes_of: Rows<Class>,
    /// For each bundle, the positions in `moves` of the moves that read its classes.
    pub moves_of: Rows<u32>,
}

/// Arcs of one state that have the same target and the same moves.
#[derive(Clone, Copy)]
pub(super) struct Bundle {
    pub target: StateId,
    /// The number of symbols that the arcs read.
    pub size: f64,
}

/// Scratch space that groups the arcs of some nodes by the set of letters that they read.
pub(super) struct Sorter<'a> {
    reference: &'a Reference,
    /// For each set of letters, the targets of the arcs that read it. A node may be there more than once.
    pub targets: Vec<Vec<Node>>,
    /// The sets that have targets.
    pub sets: Vec<SetId>,
}

impl<'a> Sorter<'a> {
    pub fn new(reference: &'a Reference) -> Self {
        Self { reference, targets: vec![Vec::new(); reference.sets.count()], sets: Vec::new() }
    }

    /// Adds the arcs of `node`, and returns the steps of work that this took.
    #[inline]
    pub fn add(&mut self, node: Node) -> usize {
        for &Read { set, target } in &self.reference.reads[node] {
            let targets = &mut self.targets[set];
            if targets.is_empty() {
                self.sets.push(set);
            }
            if targets.last() != Some(&target) {
                targets.push(target);
            }
        }
        self.reference.reads[node].len()
    }

    /// The view of a state with the given `label`, whose arc for a class leads to `target(class)`. Leaves the sorter
    /// empty.
    pub fn view(&mut self, label: &[Node], target: impl Fn(Class) -> StateId, budget: &Budget) -> Result<View> {
        let reference = self.reference;
        let mut view = View { label: label.to_vec(), ..View::default() };
        let mut steps: usize = label.iter().map(|&node| cost::COPY + self.add(node)).sum();

        // Partition refinement: all classes begin in block 0, and each set splits its classes off every block. A new
        // block records the move and the block that it came from, so its path to the root lists all moves that read it.
        let mut tree: Vec<Block> = vec![Block::default()];
        let mut block_of = vec![0_u32; reference.classes()];
        for (number, set) in self.sets.drain(..).enumerate() {
            view.moves.push_row(self.targets[set].drain(..));
            steps += reference.sets[set].len();
            let first_new = tree.len() as u32;
            for &class in &reference.sets[set] {
                let before = block_of[class];

                // An `after` below `first_new` is left from an earlier set, so this set has yet to split the block.
                if tree[before.index()].after < first_new {
                    tree[before.index()].after = tree.len() as u32;
                    tree.push(Block { last_move: number as u32, before, after: 0 });
                }
                block_of[class] = tree[before.index()].after;
            }
        }
        // The classes of one block that have one target make a bundle. Block 0 has those that nothing reads.
        let mut arcs = Vec::new();
        for (class, &block) in numbered::<Class, _>(&block_of) {
            if block != 0 {
                arcs.push(BlockArc { block, target: target(class), class });
            }
        }
        arcs.sort_unstable();
        for run in arcs.chunk_by(|a, b| a.block == b.block && a.target == b.target) {
            let size = run.iter().map(|arc| reference.sizes[arc.class]).sum();
            view.bundles.push(Bundle { target: run[0].target, size });
            view.classes_of.push_row(run.iter().map(|arc| arc.class));
            let mut block = run[0].block;
            while block != 0 {
                view.moves_of.push(tree[block.index()].last_move);
                block = tree[block.index()].before;
            }
            view.moves_of.end_row();
        }
        budget.spend(steps + reference.classes() / 2 + cost::SORT * arcs.len() + view.moves_of.items().len())?;
        Ok(view)
    }
}

/// An arc of the draft. The order of the fields makes sorting bring each bundle together.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct BlockArc {
    block: u32,
    target: StateId,
    class: Class,
}

/// Classes that the same moves read.
#[derive(Default)]
struct Block {
    /// The move that split this block off.
    last_move: u32,
    /// The block that this one was split from.
    before: u32,
    /// The block that was most recently split from this one.
    after: u32,
}
