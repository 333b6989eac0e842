//! The automaton of a term, from the bottom up. What occurs twice is compiled once.
//!
//! A condition is a letter of its own here, which `conditions` takes out again.

use hashbrown::HashMap;

use super::terms::{Shape, Term, Terms};
use crate::automaton::{Budget, Dfa, EPSILON, Nfa, StateId, deeper};
use crate::error::Result;
use crate::id::Id;
use crate::language::Regular;
use crate::symbol::{Alphabet, CharSet, Label};

pub(in crate::pattern) struct Compiler {
    alphabet: Alphabet,
    known: HashMap<Term, Dfa>,
}

pub(in crate::pattern) fn marker(term: Term) -> Label {
    Label::structured([term.index().to_string().as_str()])
}

impl Compiler {
    /// For all terms so far.
    pub fn new(terms: &Terms) -> Self {
        let label = |(index, shape): (usize, &Shape)| match shape {
            Shape::Class(set) => Label::class(set.clone()),
            _ => shape.is_condition().then(|| marker(Term::new(index))),
        };
        Self { alphabet: Alphabet::new(terms.shapes().enumerate().filter_map(label)), known: HashMap::new() }
    }

    /// For terms without conditions, whose classes are unions of `sets`.
    pub fn over(sets: impl Iterator<Item = CharSet>) -> Self {
        Self { alphabet: Alphabet::new(sets.filter_map(Label::class)), known: HashMap::new() }
    }

    /// The term of each letter.
    pub fn letters(&self, terms: &mut Terms) -> Vec<Term> {
        self.alphabet.labels().iter().map(|label| terms.class(label.chars().unwrap_or_default())).collect()
    }

    pub fn remember(&mut self, term: Term, dfa: &Dfa) {
        self.known.insert(term, dfa.clone());
    }

    pub fn automaton(&mut self, term: Term, terms: &Terms, budget: &Budget) -> Result<Dfa> {
        if let Some(known) = self.known.get(&term) {
            return Ok(known.clone());
        }
        let mut nfa = Nfa::new(self.alphabet.size());
        let mut ends = Vec::new();
        match terms.shape(term) {
            Shape::Row(items) => {
                let mut end = 0;
                for &item in items {
                    end = self.append(end, item, &mut nfa, terms, budget)?;
                }
                ends.push(end);
            }
            Shape::Choice(items) => {
                for &item in items {
                    ends.push(self.append(0, item, &mut nfa, terms, budget)?);
                }
            }
            &Shape::Repeat(body, least, most) => {
                // A copy for each round that is counted. Without a most, the last copy is a loop.
                let mut before = 0;
                let mut end = 0;
                for done in 0..most.unwrap_or(least.max(1)) {
                    if done >= least {
                        ends.push(end);
                    }
                    before = end;
                    end = self.append(end, body, &mut nfa, terms, budget)?;
                }
                ends.push(end);
                if most.is_none() {
                    nfa.add_arc(end, EPSILON, before);
                }
            }
            _ => ends.push(self.append(0, term, &mut nfa, terms, budget)?),
        }
        for end in ends {
            nfa.set_final(end);
        }
        let dfa = nfa.into_dfa(budget)?;
        self.remember(term, &dfa);
        Ok(dfa)
    }

    /// Adds `term` from `source` to a new state.
    fn append(
        &mut self,
        source: StateId,
        term: Term,
        nfa: &mut Nfa,
        terms: &Terms,
        budget: &Budget,
    ) -> Result<StateId> {
        let target = nfa.add_state();
        let label = match terms.shape(term) {
            Shape::Class(set) => Label::class(set.clone()),
            shape if shape.is_condition() => Some(marker(term)),
            _ => {
                let dfa = deeper(|| self.automaton(term, terms, budget))?;
                let labels = nfa.labels_for(&dfa, dfa.live_letters());
                return nfa.add_between(source, &dfa, &labels, target, budget).map(|_| target);
            }
        };
        let letters = label.map_or(Vec::new(), |label| self.alphabet.letters_of(&label));
        budget.grow(nfa.states(), 1 + letters.len())?;
        let set = nfa.add_set(letters);
        nfa.add_arc(source, set, target);
        Ok(target)
    }

    /// With its conditions as symbols.
    pub fn marked(&mut self, term: Term, terms: &Terms, budget: &Budget) -> Result<Regular> {
        Ok(Regular::new(self.alphabet.clone(), self.automaton(term, terms, budget)?))
    }
}
