//! Composition, and the image of a language.
//!
//! Arcs carry classes of pairs, so what two classes make together is worked out once, and not at each pair of states.

use hashbrown::HashMap;
use indexmap::IndexMap;

use super::builder::Moves;
use super::{Builder, Pair, Tape, Transducer};
use crate::automaton::{Budget, Class, Rows, StateId, Stepper, cost};
use crate::error::Result;
use crate::id::{Id, numbered};
use crate::language::Regular;
use crate::symbol::{Alphabet, Letter};

/// What the classes of the two operands make.
struct Table {
    /// For each class of the first, where it writes nothing; and of the second, where it reads nothing.
    first_alone: Vec<Moves>,
    second_alone: Vec<Moves>,
    /// For each class of the first, those of the second that can read what it writes.
    together: Rows<(Class, Moves), Class>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct State {
    first: StateId,
    second: StateId,
    /// Once the second has moved alone, the first may not until both have moved. So one order is kept of many.
    must_wait: bool,
}

impl Transducer {
    /// `other` reads what this one writes.
    pub fn compose(&self, other: &Self, budget: &Budget) -> Result<Self> {
        self.composed_as(other, Some, budget)
    }

    /// All that it writes for the strings of `inputs`.
    pub fn image(&self, inputs: &Regular, budget: &Budget) -> Result<Regular> {
        let written = |pair: Pair| pair.on(Tape::Output).map(Pair::copy);
        Ok(Self::from(inputs).composed_as(self, written, budget)?.into_language())
    }

    /// `kept` gives what the result has for each pair of the composition.
    fn composed_as(&self, other: &Self, kept: fn(Pair) -> Option<Pair>, budget: &Budget) -> Result<Self> {
        let both = Self::aligned(&[self, other], budget)?;
        let first = &both[0].dfa;
        let second = Stepper::new(&both[1].dfa);
        let mut builder = Builder::new(both[0].alphabet.clone());
        let table = Table::new(&both[0], &both[1], kept, &mut builder, budget)?;
        let first_may_go_alone: Vec<bool> = (StateId::all(first.states()))
            .map(|state| first.arcs(state).iter().any(|arc| table.first_alone[arc.class].is_possible()))
            .collect();
        let mut second_alone: Rows<(Moves, StateId)> = Rows::default();
        for state in StateId::all(second.dfa().states()) {
            let arcs = second.dfa().arcs(state).iter().map(|arc| (table.second_alone[arc.class], arc.target));
            second_alone.push_row(arcs.filter(|(moves, _)| moves.is_possible()));
        }

        let mut states = vec![State { first: 0, second: 0, must_wait: false }];
        let mut numbers: HashMap<State, StateId> = HashMap::with_capacity(first.states());
        numbers.insert(states[0], 0);
        let mut finals = Vec::new();
        let mut source = 0;
        while let Some(&here) = states.get(source.index()) {
            let mut steps = cost::VISIT;
            let mut go = |moves: Moves, target: State| {
                let number = *numbers.entry(target).or_insert(StateId::new(states.len()));
                if number.index() == states.len() {
                    states.push(target);
                }
                builder.add(source, moves, number);
                steps += cost::LOOKUP;
            };
            let mut tried = 0;
            for arc in first.arcs(here.first) {
                if !here.must_wait && table.first_alone[arc.class].is_possible() {
                    go(table.first_alone[arc.class], State { first: arc.target, ..here });
                }
                tried += table.together[arc.class].len();
                for &(class, moves) in &table.together[arc.class] {
                    if let Some(next) = second.step(here.second, class) {
                        go(moves, State { first: arc.target, second: next, must_wait: false });
                    }
                }
            }
            for &(moves, next) in &second_alone[here.second] {
                go(moves, State { second: next, must_wait: first_may_go_alone[here.first.index()], ..here });
            }
            if first.is_final(here.first) && second.dfa().is_final(here.second) {
                finals.push(source);
            }
            budget.grow(states.len(), steps + tried)?;
            source += 1;
        }
        drop(numbers);
        builder.finish(states.len(), finals.into_iter(), budget)
    }
}

impl Table {
    fn new(
        first: &Transducer,
        second: &Transducer,
        kept: fn(Pair) -> Option<Pair>,
        builder: &mut Builder,
        budget: &Budget,
    ) -> Result<Self> {
        let mut alone = |operand: &Transducer, middle: Tape| -> Vec<Moves> {
            let members = operand.dfa.class_members();
            let of_class = |members: &[Letter]| {
                let pairs = members.iter().map(|&letter| operand.pairs[letter]);
                builder.moves(pairs.filter(|pair| pair.on(middle).is_none()).map(kept))
            };
            members.iter().map(of_class).collect()
        };
        let first_alone = alone(first, Tape::Output);
        let second_alone = alone(second, Tape::Input);

        let readers = numbered::<Letter, _>(&*second.pairs).filter_map(|(letter, pair)| Some((pair.input?, letter)));
        let readers: Rows<Letter, Letter> = Rows::group(second.alphabet.size(), readers);
        let mut together = Rows::default();
        for members in first.dfa.class_members().iter() {
            let mut made: IndexMap<Class, Vec<Option<Pair>>, foldhash::fast::FixedState> = IndexMap::default();
            for writer in members.iter().map(|&letter| first.pairs[letter]) {
                let Some(middle) = writer.output else { continue };
                budget.spend(cost::LOOKUP * readers[middle].len())?;
                for &reader in &readers[middle] {
                    let pairs = made.entry(second.dfa.class_of()[reader]).or_default();
                    join(writer, second.pairs[reader], &first.alphabet, |pair| pairs.push(pair.and_then(kept)));
                }
            }
            together.push_row(made.into_iter().map(|(class, pairs)| (class, builder.moves(pairs))));
        }
        Ok(Self { first_alone, second_alone, together })
    }
}

/// Gives what `writer` and then `reader` make, which have the same letter between them. `None` is ε.
fn join(writer: Pair, reader: Pair, alphabet: &Alphabet, mut give: impl FnMut(Option<Pair>)) {
    if writer.is_copy || reader.is_copy {
        return give(Some(if writer.is_copy { reader } else { writer }));
    }
    if (writer.input, reader.output) == (None, None) {
        return give(None);
    }
    // Within a class of two symbols, two changes lead back to the first.
    let is_within_one_letter = writer.input == writer.output && reader.input == reader.output;
    let leads_back =
        is_within_one_letter && writer.input.is_some_and(|letter| alphabet.label(letter).size() == Some(2));
    for pair in Pair::all(writer.input, reader.output, alphabet).filter(|pair| pair.is_copy || !leads_back) {
        give(Some(pair));
    }
}
