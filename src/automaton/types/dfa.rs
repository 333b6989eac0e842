//! Minimal deterministic automata.

use std::sync::Arc;

use super::graph::{Class, Graph, NO_CLASS, NO_STATE, StateId, Transition, predecessors};
use crate::automaton::budget::tuning;
use crate::automaton::tables::rows::Rows;
use crate::automaton::tables::scc::strong_components;
use crate::id::Id;
use crate::symbol::Letter;

/// A minimal deterministic automaton without a dead state, cheap to clone. State 0 is the start.
///
/// The empty language keeps its start state all the same. A letter has a class only if some arc carries it.
#[derive(Clone, Debug)]
pub(crate) struct Dfa {
    graph: Arc<Graph>,
    /// The class of each letter, or `NO_CLASS`.
    class_of: Arc<[Class]>,
    classes: usize,
}

impl Dfa {
    /// Wraps a graph that is deterministic and minimal already. Classes that no arc carries are dropped.
    pub(crate) fn from_minimal(mut graph: Graph, mut class_of: Vec<Class>, classes: usize) -> Self {
        // The classes in use are renumbered in their old order, so each state's arcs stay sorted.
        let mut renamed = vec![NO_CLASS; classes];
        for arc in graph.arcs.items() {
            renamed[arc.class] = arc.class;
        }
        let mut used = 0;
        for class in renamed.iter_mut().filter(|class| **class != NO_CLASS) {
            *class = Class::new(used);
            used += 1;
        }
        debug_assert!(graph.is_deterministic());
        if used < classes {
            for arc in graph.arcs.items_mut().iter_mut() {
                arc.class = renamed[arc.class];
            }
            for class in class_of.iter_mut().filter(|class| **class != NO_CLASS) {
                *class = renamed[*class];
            }
        }
        Self { graph: Arc::new(graph), class_of: class_of.into(), classes: used }
    }

    /// The automaton of one string.
    pub fn of_word(letters: usize, word: &[Letter]) -> Self {
        let mut graph = Graph::default();
        for (letter, target) in word.iter().zip(1..) {
            graph.arcs.push_row([Transition { class: Class::new(letter.index()), target }]);
        }
        graph.arcs.end_row();
        graph.finals = (0..=word.len()).map(|state| state == word.len()).collect();
        Self::from_minimal(graph, Class::all(letters).collect(), letters)
    }

    pub fn empty(letters: usize) -> Self {
        let mut arcs = Rows::default();
        arcs.end_row();
        Self::from_minimal(Graph { arcs, finals: vec![false] }, vec![NO_CLASS; letters], 0)
    }

    /// The automaton of all strings.
    pub fn universal(letters: usize) -> Self {
        let mut arcs = Rows::default();
        arcs.push_row((letters > 0).then_some(Transition { class: Class::new(0), target: 0 }));
        Self::from_minimal(Graph { arcs, finals: vec![true] }, vec![Class::new(0); letters], 1)
    }

    /// The automaton of all strings of the letters that this one uses.
    pub fn any_of_its_letters(&self) -> Self {
        Self::universal(self.classes.min(1))
            .with_letters(self.class_of.iter().map(|&class| if class == NO_CLASS { class } else { Class::new(0) }))
    }

    pub fn states(&self) -> usize {
        self.graph.states()
    }

    pub(in crate::automaton) fn graph(&self) -> &Graph {
        &self.graph
    }

    /// An identity for the stored graph. Clones, and results of [`Self::with_letters`], have the same address.
    pub fn address(&self) -> usize {
        Arc::as_ptr(&self.graph).addr()
    }

    /// The number of states plus the number of stored arcs.
    pub fn size(&self) -> usize {
        self.graph.size()
    }

    /// The number of arcs if each carried one letter.
    pub fn letter_arcs(&self) -> usize {
        let members = self.class_members();
        self.graph.arcs.items().iter().map(|arc| members[arc.class].len()).sum()
    }

    /// The number of classes.
    pub fn classes(&self) -> usize {
        self.classes
    }

    /// The class of each letter, or `NO_CLASS` for a letter that no arc carries.
    pub fn class_of(&self) -> &[Class] {
        &self.class_of
    }

    /// The letters that some arc carries, as pairs of class and letter.
    pub fn live_letters(&self) -> impl Iterator<Item = (Class, Letter)> + Clone {
        self.class_of.iter().copied().zip(Letter::all(self.class_of.len())).filter(|&(class, _)| class != NO_CLASS)
    }

    /// The letters of each class.
    pub fn class_members(&self) -> Rows<Letter, Class> {
        Rows::group(self.classes, self.live_letters())
    }

