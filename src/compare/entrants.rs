//! Running the methods of a comparison, each in the first way that finishes.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use super::Relation;
use crate::automaton::Budget;
use crate::error::{Error, ErrorKind, Result};
use crate::language::{Language, Regular};

/// Makes a language, and says how it lies to the grammar if that is known.
pub(crate) type Build<'a> = Box<dyn Fn(&Budget) -> Result<(Language, Option<Relation>)> + Sync + 'a>;

/// One way to fill a row.
pub(crate) struct Way<'a> {
    pub name: String,
    pub build: Build<'a>,
    pub steps: u64,
}

pub(crate) struct Entrant<'a> {
    pub ways: Vec<Way<'a>>,
    /// Each of its ways costs more than that of the entrant before, and so is not tried where that one failed.
    pub is_dearer: bool,
    /// Where its first way cannot even make a network, the others are not tried.
    pub is_exponential: bool,
}

/// An entrant that has been run.
pub(super) struct Built {
    pub name: String,
    pub time: Duration,
    pub result: Option<Made>,
    /// Why there is no result, or no more than a network.
    pub limit: Option<Error>,
}

#[derive(Clone)]
pub(super) struct Made {
    pub language: Language,
    pub regular: Option<Regular>,
    pub relation: Option<Relation>,
}

/// How far a way got: to a network or not, and what stopped it.
type Failure = (bool, Error);

/// One for each entrant, but `None` for those that Ctrl-C cut short.
pub(super) fn run_all(entrants: &[Entrant], budget: &Budget) -> Result<Vec<Option<Built>>> {
    let (chains, begun): (Vec<&[Entrant]>, _) =
        (entrants.chunk_by(|_, next| next.is_dearer).collect(), AtomicUsize::new(0));
    let built = budget.on_all_cores(&chains, |chain, budget| {
        let mut failures = Vec::new();
        let run_one = |entrant| {
            let place = format!("{} of {}", begun.fetch_add(1, Ordering::Relaxed) + 1, entrants.len());
            match run(entrant, &mut failures, &place, budget) {
                Err(error) if error.kind() == ErrorKind::Interrupted => Ok(None),
                other => other.map(Some),
            }
        };
        chain.iter().map(run_one).collect::<Result<Vec<_>>>()
    })?;
    Ok(built.into_iter().flatten().collect())
}

fn run(entrant: &Entrant, failures: &mut Vec<Option<Failure>>, place: &str, budget: &Budget) -> Result<Built> {
    failures.resize(failures.len().max(entrant.ways.len()), None);
    let mut fallback: Option<Built> = None;
    for (way, failure) in entrant.ways.iter().zip(failures) {
        let (budget, started) = (budget.restarted(), Instant::now());
        budget.announce(format!("{}, {place}", way.name));
        budget.poll()?;
        let (mut result, mut time) = (None, Duration::ZERO);
        let outcome = budget.within(budget.allowance(way.steps), || {
            if let Some((false, error)) = failure {
                return Err(error.clone());
            }
            let (language, relation) = (way.build)(&budget)?;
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
        if entrant.is_exponential && !has_network {
            break;
        }
    }
    fallback.ok_or_else(|| Error::input("a row needs a method"))
}
