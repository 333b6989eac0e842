//! Whether a grammar is ambiguous, and whether two have the same language.

use std::fmt;

use crate::api::{Context, Grammar, Tree, Value, Word};
use crate::error::{Error, Result};
use crate::format::report;
use crate::grammar;
use crate::questions::Omission;
use crate::questions::{self, ambiguity};

/// The answer of [`Grammar::ambiguity`]: whether some sentence has two parse trees.
///
/// The question is undecidable, so the answer is such a sentence, a proof that there is none, or how far the search
/// went. It prints as the report of `fsc ambiguity`.
///
/// ```
/// let context = fsc::Context::new();
/// let answer = fsc::Grammar::from_text("E -> E plus E | x", &context)?.ambiguity(&context)?;
/// assert_eq!(answer.is_ambiguous(), Some(true));
/// assert_eq!(answer.ambiguities()[0].sentence, "x plus x plus x".into());
/// # Ok::<(), fsc::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Ambiguity(ambiguity::Ambiguity);

/// A sentence that has two parse trees, and the place where the trees differ.
///
/// ```
/// let context = fsc::Context::new();
/// let answer = fsc::Grammar::from_text("S -> A | B; A -> x; B -> x", &context)?.ambiguity(&context)?;
/// let found = answer.ambiguities().remove(0);
/// assert_eq!(found.sentence, "x".into());
/// assert_eq!(found.trees.map(|tree| tree.to_string()), ["(S (A x))", "(S (B x))"]);
/// # Ok::<(), fsc::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TwoTrees {
    /// The whole sentence.
    pub sentence: Word,
    /// The two subtrees at the highest node where the trees of the sentence differ.
    pub trees: [Tree; 2],
    /// The two alternatives that the trees use at that node, or the one alternative that divides the same symbols among
    /// its parts in two ways.
    pub rules: Vec<WrittenRule>,
}

/// One alternative of a rule, as its author wrote it in the grammar file.
///
/// ```
/// let context = fsc::Context::new();
/// let answer = fsc::Grammar::from_text("E -> E plus E | x", &context)?.ambiguity(&context)?;
/// let rule = answer.ambiguities()[0].rules[0].clone();
/// assert_eq!(rule.name, "E");
/// assert_eq!(rule.body, "E plus E");
/// assert_eq!(rule.line, Some(1));
/// # Ok::<(), fsc::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct WrittenRule {
    /// The name of the nonterminal on the left-hand side.
    pub name: String,
    /// The right-hand side as text for people to read. A long one is abbreviated.
    pub body: String,
    /// The line of the grammar file on which the rule stands, counted from 1, if that is known.
    pub line: Option<usize>,
}

/// The answer of [`Grammar::diff`]: how the languages of two grammars differ.
///
/// The question is undecidable, so the answer is a sentence that only one grammar has, a proof that there is none, or
/// how far the search went. It prints as the report of `fsc diff`.
///
/// ```
/// use fsc::{Context, Grammar};
///
/// let context = Context::new();
/// let old = Grammar::from_text("S -> a S b | c", &context)?;
/// let factored = Grammar::from_text("S -> a T | c; T -> S b", &context)?;
/// assert_eq!(old.diff(&factored, &context)?.is_same(), Some(true));
/// # Ok::<(), fsc::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Diff(questions::Diff);

/// One direction of a [`Diff`]: the sentences of one grammar that the other lacks.
///
/// ```
/// use fsc::{Context, Grammar};
///
/// let context = Context::new();
/// let old = Grammar::from_text("S -> a S b | c", &context)?;
/// let new = Grammar::from_text("S -> a S b | c | d", &context)?;
/// let diff = old.diff(&new, &context)?;
/// assert!(diff.only_old().is_proved_empty);
/// assert_eq!(diff.only_new().sentences[0].0, "d".into());
/// # Ok::<(), fsc::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct OnlyIn {
    /// The sentences that were found, shortest first, each with the rule that most likely accounts for it.
    pub sentences: Vec<(Word, Option<WrittenRule>)>,
    /// Whether it is proved that the other grammar lacks no sentence.
    pub is_proved_empty: bool,
    /// The length up to which the search was complete: the other grammar lacks no sentence that is shorter.
    pub clear_below: usize,
    /// The number of longer sentences that were tested against the other grammar.
    pub tried: usize,
}

impl Grammar {
    /// Searches for a sentence with two parse trees, and for a proof that there is none.
    ///
    /// [`Limits::effort`](crate::Limits::effort) scales how far the search goes.
    pub fn ambiguity(&self, context: &Context) -> Result<Ambiguity, Error> {
        ambiguity::ambiguity(&self.0, &context.budget()?).map(Ambiguity)
    }

    /// Searches for sentences that only this grammar or only `new` has, and for proofs that there are none.
    ///
    /// [`Limits::effort`](crate::Limits::effort) scales how far the search goes.
    pub fn diff(&self, new: &Self, context: &Context) -> Result<Diff, Error> {
        questions::diff(&self.0, &new.0, &context.budget()?).map(Diff)
    }
}

