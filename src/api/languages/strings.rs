//! What can be asked of anything that has strings.

use std::fmt;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use crate::api::{Approximation, Context, Grammar, Language, Word};
use crate::automaton::Budget;
use crate::error::{Error, Result};
use crate::questions::Sides;
use crate::strings::{self, NoneShorterThan, Reach};
use crate::symbol::Label;

/// Questions about the strings of a [`Grammar`], a [`Language`], an [`Approximation`] or a [`Difference`].
///
/// ```
/// use fsc::{Context, Grammar, Method, Strings, Witness};
///
/// let context = Context::new();
/// let grammar = Grammar::from_text("S -> a S b | ε", &context)?;
/// let loose = grammar.approximate(&Method::rtn(1), &context)?;
///
/// assert!(grammar.is_within(&loose, &context)?);
/// assert_eq!(loose.shortest_outside(&grammar, &context)?, Witness::Found("a".into()));
/// assert_eq!(loose.minus(&grammar, &context)?.count(4, &context)?.to_u64(), Some(4));
/// # Ok::<(), fsc::Error>(())
/// ```
///
/// Only this crate implements it.
pub trait Strings: sealed::HasStrings {
    /// Whether `word` is one of them.
    fn contains(&self, word: &Word, context: &Context) -> Result<bool, Error> {
        self.inner().0.contains(&word.0, &context.budget()?)
    }

    /// The same for each of many, which is far quicker than a call for each.
    fn contains_each(&self, words: &[Word], context: &Context) -> Result<Vec<bool>, Error> {
        self.inner().0.contains_each(words.iter().map(|word| word.0.0.iter()), Label::clone, &context.budget()?)
    }

    /// Quicker still, for lines whose symbols are their words, or `as_chars` their characters.
    fn contains_each_line(&self, lines: &[&str], as_chars: bool, context: &Context) -> Result<Vec<bool>, Error> {
        let own = self.inner().0;
        let budget = context.budget()?;
        if as_chars {
            own.contains_each(lines.iter().map(|line| line.chars()), Label::character, &budget)
        } else {
            own.contains_each(lines.iter().map(|line| line.split_whitespace()), Label::plain, &budget)
        }
    }

    /// Whether they are text: made of characters, as those of a pattern or of ABNF are, and not of words.
    fn is_text(&self) -> bool {
        self.inner().0.is_text() || self.approximates_text()
    }

    /// Whether they are source text, as those of an ANTLR grammar are that was read with [`Level::Characters`](crate::Level).
    ///
    /// A string of characters is then cut into tokens first. Comparisons and differences are about the tokens.
    fn is_source_text(&self) -> bool {
        matches!(self.inner().0, strings::Strings::Source(_))
    }

    /// The symbols that occur in some string: the language of each alone, or of a class or a wildcard.
    fn symbols(&self, context: &Context) -> Result<Vec<Language>, Error> {
        let budget = context.budget()?;
        self.inner().0.symbols(&budget)?.into_iter().map(|one| Language::expanded(&one.into(), &budget)).collect()
    }

    /// A shortest one. `None` is a proof that there is none; a search of a difference that gives up is an error.
    fn shortest(&self, context: &Context) -> Result<Option<Word>, Error> {
        Ok(self.inner().0.shortest(&context.budget()?)?.map(Word))
    }

    /// How many have that length. It is an error if a wildcard makes them infinitely many.
    fn count(&self, length: usize, context: &Context) -> Result<Count, Error> {
        self.inner().0.count(length, &context.budget()?).map(Count)
    }

    /// Whether they are finitely many. For a difference whose left side has infinitely many, that is an error.
    fn is_finite(&self, context: &Context) -> Result<bool, Error> {
        self.inner().0.is_finite(&context.budget()?)
    }

    /// How many there are of all lengths. It is an error if they are infinitely many.
    fn count_all(&self, context: &Context) -> Result<Count, Error> {
        self.inner().0.count_all(&context.budget()?).map(Count)
    }

    /// The first `most`, by length and then in the order of their symbols. `?` stands for the symbols of a wildcard.
    fn words(&self, most: usize, max_length: Option<usize>, context: &Context) -> Result<Listing, Error> {
        let first = self.inner().0.first(most, max_length.unwrap_or(usize::MAX), &context.budget()?)?;
        let gave_up_at = match first.reach {
            Reach::Complete => None,
            Reach::GaveUp { length } | Reach::OneShortest { length } => Some(length),
        };
        Ok(Listing {
            words: Word::wrap_all(first.listing.words),
            has_more: first.listing.is_cut_short,
            gave_up_at,
            has_wildcards: first.has_wildcards,
        })
    }

    /// Random ones, the same for the same `seed`. With a `length`, they are uniform among those of that length.
    /// Without, a grammar derives them by its weights, and anything else picks among its ten shortest lengths.
    fn sample(&self, size: usize, length: Option<usize>, seed: u64, context: &Context) -> Result<Vec<Word>, Error> {
        Ok(Word::wrap_all(self.inner().0.sample(size, length, seed, &context.budget()?)?.words))
    }

    /// A shortest one that `other` lacks, or a proof that there is none.
    ///
    /// It can give up only if `other` is a self-embedding grammar, and this was not made as a subset of it. Neither side
    /// may be a [`Difference`].
    fn shortest_outside(&self, other: &dyn Strings, context: &Context) -> Result<Witness, Error> {
        let budget = context.budget()?;
        sides(self, other, &budget)?.shortest_only_left(&budget).map(Witness::of)
    }

