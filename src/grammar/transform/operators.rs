//! Rewriting rules like `E -> E + E | - E | E ! | x` as a flat sequence of operands and operators.
//!
//! A rule is an *infix* if its left-hand side stands at both ends of its right-hand side, a *suffix* if it stands only
//! at the start, and a *prefix* if it stands only at the end. Any other rule is an *atom*. An *operand* is an atom
//! after any number of prefixes.

use crate::grammar::{Builder, Grammar, Item, Nonterminal};

impl Grammar {
    /// An equivalent grammar in which a chain of operators has one tree and not exponentially many. Weights are
    /// dropped.
    pub fn with_flat_operators(&self) -> Self {
        let mut builder = Builder::with_symbols_of(self);
        for lhs in self.nonterminals() {
            if self.recurs_at_both_ends(lhs) {
                self.flatten(lhs, &mut builder);
            } else {
                for rule in self.rules_of(lhs) {
                    builder.add(lhs, rule.rhs.clone());
                }
            }
        }
        builder.finish(self.start())
    }

    /// Whether `lhs` is both directly left-recursive and directly right-recursive.
    fn recurs_at_both_ends(&self, lhs: Nonterminal) -> bool {
        let itself = Item::Nonterminal(lhs);
        let mut rules = self.rules_of(lhs).filter(|rule| rule.rhs.len() > 1);
        rules.clone().any(|rule| rule.rhs.starts_with(&[itself])) && rules.any(|rule| rule.rhs.ends_with(&[itself]))
    }

    /// Adds the rules of `operand (suffix | infix operand)*`.
    fn flatten(&self, lhs: Nonterminal, builder: &mut Builder) {
        let operand = builder.fresh(&format!("{}-operand", self.name(lhs)));
        let rest = builder.fresh(&format!("{}-operators", self.name(lhs)));
        let [itself, then_operand, then_rest] = [lhs, operand, rest].map(Item::Nonterminal);
        builder.add(lhs, vec![then_operand, then_rest]);
        builder.add(rest, Vec::new());
        for rule in self.rules_of(lhs) {
            match &rule.rhs[..] {
                [only] if *only == itself => {}
                [first, infix @ .., last] if *first == itself && *last == itself => {
                    builder.add(rest, [infix, &[then_operand, then_rest]].concat());
                }
                [first, suffix @ ..] if *first == itself => builder.add(rest, [suffix, &[then_rest]].concat()),
                [prefix @ .., last] if *last == itself => builder.add(operand, [prefix, &[then_operand]].concat()),
                atom => builder.add(operand, atom.to_vec()),
            }
        }
    }
}