    pub fn is_empty(&self) -> bool {
        self.size() == 1 && !self.is_final(0)
    }

    /// Whether the language is finite. There are no dead states, so it is finite exactly if no arc lies on a cycle.
    pub fn is_finite(&self) -> bool {
        let (component, _) = strong_components(self.states(), |state| self.arcs(state).iter().map(|arc| arc.target));
        self.all_arcs().all(|(source, arc)| component[source as usize] != component[arc.target as usize])
    }

    #[inline]
    pub fn is_final(&self, state: StateId) -> bool {
        self.graph.finals[state as usize]
    }

    /// The state from which every string is accepted, if there is one. A minimal automaton has at most one.
    pub fn universal_state(&self) -> Option<StateId> {
        let loops_on_all = |&state: &StateId| {
            self.arcs(state).len() == self.classes() && self.arcs(state).iter().all(|arc| arc.target == state)
        };
        if self.class_of().contains(&NO_CLASS) { None } else { self.final_states().find(loops_on_all) }
    }

    pub fn final_states(&self) -> impl Iterator<Item = StateId> {
        (0..self.states() as StateId).filter(|&state| self.is_final(state))
    }

    #[inline]
    pub fn arcs(&self, state: StateId) -> &[Transition] {
        &self.graph.arcs[state]
    }

    pub fn all_arcs(&self) -> impl Iterator<Item = (StateId, &Transition)> + Clone {
        self.graph.arcs.entries()
    }

    pub(crate) fn predecessors(&self) -> Rows<StateId> {
        predecessors(&self.graph.arcs)
    }

    /// A state's arcs letter by letter, in order. `members` is [`Self::class_members`].
    pub fn arcs_by_letter(&self, state: StateId, members: &Rows<Letter, Class>) -> Vec<(Letter, StateId)> {
        let spell = |arc: &Transition| {
            let target = arc.target;
            members[arc.class].iter().map(move |&letter| (letter, target))
        };
        let mut arcs: Vec<(Letter, StateId)> = self.arcs(state).iter().flat_map(spell).collect();
        arcs.sort_unstable();
        arcs
    }

    /// The target of the arc from `state` on `class`, if there is one.
    #[inline]
    pub fn step(&self, state: StateId, class: Class) -> Option<StateId> {
        let arcs = self.arcs(state);
        arcs.binary_search_by_key(&class, |arc| arc.class).ok().map(|at| arcs[at].target)
    }

    pub fn accepts(&self, word: impl IntoIterator<Item = Letter>) -> bool {
        let end = word.into_iter().try_fold(0, |state, letter| self.step(state, self.class_of[letter]));
        end.is_some_and(|state| self.is_final(state))
    }

    /// This automaton over other letters, given the class of each new letter. Every class must keep a letter.
    pub fn with_letters(&self, class_of: impl IntoIterator<Item = Class>) -> Self {
        let dfa = Self { graph: self.graph.clone(), class_of: class_of.into_iter().collect(), classes: self.classes };
        debug_assert!(dfa.class_members().iter().all(|letters| !letters.is_empty()));
        dfa
    }

    /// An equivalent automaton in which two letters share a class whenever they have the same arcs everywhere.
    pub fn with_fewest_classes(&self) -> Self {
        let mut graph = (*self.graph).clone();
        let mut class_of = self.class_of.to_vec();
        let classes = graph.merge_classes(&mut class_of, self.classes);
        Self::from_minimal(graph, class_of, classes)
    }
}

/// Follows the arcs of a [`Dfa`] many times over, through a full table where that is affordable.
pub(crate) struct Stepper {
    dfa: Dfa,
    /// The target for each state and class, or `NO_STATE`. Without the table, each step is a binary search.
    table: Option<Vec<StateId>>,
}

impl Stepper {
    pub fn new(dfa: &Dfa) -> Self {
        let cells = dfa.states() * dfa.classes;
        let table = tuning::dense_table_pays(cells, dfa.size()).then(|| {
            let mut table = vec![NO_STATE; cells];
            for (source, arc) in dfa.all_arcs() {
                table[source as usize * dfa.classes + arc.class.index()] = arc.target;
            }
            table
        });
        Self { dfa: dfa.clone(), table }
    }

    pub fn dfa(&self) -> &Dfa {
        &self.dfa
    }

    #[inline]
    pub fn step(&self, state: StateId, class: Class) -> Option<StateId> {
        match &self.table {
            _ if class == NO_CLASS => None,
            Some(table) => {
                Some(table[state as usize * self.dfa.classes + class.index()]).filter(|&next| next != NO_STATE)
            }
            None => self.dfa.step(state, class),
        }
    }
}
