//! Splitting repetition counts that are too large for PCRE into several smaller ones.

use crate::id::Id;
use crate::pattern::PCRE_MAX_COUNT;
use crate::pattern::term::{Shape, Term, Terms};

/// Rewrites `root` so that no count exceeds [`PCRE_MAX_COUNT`]. The rewriting adds no ambiguity.
pub(super) fn with_small_counts(root: Term, terms: &mut Terms) -> Term {
    let is_large =
        |shape: &Shape| matches!(*shape, Shape::Repeat(_, least, most) if most.unwrap_or(least) > PCRE_MAX_COUNT);
    if !terms.shapes().any(is_large) {
        return root;
    }
    // Subterms have lower indices than their parents, so one pass in order rewrites from the bottom up.
    let mut mended: Vec<Term> = Vec::new();
    for term in Term::all(root.index() + 1) {
        let shape = terms.shape(term).clone();
        let parts = shape.parts().iter().map(|&part| mended[part]).collect();
        mended.push(match shape.with_parts(parts) {
            Shape::Repeat(body, least, most) => repetition(body, least, most, terms),
            other => terms.make(other),
        });
    }
    mended[root]
}

/// A term for `least` to `most` repetitions of `body` whose counts PCRE accepts.
fn repetition(body: Term, least: usize, most: Option<usize>, terms: &mut Terms) -> Term {
    if most.unwrap_or(least) <= PCRE_MAX_COUNT {
        return terms.make(Shape::Repeat(body, least, most));
    }
    let block = terms.make(Shape::Repeat(body, PCRE_MAX_COUNT, Some(PCRE_MAX_COUNT)));
    let rest = repetition(body, least.saturating_sub(PCRE_MAX_COUNT), most.map(|most| most - PCRE_MAX_COUNT), terms);
    let with_block = terms.make(Shape::Row(vec![block, rest]));
    if least >= PCRE_MAX_COUNT {
        return with_block;
    }

    // Either a whole block is read or fewer repetitions are. The two cases are disjoint, and so add no ambiguity.
    let fewer = terms.make(Shape::Repeat(body, least, Some(PCRE_MAX_COUNT - 1)));
    terms.make(Shape::Choice(vec![with_block, fewer]))
}
