//! Regular languages, their operators, and a walk over their automata.

use crate::api::{Context, Label, Word};
use crate::automaton::{Budget, StateId};
use crate::error::{Error, Result, Source};
use crate::id::Id;
use crate::language::{self, Regular, Signed, Surroundings, SymbolSet};
use crate::pattern::{self, Syntax};
use crate::symbol;

/// A regular language, held as its minimal deterministic automaton. It is cheap to clone.
///
/// The alphabet is open: a complement also has the strings of symbols that no language has named. The trait
/// [`Strings`](crate::Strings) has the methods that compare languages, and that count and list their strings.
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
    /// Builds the minimal automaton of `language`, over the smallest alphabet that describes it.
    pub(in crate::api) fn expanded(language: &language::Language, budget: &Budget) -> Result<Self> {
        language.regular(budget)?.with_fewest_labels(budget).map(Self)
    }

    /// Runs `make` with a fresh budget, and wraps its result.
    pub(in crate::api) fn made(context: &Context, make: impl FnOnce(&Budget) -> Result<Regular>) -> Result<Self> {
        let budget = context.budget()?;
        Self::expanded(&make(&budget)?.into(), &budget)
    }

    /// The language that has exactly these strings. An empty list gives the empty language.
    pub fn from_words(words: &[Word], context: &Context) -> Result<Self, Error> {
        let words: Vec<Regular> = words.iter().map(|word| Regular::word(&word.0)).collect();
        Self::made(context, |budget| Regular::union(&words, budget))
    }

    /// The strings of characters that a regular expression matches in full, in the syntax of Rust's `regex` crate.
    pub fn from_pattern(pattern: &str, context: &Context) -> Result<Self, Error> {
        Self::read_pattern(pattern, None, context)
    }

    /// The strings of characters that a regular expression matches in full, as the engine `syntax` reads it.
    pub fn from_pattern_in(syntax: Syntax, pattern: &str, context: &Context) -> Result<Self, Error> {
        Self::read_pattern(pattern, Some(syntax), context)
    }

    fn read_pattern(pattern: &str, syntax: Option<Syntax>, context: &Context) -> Result<Self> {
        let source = Source::new("<pattern>", pattern);
        let warn = |warning| context.warn(warning);
        Self::made(context, |budget| pattern::read(&source, &source.text, syntax, &warn, budget)?.regular(budget))
    }

    /// The language of all strings of length 1, whatever their symbol. A script writes it as `.`.
    pub fn any_symbol() -> Self {
        Self(Regular::label(symbol::Label::ANY))
    }

    /// The number of states of the minimal deterministic automaton. A dead state is not counted.
    pub fn states(&self) -> usize {
        self.0.states()
    }

    /// The number of arcs of the minimal deterministic automaton. A class of characters or a wildcard is one arc.
    pub fn arcs(&self) -> usize {
        self.0.dfa().letter_arcs()
    }

    /// Whether the language has the string of these symbols. Each item is the text of one plain symbol.
    pub fn accepts(&self, symbols: impl IntoIterator<Item = impl AsRef<str>>) -> bool {
        self.0.contains(&symbols.into_iter().map(|symbol| symbol::Label::plain(symbol.as_ref())).collect())
    }

    /// The strings that are in this language, in `other`, or in both.
    pub fn union(&self, other: &Self, context: &Context) -> Result<Self, Error> {
        Self::made(context, |budget| Regular::union(&[self.0.clone(), other.0.clone()], budget))
    }

    /// The strings that are both in this language and in `other`.
    pub fn intersection(&self, other: &Self, context: &Context) -> Result<Self, Error> {
        Self::made(context, |budget| Ok(Signed::from(&self.0).and(&Signed::from(&other.0), budget)?.regular))
    }

    /// The strings of this language that are not in `other`.
    pub fn difference(&self, other: &Self, context: &Context) -> Result<Self, Error> {
        Self::made(context, |budget| Ok(Signed::from(&self.0).and(&Signed::from(&other.0).not(), budget)?.regular))
    }

    /// All strings that are not in this language, including those with symbols that it never names.
    pub fn complement(&self, context: &Context) -> Result<Self, Error> {
        Self::made(context, |budget| self.0.complement(budget))
    }

    /// The concatenation: a string of this language followed by a string of `other`.
    pub fn concat(&self, other: &Self, context: &Context) -> Result<Self, Error> {
        Self::made(context, |budget| Regular::concatenation(&[self.0.clone(), other.0.clone()], budget))
    }

    /// The concatenations of `least` to `most` strings of this language.
    ///
    /// If `most` is `None` there is no upper bound, so `repeat(0, None, …)` is the Kleene star.
    pub fn repeat(&self, least: usize, most: Option<usize>, context: &Context) -> Result<Self, Error> {
        Self::made(context, |budget| {
            check_repetition(least, most, budget)?;
            self.0.repeat(least, most, budget)
        })
    }

    /// The strings of this language, each reversed.
    pub fn reverse(&self, context: &Context) -> Result<Self, Error> {
        Self::made(context, |budget| self.0.reverse(budget))
    }

    /// All prefixes of the strings of this language, from ε to the whole string.
    pub fn prefixes(&self, context: &Context) -> Result<Self, Error> {
        Self::made(context, |budget| self.0.prefixes(budget))
    }

    /// All suffixes of the strings of this language, from ε to the whole string.
    pub fn suffixes(&self, context: &Context) -> Result<Self, Error> {
        Self::made(context, |budget| self.0.suffixes(budget))
    }

    /// All strings that have a string of this language as a substring. A script writes this as `$x`.
    pub fn contained(&self, context: &Context) -> Result<Self, Error> {
        Self::made(context, |budget| self.0.contained(budget))
    }

    /// Context restriction: all strings in which every occurrence of a string of this language stands in one of
    /// `contexts`.
    ///
    /// A context is a pair of languages. The first must match everything before the occurrence, from the beginning of
    /// the string, and the second everything after it, up to the end.
    pub fn restricted_to(&self, contexts: &[(Self, Self)], context: &Context) -> Result<Self, Error> {
        let surroundings =
            |(before, after): &(Self, Self)| Surroundings { before: before.0.clone(), after: after.0.clone() };
        let contexts: Vec<Surroundings> = contexts.iter().map(surroundings).collect();
        Self::made(context, |budget| self.0.restricted_to_contexts(&contexts, budget))
    }

    /// All interleavings of a string of this language with a string of `other`, each of which keeps its order.
    pub fn shuffle(&self, other: &Self, context: &Context) -> Result<Self, Error> {
        Self::made(context, |budget| self.0.shuffle(&other.0, budget))
    }

    /// The strings that remain when a prefix in `beginnings` is cut off a string of this language.
    pub fn left_quotient(&self, beginnings: &Self, context: &Context) -> Result<Self, Error> {
        Self::made(context, |budget| self.0.left_quotient(&beginnings.0, budget))
    }

    /// The strings that remain when a suffix in `endings` is cut off a string of this language.
    pub fn right_quotient(&self, endings: &Self, context: &Context) -> Result<Self, Error> {
        Self::made(context, |budget| self.0.right_quotient(&endings.0, budget))
    }

    /// The strings of this language with every occurrence of `symbols` deleted.
    ///
    /// `symbols` must be a language of single symbols.
    pub fn remove(&self, symbols: &Self, context: &Context) -> Result<Self, Error> {
        Self::made(context, |budget| self.0.remove(&SymbolSet::new(symbols.0.clone(), budget)?, budget))
    }

    /// The strings of this language with any number of strings of `symbols` inserted anywhere.
    ///
    /// An inserted string may have several symbols, and then stays in one piece.
    pub fn ignore(&self, symbols: &Self, context: &Context) -> Result<Self, Error> {
        Self::made(context, |budget| self.0.ignore(&symbols.0, budget))
    }

    /// The strings of this language with each occurrence of `symbols` replaced by any string of `replacement`.
    ///
    /// `symbols` must be a language of single symbols.
    pub fn substitute(&self, symbols: &Self, replacement: &Self, context: &Context) -> Result<Self, Error> {
        Self::made(context, |budget| {
            self.0.substitute(&SymbolSet::new(symbols.0.clone(), budget)?, &replacement.0, budget)
        })
    }

    /// A regular expression for the engine `syntax` that matches, in full, exactly this language's strings of
    /// characters.
    ///
    /// The expression is proved right by reading it back.
    pub fn to_pattern(&self, syntax: Syntax, context: &Context) -> Result<String, Error> {
        pattern::write(&self.0.clone().into(), None, syntax, &|warning| context.warn(warning), &context.budget()?)
    }

    /// A regular expression for this language in the notation of scripts, such as `'a'+ 'b'`.
    ///
    /// The length of the expression can be exponential in the size of the automaton.
    pub fn to_expression(&self, context: &Context) -> Result<String, Error> {
        self.0.regex(&context.budget()?)
    }

    /// The transition table of the minimal automaton, as text for people to read.
    pub fn table(&self, context: &Context) -> Result<String, Error> {
        self.0.table(&context.budget()?)
    }

    /// The states and arcs of the minimal automaton, in a form that a program can walk.
    pub fn transitions(&self, context: &Context) -> Result<Transitions, Error> {
        let table = self.0.transitions(&context.budget()?)?;
        Ok(Transitions {
            labels: table.alphabet.labels().iter().map(Label::of).collect(),
            states: self.states(),
            table,
        })
    }
}

