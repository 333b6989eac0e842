//! Running a finite-state machine over all sentences of a grammar (Bar-Hillel, Perles and Shamir's construction).
//!
//! Each nonterminal gets a copy for each state of the machine before it and after it, as far as the start reaches them.

use hashbrown::HashMap;
use hashbrown::hash_map::Entry;

use crate::automaton::{Budget, Class, KeySet, StateId, cost};
use crate::error::{Error, Result};
use crate::grammar::{Builder, Grammar, Item, Nonterminal, Terminal};
use crate::id::Id;
use crate::language::{Regular, Signed};
use crate::symbol::{Label, Letter};

/// The state after an item, and what is written for it.
pub(crate) type Move = (usize, Option<Label>);

/// State 0 is the start.
pub(crate) trait Rewriter {
    fn moves(&mut self, from: usize, terminal: Terminal) -> Result<Vec<Move>>;
    fn is_final(&self, state: usize) -> bool;
}

/// A nonterminal of the result, which leads from one state to another.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    Start,
    Whole {
        lhs: Nonterminal,
        from: usize,
        to: usize,
    },
    /// A rule from `dot` on.
    Rest {
        rule: usize,
        dot: usize,
        from: usize,
        to: usize,
    },
}

struct Product<'a> {
    grammar: &'a Grammar,
    machine: &'a mut dyn Rewriter,
    budget: &'a Budget,
    moves: HashMap<(usize, Terminal), Vec<Move>>,
    /// The states at which each nonterminal can end, for each at which it is called.
    ends: HashMap<(Nonterminal, usize), KeySet<usize>>,
}

impl Grammar {
    /// The grammar of what `machine` writes for the sentences that it accepts. Weights are dropped.
    pub fn transduced(&self, machine: &mut dyn Rewriter, budget: &Budget) -> Result<Self> {
        let mut product = Product { grammar: self, machine, budget, moves: HashMap::new(), ends: HashMap::new() };
        product.find_ends()?;
        Ok(product.rules()?.reduced())
    }

    /// The sentences that `language` has too.
    pub fn within(&self, language: &Signed, budget: &Budget) -> Result<Self> {
        let grammar = self.cut_by(language.regular.alphabet().labels(), budget)?;
        let result = grammar.transduced(&mut Filter { terminals: grammar.terminals(), language }, budget)?;
        // A wildcard of the cut grammar stands for the symbols that no other terminal names, and no grammar can say that.
        let is_told_apart = |class: &Class| *class != language.regular.dfa().class_of()[Letter::OTHER];
        if result.has_wildcard() && language.regular.dfa().class_of().iter().any(is_told_apart) {
            return Err(Error::input("a grammar cannot hold what is left of the wildcard `.` here")
                .hint("first limit it to some symbols, as in `g & ('a' | 'b')*`"));
        }
        Ok(result)
    }

    /// The sentences that `language` lacks.
    pub fn without(&self, language: &Regular, budget: &Budget) -> Result<Self> {
        self.within(&Signed::from(language).not(), budget)
    }
}

/// Copies the strings of a language. For a complement, one more state is for those that have left the automaton.
struct Filter<'a> {
    terminals: &'a [Label],
    language: &'a Signed,
}

impl Rewriter for Filter<'_> {
    fn moves(&mut self, from: usize, terminal: Terminal) -> Result<Vec<Move>> {
        let Signed { regular, is_negated } = self.language;
        let label = &self.terminals[terminal];
        let dfa = regular.dfa();
        let next = (from < dfa.states()).then(|| dfa.step(StateId::new(from), regular.class_of(label))).flatten();
        let next = next.map(StateId::index).or(is_negated.then_some(dfa.states()));
        Ok(Vec::from_iter(next.map(|next| (next, Some(label.clone())))))
    }

    fn is_final(&self, state: usize) -> bool {
        let dfa = self.language.regular.dfa();
        state == dfa.states() || dfa.is_final(StateId::new(state)) != self.language.is_negated
    }
}

