//! The operators of the calculus. Each brings its operands to a common alphabet, and then works on letters.

use hashbrown::HashMap;

use super::Regular;
use crate::automaton::{ArcLabel, Budget, Combine, Dfa, EPSILON, NO_CLASS, Nfa, StateId, product};
use crate::error::{Error, Result};

use crate::symbol::{Alphabet, Label, Letter, Word};

/// A language of single symbols.
#[derive(Clone, Debug)]
pub(crate) struct SymbolSet(pub(super) Regular);

impl SymbolSet {
    pub fn language(&self) -> &Regular {
        &self.0
    }

    /// Checks that every string of `symbols` is one symbol long.
    pub fn new(symbols: Regular, budget: &Budget) -> Result<Self> {
        if symbols.is_empty() || symbols.is_symbols() {
            return Ok(Self(symbols));
        }
        let other = symbols.difference(&Regular::label(Label::ANY), budget)?.shortest(budget)?.unwrap_or_default();
        Err(Error::input(format!("expected single symbols, but this holds the string `{other}`"))
            .hint("write several symbols as `'a' | 'b'` or `['a', 'b']`"))
    }
}

/// An automaton under construction over the common alphabet of some languages.
pub(super) struct Assembly {
    pub alphabet: Alphabet,
    pub nfa: Nfa,
}

impl Assembly {
    pub fn over<'a>(operands: impl IntoIterator<Item = &'a Regular>, budget: &Budget) -> Result<Self> {
        let alphabet =
            Alphabet::common(&operands.into_iter().map(Regular::alphabet).collect::<Vec<_>>(), &budget.meter())?;
        Ok(Self { nfa: Nfa::new(alphabet.size()), alphabet })
    }

    /// The arc label in this assembly for each class of `operand`.
    fn labels(&mut self, operand: &Regular, budget: &Budget) -> Result<Vec<ArcLabel>> {
        if operand.has_wildcards() || operand.alphabet().is_text() {
            let dfa = operand.refined(&self.alphabet, budget)?;
            return Ok(self.nfa.labels_for(&dfa, dfa.live_letters()));
        }

        // Each letter of the operand is one symbol, and can be looked up directly. That costs only the operand's size,
        // where refining would cost the size of the common alphabet for every operand.
        let common = |(class, letter)| (class, self.alphabet.letter_of(operand.alphabet().label(letter)));
        let members: Vec<_> = operand.dfa().live_letters().map(common).collect();
        Ok(self.nfa.labels_for(operand.dfa(), members.iter().copied()))
    }

    /// Adds a copy of `operand` from `source` to a new state, and returns that state.
    pub fn append(&mut self, source: StateId, operand: &Regular, budget: &Budget) -> Result<StateId> {
        let labels = self.labels(operand, budget)?;
        let target = self.nfa.add_state();
        self.nfa.add_between(source, operand.dfa(), &labels, target, budget)?;
        Ok(target)
    }

    pub fn finish(self, budget: &Budget) -> Result<Regular> {
        Ok(Regular::new(self.alphabet, self.nfa.into_dfa(budget)?))
    }
}

impl Regular {
    /// The automaton over the letters of a finer alphabet.
    pub fn refined(&self, finer: &Alphabet, budget: &Budget) -> Result<Dfa> {
        if finer.size() == self.alphabet().size() {
            return Ok(self.dfa().clone());
        }
        let coarse_letters = finer.letters_in(self.alphabet(), &budget.meter())?;
        Ok(self.dfa().with_letters(coarse_letters.iter().map(|&letter| self.dfa().class_of()[letter])))
    }

    /// This language over the common refinement of its alphabet and `other`.
    pub fn aware_of(&self, other: &Alphabet, budget: &Budget) -> Result<Self> {
        let alphabet = Alphabet::common(&[other, self.alphabet()], &budget.meter())?;
        Ok(Self::new(alphabet.clone(), self.refined(&alphabet, budget)?))
    }

