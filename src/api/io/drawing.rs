//! Drawings of a part of an automaton, and of a grammar's production graph.

use std::sync::Arc;

use crate::api::{Context, Grammar, Language, Word};
use crate::error::{Error, Result};
use crate::format;

/// A drawing of a graph, which [`Export`](crate::Export) writes as DOT, SVG, PNG or PDF.
///
/// [`Language::drawing`] and [`Grammar::production_graph`] make one.
///
/// ```
/// use fsc::{Context, Export, Format, Language, WriteOptions};
///
/// let context = Context::new();
/// let drawing = Language::from_pattern("a{50}", &context)?.drawing(3, None, &context)?;
/// let dot = drawing.render(&WriteOptions::new().format(Format::Dot), &context)?;
/// assert!(dot.contains("3 of 51 states"));
/// # Ok::<(), fsc::Error>(())
/// ```
#[derive(Clone)]
pub struct Drawing(pub(in crate::api) Arc<format::Drawing>);

impl Language {
    /// Draws a part of the minimal automaton, with as many states as `states` says. A caption says what is left out.
    ///
    /// The drawing has the states nearest the start, or those on and near the path of the string `along`.
    pub fn drawing(&self, states: usize, along: Option<&Word>, context: &Context) -> Result<Drawing, Error> {
        if states == 0 {
            return Err(Error::input("a drawing needs at least 1 state"));
        }
        let along = along.map(|word| &word.0);
        Ok(Drawing(format::Drawing::of_part(&self.0, states, along, &context.budget()?)?.into()))
    }
}

impl Grammar {
    /// Draws the production graph of the grammar's [Chomsky normal form](Self::cnf).
    ///
    /// A rule `A -> B C` gives a blue left edge from `A` to `B`, and a red right edge from `A` to `C`.
    pub fn production_graph(&self, context: &Context) -> Result<Drawing, Error> {
        Ok(Drawing(format::Drawing::of_productions(&self.0, &context.budget()?)?.into()))
    }
}

impl std::fmt::Debug for Drawing {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Drawing").finish_non_exhaustive()
    }
}
