//! Building a model for a speech recogniser, whose symbols are single words, and testing it on held-out lines.

use super::rejected::causes;
use super::{Model, Ngrams, Size, about_lines, model, perplexity, train};
use crate::automaton::{Budget, Semiring};
use crate::error::{Error, Result, Warning, counted};
use crate::grammar::Grammar;
use crate::language::Perplexity;
use crate::strings::Subject;
use crate::symbol::{Label, Word};

/// How the lines of a corpus are matched to the grammar, and how rejected lines are reported.
#[derive(Clone, Copy)]
pub(crate) struct Lines<'a> {
    pub ignores_case: bool,
    pub warn: &'a dyn Fn(Warning),
    pub explain: Option<Explain<'a>>,
}

/// A callback that tells the user why the grammar rejects the lines at the given positions.
type Explain<'a> = &'a dyn Fn(&Grammar, &[Word], &[usize], &Budget) -> Result<()>;

impl Lines<'_> {
    /// Matches the words of each line to the grammar's symbols.
    fn symbols(&self, grammar: &Grammar, lines: &[Word], budget: &Budget) -> Result<Vec<Word>> {
        if self.ignores_case && grammar.is_text() {
            return Err(Error::input("only a model of words can ignore case, and this grammar is of characters"));
        }
        Ok(Subject::Grammar(grammar.clone()).symbols_in_case(lines, self.ignores_case, budget)?.into_owned())
    }

    /// Hints on why lines were `rejected`. If there is an `explain` callback, it is called instead, and there are none.
    fn hints(&self, grammar: &Grammar, lines: &[Word], rejected: &[usize], budget: &Budget) -> Result<Vec<String>> {
        let Some(explain) = self.explain else { return Ok(causes(grammar, lines, rejected, self.ignores_case)) };
        explain(grammar, lines, rejected, budget)?;
        Ok(Vec::new())
    }

    /// Warns of the `rejected` lines, if there are any. `what` completes the sentence "3 of 10 lines …".
    fn report(&self, grammar: &Grammar, lines: &[Word], rejected: &[usize], what: &str, budget: &Budget) -> Result<()> {
        if let Some(message) = about_lines(lines, rejected, what) {
            (self.warn)(
                self.hints(grammar, lines, rejected, budget)?.into_iter().fold(Warning::new(message), Warning::hint),
            );
        }
        Ok(())
    }
}

/// A model over single words: a terminal such as `'New York'` is split into its words. With a `corpus`, the grammar's
/// weights are first trained on it.
pub(crate) fn for_recogniser(
    grammar: &Grammar,
    corpus: Option<&[Word]>,
    size: Size,
    lines: Lines,
    budget: &Budget,
) -> Result<Model> {
    let grammar =
        if grammar.is_text() { grammar.clone() } else { grammar.with_terminals_split(Label::words, budget)? };
    let Some(corpus) = corpus else { return model(&grammar, size, budget) };
    let corpus = lines.symbols(&grammar, corpus, budget)?;
    let (trained, rejected) = train(&grammar, &corpus, 0.0, budget)?;
    if rejected.len() == corpus.len() {
        let cause = format!("the grammar accepts none of the {} of the corpus", counted(corpus.len(), "line"));
        return Err(lines
            .hints(&grammar, &corpus, &rejected, budget)?
            .into_iter()
            .fold(Error::input(cause), Error::hint));
    }
    lines.report(
        &grammar,
        &corpus,
        &rejected,
        "of the corpus are rejected by the grammar, and were not counted",
        budget,
    )?;
    model(&trained, size, budget)
}

/// Perplexities, all on the same lines: those that the grammar accepts.
pub(crate) struct Tested {
    /// The number of lines that were scored.
    pub lines: usize,
    pub of_grammar: f64,
    pub of_model: f64,
    /// The automaton's perplexity if only the best path of each line counts, as in a decoder. `None` for n-grams.
    pub by_best_paths: Option<f64>,
}

impl Model {
    /// Measures the perplexity of the grammar and of the model on `test`. If `ngrams` are given, they are measured in
    /// place of the automaton.
    pub fn test(&self, ngrams: Option<&Ngrams>, test: &[Word], lines: Lines, budget: &Budget) -> Result<Tested> {
        let grammar = Subject::Grammar(self.grammar.clone());
        let test = lines.symbols(&self.grammar, test, budget)?;
        let of_grammar = perplexity(&grammar, &test, Semiring::Sum, budget)?;
        let left_out = &of_grammar.left_out;
        lines.report(
            &self.grammar,
            &test,
            left_out,
            "of the test are rejected by the grammar, and are left out",
            budget,
        )?;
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
