//! Makes grammars: rule by rule with a [`Builder`], or on demand from a start symbol with [`Grammar::derive`].

use std::hash::Hash;

use hashbrown::{HashMap, HashSet};
use smol_str::{SmolStr, format_smolstr};

use crate::automaton::{Budget, KeySet, cost};
use crate::error::Result;
use crate::grammar::{Grammar, Item, Nonterminal, Rule, Terminal};
use crate::id::Id;
use crate::symbol::Label;

/// A grammar under construction. It numbers terminals and nonterminals in the order in which they are added.
#[derive(Clone, Default)]
pub(crate) struct Builder {
    terminals: Vec<Label>,
    terminal_numbers: HashMap<Label, Terminal>,
    names: KeySet<SmolStr>,
    /// For each name that [`Self::fresh`] was asked for, the last number that was appended to make it unique.
    suffixes: HashMap<SmolStr, usize>,
    rules: Vec<Rule>,
    is_weighted: bool,
}

impl Builder {
    /// A builder without rules that has the terminals and nonterminals of `grammar`, under the same numbers.
    pub fn with_symbols_of(grammar: &Grammar) -> Self {
        Self { names: grammar.names().iter().cloned().collect(), ..Self::with_terminals_of(grammar) }
    }

    fn with_terminals_of(grammar: &Grammar) -> Self {
        let terminals = grammar.terminals().to_vec();
        Self {
            terminal_numbers: terminals.iter().cloned().zip(Terminal::all(terminals.len())).collect(),
            terminals,
            ..Self::default()
        }
    }

    /// The terminal for `symbol`, which is added if it is new.
    pub fn terminal(&mut self, symbol: Label) -> Item {
        let add = |symbol: &Label| {
            self.terminals.push(symbol.clone());
            Terminal::new(self.terminals.len() - 1)
        };
        Item::Terminal(*self.terminal_numbers.entry(symbol).or_insert_with_key(add))
    }

    /// The nonterminal called `name`, which is added if it is new.
    pub fn nonterminal(&mut self, name: &str) -> Nonterminal {
        self.known(name).unwrap_or_else(|| Nonterminal::new(self.names.insert_full(name.into()).0))
    }

    /// The nonterminal called `name`, if there is one.
    pub fn known(&self, name: &str) -> Option<Nonterminal> {
        self.names.get_index_of(name).map(Nonterminal::new)
    }

    /// Adds a new nonterminal. Its name is `wish` if that is free, and otherwise `wish` with a number after it.
    pub fn fresh(&mut self, wish: &str) -> Nonterminal {
        let mut name = SmolStr::from(wish);
        while self.names.contains(&name) {
            let suffix = self.suffixes.entry(wish.into()).or_insert(1);
            *suffix += 1;
            name = format_smolstr!("{wish}_{suffix}");
        }
        Nonterminal::new(self.names.insert_full(name).0)
    }

    pub fn add(&mut self, lhs: Nonterminal, rhs: Vec<Item>) {
        self.add_weighted(lhs, rhs, None);
    }

    /// Adds a rule. If any rule is given a weight, the grammar is weighted, and the rules without one weigh 1.
    pub fn add_weighted(&mut self, lhs: Nonterminal, rhs: Vec<Item>, weight: Option<f64>) {
        self.is_weighted |= weight.is_some();
        self.rules.push(Rule { lhs, rhs, weight: weight.unwrap_or(1.0) });
    }

    /// Like [`Self::finish`], but in a weighted grammar a repeated rule is kept, since its weight adds to that of the
    /// sentences.
    ///
    /// Each repeat is routed through a new nonterminal, so that it also survives being written to a file and read
    /// again.
    pub fn finish_keeping_repeats(mut self, start: Nonterminal) -> Grammar {
        let mut seen = HashSet::new();
        for index in 0..if self.is_weighted { self.rules.len() } else { 0 } {
            let Rule { lhs, rhs, weight } = self.rules[index].clone();
            if !seen.insert((lhs, rhs.clone(), weight.to_bits())) {
                let detour = self.fresh(&self.names[lhs.index()].clone());
                self.rules[index].rhs = vec![Item::Nonterminal(detour)];
                self.add(detour, rhs);
            }
        }
        self.finish(start)
    }

