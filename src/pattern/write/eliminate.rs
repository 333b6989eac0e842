//! A term for an automaton.

use crate::automaton::{Arcs, Budget, Dfa, Eliminated, Elimination, Notation, StateId, cost};
use crate::error::Result;
use crate::id::Id;
use crate::pattern::MAX_LENGTH;
use crate::pattern::term::{Term, Terms};
use crate::sorting::Order;

/// `letters` has the term of each letter. `None` once some term is longer than `longest`.
pub(super) fn eliminate(
    dfa: &Dfa,
    letters: &[Term],
    longest: usize,
    terms: &mut Terms,
    budget: &Budget,
) -> Result<Option<Term>> {
    // Lookahead does nothing for what elimination itself multiplies.
    let longest_letter = letters.iter().map(|&letter| terms.length(letter)).max().unwrap_or(0);
    let longest = longest.min(MAX_LENGTH.max(longest_letter.saturating_mul(16)));
    let mut graph = Elimination::new(&mut *terms, dfa.states());
    let members = dfa.class_members();
    for state in StateId::all(dfa.states()) {
        let mut arcs = dfa.arcs_by_letter(state, &members);
        budget.spend(cost::SET_UP * arcs.len())?;
        arcs.order_by_key(|&(_, target)| target);
        for run in arcs.chunk_by(|(_, one), (_, other)| one == other) {
            let (_, target) = run[0];
            let alternatives: Vec<Term> = run.iter().map(|&(letter, _)| letters[letter]).collect();
            let term = graph.notation.choice(&alternatives);
            graph.add(state.index(), term, target.index());
        }
    }
    for state in dfa.final_states() {
        graph.set_final(state.index());
    }
    Ok(match graph.run(longest, budget)? {
        Eliminated::Expression(term) => Some(term),
        Eliminated::Nothing => Some(terms.choice(&[])),
        Eliminated::TooLong => None,
    })
}

impl Notation for &mut Terms {
    type Expression = Term;

    fn epsilon(&mut self) -> Term {
        Terms::epsilon(self)
    }

    fn either(&mut self, one: Term, other: Term) -> Term {
        self.choice(&[one, other])
    }

    fn looped(&mut self, cycle: Term) -> Term {
        self.repeat(cycle, 0, None)
    }

    fn path(&mut self, &before: &Term, looped: Option<&Term>, &after: &Term, budget: &Budget) -> Result<Term> {
        let path = match looped {
            Some(&looped) => self.row(&[before, looped, after]),
            None => self.row(&[before, after]),
        };
        budget.spend(cost::SET_UP * (2 + self.items(path).len()))?;
        Ok(path)
    }

    fn length_of(&self, &term: &Term) -> usize {
        self.length(term)
    }

    /// How much text the removal adds (Delgado and Morais). Even ε counts as one character.
    fn cost(incoming: Arcs, cycle: Arcs, outgoing: Arcs) -> u128 {
        let more_text = |arcs: Arcs, copies: u128| (arcs.length + arcs.count) * copies.saturating_sub(1);
        more_text(incoming, outgoing.count)
            + more_text(outgoing, incoming.count)
            + more_text(cycle, incoming.count * outgoing.count)
    }
}
