//! Context-free grammars: analysis, transformations, parsing, and inclusion in a regular language.

mod analysis;
mod builder;
mod helpers;
mod parsing;
mod precedence;
mod sentences;
mod transform;
mod written;

use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

pub(crate) use analysis::components::{Components, Recursion};
pub(crate) use analysis::first_sets::{FirstSets, FirstSetsByTerminal};
pub(crate) use analysis::invariants::Invariant;
pub(crate) use analysis::lengths::Shortest;
pub use analysis::production_graph::Colour;
pub(crate) use analysis::production_graph::Edge;
pub(crate) use analysis::terminal_set::TerminalSet;
pub(crate) use builder::{Builder, Expansion};
pub(crate) use parsing::all_parses::{AllParses, Event};
pub(crate) use parsing::derivations::{Derivations, Move};
pub(crate) use parsing::input::{Input, Sentence};
pub(crate) use parsing::phrases::{Phrase, Phrases, RuleTree};
pub(crate) use parsing::recogniser::{Numbered, Recogniser};
pub(crate) use parsing::tree::{Piece, Tree};
pub(crate) use parsing::trie::Node;
pub(crate) use parsing::vocabulary::{Matching, Vocabulary};
pub(crate) use precedence::{Associativity, Declarations, Operators, Precedence, Resolution};
pub(crate) use sentences::by_length::SentencesByLength;
pub(crate) use sentences::sampling::RuleSampler;
use smol_str::SmolStr;
pub(crate) use transform::factored::Factored;
pub(crate) use transform::left_corner::Cycle;
pub(crate) use transform::transduce::{Move as Output, Rewriter};
pub(crate) use written::{Exception, Role, WrittenGrammar, WrittenRule};

use crate::automaton::{ArcLabel, Rows};
use crate::error::{Error, Result};
use crate::id::{Id, id_type};
use crate::language::Kinship;
use crate::lexer::{Lexer, Segmentation};
use crate::symbol::{Label, Letter};

id_type! {
    /// A position in [`Grammar::terminals`].
    Terminal
}

id_type! {
    /// A position in [`Grammar::names`].
    Nonterminal
}

/// A method's automaton has no alphabet yet: its letters are the terminals of its grammar, number for number.
impl From<Terminal> for ArcLabel {
    fn from(terminal: Terminal) -> Self {
        Letter::new(terminal.index()).into()
    }
}

/// A symbol of a right-hand side.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Item {
    Terminal(Terminal),
    Nonterminal(Nonterminal),
}

impl Item {
    pub fn nonterminal(self) -> Option<Nonterminal> {
        if let Self::Nonterminal(nonterminal) = self { Some(nonterminal) } else { None }
    }

    pub fn terminal(self) -> Option<Terminal> {
        if let Self::Terminal(terminal) = self { Some(terminal) } else { None }
    }
}

/// A production: `lhs` may be replaced by the sequence `rhs`.
#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub lhs: Nonterminal,
    pub rhs: Vec<Item>,
    /// The weight of the rule, which is 1 in a grammar without weights.
    pub weight: f64,
}

impl Rule {
    /// The nonterminals of the right-hand side, from left to right.
    pub fn nonterminals(&self) -> impl Iterator<Item = Nonterminal> + Clone {
        self.rhs.iter().filter_map(|item| item.nonterminal())
    }
}

/// An immutable grammar, cheap to clone. Transformations keep the numbers of the terminals.
#[derive(Clone, Debug)]
pub(crate) struct Grammar {
    body: Arc<Body>,
    start: Nonterminal,
    /// A grammar from which this one was made without changing the language.
    source: Option<Arc<Grammar>>,
    /// What is known from the file, if this very grammar was read from one. See also [`Self::provenance`].
    pub file: Option<Arc<Provenance>>,
    /// The rules as their author wrote them, if a reader has recorded those.
    pub written: Option<Arc<WrittenGrammar>>,
    /// The groups and repetitions for which a reader has made up nonterminals. A part of a grammar keeps this, so that
    /// messages about it can show what the author wrote.
    helpers: Option<Arc<helpers::Helpers>>,
}

/// What is known of a grammar from the file that it was read from.
#[derive(Clone, Debug, Default)]
pub(crate) struct Provenance {
    pub name: SmolStr,
    /// Every file that has some of its rules.
    pub paths: Vec<PathBuf>,
    /// The tag of the language that is spoken, or `dtmf` for the keys of a telephone.
    pub spoken: Option<SmolStr>,
    /// Whether its rules have the semantic tags of JSGF or SRGS, which are not read.
    pub has_tags: bool,
    /// The lexer of an ANTLR grammar, or the error that says why it cannot be used.
    pub lexer: Option<Result<Arc<Lexer>>>,
    /// Holds the lexer if the file was read as a grammar of source text. Otherwise the terminals decide how a text is
    /// split into symbols; see [`Grammar::segmentation`].
    pub segmentation: Segmentation,
}

