//! Writing a transducer as AT&T text.

use std::fmt::Write;

use super::symbols::UNKNOWN;
use super::write::{Lines, SymbolNames};
use crate::automaton::{Budget, KeySet, StateId, cost};
use crate::error::Result;
use crate::id::Id;
use crate::symbol::{Label, Letter};
use crate::transducer::{Pair, Transducer};

/// Returns the text of the transducer, and that of one symbol table for both its sides.
pub(super) fn write(transducer: &Transducer, names: &SymbolNames, budget: &Budget) -> Result<(String, String)> {
    // Spell each pair once. `used` becomes the symbol table, and `columns` has the positions in it of a pair's sides.
    let mut used = KeySet::from_iter([names.epsilon().to_owned()]);
    let mut columns = hashbrown::HashMap::<Pair, [usize; 2]>::new();
    let mut is_on_arc = vec![false; transducer.alphabet().size()];
    let mut pairs = transducer.pairs().to_vec();
    pairs.sort_unstable();
    for pair in pairs {
        let mut column = |letter: Option<Letter>| -> Result<usize> {
            let Some(letter) = letter else { return Ok(0) };
            is_on_arc[letter.index()] = true;
            let label = transducer.alphabet().label(letter);
            let name = if *label == Label::ANY && !pair.is_copy { UNKNOWN.to_owned() } else { names.name(label)? };
            Ok(used.insert_full(name).0)
        };
        columns.insert(pair, [column(pair.input)?, column(pair.output)?]);
    }

    // If the fourth column has only numbers, a reader could take them for weights. A fifth column rules that out.
    let has_only_numbers = columns.values().all(|&[_, output]| used[output].replace(',', ".").parse::<f64>().is_ok());
    let ending = if has_only_numbers { "\t0\n" } else { "\n" };

    let (arcs, finals) = transducer.in_order(budget)?;
    let mut text = String::new();
    for state in StateId::all(finals.len()) {
        budget.spend(cost::ALLOCATE * arcs[state].len())?;
        for arc in &arcs[state] {
            let [input, output] = columns[&arc.pair];
            let _ = write!(text, "{state}\t{}\t{}\t{}{ending}", arc.target, used[input], used[output]);
        }
        if finals[state.index()] {
            let _ = writeln!(text, "{state}");
        }
    }

    // To a reader, the wildcard matches every symbol that is on no arc. So each other symbol of the alphabet gets an
    // arc, at a state that cannot be reached.
    if is_on_arc[Letter::OTHER.index()] {
        for letter in Letter::all(is_on_arc.len()).filter(|letter| !is_on_arc[letter.index()]) {
            let name = names.name(transducer.alphabet().label(letter))?;
            let state = finals.len();
            let _ = write!(text, "{state}\t{state}\t{name}\t{name}{ending}");
            used.insert(name);
        }
    }
    Ok((text, names.table_text().unwrap_or_else(|| Lines::table(used.iter().map(String::as_str)))))
}
