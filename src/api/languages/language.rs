//! Regular languages, their operators, and a walk over their automata.

use crate::api::{Context, Label, Word};
use crate::automaton::{Budget, StateId};
use crate::error::{Error, Result, Source};
use crate::id::Id;
use crate::language::{self, Regular, Signed, Surroundings, SymbolSet};
use crate::pattern::{self, Syntax};
use crate::symbol;

/// A regular language, as its minimal automaton. It is cheap to clone.
///
/// The alphabet is open: a complement also holds the symbols that nothing has named.
///
/// ```
/// use fsc::{Context, Language};
///
/// let context = Context::new();
/// let greeting = Language::from_words(&["hello".into(), "good day".into()], &context)?;
/// let others = greeting.repeat(1, None, &context)?.complement(&context)?;
/// assert!(!others.accepts(["hello", "good", "day"]) && others.accepts(["goodbye"]));
/// # Ok::<(), fsc::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Language(pub(in crate::api) Regular);

impl Language {
    pub(in crate::api) fn expanded(language: &language::Language, budget: &Budget) -> Result<Self> {
        language.regular(budget)?.with_fewest_labels(budget).map(Self)
    }

    pub(in crate::api) fn made(context: &Context, make: impl FnOnce(&Budget) -> Result<Regular>) -> Result<Self> {
        let budget = context.budget()?;
        Self::expanded(&make(&budget)?.into(), &budget)
    }

    /// Just these strings; none gives the empty language.
    pub fn from_words(words: &[Word], context: &Context) -> Result<Self, Error> {
        let words: Vec<Regular> = words.iter().map(|word| Regular::word(&word.0)).collect();
        Self::made(context, |budget| Regular::union(&words, budget))
    }

    /// The whole strings of characters that a regular expression matches, in the syntax of Rust's `regex` crate.
    pub fn from_pattern(pattern: &str, context: &Context) -> Result<Self, Error> {
        Self::read_pattern(pattern, None, context)
    }

    /// The same for a regular expression as that engine reads it.
    pub fn from_pattern_in(syntax: Syntax, pattern: &str, context: &Context) -> Result<Self, Error> {
        Self::read_pattern(pattern, Some(syntax), context)
    }

    fn read_pattern(pattern: &str, syntax: Option<Syntax>, context: &Context) -> Result<Self> {
        let source = Source::new("<pattern>", pattern);
        let warn = |warning| context.warn(warning);
        Self::made(context, |budget| pattern::read(&source, &source.text, syntax, &warn, budget)?.regular(budget))
    }

    /// All strings of one symbol, named or not.
    pub fn any_symbol() -> Self {
        Self(Regular::label(symbol::Label::ANY))
    }

    /// The states of the minimal deterministic automaton, without a dead state.
    pub fn states(&self) -> usize {
        self.0.states()
    }

    /// Its arcs, of which a wildcard is one.
    pub fn arcs(&self) -> usize {
        self.0.dfa().letter_arcs()
    }

    /// Whether the language holds the string of these plain symbols.
    pub fn accepts(&self, symbols: impl IntoIterator<Item = impl AsRef<str>>) -> bool {
        self.0.contains(&symbols.into_iter().map(|symbol| symbol::Label::plain(symbol.as_ref())).collect())
    }

    /// The strings of either.
    pub fn union(&self, other: &Self, context: &Context) -> Result<Self, Error> {
        Self::made(context, |budget| Regular::union(&[self.0.clone(), other.0.clone()], budget))
    }

    /// The strings of both.
    pub fn intersection(&self, other: &Self, context: &Context) -> Result<Self, Error> {
        Self::made(context, |budget| Ok(Signed::from(&self.0).and(&Signed::from(&other.0), budget)?.regular))
    }

    /// The strings that `other` lacks.
    pub fn difference(&self, other: &Self, context: &Context) -> Result<Self, Error> {
        Self::made(context, |budget| Ok(Signed::from(&self.0).and(&Signed::from(&other.0).not(), budget)?.regular))
    }

    /// All other strings.
    pub fn complement(&self, context: &Context) -> Result<Self, Error> {
        Self::made(context, |budget| self.0.complement(budget))
    }

    /// A string of this language, and then one of `other`.
    pub fn concat(&self, other: &Self, context: &Context) -> Result<Self, Error> {
        Self::made(context, |budget| Regular::concatenation(&[self.0.clone(), other.0.clone()], budget))
    }

    /// From `least` to `most` of its strings in a row, or to any number.
    pub fn repeat(&self, least: usize, most: Option<usize>, context: &Context) -> Result<Self, Error> {
        Self::made(context, |budget| {
            check_repetition(least, most, budget)?;
            self.0.repeat(least, most, budget)
        })
    }

    /// Each string backwards.
    pub fn reverse(&self, context: &Context) -> Result<Self, Error> {
        Self::made(context, |budget| self.0.reverse(budget))
    }

    /// All beginnings of its strings.
    pub fn prefixes(&self, context: &Context) -> Result<Self, Error> {
        Self::made(context, |budget| self.0.prefixes(budget))
    }

    /// All endings of its strings.
    pub fn suffixes(&self, context: &Context) -> Result<Self, Error> {
        Self::made(context, |budget| self.0.suffixes(budget))
    }

    /// The strings that have one of these somewhere.
    pub fn contained(&self, context: &Context) -> Result<Self, Error> {
        Self::made(context, |budget| self.0.contained(budget))
    }

