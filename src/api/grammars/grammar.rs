//! Grammars.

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
/// ```
/// let context = fsc::Context::new();
/// let grammar = fsc::Grammar::from_text("E -> E plus E | x", &context)?;
/// let trees = grammar.parse(&"x plus x".into(), 10, &context)?;
/// assert_eq!(trees[0].to_string(), "(E (E x) plus (E x))");
/// # Ok::<(), fsc::Error>(())
/// ```
#[derive(Clone)]
pub struct Grammar(pub(in crate::api) grammar::Grammar);

/// One rule of a grammar.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Rule {
    /// The name of the nonterminal.
    pub lhs: String,
    /// Empty for ε.
    pub rhs: Vec<Item>,
    /// `None` in a grammar without weights.
    pub weight: Option<f64>,
}

/// A set of mutually recursive nonterminals, or one that is not recursive.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Component {
    /// Those of its nonterminals.
    pub names: Vec<String>,
    /// Whether their rules lead back to them.
    pub is_recursive: bool,
    /// Whether they can get symbols on both of their sides.
    pub is_self_embedding: bool,
}

/// A symbol of a right-hand side.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Item {
    /// The symbols that it matches.
    Terminal(Label),
    /// Its name.
    Nonterminal(String),
}

impl Grammar {
    /// Rules in the `.cfg` notation, on lines of their own or separated by `;`.
    pub fn from_text(rules: &str, context: &Context) -> Result<Self, Error> {
        let source = Source::new("<text>", text::normalise(rules.to_owned()));
        context.with_files(|files| cfg::read_inline(&source, &source.text, files)).map(Self)
    }

    /// The grammar of these rules. If any has a weight, the others weigh 1, and a repeated one counts each time.
    pub fn from_rules(start: &str, rules: impl IntoIterator<Item = Rule>) -> Result<Self, Error> {
        let mut builder = grammar::Builder::default();
        let start = nonterminal(&mut builder, start)?;
        for Rule { lhs, rhs, weight } in rules {
            if let Some(weight) = weight.filter(|weight| !(0.0..f64::INFINITY).contains(weight)) {
                return Err(Error::input(format!(
                    "a rule of `{lhs}` weighs {weight}; a weight is finite and not negative"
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

    /// The grammar in a file, whose extension tells its format. [`read`](crate::read) takes options.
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

    /// In the order in which they were given.
    pub fn rules(&self) -> impl ExactSizeIterator<Item = Rule> {
        self.0.rules().iter().map(|rule| Rule::of(rule, &self.0))
    }

    /// Whether a nonterminal can get symbols on both of its sides. If none can, the language is regular.
    pub fn is_self_embedding(&self) -> bool {
        self.0.self_embedding().is_some()
    }

    /// The sets of mutually recursive nonterminals. Each uses only itself and earlier ones.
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

    /// The grammar of the sentences that `language` has too. Weights are dropped, with a warning.
    pub fn intersection(&self, language: &crate::api::Language, context: &Context) -> Result<Self, Error> {
        self.unweighted(context).within(&(&language.0).into(), &context.budget()?).map(Self)
    }

    /// The grammar of the sentences of either. Weights are dropped, with a warning.
    #[must_use]
    pub fn union(&self, other: &Self, context: &Context) -> Self {
        Self(grammar::Grammar::union(&[self.unweighted(context), other.unweighted(context)]))
    }

    pub(crate) fn is_weighted(&self) -> bool {
        self.0.is_weighted()
    }

    /// The first `most` trees of a sentence: the most probable first, and of equal ones the smallest.
    pub fn parse(&self, word: &Word, most: usize, context: &Context) -> Result<Vec<Tree>, Error> {
        Ok(crate::membership::explain::trees(&self.0, &word.0, most, &context.budget()?)?
            .into_iter()
            .map(|tree| Tree(tree.into()))
            .collect())
    }

    /// The names of the tokens that the lexer of an ANTLR grammar makes of `text`. It is an error if that cannot be cut.
    pub fn tokens(&self, text: &str, context: &Context) -> Result<Word, Error> {
        self.doubted_lexer(context)?.all_terminals(text, &context.budget()?).map(Word)
    }

    /// That lexer as a transducer from characters to tokens. It is an error if it is not regular.
    pub fn lexer(&self, context: &Context) -> Result<crate::api::Transducer, Error> {
        crate::source_text::transducer(self.doubted_lexer(context)?, &context.budget()?).map(crate::api::Transducer)
    }

    /// Reading has warned of its code only if the strings are source text.
    fn doubted_lexer(&self, context: &Context) -> Result<&crate::lexer::Lexer> {
        let lexer = self.0.lexer()?;
        if !self.0.segmentation().has_lexer() {
            lexer.doubt(&|warning| context.warn(warning));
        }
        Ok(lexer)
    }
}

fn nonterminal(builder: &mut grammar::Builder, name: &str) -> Result<grammar::Nonterminal, Error> {
    if name.is_empty() { Err(Error::input("a nonterminal has no name")) } else { Ok(builder.nonterminal(name)) }
}

impl Rule {
    /// For [`Grammar::from_rules`].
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
