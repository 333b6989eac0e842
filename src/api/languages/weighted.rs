//! Weighted automata.

use std::fmt;

use crate::api::{Context, Grammar, Language, Word};
use crate::approx::weighted::weighted;
use crate::automaton::Semiring;
use crate::error::{Error, Result, Warning};
use crate::strings::Subject;
use crate::{language, model};

/// An automaton whose arcs have weights. It is cheap to clone.
///
/// ```
/// use fsc::{Context, Grammar, Semiring};
///
/// let context = Context::new();
/// let weighted = Grammar::from_text("S -> a S [0.25] | b [0.75]", &context)?.weighted(&context)?;
/// let scores = weighted.log_scores(&["a b".into(), "a".into()], Semiring::Best, &context)?;
/// assert!((scores[0].exp() - 0.1875).abs() < 1e-12 && scores[1] == f64::NEG_INFINITY);
/// # Ok::<(), fsc::Error>(())
/// ```
#[derive(Clone)]
pub struct Weighted(pub(in crate::api) language::Weighted);

/// The result of [`Language::train`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Trained {
    /// The weights of each state sum to 1.
    pub automaton: Weighted,
    /// The positions of the lines that the language rejects, which were not counted.
    pub rejected: Vec<usize>,
}

/// The result of [`Grammar::train`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TrainedGrammar {
    /// Its weights are a distribution.
    pub grammar: Grammar,
    /// The positions of the lines that the grammar rejects, which were not counted.
    pub rejected: Vec<usize>,
}

/// The result of [`Weighted::perplexity`] and [`Grammar::perplexity`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Perplexity {
    /// Per word, with the end of each line as one more word.
    pub value: f64,
    /// The positions of the lines that have weight 0, which were left out.
    pub left_out: Vec<usize>,
    /// Whether no state's weights sum to more than 1. Otherwise `value` may be too low to compare with others.
    pub is_stochastic: bool,
}

impl Grammar {
    /// The automaton of Mohri and Nederhof's transformation, with the weights of the rules. In a grammar without
    /// weights, the rules of each nonterminal are equally likely.
    pub fn weighted(&self, context: &Context) -> Result<Weighted, Error> {
        weighted(&self.0, false, &context.budget()?).map(Weighted)
    }

    /// The same with the transformation applied once to all rules, as by [`Method::whole`](crate::Method::whole).
    pub fn weighted_whole(&self, context: &Context) -> Result<Weighted, Error> {
        weighted(&self.0, true, &context.budget()?).map(Weighted)
    }

    /// Learns the weights of the rules by inside–outside. The present weights are the prior, so every sentence keeps some
    /// weight. `smoothing` is added to the count of each rule.
    pub fn train(&self, corpus: &[Word], smoothing: f64, context: &Context) -> Result<TrainedGrammar, Error> {
        let corpus = Word::unwrap_all(corpus);
        let smoothing = language::Weighted::check_smoothing(smoothing)?;
        let (grammar, rejected) = model::train(&self.0, &corpus, smoothing, &context.budget()?)?;
        Ok(TrainedGrammar { grammar: Self(grammar), rejected })
    }

    /// A language model of at most `max_arcs` arcs, as near the grammar's distribution as they allow. It accepts every
    /// sentence, and each state's weights sum to 1. Weights that are no distribution are made one, with a warning.
    pub fn model(&self, max_arcs: Option<usize>, context: &Context) -> Result<Weighted, Error> {
        let model = model::model(&self.0, max_arcs.into(), &context.budget()?)?;
        if let Some(mending) = model.mending {
            context.warn(Warning::new(mending.to_string()));
        }
        Ok(Weighted(model.automaton))
    }

    /// As [`Weighted::log_scores`], over derivations. Without weights, the rules of each nonterminal are equally likely.
    pub fn log_scores(&self, words: &[Word], semiring: Semiring, context: &Context) -> Result<Vec<f64>, Error> {
        model::log_scores(&Subject::Grammar(self.0.clone()), &Word::unwrap_all(words), semiring, &context.budget()?)
    }