impl Product<'_> {
    /// As far as they are known.
    fn moves_of(&mut self, from: usize, item: Item) -> Result<Vec<Move>> {
        self.budget.grow(self.ends.len(), cost::INTERN)?;
        Ok(match item {
            Item::Terminal(terminal) => match self.moves.entry((from, terminal)) {
                Entry::Occupied(known) => known.get().clone(),
                Entry::Vacant(new) => new.insert(self.machine.moves(from, terminal)?).clone(),
            },
            Item::Nonterminal(called) => self.ends[&(called, from)].iter().map(|&to| (to, None)).collect(),
        })
    }

    /// A least fixed point: a call is looked at again whenever one that it makes gains an end.
    fn find_ends(&mut self) -> Result<()> {
        let grammar = self.grammar;
        let top = (self.grammar.start(), 0);
        let mut pending = KeySet::from_iter([top]);
        let mut callers = HashMap::<_, KeySet<_>>::new();
        self.ends.insert(top, KeySet::default());
        while let Some(call @ (lhs, from)) = pending.pop() {
            let mut ends = self.ends[&call].clone();
            for rule in grammar.rules_of(lhs) {
                let mut reached = KeySet::from_iter([from]);
                for &item in &rule.rhs {
                    for state in std::mem::take(&mut reached) {
                        if let Some(called) = item.nonterminal().map(|called| (called, state)) {
                            callers.entry(called).or_default().insert(call);
                            if !self.ends.contains_key(&called) {
                                self.ends.insert(called, KeySet::default());
                                pending.insert(called);
                            }
                        }
                        reached.extend(self.moves_of(state, item)?.into_iter().map(|(to, _)| to));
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
        let grammar = self.grammar;
        let mut builder = Builder::default();
        let finals = self.ends[&(grammar.start(), 0)].iter().filter(|&&to| self.machine.is_final(to));
        let tops: Vec<Key> = finals.map(|&to| Key::Whole { lhs: grammar.start(), from: 0, to }).collect();
        let mut keys: KeySet<Key> = (tops.len() != 1).then_some(Key::Start).into_iter().chain(tops.clone()).collect();
        let mut done = 0;
        while let Some(&key) = keys.get_index(done) {
            done += 1;
            let (lhs, rules, dot, from, to) = match key {
                Key::Start => {
                    let start = builder.fresh(grammar.name(grammar.start()));
                    for top in 1..=tops.len() {
                        builder.add(start, vec![Item::Nonterminal(Nonterminal::new(top))]);
                    }
                    continue;
                }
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
        }
        Ok(builder.finish(Nonterminal::new(0)))
    }

    /// A rule from `dot` on. It is copied as far as there is one way, and then goes on in a nonterminal for each.
    fn bodies(
        &mut self,
        rule: usize,
        dot: usize,
        [mut from, to]: [usize; 2],
        keys: &mut KeySet<Key>,
        builder: &mut Builder,
    ) -> Result<Vec<Vec<Item>>> {
        let rhs = &self.grammar.rules()[rule].rhs;
        let mut copied = Vec::new();
        let mut call = |key: Key| Item::Nonterminal(Nonterminal::new(keys.insert_full(key).0));
        for (at, &item) in rhs.iter().enumerate().skip(dot) {
            let mut moves = self.moves_of(from, item)?;
            let is_last = at + 1 == rhs.len();
            moves.retain(|&(next, _)| !is_last || next == to);
            let mut ways: Vec<(usize, Option<Item>)> = Vec::new();
            for (next, written) in moves {
                let called = item.nonterminal().map(|lhs| call(Key::Whole { lhs, from, to: next }));
                ways.push((next, called.or(written.map(|label| builder.terminal(label)))));
            }
            let [(next, only)] = ways[..] else {
                let body = |(next, first): (usize, Option<Item>)| {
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
