//! Changing which symbols a transducer names.
//!
//! A wildcard matches the symbols that the alphabet does not name. So these operations change what wildcards match,
//! whereas refining the alphabet keeps the relation as it is.

use super::{Pair, Transducer};
use crate::automaton::{Budget, Combine, Dfa, product};
use crate::error::Result;
use crate::id::Id;
use crate::symbol::{Alphabet, Label, Letter};

impl Transducer {
    /// The letter of `symbol`, if the alphabet names it.
    fn position(&self, symbol: &Label) -> Option<Letter> {
        self.alphabet.labels().binary_search(symbol).ok().map(Letter::new)
    }

    /// Whether some arc names `symbol`.
    pub fn uses(&self, symbol: &Label) -> bool {
        self.position(symbol)
            .is_some_and(|letter| self.pairs.iter().any(|pair| [pair.input, pair.output].contains(&Some(letter))))
    }

    /// The transducer whose wildcards do not match `symbol`. Nothing changes if the alphabet already names it.
    pub fn leaving_out(&self, symbol: &Label) -> Self {
        if self.position(symbol).is_some() {
            return self.clone();
        }
        let alphabet = Alphabet::new(self.alphabet.labels().iter().chain([symbol]).cloned());
        self.with_alphabet(alphabet)
    }

    /// The transducer without the paths that name `symbol`, and with wildcards that match it.
    pub fn forgetting(&self, symbol: &Label, budget: &Budget) -> Result<Self> {
        let Some(letter) = self.position(symbol) else { return Ok(self.clone()) };
        let rest = self.with_pairs(|pair| pair.input != Some(letter) && pair.output != Some(letter), budget)?;
        Ok(rest.with_alphabet(Alphabet::new(self.alphabet.labels().iter().filter(|label| *label != symbol).cloned())))
    }

    /// The transducer with `new`, or ε for `None`, on the arcs that name `old`. Its wildcards then match `old`.
    pub fn renamed(&self, old: &Label, new: Option<&Label>, budget: &Budget) -> Result<Self> {
        if self.position(old).is_none() {
            return Ok(self.clone());
        }
        let alphabet = Alphabet::new(self.alphabet.labels().iter().filter(|label| *label != old).chain(new).cloned());
        let letter = |letter: Option<Letter>| {
            let label = self.alphabet.label(letter?);
            Some(alphabet.letter_of(if label == old { new? } else { label }))
        };
        let rename = |pair: Pair| {
            // Renaming can turn a change into a copy, or leave ε on both sides, and `Pair::all` handles both. For a
            // wide letter it gives the copy first and the change last, so each stays what it was.
            let mut pairs = Pair::all(letter(pair.input), letter(pair.output), &alphabet);
            if pair.is_copy { pairs.next() } else { pairs.last() }
        };
        self.mapped(&alphabet, rename, budget)
    }

    /// The transducer with only those paths on which every pair satisfies `is_kept`.
    pub(super) fn with_pairs(&self, is_kept: impl Fn(Pair) -> bool, budget: &Budget) -> Result<Self> {
        let kept = Letter::all(self.pairs.len()).filter(|&letter| is_kept(self.pairs[letter]));
        let kept = Dfa::of_letters(self.pairs.len(), kept).any_of_its_letters();
        Ok(self.with_dfa(&product(&self.dfa, &kept, Combine::Intersection, budget)?))
    }

    /// The same arcs over `alphabet`, which must have every label that occurs in a pair.
    fn with_alphabet(&self, alphabet: Alphabet) -> Self {
        let letter = |letter: Option<Letter>| letter.map(|letter| alphabet.letter_of(self.alphabet.label(letter)));
        let pairs =
            self.pairs.iter().map(|&pair| Pair { input: letter(pair.input), output: letter(pair.output), ..pair });
        Self { pairs: pairs.collect(), dfa: self.dfa.clone(), alphabet: alphabet.clone() }
    }
}
