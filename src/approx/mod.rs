//! Regular approximations of grammars: one driver that splits and substitutes, and one file for each method.

pub(crate) mod bounded;
pub(crate) mod brackets;
pub(crate) mod cycles;
mod driver;
pub(crate) mod exact;
pub(crate) mod ge;
pub(crate) mod lc;
pub(crate) mod lookahead;
pub(crate) mod lr;
pub(crate) mod mn;
pub(crate) mod ngram;
mod one_sided;
pub(crate) mod rtn;
pub(crate) mod spine;
pub(crate) mod sub;
pub(crate) mod weighted;

pub(crate) use driver::{Method, Side, approximate};
