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

/// One method with rising parameters.
pub(super) struct Family {
    pub members: Vec<Method>,
    /// The same on the whole grammar. They are looser, but smaller, and so are tried where few of the members fit.
    pub whole: Vec<Method>,
}

impl Family {
    fn only(members: Vec<Method>) -> Self {
        Self { members, whole: Vec::new() }
    }

    fn or_whole(members: Vec<Method>) -> Self {
        Self { whole: members.iter().cloned().map(Method::whole).collect(), members }
    }
}

/// Those that have a chance on a grammar of some hundred rules.
pub(super) fn cheap_superset_families() -> Vec<Family> {
    let whole = [rising(1, Method::rtn, true), rising(2, Method::ngram, true), rising(1, Method::lr, true)];
    whole.into_iter().chain([rising(1, Method::rtn, false)]).map(Family::only).collect()
}

pub(super) fn superset_families(grammar: &Grammar) -> Vec<Family> {
    let components = Components::of(grammar);
    // If all nonterminals are one set, the two ways are the same.
    let family = if components.count() == 1 { Family::only } else { Family::or_whole };
    let mut families = vec![
        family(rising(1, Method::rtn, false)),
        family(rising(2, Method::ngram, false)),
        family(rising(1, Method::lr, false)),
        family(rising(1, Method::ge, false)),
        family(vec![Method::pw()]),
    ];
    families.extend([Method::mn(), Method::lookahead(), Method::break_cycles()].map(|only| Family::only(vec![only])));
    let embedding: Vec<&SmolStr> =
        grammar.nonterminals().filter(|&each| components.embeds_itself(each)).map(|each| grammar.name(each)).collect();
    if SINGLE_NONTERMINALS.contains(&embedding.len()) {
        for name in embedding {
            let only = Some(vec![Chosen { name: name.clone(), number: None }]);
            let ge = |levels| Method::of_ge(GrimleyEvans { only: only.clone(), levels, max_size: None });
            families.push(Family::only((1..=MAX_SINGLE_LEVELS).map(ge).collect()));
        }
    }
    families
}

pub(super) fn subset_families() -> Vec<Vec<Method>> {
    let families =
        |whole| [vec![Method::spine().whole_if(whole)], rising(0, Method::sub, whole), rising(1, Method::lc, whole)];
    [false, true].into_iter().flat_map(families).collect()
}
