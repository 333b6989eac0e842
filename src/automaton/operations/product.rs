//! Intersection and difference, over the pairs of states that are reachable.

use hashbrown::HashMap;

use crate::automaton::budget::Budget;
use crate::automaton::budget::tuning;
use crate::automaton::minimise::minimise;
use crate::automaton::tables::rows::Rows;
use crate::automaton::types::dfa::{Dfa, Stepper};
use crate::automaton::types::graph::{Class, Graph, NO_CLASS, NO_STATE, StateId, Transition};
use crate::error::Result;
use crate::id::Id;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Combine {
    Intersection,
    Difference,
}

/// Combines two automata over the same letters. Only the arcs of `left` are walked, so a dense `right` costs little.
pub(crate) fn product(left: &Dfa, right: &Dfa, how: Combine, budget: &Budget) -> Result<Dfa> {
    let (class_of, splits) = joint_classes(left, right);
    let stepper = Stepper::new(right);
    // In a difference, `right` goes on in this extra state once it has rejected.
    let rejected = right.states() as StateId;
    let hopeless = match how {
        Combine::Intersection => rejected,
        Combine::Difference => right.universal_state().unwrap_or(NO_STATE),
    };
    let mut pairs = Pairs::new(left, right.states() + 1);
    pairs.number(0, 0);
    let mut graph =
        Graph { arcs: Rows::with_capacity(left.states(), left.size()), finals: Vec::with_capacity(left.states()) };
    while let Some(&(here, there)) = pairs.all.get(graph.states()) {
        let right_accepts = there != rejected && right.is_final(there);
        graph.finals.push(left.is_final(here) && right_accepts == (how == Combine::Intersection));
        let mut steps = 4;
        for arc in left.arcs(here) {
            for &(class, right_class) in &splits[arc.class] {
                steps += 3;
                let next =
                    if there == rejected { rejected } else { stepper.step(there, right_class).unwrap_or(rejected) };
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

/// The joint class of each letter; and for each class of `left`, its joint classes with their classes in `right`.
fn joint_classes(left: &Dfa, right: &Dfa) -> (Vec<Class>, Rows<(Class, Class), Class>) {
    let mut class_of = vec![NO_CLASS; left.class_of().len()];
    let mut splits = Rows::with_capacity(left.classes(), left.classes());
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
    width: usize,
    /// One of these two is in use.
    dense: Vec<StateId>,
    sparse: HashMap<(StateId, StateId), StateId>,
}

impl Pairs {
    fn new(left: &Dfa, width: usize) -> Self {
        let cells = left.states() * width;
        let dense = if tuning::dense_table_pays(cells, left.size()) { vec![NO_STATE; cells] } else { Vec::new() };
        Self { all: Vec::with_capacity(left.states()), width, dense, sparse: HashMap::new() }
    }

    #[inline]
    fn number(&mut self, here: StateId, there: StateId) -> StateId {
        let number = match self.dense.get_mut(here as usize * self.width + there as usize) {
            Some(cell) => cell,
            None => self.sparse.entry((here, there)).or_insert(NO_STATE),
        };
        if *number == NO_STATE {
            *number = self.all.len() as StateId;
            self.all.push((here, there));
        }
        *number
    }
}
