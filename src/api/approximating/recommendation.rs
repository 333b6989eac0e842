//! What a grammar gets when no method is named.

use std::fmt;
use std::path::Path;
use std::time::Duration;

use crate::api::{Approximation, BestOptions, Context, Grammar, Value, Weighted, Word};
use crate::approx::{Method, Side};
use crate::best::{self, Choice, Corpus, Purpose};
use crate::error::{Error, Result};
use crate::format::Format;
use crate::model::Scoring;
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
    /// Gives what `fsc approx` and `fsc filter` make when no method is named.
    ///
    /// GBNF for source text must allow no wrong text. So if that is all that is wished, the result is written to GBNF
    /// as the grammar itself, and for any other use it is a subset.
    pub fn recommended(&self, wishes: &Wishes, context: &Context) -> Result<Approximation, Error> {
        if let Some(approximation) = self.recommended_approximation(wishes, context)? {
            return Ok(approximation);
        }
        let mut subset = self.best(&BestOptions::new().side(Side::Subset), context)?;
        subset.is_grammar_in_gbnf = true;
        Ok(subset)
    }

    /// Gives `None` where the grammar itself is recommended.
    pub(crate) fn recommended_approximation(
        &self,
        wishes: &Wishes,
        context: &Context,
    ) -> Result<Option<Approximation>> {
        let recommendation = best::recommend(&self.0, wishes.purpose, &wishes.own, &context.budget()?)?;
        let mut approximation = match recommendation.choice {
            Choice::Exact(exact) => Approximation::of_method(Method::exact(), exact),
            Choice::Best(best) => Approximation::of_best(*best, Some(&self.0), context),
            Choice::TheGrammar => return Ok(None),
        };
        approximation.remark = recommendation.remark;
        Ok(Some(approximation))
    }

    /// The same for a file of that format and no other wish: a superset, which is exact where it can be.
    pub fn recommended_for(&self, format: Format, context: &Context) -> Result<Approximation, Error> {
        self.recommended(&Wishes::for_format(format), context)
    }

    /// Gives what `fsc filter --score` scores lines with when no method is named: [`Self::model`], or the grammar
    /// itself if it has a wildcard. A note in the context says what the scores mean.
    pub fn recommended_for_scores(&self, context: &Context) -> Result<Value, Error> {
        let scoring = Scoring::recommended(&self.0, &context.budget()?)?;
        if let Scoring::ByModel(model) = &scoring
            && let Some(mending) = &model.mending
        {
            context.note(&mending.to_string());
        }
        context.note(&scoring.to_string());
        Ok(match scoring {
            Scoring::ByModel(model) => Value::Weighted(Weighted(model.automaton)),
            Scoring::ByGrammar => Value::Grammar(self.clone()),
        })
    }
}
