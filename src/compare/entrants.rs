//! Running the methods of a comparison. A row may have several ways to be filled, and takes the first that finishes.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use super::Relation;
use crate::approx::{Approximation, Method, Origin, Side};
use crate::automaton::Budget;
use crate::error::{Error, ErrorKind, Result, counted};
use crate::grammar::Grammar;
use crate::language::{Language, Regular};

/// The columns for a row's name in a line of progress: enough for the longest name in the default table.
const NAME_WIDTH: usize = 30;

/// Makes a language, and says how it came from a grammar if that is known.
type Build<'a> = Box<dyn Fn(&Budget) -> Result<(Language, Option<Arc<Origin>>)> + Sync + 'a>;

/// One way to fill a row.
pub(super) struct Way<'a> {
    pub name: String,
    pub build: Build<'a>,
    /// The steps of work after which the way is given up. A method that the user named has no such allowance.
    pub steps: Option<u64>,
}

/// What is known of a row's cost, so that no time goes on what cannot finish.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Cost {
    /// Every way is tried, until one finishes.
    Modest,
    /// Each way costs more than the corresponding way of the previous entrant, and is not tried if that one failed.
    Dearer,
    /// If a way cannot even make a network, the later ways are not tried.
    Exponential,
}

/// A row that has yet to be filled.
pub(crate) struct Entrant<'a> {
    /// The ways to fill the row, the preferred first.
    pub(super) ways: Vec<Way<'a>>,
    pub(super) cost: Cost,
}

impl<'a> Entrant<'a> {
    /// A row that only the limits stop.
    pub fn named(name: String, build: impl Fn(&Budget) -> Result<(Language, Option<Arc<Origin>>)> + Sync + 'a) -> Self {
        Self { ways: vec![Way { name, build: Box::new(build), steps: None }], cost: Cost::Modest }
    }

    pub fn of_method(method: Method, grammar: &'a Grammar) -> Self {
        Self::named(method.label(), move |budget| method.build(grammar, budget).map(Approximation::into_parts))
    }
}

impl<'a> Way<'a> {
    pub fn of_method(method: Method, grammar: &'a Grammar, steps: u64) -> Self {
        let name = method.label();
        let build = move |budget: &Budget| method.build(grammar, budget).map(Approximation::into_parts);
        Self { name, build: Box::new(build), steps: Some(steps) }
    }
}

/// How a language relates to `grammar`, if its origin tells.
fn known_relation(origin: Option<&Origin>, grammar: &Grammar) -> Option<Relation> {
    origin.filter(|origin| origin.grammar.is_kin_of(grammar)).map(|origin| match origin.side {
        _ if origin.is_exact => Relation::Exact,
        Side::Superset => Relation::Superset,
        Side::Subset => Relation::Subset,
    })
}

/// An entrant that has been run.
pub(super) struct Built {
    pub name: String,
    pub time: Duration,
    pub result: Option<Made>,
    /// Why there is no result, or no more than a network.
    pub limit: Option<Error>,
}

impl Built {
    /// The line of progress for a row that has been built but not yet measured.
    fn line(&self) -> String {
        let Some(made) = &self.result else { return format!("{:<NAME_WIDTH$} given up", self.name) };
        let kind = made.relation.map_or("", Relation::name);
        let size = made.regular.as_ref().map_or("network".to_owned(), |regular| counted(regular.states(), "state"));
        format!("{:<NAME_WIDTH$} {kind:<8} {size:>14} {:>7.3}s", self.name, self.time.as_secs_f64())
    }
}

/// The result of a method.
#[derive(Clone)]
pub(super) struct Made {
    pub language: Language,
    /// The expanded automaton, or `None` for a network that is too large to expand.
    pub regular: Option<Regular>,
    /// The relation to the grammar, if it is known by construction.
    pub relation: Option<Relation>,
}

impl Made {
    /// The automaton, if it is known to have every sentence.
    pub fn superset(&self) -> Option<&Regular> {
        self.regular.as_ref().filter(|_| matches!(self.relation, Some(Relation::Superset | Relation::Exact)))
    }
}

