//! A grammar as its author wrote it: with lines, repeated alternatives and precedences, which mean nothing to its language.

use std::fmt;

use hashbrown::{HashMap, HashSet};

use super::{Grammar, Item, Nonterminal, Piece, Rule, Terminal, Tree};
use crate::automaton::deeper;
use crate::id::Id;
use crate::symbol::Label;

/// Of a longer rule, only so many characters are shown.
const SHOWN: usize = 100;

#[derive(Debug)]
pub(crate) struct Written {
    /// It may have a rule twice, and rules that are of no use.
    pub grammar: Grammar,
    /// For each rule.
    pub lines: Vec<Option<usize>>,
    /// For each nonterminal.
    pub roles: Vec<Role>,
    pub operators: Operators,
    /// ANTLR's `EOF`, which is no symbol of a sentence.
    pub end_of_input: Option<Terminal>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Named,
    /// Alternatives in brackets, in a rule of that nonterminal.
    Group(Nonterminal),
    /// What a reader has made of `*`, `+`, `?` or a count. It calls itself only last.
    Repetition,
}

/// What settles the choice between two ways to group operators.
#[derive(Debug)]
pub(crate) enum Operators {
    Nothing,
    /// ANTLR's order of the alternatives of a left-recursive rule.
    Order,
    /// Yacc's declarations.
    Declared {
        of_rules: Vec<Option<Precedence>>,
        of_terminals: HashMap<Label, Precedence>,
    },
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Precedence {
    pub level: usize,
    /// Whether it also settles a choice within its level, as all but `%precedence` do.
    pub has_associativity: bool,
}

/// An alternative, for people.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct WrittenRule {
    pub name: String,
    pub body: String,
    /// Whether it is one within brackets.
    pub is_in_group: bool,
    pub line: Option<usize>,
}

impl Grammar {
    /// Without the nodes of the nonterminals that a reader has made for groups and repetitions.
    pub fn tree_as_written(&self, mut tree: Tree) -> Tree {
        let Some(written) = &self.written else { return tree };
        let names = written.grammar.names().iter().zip(&written.roles);
        let helpers: HashSet<_> = names.filter(|(_, role)| **role != Role::Named).map(|(name, _)| name).collect();
        let mut is_shown = Vec::new();
        tree.0.retain(|piece| match piece {
            Piece::Open(name) => {
                is_shown.push(!helpers.contains(name));
                !helpers.contains(name)
            }
            Piece::Leaf(_) => true,
            Piece::Close => is_shown.pop() == Some(true),
        });
        tree
    }
}

impl Written {
    /// Every nonterminal has a name, and nothing settles anything.
    pub fn plain(grammar: Grammar, lines: Vec<Option<usize>>) -> Self {
        let roles = vec![Role::Named; grammar.names().len()];
        Self { grammar, lines, roles, operators: Operators::Nothing, end_of_input: None }
    }

    /// Whether the declarations choose between reducing by that rule and shifting that terminal.
    pub fn settles(&self, rule: usize, terminal: &Label) -> bool {
        let Operators::Declared { of_rules, of_terminals } = &self.operators else { return false };
        let both = of_rules.get(rule).copied().flatten().zip(of_terminals.get(terminal));
        both.is_some_and(|(of_rule, of_terminal)| of_rule.level != of_terminal.level || of_terminal.has_associativity)
    }

    /// Whether an alternative begins with its own nonterminal, as `e '+' e` and `e '!'` do.
    pub fn is_left_open(&self, rule: usize) -> bool {
        let Rule { lhs, rhs, .. } = &self.grammar.rules()[rule];
        rhs.len() > 1 && rhs[0] == Item::Nonterminal(*lhs)
    }

    /// Whether it ends with that, as `e '+' e` and `'-' e` do.
    pub fn is_right_open(&self, rule: usize) -> bool {
        let Rule { lhs, rhs, .. } = &self.grammar.rules()[rule];
        rhs.len() > 1 && rhs.last() == Some(&Item::Nonterminal(*lhs))
    }

    pub fn rule(&self, number: usize) -> WrittenRule {
        let (name, mut body) = self.spelling(number);
        if let Some((cut, _)) = body.char_indices().nth(SHOWN) {
            body.replace_range(cut.., "…");
        }
        let is_in_group = self.roles[self.grammar.rules()[number].lhs] != Role::Named;
        WrittenRule { name, body, is_in_group, line: self.lines.get(number).copied().flatten() }
    }

    /// What tells whether another grammar has the same alternative. Unlike what is shown, it has no line.
    pub fn spelling(&self, number: usize) -> (String, String) {
        let rule = &self.grammar.rules()[number];
        let owner = if let Role::Group(owner) = self.roles[rule.lhs] { owner } else { rule.lhs };
        let mut body = String::new();
        self.add_row(&rule.rhs, &mut body);
        (self.grammar.name(owner).to_string(), body)
    }

    /// It stops soon after as much as is shown.
    fn add_row(&self, items: &[Item], text: &mut String) {
        if items.is_empty() {
            text.push('ε');
        }
        for (position, &item) in items.iter().enumerate() {
            if text.len() > 4 * SHOWN {
                return;
            }
            text.push_str(if position > 0 { " " } else { "" });
            match item {
                Item::Terminal(terminal) => text.push_str(&shown(&self.grammar.terminals()[terminal])),
                Item::Nonterminal(named) if self.roles[named] == Role::Named => text.push_str(self.grammar.name(named)),
                Item::Nonterminal(helper) => deeper(|| self.add_helper(helper, text)),
            }
        }
    }

    fn add_helper(&self, helper: Nonterminal, text: &mut String) {
        let mut rows: Vec<&[Item]> = self.grammar.rules_of(helper).map(|rule| &rule.rhs[..]).collect();
        let mut sign = "";
        if let (Role::Repetition, [onward, stop]) = (self.roles[helper.index()], &rows[..]) {
            let repeated = onward.strip_suffix(&[Item::Nonterminal(helper)]);
            sign = if repeated.is_none() {
                "?"
            } else if stop.is_empty() {
                "*"
            } else {
                "+"
            };
            rows = vec![repeated.unwrap_or(onward)];
        }
        let has_brackets = !matches!(rows[..], [[_]]);
        text.push_str(if has_brackets { "(" } else { "" });
        for (position, row) in rows.iter().enumerate().take(SHOWN) {
            text.push_str(if position > 0 { " | " } else { "" });
            self.add_row(row, text);
        }
        text.push_str(if has_brackets { ")" } else { "" });
        text.push_str(sign);
    }
}

/// A sign is quoted, so that it is not taken for one of the notation.
fn shown(terminal: &Label) -> String {
    let is_sign = terminal.as_plain().is_some_and(|text| !text.contains(char::is_alphanumeric));
    if is_sign { terminal.literal() } else { terminal.to_string() }
}

impl fmt::Display for WrittenRule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(line) = self.line {
            write!(f, "line {line}: ")?;
        }
        if self.is_in_group {
            write!(f, "{} -> … ({} | …) …", self.name, self.body)
        } else {
            write!(f, "{} -> {}", self.name, self.body)
        }
    }
}
