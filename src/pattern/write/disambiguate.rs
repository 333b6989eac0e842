//! Rewriting the parts of a term that make it [unsafe](super::ambiguity), from the bottom up.
//!
//! State elimination on a deterministic automaton gives an unambiguous term, but one that may be hopelessly long. So
//! only a term's *skeleton* is determinised: an automaton that reads the leaves involved in the ambiguity, and in which
//! every other subterm is *sealed*, that is, treated as one opaque letter.

use hashbrown::HashMap;

use super::ambiguity::{Ambiguity, Hazard};
use super::eliminate::eliminate;
use crate::automaton::{Allowance, Budget, EPSILON, KeySet, Nfa, StateId, allowance, cost, deeper};
use crate::error::{Error, Result};
use crate::id::Id;
use crate::pattern::MAX_LENGTH;
use crate::pattern::term::{Shape, Term, Terms};
use crate::symbol::{Alphabet, Label, Letter};

/// A safe term for the same language as `term`. If none is found, returns `term` itself with its hazard.
pub(super) fn made_safe(term: Term, terms: &mut Terms, budget: &Budget) -> Result<(Term, Option<Hazard>)> {
    let Some(hazard) = hazard_of(term, terms, budget)? else { return Ok((term, None)) };
    let mut rewriter = Rewriter { terms, budget, known: HashMap::new() };
    match budget.trial(budget.allowance(allowance::SAFE_PATTERN), || rewriter.rewrite(term, false))? {
        Some(rewritten) if rewritten != term && hazard_of(rewritten, terms, budget)?.is_none() => Ok((rewritten, None)),
        _ => Ok((term, Some(hazard))),
    }
}

/// Checks `term` within the allowance for that. Half of it may go to the search for pairs, so that some is left to look
/// for a hazard among those found.
fn hazard_of(term: Term, terms: &Terms, budget: &Budget) -> Result<Option<Hazard>> {
    let steps = budget.allowance(allowance::AMBIGUITY);
    let check = || Ambiguity::of(term, terms, steps / 2, budget)?.hazard(budget);
    Ok(budget.trial(steps, check)?.unwrap_or(Some(Hazard::TooLargeToCheck)))
}

/// Rewrites ambiguous subterms, and caches the result for each term and value of `is_repeated`.
struct Rewriter<'a> {
    terms: &'a mut Terms,
    budget: &'a Budget,
    known: HashMap<(Term, bool), Term>,
}

impl Rewriter<'_> {
    /// An equivalent of `term` with less ambiguity, where one can be found. Repetition multiplies the ways, so a term
    /// that `is_repeated` must have no ambiguity at all, while another may have a few ways.
    fn rewrite(&mut self, term: Term, is_repeated: bool) -> Result<Term> {
        if let Some(&known) = self.known.get(&(term, is_repeated)) {
            return Ok(known);
        }
        let result = if self.terms.leaves(term) <= 1 { term } else { deeper(|| self.rewrite_anew(term, is_repeated))? };
        self.known.insert((term, is_repeated), result);
        Ok(result)
    }

    fn rewrite_anew(&mut self, term: Term, is_repeated: bool) -> Result<Term> {
        // Rewrite the subterms first, since a small skeleton is cheaper to determinise and gives a shorter term.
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

        // If too much ambiguity remains, it is between the subterms, and this term's skeleton is determinised.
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

/// A nondeterministic automaton for a term, in which subterms that play no part in its ambiguity are single arcs.
struct Skeleton<'a> {
    terms: &'a mut Terms,
    budget: &'a Budget,
    /// The leaves that are involved in the ambiguity, in ascending order.
    involved: &'a [usize],
    /// The number of states so far. State 0 is the start.
    states: StateId,
    /// The arcs, as source, label and target. A label is a class, a sealed term, or `None` for the empty string.
    arcs: Vec<(StateId, Option<Term>, StateId)>,
    /// The only final state.
    end: StateId,
}

impl<'a> Skeleton<'a> {
    fn of(term: Term, involved: &'a [usize], terms: &'a mut Terms, budget: &'a Budget) -> Result<Self> {
        let mut skeleton = Self { terms, budget, involved, states: 1, arcs: Vec::new(), end: 0 };
        skeleton.end = skeleton.append(0, term, 0)?;
        Ok(skeleton)
    }

    /// Whether any leaf of `term` is involved in the ambiguity. `leaf` is the number of the term's first leaf.
    fn is_involved(&self, term: Term, leaf: usize) -> bool {
        let next = self.involved.get(self.involved.partition_point(|&involved| involved < leaf));
        next.is_some_and(|&next| next - leaf < self.terms.leaves(term))
    }

    /// Adds an arc from `source` to a new state, and returns that state.
    fn step(&mut self, source: StateId, read: Option<Term>) -> StateId {
        self.arcs.push((source, read, self.states));
        self.states += 1;
        self.states - 1
    }

    /// Adds the paths for `term` from `source`, and returns the state in which they end. No arc leads back to `source`.
    /// `leaf` is the number of the term's first leaf.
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
            // A sealed term must not be nullable, or the automaton could not see that its neighbours can be adjacent.
            // So `x*` is sealed as `x+`, with an empty arc beside it.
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

    /// Adds the paths for a concatenation. A run of items that are not involved is sealed as one term, unless the whole
    /// run is nullable.
    fn append_row(&mut self, mut state: StateId, mut items: &[Term], mut leaf: usize) -> Result<StateId> {
        while !items.is_empty() {
            let mut uninvolved = 0;
            let mut after = leaf;
            while uninvolved < items.len() && !self.is_involved(items[uninvolved], after) {
                after += self.terms.leaves(items[uninvolved]);
                uninvolved += 1;
            }
            if items[..uninvolved].iter().all(|&item| self.terms.is_nullable(item)) {
                state = deeper(|| self.append(state, items[0], leaf))?;
                leaf += self.terms.leaves(items[0]);
                items = &items[1..];
            } else {
                let sealed = self.terms.row(&items[..uninvolved]);
                state = self.step(state, Some(sealed));
                leaf = after;
                items = &items[uninvolved..];
            }
        }
        Ok(state)
    }

    /// Adds a new state with an empty arc to it from each of `ends`, and returns it.
    fn join(&mut self, ends: &[StateId]) -> StateId {
        self.arcs.extend(ends.iter().map(|&end| (end, None, self.states)));
        self.states += 1;
        self.states - 1
    }

    /// Determinises the skeleton and converts it back to a term, or returns `None` if that is too long. The automaton's
    /// letters are the disjoint character classes, followed by the sealed terms.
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
