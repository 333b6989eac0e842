//! Listing the derivations of a string, best first.
//!
//! The forest gives the exact cost of the best way to finish any partial derivation. With that as its heuristic, an A*
//! search never follows a dead end, and neither cycles nor ambiguity slow it down.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::forest::{Column, Cost, columns};
use super::rivals::Matches;
use super::tree::{Piece, Tree};
use super::trie::Node;
use crate::automaton::{Budget, cost};
use crate::error::{Error, Result};
use crate::grammar::{Grammar, Item, Nonterminal};
use crate::symbol::Word;

/// One step in a walk over a derivation tree, from left to right.
#[derive(Clone, Copy)]
pub(crate) enum Move {
    /// A use of the rule with this index begins.
    Open(usize),
    /// The symbol at this position of the string is read.
    Read(usize),
    /// The rule that was opened last ends.
    Close,
}

/// A task that remains in a partial derivation. The two numbers are the positions between which it must derive.
#[derive(Clone, Copy)]
enum Goal {
    /// Derive this nonterminal.
    Whole(Nonterminal, usize, usize),
    /// Derive the symbols of a rule before this dot.
    UpToDot(Node, usize, usize),
    /// Record this move.
    Emit(Move),
}

/// Persistent stacks, which share their lower parts. A stack is identified by the position of its top, counted from 1,
/// and 0 is the empty stack.
struct Stacks<T>(Vec<(T, usize)>);

impl<T: Copy> Stacks<T> {
    fn push(&mut self, below: usize, item: T) -> usize {
        self.0.push((item, below));
        self.0.len()
    }

    fn pop(&self, stack: usize) -> Option<(T, usize)> {
        Some(self.0[stack.checked_sub(1)?])
    }
}

/// The state of the search for the derivations of one string.
pub(crate) struct Derivations<'a> {
    grammar: &'a Grammar,
    columns: Vec<Column>,
    /// For each node of the trie, its parent and the symbol between the two. A root has none.
    parents: Vec<Option<(Node, Item)>>,
    goals: Stacks<Goal>,
    moves: Stacks<Move>,
    /// The partial derivations, each as its least total cost, its stack of goals and its stack of moves. Among equal
    /// costs the newest is taken first, so that one derivation is soon finished.
    agenda: BinaryHeap<(Reverse<Cost>, usize, usize)>,
}

impl<'a> Derivations<'a> {
    pub fn new(grammar: &'a Grammar, word: &Word, budget: &Budget) -> Result<Self> {
        Self::matching(grammar, &grammar.matches(word), budget)
    }

    /// Starts the search for a string that is given by the terminals that match at each position.
    fn matching(grammar: &'a Grammar, terminals: &Matches, budget: &Budget) -> Result<Self> {
        let trie = grammar.trie();
        let mut parents = vec![None; trie.completes.len()];
        for (node, &(terminal, next)) in trie.scans.entries() {
            parents[next as usize] = Some((node, Item::Terminal(terminal)));
        }
        for (node, &(called, next)) in trie.calls.entries() {
            parents[next as usize] = Some((node, Item::Nonterminal(called)));
        }
        let columns = columns(grammar, terminals, budget)?;
        let mut goals = Stacks(Vec::new());
        let start = grammar.start();
        let length = terminals.len();
        let best = columns.get(length).and_then(|last| last.finished.get(&(start, 0)));
        let agenda = best.map(|&best| (Reverse(best), goals.push(0, Goal::Whole(start, 0, length)), 0));
        let agenda = agenda.into_iter().collect();
        Ok(Self { grammar, columns, parents, goals, moves: Stacks(Vec::new()), agenda })
    }

    /// Whether a derivation can go round a cycle that weighs more than 1, so that none is the best.
    fn are_unbounded(&self) -> bool {
        self.agenda.peek().is_some_and(|best| best.0.0 == Cost::UNBOUNDED)
    }

