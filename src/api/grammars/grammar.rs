//! The type `Grammar`: making one, reading its rules, combining it with others, and parsing with it.

use std::fmt;
use std::path::Path;

use crate::api::{Context, Document, Label, Tree, Word};
use crate::error::{Error, Result, Source};
use crate::format::ReadOptions;
use crate::format::grammars::{self, cfg};
use crate::format::io::text;
use crate::grammar;

/// A context-free grammar, with or without weights. It is cheap to clone, and prints as its rules.
///
/// The trait [`Strings`](crate::Strings) has the methods that test, count and list its sentences, and
/// [`Export`](crate::Export) those that write it.
///
/// ```
/// let context = fsc::Context::new();
/// let grammar = fsc::Grammar::from_text("E -> E plus E | x", &context)?;
/// let trees = grammar.parse(&"x plus x".into(), 10, &context)?;
/// assert_eq!(trees[0].to_string(), "(E (E x) plus (E x))");
/// # Ok::<(), fsc::Error>(())
/// ```
#[derive(Clone)]
pub struct Grammar(pub(in crate::api) grammar::Grammar);

/// One rule of a grammar, with a single right-hand side.
///
/// ```
/// use fsc::{Context, Grammar};
///
/// let grammar = Grammar::from_text("S -> a S b | c", &Context::new())?;
/// let rule = grammar.rules().next().unwrap();
/// assert_eq!(rule.lhs, "S");
/// assert_eq!(rule.rhs.len(), 3);
/// assert_eq!(rule.weight, None);
/// # Ok::<(), fsc::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Rule {
    /// The name of the nonterminal on the left-hand side.
    pub lhs: String,
    /// The symbols of the right-hand side. There are none in an ε-rule.
    pub rhs: Vec<Item>,
    /// The rule's weight, or `None` in a grammar without weights.
    pub weight: Option<f64>,
}

/// A set of mutually recursive nonterminals, or a single nonterminal that is not recursive.
///
/// These are the strongly connected components of the graph in which a nonterminal points to those that its rules use.
///
/// ```
/// use fsc::{Context, Grammar};
///
/// let grammar = Grammar::from_text("S -> a S b | L; L -> x L | y", &Context::new())?;
/// let components = grammar.components();
/// assert_eq!(components[0].names, ["L"]);
/// assert!(components[0].is_recursive && !components[0].is_self_embedding);
/// assert!(components[1].is_self_embedding);
/// # Ok::<(), fsc::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Component {
    /// The names of the component's nonterminals.
    pub names: Vec<String>,
    /// Whether the rules of these nonterminals lead back to them, directly or not.
    pub is_recursive: bool,
    /// Whether these nonterminals can derive themselves with symbols on both sides, as in `E -> ( E )`.
    pub is_self_embedding: bool,
}

/// A symbol on the right-hand side of a [`Rule`].
///
/// ```
/// use fsc::{Context, Grammar, Item, Label};
///
/// let grammar = Grammar::from_text("S -> a S | b", &Context::new())?;
/// let rule = grammar.rules().next().unwrap();
/// assert_eq!(rule.rhs, [Item::Terminal(Label::Symbol("a".into())), Item::Nonterminal("S".into())]);
/// # Ok::<(), fsc::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Item {
    /// A terminal, with the label that says which symbols it matches.
    Terminal(Label),
    /// A nonterminal, with its name.
    Nonterminal(String),
}

impl Grammar {
    /// Reads a grammar in the `.cfg` notation, such as `S -> a S b | ε`.
    ///
    /// The rules stand on separate lines, or are separated by `;`. A bare name is a nonterminal if it has rules, and
    /// otherwise a terminal. `[0.5]` after an alternative is its weight.
    pub fn from_text(rules: &str, context: &Context) -> Result<Self, Error> {
        let source = Source::new("<text>", text::normalise(rules.to_owned()));
        context.with_files(|files| cfg::read_inline(&source, &source.text, files)).map(Self)
    }

    /// Makes the grammar that has these rules and the start symbol `start`.
    ///
    /// If any rule has a weight, the rules without one weigh 1, and a repeated rule counts each time it occurs.
    ///
    /// It is an error if a name is empty, if a weight is negative or not finite, or if a terminal is an empty class of
    /// characters or a [`Label::Pattern`].
    pub fn from_rules(start: &str, rules: impl IntoIterator<Item = Rule>) -> Result<Self, Error> {
        let mut builder = grammar::Builder::default();
        let start = nonterminal(&mut builder, start)?;
        for Rule { lhs, rhs, weight } in rules {
            if let Some(weight) = weight.filter(|weight| !(0.0..f64::INFINITY).contains(weight)) {
                return Err(Error::input(format!(
                    "a rule of `{lhs}` weighs {weight}; a weight must be finite and not negative"
                )));
            }
            let lhs = nonterminal(&mut builder, &lhs)?;
            let mut items = Vec::new();
            for item in &rhs {
                match item {
                    Item::Terminal(label) => items.extend(label.to_terminal()?.map(|label| builder.terminal(label))),
                    Item::Nonterminal(name) => items.push(grammar::Item::Nonterminal(nonterminal(&mut builder, name)?)),
                }
            }
            builder.add_weighted(lhs, items, weight);
        }
        Ok(Self(builder.finish_keeping_repeats(start)))
    }