    /// Whether there are strings, and each is one symbol long.
    pub(super) fn is_symbols(&self) -> bool {
        let dfa = self.dfa();
        dfa.states() == 2 && !dfa.is_final(0) && dfa.all_arcs().all(|(source, arc)| (source, arc.target) == (0, 1))
    }

    pub fn empty(budget: &Budget) -> Result<Self> {
        Self::union(&[], budget)
    }

    pub fn concatenation(operands: &[Self], budget: &Budget) -> Result<Self> {
        let mut assembly = Assembly::over(operands, budget)?;
        let end = operands.iter().try_fold(0, |state, operand| assembly.append(state, operand, budget))?;
        assembly.nfa.set_final(end);
        assembly.finish(budget)
    }

    pub fn union(operands: &[Self], budget: &Budget) -> Result<Self> {
        let mut assembly = Assembly::over(operands, budget)?;
        for operand in operands {
            let end = assembly.append(0, operand, budget)?;
            assembly.nfa.set_final(end);
        }
        assembly.finish(budget)
    }

    /// From `least` to `most` repetitions of this language. There is no upper bound if `most` is `None`.
    pub fn repeat(&self, least: usize, most: Option<usize>, budget: &Budget) -> Result<Self> {
        if (least, most) == (0, None) && self.is_symbols() {
            // `.*` and its like stand in nearly every constraint, and are one loop.
            return Ok(Self::new(self.alphabet().clone(), self.dfa().any_of_its_letters()));
        }
        Ok(Self::new(self.alphabet().clone(), self.dfa().repeated(least, most, budget)?))
    }

    fn with_nfa(&self, nfa: Nfa, budget: &Budget) -> Result<Self> {
        Ok(Self::new(self.alphabet().clone(), nfa.into_dfa(budget)?))
    }

    pub fn complement(&self, budget: &Budget) -> Result<Self> {
        Ok(Self::new(self.alphabet().clone(), self.dfa().complement(budget)?))
    }

    pub fn intersection(&self, other: &Self, budget: &Budget) -> Result<Self> {
        let density = |language: &Self| language.dfa().letter_arcs() / language.dfa().states();
        // The product walks the arcs of its left side, so that should be the one with fewer at each state.
        let swap = self.has_wildcards() && !other.has_wildcards()
            || self.has_wildcards() == other.has_wildcards() && density(other) < density(self);
        let (left, right) = if swap { (other, self) } else { (self, other) };
        left.combine(right, Combine::Intersection, budget)
    }

    pub fn difference(&self, other: &Self, budget: &Budget) -> Result<Self> {
        self.combine(other, Combine::Difference, budget)
    }

    fn combine(&self, other: &Self, how: Combine, budget: &Budget) -> Result<Self> {
        let alphabet = Alphabet::common(&[other.alphabet(), self.alphabet()], &budget.meter())?;
        let dfa = product(&self.refined(&alphabet, budget)?, &other.refined(&alphabet, budget)?, how, budget)?;
        Ok(Self::new(alphabet, dfa))
    }

    /// A shortest string of this language that `other` lacks.
    pub fn shortest_outside(&self, other: &Self, budget: &Budget) -> Result<Option<Word>> {
        self.difference(other, budget)?.shortest(budget)
    }

    pub fn is_within(&self, other: &Self, budget: &Budget) -> Result<bool> {
        Ok(self.difference(other, budget)?.is_empty())
    }

    pub fn equals(&self, other: &Self, budget: &Budget) -> Result<bool> {
        Ok(self.states() == other.states() && self.is_within(other, budget)? && other.is_within(self, budget)?)
    }

    pub fn reverse(&self, budget: &Budget) -> Result<Self> {
        Ok(Self::new(self.alphabet().clone(), self.dfa().reversed(budget)?))
    }

