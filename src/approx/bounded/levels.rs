//! Copying a grammar once for each level of nesting, which gives a grammar without self-embedding.
//!
//! A *marked call* is a use of a nonterminal that goes one level deeper, as the inner `E` of `E -> ( E )` does.
//! `nesting` chooses those calls, such that the others make no self-embedding. It marks one by putting a stand-in in
//! its place, and `Nesting::callee_of` gives the nonterminal that each stand-in calls.
//!
//! Each copy of a nonterminal knows how many levels are left. A marked call goes to the copy with one level fewer, and
//! so lies on no cycle. If no level is left, the call *goes too deep*. The subset drops such a derivation, and the
//! superset accepts any string from there on.
//!
//! [`Levels::with_free_left_corners`] lets some marked calls stay on their level.

use smol_str::{SmolStr, format_smolstr};

use super::nesting::Nesting;
use crate::approx::Side;
use crate::automaton::{Budget, KeySet};
use crate::error::Result;
use crate::grammar::{Components, Expansion, Grammar, Item, Nonterminal, Rule};

/// The copy of a nonterminal at one level.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct AtLevel {
    nonterminal: Nonterminal,
    levels_left: usize,
    /// Whether a marked call costs no level if it is the first item of a rule of this copy. That holds if left corners
    /// are free, and every call since this level began was the first item of its rule.
    is_left_corner: bool,
}

/// A nonterminal of the copied grammar.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    /// The phrases that stay within the levels that are left.
    Whole(AtLevel),
    /// The prefixes of phrases, up to a call that goes too deep.
    Prefix(AtLevel),
    /// The start of the superset.
    Superset,
    /// Any string of terminals.
    Anything,
}

pub(super) struct Levels<'a> {
    nesting: &'a Nesting,
    depth: usize,
    has_free_left_corners: bool,
    /// The strongly connected components of the grammar in which each stand-in is its callee again. A call into another
    /// component begins again with all `depth` levels.
    components: Components,
    /// Whether each component has a marked call, or calls one that has.
    may_nest: Vec<bool>,
}

impl<'a> Levels<'a> {
    pub fn new(nesting: &'a Nesting, depth: usize) -> Self {
        let components = Components::of(&nesting.without_marks());
        let mut may_nest = vec![false; components.count()];
        // A component calls only earlier ones, so one pass is enough.
        for id in components.ids() {
            let nests =
                |used: Nonterminal| nesting.callee_of.contains_key(&used) || may_nest[components.id(used) as usize];
            may_nest[id as usize] = components.rules(&nesting.grammar, id).flat_map(Rule::nonterminals).any(nests);
        }
        Self { nesting, depth, has_free_left_corners: false, components, may_nest }
    }

    /// Lets a marked call cost a level only if an item stands between it and the last call that did.
    ///
    /// The free calls add left recursion, but no self-embedding. A call that is not first in its rule clears
    /// `is_left_corner`, and only a new level or another component sets it again. So a cycle through a free call
    /// consists of first items alone, and puts no symbol to the left of the recursion.
    pub fn with_free_left_corners(self) -> Self {
        Self { has_free_left_corners: true, ..self }
    }

    /// Gives the grammar of the subset or of the superset.
    pub fn copied(&self, side: Side, budget: &Budget) -> Result<Grammar> {
        let start = if side == Side::Subset { Key::Whole(self.start()) } else { Key::Superset };
        self.nesting.grammar.derive(start, budget, |&key| self.name(key), |&key, out| self.expand(key, out))
    }

    fn start(&self) -> AtLevel {
        let nonterminal = self.nesting.grammar.start();
        AtLevel { nonterminal, levels_left: self.depth, is_left_corner: self.has_free_left_corners }
    }

    fn name(&self, key: Key) -> SmolStr {
        let name = |copy: AtLevel| self.nesting.grammar.name(copy.nonterminal);
        match key {
            Key::Whole(copy) if copy.levels_left == self.depth => name(copy).clone(),
            Key::Whole(copy) => format_smolstr!("{}_{}", name(copy), copy.levels_left),
            Key::Prefix(copy) => format_smolstr!("{}_begun_{}", name(copy), copy.levels_left),
            Key::Superset => "bounded".into(),
            Key::Anything => "anything".into(),
        }
    }