/// The symbols and rules of a grammar, which its clones share, also those with another start symbol.
#[derive(Debug)]
struct Body {
    /// A number that no other body of this process has.
    serial: u64,
    terminals: Vec<Label>,
    names: Vec<SmolStr>,
    rules: Vec<Rule>,
    /// Positions in `rules`, for each left-hand side.
    by_lhs: Rows<u32, Nonterminal>,
    is_weighted: bool,
    /// Whether some terminal is a character or a class of them. It is stored because it is needed for each string that
    /// is tested.
    is_text: bool,
    /// The trie of the rules, which is built when it is first needed.
    trie: OnceLock<Arc<parsing::trie::Trie>>,
}

impl Grammar {
    fn new(
        terminals: Vec<Label>,
        names: Vec<SmolStr>,
        rules: Vec<Rule>,
        start: Nonterminal,
        is_weighted: bool,
    ) -> Self {
        static BODIES_MADE: AtomicU64 = AtomicU64::new(0);
        let serial = BODIES_MADE.fetch_add(1, Ordering::Relaxed);
        let by_lhs = Rows::group(names.len(), rules.iter().map(|rule| rule.lhs).zip(0..));
        let is_text = terminals.iter().any(Label::is_text);
        Self {
            body: Arc::new(Body {
                serial,
                terminals,
                names,
                rules,
                by_lhs,
                is_weighted,
                is_text,
                trie: OnceLock::new(),
            }),
            start,
            source: None,
            file: None,
            written: None,
            helpers: None,
        }
    }

    pub fn start(&self) -> Nonterminal {
        self.start
    }

    /// The grammar with the same rules and another start symbol. Its language may differ, so it keeps no record of a
    /// source or a file.
    pub fn with_start(&self, start: Nonterminal) -> Self {
        Self { body: self.body.clone(), start, source: None, file: None, written: None, helpers: self.helpers.clone() }
    }

    /// Records the rules as their author wrote them. The first such record also explains the names of helpers.
    pub fn written_as(self, written: WrittenGrammar) -> Self {
        let written = Arc::new(written);
        let helpers = self.helpers.or_else(|| helpers::Helpers::of(&written));
        Self { written: Some(written), helpers, ..self }
    }

    /// Records that the names of this grammar mean what they do in `whole`, of which it is a part.
    fn named_like(self, whole: &Self) -> Self {
        Self { helpers: whole.helpers.clone(), ..self }
    }

    /// A grammar with the same rules, in which each terminal is replaced by the label at its position in `terminals`.
    pub fn with_terminals(&self, terminals: Vec<Label>) -> Self {
        Self::new(terminals, self.names().to_vec(), self.rules().to_vec(), self.start, self.is_weighted())
    }

    pub fn terminals(&self) -> &[Label] {
        &self.body.terminals
    }

    /// The number after the last terminal, which stands for the end of the input in a set of lookaheads.
    pub fn end_marker(&self) -> Terminal {
        Terminal::new(self.terminals().len())
    }

    /// Gives the same rules under the same numbers, each from right to left.
    pub fn mirrored(&self) -> Self {
        let mirror = |rule: &Rule| Rule { rhs: rule.rhs.iter().rev().copied().collect(), ..*rule };
        let rules = self.rules().iter().map(mirror).collect();
        Self::new(self.terminals().to_vec(), self.names().to_vec(), rules, self.start, self.is_weighted())
    }

    /// The terminals that some rule uses.
    pub fn used_terminals(&self) -> impl Iterator<Item = &Label> {
        let mut used = vec![false; self.terminals().len()];
        for terminal in self.rules().iter().flat_map(|rule| &rule.rhs).filter_map(|item| item.terminal()) {
            used[terminal] = true;
        }
        self.terminals().iter().zip(used).filter_map(|(label, used)| used.then_some(label))
    }

    /// The name of each nonterminal.
    pub fn names(&self) -> &[SmolStr] {
        &self.body.names
    }

    pub fn name(&self, nonterminal: Nonterminal) -> &SmolStr {
        &self.body.names[nonterminal]
    }

    pub fn nonterminals(&self) -> impl DoubleEndedIterator<Item = Nonterminal> + Clone + use<> {
        (0..self.names().len()).map(Nonterminal::new)
    }

    /// The nonterminal called `name`. It is an error if there is none.
    pub fn find(&self, name: &str) -> Result<Nonterminal> {
        self.nonterminals().find(|&nonterminal| self.name(nonterminal) == name).ok_or_else(|| {
            Error::input(format!("the grammar has no nonterminal `{name}`"))
                .suggest(name, self.names().iter().map(SmolStr::as_str))
        })
    }

    pub fn rules(&self) -> &[Rule] {
        &self.body.rules
    }

