//! The public Rust API. Every release keeps it working, so it wraps the crate's own types and shows none of them.
//!
//! It converts arguments and results, and holds no logic that a script or the command would need too.

mod approximation;
mod comparison;
mod context;
mod explanation;
mod files;
mod grammar;
mod language;
mod session;
mod strings;
mod symbols;
mod tree;
mod weighted;

pub use approximation::{Approximation, BestOptions, PatternOptions, Verdict};
pub use comparison::{AtLength, CompareOptions, Comparison, Measures, Row};
pub use context::{Context, Progress};
pub use explanation::{BrokenRule, Explanation, Rejection};
pub use files::{Document, Export, ReadOptions, WriteOptions, read};
pub use grammar::{Grammar, Item, Rule};
pub use language::{Language, Transitions};
pub use session::{Output, Session};
pub use strings::{Count, Difference, Listing, Strings, Witness};
pub use symbols::{Label, Symbol, Word};
pub use tree::{Piece, Tree};
pub use weighted::{Perplexity, Trained, TrainedGrammar, Weighted};