    pub fn prefixes(&self, budget: &Budget) -> Result<Self> {
        let (mut nfa, labels) = Nfa::over_letters_of(self.dfa());
        let first = nfa.add_copy(self.dfa(), &labels, budget)?;
        nfa.add_arc(0, EPSILON, first);
        for state in first..first + self.states() as StateId {
            nfa.set_final(state);
        }
        self.with_nfa(nfa, budget)
    }

    pub fn suffixes(&self, budget: &Budget) -> Result<Self> {
        let (mut nfa, labels) = Nfa::over_letters_of(self.dfa());
        let first = nfa.add_copy(self.dfa(), &labels, budget)?;
        for state in first..first + self.states() as StateId {
            nfa.add_arc(0, EPSILON, state);
        }
        for state in self.dfa().final_states() {
            nfa.set_final(first + state);
        }
        self.with_nfa(nfa, budget)
    }

    /// The strings with any number of strings of `inserted` put in anywhere.
    pub fn ignore(&self, inserted: &Self, budget: &Budget) -> Result<Self> {
        let mut assembly = Assembly::over([self, inserted], budget)?;
        let end = assembly.append(0, self, budget)?;
        assembly.nfa.set_final(end);
        let states = 0..assembly.nfa.states() as StateId;
        if inserted.is_symbols() {
            let letters = inserted.refined(&assembly.alphabet, budget)?;
            let any_of_them = assembly.nfa.add_set(letters.live_letters().map(|live| live.1));
            for state in states {
                assembly.nfa.add_arc(state, any_of_them, state);
            }
        } else {
            // A longer string must return to the state that it left, so each state gets a copy of its own.
            let labels = assembly.labels(inserted, budget)?;
            for state in states {
                assembly.nfa.add_between(state, inserted.dfa(), &labels, state, budget)?;
            }
        }
        assembly.finish(budget)
    }

    /// The strings with every occurrence of `symbols` deleted.
    pub fn remove(&self, symbols: &SymbolSet, budget: &Budget) -> Result<Self> {
        self.substitute(symbols, &Self::word(&Word::default()), budget)
    }

    /// Puts any string of `replacement` in the place of each of `symbols`.
    pub fn substitute(&self, SymbolSet(symbols): &SymbolSet, replacement: &Self, budget: &Budget) -> Result<Self> {
        let mut assembly = Assembly::over([symbols, replacement, self], budget)?;
        let dfa = self.refined(&assembly.alphabet, budget)?;
        let symbols = symbols.refined(&assembly.alphabet, budget)?;
        let is_replaced = |letter: Letter| symbols.class_of()[letter] != NO_CLASS;
        let mut touched = vec![false; dfa.classes()];
        for (class, letter) in dfa.live_letters() {
            touched[class] |= is_replaced(letter);
        }
        let replacement_labels = assembly.labels(replacement, budget)?;

        // Copy the automaton with only the letters that stay.
        let nfa = &mut assembly.nfa;
        let kept = nfa.labels_for(&dfa, dfa.live_letters().filter(|&(_, letter)| !is_replaced(letter)));
        let first = nfa.add_copy(&dfa, &kept, budget)?;
        nfa.add_arc(0, EPSILON, first);
        for state in dfa.final_states() {
            nfa.set_final(first + state);
        }

        // Each arc that had a replaced letter gets a detour through a copy of `replacement`. Arcs with one target share
        // a copy, whose entry is in `entries`. If the replacement is just ε, an ε-arc is enough.
        let is_epsilon = replacement.dfa().size() == 1 && !replacement.is_empty();
        let mut entries: HashMap<StateId, StateId> = HashMap::new();
        for (source, arc) in dfa.all_arcs().filter(|(_, arc)| touched[arc.class]) {
            let mut target = first + arc.target;
            if let Some(&entry) = entries.get(&target) {
                target = entry;
            } else if !is_epsilon {
                let entry = nfa.add_state();
                nfa.add_between(entry, replacement.dfa(), &replacement_labels, target, budget)?;
                entries.insert(target, entry);
                target = entry;
            }
            nfa.add_arc(first + source, EPSILON, target);
        }
        assembly.finish(budget)
    }
}
