//! The values of scripts, and the conversions by which one kind of value stands for another.

mod diff;
pub(super) mod heading;
mod items;
pub(super) mod map;
pub(super) mod number;
pub(super) mod records;
pub(super) mod show;

use std::path::Path;
use std::sync::Arc;

use heading::Heading;
use num_traits::ToPrimitive;

use crate::approx::{Approximation, Origin, Traced};
use crate::automaton::Budget;
use crate::compare::Comparison;
use crate::error::{Error, Result};
use crate::format::{Document, Drawing, Format};
use crate::grammar::{Grammar, Tree};
use crate::language::{Language, Regular, Weighted};
use crate::lexer::Segmentation;
use crate::script::Number;
use crate::script::syntax::Function;
use crate::strings::{Difference, Strings, Subject};
use crate::symbol::{Label, Word};
use crate::transducer::Transducer;

/// The value of an expression. Large contents are shared, so a value is cheap to clone.
#[derive(Clone)]
pub(crate) enum Value {
    /// The result of a function that returns nothing.
    Nothing,
    Truth(bool),
    Number(Number),
    /// Text, with the folder of the script in which it was written. As a path, the text is relative to that folder.
    Text(Arc<str>, Arc<Path>),
    /// One string of symbols.
    Word(Arc<Word>),
    /// A regular language. If it approximates a grammar, the origin says which grammar, and from which side.
    Language(Language, Option<Arc<Origin>>),
    Weighted(Weighted),
    Transducer(Transducer),
    Grammar(Grammar),
    /// A list, with its depth of nesting. The depth is 1 if no item is a list.
    List(Arc<Vec<Value>>, usize),
    Map(Arc<map::Map>),
    /// A function that a `def` has defined.
    Function(Arc<Function>),
    Builtin(Arc<Heading>),
    /// The table that `compare` makes.
    Comparison(Arc<Comparison>),
    Drawing(Arc<Drawing>),
    /// A parse tree.
    Tree(Arc<Tree>),
    /// A difference with a grammar, `x - g` or `g - x`, which need not be regular.
    Difference(Arc<Difference>),
}

impl Value {
    /// Text that, as a path, is relative to the working directory.
    pub fn text(text: impl Into<Arc<str>>) -> Self {
        Self::Text(text.into(), Path::new("").into())
    }

    /// A list of `items`. Its depth is not checked against the limit on nesting, as it is by `Scope::list`.
    pub(crate) fn list(items: impl IntoIterator<Item = impl Into<Self>>) -> Self {
        let items: Vec<Self> = items.into_iter().map(Into::into).collect();
        let depth = 1 + items.iter().map(Self::depth).max().unwrap_or(0);
        Self::List(items.into(), depth)
    }

    /// How deeply other values are nested in this one: 0 if it holds none.
    pub(crate) fn depth(&self) -> usize {
        match self {
            Self::List(_, depth) => *depth,
            Self::Map(map) => map.depth(),
            Self::Function(function) => function.captured.as_ref().map_or(0, |captured| captured.depth),
            _ => 0,
        }
    }

