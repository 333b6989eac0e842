//! Applying the conditions of a pattern: lookahead and look-behind, of which anchors and word boundaries are made.
//!
//! A condition is first a letter of its own, its *marker*. A string with a marker where the condition fails is then
//! taken away, and the markers are removed. A condition within another is applied to the other's body in the same way.

use hashbrown::HashMap;

use super::compile::{Compiler, marker};
use super::terms::{Shape, Term, Terms};
use crate::automaton::{Budget, KeySet, cost, deeper};
use crate::error::Result;
use crate::language::{Regular, SymbolSet};
use crate::symbol::{CharSet, Label};

struct Conditions<'a> {
    compiler: Compiler,
    terms: &'a Terms,
    budget: &'a Budget,
    /// All strings of characters.
    text: Regular,
    markers: SymbolSet,
    /// For a condition, the strings that have its marker where it fails, and any other markers anywhere.
    misplaced: HashMap<Term, Regular>,
}

/// The whole strings that `term` matches.
pub(in crate::pattern) fn language(term: Term, terms: &Terms, budget: &Budget) -> Result<Regular> {
    let mut compiler = Compiler::new(terms);
    let marked = compiler.marked(term, terms, budget)?;
    if !terms.shapes().any(Shape::is_condition) {
        return Ok(marked);
    }
    let text = Regular::any_of(Label::class(CharSet::all()).into_iter());
    let markers = SymbolSet::new(Regular::label(Label::with_fields([None])), budget)?;
    Conditions { compiler, terms, budget, text, markers, misplaced: HashMap::new() }.applied(term, marked)
}

impl Conditions<'_> {
    /// `marked` has the markers of `term`, and perhaps that of a condition around it, which stays.
    fn applied(&mut self, term: Term, mut marked: Regular) -> Result<Regular> {
        let conditions = self.outermost(term)?;
        if conditions.is_empty() {
            return Ok(marked);
        }
        for &condition in &conditions {
            marked = marked.difference(&deeper(|| self.misplaced(condition))?, self.budget)?;
        }
        let own: Vec<Regular> = conditions.into_iter().map(|condition| Regular::label(marker(condition))).collect();
        marked.remove(&SymbolSet::new(Regular::union(&own, self.budget)?, self.budget)?, self.budget)
    }

    /// The conditions in `term` that are within no other.
    fn outermost(&self, term: Term) -> Result<Vec<Term>> {
        let mut parts = KeySet::from_iter([term]);
        let mut done = 0;
        while let Some(&part) = parts.get_index(done) {
            self.budget.spend(cost::LOOKUP)?;
            match self.terms.shape(part) {
                Shape::Row(items) | Shape::Choice(items) => parts.extend(items),
                Shape::Repeat(body, ..) => parts.extend([*body]),
                Shape::Class(_) | Shape::Ahead(..) | Shape::Behind(..) => {}
            }
            done += 1;
        }
        Ok(parts.into_iter().filter(|&part| self.terms.shape(part).is_condition()).collect())
    }

    fn misplaced(&mut self, condition: Term) -> Result<Regular> {
        if let Some(known) = self.misplaced.get(&condition) {
            return Ok(known.clone());
        }
        let shape = self.terms.shape(condition);
        let budget = self.budget;
        let (&Shape::Ahead(body, is_wanted) | &Shape::Behind(body, is_wanted)) = shape else {
            return Regular::empty(budget);
        };
        let here = Regular::label(marker(condition));
        let matched = self.compiler.marked(body, self.terms, budget)?;
        let in_text = |middle: &[Regular]| {
            let text = std::slice::from_ref(&self.text);
            Regular::concatenation(&[text, middle, text].concat(), budget)
        };
        let anywhere = in_text(std::slice::from_ref(&here))?;
        let beside_body = in_text(&if let Shape::Ahead(..) = shape { [here, matched] } else { [matched, here] })?;
        let found = self.applied(body, beside_body)?;
        let failing = if is_wanted { anywhere.difference(&found, budget)? } else { found };
        let misplaced = failing.ignore(&self.markers, budget)?;
        self.misplaced.insert(condition, misplaced.clone());
        Ok(misplaced)
    }
}
