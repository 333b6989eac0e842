//! Building an automaton for a budget of states: the tightest superset, or the largest subset, that can be found.
//!
//! Both are fitted to a [`Reference`], a large ε-automaton on the same side of the target. A superset grows from one
//! state (`grow`), and a subset shrinks from many (`explore`, `prune`). Every step keeps the result on its side, so
//! the work can stop after any round.

mod contexts;
mod draft;
mod explore;
mod flow;
mod grow;
mod lanes;
mod machines;
mod near_miss;
mod paths;
mod prune;
mod reference;
mod split;
mod target;
mod view;

pub(crate) use flow::Scale;
use grow::Growth;
use near_miss::NearMisses;
use reference::Reference;
pub(crate) use target::Target;

use crate::approx::Side;
use crate::automaton::{Budget, Class, Dfa, NO_CLASS, allowance};
use crate::error::{ErrorKind, Result};

use crate::language::Regular;
use crate::symbol::{Letter, Word};

/// A first pass with this share of the effort gives an early stop something to return.
const FIRST_PASS: f64 = 0.03;
/// The near misses that a superset is trained on, and the sentences that they come from.
const TRAINING_MISSES: f64 = 60_000.0;
const EDITS_PER_SENTENCE: usize = 16;
/// The nodes of a grammar's reference: so many, so many for each state, so many for each symbol of its rules; at most.
const NODES: (usize, usize, usize) = (6000, 6, 2);
const MOST_NODES: usize = 90_000;
/// A subset is pruned from so many times its states, and some more.
const EXPLORED: (f64, f64) = (6.0, 3000.0);

#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub max_size: usize,
    pub side: Side,
    /// Sentences that count in the place of the likely ones.
    pub corpus: Option<&'a [Word]>,
    /// Stop after so many rounds, as an interrupted run did.
    pub rounds: Option<usize>,
}

pub(crate) struct Fitted {
    pub language: Regular,
    pub is_exact: bool,
    /// The rounds that were complete, if the work was interrupted.
    pub stopped_after: Option<usize>,
}

struct Fitting<'a> {
    target: &'a Target,
    request: Request<'a>,
    scale: Scale,
    rounds: usize,
    /// The best result of the complete rounds, and its looseness.
    best: (Regular, f64),
}

/// An interruption ends the work, with the best result so far.
pub(crate) fn fit(target: &Target, request: Request, budget: &Budget) -> Result<Fitted> {
    let (trivial, looseness) = match (request.side, target) {
        (Side::Subset, _) => (Regular::empty(&budget.uninterrupted())?, 0.0),
        (Side::Superset, Target::Grammar(grammar)) => {
            (Regular::any_of(grammar.used_terminals().cloned()), f64::INFINITY)
        }
        (Side::Superset, Target::Regular(regular)) => {
            (target.language(regular.dfa().any_of_its_letters()), f64::INFINITY)
        }
    };
    let mut fitting = Fitting {
        target,
        request,
        scale: target.scale(&budget.uninterrupted())?,
        rounds: 0,
        best: (trivial, looseness),
    };
    let mut passes = || {
        fitting.pass(&budget.with_effort(FIRST_PASS))?;
        let exact = if fitting.may_go_on() { target.exactly(request.max_size, budget)? } else { None };
        if exact.is_none() {
            fitting.pass(budget)?;
        }
        Ok(exact)
    };
    let quick = || budget.trial(allowance::GLANCE, || target.exactly(request.max_size, budget));
    let outcome = if request.rounds == Some(0) {
        Ok(None)
    } else {
        quick().and_then(|exact| exact.flatten().map_or_else(&mut passes, |exact| Ok(Some(exact))))
    };
    match outcome {
        Ok(Some(language)) => Ok(Fitted { language, is_exact: true, stopped_after: None }),
        Ok(None) => Ok(Fitted { language: fitting.best.0, is_exact: false, stopped_after: None }),
        Err(error) if error.kind() == ErrorKind::Interrupted => {
            Ok(Fitted { language: fitting.best.0, is_exact: false, stopped_after: Some(fitting.rounds) })
        }
        Err(error) => Err(error),
    }
}

