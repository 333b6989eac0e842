//! Measuring approximations against their grammar.
//!
//! Each *entrant* is run to give one row of the table (`entrants`, `usual`). The *yardstick* is what is known of the
//! grammar's own language (`yardstick`), and each distinct result is measured against it (`measure`, `classes`). Then
//! the results are compared with one another (`inclusion`), and a few are recommended (`advice`). `missed` lists the
//! errors of one approximation.

mod advice;
mod classes;
mod constraints;
mod entrants;
mod inclusion;
mod measure;
mod missed;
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
pub(crate) use missed::missed;
use num_bigint::BigUint;
pub(crate) use usual::usual_entrants;
use yardstick::Yardstick;

use crate::automaton::Budget;
use crate::error::{Error, ErrorKind, Result, Warning};
use crate::grammar::Grammar;
use crate::strings::Subject;
use crate::symbol::Word;

/// The share of the effort with which the finished rows are measured after Ctrl-C. A round figure, not tuned: a lower
/// one answers sooner, with more gaps in the table.
const HASTE: f64 = 0.1;
/// The most states of an automaton that the advice calls small. A round figure, not tuned.
const SMALL_STATES: usize = 100;
/// The longest strings that a comparison may be asked to measure. Each length is a column of the table.
const MAX_LENGTH: usize = 1000;

/// What a comparison measures.
#[derive(Clone)]
pub(crate) struct Settings {
    /// Strings are counted for each length from 0 up to this.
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

/// Several approximations of one grammar, with their measurements.
pub(crate) struct Comparison {
    pub grammar: Grammar,
    pub settings: Settings,
    /// The number of sentences of each length from 0, as far as they could be counted.
    pub sentences: Vec<BigUint>,
    /// For a grammar with classes of characters, the numbers of sentences when each class counts as one symbol.
    pub sentences_by_class: Option<Vec<BigUint>>,
    /// How many lines of the corpus are sentences.
    pub grammatical: Option<usize>,
    pub rows: Vec<Row>,
    pub inclusions: Inclusions,
    /// How many near misses each row was tried on.
    pub near_misses: usize,
    /// Whether Ctrl-C cut the comparison short.
    pub is_partial: bool,
    /// The number of rows that are missing because of Ctrl-C.
    pub unfinished_rows: usize,
}

impl Comparison {
    /// The error with which a command or a script ends after showing a partial table. `None` if the table is complete.
    pub fn interruption(&self) -> Option<Error> {
        let finished = self.rows.len();
        let all = self.rows.len() + self.unfinished_rows;
        self.is_partial
            .then(|| Error::new(ErrorKind::Interrupted, format!("interrupted after {finished} of {all} rows")))
    }

    /// The numbers of sentences that are shown to people, counted in the same way as [`Measures::telling`].
    pub fn telling_sentences(&self) -> &[BigUint] {
        self.sentences_by_class.as_ref().unwrap_or(&self.sentences)
    }

    /// Whether the grammar has sentences of that length, or they could not be counted.
    pub fn may_have_sentences(&self, length: usize) -> bool {
        self.telling_sentences().get(length).is_none_or(|count| count.bits() > 0)
    }

