//! Automata over numbered letters, their algorithms, and the budget that every loop answers to.
//!
//! An [`Nfa`] is only ever built and then determinised. A [`Dfa`] is always minimal.

mod beginners;
mod budget;
mod closure;
mod count;
mod determinise;
mod dfa;
mod expand;
mod graph;
mod lazy;
mod minimise;
mod network;
mod nfa;
mod partition;
mod product;
mod restrict;
mod rows;
mod scc;
mod score;
mod shrink;
mod simulation;
mod state_set;
mod tuning;
mod weighted;

pub use budget::Limits;
pub(crate) use budget::{Budget, Progress, deeper};
pub(crate) use count::{Counts, WordsInOrder};
pub(crate) use dfa::{Dfa, Stepper};
pub(crate) use graph::{Class, NO_CLASS, StateId};
pub(crate) use lazy::LazyDfa;
pub(crate) use network::{Network, Part, Step};
pub(crate) use nfa::{ArcLabel, EPSILON, Nfa};
pub(crate) use product::{Combine, product};
pub(crate) use rows::{KeySet, RowSet, Rows};
pub(crate) use scc::strong_components;
pub(crate) use score::{Scorer, Semiring};
pub(crate) use state_set::SparseBits;
pub(crate) use weighted::{WeightedArc, WeightedNetwork, WeightedPart};