    /// Whether `other` has them all. It is an error where [`Self::shortest_outside`] would give up.
    fn is_within(&self, other: &dyn Strings, context: &Context) -> Result<bool, Error> {
        let budget = context.budget()?;
        sides(self, other, &budget)?.is_left_within(&budget)
    }

    /// Whether `other` has just these. It is an error if neither a proof nor a string that differs is found.
    fn equals(&self, other: &dyn Strings, context: &Context) -> Result<bool, Error> {
        let budget = context.budget()?;
        sides(self, other, &budget)?.are_equal(&budget)
    }

    /// Those that `other` lacks. Neither side may be a [`Difference`].
    fn minus(&self, other: &dyn Strings, context: &Context) -> Result<Difference, Error> {
        let budget = context.budget()?;
        let left = self.inner().0.operand(&budget)?;
        let right = other.inner().0.operand(&budget)?;
        strings::Strings::difference(left, right, &budget).map(Difference)
    }
}

impl Difference {
    /// A grammar for its strings. It is an error if a self-embedding grammar was taken away.
    pub fn grammar(&self, context: &Context) -> Result<Grammar, Error> {
        crate::script::Value::from(self.0.clone()).as_rules(&context.budget()?).map(Grammar)
    }
}

fn sides(left: &(impl Strings + ?Sized), right: &dyn Strings, budget: &Budget) -> Result<Sides> {
    let operands = [left.inner().0.operand(budget)?, right.inner().0.operand(budget)?];
    Ok(Sides::of_operands(operands, [left.made_from().0, right.made_from().0]))
}

mod sealed {
    pub struct Inner(pub(in crate::api) crate::strings::Strings);

    pub struct MadeFrom<'a>(pub(in crate::api) Option<&'a crate::approx::Origin>);

    pub trait HasStrings {
        fn inner(&self) -> Inner;

        fn made_from(&self) -> MadeFrom<'_> {
            MadeFrom(None)
        }

        /// A subset may have lost every character of its grammar.
        fn approximates_text(&self) -> bool {
            false
        }
    }
}

macro_rules! has_strings {
    ($type:ty, |$own:ident| $strings:expr) => {
        impl Strings for $type {}

        impl sealed::HasStrings for $type {
            fn inner(&self) -> sealed::Inner {
                let $own = self;
                sealed::Inner($strings)
            }
        }
    };
}

has_strings!(Grammar, |own| strings::Strings::Grammar(own.0.clone()).through(own.0.segmentation()));
has_strings!(Language, |own| strings::Strings::Language(own.0.clone().into()));
has_strings!(Difference, |own| own.0.clone());

impl Strings for Approximation {}

impl sealed::HasStrings for Approximation {
    fn inner(&self) -> sealed::Inner {
        let segmentation = self.origin.as_ref().map(|origin| origin.grammar.segmentation()).unwrap_or_default();
        sealed::Inner(strings::Strings::Language(self.language.clone()).through(segmentation))
    }

    fn made_from(&self) -> sealed::MadeFrom<'_> {
        sealed::MadeFrom(self.origin.as_deref())
    }

    fn approximates_text(&self) -> bool {
        self.origin.as_ref().is_some_and(|origin| origin.grammar.is_text())
    }
}

/// The strings that one side has and the other lacks. With a grammar on either side, they need not be regular.
#[derive(Clone)]
pub struct Difference(pub(in crate::api) strings::Strings);

impl fmt::Debug for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Difference").finish_non_exhaustive()
    }
}

/// How the search for a string ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Witness {
    /// No other is shorter.
    Found(Word),
    /// It is proved that there is none.
    None,
    /// The allowance of work, which [`Limits::effort`](crate::Limits::effort) scales, was used up.
    GaveUp {
        /// There is none that is shorter than this.
        length: usize,
    },
}

impl Witness {
    pub(in crate::api) fn of(witness: strings::Witness) -> Self {
        match witness {
            strings::Witness::Refuted(word) => Self::Found(Word(word)),
            strings::Witness::Proved => Self::None,
            strings::Witness::Unknown(NoneShorterThan(length)) => Self::GaveUp { length },
        }
    }
}

/// The first strings of something.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Listing {
    /// Shortest first.
    pub words: Vec<Word>,
    /// Whether there are more than were asked for.
    pub has_more: bool,
    /// If the search of a difference was given up, the length from which strings may be missing.
    pub gave_up_at: Option<usize>,
    /// Whether a symbol of the list may stand for all that the language does not name.
    pub has_wildcards: bool,
}

/// A number of strings, of any size. It prints in full.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Count(pub(in crate::api) BigUint);

impl Count {
    /// From its digits to the base 256, the least first.
    pub fn from_le_bytes(bytes: &[u8]) -> Self {
        Self(BigUint::from_bytes_le(bytes))
    }

    /// Its digits to the base 256, the least first.
    pub fn to_le_bytes(&self) -> Vec<u8> {
        self.0.to_bytes_le()
    }

    /// `None` if it is too large.
    pub fn to_u64(&self) -> Option<u64> {
        self.0.to_u64()
    }

    /// The nearest floating-point number, which may be infinity.
    pub fn to_f64(&self) -> f64 {
        self.0.to_f64().unwrap_or(f64::INFINITY)
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
