//! Changing which symbols a transducer names. Unlike refining its alphabet, each of these changes what a wildcard matches.

use super::{Pair, Transducer};
use crate::automaton::{Budget, Combine, Dfa, product};
use crate::error::Result;
use crate::id::Id;
use crate::symbol::{Alphabet, Label, Letter};

impl Transducer {
    fn position(&self, symbol: &Label) -> Option<Letter> {
        self.alphabet.labels().binary_search(symbol).ok().map(Letter::new)
    }

    /// Whether some arc names that symbol.
    pub fn uses(&self, symbol: &Label) -> bool {
        self.position(symbol)
            .is_some_and(|own| self.pairs.iter().any(|pair| [pair.input, pair.output].contains(&Some(own))))
    }

    /// Unless it names the symbol, its wildcards no longer match that.
    pub fn leaving_out(&self, symbol: &Label) -> Self {
        if self.position(symbol).is_some() {
            return self.clone();
        }
        let alphabet = Alphabet::new(self.alphabet.labels().iter().chain([symbol]).cloned());
        self.with_alphabet(alphabet)
    }

    /// It loses the paths that name the symbol, and its wildcards match that from now on.
    pub fn forgetting(&self, symbol: &Label, budget: &Budget) -> Result<Self> {
        let Some(own) = self.position(symbol) else { return Ok(self.clone()) };
        let rest = self.with_pairs(|pair| pair.input != Some(own) && pair.output != Some(own), budget)?;
        Ok(rest.with_alphabet(Alphabet::new(self.alphabet.labels().iter().filter(|label| *label != symbol).cloned())))
    }

    /// With `new` or ε on the arcs that name `old`, which is then forgotten.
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
            let mut pairs = Pair::all(letter(pair.input), letter(pair.output), &alphabet);
            if pair.is_copy { pairs.next() } else { pairs.last() }
        };
        self.mapped(&alphabet, rename, budget)
    }

    /// Just the paths all of whose pairs pass the test.
    pub(super) fn with_pairs(&self, is_kept: impl Fn(Pair) -> bool, budget: &Budget) -> Result<Self> {
        let kept = Letter::all(self.pairs.len()).filter(|&letter| is_kept(self.pairs[letter]));
        let kept = Dfa::of_letters(self.pairs.len(), kept).any_of_its_letters();
        Ok(self.with_dfa(&product(&self.dfa, &kept, Combine::Intersection, budget)?))
    }

    /// `alphabet` has the labels of all its pairs.
    fn with_alphabet(&self, alphabet: Alphabet) -> Self {
        let letter = |letter: Option<Letter>| letter.map(|letter| alphabet.letter_of(self.alphabet.label(letter)));
        let pairs =
            self.pairs.iter().map(|&pair| Pair { input: letter(pair.input), output: letter(pair.output), ..pair });
        Self { pairs: pairs.collect(), dfa: self.dfa.clone(), alphabet: alphabet.clone() }
    }
}
