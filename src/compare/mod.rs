//! Measuring approximations against their grammar, and choosing the best.

mod best;
mod candidates;
mod inclusion;
mod measure;
mod reference;
mod search;
mod verdict;

use std::time::{Duration, Instant};

pub(crate) use best::{Best, best};
pub(crate) use inclusion::Inclusions;
pub(crate) use measure::{AtLength, Measures, Relation, Share, Witness};
use num_bigint::BigUint;

use reference::Reference;
pub(crate) use verdict::verdict;

use crate::approx::Side;
use crate::automaton::{Budget, allowance};
use crate::error::{Error, ErrorKind, Result};
use crate::grammar::Grammar;
use crate::language::{Language, Regular};
use crate::symbol::Word;

/// Each length is a column of the table.
const MAX_LENGTH: usize = 1000;

/// Makes a language, and says on which side of the grammar it lies if that is known.
pub(crate) type Build<'a> = Box<dyn Fn(&Budget) -> Result<(Language, Option<Side>)> + Sync + 'a>;

pub(crate) struct Entrant<'a> {
    pub name: String,
    pub build: Build<'a>,
}

#[derive(Clone)]
pub(crate) struct Settings {
    pub max_length: usize,
    /// How many strings are drawn for a length whose sentences cannot be counted.
    pub samples: usize,
    pub seed: u64,
    pub corpus: Option<Vec<Word>>,
}

pub(crate) struct Comparison {
    pub grammar: Grammar,
    pub settings: Settings,
    /// The number of sentences of each length from 0, as far as they could be counted.
    pub sentences: Vec<BigUint>,
    /// How many lines of the corpus are sentences.
    pub grammatical: Option<usize>,
    pub rows: Vec<Row>,
    pub inclusions: Inclusions,
}

pub(crate) struct Row {
    pub name: String,
    pub time: Duration,
    /// How many lines of the corpus are accepted; known even for a network that is too large to expand.
    pub accepted: Option<usize>,
    /// Or the limit that the method passed.
    pub outcome: Result<Measures, String>,
}

/// An entrant that has been run.
struct Built {
    time: Duration,
    accepted: Option<usize>,
    outcome: Result<(Regular, Option<Side>), String>,
}

/// Every entrant and every measurement has the whole budget to itself, and one that passes it stops no other.
pub(crate) fn compare(
    grammar: &Grammar,
    entrants: &[Entrant],
    settings: Settings,
    budget: &Budget,
) -> Result<Comparison> {
    if settings.max_length > MAX_LENGTH {
        return Err(Error::input(format!(
            "a comparison measures lengths up to {MAX_LENGTH}, not {}",
            settings.max_length
        )));
    }
    let built = in_parallel(entrants, budget, |entrant, budget| run(entrant, &settings, budget))?;
    let finished: Vec<Option<&(Regular, Option<Side>)>> =
        built.iter().map(|built| built.outcome.as_ref().ok()).collect();
    let supersets =
        finished.iter().flatten().filter(|(_, side)| *side == Some(Side::Superset)).map(|(language, _)| language);
    let reference = Reference::new(grammar, &settings, supersets, budget)?;
    let outcomes = in_parallel(&built, budget, |built, budget| match &built.outcome {
        Ok((language, side)) => reference.measure(language, *side, budget).map(Ok),
        Err(limit) => Ok(Err(limit.clone())),
    })?;
    let row = |((entrant, built), outcome): ((&Entrant, &Built), _)| Row {
        name: entrant.name.clone(),
        time: built.time,
        accepted: built.accepted,
        outcome,
    };
    let mut rows: Vec<Row> = entrants.iter().zip(&built).zip(outcomes).map(row).collect();
    let languages: Vec<Option<&Regular>> =
        finished.iter().map(|finished| finished.map(|(language, _)| language)).collect();
    let inclusions = Inclusions::among(&languages, budget)?;
    inclusions.spread_exactness(&mut rows);
    let (sentences, grammatical) = (reference.sentences.clone(), reference.grammatical);
    Ok(Comparison { grammar: grammar.clone(), settings, sentences, grammatical, rows, inclusions })
}

fn run(entrant: &Entrant, settings: &Settings, budget: &Budget) -> Result<Built> {
    let started = Instant::now();
    let mut compact = None;
    let outcome = budget.within(budget.allowance(allowance::METHOD), || {
        let (language, side) = (entrant.build)(budget)?;
        Ok((compact.insert(language).regular(budget)?, side))
    });
    let time = started.elapsed();
    let outcome = match outcome {
        Err(error) if error.kind() == ErrorKind::Limit => Err(error.message().to_owned()),
        other => Ok(other?),
    };
    let count = |(language, corpus): (&Language, &Vec<Word>)| {
        count_lines(corpus, &budget.restarted(), |line, budget| language.contains(line, budget))
    };
    let accepted = compact.as_ref().zip(settings.corpus.as_ref()).map(count).transpose()?.flatten();
    Ok(Built { time, accepted, outcome })
}

fn count_lines(
    corpus: &[Word],
    budget: &Budget,
    accepts: impl Fn(&Word, &Budget) -> Result<bool>,
) -> Result<Option<usize>> {
    attempt(budget, u64::MAX, |budget| corpus.iter().map(|line| accepts(line, budget).map(usize::from)).sum())
}

/// Runs `work` with a clock of its own, and gives `None` if it passes `steps` or any limit.
fn attempt<T>(budget: &Budget, steps: u64, work: impl FnOnce(&Budget) -> Result<T>) -> Result<Option<T>> {
    let budget = budget.restarted();
    match budget.within(budget.allowance(steps), || work(&budget)) {
        Err(error) if error.kind() == ErrorKind::Limit => Ok(None),
        other => other.map(Some),
    }
}

/// Maps `items` on all cores, each with a clock of its own. Results and errors come in the order of the items.
fn in_parallel<T: Sync, U: Send>(
    items: &[T],
    budget: &Budget,
    work: impl Fn(&T, &Budget) -> Result<U> + Sync,
) -> Result<Vec<U>> {
    budget.on_all_cores(items, |item, budget| work(item, &budget.restarted()))
}
