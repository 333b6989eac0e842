//! Explaining why a grammar, a language or an approximation accepts or rejects a string.

use std::fmt;
use std::ops::Range;

use crate::api::{Approximation, Context, Grammar, Label, Language, Rule, Symbol, Tree, Word};
use crate::error::{Error, Result};
use crate::lexer::Segmentation;
use crate::membership::explain::{self, Blame, Finding, Opinion};

/// Why a string is accepted or rejected. It prints as the text that the script function `explain` gives.
///
/// [`Grammar::explain`] and [`Language::explain`] make one.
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

/// The place where a rejected string goes wrong, and what was expected there.
///
/// ```
/// use fsc::{Context, Grammar, Label};
///
/// let context = Context::new();
/// let grammar = Grammar::from_text("S -> a S b | c", &context)?;
/// let rejection = grammar.explain(&"a c c".into(), None, &context)?.rejection().unwrap();
/// assert_eq!(rejection.read, 2);
/// assert_eq!(rejection.expected, [Label::Symbol("b".into())]);
/// assert!(!rejection.may_end);
/// # Ok::<(), fsc::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rejection {
    /// The length of the string's longest prefix that is also a prefix of some accepted string.
    pub read: usize,
    /// The symbols that could follow the first `read` symbols.
    pub expected: Vec<Label>,
    /// Whether the first `read` symbols are themselves an accepted string.
    pub may_end: bool,
    /// The first few symbols of the string that occur in no accepted string.
    pub unknown: Vec<Symbol>,
    /// The line and the column of the fault, both counted from 1, if the string is source text. The other fields then
    /// refer to its tokens.
    pub place: Option<(usize, usize)>,
}

/// A rule that a wrongly accepted string breaks: the string has only a part of the rule's right-hand side.
///
/// ```
/// use fsc::{Context, Grammar, Method};
///
/// let context = Context::new();
/// let grammar = Grammar::from_text("S -> a S b | c", &context)?;
/// let loose = grammar.approximate(&Method::rtn(1), &context)?;
/// let broken = grammar.explain(&"c b".into(), Some(&loose), &context)?.broken_rules().remove(0);
///
/// // The string lacks the `a` of `S -> a S b`.
/// assert_eq!(broken.rule.lhs, "S");
/// assert_eq!(broken.missing, 0..1);
/// # Ok::<(), fsc::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct BrokenRule {
    /// The rule that is broken, without its weight.
    pub rule: Rule,
    /// The positions in the rule's right-hand side of the items that the string lacks.
    pub missing: Range<usize>,
    /// The positions in the string that the rest of the right-hand side matches.
    pub span: Range<usize>,
}

impl Grammar {
    /// Explains why `word` is or is not a sentence.
    ///
    /// If an `approximation` is given and disagrees with the grammar, the explanation also names the rules that the
    /// wrongly accepted string breaks, or says where the approximation rejects the sentence.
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
    /// Explains whether the language accepts `word`, and if not, where it goes wrong and what could come there.
    pub fn explain(&self, word: &Word, context: &Context) -> Result<Explanation, Error> {
        explain::in_language(&self.0.clone().into(), &Segmentation::Words, &word.0, &context.budget()?).map(Explanation)
    }
}

impl Explanation {
    /// Where the string goes wrong, or `None` if the grammar or the language accepts it.
    pub fn rejection(&self) -> Option<Rejection> {
        match &self.0.finding {
            Finding::NoSentence(rejection) | Finding::NotInLanguage(rejection) => Some(Rejection::of(rejection)),
            Finding::Sentence { .. } | Finding::InLanguage => None,
        }
    }

    /// The string's first parse tree, if it is a sentence of a grammar.
    pub fn tree(&self) -> Option<Tree> {
        if let Finding::Sentence { tree, .. } = &self.0.finding { Some(Tree(tree.clone().into())) } else { None }
    }

    /// Where the approximation rejects the string, if the string is a sentence that the approximation lacks.
    pub fn loss(&self) -> Option<Rejection> {
        if let Some(Opinion::LosesSentence(rejection)) = &self.0.opinion {
            Some(Rejection::of(rejection))
        } else {
            None
        }
    }

    /// The rules that the string breaks, if the approximation accepts it though it is not a sentence.
    ///
    /// The list is empty in any other case, and also if no such rules could be found.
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
