//! The reference: the large ε-automaton against which a small one is fitted. It is never determinised.

use crate::automaton::{Budget, Class, Dfa, NO_CLASS, RowSet, Rows, StateId, classify, cost, strong_components};
use crate::error::Result;
use crate::grammar::Invariant;
use crate::id::{Id, id_type};
use crate::symbol::Letter;

id_type! {
    /// A set of letters that some arc reads.
    SetId
}

/// A state of the reference. A [`StateId`] is a state of the small automaton.
pub(super) type Node = u32;

/// An arc that reads any letter of a set.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Read {
    pub set: SetId,
    pub target: Node,
}

/// An ε-arc.
#[derive(Clone, Copy)]
pub(super) struct Jump {
    pub source: Node,
    pub target: Node,
}

/// An ε-automaton in which every node that the start reaches lies on an accepting path. A jump always leads to a higher
/// node, so the order of the nodes is a topological order of the ε-arcs.
pub(super) struct Reference {
    /// The start node, or `None` for the empty language.
    pub start: Option<Node>,
    pub reads: Rows<Read>,
    pub jumps: Rows<Node>,
    pub finals: Vec<bool>,
    /// The classes in each set of letters, sorted.
    pub sets: Rows<Class, SetId>,
    /// For each class, the sets that contain it.
    pub sets_with: Rows<SetId, Class>,
    /// The class of each letter. Letters that are in the same sets share a class.
    pub class_of: Vec<Class>,
    /// The number of symbols in each class.
    pub sizes: Vec<f64>,
    /// For each node of the [`Outline`], the node that it became.
    pub renamed: Vec<Node>,
    /// The invariant that is counted, if any. All strings that lead to one node then have the same residue.
    pub invariant: Option<Invariant>,
}

/// A reference under construction. Node 0 is the start.
pub(super) struct Outline {
    letters: usize,
    nodes: usize,
    sets: RowSet<Letter>,
    /// The arcs that read letters, each with its source.
    pub reads: Vec<(Node, Read)>,
    pub jumps: Vec<Jump>,
    pub finals: Vec<Node>,
    pub invariant: Option<Invariant>,
}

impl Outline {
    pub fn new(letters: usize) -> Self {
        Self {
            letters,
            nodes: 0,
            sets: RowSet::default(),
            reads: Vec::new(),
            jumps: Vec::new(),
            finals: Vec::new(),
            invariant: None,
        }
    }

    /// Adds `count` nodes, and returns the first of them.
    pub fn add_states(&mut self, count: Node) -> Node {
        self.nodes += count.index();
        self.nodes as Node - count
    }

    /// The arcs of `dfa` as reads, each with its source: one for each pair of connected states. `letter_of` translates
    /// the letters of `dfa`, and may leave some out.
    pub fn arcs_of(&mut self, dfa: &Dfa, letter_of: impl Fn(Letter) -> Option<Letter>) -> Vec<(StateId, Read)> {
        let mut memberships = Vec::new();
        for (class, dfa_letter) in dfa.live_letters() {
            if let Some(letter) = letter_of(dfa_letter) {
                memberships.push((class, letter));
            }
        }
        let members = Rows::group(dfa.classes(), memberships.iter().copied());
        let mut arcs = Vec::new();
        for source in StateId::all(dfa.states()) {
            let mut by_target = dfa.arcs(source).to_vec();
            by_target.sort_unstable_by_key(|arc| arc.target);
            for run in by_target.chunk_by(|a, b| a.target == b.target) {
                let mut letters: Vec<Letter> = run.iter().flat_map(|arc| &members[arc.class]).copied().collect();
                letters.sort_unstable();
                if !letters.is_empty() {
                    let (set, _) = self.sets.insert(&letters);
                    arcs.push((source, Read { set: SetId::new(set.index()), target: run[0].target }));
                }
            }
        }
        arcs
    }

