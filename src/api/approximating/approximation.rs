//! Approximating a grammar by a given method or by a search for the best automaton, and judging the result.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use crate::api::running::session::Messages;
use crate::api::{Context, Grammar, Language, Witness, Word};
use crate::approx::{self, Method, Origin, Side, Traced};
use crate::best::{self, Best, Corpus, PatternRequest, Remark, Request};
use crate::error::{Error, Result, Warning};
use crate::script::report_best;

use crate::language::Connective;
use crate::pattern::{self, Syntax};
use crate::strings::Strings;
use crate::{grammar, language};

/// A regular language that is a superset or a subset of a grammar's language, or of another regular language.
///
/// The result of a method is a network of small automata that call one another, which may be far smaller than a single
/// automaton. A network can test strings and be written to a file as it is. [`Self::language`] expands it into its
/// minimal automaton.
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
    /// The grammar that is approximated, and from which side. It is `None` if a language is approximated.
    pub(in crate::api) origin: Option<Arc<Origin>>,
    maker: Maker,
    /// A note on what the user may not expect of a recommended approximation.
    pub(in crate::api) remark: Option<Remark>,
    /// Whether the grammar itself was recommended, and this subset only stands in for it. GBNF can hold the grammar, so
    /// the grammar is what is written in that format.
    pub(in crate::api) is_grammar_in_gbnf: bool,
}

/// What made an approximation, which decides where its side, recipe and verdict come from.
#[derive(Clone)]
enum Maker {
    /// A single method.
    Method(Method, Arc<Origin>),
    /// A search by `best`, `fit` or `best_pattern`.
    Best(Arc<Best>),
    /// A script or the user's function, of which only the origin is known.
    Script(Arc<Origin>),
    /// Nothing: the approximation is a plain language, taken as an exact approximation of itself.
    Itself,
}

/// The options of [`Grammar::best`], [`Grammar::fit`] and [`Language::fit`].
///
/// ```
/// use fsc::{BestOptions, Context, Grammar, Side, Strings};
///
/// let context = Context::new();
/// let grammar = Grammar::from_text("S -> a S b | c", &context)?;
/// let subset = grammar.best(&BestOptions::new().max_size(6).side(Side::Subset), &context)?;
/// assert!(subset.language(&context)?.states() <= 6);
/// assert!(subset.is_within(&grammar, &context)?);
/// # Ok::<(), fsc::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct BestOptions(Request);

/// The options of [`Grammar::best_pattern`].
///
/// ```
/// use fsc::{Context, Grammar, PatternOptions, Syntax};
///
/// let context = Context::new();
/// let grammar = Grammar::from_text("S -> '(' S ')' | 'x'", &context)?;
/// let best = grammar.best_pattern(&PatternOptions::new(Syntax::Python).max_length(50), &context)?;
/// assert!(best.to_pattern(Syntax::Python, &context)?.len() <= 50);
/// # Ok::<(), fsc::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct PatternOptions(PatternRequest);

impl Grammar {
    /// Approximates the grammar by `method`.
    pub fn approximate(&self, method: &Method, context: &Context) -> Result<Approximation, Error> {
        Ok(Approximation::of_method(method.clone(), method.build(&self.0, &context.budget()?)?))
    }

    /// Searches for the tightest superset, or the largest subset, that fits within a number of states.
    ///
    /// The result is that of [`Self::fit`], unless the published methods do better. If the grammar's exact automaton
    /// fits, that is the result.
    pub fn best(&self, options: &BestOptions, context: &Context) -> Result<Approximation, Error> {
        Ok(Approximation::of_best(best::best(&self.0, &options.0, &context.budget()?)?, Some(&self.0), context))
    }

    /// Builds a tight superset, or a large subset, within a number of states.
    ///
    /// Unlike [`Self::best`], this does not also try the published methods.
    pub fn fit(&self, options: &BestOptions, context: &Context) -> Result<Approximation, Error> {
        let fitted = best::fit(&Strings::Grammar(self.0.clone()), &options.0, &context.budget()?)?;
        Ok(Approximation::of_best(fitted, Some(&self.0), context))
    }

    /// Like [`Self::best`], but limits the length of the result's regular expression, and not its number of states.
    ///
    /// [`Approximation::to_pattern`] gives that expression.
    pub fn best_pattern(&self, options: &PatternOptions, context: &Context) -> Result<Approximation, Error> {
        Ok(Approximation::of_best(best::best_pattern(&self.0, &options.0, &context.budget()?)?, Some(&self.0), context))
    }
}

impl Language {
    /// Builds a superset or a subset of this language within a number of states.
    ///
    /// If the language itself fits, that is the result.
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

