//! One grammar for the sentences of several.

use crate::grammar::{Builder, Grammar, Item, Nonterminal};

impl Grammar {
    /// A grammar for the union of the languages of `grammars`. A nonterminal whose name is already taken gets a number
    /// added. Weights are dropped.
    pub fn union(grammars: &[Self]) -> Self {
        let mut builder = Builder::default();
        let start = builder.fresh("either");
        for grammar in grammars {
            let renamed: Vec<Nonterminal> = grammar.names().iter().map(|name| builder.fresh(name)).collect();
            builder.add(start, vec![Item::Nonterminal(renamed[grammar.start()])]);
            for rule in grammar.rules() {
                let copy = |item: &Item| match *item {
                    Item::Terminal(terminal) => builder.terminal(grammar.terminals()[terminal].clone()),
                    Item::Nonterminal(nonterminal) => Item::Nonterminal(renamed[nonterminal]),
                };
                let rhs = rule.rhs.iter().map(copy).collect();
                builder.add(renamed[rule.lhs], rhs);
            }
        }
        builder.finish(start)
    }
}
