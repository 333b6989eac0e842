//! Measuring approximations against their grammar.

mod advice;
mod classes;
mod constraints;
mod entrants;
mod inclusion;
mod measure;
mod usual;
mod yardstick;

use std::time::Duration;

use classes::ByClass;
pub(crate) use constraints::{Effect, compare_constraints};
pub(crate) use entrants::Entrant;
use entrants::{Built, Made, is_fault};
pub(crate) use inclusion::Inclusions;
pub(crate) use measure::{AtLength, Measures};
pub use measure::{Relation, Share};
use num_bigint::BigUint;
pub(crate) use usual::usual_entrants;
use yardstick::Yardstick;

use crate::automaton::Budget;
use crate::error::{Error, ErrorKind, Result, Warning};
use crate::grammar::Grammar;
use crate::strings::Subject;
use crate::symbol::Word;

/// After Ctrl-C, the finished rows are measured with this share of the effort.
const HASTE: f64 = 0.1;
/// An automaton with no more states counts as small.
const SMALL_STATES: usize = 100;
/// Each length is a column of the table.
const MAX_LENGTH: usize = 1000;

#[derive(Clone)]
pub(crate) struct Settings {
    pub max_length: usize,
    /// How many strings are drawn for a length whose sentences cannot be counted.
    pub samples: usize,
    pub seed: u64,
    pub corpus: Option<Vec<Word>>,
}

impl Default for Settings {
    fn default() -> Self {
        Self { max_length: 8, samples: 1000, seed: 0, corpus: None }
    }
}

pub(crate) struct Comparison {
    pub grammar: Grammar,
    pub settings: Settings,
    /// The number of sentences of each length from 0, as far as they could be counted.
    pub sentences: Vec<BigUint>,
    /// For a grammar with classes of characters, the same with each class counted once.
    pub sentences_by_class: Option<Vec<BigUint>>,
    /// How many lines of the corpus are sentences.
    pub grammatical: Option<usize>,
    pub rows: Vec<Row>,
    pub inclusions: Inclusions,
    /// How many near misses each row was tried on.
    pub near_misses: usize,
    /// Whether Ctrl-C cut it short.
    pub is_partial: bool,
    /// How many rows it lacks for that.
    pub unfinished_rows: usize,
}

impl Comparison {
    /// What a command or a script ends with, once it has shown a partial table.
    pub fn interruption(&self) -> Option<Error> {
        let finished = self.rows.len();
        let all = self.rows.len() + self.unfinished_rows;
        self.is_partial
            .then(|| Error::new(ErrorKind::Interrupted, format!("interrupted after {finished} of {all} rows")))
    }

    /// The numbers that go with [`Measures::telling`].
    pub fn telling_sentences(&self) -> &[BigUint] {
        self.sentences_by_class.as_ref().unwrap_or(&self.sentences)
    }

    /// A length that was not counted may have some.
    pub fn may_have_sentences(&self, length: usize) -> bool {
        self.telling_sentences().get(length).is_none_or(|count| count.bits() > 0)
    }

    /// Whether its tables have the sizes that reports rely on.
    pub fn is_consistent(&self) -> bool {
        let lengths = self.settings.max_length.min(MAX_LENGTH) + 1;
        let fits = |measures: &Measures| measures.by_length.len() == lengths && measures.telling().len() == lengths;
        self.settings.max_length < lengths
            && self.sentences.len().max(self.telling_sentences().len()) <= lengths
            && self.rows.iter().filter_map(|row| row.measures.as_ref()).all(fits)
            && self.inclusions.fits(&self.rows)
    }
}

pub(crate) struct Row {
    pub name: String,
    pub time: Duration,
    /// How many lines of the corpus are accepted; known even for a network that is too large to expand.
    pub accepted: Option<usize>,
    pub measures: Option<Measures>,
    /// The limit that the method passed, or its expansion; or the fault for which it failed.
    pub limit: Option<Error>,
    /// Whether no automaton of the table that is no larger does better.
    pub is_unbeaten: bool,
    /// In a comparison of constraints, what the one does that this row goes without.
    pub effect: Option<Effect>,
}

impl Comparison {
    /// The nearest proper inclusions, without those of a subset in a superset, which hold by definition.
    pub fn telling_inclusions(&self) -> Vec<(usize, usize)> {
        let relation = |group: usize| Some(self.rows[self.inclusions.groups[group][0]].measures.as_ref()?.relation);
        let is_by_definition = |&(small, large): &(usize, usize)| {
            matches!(relation(small), Some(Relation::Subset | Relation::Exact))
                && matches!(relation(large), Some(Relation::Superset | Relation::Exact))
        };
        self.inclusions.covers.iter().copied().filter(|pair| !is_by_definition(pair)).collect()
    }

