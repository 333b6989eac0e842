//! The methods that `best` tries, in families from cheap to dear: once one is too large, the rest are not tried.

use std::ops::RangeInclusive;

use smol_str::SmolStr;

use crate::approx::Method;
use crate::approx::ge::{Chosen, GrimleyEvans};
use crate::grammar::{Components, Grammar};

/// No parameter is raised further than this.
const MAX_PARAMETER: usize = 64;

/// `ge` is also tried on the rules of each nonterminal alone, if so many are self-embedding, up to so many levels.
const SINGLE_NONTERMINALS: RangeInclusive<usize> = 2..=8;
const MAX_SINGLE_LEVELS: usize = 3;

/// One state: always small enough.
pub(super) fn any_terminals() -> Method {
    Method::ngram(1).whole()
}

/// Cheap even for large grammars, and so the one to beat.
pub(super) fn baseline() -> Method {
    Method::rtn(1).whole()
}

fn rising(first: usize, method: fn(usize) -> Method, whole: bool) -> Vec<Method> {
    (first..=MAX_PARAMETER).map(|parameter| method(parameter).whole_if(whole)).collect()
}

pub(super) fn superset_families(grammar: &Grammar) -> Vec<Vec<Method>> {
    let components = Components::of(grammar);
    let mut families = Vec::new();
    // If all nonterminals are one set, the two ways are the same.
    for whole in [false, true].into_iter().take(if components.count() == 1 { 1 } else { 2 }) {
        families.extend([
            rising(1, Method::rtn, whole),
            rising(2, Method::ngram, whole),
            rising(1, Method::lr, whole),
            rising(1, Method::ge, whole),
            vec![Method::pw().whole_if(whole)],
        ]);
    }
    families.extend([vec![Method::mn()], vec![Method::lookahead()], vec![Method::break_cycles()]]);
    let embedding: Vec<&SmolStr> =
        grammar.nonterminals().filter(|&each| components.embeds_itself(each)).map(|each| grammar.name(each)).collect();
    if SINGLE_NONTERMINALS.contains(&embedding.len()) {
        for name in embedding {
            let only = Some(vec![Chosen { name: name.clone(), number: None }]);
            let ge = |levels| Method::of_ge(GrimleyEvans { only: only.clone(), levels, max_size: None });
            families.push((1..=MAX_SINGLE_LEVELS).map(ge).collect());
        }
    }
    families
}

pub(super) fn subset_families() -> Vec<Vec<Method>> {
    let families =
        |whole| [vec![Method::spine().whole_if(whole)], rising(0, Method::sub, whole), rising(1, Method::lc, whole)];
    [false, true].into_iter().flat_map(families).collect()
}
