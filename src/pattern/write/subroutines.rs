//! PCRE's subroutines: a part that would stand several times is named, and written once.

use hashbrown::HashMap;

use super::engine_limits::{PCRE_NESTING, pcre_size_fits};
use super::layout::Layout;
use crate::automaton::{KeySet, deeper};
use crate::id::Id;
use crate::pattern::term::{Shape, Term, Terms};

/// A shorter pattern is easier to read as it is.
const FROM_LENGTH: usize = 1000;
/// A part has to save more than its name and its calls cost. A class runs faster where it stands.
const SHORTEST_PART: usize = 24;
const SHORTEST_CLASS: usize = 60;
/// PCRE copies a group as often as it is counted, so a larger count is split into blocks of so many.
const BLOCK: usize = 64;

impl Layout {
    /// The plainest that PCRE will compile; or else the smallest.
    pub fn for_pcre(root: Term, terms: &mut Terms) -> Self {
        let is_worth_a_name = |term: Term| {
            let shortest = if matches!(terms.shape(term), Shape::Class(_)) { SHORTEST_CLASS } else { SHORTEST_PART };
            terms.length(root) > FROM_LENGTH && terms.length(term) >= shortest
        };
        let usual = Self::naming(root, terms, false, is_worth_a_name);
        if pcre_size_fits(&usual, terms) {
            return usual;
        }
        let root = in_blocks(root, terms, &mut HashMap::new());
        Self::naming(root, terms, true, |term| !matches!(terms.shape(term), Shape::Class(set) if set.size() == 1))
    }

    /// `counts_copies` says whether a part stands as often as PCRE copies it, or as often as it is written.
    fn naming(root: Term, terms: &Terms, counts_copies: bool, is_worth_a_name: impl Fn(Term) -> bool) -> Self {
        let mut times = vec![0_usize; root.index() + 1];
        let mut depths = vec![0; root.index() + 1];
        let mut named = KeySet::default();
        times[root] = 1;
        // All users of a term come before it here.
        for term in Term::all(times.len()).rev() {
            let shape = terms.shape(term);
            // A subroutine's brackets are counted afresh.
            if times[term] > 1 && is_worth_a_name(term) || depths[term] > PCRE_NESTING - 10 {
                named.insert(term);
                (times[term], depths[term]) = (1, 0);
            }
            if times[term] == 0 {
                continue;
            }
            let copies = match *shape {
                // A class is repeated in place, and far faster than a call would be.
                Shape::Repeat(body, ..) if matches!(terms.shape(body), Shape::Class(_)) && counts_copies => 0,
                Shape::Repeat(_, least, most) if counts_copies => most.unwrap_or(least.max(1)),
                _ => 1,
            };
            for &part in shape.parts() {
                times[part] = times[part].saturating_add(times[term].saturating_mul(copies));
                depths[part] = depths[part].max(depths[term] + usize::from(!matches!(shape, Shape::Row(_))));
            }
        }
        Self { root, named }
    }
}

/// The same strings, each in as many ways, with no group counted more than [`BLOCK`] times but a block.
fn in_blocks(term: Term, terms: &mut Terms, known: &mut HashMap<Term, Term>) -> Term {
    if let Some(&known) = known.get(&term) {
        return known;
    }
    let shape = terms.shape(term).clone();
    let parts: Vec<Term> = shape.parts().iter().map(|&part| deeper(|| in_blocks(part, terms, known))).collect();
    let result = match shape {
        Shape::Repeat(body, least, most)
            if most.unwrap_or(least) > BLOCK && !matches!(terms.shape(body), Shape::Class(_)) =>
        {
            counted_in_blocks(parts[0], least, most, terms)
        }
        shape => terms.make(shape.with_parts(parts)),
    };
    *known.entry(term).or_insert(result)
}

/// Nothing is simplified here, which would multiply the counts out again.
fn counted_in_blocks(body: Term, least: usize, most: Option<usize>, terms: &mut Terms) -> Term {
    let block = terms.make(Shape::Repeat(body, BLOCK, Some(BLOCK)));
    let blocks_and_rest = |terms: &mut Terms, counts: [(usize, usize); 2]| {
        let wanted = [block, body].into_iter().zip(counts).filter(|(_, (_, most))| *most > 0);
        let items = wanted.map(|(term, (least, most))| terms.make(Shape::Repeat(term, least, Some(most)))).collect();
        terms.make(Shape::Row(items))
    };
    let required = blocks_and_rest(terms, [least / BLOCK, least % BLOCK].map(|count| (count, count)));
    let optional = match most.map(|most| most - least) {
        None => terms.make(Shape::Repeat(body, 0, None)),
        Some(more) if more < BLOCK => blocks_and_rest(terms, [(0, 0), (0, more)]),
        Some(more) => {
            let blocks = more / BLOCK;
            let fewer_blocks = blocks_and_rest(terms, [(0, blocks - 1), (0, BLOCK - 1)]);
            let all_blocks = blocks_and_rest(terms, [(blocks, blocks), (0, more % BLOCK)]);
            terms.make(Shape::Choice(vec![fewer_blocks, all_blocks]))
        }
    };
    terms.make(Shape::Row(vec![required, optional]))
}
