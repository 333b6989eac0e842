//! The best language whose pattern is short enough to use.
//!
//! The pattern of an automaton that was fitted to a number of states is hopelessly long. A method that keeps the
//! grammar's structure gives a short one, so the levels of nesting that it keeps exact are raised while it fits.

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

/// Python compiles so many characters in a few hundredths of a second.
const USUAL_LENGTH: usize = 15_000;
/// The shallowest approximation may be so long: it is still far tighter than a fitted one.
const SHALLOWEST_LENGTH: usize = 100_000;
const LEVELS: [usize; 9] = [1, 2, 3, 4, 5, 6, 8, 12, 16];
/// Lookahead can make a deeper pattern the shorter, so one that is too long does not end the search.
const MISSES_IN_A_ROW: usize = 2;
/// A superset that lets more than one near miss in so many through is compared with a fitted automaton.
const MISSES_PER_ACCEPTED: usize = 10;
const SHORT_SENTENCES: usize = 500;
/// The last resort, from tight to short.
const FITTED_STATES: [usize; 5] = [24, 12, 6, 3, 1];

#[derive(Clone)]
pub(crate) struct PatternRequest {
    pub side: Side,
    pub syntax: Syntax,
    pub max_length: Option<usize>,
    /// Its near misses decide between two supersets.
    pub corpus: Option<Corpus>,
    /// After so long, the deepest so far will do.
    pub time: Option<Duration>,
}

impl PatternRequest {
    pub fn new(side: Side, syntax: Syntax) -> Self {
        Self { side, syntax, max_length: None, corpus: None, time: None }
    }
}

pub(crate) struct Pattern {
    /// The language as a network, whose structure keeps the pattern short, and that pattern.
    pub written: WithPattern,
    /// Whether its engine backtracks, and is proved to take linear time all the same.
    pub is_proved_safe: bool,
    /// The depth of nesting up to which it is exact.
    pub exact_depth: Option<usize>,
}

impl Pattern {
    pub fn length(&self) -> usize {
        self.written.pattern.text.len()
    }
}

struct Candidate {
    automaton: Regular,
    recipe: Recipe,
    is_exact: bool,
    pattern: Pattern,
}

/// A method whose levels can be raised.
#[derive(Clone, Copy)]
enum Ladder {
    Bounded(Side),
    UnfoldedRtn,
}

#[derive(Clone, Copy)]
struct Climb<'a> {
    grammar: &'a Grammar,
    target: &'a Target,
    request: &'a PatternRequest,
    was_stopped: &'a AtomicBool,
    /// For the first result, which is needed whatever the time.
    budget: &'a Budget,
    /// For improving on it.
    timed: &'a Budget,
}

