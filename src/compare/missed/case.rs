//! A sentence with at most one edit, and the ways of making it shorter that keep both the edit and a sentence.

use std::ops::Range;

use crate::automaton::{Budget, KeySet, cost};
use crate::error::Result;
use crate::grammar::{Grammar, Item, Phrase, Phrases, RuleSampler, Terminal};

/// The change of one symbol that makes a near miss of a sentence.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Edit {
    /// The position in the sentence of the symbol that is removed, or before which one is inserted.
    pub at: usize,
    pub removed: Option<Terminal>,
    pub inserted: Option<Terminal>,
}

/// A string on which an approximation is tested: a sentence, or with an `edit` a near miss of it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Case {
    pub sentence: Vec<Terminal>,
    pub edit: Option<Edit>,
}

impl Edit {
    /// The positions of the sentence that the edit replaces.
    fn span(self) -> Range<usize> {
        self.at..self.at + usize::from(self.removed.is_some())
    }
}

impl Case {
    /// The string itself: the sentence after the edit.
    pub fn terminals(&self) -> Vec<Terminal> {
        let mut terminals = self.sentence.clone();
        if let Some(edit) = self.edit {
            terminals.splice(edit.span(), edit.inserted);
        }
        terminals
    }

    /// The case whose sentence is the `kept` part of this one between `before` and `after`, or `None` if that would
    /// lose the edit.
    fn keeping(&self, before: &[Terminal], kept: Range<usize>, after: &[Terminal]) -> Option<Self> {
        let mut edit = self.edit;
        if let Some(edit) = &mut edit {
            if edit.at < kept.start || edit.span().end > kept.end {
                return None;
            }
            edit.at = edit.at - kept.start + before.len();
        }
        Some(Self { sentence: [before, &self.sentence[kept], after].concat(), edit })
    }

    /// The cases with the same edit in a shorter sentence of the reduced `grammar`, the shortest first.
    ///
    /// In each, one phrase is moved into its shortest context, or is replaced by its nonterminal's shortest phrase or
    /// by a phrase of that nonterminal within it.
    pub fn shorter(&self, grammar: &Grammar, sampler: &RuleSampler, budget: &Budget) -> Result<Vec<Self>> {
        let sentence = &self.sentence[..];
        let Some((chart, whole)) = Phrases::of(grammar, grammar.start(), sentence, budget)? else {
            return Ok(Vec::new());
        };
        let mut phrases = KeySet::<Phrase>::default();
        chart.smallest_tree(whole, budget)?.walk(grammar, &mut Vec::new(), &mut |_, phrase| _ = phrases.insert(phrase));

        let mut all = KeySet::<Self>::default();
        for outer in &phrases {
            budget.spend(cost::INTERN + phrases.len() + sentence.len())?;
            let length = outer.end - outer.begin;
            let before = &sentence[..outer.begin];
            let after = &sentence[outer.end..];

            if sampler.outside(outer.lhs) + length < sentence.len() {
                // The end marker is no terminal of the grammar, so it can show where the phrase goes in its context.
                let marker = grammar.end_marker();
                let context = sampler.sentence(outer.lhs, &[marker], budget)?;
                if let Some(gap) = context.iter().position(|&terminal| terminal == marker) {
                    all.extend(self.keeping(&context[..gap], outer.begin..outer.end, &context[gap + 1..]));
                }
            }
            if length <= sampler.base().shortest_length(outer.lhs) {
                continue;
            }

            let mut replacements = vec![sampler.filled(&[Item::Nonterminal(outer.lhs)], budget)?];
            for inner in &phrases {
                if inner.lhs == outer.lhs && inner != outer && inner.begin >= outer.begin && inner.end <= outer.end {
                    all.extend(self.keeping(before, inner.begin..inner.end, after));
                    replacements.push(sentence[inner.begin..inner.end].to_vec());
                }
            }
            // The edit may also lie before or after the phrase that is replaced.
            for instead in replacements {
                budget.spend(cost::INTERN + cost::COPY * sentence.len())?;
                all.extend(self.keeping(&[], 0..outer.begin, &[&instead, after].concat()));
                all.extend(self.keeping(&[before, &instead].concat(), outer.end..sentence.len(), &[]));
            }
        }

        let mut all: Vec<Self> = all.into_iter().filter(|case| case.sentence.len() < sentence.len()).collect();
        all.sort_by_key(|case| case.sentence.len());
        Ok(all)
    }
}
