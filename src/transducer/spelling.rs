//! A transducer arc by arc: for files, drawings and programs.

use super::builder::Moves;
use super::{Builder, Pair, Transducer};
use crate::automaton::{Budget, KeySet, Rows, StateId, cost};
use crate::error::Result;
use crate::id::Id;
use crate::language::Regular;
use crate::symbol::{Alphabet, Label, Letter};

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Arc {
    pub pair: Pair,
    pub target: StateId,
}

/// A pair by its labels. `None` is ε.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Symbols {
    pub input: Option<Label>,
    pub output: Option<Label>,
    /// Tells the two pairs of a wildcard or a class with itself apart.
    pub is_copy: bool,
}

impl Transducer {
    /// State 0 is the start. `named` has all labels of the arcs, and those that a wildcard is to leave out.
    pub fn of_arcs(
        named: Alphabet,
        arcs: impl Iterator<Item = (StateId, Symbols, StateId)>,
        finals: &[bool],
        budget: &Budget,
    ) -> Result<Self> {
        let mut builder = Builder::new(named.clone());
        let mut known: hashbrown::HashMap<Symbols, Moves> = hashbrown::HashMap::new();
        for (source, symbols, target) in arcs {
            budget.spend(cost::LOOKUP)?;
            let moves = *known.entry(symbols).or_insert_with_key(|symbols| {
                let [input, output] =
                    [&symbols.input, &symbols.output].map(|label| label.as_ref().map(|own| named.letter_of(own)));
                // The same narrow letter on both sides can only be a copy.
                let mut pairs = Pair::all(input, output, &named);
                builder.moves([if symbols.is_copy { pairs.next() } else { pairs.last() }])
            });
            builder.add(source, moves, target);
        }
        builder.finish(finals.len(), StateId::all(finals.len()).filter(|state| finals[state.index()]), budget)
    }

    pub fn symbols(&self, pair: Pair) -> Symbols {
        let label = |letter: Option<Letter>| letter.map(|letter| self.alphabet.label(letter).clone());
        Symbols { input: label(pair.input), output: label(pair.output), is_copy: pair.is_copy }
    }

    /// For each state, its arcs sorted by their pairs, which puts those that read nothing first.
    pub fn arcs_by_input(&self, budget: &Budget) -> Result<Rows<Arc>> {
        budget.reserve(self.arcs() * size_of::<Arc>())?;
        budget.spend(cost::SORT * self.arcs())?;
        let members = self.dfa.class_members();
        let mut rows = Rows::default();
        for state in StateId::all(self.dfa.states()) {
            for arc in self.dfa.arcs(state) {
                for &letter in &members[arc.class] {
                    rows.push(Arc { pair: self.pairs[letter], target: arc.target });
                }
            }
            rows.end_row();
        }
        Ok(rows.into_sets())
    }

    /// The same with states numbered breadth first, so that it does not depend on how the automaton was made.
    pub fn in_order(&self, budget: &Budget) -> Result<(Rows<Arc>, Vec<bool>)> {
        let arcs = self.arcs_by_input(budget)?;
        let mut order = KeySet::from_iter([0]);
        let mut rows = Rows::default();
        while let Some(&state) = order.get_index(rows.count()) {
            let renumber = |arc: &Arc| Arc { target: StateId::new(order.insert_full(arc.target).0), ..*arc };
            rows.push_row(arcs[state].iter().map(renumber));
        }
        Ok((rows, order.iter().map(|&state| self.dfa.is_final(state)).collect()))
    }

    /// For people: a language whose symbols are the pairs as they are written.
    pub fn as_written(&self) -> Regular {
        let side = |label: Option<Label>| match label {
            None => "ε".to_owned(),
            Some(label) if label.as_plain().is_some_and(|text| text.contains([':', '.', '≠', '\''])) => {
                label.literal()
            }
            Some(label) => label.to_string().replace(' ', "␣"),
        };
        let mut written = KeySet::default();
        for &pair in self.pairs.iter() {
            let Symbols { input, output, is_copy } = self.symbols(pair);
            let mut text = match (is_copy, pair.input == pair.output) {
                (true, _) => side(input),
                (false, true) => format!("{}:≠", side(input)),
                (false, false) => format!("{}:{}", side(input), side(output)),
            };
            // Two different symbols may look alike.
            while !written.insert(Label::plain(&text)) {
                text.push('\'');
            }
        }
        Regular::over(&Vec::from_iter(written), &self.dfa)
    }
}
