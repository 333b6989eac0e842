//! Approximating a grammar: by a method, or as well as can be.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use crate::api::running::session::Messages;
use crate::api::{Context, Grammar, Language, Witness, Word};
use crate::approx::{self, Method, Origin, Side};
use crate::best::{self, Best, Corpus, PatternRequest, Remark, Request};
use crate::error::{Error, Result, Warning};
use crate::script::report_best;

use crate::pattern::{self, Syntax};
use crate::strings::Strings;
use crate::{grammar, language};

/// A regular language on one side of a grammar's.
///
/// A method's result is a network of parts, which may be far smaller than its automaton. It can test strings and be
/// written as it is; [`Self::language`] expands it.
///
/// ```
/// use fsc::{BestOptions, Context, Grammar, Witness};
///
/// let context = Context::new();
/// let grammar = Grammar::from_text("S -> a S b | c", &context)?;
/// let best = grammar.best(&BestOptions::new().max_size(6), &context)?;
/// assert!(best.language(&context)?.states() <= 6);
/// assert!(matches!(best.verdict(&context)?.shortest_error(), Witness::Found(word) if word.len() > 3));
/// # Ok::<(), fsc::Error>(())
/// ```
#[derive(Clone)]
pub struct Approximation {
    pub(in crate::api) language: language::Language,
    /// Missing if it was fitted to a language.
    pub(in crate::api) origin: Option<Arc<Origin>>,
    maker: Maker,
    /// What its user may not expect of a recommendation.
    pub(in crate::api) remark: Option<Remark>,
    /// Whether it stands in for its grammar, which is what was recommended, and is what GBNF gets.
    pub(in crate::api) is_grammar_in_gbnf: bool,
}

#[derive(Clone)]
enum Maker {
    Method(Method, Arc<Origin>),
    Best(Arc<Best>),
    /// A script, which has kept only the origin.
    Script(Arc<Origin>),
    /// Nothing: it is a language that stands for itself.
    Itself,
}

/// What is asked of [`Grammar::best`] and [`Language::fit`].
#[derive(Clone)]
#[must_use]
pub struct BestOptions(Request);

/// What is asked of [`Grammar::best_pattern`].
#[derive(Clone)]
#[must_use]
pub struct PatternOptions(PatternRequest);

impl Grammar {
    /// The result of one method.
    pub fn approximate(&self, method: &Method, context: &Context) -> Result<Approximation, Error> {
        Ok(Approximation::of_method(method.clone(), method.build(&self.0, &context.budget()?)?))
    }

    /// The tightest superset, or the largest subset, that is found within a number of states.
    pub fn best(&self, options: &BestOptions, context: &Context) -> Result<Approximation, Error> {
        Ok(Approximation::of_best(best::best(&self.0, &options.0, &context.budget()?)?, Some(&self.0), context))
    }

    /// As [`Self::best`], without trying the published methods.
    pub fn fit(&self, options: &BestOptions, context: &Context) -> Result<Approximation, Error> {
        let fitted = best::fit(&Strings::Grammar(self.0.clone()), &options.0, &context.budget()?)?;
        Ok(Approximation::of_best(fitted, Some(&self.0), context))
    }

    /// As [`Self::best`], for a language whose regular expression is short enough to use.
    pub fn best_pattern(&self, options: &PatternOptions, context: &Context) -> Result<Approximation, Error> {
        Ok(Approximation::of_best(best::best_pattern(&self.0, &options.0, &context.budget()?)?, Some(&self.0), context))
    }
}

impl Language {
    /// A superset or a subset within a number of states; the language itself if it fits.
    pub fn fit(&self, options: &BestOptions, context: &Context) -> Result<Approximation, Error> {
        let strings = Strings::Language(self.0.clone().into());
        Ok(Approximation::of_best(best::fit(&strings, &options.0, &context.budget()?)?, None, context))
    }
}

impl Approximation {
    pub(in crate::api) fn of_method(
        method: Method,
        approx::Approximation { language, origin }: approx::Approximation,
    ) -> Self {
        Self {
            language,
            origin: Some(origin.clone()),
            maker: Maker::Method(method, origin),
            remark: None,
            is_grammar_in_gbnf: false,
        }
    }

