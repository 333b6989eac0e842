//! Cutting classes of characters and the wildcard, so that no two terminals match the same symbol.

use crate::grammar::{Builder, Grammar, Item};
use crate::symbol::{Alphabet, Label};

impl Grammar {
    /// Whether some terminal is `.`.
    pub fn has_wildcard(&self) -> bool {
        self.used_terminals().any(Label::is_wildcard)
    }

    /// Whether its sentences are text.
    pub fn is_text(&self) -> bool {
        self.terminals().iter().any(Label::is_text)
    }

    /// The same language and weights, with terminals that do not overlap.
    pub fn disjoint(&self) -> Self {
        self.cut_by(&[])
    }

    /// The same, where each terminal also lies within or outside each of `labels`. A class that is cut becomes a nonterminal.
    ///
    /// So does `.`, which then stands beside all other terminals, and may be taken for just the symbols that they leave.
    pub fn cut_by(&self, labels: &[Label]) -> Self {
        if self.terminals().iter().all(|terminal| terminal.is_symbol()) {
            return self.clone();
        }
        let alphabet = Alphabet::new(self.terminals().iter().chain(labels).cloned());
        self.with_terminals_replaced(|terminal| {
            alphabet.letters_of(terminal).into_iter().map(|letter| vec![alphabet.label(letter).clone()]).collect()
        })
    }

    /// With any of the rows of symbols that `alternatives` gives in the place of each terminal.
    pub fn with_terminals_replaced(&self, alternatives: impl Fn(&Label) -> Vec<Vec<Label>>) -> Self {
        let mut builder = Builder::default();
        self.names().iter().for_each(|name| _ = builder.nonterminal(name));
        let mut replacements: Vec<Option<Vec<Item>>> = vec![None; self.terminals().len()];
        let mut helper_rules = Vec::new();
        for rule in self.rules() {
            let mut rhs = Vec::new();
            for &item in &rule.rhs {
                let Item::Terminal(terminal) = item else {
                    rhs.push(item);
                    continue;
                };
                rhs.extend_from_slice(replacements[terminal].get_or_insert_with(|| {
                    let rows = alternatives(&self.terminals()[terminal]).into_iter();
                    let mut rows: Vec<Vec<Item>> =
                        rows.map(|row| row.into_iter().map(|label| builder.terminal(label)).collect()).collect();
                    if rows.len() == 1 {
                        return rows.remove(0);
                    }
                    let helper = builder.fresh("class");
                    helper_rules.extend(rows.into_iter().map(|row| (helper, row)));
                    vec![Item::Nonterminal(helper)]
                }));
            }
            builder.add_weighted(rule.lhs, rhs, self.is_weighted().then_some(rule.weight));
        }
        helper_rules.into_iter().for_each(|(lhs, rhs)| builder.add(lhs, rhs));
        builder.finish_keeping_repeats(self.start())
    }
}
