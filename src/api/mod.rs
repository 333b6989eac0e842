//! The public Rust API. Every release keeps it working, so it wraps the crate's own types and shows none of them.
//!
//! It converts arguments and results, and holds no logic that a script or the command would need too.

mod approximation;
mod comparison;
mod context;
mod drawing;
mod explanation;
mod files;
mod grammar;
mod graph;
mod language;
mod methods;
mod session;
mod strings;
mod symbols;
mod transforms;
mod tree;
mod value;
mod weighted;

pub use approximation::{Approximation, BestOptions, PatternOptions, Verdict};
pub use comparison::{AtLength, CompareOptions, Comparison, Measures, Row};
pub use context::{Context, Progress};
pub use drawing::Drawing;
pub use explanation::{BrokenRule, Explanation, Rejection};
pub use files::{Document, Export, ReadOptions, WriteOptions, read, read_corpus};
pub use grammar::{Grammar, Item, Rule};
pub use graph::{Edge, Graph};
pub use language::{Language, Transitions};
pub use methods::CycleOptions;
pub use session::{Output, Session};
pub use strings::{Count, Difference, Listing, Strings, Witness};
pub use symbols::{Label, Symbol, Word};
pub use tree::{Piece, Tree};
pub use value::Value;
pub use weighted::{Perplexity, Trained, TrainedGrammar, Weighted};
