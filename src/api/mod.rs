//! The public Rust API. Every release must keep it working, so it wraps the crate's internal types and exposes none of
//! them.
//!
//! This module only converts arguments and results. It holds no logic that a script or the command would need too.

mod approximating;
mod grammars;
mod io;
mod languages;
mod running;

pub use approximating::approximation::{Approximation, BestOptions, PatternOptions, Verdict};
pub use approximating::comparison::{AtLength, CompareOptions, Comparison, Measures, Row};
pub use approximating::methods::{CycleOptions, GeOptions};
pub use approximating::missed::Missed;
pub use approximating::recommendation::Wishes;
pub use grammars::explanation::{BrokenRule, Explanation, Rejection};
pub use grammars::grammar::{Component, Grammar, Item, Rule};
pub use grammars::language_model::{LanguageModel, ModelOptions, ModelTest};
pub use grammars::questions::{Ambiguity, Diff, OnlyIn, TwoTrees, WrittenRule};
pub use grammars::tree::{Piece, Tree};
pub use io::drawing::Drawing;
pub use io::files::{Document, Export, read, read_corpus};
pub use io::filter::{FilterOptions, JudgedFile};
pub use languages::constraints::{Constraints, Effect, Intersection};
pub use languages::graph::{Edge, Graph};
pub use languages::language::{Language, Transitions};
pub use languages::strings::{Count, Difference, Listing, Strings, Witness};
pub use languages::symbols::{Label, Symbol, Word};
pub use languages::transducer::{Matches, PairEdge, Transducer};
pub use languages::weighted::{Perplexity, Trained, TrainedGrammar, Weighted};
pub use running::context::{Context, Progress};
pub use running::session::{Output, Session};
pub use running::value::Value;

/// What the command needs beyond the public API: streams, messages as they arise, and help with typing.
pub(crate) mod command {
    pub(crate) use super::io::destination::{Destination, is_standard_stream};
    pub(crate) use super::io::files::{Input, open};
    pub(crate) use super::io::filter::{Judged, Streaming, score_text};
    pub(crate) use super::running::repl::{Completion, Highlight, Names, Statements, highlights, is_unfinished};
    pub(crate) use crate::format::unwritable;
    pub(crate) use crate::script::{Host, Profile};
}
