//! Rewriting the parts of a term that make it [unsafe](super::ambiguity), from the bottom up.
//!
//! What a deterministic automaton gives is unambiguous, but may be hopelessly long. So only a term's *skeleton* is made
//! deterministic: the leaves that are involved in the ambiguity, with each other part *sealed* as a letter of its own.

use hashbrown::HashMap;

use super::ambiguity::{Ambiguity, Hazard};
use super::eliminate::eliminate;
use crate::automaton::{Allowance, Budget, EPSILON, KeySet, Nfa, StateId, allowance, cost, deeper};
use crate::error::{Error, Result};
use crate::id::Id;
use crate::pattern::MAX_LENGTH;
use crate::pattern::term::{Shape, Term, Terms};
use crate::symbol::{Alphabet, Label, Letter};

/// The same strings in a safe term; or else `term`, and what is wrong with it.
pub(super) fn made_safe(term: Term, terms: &mut Terms, budget: &Budget) -> Result<(Term, Option<Hazard>)> {
    let Some(hazard) = hazard_of(term, terms, budget)? else { return Ok((term, None)) };
    let mut rewriter = Rewriter { terms, budget, known: HashMap::new() };
    match budget.trial(budget.allowance(allowance::SAFE_PATTERN), || rewriter.rewrite(term, false))? {
        Some(rewritten) if rewritten != term && hazard_of(rewritten, terms, budget)?.is_none() => Ok((rewritten, None)),
        _ => Ok((term, Some(hazard))),
    }
}

fn hazard_of(term: Term, terms: &Terms, budget: &Budget) -> Result<Option<Hazard>> {
    let steps = budget.allowance(allowance::AMBIGUITY);
    let check = || Ambiguity::of(term, terms, steps / 2, budget)?.hazard(budget);
    Ok(budget.trial(steps, check)?.unwrap_or(Some(Hazard::TooLargeToCheck)))
}

struct Rewriter<'a> {
    terms: &'a mut Terms,
    budget: &'a Budget,
    known: HashMap<(Term, bool), Term>,
}

impl Rewriter<'_> {
    /// Repetition multiplies the ways, so what `is_repeated` may have no ambiguity at all.
    fn rewrite(&mut self, term: Term, is_repeated: bool) -> Result<Term> {
        if let Some(&known) = self.known.get(&(term, is_repeated)) {
            return Ok(known);
        }
        let result = if self.terms.leaves(term) <= 1 { term } else { deeper(|| self.rewrite_anew(term, is_repeated))? };
        self.known.insert((term, is_repeated), result);
        Ok(result)
    }

    fn rewrite_anew(&mut self, term: Term, is_repeated: bool) -> Result<Term> {
        let shape = self.terms.shape(term).clone();
        let repeats = matches!(shape, Shape::Repeat(_, _, most) if most != Some(1));
        let parts: Vec<Term> =
            shape.parts().iter().map(|&part| self.rewrite(part, is_repeated || repeats)).collect::<Result<_>>()?;
        let mended = match shape {
            _ if parts == shape.parts() => term,
            Shape::Row(_) => self.terms.row(&parts),
            Shape::Choice(_) => self.terms.choice(&parts),
            Shape::Repeat(_, least, most) => self.terms.repeat(parts[0], least, most),
            _ => term,
        };
        let budget = self.budget;
        let ambiguity = Ambiguity::of(mended, self.terms, Allowance::MAX, budget)?;
        let has_few_ways =
            || Ok::<_, Error>(matches!(budget.trial(allowance::GLANCE, || ambiguity.hazard(budget))?, Some(None)));
        let will_do = !ambiguity.may_be_ambiguous() || !is_repeated && has_few_ways()?;
        if will_do {
            return Ok(mended);
        }
        let unambiguous = |terms: &mut Terms| Skeleton::of(mended, &ambiguity.involved_leaves(), terms, budget)?.term();
        Ok(budget.trial(allowance::GLANCE, || unambiguous(self.terms))?.flatten().unwrap_or(mended))
    }
}

struct Skeleton<'a> {
    terms: &'a mut Terms,
    budget: &'a Budget,
    involved: &'a [usize],
    states: StateId,
    /// Each reads a class, a sealed term or nothing.
    arcs: Vec<(StateId, Option<Term>, StateId)>,
    end: StateId,
}

impl<'a> Skeleton<'a> {
    fn of(term: Term, involved: &'a [usize], terms: &'a mut Terms, budget: &'a Budget) -> Result<Self> {
        let mut skeleton = Self { terms, budget, involved, states: 1, arcs: Vec::new(), end: 0 };
        skeleton.end = skeleton.append(0, term, 0)?;
        Ok(skeleton)
    }

