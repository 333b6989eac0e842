//! A lexer that behaves like ANTLR's, and cuts source text into tokens.
//!
//! `automaton` determinises the rules lazily, as texts need more states, and `scan` runs that automaton over a text.
//!
//! # Words
//!
//! - The rules are a graph of *nodes*: a nondeterministic automaton in which one rule can call another. The reader of
//!   ANTLR grammars builds it.
//! - A *mode* is a list of rules, as in ANTLR. The lexer keeps a stack of modes, and uses only the rules of the top
//!   one.
//! - A *match* is the longest text at a position that some rule of the present mode accepts. If two rules accept that
//!   text, the earlier one wins.
//! - Each alternative of a rule has an *ending*, which holds its commands. The ending says what becomes of a match,
//!   such as a token or nothing, and how the modes change.
//! - A *class* is a set of characters that no rule tells apart.

mod automaton;
mod scan;
mod segmentation;

use std::fmt;
use std::sync::Mutex;

pub(crate) use automaton::{Automaton, Explored, ExploredState, State};
pub(crate) use scan::Lexed;
pub(crate) use segmentation::Segmentation;
use smol_str::SmolStr;

use crate::error::{Source, Warning};
use crate::symbol::{CharIndex, CharSet, Label};

/// A position in [`Definition::nodes`].
pub(crate) type NodeId = u32;

/// A state of the nondeterministic automaton of the rules. `next` is the node that follows it.
#[derive(Clone)]
pub(crate) enum Node {
    /// Reads one character of the set with the index `set` in [`Definition::sets`].
    Read { set: usize, next: NodeId },
    /// Matches only at the end of the text, as ANTLR's `EOF` does.
    EndOfText { next: NodeId },
    /// Goes on at any of `targets` without reading, and prefers earlier ones. A *lazy* fork belongs to a non-greedy
    /// operator such as `*?`. A path through one is dropped once a preferred path of the same rule has matched.
    Fork { targets: Vec<NodeId>, is_lazy: bool },
    /// Matches the rule with the index `rule` in [`Definition::rules`].
    Call { rule: usize, next: NodeId },
    /// Ends an alternative, whose ending has the index `ending` in [`Definition::endings`].
    Return { ending: usize },
}

/// A rule of the lexer, or a fragment.
pub(crate) struct Rule {
    pub name: SmolStr,
    pub start: NodeId,
}

/// What happens when an alternative of a rule has matched.
pub(crate) struct Ending {
    /// The index of the alternative's rule in [`Definition::rules`].
    pub rule: usize,
    pub outcome: Outcome,
    /// `None` without a `channel` command. Otherwise, whether that channel is hidden from the parser.
    pub hides: Option<bool>,
    /// The changes to the stack of modes, in order.
    pub changes: Vec<ModeChange>,
}

/// What becomes of the text of a match.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Outcome {
    /// The text is a token, of the type with this index in [`Definition::tokens`].
    Token(usize),
    /// The text is dropped.
    Skip,
    /// The text becomes the beginning of the token that a later match completes, as with ANTLR's `more`.
    More,
    /// The parser sees nothing from here on.
    EndOfText,
}

/// One of ANTLR's commands `mode`, `pushMode` and `popMode`.
#[derive(Clone, Copy)]
pub(crate) enum ModeChange {
    Set(usize),
    Push(usize),
    Pop,
}

/// The stack of modes, with the present mode last. It is never empty.
pub(crate) type Modes = Vec<usize>;

/// A kind of token, such as `NUMBER`.
pub(crate) struct TokenType {
    /// The terminal that stands for such a token in the grammar.
    pub label: Label,
    /// The token's text, if its rule is nothing but one literal.
    pub literal: Option<String>,
}

