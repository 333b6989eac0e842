//! Running a finite-state machine over all sentences of a grammar (Bar-Hillel, Perles and Shamir's construction).
//!
//! Each nonterminal gets a copy for each pair of a state before it and a state after it. Only the copies that the start
//! symbol reaches are made.

use hashbrown::HashMap;
use hashbrown::hash_map::Entry;

use crate::automaton::{Budget, Class, KeySet, StateId, cost};
use crate::error::{Error, Result};
use crate::grammar::{Builder, Grammar, Item, Nonterminal, Terminal};
use crate::id::Id;
use crate::language::{Regular, Signed};
use crate::symbol::{Label, Letter};

/// A step of the machine: the state that it reaches, and the symbol that it writes, if any.
pub(crate) type Move = (usize, Option<Label>);

/// A finite-state transducer over the terminals of a grammar, whose states may be made on demand. State 0 is the start.
pub(crate) trait Rewriter {
    /// The moves that read `terminal` from the state `from`.
    fn moves(&mut self, from: usize, terminal: Terminal) -> Result<Vec<Move>>;
    fn is_final(&self, state: usize) -> bool;
}

/// A nonterminal of the result. Its strings lead the machine from the state `from` to the state `to`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    /// A new start symbol, needed unless the sentences end in exactly one final state.
    Start,
    /// A copy of the nonterminal `lhs`.
    Whole { lhs: Nonterminal, from: usize, to: usize },
    /// The right-hand side of a rule from position `dot` on.
    Rest { rule: usize, dot: usize, from: usize, to: usize },
}

/// The state of building the product of a grammar and a machine.
struct Product<'a> {
    grammar: &'a Grammar,
    machine: &'a mut dyn Rewriter,
    budget: &'a Budget,
    /// The cached moves of the machine, by state and terminal.
    moves: HashMap<(usize, Terminal), Vec<Move>>,
    /// For each *call*, a nonterminal and a state at which it begins, the states at which it can end.
    ends: HashMap<(Nonterminal, usize), KeySet<usize>>,
}

impl Grammar {
    /// The grammar of what `machine` writes for the sentences that it accepts. Weights are dropped.
    pub fn transduced(&self, machine: &mut dyn Rewriter, budget: &Budget) -> Result<Self> {
        let mut product = Product { grammar: self, machine, budget, moves: HashMap::new(), ends: HashMap::new() };
        product.find_ends()?;
        Ok(product.rules()?.reduced())
    }

    /// The grammar of the sentences that are also in `language`.
    pub fn within(&self, language: &Signed, budget: &Budget) -> Result<Self> {
        let grammar = self.cut_by(language.regular.alphabet().labels(), budget)?;
        let result = grammar.transduced(&mut Filter { terminals: grammar.terminals(), language }, budget)?;
        // A wildcard of the split grammar stands only for the symbols that no other terminal names. A grammar has no
        // way to say that, since its `.` matches every symbol.
        let is_told_apart = |class: &Class| *class != language.regular.dfa().class_of()[Letter::OTHER];
        if result.has_wildcard() && language.regular.dfa().class_of().iter().any(is_told_apart) {
            return Err(Error::input("a grammar cannot hold the result, where the wildcard `.` excludes some symbols")
                .hint("first limit the wildcard to some symbols, as in `g & ('a' | 'b')*`"));
        }
        Ok(result)
    }

    /// The grammar of the sentences that are not in `language`.
    pub fn without(&self, language: &Regular, budget: &Budget) -> Result<Self> {
        self.within(&Signed::from(language).not(), budget)
    }
}

/// The machine that copies the strings of a language and rejects all others. For a complement it has one more state, a
/// final sink for the strings that have left the automaton.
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
    /// The moves over `item` from the state `from`. For a nonterminal, these lead to the ends that are known so far.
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

    /// Fills in `ends`, as a least fixed point: a call is examined again whenever a call that it makes gains an end.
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

    /// Builds the rules of the product from the top down, once `find_ends` has run.
    fn rules(&mut self) -> Result<Grammar> {
        let grammar = self.grammar;
        let mut builder = Builder::default();
        let finals = self.ends[&(grammar.start(), 0)].iter().filter(|&&to| self.machine.is_final(to));
        let tops: Vec<Key> = finals.map(|&to| Key::Whole { lhs: grammar.start(), from: 0, to }).collect();
        let mut keys: KeySet<Key> = (tops.len() != 1).then_some(Key::Start).into_iter().chain(tops.clone()).collect();
        let mut copied_names = Vec::new();
        let mut done = 0;
        while let Some(&key) = keys.get_index(done) {
            done += 1;
            let (lhs, rules, dot, from, to) = match key {
                Key::Start => {
                    let start = builder.fresh(grammar.name(grammar.start()));
                    copied_names.push(grammar.name(grammar.start()));
                    for top in 1..=tops.len() {
                        builder.add(start, vec![Item::Nonterminal(Nonterminal::new(top))]);
                    }
                    continue;
                }
                Key::Whole { lhs, from, to } => (lhs, grammar.rule_numbers(lhs).to_vec(), 0, from, to),
                Key::Rest { rule, dot, from, to } => (grammar.rules()[rule].lhs, vec![rule as u32], dot, from, to),
            };
            // Nonterminals are made in the order of their keys, so a key's index is the number of its nonterminal, and
            // a rule can refer to a nonterminal that has not been made yet.
            let copy = builder.fresh(grammar.name(lhs));
            copied_names.push(grammar.name(lhs));
            for rule in rules {
                for rhs in self.bodies(rule as usize, dot, [from, to], &mut keys, &mut builder)? {
                    builder.add(copy, rhs);
                }
            }
        }
        let mut product = builder.finish(Nonterminal::new(0));
        product.helpers =
            grammar.helpers.as_ref().map(|helpers| helpers.of_copies(product.names().iter().zip(copied_names)));
        Ok(product)
    }

    /// The right-hand sides for `rule` from position `dot` on, between two states.
    ///
    /// Symbols are copied for as long as the machine has just one move. At the first choice, each move continues in a
    /// `Key::Rest`, because spelling out all combinations would be exponential in the length of the rule.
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
