//! From a grammar of octets to the grammar of the characters that they encode in UTF-8.
//!
//! The octets of one character may come from different rules, so the grammar is run through a decoder. The decoder's
//! state is a *prefix*: the terminals that have been read of an unfinished character. Between characters the prefix is
//! empty.

use super::transduce::{Move, Rewriter};
use crate::automaton::{Budget, KeySet};
use crate::error::Result;
use crate::grammar::{Grammar, Item, Terminal, WrittenGrammar};
use crate::language::Regular;
use crate::symbol::{CharSet, Label};

/// The forms of UTF-8, for 1 to 4 octets: the range of the lead octet, and the range of the code points encoded.
const FORMS: [([u32; 2], [u32; 2]); 4] = [
    ([0, 0x7f], [0, 0x7f]),
    ([0xc0, 0xdf], [0x80, 0x7ff]),
    ([0xe0, 0xef], [0x800, 0xffff]),
    ([0xf0, 0xf7], [0x1_0000, 0x10_ffff]),
];
/// The range of the octets that continue a character.
const CONTINUATION: [u32; 2] = [0x80, 0xbf];

/// An unfinished character: the number of octets that it will have, and the terminals that have been read of it.
type Prefix = (usize, Vec<Terminal>);
/// The state between characters, which is the index of the empty prefix.
const BETWEEN: usize = 0;

/// The transducer from octets to characters. Its states are indices into `prefixes`.
struct Decoder<'a> {
    grammar: &'a Grammar,
    budget: &'a Budget,
    prefixes: KeySet<Prefix>,
}

/// Gives the strings of octets that are UTF-8, by table 3-7 of the Unicode Standard.
fn well_formed(budget: &Budget) -> Result<Regular> {
    const SEQUENCES: [&[[u32; 2]]; 9] = [
        &[[0, 0x7f]],
        &[[0xc2, 0xdf], CONTINUATION],
        &[[0xe0, 0xe0], [0xa0, 0xbf], CONTINUATION],
        &[[0xe1, 0xec], CONTINUATION, CONTINUATION],
        &[[0xed, 0xed], [0x80, 0x9f], CONTINUATION],
        &[[0xee, 0xef], CONTINUATION, CONTINUATION],
        &[[0xf0, 0xf0], [0x90, 0xbf], CONTINUATION, CONTINUATION],
        &[[0xf1, 0xf3], CONTINUATION, CONTINUATION, CONTINUATION],
        &[[0xf4, 0xf4], [0x80, 0x8f], CONTINUATION, CONTINUATION],
    ];
    let mut characters = Vec::new();
    for sequence in SEQUENCES {
        let classes = sequence.iter().filter_map(|&[first, last]| Label::class(CharSet::of_codes([(first, last)])));
        characters.push(Regular::concatenation(&classes.map(Regular::label).collect::<Vec<_>>(), budget)?);
    }
    Regular::union(&characters, budget)?.repeat(0, None, budget)
}

impl Grammar {
    /// Decodes a grammar whose characters stand for octets. Sentences that are not valid UTF-8 are dropped.
    pub fn decoded_from_utf8(&self, budget: &Budget) -> Result<Self> {
        let prefixes = KeySet::from_iter([(0, Vec::new())]);
        let decoded = self.transduced(&mut Decoder { grammar: self, budget, prefixes }, budget)?;
        // The author's rules stay those over octets.
        let Some(written) = self.written.as_deref() else { return Ok(decoded) };
        Ok(decoded.written_as(WrittenGrammar { valid_octets: Some(well_formed(budget)?), ..written.clone() }))
    }

    /// Whether the grammar seems to be written over octets: no terminal goes beyond 0xFF, and either one includes a C1
    /// control character (0x80 to 0x9F) or some rule has a lead octet directly before a continuation octet.
    pub fn looks_like_octets(&self) -> bool {
        let sets: Vec<CharSet> = self.terminals().iter().map(|terminal| terminal.chars().unwrap_or_default()).collect();
        let lies_in = |item: Item, range: [u32; 2]| {
            item.terminal()
                .is_some_and(|terminal| octets(&sets[terminal], range).count() == sets[terminal].size() as usize)
        };
        let used = || self.rules().iter().flat_map(|rule| &rule.rhs).copied().filter(|item| item.terminal().is_some());
        let has_controls =
            used().filter_map(Item::terminal).any(|terminal| octets(&sets[terminal], [0x80, 0x9f]).count() > 0);
        let mut pairs = self.rules().iter().flat_map(|rule| rule.rhs.windows(2));
        let spells_character = pairs.any(|pair| lies_in(pair[0], [0xc2, 0xf4]) && lies_in(pair[1], CONTINUATION));
        used().all(|item| lies_in(item, [0, 0xff])) && (has_controls || spells_character)
    }
}

/// The members of `set` from `first` to `last` inclusive, as numbers.
fn octets(set: &CharSet, [first, last]: [u32; 2]) -> impl Iterator<Item = u32> {
    (first..=last).filter(|&code| char::from_u32(code).is_some_and(|c| set.contains(c)))
}

impl Decoder<'_> {
    fn set(&self, terminal: Terminal) -> CharSet {
        self.grammar.terminals()[terminal].chars().unwrap_or_default()
    }

    /// The class of the characters that are encoded in `length` octets, one from each of `terminals`, or `None` if
    /// there are none.
    fn characters(&self, length: usize, terminals: &[Terminal]) -> Result<Option<Label>> {
        let (leads, [least, greatest]) = FORMS[length - 1];
        let mut codes: Vec<u32> = octets(&self.set(terminals[0]), leads).map(|lead| lead - leads[0]).collect();
        for &terminal in &terminals[1..] {
            let tails: Vec<u32> =
                octets(&self.set(terminal), CONTINUATION).map(|tail| tail - CONTINUATION[0]).collect();
            self.budget.spend(codes.len() * tails.len())?;
            codes = codes.iter().flat_map(|code| tails.iter().map(move |tail| code << 6 | tail)).collect();
        }

        // Drop overlong encodings, and codes beyond Unicode.
        codes.retain(|code| (least..=greatest).contains(code));
        let runs = codes.chunk_by(|a, b| a + 1 == *b).map(|run| (run[0], run[run.len() - 1]));
        Ok(Label::class(CharSet::of_codes(runs)))
    }
}

impl Rewriter for Decoder<'_> {
    fn moves(&mut self, from: usize, terminal: Terminal) -> Result<Vec<Move>> {
        let (length, before) = self.prefixes[from].clone();
        let set = self.set(terminal);
        let terminals = [&before[..], &[terminal]].concat();
        let mut moves = Vec::new();

        // Between characters, the terminal may begin a character of any length. Within one, the length is fixed.
        for length in if from == BETWEEN { 1..=FORMS.len() } else { length..=length } {
            if terminals.len() == length {
                moves.extend(self.characters(length, &terminals)?.map(|label| (BETWEEN, Some(label))));
            } else if octets(&set, if from == BETWEEN { FORMS[length - 1].0 } else { CONTINUATION }).next().is_some() {
                moves.push((self.prefixes.insert_full((length, terminals.clone())).0, None));
            }
        }
        Ok(moves)
    }

    fn is_final(&self, state: usize) -> bool {
        state == BETWEEN
    }
}