    /// `leaf` is the number of the term's first leaf.
    fn is_involved(&self, term: Term, leaf: usize) -> bool {
        let next = self.involved.get(self.involved.partition_point(|&involved| involved < leaf));
        next.is_some_and(|&next| next - leaf < self.terms.leaves(term))
    }

    /// An arc to a new state.
    fn step(&mut self, source: StateId, read: Option<Term>) -> StateId {
        self.arcs.push((source, read, self.states));
        self.states += 1;
        self.states - 1
    }

    /// Returns the state in which `term` ends. No arc leads back to `source`.
    fn append(&mut self, source: StateId, term: Term, mut leaf: usize) -> Result<StateId> {
        self.budget.grow(self.states.index(), cost::ALLOCATE)?;
        let is_involved = self.is_involved(term, leaf);
        match self.terms.shape(term).clone() {
            _ if !is_involved && !self.terms.is_nullable(term) => Ok(self.step(source, Some(term))),
            Shape::Row(items) => self.append_row(source, &items, leaf),
            Shape::Choice(items) => {
                let mut ends = Vec::new();
                for item in items {
                    ends.push(deeper(|| self.append(source, item, leaf))?);
                    leaf += self.terms.leaves(item);
                }
                Ok(self.join(&ends))
            }
            // A sealed term must read something, or the automaton could not see what it stands between.
            Shape::Repeat(body, 0, most) if !is_involved && !self.terms.is_nullable(body) => {
                let at_least_once = self.terms.repeat(body, 1, most);
                let end = self.step(source, Some(at_least_once));
                Ok(self.join(&[source, end]))
            }
            Shape::Repeat(body, least, most) => {
                let mut ends = Vec::new();
                let mut entry = source;
                let mut end = source;
                for done in 0..most.unwrap_or(least.max(1)) {
                    if done >= least {
                        ends.push(end);
                    }
                    entry = self.step(end, None);
                    end = deeper(|| self.append(entry, body, leaf))?;
                }
                if most.is_none() {
                    self.arcs.push((end, None, entry));
                }
                ends.push(end);
                Ok(self.join(&ends))
            }
            _ => Ok(self.step(source, Some(term))),
        }
    }

    /// Neighbours that are not involved are sealed together.
    fn append_row(&mut self, mut state: StateId, mut items: &[Term], mut leaf: usize) -> Result<StateId> {
        while !items.is_empty() {
            let mut quiet = 0;
            let mut after = leaf;
            while quiet < items.len() && !self.is_involved(items[quiet], after) {
                after += self.terms.leaves(items[quiet]);
                quiet += 1;
            }
            if items[..quiet].iter().all(|&item| self.terms.is_nullable(item)) {
                state = deeper(|| self.append(state, items[0], leaf))?;
                leaf += self.terms.leaves(items[0]);
                items = &items[1..];
            } else {
                let sealed = self.terms.row(&items[..quiet]);
                state = self.step(state, Some(sealed));
                leaf = after;
                items = &items[quiet..];
            }
        }
        Ok(state)
    }

    fn join(&mut self, ends: &[StateId]) -> StateId {
        self.arcs.extend(ends.iter().map(|&end| (end, None, self.states)));
        self.states += 1;
        self.states - 1
    }

    /// That of its deterministic automaton, whose letters are the disjoint classes and then the sealed terms.
    fn term(self) -> Result<Option<Term>> {
        let Self { terms, budget, states, arcs, end, .. } = self;
        let reads: KeySet<Term> = arcs.iter().filter_map(|&(_, read, _)| read).collect();
        let class =
            |term: Term| if let Shape::Class(set) = terms.shape(term) { Label::class(set.clone()) } else { None };
        let classes: Vec<Option<Label>> = reads.iter().map(|&read| class(read)).collect();
        let alphabet = Alphabet::new(classes.iter().flatten().cloned());
        let mut letters: Vec<Term> =
            alphabet.labels().iter().map(|label| terms.class(label.chars().unwrap_or_default())).collect();
        letters.extend(&reads);

        let mut nfa = Nfa::new(letters.len());
        let label_of = |(index, class): (usize, &Option<Label>)| match class {
            Some(class) => nfa.add_set(alphabet.letters_of(class)),
            None => Letter::new(alphabet.size() + index).into(),
        };
        let labels: Vec<_> = classes.iter().enumerate().map(label_of).collect();
        nfa.ensure_states(states.index());
        nfa.set_final(end);
        for (source, read, target) in arcs {
            nfa.add_arc(
                source,
                read.and_then(|read| reads.get_index_of(&read)).map_or(EPSILON, |at| labels[at]),
                target,
            );
        }
        eliminate(&nfa.into_dfa(budget)?, &letters, MAX_LENGTH, terms, budget)
    }
}
