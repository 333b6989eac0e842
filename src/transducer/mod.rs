//! Transducers: automata whose letters are pairs, over the same open alphabet as languages.
//!
//! # Words
//!
//! - A *pair* has a letter or ε on its input and on its output side.
//! - A letter is *wide* if it stands for several symbols, as a wildcard or a class does. With a wide letter on both sides
//!   there are two pairs: a *copy* writes the symbol that it reads, and the other writes any other symbol of that letter.
//! - The automaton is minimal over its pairs. Another one may have the same relation, with ε in other places.

mod algebra;
mod builder;
mod compose;
mod decide;
mod grammars;
mod lookup;
mod relabel;
mod replace;
mod spelling;

use std::sync::Arc;

use builder::Builder;
pub(crate) use lookup::{Lookup, Outputs};
pub(crate) use replace::{Choice, Replacement, Rivals, RuleSet, replace};
pub(crate) use spelling::Symbols;

use crate::automaton::{Budget, Dfa, KeySet, NO_CLASS, Rows, cost};
use crate::error::Result;
use crate::id::{Id, numbered};
use crate::language::Regular;
use crate::symbol::{Alphabet, Letter};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tape {
    Input,
    Output,
}

/// Never ε on both sides.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Pair {
    pub input: Option<Letter>,
    pub output: Option<Letter>,
    pub is_copy: bool,
}

impl Pair {
    pub fn copy(letter: Letter) -> Self {
        Self { input: Some(letter), output: Some(letter), is_copy: true }
    }

    pub fn change(input: Option<Letter>, output: Option<Letter>) -> Self {
        Self { input, output, is_copy: false }
    }

    /// The pairs for any symbol of `input` with any of `output`. There is none for ε with ε.
    pub fn all(
        input: Option<Letter>,
        output: Option<Letter>,
        alphabet: &Alphabet,
    ) -> impl Iterator<Item = Self> + use<> {
        let same = input.filter(|_| input == output);
        let has_change = input != output || same.is_some_and(|letter| !alphabet.label(letter).is_symbol());
        same.map(Self::copy).into_iter().chain(has_change.then_some(Self::change(input, output)))
    }

