//! Choosing the approximation to recommend.
//!
//! For a budget of states, the choice is the result of `fit`, unless the published methods (`candidates`, `beam`) do
//! better. For a regular expression, it is the most deeply nested approximation whose pattern is short enough
//! (`pattern`). `usual` has the default for each purpose, and `verdict` says how good a result is.

mod beam;
mod candidates;
mod corpus;
pub(crate) mod fit;
mod pattern;
mod recipe;
mod usual;
mod verdict;

use std::time::Duration;

use beam::{Beam, Found, rounded};
pub(crate) use corpus::Corpus;
use corpus::LeftOut;
use num_bigint::BigUint;
pub(crate) use pattern::{PatternRequest, best_pattern};
use recipe::Recipe;
pub(crate) use usual::{Choice, Purpose, Remark, Wishes, recommend};
pub(crate) use verdict::Verdict;

use crate::approx::{Approximation, Method, Origin, Side};
use crate::automaton::{Budget, allowance};
use crate::error::{Error, ErrorKind, Result};
use crate::grammar::Grammar;
use crate::language::{Language, Regular};
use crate::strings::{Search, Strings};
use crate::symbol::Word;
use fit::{Fitted, Scale, Target};

/// The default budget of states. `docs/performance.md` shows what it achieves on real grammars.
pub(crate) const USUAL_SIZE: usize = 1000;
/// The number of lengths, from that of the shortest sentence, that count as short. Subsets are compared by their short
/// sentences, and a superset is made exact for them as far as its states allow. A round figure, not tuned: each further
/// length costs more work.
const SHORT_LENGTHS: usize = 9;
/// The seed of the near misses that decide between two supersets. It differs from the seed of those that the result is
/// reported on, so that the choice does not flatter the report.
const CHOOSING_SEED: u64 = 1;
/// The largest parameter of `lc` that is tried in proving a superset exact. A round figure, not tuned: each higher one
/// proves a little more, and costs much more.
const HIGHEST_PROOF_STACK: usize = 4;

/// What is asked of `best` or `fit`.
#[derive(Clone)]
pub(crate) struct Request {
    pub max_size: usize,
    pub side: Side,
    pub corpus: Option<Corpus>,
    /// The time after which the search stops, and returns the best result so far.
    pub time: Option<Duration>,
    /// The number of rounds of fitting after which to stop. It reproduces the result of an interrupted run.
    pub rounds: Option<usize>,
}

impl Request {
    pub fn new(max_size: usize, side: Side) -> Self {
        Self { max_size, side, corpus: None, time: None, rounds: None }
    }

    fn lines(&self) -> Option<&[Word]> {
        self.corpus.as_ref().map(|corpus| &corpus.lines[..])
    }

    fn for_fit(&self) -> fit::Request<'_> {
        fit::Request { max_size: self.max_size, side: self.side, corpus: self.lines(), rounds: self.rounds }
    }
}

/// The chosen approximation, with what is needed to reproduce it and to report on it.
pub(crate) struct Best {
    pub automaton: Regular,
    pub recipe: Recipe,
    pub side: Side,
    pub is_exact: bool,
    /// Whether Ctrl-C or the time that was asked for ended the work.
    pub was_stopped: bool,
    /// The regular expression, if one was asked for.
    pub pattern: Option<pattern::Pattern>,
    /// The lines of the corpus that were left out because they are not sentences.
    pub left_out: Option<LeftOut>,
    target: Target,
    /// The corpus, without the lines that were left out.
    corpus: Option<Corpus>,
}

/// The best approximation of `grammar` that fitting and the published methods can find. An interruption is not an
/// error: the best result so far is returned.
pub(crate) fn best(grammar: &Grammar, request: &Request, budget: &Budget) -> Result<Best> {
    choose(Target::of_grammar(grammar, budget)?, request, Some(grammar), budget)
}

/// Like [`best`], but by fitting alone, without the published methods. So it takes a regular language too.
pub(crate) fn fit(strings: &Strings, request: &Request, budget: &Budget) -> Result<Best> {
    let target = match strings.cheapest(budget)? {
        Strings::Grammar(grammar) => Target::of_grammar(&grammar, budget)?,
        Strings::Language(language) => Target::Regular(language.regular(budget)?),
        Strings::Source(source) => return fit(&source.tokens, request, budget),
        Strings::Difference(_) => {
            return Err(Error::input("a difference with a grammar cannot be fitted"));
        }
    };
    choose(target, request, None, budget)
}

