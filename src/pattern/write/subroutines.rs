//! Choosing subroutines for PCRE: a subterm that would occur several times is given a name and written once.

use hashbrown::HashMap;

use super::engine_limits::{PCRE_NESTING, pcre_size_fits};
use super::layout::Layout;
use crate::automaton::{KeySet, deeper};
use crate::id::Id;
use crate::pattern::term::{Shape, Term, Terms};

/// The length above which a pattern gets subroutines. A shorter one is easier to read without them. This value and the
/// three below are round figures and not tuned.
const FROM_LENGTH: usize = 1000;
/// The least length of a subterm that becomes a subroutine. It has to save more than its name and its calls cost.
const SHORTEST_PART: usize = 24;
/// The least length of a class that becomes a subroutine. It is higher because a class matches faster than a call.
const SHORTEST_CLASS: usize = 60;
/// The size of the blocks into which a large count of a group is split. PCRE compiles a copy of the group for each
/// repetition, so `(?:x{64}){10}` with the block as a subroutine takes 74 copies where `x{640}` takes 640.
const BLOCK: usize = 64;
/// A subterm becomes a subroutine when it is this close to [`PCRE_NESTING`]. The margin leaves room for brackets that
/// are not counted here, such as those of the definitions. It is a round figure.
const NESTING_MARGIN: usize = 10;

impl Layout {
    /// The most readable layout of `root` if PCRE will compile that, and otherwise the one that compiles smallest.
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

    /// Makes a subroutine of each subterm that occurs more than once and `is_worth_a_name`, or that is nested too
    /// deeply. If `counts_copies`, a subterm occurs as often as PCRE's compiler copies it, and otherwise as often as it
    /// is written.
    fn naming(root: Term, terms: &Terms, counts_copies: bool, is_worth_a_name: impl Fn(Term) -> bool) -> Self {
        let mut times = vec![0_usize; root.index() + 1];
        let mut depths = vec![0; root.index() + 1];
        let mut named = KeySet::default();
        times[root] = 1;
        // In descending order every term comes after all terms that contain it, so its count and depth are final.
        for term in Term::all(times.len()).rev() {
            let shape = terms.shape(term);
            // A subroutine is written once, and the nesting of its brackets starts afresh.
            if times[term] > 1 && is_worth_a_name(term) || depths[term] > PCRE_NESTING - NESTING_MARGIN {
                named.insert(term);
                times[term] = 1;
                depths[term] = 0;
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

/// Rewrites each group in `term` that is counted more than [`BLOCK`] times as a repetition of blocks. The language and
/// its ambiguity stay the same. `known` caches the results.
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

/// A term for `least` to `most` repetitions of `body`, as whole blocks and a remainder. It is built without
/// simplifying, which would multiply the counts out again.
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
            // Either there are fewer blocks than the most, with any remainder, or all blocks with a bounded one. So
            // each number of repetitions is read in exactly one way.
            let blocks = more / BLOCK;
            let fewer_blocks = blocks_and_rest(terms, [(0, blocks - 1), (0, BLOCK - 1)]);
            let all_blocks = blocks_and_rest(terms, [(blocks, blocks), (0, more % BLOCK)]);
            terms.make(Shape::Choice(vec![fewer_blocks, all_blocks]))
        }
    };
    terms.make(Shape::Row(vec![required, optional]))
}
