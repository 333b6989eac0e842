//! A model for a speech recogniser, whose symbols are single words; and how well it predicts a test.

use super::{Model, Ngrams, Size, about_lines, model, perplexity, train};
use crate::automaton::{Budget, Semiring};
use crate::error::{Error, Result, Warning, counted};
use crate::grammar::Grammar;
use crate::language::Perplexity;
use crate::strings::Subject;
use crate::symbol::{Label, Word};

/// With its words in the place of each terminal such as `'New York'`, and the weights that `corpus` teaches.
pub(crate) fn for_recogniser(
    grammar: &Grammar,
    corpus: Option<&[Word]>,
    size: Size,
    warn: &dyn Fn(Warning),
    budget: &Budget,
) -> Result<Model> {
    let grammar =
        if grammar.is_text() { grammar.clone() } else { grammar.with_terminals_split(Label::words, budget)? };
    let Some(corpus) = corpus else { return model(&grammar, size, budget) };
    let (trained, rejected) = train(&grammar, corpus, 0.0, budget)?;
    if rejected.len() == corpus.len() {
        let cause = format!("the grammar accepts none of the {} of the corpus", counted(corpus.len(), "line"));
        return Err(Error::input(cause).hint("`fsc filter -m g --explain` says why a line is rejected"));
    }
    if let Some(warning) =
        about_lines(corpus, &rejected, "of the corpus are rejected by the grammar, and were not counted")
    {
        warn(Warning::new(warning));
    }
    model(&trained, size, budget)
}

/// Perplexities, all on the same lines: those that the grammar accepts.
pub(crate) struct Tested {
    pub lines: usize,
    pub of_grammar: f64,
    pub of_model: f64,
    /// That of an automaton whose best path alone counts, as in a decoder.
    pub by_best_paths: Option<f64>,
}

impl Model {
    /// With `ngrams`, those are tested in the place of the automaton.
    pub fn test(
        &self,
        ngrams: Option<&Ngrams>,
        test: &[Word],
        warn: &dyn Fn(Warning),
        budget: &Budget,
    ) -> Result<Tested> {
        let grammar = Subject::Grammar(self.grammar.clone());
        let test = grammar.symbols_of_lines(test, budget)?;
        let of_grammar = perplexity(&grammar, &test, Semiring::Sum, budget)?;
        let left_out = &of_grammar.left_out;
        if let Some(warning) = about_lines(&test, left_out, "of the test are rejected by the grammar, and are left out")
        {
            warn(Warning::new(warning));
        }
        let kept = (0..test.len()).filter(|line| left_out.binary_search(line).is_err());
        let lines: Vec<Word> = kept.map(|line| test[line].clone()).collect();
        let automaton = Subject::Weighted(self.automaton.clone());
        let of_automaton =
            |semiring| perplexity(&automaton, &lines, semiring, budget).map(|found| found.logarithm.exp());
        let (of_model, by_best_paths) = match ngrams {
            Some(ngrams) => (Perplexity::of(&lines, &ngrams.log_scores(&lines))?.logarithm.exp(), None),
            None => (of_automaton(Semiring::Sum)?, Some(of_automaton(Semiring::Best)?)),
        };
        Ok(Tested { lines: lines.len(), of_grammar: of_grammar.logarithm.exp(), of_model, by_best_paths })
    }
}
