//! `best_pattern`: the best approximation of a grammar whose regular expression is short enough to use.
//!
//! The pattern of an automaton that was fitted to a number of states is hopelessly long. A method that keeps the
//! grammar's structure gives a short one. Such a method has a *level*, which says how much nesting it keeps exact, and
//! the search raises that level for as long as the pattern fits.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use super::{Best, CHOOSING_SEED, Corpus, Recipe, Request, corpus, proves_exact};
use crate::approx::{Method, Side, nests_only_in_brackets};
use crate::automaton::{Budget, allowance};
use crate::best::fit::{Target, fit};
use crate::error::{Error, ErrorKind, Result};
use crate::grammar::Grammar;
use crate::language::{Language, Regular};
use crate::pattern::{self, Syntax, WithPattern};
use crate::symbol::Word;

/// The length of pattern that the search aims at if the user gives none. Python compiles a pattern of this many
/// characters in a few hundredths of a second.
const USUAL_LENGTH: usize = 15_000;

// The other constants are round figures, and not tuned.

/// The length that the pattern of the lowest level may have if the user gives none. It is generous because the only
/// other choice is a small fitted automaton, which is usually far looser.
const SHALLOWEST_LENGTH: usize = 100_000;
/// The levels that are tried after level 0. Each costs several times as much as the one before.
const LEVELS: [usize; 9] = [1, 2, 3, 4, 5, 6, 8, 12, 16];
/// The search ends once this many levels in a row have given no usable pattern. One failure does not end it, since
/// lookahead can make the pattern of a higher level the shorter one.
const FAILURES_IN_A_ROW: usize = 2;
/// A superset that accepts more than one in this many near misses is loose enough that a fitted automaton is tried as
/// well.
const MISSES_PER_ACCEPTED: usize = 10;
/// The number of short sentences whose near misses help to choose between supersets when there is no corpus.
const SHORT_SENTENCES: usize = 500;
/// The sizes of the fitted automata that are the last resort. They are tried in this order, until a pattern fits.
const FITTED_STATES: [usize; 5] = [24, 12, 6, 3, 1];

/// What the user asks of [`best_pattern`].
#[derive(Clone)]
pub(crate) struct PatternRequest {
    pub side: Side,
    pub syntax: Syntax,
    /// The greatest length that the pattern may have.
    pub max_length: Option<usize>,
    /// The sentences whose near misses decide between two supersets.
    pub corpus: Option<Corpus>,
    /// The time after which the search returns its best result so far.
    pub time: Option<Duration>,
}

impl PatternRequest {
    pub fn new(side: Side, syntax: Syntax) -> Self {
        Self { side, syntax, max_length: None, corpus: None, time: None }
    }
}

/// A regular expression for an approximation, and what is known about it.
pub(crate) struct Pattern {
    /// The pattern, and its language as a network. The structure of that network is what keeps the pattern short.
    pub written: WithPattern,
    /// Whether the syntax is that of a backtracking engine, and matching is proved to take linear time all the same.
    pub is_proved_safe: bool,
    /// The depth of brackets up to which the pattern is exact, if that can be stated.
    pub exact_depth: Option<usize>,
}

impl Pattern {
    pub fn length(&self) -> usize {
        self.written.pattern.text.len()
    }
}

/// An approximation whose pattern fits.
struct Candidate {
    automaton: Regular,
    recipe: Recipe,
    is_exact: bool,
    pattern: Pattern,
}

/// A method whose level can be raised.
#[derive(Clone, Copy)]
enum Ladder {
    /// `bounded`, with the level as its depth.
    Bounded(Side),
    /// `rtn`, on the grammar unfolded as many times as the level says.
    UnfoldedRtn,
}

