//! A set of symbols that grows one at a time. Its automaton is built when it is first needed, and not for each symbol.

use std::sync::{Arc, OnceLock};

use super::{Language, Regular};
use crate::automaton::{Class, Dfa, KeySet, NO_CLASS};
use crate::id::Id;
use crate::symbol::{Alphabet, Label, Letter, Word};

/// A language of single symbols, kept as a set.
#[derive(Clone)]
pub(crate) struct Gathered {
    /// The symbols, of which there is at least one.
    symbols: KeySet<Label>,
    /// The automaton, built on demand and dropped when a symbol is added.
    regular: OnceLock<Regular>,
}

impl Gathered {
    pub(super) fn regular(&self) -> &Regular {
        self.regular.get_or_init(|| {
            let alphabet = Alphabet::new(self.symbols.iter().cloned());
            let one_symbol = Dfa::of_word(1, &[Letter::new(0)]);
            let class = |letter| if letter == Letter::OTHER { NO_CLASS } else { Class::new(0) };
            let dfa = one_symbol.with_letters(Letter::all(alphabet.size()).map(class));
            Regular::new(alphabet, dfa)
        })
    }

    pub(super) fn contains(&self, word: &Word) -> bool {
        matches!(&word.0[..], [symbol] if self.symbols.contains(symbol))
    }
}

impl Language {
    /// Adds a symbol to a language of some single symbols, at a cost that does not grow with their number.
    ///
    /// Any other language stays as it is, and gives `false`.
    pub fn gather(&mut self, symbol: &Label) -> bool {
        // Characters are kept in classes, and mark a whole alphabet as text.
        if symbol.is_text() {
            return false;
        }
        if let Self::Whole(regular) = self {
            let is_plain_set = regular.is_symbols() && !regular.has_wildcards() && !regular.alphabet().is_text();
            if !is_plain_set && !regular.is_empty() {
                return false;
            }
            let symbols = regular.dfa().live_letters().map(|(_, letter)| regular.alphabet().label(letter).clone());
            *self = Self::Gathered(Arc::new(Gathered { symbols: symbols.collect(), regular: OnceLock::new() }));
        }
        let Self::Gathered(gathered) = self else { return false };
        if !gathered.symbols.contains(symbol) {
            let gathered = Arc::make_mut(gathered);
            gathered.symbols.insert(symbol.clone());
            gathered.regular.take();
        }
        true
    }
}
