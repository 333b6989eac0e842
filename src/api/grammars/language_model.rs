//! Language models as `fsc model` makes them.

use std::fmt;
use std::sync::Arc;

use crate::api::{Context, Grammar, Weighted, Word};
use crate::automaton::Budget;
use crate::error::{Error, Result, counted};
use crate::format::{self, Document};
use crate::grammar::{self, Matching};
use crate::membership::filter::{Name, Reasons};
use crate::model::{self, Lines, Ngrams, Size};
use crate::strings::Subject;
use crate::symbol;

/// A language model for a speech recogniser: a weighted automaton or an n-gram model over single words.
///
/// [`Grammar::language_model`] makes one, and [`Export`](crate::Export) writes it. It prints as a summary of its size.
///
/// ```
/// use fsc::{Context, Grammar, ModelOptions};
///
/// let context = Context::new();
/// let grammar = Grammar::from_text("S -> fly to 'New York' | stay", &context)?;
/// let said = ["fly to New York".into()];
/// let model = grammar.language_model(&ModelOptions::new().corpus(&said).order(2), &context)?;
/// assert_eq!(model.to_string(), "7 1-grams, 7 2-grams");
/// assert!(model.test(&said, &context)?.of_model < 1.1);
/// # Ok::<(), fsc::Error>(())
/// ```
#[derive(Clone)]
pub struct LanguageModel {
    model: Arc<model::Model>,
    ngrams: Option<Arc<Ngrams>>,
    /// How the corpus was read. The lines of a test are read in the same way.
    reading: Reading,
    pub(in crate::api) grammar: Grammar,
}

/// The options of [`Grammar::language_model`].
///
/// ```
/// use fsc::{Context, Grammar, ModelOptions};
///
/// let context = Context::new();
/// let grammar = Grammar::from_text("S -> go S | stop", &context)?;
/// let bigrams = grammar.language_model(&ModelOptions::new().order(2), &context)?;
/// assert_eq!(bigrams.to_string(), "4 1-grams, 5 2-grams");
/// # Ok::<(), fsc::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct ModelOptions {
    corpus: Option<Vec<Word>>,
    max_arcs: Option<usize>,
    order: Option<usize>,
    reading: Reading,
}

/// How the lines of a corpus or a test are matched against the grammar.
#[derive(Clone, Copy, Debug, Default)]
struct Reading {
    ignores_case: bool,
    /// Whether each rejected line gets a note that says why it is rejected.
    explains: bool,
}

impl Reading {
    /// Calls `work` with these settings in the form that the module `model` takes. Its messages go to `context`.
    fn with_lines<T>(self, context: &Context, work: impl FnOnce(Lines) -> T) -> T {
        let warn = |warning| context.warn(warning);
        let explain = |grammar: &grammar::Grammar, lines: &[symbol::Word], rejected: &[usize], budget: &Budget| {
            // The lines have been through the lexer already, if there is one.
            let segmentation = &crate::lexer::Segmentation::plain(grammar.is_text());
            let matching = Matching { lexicon: &[], ignores_case: self.ignores_case, segmentation };
            let reasons = Reasons::new(&Subject::Grammar(grammar.clone()), None, matching, budget)?;
            for &line in rejected {
                if let Some(reason) = reasons.about(&lines[line].as_line(segmentation.takes_characters()), budget)? {
                    context.note(&reason.note(Name::Line(line + 1)));
                }
            }
            Ok(())
        };
        work(Lines { ignores_case: self.ignores_case, warn: &warn, explain: self.explains.then_some(&explain) })
    }
}

/// The result of [`LanguageModel::test`]: perplexities, all measured on the test lines that the grammar accepts.
///
/// It prints as the note of `fsc model --test`.
///
/// ```
/// use fsc::{Context, Grammar, ModelOptions};
///
/// let context = Context::new();
/// let grammar = Grammar::from_text("S -> go S | stop", &context)?;
/// let model = grammar.language_model(&ModelOptions::new(), &context)?;
/// let test = model.test(&["go stop".into(), "halt".into()], &context)?;
/// assert_eq!(test.lines, 1);
/// assert!((test.of_model - test.of_grammar).abs() < 0.01);
/// # Ok::<(), fsc::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ModelTest {
    /// The number of test lines that the grammar accepts.
    pub lines: usize,
    /// The perplexity of the weighted grammar that the model approximates.
    pub of_grammar: f64,
    /// The perplexity of the model: of its n-grams, or of its automaton with the weights of all paths summed.
    pub of_model: f64,
    /// The perplexity of the automaton if only the best path of each line counts, as in a decoder. It is `None` for an
    /// n-gram model.
    pub by_best_paths: Option<f64>,
}

