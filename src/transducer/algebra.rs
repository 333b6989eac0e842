//! The cross product, union, concatenation and other regular operations on transducers. Composition has its own file.

use hashbrown::HashMap;

use super::builder::Moves;
use super::{Builder, Pair, Tape, Transducer};
use crate::automaton::{Budget, Class, Combine, KeySet, StateId, cost, product};
use crate::error::{Error, Result};
use crate::id::Id;
use crate::language::Regular;
use crate::symbol::{Alphabet, Letter};

/// The memory that must be free for each pair before two classes of letters are crossed. The factor leaves room for the
/// builder's hash table and its set of the pairs. It is a round figure and not tuned.
const BYTES_PER_CROSSED_PAIR: usize = 8 * size_of::<Pair>();

impl Transducer {
    /// The cross product, which maps each string of `inputs` to each string of `outputs`.
    ///
    /// Symbols are paired from the left, and the rest of the longer string is paired with ε.
    pub fn cross(inputs: &Regular, outputs: &Regular, budget: &Budget) -> Result<Self> {
        let alphabet = Alphabet::common(&[inputs.alphabet(), outputs.alphabet()], &budget.meter())?;
        let sides = [inputs.refined(&alphabet, budget)?, outputs.refined(&alphabet, budget)?];
        let members = sides.each_ref().map(|side| side.class_members());

        // The steps of one side, each as a class and a target. A side in a final state may end: it then reads ε (the
        // class `None`) and goes to the state `None`, which it never leaves. So ε stands only at the end of a side, and
        // each pair of strings has just one path.
        let steps = |side: usize, state: Option<StateId>| {
            let arcs = state.map_or(&[][..], |state| sides[side].arcs(state));
            let may_end = state.is_none_or(|state| sides[side].is_final(state));
            arcs.iter().map(|arc| (Some(arc.class), Some(arc.target))).chain(may_end.then_some((None, None)))
        };
        let letters = |side: usize, class: Option<Class>| -> Vec<Option<Letter>> {
            class.map_or(vec![None], |class| members[side][class].iter().copied().map(Some).collect())
        };

        // The product construction, breadth first. `states` is also the queue: the first `done` have their arcs.
        let mut builder = Builder::new(alphabet.clone());
        let mut moves_of_classes: HashMap<[Option<Class>; 2], Moves> = HashMap::new();
        let mut states = KeySet::from_iter([[Some(0), Some(0)]]);
        let mut finals = Vec::new();
        let mut done = 0;
        while let Some(&[input_state, output_state]) = states.get_index(done) {
            for (input, next_input_state) in steps(0, input_state) {
                for (output, next_output_state) in steps(1, output_state) {
                    budget.grow(states.len(), 2 * cost::LOOKUP)?;
                    if (input, output) == (None, None) {
                        // Both sides can end here, which makes the state final and needs no arc.
                        finals.push(StateId::new(done));
                        continue;
                    }

                    // Two classes give as many pairs as the product of their sizes, so those are listed only once.
                    if !moves_of_classes.contains_key(&[input, output]) {
                        let read = letters(0, input);
                        let written = letters(1, output);
                        budget.reserve(BYTES_PER_CROSSED_PAIR * read.len() * written.len())?;
                        budget.spend(cost::LOOKUP * read.len() * written.len())?;
                        let pairs = read.iter().flat_map(|&a| written.iter().map(move |&b| (a, b)));
                        let moves = builder.moves(pairs.flat_map(|(a, b)| Pair::all(a, b, &alphabet)).map(Some));
                        moves_of_classes.insert([input, output], moves);
                    }

                    let target = StateId::new(states.insert_full([next_input_state, next_output_state]).0);
                    builder.add(StateId::new(done), moves_of_classes[&[input, output]], target);
                }
            }
            done += 1;
        }
        builder.finish(states.len(), finals.into_iter(), budget)
    }

    /// The union of the relations.
    pub fn union(operands: &[&Self], budget: &Budget) -> Result<Self> {
        Self::linked(operands, false, budget)
    }