impl Fitting<'_> {
    fn may_go_on(&self) -> bool {
        self.request.rounds.is_none_or(|most| self.rounds < most)
    }

    fn pass(&mut self, budget: &Budget) -> Result<()> {
        if !self.may_go_on() {
            return Ok(());
        }
        budget.announce("fitting: preparing".to_owned());
        let (size, max_size, effort) =
            (self.target.size(), self.request.max_size.min(budget.limits().max_states), budget.limits().effort);
        let for_symbols =
            (allowance::FITTING_PER_SYMBOL.0.saturating_mul(size as u64)).min(allowance::FITTING_PER_SYMBOL.1);
        let allowance =
            budget.allowance(allowance::FITTING + for_symbols + allowance::FITTING_PER_STATE * max_size as u64);
        let reference = match self.target {
            Target::Regular(regular) if self.request.side == Side::Subset => {
                return self.prune(regular.dfa().clone(), None, budget);
            }
            Target::Regular(regular) => Reference::of_dfa(regular.dfa(), &flow::sizes(self.target.labels()), budget)?,
            Target::Grammar(grammar) => {
                let nodes = (NODES.0 + NODES.1 * max_size + NODES.2 * size).min(MOST_NODES) as f64 * effort.sqrt();
                contexts::reference(
                    grammar,
                    self.request.side,
                    (nodes as usize).min(budget.limits().max_states / 2),
                    self.scale,
                    budget,
                )?
            }
        };
        if reference.start.is_none() {
            self.best = (Regular::empty(&budget.uninterrupted())?, 0.0);
            self.rounds += 1;
            return Ok(());
        }
        match self.request.side {
            Side::Superset => self.grow(&reference, allowance, budget),
            Side::Subset => {
                let most = ((EXPLORED.0 * max_size as f64 + EXPLORED.1) * effort.sqrt()) as usize;
                let seeds = classes_of(&reference, &self.target.spell(self.request.corpus.unwrap_or_default()));
                let explored = explore::explore(
                    &reference,
                    &seeds,
                    self.scale,
                    most.min(budget.limits().max_states / 2),
                    allowance / 4,
                    budget,
                )?;
                self.prune(explored, Some(&reference), budget)
            }
        }
    }

    fn grow(&mut self, reference: &Reference, allowance: u64, budget: &Budget) -> Result<()> {
        let count = (TRAINING_MISSES * budget.limits().effort.sqrt()) as usize;
        let sentences = match self.request.corpus {
            Some(corpus) => self.target.spell(corpus),
            None => self.target.spell(&self.target.likely_sentences(count / EDITS_PER_SENTENCE, 1, budget)?),
        };
        let misses = NearMisses::new(
            reference,
            &classes_of(reference, &sentences),
            count,
            budget.allowance(allowance::TRAINING_MISSES),
            budget,
        )?;
        let mut growth = Growth::new(reference, &misses, self.scale, self.request.max_size, allowance, budget);
        let (mut goes_on, rounds_before) = (Ok(true), self.rounds);
        while matches!(goes_on, Ok(true)) && self.may_go_on() {
            goes_on = growth.round(budget);
            self.rounds += usize::from(goes_on.is_ok());
        }
        let was_interrupted = goes_on.as_ref().is_err_and(|error| error.kind() == ErrorKind::Interrupted);
        if self.rounds > rounds_before && (goes_on.is_ok() || was_interrupted) {
            let calm = budget.uninterrupted();
            let language = self.target.language(growth.best.to_dfa(reference, &calm)?);
            let looseness = self.scale.looseness(&language, &calm)?;
            // A pass that ran to its end has weighed the near misses too.
            if matches!(goes_on, Ok(false)) || looseness <= self.best.1 {
                self.best = (language, looseness);
            }
        }
        goes_on.map(drop)
    }

    /// The letters of `dfa` are the classes of `reference`, if there is one. All of it is one round.
    fn prune(&mut self, dfa: Dfa, reference: Option<&Reference>, budget: &Budget) -> Result<()> {
        let mut dfa = reference.map_or(dfa.clone(), |reference| reference.over_letters(&dfa));
        let sizes: Vec<f64> = flow::sizes(self.target.labels()).into_iter().map(f64::from).collect();
        let wanted = self.target.spell(self.request.corpus.unwrap_or_default());
        while dfa.states() > self.request.max_size {
            dfa = prune::pruned(&dfa, &sizes, &wanted, self.scale, self.request.max_size, budget)?;
        }
        let language = self.target.language(dfa);
        let looseness = self.scale.looseness(&language, budget)?;
        if looseness >= self.best.1 || self.request.corpus.is_some() {
            self.best = (language, looseness);
        }
        self.rounds += 1;
        Ok(())
    }
}

fn classes_of(reference: &Reference, strings: &[Vec<Letter>]) -> Vec<Vec<Class>> {
    let classes =
        |string: &Vec<Letter>| string.iter().map(|&letter| reference.class_of[letter]).collect::<Vec<Class>>();
    strings.iter().map(classes).filter(|string| !string.contains(&NO_CLASS)).collect()
}
