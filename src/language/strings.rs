//! The strings of a language: how many, the first ones, random ones.

use num_bigint::BigUint;
use num_traits::Zero;
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::Regular;
use crate::automaton::{Budget, Counts, Dfa, NO_CLASS, StateId, WordsInOrder, cost, strong_components};
use crate::error::{Error, Result};
use crate::id::Id;
use crate::symbol::{Alphabet, Label, Letter, Word};

/// With no length given, a sample is spread over this many of the shortest lengths that have strings.
pub(crate) const SAMPLED_LENGTHS: usize = 10;

/// The generator behind every random choice; a seed gives the same numbers on every machine.
pub(crate) fn seeded(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

/// The first strings of a language, shortest first.
#[derive(Default)]
pub(crate) struct Listing {
    pub words: Vec<Word>,
    /// Whether more strings were left out because the list was full.
    pub is_cut_short: bool,
}

impl Regular {
    /// A string with these letters; for a wildcard, some symbol that the language does not name.
    pub fn example(&self, letters: &[Letter]) -> Word {
        letters.iter().map(|&letter| self.alphabet().example(letter)).collect()
    }

    /// The first of the shortest strings. Named symbols are preferred to examples of wildcards.
    pub fn shortest(&self, budget: &Budget) -> Result<Option<Word>> {
        let tidy = self.with_fewest_labels(budget)?;
        let letters = tidy.dfa().shortest(|letter| (tidy.alphabet().label(letter).is_wildcard(), letter), budget)?;
        Ok(letters.map(|letters| tidy.example(&letters)))
    }

    /// The number of strings of one length, or `None` if a wildcard makes them infinitely many.
    pub fn count(&self, length: usize, budget: &Budget) -> Result<Option<BigUint>> {
        let count = self.counts().only_of_length(length, budget)?;
        if !self.has_wildcards() {
            return Ok(Some(count));
        }

        // The count above takes a wildcard as one symbol. If leaving the wildcards out changes it, some string of this
        // length has one, and so stands for infinitely many.
        let named = self.alphabet().labels().iter().filter(|label| !label.is_wildcard());
        let without_wildcards = self.restricted_to(named.cloned(), budget)?.count(length, budget)?;
        Ok(without_wildcards.filter(|named| *named == count))
    }

    /// The number of all strings. The language must be finite.
    pub fn count_all(&self, budget: &Budget) -> Result<BigUint> {
        let dfa = self.dfa();
        let mut sizes = vec![0_u64; dfa.classes()];
        for (class, letter) in dfa.live_letters() {
            sizes[class] += u64::from(self.alphabet().label(letter).size().unwrap_or(1));
        }
        // Without cycles each state is a component, and those that it leads to come first.
        let (ranks, _) = strong_components(dfa.states(), |state: StateId| dfa.arcs(state).iter().map(|arc| arc.target));
        let mut order: Vec<StateId> = StateId::all(dfa.states()).collect();
        order.sort_unstable_by_key(|state| ranks[state.index()]);
        let mut onward = vec![BigUint::ZERO; dfa.states()];
        for state in order {
            let longer: BigUint =
                dfa.arcs(state).iter().map(|arc| &onward[arc.target.index()] * sizes[arc.class]).sum();
            budget.spend((1 + dfa.arcs(state).len()) * (cost::ALLOCATE + longer.bits() as usize / 64))?;
            onward[state.index()] = longer + u8::from(dfa.is_final(state));
        }
        Ok(onward.swap_remove(0))
    }

    /// For each letter that some arc carries, the language of the single symbols that it stands for.
    pub fn symbols(&self, budget: &Budget) -> Result<Vec<Self>> {
        let of_letter = |(_, letter): (_, Letter)| {
            let alphabet = self.alphabet();
            let label = self.alphabet().label(letter);
            budget.spend(cost::SET_UP)?;
            Ok(if label.is_wildcard() {
                Self::new(alphabet.clone(), Dfa::of_word(alphabet.size(), &[letter]))
            } else {
                Self::label(label.clone())
            })
        };
        self.dfa().live_letters().map(of_letter).collect()
    }

    /// A table for counting and drawing strings by length, in which a wildcard counts as one symbol.
    pub fn counts(&self) -> Counts<'_> {
        Counts::new(self.dfa(), self.alphabet().labels().iter().map(|label| label.size().unwrap_or(1)).collect())
    }

    /// The strings that use none but the given symbols.
    pub fn restricted_to(&self, symbols: impl Iterator<Item = Label>, budget: &Budget) -> Result<Self> {
        self.intersection(&Self::any_of(symbols), budget)
    }

    /// All strings of the given symbols.
    pub fn any_of(symbols: impl Iterator<Item = Label>) -> Self {
        let symbols: Vec<Label> = symbols.collect();
        let symbols =
            &Alphabet::new(symbols.iter().cloned()).labels()[usize::from(!symbols.contains(&Label::ANY))..].to_vec();
        Self::over(symbols, &Dfa::universal(symbols.len()))
    }

    /// The first `most` strings of at most `max_length` symbols, shortest first. A wildcard is shown by one example.
    pub fn words(&self, most: usize, max_length: usize, budget: &Budget) -> Result<Listing> {
        let mut words = Vec::new();
        let is_cut_short = self.visit_words(most, max_length, &mut |word| words.push(word), budget)?;
        Ok(Listing { words, is_cut_short })
    }

    /// Gives `visit` the first strings one by one, shortest first, and keeps none. Returns whether there are more.
    pub fn visit_words(
        &self,
        most: usize,
        max_length: usize,
        visit: &mut dyn FnMut(Word),
        budget: &Budget,
    ) -> Result<bool> {
        let mut tidy = self.with_fewest_labels(budget)?;
        let uncut = tidy.alphabet().clone();
        if tidy.alphabet().is_text() {
            tidy = tidy.with_first_chars(most.saturating_add(1), budget)?;
        }
        let mut in_order = WordsInOrder::new(tidy.dfa());
        let mut visited = 0;
        while let Some(letters) = in_order.next(budget)?.filter(|letters| letters.len() <= max_length) {
            if visited == most {
                return Ok(true);
            }
            budget.spend(cost::SORT * letters.len())?;
            // The example of a wildcard must avoid the characters that were cut, too.
            let example = |&letter: &Letter| match tidy.alphabet().label(letter) {
                wildcard if wildcard.is_wildcard() => uncut.example(uncut.letter_of(wildcard)),
                symbol => symbol.clone(),
            };
            visit(letters.iter().map(example).collect());
            visited += 1;
        }
        Ok(false)
    }

    /// This language with each class cut down to its first `count` characters, which are all that its first `count`
    /// strings can use.
    pub fn with_first_chars(&self, count: usize, budget: &Budget) -> Result<Self> {
        let mut labels = Vec::new();
        for label in self.alphabet().labels() {
            budget.spend(cost::SET_UP * count.min(label.size().unwrap_or(1) as usize))?;
            match label.as_class().filter(|_| self.class_of(label) != NO_CLASS) {
                Some(set) => labels.extend(set.chars().take(count).map(Label::character)),
                None => labels.push(label.clone()),
            }
        }
        let alphabet = Alphabet::new(labels);
        let dfa = self.dfa().with_letters(alphabet.labels().iter().map(|label| self.class_of(label)));
        Ok(Self::new(alphabet, dfa))
    }

    /// Draws `size` strings, each uniformly among those of its length. Without a `length`, each string's length is
    /// drawn from the [`SAMPLED_LENGTHS`] shortest that have strings.
    pub fn sample(&self, size: usize, length: Option<usize>, seed: u64, budget: &Budget) -> Result<Vec<Word>> {
        let tidy = self.with_fewest_labels(budget)?;
        let mut counts = tidy.counts();
        let mut lengths = Vec::new();
        // No gap between the lengths of a language is wider than its automaton has states.
        let mut candidates = length.map_or(0..tidy.states(), |length| length..length.saturating_add(1));
        while let Some(candidate) = candidates.next().filter(|_| lengths.len() < SAMPLED_LENGTHS) {
            if !counts.of_length(candidate, budget)?.is_zero() {
                lengths.push(candidate);
                if length.is_none() {
                    candidates.end = candidate + 1 + tidy.states();
                }
            }
        }
        let mut random = seeded(seed);
        let draw = |_| {
            let &chosen = lengths.choose(&mut random).ok_or_else(|| match length {
                Some(length) => Error::input(format!("there is no string of length {length} to draw")),
                None => Error::input("the language is empty, so there is no string to draw"),
            })?;
            budget.spend(cost::SPELL * (1 + chosen))?;
            Ok(counts
                .draw(chosen, &mut random)
                .into_iter()
                .map(|(letter, index)| tidy.alphabet().symbol_at(letter, index))
                .collect())
        };
        (0..size).map(draw).collect()
    }
}