    pub fn on(self, tape: Tape) -> Option<Letter> {
        if tape == Tape::Input { self.input } else { self.output }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Transducer {
    alphabet: Alphabet,
    /// What each letter of `dfa` is. Some arc carries each.
    pairs: Arc<[Pair]>,
    dfa: Dfa,
}

impl From<&Regular> for Transducer {
    /// Its identity.
    fn from(language: &Regular) -> Self {
        let pairs: Vec<Pair> = Letter::all(language.alphabet().size()).map(Pair::copy).collect();
        Self::new(language.alphabet().clone(), &pairs, language.dfa())
    }
}

impl Transducer {
    /// `pairs` are all different.
    pub fn new(alphabet: Alphabet, pairs: &[Pair], dfa: &Dfa) -> Self {
        let live = dfa.live_letters();
        let pairs = live.clone().map(|(_, letter)| pairs[letter]).collect();
        Self { alphabet, pairs, dfa: dfa.with_letters(live.map(|(class, _)| class)) }
    }

    pub fn alphabet(&self) -> &Alphabet {
        &self.alphabet
    }

    pub fn pairs(&self) -> &[Pair] {
        &self.pairs
    }

    pub fn dfa(&self) -> &Dfa {
        &self.dfa
    }

    pub fn states(&self) -> usize {
        if self.dfa.is_empty() { 0 } else { self.dfa.states() }
    }

    pub fn arcs(&self) -> usize {
        self.dfa.letter_arcs()
    }

    fn with_dfa(&self, dfa: &Dfa) -> Self {
        Self::new(self.alphabet.clone(), &self.pairs, dfa)
    }

    /// The language whose identity it is, if all its pairs are copies.
    pub fn as_language(&self) -> Option<Regular> {
        let mut class_of = vec![NO_CLASS; self.alphabet.size()];
        for (pair, &class) in self.pairs.iter().zip(self.dfa.class_of()) {
            class_of[pair.input.filter(|_| pair.is_copy)?] = class;
        }
        Some(Regular::new(self.alphabet.clone(), self.dfa.with_letters(class_of)))
    }

    pub fn inverse(&self) -> Self {
        let pairs = self.pairs.iter().map(|&pair| Pair { input: pair.output, output: pair.input, ..pair });
        Self { pairs: pairs.collect(), ..self.clone() }
    }

    /// The strings on one of its sides.
    pub fn side(&self, tape: Tape, budget: &Budget) -> Result<Regular> {
        let on_tape = |pair: Pair| pair.on(tape).map(Pair::copy);
        Ok(self.mapped(&self.alphabet, on_tape, budget)?.into_language())
    }

    fn into_language(self) -> Regular {
        self.as_language().expect("one side has only copies")
    }

    /// With another pair over `alphabet`, or ε, for each of its own.
    pub fn mapped(&self, alphabet: &Alphabet, map: impl Fn(Pair) -> Option<Pair>, budget: &Budget) -> Result<Self> {
        let mut builder = Builder::new(alphabet.clone());
        let members = self.dfa.class_members();
        let moves: Vec<_> =
            members.iter().map(|own| builder.moves(own.iter().map(|&each| map(self.pairs[each])))).collect();
        budget.spend(cost::COPY * self.dfa.size())?;
        for (source, arc) in self.dfa.all_arcs() {
            builder.add(source, moves[arc.class], arc.target);
        }
        builder.finish(self.dfa.states(), self.dfa.final_states(), budget)
    }

    /// The same relation over a finer alphabet.
    pub fn refined(&self, finer: &Alphabet, budget: &Budget) -> Result<Self> {
        if finer.size() == self.alphabet.size() {
            return Ok(Self { alphabet: finer.clone(), ..self.clone() });
        }
        let is_narrow = |letter: Option<Letter>| letter.is_none_or(|letter| self.alphabet.label(letter).is_symbol());
        if self.pairs.iter().all(|pair| is_narrow(pair.input) && is_narrow(pair.output)) {
            // This way costs only as much as it is large, however many other operands there are.
            let fine = |letter: Option<Letter>| letter.map(|letter| finer.letter_of(self.alphabet.label(letter)));
            let pairs =
                self.pairs.iter().map(|&pair| Pair { input: fine(pair.input), output: fine(pair.output), ..pair });
            return Ok(Self { alphabet: finer.clone(), pairs: pairs.collect(), dfa: self.dfa.clone() });
        }
        let coarse = finer.letters_in(&self.alphabet, &budget.meter())?;
        let parts = numbered::<Letter, _>(&coarse).map(|(fine, &coarse)| (coarse, Some(fine)));
        let parts: Rows<Option<Letter>, Letter> = Rows::group(self.alphabet.size(), parts);
        let parts_of = |letter: Option<Letter>| letter.map_or(&[None][..], |letter| &parts[letter]);
        let mut pairs = Vec::new();
        let mut class_of = Vec::new();
        for (pair, &class) in self.pairs.iter().zip(self.dfa.class_of()) {
            let inputs = parts_of(pair.input);
            let outputs = parts_of(pair.output);
            if pair.is_copy {
                pairs.extend(inputs.iter().flatten().copied().map(Pair::copy));
            } else {
                budget.reserve(4 * size_of::<Pair>() * inputs.len() * outputs.len())?;
                for &input in inputs {
                    budget.spend(cost::COPY * outputs.len())?;
                    pairs.extend(
                        outputs.iter().flat_map(|&output| Pair::all(input, output, finer)).filter(|new| !new.is_copy),
                    );
                }
            }
            class_of.resize(pairs.len(), class);
        }
        Ok(Self { alphabet: finer.clone(), pairs: pairs.into(), dfa: self.dfa.with_letters(class_of) })
    }

    /// Each over the coarsest alphabet that serves all.
    fn aligned(all: &[&Self], budget: &Budget) -> Result<Vec<Self>> {
        let alphabet = Alphabet::common(&all.iter().map(|each| &each.alphabet).collect::<Vec<_>>(), &budget.meter())?;
        all.iter().map(|each| each.refined(&alphabet, budget)).collect()
    }

    /// Combines the two automata as if their pairs were plain letters.
    pub fn pairwise(
        &self,
        other: &Self,
        combine: impl FnOnce(&Dfa, &Dfa) -> Result<Dfa>,
        budget: &Budget,
    ) -> Result<Self> {
        let both = Self::aligned(&[self, other], budget)?;
        budget.spend(cost::LOOKUP * (both[0].pairs.len() + both[1].pairs.len()))?;
        let pairs: KeySet<Pair> = both.iter().flat_map(|each| each.pairs.iter().copied()).collect();
        let dfa = combine(&both[0].over(&pairs, pairs.len()), &both[1].over(&pairs, pairs.len()))?;
        Ok(Self::new(both[0].alphabet.clone(), &Vec::from_iter(pairs), &dfa))
    }

    /// Its automaton over so many `letters`, of which the first are `pairs`. Those include its own.
    fn over(&self, pairs: &KeySet<Pair>, letters: usize) -> Dfa {
        let mut class_of = vec![NO_CLASS; letters];
        for (pair, &class) in self.pairs.iter().zip(self.dfa.class_of()) {
            class_of[pairs.get_index_of(pair).expect("all pairs have been listed")] = class;
        }
        self.dfa.with_letters(class_of)
    }
}