    /// It is an error if no line has a weight above 0.
    pub fn perplexity(&self, corpus: &[Word], semiring: Semiring, context: &Context) -> Result<Perplexity, Error> {
        let found = model::perplexity(
            &Subject::Grammar(self.0.clone()),
            &Word::unwrap_all(corpus),
            semiring,
            &context.budget()?,
        )?;
        Ok(Perplexity { value: found.logarithm.exp(), left_out: found.left_out, is_stochastic: self.0.is_stochastic() })
    }
}

impl Language {
    /// Weights each choice of the minimal automaton by how often `corpus` takes it, plus `smoothing`.
    pub fn train(&self, corpus: &[Word], smoothing: f64, context: &Context) -> Result<Trained, Error> {
        let corpus = Word::unwrap_all(corpus);
        let smoothing = language::Weighted::check_smoothing(smoothing)?;
        let (counts, rejected) = model::train_language(&self.0, &corpus, smoothing, &context.budget()?)?;
        if let Some(warning) = counts.shut_out() {
            context.warn(warning);
        }
        Ok(Trained { automaton: Weighted(counts.into_weighted()), rejected })
    }

    /// Weights each choice of the minimal automaton by how often a sentence of `grammar` is expected to take it.
    pub fn train_on_grammar(&self, grammar: &Grammar, smoothing: f64, context: &Context) -> Result<Weighted, Error> {
        let smoothing = language::Weighted::check_smoothing(smoothing)?;
        let trained = model::train_automaton(&self.0, &grammar.0, smoothing, &context.budget()?)?;
        if let Some(mending) = trained.mending {
            context.remark(&mending.to_string());
        }
        for warning in trained.warnings() {
            context.warn(warning);
        }
        Ok(Weighted(trained.automaton))
    }
}

impl Weighted {
    /// As it is stored: of a network, those of all its parts.
    pub fn states(&self) -> usize {
        self.0.network().compact_size().0
    }

    /// As for [`Self::states`]. ε-arcs count too.
    pub fn arcs(&self) -> usize {
        self.0.network().compact_size().1
    }

    /// As [`Strings::is_text`](crate::Strings::is_text).
    pub fn is_text(&self) -> bool {
        self.0.alphabet().is_text()
    }

    /// The natural logarithm of each word's weight, which is −∞ for one that has no path.
    pub fn log_scores(&self, words: &[Word], semiring: Semiring, context: &Context) -> Result<Vec<f64>, Error> {
        model::log_scores(&Subject::Weighted(self.0.clone()), &Word::unwrap_all(words), semiring, &context.budget()?)
    }

    /// It is an error if no line has a weight above 0.
    pub fn perplexity(&self, corpus: &[Word], semiring: Semiring, context: &Context) -> Result<Perplexity, Error> {
        let found = model::perplexity(
            &Subject::Weighted(self.0.clone()),
            &Word::unwrap_all(corpus),
            semiring,
            &context.budget()?,
        )?;
        let is_stochastic = self.0.network().is_stochastic();
        Ok(Perplexity { value: found.logarithm.exp(), left_out: found.left_out, is_stochastic })
    }

    /// Random strings, in proportion to their weights.
    pub fn sample(&self, size: usize, seed: u64, context: &Context) -> Result<Vec<Word>, Error> {
        model::sample(&self.0, size, seed, &context.budget()?).map(Word::wrap_all)
    }

    /// The strings whose weight is not 0.
    pub fn support(&self, context: &Context) -> Result<Language, Error> {
        let budget = context.budget()?;
        Language::expanded(&self.0.support(&budget)?, &budget)
    }
}

impl fmt::Debug for Weighted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (states, arcs) = self.0.network().compact_size();
        f.debug_struct("Weighted").field("states", &states).field("arcs", &arcs).finish_non_exhaustive()
    }
}
