//! Cross product, union, concatenation and the other operators that need no composition.

use hashbrown::HashMap;

use super::builder::Moves;
use super::{Builder, Pair, Tape, Transducer};
use crate::automaton::{Budget, Class, Combine, KeySet, StateId, cost, product};
use crate::error::{Error, Result};
use crate::id::Id;
use crate::language::Regular;
use crate::symbol::{Alphabet, Letter};

impl Transducer {
    /// Each string of `inputs` to each of `outputs`. Symbols are paired from the left, and the longer string goes on alone.
    pub fn cross(inputs: &Regular, outputs: &Regular, budget: &Budget) -> Result<Self> {
        let alphabet = Alphabet::common(&[inputs.alphabet(), outputs.alphabet()], &budget.meter())?;
        let sides = [inputs.refined(&alphabet, budget)?, outputs.refined(&alphabet, budget)?];
        let members = sides.each_ref().map(|side| side.class_members());
        // `None` is a side that has ended, and what it reads from then on.
        let steps = |side: usize, state: Option<StateId>| {
            let arcs = state.map_or(&[][..], |state| sides[side].arcs(state));
            let may_end = state.is_none_or(|state| sides[side].is_final(state));
            arcs.iter().map(|arc| (Some(arc.class), Some(arc.target))).chain(may_end.then_some((None, None)))
        };
        let letters = |side: usize, class: Option<Class>| -> Vec<Option<Letter>> {
            class.map_or(vec![None], |class| members[side][class].iter().copied().map(Some).collect())
        };
        let mut builder = Builder::new(alphabet.clone());
        let mut known: HashMap<[Option<Class>; 2], Moves> = HashMap::new();
        let mut states = KeySet::from_iter([[Some(0), Some(0)]]);
        let mut finals = Vec::new();
        let mut done = 0;
        while let Some(&[here, there]) = states.get_index(done) {
            for (input, next_here) in steps(0, here) {
                for (output, next_there) in steps(1, there) {
                    budget.grow(states.len(), 2 * cost::LOOKUP)?;
                    if (input, output) == (None, None) {
                        finals.push(StateId::new(done));
                        continue;
                    }
                    if !known.contains_key(&[input, output]) {
                        let read = letters(0, input);
                        let written = letters(1, output);
                        budget.reserve(8 * size_of::<Pair>() * read.len() * written.len())?;
                        budget.spend(cost::LOOKUP * read.len() * written.len())?;
                        let pairs = read.iter().flat_map(|&a| written.iter().map(move |&b| (a, b)));
                        let moves = builder.moves(pairs.flat_map(|(a, b)| Pair::all(a, b, &alphabet)).map(Some));
                        known.insert([input, output], moves);
                    }
                    let target = StateId::new(states.insert_full([next_here, next_there]).0);
                    builder.add(StateId::new(done), known[&[input, output]], target);
                }
            }
            done += 1;
        }
        builder.finish(states.len(), finals.into_iter(), budget)
    }

    pub fn union(operands: &[&Self], budget: &Budget) -> Result<Self> {
        Self::linked(operands, false, budget)
    }

    pub fn concatenation(operands: &[&Self], budget: &Budget) -> Result<Self> {
        Self::linked(operands, true, budget)
    }

    /// Each operand begins where the one before has ended, or else where all begin.
    fn linked(operands: &[&Self], is_in_a_row: bool, budget: &Budget) -> Result<Self> {
        let operands = Self::aligned(operands, budget)?;
        let mut builder =
            Builder::new(operands.first().map_or_else(|| Alphabet::new([]), |first| first.alphabet.clone()));
        let mut states = 1;
        let mut ends = if is_in_a_row { vec![0] } else { Vec::new() };
        for operand in &operands {
            let first = StateId::new(states);
            states += operand.dfa.states();
            budget.grow(states, cost::COPY * operand.dfa.size() + cost::LOOKUP * operand.pairs.len())?;
            builder.add_copy(operand, first);
            for source in if is_in_a_row { std::mem::take(&mut ends) } else { vec![0] } {
                builder.add(source, Moves::EPSILON, first);
            }
            ends.extend(operand.dfa.final_states().map(|state| first + state));
        }
        builder.finish(states, ends.into_iter(), budget)
    }

    pub fn repeat(&self, least: usize, most: Option<usize>, budget: &Budget) -> Result<Self> {
        Ok(self.with_dfa(&self.dfa.repeated(least, most, budget)?))
    }

    pub fn reverse(&self, budget: &Budget) -> Result<Self> {
        Ok(self.with_dfa(&self.dfa.reversed(budget)?))
    }

    /// It copies what stands before and after one of its inputs.
    pub fn contained(&self, budget: &Budget) -> Result<Self> {
        let any = Self::from(&Regular::all_strings(budget)?);
        Self::concatenation(&[&any, self, &any], budget)
    }

    /// Whether each symbol that it reads gives just one.
    pub fn is_aligned(&self) -> bool {
        self.pairs.iter().all(|pair| pair.input.is_some() && pair.output.is_some())
    }

    /// An error unless both are aligned: otherwise the result need not be a transducer.
    pub fn combine(&self, other: &Self, how: Combine, budget: &Budget) -> Result<Self> {
        if !self.is_aligned() || !other.is_aligned() {
            let what = if how == Combine::Intersection { "intersection" } else { "difference" };
            return Err(Error::input(format!(
                "the {what} of transducers that insert or delete need not be a transducer"
            ))
            .hint("`x @ t` keeps the inputs in x, and `t @ x` the outputs"));
        }
        self.pairwise(other, |own, other| product(own, other, how, budget), budget)
    }

    /// Itself, and `other` for the strings on that tape which it lacks.
    pub fn priority_union(&self, other: &Self, tape: Tape, budget: &Budget) -> Result<Self> {
        let lacking = Self::from(&self.side(tape, budget)?.complement(budget)?);
        let rest =
            if tape == Tape::Input { lacking.compose(other, budget)? } else { other.compose(&lacking, budget)? };
        Self::union(&[self, &rest], budget)
    }

    /// It writes a string of `before`, does what it does, and writes one of `after`.
    pub fn between(&self, before: &Regular, after: &Regular, budget: &Budget) -> Result<Self> {
        let nothing = Regular::word(&Default::default());
        let [before, after] = [Self::cross(&nothing, before, budget)?, Self::cross(&nothing, after, budget)?];
        Self::concatenation(&[&before, self, &after], budget)
    }
}
