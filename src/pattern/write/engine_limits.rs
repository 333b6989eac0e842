//! Checking that an engine will compile a pattern with its default settings. The estimates err on the side of refusing.

use regex_automata::nfa::thompson::{Compiler, Config, WhichCaptures};

use super::layout::Layout;
use crate::error::{Error, Result};
use crate::id::Id;
use crate::pattern::Syntax;
use crate::pattern::term::{Shape, Term, Terms};
use crate::symbol::CharSet;

/// The greatest size of a compiled PCRE pattern. PCRE's offsets have two bytes, which allows 65,535; some room is left
/// for anchors that the user puts round the pattern.
const PCRE_BYTES: usize = 65_400;
/// PCRE's default limit on the nesting of brackets.
pub(super) const PCRE_NESTING: usize = 250;
/// The deepest nesting of groups for Python. Python 3.11 runs out of recursion at 491 groups if nothing else is on its
/// stack.
const PYTHON_NESTING: usize = 400;
/// The deepest nesting of groups for JavaScript. Node 20 fails near 2,000.
const JAVASCRIPT_NESTING: usize = 1000;
/// The longest path through a pattern for JavaScript, in steps. A step is a class, a group or a repetition, and Node 20
/// runs out of stack from some 5,600 of them in sequence.
const JAVASCRIPT_PATH: usize = 5000;
/// The number of plain characters that count as one step. Node 20 runs out of stack at some 31,000 of them.
const CHARACTERS_PER_STEP: usize = 6;
/// The default limit of the crate `regex` on the size of a compiled pattern.
const RUST_BYTES: usize = 10 << 20;

/// Fails if the engine `syntax` would not compile `text`, which is the spelling of `layout`.
pub(super) fn check(text: &str, layout: &Layout, terms: &Terms, syntax: Syntax) -> Result<()> {
    let nesting = || measured(layout.root, terms, nesting_of)[layout.root];
    let path = || measured(layout.root, terms, path_of)[layout.root] / CHARACTERS_PER_STEP;
    let cause = match syntax {
        Syntax::Python if nesting() > PYTHON_NESTING => format!("Python: it nests more than {PYTHON_NESTING} groups"),
        Syntax::Javascript if nesting() > JAVASCRIPT_NESTING => {
            format!("JavaScript: it nests more than {JAVASCRIPT_NESTING} groups")
        }
        Syntax::Javascript if path() > JAVASCRIPT_PATH => "JavaScript: it has too many items in a row".to_owned(),
        Syntax::Pcre if !pcre_size_fits(layout, terms) => "PCRE, which compiles at most 64 kB".to_owned(),
        Syntax::Rust if !rust_compiles(text) => {
            "Rust's `regex`, which compiles at most 10 MiB and 250 levels of nesting".to_owned()
        }
        _ => return Ok(()),
    };
    Err(Error::limit(format!("the pattern would be too large for {cause}"))
        .hint("ask for less depth or fewer states, or use `best_pattern(g)`; `fsc filter` has no such limit"))
}

/// Computes a measure for each term up to `root`, from the bottom up. `measure` gets a term's shape and the measures of
/// all earlier terms, which include its subterms.
fn measured(root: Term, terms: &Terms, measure: impl Fn(&Shape, &Terms, &[usize]) -> usize) -> Vec<usize> {
    let mut numbers = Vec::new();
    for term in Term::all(root.index() + 1) {
        numbers.push(measure(terms.shape(term), terms, &numbers));
    }
    numbers
}

/// The depth to which groups nest in a term. `known` has the depths of its subterms.
fn nesting_of(shape: &Shape, terms: &Terms, known: &[usize]) -> usize {
    let opens_group = match *shape {
        Shape::Class(_) | Shape::Row(_) => false,
        Shape::Repeat(body, ..) => !matches!(terms.shape(body), Shape::Class(_) | Shape::Choice(_)),
        _ => true,
    };
    usize::from(opens_group) + shape.parts().iter().map(|&part| known[part]).max().unwrap_or(0)
}

