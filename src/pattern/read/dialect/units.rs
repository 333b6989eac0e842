//! Patterns over UTF-16 code *units*, which JavaScript matches without the flag `u`: there `..` matches one emoji, and
//! `.` matches none.
//!
//! A surrogate is not a `char`, so each is represented by a *stand-in* beyond U+FFFF, where there are no units. The
//! automaton over units is then converted to one over characters, which reads a surrogate pair in one step. The high
//! and the low surrogate of a pair are called its first and second *half*.

use std::ops::Range;

use indexmap::IndexMap;

use crate::automaton::{Budget, Nfa, StateId, cost};
use crate::error::Result;
use crate::id::Id;
use crate::language::Regular;
use crate::symbol::{Alphabet, CharSet, Label, Letter};

/// The greatest UTF-16 code unit.
pub(super) const LAST: u32 = 0xffff;
const FIRST_HALVES: Range<u32> = 0xd800..0xdc00;
const SECOND_HALVES: Range<u32> = 0xdc00..0xe000;
/// The amount that is added to a surrogate to give its stand-in.
const SHIFT: u32 = LAST + 1 - FIRST_HALVES.start;

/// What one character is over units: a single letter, or the two letters of a surrogate pair.
type Read = (Letter, Option<Letter>);

/// The surrogate pair for a code point beyond U+FFFF.
pub(super) fn halves(code: u32) -> [u32; 2] {
    let number = code - (LAST + 1);
    [FIRST_HALVES.start + (number >> 10), SECOND_HALVES.start + (number & 0x3ff)]
}

/// The code point that two units encode, if they are a surrogate pair.
pub(super) fn joined(first: u32, second: u32) -> Option<u32> {
    (FIRST_HALVES.contains(&first) && SECOND_HALVES.contains(&second))
        .then(|| LAST + 1 + ((first - FIRST_HALVES.start) << 10) + (second - SECOND_HALVES.start))
}

/// The set of the units from `first` to `last` inclusive, with stand-ins for the surrogates among them.
pub(super) fn range(first: u32, last: u32) -> CharSet {
    let stand_ins = (first.max(FIRST_HALVES.start) + SHIFT, last.min(SECOND_HALVES.end - 1) + SHIFT);
    CharSet::of_codes([(first, last), stand_ins])
}

/// The characters whose first half is in one set and whose second is in the other.
fn characters_of(first: &CharSet, second: &CharSet) -> CharSet {
    let among = |set: &CharSet, halves: Range<u32>| set.intersection(&range(halves.start, halves.end - 1));
    let first = among(first, FIRST_HALVES);
    let second = among(second, SECOND_HALVES);
    let join = |first: char, second: char| joined(u32::from(first) - SHIFT, u32::from(second) - SHIFT);
    let ranges_after = |half| second.ranges().filter_map(move |(low, high)| join(half, low).zip(join(half, high)));
    CharSet::of_codes(first.chars().flat_map(ranges_after))
}

/// The strings of characters whose units `over_units` accepts.
pub(in crate::pattern) fn as_characters(over_units: &Regular, budget: &Budget) -> Result<Regular> {
    let table = over_units.transitions(budget)?;
    let units_of = |letter: Letter| table.alphabet.label(letter).chars().unwrap_or_default();
    let has_stand_ins: Vec<bool> = Letter::all(table.alphabet.size())
        .map(|letter| units_of(letter).ranges().any(|(_, last)| u32::from(last) > LAST))
        .collect();

    // Each arc may read a whole character, and so may each path of two arcs that both have surrogates.
    let mut arcs: IndexMap<Read, Vec<(StateId, StateId)>> = IndexMap::new();
    for (source, &(letter, next)) in table.arcs.entries() {
        budget.spend(cost::LOOKUP * (1 + table.arcs[next].len()))?;
        arcs.entry((letter, None)).or_default().push((source, next));
        for &(second, target) in
            table.arcs[next].iter().filter(|&&(second, _)| has_stand_ins[letter] && has_stand_ins[second])
        {
            arcs.entry((letter, Some(second))).or_default().push((source, target));
        }
    }

    // Relabel with characters. An arc that reads only unpaired surrogates is left with no letters.
    let label_of = |&(letter, second): &Read| {
        Label::class(match second {
            None => units_of(letter).intersection(&CharSet::of_codes([(0, LAST)])),
            Some(second) => characters_of(&units_of(letter), &units_of(second)),
        })
    };
    let labels: Vec<Option<Label>> = arcs.keys().map(label_of).collect();
    let alphabet = Alphabet::new(labels.iter().flatten().cloned());
    let mut nfa = Nfa::from_arcs(alphabet.size(), Vec::new(), table.finals.clone());
    for (label, arcs) in labels.iter().zip(arcs.values()) {
        let set = nfa.add_set(label.iter().flat_map(|label| alphabet.letters_of(label)));
        for &(source, target) in arcs {
            nfa.add_arc(source, set, target);
        }
    }
    Ok(Regular::new(alphabet, nfa.into_dfa(budget)?))
}