    /// Makes the grammar with every rule at the position where it was added, repeated rules included.
    pub fn finish_as_written(self, start: Nonterminal) -> Grammar {
        Grammar::new(self.terminals, self.names.into_iter().collect(), self.rules, start, self.is_weighted)
    }

    /// Makes the grammar. Of several rules with the same sides and the same weight, only the first is kept.
    pub fn finish(mut self, start: Nonterminal) -> Grammar {
        let mut seen = HashSet::with_capacity(self.rules.len());
        let is_first: Vec<bool> =
            self.rules.iter().map(|rule| seen.insert((rule.lhs, &rule.rhs[..], rule.weight.to_bits()))).collect();
        drop(seen);
        let mut is_first = is_first.into_iter();
        self.rules.retain(|_| is_first.next() == Some(true));
        Grammar::new(self.terminals, self.names.into_iter().collect(), self.rules, start, self.is_weighted)
    }
}

/// Receives the rules of one nonterminal of a derived grammar, whose nonterminals are keys of type `K`.
pub(crate) struct Expansion<K> {
    /// The keys that have been met so far. The position of a key is the number of its nonterminal.
    keys: KeySet<K>,
    /// The right-hand sides of the nonterminal that is being expanded.
    bodies: Vec<Vec<Item>>,
}

impl<K: Hash + Eq> Expansion<K> {
    /// The nonterminal for `key`. A new key is expanded later.
    pub fn item(&mut self, key: K) -> Item {
        Item::Nonterminal(Nonterminal::new(self.keys.insert_full(key).0))
    }

    /// Copies `rhs`, and replaces each nonterminal by that of the key which `key_at` gives for it and its position.
    pub fn rewritten(&mut self, rhs: &[Item], mut key_at: impl FnMut(Nonterminal, usize) -> K) -> Vec<Item> {
        let rewrite = |(at, item): (usize, &Item)| item.nonterminal().map_or(*item, |old| self.item(key_at(old, at)));
        rhs.iter().enumerate().map(rewrite).collect()
    }

    /// Adds a rule to the nonterminal that is being expanded.
    pub fn add(&mut self, rhs: Vec<Item>) {
        self.bodies.push(rhs);
    }
}

impl Grammar {
    /// Builds a grammar over the same terminals, whose nonterminals are the keys that can be reached from `start`.
    /// `expand` is called once for each key to give its rules, and `name` to give its name.
    pub fn derive<K: Hash + Eq + Clone>(
        &self,
        start: K,
        budget: &Budget,
        name: impl Fn(&K) -> SmolStr,
        mut expand: impl FnMut(&K, &mut Expansion<K>),
    ) -> Result<Self> {
        let mut builder = Builder::with_terminals_of(self);
        let mut expansion = Expansion { keys: KeySet::from_iter([start]), bodies: Vec::new() };

        // The keys are expanded in the order of their numbers, and each adds one name to the builder. So the number of
        // names is the number of the next key.
        while let Some(key) = expansion.keys.get_index(builder.names.len()).cloned() {
            let lhs = builder.fresh(&name(&key));
            expand(&key, &mut expansion);
            budget.grow(
                expansion.keys.len(),
                cost::SPELL
                    + expansion.bodies.iter().map(|rhs| cost::ALLOCATE + cost::LOOKUP * rhs.len()).sum::<usize>(),
            )?;
            for rhs in expansion.bodies.drain(..) {
                builder.add(lhs, rhs);
            }
        }
        Ok(builder.finish(Nonterminal::new(0)))
    }
}

impl Grammar {
    /// The names of the nonterminals for writing in some notation. A name that `is_allowed` refuses is changed by
    /// `mend`, and gets a number if it would then clash with another.
    pub fn names_where(&self, is_allowed: impl Fn(&str) -> bool, mend: impl Fn(&str) -> String) -> Vec<SmolStr> {
        let mut builder = Builder { names: self.names().iter().cloned().collect(), ..Builder::default() };
        let allowed = |name: &SmolStr| {
            if is_allowed(name) {
                return name.clone();
            }
            let fresh = builder.fresh(&mend(name));
            builder.names[fresh.index()].clone()
        };
        self.names().iter().map(allowed).collect()
    }
}
