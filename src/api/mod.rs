//! The public Rust API. Every release keeps it working, so it wraps the crate's own types and shows none of them.
//!
//! It converts arguments and results, and holds no logic that a script or the command would need too.

mod approximation;
mod comparison;
mod constraints;
mod context;
mod destination;
mod drawing;
mod explanation;
mod files;
mod filter;
mod grammar;
mod graph;
mod language;
mod language_model;
mod methods;
mod questions;
mod recommendation;
mod repl;
mod session;
mod strings;
mod symbols;
mod transducer;
mod transforms;
mod tree;
mod value;
mod weighted;

pub use approximation::{Approximation, BestOptions, PatternOptions, Verdict};
pub use comparison::{AtLength, CompareOptions, Comparison, Measures, Row};
pub use constraints::{Constraints, Effect, Intersection};
pub use context::{Context, Progress};
pub use drawing::Drawing;
pub use explanation::{BrokenRule, Explanation, Rejection};
pub use files::{Document, Export, read, read_corpus};
pub use filter::FilterOptions;
pub use grammar::{Component, Grammar, Item, Rule};
pub use graph::{Edge, Graph};
pub use language::{Language, Transitions};
pub use language_model::{LanguageModel, ModelOptions, ModelTest};
pub use methods::{CycleOptions, GeOptions};
pub use questions::{Ambiguity, Diff, OnlyIn, TwoTrees, WrittenRule};
pub use recommendation::Wishes;
pub use session::{Output, Session};
pub use strings::{Count, Difference, Listing, Strings, Witness};
pub use symbols::{Label, Symbol, Word};
pub use transducer::{Matches, PairEdge, Transducer};
pub use tree::{Piece, Tree};
pub use value::Value;
pub use weighted::{Perplexity, Trained, TrainedGrammar, Weighted};

/// What the command needs beyond the public API: streams, messages as they arise, and help with typing.
pub(crate) mod command {
    pub(crate) use super::destination::{Destination, is_standard_stream};
    pub(crate) use super::files::{Input, open};
    pub(crate) use super::filter::{Judged, Streaming, score_text};
    pub(crate) use super::repl::{Completion, Highlight, Names, Statements, highlights, is_unfinished};
    pub(crate) use crate::format::unwritable;
    pub(crate) use crate::script::{Host, Profile};
}