    /// Whether the tables have the sizes that reports rely on when they index them.
    pub fn is_consistent(&self) -> bool {
        let lengths = self.settings.max_length.min(MAX_LENGTH) + 1;
        let fits = |measures: &Measures| measures.by_length.len() == lengths && measures.telling().len() == lengths;
        self.settings.max_length < lengths
            && self.sentences.len().max(self.telling_sentences().len()) <= lengths
            && self.rows.iter().filter_map(|row| row.measures.as_ref()).all(fits)
            && self.inclusions.fits(&self.rows)
    }
}

/// The outcome of one method.
pub(crate) struct Row {
    pub name: String,
    pub time: Duration,
    /// How many lines of the corpus are accepted; known even for a network that is too large to expand.
    pub accepted: Option<usize>,
    /// `None` if the method gave no result.
    pub measures: Option<Measures>,
    /// The error that stopped the method or the expansion of its network: a limit, or a fault in the method itself.
    pub limit: Option<Error>,
    /// Whether this is an automaton on one side of the grammar, and no other that is as small does better.
    pub is_unbeaten: bool,
    /// In a comparison of constraints, the effect of the constraint that this row leaves out.
    pub effect: Option<Effect>,
}

impl Comparison {
    /// The proper inclusions worth showing, as pairs of groups with the smaller first and no group between them. Those
    /// of a subset in a superset are left out, since they hold by definition.
    pub fn telling_inclusions(&self) -> Vec<(usize, usize)> {
        let relation = |group: usize| Some(self.rows[self.inclusions.groups[group][0]].measures.as_ref()?.relation);
        let is_by_definition = |&(small, large): &(usize, usize)| {
            matches!(relation(small), Some(Relation::Subset | Relation::Exact))
                && matches!(relation(large), Some(Relation::Superset | Relation::Exact))
        };
        self.inclusions.covers.iter().copied().filter(|pair| !is_by_definition(pair)).collect()
    }

    /// A warning for each method that failed because it is wrong, and not because of a limit.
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

/// Runs the `entrants`, and measures their results against `grammar`. Each entrant and each measurement has the whole
/// budget to itself, so one that passes a limit stops no other.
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

    // A faulty method only loses its row, unless no row at all has a result.
    let built = entrants::run_all(entrants, grammar, budget)?;
    let is_complete: bool = built.iter().all(Option::is_some);
    let built: Vec<Built> = built.into_iter().flatten().collect();
    if built.iter().all(|built| built.result.is_none())
        && let Some(fault) = built.iter().filter_map(|built| built.limit.as_ref()).find(|error| is_fault(error))
    {
        return Err(fault.clone());
    }

    // After Ctrl-C, whether it came while building or measuring, the finished rows are measured with less effort.
    match is_complete.then(|| measure(grammar, &built, &settings, budget)) {
        Some(Err(error)) if error.kind() == ErrorKind::Interrupted => {}
        Some(result) => return result,
        None => {}
    }
    let hasty = measure(grammar, &built, &settings, &budget.uninterrupted().with_effort(HASTE))?;
    Ok(Comparison { is_partial: true, unfinished_rows: entrants.len() - built.len(), ..hasty })
}

/// Measures the results of the entrants that have been run, and puts the table together.
fn measure(grammar: &Grammar, built: &[Built], settings: &Settings, budget: &Budget) -> Result<Comparison> {
    let budget = &budget.restarted();
    budget.announce("counting the grammar's sentences".to_owned());
    let made: Vec<Option<&Made>> = built.iter().map(|built| built.result.as_ref()).collect();
    let groups = inclusion::equal_rows(&made, budget)?;

    // Equal languages are measured once, with all that is known of any of them. A language that one method makes as a
    // superset and another as a subset is exact.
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
    for (group, measured) in inclusions.groups.iter().zip(&measures) {
        let is_unbeaten = measured.can_be_chosen() && !measures.iter().any(|other| other.beats(measured));
        for &row in group {
            rows[row].accepted = measured.accepted;
            rows[row].measures = Some(measured.clone());
            rows[row].is_unbeaten = is_unbeaten;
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

/// The number of lines of `corpus` that `accepts` holds for, or `None` if a limit is reached.
fn count_lines(
    corpus: &[Word],
    budget: &Budget,
    accepts: impl Fn(&Word, &Budget) -> Result<bool>,
) -> Result<Option<usize>> {
    attempt(budget, u64::MAX, |budget| corpus.iter().map(|line| accepts(line, budget).map(usize::from)).sum())
}

/// Runs `work` with a fresh clock and count of work. Returns `None` if it exceeds `steps` or any limit.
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
