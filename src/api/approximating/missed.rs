//! Listing the errors of an approximation.

use crate::api::{Approximation, Context, Grammar, Word};
use crate::compare;
use crate::error::Error;

/// The result of [`Grammar::missed`]: some strings on which an approximation and its grammar disagree.
///
/// ```
/// use fsc::{Context, Grammar, Method};
///
/// let context = Context::new();
/// let grammar = Grammar::from_text("S -> l S r | x", &context)?;
/// let missed = grammar.missed(&grammar.approximate(&Method::rtn(1), &context)?, 2, 0, &context)?;
/// assert!(!missed.are_lost);
/// assert!(missed.words.contains(&"l x".into()) && missed.words.contains(&"x r".into()));
/// # Ok::<(), fsc::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Missed {
    /// The strings, each cut down to a short one. Those of different causes come first.
    pub words: Vec<Word>,
    /// Whether the strings are sentences that the approximation rejects, and not near misses that it accepts.
    pub are_lost: bool,
    /// The number of strings that the approximation was tested on.
    pub tried: usize,
}

impl Grammar {
    /// Finds up to `most` near misses that `approximation` accepts, or, if it is a subset, sentences that it loses.
    ///
    /// The search is random, so an empty list proves nothing, and another `seed` may give other strings. A
    /// [`Language`](crate::Language) can be passed with `into`. If it is wrong in both directions, the list has its
    /// near misses, and a warning shows a lost sentence. [`Self::explain`] says what is wrong with each string.
    pub fn missed(
        &self,
        approximation: &Approximation,
        most: usize,
        seed: u64,
        context: &Context,
    ) -> Result<Missed, Error> {
        let found = compare::missed(&self.0, &approximation.traced(), most, seed, &context.budget()?)?;
        if let Some(warning) = found.warning() {
            context.warn(warning);
        }
        Ok(Missed { words: Word::wrap_all(found.words), are_lost: found.are_lost, tried: found.tried })
    }
}
