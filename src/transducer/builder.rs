//! Building a transducer arc by arc, when the set of its pairs is not known beforehand.

use super::{Pair, Transducer};
use crate::automaton::{ArcLabel, Budget, Dfa, EPSILON, KeySet, Nfa, RowSet, StateId};
use crate::error::Result;
use crate::id::Id;
use crate::symbol::{Alphabet, Letter};

/// The label of an arc under construction: a set of pairs, ε, or both. The default allows no move at all.
#[derive(Clone, Copy, Default)]
pub(super) struct Moves {
    /// The index of the set of pairs in `Builder::sets`, or `None` if the set is empty.
    set: Option<u32>,
    /// Whether the arc may also be taken without reading or writing anything.
    has_epsilon: bool,
}

impl Moves {
    pub const EPSILON: Self = Self { set: None, has_epsilon: true };

    /// Whether an arc with this label can be taken at all.
    pub fn is_possible(self) -> bool {
        self.set.is_some() || self.has_epsilon
    }
}

/// A nondeterministic transducer under construction. State 0 is the start.
pub(super) struct Builder {
    alphabet: Alphabet,
    /// The pairs seen so far. The index of a pair is its letter in the automaton.
    pairs: KeySet<Pair>,
    /// The distinct sets of such letters that label arcs.
    sets: RowSet<Letter>,
    /// The source, label and target of each arc. Until `finish`, a label is ε or an index into `sets`.
    arcs: Vec<(StateId, ArcLabel, StateId)>,
}

impl Builder {
    pub fn new(alphabet: Alphabet) -> Self {
        Self { alphabet, pairs: KeySet::default(), sets: RowSet::default(), arcs: Vec::new() }
    }

    /// Makes the label that allows any of `pairs`, in which `None` is ε. One label can serve many arcs.
    pub fn moves(&mut self, pairs: impl IntoIterator<Item = Option<Pair>>) -> Moves {
        let mut letters = Vec::new();
        let mut has_epsilon = false;
        for pair in pairs {
            match pair {
                Some(pair) => letters.push(Letter::new(self.pairs.insert_full(pair).0)),
                None => has_epsilon = true,
            }
        }

        // Equal sets must be spelt alike, so that they are stored only once.
        letters.sort_unstable();
        letters.dedup();
        Moves { set: (!letters.is_empty()).then(|| self.sets.insert(&letters).0), has_epsilon }
    }

    /// Adds an arc, unless `moves` allows nothing.
    #[inline]
    pub fn add(&mut self, source: StateId, moves: Moves, target: StateId) {
        if let Some(set) = moves.set {
            self.arcs.push((source, ArcLabel::new(set.index()), target));
        }
        if moves.has_epsilon {
            self.arcs.push((source, EPSILON, target));
        }
    }

    /// Adds the arcs of `part`, a transducer over the same alphabet, with its states numbered from `first` on.
    pub fn add_copy(&mut self, part: &Transducer, first: StateId) {
        let members = part.dfa.class_members();
        let moves: Vec<Moves> =
            members.iter().map(|class| self.moves(class.iter().map(|&letter| Some(part.pairs[letter])))).collect();
        for (source, arc) in part.dfa.all_arcs() {
            self.add(first + source, moves[arc.class], first + arc.target);
        }
    }

    /// Determinises and minimises what has been built. `states` is the number of states.
    pub fn finish(
        mut self,
        states: usize,
        finals: impl Iterator<Item = StateId>,
        budget: &Budget,
    ) -> Result<Transducer> {
        // An `Nfa` numbers its sets after its letters, and only now is the number of letters known.
        let letters = self.pairs.len();
        for arc in self.arcs.iter_mut().filter(|arc| arc.1 != EPSILON) {
            arc.1 = ArcLabel::new(letters + arc.1.index());
        }

        let mut nfa = Nfa::from_arcs(letters, self.arcs, vec![false; states.max(1)]);
        for set in self.sets.rows().iter() {
            nfa.add_set(set.iter().copied());
        }
        for state in finals {
            nfa.set_final(state);
        }

        // Most states of a composition cannot reach a final state. Removing them first keeps them out of the subset
        // construction.
        let dfa: Dfa = nfa.finish(budget)?.without_dead_ends().into_dfa(budget)?;
        Ok(Transducer::new(self.alphabet, &Vec::from_iter(self.pairs), &dfa))
    }
}
