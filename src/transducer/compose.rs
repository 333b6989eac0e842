//! The composition of two transducers, and the image of a language under a transducer.
//!
//! Composition is a product construction. Arcs carry classes of pairs, so the composition of two classes is worked out
//! once, in a [`ClassTable`], and not again at each pair of states.

use hashbrown::HashMap;
use indexmap::IndexMap;

use super::builder::Moves;
use super::{Builder, Pair, Tape, Transducer};
use crate::automaton::{Budget, Class, Rows, StateId, Stepper, cost};
use crate::error::Result;
use crate::id::{Id, numbered};
use crate::language::Regular;
use crate::symbol::{Alphabet, Letter};

/// The moves of a composition, for each class of pairs of its two operands.
struct ClassTable {
    /// For each class of the first operand, its pairs that write ε. The second operand stands still for these.
    first_alone: Vec<Moves>,
    /// For each class of the second operand, its pairs that read ε. The first operand stands still for these.
    second_alone: Vec<Moves>,
    /// For each class of the first operand, the classes of the second that can read what it writes, each with the pairs
    /// that the two compose to.
    together: Rows<(Class, Moves), Class>,
}

/// A state of the composition: a state of each operand, and the state of the ε-filter.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct State {
    first: StateId,
    second: StateId,
    /// The ε-filter: once the second operand has moved alone, the first may not move alone until both have moved
    /// together. Lone moves could otherwise be interleaved in many orders, which all read and write the same.
    must_wait: bool,
}

impl Transducer {
    /// The composition in which `other` reads what this transducer writes.
    pub fn compose(&self, other: &Self, budget: &Budget) -> Result<Self> {
        self.composed_as(other, Some, budget)
    }

    /// The language of all that this transducer writes for the strings of `inputs`.
    pub fn image(&self, inputs: &Regular, budget: &Budget) -> Result<Regular> {
        let written = |pair: Pair| pair.on(Tape::Output).map(Pair::copy);
        Ok(Self::from(inputs).composed_as(self, written, budget)?.into_language())
    }

    /// The composition with `other`, with each pair replaced by the result of `project`, in which `None` is ε.
    ///
    /// Projecting during the construction spares `image` the determinisation of a transducer that it does not need.
    fn composed_as(&self, other: &Self, project: fn(Pair) -> Option<Pair>, budget: &Budget) -> Result<Self> {
        let both = Self::aligned(&[self, other], budget)?;
        let first = &both[0].dfa;
        let second = Stepper::new(&both[1].dfa);
        let mut builder = Builder::new(both[0].alphabet.clone());
        let table = ClassTable::new(&both[0], &both[1], project, &mut builder, budget)?;

        // Work out once for each state of an operand what would otherwise be asked at each state of the product.
        let first_may_go_alone: Vec<bool> = (StateId::all(first.states()))
            .map(|state| first.arcs(state).iter().any(|arc| table.first_alone[arc.class].is_possible()))
            .collect();
        let mut second_alone: Rows<(Moves, StateId)> = Rows::default();
        for state in StateId::all(second.dfa().states()) {
            let arcs = second.dfa().arcs(state).iter().map(|arc| (table.second_alone[arc.class], arc.target));
            second_alone.push_row(arcs.filter(|(moves, _)| moves.is_possible()));
        }

        // Explore the reachable states breadth first. `states` is also the queue: those before `source` have their
        // arcs.
        let mut states = vec![State { first: 0, second: 0, must_wait: false }];
        let mut numbers: HashMap<State, StateId> = HashMap::with_capacity(first.states());
        numbers.insert(states[0], 0);
        let mut finals = Vec::new();
        let mut source = 0;
        while let Some(&here) = states.get(source.index()) {
            let mut steps = cost::VISIT;
            let mut add_arc = |moves: Moves, target: State| {
                let number = *numbers.entry(target).or_insert(StateId::new(states.len()));
                if number.index() == states.len() {
                    states.push(target);
                }
                builder.add(source, moves, number);
                steps += cost::LOOKUP;
            };

            let mut tried = 0;
            for arc in first.arcs(here.first) {
                // The first operand writes ε, and so moves alone, if the filter allows that.
                if !here.must_wait && table.first_alone[arc.class].is_possible() {
                    add_arc(table.first_alone[arc.class], State { first: arc.target, ..here });
                }

                // Both operands move: the second reads what the first writes.
                tried += table.together[arc.class].len();
                for &(class, moves) in &table.together[arc.class] {
                    if let Some(next) = second.step(here.second, class) {
                        add_arc(moves, State { first: arc.target, second: next, must_wait: false });
                    }
                }
            }

            // The second operand reads ε, and so moves alone. The filter is set only if the first has a lone move to
            // forbid. Otherwise it would split a state into two that behave alike.
            for &(moves, next) in &second_alone[here.second] {
                add_arc(moves, State { second: next, must_wait: first_may_go_alone[here.first.index()], ..here });
            }

            if first.is_final(here.first) && second.dfa().is_final(here.second) {
                finals.push(source);
            }
            budget.grow(states.len(), steps + tried)?;
            source += 1;
        }

        // Free the hash table before determinisation, which needs memory too.
        drop(numbers);
        builder.finish(states.len(), finals.into_iter(), budget)
    }
}