    /// The positions in [`Self::rules`] of the rules of `lhs`.
    pub fn rule_numbers(&self, lhs: Nonterminal) -> &[u32] {
        &self.body.by_lhs[lhs]
    }

    pub fn rules_of(&self, lhs: Nonterminal) -> impl Iterator<Item = &Rule> + Clone {
        self.rule_numbers(lhs).iter().map(|&rule| &self.body.rules[rule as usize])
    }

    pub fn is_weighted(&self) -> bool {
        self.body.is_weighted
    }

    /// This grammar without its weights. Rules that differed only in their weights become one.
    pub fn without_weights(&self) -> Self {
        if !self.is_weighted() {
            return self.clone();
        }
        let mut builder = Builder::with_symbols_of(self);
        for rule in self.rules() {
            builder.add(rule.lhs, rule.rhs.clone());
        }
        builder.finish(self.start).named_like(self)
    }

    /// This grammar with new weights. `weigh` is given the position of each rule and the rule itself, and the rules
    /// keep their order.
    pub fn reweighted(&self, weigh: impl Fn(usize, &Rule) -> f64) -> Self {
        let mut builder = Builder::with_symbols_of(self);
        for (position, rule) in self.rules().iter().enumerate() {
            builder.add_weighted(rule.lhs, rule.rhs.clone(), Some(weigh(position, rule)));
        }
        Self { file: self.source().unwrap_or(self).file.clone(), ..builder.finish_keeping_repeats(self.start) }
    }

    /// Records that this grammar has the language of `source`.
    pub fn made_from(self, source: &Self) -> Self {
        Self { source: Some(source.source.clone().unwrap_or_else(|| Arc::new(source.clone()))), ..self }
    }

    /// The original grammar from which this one was made without changing the language, if there is one.
    pub fn source(&self) -> Option<&Self> {
        self.source.as_deref()
    }

    /// What is known from the file of this grammar, or from that of its [`Self::source`].
    pub fn provenance(&self) -> Option<&Arc<Provenance>> {
        self.source().unwrap_or(self).file.as_ref()
    }

    /// How a text becomes a string of this grammar's terminals.
    pub fn segmentation(&self) -> Segmentation {
        match self.provenance() {
            Some(file) if file.segmentation.has_lexer() => file.segmentation.clone(),
            _ => Segmentation::plain(self.is_text()),
        }
    }

    /// The lexer of an ANTLR grammar, whether its strings are source text or tokens.
    pub fn lexer(&self) -> Result<&Arc<Lexer>> {
        match self.provenance().and_then(|file| file.lexer.as_ref()) {
            Some(lexer) => lexer.as_ref().map_err(Error::clone),
            None => {
                Err(Error::input("this grammar has no lexer; only a grammar that is read from a `.g4` file has one"))
            }
        }
    }

    /// The reduced grammar of the rules for which `is_kept` holds.
    pub fn with_rules_where(&self, is_kept: impl Fn(&Rule) -> bool) -> Self {
        let rules = self.rules().iter().filter(|rule| is_kept(rule)).cloned().collect();
        Self::new(self.terminals().to_vec(), self.names().to_vec(), rules, self.start, self.is_weighted()).reduced()
    }

    /// Whether the two grammars are known to have the same language, because both are the same original or were made
    /// from it.
    pub fn is_kin_of(&self, other: &Self) -> bool {
        self.kinship() == other.kinship()
    }

    /// What this grammar has in common with just those that it [is kin of](Self::is_kin_of).
    pub fn kinship(&self) -> Kinship {
        let original = self.source.as_deref().unwrap_or(self);
        Kinship { rules: original.body.serial, start: original.start.index() }
    }

    /// Whether the two grammars have the same start symbol and the same rules, in any order. Symbols are compared by
    /// their names, and weights are ignored.
    pub fn has_same_rules(&self, other: &Self) -> bool {
        let spelt = |grammar: &Self| {
            // `Ok` and `Err` serve only to keep a terminal apart from a nonterminal.
            let spell = |item: &Item| match *item {
                Item::Terminal(terminal) => Ok(grammar.terminals()[terminal].clone()),
                Item::Nonterminal(nonterminal) => Err(grammar.name(nonterminal).clone()),
            };
            let spell_rule =
                |rule: &Rule| (grammar.name(rule.lhs).clone(), rule.rhs.iter().map(spell).collect::<Vec<_>>());
            (
                grammar.name(grammar.start).clone(),
                grammar.rules().iter().map(spell_rule).collect::<hashbrown::HashSet<_>>(),
            )
        };
        spelt(self) == spelt(other)
    }

    /// The trie of the rules, which the parsers walk. The first call builds it.
    pub fn trie(&self) -> &Arc<parsing::trie::Trie> {
        self.body.trie.get_or_init(|| Arc::new(parsing::trie::Trie::new(self)))
    }
}