/// The length of the longest path through a term, in plain characters. `known` has the lengths for its subterms.
fn path_of(shape: &Shape, _: &Terms, known: &[usize]) -> usize {
    let parts = shape.parts().iter().map(|&part| known[part]);
    match shape {
        Shape::Class(set) if set.size() == 1 => 1,
        Shape::Row(_) => parts.fold(0, usize::saturating_add),
        _ => parts.max().unwrap_or(0).saturating_add(CHARACTERS_PER_STEP),
    }
}

/// Whether the crate `regex` compiles `text`. It builds an automaton for each direction, and each must fit within
/// [`RUST_BYTES`].
fn rust_compiles(text: &str) -> bool {
    let config = Config::new().nfa_size_limit(Some(RUST_BYTES)).shrink(false);
    let backwards = config.clone().reverse(true).which_captures(WhichCaptures::None);
    [config, backwards].into_iter().all(|config| Compiler::new().configure(config).build(&format!("^{text}$")).is_ok())
}

/// The bytes that an opening bracket, a bar, a closing bracket or a call takes in PCRE's compiled code.
const LINK: usize = 3;

/// Whether the estimated size of PCRE's compiled code for `layout` is within [`PCRE_BYTES`].
pub(super) fn pcre_size_fits(layout: &Layout, terms: &Terms) -> bool {
    let size_of =
        |shape: &Shape, terms: &Terms, known: &[usize]| {
            let in_place = |part: Term| if layout.named.contains(&part) { LINK } else { known[part] };
            let parts = shape.parts().iter().fold(0_usize, |sum, &part| sum.saturating_add(in_place(part)));
            match *shape {
                Shape::Class(ref set) => pcre_class_size(set),
                Shape::Row(_) => parts,
                Shape::Choice(ref items) => parts.saturating_add(LINK * (items.len() + 1)),
                Shape::Repeat(body, least, most) => match terms.shape(body) {
                    // For a count, PCRE may compile a single character, or its negation, twice.
                    Shape::Class(set)
                        if !layout.named.contains(&body) && set.size().min(set.complement().size()) == 1 =>
                    {
                        if least.max(most.unwrap_or(0)) > 1 { 2 * (parts + 2) } else { parts }
                    }
                    // Any other class is compiled once, followed by its quantifier.
                    Shape::Class(_) if !layout.named.contains(&body) => {
                        parts + if least.max(most.unwrap_or(0)) > 1 { 5 } else { 1 }
                    }
                    // A group is copied for each counted repetition.
                    body_shape => {
                        let has_brackets = matches!(body_shape, Shape::Choice(_)) && !layout.named.contains(&body);
                        let copy = parts.saturating_add(if has_brackets { 0 } else { 2 * LINK });
                        // Each optional copy but the last has brackets round it and the rest.
                        let optional = most.map_or(1, |most| most - least);
                        let marks = optional + 2 * LINK * optional.saturating_sub(1);
                        copy.saturating_mul(most.unwrap_or(least.max(1))).saturating_add(marks)
                    }
                },
                Shape::Ahead(..) | Shape::Behind(..) => parts.saturating_add(3 * LINK),
            }
        };
    let sizes = measured(layout.root, terms, size_of);
    let defined = layout.named.iter().map(|&term| sizes[term].saturating_add(3 * LINK));
    defined.fold(sizes[layout.root], usize::saturating_add) <= PCRE_BYTES
}

/// The bytes that a class takes in PCRE's compiled code: a bitmap for the first 256 characters, and a list of the
/// ranges beyond them.
fn pcre_class_size(set: &CharSet) -> usize {
    // An opcode, and a bitmap of 32 bytes.
    const BITS: usize = 33;
    let complement = set.complement();
    if let Some(only) = [set, &complement].into_iter().find(|set| set.size() == 1).and_then(|set| set.nth(0)) {
        return 1 + only.len_utf8();
    }
    let listed = |set: &CharSet| -> usize {
        let high = set.ranges().filter(|&(_, last)| u32::from(last) > 0xff);
        high.map(|(first, last)| 1 + first.len_utf8().max(2) + last.len_utf8()).sum()
    };
    let is_written_negated = set.bracketed(|c| c.escape_unicode().to_string()).starts_with("[^");
    match (listed(set), listed(&complement)) {
        (0, _) => BITS,
        (_, 0) if is_written_negated => BITS,
        (of_set, of_complement) => BITS + 4 + of_set.max(of_complement),
    }
}