    /// The concatenation of the relations, in the given order.
    pub fn concatenation(operands: &[&Self], budget: &Budget) -> Result<Self> {
        Self::linked(operands, true, budget)
    }

    /// Joins the operands by ε-arcs: one after another for a concatenation, and side by side for a union.
    fn linked(operands: &[&Self], is_concatenation: bool, budget: &Budget) -> Result<Self> {
        let operands = Self::aligned(operands, budget)?;
        let mut builder =
            Builder::new(operands.first().map_or_else(|| Alphabet::new([]), |first| first.alphabet.clone()));

        // State 0 is a new start. `ends` has the final states of what has been joined so far.
        let mut states = 1;
        let mut ends = if is_concatenation { vec![0] } else { Vec::new() };
        for operand in &operands {
            let first = StateId::new(states);
            states += operand.dfa.states();
            budget.grow(states, cost::COPY * operand.dfa.size() + cost::LOOKUP * operand.pairs.len())?;
            builder.add_copy(operand, first);

            // In a concatenation, the earlier final states lead into this operand and cease to be final.
            let sources = if is_concatenation { std::mem::take(&mut ends) } else { vec![0] };
            for source in sources {
                builder.add(source, Moves::EPSILON, first);
            }
            ends.extend(operand.dfa.final_states().map(|state| first + state));
        }
        builder.finish(states, ends.into_iter(), budget)
    }

    /// The transducer repeated from `least` to `most` times. `None` sets no upper bound.
    pub fn repeat(&self, least: usize, most: Option<usize>, budget: &Budget) -> Result<Self> {
        Ok(self.with_dfa(&self.dfa.repeated(least, most, budget)?))
    }

    /// The transducer that maps each reversed input to its reversed outputs.
    pub fn reverse(&self, budget: &Budget) -> Result<Self> {
        Ok(self.with_dfa(&self.dfa.reversed(budget)?))
    }

    /// The containment `$t`: this transducer rewrites one part of the input, and all around that part is copied.
    pub fn contained(&self, budget: &Budget) -> Result<Self> {
        let any = Self::from(&Regular::all_strings(budget)?);
        Self::concatenation(&[&any, self, &any], budget)
    }

    /// Whether the transducer never inserts or deletes: each pair reads one symbol and writes one.
    pub fn is_aligned(&self) -> bool {
        self.pairs.iter().all(|pair| pair.input.is_some() && pair.output.is_some())
    }

    /// The intersection or the difference of two transducers.
    ///
    /// It is an error if either inserts or deletes, since the result then need not be a finite-state relation.
    pub fn combine(&self, other: &Self, how: Combine, budget: &Budget) -> Result<Self> {
        if !self.is_aligned() || !other.is_aligned() {
            let what = if how == Combine::Intersection { "intersection" } else { "difference" };
            return Err(Error::input(format!(
                "the {what} of transducers that insert or delete need not be a transducer"
            ))
            .hint("to restrict t to a language x, write `x @ t` for its inputs, or `t @ x` for its outputs"));
        }

        // Without ε, a pair of strings has only one sequence of pairs, so combining the paths combines the relations.
        self.pairwise(other, |left, right| product(left, right, how, budget), budget)
    }

    /// This transducer, together with what `other` does for the strings that this one lacks on `tape`.
    pub fn priority_union(&self, other: &Self, tape: Tape, budget: &Budget) -> Result<Self> {
        let lacking = Self::from(&self.side(tape, budget)?.complement(budget)?);
        let rest =
            if tape == Tape::Input { lacking.compose(other, budget)? } else { other.compose(&lacking, budget)? };
        Self::union(&[self, &rest], budget)
    }

    /// The transducer that inserts a string of `before`, then acts as this one, and then inserts a string of `after`.
    pub fn between(&self, before: &Regular, after: &Regular, budget: &Budget) -> Result<Self> {
        let nothing = Regular::word(&Default::default());
        let before = Self::cross(&nothing, before, budget)?;
        let after = Self::cross(&nothing, after, budget)?;
        Self::concatenation(&[&before, self, &after], budget)
    }
}