/// An interruption ends the work with the best so far, once there is one.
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
    fn exactly(&self) -> Result<Option<Candidate>> {
        let longest = self.request.max_length.unwrap_or(pattern::MAX_LENGTH);
        let found = self.attempt_method(Method::exact(), longest, allowance::EXACT_PATTERN)?;
        Ok(found.map(|found| Candidate { is_exact: true, ..found }))
    }

    /// A self-embedding grammar can have a regular language. Its levels of nesting are then so much spare text.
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

    fn longest_at_first(&self) -> usize {
        self.request.max_length.unwrap_or(SHALLOWEST_LENGTH)
    }

    /// Runs `work` until the time is up. `None` if it is.
    fn in_time<T>(&self, work: impl FnOnce(Climb) -> Result<T>) -> Result<Option<T>> {
        match self.timed.poll().and_then(|()| work(Climb { budget: self.timed, ..*self })) {
            Err(error) if error.kind() == ErrorKind::Interrupted => {
                self.was_stopped.store(true, Ordering::Relaxed);
                Ok(None)
            }
            other => other.map(Some),
        }
    }

    /// The one that accepts the fewest near misses, and of equal ones the first.
    fn tightest_superset(&self, corpus: Option<&[Word]>) -> Result<Option<Candidate>> {
        let mut misses = self.target.near_misses(corpus, None, CHOOSING_SEED, self.budget)?;
        // Made-up sentences nest deep, and most texts do not.
        if corpus.is_none() {
            let short = self.grammar.short_sentences(SHORT_SENTENCES, CHOOSING_SEED, self.budget)?;
            misses.extend(self.target.near_misses(Some(&short), None, CHOOSING_SEED, self.budget)?);
        }
        let accepted = |found: &Candidate| misses.iter().filter(|miss| found.automaton.contains(miss)).count();
        let mut local = self.rungs(Ladder::UnfoldedRtn, self.longest_at_first())?;
        if local.last().is_none_or(|deepest| accepted(deepest) * MISSES_PER_ACCEPTED > misses.len())
            && let Some(fitted) = self.in_time(|climb| climb.fitted())?.flatten()
            && local.last().is_none_or(|deepest| accepted(&fitted) < accepted(deepest))
        {
            local = vec![fitted];
        }
        let mut found = self.in_time(|climb| climb.with_exact_depth(&local))?.unwrap_or_default();
        found.extend(local.pop());
        Ok(found.into_iter().min_by_key(accepted))
    }

    /// `bounded` checks nothing beyond its depth, so it never stands alone. A lookahead adds it where there is room.
    fn with_exact_depth(&self, local: &[Candidate]) -> Result<Vec<Candidate>> {
        let (Some(shallowest), syntax) = (local.first(), self.request.syntax) else { return Ok(Vec::new()) };
        let longest = self.request.max_length.unwrap_or(USUAL_LENGTH);
        let room = longest.saturating_sub(shallowest.pattern.length() + pattern::LOOKAHEAD_LENGTH);
        if room == 0 || !syntax.has_lookahead() {
            return Ok(Vec::new());
        }
        let mut found = Vec::new();
        for bounded in self.rungs(Ladder::Bounded(Side::Superset), room)? {
            let fits = |other: &&Candidate| {
                other.pattern.length() + bounded.pattern.length() + pattern::LOOKAHEAD_LENGTH <= longest
            };
            let Some(other) = local.iter().rfind(fits) else { continue };
            let both = self.budget.trial(self.budget.allowance(allowance::PATTERN), || {
                pattern::of_both(&other.pattern.written, &bounded.pattern.written, self.budget)
            })?;
            let Some(written) = both.flatten() else { continue };
            found.push(Candidate {
                automaton: written.language.regular(self.budget)?,
                recipe: other.recipe.and(&bounded.recipe),
                is_exact: false,
                pattern: Pattern { written, ..bounded.pattern },
            });
        }
        found.reverse();
        Ok(found)
    }

    /// The levels whose patterns fit, from the shallowest. That one may have `longest_at_first` characters.
    fn rungs(&self, ladder: Ladder, longest_at_first: usize) -> Result<Vec<Candidate>> {
        let Some(first) = self.at_level(ladder, 0, longest_at_first)? else { return Ok(Vec::new()) };
        let longest = self.request.max_length.unwrap_or(USUAL_LENGTH.max(first.pattern.length())).min(longest_at_first);
        let mut rungs = vec![first];
        let mut misses = 0;
        for level in LEVELS {
            let work_before = self.timed.work();
            match self.in_time(|climb| climb.at_level(ladder, level, longest))? {
                Some(Some(deeper)) => {
                    rungs.push(deeper);
                    misses = 0;
                }
                Some(None) => misses += 1,
                None => break,
            }
            // The next one costs several times as much, and would not finish.
            let was_costly = self.timed.work() - work_before > self.timed.allowance(allowance::PATTERN) / 2;
            if was_costly || misses == MISSES_IN_A_ROW {
                break;
            }
        }
        rungs.retain(|found| !found.automaton.is_empty());
        Ok(rungs)
    }

    fn at_level(&self, ladder: Ladder, level: usize, longest: usize) -> Result<Option<Candidate>> {
        let (method, exact_depth) = match ladder {
            Ladder::Bounded(side) => {
                // Where other calls count as well, the level is no depth that a reader of the text could count.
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

    fn fitted(&self) -> Result<Option<Candidate>> {
        let longest = self.longest_at_first();
        for max_size in FITTED_STATES {
            let request = Request::new(max_size, self.request.side);
            let fitted = fit(self.target, request.for_fit(), self.budget)?;
            // `fit` answers Ctrl-C with a result, and the search must end there.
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

    /// `None` if the pattern is too long, or too costly to make and prove.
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
