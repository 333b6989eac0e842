//! Applying the conditions of a pattern: lookahead and look-behind, of which anchors and word boundaries are made.
//!
//! A condition is first compiled as an extra letter, its *marker*. Every string that has the marker at a place where
//! the condition fails is then subtracted, and the markers are erased from the strings that remain. A condition nested
//! in another is applied to the body of the outer one in the same way.

use hashbrown::HashMap;

use super::compile::{Compiler, marker};
use super::terms::{Shape, Term, Terms};
use crate::automaton::{Budget, KeySet, cost, deeper};
use crate::error::Result;
use crate::language::{Regular, SymbolSet};
use crate::symbol::{CharSet, Label};

/// The state of applying the conditions of one pattern.
struct Conditions<'a> {
    compiler: Compiler,
    terms: &'a Terms,
    budget: &'a Budget,
    /// All strings of characters.
    text: Regular,
    /// The markers of all conditions.
    markers: SymbolSet,
    /// The cached results of the method `misplaced`, by condition.
    misplaced: HashMap<Term, Regular>,
}

/// The language of the strings that `term` matches from start to end.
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
    /// Applies the outermost conditions of `term` to `marked`, a language that has their markers, and erases those
    /// markers. `marked` may also have the marker of an enclosing condition, which is kept.
    fn applied(&mut self, term: Term, mut marked: Regular) -> Result<Regular> {
        let conditions = self.outermost(term)?;
        if conditions.is_empty() {
            return Ok(marked);
        }
        for &condition in &conditions {
            marked = marked.difference(&deeper(|| self.misplaced(condition))?, self.budget)?;
        }

        let applied_markers: Vec<Regular> =
            conditions.into_iter().map(|condition| Regular::label(marker(condition))).collect();
        marked.remove(&SymbolSet::new(Regular::union(&applied_markers, self.budget)?, self.budget)?, self.budget)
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

    /// The strings that have the marker of `condition` at a place where it fails, with any other markers anywhere.
    fn misplaced(&mut self, condition: Term) -> Result<Regular> {
        if let Some(known) = self.misplaced.get(&condition) {
            return Ok(known.clone());
        }
        let shape = self.terms.shape(condition);
        let budget = self.budget;
        let (&Shape::Ahead(body, is_wanted) | &Shape::Behind(body, is_wanted)) = shape else {
            return Regular::empty(budget);
        };

        // Consider texts with one marker in them. `anywhere` has all of these, and `found` those in which the body
        // matches directly after the marker (for a lookahead) or directly before it (for a look-behind).
        let here = Regular::label(marker(condition));
        let matched = self.compiler.marked(body, self.terms, budget)?;
        let in_text = |middle: &[Regular]| {
            let text = std::slice::from_ref(&self.text);
            Regular::concatenation(&[text, middle, text].concat(), budget)
        };
        let anywhere = in_text(std::slice::from_ref(&here))?;
        let beside_body = in_text(&if let Shape::Ahead(..) = shape { [here, matched] } else { [matched, here] })?;
        let found = self.applied(body, beside_body)?;

        // A positive condition fails where its body is not found, and a negative one where it is. The other markers of
        // a string read no text, so they must not hide a failure.
        let failing = if is_wanted { anywhere.difference(&found, budget)? } else { found };
        let misplaced = failing.ignore(self.markers.language(), budget)?;
        self.misplaced.insert(condition, misplaced.clone());
        Ok(misplaced)
    }
}
