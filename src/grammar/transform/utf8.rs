//! From a grammar of octets to the grammar of the characters that they encode in UTF-8.
//!
//! The octets of one character may come from different rules. So the decoder's state is a *prefix*: the terminals of a
//! character that has begun. Between characters it is empty.

use super::transduce::{Move, Rewriter};
use crate::automaton::{Budget, KeySet};
use crate::error::Result;
use crate::grammar::{Grammar, Item, Terminal};
use crate::symbol::{CharSet, Label};

/// For each number of octets from 1: the first and last lead octet, and the least and greatest code point.
const FORMS: [([u32; 2], [u32; 2]); 4] = [
    ([0, 0x7f], [0, 0x7f]),
    ([0xc0, 0xdf], [0x80, 0x7ff]),
    ([0xe0, 0xef], [0x800, 0xffff]),
    ([0xf0, 0xf7], [0x1_0000, 0x10_ffff]),
];
const CONTINUATION: [u32; 2] = [0x80, 0xbf];

/// The octets that its character has in all, and the terminals so far.
type Prefix = (usize, Vec<Terminal>);
/// The position of the empty prefix.
const BETWEEN: usize = 0;

struct Decoder<'a> {
    grammar: &'a Grammar,
    budget: &'a Budget,
    prefixes: KeySet<Prefix>,
}

impl Grammar {
    /// For a grammar whose characters stand for octets. What is not UTF-8 is no string of characters, and is dropped.
    pub fn decoded_from_utf8(&self, budget: &Budget) -> Result<Self> {
        let prefixes = KeySet::from_iter([(0, Vec::new())]);
        self.transduced(&mut Decoder { grammar: self, budget, prefixes }, budget)
    }

    /// Whether no terminal is beyond an octet, and some can hardly be meant as a character.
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

fn octets(set: &CharSet, [first, last]: [u32; 2]) -> impl Iterator<Item = u32> {
    (first..=last).filter(|&code| char::from_u32(code).is_some_and(|c| set.contains(c)))
}

impl Decoder<'_> {
    fn set(&self, terminal: Terminal) -> CharSet {
        self.grammar.terminals()[terminal].chars().unwrap_or_default()
    }

    /// The characters of `length` octets, each of which is in its terminal.
    fn characters(&self, length: usize, terminals: &[Terminal]) -> Result<Option<Label>> {
        let (leads, [least, greatest]) = FORMS[length - 1];
        let mut codes: Vec<u32> = octets(&self.set(terminals[0]), leads).map(|lead| lead - leads[0]).collect();
        for &terminal in &terminals[1..] {
            let tails: Vec<u32> =
                octets(&self.set(terminal), CONTINUATION).map(|tail| tail - CONTINUATION[0]).collect();
            self.budget.spend(codes.len() * tails.len())?;
            codes = codes.iter().flat_map(|code| tails.iter().map(move |tail| code << 6 | tail)).collect();
        }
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
