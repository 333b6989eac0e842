//! Splitting classes of characters and the wildcard, so that no two terminals match the same symbol.

use crate::automaton::{Budget, cost};
use crate::error::Result;
use crate::grammar::{Builder, Grammar, Item, Rule};
use crate::symbol::{Alphabet, Label};

impl Grammar {
    /// Whether some rule uses the wildcard `.`.
    pub fn has_wildcard(&self) -> bool {
        self.used_terminals().any(Label::is_wildcard)
    }

    /// Whether the grammar's sentences are text, and not sequences of words.
    pub fn is_text(&self) -> bool {
        self.body.is_text
    }

    /// A grammar with the same language and weights, whose terminals do not overlap.
    pub fn disjoint(&self, budget: &Budget) -> Result<Self> {
        self.cut_by(&[], budget)
    }

    /// Like [`Self::disjoint`], but each terminal also lies wholly within or wholly outside each of `labels`. A class
    /// that is split becomes a nonterminal with a rule for each piece.
    ///
    /// The wildcard `.` is split in the same way. Its nonterminal has a rule for each other terminal, so the wildcard
    /// that remains can be taken to match only the symbols that no other terminal does.
    pub fn cut_by(&self, labels: &[Label], budget: &Budget) -> Result<Self> {
        if self.terminals().iter().all(|terminal| terminal.is_symbol()) {
            return Ok(self.clone());
        }
        let alphabet = Alphabet::new(self.terminals().iter().chain(labels).cloned());
        let pieces = |terminal: &Label| {
            alphabet.letters_of(terminal).into_iter().map(|letter| vec![alphabet.label(letter).clone()]).collect()
        };
        self.with_terminals_replaced(pieces, budget)
    }

    /// Replaces each terminal by a choice of the sequences of symbols that `alternatives` gives for it. A single
    /// sequence is written in place, and any other number become the rules of a new nonterminal.
    pub fn with_terminals_replaced(
        &self,
        alternatives: impl Fn(&Label) -> Vec<Vec<Label>>,
        budget: &Budget,
    ) -> Result<Self> {
        let mut builder = Builder::default();
        for name in self.names() {
            builder.nonterminal(name);
        }
        let mut replacements: Vec<Option<Vec<Item>>> = vec![None; self.terminals().len()];
        let mut helper_rules = Vec::new();
        for rule in self.rules() {
            let mut rhs = Vec::new();
            for &item in &rule.rhs {
                let Item::Terminal(terminal) = item else {
                    rhs.push(item);
                    continue;
                };
                if replacements[terminal].is_none() {
                    let sequences = alternatives(&self.terminals()[terminal]);
                    budget.spend(cost::INTERN * sequences.len())?;
                    let mut sequences: Vec<Vec<Item>> = sequences
                        .into_iter()
                        .map(|sequence| sequence.into_iter().map(|label| builder.terminal(label)).collect())
                        .collect();
                    if sequences.len() != 1 {
                        let helper = builder.fresh("class");
                        helper_rules.extend(sequences.drain(..).map(|sequence| (helper, sequence)));
                        sequences.push(vec![Item::Nonterminal(helper)]);
                    }
                    replacements[terminal] = sequences.pop();
                }
                rhs.extend(replacements[terminal].iter().flatten());
            }
            builder.add_weighted(rule.lhs, rhs, self.is_weighted().then_some(rule.weight));
        }
        // Finishing the grammar takes as much memory again as the rules do.
        budget.reserve(helper_rules.len() * 2 * size_of::<Rule>())?;
        for (lhs, rhs) in helper_rules {
            builder.add(lhs, rhs);
        }
        Ok(builder.finish_keeping_repeats(self.start()))
    }
}
