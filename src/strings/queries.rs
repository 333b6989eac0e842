//! Counting, listing and drawing the strings of a grammar, a language or a difference.

use std::hash::Hash;
use std::sync::Arc;

use hashbrown::HashMap;
use num_bigint::BigUint;

use super::source::Source;
use super::{Difference, Operand, Reach};
use crate::approx::exact::exact;
use crate::automaton::{Budget, allowance, cost};
use crate::error::{Error, Result};
use crate::grammar::{Grammar, SentencesByLength};
use crate::language::{Language, Listing, Matcher, Regular};
use crate::source_text::Coverage;
use crate::symbol::{Label, Letter, Word};

/// Any value that has a set of strings.
#[derive(Clone)]
pub(crate) enum Strings {
    Language(Language),
    Grammar(Grammar),
    Difference(Arc<Difference>),
    /// The texts that a lexer cuts into some strings of tokens.
    Source(Arc<Source>),
}

/// The first strings of a set, by length and then in the order of their symbols.
pub(crate) struct FirstStrings {
    pub listing: Listing,
    /// How far the search for them looked.
    pub reach: Reach,
    /// Whether a symbol in the list may be only an example, which stands for any symbol that the language does not
    /// name.
    pub has_wildcards: bool,
}

/// A random sample of strings.
pub(crate) struct Drawn {
    pub words: Vec<Word>,
    /// Whether a symbol in the sample may be only an example, as in [`FirstStrings`].
    pub has_wildcards: bool,
    /// For source text that was drawn from a grammar, how much of the grammar the sample uses.
    pub coverage: Option<Coverage>,
}

impl Strings {
    /// The strings that `left` has and `right` lacks. The result is a language if both sides have automata that are
    /// cheap to make, and otherwise a [`Difference`] that is evaluated on demand.
    pub fn difference(left: Operand, right: Operand, budget: &Budget) -> Result<Self> {
        Ok(match (left.regular_if_cheap(budget)?, right.regular_if_cheap(budget)?) {
            (Operand::Regular(left), Operand::Regular(right)) => {
                Self::Language(left.and(&right.not(), budget)?.into_language(budget)?)
            }
            (left, right) => Self::Difference(Difference { left, right }.into()),
        })
    }

    /// These strings as one side of an inclusion or a difference. Source texts are represented by their tokens.
    pub fn operand(&self, budget: &Budget) -> Result<Operand> {
        match self {
            Self::Language(language) => language.signed(budget).map(Operand::Regular),
            Self::Grammar(grammar) => Ok(grammar.into()),
            Self::Source(source) => source.tokens.operand(budget),
            Self::Difference(difference) if difference.has_grammar() => {
                difference.grammar(budget).map(Operand::Sentences)
            }
            Self::Difference(_) => {
                Err(Error::input("the result of subtracting a grammar cannot itself be compared or subtracted"))
            }
        }
    }

    /// These strings in the form in which questions are cheapest to answer. A network that is costly to expand becomes
    /// a grammar, and everything else stays as it is.
    pub fn cheapest(&self, budget: &Budget) -> Result<Self> {
        match self {
            // A language with wildcards stays as it is, since only an automaton can hold those.
            Self::Language(language) if language.regular_if_cheap(budget)?.is_none() && !language.has_wildcards() => {
                Grammar::of_language(language, budget).map(Self::Grammar)
            }
            _ => Ok(self.clone()),
        }
    }

    pub fn contains(&self, word: &Word, budget: &Budget) -> Result<bool> {
        match self {
            Self::Language(language) => language.contains(word, budget),
            Self::Grammar(grammar) => grammar.contains(word, budget),
            Self::Difference(difference) => difference.contains(word, budget),
            Self::Source(source) => source.contains(word, budget),
        }
    }

