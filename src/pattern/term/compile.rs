//! Compiling a term into a minimal automaton, from the bottom up. A subterm that occurs twice is compiled once.
//!
//! A condition (a lookahead or look-behind) is compiled as an extra letter, which `conditions` removes afterwards.

use hashbrown::HashMap;

use super::terms::{Shape, Term, Terms};
use crate::automaton::{Budget, Dfa, EPSILON, Nfa, StateId, deeper};
use crate::error::Result;
use crate::id::Id;
use crate::language::Regular;
use crate::symbol::{Alphabet, CharSet, Label};

/// Compiles terms over one alphabet, and caches the automaton of each.
pub(in crate::pattern) struct Compiler {
    alphabet: Alphabet,
    known: HashMap<Term, Dfa>,
}

/// The symbol that stands for the condition `term` in an automaton. It is structured, so no character equals it.
pub(in crate::pattern) fn marker(term: Term) -> Label {
    Label::structured([term.index().to_string().as_str()])
}

impl Compiler {
    /// A compiler whose alphabet covers the classes and conditions of all terms that `terms` holds so far.
    pub fn new(terms: &Terms) -> Self {
        let label = |(index, shape): (usize, &Shape)| match shape {
            Shape::Class(set) => Label::class(set.clone()),
            _ => shape.is_condition().then(|| marker(Term::new(index))),
        };
        Self { alphabet: Alphabet::new(terms.shapes().enumerate().filter_map(label)), known: HashMap::new() }
    }

    /// A compiler for terms that have no conditions, and whose classes are unions of `sets`.
    pub fn over(sets: impl Iterator<Item = CharSet>) -> Self {
        Self { alphabet: Alphabet::new(sets.filter_map(Label::class)), known: HashMap::new() }
    }

    /// For each letter of the alphabet, the term for its class of characters.
    pub fn letters(&self, terms: &mut Terms) -> Vec<Term> {
        self.alphabet.labels().iter().map(|label| terms.class(label.chars().unwrap_or_default())).collect()
    }

    /// Records that `dfa` is the automaton of `term`, so that the term need not be compiled.
    pub fn remember(&mut self, term: Term, dfa: &Dfa) {
        self.known.insert(term, dfa.clone());
    }

    /// The minimal automaton of `term`, in which each condition is read as its marker.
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
                // The body is copied once for each counted repetition. Without an upper bound, the last copy loops.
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

    /// Adds to `nfa` the paths that read `term` from `source` to a new state, and returns that state.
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

    /// The language of `term`, in whose strings each condition appears as its marker.
    pub fn marked(&mut self, term: Term, terms: &Terms, budget: &Budget) -> Result<Regular> {
        Ok(Regular::new(self.alphabet.clone(), self.automaton(term, terms, budget)?))
    }
}
