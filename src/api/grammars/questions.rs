//! Whether a grammar is ambiguous, and whether two have the same language.

use std::fmt;

use crate::api::{Context, Grammar, Tree, Word};
use crate::error::{Error, Result};
use crate::format::report;
use crate::grammar;
use crate::questions::Omission;
use crate::questions::{self, ambiguity};

/// Whether some sentence has two trees. It prints as `fsc ambiguity` does.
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

/// A sentence with two trees.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TwoTrees {
    /// The whole sentence.
    pub sentence: Word,
    /// The two subtrees at the highest node where the trees of the sentence differ.
    pub trees: [Tree; 2],
    /// The two at which they part, or the one that is cut in two ways.
    pub rules: Vec<WrittenRule>,
}

/// An alternative of a rule, as its author wrote it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct WrittenRule {
    /// That of its nonterminal.
    pub name: String,
    /// For people; a long one is cut short.
    pub body: String,
    /// That of its file, from 1.
    pub line: Option<usize>,
}

/// How the languages of two grammars differ. It prints as `fsc diff` does.
#[derive(Clone, Debug)]
pub struct Diff(questions::Diff);

/// The sentences of one grammar that the other lacks.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct OnlyIn {
    /// Some of them, the shortest first, each with the rule that most likely made it.
    pub sentences: Vec<(Word, Option<WrittenRule>)>,
    /// Whether it is proved that there are none.
    pub is_proved_empty: bool,
    /// There is none that is shorter.
    pub clear_below: usize,
    /// How many longer sentences were tried.
    pub tried: usize,
}

impl Grammar {
    /// Looks for a sentence with two trees, and for a proof that there is none.
    pub fn ambiguity(&self, context: &Context) -> Result<Ambiguity, Error> {
        ambiguity::ambiguity(&self.0, &context.budget()?).map(Ambiguity)
    }

    /// Looks for sentences that only one of the two has, and for proofs that there are none.
    pub fn diff(&self, new: &Self, context: &Context) -> Result<Diff, Error> {
        questions::diff(&self.0, &new.0, &context.budget()?).map(Diff)
    }
}

impl Ambiguity {
    /// `None` if there is neither a witness nor a proof. What is settled does not count.
    pub fn is_ambiguous(&self) -> Option<bool> {
        self.0.answer().holds().map(|is_unambiguous| !is_unambiguous)
    }

    /// The answer in one word, as JSON has it: `"ambiguous"`, `"unambiguous"` or `"unknown"`.
    pub fn verdict(&self) -> &'static str {
        self.0.verdict()
    }

    /// The distinct ones that were found, with the shortest sentence first.
    pub fn ambiguities(&self) -> Vec<TwoTrees> {
        self.0.open.iter().map(TwoTrees::of).collect()
    }

    /// Those that Yacc's precedences, or the order of an ANTLR rule's operators, settle.
    pub fn settled(&self) -> Vec<TwoTrees> {
        self.0.settled.iter().map(TwoTrees::of).collect()
    }

    /// Why it is unambiguous, in words.
    pub fn proof(&self) -> Option<String> {
        self.0.proof.map(|proof| proof.to_string())
    }

    /// Without a witness or a proof, the rules at which two trees might part.
    pub fn doubts(&self) -> Vec<WrittenRule> {
        self.0.doubts.iter().map(WrittenRule::of).collect()
    }

    /// A search by length has shown that no shorter sentence is ambiguous.
    pub fn clear_below(&self) -> usize {
        self.0.clear_below
    }

    /// What the answer does not take into account: any of `"precedence"`, `"predicates"`, `"lexer"` and `"loops"`.
    pub fn left_out(&self) -> Vec<&'static str> {
        self.0.left_out.iter().map(Omission::name).collect()
    }

    /// As `fsc ambiguity --format json` prints it.
    pub fn to_json(&self) -> String {
        report::ambiguity_json(&self.0)
    }
}

impl Diff {
    /// `None` if there is neither a witness nor a proof.
    pub fn is_same(&self) -> Option<bool> {
        self.0.answer().holds()
    }

    /// The answer in one word, as JSON has it: `"same"`, `"different"` or `"unknown"`.
    pub fn verdict(&self) -> &'static str {
        self.0.verdict()
    }

    /// What the first grammar has and the second lacks.
    pub fn only_old(&self) -> OnlyIn {
        OnlyIn::of(&self.0.only_old)
    }

    /// What the second has and the first lacks.
    pub fn only_new(&self) -> OnlyIn {
        OnlyIn::of(&self.0.only_new)
    }

    /// What the files have and the answer does not take into account: any of `"precedence"`, `"predicates"`,
    /// `"lexer"`, `"weights"` and `"tags"`.
    pub fn left_out(&self) -> Vec<&'static str> {
        self.0.left_out.iter().map(Omission::name).collect()
    }

    /// As `fsc diff --format json` prints it.
    pub fn to_json(&self) -> String {
        report::diff_json(&self.0)
    }

    /// With what the two grammars are called.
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
