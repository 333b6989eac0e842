//! The large ε-automaton against which a small one is fitted. It is never determinised.

use crate::automaton::{Budget, Class, Dfa, NO_CLASS, RowSet, Rows, StateId, classify, cost, strong_components};
use crate::error::Result;
use crate::id::{Id, id_type};
use crate::symbol::Letter;

id_type! {
    /// A set of letters that some arc reads.
    SetId
}

/// A state of the reference; [`StateId`] is one of the small automaton.
pub(super) type Node = u32;

/// Every node lies on an accepting path, and a jump always leads to a higher node.
pub(super) struct Reference {
    /// Missing for the empty language.
    pub start: Option<Node>,
    pub reads: Rows<(SetId, Node)>,
    pub jumps: Rows<Node>,
    pub finals: Vec<bool>,
    pub sets: Rows<Class, SetId>,
    pub sets_with: Rows<SetId, Class>,
    /// Letters that are in the same sets share a class.
    pub class_of: Vec<Class>,
    /// The number of symbols in each class.
    pub sizes: Vec<f64>,
    /// The node that each one of the outline became.
    pub renamed: Vec<Node>,
}

/// A reference under construction. Node 0 is the start.
pub(super) struct Outline {
    letters: usize,
    nodes: usize,
    sets: RowSet<Letter>,
    pub reads: Vec<(Node, SetId, Node)>,
    pub jumps: Vec<(Node, Node)>,
    pub finals: Vec<Node>,
}

impl Outline {
    pub fn new(letters: usize) -> Self {
        Self { letters, nodes: 0, sets: RowSet::default(), reads: Vec::new(), jumps: Vec::new(), finals: Vec::new() }
    }

    /// Returns the first.
    pub fn add_states(&mut self, count: Node) -> Node {
        self.nodes += count.index();
        self.nodes as Node - count
    }

    /// One arc for each pair of states of `dfa`, with the letters that `letter_of` makes of those between them.
    pub fn arcs_of(
        &mut self,
        dfa: &Dfa,
        letter_of: impl Fn(Letter) -> Option<Letter>,
    ) -> Vec<(StateId, SetId, StateId)> {
        let members = Rows::group(
            dfa.classes(),
            dfa.live_letters()
                .filter_map(|(class, own)| Some((class, letter_of(own)?)))
                .collect::<Vec<_>>()
                .into_iter(),
        );
        let mut arcs = Vec::new();
        for source in StateId::all(dfa.states()) {
            let mut by_target = dfa.arcs(source).to_vec();
            by_target.sort_unstable_by_key(|arc| arc.target);
            for run in by_target.chunk_by(|a, b| a.target == b.target) {
                let mut letters: Vec<Letter> = run.iter().flat_map(|arc| &members[arc.class]).copied().collect();
                letters.sort_unstable();
                if !letters.is_empty() {
                    arcs.push((source, SetId::new(self.sets.insert(&letters).0.index()), run[0].target));
                }
            }
        }
        arcs
    }

    /// `sizes` has the number of symbols of each letter.
    pub fn finish(self, sizes: &[u32], budget: &Budget) -> Result<Reference> {
        budget.grow(self.nodes, cost::INTERN * (self.reads.len() + self.jumps.len()))?;
        let memberships = self.sets.rows().entries().map(|(set, &letter)| (letter, SetId::new(set.index())));
        let (class_of, classes) = classify(&Rows::group(self.letters, memberships.clone()));
        let sets =
            Rows::group(self.sets.rows().count(), memberships.map(|(letter, set)| (set, class_of[letter]))).into_sets();
        let sets_with = Rows::group(classes, sets.entries().map(|(set, &class)| (class, set)));
        let mut class_sizes = vec![0.0; classes];
        for (&class, &size) in class_of.iter().zip(sizes).filter(|(class, _)| **class != NO_CLASS) {
            class_sizes[class] += f64::from(size);
        }

        let jumps = Rows::group(self.nodes, self.jumps.iter().copied());
        let (component, count) = strong_components(self.nodes, |node: Node| jumps[node].iter().copied());
        let renamed = |node: Node| count as Node - 1 - component[node.index()];
        let is_live = self.live_nodes();
        let live_reads = self.reads.iter().filter(|arc| is_live[arc.2.index()]);
        let live_jumps =
            self.jumps.iter().filter(|jump| is_live[jump.1.index()]).map(|&(from, to)| (renamed(from), renamed(to)));
        let mut finals = vec![false; count];
        for &node in &self.finals {
            finals[renamed(node).index()] = true;
        }
        Ok(Reference {
            start: is_live[0].then(|| renamed(0)),
            reads: Rows::group(count, live_reads.map(|&(from, set, to)| (renamed(from), (set, renamed(to)))))
                .into_sets(),
            jumps: Rows::group(count, live_jumps.filter(|jump| jump.0 != jump.1)).into_sets(),
            finals,
            sets,
            sets_with,
            class_of,
            sizes: class_sizes,
            renamed: Node::all(self.nodes).map(renamed).collect(),
        })
    }

    fn live_nodes(&self) -> Vec<bool> {
        let backwards =
            self.reads.iter().map(|arc| (arc.2, arc.0)).chain(self.jumps.iter().map(|jump| (jump.1, jump.0)));
        let sources = Rows::group(self.nodes, backwards);
        let (mut is_live, mut pending) = (vec![false; self.nodes], self.finals.clone());
        while let Some(node) = pending.pop() {
            if !std::mem::replace(&mut is_live[node.index()], true) {
                pending.extend(&sources[node]);
            }
        }
        is_live
    }
}

impl Reference {
    pub fn of_dfa(dfa: &Dfa, sizes: &[u32], budget: &Budget) -> Result<Self> {
        budget.spend(cost::SORT * dfa.letter_arcs())?;
        let mut outline = Outline::new(sizes.len());
        outline.add_states(dfa.states() as Node);
        outline.reads = outline.arcs_of(dfa, Some);
        outline.finals = dfa.final_states().collect();
        outline.finish(sizes, budget)
    }

    /// A language with these classes for letters, over the letters themselves.
    pub fn over_letters(&self, dfa: &Dfa) -> Dfa {
        dfa.with_letters(
            self.class_of.iter().map(|class| dfa.class_of().get(class.index()).copied().unwrap_or(NO_CLASS)),
        )
    }

    /// One of some classes, by its number of symbols.
    pub fn draw_from(&self, classes: &[Class], random: &mut impl rand::Rng) -> Class {
        let mut left = random.r#gen::<f64>() * classes.iter().map(|&class| self.sizes[class]).sum::<f64>();
        let reaches = |class: &&Class| {
            left -= self.sizes[**class];
            left < 0.0
        };
        *classes.iter().find(reaches).unwrap_or(&classes[0])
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
