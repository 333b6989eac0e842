//! A transducer under construction, whose pairs are not known beforehand.

use super::{Pair, Transducer};
use crate::automaton::{ArcLabel, Budget, Dfa, EPSILON, KeySet, Nfa, RowSet, StateId};
use crate::error::Result;
use crate::id::Id;
use crate::symbol::{Alphabet, Letter};

/// What an arc may do: read any pair of a set, or nothing at all.
#[derive(Clone, Copy, Default)]
pub(super) struct Moves {
    set: Option<u32>,
    has_epsilon: bool,
}

impl Moves {
    pub const EPSILON: Self = Self { set: None, has_epsilon: true };

    pub fn is_possible(self) -> bool {
        self.set.is_some() || self.has_epsilon
    }
}

pub(super) struct Builder {
    alphabet: Alphabet,
    pairs: KeySet<Pair>,
    sets: RowSet<Letter>,
    /// Until the pairs are counted, a label is the number of a set.
    arcs: Vec<(StateId, ArcLabel, StateId)>,
}

impl Builder {
    pub fn new(alphabet: Alphabet) -> Self {
        Self { alphabet, pairs: KeySet::default(), sets: RowSet::default(), arcs: Vec::new() }
    }

    /// `None` is ε.
    pub fn moves(&mut self, pairs: impl IntoIterator<Item = Option<Pair>>) -> Moves {
        let mut letters = Vec::new();
        let mut has_epsilon = false;
        for pair in pairs {
            match pair {
                Some(pair) => letters.push(Letter::new(self.pairs.insert_full(pair).0)),
                None => has_epsilon = true,
            }
        }
        letters.sort_unstable();
        letters.dedup();
        Moves { set: (!letters.is_empty()).then(|| self.sets.insert(&letters).0), has_epsilon }
    }

    #[inline]
    pub fn add(&mut self, source: StateId, moves: Moves, target: StateId) {
        if let Some(set) = moves.set {
            self.arcs.push((source, ArcLabel::new(set.index()), target));
        }
        if moves.has_epsilon {
            self.arcs.push((source, EPSILON, target));
        }
    }

    /// Copies a transducer over the same alphabet, with its states from `first` on.
    pub fn add_copy(&mut self, part: &Transducer, first: StateId) {
        let members = part.dfa.class_members();
        let moves: Vec<Moves> =
            members.iter().map(|own| self.moves(own.iter().map(|&each| Some(part.pairs[each])))).collect();
        for (source, arc) in part.dfa.all_arcs() {
            self.add(first + source, moves[arc.class], first + arc.target);
        }
    }

    pub fn finish(
        mut self,
        states: usize,
        finals: impl Iterator<Item = StateId>,
        budget: &Budget,
    ) -> Result<Transducer> {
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
        // Most states of a composition are guesses that come to nothing.
        let dfa: Dfa = nfa.finish(budget)?.without_dead_ends().into_dfa(budget)?;
        Ok(Transducer::new(self.alphabet, &Vec::from_iter(self.pairs), &dfa))
    }
}
