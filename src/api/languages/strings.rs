//! The trait `Strings`, with the questions that grammars, languages and their differences all answer, and the types of
//! its answers.

use std::fmt;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use crate::api::{Approximation, Context, Grammar, Language, Word};
use crate::approx::Traced;
use crate::automaton::Budget;
use crate::error::{Error, Result};
use crate::questions::{Sides, Term};
use crate::strings::{self, NoneShorterThan, Reach};
use crate::symbol::Label;

/// A set of strings: a [`Grammar`], a [`Language`], an [`Approximation`] or a [`Difference`].
///
/// The methods test, count, list and sample the strings, and compare one set with another.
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
/// The trait is sealed: only this crate can implement it.
pub trait Strings: sealed::HasStrings {
    /// Whether `word` is in the set.
    fn contains(&self, word: &Word, context: &Context) -> Result<bool, Error> {
        self.inner().0.contains(&word.0, &context.budget()?)
    }

    /// Whether each of `words` is in the set. This is far faster than calling [`Self::contains`] for each.
    fn contains_each(&self, words: &[Word], context: &Context) -> Result<Vec<bool>, Error> {
        self.inner().0.contains_each(words.iter().map(|word| word.0.0.iter()), Label::clone, &context.budget()?)
    }

    /// Whether each of `lines` is in the set. This is faster still than [`Self::contains_each`].
    ///
    /// The symbols of a line are its words, which white space separates, or its characters if `as_chars` is set.
    fn contains_each_line(&self, lines: &[&str], as_chars: bool, context: &Context) -> Result<Vec<bool>, Error> {
        let strings = self.inner().0;
        let budget = context.budget()?;
        if as_chars {
            strings.contains_each(lines.iter().map(|line| line.chars()), Label::character, &budget)
        } else {
            strings.contains_each(lines.iter().map(|line| line.split_whitespace()), Label::plain, &budget)
        }
    }

    /// Whether the strings are text: made of characters, as those of a regular expression or of ABNF are, and not of
    /// words.
    fn is_text(&self) -> bool {
        self.inner().0.is_text() || self.approximates_text()
    }

    /// Whether the strings are source text, as they are for an ANTLR grammar that was read with
    /// [`Level::Characters`](crate::Level::Characters).
    ///
    /// A string of characters is then cut into tokens before it is tested. Comparisons and differences refer to the
    /// tokens.
    fn is_source_text(&self) -> bool {
        matches!(self.inner().0, strings::Strings::Source(_))
    }

    /// The symbols that occur in some string of the set.
    ///
    /// Each item is a language of strings of length 1: a single symbol, a class of characters, or a wildcard.
    fn symbols(&self, context: &Context) -> Result<Vec<Language>, Error> {
        let budget = context.budget()?;
        self.inner().0.symbols(&budget)?.into_iter().map(|one| Language::expanded(&one.into(), &budget)).collect()
    }

    /// A shortest string of the set, or `None` if the set is proved to be empty.
    ///
    /// It is an error if the search in a [`Difference`] gives up without either result.
    fn shortest(&self, context: &Context) -> Result<Option<Word>, Error> {
        Ok(self.inner().0.shortest(&context.budget()?)?.map(Word))
    }

    /// The number of distinct strings of length `length`. It is an error if a wildcard makes them infinitely many.
    fn count(&self, length: usize, context: &Context) -> Result<Count, Error> {
        self.inner().0.count(length, &context.budget()?).map(Count)
    }

    /// Whether the set has only finitely many strings. A wildcard stands for infinitely many symbols.
    ///
    /// It is an error to ask this of a [`Difference`] with a self-embedding grammar if its left side is infinite.
    fn is_finite(&self, context: &Context) -> Result<bool, Error> {
        self.inner().0.is_finite(&context.budget()?)
    }

    /// The number of distinct strings of all lengths. It is an error if there are infinitely many.
    fn count_all(&self, context: &Context) -> Result<Count, Error> {
        self.inner().0.count_all(&context.budget()?).map(Count)
    }

    /// Lists the first `most` strings, ordered by length and then by their symbols.
    ///
    /// Strings longer than `max_length` are left out. Where a wildcard matches, `?` stands for all unnamed symbols.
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

    /// Draws `size` random strings. Equal seeds give equal strings.
    ///
    /// With a `length`, all strings of that length are equally likely. Without one, a grammar derives strings according
    /// to its weights, and any other set picks among its ten shortest lengths.
    fn sample(&self, size: usize, length: Option<usize>, seed: u64, context: &Context) -> Result<Vec<Word>, Error> {
        Ok(Word::wrap_all(self.inner().0.sample(size, length, seed, &context.budget()?)?.words))
    }