/// Whether `error` means that the method itself is wrong, as opposed to being stopped by a limit.
pub(super) fn is_fault(error: &Error) -> bool {
    matches!(error.kind(), ErrorKind::Input | ErrorKind::Assertion)
}

/// How a way failed: whether it got as far as a network, and the error that stopped it.
type Failure = (bool, Error);

/// Runs all entrants, in parallel. The result is `None` for each that Ctrl-C cut short.
pub(super) fn run_all(entrants: &[Entrant], grammar: &Grammar, budget: &Budget) -> Result<Vec<Option<Built>>> {
    // A dearer entrant needs the failures of the one before it, so such a chain runs in order on one core.
    let chains: Vec<&[Entrant]> = entrants.chunk_by(|_, next| next.cost == Cost::Dearer).collect();
    let begun = AtomicUsize::new(0);
    let built = budget.on_all_cores(&chains, |chain, budget| {
        let mut failures = Vec::new();
        let run_one = |entrant| {
            let place = format!("{} of {}", begun.fetch_add(1, Ordering::Relaxed) + 1, entrants.len());
            match run(entrant, grammar, &mut failures, &place, budget) {
                Err(error) if error.kind() == ErrorKind::Interrupted => Ok(None),
                other => other.inspect(|built| budget.announce_finished(built.line())).map(Some),
            }
        };
        chain.iter().map(run_one).collect::<Result<Vec<_>>>()
    })?;
    Ok(built.into_iter().flatten().collect())
}

/// Tries the ways of `entrant` in order. If none gives an automaton, the row gets the first way that made a network, or
/// else the first way's error.
///
/// `failures` has, for each way by position, how it failed earlier in the chain. `place` is for the line of progress.
fn run(
    entrant: &Entrant,
    grammar: &Grammar,
    failures: &mut Vec<Option<Failure>>,
    place: &str,
    budget: &Budget,
) -> Result<Built> {
    failures.resize(failures.len().max(entrant.ways.len()), None);
    let mut fallback: Option<Built> = None;
    for (way, failure) in entrant.ways.iter().zip(failures) {
        let budget = budget.restarted();
        let started = Instant::now();
        budget.announce(format!("{}, {place}", way.name));
        budget.poll()?;
        let mut result = None;
        let mut time = Duration::ZERO;
        let outcome = budget.within(way.steps.map_or(u64::MAX, |steps| budget.allowance(steps)), || {
            // The stage at which a cheaper relative failed is not attempted again: building here, expanding below.
            if let Some((false, error)) = failure {
                return Err(error.clone());
            }
            let (language, origin) = (way.build)(&budget)?;
            let relation = known_relation(origin.as_deref(), grammar);
            let made = result.insert(Made { language, regular: None, relation });
            time = started.elapsed();
            if let Some((true, error)) = failure {
                return Err(error.clone());
            }
            made.regular = Some(made.language.regular(&budget)?);
            Ok(())
        });
        let name = way.name.clone();
        let error = match outcome {
            Ok(()) => return Ok(Built { name, time: started.elapsed(), result, limit: None }),
            Err(error) if error.kind() == ErrorKind::Limit => error,
            // A fault in one method is no reason to lose the work on the others.
            Err(error) if is_fault(&error) => {
                return Ok(Built { name, time: started.elapsed(), result: None, limit: Some(error) });
            }
            Err(error) => return Err(error),
        };

        let has_network = result.is_some();
        *failure = Some((has_network, error.clone()));
        if fallback.as_ref().is_none_or(|earlier| earlier.result.is_none() && has_network) {
            fallback = Some(Built {
                name,
                time: if has_network { time } else { started.elapsed() },
                result,
                limit: Some(error),
            });
        }
        if entrant.cost == Cost::Exponential && !has_network {
            break;
        }
    }
    fallback.ok_or_else(|| Error::input("a row needs a method"))
}
