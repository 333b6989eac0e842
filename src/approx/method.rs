//! `Method`: an approximation method with its parameters, as a value that can be applied to a grammar and printed.

use std::fmt;
use std::sync::Arc;

use super::bounded::Bounded;
use super::cycles::BreakCycles;
use super::driver::by_construction;
use super::exact::Exact;
use super::exact_to::exact_to;
use super::ge::GrimleyEvans;
use super::lc::LeftCorner;
use super::lookahead::Lookahead;
use super::lr::Lr;
use super::mn::MohriNederhof;
use super::ngram::Ngram;
use super::rtn::Rtn;
use super::spine::Spine;
use super::sub::Sub;
use super::{Approximation, Call, Construction, Origin, Side};
use crate::automaton::{Budget, Kept};
use crate::error::{Error, Result};
use crate::grammar::Grammar;
use crate::language::Language;

/// A method of approximating a grammar by a regular language. It prints as the script expression that does the same.
///
/// ```
/// let method = fsc::Method::rtn(2).whole();
/// assert_eq!(method.to_string(), "rtn(g, d=2, whole=true)");
/// assert_eq!(method.side(), fsc::Side::Superset);
/// ```
///
/// A parameter must be at least 1, except in [`Self::sub`], [`Self::exact_to`] and [`Self::bounded`]. A method with a
/// parameter of 0 fails when it is applied to a grammar.
#[derive(Clone)]
pub struct Method {
    kind: Kind,
    is_whole: bool,
    unfolded_levels: Option<usize>,
    /// Whether a parameter that must be at least 1 is 0. The error is raised when the method is applied.
    is_invalid: bool,
}

#[derive(Clone)]
enum Kind {
    /// A method that the common driver applies to each component.
    Driven(Arc<dyn Construction>),
    GrimleyEvans(GrimleyEvans),
    ExactTo(usize),
}

impl Method {
    /// The grammar's exact language. Applying this method to a self-embedding grammar is an error.
    pub fn exact() -> Self {
        Self::of(Exact)
    }

    /// Superset: the recursive transition network, with a history of fewer than `depth` calls.
    pub fn rtn(depth: usize) -> Self {
        Self::of(Rtn { depth }).needing_one_of(depth)
    }

    /// Superset: Mohri and Nederhof's transformation.
    pub fn mn() -> Self {
        Self::of(MohriNederhof)
    }

    /// Superset: the strings all of whose `n`-grams occur in sentences.
    pub fn ngram(n: usize) -> Self {
        Self::of(Ngram { n }).needing_one_of(n)
    }

    /// Superset: the LR(0) recogniser that keeps only the top `depth` symbols of its stack.
    pub fn lr(depth: usize) -> Self {
        Self::of(Lr::Top(depth)).needing_one_of(depth)
    }

    /// Superset: Pereira and Wright's LR(0) recogniser, with the loops cut out of its stacks.
    pub fn pw() -> Self {
        Self::of(Lr::WithoutLoops)
    }

    /// Superset: Grimley Evans' formulae, which track each rule's recursion to a depth of `levels`. His paper has 1.
    pub fn ge(levels: usize) -> Self {
        Self::of_ge(GrimleyEvans { levels, ..GrimleyEvans::PUBLISHED })
    }

    /// Superset: Eğecioğlu's cycle-breaking, on a small set of edges.
    pub fn break_cycles() -> Self {
        Self::of(BreakCycles::USUAL)
    }

    /// Superset: Eğecioğlu's lookahead, which remembers what must come after each call.
    pub fn lookahead() -> Self {
        Self::of(Lookahead)
    }

    /// Subset: the sentences that need no self-embedding.
    pub fn spine() -> Self {
        Self::of(Spine)
    }

    /// Subset: the sentences in which each spine, a path down the tree within one set of mutually recursive
    /// nonterminals, has at most `depth` rules that are neither left- nor right-recursive.
    pub fn sub(depth: usize) -> Self {
        Self::of(Sub { depth })
    }

    /// Subset: the left-corner recogniser with at most `height` rules on its stack.
    pub fn lc(height: usize) -> Self {
        Self::of(LeftCorner { height }).needing_one_of(height)
    }

    /// Exact where brackets nest at most `depth` deep. Once a string nests deeper, the subset rejects it, and the
    /// superset accepts it however it continues.
    pub fn bounded(depth: usize, side: Side) -> Self {
        Self::of(Bounded { depth, side })
    }

    /// Superset: exactly the sentences of up to `max_length` symbols, and every longer string of the terminals.
    pub fn exact_to(max_length: usize) -> Self {
        Self::of_kind(Kind::ExactTo(max_length))
    }

    /// Applies the method once to all rules, and not to each self-embedding component. The result is looser, but larger
    /// grammars can be handled. This changes nothing for [`Self::exact`], [`Self::exact_to`] and [`Self::bounded`].
    #[must_use]
    pub fn whole(self) -> Self {
        self.whole_if(true)
    }