/// A lexer as it was read from its files.
#[derive(Default)]
pub(crate) struct Definition {
    pub nodes: Vec<Node>,
    /// The sets of characters that the nodes read.
    pub sets: Vec<CharSet>,
    pub rules: Vec<Rule>,
    /// For each mode, the indices of its rules in order of preference. Lexing begins in mode 0.
    pub modes: Vec<Vec<usize>>,
    pub endings: Vec<Ending>,
    pub tokens: Vec<TokenType>,
    /// The names of the parser's rules.
    pub parser_rules: Vec<SmolStr>,
    /// The warning for the lexer's users if its files have code in a programming language, which is not run.
    pub doubt: Option<Warning>,
    /// The files that the lexer was read from. Saved work stores these, and not the nodes.
    pub files: Vec<LexerFile>,
}

/// One of the files that a lexer was read from.
pub(crate) struct LexerFile {
    pub source: Source,
    /// Whether the parser rules in this file belong to the grammar.
    pub gives_rules: bool,
}

/// A lexer that is ready to scan texts. Threads can share it.
pub(crate) struct Lexer {
    pub definition: Definition,
    /// The classes of characters. Every character is in exactly one.
    pub classes: Vec<CharSet>,
    /// One character of each class.
    pub examples: Vec<char>,
    class_of: CharIndex<u32>,
    /// The class of each ASCII character, which saves the search in `class_of`.
    class_of_ascii: [u32; 128],
    /// The automaton with the states that earlier texts have needed. A scan takes it out and puts it back, so a scan
    /// that runs at the same time builds another and does not wait.
    cached_automaton: Mutex<Option<Automaton>>,
}

impl Lexer {
    pub fn new(definition: Definition) -> Self {
        let classes = CharSet::partition(&[&definition.sets[..], &[CharSet::all()]].concat());
        let class_of = CharIndex::new(classes.iter().cloned().zip(0..));
        Self {
            examples: classes.iter().filter_map(CharSet::example).collect(),
            class_of_ascii: std::array::from_fn(|code| class_of.get(char::from(code as u8)).copied().unwrap_or(0)),
            definition,
            classes,
            class_of,
            cached_automaton: Mutex::default(),
        }
    }

    /// Passes a warning to `warn` if this lexer may differ from the one that ANTLR generates.
    pub fn doubt(&self, warn: &dyn Fn(Warning)) {
        if let Some(doubt) = &self.definition.doubt {
            warn(doubt.clone());
        }
    }

    /// The index in `classes` of the class that holds `c`.
    pub fn class_of(&self, c: char) -> usize {
        self.class_of.get(c).map_or(0, |&class| class as usize)
    }

    pub fn rule_name(&self, ending: &Ending) -> &str {
        &self.definition.rules[ending.rule].name
    }
}

impl fmt::Debug for Lexer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Lexer").field("rules", &self.definition.rules.len()).finish_non_exhaustive()
    }
}

impl Ending {
    /// The type of token that the parser gets from a match with this ending, if it gets one. This assumes that no
    /// `more` came before the match, since that could hide the token.
    pub fn token(&self) -> Option<usize> {
        if let (Outcome::Token(token), None | Some(false)) = (self.outcome, self.hides) { Some(token) } else { None }
    }

    /// Whether a match with this ending is skipped or hidden, as white space and comments are.
    pub fn is_silent(&self) -> bool {
        self.outcome == Outcome::Skip || matches!(self.outcome, Outcome::Token(_)) && self.hides == Some(true)
    }

    /// Applies the ending's changes to `modes`. Returns `false` if a `popMode` has no mode to return to.
    #[inline]
    pub fn change(&self, modes: &mut Modes) -> bool {
        for change in &self.changes {
            match *change {
                ModeChange::Push(mode) => modes.push(mode),
                ModeChange::Pop if modes.len() == 1 => return false,
                ModeChange::Pop => _ = modes.pop(),
                ModeChange::Set(mode) => {
                    modes.pop();
                    modes.push(mode);
                }
            }
        }
        true
    }
}
