//! Version 1 of the format. A change to a name or a type here needs a new version, and a reader for the old.
//!
//! No type of the rest of the crate appears here, so those are free to change.

use std::path::PathBuf;
use std::time::Duration;

use serde::{Deserialize, Serialize};

/// The line of an earlier record.
pub(super) type Line = usize;

/// A floating-point number as text, since JSON has no infinity.
pub(super) type Real = String;

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Record {
    Nothing,
    Truth(bool),
    Whole(String),
    Real(Real),
    Logarithm(Real),
    /// A relative folder starts at that of the file.
    Text {
        text: String,
        folder: PathBuf,
    },
    Word(Symbols),
    List(Vec<Line>),
    Def {
        source: String,
        folder: PathBuf,
    },
    Builtin(String),
    Alphabet(Symbols),
    Automaton {
        alphabet: Line,
        automaton: Automaton,
    },
    Complement(Line),
    Network {
        alphabet: Line,
        parts: Vec<(String, Vec<Step>, Automaton)>,
    },
    Approximation {
        language: Line,
        grammar: Line,
        side: Side,
        is_exact: bool,
        recipe: Option<String>,
    },
    Weighted {
        alphabet: Line,
        parts: Vec<Vec<WeightedState>>,
    },
    /// The letters of its automaton are the `pairs`: a letter or ε on each side, and whether it is copied.
    Transducer {
        alphabet: Line,
        pairs: Vec<(Option<usize>, Option<usize>, bool)>,
        automaton: Automaton,
    },
    Grammar(Rules),
    Difference(Line, Line),
    Tree(Vec<Piece>),
    Drawing(Drawing),
    Comparison(Table),
    Register(String, Line),
    /// Without it, the file was cut short.
    End,
}

/// State 0 is the start. An arc is its source, class and target; a class lists its letters.
#[derive(Serialize, Deserialize)]
pub(super) struct Automaton {
    pub states: usize,
    pub finals: Vec<u32>,
    pub classes: Vec<Vec<usize>>,
    pub arcs: Vec<(u32, usize, u32)>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Step {
    Read(usize),
    Call(usize),
}

/// Weights are natural logarithms.
#[derive(Serialize, Deserialize)]
pub(super) struct WeightedState {
    pub stop: Real,
    pub arcs: Vec<(Option<Step>, u32, Real)>,
}

/// A right-hand side reads terminals and calls nonterminals.
#[derive(Serialize, Deserialize)]
pub(super) struct Rules {
    pub terminals: Symbols,
    pub names: Vec<String>,
    pub start: usize,
    pub rules: Vec<(usize, Vec<Step>, Option<f64>)>,
    pub made_from: Option<Line>,
    pub file: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub spoken: Option<String>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub has_tags: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub lexer: Option<Lexer>,
}

/// The files of an ANTLR grammar: for each, its name, its text, and whether its parser's rules count.
#[derive(Serialize, Deserialize)]
pub(super) struct Lexer {
    pub files: Vec<(String, String, bool)>,
    pub is_of_source_text: bool,
}

/// `null` for any symbol, `"word"`, `["S", null]`, `{"chars": [["a", "z"]]}`, or `{"token": "A"}`.
#[derive(Serialize, Deserialize)]
#[serde(untagged)]
pub(super) enum Symbol {
    Any,
    Plain(String),
    Structured(Vec<Option<String>>),
    Text { chars: Vec<(char, char)> },
    Token { token: String },
}

pub(super) type Symbols = Vec<Symbol>;

#[derive(Serialize, Deserialize)]
pub(super) enum Side {
    Superset,
    Subset,
}

#[derive(Serialize, Deserialize)]
pub(super) enum Piece {
    Open(String),
    Leaf(Symbol),
    Close,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Drawing {
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
    pub start: Option<usize>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Node {
    pub label: String,
    pub shape: Shape,
}

#[derive(Serialize, Deserialize)]
pub(super) enum Shape {
    State,
    FinalState,
    Box,
    Text,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Edge {
    pub from: usize,
    pub to: usize,
    pub label: String,
    pub colour: Ink,
}

#[derive(Serialize, Deserialize)]
pub(super) enum Ink {
    Black,
    Blue,
    Red,
}

/// A whole number in base 2³², the lowest digit first.
pub(super) type Count = Vec<u32>;

#[derive(Serialize, Deserialize)]
pub(super) struct Table {
    pub grammar: Line,
    pub settings: Settings,
    pub sentences: Vec<Count>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sentences_by_class: Option<Vec<Count>>,
    pub grammatical: Option<usize>,
    pub rows: Vec<Row>,
    pub inclusions: Inclusions,
    pub near_misses: usize,
    pub is_partial: bool,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Settings {
    pub max_length: usize,
    pub samples: usize,
    pub seed: u64,
    pub corpus: Option<Vec<Symbols>>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Row {
    pub name: String,
    pub time: Duration,
    pub accepted: Option<usize>,
    pub measures: Option<Measures>,
    pub automaton: Option<Line>,
    /// The message of the limit that was reached.
    pub limit: Option<(String, Option<Resource>)>,
    pub is_unbeaten: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub effect: Option<Effect>,
}

#[derive(Serialize, Deserialize)]
pub(super) enum Effect {
    Rejects(Symbols),
    Redundant,
    Idle(Symbols),
    Loses(Symbols),
}

#[derive(Serialize, Deserialize)]
pub(super) enum Resource {
    States,
    Memory,
    Time,
    Work,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Measures {
    pub states: Option<usize>,
    pub arcs: Option<usize>,
    pub has_wildcards: bool,
    pub accepted: Option<usize>,
    pub accepted_misses: Option<Vec<bool>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub held: Option<f64>,
    pub relation: Relation,
    pub wrongly_accepted: Witness,
    pub lost: Witness,
    pub by_length: Vec<AtLength>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub by_class: Option<Vec<AtLength>>,
}

#[derive(Serialize, Deserialize)]
pub(super) enum Relation {
    Exact,
    Superset,
    Subset,
    Neither,
    NoSuperset,
    Unknown,
}

#[derive(Serialize, Deserialize)]
pub(super) enum Witness {
    Found(Symbols),
    None,
    NotFound,
}

#[derive(Serialize, Deserialize)]
pub(super) struct AtLength {
    pub strings: Option<Count>,
    pub precision: Option<Share>,
    pub recall: Option<Share>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Share {
    pub value: f64,
    pub interval: Option<(f64, f64)>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Inclusions {
    pub groups: Vec<Vec<usize>>,
    pub covers: Vec<(usize, usize)>,
    pub undecided: usize,
    pub within: Vec<Vec<bool>>,
}
