//! What an author declares outside the rules to choose between two trees.

use std::cmp::Ordering;

use hashbrown::HashMap;

use crate::symbol::Label;

/// What settles the choice between two ways to group operators.
#[derive(Clone, Debug)]
pub(crate) enum Operators {
    Nothing,
    /// ANTLR's order of the alternatives of a left-recursive rule.
    Order,
    Declared(Declarations),
}

/// The precedences of a Yacc file. A rule is known by its position in the grammar as it is written.
#[derive(Clone, Debug, Default)]
pub(crate) struct Declarations {
    pub of_rules: Vec<Option<Precedence>>,
    pub of_terminals: HashMap<Label, Precedence>,
    /// The `%dprec` of each rule, by which a GLR parser chooses between two trees of one phrase.
    pub dynamic: Vec<Option<u32>>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Precedence {
    /// A higher level binds tighter.
    pub level: usize,
    pub associativity: Associativity,
}

/// How two operators of one level group.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Associativity {
    Left,
    Right,
    /// `%nonassoc`: two in a row are a syntax error.
    Forbidden,
    /// `%precedence`: two in a row stay a conflict.
    Undeclared,
}

/// What a parser does where it could both reduce and shift.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Resolution {
    Shift,
    Reduce,
    Error,
}

impl Operators {
    /// Gives what the declarations choose between reducing by `rule` and shifting `terminal`, if they choose.
    pub fn resolution(&self, rule: usize, terminal: &Label) -> Option<Resolution> {
        let Self::Declared(declarations) = self else { return None };
        let of_rule = (*declarations.of_rules.get(rule)?)?;
        let of_terminal = declarations.of_terminals.get(terminal)?;
        match (of_rule.level.cmp(&of_terminal.level), of_terminal.associativity) {
            (Ordering::Less, _) | (Ordering::Equal, Associativity::Right) => Some(Resolution::Shift),
            (Ordering::Greater, _) | (Ordering::Equal, Associativity::Left) => Some(Resolution::Reduce),
            (Ordering::Equal, Associativity::Forbidden) => Some(Resolution::Error),
            (Ordering::Equal, Associativity::Undeclared) => None,
        }
    }

    /// Whether `%dprec` prefers one of two rules where both derive a phrase.
    pub fn prefers_one_of(&self, rules: [usize; 2]) -> bool {
        let Self::Declared(declarations) = self else { return false };
        match rules.map(|rule| declarations.dynamic.get(rule).copied().flatten()) {
            [Some(first), Some(second)] => first != second,
            _ => false,
        }
    }
}
