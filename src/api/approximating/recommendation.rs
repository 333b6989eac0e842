//! What a grammar gets when no method is named.

use std::fmt;
use std::path::Path;
use std::time::Duration;

use crate::api::{Approximation, Context, Grammar, Value, Weighted, Word};
use crate::approx::{Method, Side};
use crate::best::{self, Choice, Corpus, Purpose};
use crate::error::{Error, Result};
use crate::format::Format;
use crate::model;
use crate::pattern::Syntax;

/// What [`Grammar::recommended`] is to serve. Each further wish makes it use `best`, or for a pattern `best_pattern`.
#[derive(Clone)]
#[must_use]
pub struct Wishes {
    purpose: Purpose,
    own: best::Wishes,
}

impl Wishes {
    /// A file of that format. A pattern is one for Python.
    pub fn for_format(format: Format) -> Self {
        Self { purpose: format.purpose(None), own: best::Wishes::default() }
    }

    /// A pattern for that engine.
    pub fn for_pattern(syntax: Syntax) -> Self {
        Self { purpose: Purpose::Pattern(syntax), own: best::Wishes::default() }
    }

    /// Testing strings.
    pub fn for_filter() -> Self {
        Self { purpose: Purpose::Filter, own: best::Wishes::default() }
    }

    /// As [`BestOptions::max_size`](crate::BestOptions::max_size).
    pub fn max_size(mut self, max_size: usize) -> Self {
        self.own.max_size = Some(max_size);
        self
    }

    /// A superset or a subset.
    pub fn side(mut self, side: Side) -> Self {
        self.own.is_below = side == Side::Subset;
        self
    }

    /// As [`BestOptions::corpus`](crate::BestOptions::corpus).
    pub fn corpus(mut self, lines: &[Word]) -> Self {
        self.own.corpus = Some(Corpus { lines: Word::unwrap_all(lines).into(), path: None });
        self
    }

    /// The same for lines that a recipe can name by their file.
    pub(crate) fn corpus_from(mut self, path: &Path, lines: &[Word]) -> Self {
        self.own.corpus = Some(Corpus { lines: Word::unwrap_all(lines).into(), path: Some(path.to_owned()) });
        self
    }

    /// After so long, the best so far will do.
    pub fn time(mut self, time: Duration) -> Self {
        self.own.time = Some(time);
        self
    }
}

impl fmt::Debug for Wishes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Wishes").field("max_size", &self.own.max_size).finish_non_exhaustive()
    }
}

impl Grammar {
    /// What `fsc approx` and `fsc filter` make when no method is named.
    pub fn recommended(&self, wishes: &Wishes, context: &Context) -> Result<Approximation, Error> {
        let recommendation = best::recommend(&self.0, wishes.purpose, &wishes.own, &context.budget()?)?;
        let mut approximation = match recommendation.choice {
            Choice::Exact(exact) => Approximation::of_method(Method::exact(), exact),
            Choice::Best(best) => Approximation::of_best(*best, Some(&self.0), context),
        };
        approximation.remark = recommendation.remark;
        Ok(approximation)
    }

    /// The same for a file of that format and no other wish: a superset, which is exact where it can be.
    pub fn recommended_for(&self, format: Format, context: &Context) -> Result<Approximation, Error> {
        self.recommended(&Wishes::for_format(format), context)
    }

    /// What scores lines when no method is named: [`Self::model`] where there is one. A note says so.
    pub(crate) fn recommended_for_scores(&self, context: &Context) -> Result<Value> {
        if self.0.has_wildcard() {
            context.note("the scores are those of the grammar itself, since one with a wildcard has no model");
            return Ok(Value::Grammar(self.clone()));
        }
        let model = model::model(&self.0, model::Size::Usual, &context.budget()?)?;
        if let Some(mending) = model.mending {
            context.note(&mending.to_string());
        }
        context.note(if model.is_exact {
            "the scores are those of `model(g)`, which has exactly the grammar's probabilities"
        } else {
            "the scores are those of `model(g)`, an approximation that can score non-sentences too; `-m g` is exact, and slower"
        });
        Ok(Value::Weighted(Weighted(model.automaton)))
    }
}