    /// The strings in which each occurrence of one of these stands in one of `contexts`.
    ///
    /// A context has all that stands before the occurrence, from the edge of the string, and all that stands after it.
    pub fn restricted_to(&self, contexts: &[(Self, Self)], context: &Context) -> Result<Self, Error> {
        let surroundings =
            |(before, after): &(Self, Self)| Surroundings { before: before.0.clone(), after: after.0.clone() };
        let contexts: Vec<Surroundings> = contexts.iter().map(surroundings).collect();
        Self::made(context, |budget| self.0.restricted_to_contexts(&contexts, budget))
    }

    /// A string of each, merged in any way that keeps the order of both.
    pub fn shuffle(&self, other: &Self, context: &Context) -> Result<Self, Error> {
        Self::made(context, |budget| self.0.shuffle(&other.0, budget))
    }

    /// What is left of the strings that begin with one of `beginnings`, once that is cut off.
    pub fn left_quotient(&self, beginnings: &Self, context: &Context) -> Result<Self, Error> {
        Self::made(context, |budget| self.0.left_quotient(&beginnings.0, budget))
    }

    /// What is left of the strings that end with one of `endings`, once that is cut off.
    pub fn right_quotient(&self, endings: &Self, context: &Context) -> Result<Self, Error> {
        Self::made(context, |budget| self.0.right_quotient(&endings.0, budget))
    }

    /// Each of `symbols`, a language of single symbols, becomes ε.
    pub fn remove(&self, symbols: &Self, context: &Context) -> Result<Self, Error> {
        Self::made(context, |budget| self.0.remove(&SymbolSet::new(symbols.0.clone(), budget)?, budget))
    }

    /// Any number of `symbols`, a language of single symbols, may be inserted anywhere.
    pub fn ignore(&self, symbols: &Self, context: &Context) -> Result<Self, Error> {
        Self::made(context, |budget| self.0.ignore(&SymbolSet::new(symbols.0.clone(), budget)?, budget))
    }

    /// Any string of `replacement` takes the place of each of `symbols`, a language of single symbols.
    pub fn substitute(&self, symbols: &Self, replacement: &Self, context: &Context) -> Result<Self, Error> {
        Self::made(context, |budget| {
            self.0.substitute(&SymbolSet::new(symbols.0.clone(), budget)?, &replacement.0, budget)
        })
    }

    /// A regular expression for whole strings of characters, which is proved right by reading it back.
    pub fn to_pattern(&self, syntax: Syntax, context: &Context) -> Result<String, Error> {
        pattern::write(&self.0.clone().into(), None, syntax, &|warning| context.warn(warning), &context.budget()?)
    }

    /// An expression of the script language. It can be exponentially longer than the automaton is large.
    pub fn to_expression(&self, context: &Context) -> Result<String, Error> {
        self.0.regex(&context.budget()?)
    }

    /// The transition table, for people.
    pub fn table(&self, context: &Context) -> Result<String, Error> {
        self.0.table(&context.budget()?)
    }

    /// Its states and arcs, spelt out.
    pub fn transitions(&self, context: &Context) -> Result<Transitions, Error> {
        let table = self.0.transitions(&context.budget()?)?;
        Ok(Transitions {
            labels: table.alphabet.labels().iter().map(Label::of).collect(),
            states: self.states(),
            table,
        })
    }
}

pub(in crate::api) fn check_repetition(least: usize, most: Option<usize>, budget: &Budget) -> Result<()> {
    if let Some(most) = most.filter(|&most| most < least) {
        return Err(Error::input(format!("a repetition cannot go from {least} to {most}")));
    }
    budget.limits().check_repeat(most.unwrap_or(least))
}

/// The minimal automaton of a [`Language`], state by state.
///
/// States are numbered breadth first from the start, which is 0. A symbol takes the arc of the most specific of all
/// [`labels`](Self::labels) that matches it, and is rejected where that label has no arc.
///
/// ```
/// use fsc::{Context, Label, Language};
///
/// let context = Context::new();
/// let transitions = Language::from_pattern("[a-c]+", &context)?.transitions(&context)?;
/// assert_eq!(transitions.states(), 2);
/// assert!(transitions.is_final(1));
/// assert_eq!(transitions.arcs(0).collect::<Vec<_>>(), [(&Label::Chars(vec!['a'..='c']), 1)]);
/// # Ok::<(), fsc::Error>(())
/// ```
pub struct Transitions {
    table: language::Transitions,
    labels: Vec<Label>,
    states: usize,
}

impl Transitions {
    /// The empty language has none.
    pub fn states(&self) -> usize {
        self.states
    }

    /// Those that arcs carry, and those that are exceptions to them. The first is always [`Label::Any`].
    pub fn labels(&self) -> &[Label] {
        &self.labels
    }

    /// Whether a string may end there. `false` for a number that is no state.
    pub fn is_final(&self, state: usize) -> bool {
        self.table.finals.get(state) == Some(&true)
    }

    /// The label and the target of each arc from `state`. A number that is no state has none.
    pub fn arcs(&self, state: usize) -> impl ExactSizeIterator<Item = (&Label, usize)> {
        let arcs = if state < self.states { &self.table.arcs[StateId::new(state)] } else { &[] };
        arcs.iter().map(|&(letter, target)| (&self.labels[letter], target.index()))
    }
}

impl std::fmt::Debug for Transitions {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Transitions").field("states", &self.states).finish_non_exhaustive()
    }
}