/// Fails if the bounds of a repetition are in the wrong order, or pass the limit on repetitions.
pub(in crate::api) fn check_repetition(least: usize, most: Option<usize>, budget: &Budget) -> Result<()> {
    if let Some(most) = most.filter(|&most| most < least) {
        return Err(Error::input(format!("a repetition cannot go from {least} to {most}")));
    }
    budget.limits().check_repeat(most.unwrap_or(least))
}

/// The states and arcs of a [`Language`]'s minimal automaton. [`Language::transitions`] makes this.
///
/// States are numbered breadth first from the start state, which is 0. To read a symbol, find the most specific of all
/// [`labels`](Self::labels) that matches it, and take the arc with that label. If the state has no such arc, the string
/// is rejected.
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
    /// The number of states. The empty language has none.
    pub fn states(&self) -> usize {
        self.states
    }

    /// All labels of the automaton. The first is always [`Label::Any`].
    ///
    /// A label may be on no arc. It is then an exception: it keeps its symbols from matching a wider label.
    pub fn labels(&self) -> &[Label] {
        &self.labels
    }

    /// Whether `state` is final, so that a string may end there. The answer is `false` if there is no such state.
    pub fn is_final(&self, state: usize) -> bool {
        self.table.finals.get(state) == Some(&true)
    }

    /// The label and the target of each arc that leaves `state`. There are none if there is no such state.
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