    /// Applies the method only below the top `levels` levels of recursion, which stay exact.
    #[must_use]
    pub fn unfolded(self, levels: usize) -> Self {
        Self { unfolded_levels: Some(levels), ..self }
    }

    /// Whether the method gives a superset or a subset of the grammar's language.
    pub fn side(&self) -> Side {
        self.construction().map_or(Side::Superset, Construction::side)
    }

    pub(crate) fn of(construction: impl Construction + 'static) -> Self {
        Self::of_kind(Kind::Driven(Arc::new(construction)))
    }

    pub(crate) fn of_ge(ge: GrimleyEvans) -> Self {
        let least = ge.levels.min(ge.max_size.unwrap_or(1));
        Self::of_kind(Kind::GrimleyEvans(ge)).needing_one_of(least)
    }

    fn of_kind(kind: Kind) -> Self {
        Self { kind, is_whole: false, unfolded_levels: None, is_invalid: false }
    }

    fn construction(&self) -> Option<&dyn Construction> {
        if let Kind::Driven(construction) = &self.kind { Some(&**construction) } else { None }
    }

    /// Marks the method as invalid if `parameter`, which must be at least 1, is 0.
    pub(crate) fn needing_one_of(self, parameter: usize) -> Self {
        Self { is_invalid: parameter == 0, ..self }
    }

    pub(crate) fn whole_if(self, is_whole: bool) -> Self {
        let can_be_whole = match &self.kind {
            Kind::Driven(construction) => construction.can_be_whole(),
            Kind::GrimleyEvans(_) => true,
            Kind::ExactTo(_) => false,
        };
        Self { is_whole: is_whole && can_be_whole, ..self }
    }

    /// Whether the method approximates only self-embedding components, and so is exact for a grammar that has none.
    pub(crate) fn is_by_component(&self) -> bool {
        match &self.kind {
            Kind::Driven(_) => !self.is_whole,
            Kind::GrimleyEvans(ge) => !self.is_whole && ge.max_size.is_none(),
            Kind::ExactTo(_) => false,
        }
    }

    pub(crate) fn language(&self, grammar: &Grammar, budget: &Budget) -> Result<Language> {
        self.language_and_kept(grammar, budget).map(|(language, _)| language)
    }

    fn language_and_kept(&self, grammar: &Grammar, budget: &Budget) -> Result<(Language, Option<Kept>)> {
        if self.is_invalid {
            return Err(Error::input(format!("the parameter of `{self}` must be at least 1")));
        }
        let unfolded = self.unfolded_levels.map(|levels| grammar.unfold(levels, false, budget)).transpose()?;
        let grammar = unfolded.as_ref().unwrap_or(grammar);
        match &self.kind {
            Kind::Driven(construction) => Ok((by_construction(grammar, &**construction, self.is_whole, budget)?, None)),
            Kind::GrimleyEvans(ge) => ge.language(grammar, self.is_whole, budget),
            Kind::ExactTo(max_length) => Ok((exact_to(grammar, *max_length, budget)?.into(), None)),
        }
    }

    pub(crate) fn build(&self, grammar: &Grammar, budget: &Budget) -> Result<Approximation> {
        self.build_and_count(grammar, budget).map(|(approximation, _)| approximation)
    }

    /// Like [`Self::build`], but for `ge` with a `max_size` it also returns how many constraints were kept.
    pub(crate) fn build_and_count(&self, grammar: &Grammar, budget: &Budget) -> Result<(Approximation, Option<Kept>)> {
        let (language, kept) = self.language_and_kept(grammar, budget)?;
        let is_exact = self.is_by_component() && grammar.self_embedding().is_none();
        let origin = Origin { grammar: grammar.clone(), side: self.side(), is_exact, recipe: None, pattern: None };
        Ok((Approximation { language, origin: origin.into() }, kept))
    }

    /// The method's name in a table: its recipe without the arguments that have their usual values.
    pub(crate) fn label(&self) -> String {
        self.spelt(Call::without_usual)
    }

    /// The method as a script expression over the grammar `g`, with `shorten` applied to each call in it.
    fn spelt(&self, shorten: fn(Call) -> Call) -> String {
        let grammar = match self.unfolded_levels {
            None | Some(0) => "g".to_owned(),
            Some(levels) => shorten(Call::of("unfold").with_usual("j", levels, 1)).applied_to("g"),
        };
        let call = match &self.kind {
            Kind::Driven(construction) => construction.call(),
            Kind::GrimleyEvans(ge) => ge.call(),
            Kind::ExactTo(max_length) => Call::of("exact_to").with_unnamed(max_length),
        };
        shorten(call.with_some("whole", self.is_whole.then_some(true))).applied_to(&grammar)
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.spelt(|call| call))
    }
}

impl fmt::Debug for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Method({self})")
    }
}