    pub(in crate::api) fn of_best(best: Best, grammar: Option<&grammar::Grammar>, context: &Context) -> Self {
        if let Some(left_out) = &best.left_out {
            context.warn(Warning::new(left_out.to_string()));
        }
        let origin = grammar.map(|grammar| best.approximation(grammar).origin);
        Self {
            language: best.language(),
            origin,
            maker: Maker::Best(best.into()),
            remark: None,
            is_grammar_in_gbnf: false,
        }
    }

    pub(in crate::api) fn of_register(language: language::Language, origin: Arc<Origin>) -> Self {
        Self {
            language,
            origin: Some(origin.clone()),
            maker: Maker::Script(origin),
            remark: None,
            is_grammar_in_gbnf: false,
        }
    }

    pub(in crate::api) fn of_itself(language: language::Language) -> Self {
        Self { language, origin: None, maker: Maker::Itself, remark: None, is_grammar_in_gbnf: false }
    }

    /// Says in notes how good a recommended one is, and what its user may not expect.
    pub(crate) fn report(&self, context: &Context) -> Result<()> {
        if let Maker::Best(best) = &self.maker {
            let warn = |warning| context.warn(Warning::new(warning));
            report_best("best", best, &Messages(context), &warn, &context.budget()?)?;
        }
        if let Some(remark) = self.remark {
            context.note(&remark.to_string());
        }
        Ok(())
    }

    /// On which side it lies.
    pub fn side(&self) -> Side {
        match &self.maker {
            Maker::Method(method, _) => method.side(),
            Maker::Best(best) => best.side,
            Maker::Script(origin) => origin.side,
            Maker::Itself => Side::Superset,
        }
    }

    /// Whether it is known to have just the strings of what it approximates.
    pub fn is_exact(&self) -> bool {
        match &self.maker {
            Maker::Method(_, origin) | Maker::Script(origin) => origin.is_exact,
            Maker::Itself => true,
            Maker::Best(best) => best.is_exact,
        }
    }

    /// Whether cancelling, or [`BestOptions::time`], ended the search for it.
    pub fn was_stopped(&self) -> bool {
        matches!(&self.maker, Maker::Best(best) if best.was_stopped)
    }

    /// The script expression in `g` that makes it again, under the same effort. It is empty if that is not known, as
    /// for a method's result that was taken from a [`Session`](crate::Session).
    pub fn recipe(&self) -> String {
        match &self.maker {
            Maker::Method(method, _) => method.to_string(),
            Maker::Best(best) => best.recipe.to_string(),
            Maker::Script(origin) => origin.recipe.clone().unwrap_or_default(),
            Maker::Itself => String::new(),
        }
    }

    /// Its minimal automaton, which is built now if it has not been.
    pub fn language(&self, context: &Context) -> Result<Language, Error> {
        Language::expanded(&self.language, &context.budget()?)
    }

    /// As [`Language::to_pattern`], but with the grammar's structure, which keeps it far shorter.
    pub fn to_pattern(&self, syntax: Syntax, context: &Context) -> Result<String, Error> {
        let known = self.origin.as_ref().and_then(|origin| origin.pattern.as_ref());
        pattern::write(&self.language, known, syntax, &|warning| context.warn(warning), &context.budget()?)
    }

    /// Of an approximation of [`Grammar::bracketed`], the strings that are `sentence` once their brackets are removed.
    pub fn bracketings(&self, sentence: &Word, context: &Context) -> Result<Language, Error> {
        Language::made(context, |budget| approx::brackets::of_sentence(&self.language, &sentence.0, budget))
    }

    /// For the same, the transducer that puts the brackets into a sentence.
    pub fn bracketing(&self, context: &Context) -> Result<crate::api::Transducer, Error> {
        approx::brackets::inserting(&self.language, &context.budget()?).map(crate::api::Transducer)
    }

