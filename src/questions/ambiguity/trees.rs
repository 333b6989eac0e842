//! Converts parse trees of the lowered grammar into trees as the author would draw them, with only the nonterminals
//! that the author has named.

use crate::automaton::deeper;
use crate::grammar::{Item, Phrase, Piece, RuleTree, Tree};
use crate::questions::lowered::LoweredGrammar;
use crate::symbol::Label;

/// A subtree that both trees have is abbreviated if it has more nodes than this. In C, a single name is a chain of
/// some twenty nodes, which would hide the difference.
const MOST_SHARED_NODES: usize = 3;
/// What stands for the inner nodes of an abbreviated subtree.
pub(super) const ELLIPSIS: &str = "…";

/// Converts `tree` without abbreviating anything.
pub(super) fn in_full(tree: &RuleTree, lowered: &LoweredGrammar) -> Tree {
    let mut writer = Writer { lowered, of_other_tree: Vec::new(), read: 0, pieces: Vec::new() };
    writer.add(tree);
    Tree(writer.pieces)
}

/// Converts `tree`, and abbreviates each large subtree that `other` has at the same place to its name, an ellipsis and
/// its symbols.
pub(super) fn outline(tree: &RuleTree, other: &RuleTree, lowered: &LoweredGrammar) -> Tree {
    let mut of_other_tree = Vec::new();
    other.walk(&lowered.grammar, &mut Vec::new(), &mut |subtree, phrase| of_other_tree.push((subtree, phrase)));
    let mut writer = Writer { lowered, of_other_tree, read: 0, pieces: Vec::new() };
    writer.add(tree);
    Tree(writer.pieces)
}

/// Flattens a tree into the pieces of a [`Tree`].
struct Writer<'a> {
    lowered: &'a LoweredGrammar,
    /// The subtrees that may be abbreviated, each with its place.
    of_other_tree: Vec<(&'a RuleTree, Phrase)>,
    /// The number of terminals that have been written, which is the position of the next subtree.
    read: usize,
    pieces: Vec<Piece>,
}

impl Writer<'_> {
    /// Appends the pieces of `tree`. A node without a name is left out, and its children take its place.
    fn add(&mut self, tree: &RuleTree) {
        let grammar = &self.lowered.grammar;
        let rule = &grammar.rules()[tree.rule];
        let name = self.lowered.name(rule.lhs);
        let is_shared = self.of_other_tree.iter().any(|&(other, phrase)| phrase.begin == self.read && other == tree);
        if let Some(name) = name {
            self.pieces.push(Piece::Open(name.clone()));
        }
        let mut items = rule.rhs.clone();
        if name.is_some() && is_shared && self.named_nodes(tree) > MOST_SHARED_NODES {
            self.pieces.push(Piece::Leaf(Label::plain(ELLIPSIS)));
            items = tree.terminals(grammar).into_iter().map(Item::Terminal).collect();
        }
        let mut children = tree.children.iter();
        for item in items {
            if let Item::Terminal(terminal) = item {
                self.pieces.push(Piece::Leaf(grammar.terminals()[terminal].clone()));
                self.read += 1;
            } else if let Some(child) = children.next() {
                deeper(|| self.add(child));
            }
        }
        if name.is_some() {
            self.pieces.push(Piece::Close);
        }
    }

    /// The number of nodes that `tree` would show in full.
    fn named_nodes(&self, tree: &RuleTree) -> usize {
        let mut count = 0;
        tree.walk(&self.lowered.grammar, &mut Vec::new(), &mut |_, phrase| {
            count += usize::from(self.lowered.name(phrase.lhs).is_some());
        });
        count
    }
}