    /// Wraps the result of a search, and warns of any lines of the corpus that it left out. `grammar` is `None` if a
    /// language was fitted.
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

    /// Wraps an approximation that a script or the user's function has made.
    pub(in crate::api) fn of_register(language: language::Language, origin: Arc<Origin>) -> Self {
        Self {
            language,
            origin: Some(origin.clone()),
            maker: Maker::Script(origin),
            remark: None,
            is_grammar_in_gbnf: false,
        }
    }

    /// Wraps a language as an exact approximation of itself, without expanding it.
    pub(in crate::api) fn of_itself(language: language::Language) -> Self {
        Self { language, origin: None, maker: Maker::Itself, remark: None, is_grammar_in_gbnf: false }
    }

    /// Gives the command's notes on a recommended approximation: how good it is, and what the user may not expect.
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

    /// Whether the approximation is a superset or a subset.
    pub fn side(&self) -> Side {
        match &self.maker {
            Maker::Method(method, _) => method.side(),
            Maker::Best(best) => best.side,
            Maker::Script(origin) => origin.side,
            Maker::Itself => Side::Superset,
        }
    }

    /// Whether the approximation is known to have exactly the strings of what it approximates.
    pub fn is_exact(&self) -> bool {
        match &self.maker {
            Maker::Method(_, origin) | Maker::Script(origin) => origin.is_exact,
            Maker::Itself => true,
            Maker::Best(best) => best.is_exact,
        }
    }

    /// Whether the search for this approximation was ended early, by [`Context::cancel`] or [`BestOptions::time`].
    pub fn was_stopped(&self) -> bool {
        matches!(&self.maker, Maker::Best(best) if best.was_stopped)
    }

    /// A script expression, such as `fit(g, 6)`, that makes this approximation again from its grammar `g`.
    ///
    /// The expression gives the same result under the same [`Limits::effort`](crate::Limits::effort). It is empty if it
    /// is not known, as for a method's result that was taken from a [`Session`](crate::Session).
    pub fn recipe(&self) -> String {
        match &self.maker {
            Maker::Method(method, _) => method.to_string(),
            Maker::Best(best) => best.recipe.to_string(),
            Maker::Script(origin) => origin.recipe.clone().unwrap_or_default(),
            Maker::Itself => String::new(),
        }
    }

    /// The approximation as a minimal automaton. A network is expanded now, which can reach the limit on states.
    pub fn language(&self, context: &Context) -> Result<Language, Error> {
        Language::expanded(&self.language, &context.budget()?)
    }

    /// The strings that both approximations have. A [`Language`] can be made an operand with `into`.
    ///
    /// The result counts as an approximation of itself alone, but it remembers its operands. So
    /// [`Strings::is_within`](crate::Strings::is_within) proves only what is not known of them, and a large network is
    /// not expanded until its automaton is needed.
    ///
    /// ```
    /// use fsc::{Context, Grammar, Method, Strings};
    ///
    /// let context = Context::new();
    /// let grammar = Grammar::from_text("S -> a S b | c", &context)?;
    /// let loose = grammar.approximate(&Method::rtn(1), &context)?;
    /// let both = loose.intersection(&grammar.approximate(&Method::ngram(3), &context)?, &context)?;
    /// assert!(grammar.is_within(&both, &context)?);
    /// # Ok::<(), fsc::Error>(())
    /// ```
    pub fn intersection(&self, other: &Self, context: &Context) -> Result<Self, Error> {
        self.combined(Connective::And, other, context)
    }

    /// The strings that either approximation has. The result remembers its operands, as that of
    /// [`Self::intersection`] does.
    pub fn union(&self, other: &Self, context: &Context) -> Result<Self, Error> {
        self.combined(Connective::Or, other, context)
    }

    pub(in crate::api) fn traced(&self) -> Traced {
        Traced { language: self.language.clone(), origin: self.origin.clone() }
    }

    fn combined(&self, connective: Connective, other: &Self, context: &Context) -> Result<Self> {
        let members = [self, other].map(|each| each.traced().into());
        language::Language::combined(connective, members.into(), &context.budget()?).map(Self::of_itself)
    }

    /// A regular expression for the engine `syntax` that matches, in full, exactly the approximation's strings.
    ///
    /// Unlike [`Language::to_pattern`], this uses the structure of the grammar, which keeps the expression far shorter.
    pub fn to_pattern(&self, syntax: Syntax, context: &Context) -> Result<String, Error> {
        let known = self.origin.as_ref().and_then(|origin| origin.pattern.as_ref());
        pattern::write(&self.language, known, syntax, &|warning| context.warn(warning), &context.budget()?)
    }

