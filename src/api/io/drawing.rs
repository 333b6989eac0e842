//! Drawings that show a part of something.

use std::sync::Arc;

use crate::api::{Context, Grammar, Language, Word};
use crate::error::{Error, Result};
use crate::format;

/// A graph to [`Export`](crate::Export) as DOT, SVG, PNG or PDF.
#[derive(Clone)]
pub struct Drawing(pub(in crate::api) Arc<format::Drawing>);

impl Language {
    /// So many states: those nearest the start, or those `along` a string. The caption says what is left out.
    pub fn drawing(&self, states: usize, along: Option<&Word>, context: &Context) -> Result<Drawing, Error> {
        if states == 0 {
            return Err(Error::input("a drawing needs at least 1 state"));
        }
        let along = along.map(|word| &word.0);
        Ok(Drawing(format::Drawing::of_part(&self.0, states, along, &context.budget()?)?.into()))
    }
}

impl Grammar {
    /// The production graph of [`Self::cnf`], with left edges blue and right edges red.
    pub fn production_graph(&self, context: &Context) -> Result<Drawing, Error> {
        Ok(Drawing(format::Drawing::of_productions(&self.0, &context.budget()?)?.into()))
    }
}

impl std::fmt::Debug for Drawing {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Drawing").finish_non_exhaustive()
    }
}