    /// Tests many sentences at once. Each is a sequence of tokens of any type, and `symbol_of` gives the symbol for a
    /// token.
    pub fn contains_each<T: Copy + Hash + Eq>(
        &self,
        sentences: impl Iterator<Item = impl Iterator<Item = T>>,
        symbol_of: impl Fn(T) -> Label,
        budget: &Budget,
    ) -> Result<Vec<bool>> {
        let has_matcher = |language: &&Language| match language {
            Language::Combined(combined) => combined.is_built(),
            other => matches!(other, Language::Whole(_) | Language::Compact(_)),
        };
        let language = if let Self::Language(language) = self { Some(language) } else { None };
        let Some(language) = language.filter(has_matcher) else {
            let words = sentences.map(|tokens| tokens.map(&symbol_of).collect::<Word>());
            return words.map(|word| budget.spend(cost::SET_UP).and_then(|()| self.contains(&word, budget))).collect();
        };
        let (mut matcher, alphabet) = Matcher::new(language, budget)?;
        // Making a symbol and finding its letter would take most of the time, so that is done once for each token.
        let mut known: HashMap<T, Letter> = HashMap::new();
        let mut letters = Vec::new();
        let mut answers = Vec::new();
        for tokens in sentences {
            letters.clear();
            letters.extend(
                tokens.map(|token| *known.entry(token).or_insert_with(|| alphabet.letter_of(&symbol_of(token)))),
            );
            budget.spend(cost::LOOKUP * (1 + letters.len()))?;
            answers.push(matcher.accepts(letters.chunks(1), budget)?);
        }
        Ok(answers)
    }

    /// Whether the symbols of these strings are characters.
    pub fn is_text(&self) -> bool {
        let operand_is_text = |operand: &Operand| match operand {
            Operand::Regular(signed) => signed.regular.alphabet().is_text(),
            Operand::Sentences(grammar) => grammar.is_text(),
        };
        match self {
            Self::Language(language) => language.alphabet().is_text(),
            Self::Grammar(grammar) => grammar.is_text(),
            Self::Source(_) => false,
            Self::Difference(difference) => operand_is_text(&difference.left) || operand_is_text(&difference.right),
        }
    }

    /// A shortest string. Gives `None` only if it is proved that there is no string.
    pub fn shortest(&self, budget: &Budget) -> Result<Option<Word>> {
        if let Self::Language(language @ Language::Undetermined(_)) = self {
            return language.shortest(budget);
        }
        match self.cheapest(budget)? {
            Self::Language(language) => language.shortest(budget),
            Self::Grammar(grammar) => grammar.shortest(budget),
            Self::Difference(difference) => difference.shortest(budget),
            Self::Source(source) => source.shortest(budget),
        }
    }

    /// A regular language whose strings of `length` are exactly those of this set. It may have strings of other lengths
    /// too.
    fn at_length(&self, length: usize, budget: &Budget) -> Result<Regular> {
        let slice = |grammar: &Grammar| SentencesByLength::new(grammar, budget)?.of_length(length, budget);
        match (self, self.cheapest(budget)?) {
            // The network is tried as a grammar first. But for a great length, its whole automaton can be far smaller
            // than the automaton of that one length.
            (Self::Language(whole), Self::Grammar(network)) => budget
                .shortcut(allowance::NETWORK_AT_LENGTH, || slice(&network))?
                .map_or_else(|| whole.regular(budget), Ok),
            (_, Self::Grammar(grammar)) => slice(&grammar),
            (_, Self::Language(language)) => language.signed(budget)?.at_length(length, budget),
            (_, Self::Difference(difference)) => difference.of_length(length, budget),
            (_, Self::Source(_)) => Err(Source::uncountable()),
        }
    }

    /// The number of distinct strings of `length` symbols.
    pub fn count(&self, length: usize, budget: &Budget) -> Result<BigUint> {
        self.at_length(length, budget)?.count(length, budget)?.ok_or_else(|| {
            Error::input(format!(
                "there are infinitely many strings of length {length}: a wildcard stands for any symbol, named or not"
            ))
            .hint("intersect the language with the symbols that you mean, as in `x & ('a' | 'b')*`")
        })
    }

