//! The ways in which each nonterminal derives each substring of a string, rule by rule. Unlike a parse tree, a way
//! tells two identical rules apart.

use smallvec::{SmallVec, smallvec};

use super::forest::{Column, columns};
use crate::automaton::{Budget, cost, deeper};
use crate::error::Result;
use crate::grammar::{Grammar, Item, Nonterminal, Terminal};
use crate::id::Id;
use crate::sorting::Order;

/// A nonterminal that spans the symbols from position `begin` up to position `end`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Phrase {
    pub lhs: Nonterminal,
    pub begin: usize,
    pub end: usize,
}

/// One way of deriving a phrase: the index of a rule, and the phrase for each nonterminal on its right-hand side.
pub(crate) struct Way {
    pub rule: usize,
    pub parts: SmallVec<[Phrase; 4]>,
}

/// A derivation tree whose nodes are rules. A node has a child for each nonterminal on its rule's right-hand side.
#[derive(Clone, PartialEq)]
pub(crate) struct RuleTree {
    pub rule: usize,
    pub children: Vec<RuleTree>,
}

/// The parse chart of one string. The grammar must have no weights, so that the cheapest tree is the smallest.
pub(crate) struct Phrases<'a> {
    grammar: &'a Grammar,
    word: &'a [Terminal],
    columns: Vec<Column>,
}

impl<'a> Phrases<'a> {
    /// Parses `word` from the nonterminal `top`. Returns the chart and the phrase for the whole of `word`, or `None` if
    /// `top` does not derive it.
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

    /// The number of rules in the smallest tree of `phrase`, or `None` if it has no tree.
    fn least_rules(&self, phrase: Phrase) -> Option<usize> {
        Some(self.columns.get(phrase.end)?.finished.get(&(phrase.lhs, phrase.begin))?.rules)
    }

    /// All ways of deriving `phrase`, in ascending order of their smallest trees.
    pub fn ways(&self, phrase: Phrase, budget: &Budget) -> Result<Vec<Way>> {
        let mut ways = Vec::new();
        for &rule in self.grammar.rule_numbers(phrase.lhs) {
            let mut way = Way { rule: rule.index(), parts: SmallVec::new() };
            self.add_ways(&self.grammar.rules()[way.rule].rhs, phrase, &mut way, &mut ways, budget)?;
        }
        ways.order_by_key(|way| way.parts.iter().filter_map(|&part| self.least_rules(part)).sum::<usize>());
        Ok(ways)
    }

    /// Adds to `ways` each way in which `items`, a prefix of a right-hand side, covers the span of `rest`. It works
    /// from right to left, and `way` holds the phrases after `items`, in reverse order.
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
            items = before;
            rest.end -= 1;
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

    /// The smallest tree that has `way` at its root.
    pub fn tree(&self, way: &Way, budget: &Budget) -> Result<RuleTree> {
        let children = way.parts.iter().map(|&part| deeper(|| self.smallest_tree(part, budget)));
        Ok(RuleTree { rule: way.rule, children: children.collect::<Result<_>>()? })
    }

    pub fn smallest_tree(&self, phrase: Phrase, budget: &Budget) -> Result<RuleTree> {
        self.tree(&self.ways(phrase, budget)?[0], budget)
    }
}

impl RuleTree {
    /// Appends the tree's terminals to `word`, and calls `visit` with each subtree and its phrase, in post-order.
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
        // A long list is a deep tree, and dropping it recursively could overflow the stack.
        while let Some(mut child) = self.children.pop() {
            self.children.append(&mut child.children);
        }
    }
}
