//! ANTLR's lexer, which cuts source text into tokens.
//!
//! # Words
//!
//! - The rules are a graph of *nodes*, which a reader of grammars makes.
//! - A *match* is the longest text at a place that some rule of the present mode takes. Of two rules, the first wins.
//! - The *ending* of the alternative that took it says what becomes of a match: a token, or nothing; and a change of mode.
//! - A *class* is a set of characters that no rule tells apart.
//!
//! `automaton` makes states of the nodes as they are needed, and `scan` runs those over a text.

mod automaton;
mod scan;

use std::fmt;
use std::sync::Mutex;

pub(crate) use automaton::{Automaton, Explored, ExploredState, State};
pub(crate) use scan::Lexed;
use smol_str::SmolStr;

use crate::error::{Source, Warning};
use crate::symbol::{CharIndex, CharSet, Label};

/// A position in [`Definition::nodes`].
pub(crate) type NodeId = u32;

#[derive(Clone)]
pub(crate) enum Node {
    /// A character of that one of [`Definition::sets`].
    Read {
        set: usize,
        next: NodeId,
    },
    EndOfText {
        next: NodeId,
    },
    /// Earlier targets come first. After a *lazy* fork, a way is dropped once an earlier one of its rule has matched.
    Fork {
        targets: Vec<NodeId>,
        is_lazy: bool,
    },
    Call {
        rule: usize,
        next: NodeId,
    },
    /// The end of an alternative, with that one of [`Definition::endings`].
    Return {
        ending: usize,
    },
}

pub(crate) struct Rule {
    pub name: SmolStr,
    pub start: NodeId,
}

pub(crate) struct Ending {
    pub rule: usize,
    pub outcome: Outcome,
    /// Whether it names a channel, and then whether that is another than the parser's.
    pub hides: Option<bool>,
    pub changes: Vec<ModeChange>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Outcome {
    /// That one of [`Definition::tokens`].
    Token(usize),
    Skip,
    /// The next match goes on with the same token.
    More,
    /// The parser sees nothing from here on.
    EndOfText,
}

#[derive(Clone, Copy)]
pub(crate) enum ModeChange {
    Set(usize),
    Push(usize),
    Pop,
}

/// The present mode is the last. It is never empty.
pub(crate) type Modes = Vec<usize>;

pub(crate) struct TokenType {
    /// The terminal of the grammar.
    pub label: Label,
    /// The text that is all of its rule.
    pub literal: Option<String>,
}

/// A lexer as its files have it.
#[derive(Default)]
pub(crate) struct Definition {
    pub nodes: Vec<Node>,
    pub sets: Vec<CharSet>,
    pub rules: Vec<Rule>,
    /// For each mode, its rules in order. Lexing begins in mode 0.
    pub modes: Vec<Vec<usize>>,
    pub endings: Vec<Ending>,
    pub tokens: Vec<TokenType>,
    /// The names of the parser's rules.
    pub parser_rules: Vec<SmolStr>,
    /// What whoever uses the lexer should be told, if it has code of another language.
    pub doubt: Option<Warning>,
    /// The files themselves, which is the form in which it is saved.
    pub files: Vec<LexerFile>,
}

pub(crate) struct LexerFile {
    pub source: Source,
    /// Whether the parser's rules in it count.
    pub gives_rules: bool,
}

pub(crate) struct Lexer {
    pub definition: Definition,
    /// Together they have every character.
    pub classes: Vec<CharSet>,
    /// One character of each class.
    pub examples: Vec<char>,
    class_of: CharIndex<u32>,
    class_of_ascii: [u32; 128],
    /// The states that earlier texts have needed.
    idle: Mutex<Option<Automaton>>,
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
            idle: Mutex::default(),
        }
    }

    /// Warns if it may differ from the lexer that ANTLR makes.
    pub fn doubt(&self, warn: &dyn Fn(Warning)) {
        if let Some(doubt) = &self.definition.doubt {
            warn(doubt.clone());
        }
    }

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
    /// The token that the parser gets from a match of its own.
    pub fn token(&self) -> Option<usize> {
        if let (Outcome::Token(token), None | Some(false)) = (self.outcome, self.hides) { Some(token) } else { None }
    }

    /// Whether the parser gets nothing, and the next match begins anew.
    pub fn is_silent(&self) -> bool {
        self.outcome == Outcome::Skip || matches!(self.outcome, Outcome::Token(_)) && self.hides == Some(true)
    }

    /// `false` if it leaves a mode that nothing has entered.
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
