//! Questions about the strings of a grammar or a language: counting, listing and drawing them, and finding those that
//! one side has and another lacks.
//!
//! Each question picks the cheapest algorithm that its operands allow, so that no caller has to choose.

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
