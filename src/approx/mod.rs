//! Regular approximations of grammars: one driver that splits and substitutes, and one file for each method.

mod approximation;
mod bounded;
pub(crate) mod brackets;
pub(crate) mod by_construction;
pub(crate) mod by_function;
pub(crate) mod by_parts;
mod call;
pub(crate) mod cycles;
mod driver;
pub(crate) mod exact;
mod exact_to;
pub(crate) mod ge;
mod lc;
mod lookahead;
pub(crate) mod lr;
mod method;
pub(crate) mod mn;
mod ngram;
mod one_sided;
mod rtn;
mod spine;
mod sub;
pub(crate) mod weighted;

pub(crate) use approximation::{Approximation, Origin, Traced};
pub(crate) use bounded::nests_only_in_brackets;
pub(crate) use call::{Call, list};
pub(crate) use driver::Construction;
pub use driver::Side;
pub use method::Method;