    /// The moves of the next best derivation, or `None` if there are no more.
    pub fn next(&mut self, budget: &Budget) -> Result<Option<Vec<Move>>> {
        if self.are_unbounded() {
            return Err(Error::input("no tree is the most probable: a cycle of rules weighs more than 1")
                .hint("`support(g)` has the same trees without weights"));
        }
        // ε-rules can make even the smallest tree astronomically large.
        budget.grow(self.agenda.peek().map_or(0, |best| best.0.0.rules), 0)?;
        while let Some((Reverse(total), mut goals, mut moves)) = self.agenda.pop() {
            // Work off the goals until one offers a choice, or none is left.
            let choices = loop {
                let Some((goal, below)) = self.goals.pop(goals) else {
                    // The search goes from right to left, so the top is the first move.
                    let stack = std::iter::successors(self.moves.pop(moves), |top| self.moves.pop(top.1));
                    return Ok(Some(stack.map(|top| top.0).collect()));
                };
                goals = below;
                match goal {
                    Goal::Emit(step) => moves = self.moves.push(moves, step),
                    Goal::UpToDot(node, ..) if self.parents[node as usize].is_none() => {}
                    Goal::UpToDot(node, from, to) => break self.last_steps(node, from, to),
                    Goal::Whole(lhs, from, to) => {
                        moves = self.moves.push(moves, Move::Close);
                        break self.rules(lhs, from, to);
                    }
                }
            };
            budget.spend(cost::SET_UP * (1 + choices.len()))?;

            // `total` assumed the cheapest choice for this goal. Replace that cost by the cost of each choice.
            let rest = total.without(choices.iter().map(|choice| choice.0).min().unwrap_or_default());
            for (cost, parts) in choices.into_iter().rev() {
                let goals = parts.into_iter().fold(goals, |below, part| self.goals.push(below, part));
                self.agenda.push((Reverse(rest + cost), goals, moves));
            }
        }
        Ok(None)
    }

    /// The least cost of deriving the symbols before the dot `node` between two positions, if that is possible.
    fn dot(&self, node: Node, from: usize, to: usize) -> Option<Cost> {
        Some(self.columns[to].dots.get(&(node, from))?.cost)
    }

    /// The choices for deriving `lhs` between two positions: one for each rule that can, with its cost and subgoals.
    fn rules(&self, lhs: Nonterminal, from: usize, to: usize) -> Vec<(Cost, [Goal; 2])> {
        let choice = |&rule: &u32| {
            let rule = rule as usize;
            let end = self.grammar.trie().ends[rule];
            let cost = self.dot(end, from, to)? + Cost::of_rule(self.grammar.rules()[rule].weight);
            Some((cost, [Goal::Emit(Move::Open(rule)), Goal::UpToDot(end, from, to)]))
        };
        self.grammar.rule_numbers(lhs).iter().filter_map(choice).collect()
    }

    /// The choices for the last symbol before the dot `node`: one for each position at which that symbol can begin,
    /// with its cost and subgoals.
    fn last_steps(&self, node: Node, from: usize, to: usize) -> Vec<(Cost, [Goal; 2])> {
        let (before, called) = match self.parents[node as usize] {
            Some((before, Item::Nonterminal(called))) => (before, called),
            Some((before, Item::Terminal(_))) => {
                let parts = [Goal::UpToDot(before, from, to - 1), Goal::Emit(Move::Read(to - 1))];
                return vec![(Cost::default(), parts)];
            }
            None => return Vec::new(),
        };
        let choice = |&middle: &usize| {
            let cost = self.dot(before, from, middle)? + self.columns[to].finished[&(called, middle)];
            Some((cost, [Goal::UpToDot(before, from, middle), Goal::Whole(called, middle, to)]))
        };
        self.columns[to].origins.get(&called).into_iter().flatten().filter_map(choice).collect()
    }
}

impl Grammar {
    /// Up to `most` parse trees of `word`: the most probable first, and among equally probable ones the smallest.
    pub fn trees(&self, word: &Word, most: usize, budget: &Budget) -> Result<Vec<Tree>> {
        let (grammar, terminals) = self.without_rivals(word, budget)?;
        let mut derivations = Derivations::matching(&grammar, &terminals, budget)?;
        let mut trees = Vec::new();
        while trees.len() < most
            && let Some(moves) = derivations.next(budget)?
        {
            let piece = |step: Move| match step {
                Move::Open(rule) => Piece::Open(self.name(grammar.rules()[rule].lhs).clone()),
                Move::Read(position) => Piece::Leaf(word.0[position].clone()),
                Move::Close => Piece::Close,
            };
            trees.push(Tree(moves.into_iter().map(piece).collect()));
        }
        Ok(trees)
    }
}
