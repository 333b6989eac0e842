//! Questions about the strings of a grammar or a language, or of two: which there are, and which only one side has.
//!
//! Each question takes the cheapest way that its subjects allow, so that no caller has to choose.

mod difference;
#[cfg(test)]
mod fallbacks;
mod lines;
mod operand;
mod queries;
mod search;
mod source;

pub(crate) use difference::Difference;
pub(crate) use lines::Subject;
pub(crate) use operand::Operand;
pub(crate) use queries::{Drawn, FirstStrings, Strings};
pub(crate) use search::{NoneShorterThan, Reach, Search, Witness};