/// The search through the levels, with all that its steps share.
#[derive(Clone, Copy)]
struct Climb<'a> {
    grammar: &'a Grammar,
    target: &'a Target,
    request: &'a PatternRequest,
    /// Set when the time has run out, or the user has pressed Ctrl-C.
    was_stopped: &'a AtomicBool,
    /// The budget that work is charged to. It ignores the request's time, since a first result is needed in any case.
    /// Within `in_time`, it is `timed`.
    budget: &'a Budget,
    /// The budget that is interrupted when the request's time is up. It is for improving on the first result.
    timed: &'a Budget,
}

/// Finds the best approximation of `grammar` whose pattern is short enough. Once there is a first result, an
/// interruption ends the search with the best one so far.
pub(crate) fn best_pattern(grammar: &Grammar, request: &PatternRequest, budget: &Budget) -> Result<Best> {
    let target = Target::of_grammar(grammar, budget)?;
    let timed = budget.interrupted_after(request.time);
    let (corpus, left_out) = corpus::sifted(request.corpus.as_ref(), &target, &timed)?;
    let was_stopped = AtomicBool::new(false);
    let climb = Climb { grammar, target: &target, request, was_stopped: &was_stopped, budget, timed: &timed };

    let found = match request.side {
        _ if grammar.self_embedding().is_none() => climb.exactly()?,
        Side::Subset => climb.rungs(Ladder::Bounded(Side::Subset), climb.longest_at_first())?.pop(),
        Side::Superset => climb.tightest_superset(corpus.as_ref().map(|corpus| corpus.parts().seen).as_deref())?,
    };

    // If no method gives a pattern that fits, a small fitted automaton is the last resort.
    let none = || Error::limit(format!("no pattern of at most {} characters was found", climb.longest_at_first()));
    let mut found = found.map_or_else(|| climb.fitted()?.ok_or_else(none), Ok)?;
    if !found.is_exact && !was_stopped.load(Ordering::Relaxed) {
        climb.in_time(|climb| climb.try_to_prove(&mut found))?;
    }

    let Candidate { automaton, recipe, is_exact, pattern } = found;
    let was_stopped = was_stopped.into_inner();
    Ok(Best {
        is_exact,
        was_stopped,
        pattern: Some(pattern),
        left_out,
        corpus,
        ..Best::new(automaton, recipe, request.side, target)
    })
}

