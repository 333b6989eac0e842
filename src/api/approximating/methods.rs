//! The methods whose options name parts of a grammar.

use crate::api::{Context, Grammar};
use crate::approx::Method;
use crate::approx::cycles::{BreakCycles, EdgesToBreak, StandIn};
use crate::approx::ge::{Chosen, GrimleyEvans};
use crate::error::{Error, Result};
use crate::grammar::Colour;

/// Which edges of the [production graph](Grammar::production_graph) cycle-breaking breaks, and what takes their place.
#[derive(Clone, Debug)]
#[must_use]
pub struct CycleOptions(BreakCycles);

impl CycleOptions {
    /// A small set of edges, and the rules of Mohri and Nederhof.
    pub fn new() -> Self {
        Self(BreakCycles::USUAL)
    }

    /// All edges of one colour.
    pub fn all_edges(self, colour: Colour) -> Self {
        Self(BreakCycles { edges: EdgesToBreak::All(colour), ..self.0 })
    }

    /// Just these, each from one nonterminal of [`Grammar::cnf`] to another.
    pub fn edges<'a>(self, edges: impl IntoIterator<Item = (&'a str, &'a str, Colour)>) -> Self {
        let listed = edges.into_iter().map(|(from, to, colour)| (from.into(), to.into(), colour));
        Self(BreakCycles { edges: EdgesToBreak::Listed(listed.collect()), ..self.0 })
    }

    /// What a broken edge leads to.
    pub fn stand_in(self, stand_in: StandIn) -> Self {
        Self(BreakCycles { stand_in, ..self.0 })
    }
}

impl Default for CycleOptions {
    fn default() -> Self {
        Self::new()
    }
}

/// What is asked of [`Method::ge_with`].
#[derive(Clone, Debug)]
#[must_use]
pub struct GeOptions(GrimleyEvans);

impl GeOptions {
    /// The method as it was published.
    pub fn new() -> Self {
        Self(GrimleyEvans::PUBLISHED)
    }

    /// The formulae 7 and 8 follow so many levels of each rule's recursion.
    pub fn levels(self, levels: usize) -> Self {
        Self(GrimleyEvans { levels, ..self.0 })
    }

    /// They apply only to these: all rules of a nonterminal, or the one of that number among them, counted from 1.
    pub fn only<'a>(self, rules: impl IntoIterator<Item = (&'a str, Option<usize>)>) -> Self {
        let only = rules.into_iter().map(|(name, number)| Chosen { name: name.into(), number });
        Self(GrimleyEvans { only: Some(only.collect()), ..self.0 })
    }

    /// They apply to the rules that buy most within so many states.
    pub fn max_size(self, max_size: usize) -> Self {
        Self(GrimleyEvans { max_size: Some(max_size), ..self.0 })
    }
}

impl Default for GeOptions {
    fn default() -> Self {
        Self::new()
    }
}

impl Method {
    /// As [`Self::ge`], with the formulae 7 and 8 only for the rules of these nonterminals.
    pub fn ge_only<'a>(levels: usize, nonterminals: impl IntoIterator<Item = &'a str>) -> Self {
        Self::ge_with(&GeOptions::new().levels(levels).only(nonterminals.into_iter().map(|name| (name, None))))
    }

    /// As [`Self::ge`], with a choice of rules or a number of states.
    pub fn ge_with(options: &GeOptions) -> Self {
        Self::of_ge(options.0.clone())
    }

    /// As [`Self::break_cycles`], with a choice of edges.
    pub fn break_cycles_with(options: &CycleOptions) -> Self {
        Self::of(options.0.clone())
    }
}

impl Grammar {
    /// The grammar behind [`Method::break_cycles_with`]. Weights are dropped, with a warning.
    pub fn break_cycles_grammar(&self, options: &CycleOptions, whole: bool, context: &Context) -> Result<Self, Error> {
        options.0.grammar(&self.unweighted(context), whole, &context.budget()?).map(Self)
    }
}
