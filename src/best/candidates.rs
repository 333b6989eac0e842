//! The published methods that `best` tries. They come in families, ordered from cheap to costly, so that once a member
//! is too large the rest need not be tried.

use std::ops::RangeInclusive;

use smol_str::SmolStr;

use crate::approx::Method;
use crate::approx::ge::{Chosen, GrimleyEvans};
use crate::grammar::{Components, Grammar};

/// The largest parameter in a family. A round figure, not tuned: size or work usually ends a family long before.
const MAX_PARAMETER: usize = 64;

/// If the number of self-embedding nonterminals is in this range, `ge` is also tried on the rules of each alone. Each
/// adds a family, so the upper end limits the time. A round figure, not tuned.
const SINGLE_NONTERMINALS: RangeInclusive<usize> = 2..=8;
/// The most levels of `ge` that are tried on a single nonterminal. A round figure, not tuned.
const MAX_SINGLE_LEVELS: usize = 3;

/// The superset of last resort. It has one state, and so always fits.
pub(super) fn any_terminals() -> Method {
    Method::ngram(1).whole()
}

/// The superset that the search starts from. It is cheap even for large grammars.
pub(super) fn baseline() -> Method {
    Method::rtn(1).whole()
}

/// `method` with each parameter from `first` up, applied to the whole grammar if `whole` and otherwise by component.
fn rising(first: usize, method: fn(usize) -> Method, whole: bool) -> Vec<Method> {
    (first..=MAX_PARAMETER).map(|parameter| method(parameter).whole_if(whole)).collect()
}

/// One method with rising parameters.
pub(super) struct Family {
    pub members: Vec<Method>,
    /// The members applied to the whole grammar, not by component. They are looser but smaller, and so are tried if few
    /// of the members fit.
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

/// The families of supersets that have a chance of finishing on a grammar of some hundred rules.
pub(super) fn cheap_superset_families() -> Vec<Family> {
    let whole = [rising(1, Method::rtn, true), rising(2, Method::ngram, true), rising(1, Method::lr, true)];
    whole.into_iter().chain([rising(1, Method::rtn, false)]).map(Family::only).collect()
}

/// All families of supersets, for a small grammar.
pub(super) fn superset_families(grammar: &Grammar) -> Vec<Family> {
    let components = Components::of(grammar);

    // With only one component, applying a method by component is the same as applying it to the whole grammar.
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

/// The families of subsets, both by component and on the whole grammar.
pub(super) fn subset_families() -> Vec<Vec<Method>> {
    let families =
        |whole| [vec![Method::spine().whole_if(whole)], rising(0, Method::sub, whole), rising(1, Method::lc, whole)];
    [false, true].into_iter().flat_map(families).collect()
}
