//! Converting an automaton to a term by state elimination.

use crate::automaton::{Arcs, Budget, Dfa, Eliminated, Elimination, Notation, StateId, cost};
use crate::error::Result;
use crate::id::Id;
use crate::pattern::MAX_LENGTH;
use crate::pattern::term::{Term, Terms};
use crate::sorting::Order;

/// A term may exceed [`MAX_LENGTH`] only up to this multiple of the length of its longest letter. A larger factor lets
/// hopeless eliminations run for longer. The value is a round figure and not tuned.
const MAX_GROWTH: usize = 16;

/// A term for the language of `dfa`, in which `letters` gives the term for each letter. Returns `None` as soon as an
/// intermediate term is longer than `longest`.
pub(super) fn eliminate(
    dfa: &Dfa,
    letters: &[Term],
    longest: usize,
    terms: &mut Terms,
    budget: &Budget,
) -> Result<Option<Term>> {
    // A term above the limit may still be shortened by lookahead later, but not if its length comes from the copies
    // that elimination itself makes.
    let longest_letter = letters.iter().map(|&letter| terms.length(letter)).max().unwrap_or(0);
    let longest = longest.min(MAX_LENGTH.max(longest_letter.saturating_mul(MAX_GROWTH)));

    // Parallel arcs become one edge, labelled with the choice of their letters.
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

    /// How much text the elimination of a state adds (the heuristic of Delgado and Morais). Each arc counts one
    /// character more than its length, so that even ε has a cost.
    fn cost(incoming: Arcs, cycle: Arcs, outgoing: Arcs) -> u128 {
        let more_text = |arcs: Arcs, copies: u128| (arcs.length + arcs.count) * copies.saturating_sub(1);
        more_text(incoming, outgoing.count)
            + more_text(outgoing, incoming.count)
            + more_text(cycle, incoming.count * outgoing.count)
    }
}
