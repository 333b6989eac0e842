//! Recipes: script expressions that reproduce a result, given its grammar as `g`.

use std::fmt;

use super::Request;
use crate::approx::{Call, Method, Side, list};
use crate::symbol::{Word, quoted};

/// The calls whose intersection is the result.
#[derive(Clone)]
pub(crate) struct Recipe(Vec<Term>);

#[derive(Clone)]
enum Term {
    Method(Method),
    Fit(Request),
}

impl Recipe {
    pub(super) fn of_methods(methods: impl IntoIterator<Item = Method>) -> Self {
        Self(methods.into_iter().map(Term::Method).collect())
    }

    pub(super) fn of_fit(request: Request) -> Self {
        Self(vec![Term::Fit(request)])
    }

    /// The recipe for the intersection of two results.
    pub(super) fn and(&self, other: &Self) -> Self {
        Self([&self.0[..], &other.0].concat())
    }
}

impl fmt::Display for Recipe {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let spell = |term: &Term| match term {
            Term::Method(method) => method.to_string(),
            Term::Fit(request) => call_of_fit(request).applied_to("g"),
        };
        f.write_str(&self.0.iter().map(spell).collect::<Vec<_>>().join(" & "))
    }
}

fn call_of_fit(request: &Request) -> Call {
    let corpus = request.corpus.as_ref().map(|corpus| match &corpus.path {
        // The path is made absolute, since a script would resolve a relative one from its own folder.
        Some(path) => quoted(&std::path::absolute(path).as_ref().unwrap_or(path).to_string_lossy(), '"'),
        None => list(corpus.lines.iter().map(Word::literal)),
    });
    Call::of("fit")
        .with_unnamed(request.max_size)
        .with_some("side", (request.side == Side::Subset).then_some("\"below\""))
        .with_some("corpus", corpus)
        .with_some("rounds", request.rounds)
}
