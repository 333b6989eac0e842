//! The options of the methods that can name parts of a grammar: cycle-breaking, and Grimley Evans' formulae.

use crate::api::{Context, Grammar};
use crate::approx::Method;
use crate::approx::cycles::{BreakCycles, EdgesToBreak, StandIn};
use crate::approx::ge::{Chosen, GrimleyEvans};
use crate::error::{Error, Result};
use crate::grammar::Colour;

/// The options of Eğecioğlu's cycle-breaking, for [`Method::break_cycles_with`].
///
/// Self-embedding is a cycle with both left and right edges in the [production graph](Grammar::production_graph). The
/// options say which edges are broken, and which regular language takes the place of each.
///
/// ```
/// use fsc::{Colour, Context, CycleOptions, Grammar, Method, Strings};
///
/// let context = Context::new();
/// let grammar = Grammar::from_text("S -> a S b | c", &context)?;
/// let method = Method::break_cycles_with(&CycleOptions::new().all_edges(Colour::Left));
/// assert!(grammar.is_within(&grammar.approximate(&method, &context)?, &context)?);
/// # Ok::<(), fsc::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct CycleOptions(BreakCycles);

impl CycleOptions {
    /// The default options: a small set of edges that suffices is broken, with [`StandIn::MohriNederhof`].
    pub fn new() -> Self {
        Self(BreakCycles::USUAL)
    }

    /// Breaks all edges of one colour within the self-embedding components.
    pub fn all_edges(self, colour: Colour) -> Self {
        Self(BreakCycles { edges: EdgesToBreak::All(colour), ..self.0 })
    }

    /// Breaks exactly these edges. Each is given as the names of two nonterminals of [`Grammar::cnf`], and its colour.
    ///
    /// Applying the method is an error if a cycle with both colours remains.
    pub fn edges<'a>(self, edges: impl IntoIterator<Item = (&'a str, &'a str, Colour)>) -> Self {
        let listed = edges.into_iter().map(|(from, to, colour)| (from.into(), to.into(), colour));
        Self(BreakCycles { edges: EdgesToBreak::Listed(listed.collect()), ..self.0 })
    }

    /// Sets the regular language that a broken edge leads to. It decides whether the result is a superset or a subset.
    pub fn stand_in(self, stand_in: StandIn) -> Self {
        Self(BreakCycles { stand_in, ..self.0 })
    }
}

impl Default for CycleOptions {
    fn default() -> Self {
        Self::new()
    }
}

/// The options of Grimley Evans' method, for [`Method::ge_with`].
///
/// The options control his formulae 7 and 8, which are the costly ones. These require that a rule that has begun also
/// ends, and that a rule that ends has begun.
///
/// ```
/// use fsc::{Context, GeOptions, Grammar, Method, Strings};
///
/// let context = Context::new();
/// let grammar = Grammar::from_text("S -> a S b | ε", &context)?;
/// let published = grammar.approximate(&Method::ge_with(&GeOptions::new()), &context)?;
/// let deeper = grammar.approximate(&Method::ge_with(&GeOptions::new().levels(2)), &context)?;
/// assert!(published.contains(&"a a b".into(), &context)?);
/// assert!(!deeper.contains(&"a a b".into(), &context)?);
/// # Ok::<(), fsc::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct GeOptions(GrimleyEvans);

impl GeOptions {
    /// The method as it was published: formulae 7 and 8 apply to all rules, and track one level of recursion.
    pub fn new() -> Self {
        Self(GrimleyEvans::PUBLISHED)
    }

    /// Sets how many levels of each rule's recursion formulae 7 and 8 track. It must be at least 1.
    pub fn levels(self, levels: usize) -> Self {
        Self(GrimleyEvans { levels, ..self.0 })
    }

    /// Applies formulae 7 and 8 only to these rules.
    ///
    /// Each item is the name of a nonterminal, with the number of one of its rules, counted from 1, or `None` for all.
    pub fn only<'a>(self, rules: impl IntoIterator<Item = (&'a str, Option<usize>)>) -> Self {
        let only = rules.into_iter().map(|(name, number)| Chosen { name: name.into(), number });
        Self(GrimleyEvans { only: Some(only.collect()), ..self.0 })
    }

    /// Limits the result to `max_size` states, by applying formulae 7 and 8 only to the rules that gain most.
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
    /// Like [`Self::ge`], but applies the costly formulae 7 and 8 only to the rules of these nonterminals.
    pub fn ge_only<'a>(levels: usize, nonterminals: impl IntoIterator<Item = &'a str>) -> Self {
        Self::ge_with(&GeOptions::new().levels(levels).only(nonterminals.into_iter().map(|name| (name, None))))
    }

    /// Like [`Self::ge`], with options that choose the rules or limit the number of states.
    pub fn ge_with(options: &GeOptions) -> Self {
        Self::of_ge(options.0.clone())
    }

    /// Like [`Self::break_cycles`], with options that choose the edges to break and what takes their place.
    pub fn break_cycles_with(options: &CycleOptions) -> Self {
        Self::of(options.0.clone())
    }
}

impl Grammar {
    /// A grammar for the language that [`Method::break_cycles_with`] gives with these options.
    ///
    /// If `whole` is set, all rules are transformed at once, and not each self-embedding component separately. Weights
    /// are dropped, with a warning.
    pub fn break_cycles_grammar(&self, options: &CycleOptions, whole: bool, context: &Context) -> Result<Self, Error> {
        options.0.grammar(&self.unweighted(context), whole, &context.budget()?).map(Self)
    }
}