/// Fits an automaton to `target`, and then tries to improve it. The published methods are tried only if `original` is
/// given, which is the grammar that the target was made from.
fn choose(target: Target, request: &Request, original: Option<&Grammar>, budget: &Budget) -> Result<Best> {
    if request.max_size == 0 {
        return Err(Error::input("an automaton needs at least 1 state"));
    }
    let budget = &budget.interrupted_after(request.time);
    let (corpus, left_out) = corpus::sifted(request.corpus.as_ref(), &target, budget)?;

    // A subset is asked to accept the lines, so it must see them all. A superset accepts them in any case, so some are
    // held out to measure it on.
    let seen = corpus.as_ref().map(|corpus| match request.side {
        Side::Superset => Corpus { lines: corpus.parts().seen, path: None },
        Side::Subset => corpus.clone(),
    });
    let sifted = Request { corpus: seen, ..request.clone() };
    let Fitted { language, is_exact, stopped_after } = fit::fit(&target, sifted.for_fit(), budget)?;

    // The recipe records the round at which fitting was interrupted, so that it gives the same automaton again.
    let grammar = if let Target::Grammar(grammar) = &target { Some(original.unwrap_or(grammar).clone()) } else { None };
    let recipe = match grammar {
        Some(_) if is_exact => Recipe::of_methods([Method::exact()]),
        _ => Recipe::of_fit(Request { rounds: stopped_after.or(request.rounds), ..request.clone() }),
    };
    let mut best = Best {
        is_exact,
        was_stopped: stopped_after.is_some(),
        left_out,
        corpus,
        ..Best::new(language, recipe, request.side, target)
    };

    // `improve` leaves a valid result after each of its steps, so an interruption loses nothing.
    if let Some(grammar) = grammar.filter(|_| !best.is_exact && !best.was_stopped) {
        match best.improve(&grammar.without_weights().reduced(), request.max_size, original.is_some(), budget) {
            Err(error) if error.kind() == ErrorKind::Interrupted => best.was_stopped = true,
            other => other?,
        }
    }
    Ok(best)
}

impl Best {
    fn new(automaton: Regular, recipe: Recipe, side: Side, target: Target) -> Self {
        Self {
            automaton,
            recipe,
            side,
            is_exact: false,
            was_stopped: false,
            pattern: None,
            left_out: None,
            target,
            corpus: None,
        }
    }

    fn lines(&self) -> Option<&[Word]> {
        self.corpus.as_ref().map(|corpus| &corpus.lines[..])
    }

    pub fn language(&self) -> Language {
        self.pattern.as_ref().map_or_else(|| self.automaton.clone().into(), |pattern| pattern.written.language.clone())
    }

    /// The result together with its origin. `grammar` must be the grammar that it was made for.
    pub fn approximation(&self, grammar: &Grammar) -> Approximation {
        let recipe = Some(self.recipe.to_string());
        let pattern = self.pattern.as_ref().map(|pattern| pattern.written.pattern.clone());
        let origin = Origin { grammar: grammar.clone(), side: self.side, is_exact: self.is_exact, recipe, pattern };
        Approximation { language: self.language(), origin: origin.into() }
    }

    /// Tries the published methods if `with_methods`, and then to prove the result exact.
    fn improve(&mut self, grammar: &Grammar, max_size: usize, with_methods: bool, budget: &Budget) -> Result<()> {
        budget.announce("trying the published methods".to_owned());
        let scale = self.target.scale(budget)?;
        let beam = Beam::new(grammar, &self.target, scale, max_size);
        let looseness = rounded(scale.looseness(&self.automaton, budget)?);
        if self.side == Side::Subset {
            if with_methods {
                self.adopt_largest(&beam.subsets(budget)?, looseness, scale, budget)?;
            }
        } else {
            if with_methods {
                self.tighten(&beam.tightest_superset(looseness, budget)?, looseness, max_size, budget)?;
                self.spend_spare_states(grammar, scale, max_size, budget)?;
            }
        }
        self.is_exact = proves_exact(&self.automaton, self.side, grammar, budget)?;
        Ok(())
    }

    fn adopt(&mut self, found: &Found) {
        self.automaton = found.language.clone();
        self.recipe = found.recipe();
    }

    /// Replaces the present subset, which has the given `looseness`, by the best of `subsets` if that has more
    /// [`Merit`].
    fn adopt_largest(&mut self, subsets: &[Found], looseness: f64, scale: Scale, budget: &Budget) -> Result<()> {
        let corpus = self.corpus.as_ref().map(|corpus| corpus.lines.clone()).unwrap_or_default();
        let mut leader = Merit::of(&self.automaton, looseness, &corpus, scale, budget)?;
        for found in subsets {
            let merit = Merit::of(&found.language, found.looseness, &corpus, scale, budget)?;
            if merit > leader {
                self.adopt(found);
                leader = merit;
            }
        }
        Ok(())
    }