    /// The kind of the value as messages name it, such as "a grammar".
    pub(crate) fn kind(&self) -> &'static str {
        match self {
            Self::Nothing => "nothing",
            Self::Truth(_) => "a truth value",
            Self::Number(_) => "a number",
            Self::Text(..) => "text",
            Self::Word(_) => "a string",
            Self::Language(..) => "a language",
            Self::Weighted(_) => "a weighted automaton",
            Self::Transducer(_) => "a transducer",
            Self::Grammar(_) => "a grammar",
            Self::List(..) => "a list",
            Self::Map(_) => "a map",
            Self::Function(_) | Self::Builtin(_) => "a function",
            Self::Comparison(_) => "a comparison",
            Self::Drawing(_) => "a drawing",
            Self::Tree(_) => "a tree",
            Self::Difference(_) => "a difference with a grammar",
        }
    }

    /// The error for finding this value where `expected`, such as "a list", is needed.
    pub(crate) fn unexpected(&self, expected: &str) -> Error {
        Error::input(format!("expected {expected}, but found {}", self.kind()))
    }

    /// The value as a regular language.
    ///
    /// A flat list stands for the union of its items, text for the string of its words, and a weighted automaton for
    /// its support.
    pub fn to_language(&self, budget: &Budget) -> Result<Language> {
        match self {
            Self::Language(language, _) => language.without_members(budget),
            Self::Word(word) => Ok(Regular::word(word).into()),
            Self::Text(text, _) => Ok(Regular::word(&Word::from_text(text)).into()),
            Self::Weighted(weighted) => weighted.support(budget),
            Self::Transducer(transducer) => transducer.as_language().map(Language::from).ok_or_else(|| {
                self.unexpected("a language")
                    .hint("its sides are the languages `inputs(t)` and `outputs(t)`; `apply(t, x)` applies it to x")
            }),
            Self::List(items, 1) => {
                let items = items.iter().map(|item| item.to_language(budget)?.regular(budget));
                Ok(Regular::union(&items.collect::<Result<Vec<_>>>()?, budget)?.into())
            }
            Self::Grammar(_) => Err(self
                .unexpected("a regular language")
                .hint("make one of it with `exact(g)`, `best(g)` or a method such as `rtn(g)`")),
            Self::Difference(_) => {
                let uses = "`shortest`, `words`, `count`, `sample` and `in` take such a difference";
                Err(self
                    .unexpected("a regular language")
                    .hint(format!("{uses}; `exact(g)` or `best(g)` is an automaton")))
            }
            Self::Number(number) => {
                Err(self.unexpected("a language").hint(format!("the symbol is written `'{number}'`")))
            }
            Self::Builtin(builtin) => Err(self
                .unexpected("a language")
                .hint(format!("a call has no space before its bracket: `{}(…)`", builtin.name))),
            Self::Function(function) if function.captured.is_some() => Err(self
                .unexpected("a language")
                .hint("only a name can be called, so put the function into a register first: `f = m[\"f\"]; f(x)`")),
            Self::Function(function) => Err(self
                .unexpected("a language")
                .hint(format!("a call has no space before its bracket: `{}(…)`", function.name))),
            _ => Err(self.unexpected("a language")),
        }
    }

    /// Like [`Self::to_language`], but keeps all that is known of how the language was made.
    pub fn to_traced(&self, budget: &Budget) -> Result<Traced> {
        match self {
            Self::Language(language, origin) => Ok(Traced { language: language.clone(), origin: origin.clone() }),
            other => Ok(Traced { language: other.to_language(budget)?, origin: None }),
        }
    }

    /// Whether the value is an approximation, or was made from one by `&` or `|`.
    pub fn has_pedigree(&self) -> bool {
        matches!(self, Self::Language(_, Some(_)) | Self::Language(Language::Combined(_), _))
    }

    /// Whether the value is a transducer, or a flat list with a transducer among its items.
    pub fn is_transducer(&self) -> bool {
        let items = if let Self::List(items, 1) = self { &items[..] } else { std::slice::from_ref(self) };
        items.iter().any(|item| matches!(item, Self::Transducer(_)))
    }

    /// The language, if the value is one without any conversion.
    pub fn as_language(&self) -> Option<&Language> {
        if let Self::Language(language, _) = self { Some(language) } else { None }
    }

    /// How the value was made from a grammar, if it is an approximation.
    pub fn origin(&self) -> Option<Arc<Origin>> {
        if let Self::Language(_, origin) = self { origin.clone() } else { None }
    }

    /// The value as a set of strings that can be tested, counted and listed. If the value has a lexer for source text,
    /// the strings are that text and not its tokens.
    pub fn to_strings(&self, budget: &Budget) -> Result<Strings> {
        let strings = match self {
            Self::Grammar(grammar) => Strings::Grammar(grammar.clone()),
            Self::Difference(difference) => Strings::Difference(difference.clone()),
            _ => Strings::Language(self.to_traced(budget)?.language),
        };
        Ok(strings.through(self.segmentation()))
    }

    /// The value as a weighted automaton.
    ///
    /// A language that is not an approximation gets the weight 1 everywhere, which is what a file without weights
    /// means.
    pub fn to_weighted(&self, budget: &Budget) -> Result<Weighted> {
        match self {
            Self::Weighted(weighted) => Ok(weighted.clone()),
            Self::Language(language, None) => Weighted::of(&language.regular(budget)?.into(), budget),
            _ => Err(self.unexpected("a weighted automaton").hint("make one with `model(g)` or `train(x, corpus)`")),
        }
    }

    /// The value as what lines are tested against, or, with `has_scores`, as what gives them their weights.
    pub fn to_subject(&self, has_scores: bool, budget: &Budget) -> Result<Subject> {
        match self {
            Self::Grammar(grammar) => Ok(Subject::Grammar(grammar.clone())),
            _ if has_scores => self.to_weighted(budget).map(Subject::Weighted),
            _ => self.to_language(budget).map(Subject::Language),
        }
    }

    /// The value as one string of symbols. It must be a string, text, or a language or list with just one string.
    pub(crate) fn to_word(&self, budget: &Budget) -> Result<Word> {
        match self {
            Self::Word(word) => Ok((**word).clone()),
            Self::Text(text, _) => Ok(Word::from_text(text)),
            Self::List(items, 1) if items.len() == 1 => items[0].to_word(budget),
            Self::Language(language, _) => {
                let regular = language.regular(budget)?;
                // The language has no other string if its automaton is a single path: it has only the arcs of its
                // shortest string, none of them a class or a wildcard, no cycle, and one final state.
                let only = regular.shortest(budget)?.filter(|word| {
                    regular.dfa().live_letters().all(|live| regular.alphabet().label(live.1).is_symbol())
                        && regular.dfa().letter_arcs() == word.0.len()
                });
                let is_alone = regular.dfa().is_finite() && regular.dfa().final_states().count() == 1;
                only.filter(|_| is_alone).ok_or_else(|| {
                    self.unexpected("one string").hint("`x <= y` asks whether all strings of x are in y")
                })
            }
            _ => Err(self.unexpected("a string of symbols")),
        }
    }

    /// The value as text. A single plain symbol stands for its name.
    pub(crate) fn to_text(&self) -> Result<&str> {
        match self {
            Self::Text(text, _) => Ok(text),
            Self::Word(word) => {
                if let [symbol] = &word.0[..]
                    && let Some(text) = symbol.as_plain()
                {
                    Ok(text)
                } else {
                    Err(self.unexpected("text"))
                }
            }
            _ => Err(self.unexpected("text")),
        }
    }

    /// The value itself, if it is a `def` or a built-in.
    pub(crate) fn to_function(&self) -> Result<&Self> {
        if let Self::Function(_) | Self::Builtin(_) = self { Ok(self) } else { Err(self.unexpected("a function")) }
    }

    pub(crate) fn to_truth(&self) -> Result<bool> {
        if let Self::Truth(truth) = self { Ok(*truth) } else { Err(self.unexpected("`true` or `false`")) }
    }

    pub(crate) fn to_number(&self) -> Result<&Number> {
        if let Self::Number(number) = self { Ok(number) } else { Err(self.unexpected("a number")) }
    }

    /// The value as a whole number of at least `least`.
    pub(crate) fn to_count(&self, least: usize) -> Result<usize> {
        match self.to_number()? {
            Number::Whole(whole) if *whole >= least.into() => {
                whole.to_usize().ok_or_else(|| Error::limit(format!("{whole} is beyond every limit")))
            }
            other => Err(Error::input(format!("expected a whole number of at least {least}, but found {other}"))),
        }
    }

    pub(crate) fn to_list(&self) -> Result<&[Self]> {
        if let Self::List(items, _) = self { Ok(items) } else { Err(self.unexpected("a list")) }
    }

    pub(crate) fn to_map(&self) -> Result<&map::Map> {
        if let Self::Map(map) = self { Ok(map) } else { Err(self.unexpected("a map")) }
    }

    /// Whether the value is a grammar or an automaton whose symbols are characters. It is false of `Value::Text`.
    pub fn is_text(&self) -> bool {
        match self {
            Self::Grammar(grammar) => grammar.is_text(),
            Self::Language(language, _) => language.alphabet().is_text(),
            Self::Weighted(weighted) => weighted.alphabet().is_text(),
            _ => false,
        }
    }

    /// How a text that is tested against this value becomes a string of its symbols.
    pub fn segmentation(&self) -> Segmentation {
        match self.provenance() {
            Some(file) if file.segmentation.has_lexer() => file.segmentation.clone(),
            _ => Segmentation::plain(self.is_text()),
        }
    }

    /// What is known from the file of the grammar that the value is, or that it approximates.
    pub fn provenance(&self) -> Option<&Arc<crate::grammar::Provenance>> {
        match self {
            Self::Grammar(grammar) => grammar.provenance(),
            Self::Language(_, Some(origin)) => origin.grammar.provenance(),
            _ => None,
        }
    }

    pub fn to_grammar(&self) -> Result<&Grammar> {
        if let Self::Grammar(grammar) = self { Ok(grammar) } else { Err(self.unexpected("a grammar")) }
    }

    /// Whether the value is a grammar, or a grammar minus a regular language, which has a grammar too.
    pub fn is_context_free(&self) -> bool {
        match self {
            Self::Difference(difference) => difference.has_grammar(),
            other => matches!(other, Self::Grammar(_)),
        }
    }

    /// A grammar for the strings of the value. A regular language gets a right-linear one.
    pub fn as_rules(&self, budget: &Budget) -> Result<Grammar> {
        match self {
            Self::Grammar(grammar) => Ok(grammar.clone()),
            Self::Difference(difference) => difference.grammar(budget),
            _ => Grammar::of_language(&self.to_language(budget)?, budget),
        }
    }

    /// The comparisons, if the value is a non-empty list of nothing else.
    pub(crate) fn as_series(&self) -> Option<Vec<Arc<Comparison>>> {
        let comparison =
            |item: &Self| if let Self::Comparison(comparison) = item { Some(comparison.clone()) } else { None };
        self.to_list().ok().filter(|items| !items.is_empty())?.iter().map(comparison).collect()
    }

    /// The trees, if the value is a tree or a non-empty list of nothing else.
    pub(crate) fn as_trees(&self) -> Option<Vec<Arc<Tree>>> {
        let tree = |item: &Self| if let Self::Tree(tree) = item { Some(tree.clone()) } else { None };
        Some(self.to_list().unwrap_or(std::slice::from_ref(self)))
            .filter(|items| !items.is_empty())?
            .iter()
            .map(tree)
            .collect()
    }

    /// The value as what a writer of `format` takes.
    ///
    /// A list of strings is a corpus if that is the format, and otherwise the union of the strings.
    pub fn to_document(&self, format: Format, budget: &Budget) -> Result<Document> {
        Ok(match self {
            Self::Weighted(weighted) => Document::Weighted(weighted.clone()),
            Self::Transducer(transducer) if transducer.as_language().is_none() => {
                Document::Transducer(transducer.clone())
            }
            _ if self.is_context_free() => Document::Grammar(self.as_rules(budget)?),
            Self::Drawing(drawing) => Document::Drawing(drawing.clone()),
            Self::Comparison(comparison) => Document::Comparisons(vec![comparison.clone()]),
            Self::Tree(_) | Self::List(..) if self.as_trees().is_some() => {
                Document::Trees(self.as_trees().unwrap_or_default())
            }
            Self::List(items, _) if items.is_empty() && format == Format::Treebank => Document::Trees(Vec::new()),
            Self::List(items, _) => match self.as_series() {
                Some(series) => Document::Comparisons(series),
                None if format == Format::Corpus => {
                    Document::Corpus(items.iter().map(|item| item.to_word(budget)).collect::<Result<_>>()?)
                }
                None => Document::Language(self.to_language(budget)?),
            },
            _ => Document::Language(self.to_language(budget)?),
        })
    }
}

