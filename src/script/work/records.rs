//! The records of saved work, in version 1 of the format.
//!
//! The names of fields and variants are written to the file. Changing one, or a type, needs a new version and a reader
//! for the old one. No type of the rest of the crate appears here, so those types are free to change.

use std::path::PathBuf;
use std::time::Duration;

use serde::{Deserialize, Serialize};

/// The number of the line that holds an earlier record, counted from 1.
pub(super) type Line = usize;

/// A floating-point number as text, since JSON has no infinity.
pub(super) type Real = String;

/// One line of saved work.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Record {
    Nothing,
    Truth(bool),
    /// A whole number, in decimal digits.
    Whole(String),
    Real(Real),
    /// A number beyond the range of floating point, as its natural logarithm.
    Logarithm(Real),
    /// Text, with the folder to which it is relative as a path. A relative `folder` starts at the saved file's folder.
    Text {
        text: String,
        folder: PathBuf,
    },
    Word(Symbols),
    List(Vec<Line>),
    /// A function, as the text of its `def` and the folder of its script.
    Def {
        source: String,
        folder: PathBuf,
    },
    /// A map, as the key and the value of each entry.
    Map(Vec<(Line, Line)>),
    /// An anonymous function, as its text, the folder of its script, and the registers that it keeps.
    Lambda {
        source: String,
        folder: PathBuf,
        captured: Vec<(String, Line)>,
    },
    /// A built-in function, by its name.
    Builtin(String),
    /// The labels of an alphabet. The position of a label is its letter.
    Alphabet(Symbols),
    Automaton {
        alphabet: Line,
        automaton: Automaton,
    },
    Complement(Line),
    /// A network. Each part has a name, the step that each letter of its automaton stands for, and that automaton.
    Network {
        alphabet: Line,
        parts: Vec<(String, Vec<Step>, Automaton)>,
    },
    /// A language, with how it was made from a grammar.
    Approximation {
        language: Line,
        grammar: Line,
        side: Side,
        is_exact: bool,
        recipe: Option<String>,
    },
    /// A weighted network, with the states of each of its parts.
    Weighted {
        alphabet: Line,
        parts: Vec<Vec<WeightedState>>,
    },
    /// A transducer. The letters of its automaton are positions in `pairs`. A pair has an input letter and an output
    /// letter, either of which may be ε, and says whether it is a copy.
    Transducer {
        alphabet: Line,
        pairs: Vec<(Option<usize>, Option<usize>, bool)>,
        automaton: Automaton,
    },
    Grammar(Rules),
    /// A difference with a grammar: the left operand and the right one.
    Difference(Line, Line),
    Tree(Vec<Piece>),
    Drawing(Drawing),
    Comparison(Table),
    /// The name of a register, and the line of its value.
    Register(String, Line),
    /// The last record. A file without it has been cut short.
    End,
}

/// A deterministic automaton, whose start is state 0. An arc has a source, a class and a target, and a class lists its
/// letters.
#[derive(Serialize, Deserialize)]
pub(super) struct Automaton {
    pub states: usize,
    pub finals: Vec<u32>,
    pub classes: Vec<Vec<usize>>,
    pub arcs: Vec<(u32, usize, u32)>,
}

/// What an arc or an item of a rule does: it reads a letter or a terminal, or calls a part or a nonterminal.
#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Step {
    Read(usize),
    Call(usize),
}

/// A state of a weighted automaton. Weights are natural logarithms.
#[derive(Serialize, Deserialize)]
pub(super) struct WeightedState {
    /// The weight of ending in this state.
    pub stop: Real,
    /// The step, target and weight of each arc. An arc without a step reads ε.
    pub arcs: Vec<(Option<Step>, u32, Real)>,
}

/// A grammar. Terminals are positions in `terminals`, and nonterminals are positions in `names`.
#[derive(Serialize, Deserialize)]
pub(super) struct Rules {
    pub terminals: Symbols,
    pub names: Vec<String>,
    pub start: usize,
    /// The left-hand side, right-hand side and weight of each rule.
    pub rules: Vec<(usize, Vec<Step>, Option<f64>)>,
    /// A grammar with the same language, of which this one is a transformation.
    pub made_from: Option<Line>,
    /// The name of the file that the grammar was read from. The remaining fields count only if there is one.
    pub file: Option<String>,
    /// The tag of the language that is spoken, or `dtmf` for the keys of a telephone.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub spoken: Option<String>,
    /// Whether the file's rules had the semantic tags of JSGF or SRGS.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub has_tags: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub lexer: Option<Lexer>,
}

/// The lexer of an ANTLR grammar, as the files from which it is built again.
#[derive(Serialize, Deserialize)]
pub(super) struct Lexer {
    /// For each file, its name, its text, and whether its parser rules belong to the grammar.
    pub files: Vec<(String, String, bool)>,
    /// Whether the strings of the grammar are source text, and not tokens.
    pub is_of_source_text: bool,
}

/// A label. In JSON it is `null` for any symbol, `"word"` for a plain one, `["S", null]` for a structured one,
/// `{"chars": [["a", "z"]]}` for characters, or `{"token": "A"}` for the name of a token.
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

/// One piece of a parse tree, which is stored flat in the order of its bracketed form.
#[derive(Serialize, Deserialize)]
pub(super) enum Piece {
    Open(String),
    Leaf(Symbol),
    Close,
}

/// A graph to be drawn. Edges and `start` refer to nodes by their positions.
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

/// A comparison. The fields of this record and its parts are explained at their namesakes in `crate::compare`.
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

/// The row of one method in a comparison.
#[derive(Serialize, Deserialize)]
pub(super) struct Row {
    pub name: String,
    pub time: Duration,
    pub accepted: Option<usize>,
    pub measures: Option<Measures>,
    /// The method's automaton, unless it failed or was too large to expand.
    pub automaton: Option<Line>,
    /// The message of the limit that the method reached, and the resource that ran out.
    pub limit: Option<(String, Option<Resource>)>,
    pub is_unbeaten: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub effect: Option<Effect>,
}

/// In a comparison of constraints, what the constraint does that a row leaves out.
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

/// What was measured of one method's language.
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

/// How a method's language relates to that of the grammar.
#[derive(Serialize, Deserialize)]
pub(super) enum Relation {
    Exact,
    Superset,
    Subset,
    Neither,
    NoSuperset,
    Unknown,
}

/// How the search for a string ended: with one, with a proof that there is `None`, or with neither.
#[derive(Serialize, Deserialize)]
pub(super) enum Witness {
    Found(Symbols),
    None,
    NotFound,
}

/// The figures for the strings of one length.
#[derive(Serialize, Deserialize)]
pub(super) struct AtLength {
    pub strings: Option<Count>,
    pub precision: Option<Share>,
    pub recall: Option<Share>,
}

/// A proportion, with its confidence interval if it was sampled.
#[derive(Serialize, Deserialize)]
pub(super) struct Share {
    pub value: f64,
    pub interval: Option<(f64, f64)>,
}

/// Which rows of a comparison have equal languages, and which lie within which.
#[derive(Serialize, Deserialize)]
pub(super) struct Inclusions {
    pub groups: Vec<Vec<usize>>,
    pub covers: Vec<(usize, usize)>,
    pub undecided: usize,
    pub within: Vec<Vec<bool>>,
}