impl ModelOptions {
    /// The default options: an automaton whose size depends on the grammar's, with the weights that the grammar has.
    pub fn new() -> Self {
        Self::default()
    }

    /// Learns the weights of the rules from these lines. A warning names the lines that the grammar rejects.
    pub fn corpus(self, lines: &[Word]) -> Self {
        Self { corpus: Some(lines.to_vec()), ..self }
    }

    /// Sets whether the words of the corpus, and of a later test, match the grammar's words regardless of case.
    pub fn ignore_case(self, ignores_case: bool) -> Self {
        Self { reading: Reading { ignores_case, ..self.reading }, ..self }
    }

    /// Sets whether each rejected line gets a note that says why it is rejected.
    pub(crate) fn explain(self, explains: bool) -> Self {
        Self { reading: Reading { explains, ..self.reading }, ..self }
    }

    /// Limits the automaton to `max_arcs` arcs.
    pub fn max_arcs(self, max_arcs: usize) -> Self {
        Self { max_arcs: Some(max_arcs), ..self }
    }

    /// Asks for an n-gram model of this order, which is written in the ARPA format.
    pub fn order(self, order: usize) -> Self {
        Self { order: Some(order), ..self }
    }
}

impl Grammar {
    /// Makes a language model for a speech recogniser, as `fsc model` does.
    ///
    /// This combines [`Self::train`], if the options have a corpus, with [`Self::model`]. A terminal of several words,
    /// such as `'New York'`, is split into those words.
    pub fn language_model(&self, options: &ModelOptions, context: &Context) -> Result<LanguageModel, Error> {
        let budget = context.budget()?;
        let usual = if options.order.is_some() { Size::ForNgrams } else { Size::Usual };
        let size = options.max_arcs.map_or(usual, Size::AtMost);
        let corpus = options.corpus.as_deref().map(Word::unwrap_all);
        let model = options
            .reading
            .with_lines(context, |lines| model::for_recogniser(&self.0, corpus.as_deref(), size, lines, &budget))?;
        if let Some(mending) = model.mending {
            context.remark(&mending.to_string());
        }
        let ngrams = options.order.map(|order| format::ngrams_of(&model.automaton, order, &budget)).transpose()?;
        Ok(LanguageModel {
            model: model.into(),
            ngrams: ngrams.map(Arc::new),
            reading: options.reading,
            grammar: self.clone(),
        })
    }
}

impl LanguageModel {
    /// The model as a weighted automaton. For an n-gram model, this is the automaton in which the n-grams were counted.
    pub fn automaton(&self) -> Weighted {
        Weighted(self.model.automaton.clone())
    }

    /// Measures the perplexity of the model, and of its grammar, on `lines`.
    ///
    /// Lines that the grammar rejects are left out, and a warning names them.
    pub fn test(&self, lines: &[Word], context: &Context) -> Result<ModelTest, Error> {
        let test = Word::unwrap_all(lines);
        let budget = context.budget()?;
        let tested =
            self.reading.with_lines(context, |lines| self.model.test(self.ngrams.as_deref(), &test, lines, &budget))?;
        let model::Tested { lines, of_grammar, of_model, by_best_paths } = tested;
        Ok(ModelTest { lines, of_grammar, of_model, by_best_paths })
    }

    /// What is written to a file: the n-grams if there are any, and otherwise the automaton.
    pub(in crate::api) fn document(&self) -> Document {
        self.ngrams.clone().map_or_else(|| Document::Weighted(self.model.automaton.clone()), Document::Ngrams)
    }
}

impl fmt::Display for LanguageModel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(ngrams) = &self.ngrams {
            let orders = ngrams.orders.iter().zip(1..).map(|(all, order)| counted(all.len(), &format!("{order}-gram")));
            return f.write_str(&orders.collect::<Vec<_>>().join(", "));
        }
        let (states, arcs) = self.model.automaton.network().compact_size();
        let exactly = if self.model.is_exact { ", with exactly the grammar's probabilities" } else { "" };
        write!(f, "{}, {}{exactly}", counted(states, "state"), counted(arcs, "arc"))
    }
}

impl fmt::Debug for LanguageModel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "LanguageModel({self})")
    }
}

impl fmt::Display for ModelTest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "perplexity on {}: model {:.2}", counted(self.lines, "line"), self.of_model)?;
        if let Some(best) = self.by_best_paths {
            write!(f, " ({best:.2} by its best paths)")?;
        }
        write!(f, ", grammar {:.2}", self.of_grammar)
    }
}
