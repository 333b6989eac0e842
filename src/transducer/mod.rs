//! Finite-state transducers: automata whose letters are pairs of symbols, over the same open alphabet as languages.
//!
//! # Words
//!
//! - A *pair* has a letter or ε on its input side and on its output side. The two sides are also called *tapes*.
//! - A letter is *wide* if it stands for several symbols, as a wildcard or a class of characters does. Otherwise it is
//!   *narrow*.
//! - With one wide letter on both sides there are two pairs. The *copy* writes the symbol that it reads, and the
//!   *change* writes any other symbol of that letter. With one narrow letter on both sides there is only the copy.
//! - The automaton is deterministic and minimal over its pairs. That is no canonical form of the relation: another
//!   automaton may have the same relation, with ε in other places.

mod algebra;
mod builder;
mod compose;
mod decide;
mod grammars;
mod listing;
mod lookup;
mod relabel;
mod replace;
mod spelling;

use std::sync::Arc;

use builder::Builder;
pub(crate) use listing::StringPair;
pub(crate) use lookup::{Lookup, Outputs};
pub(crate) use replace::{Choice, Replacement, Rivals, RuleSet, replace};
pub(crate) use spelling::Symbols;

use crate::automaton::{Budget, Dfa, KeySet, NO_CLASS, Rows, cost};
use crate::error::Result;
use crate::id::{Id, numbered};
use crate::language::Regular;
use crate::symbol::{Alphabet, Letter};

/// The memory that must be free for each pair before a change is split over a finer alphabet. The factor leaves room
/// for vectors that grow and are copied. It is a round figure and not tuned.
const BYTES_PER_REFINED_PAIR: usize = 4 * size_of::<Pair>();

/// One of the two sides of a transducer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tape {
    Input,
    Output,
}

/// What a transducer reads and writes in one step. `None` is ε, which never stands on both sides.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Pair {
    pub input: Option<Letter>,
    pub output: Option<Letter>,
    /// Whether the symbol written is the very symbol that was read. If so, both sides have the same letter.
    pub is_copy: bool,
}

impl Pair {
    /// The pair that reads a symbol of `letter` and writes it unchanged.
    pub fn copy(letter: Letter) -> Self {
        Self { input: Some(letter), output: Some(letter), is_copy: true }
    }

    /// The pair that reads a symbol of `input` and writes a different symbol, of `output`.
    pub fn change(input: Option<Letter>, output: Option<Letter>) -> Self {
        Self { input, output, is_copy: false }
    }

    /// The pairs that together map any symbol of `input` to any symbol of `output`.
    ///
    /// One wide letter on both sides gives two pairs: first the copy, and then the change. ε on both sides gives none,
    /// and every other case gives one.
    pub fn all(
        input: Option<Letter>,
        output: Option<Letter>,
        alphabet: &Alphabet,
    ) -> impl Iterator<Item = Self> + use<> {
        let same = input.filter(|_| input == output);
        let has_change = input != output || same.is_some_and(|letter| !alphabet.label(letter).is_symbol());
        same.map(Self::copy).into_iter().chain(has_change.then_some(Self::change(input, output)))
    }

    /// The letter that the pair has on `tape`, or `None` for ε.
    pub fn on(self, tape: Tape) -> Option<Letter> {
        if tape == Tape::Input { self.input } else { self.output }
    }
}

/// A relation between strings, as a minimal deterministic automaton over pairs. State 0 is the start.
#[derive(Clone, Debug)]
pub(crate) struct Transducer {
    /// The alphabet of both tapes.
    alphabet: Alphabet,
    /// The pair that each letter of `dfa` stands for. Every pair occurs on some arc.
    pairs: Arc<[Pair]>,
    dfa: Dfa,
}

impl From<&Regular> for Transducer {
    /// The identity relation on `language`: the transducer that copies each of its strings.
    fn from(language: &Regular) -> Self {
        let pairs: Vec<Pair> = Letter::all(language.alphabet().size()).map(Pair::copy).collect();
        Self::new(language.alphabet().clone(), &pairs, language.dfa())
    }
}

impl Transducer {
    /// The transducer whose automaton is `dfa`, in which letter `i` stands for `pairs[i]`.
    ///
    /// The pairs must all be different. Pairs that occur on no arc are dropped.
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

    /// The number of states, which is 0 for the empty relation.
    pub fn states(&self) -> usize {
        if self.dfa.is_empty() { 0 } else { self.dfa.states() }
    }

    /// The number of arcs, counting one for each pair.
    pub fn arcs(&self) -> usize {
        self.dfa.letter_arcs()
    }

    /// The transducer of another automaton over the same pairs.
    fn with_dfa(&self, dfa: &Dfa) -> Self {
        Self::new(self.alphabet.clone(), &self.pairs, dfa)
    }

    /// The language of which this transducer is the identity, if all its pairs are copies.
    pub fn as_language(&self) -> Option<Regular> {
        let mut class_of = vec![NO_CLASS; self.alphabet.size()];
        for (pair, &class) in self.pairs.iter().zip(self.dfa.class_of()) {
            class_of[pair.input.filter(|_| pair.is_copy)?] = class;
        }
        Some(Regular::new(self.alphabet.clone(), self.dfa.with_letters(class_of)))
    }

    /// The transducer with its input and output sides exchanged.
    pub fn inverse(&self) -> Self {
        let pairs = self.pairs.iter().map(|&pair| Pair { input: pair.output, output: pair.input, ..pair });
        Self { pairs: pairs.collect(), ..self.clone() }
    }