impl Climb<'_> {
    /// The exact pattern of a grammar without self-embedding, or `None` if it is too long or too costly.
    fn exactly(&self) -> Result<Option<Candidate>> {
        let longest = self.request.max_length.unwrap_or(pattern::MAX_LENGTH);
        let found = self.attempt_method(Method::exact(), longest, allowance::EXACT_PATTERN)?;
        Ok(found.map(|found| Candidate { is_exact: true, ..found }))
    }

    /// Tries to prove `found` exact, since a self-embedding grammar can still have a regular language. Its levels of
    /// nesting are then needless, so the pattern of its minimal automaton is taken if that is no longer.
    fn try_to_prove(&self, found: &mut Candidate) -> Result<()> {
        found.is_exact = proves_exact(&found.automaton, self.request.side, self.grammar, self.budget)?;
        if !found.is_exact {
            return Ok(());
        }
        found.pattern.exact_depth = None;
        let minimal = || Ok(found.automaton.clone().into());
        if let Some(shorter) =
            self.attempt(found.recipe.clone(), found.pattern.length(), allowance::PATTERN, minimal)?
        {
            found.pattern = shorter.pattern;
        }
        Ok(())
    }

    /// The length that the pattern of level 0, or of a fitted automaton, may have.
    fn longest_at_first(&self) -> usize {
        self.request.max_length.unwrap_or(SHALLOWEST_LENGTH)
    }

    /// Runs `work` under the request's time. Gives `None`, and records that the search was stopped, if it is
    /// interrupted.
    fn in_time<T>(&self, work: impl FnOnce(Climb) -> Result<T>) -> Result<Option<T>> {
        match self.timed.poll().and_then(|()| work(Climb { budget: self.timed, ..*self })) {
            Err(error) if error.kind() == ErrorKind::Interrupted => {
                self.was_stopped.store(true, Ordering::Relaxed);
                Ok(None)
            }
            other => other.map(Some),
        }
    }

    /// Builds several supersets, and gives the one that accepts the fewest near misses. A tie goes to the one with the
    /// greatest exact depth.
    fn tightest_superset(&self, corpus: Option<&[Word]>) -> Result<Option<Candidate>> {
        let mut misses = self.target.near_misses(corpus, None, CHOOSING_SEED, self.budget)?;

        // Made-up sentences nest deeply, and most real texts do not, so near misses of short sentences count too.
        if corpus.is_none() {
            let short = self.grammar.short_sentences(SHORT_SENTENCES, CHOOSING_SEED, self.budget)?;
            misses.extend(self.target.near_misses(Some(&short), None, CHOOSING_SEED, self.budget)?);
        }
        let accepted = |found: &Candidate| misses.iter().filter(|miss| found.automaton.contains(miss)).count();

        // The bases are supersets that check the order of neighbouring symbols at any depth. A fitted automaton takes
        // their place if there are none, or if the best is loose and the fitted one is tighter.
        let mut bases = self.rungs(Ladder::UnfoldedRtn, self.longest_at_first())?;
        if bases.last().is_none_or(|deepest| accepted(deepest) * MISSES_PER_ACCEPTED > misses.len())
            && let Some(fitted) = self.in_time(|climb| climb.fitted())?.flatten()
            && bases.last().is_none_or(|deepest| accepted(&fitted) < accepted(deepest))
        {
            bases = vec![fitted];
        }

        let mut found = self.in_time(|climb| climb.with_exact_depth(&bases))?.unwrap_or_default();
        found.extend(bases.pop());
        Ok(found.into_iter().min_by_key(accepted))
    }

    /// Intersects each level of `bounded` with the highest of `bases` that leaves room for it, by means of a lookahead.
    /// Gives the results with the deepest first.
    ///
    /// `bounded` is exact up to its depth but checks nothing beyond it, so as a superset it is never used alone.
    fn with_exact_depth(&self, bases: &[Candidate]) -> Result<Vec<Candidate>> {
        let Some(shallowest) = bases.first() else { return Ok(Vec::new()) };
        let longest = self.request.max_length.unwrap_or(USUAL_LENGTH);
        let room = longest.saturating_sub(shallowest.pattern.length() + pattern::LOOKAHEAD_LENGTH);
        if room == 0 || !self.request.syntax.has_lookahead() {
            return Ok(Vec::new());
        }
        let mut found = Vec::new();
        for bounded in self.rungs(Ladder::Bounded(Side::Superset), room)? {
            let fits = |base: &&Candidate| {
                base.pattern.length() + bounded.pattern.length() + pattern::LOOKAHEAD_LENGTH <= longest
            };
            let Some(base) = bases.iter().rfind(fits) else { continue };
            let both = self.budget.trial(self.budget.allowance(allowance::PATTERN), || {
                pattern::of_both(&base.pattern.written, &bounded.pattern.written, self.budget)
            })?;
            let Some(written) = both.flatten() else { continue };
            found.push(Candidate {
                automaton: written.language.regular(self.budget)?,
                recipe: base.recipe.and(&bounded.recipe),
                is_exact: false,
                pattern: Pattern { written, ..bounded.pattern },
            });
        }
        found.reverse();
        Ok(found)
    }

    /// The candidates of all levels whose patterns fit, from the lowest level up. The pattern of level 0 may have
    /// `longest_at_first` characters.
    fn rungs(&self, ladder: Ladder, longest_at_first: usize) -> Result<Vec<Candidate>> {
        let Some(first) = self.at_level(ladder, 0, longest_at_first)? else { return Ok(Vec::new()) };

        // If level 0 is already above the usual length, a higher level may be as long as that.
        let longest = self.request.max_length.unwrap_or(USUAL_LENGTH.max(first.pattern.length())).min(longest_at_first);
        let mut rungs = vec![first];
        let mut failures = 0;
        for level in LEVELS {
            let work_before = self.timed.work();
            let Some(outcome) = self.in_time(|climb| climb.at_level(ladder, level, longest))? else { break };
            if let Some(deeper) = outcome {
                rungs.push(deeper);
                failures = 0;
            } else {
                failures += 1;
            }

            // The next level costs several times as much, so it would not finish if this one took half the allowance.
            let was_costly = self.timed.work() - work_before > self.timed.allowance(allowance::PATTERN) / 2;
            if was_costly || failures == FAILURES_IN_A_ROW {
                break;
            }
        }

        // A subset can be empty at its lowest levels.
        rungs.retain(|found| !found.automaton.is_empty());
        Ok(rungs)
    }

    /// The candidate of one level. Gives `None` if its pattern is longer than `longest` or too costly to make, or if it
    /// is for a backtracking engine and is not proved safe.
    fn at_level(&self, ladder: Ladder, level: usize, longest: usize) -> Result<Option<Candidate>> {
        let (method, exact_depth) = match ladder {
            Ladder::Bounded(side) => {
                // If `bounded` counts other nesting than that of brackets, its level is not a depth that a user could
                // see in a text, and so is not reported.
                let is_depth = nests_only_in_brackets(self.grammar, self.budget)?;
                (Method::bounded(level, side), is_depth.then_some(level))
            }
            Ladder::UnfoldedRtn => (Method::rtn(1).unfolded(level), None),
        };
        let found = self.attempt_method(method, longest, allowance::PATTERN)?;
        let is_usable = |found: &Candidate| found.pattern.is_proved_safe || !self.request.syntax.backtracks();
        Ok(found
            .filter(is_usable)
            .map(|found| Candidate { pattern: Pattern { exact_depth, ..found.pattern }, ..found }))
    }

    /// The largest of a few small fitted automata whose pattern fits, if any.
    fn fitted(&self) -> Result<Option<Candidate>> {
        let longest = self.longest_at_first();
        for max_size in FITTED_STATES {
            let request = Request::new(max_size, self.request.side);
            let fitted = fit(self.target, request.for_fit(), self.budget)?;

            // `fit` returns a result even after Ctrl-C, so the interruption must be noticed here.
            self.budget.poll()?;
            let make = || Ok(Language::from(fitted.language));
            if let Some(found) = self.attempt(Recipe::of_fit(request), longest, allowance::PATTERN, make)? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    fn attempt_method(&self, method: Method, longest: usize, steps: u64) -> Result<Option<Candidate>> {
        self.attempt(Recipe::of_methods([method.clone()]), longest, steps, || {
            method.language(self.grammar, self.budget)
        })
    }

    /// Builds a language with `make`, and writes its pattern. Gives `None` if the pattern is longer than `longest`, or
    /// if the work takes more than `steps`.
    fn attempt(
        &self,
        recipe: Recipe,
        longest: usize,
        steps: u64,
        make: impl FnOnce() -> Result<Language>,
    ) -> Result<Option<Candidate>> {
        let budget = self.budget;
        budget.announce(format!("trying the pattern of {recipe}"));
        budget.trial(budget.allowance(steps), || {
            let network = make()?;
            let written = pattern::write_within(&network, self.request.syntax, longest, budget)?;
            let is_proved_safe = self.request.syntax.backtracks() && written.hazard.is_none();
            let automaton = network.regular(budget)?;
            Ok(Candidate {
                automaton,
                recipe,
                is_exact: false,
                pattern: Pattern {
                    written: WithPattern { language: network, pattern: written },
                    is_proved_safe,
                    exact_depth: None,
                },
            })
        })
    }
}