    fn expand(&self, key: Key, out: &mut Expansion<Key>) {
        let grammar = &self.nesting.grammar;
        match key {
            Key::Whole(lhs) => {
                for rule in grammar.rules_of(lhs.nonterminal) {
                    self.add_whole(rule, lhs, out);
                }
            }
            Key::Prefix(lhs) => {
                for rule in grammar.rules_of(lhs.nonterminal) {
                    self.add_prefixes(rule, lhs, out);
                }
            }
            Key::Superset => {
                let shallow = vec![out.item(Key::Whole(self.start()))];
                let deep = vec![out.item(Key::Prefix(self.start())), out.item(Key::Anything)];
                out.add(shallow);
                out.add(deep);
            }
            Key::Anything => {
                let again = out.item(Key::Anything);
                let terminals =
                    grammar.rules().iter().flat_map(|rule| &rule.rhs).filter(|item| item.terminal().is_some());
                for &terminal in terminals.collect::<KeySet<_>>() {
                    out.add(vec![terminal, again]);
                }
                out.add(Vec::new());
            }
        }
    }

    /// Gives the copy that `used` means at that position in a rule of `lhs`, or `None` if the call goes too deep.
    fn callee(&self, lhs: AtLevel, used: Nonterminal, position: usize) -> Option<AtLevel> {
        let marked_callee = self.nesting.callee_of.get(&used);
        let nonterminal = *marked_callee.unwrap_or(&used);
        let is_left_corner = lhs.is_left_corner && position == 0;
        if self.components.id(nonterminal) != self.components.id(lhs.nonterminal) {
            Some(AtLevel { nonterminal, ..self.start() })
        } else if marked_callee.is_some() && !is_left_corner {
            Some(AtLevel { nonterminal, levels_left: lhs.levels_left.checked_sub(1)?, ..self.start() })
        } else {
            Some(AtLevel { nonterminal, levels_left: lhs.levels_left, is_left_corner })
        }
    }

    /// Gives the items of a rule, up to its first call that goes too deep.
    fn shallow_part<'r>(&self, rule: &'r Rule, lhs: AtLevel) -> &'r [Item] {
        for (position, item) in rule.rhs.iter().enumerate() {
            if item.nonterminal().is_some_and(|used| self.callee(lhs, used, position).is_none()) {
                return &rule.rhs[..position];
            }
        }
        &rule.rhs
    }

    fn copied_items(&self, shallow: &[Item], lhs: AtLevel, out: &mut Expansion<Key>) -> Vec<Item> {
        out.rewritten(shallow, |used, position| {
            Key::Whole(self.callee(lhs, used, position).expect("no call of a shallow part goes too deep"))
        })
    }

    fn add_whole(&self, rule: &Rule, lhs: AtLevel, out: &mut Expansion<Key>) {
        if self.shallow_part(rule, lhs).len() == rule.rhs.len() {
            let rhs = self.copied_items(&rule.rhs, lhs, out);
            out.add(rhs);
        }
    }

    /// A prefix ends within one of the rule's calls, or just before the call of this rule that goes too deep.
    fn add_prefixes(&self, rule: &Rule, lhs: AtLevel, out: &mut Expansion<Key>) {
        let shallow = self.shallow_part(rule, lhs);
        let rhs = self.copied_items(shallow, lhs, out);
        for (position, item) in shallow.iter().enumerate() {
            if let Some(callee) = item.nonterminal().and_then(|used| self.callee(lhs, used, position))
                && self.may_nest[self.components.id(callee.nonterminal) as usize]
            {
                let prefix = out.item(Key::Prefix(callee));
                out.add([&rhs[..position], &[prefix]].concat());
            }
        }
        if shallow.len() < rule.rhs.len() {
            out.add(rhs);
        }
    }
}