    /// Searches for a shortest string of this set that `other` lacks, or for a proof that there is none.
    ///
    /// The search can give up only if `other` is a self-embedding grammar, and this set was not made as a subset of it.
    /// It is an error if either set is a [`Difference`] from which a self-embedding grammar was subtracted.
    fn shortest_outside(&self, other: &dyn Strings, context: &Context) -> Result<Witness, Error> {
        let budget = context.budget()?;
        sides(self, other, &budget)?.shortest_only_left(&budget).map(Witness::of)
    }

    /// Whether every string of this set is in `other`.
    ///
    /// The question is undecidable in general, so it is an error if neither a proof nor a counterexample is found. That
    /// can happen only where [`Self::shortest_outside`] can give up.
    ///
    /// An [`Approximation`] is known to lie on its side of its grammar, so that answer takes no time. To prove it afresh,
    /// compare the grammar with [`Approximation::language`].
    fn is_within(&self, other: &dyn Strings, context: &Context) -> Result<bool, Error> {
        let budget = context.budget()?;
        sides(self, other, &budget)?.is_left_within(&budget)
    }

    /// Whether this set and `other` have exactly the same strings.
    ///
    /// It is an error if neither a proof nor a string that only one of them has is found.
    fn equals(&self, other: &dyn Strings, context: &Context) -> Result<bool, Error> {
        let budget = context.budget()?;
        sides(self, other, &budget)?.are_equal(&budget)
    }

    /// The strings of this set that `other` lacks.
    ///
    /// It is an error if either set is a [`Difference`] from which a self-embedding grammar was subtracted.
    fn minus(&self, other: &dyn Strings, context: &Context) -> Result<Difference, Error> {
        let budget = context.budget()?;
        let left = self.inner().0.operand(&budget)?;
        let right = other.inner().0.operand(&budget)?;
        strings::Strings::difference(left, right, &budget).map(Difference)
    }
}

impl Difference {
    /// A grammar for the strings of this difference.
    ///
    /// It is an error if a self-embedding grammar was subtracted, since the result need not be context-free.
    pub fn grammar(&self, context: &Context) -> Result<Grammar, Error> {
        crate::script::Value::from(self.0.clone()).as_rules(&context.budget()?).map(Grammar)
    }
}

/// Pairs two sets for a comparison. Their origins go along, since an approximation's side can settle the question.
fn sides(left: &(impl Strings + ?Sized), right: &dyn Strings, budget: &Budget) -> Result<Sides> {
    Ok(Sides {
        left: term(&left.inner().0, left.made_from(), budget)?,
        right: term(&right.inner().0, right.made_from(), budget)?,
    })
}

/// One side of a comparison. Source text is compared by its tokens.
fn term(set: &strings::Strings, made_from: sealed::MadeFrom, budget: &Budget) -> Result<Term> {
    let language = match set {
        strings::Strings::Source(source) => return term(&source.tokens, made_from, budget),
        strings::Strings::Language(language) => language.clone(),
        other => match other.operand(budget)? {
            strings::Operand::Sentences(grammar) => return Ok(Term::Grammar(grammar)),
            strings::Operand::Regular(signed) => signed.into_language(budget)?,
        },
    };
    Ok(Term::Language(Traced { language, origin: made_from.0.cloned() }))
}

/// Seals `Strings`, and keeps the crate's internal types out of its public signatures.
mod sealed {
    /// The internal form of a set of strings.
    pub struct Inner(pub(in crate::api) crate::strings::Strings);

    /// The grammar that a set approximates, and from which side, if it is an approximation.
    pub struct MadeFrom<'a>(pub(in crate::api) Option<&'a std::sync::Arc<crate::approx::Origin>>);

    pub trait HasStrings {
        fn inner(&self) -> Inner;

        fn made_from(&self) -> MadeFrom<'_> {
            MadeFrom(None)
        }

        /// Whether the set approximates a grammar of characters. Its alphabet cannot always tell, since a subset may
        /// have lost every character.
        fn approximates_text(&self) -> bool {
            false
        }
    }
}

/// Implements `Strings` for a type, given the expression that makes its internal form.
macro_rules! has_strings {
    ($type:ty, |$this:ident| $strings:expr) => {
        impl Strings for $type {}

        impl sealed::HasStrings for $type {
            fn inner(&self) -> sealed::Inner {
                let $this = self;
                sealed::Inner($strings)
            }
        }
    };
}

