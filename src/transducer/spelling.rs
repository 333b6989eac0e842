//! Converting a transducer from and to a plain list of arcs, for files, drawings and the library.

use super::builder::Moves;
use super::{Builder, Pair, Transducer};
use crate::automaton::{Budget, KeySet, Rows, StateId, cost};
use crate::error::Result;
use crate::id::Id;
use crate::language::Regular;
use crate::symbol::{Alphabet, Label, Letter};

/// An arc with a single pair, where the automaton itself has a class of pairs.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Arc {
    pub pair: Pair,
    pub target: StateId,
}

/// A pair that is spelt with labels instead of letters, and so needs no alphabet. `None` is ε.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Symbols {
    pub input: Option<Label>,
    pub output: Option<Label>,
    /// With one wildcard or class on both sides, whether the pair writes the symbol that it reads, or another one.
    pub is_copy: bool,
}

impl Transducer {
    /// The transducer with the given arcs. State 0 is the start, and `finals` says of each state whether it is final.
    ///
    /// `named` must have every label of the arcs, and also the symbols that wildcards are not to match.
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
                    [&symbols.input, &symbols.output].map(|label| label.as_ref().map(|label| named.letter_of(label)));
                // `is_copy` only chooses between the two pairs of a wide letter with itself. One narrow letter on both
                // sides is a copy, whatever the flag says.
                let mut pairs = Pair::all(input, output, &named);
                builder.moves([if symbols.is_copy { pairs.next() } else { pairs.last() }])
            });
            builder.add(source, moves, target);
        }
        builder.finish(finals.len(), StateId::all(finals.len()).filter(|state| finals[state.index()]), budget)
    }

    /// Spells `pair` with the labels of this transducer's alphabet.
    pub fn symbols(&self, pair: Pair) -> Symbols {
        let label = |letter: Option<Letter>| letter.map(|letter| self.alphabet.label(letter).clone());
        Symbols { input: label(pair.input), output: label(pair.output), is_copy: pair.is_copy }
    }

    /// The arcs of each state, sorted by their pairs. That orders them by input, with those that read ε first.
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

    /// The sorted arcs of each state, and whether each state is final.
    ///
    /// The states are renumbered breadth first, so that the result does not depend on how the automaton was made.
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

    /// The automaton as a language whose symbols are the written forms of the pairs, such as `a:b`, for showing to
    /// people.
    pub fn as_written(&self) -> Regular {
        let side = |label: Option<Label>| match label {
            None => "ε".to_owned(),
            // A symbol that contains a sign of this notation is quoted.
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
            // Two different pairs may be written alike. Each needs a symbol of its own, so primes are added.
            while !written.insert(Label::plain(&text)) {
                text.push('\'');
            }
        }
        Regular::over(&Vec::from_iter(written), &self.dfa)
    }
}
