//! Intersection and difference by the product construction, over the pairs of states that are reachable.

use hashbrown::HashMap;

use crate::automaton::budget::Budget;
use crate::automaton::budget::tuning;
use crate::automaton::minimise::minimise;
use crate::automaton::tables::rows::Rows;
use crate::automaton::types::dfa::{Dfa, Stepper};
use crate::automaton::types::graph::{Class, Graph, NO_CLASS, NO_STATE, StateId, Transition};
use crate::error::Result;
use crate::id::Id;

/// The operation that [`product`] computes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Combine {
    Intersection,
    Difference,
}

/// Combines two automata over the same letters. Only the arcs of `left` are walked, so a dense `right` costs little.
pub(crate) fn product(left: &Dfa, right: &Dfa, how: Combine, budget: &Budget) -> Result<Dfa> {
    let (class_of, splits) = joint_classes(left, right);
    let stepper = Stepper::new(right);

    // `right` has no dead state, so this extra number stands for one. A difference goes on in it once `right` has
    // rejected, which spares building the complement.
    let rejected = right.states() as StateId;

    // No pair with this state of `right` can accept, so arcs to such pairs are left out.
    let hopeless = match how {
        Combine::Intersection => rejected,
        Combine::Difference => right.universal_state().unwrap_or(NO_STATE),
    };
    let mut pairs = Pairs::new(left, right.states() + 1);
    pairs.number(0, 0);
    let mut graph =
        Graph { arcs: Rows::with_capacity(left.states(), left.size()), finals: Vec::with_capacity(left.states()) };

    // Pairs get their arcs in the order of their numbers, so `pairs.all` is also the queue.
    while let Some(&(left_state, right_state)) = pairs.all.get(graph.states()) {
        let right_accepts = right_state != rejected && right.is_final(right_state);
        graph.finals.push(left.is_final(left_state) && right_accepts == (how == Combine::Intersection));
        let mut steps = 4;
        for arc in left.arcs(left_state) {
            for &(class, right_class) in &splits[arc.class] {
                steps += 3;
                let next = if right_state == rejected {
                    rejected
                } else {
                    stepper.step(right_state, right_class).unwrap_or(rejected)
                };
                if next != hopeless {
                    graph.arcs.push(Transition { class, target: pairs.number(arc.target, next) });
                }
            }
        }
        graph.arcs.end_row();
        budget.grow(pairs.all.len(), steps)?;
    }
    drop(pairs);
    minimise(graph, class_of, splits.items().len(), budget)
}

/// Splits the classes of `left` so that `right` too treats the letters of each *joint class* alike.
///
/// Returns the joint class of each letter; and for each class of `left`, its joint classes, each with its class in
/// `right`. Joint classes are numbered in the order of the classes of `left`, so the product's arcs come out sorted.
fn joint_classes(left: &Dfa, right: &Dfa) -> (Vec<Class>, Rows<(Class, Class), Class>) {
    let mut class_of = vec![NO_CLASS; left.class_of().len()];
    let mut splits = Rows::with_capacity(left.classes(), left.classes());

    // For each class of `right`, and last for `NO_CLASS`, the latest joint class made for it. An entry below `first`
    // belongs to an earlier class of `left`, so the table never needs clearing.
    let mut latest = vec![NO_CLASS; right.classes() + 1];
    for letters in left.class_members().iter() {
        let first = Class::new(splits.items().len());
        for &letter in letters {
            let right_class = right.class_of()[letter];
            let joint = &mut latest[right_class.index().min(right.classes())];
            if *joint == NO_CLASS || *joint < first {
                *joint = Class::new(splits.items().len());
                splits.push((*joint, right_class));
            }
            class_of[letter] = *joint;
        }
        splits.end_row();
    }
    (class_of, splits)
}

/// Numbers pairs of states in the order in which they are met.
struct Pairs {
    all: Vec<(StateId, StateId)>,
    /// The number of states on the right side.
    width: usize,
    /// The number of each pair, in a full table. If that would be too large, it is empty and `sparse` is used.
    dense: Vec<StateId>,
    sparse: HashMap<(StateId, StateId), StateId>,
}

impl Pairs {
    fn new(left: &Dfa, width: usize) -> Self {
        let cells = left.states() * width;
        let dense = if tuning::dense_table_pays(cells, left.size()) { vec![NO_STATE; cells] } else { Vec::new() };
        Self { all: Vec::with_capacity(left.states()), width, dense, sparse: HashMap::new() }
    }

    /// The number of a pair. A new pair gets the next one.
    #[inline]
    fn number(&mut self, left_state: StateId, right_state: StateId) -> StateId {
        let number = match self.dense.get_mut(left_state as usize * self.width + right_state as usize) {
            Some(cell) => cell,
            None => self.sparse.entry((left_state, right_state)).or_insert(NO_STATE),
        };
        if *number == NO_STATE {
            *number = self.all.len() as StateId;
            self.all.push((left_state, right_state));
        }
        *number
    }
}
