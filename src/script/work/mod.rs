//! Saved work: a line that names the format, and then a record of JSON on each line.
//!
//! A record refers to earlier ones by their line numbers, so what registers share is stored once. The records and the
//! types in them are a released format: a change to one needs a new version, and a reader for the old.

mod restore;
mod save;

use std::path::PathBuf;
use std::time::Duration;

use num_bigint::BigUint;
pub(super) use restore::restore;
pub(super) use save::save;
use serde::{Deserialize, Serialize};
use smol_str::SmolStr;

use crate::approx::Side;
use crate::compare::{Inclusions, Measures, Settings};
use crate::error::Resource;
use crate::format::Drawing;
use crate::grammar::Tree;
use crate::symbol::{Label, Word};

/// No script can begin so.
const MARK: &str = "%fsc work ";
const VERSION: &str = "1";

pub(super) fn is_saved_work(text: &str) -> bool {
    text.starts_with(MARK)
}

/// The line of an earlier record.
type Line = usize;

/// A floating-point number as text, since JSON has no infinity.
type Real = String;

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Record {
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
    Word(Word),
    List(Vec<Line>),
    Def {
        source: String,
        folder: PathBuf,
    },
    Builtin(String),
    Alphabet(Vec<Label>),
    Automaton {
        alphabet: Line,
        automaton: Automaton,
    },
    Complement(Line),
    Network {
        alphabet: Line,
        parts: Vec<(SmolStr, Vec<Step>, Automaton)>,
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
    Grammar(Rules),
    Difference(Line, Line),
    Tree(Tree),
    Drawing(Drawing),
    Comparison(Table),
    Register(SmolStr, Line),
    /// Without it, the file was cut short.
    End,
}

/// State 0 is the start. An arc is its source, class and target; a class lists its letters.
#[derive(Serialize, Deserialize)]
struct Automaton {
    states: usize,
    finals: Vec<u32>,
    classes: Vec<Vec<usize>>,
    arcs: Vec<(u32, usize, u32)>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Step {
    Read(usize),
    Call(usize),
}

/// Weights are natural logarithms.
#[derive(Serialize, Deserialize)]
struct WeightedState {
    stop: Real,
    arcs: Vec<(Option<Step>, u32, Real)>,
}

/// A right-hand side reads terminals and calls nonterminals.
#[derive(Serialize, Deserialize)]
struct Rules {
    terminals: Vec<Label>,
    names: Vec<SmolStr>,
    start: usize,
    rules: Vec<(usize, Vec<Step>, Option<f64>)>,
    made_from: Option<Line>,
    file: Option<SmolStr>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    spoken: Option<SmolStr>,
}

#[derive(Serialize, Deserialize)]
struct Table {
    grammar: Line,
    settings: Settings,
    sentences: Vec<BigUint>,
    grammatical: Option<usize>,
    rows: Vec<TableRow>,
    inclusions: Inclusions,
    near_misses: usize,
    is_partial: bool,
}

#[derive(Serialize, Deserialize)]
struct TableRow {
    name: String,
    time: Duration,
    accepted: Option<usize>,
    measures: Option<Measures>,
    automaton: Option<Line>,
    limit: Option<(String, Option<Resource>)>,
    is_unbeaten: bool,
}