    /// Makes the reference: groups the letters into classes, merges ε-cycles, and drops the arcs into dead ends.
    /// `sizes` has the number of symbols of each letter.
    pub fn finish(self, sizes: &[u32], budget: &Budget) -> Result<Reference> {
        budget.grow(self.nodes, cost::INTERN * (self.reads.len() + self.jumps.len()))?;
        // Letters that are in the same sets cannot be told apart, and so become one class.
        let memberships = self.sets.rows().entries().map(|(set, &letter)| (letter, SetId::new(set.index())));
        let (class_of, classes) = classify(&Rows::group(self.letters, memberships.clone()));
        let sets =
            Rows::group(self.sets.rows().count(), memberships.map(|(letter, set)| (set, class_of[letter]))).into_sets();
        let sets_with = Rows::group(classes, sets.entries().map(|(set, &class)| (class, set)));
        let mut class_sizes = vec![0.0; classes];
        for (&class, &size) in class_of.iter().zip(sizes).filter(|(class, _)| **class != NO_CLASS) {
            class_sizes[class] += f64::from(size);
        }

        // Each strongly connected component of the jumps becomes one node. The components come in reverse topological
        // order, so reversing their numbers makes every remaining jump lead to a higher node.
        let jumps = Rows::group(self.nodes, self.jumps.iter().map(|jump| (jump.source, jump.target)));
        let (component, count) = strong_components(self.nodes, |node: Node| jumps[node].iter().copied());
        let renamed = |node: Node| count as Node - 1 - component[node.index()];
        let is_live = self.live_nodes();
        let live_reads = (self.reads.iter())
            .filter(|(_, read)| is_live[read.target.index()])
            .map(|&(source, read)| (renamed(source), Read { target: renamed(read.target), ..read }));
        let live_jumps = (self.jumps.iter())
            .filter(|jump| is_live[jump.target.index()])
            .map(|jump| (renamed(jump.source), renamed(jump.target)))
            .filter(|(source, target)| source != target);
        let mut finals = vec![false; count];
        for &node in &self.finals {
            finals[renamed(node).index()] = true;
        }
        Ok(Reference {
            start: is_live[0].then(|| renamed(0)),
            reads: Rows::group(count, live_reads).into_sets(),
            jumps: Rows::group(count, live_jumps).into_sets(),
            finals,
            sets,
            sets_with,
            class_of,
            sizes: class_sizes,
            renamed: Node::all(self.nodes).map(renamed).collect(),
            invariant: self.invariant.clone(),
        })
    }

    /// Whether each node leads to a final one.
    fn live_nodes(&self) -> Vec<bool> {
        let reads_backwards = self.reads.iter().map(|&(source, read)| (read.target, source));
        let jumps_backwards = self.jumps.iter().map(|jump| (jump.target, jump.source));
        let sources = Rows::group(self.nodes, reads_backwards.chain(jumps_backwards));
        let mut is_live = vec![false; self.nodes];
        let mut pending = self.finals.clone();
        while let Some(node) = pending.pop() {
            if !is_live[node.index()] {
                is_live[node.index()] = true;
                pending.extend(&sources[node]);
            }
        }
        is_live
    }
}

impl Reference {
    /// The reference that has the states and arcs of `dfa`.
    pub fn of_dfa(dfa: &Dfa, sizes: &[u32], budget: &Budget) -> Result<Self> {
        budget.spend(cost::SORT * dfa.letter_arcs())?;
        let mut outline = Outline::new(sizes.len());
        outline.add_states(dfa.states() as Node);
        outline.reads = outline.arcs_of(dfa, Some);
        outline.finals = dfa.final_states().collect();
        outline.finish(sizes, budget)
    }

    /// Converts `dfa`, whose letters are this reference's classes, into an automaton over the target's letters.
    pub fn over_letters(&self, dfa: &Dfa) -> Dfa {
        dfa.with_letters(
            self.class_of.iter().map(|class| dfa.class_of().get(class.index()).copied().unwrap_or(NO_CLASS)),
        )
    }

    /// Draws one of `classes`, in proportion to its number of symbols.
    pub fn draw_from(&self, classes: &[Class], random: &mut impl rand::Rng) -> Class {
        let mut left = random.r#gen::<f64>() * classes.iter().map(|&class| self.sizes[class]).sum::<f64>();
        for &class in classes {
            left -= self.sizes[class];
            if left < 0.0 {
                return class;
            }
        }
        // Only rounding leads here.
        classes[0]
    }

    pub fn size(&self) -> usize {
        self.nodes() + self.reads.items().len() + self.jumps.items().len()
    }

    pub fn nodes(&self) -> usize {
        self.finals.len()
    }

    pub fn classes(&self) -> usize {
        self.sizes.len()
    }
}