    /// One for each method that failed for a fault of its own.
    pub fn faults(&self) -> Vec<Warning> {
        let mut faults = Vec::new();
        for row in &self.rows {
            if let Some(fault) = row.limit.as_ref().filter(|error| is_fault(error)) {
                faults.push(Warning::instead_of(fault.clone()).hint(format!("the row `{}` stays empty", row.name)));
            }
        }
        faults
    }
}

impl Row {
    pub fn states(&self) -> Option<usize> {
        self.measures.as_ref()?.states
    }
}

/// Every entrant and every measurement has the whole budget to itself, and one that passes it stops no other.
pub(crate) fn compare(
    grammar: &Grammar,
    entrants: &[Entrant],
    mut settings: Settings,
    budget: &Budget,
) -> Result<Comparison> {
    if settings.max_length > MAX_LENGTH {
        return Err(Error::input(format!(
            "a comparison measures lengths up to {MAX_LENGTH}, not {}",
            settings.max_length
        )));
    }
    if settings.samples == 0 {
        return Err(Error::input("a comparison needs at least 1 sample"));
    }
    if let Some(corpus) = &mut settings.corpus {
        *corpus = Subject::Grammar(grammar.clone()).symbols_of_lines(corpus, budget)?.into_owned();
    }
    let built = entrants::run_all(entrants, grammar, budget)?;
    let is_complete: bool = built.iter().all(Option::is_some);
    let built: Vec<Built> = built.into_iter().flatten().collect();
    if built.iter().all(|built| built.result.is_none())
        && let Some(fault) = built.iter().filter_map(|built| built.limit.as_ref()).find(|error| is_fault(error))
    {
        return Err(fault.clone());
    }
    match is_complete.then(|| measure(grammar, &built, &settings, budget)) {
        Some(Err(error)) if error.kind() == ErrorKind::Interrupted => {}
        Some(result) => return result,
        None => {}
    }
    let hasty = measure(grammar, &built, &settings, &budget.uninterrupted().with_effort(HASTE))?;
    Ok(Comparison { is_partial: true, unfinished_rows: entrants.len() - built.len(), ..hasty })
}

fn measure(grammar: &Grammar, built: &[Built], settings: &Settings, budget: &Budget) -> Result<Comparison> {
    let budget = &budget.restarted();
    budget.announce("counting the grammar's sentences".to_owned());
    let made: Vec<Option<&Made>> = built.iter().map(|built| built.result.as_ref()).collect();
    let groups = inclusion::equal_rows(&made, budget)?;
    // Equal languages are measured once, with all that is known of any of them.
    let merged = |rows: &Vec<usize>| {
        let members = || rows.iter().filter_map(|&row| made[row]);
        let relation = members()
            .filter_map(|made| made.relation)
            .reduce(|one, other| if one == other { one } else { Relation::Exact });
        members().next().map(|first| Made { relation, ..first.clone() })
    };
    let distinct: Vec<Made> = groups.iter().filter_map(merged).collect();
    let yardstick = Yardstick::new(grammar, settings, &distinct, budget)?;
    let classes = ByClass::new(&yardstick, &distinct, budget)?;
    budget.announce("measuring".to_owned());
    let mut measures =
        in_parallel(&distinct, budget, |made, budget| yardstick.measure(made, classes.as_ref(), budget))?;
    budget.announce("deciding inclusions".to_owned());
    let inclusions = Inclusions::among(groups, &measures, budget)?;
    inclusions.spread_exactness(&mut measures);

    let row = |built: &Built| Row {
        name: built.name.clone(),
        time: built.time,
        accepted: None,
        measures: None,
        limit: built.limit.clone(),
        is_unbeaten: false,
        effect: None,
    };
    let mut rows: Vec<Row> = built.iter().map(row).collect();
    for (group, own) in inclusions.groups.iter().zip(&measures) {
        let is_unbeaten = own.can_be_chosen() && !measures.iter().any(|other| other.beats(own));
        for &row in group {
            (rows[row].accepted, rows[row].measures, rows[row].is_unbeaten) =
                (own.accepted, Some(own.clone()), is_unbeaten);
        }
    }
    let Yardstick { sentences, grammatical, near_misses, .. } = yardstick;
    Ok(Comparison {
        grammar: grammar.clone(),
        settings: settings.clone(),
        sentences,
        sentences_by_class: classes.map(|classes| classes.yardstick.sentences),
        grammatical,
        rows,
        inclusions,
        near_misses: near_misses.len(),
        is_partial: false,
        unfinished_rows: 0,
    })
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