    /// Reads the grammar in a file, whose extension tells its format. To pass options, use [`read`](crate::read).
    pub fn read(path: impl AsRef<Path>, context: &Context) -> Result<Self, Error> {
        match crate::api::read(&path, &ReadOptions::new(), context)? {
            Document::Grammar(grammar) => Ok(grammar),
            _ => Err(Error::input(format!("`{}` holds no grammar", path.as_ref().display()))),
        }
    }

    /// The name of the start symbol.
    pub fn start(&self) -> &str {
        self.0.name(self.0.start())
    }

    /// The grammar's rules, in the order in which they were given.
    pub fn rules(&self) -> impl ExactSizeIterator<Item = Rule> {
        self.0.rules().iter().map(|rule| Rule::of(rule, &self.0))
    }

    /// Whether some nonterminal can derive itself with symbols on both sides, as in `E -> ( E )`.
    ///
    /// Only rules that take part in some sentence count. A grammar without self-embedding has a regular language.
    pub fn is_self_embedding(&self) -> bool {
        self.0.self_embedding().is_some()
    }

    /// The grammar's sets of mutually recursive nonterminals. The rules of each use only itself and earlier sets.
    pub fn components(&self) -> Vec<Component> {
        let components = grammar::Components::of(&self.0);
        let component = |id| {
            let members = components.members(id);
            Component {
                names: members.iter().map(|&member| self.0.name(member).to_string()).collect(),
                is_recursive: components.is_recursive(members[0]),
                is_self_embedding: components.embeds_itself(members[0]),
            }
        };
        components.ids().map(component).collect()
    }

    /// A grammar for the sentences that are also in `language`. Weights are dropped, with a warning.
    pub fn intersection(&self, language: &crate::api::Language, context: &Context) -> Result<Self, Error> {
        self.unweighted(context).within(&(&language.0).into(), &context.budget()?).map(Self)
    }

    /// A grammar for the sentences of this grammar and those of `other`. Weights are dropped, with a warning.
    #[must_use]
    pub fn union(&self, other: &Self, context: &Context) -> Self {
        Self(grammar::Grammar::union(&[self.unweighted(context), other.unweighted(context)]))
    }

    pub(crate) fn is_weighted(&self) -> bool {
        self.0.is_weighted()
    }

    /// Up to `most` parse trees of `word`: the most probable first, and among equally probable ones the smallest.
    ///
    /// The list is empty if `word` is not a sentence.
    pub fn parse(&self, word: &Word, most: usize, context: &Context) -> Result<Vec<Tree>, Error> {
        Ok(crate::membership::explain::trees(&self.0, &word.0, most, &context.budget()?)?
            .into_iter()
            .map(|tree| Tree(tree.into()))
            .collect())
    }

    /// Cuts `text` into tokens with the lexer of an ANTLR grammar, and returns their names.
    ///
    /// It is an error if the grammar has no lexer, or if the text cannot be cut into tokens.
    pub fn tokens(&self, text: &str, context: &Context) -> Result<Word, Error> {
        self.doubted_lexer(context)?.all_terminals(text, &context.budget()?).map(Word)
    }

    /// The lexer of an ANTLR grammar, as a transducer from characters to tokens.
    ///
    /// It is an error if the grammar has no lexer, or if the lexer is not finite-state.
    pub fn lexer(&self, context: &Context) -> Result<crate::api::Transducer, Error> {
        crate::source_text::transducer(self.doubted_lexer(context)?, &context.budget()?).map(crate::api::Transducer)
    }

    /// The grammar's lexer, after a warning if it may differ from the one that ANTLR generates.
    ///
    /// A grammar that was read as source text got that warning when it was read, so it is not repeated.
    fn doubted_lexer(&self, context: &Context) -> Result<&crate::lexer::Lexer> {
        let lexer = self.0.lexer()?;
        if !self.0.segmentation().has_lexer() {
            lexer.doubt(&|warning| context.warn(warning));
        }
        Ok(lexer)
    }
}

/// The nonterminal called `name`, which is added to `builder` if it is new.
fn nonterminal(builder: &mut grammar::Builder, name: &str) -> Result<grammar::Nonterminal, Error> {
    if name.is_empty() {
        Err(Error::input("the name of a nonterminal cannot be empty"))
    } else {
        Ok(builder.nonterminal(name))
    }
}

impl Rule {
    /// Makes a rule to pass to [`Grammar::from_rules`].
    pub fn new(lhs: impl Into<String>, rhs: Vec<Item>, weight: Option<f64>) -> Self {
        Self { lhs: lhs.into(), rhs, weight }
    }

    pub(in crate::api) fn of(rule: &grammar::Rule, grammar: &grammar::Grammar) -> Self {
        let item = |item: &grammar::Item| match *item {
            grammar::Item::Terminal(terminal) => Item::Terminal(Label::of(&grammar.terminals()[terminal])),
            grammar::Item::Nonterminal(called) => Item::Nonterminal(grammar.name(called).to_string()),
        };
        Self {
            lhs: grammar.name(rule.lhs).to_string(),
            rhs: rule.rhs.iter().map(item).collect(),
            weight: grammar.is_weighted().then_some(rule.weight),
        }
    }
}

impl fmt::Display for Grammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&grammars::show(&self.0))
    }
}

impl fmt::Debug for Grammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Grammar({})", self.0.summary())
    }
}
