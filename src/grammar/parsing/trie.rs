//! The trie that the parsers walk: the rules of each nonterminal, with their common prefixes merged.

use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use hashbrown::HashMap;

use super::linear::Parser;
use crate::automaton::Rows;
use crate::grammar::analysis::first_sets::LeftCorners;
use crate::grammar::{Grammar, Item, Nonterminal, Terminal};
use crate::id::{Id, numbered};
use crate::symbol::{CharSet, Label};

/// A node of the trie, which is a dot in all rules that share the prefix before it. The roots come first, one for each
/// nonterminal, and a child has a higher number than its parent.
pub(crate) type Node = u32;

/// The dot before all rules of `nonterminal`.
pub(crate) fn root(nonterminal: Nonterminal) -> Node {
    nonterminal.index() as Node
}

/// The trie of a grammar's rules, with the other tables that the parsers derive from the grammar.
#[derive(Debug)]
pub(crate) struct Trie {
    /// The terminal for each label.
    pub terminals: HashMap<Label, Terminal>,
    /// The terminals that are classes of characters.
    pub classes: Vec<(CharSet, Terminal)>,
    /// The edges from each node that read a terminal, sorted by terminal.
    pub scans: Rows<(Terminal, Node)>,
    /// The edges from each node that read a nonterminal.
    pub calls: Rows<(Nonterminal, Node)>,
    /// The left-hand side, at each node where a rule ends.
    pub completes: Vec<Option<Nonterminal>>,
    /// The node at which each rule ends.
    pub ends: Vec<Node>,
    /// The rules that end at each node.
    pub rules_ending: Rows<u32>,
    /// Whether two rules differ in nothing but their weights.
    pub has_twins: bool,
    pub left_corners: LeftCorners,
    idle_parsers: Mutex<Vec<Parser>>,
    shared_endings: OnceLock<Vec<Node>>,
}

impl Trie {
    pub fn new(grammar: &Grammar) -> Self {
        let mut completes = vec![None; grammar.names().len()];
        let mut children: HashMap<(Node, Item), Node> = HashMap::new();
        let mut scans = Vec::new();
        let mut calls = Vec::new();
        let mut ends = Vec::new();
        for rule in grammar.rules() {
            let step = |node: Node, &item: &Item| {
                *children.entry((node, item)).or_insert_with(|| {
                    let child = completes.len() as Node;
                    completes.push(None);
                    match item {
                        Item::Terminal(terminal) => scans.push((node, (terminal, child))),
                        Item::Nonterminal(nonterminal) => calls.push((node, (nonterminal, child))),
                    }
                    child
                })
            };
            let end = rule.rhs.iter().fold(root(rule.lhs), step);
            completes[end as usize] = Some(rule.lhs);
            ends.push(end);
        }

        Self {
            terminals: grammar.terminals().iter().cloned().zip(Terminal::all(grammar.terminals().len())).collect(),
            classes: numbered(grammar.terminals())
                .filter_map(|(terminal, label)| Some((label.as_class()?.clone(), terminal)))
                .collect(),
            scans: Rows::group(completes.len(), scans.iter().copied()).into_sets(),
            calls: Rows::group(completes.len(), calls.iter().copied()).into_sets(),
            rules_ending: Rows::group(completes.len(), ends.iter().copied().zip(0..)),
            has_twins: completes.iter().flatten().count() < ends.len(),
            completes,
            ends,
            left_corners: LeftCorners::of(grammar),
            idle_parsers: Mutex::default(),
            shared_endings: OnceLock::new(),
        }
    }

    /// Whether `node` has no children, so that all that can happen there is that a rule ends.
    #[inline]
    pub fn is_leaf(&self, node: Node) -> bool {
        self.scans[node].is_empty() && self.calls[node].is_empty()
    }

    /// For each node, the representative of the nodes from which the same rule endings of the same nonterminal remain.
    /// A recogniser can treat those nodes as one. A root represents itself.
    pub fn shared_endings(&self, nonterminals: usize) -> &[Node] {
        self.shared_endings.get_or_init(|| self.find_shared_endings(nonterminals))
    }

    fn find_shared_endings(&self, nonterminals: usize) -> Vec<Node> {
        let mut shared: Vec<Node> = Node::all(self.completes.len()).collect();
        let mut known = HashMap::new();

        // Children come after their parents, so in reverse order a node's children already have representatives.
        for node in Node::all(shared.len()).skip(nonterminals).rev() {
            let scans =
                self.scans[node].iter().map(|&(terminal, next)| (Item::Terminal(terminal), shared[next.index()]));
            let calls =
                self.calls[node].iter().map(|&(called, next)| (Item::Nonterminal(called), shared[next.index()]));
            let future: (_, Vec<_>) = (self.completes[node.index()], scans.chain(calls).collect());
            shared[node.index()] = *known.entry(future).or_insert(node);
        }
        shared
    }

    /// The pool of parsers that are not in use. Their tables are as large as the grammar, and so are reused.
    pub(super) fn idle_parsers(&self) -> MutexGuard<'_, Vec<Parser>> {
        self.idle_parsers.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// For each node, the length of the shortest string that finishes a rule from there, or `usize::MAX` if none does.
    pub fn shortest_rests(&self, grammar: &Grammar) -> Vec<usize> {
        // The root of a nonterminal has that nonterminal's number, and its shortest rest is the shortest phrase.
        let mut least: Vec<usize> =
            grammar.shortest_derivations().iter().map(|found| found.map_or(usize::MAX, |found| found.length)).collect();
        least.resize(self.completes.len(), 0);
        for node in (grammar.names().len()..least.len()).rev() {
            let scans = self.scans[node as Node].iter().map(|&(_, next)| least[next as usize].saturating_add(1));
            let calls = self.calls[node as Node]
                .iter()
                .map(|&(called, next)| least[next as usize].saturating_add(least[called]));
            least[node] = scans.chain(calls).chain(self.completes[node].map(|_| 0)).min().unwrap_or(usize::MAX);
        }
        least
    }
}
