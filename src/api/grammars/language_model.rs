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

/// A model for a speech recogniser, whose symbols are single words. It prints as its size.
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
    /// A test is read as the corpus was.
    reading: Reading,
    pub(in crate::api) grammar: Grammar,
}

/// What is asked of [`Grammar::language_model`].
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct ModelOptions {
    corpus: Option<Vec<Word>>,
    max_arcs: Option<usize>,
    order: Option<usize>,
    reading: Reading,
}

#[derive(Clone, Copy, Debug, Default)]
struct Reading {
    ignores_case: bool,
    explains: bool,
}

impl Reading {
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

/// The perplexities of [`LanguageModel::test`], all on the lines that the grammar accepts.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ModelTest {
    /// How many those are.
    pub lines: usize,
    /// That of the grammar with the weights that the model comes near.
    pub of_grammar: f64,
    /// That of the n-grams, or of all paths of the automaton.
    pub of_model: f64,
    /// That of the automaton's best paths alone, as a decoder takes them.
    pub by_best_paths: Option<f64>,
}

impl ModelOptions {
    /// An automaton of the usual size, with the grammar's own weights.
    pub fn new() -> Self {
        Self::default()
    }

    /// Learns the weights from these lines. A warning names those that the grammar rejects.
    pub fn corpus(self, lines: &[Word]) -> Self {
        Self { corpus: Some(lines.to_vec()), ..self }
    }

    /// Lets the words of the corpus, and of a test, match the grammar's in any case.
    pub fn ignore_case(self, ignores_case: bool) -> Self {
        Self { reading: Reading { ignores_case, ..self.reading }, ..self }
    }

    /// A note says why each line is rejected.
    pub(crate) fn explain(self, explains: bool) -> Self {
        Self { reading: Reading { explains, ..self.reading }, ..self }
    }

    /// The most arcs of the automaton.
    pub fn max_arcs(self, max_arcs: usize) -> Self {
        Self { max_arcs: Some(max_arcs), ..self }
    }

    /// Makes an n-gram model of this order, which is written as ARPA.
    pub fn order(self, order: usize) -> Self {
        Self { order: Some(order), ..self }
    }
}

impl Grammar {
    /// [`Self::train`] and [`Self::model`] in one, with each terminal such as `'New York'` as its words.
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
    /// The model itself, or that in which its n-grams were counted.
    pub fn automaton(&self) -> Weighted {
        Weighted(self.model.automaton.clone())
    }

    /// A warning names the lines that the grammar rejects.
    pub fn test(&self, lines: &[Word], context: &Context) -> Result<ModelTest, Error> {
        let test = Word::unwrap_all(lines);
        let budget = context.budget()?;
        let tested =
            self.reading.with_lines(context, |lines| self.model.test(self.ngrams.as_deref(), &test, lines, &budget))?;
        let model::Tested { lines, of_grammar, of_model, by_best_paths } = tested;
        Ok(ModelTest { lines, of_grammar, of_model, by_best_paths })
    }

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