impl Value {
    /// Like [`Grammar::diff`], but either side may also be a language, an approximation or a weighted automaton.
    ///
    /// Between two regular languages the answer is always decided, and each witness is a shortest one. Weights are not
    /// compared.
    ///
    /// ```
    /// use fsc::{Context, Language, Value, Word};
    ///
    /// let context = Context::new();
    /// let old = Value::Language(Language::from_pattern("[0-9]+", &context)?);
    /// let new = Value::Language(Language::from_pattern("0|[1-9][0-9]*", &context)?);
    /// assert_eq!(old.diff(&new, &context)?.only_old().sentences[0].0, Word::from_chars("00"));
    /// # Ok::<(), fsc::Error>(())
    /// ```
    pub fn diff(&self, new: &Self, context: &Context) -> Result<Diff, Error> {
        let budget = context.budget()?;
        self.to_script(&budget)?.diff(&new.to_script(&budget)?, &budget).map(Diff)
    }
}

impl Ambiguity {
    /// Whether the grammar is ambiguous, or `None` if neither an ambiguous sentence nor a proof was found.
    ///
    /// The [settled](Self::settled) ambiguities do not count.
    pub fn is_ambiguous(&self) -> Option<bool> {
        self.0.answer().holds().map(|is_unambiguous| !is_unambiguous)
    }

    /// The answer in one word, as in the JSON report: `"ambiguous"`, `"unambiguous"` or `"unknown"`.
    pub fn verdict(&self) -> &'static str {
        self.0.verdict()
    }

    /// The distinct ambiguities that were found and are not [settled](Self::settled), shortest sentence first.
    pub fn ambiguities(&self) -> Vec<TwoTrees> {
        self.0.open.iter().map(TwoTrees::of).collect()
    }

    /// The ambiguities that are resolved by Yacc's precedence declarations, or by the order of the operators in an
    /// ANTLR rule.
    pub fn settled(&self) -> Vec<TwoTrees> {
        self.0.settled.iter().map(TwoTrees::of).collect()
    }

    /// The reason why the grammar is unambiguous, in words, if a proof was found.
    pub fn proof(&self) -> Option<String> {
        self.0.proof.map(|proof| proof.to_string())
    }

    /// If the answer is unknown, the rules at which two parse trees of one sentence might still differ.
    pub fn doubts(&self) -> Vec<WrittenRule> {
        self.0.doubts.iter().map(WrittenRule::of).collect()
    }

    /// The length up to which the search was complete: no shorter sentence has an unsettled ambiguity.
    pub fn clear_below(&self) -> usize {
        self.0.clear_below
    }

    /// The features of the grammar file that the answer does not take into account: any of `"precedence"`,
    /// `"predicates"`, `"actions"`, `"lexer"` and `"loops"`.
    pub fn left_out(&self) -> Vec<&'static str> {
        self.0.left_out.iter().map(Omission::name).collect()
    }

    /// The report as JSON, as `fsc ambiguity --format json` prints it.
    pub fn to_json(&self) -> String {
        report::ambiguity_json(&self.0)
    }
}

impl Diff {
    /// Whether the two grammars have the same sentences, or `None` if neither a difference nor a proof was found.
    pub fn is_same(&self) -> Option<bool> {
        self.0.answer().holds()
    }

    /// The answer in one word, as in the JSON report: `"same"`, `"different"` or `"unknown"`.
    pub fn verdict(&self) -> &'static str {
        self.0.verdict()
    }

    /// The sentences that the old grammar has and the new one lacks.
    pub fn only_old(&self) -> OnlyIn {
        OnlyIn::of(&self.0.only_old)
    }

    /// The sentences that the new grammar has and the old one lacks.
    pub fn only_new(&self) -> OnlyIn {
        OnlyIn::of(&self.0.only_new)
    }

    /// The features of the grammar files that the answer does not take into account: any of `"precedence"`,
    /// `"starts"`, `"predicates"`, `"lexer"`, `"weights"` and `"tags"`.
    pub fn left_out(&self) -> Vec<&'static str> {
        self.0.left_out.iter().map(Omission::name).collect()
    }

    /// The report as JSON, as `fsc diff --format json` prints it.
    pub fn to_json(&self) -> String {
        report::diff_json(&self.0)
    }

    /// The report as text, in which the old and the new grammar are called by `names`.
    pub(crate) fn in_words(&self, names: [&str; 2]) -> String {
        self.0.in_words(names).to_string()
    }
}

impl TwoTrees {
    fn of(found: &ambiguity::TwoTrees) -> Self {
        Self {
            sentence: Word(found.sentence.clone()),
            trees: found.trees.clone().map(|tree| Tree(tree.into())),
            rules: found.rules.iter().map(WrittenRule::of).collect(),
        }
    }
}

impl WrittenRule {
    fn of(rule: &grammar::WrittenRule) -> Self {
        Self { name: rule.name.clone(), body: rule.body.clone(), line: rule.line }
    }
}

impl OnlyIn {
    fn of(direction: &questions::Direction) -> Self {
        let sentences =
            direction.lost.iter().map(|lost| (Word(lost.sentence.clone()), lost.rule.as_ref().map(WrittenRule::of)));
        Self {
            sentences: sentences.collect(),
            is_proved_empty: direction.is_proved,
            clear_below: direction.clear_below,
            tried: direction.tried,
        }
    }
}

impl fmt::Display for Ambiguity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl fmt::Display for Diff {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.in_words(questions::Diff::USUAL_NAMES).fmt(f)
    }
}
