//! Automata over numbered letters, their algorithms, and the budget that limits every loop that can blow up.
//!
//! An [`Nfa`] is only ever built and then determinised. A [`Dfa`] is always minimal. Arcs carry a [`Class`], which is a
//! set of letters that the automaton treats alike.
//!
//! Each folder uses only those before it: `budget`, `tables`, `types`, `minimise`, `determinise`, `operations`,
//! `planner`, `network`, `weights`.

mod budget;
mod determinise;
mod minimise;
mod network;
mod operations;
mod planner;
mod tables;
mod types;
mod weights;

pub use budget::Limits;
pub(crate) use budget::tuning::AT_ONCE_UP_TO_SIZE;
pub(crate) use budget::{Allowance, Budget, Progress, Status, Trail, allowance, cost, deeper};
pub(crate) use determinise::Nondeterministic;
pub(crate) use determinise::state_set::{Accumulator, Chunk, SparseBits};
pub(crate) use network::lazy::LazyDfa;
pub(crate) use network::{Network, Part, Step};
pub(crate) use operations::antichains::Antichains;
pub(crate) use operations::count::{Counts, WordsInOrder};
pub(crate) use operations::eliminate::{Arcs, Eliminated, Elimination, Notation};
pub(crate) use operations::lineup::{Lineup, Member};
pub(crate) use operations::product::{Combine, product};
pub(crate) use planner::{Constraint, Kept, Plan};
pub(crate) use tables::rows::{KeySet, RowSet, Rows};
pub(crate) use tables::scc::strong_components;
pub(crate) use types::dfa::{Dfa, Stepper};
pub(crate) use types::graph::{Class, NO_CLASS, StateId, classify};
pub(crate) use weights::score::Scorer;
pub use weights::score::Semiring;
pub(crate) use weights::{WeightedArc, WeightedNetwork, WeightedPart};

pub(crate) use types::nfa::{ArcLabel, EPSILON, Nfa};
