//! Why a string is accepted or not.

use std::fmt;
use std::ops::Range;

use crate::api::{Approximation, Context, Grammar, Label, Language, Rule, Symbol, Tree, Word};
use crate::error::{Error, Result};
use crate::lexer::Segmentation;
use crate::membership::explain::{self, Blame, Finding, Opinion};

/// Why a string is accepted or not. It prints as the script's `explain`.
///
/// ```
/// use fsc::{Context, Grammar, Method};
///
/// let context = Context::new();
/// let grammar = Grammar::from_text("E -> l E r | x", &context)?;
/// let loose = grammar.approximate(&Method::rtn(1), &context)?;
/// let explanation = grammar.explain(&"x r".into(), Some(&loose), &context)?;
/// assert_eq!(explanation.rejection().unwrap().read, 1);
/// assert_eq!(explanation.broken_rules()[0].missing, 0..1);
/// # Ok::<(), fsc::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Explanation(explain::Explanation);

/// Where a string goes wrong.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rejection {
    /// How many of its symbols begin some string that is accepted.
    pub read: usize,
    /// What could come after those.
    pub expected: Vec<Label>,
    /// Whether the string could end there.
    pub may_end: bool,
    /// The first few of its symbols that occur in no string.
    pub unknown: Vec<Symbol>,
    /// For source text, whose symbols are its tokens: the line and the column, each from 1.
    pub place: Option<(usize, usize)>,
}

/// A rule of which a non-sentence has only a part.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct BrokenRule {
    /// Without its weight.
    pub rule: Rule,
    /// The items of its right-hand side that the string lacks.
    pub missing: Range<usize>,
    /// The symbols of the string that its other items match.
    pub span: Range<usize>,
}

impl Grammar {
    /// Why `word` is a sentence or not; and where `approximation` judges otherwise, why it does.
    pub fn explain(
        &self,
        word: &Word,
        approximation: Option<&Approximation>,
        context: &Context,
    ) -> Result<Explanation, Error> {
        let language = approximation.map(|approximation| &approximation.language);
        explain::in_grammar(&self.0, &word.0, language, &context.budget()?).map(Explanation)
    }
}

impl Language {
    /// How far `word` is right, and what could come next.
    pub fn explain(&self, word: &Word, context: &Context) -> Result<Explanation, Error> {
        explain::in_language(&self.0.clone().into(), &Segmentation::Words, &word.0, &context.budget()?).map(Explanation)
    }
}

impl Explanation {
    /// `None` if the grammar or the language accepts the string.
    pub fn rejection(&self) -> Option<Rejection> {
        match &self.0.finding {
            Finding::NoSentence(rejection) | Finding::NotInLanguage(rejection) => Some(Rejection::of(rejection)),
            Finding::Sentence { .. } | Finding::InLanguage => None,
        }
    }

    /// The first tree of a sentence.
    pub fn tree(&self) -> Option<Tree> {
        if let Finding::Sentence { tree, .. } = &self.0.finding { Some(Tree(tree.clone().into())) } else { None }
    }

    /// Where the approximation stops, if it loses this sentence.
    pub fn loss(&self) -> Option<Rejection> {
        if let Some(Opinion::LosesSentence(rejection)) = &self.0.opinion {
            Some(Rejection::of(rejection))
        } else {
            None
        }
    }

    /// The rules to blame, if the approximation accepts this non-sentence and they could be found.
    pub fn broken_rules(&self) -> Vec<BrokenRule> {
        let Some(Opinion::AcceptsNonSentence(Blame::Rules(rules))) = &self.0.opinion else { return Vec::new() };
        let convert = |broken: &explain::BrokenRule| BrokenRule {
            rule: Rule::of(&broken.rule, &broken.grammar),
            missing: broken.gap.clone(),
            span: broken.span.clone(),
        };
        rules.iter().map(convert).collect()
    }
}

impl Rejection {
    pub(in crate::api) fn of(rejection: &explain::Rejection) -> Self {
        Self {
            read: rejection.read,
            expected: rejection.expected.iter().map(Label::of).collect(),
            may_end: rejection.may_end,
            place: rejection.spot.as_ref().map(|spot| (spot.line, spot.column)),
            unknown: rejection.strangers.iter().map(|stranger| Symbol(stranger.symbol.clone())).collect(),
        }
    }
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
