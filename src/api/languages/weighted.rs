//! Weighted automata, and the training and scoring of grammars and languages.

use std::fmt;

use crate::api::{Context, Grammar, Language, Word};
use crate::approx::weighted::weighted;
use crate::automaton::Semiring;
use crate::error::{Error, Result, Warning};
use crate::strings::Subject;
use crate::{language, model};

/// An automaton whose arcs and final states have weights, such as probabilities. It is cheap to clone.
///
/// The weights multiply along a path. The automaton may have ε-arcs, and is never determinised.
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

/// The result of [`Language::train`]: a weighted automaton, and the lines that were not used.
///
/// ```
/// use fsc::{Context, Language, Semiring};
///
/// let context = Context::new();
/// let language = Language::from_words(&["a".into()], &context)?.repeat(0, None, &context)?;
/// let trained = language.train(&["a".into(), "b".into()], 0.0, &context)?;
/// assert_eq!(trained.rejected, [1]);
///
/// let scores = trained.automaton.log_scores(&["a".into()], Semiring::Sum, &context)?;
/// assert!((scores[0].exp() - 0.25).abs() < 1e-9);
/// # Ok::<(), fsc::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Trained {
    /// The trained automaton. The weights of each state, including that of stopping there, sum to 1.
    pub automaton: Weighted,
    /// The indices in the corpus of the lines that the language rejects. They were not counted.
    pub rejected: Vec<usize>,
}

/// The result of [`Grammar::train`]: a weighted grammar, and the lines that were not used.
///
/// ```
/// use fsc::{Context, Grammar, Semiring};
///
/// let context = Context::new();
/// let corpus = ["a".into(), "a".into(), "a".into(), "c".into()];
/// let trained = Grammar::from_text("S -> a | b", &context)?.train(&corpus, 0.0, &context)?;
/// assert_eq!(trained.rejected, [3]);
///
/// let scores = trained.grammar.log_scores(&["a".into(), "b".into()], Semiring::Sum, &context)?;
/// assert!(scores[0] > scores[1] && scores[1].is_finite());
/// # Ok::<(), fsc::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TrainedGrammar {
    /// The trained grammar. Its weights form a probability distribution.
    pub grammar: Grammar,
    /// The indices in the corpus of the lines that the grammar rejects. They were not counted.
    pub rejected: Vec<usize>,
}

/// The result of [`Weighted::perplexity`] and [`Grammar::perplexity`].
///
/// ```
/// use fsc::{Context, Language, Semiring};
///
/// let context = Context::new();
/// let language = Language::from_words(&["a".into()], &context)?.repeat(0, None, &context)?;
/// let model = language.train(&["a".into()], 0.0, &context)?.automaton;
/// let perplexity = model.perplexity(&["b".into(), "a a a".into()], Semiring::Sum, &context)?;
/// assert!((perplexity.value - 2.0).abs() < 1e-9);
/// assert_eq!(perplexity.left_out, [0]);
/// # Ok::<(), fsc::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Perplexity {
    /// The perplexity per word. The end of each line counts as one more word.
    pub value: f64,
    /// The indices in the corpus of the lines that have weight 0. They were left out.
    pub left_out: Vec<usize>,
    /// Whether the weights of each state or nonterminal sum to at most 1. If not, `value` may be too low to compare
    /// with other perplexities.
    pub is_stochastic: bool,
}

impl Grammar {
    /// Approximates the grammar by a weighted automaton, through Mohri and Nederhof's transformation.
    ///
    /// Each derivation keeps its weight. In a grammar without weights, the rules of each nonterminal are equally
    /// likely. The result is in general not a probability distribution; [`Self::model`] makes one.
    pub fn weighted(&self, context: &Context) -> Result<Weighted, Error> {
        weighted(&self.0, false, &context.budget()?).map(Weighted)
    }

    /// Like [`Self::weighted`], but transforms all rules at once, as with [`Method::whole`](crate::Method::whole).
    pub fn weighted_whole(&self, context: &Context) -> Result<Weighted, Error> {
        weighted(&self.0, true, &context.budget()?).map(Weighted)
    }

    /// Learns the weights of the rules from `corpus`, by the inside–outside algorithm.
    ///
    /// The present weights serve as a prior, so every sentence keeps some weight. `smoothing` is added to the count of
    /// each rule.
    pub fn train(&self, corpus: &[Word], smoothing: f64, context: &Context) -> Result<TrainedGrammar, Error> {
        let corpus = Word::unwrap_all(corpus);
        let smoothing = language::Weighted::check_smoothing(smoothing)?;
        let (grammar, rejected) = model::train(&self.0, &corpus, smoothing, &context.budget()?)?;
        Ok(TrainedGrammar { grammar: Self(grammar), rejected })
    }

    /// Makes a language model: a weighted automaton that is as near to the grammar's distribution as its size allows.
    ///
    /// The automaton has at most `max_arcs` arcs, or with `None` a number that depends on the grammar. It accepts every
    /// sentence, and the weights of each state sum to 1. If the grammar's weights are not a probability distribution,
    /// they are first made one, with a warning.
    pub fn model(&self, max_arcs: Option<usize>, context: &Context) -> Result<Weighted, Error> {
        let model = model::model(&self.0, max_arcs.into(), &context.budget()?)?;
        if let Some(mending) = model.mending {
            context.warn(Warning::new(mending.to_string()));
        }
        Ok(Weighted(model.automaton))
    }

