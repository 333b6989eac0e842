//! The recommended approximation of a grammar, which the command makes when no method is named.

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

/// What the result of [`Grammar::recommended`] will be used for, and any further demands on it.
///
/// With a further demand, such as a size or a corpus, the result comes from [`Grammar::best`]. For a regular expression
/// it comes from [`Grammar::best_pattern`], unless a number of states is given.
///
/// ```
/// use fsc::{Context, Format, Grammar, Wishes};
///
/// let context = Context::new();
/// let grammar = Grammar::from_text("S -> go S | stop", &context)?;
/// assert!(grammar.recommended(&Wishes::for_format(Format::Fsg), &context)?.is_exact());
/// # Ok::<(), fsc::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Wishes {
    purpose: Purpose,
    demands: best::Wishes,
}

impl Wishes {
    /// Asks for an approximation to write to a file of this format. For [`Format::Regex`], the syntax is Python's.
    pub fn for_format(format: Format) -> Self {
        Self { purpose: format.purpose(None), demands: best::Wishes::default() }
    }

    /// Asks for an approximation to write as a regular expression for the engine `syntax`.
    pub fn for_pattern(syntax: Syntax) -> Self {
        Self { purpose: Purpose::Pattern(syntax), demands: best::Wishes::default() }
    }

    /// Asks for an approximation to test strings with, as `fsc filter` does.
    pub fn for_filter() -> Self {
        Self { purpose: Purpose::Filter, demands: best::Wishes::default() }
    }

    /// Limits the result to `max_size` states.
    pub fn max_size(mut self, max_size: usize) -> Self {
        self.demands.max_size = Some(max_size);
        self
    }

    /// Sets whether the result is a superset, which is the default, or a subset.
    pub fn side(mut self, side: Side) -> Self {
        self.demands.is_below = side == Side::Subset;
        self
    }

    /// Sets the sentences that matter most, as [`BestOptions::corpus`] does.
    pub fn corpus(mut self, lines: &[Word]) -> Self {
        self.demands.corpus = Some(Corpus { lines: Word::unwrap_all(lines).into(), path: None });
        self
    }

    /// Like [`Self::corpus`], for lines that were read from `path`. The recipe can then name that file.
    pub(crate) fn corpus_from(mut self, path: &Path, lines: &[Word]) -> Self {
        self.demands.corpus = Some(Corpus { lines: Word::unwrap_all(lines).into(), path: Some(path.to_owned()) });
        self
    }

    /// Ends the search after `time`, with the best result so far.
    pub fn time(mut self, time: Duration) -> Self {
        self.demands.time = Some(time);
        self
    }
}

impl fmt::Debug for Wishes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Wishes").field("max_size", &self.demands.max_size).finish_non_exhaustive()
    }
}

impl Grammar {
    /// The approximation that `fsc approx` and `fsc filter` make when no method is named.
    ///
    /// One case is special. GBNF for source text guides a generator, and so must allow no wrong text. If that format is
    /// the only wish, the result is a subset that is written to GBNF as the grammar itself.
    pub fn recommended(&self, wishes: &Wishes, context: &Context) -> Result<Approximation, Error> {
        if let Some(approximation) = self.recommended_approximation(wishes, context)? {
            return Ok(approximation);
        }
        let mut subset = self.best(&BestOptions::new().side(Side::Subset), context)?;
        subset.is_grammar_in_gbnf = true;
        Ok(subset)
    }

    /// The recommended approximation, or `None` where the grammar itself is recommended.
    pub(crate) fn recommended_approximation(
        &self,
        wishes: &Wishes,
        context: &Context,
    ) -> Result<Option<Approximation>> {
        let recommendation = best::recommend(&self.0, wishes.purpose, &wishes.demands, &context.budget()?)?;
        let mut approximation = match recommendation.choice {
            Choice::Exact(exact) => Approximation::of_method(Method::exact(), exact),
            Choice::Best(best) => Approximation::of_best(*best, Some(&self.0), context),
            Choice::TheGrammar => return Ok(None),
        };
        approximation.remark = recommendation.remark;
        Ok(Some(approximation))
    }

    /// The [recommended](Self::recommended) approximation for a file of this format, with no further demands.
    ///
    /// The result is normally a superset, and is exact where that is possible.
    pub fn recommended_for(&self, format: Format, context: &Context) -> Result<Approximation, Error> {
        self.recommended(&Wishes::for_format(format), context)
    }

    /// What `fsc filter --score` scores lines with when no method is named.
    ///
    /// The result is the weighted automaton of [`Self::model`], or the grammar itself if it has a wildcard.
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