    /// The projection on `tape`: the language of all inputs, or of all outputs.
    pub fn side(&self, tape: Tape, budget: &Budget) -> Result<Regular> {
        let on_tape = |pair: Pair| pair.on(tape).map(Pair::copy);
        Ok(self.mapped(&self.alphabet, on_tape, budget)?.into_language())
    }

    /// The language of a transducer that is known to have only copies.
    fn into_language(self) -> Regular {
        self.as_language().expect("one side has only copies")
    }

    /// Replaces each pair by the result of `map`, which is a pair over `alphabet`, or `None` for ε.
    pub fn mapped(&self, alphabet: &Alphabet, map: impl Fn(Pair) -> Option<Pair>, budget: &Budget) -> Result<Self> {
        let mut builder = Builder::new(alphabet.clone());
        // Arcs carry classes of pairs, so each class is mapped once, however many arcs carry it.
        let members = self.dfa.class_members();
        let moves: Vec<_> =
            members.iter().map(|class| builder.moves(class.iter().map(|&letter| map(self.pairs[letter])))).collect();

        budget.spend(cost::COPY * self.dfa.size())?;
        for (source, arc) in self.dfa.all_arcs() {
            builder.add(source, moves[arc.class], arc.target);
        }
        builder.finish(self.dfa.states(), self.dfa.final_states(), budget)
    }

    /// The same relation over `finer`, an alphabet that makes every distinction that the present one makes.
    pub fn refined(&self, finer: &Alphabet, budget: &Budget) -> Result<Self> {
        if finer.size() == self.alphabet.size() {
            return Ok(Self { alphabet: finer.clone(), ..self.clone() });
        }

        let is_narrow = |letter: Option<Letter>| letter.is_none_or(|letter| self.alphabet.label(letter).is_symbol());
        if self.pairs.iter().all(|pair| is_narrow(pair.input) && is_narrow(pair.output)) {
            // Only wide letters can split, so the pairs just get new numbers. That costs time in the size of this
            // transducer and not of `finer`, which matters when many small operands share one large alphabet.
            let fine = |letter: Option<Letter>| letter.map(|letter| finer.letter_of(self.alphabet.label(letter)));
            let pairs =
                self.pairs.iter().map(|&pair| Pair { input: fine(pair.input), output: fine(pair.output), ..pair });
            return Ok(Self { alphabet: finer.clone(), pairs: pairs.collect(), dfa: self.dfa.clone() });
        }

        // List the fine letters into which each present letter splits.
        let coarse = finer.letters_in(&self.alphabet, &budget.meter())?;
        let parts = numbered::<Letter, _>(&coarse).map(|(fine, &coarse)| (coarse, Some(fine)));
        let parts: Rows<Option<Letter>, Letter> = Rows::group(self.alphabet.size(), parts);
        let parts_of = |letter: Option<Letter>| letter.map_or(&[None][..], |letter| &parts[letter]);

        // Each pair splits into finer pairs. These inherit its class, so the states and arcs stay as they are.
        let mut pairs = Vec::new();
        let mut class_of = Vec::new();
        for (pair, &class) in self.pairs.iter().zip(self.dfa.class_of()) {
            let inputs = parts_of(pair.input);
            let outputs = parts_of(pair.output);
            if pair.is_copy {
                // A symbol that is copied stays within its fine letter.
                pairs.extend(inputs.iter().flatten().copied().map(Pair::copy));
            } else {
                // A change leads from any part of its input to any part of its output. The copy that `Pair::all` gives
                // within one part is left out, since a change never writes the symbol that it reads.
                budget.reserve(BYTES_PER_REFINED_PAIR * inputs.len() * outputs.len())?;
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

    /// The given transducers, each refined to the coarsest alphabet that they can all share.
    fn aligned(all: &[&Self], budget: &Budget) -> Result<Vec<Self>> {
        let alphabet = Alphabet::common(&all.iter().map(|each| &each.alphabet).collect::<Vec<_>>(), &budget.meter())?;
        all.iter().map(|each| each.refined(&alphabet, budget)).collect()
    }

    /// Combines the automata of two transducers as if their pairs were plain letters.
    ///
    /// This works on paths and not on relations: two paths that differ only in where ε stands count as different.
    pub fn pairwise(
        &self,
        other: &Self,
        combine: impl FnOnce(&Dfa, &Dfa) -> Result<Dfa>,
        budget: &Budget,
    ) -> Result<Self> {
        let both = Self::aligned(&[self, other], budget)?;
        budget.spend(cost::LOOKUP * (both[0].pairs.len() + both[1].pairs.len()))?;
        // Each transducer numbers its pairs in its own way, and `combine` needs one numbering for both.
        let pairs: KeySet<Pair> = both.iter().flat_map(|each| each.pairs.iter().copied()).collect();
        let dfa = combine(&both[0].over(&pairs, pairs.len()), &both[1].over(&pairs, pairs.len()))?;
        Ok(Self::new(both[0].alphabet.clone(), &Vec::from_iter(pairs), &dfa))
    }

    /// The automaton, renumbered for an alphabet of `letters` letters that begins with `pairs`.
    ///
    /// `pairs` must include every pair of this transducer.
    fn over(&self, pairs: &KeySet<Pair>, letters: usize) -> Dfa {
        let mut class_of = vec![NO_CLASS; letters];
        for (pair, &class) in self.pairs.iter().zip(self.dfa.class_of()) {
            class_of[pairs.get_index_of(pair).expect("all pairs have been listed")] = class;
        }
        self.dfa.with_letters(class_of)
    }
}