    /// Measures how good it is, which takes up to a second or so for a large grammar.
    pub fn verdict(&self, context: &Context) -> Result<Verdict, Error> {
        let budget = context.budget()?;
        let verdict = match &self.maker {
            Maker::Method(_, origin) | Maker::Script(origin) => {
                best::Verdict::of(self.language.regular(&budget)?, origin, &budget)
            }
            Maker::Itself => Ok(best::Verdict::exact(self.language.regular(&budget)?.states(), Side::Superset)),
            Maker::Best(best) => best.verdict(&budget),
        };
        verdict.map(Verdict)
    }
}

/// A language is an exact approximation of itself.
impl From<Language> for Approximation {
    fn from(language: Language) -> Self {
        Self::of_itself(language.0.into())
    }
}

impl fmt::Debug for Approximation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Approximation({})", self.recipe())
    }
}

impl BestOptions {
    /// A superset of at most 1,000 states.
    pub fn new() -> Self {
        Self(Request::new(best::USUAL_SIZE, Side::Superset))
    }

    /// The most states.
    pub fn max_size(self, max_size: usize) -> Self {
        Self(Request { max_size, ..self.0 })
    }

    /// A superset or a subset.
    pub fn side(self, side: Side) -> Self {
        Self(Request { side, ..self.0 })
    }

    /// Sentences that count in the place of those that the grammar makes likely. A warning counts any others.
    pub fn corpus(self, lines: &[Word]) -> Self {
        Self(Request { corpus: Some(Corpus { lines: Word::unwrap_all(lines).into(), path: None }), ..self.0 })
    }

    /// After so long, the best so far will do.
    pub fn time(self, time: Duration) -> Self {
        Self(Request { time: Some(time), ..self.0 })
    }

    /// Stops after so many rounds, as the [recipe](Approximation::recipe) of a stopped search does.
    pub fn rounds(self, rounds: usize) -> Self {
        Self(Request { rounds: Some(rounds), ..self.0 })
    }
}

impl Default for BestOptions {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for BestOptions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("BestOptions")
            .field("max_size", &self.0.max_size)
            .field("side", &self.0.side)
            .finish_non_exhaustive()
    }
}

impl PatternOptions {
    /// A superset for that engine. It aims at 15,000 characters, and goes beyond that only for the exact language or
    /// the shallowest approximation.
    pub fn new(syntax: Syntax) -> Self {
        Self(PatternRequest::new(Side::Superset, syntax))
    }

    /// A superset or a subset.
    pub fn side(self, side: Side) -> Self {
        Self(PatternRequest { side, ..self.0 })
    }

    /// The most characters of the pattern.
    pub fn max_length(self, max_length: usize) -> Self {
        Self(PatternRequest { max_length: Some(max_length), ..self.0 })
    }

    /// As [`BestOptions::corpus`].
    pub fn corpus(self, lines: &[Word]) -> Self {
        let corpus = Corpus { lines: Word::unwrap_all(lines).into(), path: None };
        Self(PatternRequest { corpus: Some(corpus), ..self.0 })
    }

    /// After so long, the deepest so far will do.
    pub fn time(self, time: Duration) -> Self {
        Self(PatternRequest { time: Some(time), ..self.0 })
    }
}

impl fmt::Debug for PatternOptions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PatternOptions")
            .field("syntax", &self.0.syntax)
            .field("side", &self.0.side)
            .finish_non_exhaustive()
    }
}

/// How good an [`Approximation`] is. It prints as the note that `best` gives.
#[derive(Clone, Debug)]
pub struct Verdict(best::Verdict);

impl Verdict {
    /// Those of its minimal automaton.
    pub fn states(&self) -> usize {
        self.0.states
    }

    /// A shortest non-sentence that a superset accepts, or sentence that a subset loses.
    pub fn shortest_error(&self) -> Witness {
        Witness::of(self.0.shortest_error.clone())
    }

    /// How many strings it was tried on: near misses for a superset, and sentences for a subset. None if it is exact.
    pub fn tried(&self) -> usize {
        self.0.tried
    }

    /// Whether it holds no string, or accepts its symbols in any order, though what it approximates does not.
    pub fn is_trivial(&self) -> bool {
        self.0.is_trivial()
    }

    /// How many of those it judges as the grammar does.
    pub fn right(&self) -> usize {
        self.0.right
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