    /// An upper bound on the length of the strings, or `None` if there are infinitely many.
    fn longest_if_finite(&self, budget: &Budget) -> Result<Option<usize>> {
        let operand = match self.cheapest(budget)? {
            Self::Difference(difference) if !difference.left.is_finite() => {
                return Err(Error::input("whether this difference with a grammar is finite cannot be decided"));
            }
            Self::Difference(difference) => difference.left.clone(),
            Self::Source(_) => return Err(Source::uncountable()),
            Self::Language(language) => Operand::from(&language.regular(budget)?),
            Self::Grammar(grammar) => Operand::Sentences(grammar),
        };
        Ok(operand.is_finite().then(|| operand.longest()))
    }

    pub fn is_finite(&self, budget: &Budget) -> Result<bool> {
        Ok(self.longest_if_finite(budget)?.is_some())
    }

    /// The number of distinct strings of all lengths. It is an error if there are infinitely many.
    pub fn count_all(&self, budget: &Budget) -> Result<BigUint> {
        let infinite =
            || Error::input("there are infinitely many strings").hint("`count(x, n)` counts those of length n");
        let longest = self.longest_if_finite(budget)?.ok_or_else(infinite)?;
        let all = match self {
            Self::Language(language) => language.regular(budget)?,
            // Even a finite language can have a self-embedding grammar, if the symbols round the recursion derive only
            // ε. Such a grammar is counted length by length.
            Self::Grammar(grammar) if grammar.self_embedding().is_none() => exact(grammar, budget)?.regular(budget)?,
            _ => return (0..=longest).map(|length| self.count(length, budget)).sum(),
        };
        all.count_all(budget)
    }

    /// The symbols that occur in some string, each as a language. A class or a wildcard gives one language for all its
    /// symbols.
    pub fn symbols(&self, budget: &Budget) -> Result<Vec<Regular>> {
        let regular = match self.cheapest(budget)? {
            Self::Grammar(grammar) => {
                let mut terminals: Vec<Label> = grammar.reduced().used_terminals().cloned().collect();
                terminals.sort();
                return Ok(terminals.into_iter().map(Regular::label).collect());
            }
            Self::Language(language) => language.regular(budget)?.with_fewest_labels(budget)?,
            Self::Source(source) => return source.tokens.symbols(budget),
            Self::Difference(_) => {
                return Err(Error::input("the symbols of a difference with a grammar cannot be found"));
            }
        };
        regular.symbols(budget)
    }

    /// The first `most` strings of at most `max_length` symbols, by length and then in the order of their symbols.
    pub fn first(&self, most: usize, max_length: usize, budget: &Budget) -> Result<FirstStrings> {
        let complete = |listing, has_wildcards| FirstStrings { listing, reach: Reach::Complete, has_wildcards };
        Ok(match self.cheapest(budget)? {
            Self::Language(language) => {
                complete(language.signed(budget)?.words(most, max_length, budget)?, language.has_wildcards())
            }
            Self::Grammar(grammar) => complete(grammar.words(most, max_length, budget)?, false),
            Self::Source(source) => source.first(most, max_length, budget)?,
            Self::Difference(difference) => {
                // Asking for one string more shows whether the list is cut short.
                let (mut words, reach) = difference.first(most.saturating_add(1), max_length, budget)?;
                let is_cut_short = words.len() > most;
                words.truncate(most);
                FirstStrings { listing: Listing { words, is_cut_short }, reach, has_wildcards: false }
            }
        })
    }

    /// Draws `size` strings. With a `length`, they are uniform among the strings of that length. Without one, a grammar
    /// derives them by its weights.
    pub fn sample(&self, size: usize, length: Option<usize>, seed: u64, budget: &Budget) -> Result<Drawn> {
        let plain = |words| Drawn { words, has_wildcards: false, coverage: None };
        let language = match (self, length) {
            (Self::Source(source), _) => return source.sample(size, length, seed, budget),
            (Self::Difference(difference), _) => return difference.sample(size, length, seed, budget).map(plain),
            (Self::Grammar(grammar), None) => return grammar.sample(size, seed, budget).map(plain),
            (Self::Language(language), None) => language.regular(budget)?,
            (_, Some(length)) => self.at_length(length, budget)?,
        };
        Ok(Drawn {
            words: language.sample(size, length, seed, budget)?,
            has_wildcards: language.has_wildcards(),
            coverage: None,
        })
    }
}
