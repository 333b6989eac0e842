//! Building ε-automata.

use super::dfa::Dfa;
use super::graph::{Class, Graph, NO_CLASS, NO_INPUT, StateId, Transition, classify};
use crate::automaton::budget::{Budget, tuning};
use crate::automaton::cost;
use crate::automaton::tables::rows::Rows;
use crate::error::Result;
use crate::id::Id;
use crate::symbol::Letter;

crate::id::id_type! {
    /// What an arc of an [`Nfa`] reads: a letter, [`EPSILON`], or a set of letters from [`Nfa::add_set`].
    ArcLabel
}

/// The label of an arc that reads nothing.
pub(crate) const EPSILON: ArcLabel = ArcLabel::NONE;

impl From<Letter> for ArcLabel {
    fn from(letter: Letter) -> Self {
        Self::new(letter.index())
    }
}

/// An automaton under construction, over the letters below a fixed number. It begins with its start state, 0.
pub(crate) struct Nfa {
    letters: usize,
    /// The letters of each label that stands for a set. Those labels are numbered from `letters` upwards.
    sets: Rows<Letter>,
    arcs: Vec<(StateId, ArcLabel, StateId)>,
    finals: Vec<bool>,
}

impl Nfa {
    pub fn new(letters: usize) -> Self {
        Self { letters, sets: Rows::default(), arcs: Vec::with_capacity(32), finals: vec![false] }
    }

    pub fn from_arcs(letters: usize, arcs: Vec<(StateId, ArcLabel, StateId)>, finals: Vec<bool>) -> Self {
        Self { letters, sets: Rows::default(), arcs, finals }
    }

    /// A new automaton without arcs over the letters of `dfa`, and its label for each class of `dfa`.
    pub fn over_letters_of(dfa: &Dfa) -> (Self, Vec<ArcLabel>) {
        let mut nfa = Self::new(dfa.class_of().len());
        let labels = nfa.labels_for(dfa, dfa.live_letters());
        (nfa, labels)
    }

    /// An estimate of the cost of going through the arcs and the letters, in which a letter counts as a quarter of an
    /// arc.
    pub fn size(&self) -> usize {
        self.arcs.len() + self.letters / 4
    }

    pub fn states(&self) -> usize {
        self.finals.len()
    }

    pub fn add_state(&mut self) -> StateId {
        self.add_states(1)
    }

    /// Adds `count` consecutively numbered states, and returns the first.
    pub fn add_states(&mut self, count: usize) -> StateId {
        let first = self.states();
        self.finals.resize(first + count, false);
        first as StateId
    }

    /// Adds states until there are `count`.
    pub fn ensure_states(&mut self, count: usize) {
        self.add_states(count.saturating_sub(self.states()));
    }

    pub fn set_final(&mut self, state: StateId) {
        self.finals[state as usize] = true;
    }

    /// A label that reads any one of `letters`. Sets may overlap.
    pub fn add_set(&mut self, letters: impl IntoIterator<Item = Letter>) -> ArcLabel {
        self.sets.push_row(letters);
        ArcLabel::new(self.letters + self.sets.count() - 1)
    }

    #[inline]
    pub fn add_arc(&mut self, source: StateId, label: impl Into<ArcLabel>, target: StateId) {
        self.arcs.push((source, label.into(), target));
    }

    /// Adds a path that reads `labels`.
    pub fn add_path(&mut self, source: StateId, labels: impl IntoIterator<Item: Into<ArcLabel>>, target: StateId) {
        let mut labels = labels.into_iter().map(Into::into);
        let mut at = source;
        let mut label = labels.next().unwrap_or(EPSILON);
        for following in labels {
            let next = self.add_state();
            self.add_arc(at, label, next);
            at = next;
            label = following;
        }
        self.add_arc(at, label, target);
    }

    /// One label for each class of `dfa`, given the letters of this automaton that each class holds.
    pub fn labels_for(&mut self, dfa: &Dfa, members: impl Iterator<Item = (Class, Letter)> + Clone) -> Vec<ArcLabel> {
        let members = Rows::group(dfa.classes(), members.filter(|&(class, _)| class != NO_CLASS));
        let label = |letters: &[Letter]| {
            if let [letter] = letters { (*letter).into() } else { self.add_set(letters.iter().copied()) }
        };
        members.iter().map(label).collect()
    }

    /// Copies the states and arcs of `dfa`, none of them final, and returns the copy of its start.
    pub fn add_copy(&mut self, dfa: &Dfa, labels: &[ArcLabel], budget: &Budget) -> Result<StateId> {
        let first = self.add_states(dfa.states());
        budget.grow(self.states(), cost::COPY * dfa.size())?;
        let copies = dfa.all_arcs().map(|(source, arc)| (first + source, labels[arc.class], first + arc.target));
        self.arcs.extend(copies);
        Ok(first)
    }

    /// Adds a copy of `dfa` that leads from `source` to `target`, and returns the copy of its start.
    pub fn add_between(
        &mut self,
        source: StateId,
        dfa: &Dfa,
        labels: &[ArcLabel],
        target: StateId,
        budget: &Budget,
    ) -> Result<StateId> {
        let first = self.add_copy(dfa, labels, budget)?;
        self.add_arc(source, EPSILON, first);
        for state in dfa.final_states() {
            self.add_arc(first + state, EPSILON, target);
        }
        Ok(first)
    }

    /// Splits the labels in use into disjoint classes, and gives each arc one copy for each class of its label.
    ///
    /// Returns the graph, the class of each letter, and the number of classes.
    pub fn into_graph(self, budget: &Budget) -> Result<(Graph, Vec<Class>, usize)> {
        let mut used = vec![false; self.letters + self.sets.count()];
        for arc in self.arcs.iter().filter(|arc| arc.1 != EPSILON) {
            used[arc.1] = true;
        }

        // Labels may overlap. Two letters share a class exactly if they belong to the same labels in use, so each label
        // is a union of classes.
        let singles = Letter::all(self.letters).map(|letter| (letter, ArcLabel::from(letter)));
        let in_sets = self.sets.entries().map(|(set, &letter)| (letter, ArcLabel::new(self.letters + set.index())));
        let members = singles.chain(in_sets).filter(|&(_, label)| used[label]);
        let (class_of, classes) = classify(&Rows::group(self.letters, members.clone()));
        let classes_of = Rows::group(used.len(), members.map(|(letter, label)| (label, class_of[letter]))).into_sets();

        let split = |label: ArcLabel| if label == EPSILON { &[NO_INPUT][..] } else { &classes_of[label] };
        budget.reserve(self.arcs.iter().map(|arc| split(arc.1).len()).sum::<usize>() * size_of::<Transition>())?;
        let arcs = self.arcs.iter().flat_map(|&(source, label, target)| {
            split(label).iter().map(move |&class| (source, Transition { class, target }))
        });
        let arcs = if tuning::counting_sort_pays(self.arcs.len(), self.states()) {
            // A radix sort: stable passes by target, by class and by source leave each state's arcs sorted. ε is ranked
            // just after the last class.
            let by_target = Rows::group(self.states(), arcs.map(|(source, arc)| (arc.target, (source, arc.class))));
            let ranked = by_target.entries().map(|(target, &(source, class))| {
                (class.index().min(classes) as u32, (source, Transition { class, target }))
            });
            Rows::group(self.states(), Rows::group(classes + 1, ranked).items().iter().copied()).into_sets()
        } else {
            Rows::group(self.states(), arcs).into_sets()
        };
        Ok((Graph { arcs, finals: self.finals }, class_of, classes))
    }
}
