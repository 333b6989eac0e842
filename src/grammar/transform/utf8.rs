//! From a grammar of octets to the grammar of the characters that they encode in UTF-8.
//!
//! The octets of one character may come from different rules, so each nonterminal gets a copy for each *prefix* before
//! and after it. A prefix is the terminals of a character that has begun; between characters it is empty.

use hashbrown::HashMap;

use crate::automaton::{Budget, KeySet, cost};
use crate::error::Result;
use crate::grammar::{Builder, Grammar, Item, Nonterminal, Terminal};
use crate::id::Id;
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
/// A position among the prefixes.
type PrefixId = usize;
const BETWEEN: PrefixId = 0;

/// A nonterminal of the result, which leads from one prefix to another.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    Whole {
        lhs: Nonterminal,
        from: PrefixId,
        to: PrefixId,
    },
    /// A rule from `dot` on.
    Rest {
        rule: usize,
        dot: usize,
        from: PrefixId,
        to: PrefixId,
    },
}

/// What an item does: the prefix after it, and the characters that it completes.
type Move = (PrefixId, Option<Label>);

struct Decoder<'a> {
    grammar: &'a Grammar,
    budget: &'a Budget,
    prefixes: KeySet<Prefix>,
    moves: HashMap<(PrefixId, Terminal), Vec<Move>>,
    /// The prefixes at which each nonterminal can end, for each at which it is called.
    ends: HashMap<(Nonterminal, PrefixId), KeySet<PrefixId>>,
}

impl Grammar {
    /// For a grammar whose characters stand for octets. What is not UTF-8 is no string of characters, and is dropped.
    pub fn decoded_from_utf8(&self, budget: &Budget) -> Result<Self> {
        let prefixes = KeySet::from_iter([(0, Vec::new())]);
        let mut decoder = Decoder { grammar: self, budget, prefixes, moves: HashMap::new(), ends: HashMap::new() };
        decoder.find_ends()?;
        Ok(decoder.rules()?.reduced())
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

    fn moves(&mut self, from: PrefixId, terminal: Terminal) -> Result<Vec<Move>> {
        if let Some(known) = self.moves.get(&(from, terminal)) {
            return Ok(known.clone());
        }
        let ((length, before), set) = (self.prefixes[from].clone(), self.set(terminal));
        let (terminals, mut moves) = ([&before[..], &[terminal]].concat(), Vec::new());
        for length in if from == BETWEEN { 1..=FORMS.len() } else { length..=length } {
            if terminals.len() == length {
                moves.extend(self.characters(length, &terminals)?.map(|label| (BETWEEN, Some(label))));
            } else if octets(&set, if from == BETWEEN { FORMS[length - 1].0 } else { CONTINUATION }).next().is_some() {
                moves.push((self.prefixes.insert_full((length, terminals.clone())).0, None));
            }
        }
        self.moves.insert((from, terminal), moves.clone());
        Ok(moves)
    }

    /// As far as they are known.
    fn moves_of(&mut self, from: PrefixId, item: Item) -> Result<Vec<Move>> {
        self.budget.grow(self.ends.len(), cost::INTERN)?;
        match item {
            Item::Terminal(terminal) => self.moves(from, terminal),
            Item::Nonterminal(called) => Ok(self.ends[&(called, from)].iter().map(|&to| (to, None)).collect()),
        }
    }

    /// A least fixed point: a call is looked at again whenever one that it makes gains an end.
    fn find_ends(&mut self) -> Result<()> {
        let (grammar, top) = (self.grammar, (self.grammar.start(), BETWEEN));
        let (mut pending, mut callers) = (KeySet::from_iter([top]), HashMap::<_, KeySet<_>>::new());
        self.ends.insert(top, KeySet::default());
        while let Some(call @ (lhs, from)) = pending.pop() {
            let mut ends = self.ends[&call].clone();
            for rule in grammar.rules_of(lhs) {
                let mut reached = KeySet::from_iter([from]);
                for &item in &rule.rhs {
                    for prefix in std::mem::take(&mut reached) {
                        if let Some(called) = item.nonterminal().map(|called| (called, prefix)) {
                            callers.entry(called).or_default().insert(call);
                            if !self.ends.contains_key(&called) {
                                self.ends.insert(called, KeySet::default());
                                pending.insert(called);
                            }
                        }
                        reached.extend(self.moves_of(prefix, item)?.into_iter().map(|(to, _)| to));
                    }
                }
                ends.extend(reached);
            }
            if ends.len() > self.ends[&call].len() {
                self.ends.insert(call, ends);
                pending.extend(callers.get(&call).into_iter().flatten());
            }
        }
        Ok(())
    }

    fn rules(&mut self) -> Result<Grammar> {
        let (grammar, mut builder) = (self.grammar, Builder::default());
        let mut keys = KeySet::from_iter([Key::Whole { lhs: grammar.start(), from: BETWEEN, to: BETWEEN }]);
        let mut done = 0;
        while let Some(&key) = keys.get_index(done) {
            let (lhs, rules, dot, from, to) = match key {
                Key::Whole { lhs, from, to } => (lhs, grammar.rule_numbers(lhs).to_vec(), 0, from, to),
                Key::Rest { rule, dot, from, to } => (grammar.rules()[rule].lhs, vec![rule as u32], dot, from, to),
            };
            // Nonterminals are made in the order of their keys, and so have their numbers.
            let own = builder.fresh(grammar.name(lhs));
            for rule in rules {
                for rhs in self.bodies(rule as usize, dot, [from, to], &mut keys, &mut builder)? {
                    builder.add(own, rhs);
                }
            }
            done += 1;
        }
        Ok(builder.finish(Nonterminal::new(0)))
    }

    /// A rule from `dot` on. It is copied as far as there is one way, and then goes on in a nonterminal for each.
    fn bodies(
        &mut self,
        rule: usize,
        dot: usize,
        [mut from, to]: [PrefixId; 2],
        keys: &mut KeySet<Key>,
        builder: &mut Builder,
    ) -> Result<Vec<Vec<Item>>> {
        let (rhs, mut copied) = (&self.grammar.rules()[rule].rhs, Vec::new());
        let mut call = |key: Key| Item::Nonterminal(Nonterminal::new(keys.insert_full(key).0));
        for (at, &item) in rhs.iter().enumerate().skip(dot) {
            let (mut moves, is_last) = (self.moves_of(from, item)?, at + 1 == rhs.len());
            moves.retain(|&(next, _)| !is_last || next == to);
            let mut ways: Vec<(PrefixId, Option<Item>)> = Vec::new();
            for (next, characters) in moves {
                let called = item.nonterminal().map(|lhs| call(Key::Whole { lhs, from, to: next }));
                ways.push((next, called.or(characters.map(|label| builder.terminal(label)))));
            }
            let [(next, only)] = ways[..] else {
                let body = |(next, first): (PrefixId, Option<Item>)| {
                    let rest = (!is_last).then(|| call(Key::Rest { rule, dot: at + 1, from: next, to }));
                    copied.iter().copied().chain(first).chain(rest).collect()
                };
                return Ok(ways.into_iter().map(body).collect());
            };
            copied.extend(only);
            from = next;
        }
        Ok(Vec::from_iter((from == to).then_some(copied)))
    }
}