    /// The natural logarithm of the weight of each of `words`, which is −∞ for a string that is not a sentence.
    ///
    /// `semiring` says how the weights of a string's derivations combine. In a grammar without weights, the rules of
    /// each nonterminal are equally likely.
    pub fn log_scores(&self, words: &[Word], semiring: Semiring, context: &Context) -> Result<Vec<f64>, Error> {
        model::log_scores(&Subject::Grammar(self.0.clone()), &Word::unwrap_all(words), semiring, &context.budget()?)
    }

    /// The grammar's perplexity on `corpus`. `semiring` says how the weights of a line's derivations combine.
    ///
    /// Lines of weight 0 are left out. It is an error if no line remains.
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
    /// Learns weights for the language's minimal automaton from `corpus`, by relative frequencies.
    ///
    /// The choices at a state are its arcs, and stopping if it is final. `smoothing` is added to the count of each
    /// choice. A warning says if some strings of the language end up with weight 0.
    pub fn train(&self, corpus: &[Word], smoothing: f64, context: &Context) -> Result<Trained, Error> {
        let corpus = Word::unwrap_all(corpus);
        let smoothing = language::Weighted::check_smoothing(smoothing)?;
        let (counts, rejected) = model::train_language(&self.0, &corpus, smoothing, &context.budget()?)?;
        if let Some(warning) = counts.shut_out() {
            context.warn(warning);
        }
        Ok(Trained { automaton: Weighted(counts.into_weighted()), rejected })
    }

    /// Like [`Self::train`], but counts how often a sentence of `grammar` is expected to take each choice.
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
    /// The number of states as the automaton is stored. For a network, it is the sum over the parts.
    pub fn states(&self) -> usize {
        self.0.network().compact_size().0
    }

    /// The number of arcs as the automaton is stored, ε-arcs included. For a network, it is the sum over the parts.
    pub fn arcs(&self) -> usize {
        self.0.network().compact_size().1
    }

    /// Whether the automaton's symbols are characters, and not words.
    pub fn is_text(&self) -> bool {
        self.0.alphabet().is_text()
    }

    /// The natural logarithm of the weight of each of `words`, which is −∞ for a string that has no path.
    ///
    /// `semiring` says how the weights of a string's paths combine.
    pub fn log_scores(&self, words: &[Word], semiring: Semiring, context: &Context) -> Result<Vec<f64>, Error> {
        model::log_scores(&Subject::Weighted(self.0.clone()), &Word::unwrap_all(words), semiring, &context.budget()?)
    }

    /// The automaton's perplexity on `corpus`. `semiring` says how the weights of a line's paths combine.
    ///
    /// Lines of weight 0 are left out. It is an error if no line remains.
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

    /// Draws `size` random strings, in proportion to their weights. Equal seeds give equal strings.
    pub fn sample(&self, size: usize, seed: u64, context: &Context) -> Result<Vec<Word>, Error> {
        model::sample(&self.0, size, seed, &context.budget()?).map(Word::wrap_all)
    }

    /// The `most` heaviest strings, the heaviest first, each with the natural logarithm of its weight.
    ///
    /// A string weighs as much as its best path. It is an error if a cycle weighs more than 1.
    ///
    /// ```
    /// use fsc::{Context, Grammar, Language};
    ///
    /// let context = Context::new();
    /// let weighted = Grammar::from_text("S -> a S [0.25] | b [0.75]", &context)?.weighted(&context)?;
    /// assert_eq!(weighted.likeliest(1, &context)?[0].0, "b".into());
    ///
    /// let heard = Language::from_words(&["a a b".into(), "a b".into()], &context)?;
    /// assert_eq!(weighted.restrict(&heard, &context)?.likeliest(1, &context)?[0].0, "a b".into());
    /// # Ok::<(), fsc::Error>(())
    /// ```
    pub fn likeliest(&self, most: usize, context: &Context) -> Result<Vec<(Word, f64)>, Error> {
        let heaviest = self.0.heaviest(most, &context.budget()?)?;
        Ok(heaviest.into_iter().map(|(word, weight)| (Word(word), weight)).collect())
    }

    /// The automaton in which each string has the product of its weights in this one and in `other`.
    ///
    /// The scores multiply in both [`Semiring`]s. The weights are not made to sum to 1 again.
    pub fn multiply(&self, other: &Self, context: &Context) -> Result<Self, Error> {
        self.0.times(&other.0, &context.budget()?).map(Self)
    }

    /// This automaton without the strings that `language` lacks. The other strings keep their weights.
    pub fn restrict(&self, language: &Language, context: &Context) -> Result<Self, Error> {
        self.0.restricted_to(&language.0.clone().into(), &context.budget()?).map(Self)
    }

    /// The language of the strings whose weight is not 0.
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