impl ClassTable {
    /// Composes the classes of two transducers over one alphabet. The labels are made in `builder`.
    fn new(
        first: &Transducer,
        second: &Transducer,
        project: fn(Pair) -> Option<Pair>,
        builder: &mut Builder,
        budget: &Budget,
    ) -> Result<Self> {
        // The middle tape is the output of the first operand, and the input of the second.
        let mut alone = |operand: &Transducer, middle: Tape| -> Vec<Moves> {
            let members = operand.dfa.class_members();
            let of_class = |members: &[Letter]| {
                let pairs = members.iter().map(|&letter| operand.pairs[letter]);
                builder.moves(pairs.filter(|pair| pair.on(middle).is_none()).map(project))
            };
            members.iter().map(of_class).collect()
        };
        let first_alone = alone(first, Tape::Output);
        let second_alone = alone(second, Tape::Input);

        // Index the pairs of the second operand by the letter that they read, so that a pair of the first meets only
        // those that fit it.
        let readers = numbered::<Letter, _>(&*second.pairs).filter_map(|(letter, pair)| Some((pair.input?, letter)));
        let readers: Rows<Letter, Letter> = Rows::group(second.alphabet.size(), readers);

        let mut together = Rows::default();
        for members in first.dfa.class_members().iter() {
            // The composed pairs are grouped by the reader's class, since that decides where the second operand goes.
            let mut pairs_by_class: IndexMap<Class, Vec<Option<Pair>>, foldhash::fast::FixedState> =
                IndexMap::default();
            for writer in members.iter().map(|&letter| first.pairs[letter]) {
                let Some(middle) = writer.output else { continue };
                budget.spend(cost::LOOKUP * readers[middle].len())?;
                for &reader in &readers[middle] {
                    let pairs = pairs_by_class.entry(second.dfa.class_of()[reader]).or_default();
                    join(writer, second.pairs[reader], &first.alphabet, |pair| pairs.push(pair.and_then(project)));
                }
            }
            together.push_row(pairs_by_class.into_iter().map(|(class, pairs)| (class, builder.moves(pairs))));
        }
        Ok(Self { first_alone, second_alone, together })
    }
}

/// Calls `give` with each pair that `writer` followed by `reader` amounts to. `None` is ε on both sides.
///
/// `reader` must read the letter that `writer` writes.
fn join(writer: Pair, reader: Pair, alphabet: &Alphabet, mut give: impl FnMut(Option<Pair>)) {
    // A copy changes nothing, so the other pair is the result.
    if writer.is_copy || reader.is_copy {
        return give(Some(if writer.is_copy { reader } else { writer }));
    }
    // A symbol that is inserted and then deleted leaves no trace.
    if (writer.input, reader.output) == (None, None) {
        return give(None);
    }

    // Two changes can lead from any symbol of the first input to any of the last output, even back to the same symbol.
    // The exception is a class of just two symbols: two changes within it always lead back, so only the copy remains.
    let is_within_one_letter = writer.input == writer.output && reader.input == reader.output;
    let leads_back =
        is_within_one_letter && writer.input.is_some_and(|letter| alphabet.label(letter).size() == Some(2));
    for pair in Pair::all(writer.input, reader.output, alphabet).filter(|pair| pair.is_copy || !leads_back) {
        give(Some(pair));
    }
}