has_strings!(Grammar, |grammar| strings::Strings::Grammar(grammar.0.clone()).through(grammar.0.segmentation()));
has_strings!(Language, |language| strings::Strings::Language(language.0.clone().into()));
has_strings!(Difference, |difference| difference.0.clone());

impl Strings for Approximation {}

impl sealed::HasStrings for Approximation {
    fn inner(&self) -> sealed::Inner {
        let segmentation = self.origin.as_ref().map(|origin| origin.grammar.segmentation()).unwrap_or_default();
        sealed::Inner(strings::Strings::Language(self.language.clone()).through(segmentation))
    }

    fn made_from(&self) -> sealed::MadeFrom<'_> {
        sealed::MadeFrom(self.origin.as_ref())
    }

    fn approximates_text(&self) -> bool {
        self.origin.as_ref().is_some_and(|origin| origin.grammar.is_text())
    }
}

/// The strings that one set has and another lacks. [`Strings::minus`] makes one.
///
/// If either set is a grammar, the difference need not be regular, so it has no automaton. The methods of [`Strings`]
/// still test, count and list its strings.
///
/// ```
/// use fsc::{Context, Grammar, Method, Strings};
///
/// let context = Context::new();
/// let grammar = Grammar::from_text("S -> a S b | c", &context)?;
/// let wrongly_accepted = grammar.approximate(&Method::rtn(1), &context)?.minus(&grammar, &context)?;
/// assert!(wrongly_accepted.contains(&"a c".into(), &context)?);
/// assert!(!wrongly_accepted.contains(&"a c b".into(), &context)?);
/// # Ok::<(), fsc::Error>(())
/// ```
#[derive(Clone)]
pub struct Difference(pub(in crate::api) strings::Strings);

impl fmt::Debug for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Difference").finish_non_exhaustive()
    }
}

/// The outcome of a search for a shortest counterexample, such as a string that one set has and another lacks.
///
/// ```
/// use fsc::{Context, Grammar, Method, Strings, Witness};
///
/// let context = Context::new();
/// let grammar = Grammar::from_text("S -> a S b | c", &context)?;
/// let subset = grammar.approximate(&Method::spine(), &context)?;
/// assert_eq!(grammar.shortest_outside(&subset, &context)?, Witness::Found("a c b".into()));
/// assert_eq!(subset.shortest_outside(&grammar, &context)?, Witness::None);
/// # Ok::<(), fsc::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Witness {
    /// This string is a counterexample, and no other is shorter.
    Found(Word),
    /// It is proved that there is no counterexample.
    None,
    /// The search used up its allowance of work, which [`Limits::effort`](crate::Limits::effort) scales, without either
    /// result.
    GaveUp {
        /// The length that the search had reached. No counterexample is shorter than this.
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

/// The first strings of a set, as [`Strings::words`] lists them.
///
/// ```
/// use fsc::{Context, Grammar, Strings, Word};
///
/// let context = Context::new();
/// let listing = Grammar::from_text("S -> a S b | c", &context)?.words(2, None, &context)?;
/// assert_eq!(listing.words, [Word::from("c"), Word::from("a c b")]);
/// assert!(listing.has_more);
/// # Ok::<(), fsc::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Listing {
    /// The strings, shortest first.
    pub words: Vec<Word>,
    /// Whether the set has more strings than were asked for.
    pub has_more: bool,
    /// If the search in a [`Difference`] gave up, the length from which strings may be missing from the list.
    pub gave_up_at: Option<usize>,
    /// Whether a symbol in the list may stand for all the symbols that the language does not name.
    pub has_wildcards: bool,
}

/// A whole number of any size that is not negative, such as a number of strings. It prints with all its digits.
///
/// ```
/// use fsc::{Context, Language, Strings};
///
/// let context = Context::new();
/// let language = Language::from_pattern("[ab]*", &context)?;
/// assert_eq!(language.count(3, &context)?.to_u64(), Some(8));
/// assert_eq!(language.count(100, &context)?.to_string(), "1267650600228229401496703205376");
/// # Ok::<(), fsc::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Count(pub(in crate::api) BigUint);

impl Count {
    /// Makes a number from its bytes in little-endian order, the least significant first.
    pub fn from_le_bytes(bytes: &[u8]) -> Self {
        Self(BigUint::from_bytes_le(bytes))
    }

    /// The number's bytes in little-endian order, the least significant first.
    pub fn to_le_bytes(&self) -> Vec<u8> {
        self.0.to_bytes_le()
    }

    /// The number as a `u64`, or `None` if it is too large for that.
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
