//! The ways in which each nonterminal derives each part of a string, rule by rule. Unlike a tree, a way tells equal rules apart.

use smallvec::{SmallVec, smallvec};

use super::forest::{Column, columns};
use crate::automaton::{Budget, cost, deeper};
use crate::error::Result;
use crate::grammar::{Grammar, Item, Nonterminal, Terminal};
use crate::id::Id;
use crate::sorting::Order;

/// A nonterminal over the symbols from `begin` to `end`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Phrase {
    pub lhs: Nonterminal,
    pub begin: usize,
    pub end: usize,
}

/// A rule, and the phrase of each of its nonterminals.
pub(crate) struct Way {
    pub rule: usize,
    pub parts: SmallVec<[Phrase; 4]>,
}

/// A tree of rules. It has a child for each nonterminal of its rule.
#[derive(Clone, PartialEq)]
pub(crate) struct RuleTree {
    pub rule: usize,
    pub children: Vec<RuleTree>,
}

/// For a grammar without weights.
pub(crate) struct Phrases<'a> {
    grammar: &'a Grammar,
    word: &'a [Terminal],
    columns: Vec<Column>,
}

impl<'a> Phrases<'a> {
    /// Also gives the whole of `word` as a phrase of `top`. `None` if it is none.
    pub fn of(
        grammar: &'a Grammar,
        top: Nonterminal,
        word: &'a [Terminal],
        budget: &Budget,
    ) -> Result<Option<(Self, Phrase)>> {
        budget.spend(cost::SET_UP + 4 * cost::COPY * grammar.rules().len())?;
        let choices: Vec<_> = word.iter().map(|&terminal| smallvec![terminal]).collect();
        let phrases = Self { grammar, word, columns: columns(&grammar.with_start(top), &choices, budget)? };
        let whole = Phrase { lhs: top, begin: 0, end: word.len() };
        Ok(phrases.least_rules(whole).is_some().then_some((phrases, whole)))
    }

    fn least_rules(&self, phrase: Phrase) -> Option<usize> {
        Some(self.columns.get(phrase.end)?.finished.get(&(phrase.lhs, phrase.begin))?.rules)
    }

    /// That with the smallest tree first.
    pub fn ways(&self, phrase: Phrase, budget: &Budget) -> Result<Vec<Way>> {
        let mut ways = Vec::new();
        for &rule in self.grammar.rule_numbers(phrase.lhs) {
            let mut way = Way { rule: rule.index(), parts: SmallVec::new() };
            self.add_ways(&self.grammar.rules()[way.rule].rhs, phrase, &mut way, &mut ways, budget)?;
        }
        ways.order_by_key(|way| way.parts.iter().filter_map(|&part| self.least_rules(part)).sum::<usize>());
        Ok(ways)
    }

    /// From the right: `items` are to cover `rest`, and `way` has the phrases after them, the last first.
    fn add_ways(
        &self,
        mut items: &[Item],
        mut rest: Phrase,
        way: &mut Way,
        ways: &mut Vec<Way>,
        budget: &Budget,
    ) -> Result<()> {
        budget.spend(cost::VISIT)?;
        while let [before @ .., Item::Terminal(last)] = items {
            if rest.end == rest.begin || self.word[rest.end - 1] != *last {
                return Ok(());
            }
            (items, rest.end) = (before, rest.end - 1);
        }
        let [before @ .., Item::Nonterminal(last)] = items else {
            if rest.end == rest.begin {
                budget.spend(cost::ALLOCATE)?;
                ways.push(Way { rule: way.rule, parts: way.parts.iter().rev().copied().collect() });
            }
            return Ok(());
        };
        for &begin in
            self.columns[rest.end].origins.get(last).into_iter().flatten().filter(|&&begin| begin >= rest.begin)
        {
            way.parts.push(Phrase { lhs: *last, begin, end: rest.end });
            deeper(|| self.add_ways(before, Phrase { end: begin, ..rest }, way, ways, budget))?;
            way.parts.pop();
        }
        Ok(())
    }

    /// The smallest that begins with that way.
    pub fn tree(&self, way: &Way, budget: &Budget) -> Result<RuleTree> {
        let children = way.parts.iter().map(|&part| deeper(|| self.smallest_tree(part, budget)));
        Ok(RuleTree { rule: way.rule, children: children.collect::<Result<_>>()? })
    }

    pub fn smallest_tree(&self, phrase: Phrase, budget: &Budget) -> Result<RuleTree> {
        self.tree(&self.ways(phrase, budget)?[0], budget)
    }
}

impl RuleTree {
    /// Adds its terminals to `word`, and tells `visit` of each subtree and its phrase, the inner ones first.
    pub fn walk<'a>(&'a self, grammar: &Grammar, word: &mut Vec<Terminal>, visit: &mut dyn FnMut(&'a Self, Phrase)) {
        let rule = &grammar.rules()[self.rule];
        let begin = word.len();
        let mut children = self.children.iter();
        for item in &rule.rhs {
            if let Item::Terminal(terminal) = item {
                word.push(*terminal);
            } else if let Some(child) = children.next() {
                deeper(|| child.walk(grammar, word, visit));
            }
        }
        visit(self, Phrase { lhs: rule.lhs, begin, end: word.len() });
    }

    pub fn terminals(&self, grammar: &Grammar) -> Vec<Terminal> {
        let mut word = Vec::new();
        self.walk(grammar, &mut word, &mut |_, _| {});
        word
    }
}

impl Drop for RuleTree {
    fn drop(&mut self) {
        // A long list is a deep tree.
        while let Some(mut child) = self.children.pop() {
            self.children.append(&mut child.children);
        }
    }
}
