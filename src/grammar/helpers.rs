//! Showing a grammar's symbols in its author's terms.
//!
//! A reader makes a *helper* nonterminal for each group and repetition, with a name such as `statement_6`. Removing the
//! end of the input may copy nonterminals too. Those names are in no file, so a message spells out what they stand for.

use std::sync::Arc;

use hashbrown::HashMap;
use smol_str::SmolStr;

use super::{Grammar, Item, Nonterminal, Piece, Role, Rule, Tree, WrittenGrammar};

/// What the names of a grammar stand for. Unlike their numbers, the names stay the same when a grammar is reduced.
#[derive(Debug)]
pub(super) struct Helpers {
    written: Arc<WrittenGrammar>,
    /// The nonterminal of `written` for each name.
    originals: HashMap<SmolStr, Nonterminal>,
}

impl Helpers {
    /// Gives `None` if the author has named every nonterminal, and none will be copied.
    pub fn of(written: &Arc<WrittenGrammar>) -> Option<Arc<Self>> {
        if written.end_of_input.is_none() && written.roles.iter().all(|&role| role == Role::Named) {
            return None;
        }
        let originals = written.grammar.names().iter().cloned().zip(written.grammar.nonterminals()).collect();
        Some(Arc::new(Self { written: written.clone(), originals }))
    }

    /// Gives the same for a grammar of copies. Each pair has the name of a copy, and the name of what it copies.
    pub fn of_copies<'a>(&self, copies: impl Iterator<Item = (&'a SmolStr, &'a SmolStr)>) -> Arc<Self> {
        let originals = copies.filter_map(|(copy, copied)| Some((copy.clone(), *self.originals.get(copied)?)));
        Arc::new(Self { written: self.written.clone(), originals: originals.collect() })
    }
}

impl Grammar {
    /// Gives the written grammar and its nonterminal that `name` stands for, if that is known.
    fn original(&self, name: &str) -> Option<(&WrittenGrammar, Nonterminal)> {
        let helpers = self.helpers.as_ref()?;
        Some((&helpers.written, *helpers.originals.get(name)?))
    }

    /// Whether a reader has made the nonterminal of that name for a group or a repetition.
    pub fn is_helper(&self, name: &str) -> bool {
        self.original(name).is_some_and(|(written, original)| written.roles[original] != Role::Named)
    }

    /// Gives the author's name for a nonterminal. For a helper, that is the name of the rule in which it stands.
    pub fn shown_name(&self, nonterminal: Nonterminal) -> &SmolStr {
        let name = self.name(nonterminal);
        self.original(name).map_or(name, |(written, original)| written.grammar.name(written.owner(original)))
    }

    /// Spells a sequence of symbols as people write it. A helper becomes its group or repetition.
    pub fn show(&self, items: &[Item]) -> String {
        let show = |item: &Item| match *item {
            Item::Terminal(terminal) => {
                let label = &self.terminals()[terminal];
                // In the grammar of one component, a lower nonterminal stands as a terminal.
                let helper = label.as_plain().filter(|name| self.is_helper(name)).and_then(|name| self.original(name));
                helper.map_or_else(|| label.to_string(), |(written, original)| written.spelt(original))
            }
            Item::Nonterminal(used) => match self.original(self.name(used)) {
                Some((written, original)) => written.spelt(original),
                None => self.name(used).to_string(),
            },
        };
        items.iter().map(show).collect::<Vec<_>>().join(" ")
    }

    /// Spells a rule. That of a helper is shown as a part of the rule in which the helper stands.
    pub fn show_rule(&self, rule: &Rule) -> String {
        let name = self.shown_name(rule.lhs);
        let body = self.show(&rule.rhs);
        if self.is_helper(self.name(rule.lhs)) {
            format!("{name} -> … {body} …")
        } else {
            format!("{name} -> {body}")
        }
    }

    /// Gives `tree` without the nodes of helpers, and with the author's names for the others.
    pub fn tree_as_written(&self, tree: Tree) -> Tree {
        let mut pieces = Vec::new();
        // For each node that is open, whether it is shown.
        let mut is_shown = Vec::new();
        for piece in tree.0 {
            match piece {
                Piece::Open(name) if self.is_helper(&name) => is_shown.push(false),
                Piece::Open(name) => {
                    is_shown.push(true);
                    let original = self.original(&name).map(|(written, original)| written.grammar.name(original));
                    pieces.push(Piece::Open(original.cloned().unwrap_or(name)));
                }
                Piece::Close => {
                    if is_shown.pop() == Some(true) {
                        pieces.push(Piece::Close);
                    }
                }
                Piece::Leaf(_) => pieces.push(piece),
            }
        }
        Tree(pieces)
    }
}