    /// The bracketings of `sentence`: the strings of this approximation that equal it once their brackets are removed.
    ///
    /// This is meant for an approximation of [`Grammar::bracketed`].
    pub fn bracketings(&self, sentence: &Word, context: &Context) -> Result<Language, Error> {
        Language::made(context, |budget| approx::brackets::of_sentence(&self.language, &sentence.0, budget))
    }

    /// The transducer that inserts brackets into a sentence, in every way that this approximation allows.
    ///
    /// This is meant for an approximation of [`Grammar::bracketed`].
    pub fn bracketing(&self, context: &Context) -> Result<crate::api::Transducer, Error> {
        approx::brackets::inserting(&self.language, &context.budget()?).map(crate::api::Transducer)
    }

    /// Measures how good the approximation is. That takes up to a second or so for a large grammar.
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

/// Takes a language as an exact approximation of itself.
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
    /// The default options, which ask for a superset of at most 1,000 states.
    pub fn new() -> Self {
        Self(Request::new(best::USUAL_SIZE, Side::Superset))
    }

    /// Limits the result to `max_size` states.
    pub fn max_size(self, max_size: usize) -> Self {
        Self(Request { max_size, ..self.0 })
    }

    /// Sets whether the result is a superset or a subset.
    pub fn side(self, side: Side) -> Self {
        Self(Request { side, ..self.0 })
    }

    /// Fits the result to these sentences, and measures it on them in place of sentences made up from the grammar.
    ///
    /// Lines that are not sentences are left out, and a warning counts them.
    pub fn corpus(self, lines: &[Word]) -> Self {
        Self(Request { corpus: Some(Corpus { lines: Word::unwrap_all(lines).into(), path: None }), ..self.0 })
    }

    /// Ends the search after `time`, with the best result so far.
    pub fn time(self, time: Duration) -> Self {
        Self(Request { time: Some(time), ..self.0 })
    }

    /// Ends the search after `rounds` rounds of refinement.
    ///
    /// Unlike a time, this gives the same result on every machine. The [recipe](Approximation::recipe) of a search that
    /// was stopped early uses it.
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
    /// The default options, which ask for a superset whose regular expression is for the engine `syntax`.
    ///
    /// The search aims at 15,000 characters. It goes beyond that only for the exact language, or for the approximation
    /// with the least nesting.
    pub fn new(syntax: Syntax) -> Self {
        Self(PatternRequest::new(Side::Superset, syntax))
    }

    /// Sets whether the result is a superset or a subset.
    pub fn side(self, side: Side) -> Self {
        Self(PatternRequest { side, ..self.0 })
    }

    /// Limits the regular expression to `max_length` characters.
    pub fn max_length(self, max_length: usize) -> Self {
        Self(PatternRequest { max_length: Some(max_length), ..self.0 })
    }

    /// Sets the sentences that matter most, as [`BestOptions::corpus`] does.
    pub fn corpus(self, lines: &[Word]) -> Self {
        let corpus = Corpus { lines: Word::unwrap_all(lines).into(), path: None };
        Self(PatternRequest { corpus: Some(corpus), ..self.0 })
    }

    /// Ends the search after `time`, with the most deeply nested approximation so far.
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

/// How good an [`Approximation`] is. It prints as the note that the script function `best` gives.
///
/// ```
/// use fsc::{Context, Grammar, Method, Witness};
///
/// let context = Context::new();
/// let grammar = Grammar::from_text("S -> a S b | c", &context)?;
/// let verdict = grammar.approximate(&Method::rtn(1), &context)?.verdict(&context)?;
/// assert_eq!(verdict.states(), 2);
/// assert!(matches!(verdict.shortest_error(), Witness::Found(word) if word.len() == 2));
/// assert!(verdict.right() < verdict.tried());
/// # Ok::<(), fsc::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Verdict(best::Verdict);

impl Verdict {
    /// The number of states of the approximation's minimal automaton.
    pub fn states(&self) -> usize {
        self.0.states
    }

    /// A shortest string that the approximation gets wrong: a non-sentence that a superset accepts, or a sentence that
    /// a subset rejects.
    pub fn shortest_error(&self) -> Witness {
        Witness::of(self.0.shortest_error.clone())
    }

    /// The number of strings that the approximation was tested on, which is 0 if it is exact.
    ///
    /// A subset is tested on sentences. A superset is tested on near misses, which are sentences with one symbol
    /// deleted, inserted or replaced so that they are wrong.
    pub fn tried(&self) -> usize {
        self.0.tried
    }

    /// Whether the approximation is not exact and says next to nothing: it is an empty subset, or a superset that
    /// accepts its symbols in any order.
    pub fn is_trivial(&self) -> bool {
        self.0.is_trivial()
    }

    /// How many of the [tested](Self::tried) strings the approximation judges as the grammar does.
    pub fn right(&self) -> usize {
        self.0.right
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