impl From<Document> for Value {
    fn from(document: Document) -> Self {
        match document {
            Document::Language(language) => Self::Language(language, None),
            Document::Weighted(weighted) => Self::Weighted(weighted),
            Document::Transducer(transducer) => Self::Transducer(transducer),
            // An n-gram model is only ever written, so no reader gives one.
            Document::Ngrams(_) => Self::Nothing,
            Document::Grammar(grammar) => Self::Grammar(grammar),
            Document::Corpus(words) => Self::list(words),
            Document::Drawing(drawing) => Self::Drawing(drawing),
            Document::Trees(trees) => Self::list(trees.into_iter().map(Self::Tree)),
            Document::Comparisons(series) => Self::list(series.into_iter().map(Self::Comparison)),
        }
    }
}

impl From<Strings> for Value {
    fn from(strings: Strings) -> Self {
        match strings {
            Strings::Language(language) => language.into(),
            Strings::Grammar(grammar) => grammar.into(),
            Strings::Difference(difference) => Self::Difference(difference),
            Strings::Source(source) => source.tokens.clone().into(),
        }
    }
}

impl From<Approximation> for Value {
    fn from(Approximation { language, origin }: Approximation) -> Self {
        Self::Language(language, Some(origin))
    }
}

impl From<bool> for Value {
    fn from(truth: bool) -> Self {
        Self::Truth(truth)
    }
}

impl From<usize> for Value {
    fn from(count: usize) -> Self {
        Self::Number(Number::Whole(count.into()))
    }
}

impl From<Number> for Value {
    fn from(number: Number) -> Self {
        Self::Number(number)
    }
}

impl From<Label> for Value {
    /// A symbol becomes a string of one symbol. A wildcard or a class becomes the language of its symbols.
    fn from(label: Label) -> Self {
        if !label.is_symbol() { Regular::label(label).into() } else { Word(vec![label]).into() }
    }
}

impl From<Word> for Value {
    fn from(word: Word) -> Self {
        Self::Word(Arc::new(word))
    }
}

impl From<Regular> for Value {
    fn from(regular: Regular) -> Self {
        Self::Language(regular.into(), None)
    }
}

impl From<Grammar> for Value {
    fn from(grammar: Grammar) -> Self {
        Self::Grammar(grammar)
    }
}

impl From<Language> for Value {
    fn from(language: Language) -> Self {
        Self::Language(language, None)
    }
}