    /// Takes the intersection of the present superset with `found` if that fits, and otherwise the better of the two.
    fn tighten(&mut self, found: &Found, looseness: f64, max_size: usize, budget: &Budget) -> Result<()> {
        let intersect = || self.automaton.intersection(&found.language, budget);
        match budget.trial(budget.allowance(allowance::CHECK), intersect)?.filter(|both| both.states() <= max_size) {
            // If one contains the other, the recipe needs only the smaller.
            Some(both) if both.equals(&found.language, budget)? => self.adopt(found),
            Some(both) if both.equals(&self.automaton, budget)? => {}
            Some(both) => {
                self.automaton = both;
                self.recipe = self.recipe.and(&found.recipe());
            }
            None if self.is_beaten_by(found, looseness, budget)? => self.adopt(found),
            None => {}
        }
        Ok(())
    }

    /// Makes the superset exact for as many of the shortest lengths as its states allow. This consults the grammar
    /// itself, so it rules out strings that the reference of `fit` cannot.
    fn spend_spare_states(&mut self, grammar: &Grammar, scale: Scale, max_size: usize, budget: &Budget) -> Result<()> {
        let mut sharpest: Option<(Method, Regular)> = None;
        budget.trial(budget.allowance(allowance::SHORT_LENGTHS), || {
            for length in scale.shortest..scale.shortest + SHORT_LENGTHS {
                let method = Method::exact_to(length);
                let both = self.automaton.intersection(&method.language(grammar, budget)?.regular(budget)?, budget)?;
                if both.states() > max_size {
                    break;
                }
                if !both.equals(sharpest.as_ref().map_or(&self.automaton, |(_, before)| before), budget)? {
                    sharpest = Some((method, both));
                }
            }
            Ok(())
        })?;
        if let Some((method, both)) = sharpest {
            self.automaton = both;
            self.recipe = self.recipe.and(&Recipe::of_methods([method]));
        }
        Ok(())
    }

    /// Whether `found` is a better superset than the present one, which has the given `looseness`.
    ///
    /// `found` must be tighter. If it accepts more near misses, its fewer strings must make up for them under the
    /// objective of fitting. With a corpus, it must not accept more near misses at all.
    fn is_beaten_by(&self, found: &Found, looseness: f64, budget: &Budget) -> Result<bool> {
        if found.looseness >= looseness {
            return Ok(false);
        }
        let seen = self.corpus.as_ref().map(|corpus| corpus.parts().seen);
        let misses = self.target.near_misses(seen.as_deref(), Some(&self.automaton), CHOOSING_SEED, budget)?;
        let accepted_by = |language: &Regular| misses.iter().filter(|miss| language.contains(miss)).count();
        let by_present = accepted_by(&self.automaton);
        let by_found = accepted_by(&found.language);
        let makes_up = fit::objective(found.looseness, by_found, misses.len())
            < fit::objective(looseness, by_present, misses.len());
        Ok(by_found <= by_present || self.corpus.is_none() && makes_up)
    }
}

/// What a subset is judged by. Fields are compared in order, and more is better in each.
#[derive(PartialEq, PartialOrd)]
struct Merit {
    /// The number of lines of the corpus that the subset accepts.
    corpus_lines: usize,
    /// The number of its strings of the [`SHORT_LENGTHS`].
    short_strings: BigUint,
    looseness: f64,
    /// The last resort: where the counts are equal, the larger automaton is taken to have more long strings.
    states: usize,
}

impl Merit {
    fn of(subset: &Regular, looseness: f64, corpus: &[Word], scale: Scale, budget: &Budget) -> Result<Self> {
        let count = |length| Ok(subset.count(length, budget)?.unwrap_or_default());
        let short_strings = (scale.shortest..scale.shortest + SHORT_LENGTHS).map(count).sum::<Result<_>>()?;
        let corpus_lines = corpus.iter().filter(|line| subset.contains(line)).count();
        Ok(Self { corpus_lines, short_strings, looseness, states: subset.states() })
    }
}

/// Tries to prove that `language` is exactly the grammar's. A subset is exact if it has every sentence, and a superset
/// if it lies within some subset. `false` may only mean that no proof was found.
fn proves_exact(language: &Regular, side: Side, grammar: &Grammar, budget: &Budget) -> Result<bool> {
    let proof = budget.trial(budget.allowance(allowance::CHECK), || {
        if side == Side::Subset {
            return grammar.is_within(language, budget);
        }

        // A wrong string is found sooner than a proof fails, so look for one first. The allowance for that scales with
        // the effort, like the trial around it, and so leaves most of the trial for the proof.
        let first_look = budget.allowance(allowance::FIRST_ERROR);
        if Search::new(&language.into(), &grammar.into()).shortest(first_look, budget)?.witness().is_some() {
            return Ok(false);
        }
        for height in 1..=HIGHEST_PROOF_STACK {
            let subset = Method::lc(height).language(grammar, budget)?.regular(budget)?;
            if language.is_within(&subset, budget)? {
                return Ok(true);
            }
        }
        Ok(false)
    })?;
    Ok(proof == Some(true))
}
