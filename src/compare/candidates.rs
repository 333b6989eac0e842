//! The methods that `best` tries, each with the expression that makes it.

use crate::approx::cycles::{BreakCycles, Edges, StandIn};
use crate::approx::ge::GrimleyEvans;
use crate::approx::lc::LeftCorner;
use crate::approx::lookahead::Lookahead;
use crate::approx::lr::Lr;
use crate::approx::mn::MohriNederhof;
use crate::approx::ngram::Ngram;
use crate::approx::rtn::Rtn;
use crate::approx::spine::Spine;
use crate::approx::sub::Sub;
use crate::approx::{Method, approximate};
use crate::automaton::Budget;
use crate::error::Result;
use crate::grammar::{Components, Grammar};
use crate::language::Regular;
use crate::symbol::quoted;

/// No parameter is raised further than this.
const MAX_PARAMETER: usize = 64;

/// `ge` is also tried on the rules of each nonterminal alone, if at most so many are self-embedding.
const MAX_SINGLE_NONTERMINALS: usize = 8;

pub(super) struct Candidate {
    pub expression: String,
    method: Box<dyn Method + Send>,
    whole: bool,
}

impl Candidate {
    fn new(name: &str, arguments: &str, method: impl Method + Send + 'static, whole: bool) -> Self {
        let expression = format!("{name}(g{arguments}{})", if whole { ", whole=true" } else { "" });
        Self { expression, method: Box::new(method), whole }
    }

    /// One state: always small enough.
    pub fn any_terminals() -> Self {
        Self::new("ngram", ", n=1", Ngram { n: 1 }, true)
    }

    /// Cheap even for large grammars, and so the one to beat.
    pub fn baseline() -> Self {
        Self::new("rtn", "", Rtn { depth: 1 }, true)
    }

    pub fn build(&self, grammar: &Grammar, budget: &Budget) -> Result<Regular> {
        approximate(grammar, &*self.method, self.whole, budget)?.regular(budget)
    }
}

/// Lists of candidates from cheap to dear: once one of a list is too large, the rest are not tried.
pub(super) fn families(grammar: &Grammar) -> Vec<Vec<Candidate>> {
    let components = Components::of(grammar);
    let mut families = Vec::new();
    // If all nonterminals are one set, the two ways are the same.
    for whole in [false, true].into_iter().take(if components.count() == 1 { 1 } else { 2 }) {
        let rising =
            |first: usize, make: &dyn Fn(usize) -> Candidate| (first..=MAX_PARAMETER).map(make).collect::<Vec<_>>();
        let argument = |name: &str, value: usize| if value == 1 { String::new() } else { format!(", {name}={value}") };
        let ge = |levels| Candidate::new("ge", &argument("levels", levels), GrimleyEvans { only: None, levels }, whole);
        families.extend([
            rising(1, &|depth| Candidate::new("rtn", &argument("d", depth), Rtn { depth }, whole)),
            rising(2, &|n| Candidate::new("ngram", &format!(", n={n}"), Ngram { n }, whole)),
            rising(1, &|depth| Candidate::new("lr", &argument("d", depth), Lr::Top(depth), whole)),
            rising(1, &ge),
            vec![Candidate::new("pw", "", Lr::WithoutLoops, whole)],
        ]);
    }
    let cycles = BreakCycles { edges: Edges::Few, stand_in: StandIn::MohriNederhof };
    families.push(vec![Candidate::new("mn", "", MohriNederhof, false)]);
    families.push(vec![Candidate::new("lookahead", "", Lookahead, false)]);
    families.push(vec![Candidate::new("break_cycles", "", cycles, false)]);
    let embedding: Vec<_> =
        grammar.nonterminals().filter(|&each| components.embeds_itself(each)).map(|each| grammar.name(each)).collect();
    if (2..=MAX_SINGLE_NONTERMINALS).contains(&embedding.len()) {
        families.extend(embedding.into_iter().map(|name| {
            let only = format!(", only=[{}]", quoted(name, '"'));
            let ge = |levels| {
                let arguments = if levels == 1 { only.clone() } else { format!("{only}, levels={levels}") };
                Candidate::new("ge", &arguments, GrimleyEvans { only: Some(vec![name.clone()]), levels }, false)
            };
            (1..=3).map(ge).collect()
        }));
    }
    families
}

pub(super) fn subset_families() -> Vec<Vec<Candidate>> {
    let of_kind = |whole: bool| {
        [
            vec![Candidate::new("spine", "", Spine, whole)],
            (0..=MAX_PARAMETER)
                .map(|depth| Candidate::new("sub", &format!(", d={depth}"), Sub { depth }, whole))
                .collect(),
            (1..=MAX_PARAMETER)
                .map(|height| Candidate::new("lc", &format!(", d={height}"), LeftCorner { height }, whole))
                .collect(),
        ]
    };
    [false, true].into_iter().flat_map(of_kind).collect()
}
